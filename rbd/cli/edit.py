"""`rbd edit`."""

from pathlib import Path
from typing import Annotated, Any

from rbd.cli.options import whole_option
from rbd.cli.parameters import Option
from rbd.cli.reading import reads_model


@reads_model
def edit(
    unread: tuple[list[Path], dict[str, Any]],
    port: Annotated[int, whole_option("--port", 0, "The port on this machine. With 0, a free one is chosen.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address to open.")] = False,
) -> None:
    """Draw a model in the browser, and see its answer as you go.

    YAML is saved in place, with its comments. Any other format is saved as YAML beside it. Ctrl-C stops the editor.

    \b
    Example:
      rbd edit
      rbd edit models/cooling-plant.yaml
    """
    from rbd.editor.start import edit as run_editor

    paths, reading = unread
    run_editor(paths, port=port, no_browser=no_browser, **reading)
