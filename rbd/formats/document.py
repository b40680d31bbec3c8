"""YAML and JSON as lists, mappings and texts that remember their lines.

No value is given a type here, so that `no`, `007` and `1.10` stay as typed until the model's schema reads them.
"""

import json
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import yaml

from rbd import limits
from rbd.errors import LimitError, ModelError, Path, Problem, Problems, quote
from rbd.formats.syntax import at_line, scan_tokens
from rbd.keys import keep_letters

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MOST_REPEATED = 10_000_000  # values, or tens of characters, that aliases may add
_UNFINISHED = re.compile(r"[\w.+\\-]*\s*")  # the start of a last value, or nothing
_JSON_TOKEN = re.compile(r'(?P<text>"(?:[^"\\]++|\\.)*+")|(?P<mark>[][{}])|(?P<word>[^][{}\s,:"]+)')


class Entries(dict[str, Any]):
    """A mapping, with the line of each key."""

    __slots__ = ("lines",)
    lines: dict[str, int]


class Items(list[Any]):
    """A list, with the line of each item. `unquoted` counts the bare texts of an inline YAML list."""

    __slots__ = ("lines", "unquoted")
    lines: list[int]
    unquoted: int


class Paragraph(str):
    """A text that runs over several lines of the file, with the line on which it starts."""

    line: int


class Folded(str):
    """A text whose lines YAML has joined into one."""


class Glued(str):
    """Digits with just one character, such as a comma, between them and the value before."""


class _MergeKey(str):
    """A bare `<<`. In quotes it is a name like any other."""


@dataclass(slots=True)
class _Open:
    """A list or a mapping that is still being read."""

    value: Entries | Items
    line: int
    anchor: str | None
    weight_before: int
    inline: bool
    key: str | None = None
    key_line: int = 0


class _Tree:
    """Assembles a document from its events, within the limits on nesting and on aliases.

    A value's weight is its size with all aliases expanded. Each alias adds its anchor's weight to what is repeated.
    """

    def __init__(self, problems: Problems) -> None:
        self.roots = _make_items()
        self._open = [_Open(self.roots, 1, None, 0, False)]
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._weight = self._repeated = 0
        self._problems = problems

    def start(self, mapping: bool, line: int, anchor: str | None = None, inline: bool = False) -> None:
        limits.check_nesting(len(self._open))
        value = _make_entries() if mapping else _make_items()
        self._open.append(_Open(value, line, anchor, self._weight, inline))

    def end(self) -> None:
        done = self._open.pop()
        if isinstance(done.value, Entries) and "<<" in done.value and _MergeKey in map(type, done.value):
            _apply_merge(done.value)
        self._weight += 1
        if done.anchor:
            self._anchors[done.anchor] = done.value, self._weight - done.weight_before
        self._place(done.value, done.line)

    def add_scalar(self, value: str | None, line: int, anchor: str | None = None, bare: bool = False) -> None:
        weight = 1 + len(value or "") // 10
        self._weight += weight
        if anchor:
            self._anchors[anchor] = value, weight
        parent = self._open[-1]
        if bare and parent.inline and type(parent.value) is Items:
            parent.value.unquoted += 1
        self._place(value, line)

    def add_alias(self, anchor: str, line: int) -> None:
        if anchor not in self._anchors:
            raise at_line(
                line, f"the alias *{anchor} has no finished anchor before it. Quote a name that starts with *"
            )
        value, weight = self._anchors[anchor]
        self._weight += weight
        self._repeated += weight
        if self._repeated > _MOST_REPEATED:
            raise LimitError(
                f"the file's aliases expand to more than the limit of {_MOST_REPEATED:,} values. "
                "Use fewer levels of aliases, or sub-diagrams for what repeats"
            )
        self._place(value, line)

    def _place(self, value: Any, line: int) -> None:
        parent = self._open[-1]
        if len(parent.value) >= limits.NODES:
            _check_length(parent.value)
        if isinstance(parent.value, Items):
            parent.value.append(value)
            parent.value.lines.append(line)
        elif parent.key is None:
            if isinstance(value, dict | list):
                raise at_line(line, "a key must be a name. Put it in quotes if it holds brackets")
            parent.key, parent.key_line = value or "", line
        else:
            key, parent.key = parent.key, None
            if key in parent.value:
                message = f"{quote(key)} is given twice, first on line {parent.value.lines[key]}. Rename or remove one"
                self._problems.append(Problem(message, place=f"line {parent.key_line}"))
            else:
                parent.value[key] = value
                parent.value.lines[key] = parent.key_line


