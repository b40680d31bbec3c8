"""A column's heading: the key or the field's word that it names, and the unit that it gives."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from rbd.components.field_words import WORDS
from rbd.diagram.attributes import NATURE_KEYS, key_of
from rbd.diagram.block import COPIES_KEYS, RECORD_KEYS
from rbd.diagram.groups import GROUP_KEYS
from rbd.formats.tables.numerals import add_unit, is_unit, is_unit_of, narrow_characters
from rbd.keys import Number, keep_letters
from rbd.quantities import MOMENT, RATE, Quantity, find_bare_power

POSITION_KEYS = ("position_x", "position_y")
DECLARED_KEYS = RECORD_KEYS | GROUP_KEYS
"""The keys of blocks and of common causes. The other columns are those of the tables' own layout."""

VALUE_KEYS = frozenset((*NATURE_KEYS, "rate", "mean"))
"""The keys that say how reliable a row is. A row with none of them has no value."""
VALUE_NAMES = VALUE_KEYS | {name for name, word in WORDS.items() if word.key in (*VALUE_KEYS, "scale")}
"""The same keys, and the field's words for them. A Weibull's eta needs no model, so it is one of these."""


def _select_keys(form: str) -> list[str]:
    return [name for name, key in DECLARED_KEYS.items() if key.type.form == form]


NAME_KEYS = frozenset(
    ("name", "from", "to", "grade", "parameter", "design", "option", "setting", "in_diagram", *_select_keys("text"))
)
"""The keys whose cell holds one text."""
TEXT_KEYS = NAME_KEYS | {"inputs", "two_way", "value", "uses", *_select_keys("words")}
"""The keys whose cell is never a number."""
COUNT_KEYS = frozenset(("at_least", "at_most", *_select_keys("count")))

_PHASE_HEADINGS = ("phase", "duration", "pace", "up", "down", "edges")
_SPELT_OUT = {
    "mean time between failure": "mtbf",
    "mean time between failures": "mtbf",
    "mean time to failure": "mttf",
    "mean time to repair": "mttr",
    "probability of failure": "failure_probability",
    "fit rate": "fit",
}
_NAMES_BY_LETTERS = {
    keep_letters(name): name
    for name in (*WORDS, *DECLARED_KEYS, *TEXT_KEYS, *COUNT_KEYS, *POSITION_KEYS, "error_factor", *_PHASE_HEADINGS)
}
_NAMES_BY_LETTERS |= {keep_letters(words): name for words, name in _SPELT_OUT.items()}

_PLAIN_WORDS = re.compile(r"[\w\s.:?*#\-\u2010-\u2013]*")  # any other sign, such as % or $, says something
_BRACKETED = re.compile(r"([^(\[]*)[(\[](.*)[)\]]")
_BEFORE_UNIT = re.compile(r"[ _]in[ _]|, ?|[ _]|(?=[/%])")
_NO_UNIT = re.compile(r"[-\u2013\u2014]|1|0 ?(?:[-\u2013\u2026,]|\.+|to) ?1|optional|required|", re.IGNORECASE)
_OF_ONE_UNIT = re.compile(r"^unit |,? \(?(?:each|per (?:unit|part|item|piece))\b\)?", re.IGNORECASE)
_REMARK_ON_COUNT = re.compile(r"[kmn#]|no\.?|pcs?\.?|pieces|ea\.?|each|units?|total|installed|min\.?|[km] ?o\w+ ?n|")
_LONGEST = 80


