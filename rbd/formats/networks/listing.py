"""What the readers share: a list of nodes and links, and how it becomes a diagram."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from rbd import limits
from rbd.diagram.attributes import find_name, is_blank
from rbd.diagram.block import RECORD_KEYS
from rbd.diagram.diagram import Diagram, with_notes
from rbd.diagram.directions import TRUTHS
from rbd.diagram.ignoring import IgnoredNames, drop_ignored
from rbd.diagram.names import Names
from rbd.diagram.network_notes import note_unmatched_names
from rbd.diagram.networks import Options, find_graph_key, read_network
from rbd.diagram.topology import Link, Network
from rbd.errors import LimitError, ModelError, Problem, Problems, format_count, locate_problems, quote
from rbd.formats.document import read_json
from rbd.formats.networks.naming import NodeNames, find_text
from rbd.formats.request import Request
from rbd.formats.syntax import at_line
from rbd.keys import keep_letters
from rbd.quantities import looks_like_share, normalise_word

Attributes = dict[str, Any]

BLOCK_LABEL = "block_label"
"""The attribute that holds a block's `label`, since a network's `label` is the node's name."""

_NESTED_KEYS = {"times", "common_cause", "grades"} | {
    name for name, key in RECORD_KEYS.items() if key.is_nested and name != "model"
}
_MOST_DEFAULTS = 20_000_000


@dataclass
class Listing:
    """A network as a file lists it, with its nodes under their ids.

    Attributes:
        format_names: The letters of the attributes that belong to the format, and so are not worth a note.
        spellings: The names of attributes as they were typed, where the reader has put them in lower case.
        plain_lines: The lines of the links that are drawn without an arrowhead.
    """

    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)
    format_names: Collection[str] = ()
    spellings: dict[str, str] = field(default_factory=dict)
    plain_lines: list[int] = field(default_factory=list)

    def report(self, line: int, message: str) -> None:
        self.problems.append(Problem(message, place=f"line {line}"))

    def add_node(self, node: object, attributes: Attributes, line: int) -> None:
        limits.check_size(nodes=len(self.nodes) + 1)
        if not isinstance(node, str):
            self.report(line, "a node needs one id")
        elif node in self.nodes:
            self.report(line, f"the id {quote(node)} is given twice, first on {self.places[node]}. Change one")
        else:
            self.nodes[node], self.places[node] = attributes, f"line {line}"

    def add_link(self, start: object, end: object, attributes: Attributes, line: int, *, two_way: bool) -> None:
        limits.check_size(edges=len(self.links) + 1)
        if isinstance(start, str) and isinstance(end, str):
            self.links.append(Link(start, end, attributes, two_way, place=f"line {line}"))
        else:
            self.report(line, "an edge needs one source and one target")

    def add_drawn_link(
        self, start: object, end: object, attributes: Attributes, line: int, heads: tuple[bool, bool]
    ) -> None:
        """Add a link that runs towards its arrowhead. `heads` says whether its start and its end have one."""
        at_start, at_end = heads
        if at_start and not at_end:
            start, end = end, start
        if not at_start and not at_end:
            self.plain_lines.append(line)
        self.add_link(start, end, attributes, line, two_way=at_start == at_end)

    def is_directed(self, stated: object, line: int) -> bool:
        """What a graph states under `directed`. If it states nothing, it is not."""
        if stated is not None and normalise_word(stated) not in TRUTHS:
            self.report(line, f"directed must be 1 or 0, true or false, not {quote(stated)}")
        return TRUTHS.get(normalise_word(stated), False)

    def lower_keys(self, attributes: Mapping[str, Any]) -> Attributes:
        """The attributes under names in lower case. Messages keep the names as they were typed.

        Beside the format's own `id` or `source`, an `ID` or a `Source` is only data, and must not replace it.
        """
        lowered = {}
        for typed, value in attributes.items():
            name = typed.lower()
            if name != typed and name in attributes and name in ("id", "source", "target"):
                continue
            if name in lowered and find_name(name) not in (None, "label"):
                name += "_"  # it still has the key's letters, so the two values are compared
            self.spellings.setdefault(name, typed)
            lowered[name] = value
        return lowered


def read_listing(listing: Listing, request: Request) -> Diagram:
    """The diagram between the ends that the request or the file names."""
    problems = listing.problems
    if not listing.nodes and not problems:
        raise ModelError("the network has no nodes")
    ignored = IgnoredNames(request.ignore)
    own_attributes = {node: drop_ignored(own, ignored) for node, own in listing.nodes.items()}
    names = NodeNames(own_attributes)
    settings = _read_settings(drop_ignored(listing.attributes, ignored), names, problems)
    nodes: dict[Hashable, Attributes] = {}
    for node, own in own_attributes.items():
        nodes[names.by_id[node]] = _read_attributes(own, listing.places[node], names, problems)
    links = []
    for link in _name_ends(listing, names):
        own = _read_attributes(drop_ignored(link.attributes, ignored), link.place, names, problems)
        links.append(link._replace(attributes=own))
    terminals = _find_terminals(request, settings, names, problems)
    if problems:
        raise locate_problems(problems, "", lambda _: "")

    places: dict[Hashable, str] = {names.by_id[node]: place for node, place in listing.places.items()}
    ids: dict[Hashable, str] = dict(names.spare_ids.items())
    network = Network(nodes, links, settings, places, ids, listing.format_names, listing.spellings)
    options = Options(
        terminals["source"],
        terminals.get("sink"),
        request.nodes,
        request.links,
        bool(request.two_way),
        bool(request.all_terminal),
    )
    diagram = read_network(network, options, request.include)
    notes = [*_note_numeric_labels(listing, request), *_note_plain_lines(listing, request)]
    return with_notes(diagram, [*notes, *note_unmatched_names(ignored)])


