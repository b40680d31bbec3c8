"""Columns and attributes that are none of a record's keys, and whether they may bear on the answer.

What a file says about the system is used or refused, never passed over. A `Spares` of 1 or an `MDT` of 12 h would
change the result if it were read, so it is an error that `--ignore` waives. A `Supplier`, or a `Spares` of 0, cannot,
and is only named in a note. Both the name and the values decide: `Units` may hold 3, or "pcs".
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import NamedTuple

from rbd.components.catalogue import MODEL_PARAMETERS, PARAMETER_KEYS
from rbd.components.field_words import WORDS, suggest_key
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.voting import is_voting
from rbd.errors import quote
from rbd.keys import keep_letters
from rbd.quantities import is_unit_of_time

_BLANKS = frozenset(("", "-", "--", "\u2013", "\u2014", "n/a", "na", "nan", "null"))
_YES = frozenset(("yes", "y", "true", "x", "1", "\u2713", "\u2714"))
_NO = frozenset(("no", "n", "false", "none", "0"))
_RATES = ("fit", "fits", "fpmh")
_NUMBER = re.compile(r"[<>~]? ?[-+]?[.,]?\d[\d.,' ]*(?:e[-+]?\d+)? ?(?:[%/x\u00d7a-z].{0,30})?")
_SHARE = re.compile(r"0?[.,]\d+|\d(?:[.,]\d+)?e-\d+|\d\d?(?:[.,]\d+)? ?%")
_COUNT = re.compile(r"x? ?\d{1,9} ?(?:x|off|pcs?|ea)?\.?")
_PERIOD = "(?:y(?:ea)?r|quarter|month|week|day|shift|shutdown|turnaround)s?"
_PERIOD_IN_WORDS = re.compile(
    rf"annual|ennial|(?:year|quarter|month|week|dai)ly|\bevery \d|\b(?:every|each|once|twice|per)\b.*\b{_PERIOD}\b"
    rf"|^[\d.,]+ ?{_PERIOD}$",
    re.IGNORECASE,
)
_VOTE_IN_TEXT = re.compile(r"(?<![a-z\d])(?:\d+ ?oo ?\d+|\d+[ -]out[ -]of[ -]\d+|n ?\+ ?\d+|\d ?x ?(?:100|50|33) ?%)")
_REDUNDANCY_IN_TEXT = re.compile(r"stand[ -]?by|(?<!non-)(?<!non )(?<!not )(?<!no )\bredundan|load[ -]?shar|\bspare")
_PARALLEL_IN_TEXT = re.compile(r"\b(?:parallel|dual|duplex|triplex|tmr|backup|mirrored)\b")
_TERM = re.compile(
    "mt[bt][fr]|mean|time|to|between|failures?|rate|repair|recovery|down|up|spares?|count|number|num|of|units?|required"
    "|needed|standby|redundancy|level|hours|years?|days|per|probability|availability|reliability|duty|cycle|test"
    "|interval|common|cause|weibull|shape|scale|parallel|in|service"
)
_ORDINARY_WORDS = frozenset(("quality", "rated", "media", "share", "sale", "modem", "module"))


class Bearing(NamedTuple):
    """Why a column or an attribute may bear on the answer, what to do about it, and the `key` that it may stand for."""

    reason: str
    advice: str
    key: str = ""

    def explain(self, name: str) -> str:
        """The message about the column or attribute of this name, with both ways out."""
        typed = name if re.fullmatch(r"\w+", name) else quote(name)
        reason = self.reason if self.reason.endswith("?") else f"{self.reason}."
        return f"{quote(name)} {reason} {self.advice}, or leave it out with --ignore {typed} (ignore= in Python)"


@dataclass(frozen=True)
class _Column:
    """A name in lower case with its words apart, its distinct values, and the letters of the names beside it."""

    name: str
    values: tuple[str, ...]
    beside: frozenset[str]
    is_wired: bool

    def has_beside(self, key: str) -> bool:
        names = [key, *(name for name, word in WORDS.items() if word.key == key)]
        return any(keep_letters(name) in self.beside for name in names)


def _has_number(column: _Column) -> bool:
    return any(map(_NUMBER.fullmatch, column.values))


def _has_effect(column: _Column) -> bool:
    return any(value not in _NO for value in column.values)


def _has_number_but_zero(column: _Column) -> bool:
    return any(_NUMBER.fullmatch(value) and value != "0" for value in column.values)


def _has_spares(column: _Column) -> bool:
    return _has_number_but_zero(column) or not _YES.isdisjoint(column.values)


def _has_count_but_one(column: _Column) -> bool:
    return any(_COUNT.fullmatch(value) and re.sub(r"\D", "", value) != "1" for value in column.values)


def _has_need(column: _Column) -> bool:
    """One needed, or one on duty, says something only where there are several."""
    has_copies = column.has_beside("quantity") and "1" in column.values
    return has_copies or _has_count_but_one(column) or any(map(is_voting, column.values))


def _has_factor_but_one(column: _Column) -> bool:
    whole = ("1", "100", "100%", "100 %")
    return any(re.fullmatch(r"[\d.,]+ ?%?", value) and value not in whole for value in column.values)


def _has_no(column: _Column) -> bool:
    return any(value in _NO or value in ("off", "down", "out", "out of service", "disabled") for value in column.values)


def _has_fault(column: _Column) -> bool:
    return any(value in ("failed", "broken", "removed", "not fitted", "not installed") for value in column.values)


def _has_time_unit(column: _Column) -> bool:
    """Whether the values are units, which may belong to the times or rates beside them."""
    if not any(map(column.has_beside, ("mean", "rate", "scale", "mttr"))):
        return False
    return any(is_unit_of_time(value.removeprefix("per ").lstrip("1/")) or value in _RATES for value in column.values)


def is_safety_sheet(names: Iterable[str]) -> bool:
    """Whether a table with columns of these names gives the rates of dangerous failures."""
    return any(keep_letters(name).startswith(("λd", "lambdad", "dangerous")) for name in names)


def says_how_often(text: str) -> bool:
    """Whether a text gives a period, as "annual" and "6 months" do. "Every unit" and "3 day burn-in" do not."""
    return bool(_PERIOD_IN_WORDS.search(text))


def _has_period(column: _Column) -> bool:
    """Whether the values may be the time between proof tests, which no other column gives.

    Outside a safety sheet an inspection is routine maintenance, and a test frequency of 100 may be in kHz.
    """
    if column.has_beside("test_interval") or (column.name.startswith("inspect") and not is_safety_sheet(column.beside)):
        return False
    if any(map(says_how_often, column.values)):
        return True
    if column.name in ("tested", "inspected"):  # a number there is a date, or stands for yes
        return False
    return is_safety_sheet(column.beside) and _has_number_but_zero(column)


def _has_only_shares(column: _Column) -> bool:
    """R beside X is a line's resistance, and P beside Q its power."""
    is_electrical = {"r", "x"} <= column.beside or {"p", "q"} <= column.beside
    shares = [value for value in column.values if value not in ("0", "1")]
    return bool(shares) and all(map(_SHARE.fullmatch, shares)) and not is_electrical


