"""A lower bound on a system's unreliability that is a sum over its parts, so that budgets can be priced into it.

The unreliability Q is the sum of the probabilities of the failed states. Take any parts' values as a centre, and weigh
each failed state by its share of Q there. Jensen's inequality then gives, for all values of the parts,

    log Q >= log Q0 + sum over the parts of  m log(q / q0) + (1 - m) log(p / p0),

where `m` is the probability at the centre that the part is down, given that the system is. It follows from the part's
Birnbaum measure. The bound touches at the centre and holds on any topology. Three things refine it:

- Q rises with each q, so a term keeps its peak, which is at `q = m`, for every larger q.
- States in which the system fails however it is designed are left out. Their probability is the `floor`.
- Of several cases, each is weighed by its share of Q too.

With a price on each resource, each part takes its cheapest choice alone, and the sum bounds the whole box (Lagrangian
relaxation). Any centre and any prices are valid. Each use moves both towards those of a higher bound.

It is the bound of the condensed posynomial: R. J. Duffin, "Linearizing geometric programs", SIAM Review 12, 1970.
"""

from dataclasses import dataclass, replace

import numpy as np

from rbd.analyses.allocation.boxes import Boxes, Catalogue
from rbd.analyses.allocation.choices import TINY
from rbd.arrays import Floats, Integers
from rbd.structure.compiled import Compiled

_CENTRE_STEP = 0.25  # of the way to the choices that set the bound
_FURTHEST = 2.0  # that this way is taken to be, in log odds
_PRICE_STEP = 0.5  # in the logarithm of a price
_ROUNDING = 1e-13  # of the terms of a bound
_SIGNIFICANT = 1e-7  # the share of Q above the floor that still has the digits for a bound


@dataclass(frozen=True)
class Tightened:
    """The `boxes` that are left, and for each that was given, the `picks` that set its bound."""

    boxes: Boxes
    picks: Integers


class Tangent:
    """The bound for one system, applied to a batch of boxes at a time."""

    def __init__(self, compiled: Compiled, catalogue: Catalogue, weights: Floats) -> None:
        self._compiled, self._catalogue, self._weights = compiled, catalogue, weights
        is_fixed = (catalogue.sizes == 1)[:, None]
        up = np.where(is_fixed, catalogue.up[catalogue.starts], 1.0)
        down = np.where(is_fixed, catalogue.down[catalogue.starts], 0.0)
        self._floors = compiled.reliability_and_unreliability(up, down)[1]
        self._floor = float(self._floors @ weights)
        self._is_free = ~is_fixed
        self._uses = np.ascontiguousarray(catalogue.uses.T)

    def linearise(self, centres: Floats) -> tuple[Floats, Floats, Floats]:
        """For each box, `log Q0`. By box, part and case, the factors of `log q` and of `log p`."""
        boxes, parts, cases = centres.shape
        up, down = 1 / (1 + np.exp(centres)), 1 / (1 + np.exp(-centres))
        ups, downs = (np.ascontiguousarray(values.transpose(1, 0, 2)).reshape(parts, -1) for values in (up, down))
        (_, fails), birnbaum = self._compiled.birnbaum(ups, downs, precise=False)
        fails = fails.reshape(boxes, cases)
        birnbaum = birnbaum.reshape(parts, boxes, cases).transpose(1, 0, 2)
        excess = np.where(fails - self._floors > _SIGNIFICANT * fails, fails - self._floors, 0)[:, None]
        total = np.maximum(excess[:, 0] @ self._weights, TINY)
        share = self._is_free * self._weights / total[:, None, None] * (excess > 0)
        on_down = share * down * (excess + up * birnbaum)
        on_up = share * up * np.maximum(excess - down * birnbaum, 0)
        return np.log(total), on_down, on_up

    def tighten(self, boxes: Boxes, spare: Floats, cutoff: float) -> Tightened:
        """Drop each choice with which no design in its box has an unreliability below the `cutoff`."""
        catalogue, members = self._catalogue, boxes.members
        ends = catalogue.log_odds[boxes.strongest], catalogue.log_odds[boxes.weakest]
        centres = boxes.centres.clip(np.minimum(*ends), np.maximum(*ends))
        log_total, on_down, on_up = self.linearise(centres)
        at_centre = -(on_down * np.logaddexp(0, -centres) + on_up * np.logaddexp(0, centres)).sum(axis=(1, 2))

        # Each part takes its cheapest choice at the prices. Their sum bounds the logarithm of Q above the floor.
        costs = self._cost_members(boxes, on_down, on_up)
        for uses, prices in zip(self._uses, boxes.prices.T, strict=True):
            costs += uses[members] * prices.repeat(boxes.totals)
        least = boxes.find_least(costs)
        allowance = boxes.prices @ spare
        bounds = log_total - at_centre + least.sum(axis=1) - allowance
        bounds -= _ROUNDING * (np.abs(at_centre) + allowance)
        costs -= boxes.spread(least)
        picks = boxes.pick(costs <= 0)

        # For the next use, the centre moves towards the picks, and each price rises if they pass its budget.
        overdrawn = (catalogue.uses[picks].sum(axis=1) - spare) / self._measure_leeway(boxes, spare)
        moved = replace(
            boxes,
            centres=centres + _CENTRE_STEP * (catalogue.log_odds[picks] - centres).clip(-_FURTHEST, _FURTHEST),
            prices=boxes.prices * np.exp(_PRICE_STEP * overdrawn.clip(-1, 1)),
            bounds=np.maximum(boxes.bounds, self._floor + np.exp(np.minimum(bounds, 0))),
        )

        # A choice stays only if what it costs beyond its part's cheapest leaves the bound below the cutoff.
        gaps = np.log(max(cutoff - self._floor, TINY)) - bounds
        return Tightened(moved.keep_members(costs < gaps.repeat(boxes.totals)), picks)

    def _measure_leeway(self, boxes: Boxes, spare: Floats) -> Floats:
        """About how far the designs of each box can be from its middle, in each resource."""
        uses = self._catalogue.uses
        return np.asarray(np.abs(uses[boxes.strongest] - uses[boxes.weakest]).sum(axis=1) / 2 + 1e-3 * spare + TINY)

    def _cost_members(self, boxes: Boxes, on_down: Floats, on_up: Floats) -> Floats:
        """Each open choice's term of the bound."""
        catalogue = self._catalogue
        both = np.maximum(on_down + on_up, TINY)
        peak_down, peak_up = np.log(np.maximum(on_down / both, TINY)), np.log(np.maximum(on_up / both, TINY))
        log_down = np.minimum(catalogue.log_down.take(boxes.members, axis=0), boxes.spread(peak_down))
        log_up = np.maximum(catalogue.log_up.take(boxes.members, axis=0), boxes.spread(peak_up))
        return np.asarray((log_down * boxes.spread(on_down) + log_up * boxes.spread(on_up)).sum(axis=1))
