"""A diagram laid flat: sub-diagrams expanded, second drawings tied to their components, common causes wired in."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rbd.collector import collector_paused
from rbd.diagram.block import JUNCTION
from rbd.diagram.references import CommonCause
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.common_cause import share_of
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.quantities import conversion

if TYPE_CHECKING:
    from rbd.diagram.diagram import Diagram

PERFECT = -1


@dataclass(frozen=True, slots=True)
class Component:
    """Something that fails independently of all else: a block, a block's own part, or a common cause."""

    name: str
    lifetime: Lifetime
    mttr: float | None = None
    is_common_cause: bool = False


@dataclass(frozen=True, eq=False)
class Circuit:
    """The shape of a system, without its lifetimes. Nodes and components are numbers.

    A node is reached when its component works and `needs[node]` of its inputs are reached.
    """

    names: tuple[str, ...]
    component: list[int]
    needs: list[int]
    inputs: list[list[int]]
    source: int
    sink: int

    def with_perfect(self, components: Iterable[int]) -> "Circuit":
        """The circuit in which the given components never fail."""
        perfect = set(components)
        return replace(self, component=[PERFECT if each in perfect else each for each in self.component])


@collector_paused()
def components_of(diagram: "Diagram") -> tuple[Component, ...]:
    """The components in the order of their declaration, each diagram's common causes after its blocks."""
    components: list[Component] = []
    for name, block in diagram.blocks.items():
        if block.lifetime is not None:
            components.append(Component(name, block.lifetime, block.mttr))
        elif block.diagram is not None:
            inner = block.diagram._components_in(diagram.time_unit)
            components += (Component(f"{name}/{c.name}", c.lifetime, c.mttr, c.is_common_cause) for c in inner)
    index = {component.name: number for number, component in enumerate(components)} if diagram.common_cause else {}
    for name, group in diagram.common_cause.items():
        whole = components[index[group.blocks[0]]]
        for member in group.blocks:
            components[index[member]] = _part(member, whole, 1 - group.beta)
        components.append(replace(_part(name, whole, group.beta), is_common_cause=True))
    return tuple(components)


def _part(name: str, whole: Component, share: float) -> Component:
    return Component(name, share_of(whole.lifetime, share), whole.mttr if share else None)


def converted(components: tuple[Component, ...], unit: str, target: str) -> tuple[Component, ...]:
    """The components with their times in another unit."""
    if all(isinstance(c.lifetime, Fixed) for c in components) or (factor := float(conversion(unit, target))) == 1:
        return components
    return tuple(replace(c, lifetime=c.lifetime._rescaled(factor), mttr=c.mttr and c.mttr * factor) for c in components)


@collector_paused()
def circuit_of(diagram: "Diagram") -> Circuit:
    names = tuple(component.name for component in diagram._components)
    index = {name: number for number, name in enumerate(names)}
    inner = dict(sub_diagrams(diagram))
    cause_of = {member: index[name] for name, group in common_causes(diagram).items() for member in group.blocks}
    component: list[int] = []
    needs: list[int] = []
    inputs: list[list[int]] = []

    def add(part: int, k: int, feeders: list[int]) -> int:
        component.append(part)
        needs.append(k)
        inputs.append(feeders)
        return len(inputs) - 1

    def lay(level: "Diagram", prefix: str) -> tuple[int, int]:
        """Add the nodes of one diagram, and return those at which flow enters and leaves it."""
        entries, exits = {}, {}
        for name in dict.fromkeys([level.source, *level.blocks, level.sink]):
            block = level.blocks.get(name, JUNCTION)
            full = prefix + (block.same_as or name)
            entries[name] = last = add(index.get(full, PERFECT) if block.can_fail else PERFECT, block.k, [])
            if full in inner:
                first, last = lay(inner[full], f"{full}/")
                inputs[first].append(entries[name])
            elif full in cause_of:
                last = add(cause_of[full], 1, [last])
            exits[name] = last
        for start, end in level.edges:
            if end not in (level.source, start):
                inputs[entries[end]].append(exits[start])
        return entries[level.source], exits[level.sink]

    return Circuit(names, component, needs, inputs, *lay(diagram, ""))


def common_causes(diagram: "Diagram") -> dict[str, CommonCause]:
    """The groups of a diagram and of its sub-diagrams, with every name in full."""
    return {
        prefix + name: CommonCause(tuple(prefix + member for member in group.blocks), group.beta)
        for prefix, level in [("", diagram), *((f"{name}/", level) for name, level in sub_diagrams(diagram))]
        for name, group in level.common_cause.items()
    }


def sub_diagrams(diagram: "Diagram", prefix: str = "") -> Iterable[tuple[str, "Diagram"]]:
    """Every use of a sub-diagram, under its block's full name."""
    for name, block in diagram.blocks.items():
        if block.diagram is not None:
            yield prefix + name, block.diagram
            yield from sub_diagrams(block.diagram, f"{prefix}{name}/")
