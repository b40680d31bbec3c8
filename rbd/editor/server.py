"""The browser's requests. Each one that changes something is answered with the whole scene."""

import json
import threading
from collections.abc import Awaitable, Callable, Mapping
from importlib.resources import files
from pathlib import PurePosixPath
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from rbd.diagram.diagram import Diagram
from rbd.editor.calculator import Calculator, make_job
from rbd.editor.disk import ConflictError, find_free_name
from rbd.editor.draft import Draft
from rbd.editor.form import describe_forms
from rbd.editor.guard import PAGE_FILES
from rbd.editor.requests import read_edit, read_question, read_text, read_texts
from rbd.editor.scene import describe_scene
from rbd.errors import ModelError, RBDError
from rbd.views.drawing import svg

_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_LONGEST_WAIT = 20.0  # seconds for which a request for the answer is held, if there is no news

_Body = Mapping[str, Any]

_CHANGES: dict[str, Callable[[Draft, _Body], None]] = {
    "edit": lambda draft, body: draft.edit(read_edit(body)),
    "undo": lambda draft, body: draft.undo(),
    "redo": lambda draft, body: draft.redo(),
    "save": lambda draft, body: draft.save(read_text(body, "name")),
    "reopen": lambda draft, body: draft.reopen(),
    "enter": lambda draft, body: draft.enter(read_texts(body, "entered")),
    "ask": lambda draft, body: draft.ask(read_question(body)),
}


class Server:
    """One draft and its calculator. Requests run in threads, and take turns with the draft."""

    def __init__(self, draft: Draft, calculator: Calculator) -> None:
        self._draft = draft
        self._calculator = calculator
        self._lock = threading.Lock()
        self._page = {each.name: each.read_bytes() for each in files("rbd.editor").joinpath("page").iterdir()}

    def make_app(self) -> Starlette:
        routes = [
            Route("/", lambda request: self._send_file("index.html")),
            Route(PAGE_FILES + "{name}", lambda request: self._send_file(request.path_params["name"])),
            Route("/api/forms", lambda request: _send_json(describe_forms())),
            Route("/api/scene", lambda request: self._change(lambda draft, body: draft.refresh(), {})),
            Route("/api/answer", self._send_answer),
            Route("/api/model.yaml", lambda request: Response(self._draft.text, media_type="application/yaml")),
            Route("/api/drawing.svg", self._send_drawing),
            Route("/api/report.html", self._send_report),
            *(Route(f"/api/{name}", self._receive(change), methods=["POST"]) for name, change in _CHANGES.items()),
        ]
        return Starlette(routes=routes, exception_handlers={RBDError: self._send_error})

    def _receive(self, change: Callable[[Draft, _Body], None]) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            return await run_in_threadpool(self._change, change, _parse_body(await request.body()))

        return respond

    def _change(self, change: Callable[[Draft, _Body], None], body: _Body) -> Response:
        """The calculation starts before the drawing is made, so that the two run side by side."""
        with self._lock:
            draft = self._draft
            draft.summary, draft.selected = "", None
            change(draft, body)
            number = self._calculator.submit(None if draft.diagram is None else make_job(draft, "answer"))
            return _send_json(describe_scene(draft) | {"answer": number})

    def _send_file(self, name: str) -> Response:
        if name not in self._page:
            return PlainTextResponse("There is no such file.", 404)
        return Response(self._page[name], media_type=_MEDIA_TYPES[PurePosixPath(name).suffix])

    def _send_answer(self, request: Request) -> Response:
        known = request.query_params.get("after", "")
        version = int(known) if known.isdecimal() and len(known) < 20 else -1
        return _send_json(self._calculator.wait_for_news(version, _LONGEST_WAIT))

    def _send_drawing(self, request: Request) -> Response:
        with self._lock:
            diagram, question = self._require_diagram(), self._draft.question
        return Response(svg(diagram, up=question.up, down=question.down), media_type="image/svg+xml")

    def _send_report(self, request: Request) -> Response:
        with self._lock:
            self._require_diagram()
            job = make_job(self._draft, "report")
        return Response(self._calculator.make_report(job), media_type="text/html")

    def _require_diagram(self) -> Diagram:
        if self._draft.diagram is None:
            raise ModelError(self._draft.problems)
        return self._draft.diagram

    def _send_error(self, request: Request, error: Exception) -> Response:
        if isinstance(error, ConflictError):
            return _send_json({"error": str(error), "free_name": find_free_name(self._draft.file.path).name}, 409)
        return _send_json({"error": str(error)}, 422)


def _parse_body(body: bytes) -> _Body:
    try:
        parsed = json.loads(body or b"{}")
        json.dumps(parsed, ensure_ascii=False).encode()  # half a surrogate pair is valid JSON, but no text
    except (ValueError, RecursionError):
        parsed = None
    if not isinstance(parsed, dict):
        raise ModelError("the request must be a JSON object")
    return parsed


def _send_json(data: object, status: int = 200) -> Response:
    """A dataclass gives its fields."""
    return Response(json.dumps(data, default=vars, allow_nan=False), status, media_type="application/json")
