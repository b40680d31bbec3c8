"""What a workbook's number format adds to a number: a per-cent sign, a unit, leading zeros, or hours and minutes.

A format has up to four sections between semicolons. A condition such as [<1] chooses among them, or else the number's
sign does (ECMA-376, part 1, section 18.8.31). Only the wording is taken from it: the number keeps all its digits.
"""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rbd.formats.tables.sheets import Duration, Number, Shortened, Unreadable

DATE = Unreadable(
    "the spreadsheet has turned this cell into a date or a time of day. Format it as text, and type it again"
)
_WRAPPED = Unreadable("the cell's format hides part of this duration. Format it as [h]:mm, or type it with its unit")

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]|general|[eE][-+][0#]+|am/pm|a/p|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+\.?\d*(?:[eE][-+]?\d+)?)]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)]")
_PLACEHOLDERS = ("0", "#", "?", "general")
_SCALE_WORD = re.compile(r" *(?:[kKM]|thousand|million)")
_SECONDS_IN_DAY = 86_400


class _Wording(NamedTuple):
    """How a section shows a number. `thousands` is how often it divides the number by 1,000.

    It `is_shortened` where it divides the number only for show.
    """

    before: str = ""
    after: str = ""
    width: int = 0
    decimals: int = 0
    is_per_cent: bool = False
    thousands: int = 0
    is_shortened: bool = False


def show_number(value: float, code: str) -> str:
    """A number with all its digits, and with what its format adds.

    >>> show_number(0.99987, "0%"), show_number(5000, '[<1]0.0" d";# ##0" [h]"'), show_number(0.375, "[h]:mm")
    ('99.987%', '5000 h', '9 h')
    """
    digits = repr(value).removesuffix(".0")
    if code == "General":
        return Number(digits)
    section = _choose_section(value, _split_sections(code))
    if _shows_time(section):
        return _show_duration(value, section)
    wording = _read_wording(section)
    padded = f"{value:0{wording.width}.{wording.decimals}f}"
    if wording.is_per_cent or wording.thousands:
        shift = 2 * wording.is_per_cent - 3 * wording.thousands
        digits = f"{Decimal(digits).scaleb(shift):f}"
    elif float(padded) == value and (wording.width > 1 or wording.decimals):
        digits = padded
    text = f"{wording.before}{digits}{wording.after}".strip()
    return Shortened(text) if wording.is_shortened else Number(text)


@lru_cache(256)
def _split_sections(code: str) -> list[tuple[str, ...]]:
    """The tokens of each section that can show a number."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        elif token[0] in '"\\[':
            sections[-1].append(token)
        else:
            sections[-1].append(token.lower() if len(token) > 1 or token in "YMDHS" else token)
    return [tuple(section) for section in sections[:3] if "@" not in section] or [()]


def _choose_section(value: float, sections: list[tuple[str, ...]]) -> tuple[str, ...]:
    """The first section whose condition holds, or that has none. Those for a sign only add a sign or a dash."""
    for section in sections:
        condition = next(filter(None, map(_CONDITION.fullmatch, section)), None)
        if condition is None or _COMPARISONS[condition[1]](value, float(condition[2])):
            return section
    return ()


@lru_cache(256)
def _shows_time(section: tuple[str, ...]) -> bool:
    return any(token in ("y", "m", "d", "h", "s") or _ELAPSED.fullmatch(token.lower()) for token in section)


def _show_duration(days: float, section: tuple[str, ...]) -> str:
    """A spreadsheet holds a duration in days. Without brackets, as in h:mm, it shows only what is left of a day."""
    if not any(_ELAPSED.fullmatch(token.lower()) for token in section):
        if {"y", "d", "am/pm", "a/p"}.intersection(section) or not {"h", "s"}.intersection(section):
            return DATE
        longest = 1 if "h" in section else 1 / 24
        if days >= longest:
            return _WRAPPED
    hours = round(days * _SECONDS_IN_DAY, 3) / 3600
    return Duration(f"{repr(hours).removesuffix('.0')} h")


@lru_cache(256)
def _read_wording(section: tuple[str, ...]) -> _Wording:
    places = [index for index, token in enumerate(section) if token in _PLACEHOLDERS or token[:2] in ("e+", "e-")]
    if not places:
        return _Wording()
    start, end = places[0], places[-1] + 1
    if "/" in section[start : end + 1]:  # a fraction may have a fixed denominator, as in # ?/8
        while end < len(section) and section[end] in "/123456789":
            end += 1
    number, rest = section[start:end], section[end:]
    thousands = len("".join(rest)) - len("".join(rest).lstrip(","))
    after = _write_literals(rest[thousands:]).removeprefix(".")
    scale_word = _SCALE_WORD.match(after)
    is_shortened = bool(thousands and (scale_word or not after.strip()))
    if is_shortened:  # 5000 that is shown as 5 kh is still 5000 h
        after, thousands = after[scale_word.end() if scale_word else 0 :], 0
    after = re.sub(r"^ *[(\[](.*)[)\]] *$", r" \1", after)
    before = _write_literals(section[:start]).removesuffix(".")
    return _Wording(before, after, *_measure_padding(number), "%" in section, thousands, is_shortened)


def _measure_padding(number: tuple[str, ...]) -> tuple[int, int]:
    """The least width and decimals of a plain number, which matter where it is a name such as 007 or 1.10."""
    plain = re.fullmatch(r"([#,0?]*)(?:\.(0*)[#?]*)?", "".join(number))
    if not plain:
        return 0, 0
    whole, decimals = plain.groups("")
    return whole.count("0") + bool(decimals) + len(decimals), len(decimals)


def _write_literals(tokens: tuple[str, ...]) -> str:
    """The text that some tokens show. Colours, conditions and padding show none."""
    texts = []
    for token in tokens:
        if token[0] == '"':
            texts.append(token.strip('"'))
        elif token[0] == "\\":
            texts.append(token[1:])
        elif token.startswith("[$"):  # a currency's symbol, which may be any text, and then its locale
            texts.append(token[2:-1].partition("-")[0])
        elif len(token) == 1:
            texts.append(token)
    return "".join(texts)
