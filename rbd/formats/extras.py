"""The model's keys that only some formats hold, and what a file of any other format gets in their place."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from rbd.diagram.diagram import Diagram, revise
from rbd.diagram.parameters.substitution import at_nominal_values
from rbd.errors import list_names


class Extra(NamedTuple):
    """`remove` gives the diagram without the key. `loss` ends the note, with `{}` for the names under the key."""

    remove: Callable[[Diagram], Diagram]
    loss: str


EXTRAS = {
    "design": Extra(lambda diagram: revise(diagram, design=None), "the options for {} are left out"),
    "parameters": Extra(at_nominal_values, "nominal values stand for {}"),
    "phases": Extra(lambda diagram: revise(diagram, phases=None), "the mission through {} is left out"),
}
"""By their keys, which are also the attributes of `Diagram` that hold them."""


def leave_out_extras(diagram: Diagram, held: Collection[str], what: str, notes: list[str]) -> Diagram:
    """The diagram without the keys that are not `held` by `what`: a kind of file, such as "a network"."""
    for key, extra in EXTRAS.items():
        entries = getattr(diagram, key)
        if entries and key not in held:
            loss = extra.loss.format(list_names(entries))
            notes.append(f"{what} has no place for the {key}, so {loss}. A model file or a workbook keeps it")
            diagram = extra.remove(diagram)
    return diagram
