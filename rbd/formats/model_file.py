"""The model file, in YAML and in JSON."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from rbd import limits
from rbd.components.catalogue import record_of
from rbd.diagram.arrows import write_chains
from rbd.diagram.block import Block
from rbd.diagram.design import write_designed
from rbd.diagram.diagram import Diagram, read_model
from rbd.diagram.names import unused_name
from rbd.diagram.parameters.entries import write_uses, written_record
from rbd.diagram.parameters.parameter import doubt_of, is_in_place
from rbd.diagram.phases import write_phase
from rbd.errors import ModelError, Path, Problem, Problems, escape_controls, locate_problems, quote
from rbd.files import read_text
from rbd.formats.document import Entries, Folded, Glued, Items, find_line, read_yaml
from rbd.formats.model_size import count_blocks, count_edges
from rbd.formats.request import Request
from rbd.formats.syntax import format_decimal
from rbd.lifetimes.base import Lifetime
from rbd.quantities import normalise_word

FORMAT = 1

_DEFAULTS = {"source": "source", "sink": "sink", "times": [], "common_cause": {}, "grades": {}, "positions": {}}
_BARE = re.compile(r"[^\W\d_][\w ./()+-]*(?<! )")
_BARE_CHAIN = re.compile(r"[^\W\d_][\w ./()+<>,-]*(?<! )")
_TYPED = re.compile("(?i)y|n|yes|no|on|off|true|false|null")  # what other YAML readers would not keep as text


def read_yaml_file(request: Request) -> Diagram:
    text = request.text
    if text is None:
        text = read_text(request.path, request.notes)
    problems = Problems()
    limits.check_size(count_blocks(text), count_edges(text))
    return read_document(read_yaml(text, problems), request, problems)


def read_document(document: Any, request: Request, problems: Problems) -> Diagram:
    """The diagram of a parsed model file. `problems` holds those found in parsing it."""
    request.admit(("source", "sink"), "a model file")
    if not isinstance(document, Entries):
        raise ModelError("this is not a model: a model file is a mapping with the keys blocks and edges")

    def place_of(path: Path) -> str:
        line = find_line(document, path)
        return f"line {line}" if line else ""

    model = {key: value for key, value in document.items() if normalise_word(key) not in ("format", "$schema")}
    refusals = _list_refusals(document)
    if refusals:
        raise locate_problems([*problems, *refusals], str(request.path), place_of)
    request.notes.extend(_note_two_times(model))
    for role, name in ("source", request.source), ("sink", request.sink):
        if name is not None:
            model = {key: value for key, value in model.items() if normalise_word(key) != role} | {role: name}
    with problems.within(""):
        diagram = read_model(model, request.include)
    if problems:
        raise locate_problems(problems, str(request.path), place_of)
    return diagram


def refuse_misreading(document: Entries) -> None:
    """Refuse a file that could be misread, without judging its model."""
    refusals = _list_refusals(document)
    if refusals:
        raise locate_problems(refusals, "", lambda path: f"line {find_line(document, path)}")


def _list_refusals(document: Entries) -> list[Problem]:
    """A file of another format, or one that can be read two ways, is not read any further."""
    return list(_check_format(document))[:1] or list(_find_ambiguous_lists(document, ()))


def _check_format(document: Entries) -> Iterator[Problem]:
    for key, value in document.items():
        if normalise_word(key) == "format" and str(value).strip() not in (str(FORMAT), f"{FORMAT}.0"):
            is_newer = str(value).isdigit() and value != "0"
            advice = "Upgrade rbd to open it" if is_newer else f"Write format: {FORMAT}"
            yield Problem(f"this release reads format {FORMAT}, and the file has format {value}. {advice}", (key,))


def _find_ambiguous_lists(model: dict[str, Any], path: Path) -> Iterator[Problem]:
    """What can be read two ways: `[a -> b, c -> d]` may be one chain or two, and so may lines that YAML joins."""
    for key, value in model.items():
        word = normalise_word(key)
        if word == "edges" and isinstance(value, Items) and value.unquoted > 1:
            message = "an inline list of edges can be read two ways, since YAML cuts it at every comma"
            yield Problem(f"{message}. Write each chain on a line of its own after a dash, or quote each", (*path, key))
        elif word == "edges" and isinstance(value, Folded):
            message = "YAML joins these lines of edges into one, so that the chains run together"
            yield Problem(f"{message}. Write edges: | above them, or a dash before each", (*path, key))
        elif word == "times" and isinstance(value, Items) and _cuts_a_number(value):
            message = "these times can be read two ways, since YAML cuts a list at every comma"
            yield Problem(f"{message}. Put a comma and a space between times, and none inside", (*path, key))
        elif word == "sink" and isinstance(value, list):
            message = "a model file has one sink, and a list could mean any of them or all"
            yield Problem(f"{message}. Let them feed one node, whose k says how many are needed", (*path, key))
        elif word == "phases" and isinstance(value, list):
            for index, phase in enumerate(value):
                if isinstance(phase, dict):
                    yield from _find_ambiguous_lists(phase, (*path, key, index))
        elif word == "diagrams" and isinstance(value, dict):
            for name, inner in value.items():
                if isinstance(inner, dict):
                    yield from _find_ambiguous_lists(inner, (*path, key, name))


def _note_two_times(model: dict[str, Any]) -> Iterator[str]:
    """`[100,200]` is more likely two times than a hundred thousand and two hundred, but it could be either."""
    for key, value in model.items():
        is_glued_pair = isinstance(value, Items) and len(value) == 2 and isinstance(value[1], Glued)
        if normalise_word(key) == "times" and is_glued_pair and re.fullmatch(r"\d{3},\d{3}", f"{value[0]},{value[1]}"):
            yield f"times: [{value[0]},{value[1]}] is read as two times. If it is one, leave out the comma"


def _cuts_a_number(items: Items) -> bool:
    """Whether some commas seem to stand inside numbers, as in `[1,200]` and `[0,5, 1,5]`, but not in `[10,20,50]`."""
    glued = [item for item in items[1:] if isinstance(item, Glued)]
    if len(glued) == 1 and re.fullmatch(r"[1-9]\d?,\d{3}(?![\d.]).*", f"{items[0]},{glued[0]}"):
        return True
    has_both_kinds_of_comma = 0 < len(glued) < len(items) - 1
    return has_both_kinds_of_comma or any(re.match(r"0\d", item) for item in glued)


def write_json(diagram: Diagram, notes: list[str]) -> str:
    return json.dumps(write_model(diagram), indent=2, ensure_ascii=False) + "\n"


def write_yaml(diagram: Diagram, notes: list[str]) -> str:
    return "".join(f"{line}\n" for line in yaml_lines(write_model(diagram)))


def write_model(diagram: Diagram) -> dict[str, Any]:
    """The keys of a model file that holds the whole diagram, its sub-diagrams included."""
    writer = _ModelWriter(diagram.time_unit)
    # A diagram lists the parameters of its sub-diagrams too, so all are written here.
    named = {name: doubt_of(each).write() for name, each in diagram.parameters.items() if not is_in_place(each)}
    model = {"format": FORMAT} | writer.write_level(diagram, {"name": ""}, named)
    if writer.definitions:
        model["diagrams"] = writer.definitions
    return model


class _ModelWriter:
    """Writes diagrams as mappings, and gathers one definition for each distinct sub-diagram."""

    def __init__(self, time_unit: str) -> None:
        self.definitions: dict[str, Any] = {}
        self._time_unit = time_unit
        self._keys: dict[Diagram, str] = {}

    def write_level(
        self, level: Diagram, defaults: dict[str, Any], parameters: dict[str, Any] | None = None
    ) -> dict[str, Any]:
        """One diagram's keys, without those that a reader would fill in the same way."""
        model = {
            "name": level.name,
            "time_unit": level.time_unit,
            "times": list(level.times),
            "source": level.source,
            "sink": level.sink,
            "parameters": parameters or None,
            "blocks": {name: self._write_block(name, block) for name, block in level.blocks.items()},
            "edges": write_chains(level.edges),
            "common_cause": {name: written_record(group) for name, group in level.common_cause.items()},
            "grades": {name: record_of(grade) for name, grade in level.grades.items()},
            "positions": {name: list(place) for name, place in level.positions.items()},
            "design": self._write_design(level) or None,
            "phases": [write_phase(phase) for phase in level.phases] or None,
        }
        defaults = _DEFAULTS | defaults
        return {key: value for key, value in model.items() if value != defaults.get(key)}

    def _write_block(self, name: str, block: Block) -> Any:
        record = written_record(block)
        _check_savable(record, name)
        if block.diagram:
            record["diagram"] = self._define(block.diagram, name)
        return record["model"] if record.keys() == {"model"} else record

    def _write_design(self, level: Diagram) -> dict[str, Any]:
        def write_changes(name: str, changes: dict[str, Any]) -> dict[str, Any]:
            record = write_uses(changes)
            _check_savable(record, name)
            if "diagram" in record:
                record["diagram"] = self._define(changes["diagram"], name)
            return record

        return {name: write_designed(name, each, partial(write_changes, name)) for name, each in level.design.items()}

    def _define(self, inner: Diagram, block_name: str) -> str:
        """The key under which a sub-diagram is defined: its own name, or else that of the first block to use it."""
        if inner not in self._keys:
            key = unused_name(inner.name.strip() or block_name, self._keys.values())
            self._keys[inner] = key
            self.definitions[key] = self.write_level(inner, {"name": key, "time_unit": self._time_unit})
        return self._keys[inner]


