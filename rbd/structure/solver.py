"""Handing a job on decision diagrams to the worker, within a budget of nodes and of time."""

import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from rbd import limits
from rbd.progress import tracked
from rbd.structure.dddmp import read_dddmp
from rbd.structure.node_table import NodeTable
from rbd.structure.worker.messages import Answer, Finished, Heartbeat, Job, OutOfNodes, Request
from rbd.structure.worker_process import borrow_worker

Result = TypeVar("Result")

_SECONDS = 20  # that the default budget may take; an operation can run long without making a node


def solve(
    jobs: Sequence[Job],
    convert: Callable[[NodeTable], Result],
    variables: int,
    max_nodes: int,
    *,
    zero_suppressed: bool = False,
    expected_nodes: int = 0,
) -> list[Result]:
    """The diagrams that the first job to fit the budget yields. Each is converted as it arrives, and then dropped.

    Raises:
        LimitError: No job fits in `max_nodes`, or in the time that goes with that many, or the worker is lost.
    """
    results: dict[int, Result] = {}
    relay = _ProgressRelay()
    seconds = _SECONDS * max(1, max_nodes / limits.DECISION_NODES)
    deadline = time.monotonic() + seconds
    # The folder is made here, since a worker that is killed could not remove it.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, borrow_worker() as worker:
        worker.send(Request(jobs, variables, max_nodes, zero_suppressed, expected_nodes, folder))
        while True:
            match worker.receive():
                case Heartbeat(task, share):
                    relay.show(task, share)
                case Answer(position, text, order):
                    results[position] = convert(read_dddmp(text, order))
                case Finished():
                    return list(results.values())
                case OutOfNodes():
                    break
            if time.monotonic() > deadline:
                raise limits.out_of_time(seconds)
    raise limits.out_of_nodes(max_nodes)


class _ProgressRelay:
    """Repeats the worker's progress to this process's watchers, as a task of 100 steps."""

    def __init__(self) -> None:
        self._task = ""
        self._percent = 0
        self._steps: Iterator[int] = iter(())

    def show(self, task: str, share: float) -> None:
        if not task:
            return
        percent = min(int(100 * share), 99)
        if task != self._task or percent < self._percent:
            self._task, self._percent = task, -1
            self._steps = tracked(task, range(100), 100)
        while self._percent < percent:
            self._percent = next(self._steps)
