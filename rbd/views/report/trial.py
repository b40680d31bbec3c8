"""What the page's script needs to tell whether the system works with some blocks failed."""

from collections import defaultdict
from typing import Any

from rbd.diagram.circuit import common_causes, sub_diagrams
from rbd.diagram.diagram import Diagram, circuit_of, components_of, open_copies
from rbd.errors import LimitError, escape_controls

_MOST_WIRES = 500_000


def describe_circuit(diagram: Diagram) -> dict[str, Any]:
    """The circuit, the components behind each name in the drawing, and those that each common cause strikes.

    As for `down`, a sub-diagram's name stands for all that is in it.
    """
    diagram = open_copies(diagram)
    circuit = circuit_of(diagram)
    if sum(map(len, circuit.inputs)) > _MOST_WIRES:
        raise LimitError(f"the model has more than a report's limit of {_MOST_WIRES:,} edges. Use rbd evaluate --down")
    numbers = {name: number for number, name in enumerate(circuit.names)}
    behind = defaultdict(list)
    for name, number in numbers.items():
        behind[escape_controls(name)].append(number)
    for name, level in sub_diagrams(diagram):
        behind[escape_controls(name)] += (numbers[f"{name}/{inner}"] for inner in components_of(level))
    return {
        "names": [escape_controls(name) for name in circuit.names],
        "component": circuit.component,
        "needs": circuit.needs,
        "inputs": circuit.inputs,
        "source": circuit.source,
        "sink": circuit.sink,
        "behind": list(behind.items()),
        "causes": [
            (numbers[name], [numbers[member] for member in group.blocks])
            for name, group in common_causes(diagram).items()
        ],
    }
