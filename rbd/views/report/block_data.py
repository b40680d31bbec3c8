"""Every block's data, in words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from rbd.analyses.block_values import BlockValues
from rbd.analyses.part_values import Copies, CopyValues, Values, known_values
from rbd.analyses.system import System
from rbd.components.catalogue import lifetime_values, model_name
from rbd.diagram.block import COMPONENT_KEYS, CONTENT_KEYS, JUNCTION, NODE_KEYS, Block
from rbd.diagram.diagram import Diagram, components_of
from rbd.diagram.groups import GROUP_KEYS, qualify_group
from rbd.diagram.redundancy import count_needed
from rbd.diagram.references import qualify_block
from rbd.formatting import format_reliability, format_value
from rbd.keys import Key, given_values
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown
from rbd.views.group_wording import describe_crews, describe_redundancy, describe_standby
from rbd.views.report.listings import Listing

_MOST_ROWS = 5_000


@dataclass(frozen=True)
class Row:
    """What the model says of a block, and its `values`, where it has some: reliability and unreliability.

    Those of a block with copies are for all of them together, and `unit` has those of one.
    """

    name: str
    data: str
    values: tuple[str, ...] = ()
    unit: tuple[str, ...] = ()


def list_block_data(system: System, time: float | None) -> Listing[Row]:
    rows = _Rows(system, time)
    values = known_values(system, time) if rows.have_values else {}
    first = islice(rows.describe(system.diagram, "", "", values), _MOST_ROWS)
    return Listing(list(first), _count_rows(system.diagram))


def _count_rows(diagram: Diagram) -> int:
    own = sum(block != JUNCTION for block in diagram.blocks.values()) + len(diagram.common_cause)
    return own + sum(
        _count_rows(block.diagram) for block in diagram.blocks.values() if block.diagram and block.quantity
    )


def _needs_time(system: System) -> bool:
    """Whether any block that has data depends on time."""
    return not all(isinstance(component.lifetime, Fixed | Unknown) for component in system.blocks.components)


class _Rows:
    """Makes a row for each node but the plain junctions, and for each common cause. Copies share their rows."""

    def __init__(self, system: System, time: float | None) -> None:
        self._system = system
        self._copies = CopyValues(system, time)
        self.have_values = time is not None or not _needs_time(system)

    def describe(self, level: Diagram, shown_in: str, first_in: str, values: BlockValues) -> Iterator[Row]:
        """The rows of a diagram, and then of its sub-diagrams. `values` has its components, under their names in it.

        Within three copies of "Train", names are shown as in "Train/1…3/", and those of the first copy are `first_in`
        "Train/1/".
        """
        for name, block in level.blocks.items():
            if block == JUNCTION:
                continue
            data = _describe_block(qualify_block(block, shown_in), level.time_unit)
            if block.quantity > 1 and self.have_values:
                copies = Copies(first_in + name, block, level.time_unit)
                whole, unit = self._copies.of_whole(copies), self._copies.of_unit(copies)
                yield Row(shown_in + name, data, self._format(whole), self._format(unit))
            else:
                yield Row(shown_in + name, data, self._format(values.get(name)))
        for name, group in level.common_cause.items():
            facts = _describe_keys(qualify_group(group, shown_in), GROUP_KEYS.values(), level.time_unit)
            data = f"{'; '.join(facts)}. Their values are for their own failures"
            yield Row(shown_in + name, data, self._format(values.get(name)))
        for name, block in level.blocks.items():
            if block.diagram is None or block.quantity == 0:
                continue
            if block.quantity == 1:
                inner = {part: values.get(f"{name}/{part}") for part in components_of(block.diagram)}
                known = {part: pair for part, pair in inner.items() if pair}
                yield from self.describe(block.diagram, f"{shown_in}{name}/", f"{first_in}{name}/", known)
            else:
                copies = Copies(first_in + name, block, level.time_unit)
                known = self._copies.within_unit(copies) if self.have_values else {}
                shown = f"{shown_in}{name}/1…{block.quantity}/"
                yield from self.describe(block.diagram, shown, f"{first_in}{name}/1/", known)

    def _format(self, values: Values | None) -> tuple[str, ...]:
        if values is None:
            return ()
        works, fails = values
        # A possibility of 1 is exact, however small that of the opposite is.
        is_exact = self._system.semantics.defines("necessity")
        return format_value(works) if is_exact else format_reliability(works, fails), format_value(fails)


def _describe_block(block: Block, time_unit: str) -> str:
    """The label, what the block is, its component's data, and then its place in the wiring."""
    facts = []
    if block.label:
        facts.append(block.label)
    if block.lifetime:
        facts.append(_describe_lifetime(block.lifetime, time_unit))
    for key, value in given_values(block, (CONTENT_KEYS | COMPONENT_KEYS).values()).items():
        facts.append(key.describe(value, time_unit))
        if key.name == "mttr" and block.lifetime and model_name(block.lifetime) == "standby":
            facts[-1] += " as a whole"
    if block.quantity != 1:
        facts.append(f"quantity {block.quantity}")
    if block.quantity > 1:
        facts.append(f"{count_needed(block)} needed")
    facts += describe_redundancy(block, time_unit)
    facts += _describe_keys(block, (key for name, key in NODE_KEYS.items() if name != "label"), time_unit)
    return "; ".join(facts)


def _describe_keys(holder: object, keys: Iterable[Key], time_unit: str) -> list[str]:
    return [key.describe(value, time_unit) for key, value in given_values(holder, keys).items()]


def _describe_lifetime(lifetime: Lifetime, time_unit: str) -> str:
    """A lifetime's model and all its parameters, under the model file's keys."""
    if isinstance(lifetime, Unknown):
        return "no data yet"
    facts, model = [], model_name(lifetime)
    if model == "standby":
        model = "cold standby"
    for key, value in lifetime_values(lifetime).items():
        if key.name == "dormancy":
            model, *dormancy = describe_standby(value)
            facts += dormancy
        elif key.name == "crews":
            facts += describe_crews(value)
        elif key.is_nested:
            facts.append(key.put_in_phrase(_describe_nested(value, time_unit)))
        else:
            facts.append(key.describe(value, time_unit))
    if not facts:
        return repr(lifetime)
    return f"{model}: {', '.join(facts)}" if model else ", ".join(facts)


def _describe_nested(value: object, time_unit: str) -> str:
    if isinstance(value, Lifetime):
        return f"({_describe_lifetime(value, time_unit)})"
    if isinstance(value, tuple):
        return f"[{', '.join(_describe_nested(item, time_unit) for item in value)}]"
    return format_value(value)
