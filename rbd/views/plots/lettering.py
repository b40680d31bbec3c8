"""Names as matplotlib must be given them, so that it writes them as they are and warns of nothing."""

from collections.abc import Iterable
from functools import cache
from itertools import accumulate, takewhile

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

from rbd.errors import escape_controls
from rbd.views.drawing.lettering import measure_text


def literal(name: str, ems: float = 18) -> str:
    """A name that starts no mathematics, and is not hidden from a legend. One wider than `ems` loses its middle."""
    text = escape_controls(name)
    if measure_text(text, 1) > ems:
        text = f"{_start(text, 0.6 * ems)}…{_start(text[::-1], 0.4 * ems - 1)[::-1]}"
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + text.replace("$", r"\$")


def lacks_font(text: str) -> bool:
    return not all(letter.isascii() or _family_with(letter) for letter in text)


def spell_out(text: str) -> str:
    """A text made of `literal` names, with the code of each letter that no font has. It grows by little."""
    lines = []
    for line in text.split("\n"):
        plain = line.replace(r"\$", "$")
        spelt = "".join(ascii(letter)[1:-1] if lacks_font(letter) else letter for letter in plain)
        lines.append(literal(spelt, measure_text(plain, 1) + 10))
    return "\n".join(lines)


def lend_fonts(texts: Iterable[Text]) -> None:
    """Let each text fall back on fonts that have its rarer characters."""
    for text in texts:
        lent = (family for c in text.get_text() if not c.isascii() and (family := _family_with(c)))
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *lent])))


def _start(text: str, ems: float) -> str:
    widths = accumulate(measure_text(character, 1) for character in text)
    return text[: sum(1 for _ in takewhile(lambda width: width <= ems, widths))]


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
