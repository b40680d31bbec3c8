"""The `rbd` command: its table of subcommands, and how an error becomes an exit status."""

import gc
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from rbd.cli.progress import showing_progress
from rbd.cli.usage import Commands
from rbd.errors import LimitError, RBDError
from rbd.version import VERSION

COMMANDS = {
    "edit": "rbd.cli.edit",
    "check": "rbd.cli.check",
    "evaluate": "rbd.cli.evaluate",
    "safety": "rbd.cli.safety",
    "mission": "rbd.cli.mission",
    "paths": "rbd.cli.structure",
    "cuts": "rbd.cli.structure",
    "expression": "rbd.cli.structure",
    "importance": "rbd.cli.importance",
    "sensitivity": "rbd.cli.variation",
    "sweep": "rbd.cli.variation",
    "allocate": "rbd.cli.allocate",
    "signature": "rbd.cli.structure",
    "draw": "rbd.cli.pictures",
    "plot": "rbd.cli.pictures",
    "report": "rbd.cli.pictures",
    "fit": "rbd.cli.fit",
    "convert": "rbd.cli.files",
    "example": "rbd.cli.files",
    "schema": "rbd.cli.files",
}
"""Each command, in the order of the help, with the module that has the function of its name."""

_STRICT_COMMANDS = {"edit", "safety", "mission", "sensitivity", "sweep", "allocate"}
"""These refuse a repeated option that takes one value. The others keep its last value, which scripts may rely on."""

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@click.group(
    cls=Commands,
    modules=COMMANDS,
    strict=_STRICT_COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(VERSION, message="rbd %(version)s", help="Show the version.")
def app() -> None:
    """Evaluate and draw reliability block diagrams of any topology.

    \b
    Example:
      rbd example bridge -o bridge.yaml
      rbd evaluate bridge.yaml

    The commands' own examples name models/NAME.yaml, as in a clone. Elsewhere, rbd example NAME -o FILE writes it.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. The exit status is 0, or 2 for bad input or usage, or 3 for a limit."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # counts of sets are exact, and can run to many thousands of digits
    try:
        with showing_progress():
            app(arguments, prog_name="rbd")
    except RBDError as error:
        _fail(str(error), 3 if isinstance(error, LimitError) else 2)
    except MemoryError:
        _fail("the machine is out of memory. Lower --max-nodes, or use --method simulate", 3)


def run() -> None:
    """The entry point of the installed command, which has its process to itself.

    Nearly all its objects live until it ends, so collecting garbage often, or at the exit, would only cost time.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        main()
    finally:
        gc.freeze()


def _fail(message: str, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    raise SystemExit(status)
