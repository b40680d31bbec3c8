"""Frontier-based search in a mesh with loops in which the source must reach many terminals (K-terminal reliability).

The vote over the terminals is left out of the traversal, and the states carry the terminals instead. So the frontier is
as narrow as that of the network alone, however many terminals there are. `looped.py` gives the method and its papers.
The terminals are perfect, since the decomposition has taken their own terms out (`structure/terminals.py`).
"""

import numpy as np

from rbd.arrays import Flags
from rbd.structure.builders.frontier import States, pack_keys
from rbd.structure.builders.looped import LoopedSweep, insert_into_sets
from rbd.structure.builders.traversal import Link, Traversal, find_links, find_narrow_traversal
from rbd.structure.distinct import Keys
from rbd.structure.terms import Wiring

_DOWN, _MARK = 0, 1


class MarkedPartitionSweep(LoopedSweep):
    """Every link carries both ways, so a state is a partition in which the groups that hold a terminal are marked.

    The source is a terminal like the others. The i-th site has row i + 1, and its entry is the label of its group:
    twice the group's first row, plus `_MARK` if it is marked. Row 0 says whether a marked group has left the frontier,
    after which it can join no other.
    """

    WIDEST = 126

    def __init__(self, wiring: Wiring, traversal: Traversal) -> None:
        super().__init__(wiring, traversal)
        self._terminals = {0, *wiring.inputs[wiring.sink]}
        self._all_met_turn = _find_all_met_turn(traversal.links, self._terminals)

    def compute_keys(self, states: States) -> Keys:
        return pack_keys(((states[row], 2 * row + 2) for row in range(1, len(states))), states.shape[1])

    def _make_first_state(self) -> States:
        return np.zeros((1, 1), np.uint8)

    def _insert_row(self, states: States, row: int, first_up: int) -> States:
        is_terminal = self._sites[row] in self._terminals
        row += 1
        wider = np.empty((len(states) + 1, states.shape[1]), np.uint8)
        wider[:row] = states[:row]
        wider[row, :first_up] = _DOWN
        wider[row, first_up:] = 2 * row + _MARK * is_terminal
        # The later rows move by one, and so do the labels that name them.
        names_later_row = (states[row:] >= 2 * row).view(np.uint8)
        np.add(states[row:], names_later_row + names_later_row, out=wider[row + 1 :])
        return wider

    def _drop_last_row(self, states: States) -> States:
        last = len(states) - 1
        states[0] |= states[last] == 2 * last + _MARK  # a group leaves with its first row
        return states[:last]

    def _add_link(self, states: States, link: Link) -> Flags:
        """Merge the groups of the two ends under the lower label, which is marked if either was."""
        labels = states[1:]
        a, b = labels[self._sites.index(link.a)], labels[self._sites.index(link.b)]
        kept, gone = np.minimum(a, b), np.maximum(a, b)
        are_both_up = (kept != _DOWN).view(np.uint8)
        # The mark is a label's lowest bit. The kept group gains it where only the other has it, and the other then
        # takes the kept label. Both steps are arithmetic on bytes, which is much faster than assigning through a mask.
        gains_mark = gone & ~kept & are_both_up
        if gains_mark.any():
            labels += (labels == kept).view(np.uint8) * gains_mark
        labels -= (labels == gone).view(np.uint8) * ((gone - kept - gains_mark) * are_both_up)
        if self._turn < self._all_met_turn:
            return np.zeros(states.shape[1], bool)
        # All terminals are connected if one marked group is on the frontier and none has left it. A group is counted
        # at its first row, the only one whose label names that row itself.
        marked_labels = 2 * np.arange(1, len(states), dtype=np.uint8) + _MARK
        marked_groups = (labels == marked_labels[:, None]).sum(axis=0, dtype=np.uint8)
        return np.asarray((marked_groups == 1) & (states[0] == 0))

    def _find_losses(self, states: States) -> Flags:
        return np.asarray(states[0] != 0)


_REACHED = 1