def read_yaml(text: str, problems: Problems) -> Any:
    """The one document of a YAML text. Repeated keys go to `problems`."""
    tree = _Tree(problems)
    try:
        _follow_events(yaml.parse(text, _LOADER), tree)
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):  # libyaml looks ahead, and may meet its own limit before ours
            limits.check_nesting(limits.NESTING + 1)
        raise _explain_yaml_error(error, text) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise at_line(line, "this line holds a control character. Remove it") from None
    documents = [(root, line) for root, line in zip(tree.roots, tree.roots.lines, strict=True) if root is not None]
    if len(documents) > 1:
        raise at_line(documents[1][1], "a second document starts here. Keep one model in a file")
    if not documents:
        raise ModelError("the file holds nothing but comments" if text.strip() else "the file is empty")
    return documents[0][0]


def read_json(text: str, problems: Problems) -> Any:
    """The value of a JSON text. Repeated keys go to `problems`."""
    tree = _Tree(problems)
    try:
        # A quick pass checks the syntax and the size. It gives no lines, so the tree is built from the tokens below.
        json.loads(text, parse_int=len, parse_float=len, object_pairs_hook=_check_object)
    except json.JSONDecodeError as error:
        raise _explain_json_error(error, text) from None
    except RecursionError:
        limits.check_nesting(limits.NESTING + 1)
    for _, token, line in scan_tokens(_JSON_TOKEN, text):
        if token in "{[":
            tree.start(token == "{", line)
        elif token in "}]":
            tree.end()
        else:
            tree.add_scalar(json.loads(token) if token[0] == '"' or token == "null" else token, line)
    return tree.roots[0]


def find_line(document: Any, path: Path) -> int | None:
    """The line of the value at `path`, or of the nearest thing around it."""
    line, value = None, document
    for step in path:
        if isinstance(value, Entries):
            key = _find_key(value, step)
            if key is None:
                break
            line, value = value.lines[key], value[key]
        elif isinstance(value, Items) and isinstance(step, int) and step < len(value):
            line, value = value.lines[step], value[step]
        elif isinstance(value, Paragraph) and isinstance(step, int):
            return value.line + step
    return line


def _find_key(entries: Entries, wanted: Hashable) -> str | None:
    """The key as it was typed, which may differ in letter case and punctuation."""
    if isinstance(wanted, str) and wanted in entries:
        return wanted
    return next((key for key in entries if keep_letters(key) == keep_letters(wanted)), None)


def _check_length(growing: Entries | Items) -> None:
    """No mapping of a model has more keys than it has nodes, and no list more items than it has edges."""
    if isinstance(growing, Entries):
        limits.check_size(nodes=len(growing) + 1)
    else:
        limits.check_size(edges=len(growing) + 1)


def _check_object(pairs: list[tuple[str, Any]]) -> None:
    """Measure a JSON object in the quick pass, which keeps none of them."""
    if len(pairs) > limits.NODES:
        limits.check_size(nodes=len(pairs))
    for key, value in pairs:
        if isinstance(value, list):
            limits.check_size(nodes=len(value) if key.lower() == "nodes" else 0, edges=len(value))


