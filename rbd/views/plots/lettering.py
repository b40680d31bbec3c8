"""Names as matplotlib must be given them, so that it writes them as they are and warns of nothing."""

from collections.abc import Iterable
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

from rbd.errors import printable


def literal(name: str, longest: int = 36) -> str:
    """A name that starts no mathematics, and is not hidden from a legend. A long one loses its middle.

    A character that no installed font has is spelt out, as control characters are.
    """
    text = "".join(c if c.isascii() or _family_with(c) else ascii(c)[1:-1] for c in printable(name[:9999]))
    if not text.isascii():
        longest = longest * 2 // 3  # such letters may be twice as wide
    if len(text) > longest:
        text = f"{text[: longest * 2 // 3]}…{text[-(longest // 3 - 1) :]}"
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + text.replace("$", r"\$")


def lend_fonts(texts: Iterable[Text]) -> None:
    """Let each text fall back on fonts that have its rarer characters."""
    for text in texts:
        lent = (family for c in text.get_text() if not c.isascii() and (family := _family_with(c)))
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *lent])))


@cache
def _family_with(character: str) -> str | None:
    return next((family for family in _families() if ord(character) in _characters(family)), None)


@cache
def _families() -> list[str]:
    """The upright fonts: matplotlib's own, and then the others without serifs. Its last resort has only boxes."""
    regular = (font for font in fontManager.ttflist if (font.style, font.weight) == ("normal", 400))
    names = {font.name for font in regular if not font.name.startswith(("Last Resort", "cm"))}
    return sorted(names, key=lambda name: (name != "DejaVu Sans", "Sans" not in name, name))


@cache
def _characters(family: str) -> frozenset[int]:
    try:
        return frozenset(get_font(findfont(FontProperties(family=[family]))).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
