"""Frontier-based search in a mesh with loops: a state says which sites are connected to which, and to the terminals.

The links are taken one at a time, in the order of a traversal. A site is on the frontier from its first link to its
last. The rest of the mesh touches what has been decided only at the frontier, so the connections among the frontier's
sites and the two terminals are all that the future needs to know of the past. Each sweep keeps those in a canonical
form, so that equal connections give equal states. The sweeps are in `two_terminals.py` and `many_terminals.py`.

With `w` sites on the frontier, two-way links allow about as many states as there are partitions of `w` things (the
Bell number, or the far smaller Catalan number in a planar network). One-way links allow up to `2 ** (w * w)`. A link
costs `w` operations on arrays over all the states.

G. Hardy, C. Lucet and N. Limnios, "K-terminal network reliability measures with binary decision diagrams", IEEE
Transactions on Reliability 56, 2007.
T. Maehara, H. Suzuki and M. Ishihata, "Exact computation of influence spread by binary decision diagrams", World Wide
Web Conference, 2017, for one-way links.
"""

from abc import ABC, abstractmethod
from bisect import bisect

import numpy as np

from rbd.arrays import Flags
from rbd.structure.builders.frontier import States
from rbd.structure.builders.traversal import Link, Traversal, find_last_turns
from rbd.structure.distinct import Keys
from rbd.structure.terms import Wiring

Step = int | Link
"""A site that enters the frontier, or a link that is added."""


class LoopedSweep(ABC):
    """Walks a traversal. States have a column each, and a row for each site on the frontier.

    The rows are kept in the order in which their sites will leave, the last row first. So a site always leaves from
    the end.
    """

    def __init__(self, wiring: Wiring, traversal: Traversal) -> None:
        self._sink = wiring.sink
        self._width = traversal.width
        self._last_turn = find_last_turns(traversal.links)
        self.order, self._levels = _divide_into_levels(wiring, traversal)
        self._sites: list[int] = []
        self._turn = -1

    def start(self) -> tuple[States, bool]:
        self._sites, self._turn = [], -1
        states, wins = self._take_steps(self._levels[0], self._make_first_state(), 0)
        return states, bool(wins[0])

    def decide(self, level: int, states: States) -> tuple[States, Flags, Flags]:
        down_then_up = np.concatenate([states, states], axis=1)
        states, wins = self._take_steps(self._levels[level + 1], down_then_up, first_up=states.shape[1])
        return states, wins, self._find_losses(states)

    def _take_steps(self, steps: list[Step], states: States, first_up: int) -> tuple[States, Flags]:
        """The states after a level's steps, and which of them have won.

        The first step's node is down in the columns before `first_up`. The other steps cannot fail.
        """
        wins = np.zeros(states.shape[1], bool)
        for step in steps:
            if isinstance(step, Link):
                self._turn += 1
                wins[first_up:] |= self._add_link(states[:, first_up:], step)
                states = self._retire_sites(states)
            else:
                states = self._admit_site(states, step, first_up)
            first_up = 0
        return states, wins

    def _admit_site(self, states: States, site: int, first_up: int) -> States:
        row = bisect(self._sites, -self._last_turn[site], key=lambda other: -self._last_turn[other])
        self._sites.insert(row, site)
        return self._insert_row(states, row, first_up)

    def _retire_sites(self, states: States) -> States:
        """Forget the sites that have had their last link."""
        while self._sites and self._last_turn[self._sites[-1]] == self._turn:
            states = self._drop_last_row(states)
            self._sites.pop()
        return states

    @abstractmethod
    def compute_keys(self, states: States) -> Keys: ...

    @abstractmethod
    def _make_first_state(self) -> States:
        """The one state of an empty frontier."""

    @abstractmethod
    def _insert_row(self, states: States, row: int, first_up: int) -> States:
        """Add a site that is connected to nothing, and is down in the columns before `first_up`."""

    @abstractmethod
    def _drop_last_row(self, states: States) -> States: ...

    @abstractmethod
    def _add_link(self, states: States, link: Link) -> Flags:
        """Add a working link to the states, in place, and say in which of them it completes the connection."""

    @abstractmethod
    def _find_losses(self, states: States) -> Flags:
        """In which states a terminal is cut off for good. Those that have won do not count."""


def _divide_into_levels(wiring: Wiring, traversal: Traversal) -> tuple[list[int], list[list[Step]]]:
    """The failing nodes in their order, and the steps: a list before the first of them, and a list for each.

    A node's list starts with its own step, and holds the perfect steps up to the next failing node.
    """
    failing = set(wiring.failing)
    order: list[int] = []
    levels: list[list[Step]] = [[]]

    def add_step(node: int | None, step: Step) -> None:
        if node in failing:
            order.append(node)
            levels.append([])
        levels[-1].append(step)

    met = set(traversal.rowless)
    for link in traversal.links:
        for site in link.a, link.b:
            if site not in met:
                met.add(site)
                add_step(site, site)
        add_step(link.node, link)
    return order, levels


def insert_into_sets(states: States, row: int, bit: int, first_up: int) -> States:
    """Add a site's row and bit to states whose entries are sets of sites, held as the bits of an integer.

    The new site's set holds only itself, and is empty in the columns before `first_up`, where the site is down.
    """
    later_bits = states >> bit << bit
    wider: States = np.insert(states + later_bits, row, 1 << bit, axis=0)  # adding them moves them up by one
    wider[row, :first_up] = 0
    return wider