def refuse_second_graph(line: int) -> ModelError:
    return at_line(line, "a second graph starts here. Keep one in a file")


def check_defaults(count: int) -> None:
    """Refuse default attributes that, copied to each node and edge, would be out of all proportion to the file."""
    if count > _MOST_DEFAULTS:
        raise LimitError(
            f"the file's default attributes expand to more than the limit of {_MOST_DEFAULTS:,} values. "
            "Remove those that are not keys of a block"
        )


def _find_terminals(request: Request, settings: Attributes, names: NodeNames, problems: Problems) -> dict[str, Any]:
    """The names of the source and of the sinks, by role. An option takes precedence over the graph's attribute."""
    terminals: dict[str, Any] = {"source": request.source}
    if not request.all_terminal:
        terminals["sink"] = request.sink
    for role, given in terminals.items():
        if given is None and not is_blank(settings.get(role)):
            given = settings[role]
        with problems.within(role):
            if role == "sink" and isinstance(given, list):
                terminals[role] = [names.find_terminal(each, role) for each in given]
            else:
                terminals[role] = names.find_terminal(given, role)
    return terminals


def _name_ends(listing: Listing, names: NodeNames) -> Iterator[Link]:
    """The links, with names in place of the ids at their ends."""
    ids = Names(listing.nodes)
    for link in listing.links:
        ends = []
        for typed in str(link.start), str(link.end):
            alike = ids.alike(typed)
            if len(alike) == 1:
                ends.append(names.by_id[alike[0]])
                continue
            advice = "Declare it, or fix the edge"
            if not typed.isdigit() and ids.guess(typed):
                advice = f"Did you mean {quote(ids.guess(typed))}?"
            listing.problems.append(Problem(f"no node has the id {quote(typed)}. {advice}", place=link.place))
        if len(ends) == 2:
            yield link._replace(start=ends[0], end=ends[1])


def _read_settings(attributes: Attributes, names: NodeNames, problems: Problems) -> Attributes:
    """The graph's attributes. Its label is its name if it has no other, and a common cause may list ids."""
    settings = {}
    for key, value in attributes.items():
        graph_key = find_graph_key(key)
        settings[key] = _parse_nested(graph_key, value, "", problems)
        if graph_key == "common_cause" and isinstance(settings[key], dict):
            for group in settings[key].values():
                if isinstance(group, dict) and isinstance(group.get("blocks"), list):
                    group["blocks"] = [names.resolve_id(member) for member in group["blocks"]]
    if not find_text(settings, "name"):
        settings["name"] = find_text(settings, "label")
    return settings


def _read_attributes(attributes: Attributes, place: str, names: NodeNames, problems: Problems) -> Attributes:
    """A node's or a link's attributes without its label, and with names where they give ids."""
    read = {}
    for key, value in attributes.items():
        name = find_name(key)
        if keep_letters(key) == keep_letters(BLOCK_LABEL):
            read["label"] = value
        elif name == "same_as":
            read[key] = names.resolve_id(value)
        elif name != "label":
            read[key] = _parse_nested(name, value, place, problems)
    return read


def _parse_nested(key: str | None, value: Any, place: str, problems: Problems) -> Any:
    """The list or mapping that a format without them holds as JSON. Any other value stays as it is."""
    if key not in _NESTED_KEYS or not isinstance(value, str) or not value.lstrip().startswith(("[", "{")):
        return value
    try:
        repeats = Problems()
        value = read_json(value, repeats)
        repeats.raise_any()
    except ModelError as error:
        problems.append(Problem(f"{key} must be JSON, as in a model file: {error.problems[0].message}", place=place))
    return value


def _note_numeric_labels(listing: Listing, request: Request) -> Iterator[str]:
    """Warn of a link that is labelled as if that gave it a probability, where nothing else may give it one."""
    if request.links is not None:
        return
    for link in listing.links:
        label = find_text(link.attributes, "label").strip()
        if looks_like_share(label) and all(find_name(key) in (None, "label") for key in link.attributes):
            yield f"a link's label, such as {quote(label)} on {link.place}, is not its value. Give that as probability"
            return


def _note_plain_lines(listing: Listing, request: Request) -> Iterator[str]:
    if listing.plain_lines and not request.two_way:
        yield f"read as two-way, for lack of an arrowhead: {format_count(len(listing.plain_lines), 'link')}"
