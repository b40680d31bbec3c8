"""The reliability of a part of a system by itself: of a block's copies together, or of one of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from rbd.analyses.availability import availability_and_unavailability
from rbd.analyses.block_values import BlockValues, block_values
from rbd.analyses.purpose import AVAILABILITY, RELIABILITY
from rbd.analyses.system import System
from rbd.diagram.block import Block, SameAs, strip_to_unit
from rbd.diagram.circuit import common_causes
from rbd.diagram.diagram import Diagram
from rbd.lifetimes.unknown import Unknown
from rbd.quantities import conversion_factor

_PART = "part"
"""The name of a block in a system that is made to evaluate it alone."""

_AROUND = "system"

Values = tuple[float, float]
"""A reliability and an unreliability."""


@dataclass(frozen=True)
class Copies:
    """A block with a quantity above 1, under its full name, with the time unit of the diagram that declares it."""

    name: str
    block: Block
    time_unit: str


def list_copies(diagram: Diagram) -> Iterator[Copies]:
    """Every block with copies, also within sub-diagrams and within each copy of one."""
    for name, block in diagram.blocks.items():
        if block.quantity > 1:
            yield Copies(name, block, diagram.time_unit)
        if block.diagram is None:
            continue
        for inner in list_copies(block.diagram):
            holders = [name] if block.quantity == 1 else [f"{name}/{n}" for n in range(1, block.quantity + 1)]
            yield from (replace(inner, name=f"{holder}/{inner.name}") for holder in holders)


def name_unknown_blocks(diagram: Diagram) -> list[str]:
    """The blocks that have no data yet, as the model names them: once, however many copies there are."""
    names = []
    for name, block in diagram.blocks.items():
        if block.quantity and isinstance(block.lifetime, Unknown):
            names.append(name)
        elif block.quantity and block.diagram is not None:
            names += (f"{name}/{inner}" for inner in name_unknown_blocks(block.diagram))
    return names


def known_values(
    system: System, time: float | None, of: str = RELIABILITY, *, with_causes: bool = False
) -> BlockValues:
    """The values of each component that has data. `with_causes` counts a common cause in those of its members."""
    system = system.in_detail
    unknown = system.blocks.names_of(system.blocks.unknown)
    if unknown:
        held = system.blocks.held_names()
        system = _make_system(system, system.diagram, [*held.get("up", ()), *unknown], held.get("down", ()))
    values = block_values(system, time, of, with_causes=with_causes)
    for name in unknown:
        del values[name]
    return values


class CopyValues:
    """The values of a system's copies at one time. They are None where data are lacking."""

    def __init__(self, system: System, time: float | None, of: str = RELIABILITY) -> None:
        self._system = system
        self._of = of
        self._time = time
        self._held = system.blocks.held_names()
        self._causes = [(cause, group.blocks) for cause, group in common_causes(system.in_detail.layout).items()]

    def of_unit(self, copies: Copies) -> Values | None:
        """One unit by itself, with its failures of every cause."""
        return self._evaluate(self._isolate(strip_to_unit(copies.block), copies.time_unit))

    def of_whole(self, copies: Copies) -> Values | None:
        """All the copies under their vote, with their common causes. Those that are held up or down stay so."""
        if self._has_outside_common_cause(copies.name):
            return self._evaluate(self._view_in_place(copies.name))
        up, down = (_rename(self._held.get(word, ()), copies.name, _PART) for word in ("up", "down"))
        return self._evaluate(self._isolate(copies.block, copies.time_unit, up, down))

    def within_unit(self, copies: Copies) -> BlockValues:
        """The values of the components of one copy of a sub-diagram, under their names in it."""
        unit = self._isolate(strip_to_unit(copies.block), copies.time_unit)
        values = known_values(unit, self._convert_time(unit), self._of)
        return {name.removeprefix(f"{_PART}/"): pair for name, pair in values.items()}

    def _has_outside_common_cause(self, name: str) -> bool:
        inside = f"{name}/"
        members = (member for cause, group in self._causes if not cause.startswith(inside) for member in group)
        return any(member == name or member.startswith(inside) for member in members)

    def _isolate(self, block: Block, time_unit: str, up: Iterable[str] = (), down: Iterable[str] = ()) -> System:
        alone = Diagram({_PART: replace(block, k=1)}, f"source -> {_PART} -> sink", time_unit=time_unit)
        return _make_system(self._system, alone, up, down)

    def _view_in_place(self, name: str) -> System:
        """A second drawing of the part, beside the whole system. A wire bypasses that, so only its causes count."""
        whole, detail = self._system.diagram, self._system.in_detail.blocks
        blocks = {_AROUND: whole, _PART: SameAs(f"{_AROUND}/{name}")}
        edges = [f"source -> {_AROUND} -> {_PART} -> sink", f"source -> {_PART}"]
        unknown = detail.names_of(detail.unknown)
        unknown_elsewhere = [other for other in unknown if not f"{other}/".startswith(f"{name}/")]
        up = [f"{_AROUND}/{other}" for other in [*self._held.get("up", ()), *unknown_elsewhere]]
        down = [f"{_AROUND}/{other}" for other in self._held.get("down", ())]
        return _make_system(self._system, Diagram(blocks, edges, time_unit=whole.time_unit), up, down)

    def _evaluate(self, part: System) -> Values | None:
        if part.blocks.unknown or part.blocks.unsolved:
            return None
        time = self._convert_time(part)
        if self._of == AVAILABILITY:
            works, fails = availability_and_unavailability(part, np.array([np.inf if time is None else time]))
        else:
            works, fails = part.reliability_and_unreliability(part.read_times(time).reshape(1))
        return float(works[0]), float(fails[0])

    def _convert_time(self, part: System) -> float | None:
        if self._time is None or not part.depends_on_time:
            return None
        return self._time * float(conversion_factor(self._system.diagram.time_unit, part.diagram.time_unit))


def _make_system(system: System, diagram: Diagram, up: Iterable[str], down: Iterable[str]) -> System:
    """Another diagram under the same semantics and budget."""
    return System(diagram, system.semantics.name, up=up, down=down, max_nodes=system.max_nodes)


def _rename(names: Iterable[str], holder: str, new: str) -> list[str]:
    """The names that are `holder` or lie within it, as they are once it is called `new`."""
    return [new + name.removeprefix(holder) for name in names if f"{name}/".startswith(f"{holder}/")]
