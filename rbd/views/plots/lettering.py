"""Names as matplotlib must be given them, so that it writes them as they are and warns of nothing."""

from collections.abc import Iterable
from functools import cache
from itertools import accumulate, takewhile

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

from rbd.errors import escape_controls
from rbd.views.drawing.lettering import measure_text


def escape_label(name: str, ems: float = 18) -> str:
    """A name that matplotlib does not read as mathematics. One that is wider than `ems` loses its middle."""
    text = escape_controls(name)
    if measure_text(text, 1) > ems:
        head, tail = _take_start(text, 0.6 * ems), _take_start(text[::-1], 0.4 * ems - 1)[::-1]
        text = f"{head}…{tail}"
    if text.startswith("_"):  # matplotlib leaves such a label out of the legend
        text = "\N{ZERO WIDTH SPACE}" + text
    return text.replace("$", r"\$")


def lacks_font(text: str) -> bool:
    return not all(letter.isascii() or _find_family_with(letter) for letter in text)


def spell_out(text: str) -> str:
    """An escaped text, with the code of each letter that no font has. It is cut so as to grow only a little."""
    lines = []
    for line in text.split("\n"):
        plain = line.replace(r"\$", "$")
        spelt = "".join(ascii(letter)[1:-1] if lacks_font(letter) else letter for letter in plain)
        lines.append(escape_label(spelt, measure_text(plain, 1) + 10))
    return "\n".join(lines)


def add_fallback_fonts(texts: Iterable[Text]) -> None:
    """Let each text fall back on fonts that have its rarer characters."""
    for text in texts:
        fallbacks = filter(None, (_find_family_with(letter) for letter in text.get_text() if not letter.isascii()))
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *fallbacks])))


def _take_start(text: str, ems: float) -> str:
    """As much of the text's start as fits into `ems`."""
    widths = accumulate(measure_text(character, 1) for character in text)
    return text[: sum(1 for _ in takewhile(lambda width: width <= ems, widths))]


@cache
def _find_family_with(character: str) -> str | None:
    return next((family for family in _list_families() if ord(character) in _list_characters(family)), None)


@cache
def _list_families() -> list[str]:
    """The upright fonts: matplotlib's own, and then the others without serifs. Its last resort has only boxes."""
    regular = (font for font in fontManager.ttflist if (font.style, font.weight) == ("normal", 400))
    names = {font.name for font in regular if not font.name.startswith(("Last Resort", "cm"))}
    return sorted(names, key=lambda name: (name != "DejaVu Sans", "Sans" not in name, name))


@cache
def _list_characters(family: str) -> frozenset[int]:
    try:
        return frozenset(get_font(findfont(FontProperties(family=[family]))).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
