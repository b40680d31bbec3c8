"""The result of `allocate`, and its table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rbd.diagram.diagram import Diagram
from rbd.formatting import format_reliability
from rbd.results import OPTIONAL, UNLISTED, Answer, Table, table_of

Copies = dict[str, dict[str, int]]


@dataclass(frozen=True)
class Design:
    """One design. Its fields are those of `Allocation`."""

    value: float
    complement: float
    choices: Copies
    uses: dict[str, float]


@dataclass(frozen=True, eq=False)
class Allocation(Answer):
    """What `allocate` gives. Each figure is an attribute, and an item under the same name.

    Its table is of the front where there is one, and else of the choices.

    Attributes:
        of: "reliability" or "availability". As an item it is "for".
        label: The measure in words, with its time. It is no item.
        semantics: The semantics of the measure.
        time: When the measure is taken, or None for the long run and where nothing depends on time.
        time_unit: The model's.
        value: The measure of the chosen design.
        complement: Its unreliability or unavailability, to all its digits.
        choices: By designed block, the number of copies of each option that it gets.
        uses: How much the design uses of each resource.
        optimal: Whether it is proved that no design is better, and that a front lacks none.
        budgets: The budgets, by resource.
        notes: What the figures assume.
        diagram: The model with the chosen copies in place, to evaluate, draw or save. It is no item.
        target: The target, if one was given.
        resource: The resource of the front, or else the one that is minimised, if there is one.
        front: If it is asked for, the designs from the cheapest to the best, each with its `value`, `complement`,
            `choices` and `uses`.

    >>> spares = rbd.Diagram({"Fan": 0.9}, "source -> Fan -> sink", design={"Fan": {"uses": {"cost": 40}}})
    >>> rbd.allocate(spares, target=0.999).uses
    {'cost': 120.0}
    """

    of: str = field(metadata={"key": "for"})
    label: str = field(metadata=UNLISTED)
    semantics: str
    time: float | None
    time_unit: str
    value: float
    complement: float
    choices: Copies
    uses: dict[str, float]
    optimal: bool
    budgets: dict[str, float]
    notes: tuple[str, ...]
    diagram: Diagram = field(metadata=UNLISTED, repr=False)
    target: float | None = field(default=None, metadata=OPTIONAL)
    resource: str | None = field(default=None, metadata=OPTIONAL)
    front: tuple[Design, ...] | None = field(default=None, metadata=OPTIONAL)


def describe_copies(block: str, copies: Mapping[str, int]) -> str:
    """A block's choice in words: "2 standard + 1 premium", or just the number where it has no other options."""
    parts = [str(count) if option == block else f"{count} \u00d7 {option}" for option, count in copies.items()]
    return " + ".join(parts) or "none"


@table_of.register
def _tabulate(result: Allocation) -> Table:
    caption = f"the {result.label} is {format_reliability(result.value, result.complement)}"
    if result.front is None:
        rows: list[tuple[str, str | None, int]] = []
        for block, copies in result.choices.items():
            rows += [(block, option, count) for option, count in copies.items()]
            if not copies:
                rows.append((block, None, 0))
        return Table(["block", "option", "copies"], rows, caption, result.notes)
    points = [
        (*each.uses.values(), each.value, each.complement, *(describe_copies(*own) for own in each.choices.items()))
        for each in result.front
    ]
    headings = [*result.uses, result.of, f"un{result.of}", *result.choices]
    return Table(headings, points, f"the best {result.label} for each amount of {result.resource}", result.notes)
