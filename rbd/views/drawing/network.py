"""A diagram read as a network: sites, the lines between them, and where the sites lie."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rbd.diagram.terminals import ALL_SINKS
from rbd.views.drawing.decomposition import decompose_level
from rbd.views.drawing.force_layout import lay_out_by_force
from rbd.views.drawing.nodes import Level, Node
from rbd.views.drawing.parts import Mesh, stages_of

_RELAXATIONS = 150

Places = NDArray[np.complex128]
"""Points of the plane, as x + iy."""


@dataclass(frozen=True)
class Line:
    """A link between two sites. One that can fail has a `block`."""

    start: str
    end: str
    two_way: bool
    block: Node | None = None


@dataclass(frozen=True)
class Network:
    level: Level
    sites: tuple[str, ...]
    lines: tuple[Line, ...]
    sinks: tuple[str, ...]
    """The sites that the source must reach. Where there are several, the vote over them is no site."""

    @property
    def has_positions(self) -> bool:
        return 2 * sum(site in self.level.diagram.positions for site in self.sites) > len(self.sites)


def is_undirected(level: Level) -> bool:
    """Whether nearly all links carry both ways. Those at the terminals say nothing, where there are any others."""
    ends = {level.diagram.source, level.diagram.sink}
    inner = [edge for edge in level.edges if ends.isdisjoint(edge)] or list(level.edges)
    return sum((end, start) in level.edges for start, end in inner) > 0.9 * len(inner)


def is_map(level: Level) -> bool:
    """Whether a level is drawn as a map: a network with several sinks, or a two-way one with positions or a mesh."""
    has_many_sinks = len(_find_sinks(level)) > 1
    if not is_undirected(level):
        return has_many_sinks and any(map(_is_named_link, read_network(level).lines))
    if has_many_sinks or read_network(level).has_positions:
        return True
    return any(isinstance(stage, Mesh) for stage in stages_of(decompose_level(level)))


def _is_named_link(line: Line) -> bool:
    return line.block is not None and is_named_after(line.block.name, line.start, line.end)


def _find_sinks(level: Level) -> tuple[str, ...]:
    """The inputs of the vote that stands for several sinks, or else the one sink."""
    sink = level.diagram.sink
    if sink.startswith(ALL_SINKS) and sink in level.votes and level.nodes[sink].role == "junction":
        inputs = tuple(start for start, end in level.edges if end == sink)
        if len(inputs) == level.diagram.blocks[sink].k:
            return inputs
    return (sink,)


def read_network(level: Level) -> Network:
    """A level as sites and lines.

    In a diagram, a link that can fail is a node like any other. It is taken for a line if flow passes it between its
    only two neighbours, and those are plainly sites or give it its name. Every other node is a site.
    """
    diagram, sinks = level.diagram, _find_sinks(level)
    hidden = {diagram.sink}.difference(sinks)
    edges = {edge: None for edge in level.edges if hidden.isdisjoint(edge)}
    neighbours: dict[str, dict[str, None]] = defaultdict(dict)
    for start, end in edges:
        neighbours[start][end] = neighbours[end][start] = None
    always_sites = {diagram.source, *sinks, *diagram.positions, *level.votes}
    lines: dict[str, Line] = {}
    for name, node in level.nodes.items():
        if node.role == "block" and name not in always_sites and len(neighbours[name]) == 2:
            a, b = neighbours[name]
            ways = [(u, v) for u, v in ((a, b), (b, a)) if (u, name) in edges and (name, v) in edges]
            are_sites = all(level.nodes[end].role == "junction" or end in diagram.positions for end in (a, b))
            if ways and a not in lines and b not in lines and (are_sites or is_named_after(name, a, b)):
                lines[name] = Line(*ways[0], len(ways) == 2, node)
    perfect = [
        Line(start, end, (end, start) in edges)
        for start, end in edges
        if start not in lines and end not in lines and (start < end or (end, start) not in edges)
    ]
    sites = tuple(name for name in level.nodes if name not in lines and name not in hidden)
    return Network(level, sites, (*perfect, *lines.values()), sinks)


def is_named_after(name: str, a: str, b: str) -> bool:
    """Whether a link's name says no more than where it runs, like "Bonn-Mainz" or "Bonn-Mainz (2)"."""
    plain_names = f"{a}-{b}", f"{b}-{a}"
    return name in plain_names or re.sub(r" \(\d+\)$", "", name) in plain_names


def place_sites(network: Network, spacing: float) -> dict[str, complex]:
    """Each site's place. The usual line is `spacing` long, and no two sites lie much nearer than half of that."""
    index = {site: number for number, site in enumerate(network.sites)}
    pairs = [(index[line.start], index[line.end]) for line in network.lines]
    if network.has_positions:
        places = _project_positions(network, pairs)
    else:
        places = np.array(lay_out_by_force(len(index), pairs)) @ [1, 1j]
        # The map is turned until the sinks lie to the right of the source.
        across = places[[index[sink] for sink in network.sinks]].mean() - places[index[network.level.diagram.source]]
        places *= np.exp(-1j * np.angle(across))
    starts, ends = np.transpose(pairs)
    lengths = abs(places[starts] - places[ends])
    # Where a few long lines join tight clusters, the longest sets the scale, or the sheet would be nearly empty.
    usual = max(np.median(lengths), lengths.max() / 12) or 1
    return dict(zip(network.sites, _push_apart(places * spacing / usual, 0.55 * spacing).tolist(), strict=True))


def _project_positions(network: Network, pairs: list[tuple[int, int]]) -> Places:
    """The diagram's positions, north up. A site that has none lies at the mean of its neighbours (Tutte, 1963)."""
    positions = network.level.diagram.positions
    known = np.array([site in positions for site in network.sites])
    given = np.array([positions[site] for site in network.sites if site in positions])
    if (abs(given) <= [360, 90]).all() and (given % 1).any():
        # These look like degrees, and a degree of longitude shrinks towards the poles.
        given[:, 0] *= max(0.3, math.cos(math.radians(given[:, 1].mean())))
    places = np.zeros(len(known), complex)
    places[known] = given / (abs(given).max() or 1) @ [1, -1j]
    places[~known] = places[known].mean()
    starts, ends = np.transpose([*pairs, *(pair[::-1] for pair in pairs)])
    for _ in range(_RELAXATIONS):
        sums = np.zeros_like(places)
        np.add.at(sums, starts, places[ends])
        places[~known] = (sums / np.bincount(starts))[~known]
    return places


def _push_apart(places: Places, least: float) -> Places:
    """Push apart the sites that crowd each other."""
    from scipy.spatial import KDTree

    # Each site is moved a tiny way along a spiral, so that sites that coincide have a direction in which to part.
    turns = np.arange(len(places))
    places = places.copy()
    places += 1e-3 * np.sqrt(turns) * np.exp(2.4j * turns)
    for _ in range(_RELAXATIONS):
        # Each site moves away from those of its three nearest neighbours that are too close.
        tree = KDTree(np.c_[places.real, places.imag])
        near = tree.query(tree.data, k=[2, 3, 4], distance_upper_bound=0.97 * least)[1]
        sites, columns = np.nonzero(near < len(places))
        if not len(sites):
            break
        offsets = places[sites] - places[near[sites, columns]]
        np.add.at(places, sites, np.exp(1j * np.angle(offsets)) * (least - abs(offsets)) / 2)
    return places
