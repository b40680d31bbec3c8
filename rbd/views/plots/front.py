"""The plot of a Pareto front: the best design for each amount of a resource."""

from pathlib import Path

from matplotlib.axes import Axes

from rbd.analyses.allocation.result import Allocation
from rbd.errors import ModelError
from rbd.formatting import format_number
from rbd.views.allocation_wording import format_amount
from rbd.views.plots.endings import read_plot_ending
from rbd.views.plots.lettering import escape_label
from rbd.views.plots.sheet import GUIDE, choose_pen, finish_axes, new_axes, write_figure
from rbd.views.plots.value_axis import set_value_axis
from rbd.views.wording import capitalise

_MARKED_DESIGNS = 80
_NEAR_ONE = 0.01  # the complement below which a measure's own axis would hide the steps


def plot_front(ax: Axes, result: Allocation, *, for_svg: bool = False) -> list[str]:
    """A staircase, since a design stays the best until the next is paid for. Gives the texts that lack a font."""
    if result.front is None or result.resource is None:
        raise ModelError("an allocation is plotted by its front. Ask for one, as in front='cost'")
    shows_complement = result.semantics != "possibility" and 0 < result.front[-1].complement < _NEAR_ONE
    amounts = [design.uses[result.resource] for design in result.front]
    heights = [design.complement if shows_complement else design.value for design in result.front]
    marker = "o" if len(amounts) <= _MARKED_DESIGNS else ""
    label = "best designs" if result.optimal else "best designs found"
    ax.plot(
        amounts,
        heights,
        drawstyle="steps-post",
        marker=marker,
        markersize=4,
        linewidth=1.2,
        label=label,
        **choose_pen(0),
    )
    if result.target is not None:
        level = 1 - result.target if shows_complement else result.target
        ax.axhline(level, label=f"target: {result.of} {format_number(result.target, 12)}", **GUIDE)
        amount = result.uses[result.resource]
        chosen = amount, result.complement if shows_complement else result.value
        ring = {"markersize": 10, "markerfacecolor": "none", "color": choose_pen(1)["color"]}
        ax.plot(*chosen, "o", label=f"chosen, at {format_amount(amount)}", **ring)
        heights.append(level)
    ax.set_xlabel(escape_label(capitalise(result.resource), 40))
    ax.set_ylabel(escape_label(capitalise(f"un{result.label}" if shows_complement else result.label), 26))
    set_value_axis(ax, "x", amounts, may_be_logarithmic=False)
    set_value_axis(ax, "y", heights, may_be_logarithmic=shows_complement)
    return finish_axes(ax, ax.get_title("left"), keep_letters=for_svg)


def write_front_plot(result: Allocation, path: Path, title: str) -> list[str]:
    """Write the plot as SVG, PNG or PDF. Gives the notes."""
    ending, ax = read_plot_ending(path), new_axes()
    ax.set_title(escape_label(title, 30), loc="left")
    spelt = plot_front(ax, result, for_svg=ending == ".svg")
    return write_figure(ax, path, spelt)