def _follow_events(events: Iterable[Any], tree: _Tree) -> None:
    """Hand the parser's events to the tree. A large model has a million, so each is told apart by its exact type."""
    previous_scalar = None
    for event in events:
        kind = type(event)
        if kind is yaml.ScalarEvent:
            if event.tag is not None:
                _check_tag(event)
            tree.add_scalar(
                _read_scalar(event, previous_scalar), event.start_mark.line + 1, event.anchor, not event.style
            )
            previous_scalar = event
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            if event.tag is not None:
                _check_tag(event)
            tree.start(kind is yaml.MappingStartEvent, event.start_mark.line + 1, event.anchor, bool(event.flow_style))
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            tree.end()
        elif kind is yaml.AliasEvent:
            tree.add_alias(str(event.anchor), event.start_mark.line + 1)


def _check_tag(event: Any) -> None:
    if event.tag != "tag:yaml.org,2002:str":
        message = f"a model has no use for the tag {quote(event.tag)}. Quote a name that starts with !"
        raise at_line(event.start_mark.line + 1, message)


def _read_scalar(event: Any, previous: Any) -> str | None:
    """A scalar's text, in the type that tells how it was typed."""
    text: str = event.value
    if event.style == "|":
        paragraph = Paragraph(text)
        paragraph.line = event.start_mark.line + 2
        return paragraph
    if event.style:
        return Folded(text) if event.style == ">" else text
    if event.end_mark.line > event.start_mark.line:
        return Folded(text)
    if text[:1].isdigit() and previous and event.start_mark.index == previous.end_mark.index + 1:
        return Glued(text)
    if text == "<<":
        return _MergeKey(text)
    return text or None


def _apply_merge(entries: Entries) -> None:
    """Apply YAML's merge key, `<<: *defaults`."""
    merged = entries["<<"] if isinstance(entries["<<"], Items) else [entries["<<"]]
    if all(isinstance(defaults, Entries) for defaults in merged):
        del entries["<<"]
        for defaults in merged:
            for key, value in defaults.items():
                entries.setdefault(key, value)
                entries.lines.setdefault(key, defaults.lines[key])


def _explain_json_error(error: json.JSONDecodeError, text: str) -> ModelError:
    stops_in_last_value = error.msg != "Extra data" and _UNFINISHED.fullmatch(text, error.pos)
    if error.msg.startswith("Unterminated") or stops_in_last_value:
        return at_line(error.lineno, "the file is cut short")
    found = text[error.pos : error.pos + 20].partition("\n")[0]
    advice = "JSON takes double quotes, a comma between items but none after the last, and no comments"
    return at_line(error.lineno, f"this is not valid JSON from {quote(found)} on. {advice}")


def _explain_yaml_error(error: yaml.MarkedYAMLError, text: str) -> ModelError:
    mark = error.problem_mark or error.context_mark
    lines = text.rstrip().split("\n")
    line = mark.line + 1 if mark else 1
    opened = f"line {error.context_mark.line + 1}" if error.context_mark else "a line above"
    if line > len(lines) or (mark and line == len(lines) and mark.column >= len(lines[-1])):
        return at_line(len(lines), f"the file is cut short, or what opens on {opened} is never closed")
    if re.match(r"\s*\t", lines[line - 1]):
        return at_line(line, "YAML does not allow tabs here. Indent with spaces")
    for suspect in line - 1, line:
        if suspect > 0 and re.search("(?:^ *-?|:)\xa0", lines[suspect - 1]):
            return at_line(suspect, "this line has a no-break space, as text from a web page may. Type a plain space")
    if lines[line - 1].startswith("```"):
        return at_line(line, "this is a Markdown code fence, which is not part of the model. Remove it")
    if "flow" in (error.context or ""):
        return at_line(
            line, f"the bracket that opens on {opened} is not closed, or a comma or quotes are missing in it"
        )
    advice = "Check the indentation, and put quotes around a name that holds a colon or starts with a sign"
    return at_line(line, f"this is not valid YAML: {error.problem}. {advice}")


def _make_entries() -> Entries:
    entries = Entries()
    entries.lines = {}
    return entries


def _make_items() -> Items:
    items = Items()
    items.lines, items.unquoted = [], 0
    return items
