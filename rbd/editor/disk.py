"""The model's file: opening one of any format, and saving without ever losing what someone else wrote."""

import codecs
import os
from collections.abc import Mapping, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Any

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.editor.fault_trees import rewire_fault_tree
from rbd.editor.rewriting import rewrite
from rbd.editor.yaml_text import find_key, parse_model
from rbd.errors import ModelError, Problems, escape_controls, quote
from rbd.files import read_text, write_whole
from rbd.formats.document import read_yaml
from rbd.formats.model_file import refuse_misreading, write_yaml
from rbd.formats.registry import load
from rbd.quantities import one_or_many

FIRST_MODEL = "format: 1\nblocks:\n  A: 0.9\nedges:\n  - source -> A -> sink\n"

_YAML_ENDINGS = ".yaml", ".yml"
_TREE_ENDINGS = ".xml", ".opsa"


class ConflictError(ModelError):
    """Saving would overwrite what the editor has not read."""


class ModelFile:
    """Where the model is saved, and what lay there when it was last read or written.

    Attributes:
        path: The YAML file. It need not exist yet.
        root: The folder outside which the model may include no file.
        is_named: Whether the user has chosen the name, or has yet to be asked.
        text: What the file held, or None if there was none.
    """

    def __init__(self, path: Path, root: Path | None = None, is_named: bool = True) -> None:
        self.path = path.absolute()
        self.root = (root or path.parent).absolute()
        self.is_named = is_named
        self.text: str | None = None
        self._bytes: bytes | None = None
        self._target = os.path.realpath(path)

    def read(self, notes: list[str]) -> str:
        """The file's text, which from now on is what a save may replace. Its model may be half built."""
        self._check_target()
        contents = _read_if_any(self.path)
        text = read_text(self.path, notes).removesuffix("\n") + "\n"
        try:
            parse_model(text)
            refuse_misreading(read_yaml(text, Problems()))
        except ModelError as error:
            raise ModelError(error.problems, self.path.name) from None
        self.text, self._bytes = text, contents
        return text

    def adopt_if_empty(self) -> bool:
        """Let a save replace a file that holds nothing, as one that was just created does. Say whether it is one."""
        contents = _read_if_any(self.path)
        if contents is None or contents.strip():
            return False
        self._bytes = contents
        return True

    def has_changed(self) -> bool:
        """Whether someone else has written the file. One that was deleted holds nothing to lose."""
        return _read_if_any(self.path) not in (None, self._bytes)

    def save(self, text: str) -> None:
        self._check_target()
        if self.has_changed():
            raise ConflictError(f"{self.path.name} has changed on disk since it was opened, so it is not overwritten")
        contents = self._encode(text)
        write_whole(self.path, contents)
        self.text, self._bytes, self.is_named = text, contents, True

    def save_as(self, text: str, name: str) -> None:
        """Save under a new name in the same folder."""
        name = name.strip()
        if not name or name.startswith(".") or set(name) & set("/\\:") or escape_controls(name) != name:
            raise ModelError(f"{quote(name)} is not a file's name. The model stays in its folder: give only a name")
        if not name.lower().endswith(_YAML_ENDINGS):
            name += ".yaml"
        path = self.path.with_name(name)
        if path == self.path:
            self.save(text)
            return
        if os.path.lexists(path):
            raise ModelError(f"there is already a file {quote(name)}. Choose another name")
        contents = self._encode(text)
        write_whole(path, contents)
        self.path, self._target = path, os.path.realpath(path)
        self.text, self._bytes, self.is_named = text, contents, True

    def _check_target(self) -> None:
        if os.path.realpath(self.path) != self._target:
            raise ConflictError(f"{self.path.name} has become a link to another file, so it is left alone")

    def _encode(self, text: str) -> bytes:
        """UTF-8, with the line ends and the byte-order mark that the file had."""
        former = self._bytes or b""
        if 2 * former.count(b"\r\n") > former.count(b"\n"):
            text = text.replace("\n", "\r\n")
        mark = codecs.BOM_UTF8 if former.startswith(codecs.BOM_UTF8) else b""
        return mark + text.encode()


def open_model(model: Diagram | Sequence[Path], reading: Mapping[str, Any]) -> tuple[ModelFile, str, list[str]]:
    """The file to save to, the model as YAML, and notes on how it was read. `reading` has the options of `load`."""
    # An empty or false option is one that was not given, but 0 is a value for a network's nodes or links.
    given = {name: value for name, value in reading.items() if value or type(value) in (int, float)}
    root = Path(given["root"]) if "root" in given else None
    if isinstance(model, Diagram) or not model:
        text = write_yaml(model, []) if isinstance(model, Diagram) else FIRST_MODEL
        return ModelFile(find_free_name(Path("model.yaml")), root, is_named=False), text, []
    path = model[0]
    sinks = one_or_many(given.get("sink", ()))
    is_one_yaml_file = len(model) == 1 and path.suffix.lower() in _YAML_ENDINGS
    options_change_model = len(sinks) > 1 or bool(given.keys() - {"root", "source", "sink"})
    if not is_one_yaml_file or options_change_model:
        return _convert_to_yaml(load(model, **given), path, root)
    file = ModelFile(path, root)
    if not os.path.lexists(path):
        if not path.parent.is_dir():
            raise ModelError(f"there is no folder {quote(path.parent)} to write it in", str(path))
        return file, FIRST_MODEL, [f"{path.name} is a new file"]
    if file.adopt_if_empty():
        return file, FIRST_MODEL, [f"{path.name} is empty, so this is a new model"]
    notes: list[str] = []
    text = file.read(notes)
    ends = {role: str(name) for role in ("source", "sink") for name in one_or_many(given.get(role, ()))}
    if ends:
        keys = parse_model(text)
        text = rewrite(text, keys | {find_key(keys, role): name for role, name in ends.items()}, {})
    return file, text, notes


def _convert_to_yaml(diagram: Diagram, path: Path, root: Path | None) -> tuple[ModelFile, str, list[str]]:
    file = ModelFile(find_free_name(path), root)
    notes = [f"{path.name} is left as it is. The model will be saved as {file.path.name}", *diagram.notes]
    if path.suffix.lower() in _TREE_ENDINGS:
        diagram = rewire_fault_tree(diagram, notes)
    return file, write_yaml(diagram, notes), notes


def find_free_name(path: Path) -> Path:
    """A YAML file beside another, under a name that no file has."""
    endings = chain([""], (f"-{number}" for number in count(2)))
    candidates = (path.with_name(f"{path.stem}{ending}.yaml") for ending in endings)
    return next(candidate for candidate in candidates if not os.path.lexists(candidate))


def _read_if_any(path: Path) -> bytes | None:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise ModelError(f"the file cannot be read: {error.strerror}", str(path)) from None
    return None
