"""Units that a title or a footnote states for a table, as in "All times in years" or "MTBF in h, MTTR in min"."""

import re
from collections.abc import Iterator

from rbd.components.catalogue import PARAMETER_KEYS
from rbd.components.field_words import WORDS
from rbd.errors import list_names, quote
from rbd.formats.tables.headings import DECLARED_KEYS, TEXT_KEYS, read_heading, split_unit
from rbd.formats.tables.kinds import SETTINGS, Table
from rbd.formats.tables.numerals import is_quantity, is_unit, is_unit_of, narrow_characters
from rbd.formats.tables.sheets import Row, Sheet
from rbd.formats.tables.stacked_headers import give_unit
from rbd.quantities import MOMENT, normalise_unit, normalise_word

_TIME_UNIT = re.compile(r"time[ _-]?unit\b\s*[:=]?\s*(.*)", re.IGNORECASE | re.DOTALL)
_MEASURE = (
    r"mt[bt][fr]s?|mean time (?:between|to) (?:failures?|repair)|(?:failure |repair )?rates?|λ|lambda"
    r"|(?:life|down|repair |down )times"
)
_SUBJECT = rf"(?:{_MEASURE}|failures(?= per )|times|durations|values|figures|data|units?)"
_STATEMENT = re.compile(
    rf"\b({_SUBJECT}(?:(?:,| and| &) {_SUBJECT})*)(?: (?:values?|figures|data|times))?(?: (?:is|are))?"
    r"(?: (?:given|expressed|quoted|stated|measured|shown|listed))?"
    r"( in | ?[:=] ?| [(\[](?:in )?| (?=per |[x\u00d7] ?1))(?=([^,;()\[\]]{1,40}))",
    re.IGNORECASE,
)
_MISSION_TIMES = re.compile(
    r"\bmission times?(?: [a-z]+){0,2}?(?: in | [(\[](?:in )?)([^,;()\[\]]{1,40})", re.IGNORECASE
)
_OTHER_MATTER = re.compile(
    r"\b(?:lead|delivery|shipping|mission|response|test|inspection|maintenance|warranty|cost|price|labou?r|exchange"
    r"|interest|discount|flow|bit|production)[ -]$",
    re.IGNORECASE,
)
_VALUE = re.compile(r"(?!1 ?/)\d|[A-Z]$")  # as in "Target MTBF: 100000 h" and "Unit: D"
_MENTION = re.compile(rf"\b(?:{_MEASURE}|failures|times|values)\b", re.IGNORECASE)
# A unit other than hours, which no number precedes: "20 years" is a time, and states no unit.
_UNIT_WORD = re.compile(
    r"(?<!\d )(?<!\d-)\b(?:y(?:ea)?rs?|months?|weeks?|days?|minutes|annual\w*|yearly|fits?|fpmh|khrs?)\b"
    r"|\b(?:thousand|million|billion)s?\b|10\^|10⁻|\b1e-",
    re.IGNORECASE,
)
_PER = re.compile(r"^(?:per |1? ?/ ?)", re.IGNORECASE)
_UNITS_OF_REPAIR = ("h", "d", "week", "month", "y")  # a repair rate is never in FIT, or per million hours
_LONGEST = 300


def read_time_unit_title(sheet: Sheet, row: Row) -> Table | None:
    """A title row such as "Time unit: y" as a table of settings, since passing over it would change every time."""
    (column, first), *others = row.cells.items()
    stated = _TIME_UNIT.fullmatch(first)
    if not stated:
        return None
    if stated[1]:
        unit = stated[1]
    elif others:
        column, unit = others[0]
    else:
        return None
    headings = {column: read_heading("value"), column + 1: read_heading("setting")}
    setting = Row(row.number, {column: unit, column + 1: "time_unit"})
    return Table(sheet, SETTINGS, Row(row.number, {}), headings, [setting])


def states_units(row: Row) -> bool:
    return any(_find_statements(row))


def list_stated_units(row: Row) -> list[str]:
    return [unit for _, unit in _find_statements(row)]


def apply_unit_of_times(settings: Table, titles: list[Row], notes: list[str], *, has_phases: bool) -> None:
    """Give the setting `times` the unit that a title states for the mission times, or else for all times."""
    if any(normalise_word(cell.rstrip(":")) == "times" for row in settings.rows for cell in row.cells.values()):
        settings.stated_unit = _find_unit_of_times(titles, has_phases)
    if settings.stated_unit:
        notes.append(f"the unit {quote(settings.stated_unit)}, which the sheet states, applies to the mission times")


