"""The options that several commands share."""

import re
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from rbd.cli.parameters import Option
from rbd.errors import RBDError, quote
from rbd.quantities import has_ambiguous_separator

_SEVERAL_TIMES = re.compile(
    r"""
    (?! \d{1,3} (,\d{3})+ (?![\d,]) )  # groups of thousands are one number: 1,000,000
    .* (
        [:;]                # a range or a list: 0:8760:10
        | ,\s               # 100, 200
        | ,.*,              # 1,2,5
        | [^\d\s],          # a comma after a unit: 1y,2y
        | \d,\d+0 (?!\d)    # 100,2000: nobody would write the decimal 100.2 with these zeros
    )
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(r"\+?\d+(\.\d+)?([eE]\+?\d{1,2})?")


def option(name: str, metavar: str, help: str) -> Any:
    return Option(name, metavar=metavar, help=help, show_default=False)


def whole_option(name: str, least: int, help: str) -> Any:
    """An option that takes a whole number, which may be written as 1e6."""

    def read_whole_number(typed: object) -> int:
        text = str(typed).replace("_", "")
        if _NUMBER.fullmatch(text):
            number = Decimal(text)
            if number == int(number) and number >= least:
                return int(number)
        # Not a ModelError, here or for a time: that is a ValueError, which click would reword.
        raise RBDError(f"{name} takes a whole number from {least} up, not {quote(typed)}")

    return Option(name, metavar="N", help=help, parser=read_whole_number)


def time_option(help: str) -> Any:
    def check_one_time(text: str) -> str:
        if _SEVERAL_TIMES.match(text):
            raise RBDError(
                f"--time takes one time, and {quote(text)} looks like several. For evaluate and report, repeat it: "
                "--time 100 --time 2000. For a fraction, write a decimal point"
            )
        if "," in text and has_ambiguous_separator(text):
            first, _, second = text.partition(",")
            raise RBDError(
                f"--time {quote(text)} could be two times: then write --time {first} --time {second}. "
                f"As one, it could mean {first}{second} or {first}.{second}. Write one of those"
            )
        return text

    return Option("--time", metavar="T", help=help, parser=check_one_time, show_default=False)


Json = Annotated[bool, Option("--json", help="Print JSON.")]
Csv = Annotated[bool, Option("--csv", help="Print the table as CSV.")]
Time = Annotated[str | None, time_option("A time, with or without a unit: 1000, or '5 y'.")]
Times = Annotated[list[str] | None, time_option("A time, with or without a unit: 1000, or '5 y'. Repeatable.")]
Semantics = Annotated[
    str | None,
    option("--semantics", "NAME", "probability, possibility, uncertainty or mixed. The blocks decide unless given."),
]
Up = Annotated[list[str] | None, option("--up", "BLOCK", "Assume that a block or a gate never fails. Repeatable.")]
Down = Annotated[list[str] | None, option("--down", "BLOCK", "Assume that a block or a gate has failed. Repeatable.")]
For = Annotated[
    str,
    option("--for", "WHAT", "reliability (the default), or availability: in the long run, unless --time is given."),
]
MaxNodes = Annotated[
    int,
    whole_option("--max-nodes", 1, "How large an exact calculation may grow, in binary decision diagram (BDD) nodes."),
]
Output = Annotated[
    Path, Option("--output", "-o", metavar="FILE", help="The file to write. Its ending picks the format.")
]
Plot = Annotated[Path | None, Option("--output", "-o", metavar="PLOT", help="Write a plot, as SVG, PNG or PDF.")]


def check_plot_ending(output: Path | None) -> None:
    """Refuse a plot's file of an unknown format before the calculation, which may take long."""
    if output is not None:
        from rbd.views.plots.endings import read_plot_ending

        read_plot_ending(output)


def connect_to(scheduler: str | None) -> AbstractContextManager[Any]:
    """The executor of the cluster that `--scheduler` names, if it names one."""
    if scheduler is None:
        return nullcontext()
    from rbd.analyses.cluster import cluster_at

    return cluster_at(scheduler)