def _check_savable(value: object, name: str) -> None:
    """Refuse a record in which a lifetime is left as an object, since it has no model's name."""
    if isinstance(value, Lifetime):
        raise ModelError(
            f"block {quote(name)} cannot be saved: no file can name its distribution. Use one of rbd's own"
        )
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            _check_savable(item, name)


def yaml_lines(model: dict[str, Any], indent: str = "") -> list[str]:
    """A model as people write one: a block or a chain on each line."""
    lines = []
    for key, value in model.items():
        if key == "edges":
            lines.append(f"{indent}edges:")
            lines += (f"{indent}  - {inline_yaml(edge, _BARE_CHAIN)}" for edge in value)
        elif key == "phases":
            lines.append(f"{indent}phases:")
            lines += (f"{indent}  - {inline_yaml(phase)}" for phase in value)
        elif isinstance(value, dict) and value:
            lines.append(f"{indent}{key}:")
            for name, entry in value.items():
                head = _format_key(name, f"{indent}  ")
                if key == "diagrams" or (key == "design" and isinstance(entry, dict) and "options" in entry):
                    lines += [head, *yaml_lines(entry, f"{indent}    ")]
                else:
                    lines.append(f"{head} {inline_yaml(entry)}")
        else:
            lines.append(f"{indent}{key}: {inline_yaml(value)}")
    return lines


def _format_key(name: str, indent: str) -> str:
    head = f"{indent}{inline_yaml(name)}:"
    if len(head.encode(errors="replace")) > 1000:  # YAML's limit on a key that no question mark announces
        return f"{indent}? {inline_yaml(name)}\n{indent}:"
    return head


def inline_yaml(value: Any, bare: re.Pattern[str] = _BARE) -> str:
    """A value on one line. A text goes in quotes unless it matches `bare`."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{inline_yaml(key)}: {inline_yaml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline_yaml, value)) + "]"
    if isinstance(value, str):
        if bare.fullmatch(value) and not _TYPED.fullmatch(value):
            return value
        escaped = escape_controls(value.replace("\\", "\\\\").replace('"', '\\"')).replace("\ufeff", "\\ufeff")
        return f'"{escaped}"'
    return format_decimal(value).removesuffix(".0")
