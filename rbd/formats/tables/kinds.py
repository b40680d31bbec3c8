"""The kinds of table that a model is made of, and a table as it stands on its sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from rbd.components.catalogue import PARAMETER_KEYS
from rbd.components.field_words import WORDS
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.groups import GROUP_KEYS
from rbd.diagram.names import normalise_name
from rbd.diagram.parameters.parameter import DOUBT_KEYS
from rbd.diagram.phases import PHASE_KEYS
from rbd.formats.tables.cells import remove_quotes
from rbd.formats.tables.headings import POSITION_KEYS, TEXT_KEYS, Heading
from rbd.formats.tables.sheets import Row, Sheet


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of table. `title` is its sheet's name in the workbooks that we write."""

    noun: str
    title: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    has_records: bool = False
    """Whether each row holds a block's record, so that the field's words are headings too."""

    @property
    def keys(self) -> tuple[str, ...]:
        return *self.required, *self.optional, "in_diagram"

    @cached_property
    def names(self) -> frozenset[str]:
        """The keys and the words that head its columns."""
        if self.has_records:
            return frozenset((*self.keys, *WORDS))
        return frozenset(self.keys)


BLOCKS = Kind("block table", "Blocks", ("name",), (*RECORD_KEYS, "inputs", *POSITION_KEYS), has_records=True)
LINKS = Kind("link table", "Links", ("from", "to"), ("two_way", "name", *RECORD_KEYS), has_records=True)
CAUSES = Kind("table of common causes", "Common causes", ("name",), (*GROUP_KEYS,))
GRADES = Kind("table of grades", "Grades", ("grade",), ("model", *PARAMETER_KEYS))
PARAMETERS = Kind("table of parameters", "Parameters", ("parameter",), DOUBT_KEYS)
DESIGN = Kind(
    "design table", "Design", ("design",), ("at_least", "at_most", "option", *RECORD_KEYS, "uses"), has_records=True
)
PHASES = Kind("table of phases", "Phases", ("phase",), PHASE_KEYS[1:])
SETTINGS = Kind("table of settings", "Settings", ("setting",), ("value",))

SETTING_KEYS = ("name", "time_unit", "times", "source", "sink")


@dataclass(eq=False)
class Table:
    """A header, with the heading of each column by its index, and the rows below it.

    Attributes:
        is_parts_list: Whether it is a block table that nothing wires, so that its rows are in series.
        waived: The columns that `--ignore` names.
        parameters: The names of the parameters that its cells may hold, in lower case.
        stated_unit: For the settings, the unit that a title states for the mission times.
    """

    sheet: Sheet
    kind: Kind
    header: Row
    headings: dict[int, Heading]
    rows: list[Row] = field(default_factory=list)
    is_parts_list: bool = False
    waived: set[int] = field(default_factory=set)
    parameters: frozenset[str] = frozenset()
    stated_unit: str = ""

    @property
    def names(self) -> set[str]:
        """The keys and the words that its headings spell."""
        return {heading.name for heading in self.headings.values()}

    def heading_at(self, column: int) -> Heading:
        """A column's heading, which is empty if it has none."""
        return self.headings.get(column, Heading(""))

    def find_columns(self, *keys: str) -> list[int]:
        """The columns that hold any of some keys, under whatever word."""
        return [column for column, heading in self.headings.items() if heading.key in keys]

    def list_number_columns(self) -> list[int]:
        return [column for column, heading in self.headings.items() if heading.name and heading.key not in TEXT_KEYS]

    def list_cells(self, *columns: int) -> Iterator[str]:
        for column in columns:
            yield from (row.cells[column] for row in self.rows if column in row.cells)

    def holds_parameter(self, cell: str) -> bool:
        """Whether a cell is a parameter's name, or may be a parameter's record."""
        if cell.startswith("{"):
            return True
        return bool(self.parameters) and normalise_name(remove_quotes(cell)) in self.parameters

    def rename(self, column: int, name: str) -> None:
        """Read a column under another key, or under none."""
        heading = self.headings[column]
        self.headings[column] = Heading(heading.text, name, heading.unit)
