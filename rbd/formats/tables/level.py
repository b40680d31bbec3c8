"""The rows of one diagram, the outermost or a sub-diagram, as the keys of a model."""

import re
from collections import defaultdict
from typing import Any

from rbd.diagram.attributes import key_of
from rbd.errors import ModelError, Path, Problems, list_names, quote, suggest_word
from rbd.formats.request import Request
from rbd.formats.tables.blanks import complete_blank_parts, list_lone_parameters, note_perfect_rows
from rbd.formats.tables.cells import remove_quotes
from rbd.formats.tables.design_rows import read_design_rows
from rbd.formats.tables.entries import Entry
from rbd.formats.tables.headings import POSITION_KEYS, Heading
from rbd.formats.tables.kinds import (
    BLOCKS,
    CAUSES,
    DESIGN,
    GRADES,
    LINKS,
    PARAMETERS,
    PHASES,
    SETTING_KEYS,
    SETTINGS,
    Kind,
)
from rbd.formats.tables.name_lists import NameLists
from rbd.formats.tables.nodes import Nodes
from rbd.formats.tables.numerals import Numerals, add_unit
from rbd.formats.tables.restated_votes import list_restated_votes
from rbd.formats.tables.sheets import Number
from rbd.formats.tables.synonyms import agrees_with
from rbd.formats.tables.wiring import Wiring
from rbd.quantities import normalise_word, one_or_many

_LARGE_NUMBER = re.compile(r"(?:[1-9]|0[.,]0?[1-9])[\d.,]*")  # from 0.01 up


