"""A plot's figure, its style and its file. No display is needed, and no setting is left changed."""

import io
import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import ScaledTranslation

from rbd.files import write_whole
from rbd.views.drawing.lettering import measure_text
from rbd.views.fonts import note_missing_letters
from rbd.views.plots.endings import read_plot_ending
from rbd.views.plots.lettering import add_fallback_fonts, lacks_font, spell_out

QUIET = "#5c6670"
# Okabe and Ito's colours, which readers of every colour vision tell apart. Each goes with a pattern of its own.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
_DASHES = ((), (5, 2), (6, 2, 1, 2), (1, 1.5), (9, 3), (4, 1.5, 1, 1.5, 1, 1.5), (2.5, 2.5), (10, 2, 3, 2))
_HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "----", "oo", "++")
GRID = "#e4e7ea"
GUIDE: dict[str, Any] = {"color": QUIET, "linewidth": 1, "linestyle": (0, (4, 3))}
"""The style of a line that marks a target or a nominal value."""

_WIDEST_INSIDE = 0.45  # of the figure
_MOST_INSIDE = 3
_LEGEND_ROW = 0.18  # inches

# Without its dates and with fixed ids, the same plot is the same file.
_UNDATED: dict[str, dict[str, None]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


class _OwnAxes(Axes):
    """Axes alone on their figure. They show themselves in a notebook, which knows only of pyplot's figures."""

    def _repr_png_(self) -> bytes:
        return render_figure(self, ".png", dpi=110)


def new_axes(width: float = 6.4, height: float = 4.0) -> Axes:
    return Figure((width, height), layout="constrained").add_subplot(axes_class=_OwnAxes)


def choose_pen(number: int) -> dict[str, Any]:
    dashes = _DASHES[number % len(_DASHES)]
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": (0, dashes) if dashes else "-"}


def choose_brush(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "hatch": _HATCHES[number % len(_HATCHES)], "edgecolor": "white"}


def finish_axes(ax: Axes, title: str, *, keep_letters: bool) -> list[str]:
    """Give the axes their title, a quiet frame, and a legend if they hold more than one thing.

    Letters that no font has are spelt out unless they are to be kept, and the texts that had any are returned.
    """
    heading = ax.set_title(title, loc="left", fontsize="medium")
    spelt = [] if keep_letters else _spell_out_texts(ax, heading)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(QUIET)
    ax.tick_params(which="both", color=QUIET, labelsize="small")
    ax.set_axisbelow(True)
    _, labels = ax.get_legend_handles_labels()
    if len(labels) > 1:
        legend = ax.legend(fontsize="small", edgecolor="none", handlelength=3, **_place_legend(ax, labels))
        add_fallback_fonts(legend.get_texts())
    add_fallback_fonts([heading, ax.xaxis.label, ax.yaxis.label, *_list_row_names(ax)])
    return spelt


def _list_row_names(ax: Axes) -> list[Text]:
    return ax.get_yticklabels() if isinstance(ax.yaxis.get_major_locator(), FixedLocator) else []


def _spell_out_texts(ax: Axes, heading: Text) -> list[str]:
    originals = []

    def spell(text: str) -> str:
        if not lacks_font(text):
            return text
        originals.append(text)
        return spell_out(text)

    for text in heading, ax.xaxis.label, ax.yaxis.label:
        text.set_text(spell(text.get_text()))
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        handle.set_label(spell(label))
    rows = _list_row_names(ax)
    if rows:
        ax.set_yticks(ax.get_yticks(), [spell(row.get_text()) for row in rows])
    return originals


def _place_legend(ax: Axes, labels: list[str]) -> dict[str, Any]:
    """A long legend would hide curves, so the figure grows to hold it below them, unless it is the caller's own."""
    figure = ax.figure.figure
    width, height = figure.get_size_inches()
    column = (max(measure_text(label, 9.5) for label in labels) + 48) / 72
    if (len(labels) <= _MOST_INSIDE and column < _WIDEST_INSIDE * width) or not isinstance(ax, _OwnAxes):
        return {"loc": "best"}
    columns = max(1, int(0.85 * width / column))
    figure.set_size_inches(width, height + _LEGEND_ROW * math.ceil(len(labels) / columns))
    below = ax.transAxes + ScaledTranslation(0, -0.45, figure.dpi_scale_trans)
    return {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below, "ncols": columns}


def write_figure(ax: Axes, path: Path, spelt: Sequence[str]) -> list[str]:
    """Write the whole figure as SVG, PNG or PDF. Gives the note on the texts that were `spelt` out, if any."""
    write_whole(path, render_figure(ax, read_plot_ending(path)))
    return note_spelt_texts(spelt)


def note_spelt_texts(spelt: Sequence[str]) -> list[str]:
    """The note on any texts whose letters no font has. matplotlib sees a new font only once its cache is deleted."""
    if not spelt:
        return []
    then = f", and delete matplotlib's list of fonts (fontlist-*.json in {matplotlib.get_cachedir()})"
    return [note_missing_letters(spelt, "are written as their codes", then)]


def render_figure(ax: Axes, ending: str, dpi: int = 200) -> bytes:
    """The whole figure as a file's contents. An SVG keeps its words as text."""
    contents = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "rbd"}), warnings.catch_warnings():
        if ending == ".svg":  # its letters are only measured here, and its reader's fonts show them
            warnings.filterwarnings("ignore", r"Glyph .* missing from|Matplotlib currently does not support")
        ax.figure.figure.savefig(contents, format=ending[1:], dpi=dpi, metadata=_UNDATED.get(ending))
    return contents.getvalue()
