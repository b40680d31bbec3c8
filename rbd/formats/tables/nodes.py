"""The nodes that a diagram's rows declare, each with its record and the entry that it comes from."""

from collections.abc import Mapping
from typing import Any

from rbd.components.field_words import WORDS
from rbd.diagram.block import COPIES_KEYS, NODE_KEYS
from rbd.errors import Problems, format_count, list_names, quote
from rbd.formats.tables.cells import JUNCTION
from rbd.formats.tables.entries import Entry
from rbd.formats.tables.sheets import Unreadable

_VOTE_KEYS = {*NODE_KEYS, *COPIES_KEYS}
_VOTE_NAMES = _VOTE_KEYS | {name for name, word in WORDS.items() if word.key in _VOTE_KEYS}


class Nodes:
    """Gathers the records by name.

    Attributes:
        origins: The entry that declares each node.
        junctions: The nodes whose rows say that they are junctions.
        gap: The place of a problem that leaves the wiring incomplete.
    """

    def __init__(self, problems: Problems, notes: list[str]) -> None:
        self.records: dict[str, Any] = {}
        self.origins: dict[str, Entry] = {}
        self.junctions: set[str] = set()
        self.gap: str | None = None
        self.problems = problems
        self.notes = notes

    def declare_row(self, entry: Entry) -> None:
        """Add the node of a block table's row."""
        if not self.is_readable(entry, "name"):
            return
        if "name" not in entry.values:
            self.problems.append(entry.make_problem("the row has no name. Give it one, or remove the row", "name"))
            return
        if _says_junction(entry.values):
            self.junctions.add(entry.values["name"])
        self.declare(entry.values["name"], self.read_record(entry), entry)

    def read_record(self, entry: Entry) -> dict[str, Any]:
        """A row's record, which is empty for a junction."""
        record = entry.record
        if _says_junction(record):
            del record["model"]
            if can_fail(record):
                message = "a junction never fails, but this row has values. Remove them, or the word junction"
                self.problems.append(entry.make_problem(message, "model"))
        return record

    def declare(self, name: str, record: Any, entry: Entry) -> bool:
        """Add a node, and say whether its name was free."""
        if name not in self.records:
            self.records[name], self.origins[name] = record, entry
            return True
        first = f", first at {self.origins[name].place()}" if name in self.origins else ""
        self.problems.append(entry.make_problem(f"{quote(name)} is given twice{first}. Rename or remove one", "name"))
        return False

    def is_readable(self, entry: Entry, *keys: str) -> bool:
        """Whether the cells under the keys could be read. One that could not has been reported."""
        for key in keys:
            if isinstance(entry.values.get(key), Unreadable):
                self.gap = entry.place(key)
                return False
        return True

    def note_captions(self, captions: list[str]) -> None:
        if captions:
            count = format_count(len(captions), "row")
            self.notes.append(f"skipped {count} with just one cell as titles: {list_names(captions)}")


def _says_junction(values: Mapping[str, Any]) -> bool:
    model = values.get("model")
    return isinstance(model, str) and model.casefold() == JUNCTION


def can_fail(record: Any) -> bool:
    """Whether a record is more than a junction's or a plain vote's."""
    return not (isinstance(record, dict) and record.keys() <= _VOTE_NAMES)
