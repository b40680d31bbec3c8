"""A structure as gates within gates, its meshes unfolded and its votes kept whole."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rbd.errors import LimitError
from rbd.recursion import Recursive, unwind
from rbd.structure.terms import Gate, Mesh, Term, bottom_up

_STEPS = 100_000
_STEPS_PER_PART = 30


@dataclass(eq=False, slots=True)
class _Sorted(Gate):
    """A gate whose parts come in the order of their first components."""

    first: int


Nested = int | _Sorted
"""A term without meshes. Its gates may be shared, and are written out at each use."""

_ALWAYS, _NEVER = _Sorted(0, [], 0), _Sorted(1, [], 0)


def nested(root: Term | None) -> Nested | None:
    done: dict[Term | None, Nested] = {}
    terms = bottom_up(root)
    steps = iter(range(_STEPS + _STEPS_PER_PART * sum(len(term.parts) for term in terms)))
    for term in terms:
        parts = [part if isinstance(part, int) else done[part] for part in term.parts]
        done[term] = _gate(term.k, parts) if isinstance(term, Gate) else _unfolded(term, parts, steps)
    result = root if isinstance(root, int) else done.get(root)
    return None if result is _ALWAYS else result


def too_long() -> LimitError:
    return LimitError(
        "the expression would be too long to read. Try --form nested if you have not, or list the first sets "
        "with rbd paths or rbd cuts"
    )


def _gate(k: int, parts: list[Nested]) -> Nested:
    k -= parts.count(_ALWAYS)
    parts = [part for part in parts if part is not _ALWAYS and part is not _NEVER]
    if not 0 < k <= len(parts):
        return _ALWAYS if k <= 0 else _NEVER
    if k in (1, len(parts)):
        flat: dict[Any, None] = {}
        for part in parts:
            if isinstance(part, Gate) and part.k == (1 if k == 1 else len(part.parts)):
                flat.update(dict.fromkeys(part.parts))
            else:
                flat[part] = None
        k, parts = 1 if k == 1 else len(flat), list(flat)
    parts.sort(key=_first)
    return parts[0] if len(parts) == 1 else _Sorted(k, [*parts], _first(parts[0]))


def _first(term: Nested) -> int:
    return term if isinstance(term, int) else term.first


def _unfolded(mesh: Mesh, parts: list[Nested], steps: Iterator[int]) -> Nested:
    """A mesh as gates. That can take exponentially long, so it ends where the `steps` do."""
    wiring = mesh.wiring
    own = dict(zip(wiring.failing, parts, strict=True))
    barred: set[int] = set()

    def reached(node: int) -> Recursive[Nested]:
        """When a node is reached without the help of the barred ones."""
        if next(steps, None) is None:
            raise too_long()
        k = wiring.needs[node] - (0 in wiring.inputs[node])
        feeders = [feeder for feeder in wiring.inputs[node] if feeder and feeder not in barred] if k else []
        # A loop never feeds itself, and where one input is enough, the first to be reached needs none of the others.
        bars = ({node, *feeders} if k == 1 else {node}) - barred
        barred.update(bars)
        inputs = []
        for feeder in feeders:
            inputs.append((yield reached(feeder)))
        barred.difference_update(bars)
        return _gate(2, [_gate(k, inputs), own.get(node, _ALWAYS)])

    return unwind(reached(wiring.sink))
