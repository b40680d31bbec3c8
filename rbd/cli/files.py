"""`rbd convert`, `example` and `schema`."""

import json
from pathlib import Path
from typing import Annotated

from rbd.cli.options import Json, Output
from rbd.cli.output import align_columns, present, present_file
from rbd.cli.parameters import Argument, Option
from rbd.cli.reading import reads_model
from rbd.diagram.diagram import Diagram
from rbd.errors import ModelError
from rbd.files import read_bytes, write_whole
from rbd.formats.examples import example_file, examples
from rbd.formats.registry import save


@reads_model
def convert(diagram: Diagram, output: Output, as_json: Json = False) -> None:
    """Write a model in another format, and say what is lost.

    \b
    Example:
      rbd convert models/pump-station.yaml -o pump-station.xlsx
    """
    present_file(output, [*diagram.notes, *save(diagram, output)], as_json)


def example(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The model to print.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write it to a file.", show_default=False)
    ] = None,
    as_json: Json = False,
) -> None:
    """List the models that come with rbd, or print one.

    \b
    Example:
      rbd example pump-station -o station.yaml
    """
    if name is None:
        if output is not None:
            raise ModelError("name the example to write. rbd example lists them")
        present({"examples": examples(), "notes": []}, lambda: align_columns(examples().items()), as_json)
        return
    path = example_file(name)
    if output is not None:
        if output.suffix.lower() != path.suffix:
            raise ModelError(f"this example is a {path.suffix} file. Write it as one, and then use rbd convert")
        write_whole(output, read_bytes(path))
        present_file(output, [], as_json)
    elif path.suffix == ".xlsx":
        raise ModelError(f"a workbook cannot be printed. Write it to a file with -o {path.name}")
    else:
        text = path.read_text("utf-8")
        present({"file": path.name, "text": text, "notes": []}, text.splitlines, as_json)


def schema() -> None:
    """Print the JSON Schema of the model file, for an editor.

    \b
    Example:
      rbd schema > rbd.schema.json
    """
    from rbd.formats.schema import model_schema

    print(json.dumps(model_schema(), indent=2))