_COPIES = "Give it as quantity, needed and redundancy"
_SPARES = Bearing("may say that there is redundancy", _COPIES, "redundancy")
_NEEDED = Bearing("may say how many units must work", "Rename it needed", "needed")
_QUANTITY = Bearing("may say how many units there are", "Rename it quantity", "quantity")
_ABSENT = Bearing("may say that the system does without some parts", "Remove those parts")
_FACTOR = Bearing("may scale the failure rates", "Apply it to them")
_REPAIR = Bearing("may say how long a repair takes", "If it is the whole time down, rename it mttr", "mttr")
_MEAN = Bearing("may give the time to failure", "If it is the mean, rename it mtbf", "mean")
_RATE = Bearing("may be a failure rate", "If it is that of one unit, rename it failure_rate", "rate")
_FAILURE = Bearing("may be a probability of failure", "Rename it failure_probability", "failure_probability")
_SUCCESS = Bearing("may be a probability of working", "Rename it probability", "probability")
_EITHER = Bearing("may be a probability", "Rename it probability or failure_probability", "probability")
_CAUSE = Bearing("may describe a common cause", "Give it as beta_factor, or as a common-cause group", "beta_factor")
_TESTS = Bearing("may describe tests or diagnostics", "Rename it test_interval, diagnostic_coverage or test_coverage")

