"""All the parameters of a diagram: those that it declares, those in its records, and those of its sub-diagrams.

A name means one parameter in the whole model. One that is written in place is called after its block and its word. In a
sub-diagram it is one parameter however often that is used, so it takes the sub-diagram's name if several blocks use it.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rbd.diagram.block import Block
from rbd.diagram.groups import CommonCause
from rbd.diagram.names import unused_name
from rbd.diagram.parameters.entries import uses_of
from rbd.diagram.parameters.parameter import (
    DIMENSION_WORDS,
    Dimension,
    Parameter,
    convert_parameter,
    make_parameter,
)
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.parameters.uses import Use
from rbd.errors import ModelError, Problems, list_names, quote


@dataclass(frozen=True)
class Usage:
    """How a diagram uses its parameters.

    Attributes:
        dimensions: What each one that is used stands for: a time, a rate or a plain number.
        inner_names: For each block with a sub-diagram, the name here of each of that diagram's parameters.
    """

    dimensions: dict[str, Dimension] = field(default_factory=dict)
    inner_names: dict[str, dict[str, str]] = field(default_factory=dict)


def name_use(holder: str, use: Use) -> str:
    """The name of a use's parameter, in the diagram of the block or the common cause that holds it."""
    return use.parameter.name or f"{holder}.{use.place}"


class Inventory:
    """Gathers a diagram's `parameters`, each in its time unit, with their `usage` and the `notes` on them."""

    def __init__(
        self,
        scope: Scope,
        blocks: Mapping[str, Block],
        groups: Mapping[str, CommonCause],
        problems: Problems,
        in_options: Collection[str] = (),
    ) -> None:
        self.parameters = dict(scope.declared)
        self.usage = Usage()
        self.notes: list[str] = []
        self._time_unit = scope.time_unit
        self._first_places: dict[str, str] = {}
        holders: list[tuple[str, str, Mapping[str, Any]]] = [
            ("block", "blocks", blocks),
            ("common cause", "common_cause", groups),
        ]
        for noun, key, named in holders:
            for name, holder in named.items():
                for use in uses_of(holder) if holder._marked else ():
                    with problems.within(f"{noun} {quote(name)}", key, name, use.word):
                        self._add_use(name, use)
        self._add_sub_diagrams(blocks, problems)
        unused = [name for name in self.parameters if name not in self.usage.dimensions and name not in in_options]
        if unused:
            noun = "parameter" if len(unused) == 1 else "parameters"
            self.notes.append(f"nothing uses the {noun} {list_names(unused)}")

    def _add_use(self, holder: str, use: Use) -> None:
        name, parameter = name_use(holder, use), use.parameter
        named = make_parameter(name, parameter._doubt, parameter._is_in_place, parameter._stated)
        self._add(named, use.quantity.dimension, f"{holder}.{use.place}")
        if use.nominal != parameter.nominal:
            self.notes.append(
                f"the nominal value of {quote(name)}, {parameter.nominal:.6g}, is clipped to {use.nominal:g}, since "
                f"{use.word} must be {use.quantity.bounds}"
            )

    def _add(self, parameter: Parameter, dimension: Dimension | None, place: str) -> None:
        name = parameter.name
        if dimension is not None:
            first_place = self._first_places.setdefault(name, place)
            first = self.usage.dimensions.setdefault(name, dimension)
            if first != dimension:
                raise ModelError(
                    f"the parameter {quote(name)} is used as {DIMENSION_WORDS[dimension]} here, and as "
                    f"{DIMENSION_WORDS[first]} in {quote(first_place)}. Give each its own parameter"
                )
        known = self.parameters.setdefault(name, parameter)
        has_same_numbers = _are_alike(known._doubt.write(), parameter._doubt.write())
        if known._is_in_place != parameter._is_in_place or not has_same_numbers:
            raise ModelError(
                f"two different parameters are called {quote(name)}, and a name has one value in the whole model. "
                "Rename one, or give both the same numbers"
            )

    def _add_sub_diagrams(self, blocks: Mapping[str, Block], problems: Problems) -> None:
        inners = {name: block.diagram for name, block in blocks.items() if block.diagram and block.diagram.parameters}
        # By a sub-diagram and a parameter that is written in place there, the blocks that use that sub-diagram.
        sharers: dict[Hashable, list[str]] = defaultdict(list)
        for holder, inner in inners.items():
            self.usage.inner_names[holder] = {name: name for name in inner.parameters}
            for parameter in inner.parameters.values():
                if parameter._is_in_place:
                    sharers[inner.name or inner, parameter].append(holder)
        self._name_shared(sharers)
        for holder, inner in inners.items():
            with problems.within(f"block {quote(holder)}", "blocks", holder):
                for inner_name, parameter in inner.parameters.items():
                    dimension = inner._usage.dimensions.get(inner_name)
                    here = convert_parameter(
                        parameter, dimension or parameter._stated, inner.time_unit, self._time_unit
                    )
                    name = self.usage.inner_names[holder][inner_name]
                    self._add(make_parameter(name, here._doubt, here._is_in_place, here._stated), dimension, holder)

    def _name_shared(self, sharers: Mapping[Any, list[str]]) -> None:
        """Name each parameter that is written in a sub-diagram: after that diagram if it is shared, else its block."""
        taken = set(self.parameters)
        for (title, parameter), holders in sharers.items():
            prefix = title if len(holders) > 1 and isinstance(title, str) else holders[0]
            name = unused_name(f"{prefix}/{parameter.name}", taken)
            taken.add(name)
            for holder in holders:
                self.usage.inner_names[holder][parameter.name] = name


def _are_alike(first: Any, second: Any) -> bool:
    """Whether two records differ by no more than a change of unit and back may round."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_are_alike(first[key], second[key]) for key in first)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_are_alike, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-13)
    return bool(first == second)
