"""The events of a diagram's fault tree. Each stands for a failure, so series is an OR gate and parallel an AND gate."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace

from rbd.errors import LimitError, ModelError
from rbd.recursion import Recursive, unwind
from rbd.structure.fault_tree.gates import Gate, Part, count_uses, merge_parts
from rbd.views.drawing.lettering import make_legible
from rbd.views.drawing.level_logic import find_level_logic
from rbd.views.drawing.nodes import Level, Node

MOST_INPUTS = 20_000

_LONGEST_ROW = 16


@dataclass(frozen=True, eq=False, repr=False)
class GateEvent:
    """An event that occurs when `threshold` of its inputs have. Several gates may share an input."""

    threshold: int
    inputs: tuple["Event", ...]
    name: str = ""
    title: str = ""
    label: str = ""


Event = Node | GateEvent
"""The failure of a box, or a gate."""


def find_top_event(level: Level) -> GateEvent:
    """The system's failure. An unfolded sub-diagram is a gate of its own name."""
    top = _Translation().describe_level(level)
    if top is None:
        raise ModelError("the system works whatever fails, so it has no fault tree. Leave out --style tree (style)")
    if isinstance(top, GateEvent) and top.name in level.nodes.keys() - level.inner.keys():
        return top
    return _name_event(top, "", "System fails", make_legible(level.diagram.name or ""))


def list_events(top: Event) -> list[Event]:
    """Each event once, after all its inputs."""
    found: dict[Event, None] = {}

    def visit(event: Event) -> Recursive[None]:
        if event not in found:
            if isinstance(event, GateEvent):
                for each in event.inputs:
                    yield visit(each)
            found[event] = None

    unwind(visit(top))
    return list(found)


def find_occurred(events: list[Event], up: Container[str], down: Container[str]) -> set[Event]:
    """The events that occur when some blocks and gates are up or down. Each must come after its inputs."""
    occurred: set[Event] = set()
    for event in events:
        if isinstance(event, Node):
            has_occurred = event.component in down
        elif event.name and (event.name in up or event.name in down):
            has_occurred = event.name in down
        else:
            has_occurred = sum(each in occurred for each in event.inputs) >= event.threshold
        if has_occurred:
            occurred.add(event)
    return occurred


def _name_event(event: Event, name: str, title: str, label: str = "") -> GateEvent:
    if isinstance(event, GateEvent) and not event.title:
        return replace(event, name=name, title=title, label=label)
    return GateEvent(1, (event,), name, title, label)


class _Translation:
    """Turns the gates of each level, which count what works, into events. None is an event that never occurs."""

    def __init__(self) -> None:
        self._size = 0

    def describe_level(self, level: Level) -> Event | None:
        try:
            top = find_level_logic(level.diagram)
        except LimitError:
            raise _make_size_error() from None
        if isinstance(top, bool):
            return None
        uses = count_uses(top)
        events: dict[Part, Event | None] = {}

        def describe(part: Part) -> Recursive[Event | None]:
            if part in events:
                return events[part]
            if isinstance(part, str):
                events[part] = self._describe_box(level, part)
            else:
                inputs = []
                for inner in merge_parts(part, uses):
                    inputs.append((yield describe(inner)))
                events[part] = self._describe_gate(level, part, inputs)
            return events[part]

        return unwind(describe(top))

    def _describe_box(self, level: Level, name: str) -> Event | None:
        node = level.nodes[name]
        if name not in level.inner:
            return node
        inner = self.describe_level(level.inner[name])
        return inner and _name_event(inner, node.name, node.title)

    def _describe_gate(self, level: Level, gate: Gate, inputs: list[Event | None]) -> Event | None:
        self._size += len(inputs)
        if self._size > MOST_INPUTS:
            raise _make_size_error()
        # A gate that works while k of its n inputs work fails once n - k + 1 of them have failed.
        threshold = 1 if gate.is_series else len(inputs) - gate.needs + 1
        possible = [event for event in inputs if event is not None]
        if len(possible) < threshold:
            return None
        event = possible[0] if len(possible) == 1 else _join_events(threshold, possible)
        if not gate.name:
            return event
        if len(possible) == 1:
            event = GateEvent(1, (event,))  # the input may be shared, and so cannot take the name itself
        name = level.nodes[gate.name].name
        return _name_event(event, name, make_legible(name), make_legible(gate.label or ""))


def _join_events(threshold: int, inputs: list[Event]) -> GateEvent:
    """One gate, or for an AND or OR with more inputs than fit side by side, a gate over gates of the same kind."""
    if len(inputs) <= _LONGEST_ROW or 1 < threshold < len(inputs):
        return GateEvent(threshold, tuple(inputs))
    is_or = threshold == 1
    rows: list[Event] = [GateEvent(1 if is_or else len(row), row) for row in _split_evenly(inputs)]
    return _join_events(1 if is_or else len(rows), rows)


def _split_evenly(inputs: list[Event]) -> Iterator[tuple[Event, ...]]:
    count = len(inputs) // (_LONGEST_ROW * 3 // 4) + 1
    for row in range(count):
        yield tuple(inputs[row * len(inputs) // count : (row + 1) * len(inputs) // count])


def _make_size_error() -> LimitError:
    return LimitError(
        f"the gates of this diagram's fault tree have more than a drawing's limit of {MOST_INPUTS:,} inputs. "
        "Leave out --style tree (style), or draw a part of the tree with --top"
    )
