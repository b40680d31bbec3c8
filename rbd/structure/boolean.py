"""Running a job on oxidd's decision diagrams within a budget, and bringing its result out as arrays."""

import os
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import copy_context
from itertools import product
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from rbd import limits, progress
from rbd.structure.decision import DecisionDiagram, Level

# Each manager reserves this much address space for its own thread, which has no work here. The default is 1 GiB.
os.environ.setdefault("OXIDD_STACK_SIZE", str(1 << 24))

from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

Result = TypeVar("Result")

_CAPACITIES = 1 << 15, 1 << 19, 1 << 22  # tried first: a manager's size is fixed, and a large one is slow to set up
_LARGEST_CACHE = 1 << 24
_SECONDS = 20  # that the default budget may take; an operation can run long without making a node


class _AbandonedError(Exception):
    """Nobody waits for the job any more."""


def solve(
    jobs: Sequence[Callable[[Any], Result]], variables: int, max_nodes: int, *, sets: bool = False, expected: int = 0
) -> Result:
    """The result of the first job to finish. Each in turn gets a manager, and then each a larger one.

    The managers hold Boolean functions, or else families of `sets`. None is tried that is smaller than `expected`.
    """

    kind = ZBDDManager if sets else BDDManager

    def attempts() -> Result:
        largest = min(max_nodes, 1 << 31)
        capacities = [size for size in _CAPACITIES if max(4 * variables, expected) < size < largest] + [largest]
        for capacity, job in product(capacities, jobs) if largest > 2 * variables else ():
            with suppress(DDMemoryError):
                result: Result = _attempt(job, kind, variables, capacity, capacity == largest)
                return result
        raise limits.out_of_nodes(max_nodes)

    return _watched(attempts, variables, max_nodes)


def _attempt(job: Callable[[Any], Result], kind: Any, variables: int, capacity: int, is_last: bool) -> Result:
    manager = kind(capacity, min(max(capacity, 64), _LARGEST_CACHE), 1)
    manager.add_vars(variables)

    def check(task: str, share: float) -> None:
        # A manager that is nearly full spends its time on collecting garbage.
        if not is_last and manager.approx_num_inner_nodes() > 0.85 * capacity:
            raise DDMemoryError

    with progress.watching(check):
        return job(manager)


def _watched(work: Callable[[], Result], depth: int, max_nodes: int) -> Result:
    """Work on a thread whose stack holds oxidd's recursion, while this one watches for Ctrl-C and the clock.

    Abandoned work stops when its current operation returns. Python waits for that before it exits, since a daemon
    thread that came back to a closed interpreter could crash it.
    """
    outcome: list[Any] = []
    abandoned = threading.Event()

    def check(task: str, share: float) -> None:
        if abandoned.is_set():
            raise _AbandonedError

    def run() -> None:
        try:
            with progress.watching(check):
                outcome.append(work())
        except Exception as error:
            outcome.append(error.with_traceback(None))  # its frames would keep the manager alive

    thread = threading.Thread(target=copy_context().run, args=[run])
    usual = threading.stack_size((16 + depth // 2000) << 20)
    try:
        thread.start()
    finally:
        threading.stack_size(usual)
    deadline = time.monotonic() + _SECONDS * max(1, max_nodes / limits.DECISION_NODES)
    try:
        while thread.is_alive() and time.monotonic() < deadline:
            thread.join(0.05)
    finally:
        abandoned.set()
    if not outcome or isinstance(outcome[0], _AbandonedError):
        raise limits.out_of_nodes(max_nodes)
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    result: Result = outcome[0]
    return result


def export(function: Any, variables: list[int]) -> DecisionDiagram:
    """A function or a family as arrays. `variables` names the manager's variables, from the top level down."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(path, [function], ascii=True)
        head, body = path.read_bytes().split(b".nodes\n")
    header = {words[0]: words[1:] for words in map(bytes.split, head.splitlines())}
    # A terminal's line holds a letter where others hold a variable: F and T for functions, E and B for families.
    for letter, row in (b"F", b"-2"), (b"E", b"-2"), (b"T", b"-1"), (b"B", b"-1"):
        body = body.replace(letter, row, 1)
    _, tested, high, low = np.fromstring(body.removesuffix(b".end\n"), np.int32, sep=" ").reshape(-1, 4).T
    inner = np.flatnonzero(tested >= 0)
    inner = inner[np.argsort(-tested[inner], kind="stable")]
    rows = np.concatenate([[0], tested + 2]).astype(np.int32)
    rows[inner + 1] = np.arange(2, len(inner) + 2)
    levels = [
        Level(
            variables[int(header[b".ids"][tested[nodes[0]]])],
            rows[low[nodes]],
            rows[high[nodes]],
            int(rows[nodes[0] + 1]),
        )
        for nodes in np.split(inner, np.flatnonzero(np.diff(tested[inner])) + 1)
        if len(nodes)
    ]
    return DecisionDiagram(levels, int(rows[int(header[b".rootids"][0])]))
