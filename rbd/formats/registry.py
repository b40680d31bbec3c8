"""The table of formats, and `load` and `save`."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.diagram.library import UnknownDiagramError
from rbd.errors import ModelError, Problem, joined, quoted
from rbd.files import FileName, write_whole
from rbd.formats.request import Request


@dataclass(frozen=True)
class Format:
    """Where a format's reader and writer live. Its module is imported on first use."""

    module: str
    reader: str
    """A function from a `Request` to a diagram."""
    writer: str
    """A function from a diagram and a list for notes to the file's text or bytes."""

    def function(self, name: str) -> Callable[..., Any]:
        return getattr(import_module(f"rbd.formats.{self.module}"), name)  # type: ignore[no-any-return]


FORMATS = {
    ".yaml": Format("model_file", "read_yaml_file", "write_yaml"),
    ".yml": Format("model_file", "read_yaml_file", "write_yaml"),
    ".json": Format("model_file", "read_json_file", "write_json"),
    ".csv": Format("tables", "read_csv", "write_csv"),
    ".tsv": Format("tables", "read_csv", "write_tsv"),
    ".xlsx": Format("tables", "read_xlsx", "write_xlsx"),
}


def load(
    path: FileName | Sequence[FileName],
    *,
    source: str | None = None,
    sink: str | None = None,
    nodes: Any = None,
    links: Any = None,
    top: str | None = None,
    root: FileName | None = None,
) -> Diagram:
    """Read a model in any format, chosen by the file's ending.

    `source`, `sink`, `nodes` and `links` complete a network, as in `from_networkx`. A fault tree may be spread over
    several paths, and `top` picks its top gate. A model reads no file outside its own folder, or outside `root`.

    >>> rbd.load("models/bridge.yaml")
    <Diagram "Bridge": 5 blocks, 10 edges>
    """
    first, *others = map(Path, [path] if isinstance(path, str | os.PathLike) else path)
    folder = _Folder(first.parent if root is None else Path(root))
    return folder.read(first, source=source, sink=sink, nodes=nodes, links=links, top=top, others=tuple(others))


def save(diagram: Diagram, path: FileName) -> tuple[str, ...]:
    """Write a diagram in the format of the file's ending, whole or not at all. The notes say what it cannot hold.

    >>> rbd.save(bridge, "copy.yaml")
    ()
    >>> rbd.load("copy.yaml") == bridge
    True
    """
    form = _format_of(Path(path))
    notes: list[str] = []
    write_whole(Path(path), form.function(form.writer)(diagram, notes))
    return tuple(notes)


def _format_of(path: Path) -> Format:
    if path.is_dir():
        raise ModelError("this is a folder. Name a file in it", str(path))
    if path.suffix.lower() not in FORMATS:
        ending = f"the ending {quoted(path.suffix)} is unknown" if path.suffix else "the name has no ending"
        raise ModelError(f"{ending}. A model's file ends in {joined(FORMATS, 'or')}", str(path))
    return FORMATS[path.suffix.lower()]


class _Folder:
    """Reads a model and the files that it includes, each once, and none outside the root."""

    def __init__(self, root: Path) -> None:
        self._root = root.resolve()
        self._open: dict[Path, str] = {}
        self._read: dict[Path, Diagram | ModelError] = {}

    def read(self, path: Path, **options: Any) -> Diagram:
        form = _format_of(path)
        notes: list[str] = []
        request = Request(path, lambda name: self._include(name, path, notes), notes=notes, **options)
        self._open[path.resolve()] = path.name
        try:
            limits.check_nesting(len(self._open) - 1)
            diagram: Diagram = form.function(form.reader)(request)
        except ModelError as error:
            raise ModelError(error.problems, error.file or str(path)) from None
        finally:
            self._open.popitem()
        return diagram._with_notes(notes)

    def _include(self, name: str, beside: Path, notes: list[str]) -> Diagram:
        if Path(name).suffix.lower() not in FORMATS or "\0" in name or "://" in name:
            raise UnknownDiagramError(f"{quoted(name)} is neither a key of diagrams nor a model's file beside this one")
        path = beside.parent / name.replace("\\", "/")
        try:
            real = path.resolve()
        except (OSError, RuntimeError):
            raise ModelError(f"{quoted(name)} does not lead to a file") from None
        if not real.is_relative_to(self._root):
            raise ModelError(f"{quoted(name)} lies outside the model's folder. Move it in, or widen that with --root")
        if real in self._open:
            cycle = [*self._open.values()][[*self._open].index(real) :]
            raise ModelError(f"a diagram cannot contain itself: {' -> '.join([*cycle, path.name])}")
        if real not in self._read:
            try:
                self._read[real] = self.read(path)
            except ModelError as error:
                self._read[real] = ModelError(f"{name} has problems")
                raise ModelError(Problem(f"{name}: {problem}") for problem in error.problems) from None
        if isinstance(found := self._read[real], ModelError):
            raise found
        notes += (f"{name}: {note}" for note in found.notes)
        return found
