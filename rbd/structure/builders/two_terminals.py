"""Frontier-based search in a mesh with loops, from the source to one sink (two-terminal reliability).

`looped.py` gives the method and its papers.
"""

from abc import abstractmethod

import numpy as np

from rbd.arrays import Flags
from rbd.structure.builders.frontier import States, pack_keys
from rbd.structure.builders.looped import LoopedSweep, insert_into_sets
from rbd.structure.builders.traversal import WIDEST_FRONTIER, Link, find_links, find_narrow_traversal
from rbd.structure.distinct import Keys
from rbd.structure.terms import Wiring


class TwoTerminalSweep(LoopedSweep):
    """A sweep from the source to one sink. The two have no place among the sites."""

    def _find_losses(self, states: States) -> Flags:
        """A terminal is cut off once it has no links to come, and no connection to the frontier."""
        losses = np.zeros(states.shape[1], bool)
        if self._last_turn[0] <= self._turn:
            losses |= ~self._touches_source(states)
        if self._last_turn[self._sink] <= self._turn:
            losses |= ~self._touches_sink(states)
        return losses

    @abstractmethod
    def _touches_source(self, states: States) -> Flags:
        """Whether the source reaches some site on the frontier."""

    @abstractmethod
    def _touches_sink(self, states: States) -> Flags:
        """Whether some site on the frontier reaches the sink."""


_DOWN, _SOURCE, _SINK, _FIRST_GROUP = 0, 1, 2, 3


class TwoWaySweep(TwoTerminalSweep):
    """Every link carries both ways, so a state is a partition of the working sites into connected groups.

    A site's entry is the label of its group: a terminal if the group holds one, or else `_FIRST_GROUP` plus the group's
    first row. That row leaves last, so no label has to change when a site leaves, and equal partitions have equal
    labels.
    """

    def compute_keys(self, states: States) -> Keys:
        digits = ((labels, _FIRST_GROUP + row + 1) for row, labels in enumerate(states))
        return pack_keys(digits, states.shape[1])

    def _make_first_state(self) -> States:
        return np.zeros((0, 1), np.uint8)

    def _insert_row(self, states: States, row: int, first_up: int) -> States:
        label = _FIRST_GROUP + row
        wider = np.empty((len(states) + 1, states.shape[1]), np.uint8)
        wider[:row] = states[:row]
        wider[row, :first_up] = _DOWN
        wider[row, first_up:] = label
        # The later rows move by one, and so do the labels that name them.
        names_later_row = states[row:] >= label
        np.add(states[row:], names_later_row.view(np.uint8), out=wider[row + 1 :])
        return wider

    def _drop_last_row(self, states: States) -> States:
        return states[:-1]

    def _add_link(self, states: States, link: Link) -> Flags:
        """Merge the groups of the two ends under the lower label, unless an end is down."""
        a, b = self._get_labels(states, link.a), self._get_labels(states, link.b)
        kept, gone = np.minimum(a, b), np.maximum(a, b)
        # Arithmetic on bytes is much faster than assigning through a mask.
        decrease = (gone - kept) * (kept != _DOWN).view(np.uint8)
        states -= (states == gone).view(np.uint8) * decrease
        return np.asarray((kept == _SOURCE) & (gone == _SINK))

    def _touches_source(self, states: States) -> Flags:
        return np.asarray((states == _SOURCE).any(axis=0))

    def _touches_sink(self, states: States) -> Flags:
        return np.asarray((states == _SINK).any(axis=0))

    def _get_labels(self, states: States, site: int) -> States:
        if site == 0:
            return np.full(states.shape[1], _SOURCE, np.uint8)
        if site == self._sink:
            return np.full(states.shape[1], _SINK, np.uint8)
        return np.asarray(states[self._sites.index(site)])


_SINK_BIT = 1


class DirectedSweep(TwoTerminalSweep):
    """Some links carry one way only, so a state is a transitive closure: for each site, the set that it reaches.

    A set is the bits of an integer. The i-th site has row i + 1 and bit i + 1; row 0 is the source's, and bit 0 the
    sink's. A working site reaches itself, and a failed one nothing.
    """

    WIDEST = 30

    def compute_keys(self, states: States) -> Keys:
        return pack_keys(((reach, 1 << len(states)) for reach in states), states.shape[1])

    def _make_first_state(self) -> States:
        return np.zeros((1, 1), np.min_scalar_type(1 << self._width))

    def _insert_row(self, states: States, row: int, first_up: int) -> States:
        return insert_into_sets(states, row=row + 1, bit=row + 1, first_up=first_up)

    def _drop_last_row(self, states: States) -> States:
        earlier_bits = (1 << (len(states) - 1)) - 1
        return np.asarray(states[:-1] & earlier_bits)

    def _add_link(self, states: States, link: Link) -> Flags:
        if link.forward:
            self._add_edge(states, link.a, link.b)
        if link.backward:
            self._add_edge(states, link.b, link.a)
        _forget_needless_reach(states)
        return np.asarray(states[0] & _SINK_BIT != 0)

    def _add_edge(self, states: States, start: int, end: int) -> None:
        """Whatever reaches `start` now also reaches all that `end` does."""
        beyond = self._get_reach(states, end)
        if start == 0:
            states[0] |= beyond
        else:
            reaches_start = (states >> (self._sites.index(start) + 1)) & 1
            states |= reaches_start * beyond

    def _get_reach(self, states: States, site: int) -> States:
        if site == self._sink:
            return np.full(states.shape[1], _SINK_BIT, states.dtype)
        return np.asarray(states[self._sites.index(site) + 1])

    def _touches_source(self, states: States) -> Flags:
        return np.asarray(states[0] != 0)

    def _touches_sink(self, states: States) -> Flags:
        return np.asarray((states[1:] & _SINK_BIT).any(axis=0))


def _forget_needless_reach(states: States) -> None:
    """Clear the bits that cannot affect the outcome, in place, so that more states are equal.

    A site is settled if the source reaches it or it reaches the sink. It then no longer matters which other sites it
    reaches, or which other sites reach it.
    """
    from_source, sites = states[0], states[1:]
    own_bit = (1 << np.arange(1, len(states))).astype(states.dtype)[:, None]
    reaches_sink = sites & _SINK_BIT
    settled_bits = from_source | np.bitwise_or.reduce(own_bit * reaches_sink, axis=0)
    is_settled = (own_bit & from_source != 0) | (reaches_sink != 0)
    always_kept = own_bit | _SINK_BIT
    sites &= np.where(is_settled, always_kept, ~settled_bits | always_kept)


def plan_two_terminal_sweep(wiring: Wiring) -> LoopedSweep | None:
    """The simplest sweep that fits the links, or None if the frontier is too wide for it."""
    terminals = (0, wiring.sink)
    traversal = find_narrow_traversal(wiring, find_links(wiring), rowless=terminals)
    # No path enters the source or leaves the sink, so a link at either may as well carry both ways.
    inner_links = [link for link in traversal.links if link.a not in terminals and link.b not in terminals]
    if all(link.forward and link.backward for link in inner_links):
        if traversal.width < WIDEST_FRONTIER:
            return TwoWaySweep(wiring, traversal)
    elif traversal.width <= DirectedSweep.WIDEST:
        return DirectedSweep(wiring, traversal)
    return None