class Level:
    """Builds the `model`, and knows the cell that each of its values comes from.

    The options of the `request` complete only the outermost level.
    """

    def __init__(
        self,
        entries: dict[Kind, list[Entry]],
        numerals: Numerals,
        problems: Problems,
        request: Request,
        outer: "Level | None" = None,
    ) -> None:
        self._problems = problems
        self._origins: dict[Path, Entry] = {}
        self._nodes = nodes = Nodes(problems, request.notes)
        self.model = self._read_settings(entries[SETTINGS], numerals)
        self._time_unit: str = self.model.get("time_unit", outer._time_unit if outer else "h")
        if outer:
            request = Request(request.path, request.include, request.locate, notes=request.notes)

        wiring = self._read_wiring(entries, request)
        self._edges = wiring.lay_edges()
        if entries[LINKS]:
            problems += list_lone_parameters(nodes)
        self._note_synonyms([*entries[BLOCKS], *entries[LINKS]])
        self._edge_list = list(self._edges)
        self.model |= {
            "source": wiring.source,
            "sink": wiring.sinks,
            "blocks": nodes.records,
            # After a gap in the wiring, an invalid edge keeps the diagram from reporting each block beyond it.
            "edges": self._edge_list if nodes.gap is None else [*self._edge_list, None],
            "common_cause": self._read_common_causes(entries[CAUSES]),
            "grades": self._read_named_rows("grades", "grade", entries[GRADES]),
            "parameters": self._read_named_rows("parameters", "parameter", entries[PARAMETERS]),
            "design": read_design_rows(entries[DESIGN], self._origins, problems),
            "positions": self._read_positions(wiring),
            "phases": self._read_phases(entries[PHASES]),
        }

    def find_place(self, path: Path) -> str:
        """The cell that a path into the model leads to, or else its row, or else nothing."""
        match path:
            case ("edges", int(index), *_) if index < len(self._edge_list):
                return self._edges[self._edge_list[index]].place("inputs")
            case ("edges", *_):
                return self._nodes.gap or ""
            case ("blocks", str(name), *keys) if name in self._nodes.origins:
                return self._nodes.origins[name].place(*keys[:1])
            case ("positions", str(name), *_) if name in self._nodes.origins:
                return self._nodes.origins[name].place(POSITION_KEYS[0])
            case ("common_cause" | "grades" | "parameters", _, *keys) if path[:2] in self._origins:
                return self._origins[path[:2]].place(*keys[:1])
            case ("design", _, "options", _, *keys) if path[:4] in self._origins:
                return self._origins[path[:4]].place(*keys[:1])
            case ("design", _, *keys) if path[:2] in self._origins:
                return self._origins[path[:2]].place(*keys[:1])
            case ("phases", int(), *keys) if path[:2] in self._origins:
                return self._origins[path[:2]].place(*keys[:1])
            case (_, *_) if path[:1] in self._origins:
                return self._origins[path[:1]].place("value")
        return ""

    def _read_wiring(self, entries: dict[Kind, list[Entry]], request: Request) -> Wiring:
        nodes = self._nodes
        source = str(request.source or self.model.get("source", "source"))
        sinks = [str(sink) for sink in one_or_many(request.sink or self.model.get("sink", "sink"))]
        wiring = Wiring(nodes, source, sinks, bool(request.all_terminal))
        is_parts_list = any(entry.table.is_parts_list for entry in entries[BLOCKS][:1])
        problems_before = len(self._problems)
        for entry in entries[BLOCKS]:
            nodes.declare_row(entry)
        if is_parts_list:
            wiring.read_series()
        else:
            wiring.read_network(entries[LINKS], bool(request.two_way))
        if len(self._problems) > problems_before:
            nodes.gap = self._problems[problems_before].place
        self._problems += list_restated_votes(nodes, wiring)
        if request.nodes is not None:
            wiring.complete_nodes(request.nodes, self._time_unit, with_terminals=not is_parts_list)
        if request.links is not None:
            wiring.complete_links(request.links, self._time_unit)
        if is_parts_list:
            complete_blank_parts(nodes)
            self._note_bare_rates(entries[BLOCKS])
        else:
            note_perfect_rows(nodes, wiring)
        return wiring

    def _note_bare_rates(self, entries: list[Entry]) -> None:
        """Handbooks list rates per million or billion hours, so a large one may have lost its unit."""
        if "time_unit" in self.model or self._time_unit != "h":
            return
        for entry in entries:
            for name, value in entry.values.items():
                is_rate_without_unit = key_of(name) == "rate" and not Heading("", name).default_unit
                if is_rate_without_unit and _LARGE_NUMBER.fullmatch(str(value)):
                    self._nodes.notes.append(
                        f"the rate at {entry.place(name)} has no unit, so it is read as {value} per hour. "
                        "Put another unit in the heading, as in Failure rate (FIT) or (FPMH)"
                    )
                    return

    def _note_synonyms(self, entries: list[Entry]) -> None:
        disagreeing = defaultdict(list)
        for entry in entries:
            for word, value in entry.synonyms.items():
                found = entry.find_heading(word)
                if found and not agrees_with(entry.record, word, value, self._time_unit):
                    disagreeing[found[1].text].append(entry.values.get("name", f"row {entry.row.number}"))
        for heading, names in disagreeing.items():
            self._nodes.notes.append(
                f"ignored the column {quote(heading)} where it disagrees with its row: {list_names(names)}"
            )

    def _read_positions(self, wiring: Wiring) -> dict[str, list[Any]]:
        positions = {}
        for name, entry in self._nodes.origins.items():
            is_node = name in self._nodes.records or name in wiring.named_terminals
            if is_node and not entry.values.keys().isdisjoint(POSITION_KEYS):
                positions[name] = [entry.values.get(key) for key in POSITION_KEYS]
        return positions

    def _read_common_causes(self, entries: list[Entry]) -> dict[str, dict[str, Any]]:
        groups = self._read_named_rows("common_cause", "name", entries)
        lists = NameLists(self._nodes.records)
        for name, group in groups.items():
            with self._problems.within("", "common_cause", name, "blocks"):
                group["blocks"] = lists.read(group.get("blocks", ""))
        return groups

    def _read_phases(self, entries: list[Entry]) -> list[dict[str, Any]]:
        phases = []
        for index, entry in enumerate(entries):
            self._origins["phases", index] = entry
            phase = dict(entry.values)
            phase["name"] = phase.pop("phase", None)
            for key in phase.keys() & {"up", "down"}:
                with self._problems.within("", "phases", index, key):
                    phase[key] = NameLists(self._nodes.records).read(phase[key])
            phases.append(phase)
        return phases

    def _read_named_rows(self, part: str, key: str, entries: list[Entry]) -> dict[str, dict[str, Any]]:
        """The rest of each entry, by the name under its `key`."""
        records = {}
        for entry in entries:
            if key not in entry.values:
                self._problems.append(entry.make_problem(f"the row has no {key}. Give it one, or remove the row", key))
            elif self._is_first((part, entry.values[key]), entry, key):
                records[entry.values[key]] = {other: value for other, value in entry.values.items() if other != key}
        return records

    def _is_first(self, path: Path, entry: Entry, key: str) -> bool:
        first = self._origins.setdefault(path, entry)
        if first is not entry:
            message = f"{quote(path[-1])} is given twice, first at {first.place()}. Remove one"
            self._problems.append(entry.make_problem(message, key))
        return first is entry

    def _read_settings(self, entries: list[Entry], numerals: Numerals) -> dict[str, Any]:
        settings: dict[str, Any] = {}
        for entry in entries:
            typed, cell = entry.values.get("setting", ""), entry.values.get("value")
            key = normalise_word(typed.rstrip(":"))
            if key not in SETTING_KEYS:
                message = f"there is no setting {quote(typed)}{suggest_word(key, SETTING_KEYS)}"
                self._problems.append(entry.make_problem(message, "setting"))
            elif self._is_first((key,), entry, "setting") and cell:
                try:
                    if key == "times":
                        settings[key] = [
                            add_unit(time, entry.table.stated_unit) for time in _read_times(cell, numerals)
                        ]
                    else:
                        settings[key] = remove_quotes(cell)
                except ModelError as error:
                    self._problems.append(entry.make_problem(str(error), "value"))
        return settings


def _read_times(cell: str, numerals: Numerals) -> list[str]:
    if isinstance(cell, Number):
        return [cell]
    times = [time.strip() for time in re.split(r",\s|[;\n]", cell.strip("[]")) if time.strip()]
    if any("," in time for time in times) and not numerals.has_decimal_commas:
        raise ModelError(f"{quote(cell)} can be read two ways. Put a comma and a space between times, and none inside")
    return [numerals.normalise(time) for time in times]
