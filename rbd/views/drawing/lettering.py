"""The words in a drawing: how wide they are, and where they break."""

import re
import unicodedata
from functools import lru_cache

from rbd.errors import escape_controls

TITLE_SIZE = 12.0
DETAIL_SIZE = 9.0
LONGEST_TEXT = 300

# Helvetica's letters in classes of width, in ems. Estimates keep a layout the same whichever fonts are installed.
_EMS = {
    letter: ems
    for letters, ems in [
        ("ijl'|", 0.23),
        (" !,./:;I[\\]ft·", 0.28),
        ('"()*-`r{}', 0.35),
        ("Jcksvxyz", 0.5),
        ("&ABEFKPSTVXYZ", 0.66),
        ("CDGHNOQRUw", 0.74),
        ("%@MWm", 0.88),
    ]
    for letter in letters
}


@lru_cache(maxsize=16_384)  # each text is measured many times before it has its place
def measure_text(text: str, size: float) -> float:
    return size * sum(map(_measure_letter, text))


def _measure_letter(letter: str) -> float:
    """In ems."""
    if letter.isascii() or letter in _EMS:
        return _EMS.get(letter, 0.56)
    if unicodedata.combining(letter):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.74 if letter.isupper() else 0.6


def make_legible(text: str) -> str:
    """The text with its control characters spelt out, cut short if it is longer than any name should be."""
    text = escape_controls(text)
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…"


def wrap_facts(text: str, size: float, width: float) -> list[str]:
    """Facts in lines no wider than `width`, broken at their commas where that is enough.

    >>> wrap_facts("λ 1e-4/h, MTTR 24 h", 9, 70)
    ['λ 1e-4/h,', 'MTTR 24 h']
    """
    if text and text == text.strip() and measure_text(text, size) <= width:
        return [text]
    lines: list[str] = []
    for fact in re.split(r"(?<=,) ", text):
        if lines and measure_text(f"{lines[-1]} {fact}", size) <= width:
            lines[-1] += f" {fact}"
        else:
            lines += wrap_text(fact, size, width)
    return lines


def wrap_text(text: str, size: float, width: float) -> list[str]:
    """The text in lines no wider than `width`, broken between words where it can be."""
    lines = [""]
    for word in re.findall(r"\s*\S+\s*", text):
        fits_a_line = measure_text(word.rstrip(), size) <= width
        pieces = [word] if fits_a_line else list(word)
        for piece in pieces:
            if lines[-1] and measure_text((lines[-1] + piece).rstrip(), size) > width:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines if line.strip()]
