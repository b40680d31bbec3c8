"""The process that calculates. Each line of its input is a job, and each line of its output a message, both in JSON.

An empty line says that the running job is no longer wanted.
"""

import json
import os
import queue
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from rbd.editor.answer import find_answer
from rbd.editor.requests import Question
from rbd.errors import RBDError
from rbd.formats.registry import load_text
from rbd.progress import watching
from rbd.results import to_plain_data

_PROGRESS_SECONDS = 0.2
# An answer for this imports all that most answers need, while the process waits for its first job.
_WARM_UP = """
blocks: {A: {mtbf: 10, mttr: 1}, B: {mtbf: 20, mttr: 1}, C: {eta: 10, beta: 2, mttr: 1}}
edges: source -> A, B -> C -> sink
"""


class _UnwantedError(Exception):
    """Ends a job the next time that it reports its progress."""


def serve() -> None:
    jobs: queue.SimpleQueue[str] = queue.SimpleQueue()
    unwanted = threading.Event()
    threading.Thread(target=_read_jobs, args=[jobs, unwanted], daemon=True).start()
    list(find_answer(load_text(_WARM_UP, Path("warm-up.yaml"), Path()), Question()))
    _send({"ready": True})
    while True:
        with suppress(_UnwantedError):
            _run(json.loads(jobs.get()), unwanted)
        _send({"done": True})


def _read_jobs(jobs: "queue.SimpleQueue[str]", unwanted: threading.Event) -> None:
    """The input ends when the server does, however that happens. Then so does this process, even in a job."""
    for line in sys.stdin:
        if line.strip():
            unwanted.clear()
            jobs.put(line)
        else:
            unwanted.set()
    os._exit(0)


def _run(job: Mapping[str, Any], unwanted: threading.Event) -> None:
    due = time.monotonic() + _PROGRESS_SECONDS

    def report_progress(task: str, share: float) -> None:
        nonlocal due
        if unwanted.is_set():
            raise _UnwantedError
        if time.monotonic() > due:
            due = time.monotonic() + _PROGRESS_SECONDS
            _send({"progress": {"task": task, "share": share}})

    question = Question(**job["question"])
    try:
        with watching(report_progress):
            diagram = load_text(job["text"], Path(job["path"]), Path(job["root"]))
            if job["wanted"] == "report":
                from rbd.views.report.page import compose_report

                _send({"report": compose_report(diagram, question.time or None, question.semantics or None)[0]})
            else:
                for part in find_answer(diagram, question):
                    _send(part | {"progress": None})
                    if unwanted.is_set():
                        return
    except RBDError as error:
        _send({"failure": str(error)})
    except MemoryError:
        _send({"failure": "the machine is out of memory. Use rbd evaluate --method simulate"})


def _send(message: Mapping[str, Any]) -> None:
    print(json.dumps(to_plain_data(message, strict=True)), flush=True)
