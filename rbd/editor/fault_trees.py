"""A fault tree, rewired for editing as the series and parallel groups that `rbd draw` shows.

A tree is read with each shared event wired once, and with a vote for each OR gate above one, so that parts in series
look parallel. An edit is made to the wiring, so here the wiring itself changes, and not only its picture. A shared
event gets a second drawing (`same_as`) at each further use, and a named gate stays a junction of its name.
"""

from collections import Counter
from dataclasses import replace
from itertools import chain

from rbd.diagram.block import Block
from rbd.diagram.diagram import Diagram, revise
from rbd.diagram.names import unused_name
from rbd.errors import list_names
from rbd.formats.fault_trees.wiring import Wiring
from rbd.recursion import Recursive, unwind
from rbd.structure.fault_tree.gates import Gate, Part, count_uses
from rbd.views.drawing.regrouping import MOST_BOXES, find_tree_logic, is_too_large_to_regroup


def rewire_fault_tree(diagram: Diagram, notes: list[str]) -> Diagram:
    """The same system in series and parallel groups. What is no fault tree, or shares nothing, stays as it is."""
    top = find_tree_logic(diagram)
    if top is None or max(count_uses(top).values()) == 1:
        return diagram
    if is_too_large_to_regroup(top):
        notes.append(
            f"as series and parallel groups the tree would take more than {MOST_BOXES:,} boxes. So each shared event "
            "is drawn once, and a vote that needs all its inputs is an OR gate"
        )
        return diagram
    repeats = _Repeats(diagram, top)
    wiring = Wiring(unwind(repeats.write_out(top)))
    records = {**diagram.blocks, **repeats.drawings, **wiring.nodes}
    # Branches are drawn in the order of their blocks.
    inner = (name for name in chain.from_iterable(wiring.edges) if name not in (wiring.source, wiring.sink))
    if repeats.shared_gates:
        names = list_names(sorted(repeats.shared_gates), 4)
        notes.append(f"a shared gate is drawn at each of its uses, and loses its name: {names}")
    blocks = {name: records[name] for name in inner}
    return revise(diagram, blocks=blocks, edges=wiring.edges, source=wiring.source, sink=wiring.sink)


class _Repeats:
    """Writes out what is shared at each of its uses. A shared gate loses its name, which can mean only one drawing."""

    def __init__(self, diagram: Diagram, top: Part) -> None:
        self.drawings: dict[str, Block] = {}
        self.shared_gates: set[str] = set()
        self._uses = count_uses(top)
        self._taken = set(diagram.blocks)
        self._times_drawn: Counter[str] = Counter()

    def write_out(self, part: Part, is_shared: bool = False) -> Recursive[Part]:
        if isinstance(part, str):
            return self._draw_again(part)
        is_shared = is_shared or self._uses[part] > 1
        parts = []
        for inner in part.parts:
            parts.append((yield self.write_out(inner, is_shared)))
        if not is_shared:
            return replace(part, parts=tuple(parts))
        if part.name:
            self.shared_gates.add(part.name)
        return parts[0] if len(parts) == 1 else Gate(part.needs, tuple(parts))

    def _draw_again(self, event: str) -> str:
        """The event itself at its first use, and then a second drawing of it."""
        self._times_drawn[event] += 1
        if self._times_drawn[event] == 1:
            return event
        name = unused_name(event, self._taken, self._times_drawn[event])
        self._taken.add(name)
        self.drawings[name] = Block(same_as=event)
        return name
