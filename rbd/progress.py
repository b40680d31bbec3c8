"""How a long calculation tells whoever is watching how far it has come."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

watcher: ContextVar[Callable[[str, float], None] | None] = ContextVar("watcher", default=None)
"""Called with a task's name and the share of it that is done."""


def tracked(task: str, items: Iterable[Item], total: int) -> Iterator[Item]:
    """Yield the items, reporting each to the watcher."""
    report = watcher.get()
    for done, item in enumerate(items):
        if report:
            report(task, done / total)
        yield item
