"""A system as a tree of gates and meshes, with components at its leaves."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Wiring:
    """The graph of a mesh. Node 0 is its source and the last node its sink, and neither can fail."""

    needs: tuple[int, ...]
    inputs: tuple[tuple[int, ...], ...]
    failing: tuple[int, ...]
    """The nodes that can fail, in the order of the mesh's parts."""

    @property
    def sink(self) -> int:
        return len(self.needs) - 1

    @cached_property
    def outputs(self) -> list[list[int]]:
        outputs: list[list[int]] = [[] for _ in self.needs]
        for node, feeders in enumerate(self.inputs):
            for feeder in feeders:
                outputs[feeder].append(node)
        return outputs

    @cached_property
    def flow_order(self) -> list[int] | None:
        """The nodes, each after all of its inputs, or None if there is a loop."""
        waiting = [len(feeders) for feeders in self.inputs]
        order = [0]
        for node in order:
            for output in self.outputs[node]:
                waiting[output] -= 1
                if not waiting[output]:
                    order.append(output)
        return order if len(order) == len(self.needs) else None

    @property
    def has_votes(self) -> bool:
        return max(self.needs) > 1


@dataclass(eq=False, slots=True)
class Gate:
    """Works when `k` of its parts do: all of them in series, and one in parallel."""

    k: int
    parts: list["Term"]


@dataclass(eq=False, slots=True)
class Mesh:
    """What is neither series, parallel nor a vote: a graph with a part at each failing node."""

    wiring: Wiring
    parts: list["Term"]


Term = int | Gate | Mesh
"""A component's number, a gate or a mesh. Where a term is optional, None is a wire, which always works."""


def all_of(terms: Iterable[Term | None]) -> Term | None:
    parts = [term for term in terms if term is not None]
    return at_least(len(parts), parts)


def at_least(k: int, terms: Iterable[Term | None]) -> Term | None:
    """The gate over some terms, which it consumes: series within series merge, as does parallel within parallel."""
    parts = []
    for term in terms:
        if term is None:
            k -= 1
        else:
            parts.append(term)
    if k <= 0:
        return None
    if len(parts) == 1:
        return parts[0]
    if 1 < k < len(parts):
        return Gate(k, parts)
    merged: list[Term] = []
    for part in parts:
        if isinstance(part, Gate) and part.k == (1 if k == 1 else len(part.parts)):
            # Extending the longer list keeps a long chain from costing its square.
            merged, shorter = (merged, part.parts) if len(merged) >= len(part.parts) else (part.parts, merged)
            merged += shorter
        else:
            merged.append(part)
    return Gate(1 if k == 1 else len(merged), merged)


def bottom_up(root: Term | None) -> list[Gate | Mesh]:
    """The gates and meshes of a tree, each after its parts."""
    found = [root] if isinstance(root, Gate | Mesh) else []
    for term in found:
        found += [part for part in term.parts if not isinstance(part, int)]
    return found[::-1]
