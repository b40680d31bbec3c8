"""Several sinks, all of which the source must reach.

They feed one more node, a vote that needs them all, and that is the diagram's sink. So every analysis and every format
sees an ordinary diagram.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from rbd.diagram.arrangements import Arrangement
from rbd.diagram.flow import Flow
from rbd.diagram.names import Names, unused_name
from rbd.diagram.wiring import find_terminal, list_hop_names, read_hops
from rbd.errors import ModelError, Problems, list_names, quote
from rbd.keys import read_text
from rbd.quantities import is_list

Node = TypeVar("Node", bound=Hashable)

SOURCE_WANTED = (
    "with one-way links, --all-terminal needs one. Name it with --source (source= in Python), or make all links "
    "two-way with --two-way"
)

ALL_SINKS = "all sinks"
"""The name of the vote over several sinks."""

_TURNING = "Turn them round, or make all two-way with --two-way (two_way= in Python)"


def check_choice_of_sinks(sink: object, all_terminal: bool) -> None:
    if all_terminal and sink is not None:
        raise ModelError("--all-terminal (all_terminal=) makes every node a sink. Leave out either that or --sink")


def list_sinks(given: Iterable[Any]) -> list[Any]:
    sinks = list(given)
    if not sinks:
        raise ModelError("the list of sinks is empty. Name one or more")
    return sinks


def list_ends(source: str, sinks: Sequence[str]) -> list[str]:
    """The nodes that become the diagram's own source and sink, and so need no record. Several sinks are blocks."""
    if len(sinks) == 1:
        return [source, *sinks]
    return [source]


def find_carrying(
    arcs: Sequence[tuple[Node, Node]], source: Node, sinks: Sequence[Node], turning: str = _TURNING
) -> set[Node]:
    """The nodes that the source reaches and that reach some sink, or an error that names the sinks it does not reach.

    `turning` says how to change the direction of links.
    """
    flow = Flow(arcs)
    reached = flow.downstream(source)
    unreached = [sink for sink in dict.fromkeys(sinks) if sink not in reached]
    if not unreached:
        return reached & flow.upstream(*sinks)
    advice = "Add a link, or choose other ends with --source and --sink"
    either_way = Flow([*arcs, *((end, start) for start, end in arcs)])
    if not either_way.downstream(source).isdisjoint(unreached):
        advice = f"Some links run against it. {turning}"
    raise ModelError(f"no path leads from {quote(source)} to {list_names([str(sink) for sink in unreached])}. {advice}")


def join_sinks(keys: dict[str, Any], problems: Problems) -> list[str]:
    """Turn the list under a model's key `sink` into one sink, in place. The notes say when the system works."""
    blocks, source = keys.get("blocks") or {}, str(keys.get("source", "source"))
    declared = {str(name) for name in blocks}
    sinks = []
    with problems.within("", "sink"):
        sinks = list(dict.fromkeys(read_text("sink", each) for each in list_sinks(keys["sink"])))
        if len(sinks) > 1:
            keys["edges"] = _list_entries(keys["edges"])
            sinks = _find_sinks(sinks, source, declared, keys["edges"])
    problems.raise_any()
    if len(sinks) == 1:
        keys["sink"] = sinks[0]
        return []
    keys["sink"] = vote = unused_name(ALL_SINKS, {source, *declared, *sinks})
    keys["blocks"] = {**blocks, **{sink: {} for sink in sinks if sink not in declared}, vote: {"k": len(sinks)}}
    keys["edges"] += [(sink, vote) for sink in sinks]
    every = quantify_sinks(len(sinks))
    return [f"the system works when {quote(source)} reaches {every} sinks: {list_names(sinks, at_most=6)}"]


def quantify_sinks(count: int) -> str:
    """The words before "sinks" in a sentence: "both", or "all 5"."""
    return "both" if count == 2 else f"all {count:,}"


def _list_entries(edges: object) -> list[Any]:
    if isinstance(edges, str):
        return edges.split("\n")
    if isinstance(edges, Arrangement) or not is_list(edges):
        raise ModelError("with several sinks, edges must be a list of chains such as source -> A -> B, or of pairs")
    return list(edges)


def _find_sinks(typed: list[str], source: str, declared: Collection[str], edges: list[Any]) -> list[str]:
    """The distinct nodes that the names mean. The source reaches itself, so it is left out.

    Like a single sink, each may be a name that only the edges have.
    """
    in_edges: set[str] = set()
    if any(name not in declared for name in typed):
        in_edges.update(list_hop_names(read_hops(edges, Problems())))
    source, *named = (find_terminal(name, declared, in_edges) for name in (source, *typed))
    nodes = Names({source, *declared, *in_edges.intersection(named)})
    sinks = dict.fromkeys(nodes.find(name) for name in named)
    return [sink for sink in sinks if sink != source] or [source]
