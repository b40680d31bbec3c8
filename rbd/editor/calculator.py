"""Calculating in a process of its own, so that editing never waits, and a calculation can be abandoned at any moment.

A process takes about a second to start. So one is kept from job to job, and a spare stands ready for when that one is
killed. A calculation that is no longer wanted is first asked to stop, and is killed only if it does not do so at once.
"""

import json
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any, cast

from rbd.editor.draft import Draft
from rbd.errors import ModelError

Job = dict[str, Any]

_GRACE = 0.25  # seconds
_START = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the server too, which decides what it means
sys.path[:] = sys.argv[1:]
from rbd.editor.worker import serve
serve()
"""
_LOST = "the calculation ended without an answer. It may have run out of memory. Try rbd evaluate, which says more"


def make_job(draft: Draft, wanted: str) -> Job:
    places = {"path": str(draft.file.path), "root": str(draft.file.root)}
    return {
        "wanted": wanted,
        "text": draft.text,
        "rereadings": draft.rereadings,
        "question": asdict(draft.question),
        **places,
    }


class Process:
    """One running worker."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *(str(Path(entry).absolute()) for entry in sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="ascii",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._jobs = cast(IO[str], self._process.stdin)
        self._messages = cast(IO[str], self._process.stdout)
        self._is_ready = False

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def wait_until_ready(self) -> None:
        if not self._is_ready:
            self._messages.readline()
            self._is_ready = True

    def send(self, job: Job | None) -> None:
        """Start a job, or with none, ask the running one to stop. If the process has ended, `receive` says so."""
        with suppress(OSError):
            print(json.dumps(job) if job else "", file=self._jobs, flush=True)

    def receive(self) -> Iterator[dict[str, Any]]:
        """The job's messages. The last has `done`, also if the process ends."""
        self.wait_until_ready()
        with suppress(OSError, ValueError):
            for line in self._messages:
                message = json.loads(line)
                yield message
                if "done" in message:
                    return
        self.kill()
        yield {"failure": _LOST, "done": True}

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        self._messages.close()
        with suppress(OSError):
            self._jobs.close()


class Calculator:
    """Keeps the answer to the latest job, as far as it has been found.

    An answer's `number` counts the jobs, and its `version` counts every change, so that the page can wait for the next.
    `_job` is the latest job, `_waiting` is that job until a process takes it, and `_running` is the one in the process.
    """

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._job: Job | None = None
        self._waiting: Job | None = None
        self._running: Job | None = None
        self._answer: dict[str, Any] = {"number": 0, "version": 0, "done": True}
        self._is_closed = False
        self._process = Process()
        self._spare: Process | None = None
        self._reporters: set[Process] = set()
        self._thread = threading.Thread(target=self._work, name="rbd calculator", daemon=True)
        self._thread.start()

    def submit(self, job: Job | None) -> int:
        """Abandon the last job for this one, or for none. Its answer has the number that is returned."""
        with self._changed:
            if job != self._job or "failure" in self._answer:
                self._job = self._waiting = job
                number, version = self._answer["number"] + 1, self._answer["version"] + 1
                self._answer = {"number": number, "version": version, "done": job is None}
                self._changed.notify_all()
                if self._running is not None:
                    self._process.send(None)
                    timer = threading.Timer(_GRACE, self._kill_if_running, [self._running])
                    timer.daemon = True
                    timer.start()
            return int(self._answer["number"])

    def wait_for_news(self, version: int, seconds: float) -> dict[str, Any]:
        """The answer, as soon as it is of another version than the one that the caller has."""
        with self._changed:
            self._changed.wait_for(lambda: self._answer["version"] != version or self._is_closed, seconds)
            return self._answer

    def make_report(self, job: Job) -> str:
        """The report's HTML, from a process of its own, which later edits leave alone."""
        process = Process()
        self._reporters.add(process)
        try:
            process.send(job)
            outcome = {key: value for message in process.receive() for key, value in message.items()}
        finally:
            self._reporters.discard(process)
            process.close()
        if "report" in outcome:
            return str(outcome["report"])
        raise ModelError(outcome["failure"])

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            for process in self._process, *self._reporters:
                process.kill()
            self._changed.notify_all()
        self._thread.join()
        self._process.close()
        if self._spare is not None:
            self._spare.close()

    def _work(self) -> None:
        """The thread that hands each job to the process, collects its messages, and replaces a process that ends."""
        while True:
            self._process.wait_until_ready()
            with self._changed:
                self._changed.wait_for(lambda: self._waiting is not None or self._is_closed)
                if self._is_closed:
                    return
                self._running, self._waiting = self._waiting, None
                self._process.send(self._running)
            for message in self._process.receive():
                self._add_to_answer(message)
            with self._changed:
                self._running = None
                if self._is_closed:
                    return
                if not self._process.is_running:
                    self._process.close()
                    self._process, self._spare = self._spare or Process(), None
                self._spare = self._spare or Process()

    def _add_to_answer(self, message: dict[str, Any]) -> None:
        """Add a message to the answer, unless its job has been abandoned."""
        with self._changed:
            if self._running is self._job:
                self._answer = self._answer | message | {"version": self._answer["version"] + 1}
                self._changed.notify_all()

    def _kill_if_running(self, job: Job) -> None:
        with self._changed:
            if self._running is job:
                self._process.kill()
