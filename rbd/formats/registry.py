"""The table of formats, and `load` and `save`."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from rbd import limits
from rbd.diagram.diagram import Diagram, with_notes
from rbd.diagram.library import Includer, UnknownDiagramError
from rbd.diagram.parameters.scope import Scope
from rbd.diagram.terminals import check_choice_of_sinks, list_sinks
from rbd.errors import ModelError, Problem, escape_controls, find_nearest, quote
from rbd.files import FileName, known_ending, write_whole
from rbd.formats.extras import EXTRAS, leave_out_extras
from rbd.formats.request import Request, resolve_links
from rbd.quantities import one_or_many


@dataclass(frozen=True)
class Format:
    """Where a format's reader and writer live. Their modules are imported on first use."""

    reader: str
    """A function from a `Request` to a diagram."""
    writer: str | None
    """A function from a diagram and a list for notes to the file's text or bytes. None if the format is only read."""
    holds: str
    """What a message calls such a file."""
    options: tuple[str, ...]
    """The fields of a `Request` that the reader uses. The others are refused."""
    extras: tuple[str, ...] = ()
    """Those of the model's keys in `EXTRAS` that the writer deals with. The others are left out, with a note."""


_ENDS = ("source", "sink")
_NETWORK = (*_ENDS, "all_terminal", "nodes", "links", "two_way", "ignore")
_ALL = tuple(EXTRAS)
_TREE = ("top", "others")
_YAML = Format("model_file.read_yaml_file", "model_file.write_yaml", "a model file", _ENDS, _ALL)
_DOT = Format("networks.dot.read_dot", "networks.dot.write_dot", "a network", _NETWORK)
_OPEN_PSA = Format(
    "fault_trees.reading.read_open_psa", "fault_trees.writing.write_open_psa", "a fault tree", _TREE, ("parameters",)
)
_GRAPHML = Format("networks.graphml.read_graphml", "networks.graphml.write_graphml", "a network", _NETWORK)
_DRAWIO = Format("networks.drawio.read_drawio", None, "a draw.io file", _NETWORK)
_EDGE_LIST = Format("networks.edge_list.read_edge_list", None, "an edge list", _NETWORK)

FORMATS = {
    ".yaml": _YAML,
    ".yml": _YAML,
    ".json": Format("networks.node_link.read_json_file", "model_file.write_json", "a JSON file", _NETWORK, _ALL),
    ".csv": Format("tables.reading.read_csv", "tables.writing.write_csv", "a table", _NETWORK, _ALL),
    ".tsv": Format("tables.reading.read_csv", "tables.writing.write_tsv", "a table", _NETWORK, _ALL),
    ".xlsx": Format("tables.reading.read_xlsx", "tables.writing.write_xlsx", "a workbook", _NETWORK, _ALL),
    ".gml": Format("networks.gml.read_gml", "networks.gml.write_gml", "a network", _NETWORK),
    ".graphml": _GRAPHML,
    ".node-link.json": Format(
        "networks.node_link.read_json_file", "networks.node_link.write_node_link", "a JSON file", _NETWORK
    ),
    ".dot": _DOT,
    ".gv": _DOT,
    ".drawio": _DRAWIO,
    ".edgelist": _EDGE_LIST,
    ".edges": _EDGE_LIST,
    ".xml": _OPEN_PSA,
    ".opsa": _OPEN_PSA,
}
"""The formats by their endings. An XML file is written by its ending, but read by its root element."""

_XML_FORMATS = {
    "opsa-mef": _OPEN_PSA,
    "open-psa": _OPEN_PSA,
    "graphml": _GRAPHML,
    "mxfile": _DRAWIO,
    "mxgraphmodel": _DRAWIO,
}


def load(
    path: FileName | Sequence[FileName],
    *,
    source: str | None = None,
    sink: str | Iterable[str] | None = None,
    all_terminal: bool = False,
    nodes: Any = None,
    links: Any = None,
    two_way: bool = False,
    ignore: Iterable[str] | str = (),
    top: str | None = None,
    root: FileName | None = None,
) -> Diagram:
    """Read a model in any format, chosen by the file's ending, or for XML by its root element.

    Args:
        path: The file, or several for a fault tree that is spread over them. The endings are .yaml, .yml, .json,
            .csv, .tsv, .xlsx, .gml, .graphml, .node-link.json, .dot, .gv, .drawio, .edgelist and .edges, and .xml or
            .opsa for Open-PSA.
        source: The node at which flow starts, in place of the file's own.
        sink: The node that flow must reach, in place of the file's own. Given a list, flow must reach them all.
        all_terminal: Whether flow must reach every node of a network. Where all links are two-way, it needs no source.
        nodes: Values for the nodes of a network or a table that have none, as in `from_networkx`.
        links: The same for its links.
        two_way: Whether to make every link of a network two-way.
        ignore: Columns of a table, or attributes of a network, to leave out.
        top: The top gate of a fault tree that has several.
        root: The folder outside which the model may read no file. By default it is the file's own.

    Raises:
        ModelError: If the file cannot be read, its model is wrong, or an option does not apply to its format. The
            message lists every problem found, each with its line or cell.
        LimitError: If the file or its model is too large or too deeply nested.

    >>> rbd.load("models/bridge.yaml")
    <Diagram "Bridge": 5 blocks, 10 edges>
    """
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    if not paths:
        raise ModelError("no file is named. Give one path, or several for a fault tree")
    first, *others = map(_make_path, paths)
    folder = _Folder(first.parent if root is None else _make_path(root))
    # In a request, an option that was not given is None.
    options: dict[str, Any] = {
        "source": None if source is None else str(source),
        "sink": _read_sinks(sink),
        "all_terminal": all_terminal or None,
        "nodes": nodes,
        "links": links,
        "two_way": two_way or None,
        "ignore": tuple(map(str, one_or_many(ignore))) or None,
        "top": top,
        "others": tuple(others),
    }
    check_choice_of_sinks(sink, all_terminal)
    try:
        return folder.read(first, **options)
    except RecursionError:
        # Nesting is limited within each file, so several files together can overflow the stack before it is checked.
        limits.check_nesting(limits.NESTING + 1)
        raise


