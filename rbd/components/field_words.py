"""The field's own words for a record's keys, such as MTBF and FIT. One table serves every reader and the schema.

A record is translated before it is read, so the rest of rbd, and whatever it writes, has one name for each thing.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from rbd.components.dangerous_rates import combine_dangerous_rates
from rbd.components.statements import EQUIVALENTS, Statement, choose_statement, overlap
from rbd.errors import Problems, find_nearest, join_words, quote
from rbd.keys import Context, keep_letters, normalise_keys
from rbd.quantities import DURATION, NUMBER, RATE, SHARE, Quantity, find_bare_power, normalise_word

_POSITIVE = Quantity("none", "positive")
_PART_OF_RATE = Quantity("rate", "zero or more")


@dataclass(frozen=True)
class Word:
    """Another name for the record's `key`.

    Attributes:
        quantity: How its number is read. Where there is none, its value goes to the key as it is.
        unit: The unit of a number that has none of its own.
        is_inverse: Whether the key is one over its number.
        part: Which part of the key its number is, if it is not the whole.
    """

    key: str
    meaning: str
    quantity: Quantity | None = None
    unit: str = ""
    is_inverse: bool = False
    part: str = ""


def _list_spellings(spellings: str, word: Word) -> dict[str, Word]:
    return dict.fromkeys(spellings.split(), word)


def _list_dangerous_spellings(letters: str, part: str) -> dict[str, Word]:
    """A safety data sheet's rate of dangerous failures that are "detected" or "undetected"."""
    spellings = f"lambda_{letters} λ{letters} dangerous_{part} dangerous_{part}_rate dangerous_{part}_failure_rate"
    return _list_spellings(spellings, Word("rate", f"The rate of dangerous {part} failures.", _PART_OF_RATE, part=part))


WORDS = {
    **_list_spellings("mtbf mttf", Word("mean", "The mean operating time to failure.", DURATION)),
    **_list_spellings("failure_rate hazard_rate lambda λ", Word("rate", "The constant failure rate.", RATE)),
    "fit": Word("rate", "The failure rate, in failures per 1e9 h.", RATE, "FIT"),
    "fpmh": Word("rate", "The failure rate, in failures per million hours.", RATE, "FPMH"),
    **_list_spellings("eta η alpha \N{GREEK SMALL LETTER ALPHA}", Word("scale", "A Weibull's scale.", DURATION)),
    **_list_spellings(
        "beta β", Word("shape", "A Weibull's shape. On copies of any other model, the beta factor.", _POSITIVE)
    ),
    "reliability": Word("model", "A bare number.", SHARE),
    **_list_spellings("availability prob", Word("probability", "The probability that the block works.", SHARE)),
    **_list_spellings(
        "unreliability unavailability", Word("failure_probability", "The probability that it does not.", SHARE)
    ),
    "repair_rate": Word("mttr", "One over the mean time to repair.", RATE, is_inverse=True),
    "distribution": Word("model", "The name of the lifetime's model."),
    "qty": Word("quantity", "How many copies there are."),
    "required": Word("needed", "How many copies must work, or how many inputs a plain vote needs."),
    **_list_spellings("lambda_d λd dangerous_failure_rate", Word("rate", "The rate of dangerous failures.", RATE)),
    **_list_dangerous_spellings("du", "undetected"),
    **_list_dangerous_spellings("dd", "detected"),
    "dc": Word("diagnostic_coverage", "The share of the failures that diagnostics detect.", SHARE),
    **_list_spellings("proof_test_interval pti", Word("test_interval", "The time between proof tests.", DURATION)),
    **_list_spellings("proof_test_coverage ptc", Word("test_coverage", "The share that a proof test finds.", SHARE)),
    **_list_spellings("beta_d βd", Word("beta_detected", "The beta factor of the detected failures.", SHARE)),
}
_BETA_FACTOR = Word("beta_factor", "", SHARE)
_BESIDE_BETA_FACTOR = "quantity", "needed", "redundancy", "beta_detected", "test_interval", "undetected"

