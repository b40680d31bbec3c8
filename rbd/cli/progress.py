"""A progress bar for calculations that take long, shown only on a terminal."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from rbd.progress import watching

_DELAY = 1.0  # seconds before the bar appears
_bars: list[Any] = []


@contextmanager
def showing_progress() -> Iterator[None]:
    due = time.monotonic() + _DELAY

    def report(task: str, share: float) -> None:
        nonlocal due
        now = time.monotonic()
        if now > due:
            due = now + 0.1
            bar = _bars[0] if _bars else _start_bar()
            bar.update(bar.task_ids[0], description=task, completed=share, refresh=True)

    try:
        with watching(report) if sys.stderr.isatty() else nullcontext():
            yield
    finally:
        clear_progress()


def clear_progress() -> None:
    """Take the bar away, before a result is printed."""
    while _bars:
        _bars.pop().stop()


def _start_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", total=1)
    bar.start()
    _bars.append(bar)
    return bar