@dataclass(frozen=True)
class Heading:
    """The `text` of a heading, the `name` of the key or the field's word that it spells, if any, and its `unit`."""

    text: str
    name: str = ""
    unit: str = ""

    @cached_property
    def key(self) -> str:
        """The key that the name stands for in a block's record."""
        return key_of(self.name)

    @cached_property
    def quantity(self) -> Quantity | None:
        """What the column's numbers measure, if it holds such numbers."""
        if self.name in WORDS:
            return WORDS[self.name].quantity
        if self.name == "duration":
            return MOMENT
        key = DECLARED_KEYS.get(self.name)
        if key is not None and isinstance(key.type, Number):
            return key.type.quantity
        return None

    @cached_property
    def default_unit(self) -> str:
        """The unit that the word itself gives, as FIT does."""
        return WORDS[self.name].unit if self.name in WORDS else ""

    @cached_property
    def dimension(self) -> str:
        return self.quantity.dimension if self.quantity else "none"


def split_unit(text: str) -> tuple[str, str]:
    """A heading's words, and what follows them in brackets or is plainly a unit.

    >>> split_unit("Rate [1/h]"), split_unit("MTTR in days"), split_unit("Part number")
    (('Rate', '1/h'), ('MTTR', 'days'), ('Part number', ''))
    """
    text = _normalise_spacing(text)
    bracketed = _BRACKETED.fullmatch(text)
    if bracketed:
        words, unit = bracketed[1].strip(), bracketed[2].strip().removeprefix("in ")
        if _NO_UNIT.fullmatch(unit):
            return words, ""
        return words, unit
    for gap in _BEFORE_UNIT.finditer(text[:_LONGEST]):
        unit = text[gap.end() :].replace("_", " ")
        if gap.start() and is_unit(unit):
            return text[: gap.start()], unit
    return text, ""


@lru_cache(1024)
def read_heading(text: str) -> Heading:
    """The key or word that a heading spells, with its unit.

    >>> read_heading("Unit failure rate [FIT]")
    Heading(text='Unit failure rate [FIT]', name='failure_rate', unit='FIT')
    """
    name = _find_name(_normalise_spacing(text))
    if name:
        return Heading(text, name)
    words, unit = split_unit(text)
    name = _find_name(words)
    if _OF_ONE_UNIT.search(_normalise_spacing(text)):
        # A record's numbers are those of one unit anyway.
        plain = read_heading(_OF_ONE_UNIT.sub("", _normalise_spacing(text)))
        if plain.dimension != "none":
            return Heading(text, plain.name, plain.unit)
    if words.casefold() == "failures" and is_unit_of(RATE, unit):
        name = "failure_rate"
    heading = Heading(text, name, unit)
    if _restates_word(heading):
        return Heading(text, name)
    if heading.dimension == "time":
        return Heading(text, name, unit.removeprefix("/").strip())  # "MTBF / h" divides the quantity by its unit
    if _takes_unit(heading):
        return heading
    # Where there can be no unit, brackets hold a remark. "Model year" and "Quantity (spare)" are something else.
    is_remark = _normalise_spacing(text).endswith((")", "]"))
    if heading.key in COUNT_KEYS and heading.key in COPIES_KEYS:
        is_remark = is_remark and bool(_REMARK_ON_COUNT.fullmatch(unit.casefold()))
    return Heading(text, name if is_remark else "")


def _restates_word(heading: Heading) -> bool:
    """Whether a power of ten only says what the word before it means, as in "FIT (10^-9)" or "FPMH (10^6)"."""
    if not heading.default_unit or not heading.unit:
        return False
    power = find_bare_power(add_unit("1", heading.unit))
    return power is not None and RATE.read("", f"1 {heading.default_unit}") in (float(power), float(1 / power))


def _takes_unit(heading: Heading) -> bool:
    if heading.key == "model" and heading.quantity is None:
        return heading.unit == "%"
    return heading.key not in TEXT_KEYS and heading.key not in COUNT_KEYS


def _normalise_spacing(text: str) -> str:
    return " ".join(narrow_characters(text).split()).rstrip(" :?*")


def _find_name(words: str) -> str:
    if not _PLAIN_WORDS.fullmatch(words):
        return ""
    return _NAMES_BY_LETTERS.get(keep_letters(words), "")
