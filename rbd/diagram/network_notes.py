"""What the reader of a network assumed or left out, in the words of its notes."""

from collections.abc import Collection, Hashable, Iterable, Iterator

from rbd.components.catalogue import VALUE_KEYS
from rbd.diagram.attributes import Attributes, find_name, key_of
from rbd.diagram.diagram import Diagram
from rbd.diagram.flow import Flow
from rbd.diagram.ignoring import IgnoredNames
from rbd.diagram.topology import Link, is_missing
from rbd.diagram.voting import is_voting
from rbd.errors import format_count, list_names, quote
from rbd.quantities import is_word


def note_dropped_nodes(dropped: Collection[str]) -> Iterator[str]:
    if dropped:
        yield f"dropped {format_count(len(dropped), 'node')} off every path from source to sink: {list_names(dropped)}"


def note_perfect_nodes(diagram: Diagram, nodes: Iterable[str]) -> Iterator[str]:
    """Say that nothing can fail, or that only some of the `nodes` can. The terminals and the votes need no value."""
    if not any(block.can_fail for block in diagram.blocks.values()):
        yield "no node or link can fail. Give them values with --nodes and --links (nodes= and links= in Python)"
        return
    blocks = {name: diagram.blocks[name] for name in nodes if name in diagram.blocks}
    if not any(block.can_fail for block in blocks.values()):
        return
    terminals = diagram.source, diagram.sink
    perfect = [name for name, block in blocks.items() if not block.can_fail and block.k == 1 and name not in terminals]
    if perfect:
        yield _describe_perfect(perfect, "node")


def note_perfect_links(links: Collection[str]) -> Iterator[str]:
    if links:
        yield _describe_perfect(links, "link")


def _describe_perfect(names: Collection[str], noun: str) -> str:
    examples = list_names(dict.fromkeys(names), at_most=6)  # parallel links have one name
    return (
        f"assumed perfect, for lack of a value: {format_count(len(names), noun)} ({examples}). "
        f"Give them one with --{noun}s ({noun}s= in Python)"
    )


def note_unread_votes(diagram: Diagram, nodes: Iterable[str]) -> Iterator[str]:
    """Name the nodes that are called 2oo3 or 2/3, and yet need only one of their inputs."""
    named_as_votes = [name for name in nodes if name[:1] in "23456789" and name in diagram.blocks and is_voting(name)]
    unread = [name for name in named_as_votes if diagram.blocks[name].k == 1 and diagram.blocks[name].quantity == 1]
    if unread:
        yield f"a name does not make a vote, so one input is enough for {list_names(unread)}. Give a vote its k"


def note_links_as_terminals(terminals: Iterable[str], diagram: Diagram) -> Iterator[str]:
    """Name the terminals that are called after two nodes beside them, as a link is once a network has been saved."""
    dashed = [name for name in terminals if "-" in name]
    if not dashed:
        return
    flow = Flow(diagram.edges)
    links = []
    for name in dashed:
        feeders = flow.inputs.get(name, [])
        if len(feeders) <= 2 and any(f"{a}-{b}" == name for a in feeders for b in flow.outputs.get(name, ())):
            links.append(name)
    if links:
        yield (
            f"these nodes look like links, but every node is a terminal, so they must all work: {list_names(links)}. "
            "Use the network in which they are links, or name the terminals with --sink"
        )


def note_doubled_links(one_way: Collection[tuple[Hashable, Hashable]], failing: Iterable[Link]) -> Iterator[str]:
    """Warn where a link was listed once in each direction, and both have been made two-way."""
    for link in failing:
        if link.two_way and (link.start, link.end) in one_way and (link.end, link.start) in one_way:
            yield (
                f"the links from {quote(link.start)} to {quote(link.end)} and back count as two links in parallel, as "
                "does every such pair. If they are one link, remove one of them"
            )
            return


def note_graph_values(attributes: Attributes, whose: str = "the graph") -> Iterator[str]:
    """Name the failure data that stand on a graph itself, where they belong to no node or link."""
    for typed, value in attributes.items():
        key = key_of(find_name(typed) or "")
        if key in (*VALUE_KEYS, "model", "rate", "mean", "mttr") and not is_word(value) and not is_missing(value):
            yield f"ignored {whose}'s own {quote(typed)}. Put it on the nodes or links, or use --nodes or --links"


def note_unmatched_names(ignored: IgnoredNames) -> Iterator[str]:
    for typed in ignored.list_unmatched():
        yield f"there is no attribute {quote(typed)} to ignore"
