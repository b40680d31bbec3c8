"""A network drawn as a map: sites are circles, and a link that can fail is a line with a small square on it.

Things take their places in the order of how little freedom they have: sites, lines, the squares on the lines, the
sites' captions and last the links' captions. Each keeps clear of those before it if it can (see `clearance`).
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rbd.diagram.terminals import quantify_sinks
from rbd.views.drawing.clearance import Arc, Paper, bend_lines
from rbd.views.drawing.ink import (
    BLACK,
    QUIET,
    Arrowhead,
    Curve,
    Group,
    Ink,
    Pen,
    Shape,
    Text,
    dot,
    draw_cross,
    measure_depth,
    stack_lines,
)
from rbd.views.drawing.lettering import DETAIL_SIZE, make_legible, wrap_text
from rbd.views.drawing.network import Line, Network, is_named_after, place_sites
from rbd.views.drawing.nodes import Node
from rbd.views.drawing.symbols import DOWN_PEN, LIT_PEN, Symbols, group_ink

SITE_RADIUS = 7.0
LINK_SIDE = 8.0
LINE_PEN = Pen(QUIET, 1)

_RING_PEN = Pen(BLACK, 1.6)
_WIDEST_CAPTION = 120.0


class Map:
    """`shared` holds the parameters that all sites, or all links, have in common: they are said once, in the legend."""

    def __init__(self, network: Network, symbols: Symbols) -> None:
        self._network, self._symbols, self._level = network, symbols, network.level
        sites = (self._level.nodes[site] for site in network.sites)
        blocks = {
            "node": [node for node in sites if node.role == "block"],
            "link": [line.block for line in network.lines if line.block],
        }
        details = {kind: {node.detail for node in nodes} for kind, nodes in blocks.items() if nodes}
        self.shared = {kind: texts.pop() if len(texts) == 1 else "" for kind, texts in details.items()}
        has_captions = any(self._write_link_caption(line, line.block) for line in network.lines if line.block)
        self._places = place_sites(network, 140 if has_captions else 105)
        self._paper = Paper()
        self._roles = dict.fromkeys(network.sinks, "sink") | {self._level.diagram.source: "source"}

    def draw_groups(self) -> list[Group]:
        lines, places = self._network.lines, self._places
        ends = [(places[line.start], places[line.end]) for line in lines]
        arcs = bend_lines(ends, np.array(list(places.values())), SITE_RADIUS + 8)
        for arc in arcs:
            self._paper.trace(arc)
        for site, place in places.items():
            self._paper.take([place], 2 * self._measure_radius(site), 2 * self._measure_radius(site))
        failing = [
            (line, line.block, arc, self._place_square(arc))
            for line, arc in zip(lines, arcs, strict=True)
            if line.block
        ]
        sites = [group for site in places for group in self._draw_site(site)]
        perfect = [
            ink for line, arc in zip(lines, arcs, strict=True) if not line.block for ink in _draw_line(line, arc)
        ]
        return [Group("wires", perfect), *(self._draw_link(*each) for each in failing), *sites]

    def list_legend_entries(self) -> list[tuple[Callable[[Shape], list[Ink]], str]]:
        if len(self._network.sinks) == 1:
            return []
        return [(_draw_sink_key, f"a sink: the source must reach {quantify_sinks(len(self._network.sinks))}")]

    def _measure_radius(self, site: str) -> float:
        if site in self._level.votes:
            return self._symbols.size(self._level.votes[site])[0] / 2
        return SITE_RADIUS if self._level.nodes[site].role == "block" else 3.5

    def _place_square(self, arc: Arc) -> complex:
        """A place on the line for its square, away from any crossing."""
        middle = arc.at(0.5)
        shifted = (arc.at(share) for share in (0.38, 0.62, 0.28, 0.72))
        return self._paper.take([middle, *shifted], 2 * LINK_SIDE, 2 * LINK_SIDE, slack=3)

    def _draw_link(self, line: Line, block: Node, arc: Arc, centre: complex) -> Group:
        look = self._symbols.look(block)
        pen = LINE_PEN if look.pen == Pen() else replace(look.pen, dashed=look.pen != LIT_PEN)
        side = LINK_SIDE * (1.4 if block.component in self._symbols.shades else 1)
        square = Shape("box", centre.real, centre.imag, side, side, Pen(BLACK, 1), look.fill)
        caption = self._place_caption(self._write_link_caption(line, block), centre, side / 2 + 1)
        return group_ink(
            block, [*_draw_line(line, arc, pen), square, *self._draw_cross_if_down(block, square), *caption]
        )

    def _write_link_caption(self, line: Line, block: Node) -> list[Text]:
        is_plain = is_named_after(block.title, line.start, line.end)
        names = [] if is_plain else wrap_text(block.title, DETAIL_SIZE, _WIDEST_CAPTION)
        return [*(Text(name, 0, 0, DETAIL_SIZE) for name in names), *self._write_facts(block, "link")]

    def _draw_site(self, site: str) -> list[Group]:
        node, place = self._level.nodes[site], self._places[site]
        x, y, radius, look = place.real, place.imag, self._measure_radius(site), self._symbols.look(node)
        role = self._roles.get(site)
        outer_radius = radius + 4 if role else radius
        caption = self._place_caption(self._write_site_caption(site, role), place, outer_radius)
        circle = Shape("ellipse", x, y, 2 * radius, 2 * radius, look.pen, look.fill)
        if node.role == "block":
            groups = [group_ink(node, [circle, *self._draw_cross_if_down(node, circle), *caption])]
        else:
            groups = [group_ink(node, [dot(x, y, radius, look.pen.colour), *caption])]
        if role:
            ring = Shape("ellipse", x, y, 2 * outer_radius, 2 * outer_radius, _RING_PEN, None)
            groups.append(group_ink(node, [ring], "terminal"))
        if site in self._level.votes:
            vote = self._level.votes[site]
            groups.append(
                group_ink(
                    vote, [circle, Text(vote.title, x, y, 10, look.title), *self._draw_cross_if_down(node, circle)]
                )
            )
        return groups

    def _write_site_caption(self, site: str, role: str | None) -> list[Text]:
        node = self._level.nodes[site]
        colour = QUIET if self._symbols.look(node).pen.dashed else BLACK
        names = wrap_text(node.title or make_legible(site), 10, _WIDEST_CAPTION)
        lines = [Text(name, 0, 0, 10, colour, bold=bool(role)) for name in names]
        is_in_legend = role == "sink" and len(self._network.sinks) > 1
        if role and names != [role] and not is_in_legend:
            lines.append(Text(role, 0, 0, DETAIL_SIZE, QUIET))
        if node.role == "block":
            lines += self._write_facts(node, "node")
        return lines

    def _write_facts(self, node: Node, kind: str) -> list[Text]:
        """A block's parameters, tags and shaded value."""
        facts = []
        if node.detail and not self.shared[kind]:
            facts.append(node.detail)
        if node.stack:
            facts += filter(None, [f"{node.stack.needed} of {node.stack.quantity} needed", node.stack.detail])
        facts += self._symbols.list_tags(node)
        if node.name == node.component and node.component in self._symbols.repeated:
            facts.append("repeated")
        lines = [Text(text, 0, 0, 8, QUIET) for text in wrap_text(", ".join(facts), 8, 150)]
        return lines + [replace(text, size=8, colour=BLACK) for text in self._symbols.write_findings(node)]

    def _draw_cross_if_down(self, node: Node, shape: Shape) -> list[Ink]:
        if node.component not in self._symbols.marks.down:
            return []
        return draw_cross(replace(shape, width=shape.width + 4, height=shape.height + 4), replace(DOWN_PEN, width=2))

    def _place_caption(self, lines: list[Text], centre: complex, radius: float) -> list[Text]:
        if not lines:
            return []
        width, height = max(line.width for line in lines), measure_depth(lines) - 2
        place = self._paper.take_beside(centre, radius, width, height)
        return stack_lines(lines, place.real, place.imag)


def _draw_sink_key(box: Shape) -> list[Ink]:
    return [dot(box.x, box.y, 3, BLACK), Shape("ellipse", box.x, box.y, 13, 13, _RING_PEN, None)]


def _draw_line(line: Line, arc: Arc, pen: Pen = LINE_PEN) -> list[Ink]:
    controls = arc.start, (arc.start + 2 * arc.control) / 3, (arc.end + 2 * arc.control) / 3, arc.end
    curve = Curve(tuple((point.real, point.imag) for point in controls), pen)
    if line.two_way:
        return [curve]
    share = max(0.6, 1 - 17 / abs(arc.end - arc.start))
    tip, heading = arc.at(share), arc.heading(share)
    return [curve, Arrowhead((tip.real, tip.imag), (heading.real, heading.imag), pen.colour)]