class DemandSweep(LoopedSweep):
    """Some links carry one way only, so a state has for each site the set of the sites that reach it.

    A set is the bits of an integer, and the i-th site has row i and bit i + 1. A working site reaches itself, and a
    failed one has the empty set. A set that the source reaches is replaced by `_REACHED`, whatever else is in it.

    A terminal that leaves the frontier unreached leaves its set behind as a demand: the source must yet reach one of
    those sites. The demands are further rows, which are sorted, and filled up with `_REACHED`. One that holds another
    terminal is met when that is reached, and is dropped. So where every site is a terminal there are none.
    """

    WIDEST = 30

    def __init__(self, wiring: Wiring, traversal: Traversal) -> None:
        super().__init__(wiring, traversal)
        self._terminals = set(wiring.inputs[wiring.sink])
        self._all_met_turn = _find_all_met_turn(traversal.links, self._terminals)

    def compute_keys(self, states: States) -> Keys:
        return pack_keys(((sets, 2 << len(self._sites)) for sets in states), states.shape[1])

    def _make_first_state(self) -> States:
        return np.zeros((0, 1), np.min_scalar_type(1 << self._width))

    def _insert_row(self, states: States, row: int, first_up: int) -> States:
        return insert_into_sets(states, row=row, bit=row + 1, first_up=first_up)

    def _drop_last_row(self, states: States) -> States:
        """The leaving site is taken out of every set. If it is a terminal, its own set stays as a demand."""
        last = len(self._sites) - 1
        states = states & ((2 << last) - 1)
        first_demand = last + 1
        if self._sites[last] in self._terminals:
            first_demand = last
        demands = states[first_demand:]
        terminal_bits = sum(2 << row for row in self._list_terminal_rows() if row != last)
        demands[demands & terminal_bits != 0] = _REACHED
        return np.concatenate([states[:last], _normalise_demands(demands)])

    def _add_link(self, states: States, link: Link) -> Flags:
        if link.forward:
            self._add_edge(states, link.a, link.b)
        if link.backward:
            self._add_edge(states, link.b, link.a)
        if self._turn < self._all_met_turn:
            return np.zeros(states.shape[1], bool)
        required = [*self._list_terminal_rows(), *range(len(self._sites), len(states))]
        return np.asarray((states[required] == _REACHED).all(axis=0))

    def _add_edge(self, states: States, start: int, end: int) -> None:
        """Whatever `end` reaches is now also reached by all that reaches `start`."""
        holds_end = (states >> (self._sites.index(end) + 1)) & 1
        if start == 0:
            states |= holds_end
        else:
            states |= holds_end * states[self._sites.index(start)]
        np.putmask(states, states & _REACHED != 0, _REACHED)

    def _find_losses(self, states: States) -> Flags:
        """A state is lost if a demand is empty, or if the source has had its last link and reaches no site."""
        sites = len(self._sites)
        losses = (states[sites:] == 0).any(axis=0)
        if self._last_turn[0] <= self._turn:
            losses |= (states[:sites] != _REACHED).all(axis=0)
        return np.asarray(losses)

    def _list_terminal_rows(self) -> list[int]:
        return [row for row, site in enumerate(self._sites) if site in self._terminals]


def _normalise_demands(demands: States) -> States:
    """The demands in one form: none that holds another, since meeting that meets it too, and the rest in order."""
    for row, demand in enumerate(demands):
        for other_row, other in enumerate(demands):
            if other_row != row:
                demand[other & ~demand == 0] = _REACHED
    demands = np.sort(demands, axis=0)
    return np.asarray(demands[(demands != _REACHED).any(axis=1)])


def _find_all_met_turn(links: list[Link], terminals: set[int]) -> int:
    """The position of the link with which the last of the terminals enters the frontier."""
    first_turn = {end: turn for turn, link in reversed(list(enumerate(links))) for end in (link.a, link.b)}
    return max(first_turn[terminal] for terminal in terminals)


def plan_many_terminal_sweep(wiring: Wiring) -> LoopedSweep | None:
    """The simplest sweep that fits the links, or None if the frontier is too wide for it."""
    # A terminal has the vote for a further neighbour, but one on a spur has been split off. So each is a site.
    links = [link for link in find_links(wiring) if link.b != wiring.sink]
    # No path enters the source, so a link at it may as well carry both ways.
    if all(link.forward and link.backward for link in links if link.a != 0):
        traversal = find_narrow_traversal(wiring, links, rowless=())
        if traversal.width <= MarkedPartitionSweep.WIDEST:
            return MarkedPartitionSweep(wiring, traversal)
        return None
    traversal = find_narrow_traversal(wiring, links, rowless=(0,))
    if traversal.width <= DemandSweep.WIDEST:
        return DemandSweep(wiring, traversal)
    return None
