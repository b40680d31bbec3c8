"""Shading blocks by their reliability or importance."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, replace

from rbd.analyses.importance import rank_blocks
from rbd.analyses.part_values import CopyValues, known_values
from rbd.analyses.purpose import choose_time
from rbd.analyses.ranking import Ranking
from rbd.analyses.system import System
from rbd.diagram.diagram import components_of
from rbd.formatting import format_number, format_reliability
from rbd.views.drawing.ink import BLACK, WHITE
from rbd.views.drawing.nodes import Inventory, Level
from rbd.views.wording import name_occasion

MEASURES = ("reliability", "importance")
# One hue from light to dark, which reads the same in every colour vision and in grey.
RAMP = ("#eef5fc", "#d3e5f5", "#b2d2ec", "#8cbbe0", "#63a0d1", "#2a6cab", "#124a85")

_FIRST_DARK = 5


@dataclass(frozen=True)
class Shade:
    """A block's fill, a colour that can be read on it, its labelled value, and what more is said of its copies."""

    fill: str
    ink: str
    text: str
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Shading:
    """Each block's shade, and the legend: each common cause's value, what is shown, and the least and most of it."""

    shades: Mapping[str, Shade]
    causes: Mapping[str, str]
    title: str
    ends: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Value:
    """How much attention a block deserves, and its value in print."""

    weight: float
    text: str
    remarks: tuple[str, ...] = ()


def choose_shading(
    inventory: Inventory,
    level: Level,
    measure: str,
    system: System,
    time: float | str | None,
    down: Container[str],
    of: str,
) -> Shading:
    """Darker blocks deserve more attention: they are less reliable, or more important. Those `down` get no shade."""
    time = choose_time(system, of, time)
    boxes = [node for node in level.all_boxes() if node.component not in down]
    stacks = list(dict.fromkeys(node.component for node in boxes if node.stack))
    if measure == "reliability":
        values = _find_reliabilities(inventory, stacks, system, time, of)
        title, label, notes = of.capitalize(), of[0].upper(), [*system.notes]
    else:
        ranking = rank_blocks(system, time, of=of)
        values = _find_importances(inventory, stacks, ranking)
        title, label, notes = f"{ranking.ranked_by.capitalize()} importance", "importance", [*ranking.notes]
    occasion = name_occasion(system, of, time if system.depends_on_time else None)
    title += occasion.replace(f", for {title.lower()}", "")  # not "Availability, for availability"
    boxed = {node.component: values[node.component] for node in boxes if node.component in values}
    depths = _scale_weights({name: value.weight for name, value in boxed.items()})
    shades = {name: _choose_shade(depths[name], label, value) for name, value in boxed.items()}
    ends = [pick(boxed.values(), key=lambda value: value.weight).text for pick in (min, max)] if shades else []
    causes = {name: values[name].text for name in inventory.causes if name in values}
    if any(node.is_sub_diagram and not node.stack for node in boxes):
        notes.append("a folded sub-diagram is not shaded")
    return Shading(shades, causes, f"{title}, under {system.semantics.name}", tuple(dict.fromkeys(ends)), tuple(notes))


def _find_reliabilities(
    inventory: Inventory, stacks: list[str], system: System, time: float | None, of: str
) -> dict[str, _Value]:
    """A stack has the reliability of its copies together, which is what compares with that of any other box."""
    values = {
        name: _weigh_by_unreliability(*pair) for name, pair in known_values(system, time, of, with_causes=True).items()
    }
    copies = CopyValues(system, time, of)
    for name in stacks:
        whole, unit = copies.of_whole(inventory.copies[name]), copies.of_unit(inventory.copies[name])
        if whole and unit:
            values[name] = replace(
                _weigh_by_unreliability(*whole), remarks=(f"one unit: {of[0].upper()} {format_reliability(*unit)}",)
            )
    return values


def _weigh_by_unreliability(works: float, fails: float) -> _Value:
    """A block weighs its unreliability, unless that is a possibility, which need not be 1 minus its reliability."""
    weight = fails if math.isclose(works + fails, 1) else 1 - works
    return _Value(weight, format_reliability(works, fails))


def _find_importances(inventory: Inventory, stacks: list[str], ranking: Ranking) -> dict[str, _Value]:
    """A stack has the importance of the most important block in it, so that its number is one of the ranking's."""
    weights = {name: float(measures[ranking.ranked_by]) for name, measures in ranking.items()}
    values = {name: _Value(weight, format_number(weight, digits=3)) for name, weight in weights.items()}
    for name in stacks:
        inner = inventory.blocks[name].diagram
        if inner is None:  # a dependent group is one component
            continue
        parts = [f"{name}/{part}" for part in components_of(inner)]
        blocks = [values[part] for part in parts if part not in inventory.causes]
        causes = [values[part] for part in parts if part in inventory.causes]
        if not blocks:
            continue
        if inventory.copies[name].block.diagram is not None:
            remarks = ["of its most important block"]
        elif len({value.text for value in blocks}) > 1:
            remarks = ["of its most important copy"]
        else:
            remarks = ["of each copy"]
        if causes:
            remarks.append(f"common cause: {max(causes, key=lambda value: value.weight).text}")
        values[name] = replace(max(blocks, key=lambda value: value.weight), remarks=tuple(remarks))
    return values


def _scale_weights(weights: Mapping[str, float]) -> dict[str, float]:
    """Each weight's place from 0 to 1 among them all: on a logarithmic scale, where they span orders of magnitude."""
    positive = [weight for weight in weights.values() if weight > 0]
    least = min(positive, default=0)
    if positive and max(positive) > 100 * least:
        weights = {
            name: math.log10(weight) - math.log10(least) if weight > 0 else -1 for name, weight in weights.items()
        }
    low, high = min(weights.values(), default=0), max(weights.values(), default=0)
    if math.isclose(low, high):
        return dict.fromkeys(weights, 0)
    return {name: (weight - low) / (high - low) for name, weight in weights.items()}


def _choose_shade(depth: float, label: str, value: _Value) -> Shade:
    step = round(depth * (len(RAMP) - 1))
    return Shade(RAMP[step], WHITE if step >= _FIRST_DARK else BLACK, f"{label} {value.text}", value.remarks)