_SHAPE = Bearing("may be a Weibull's shape or scale", "Give both eta and beta")
_UNIT = Bearing("may give the unit of the times or rates", "Write the unit in each value, as in 5 y")

_THINGS = "(?:unit|part|item|component|device|channel|module|element)s?"
_NUMBER_OF = "(?:no|nr|num|number|n)"
# The first rule whose pattern is found in a name decides, so the narrower ones come first.
_RULES: list[tuple[str, Callable[[_Column], bool], Bearing]] = [
    (r"\b(?:stand ?by|redundan\w*|back ?ups?|hft|fault toleran\w+|in parallel)\b|^parallel$", _has_effect, _SPARES),
    (rf"^(?:{_NUMBER_OF} (?:of )?)?(?:circuits|parallel)$", _has_count_but_one, _SPARES),
    (r"^(?:(?:max\w*|allowed|tolerated) failures|failures (?:allowed|tolerated))$", _has_number_but_zero, _SPARES),
    (r"\bspares?\b(?! part (?:no|number))|^reserves?$", _has_spares, _SPARES),
    (r"^(?:required|needed|in service|enabled|included?|fitted|installed|populated?|status|up)$", _has_no, _ABSENT),
    (r"^(?:active|used|in use)$", lambda c: _has_no(c) and not c.is_wired, _ABSENT),
    (r"^(?:status|state|condition)$", _has_fault, _ABSENT),
    (r"^(?:mission |safety )?(?:critical|essential)$", lambda c: _has_no(c) and not c.is_wired, _ABSENT),
    (r"^(?:dn[pfi]|optional|excluded?|disabled|out of service)$", _has_effect, _ABSENT),
    (r"\b(?:vot(?:es?|ing)|[km] ?(?:oo|of|out of) ?n|needed|req(?:uired|d)?)\b", _has_need, _NEEDED),
    (rf"^(?:{_NUMBER_OF} |{_THINGS} |qty |on )?(?:duty|running|operating|working|active)$", _has_need, _NEEDED),
    (rf"^min(?:imum)?(?: {_THINGS}| qty)?$", lambda c: c.has_beside("quantity") and _has_need(c), _NEEDED),
    (
        r"\b(?:duty|utili[sz]ation|multiplier)\b|^(?:pi|π) ?\w$|^(?:usage|(?:usage|env\w*|stress|quality) factor)$",
        _has_factor_but_one,
        _FACTOR,
    ),
    (rf"^(?:total |{_THINGS} )?(?:count|copies|pcs|pieces|units|installed|fitted)$", _has_count_but_one, _QUANTITY),
    (rf"^{_NUMBER_OF} ?(?:off|used|installed|fitted|(?:of )?{_THINGS})$", _has_count_but_one, _QUANTITY),
    (r"\b(?:qty|quantit\w+|multiplicity)\b|^(?:n|nos|off|qnty|amount|population)$", _has_count_but_one, _QUANTITY),
    (rf"^(?:(?:{_THINGS} (?:per )?|per )(?:system|assembly|board)|instances|qpa)$", _has_count_but_one, _QUANTITY),
    (r"\b(?:ccf|common cause|common mode)\b", _has_effect, _CAUSE),
    (r"\b(?:proof test|test interval|test period|coverage factor|diagnostic\w*)\b", _has_number_but_zero, _TESTS),
    (r"^(?:proof )?(?:test|inspect)(?:s|ed|ing|ions?)?(?: (?:interval|period|freq\w*))?$", _has_period, _TESTS),
    (r"^(?:t ?[1i]|t ?proof|coverage)$", lambda c: _has_number_but_zero(c) and is_safety_sheet(c.beside), _TESTS),
    (r"\b(?:mttr\w?|mdt|mrt|mldt|mct|down ?time|repair|restor\w+|outage|logistics? delay)\b", _has_number, _REPAIR),
    (r"\b(?:(?:recovery|replacement) time|time to (?:fix|recover|replace))\b|^μ$", _has_number, _REPAIR),
    (r"\bweibull\b|^(?:shape|scale) (?:parameter|factor)$|^characteristic life$", _has_number, _SHAPE),
    (r"\b(?:mt[bt][a-z]{1,3}|mc[bt]f|[bl] ?10 ?d?|time (?:to|between) failures?)\b", _has_number, _MEAN),
    (r"^(?:mean |expected )?life(?: ?time)?$|^failure time$", _has_number, _MEAN),
    (r"\b(?:fail\w* (?:rates?|freq\w*|per)|hazard rate|afr|pfh\w?|fr|fits?|fpmh|lambda)\b|^λ", _has_number, _RATE),
    (r"\b(?:pfd\w*|pof|pf|unreliab\w+|unavail\w*|p ?fail\w*)\b|fail.*\bprob|\bprob.*fail", _has_number, _FAILURE),
    (r"\b(?:reliab\w+|avail(?:ability)?|up ?time|survival)\b", _has_number, _SUCCESS),
    (r"\bprob(?:s|abilit\w+)?\b", _has_number, _EITHER),
    (r"^(?:q|u|fail\w*)$", _has_only_shares, _FAILURE),
    (r"^(?:r|rel|r t)$", _has_only_shares, _SUCCESS),
    (r"^p$", _has_only_shares, _EITHER),
]
_UNRELATED_WORDS = re.compile(
    r"\b(?:costs?|price|date|source|ref|reference|basis|stock|order|power|voltage|kw|target)\b"
)
_NAME_OF_UNITS = re.compile(r"(?:(?:time|mt[bt][fr]|(?:failure )?rate) )?(?:units?|uom|basis|base|per)|")
_SAFE_FAILURES = re.compile(r"^(?:λ|lambda) ?s[du]?$|^safe\b|^sff$")
_ARRANGEMENT = re.compile(
    r"\b(?:type|kind|config\w*|arrangement|architecture|structure|logic|mode|role|duty|gate|protection)\b"
)
_IN_RATE_UNITS = re.compile(r"[(\[] ?(?:fits?|fpmh|f(?:ailures)? ?(?:/|per ).*)[)\]]", re.IGNORECASE)


