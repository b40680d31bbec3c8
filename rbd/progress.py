"""Progress reports from long calculations."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

Watcher = Callable[[str, float], None]
"""Called with a task's name and the share of it that is done. It may raise, to stop the task."""

_watchers: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Send the progress of all that the body calculates to `watcher`."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


def report_progress(task: str, share: float) -> None:
    """Report the share of a task that is done. For a loop over a known number of items, use `tracked`."""
    for report in _watchers.get():
        report(task, share)


def tracked(task: str, items: Iterable[Item], total: int) -> Iterator[Item]:
    """Yield the items, reporting each to the watchers."""
    watchers = _watchers.get()
    for done, item in enumerate(items):
        for report in watchers:
            report(task, done / total)
        yield item
