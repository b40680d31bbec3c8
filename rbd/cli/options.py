"""The options that several commands share, and the reading of their model."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from rbd.errors import ModelError, Problems
from rbd.formats.document import read_yaml
from rbd.formats.registry import load


def option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False)


Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print the table as CSV.")]
Time = Annotated[str | None, option("--time", "T", "A time, with or without a unit: 1000, or '5 y'.")]
Times = Annotated[
    list[str] | None, option("--time", "T", "A time, with or without a unit: 1000, or '5 y'. Repeatable.")
]
Semantics = Annotated[
    str | None,
    option(
        "--semantics", "NAME", "probability, possibility, uncertainty or mixed. By default, as the blocks call for."
    ),
]
Up = Annotated[list[str] | None, option("--up", "BLOCK", "Hold a block working. Repeatable.")]
Down = Annotated[list[str] | None, option("--down", "BLOCK", "Hold a block failed. Repeatable.")]
MaxNodes = Annotated[int, typer.Option("--max-nodes", metavar="N", min=1, help="The budget of decision-diagram nodes.")]
Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write. Its ending picks the format.")
]

Models = Annotated[
    list[Path],
    typer.Argument(
        metavar="MODEL", help="A model file, table, network or fault tree.", show_default=False, readable=False
    ),
]
_READING = {
    "source": Annotated[str | None, option("--source", "NODE", "Where a network's flow starts.")],
    "sink": Annotated[str | None, option("--sink", "NODE", "Where a network's flow ends.")],
    "nodes": Annotated[
        str | None, option("--nodes", "BLOCK", "A network's nodes: 0.999, or '{model: exponential, mean: 5 y}'.")
    ],
    "links": Annotated[str | None, option("--links", "BLOCK", "A network's links, in the same way.")],
    "top": Annotated[str | None, option("--top", "GATE", "A fault tree's top gate, where it has several.")],
    "root": Annotated[
        Path | None, option("--root", "FOLDER", "Let the model include files anywhere under this folder.")
    ],
}


def reads_model(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the argument MODEL and the options that complete it, in place of its first parameter.

    That parameter receives the diagram. If it is called `diagrams`, it receives one for each file, by file.
    """
    first, *own = inspect.signature(command).parameters.values()

    @wraps(command)
    def run(model: list[Path], **options: Any) -> None:
        reading = {name: options.pop(name) for name in _READING}
        for name in "nodes", "links":
            reading[name] = _block(f"--{name}", reading[name])
        command(
            {path: load(path, **reading) for path in model} if first.name == "diagrams" else load(model, **reading),
            **options,
        )

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter("model", keyword, annotation=Models),
        *(parameter.replace(kind=keyword) for parameter in own),
        *(
            inspect.Parameter(name, keyword, annotation=annotation, default=None)
            for name, annotation in _READING.items()
        ),
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _block(flag: str, text: str | None) -> object:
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