def find_bearing(
    name: object, values: Iterable[object], beside: Iterable[object] = (), *, is_wired: bool = True
) -> Bearing | None:
    """Why a column or an attribute that is not read may bear on the answer, or None if it cannot.

    Args:
        name: Its heading or name, as it was typed.
        values: What it holds, in any order. Blanks do not count.
        beside: The names of the other columns or attributes.
        is_wired: Whether the file connects its blocks. If not, a cell that says "parallel" changes the structure.

    >>> find_bearing("Spares", [0, 1]).key, find_bearing("Spares", [0, 0]), find_bearing("R", [0.004], ["X"])
    ('redundancy', None, None)
    """
    texts = dict.fromkeys(_normalise_value(value) for value in values if isinstance(value, str | int | float))
    column = _Column(
        _split_words(drop_brackets(name)),
        tuple(text for text in texts if text not in _BLANKS),
        frozenset(keep_letters(drop_brackets(other)) for other in (name, *beside)),
        is_wired,
    )
    if not column.values:
        return None
    if _SAFE_FAILURES.search(column.name) and is_safety_sheet(column.beside):
        return None  # the dangerous failures alone bear on a safety function
    if _NAME_OF_UNITS.fullmatch(column.name) and _has_time_unit(column):
        return _UNIT
    if _UNRELATED_WORDS.search(column.name) is None:
        bearing = _find_by_name(column) or _find_misspelt_key(column)
        if bearing:
            return bearing
        if _IN_RATE_UNITS.search(str(name)) and _has_number(column):
            return _RATE
    return _find_by_values(column)