_KEY_QUANTITIES = {
    **dict.fromkeys(("model", "probability", "failure_probability", "beta_factor", "beta_detected"), SHARE),
    **dict.fromkeys(("diagnostic_coverage", "test_coverage"), SHARE),
    **dict.fromkeys(("mean", "scale", "mttr", "test_interval"), DURATION),
    "rate": RATE,
    "shape": _POSITIVE,
}
_DIGITS = re.compile(r"\d(?:[\d' _]|[.,](?=\d))*")
# Keys that speak of failure, such as "unavailability", and keys that have such an opposite.
_NEGATIVE = re.compile(r"un(?!it|kn|cer)|non|not|.*fail|.*fault|.*down|pof|pfd|q$")
_HAS_SENSE = re.compile("reliab|avail|prob|necess|possib|belief")


def is_unknown(value: object) -> bool:
    return isinstance(value, str) and value.strip().lower() == "unknown"


def translate_record(given: Mapping[Any, Any], keys: Collection[str], context: Context) -> dict[str, Any]:
    """A record under rbd's own `keys`, with the model that they imply. What is no key and no word stays in it."""
    if _needs_no_translation(given, keys):
        return dict(given)
    problems = Problems()
    record = normalise_keys(given, problems, (*keys, *WORDS))
    problems.raise_any()
    words = {name: WORDS[name] for name in record if name in WORDS and _has_meaning(WORDS[name], keys)}
    for name, word in list(words.items()):
        if word.quantity is None:
            _rename(record, name, word.key)
            del words[name]
    _imply_weibull(record, words)
    has_unknown = _drop_unknown_values(record, words)
    statements = _take_statements(record, words, context)
    combine_dangerous_rates(statements, has_unknown=has_unknown)
    _drop_derived_availability(statements)
    _refuse_two_descriptions(statements, record)
    for agreeing in statements.values():
        chosen = choose_statement(agreeing)
        record[chosen.key] = chosen.value
    _imply_model(record, has_unknown=has_unknown)
    return record


def suggest_key(typed: str, keys: Collection[str]) -> str | None:
    """The key or word that `typed` is most likely a misspelling of. It is never one of the opposite meaning."""
    is_negative = bool(_NEGATIVE.match(keep_letters(typed)))
    choices = [*keys, *(name for name, word in WORDS.items() if word.key in keys)]
    fitting = [name for name in choices if not _HAS_SENSE.search(name) or bool(_NEGATIVE.match(name)) == is_negative]
    return find_nearest(typed, fitting)


def _has_meaning(word: Word, keys: Collection[str]) -> bool:
    return word.key in keys and (not word.part or "diagnostic_coverage" in keys)


def _needs_no_translation(given: Mapping[Any, Any], keys: Collection[str]) -> bool:
    """Whether a record is as rbd writes it. This spares a large model a third of its reading time."""
    if "mean" in given and "rate" in given:  # they must agree
        return False
    if "model" not in given and ("mean" in given or "rate" in given):  # a model is implied
        return False
    return all(name in keys and not is_unknown(value) for name, value in given.items())


def _names_model(record: Mapping[str, Any]) -> bool:
    model = record.get("model")
    return isinstance(model, str) and model.strip()[:1].isalpha()


def _rename(record: dict[str, Any], name: str, key: str) -> None:
    value = record.pop(name)
    if normalise_word(record.setdefault(key, value)) != normalise_word(value):
        problems = Problems()
        problems.add(f"{key} is {quote(record[key])}, but {name} is {quote(value)}. Correct one, or remove it", name)
        problems.raise_any()


def _imply_weibull(record: dict[str, Any], words: dict[str, Word]) -> None:
    """Settle what eta, alpha and beta mean here."""
    scales = [name for name, word in words.items() if word.key == "scale"]
    shapes = [name for name, word in words.items() if word.key == "shape"]
    if "model" not in record and scales and (shapes or "shape" in record):
        record["model"] = "weibull"
    if not words or normalise_word(record.get("model")) == "weibull":
        return
    problems = Problems()
    for name in scales:
        problems.add(f"{name} is a Weibull's scale, and needs its beta and no other model", name)
    keys = {*record, *(word.part or word.key for word in words.values())}
    is_beta_factor = not keys.isdisjoint(_BESIDE_BETA_FACTOR)
    for name in shapes:
        if is_beta_factor and "scale" not in record:
            words[name] = _BETA_FACTOR
        elif not scales:
            problems.add(
                f"{name} could be a Weibull's shape or a beta factor. Give it with eta, or give the quantity of copies",
                name,
            )
    problems.raise_any()


