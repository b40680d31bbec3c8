"""A simulation's samples in batches, which run here or on an executor.

Each batch draws from a stream of its own, and the results are added in one order. So the answer cannot depend on who
ran which batch.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from rbd.arrays import Floats, Generator
from rbd.errors import ModelError, RBDError, quote
from rbd.progress import tracked

Trial = Callable[[Generator, int], Floats]
"""Simulates so many samples, and returns an array of sums over them. It must be picklable, to be sent to a worker."""

_MOST_TASKS = 128


@dataclass(frozen=True)
class Run:
    """How many samples a simulation takes, with what seed and where. It gathers the `notes` on how that went."""

    samples: int
    seed: int
    executor: Executor | None = None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, least in ("samples", 1), ("seed", 0):
            value = getattr(self, name)
            if not isinstance(value, Integral) or value < least:
                raise ModelError(f"{name} must be a whole number from {least} up, not {quote(value)}")
            object.__setattr__(self, name, int(value))
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise ModelError(f"executor must be a concurrent.futures.Executor, not {quote(self.executor)}")

    def add_up(self, title: str, trial: Trial, samples: int, batch_size: int) -> Floats:
        """The sums of a trial over so many samples. The title names its progress and its streams of random numbers."""
        batches = -(-samples // batch_size)
        work = _Work(trial, samples, batch_size, (*title.encode(), self.seed))
        # The batches are dealt out in turn, so that the tasks are few and of about equal length.
        tasks = [range(first, batches, _MOST_TASKS) for first in range(min(batches, _MOST_TASKS))]
        with np.errstate(over="ignore"):
            return np.asarray(sum(tracked(title, self.complete(work.add_up, tasks), len(tasks))))

    def complete(self, work: Callable[[range], Floats], tasks: list[range]) -> Iterator[Floats]:
        """The result of each task. One that an executor loses, as when its worker is killed, is done here."""
        if self.executor is None:
            yield from map(work, tasks)
            return
        futures: dict[range, Future[Floats]] = {}
        try:
            with suppress(BrokenExecutor):
                for task in tasks:
                    futures[task] = self.executor.submit(work, task)
            for task in tasks:
                try:
                    yield futures[task].result()
                except RBDError:  # the executor has given up, and says why
                    raise
                except Exception:  # a fault of the task itself shows again here
                    self.notes.append("the executor lost some of the work, which was done again in this process")
                    yield work(task)
        finally:
            for future in futures.values():
                future.cancel()


@dataclass(frozen=True)
class _Work:
    """All that a worker needs."""

    trial: Trial
    samples: int
    batch_size: int
    stream: tuple[int, ...]

    def add_up(self, batches: range) -> Floats:
        # A life may be endless, and a unit's pace 0.
        with np.errstate(all="ignore"):
            return np.asarray(sum(map(self._run_batch, batches)))

    def _run_batch(self, batch: int) -> Floats:
        size = min(self.batch_size, self.samples - batch * self.batch_size)
        return self.trial(np.random.default_rng([batch, *self.stream]), size)