def _find_unit_of_times(titles: list[Row], has_phases: bool) -> str:
    for row in titles:
        statement = _MISSION_TIMES.search(_join_cells(row))
        if statement and is_unit_of(MOMENT, unit := _find_leading_unit(statement[1])):
            return unit
    for row in titles:
        for subject, unit in _find_statements(row):
            if is_unit_of(MOMENT, unit) and _find_names(subject, unit, has_phases) >= DECLARED_KEYS.keys():
                return unit
    return ""


def apply_stated_units(table: Table, titles: list[Row], notes: list[str], *, has_phases: bool) -> None:
    """Give the columns that have no unit the one that a title or a footnote states. The narrower statement wins.

    Args:
        table: The table, whose headings are changed.
        titles: The rows above the first header of its sheet.
        notes: Gains a note for each unit that is applied, and for a row that may state one in other words.
        has_phases: Whether the sheet has a table of phases. "Durations" are then those of the phases alone.
    """
    footnotes = [row for row in table.rows if _is_footnote(row, table)]
    statements = [
        (_find_names(subject, unit, has_phases), unit)
        for row in (*titles, *footnotes)
        for subject, unit in _find_statements(row)
    ]
    for names, unit in sorted(statements, key=lambda statement: len(statement[0])):
        served = []
        for column, heading in table.headings.items():
            if heading.name in names and heading.dimension != "none" and give_unit(heading, unit) != heading:
                table.headings[column] = give_unit(heading, unit)
                served.append(split_unit(heading.text)[0])
        if served:
            notes.append(f"the unit {quote(unit)}, which the sheet states, applies to {list_names(served)}")

    unread = [row for row in (*titles, *footnotes) if _hints_at_unit(row)]
    headings = table.headings.values()
    bare = [each.text for each in headings if each.dimension != "none" and not (each.unit or each.default_unit)]
    if unread and bare:
        notes.append(
            f"{quote(_join_cells(unread[0]))} may state a unit, but none is taken from it for {list_names(bare)}. "
            "If it does, put the unit in the heading, as in MTBF (y)"
        )


def _is_footnote(row: Row, table: Table) -> bool:
    """Words in one cell, or in two as in "Note:" and its text. A name beside its inputs or its link is a node."""
    if len(row.cells) > 2 or any(map(is_quantity, row.cells.values())):
        return False
    keys = {table.headings[column].key for column in row.cells if column in table.headings}
    return len(row.cells) == 1 or keys.isdisjoint(TEXT_KEYS - {"name", "label"})


def _hints_at_unit(row: Row) -> bool:
    """Whether a row speaks of the data and of a unit, in words that are not understood."""
    text = _join_cells(row)
    is_about_data = any(not _OTHER_MATTER.search(text[: each.start()]) for each in _MENTION.finditer(text))
    return is_about_data and bool(_UNIT_WORD.search(text)) and not states_units(row)


def _join_cells(row: Row) -> str:
    return narrow_characters(" ".join(row.cells.values())[:_LONGEST])


def _find_statements(row: Row) -> Iterator[tuple[str, str]]:
    """Each subject that a row gives a unit, with that unit."""
    text = _join_cells(row)
    for statement in _STATEMENT.finditer(text):
        subjects, joint, rest = statement.groups()
        unit = _find_leading_unit(rest)
        is_value = joint.strip() in (":", "=") and _VALUE.match(unit)
        if unit and not is_value and not _OTHER_MATTER.search(text[: statement.start()]):
            yield from ((subject, unit) for subject in re.split(", | and | & ", subjects.casefold()))


def _find_leading_unit(text: str) -> str:
    """The unit at the start of a text such as "years unless stated"."""
    sentence = text.partition(". ")[0].rstrip(". ")
    words = re.sub(r"(?<=thousand|.million)s of\b", "", sentence).split()
    for count in range(len(words), 0, -1):
        unit = " ".join(words[:count])
        if is_unit(unit) and unit != "a":
            return unit
    return ""


def _find_names(subject: str, unit: str, has_phases: bool) -> set[str]:
    """The keys and the field's words that the subject of a statement covers."""
    if subject.startswith(("repair", "down")):
        return _list_names_of("mttr")
    if subject == "failures":
        return _list_names_of("rate")
    if subject == "mtbr":  # the mean time between repairs is a time to failure, and no time to repair
        return _list_names_of("mean")
    if subject == "lifetimes":
        return _list_names_of(*PARAMETER_KEYS.keys() - {"rate"})
    if subject == "rates" and normalise_unit(_PER.sub("", unit)) in _UNITS_OF_REPAIR:
        return _list_names_of("rate") | {"repair_rate"}
    key = read_heading(subject.removesuffix("s")).key
    if key in ("", "value") or (key == "duration" and not has_phases):
        return _list_names_of(*DECLARED_KEYS, "duration")
    return _list_names_of(key)


def _list_names_of(*keys: str) -> set[str]:
    return {*keys, *(name for name, word in WORDS.items() if word.key in keys)}