def _imply_model(record: dict[str, Any], *, has_unknown: bool) -> None:
    """A mean or a rate alone is exponential. Where a value was "unknown" and no other gives it, so is the model."""
    has_mean_or_rate = "mean" in record or "rate" in record
    if record.keys().isdisjoint(("model", "probability", "failure_probability")):
        if has_mean_or_rate and "sd" not in record:
            record["model"] = "exponential"
        elif has_unknown:
            record["model"] = "unknown"
    elif has_unknown and _names_model(record) and not has_mean_or_rate:
        record["model"] = "unknown"


def _drop_unknown_values(record: dict[str, Any], words: dict[str, Word]) -> bool:
    """Remove an MTBF, a rate or a fixed value that is "unknown", and say whether there was one."""
    describing = "mean", "rate", "model", "probability", "failure_probability"
    names = [
        name
        for name, value in record.items()
        if is_unknown(value) and name != "model" and (words[name].key if name in words else name) in describing
    ]
    for name in names:
        del record[name]
        words.pop(name, None)
    return bool(names)


def _take_statements(record: dict[str, Any], words: dict[str, Word], context: Context) -> dict[str, list[Statement]]:
    """Remove the numbers that words give, and any that say the same. They are grouped by what they describe."""
    names: dict[str, dict[str, Word]] = {}
    for name in record:
        word = words.get(name)
        if word is None and name in _KEY_QUANTITIES and (name != "model" or _is_number(record[name])):
            word = Word(name, "", _KEY_QUANTITIES[name])
        if word is not None:
            names.setdefault(word.part or EQUIVALENTS.get(word.key, (word.key,))[0], {})[name] = word
    problems = Problems()
    statements: dict[str, list[Statement]] = {}
    for thing, alike in names.items():
        if words or (thing == "mean" and len(alike) > 1):
            for name, word in alike.items():
                with problems.within("", name):
                    statements.setdefault(thing, []).append(_read_statement(name, word, record.pop(name), context))
    problems.raise_any()
    return statements


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) or (isinstance(value, str) and not value.strip()[:1].isalpha())


def _has_unit(given: object) -> bool:
    return isinstance(given, str) and bool(re.search(r"[^\W\deE_]|/", given)) and find_bare_power(given) is None


def _read_statement(name: str, word: Word, given: object, context: Context) -> Statement:
    typed = given
    if word.unit and not _has_unit(given):
        _POSITIVE.read(name, given)
        typed = f"{given} {word.unit}"
    value = (word.quantity or NUMBER).read(name, typed, context.time_unit)
    digits = _DIGITS.search(str(given))
    mantissa = int(re.sub(r"\D", "", digits[0])[:40]) if digits else 0
    rounding = 0.5 / mantissa if mantissa else 0  # "2.5" has the mantissa 25, and is good to one part in 50
    if word.is_inverse:
        value = 1 / value
    return Statement(name, word.key, value, rounding)


def _drop_derived_availability(statements: dict[str, list[Statement]]) -> None:
    """An availability beside an MTBF and an MTTR adds nothing, if it is the one that follows from them."""
    given = statements.get("probability", [])
    if not given or not statements.keys() >= {"mean", "mttr"} or not all("availab" in each.name for each in given):
        return
    shortest, longest = choose_statement(statements["mean"]).find_range()
    quickest, slowest = choose_statement(statements["mttr"]).find_range()
    derived = shortest / (shortest + slowest), longest / (longest + quickest)
    problems = Problems()
    for statement in given:
        if not overlap(derived, statement.find_range()):
            problems.add(f"{statement.name} disagrees with MTBF/(MTBF + MTTR). Correct or remove it", statement.name)
    problems.raise_any()
    del statements["probability"]


def _refuse_two_descriptions(statements: dict[str, list[Statement]], record: Mapping[str, Any]) -> None:
    """Refuse a fixed value beside a lifetime, under the words in which they were typed."""
    if "probability" not in statements:
        return
    rivals = [statements[thing][0].name for thing in ("mean", "scale") if thing in statements]
    if rivals or "model" in record:
        fixed = statements["probability"][0].name
        problems = Problems()
        problems.add(f"{join_words([(rivals or ['model'])[0], fixed])} each say how reliable it is. Keep one", fixed)
        problems.raise_any()
