"""All that the page shows of a draft, but for its answer, as plain data."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from rbd.diagram.parameters.parameter import DOUBT_KEYS
from rbd.editor.draft import Draft
from rbd.editor.level import Level, list_levels, open_level
from rbd.editor.parameters import KNOWN, find_owner, list_users, open_parameter
from rbd.editor.picture import describe_picture
from rbd.editor.records import BARE, JUNCTION, Record, list_kind_keys
from rbd.editor.sketch import sketch_level
from rbd.editor.value_edits import SETTINGS, open_record
from rbd.editor.yaml_text import Address, find_key, format_inline, look_up, look_up_mapping, parse_model
from rbd.errors import Problem, RBDError, quote
from rbd.keys import keep_letters

_MOST_PROBLEMS = 50

_Messages = dict[str, list[str]]
"""Problems by the field that they are about. Those of a whole record are under the empty name."""


def describe_scene(draft: Draft) -> dict[str, Any]:
    model = parse_model(draft.text)
    level = open_level(model, draft.entered)
    own = list(_select_problems(draft.problems, level.address))
    scene = {
        "file": {"name": draft.file.path.name, "is_named": draft.file.is_named, "is_saved": draft.is_saved},
        "has_unsaved_work": draft.has_unsaved_work,
        "title": _show(look_up(model, "name")),
        "notes": draft.notes,
        "summary": draft.summary,
        "undo": draft.done[-1].summary if draft.done else "",
        "redo": draft.undone[-1].summary if draft.undone else "",
        "question": draft.question,
        "entered": draft.entered,
        "prefix": draft.prefix,
        "selected": draft.selected,
        "time_unit": level.time_unit,
        "parameters": list(_describe_parameters(level, draft.problems)),
        "source": level.source,
        "sink": level.sink,
        "nodes": list(_describe_nodes(level, own)),
        "edges": list(level.edges),
        "definitions": [each.address[-1] for each in list_levels(model) if each.address],
        "causes": list(_describe_causes(level, own)),
        "settings": {
            "values": {key: _show(look_up(level.keys, key)) for key in SETTINGS},
            "problems": {key: [message for path, message in own if path[:1] == [key]] for key in SETTINGS},
        },
        "problems": [_describe_problem(problem, level) for problem in draft.problems[:_MOST_PROBLEMS]],
        "problem_count": len(draft.problems),
    }
    try:
        sketch = sketch_level(draft, level)
        return scene | {"picture": describe_picture(sketch, level.edges)}
    except RBDError as error:
        return scene | {"picture": None, "why_no_picture": str(error)}


def _select_problems(problems: Sequence[Problem], address: Address) -> Iterator[tuple[list[str], str]]:
    """The problems of one level, each with its path from there, and without the words that say where that is."""
    for problem in problems:
        path, message = [str(step) for step in problem.path], problem.message
        if list(map(keep_letters, path[: len(address)])) == list(map(keep_letters, address)):
            for key in address[1::2]:
                message = message.removeprefix(f"diagram {quote(key)}: ")
            yield path[len(address) :], message


def _describe_problem(problem: Problem, level: Level) -> dict[str, Any]:
    """A problem in the list of them all, with the node to select for it if that is in view."""
    for path, message in _select_problems([problem], level.address):
        if len(path) > 1 and path[0] == "blocks":
            return {"message": message, "node": path[1]}
    return {"message": problem.message, "node": None}


def _describe_nodes(level: Level, problems: Sequence[tuple[list[str], str]]) -> Iterator[dict[str, Any]]:
    by_node = defaultdict(list)
    for path, message in problems:
        if len(path) > 1 and path[0] == "blocks":
            by_node[path[1]].append((path[2:], message))
    for name in level.nodes:
        record = open_record(level, name)
        values, kind = record.show(), record.kind
        messages: _Messages = defaultdict(list)
        for path, message in by_node[name]:
            message = message.removeprefix(f"block {quote(name)}").removeprefix(":").strip()
            messages[_find_field(record, path, message)].append(message)
        is_blank = kind != JUNCTION and not any(values.get(field) for field in list_kind_keys(kind))
        yield {
            "name": name,
            "kind": kind,
            "values": values,
            "line": format_inline(record.write()).removeprefix("{").removesuffix("}"),
            "problems": messages,
            "is_blank": is_blank,
        }


def _find_field(record: Record, path: Sequence[str], message: str) -> str:
    """The field that a problem is about. That of a bare number has no path, but calls it the value."""
    if path[:1] == ["model"] or (not path and message.startswith("the value")):
        return BARE if record.kind == BARE else ""
    return record.find_field(path[0]) if path else ""


def _describe_causes(level: Level, problems: Sequence[tuple[list[str], str]]) -> Iterator[dict[str, Any]]:
    groups = look_up_mapping(level.keys, "common_cause")
    for name in groups:
        group = look_up_mapping(groups, name)
        messages: _Messages = defaultdict(list)
        for path, message in problems:
            if path[:2] == ["common_cause", name]:
                messages["".join(path[2:3])].append(message.removeprefix(f"common cause {quote(name)}: "))
        members = look_up(group, "blocks")
        yield {
            "name": name,
            "members": [level.resolve(str(member)) for member in members] if isinstance(members, list) else [],
            "values": {key.lower(): _show(value) for key, value in group.items()},
            "problems": messages,
        }


def _describe_parameters(level: Level, problems: Sequence[Problem]) -> Iterator[dict[str, Any]]:
    """Those that may be used here, whether this level declares them or one around it."""
    for name, users in list_users(level).items():
        owner = find_owner(level, name) or level
        sort, numbers = open_parameter(look_up_mapping(owner.keys, "parameters").get(name))
        messages: _Messages = defaultdict(list)
        for path, message in _select_problems(problems, owner.address):
            if path[:2] == ["parameters", name]:
                field = "value" if sort == KNOWN else "".join(path[2:3])
                messages[field].append(message.removeprefix(f"parameter {quote(name)}: "))
        values = {find_key(DOUBT_KEYS, key): _show(value) for key, value in numbers.items()}
        yield {"name": name, "sort": sort, "values": values, "users": list(dict.fromkeys(users)), "problems": messages}


def _show(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list) and all(isinstance(item, str) and not {",", ";"} & set(item) for item in value):
        return ", ".join(value)
    return format_inline(value)
