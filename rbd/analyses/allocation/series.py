"""The best design of parts in series: dynamic programming over Pareto fronts, cut by Lagrangian bounds.

Hazards add up along a series, so this is a multiple-choice knapsack problem. At any prices of the resources, the parts
that are still to come have at least the sum of their least `hazard + price . uses`, less the price of what is left of
the budgets. A partial design is dropped if this bound, at any of several prices, shows that it cannot win.

A pass keeps only so many partial designs, those with the lowest bounds. Each pass is wider than the last and starts
from its result. The first that is wide enough for all of them proves the optimum.

D. E. Fyffe, W. W. Hines and N. K. Lee, "System reliability allocation and a computational algorithm", IEEE
Transactions on Reliability 17, 1968. R. E. Marsten and T. L. Morin, "A hybrid approach to discrete mathematical
programming", Mathematical Programming 14, 1978.
"""

import math

import numpy as np

from rbd.analyses.allocation.choices import TIE, Choices, Effort, Found, fits, round_uses, to_hazard, to_scales
from rbd.analyses.allocation.pareto import find_front
from rbd.arrays import Floats, Integers, chunks

_WIDTHS = 100, 1000, 10_000, 100_000, 1_000_000
_PRICE_FACTORS = 0, 0.25, 0.5, 0.8, 1.25, 2, 4, 16
_ROUNDS = 200
_ROUNDING = 1e-14  # of the terms of a bound


class SeriesSearch:
    """Parts in series, under probability and in one case."""

    def __init__(self, parts: list[Choices], effort: Effort) -> None:
        self._parts, self._effort = parts, effort
        self._hazards = [to_hazard(part.up[:, 0], part.down[:, 0]) for part in parts]

    def find_best(self, spare: Floats, cutoff: float) -> Found | None:
        """The design with the least hazard below the `cutoff`, if there is one."""
        if not all(fits(part.uses, spare).any() for part in self._parts):
            return None
        prices = _vary_prices(self._find_prices(spare))
        best = None
        for width in _WIDTHS:
            found, is_proved = self._run_pass(spare, cutoff, prices, width)
            if found is not None:
                best, cutoff = found
                cutoff *= 1 - TIE
            if is_proved:
                return best
            if self._effort.is_spent:
                break
        self._effort.is_complete = False
        return best

    def _find_prices(self, spare: Floats) -> Floats:
        """Lagrange multipliers near those of the highest bound, by a subgradient method.

        A price rises while its resource is over budget and falls otherwise. Its step shrinks whenever it turns round.
        """
        longest = max(map(len, self._parts))
        hazards = np.full((len(self._parts), longest), np.inf)
        uses = np.zeros((*hazards.shape, len(spare)))
        for row, (part, own) in enumerate(zip(self._parts, self._hazards, strict=True)):
            hazards[row, : len(part)] = np.where(fits(part.uses, spare), own, np.inf)
            uses[row, : len(part)] = part.uses
        parts = np.arange(len(hazards))
        prices = (hazards.min(axis=1).sum() + 1e-6) / to_scales(spare)
        strides, was_over = np.ones(len(spare)), np.zeros(len(spare), bool)
        best, highest = prices, -math.inf
        for _ in range(_ROUNDS):
            picks = (hazards + uses @ prices).argmin(axis=1)
            excess = uses[parts, picks].sum(axis=0) - spare
            bound = hazards[parts, picks].sum() + excess @ prices
            if bound > highest:
                best, highest = prices, bound
            strides = np.where((excess > 0) == was_over, np.minimum(strides * 1.2, 2), strides * 0.6)
            was_over = excess > 0
            prices = prices * np.exp(np.where(was_over, strides, -strides))
            if strides.min() < 1e-4:
                break
        self._effort.spend(_ROUNDS * hazards.size // 10)
        return np.asarray(best)

    def _run_pass(
        self, spare: Floats, cutoff: float, prices: Floats, width: int
    ) -> tuple[tuple[Found, float] | None, bool]:
        """The best design that a pass finds, with its hazard, and whether the pass was wide enough for a proof."""
        # The tables have a row for each choice or partial design, and a column for each set of prices.
        priced = [own[:, None] + part.uses @ prices.T for part, own in zip(self._parts, self._hazards, strict=True)]
        least = np.array([each.min(axis=0) for each in priced])
        allowance = prices @ spare * (1 + _ROUNDING)
        hazards, uses = np.zeros(1), np.zeros((1, len(spare)))
        steps, is_proved = [], True
        for place, part in enumerate(self._parts):
            rest = least[place + 1 :].sum(axis=0) - allowance
            so_far = hazards[:, None] + uses @ prices.T + rest
            earlier, own, bounds = self._extend(so_far, priced[place], cutoff)
            hazards, uses = hazards[earlier] + self._hazards[place][own], uses[earlier] + part.uses[own]
            kept: Integers = np.flatnonzero(fits(uses, spare))
            kept = kept[find_front(np.column_stack([hazards[kept], round_uses(uses[kept])]))]
            most_kept = _WIDTHS[0] if self._effort.is_spent else width
            if len(kept) > most_kept:
                is_proved = False
                kept = _narrow(kept, bounds, uses, spare, most_kept)
            if not len(kept):
                return None, is_proved
            hazards, uses = hazards[kept], uses[kept]
            steps.append((earlier[kept], own[kept]))
        winner = int(hazards.argmin())
        hazard = float(hazards[winner])
        if hazard >= cutoff:
            return None, is_proved
        found = Found(self._trace(steps, winner), uses[winner], math.exp(-hazard), -math.expm1(-hazard))
        return (found, hazard), is_proved

    def _extend(self, so_far: Floats, priced: Floats, cutoff: float) -> tuple[Integers, Integers, Floats]:
        """The pairs of a partial design and a choice whose bound is below the cutoff, with that bound."""
        useful = np.flatnonzero((priced + so_far.min(axis=0) < cutoff).all(axis=1))
        found = []
        for run in chunks(len(so_far), priced[useful].size):
            earlier, own = np.nonzero(so_far[run, :1] + priced[useful, 0] < cutoff)
            earlier, own = earlier + run.start, useful[own]
            bounds = (so_far[earlier] + priced[own]).max(axis=1, initial=0)
            found.append((earlier[bounds < cutoff], own[bounds < cutoff], bounds[bounds < cutoff]))
            self._effort.spend(4 * len(earlier) + len(so_far[run]) * len(useful) // 10)
        earlier, own, bounds = (np.concatenate(column) for column in zip(*found, strict=True))
        return earlier, own, bounds

    def _trace(self, steps: list[tuple[Integers, Integers]], place: int) -> list[tuple[Choices, int]]:
        rows = []
        for part, (earlier, own) in zip(reversed(self._parts), reversed(steps), strict=True):
            rows.append((part, int(own[place])))
            place = earlier[place]
        return rows


def _vary_prices(best: Floats) -> Floats:
    """The best prices first. A partial design that has spent more or less than its share is better bound by others."""
    scopes = [np.ones(len(best), bool)]
    if len(best) > 1:
        scopes += list(np.eye(len(best), dtype=bool))
    return np.array([best, *(np.where(scope, factor * best, best) for scope in scopes for factor in _PRICE_FACTORS)])


def _narrow(kept: Integers, bounds: Floats, uses: Floats, spare: Floats, width: int) -> Integers:
    """The partial designs with the lowest bounds, and the cheapest, which is likeliest to stay within the budgets."""
    cheapest = (uses[kept] / to_scales(spare)).max(axis=1).argmin()
    return np.union1d(kept[np.argpartition(bounds[kept], width)[:width]], kept[cheapest])
