"""What a drawing explains: blocks that are highlighted, assumed up or down, or cut off by those that are down."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from rbd.analyses.what_if import find_components, find_held
from rbd.diagram.block import JUNCTION
from rbd.diagram.diagram import Diagram, components_of
from rbd.diagram.flow import Flow
from rbd.diagram.references import original
from rbd.errors import Problems
from rbd.views.drawing.nodes import Inventory, Level


@dataclass(frozen=True)
class Marks:
    """`highlighted`, `up` and `down` hold the names of components, and `cut_off` those of drawn nodes.

    `on_copies` says in words how many of a block's copies are marked, such as "1 of 4 down".
    """

    highlighted: frozenset[str]
    up: frozenset[str]
    down: frozenset[str]
    cut_off: frozenset[str]
    system_works: bool
    on_copies: Mapping[str, tuple[str, ...]]


UNMARKED = Marks(frozenset(), frozenset(), frozenset(), frozenset(), True, {})


def find_marks(
    inventory: Inventory, level: Level, highlight: Iterable[str], up: Iterable[str], down: Iterable[str]
) -> Marks:
    """The marks for the named blocks, and what follows from them for common causes, sub-diagrams and copies."""
    if not (highlight or up or down):
        return UNMARKED
    diagram, problems = inventory.diagram, Problems()
    names = list(components_of(diagram))
    with problems.within("highlight"):
        lit = {names[number] for number in find_components(diagram, highlight)}
    with problems.within(""):
        states = {names[number]: is_up for number, is_up in find_held(diagram, up, down).items()}
    problems.raise_any()
    failed = {name for name, is_up in states.items() if not is_up}
    lit |= _list_cause_members(inventory, lit)
    failed |= _list_cause_members(inventory, failed)
    # A sub-diagram is down if flow no longer passes through it. The inner ones are decided first.
    for name in sorted(_list_enclosing(failed), key=len, reverse=True):
        inner = inventory.blocks.get(name, JUNCTION).diagram
        if inner is not None and inner.sink not in _find_reached(inventory, inner, f"{name}/", failed):
            failed.add(name)
    reached = _find_reached(inventory, level.diagram, "", failed)
    cut_off = _find_cut_off(inventory, level, reached, failed) if failed else set()
    lit |= _list_enclosing(lit)
    assumed_up = states.keys() - failed
    marked = {
        "highlighted": lit,
        "down": failed,
        "partly down": _list_enclosing(failed) - failed,
        "up": assumed_up,
        "with blocks up": _list_enclosing(assumed_up),
    }
    on_copies = {name: _count_marked(inventory.name_copies(name), marked) for name in inventory.copies}
    works = level.diagram.sink in reached
    return Marks(frozenset(lit), frozenset(assumed_up), frozenset(failed), frozenset(cut_off), works, on_copies)


def _count_marked(copies: list[str], marked: Mapping[str, set[str]]) -> tuple[str, ...]:
    counts = {word: len(names.intersection(copies)) for word, names in marked.items()}
    return tuple(f"{count} of {len(copies)} {word}" for word, count in counts.items() if count)


def _list_cause_members(inventory: Inventory, names: set[str]) -> set[str]:
    """The blocks that the common causes among the names fail."""
    return {member for name in names & inventory.causes.keys() for member in inventory.causes[name].blocks}


def _list_enclosing(names: set[str]) -> set[str]:
    """Every name that a sub-diagram around one of these could have."""
    return {name[:place] for name in names for place, letter in enumerate(name) if letter == "/"}


def _find_reached(inventory: Inventory, diagram: Diagram, prefix: str, failed: set[str]) -> set[str]:
    """The nodes of one level that flow reaches. Their full names start with `prefix`."""

    def works(name: str) -> bool:
        return name not in diagram.blocks or original(prefix + name, inventory.blocks) not in failed

    starts = [diagram.source] if works(diagram.source) else []
    return Flow(diagram.edges).reached(starts, lambda name: diagram.blocks.get(name, JUNCTION).k, works)


def _find_cut_off(inventory: Inventory, level: Level, reached: set[str], failed: set[str]) -> set[str]:
    """The drawn nodes that flow does not pass. Inside a sub-diagram that is fed, it gets as far as it can."""
    cut_off = {node.name for name, node in level.nodes.items() if name not in reached}
    feeders = Counter(end for start, end in level.edges if start in reached)
    for name, inner in level.inner.items():
        is_fed = name in reached or name == level.diagram.source or feeders[name] >= level.diagram.blocks[name].k
        inside = _find_reached(inventory, inner.diagram, f"{level.nodes[name].component}/", failed) if is_fed else set()
        cut_off |= _find_cut_off(inventory, inner, inside, failed)
    return cut_off
