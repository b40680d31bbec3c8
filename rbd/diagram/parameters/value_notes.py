"""Notes on a value from `--set` that may not mean what the user thinks."""

from collections.abc import Iterable, Iterator

from rbd.diagram.diagram import Diagram
from rbd.diagram.references import all_blocks
from rbd.errors import quote


def note_copies_in_series(before: Diagram, after: Diagram) -> Iterator[str]:
    """A higher quantity is often meant as a spare, but without `needed` it adds one more unit that can fail."""
    old = all_blocks(before.blocks)
    for name, block in all_blocks(after.blocks).items():
        has_more_copies = block.quantity > 1 and name in old and block.quantity > old[name].quantity
        if has_more_copies and block.needed is None and block.redundancy is None:
            yield _say_all_are_needed(name)


def note_implied_unit(name: str, number: str, unit: str) -> str:
    """A time or a rate that is typed without a unit is in the model's, though its table may have had another."""
    return f"{_say_has_no_unit(name)}, so it is {number} {unit}"


def drop_outdated_notes(diagram: Diagram, names: Iterable[str], blocks_given_spares: Iterable[str]) -> Diagram:
    """The diagram without the notes on earlier values, as in a sweep after `--set`.

    Args:
        diagram: The diagram with the new values.
        names: The parameters and the keys that have new values.
        blocks_given_spares: The blocks that have a new `needed` or `redundancy`.
    """
    outdated = (*map(_say_has_no_unit, names), *map(_say_all_are_needed, blocks_given_spares))
    notes = tuple(note for note in diagram.notes if not note.startswith(outdated))
    if notes == diagram.notes:
        return diagram  # with what it has compiled
    return diagram._with_fields(notes=notes)


def _say_all_are_needed(name: str) -> str:
    return f"every copy of {quote(name)} is needed. For spares, set {quote(f'{name}.needed')} too"


def _say_has_no_unit(name: str) -> str:
    return f"{quote(name)} is set without a unit"
