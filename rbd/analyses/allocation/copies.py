"""The choices for one designed block: every number of copies, or every mix of options, that no other beats.

A *tally* is the distribution of the number of copies that work, in which all numbers from `needed` up are one. Its
axes are the choice, that number and the case. The tally of a mix is the convolution of those of its options. Options
join one at a time, and a partial mix that another beats is dropped at once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rbd.analyses.allocation.choices import Choices, Effort, fits, round_uses, to_hazard
from rbd.analyses.allocation.pareto import find_front
from rbd.analyses.allocation.valuation import UnitValues
from rbd.arrays import Floats, Integers

_MOST_CELLS = 6_000_000  # of a tally
_MOST_SPARES = 20_000
_FEW = 500  # partial mixes, which are quicker kept than compared


@dataclass(frozen=True, eq=False)
class Offer:
    """A designed block in numbers. `uses` has a row for each option, and `at_most` may be infinite."""

    name: str
    needed: int
    at_least: int
    at_most: float
    uses: Floats
    units: Sequence[UnitValues]

    @property
    def least_uses(self) -> Floats:
        return np.asarray(self.at_least * self.uses.min(axis=0))

    def count_affordable(self, spare: Floats) -> Floats:
        """The most copies of each option, if all other blocks use their least."""
        with np.errstate(all="ignore"):
            counts = np.where(self.uses > 0, np.floor((spare + self.least_uses) / self.uses), np.inf)
        return np.asarray(np.minimum(counts.min(axis=1), self.at_most))


def list_choices(offer: Offer, spare: Floats, mix: bool, is_max_min: bool, effort: Effort) -> Choices:
    """The block's Pareto front, within what the budgets leave `spare`."""
    units = _cut_at_levels(offer.units) if is_max_min else offer.units
    tallies = [
        _tally_copies(unit, offer, most, effort)
        for unit, most in zip(units, offer.count_affordable(spare), strict=True)
    ]
    if mix:
        counts, tally = _mix_options(offer, tallies, spare, effort)
    else:
        counts, tally = _list_pure(tallies)
    uses = counts @ offer.uses - offer.least_uses
    up, down = tally[:, -1], tally[:, :-1].sum(axis=1)
    if is_max_min:
        # The block has the value of the best option at whose level enough copies work.
        own_up, own_down = np.array([unit.single for unit in offer.units])[:, :, 0].T
        up, down = (up * own_up).max(axis=1, keepdims=True), np.where(up, own_down, 1).min(axis=1, keepdims=True)
    choices = Choices(uses, np.minimum(up, 1), np.minimum(down, 1), block=offer.name, counts=counts)
    return choices.take(np.flatnonzero(fits(uses, spare) & (counts.sum(axis=1) >= offer.at_least))).keep_front()


def _cut_at_levels(units: Sequence[UnitValues]) -> list[UnitValues]:
    """Under max-min, a case for each option, in which those work that are at least as good as it."""
    hazards = np.concatenate([to_hazard(*unit.single) for unit in units])
    sure = np.ones(len(units)), np.zeros(len(units))
    states = [((hazard <= hazards) * 1.0, (hazard > hazards) * 1.0) for hazard in hazards]
    return [UnitValues(state, state, sure) for state in states]


def _tally_copies(unit: UnitValues, offer: Offer, most: float, effort: Effort) -> Floats:
    """The tallies of 0, 1, 2 and more copies of one option, up to `most` or until more of them change nothing."""
    none = np.zeros((offer.needed + 1, len(unit.single[0])))
    none[0] = 1
    tallies, own = [none], none
    enough = max(offer.at_least, offer.needed)
    longest = enough + min(_MOST_SPARES, _MOST_CELLS // none.size)
    while len(tallies) <= most:
        if len(tallies) > longest:
            effort.is_complete = False
            break
        own = _add_copy(own, *unit.own)
        cause_up, cause_down = unit.cause
        tally = own * cause_up + none * cause_down
        if len(tallies) == 1:  # a single copy has no common cause
            tally = _add_copy(none, *unit.single)
        if len(tallies) > max(enough, 2) and np.array_equal(tally, tallies[-1]):
            break
        tallies.append(tally)
    return np.array(tallies)


def _add_copy(tally: Floats, up: Floats, down: Floats) -> Floats:
    """The tally with one more independent copy."""
    after = tally * down
    after[-1] = tally[-1]
    after[1:] += tally[:-1] * up
    return after


def _list_pure(tallies: list[Floats]) -> tuple[Integers, Floats]:
    """The counts and the tallies of copies that are all of one option."""
    one_of_each = np.eye(len(tallies), dtype=int)
    counts = [np.outer(np.arange(len(tally)), one) for tally, one in zip(tallies, one_of_each, strict=True)]
    return np.concatenate(counts), np.concatenate(tallies)


def _mix_options(offer: Offer, tallies: list[Floats], spare: Floats, effort: Effort) -> tuple[Integers, Floats]:
    """The counts and the tallies of the mixes within the budgets. Where they are too many, only some are kept."""
    counts, tally = np.zeros((1, len(tallies)), int), tallies[0][:1]
    for option, own in enumerate(tallies):
        if len(counts) > _FEW:
            kept = _find_partial_front(offer, counts, tally)
            counts, tally = counts[kept], tally[kept]
        left = spare + offer.least_uses - counts @ offer.uses
        with np.errstate(all="ignore"):
            affordable = np.where(offer.uses[option] > 0, left // offer.uses[option], np.inf).min(axis=1)
        most = np.minimum(affordable, offer.at_most - counts.sum(axis=1)).clip(0, len(own) - 1).astype(int)
        stride = math.ceil(int((most + 1).sum()) * tally[0].size / _MOST_CELLS)
        if stride > 1:
            effort.is_complete = False
            counts, tally, most = counts[::stride], tally[::stride], most[::stride]
        # Each partial mix is followed by 0 to `most` copies of this option.
        rows = np.arange(len(counts)).repeat(most + 1)
        added = np.arange(len(rows)) - np.searchsorted(rows, rows)
        counts, tally = counts[rows], _convolve(tally[rows], own[added])
        counts[:, option] = added
        effort.spend(tally.size)
    if effort.is_complete:
        return counts, tally
    pure_counts, pure_tally = _list_pure(tallies)  # a mix is never to be worse than these
    return np.concatenate([counts, pure_counts]), np.concatenate([tally, pure_tally])


def _find_partial_front(offer: Offer, counts: Integers, tally: Floats) -> Integers:
    """A partial mix beats another only if it also leaves as much room for copies, and lacks no more of them."""
    total = counts.sum(axis=1, keepdims=True)
    fewer, no_fewer = tally[:, :-1].cumsum(axis=1), tally[:, :0:-1].cumsum(axis=1)[:, ::-1]
    columns = [to_hazard(no_fewer, fewer).reshape(len(tally), -1), round_uses(counts @ offer.uses)]
    if np.isfinite(offer.at_most):
        columns.append(total)
    is_short = total[:, 0] < offer.at_least
    full = np.flatnonzero(~is_short)
    return np.concatenate([np.flatnonzero(is_short), full[find_front(np.hstack(columns)[full])]])


def _convolve(first: Floats, second: Floats) -> Floats:
    needed = first.shape[1] - 1
    both = np.zeros_like(first)
    for working in range(needed + 1):
        share = first[:, working : working + 1]
        both[:, working:needed] += share * second[:, : needed - working]
        both[:, needed] += share[:, 0] * second[:, needed - working :].sum(axis=1)
    return both
