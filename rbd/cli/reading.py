"""The argument MODEL and the options that say how to read it, which every command on a model shares."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from rbd.cli.options import option
from rbd.cli.parameters import Argument, Option
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError, Problems, list_names, quote
from rbd.formats.document import read_yaml
from rbd.formats.registry import load

Models = Annotated[
    list[Path],
    Argument(
        metavar="MODEL...",
        help="A model file, spreadsheet, network or fault tree. Only a fault tree or a plot takes several files.",
    ),
]
OptionalModels = Annotated[
    list[Path] | None,
    Argument(metavar="[MODEL]", help="A model in any format, or the name of a new YAML file."),
]
READING = {
    "source": Annotated[list[str] | None, option("--source", "NODE", "The node at which flow starts.")],
    "sink": Annotated[
        list[str] | None, option("--sink", "NODE", "The node at which flow ends. Repeat it if flow must reach several.")
    ],
    "all_terminal": Annotated[bool | None, Option("--all-terminal", help="Flow must reach every node of a network.")],
    "nodes": Annotated[
        str | None,
        option(
            "--nodes", "BLOCK", "The block for each node of a network: 0.999, or '{model: exponential, mean: 5 y}'."
        ),
    ],
    "links": Annotated[str | None, option("--links", "BLOCK", "The block for each link, in the same way.")],
    "two_way": Annotated[bool | None, Option("--two-way", help="Make every link of a network two-way.")],
    "ignore": Annotated[
        list[str] | None, option("--ignore", "NAME", "Leave out a table's column or a network's attribute. Repeatable.")
    ],
    "set": Annotated[
        list[str] | None,
        option("--set", "NAME=VALUE", "Change a parameter, or a block's key, as in Pump.mttr=8. Repeatable."),
    ],
    "top": Annotated[str | None, option("--top", "GATE", "A fault tree's top gate, where it has several.")],
    "root": Annotated[
        Path | None, option("--root", "FOLDER", "Let the model include files anywhere under this folder.")
    ],
}


def reads_model(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the argument MODEL and the options that complete it, in place of its first parameter.

    That parameter receives the diagram. If it is called `diagrams`, it receives one for each file, by file.
    If it is called `unread`, MODEL may be left out, and it receives the files and the options for `load`.
    """
    first, *own = inspect.signature(command).parameters.values()

    @wraps(command)
    def run(model: list[Path] | None, **options: Any) -> None:
        model = model or []
        _refuse_stray_words(model)
        if options.get("as_json") and options.get("as_csv"):
            raise ModelError("--json and --csv cannot go together. Choose one")
        reading = {name: options.pop(name) for name in READING}
        reading["source"] = _read_source(reading["source"] or [])
        for name in "nodes", "links":
            reading[name] = _read_block(f"--{name}", reading[name])
        values = _read_settings(reading.pop("set") or [])
        if first.name == "unread" and values:
            raise ModelError("--set is for one run, and what is edited is saved. Change the value in the editor")
        if first.name == "unread":
            command((model, reading), **options)
        elif first.name == "diagrams":
            command({path: _load_with([path], reading, values) for path in model}, **options)
        else:
            command(_load_with(model, reading, values), **options)

    # The command line is made from a function's signature, so `run` gets one that lists all that it takes.
    keyword = inspect.Parameter.KEYWORD_ONLY
    argument = inspect.Parameter("model", keyword, annotation=Models)
    if first.name == "unread":
        argument = argument.replace(annotation=OptionalModels, default=None)
    parameters = [
        argument,
        *(parameter.replace(kind=keyword) for parameter in own),
        *(
            inspect.Parameter(name, keyword, annotation=annotation, default=None)
            for name, annotation in READING.items()
        ),
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _refuse_stray_words(paths: list[Path]) -> None:
    """The rest of an unquoted value, such as the y of `--time 1 y`, arrives as one more file."""
    stray = [str(path) for path in paths if not path.suffix[1:].isalpha()]
    if 0 < len(stray) < len(paths) and not all(Path(word).is_file() for word in stray):
        raise ModelError(
            f"no option takes {list_names(stray)}, and a model's file has an ending such as .yaml. "
            "Quote a value that has a space, as in --time '1 y', and repeat an option for each of its values"
        )


def _read_source(sources: list[str]) -> str | None:
    if len(set(sources)) > 1:
        raise ModelError(
            f"--source takes one node, not {list_names(sources)}. Where any of several may supply the flow, add a "
            "node that feeds them all, and make that the source"
        )
    return next(iter(sources), None)


def _load_with(paths: list[Path], reading: dict[str, Any], values: dict[str, object]) -> Diagram:
    diagram = load(paths, **reading)
    if not values:
        return diagram
    from rbd.diagram.parameters.values import with_values

    return with_values(diagram, values)


def _read_settings(settings: list[str]) -> dict[str, object]:
    """What `--set` gives, by name. A value may be a record in braces."""
    values: dict[str, object] = {}
    for setting in settings:
        name, _, text = (part.strip() for part in setting.rpartition("="))
        if not name or not text:
            raise ModelError(f"--set takes NAME=VALUE, as in repair=8 or 'Pump.mtbf=2 y', not {quote(setting)}")
        if name in values:
            raise ModelError(f"--set gives {quote(name)} twice. Remove one. To try several values, use rbd sweep")
        values[name] = text
        if text.startswith(("{", "[")):
            problems = Problems()
            with problems.within(""):
                values[name] = read_yaml(text, problems)
            if problems:
                raise ModelError(f"--set cannot read {quote(text)}. Check its brackets, as in {{low: 4, high: 12}}")
    return values


def _read_block(flag: str, text: str | None) -> object:
    """A block as an option gives it: a number, or a record with or without its braces."""
    if text is None:
        return None
    problems = Problems()
    block: object = text
    try:
        if ":" in text:
            block = read_yaml(text if text.lstrip().startswith("{") else f"{{{text}}}", problems)
    except ModelError:
        problems.add("")
    if problems:
        raise ModelError(f"{flag} takes a number, or a record such as '{{model: exponential, rate: 1e-4}}'")
    return block
