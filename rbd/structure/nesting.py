"""A structure as gates within gates, with its meshes unfolded and its k-out-of-n gates kept whole.

A mesh is unfolded backwards from its sink: a node is reached when it works and enough of its inputs are reached without
it. That follows every simple path, which can take exponentially long, so the number of steps is limited.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rbd.errors import LimitError
from rbd.recursion import Recursive, unwind
from rbd.structure.terms import Gate, Mesh, Term, count_needed, list_bottom_up

_STEPS = 100_000
_STEPS_PER_PART = 30


@dataclass(eq=False, slots=True)
class _Sorted(Gate):
    """A gate whose parts come in the order of their first components."""

    first: int


Nested = int | _Sorted
"""A term without meshes. Its gates may be shared, and are written out at each use."""

_ALWAYS, _NEVER = _Sorted(0, [], 0), _Sorted(1, [], 0)


def nest_gates(root: Term | None) -> Nested | None:
    """The tree without meshes, or None if the system always works."""
    if root is None or isinstance(root, int):
        return root
    done: dict[Term | None, Nested] = {}
    terms = list_bottom_up(root)
    steps = iter(range(_STEPS + _STEPS_PER_PART * sum(len(term.parts) for term in terms)))
    for term in terms:
        parts = [part if isinstance(part, int) else done[part] for part in term.parts]
        if isinstance(term, Gate):
            done[term] = _simplify_gate(term.k, parts)
        else:
            done[term] = _unfold_mesh(term, parts, steps)
    if done[root] is _ALWAYS:
        return None
    return done[root]


def explain_too_long() -> LimitError:
    return LimitError(
        "the expression would be too long to read. Try --form nested if you have not, or list the first sets "
        "with rbd paths or rbd cuts"
    )


def _simplify_gate(k: int, parts: list[Nested]) -> Nested:
    """The gate without constant parts, with series merged into series and parallel into parallel."""
    k -= parts.count(_ALWAYS)
    parts = [part for part in parts if part is not _ALWAYS and part is not _NEVER]
    if k <= 0:
        return _ALWAYS
    if k > len(parts):
        return _NEVER
    if k in (1, len(parts)):
        flat: dict[Any, None] = {}
        for part in parts:
            if isinstance(part, Gate) and part.k == count_needed(k == 1, part.parts):
                flat.update(dict.fromkeys(part.parts))
            else:
                flat[part] = None
        k, parts = count_needed(k == 1, flat), list(flat)
    parts.sort(key=_get_first)
    if len(parts) == 1:
        return parts[0]
    return _Sorted(k, [*parts], _get_first(parts[0]))


def _get_first(term: Nested) -> int:
    return term if isinstance(term, int) else term.first


def _unfold_mesh(mesh: Mesh, parts: list[Nested], steps: Iterator[int]) -> Nested:
    """A mesh as gates. That can take exponentially long, so it ends where the `steps` do."""
    wiring = mesh.wiring
    own = dict(zip(wiring.failing, parts, strict=True))
    barred: set[int] = set()

    def unfold_node(node: int) -> Recursive[Nested]:
        """When a node is reached without the help of the barred ones."""
        if next(steps, None) is None:
            raise explain_too_long()
        k = wiring.needs[node] - (0 in wiring.inputs[node])
        if k == 0:
            return _simplify_gate(1, [own.get(node, _ALWAYS)])
        feeders = [feeder for feeder in wiring.inputs[node] if feeder != 0 and feeder not in barred]
        # A loop never feeds itself, and where one input is enough, the first to be reached needs none of the others.
        bars = {node} - barred
        if k == 1:
            bars.update(feeders)
        barred.update(bars)
        inputs = []
        for feeder in feeders:
            inputs.append((yield unfold_node(feeder)))
        barred.difference_update(bars)
        return _simplify_gate(2, [_simplify_gate(k, inputs), own.get(node, _ALWAYS)])

    return unwind(unfold_node(wiring.sink))
