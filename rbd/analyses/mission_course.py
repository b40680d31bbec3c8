"""The course of a mission: how old each block is in each phase, and how reliable the mission is up to any moment."""

from collections import defaultdict

import numpy as np

from rbd.analyses.system import System
from rbd.arrays import Complements, Floats, chunks
from rbd.diagram.phase_layout import PhaseLayout
from rbd.diagram.phases import Phase
from rbd.lifetimes.curves import Curves
from rbd.structure.phased.structure import PhasedStructure

_MOST_STEPS = 24  # of a curve through one phase
_CURVE_CELLS = 2e7  # that the tables of all the steps may have together

Figures = dict[str, Floats]
"""Each figure that the semantics defines, with a row for each phase."""


class Course:
    """The mission of a system in which every copy is a block of its own.

    Attributes:
        impossible_phase: The first phase that has no path without the blocks that are down in it, or None.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self._lifetimes = system.blocks.lifetimes
        layout, phases = PhaseLayout(system.diagram), system.diagram.phases
        with np.errstate(over="ignore"):
            self._ageing = np.array([phase.duration * np.array(layout.list_paces(phase)) for phase in phases]).T
        self.impossible_phase: Phase | None = None
        circuits = []
        for phase in phases:
            circuit = layout.lay_circuit(phase)
            if circuit is None:
                self.impossible_phase = phase
                break
            circuits.append(circuit)
        self._structure = PhasedStructure(system.structure, circuits, system.max_nodes)

    def find_figures_at_ends(self) -> Figures:
        up, down = self._evaluate_blocks(np.ones(1))
        return {key: table[:, 0] for key, table in self._find_figures(up, down).items()}

    def trace_phases(self) -> tuple[Floats, Figures]:
        """Some shares of a phase from 0 to 1, and the figures of a mission that would end so far into each phase."""
        blocks, phases = self._ageing.shape
        levels = 1
        if self.system.semantics.needs_bdd:
            levels += phases * len(self.system.blocks.of_kind("fuzzy", "uncertain"))
        steps = int(np.clip(_CURVE_CELLS / (max(blocks, 1) * phases**2 * levels), 1, _MOST_STEPS))
        shares = np.linspace(0, 1, steps + 1)
        within = self._evaluate_blocks(shares)
        last, share = np.divmod(np.arange(phases * len(shares)), len(shares))
        traces = defaultdict(list)
        for run in chunks(len(last), max(blocks, 1) * phases):
            # In each case, the phases before the last run to their ends, and those after it take no time.
            phase = np.minimum(np.arange(phases)[:, None], last[run])
            step = np.where(phase < last[run], steps, share[run])
            for key, table in self._find_figures(within[0][:, phase, step], within[1][:, phase, step]).items():
                traces[key].append(table[last[run], np.arange(table.shape[1])])
        return shares, {key: np.concatenate(runs).reshape(phases, -1) for key, runs in traces.items()}

    def _evaluate_blocks(self, shares: Floats) -> Complements:
        """Each block's survival and failure at some shares of each phase. Blocks that age alike go together."""
        alike = defaultdict(list)
        for row, ageing in enumerate(self._ageing.tolist()):
            alike[tuple(ageing)].append(row)
        up, down = np.empty((2, *self._ageing.shape, len(shares)))
        for ageing, rows in alike.items():
            with np.errstate(all="ignore"):
                ages = np.cumsum([0, *ageing[:-1]])[:, None] + np.where(shares > 0, np.outer(ageing, shares), 0)
            values = Curves([self._lifetimes[row] for row in rows]).survival_and_failure(ages.ravel())
            up[rows], down[rows] = (table.reshape(len(rows), *ages.shape) for table in values)
        return up, down

    def _find_figures(self, up: Floats, down: Floats) -> Figures:
        semantics = self.system.semantics
        reliability, unreliability = semantics.to_reliability(self._combine(up, down))
        figures = {"reliability": reliability, "unreliability": unreliability}
        if semantics.defines("necessity"):
            figures["necessity"] = 1 - unreliability
        if semantics.defines("bounds"):
            figures["lower"], figures["upper"] = (self._combine(*each)[0] for each in semantics.bound_blocks(up, down))
        return figures

    def _combine(self, up: Floats, down: Floats) -> Complements:
        works, fails = np.zeros(up.shape[1:]), np.ones(up.shape[1:])
        count = len(self._structure.phases)
        if count:
            works[:count], fails[:count] = self.system.semantics.combine_phases(
                self._structure, up[:, :count], down[:, :count]
            )
        # Rounding must not let the reliability rise from one phase to the next.
        return np.minimum.accumulate(works), np.maximum.accumulate(fails)