def _find_by_name(column: _Column) -> Bearing | None:
    for pattern, has_bearing, bearing in _RULES:
        if re.search(pattern, column.name) and has_bearing(column):
            return bearing
    return None


def _find_misspelt_key(column: _Column) -> Bearing | None:
    """A key or a word that the name narrowly misses, if the values would suit it. A "Date" holds no rate."""
    letters = keep_letters(column.name)
    meant = suggest_key(column.name.replace(" ", "_"), [key for key in RECORD_KEYS if _suits_key(column, key)])
    if meant is None or letters in _ORDINARY_WORDS or letters[:1] != meant[0]:
        return None
    if not is_typing_error(letters, keep_letters(meant)):
        return None
    key = WORDS[meant].key if meant in WORDS else meant
    return Bearing(f"is not a key. Did you mean {quote(meant)}?", "Correct it", key)


def _suits_key(column: _Column, key: str) -> bool:
    if key in PARAMETER_KEYS and key not in ("rate", "mean") and not column.has_beside("model"):
        return False
    if RECORD_KEYS[key].type.form in ("text", "words"):
        return key != "label" and _has_effect(column)
    return _has_number(column) or (key == "model" and not MODEL_PARAMETERS.keys().isdisjoint(column.values))


def _find_by_values(column: _Column) -> Bearing | None:
    """A value that speaks of redundancy. Only under a name such as Type is 1/2 a vote, and not half an inch."""
    is_arrangement = bool(_ARRANGEMENT.search(column.name))
    for value in column.values:
        says_redundancy = bool(_VOTE_IN_TEXT.search(value))
        if is_arrangement or not column.is_wired:
            says_redundancy |= bool(_REDUNDANCY_IN_TEXT.search(value))
        if is_arrangement:
            says_redundancy |= is_voting(value) and value not in ("n", "1/1")
            says_redundancy |= not column.is_wired and bool(_PARALLEL_IN_TEXT.search(value))
        if says_redundancy and value != "1oo1":
            return Bearing(f"holds {quote(value)}, which may say that there is redundancy", _COPIES, "redundancy")
    return None


def is_typing_error(word: str, key: str) -> bool:
    """Whether a letter or two, dropped, added, changed or swapped, tell the word from the key."""
    if len(key) < 4 or abs(len(word) - len(key)) > 3:
        return False
    matched = sum(block.size for block in SequenceMatcher(a=word, b=key).get_matching_blocks())
    return max(len(word), len(key)) - matched <= 1 + len(key) // 8


def drop_brackets(name: object) -> str:
    text = unicodedata.normalize("NFKC", str(name)[:200])
    return re.sub(r"[(\[].*", "", text).strip() or text


def _split_words(name: str) -> str:
    """The words of `repairTime`, `Repair time` or `repair_time`, in lower case and between single spaces."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])", " ", name).replace("'", "")
    return " ".join(map(_split_run, re.findall(r"[^\W_]+", spaced.casefold())))


def _split_run(run: str) -> str:
    """The words of `sparecount`, if all are the field's. igraph drops underscores, and XML is read in lower case."""
    words = _TERM.findall(run)
    return " ".join(words) if "".join(words) == run else run


def _normalise_value(value: object) -> str:
    text = unicodedata.normalize("NFKC", str(value)[:200]).casefold().strip()
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text)