def load_text(text: str, path: Path, root: Path) -> Diagram:
    """The diagram that `load` would give if the YAML file at `path` held this text."""
    return _Folder(root).read(path, text=text)


def save(diagram: Diagram, path: FileName) -> tuple[str, ...]:
    """Write a diagram in the format of the file's ending, whole or not at all.

    Args:
        diagram: The diagram to write.
        path: The file, with one of the endings that `load` reads, except those of draw.io and edge lists. An
            existing file is replaced.

    Returns:
        Notes that say what the format cannot hold as the diagram has it.

    Raises:
        ModelError: If the ending is unknown, the file cannot be written, or the format cannot hold a lifetime.

    >>> rbd.save(bridge, "copy.yaml")
    ()
    >>> rbd.load("copy.yaml") == bridge
    True
    """
    form = _find_format(_make_path(path))
    if form.writer is None:
        raise ModelError(f"rbd reads {form.holds}, but does not write one. Use .graphml, .dot or .csv", str(path))
    notes: list[str] = []
    diagram = leave_out_extras(diagram, form.extras, form.holds, notes)
    write_whole(Path(path), _import_function(form.writer)(diagram, notes))
    return tuple(notes)


def _read_sinks(given: object) -> str | list[str] | None:
    """The name of one sink, or a list of the names of several. A node may be given as a number."""
    if given is None:
        return None
    sinks = [str(sink) for sink in list_sinks(one_or_many(given))]
    if len(sinks) == 1:
        return sinks[0]
    return sinks


def _make_path(name: FileName) -> Path:
    path = Path(name)
    if "\0" in str(path):
        raise ModelError("a file's name cannot hold a null character", str(path))
    return path


def _find_format(path: Path) -> Format:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise ModelError("this is a folder. Name a file in it", str(path))
    return FORMATS[known_ending(path, FORMATS, "A model's")]


def _identify_xml(path: Path, by_ending: Format) -> Format:
    """The format that an XML file's root element shows. A file without one is left to the reader for its ending."""
    from rbd.formats.foreign_xml import refuse_foreign_xml
    from rbd.formats.markup import find_root_tag

    tag = find_root_tag(path)
    if tag is None:
        return by_ending
    if tag not in _XML_FORMATS:
        raise refuse_foreign_xml(path)
    return _XML_FORMATS[tag]


def _import_function(name: str) -> Any:
    module, _, function = name.rpartition(".")
    return getattr(import_module(f"rbd.formats.{module}"), function)


class _Folder:
    """Reads a model and the files that it includes, each once, and none outside the root."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._open: dict[Path, str] = {}
        self._read: dict[Path, Diagram | ModelError] = {}

    def read(self, path: Path, outer: Scope | None = None, **options: Any) -> Diagram:
        form = _find_format(path)
        notes: list[str] = []
        includer = Includer(lambda name, scope: self._include(name, path, scope, notes), outer)
        request = Request(path, includer, self._locate, notes=notes, **options)
        self._open[resolve_links(path)] = path.name
        try:
            limits.check_nesting(len(self._open) - 1)
            if form in _XML_FORMATS.values():
                form = _identify_xml(path, form)
            request.admit(form.options, form.holds)
            diagram: Diagram = _import_function(form.reader)(request)
        except ModelError as error:
            raise ModelError(error.problems, error.file or str(path)) from None
        finally:
            self._open.popitem()
        return with_notes(diagram, notes)

    def _locate(self, name: str, beside: Path) -> Path:
        if "://" in name or escape_controls(name) != name:
            raise ModelError(f"{quote(name)} is not a file's name, and no URL is opened. Put the file beside the model")
        path = beside.parent / name.replace("\\", "/")
        if not resolve_links(path).is_relative_to(resolve_links(self._root)):
            raise ModelError(f"{quote(name)} lies outside the model's folder. Move it in, or widen that with --root")
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            close = find_nearest(name, (other.name for other in beside.parent.glob("*") if other.name != name))
            hint = f". Did you mean {quote(close)}?" if close else ""
            raise ModelError(f"there is no file {quote(name)} beside {beside.name}{hint}")
        return path

    def _include(self, name: str, beside: Path, scope: Scope, notes: list[str]) -> Diagram:
        if Path(name).suffix.lower() not in FORMATS:
            raise UnknownDiagramError(f"{quote(name)} is neither a key of diagrams nor a model's file beside this one")
        path = self._locate(name, beside)
        real = resolve_links(path)
        if real in self._open:
            cycle = [*self._open.values()][[*self._open].index(real) :]
            raise ModelError(f"a diagram cannot contain itself: {' -> '.join([*cycle, path.name])}")
        if real not in self._read:
            try:
                self._read[real] = diagram = self.read(path, scope)
            except ModelError as error:
                self._read[real] = ModelError(f"{name} has problems")
                raise ModelError(Problem(f"{name}: {problem}") for problem in error.problems) from None
            notes += (f"{name}: {note}" for note in diagram.notes)
        found = self._read[real]
        if isinstance(found, ModelError):
            raise found
        return found
