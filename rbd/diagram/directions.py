"""Which way a network's links run, where their attributes or `two_way` say so."""

from collections.abc import Iterable, Iterator, Mapping

from rbd.diagram.foreign import Bearing
from rbd.diagram.topology import Link, Network, is_missing
from rbd.errors import Problem, Problems, quote
from rbd.keys import keep_letters

TRUTHS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}

LINK_TYPES = {
    **dict.fromkeys(("directed", "unidirectional", "one-way"), False),
    **dict.fromkeys(("undirected", "mutual", "bidirectional", "two-way"), True),
}
"""Gephi's types of link and their like, and whether each is two-way."""

_ANSWERS = TRUTHS | {"y": True, "x": True, "n": False}
_OPPOSITES = {word: not truth for word, truth in _ANSWERS.items()}
# By an attribute's letters and then by its value: whether the link is two-way. `Type` is Gephi's.
_IS_TWO_WAY = {
    "directed": _OPPOSITES,
    "undirected": _ANSWERS,
    "twoway": _ANSWERS,
    "bidirectional": _ANSWERS,
    "type": LINK_TYPES,
    "direction": LINK_TYPES,
}
# These are only checked, since a file that has them may list a two-way link once or twice. None is a reversed link.
_WAYS = {"both": True, "forward": False, "back": None, "backward": None, "reverse": None, "reversed": None}
_SEEMS_TWO_WAY: dict[str, Mapping[str, bool | None]] = {"oneway": _OPPOSITES, "direction": _WAYS, "dir": _WAYS}


def find_direction(name: object, value: object) -> bool | None:
    """Whether an attribute makes its link two-way (True) or one-way (False). None if it says neither."""
    meanings = _IS_TWO_WAY.get(keep_letters(name))
    if meanings is None:
        return None
    return meanings.get(_normalise(value))


def _normalise(value: object) -> str:
    return str(value).strip().lower().removesuffix(".0")


def direct_link(link: Link, problems: Problems) -> Link:
    """The link as its own attributes direct it."""
    stated = {}
    for name, value in link.attributes.items():
        two_way = find_direction(name, value)
        if two_way is not None:
            stated[two_way] = name
        elif keep_letters(name) in ("directed", "twoway") and not is_missing(value):
            problems.append(Problem(f"{name} must be 1 or 0, true or false, not {quote(value)}", place=link.place))
    if len(stated) > 1:
        message = f"{quote(stated[False])} makes the link one-way, and {quote(stated[True])} two-way. Correct one"
        problems.append(Problem(message, place=link.place))
    if len(stated) == 1:
        return link._replace(two_way=True in stated)
    return link


def list_contrary_directions(network: Network) -> Iterator[Problem]:
    """Refuse each attribute that is not followed, and by which some link would run otherwise than it is read."""
    listed = {(link.start, link.end) for link in network.links}
    refused = set(network.format_names)
    for link in network.links:
        for name, value in link.attributes.items():
            letters = keep_letters(name)
            if letters not in _SEEMS_TWO_WAY or letters in refused:
                continue
            seems_two_way = _SEEMS_TWO_WAY[letters].get(_normalise(value), link.two_way)
            is_listed_both_ways = seems_two_way and (link.end, link.start) in listed
            if seems_two_way != link.two_way and not is_listed_both_ways:
                refused.add(letters)
                reason = f"is {quote(value)}, but the link is read as {'two-way' if link.two_way else 'one-way'}"
                bearing = Bearing(reason, "List the link's ends in the direction of flow, and give it a two_way")
                yield Problem(f"the link attribute {bearing.explain(str(name))}", place=link.place)


def make_two_way(links: Iterable[Link]) -> list[Link]:
    return [link._replace(two_way=True) for link in links]
