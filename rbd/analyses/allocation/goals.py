"""The three questions of allocation: the best design within the budgets, the cheapest for a target, and the front.

The last two ask the first again and again, with less of one resource each time (the epsilon-constraint method).
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NoReturn

import numpy as np

from rbd.analyses.allocation.choices import TIE, Effort, Found
from rbd.analyses.allocation.copies import Offer
from rbd.analyses.allocation.search import Search, plan_search
from rbd.analyses.allocation.valuation import Valuation
from rbd.arrays import Floats
from rbd.diagram.chosen import list_needed
from rbd.diagram.diagram import Diagram
from rbd.errors import LimitError, ModelError, join_words, quote

SLACK = 1e-9
"""The share by which a design may pass a budget."""

MOST_SPARES_TRIED = 1000
"""How many spares a block gets at most, where neither an `at_most` nor a budget limits them."""

_FIRST_POINTS = 12  # of a front, which are spread over all of it in case the search is cut short


class AllocationProblem:
    """A model's designs under its `budgets`. A budget may be infinite, so that its resource is counted.

    Amounts of a resource are counted from the least that any design uses. What a budget leaves beyond that is *spare*.
    """

    def __init__(
        self, diagram: Diagram, valuation: Valuation, budgets: Mapping[str, float], mix: bool, effort: Effort
    ) -> None:
        self._diagram, self._valuation, self._mix, self._effort = diagram, valuation, mix, effort
        self._budgets = dict(budgets) or {"": 0.0}  # the search needs one resource, even if nothing uses it
        self._resources = list(self._budgets)
        self._offers = [self._make_offer(name, needed) for name, needed in list_needed(diagram).items()]
        self._least = np.sum([offer.least_uses for offer in self._offers], axis=0)
        self._spare = np.array(list(self._budgets.values())) * (1 + SLACK) - self._least
        self._check_each_budget()

    def _make_offer(self, name: str, needed: int) -> Offer:
        designed = self._diagram.design[name]
        at_least = needed if designed.at_least is None else designed.at_least
        at_most = math.inf if designed.at_most is None else designed.at_most
        if at_most < at_least:
            raise ModelError(
                f"design of {quote(name)}: at_most is {at_most}, but the block needs {needed}. "
                "Raise at_most, or lower the block's needed"
            )
        if self._valuation.is_max_min:  # where the best copies decide, and further ones change nothing
            at_most = min(at_most, max(at_least, needed))
        uses = [[option.uses.get(key, 0.0) for key in self._resources] for option in designed.options.values()]
        return Offer(name, needed, at_least, at_most, np.array(uses), self._valuation.units[name])

    def _check_each_budget(self) -> None:
        short = [
            f"the budget for {resource} is {self._budgets[resource]:.12g}, and the cheapest design needs {least:.12g}"
            for resource, least, spare in zip(self._resources, self._least, self._spare, strict=True)
            if spare < 0
        ]
        if short:
            raise ModelError(f"no design is within the budgets: {'; '.join(short)}. Raise it, or lower an at_least")

    def _check_limits(self, spare: Floats) -> None:
        for offer in self._offers:
            options = self._diagram.design[offer.name].options
            for key, most in zip(options, offer.count_affordable(spare), strict=True):
                if math.isinf(most):
                    what = quote(offer.name) if key == offer.name else f"{quote(key)} in {quote(offer.name)}"
                    raise ModelError(
                        f"nothing limits the copies of {what}. Give the block an at_most, "
                        "or give a --budget for a resource that each copy uses"
                    )

    def _plan(self, spare: Floats, *, for_front: bool = False) -> tuple[Search | None, Floats]:
        """The search, and the spare resources without any that no design could use."""
        self._check_limits(spare)
        spare = np.minimum(spare, self._find_most_uses(spare))
        return plan_search(self._valuation, self._offers, spare, self._mix, self._effort, for_front=for_front), spare

    def _find_most_uses(self, spare: Floats) -> Floats:
        """An amount of each resource that no design passes."""
        total = np.zeros(len(spare))
        for offer in self._offers:
            each = np.where(offer.uses > 0, offer.count_affordable(spare)[:, None], 0) * offer.uses
            if not self._mix:
                total += each.max(axis=0)
            elif math.isinf(offer.at_most):
                total += each.sum(axis=0)
            else:
                total += offer.at_most * offer.uses.max(axis=0)
        return np.asarray(total * (1 + SLACK) - self._least)

    def find_best(self) -> Found:
        search, spare = self._plan(self._spare)
        return self._require_best(search, spare)

    def _require_best(self, search: Search | None, spare: Floats) -> Found:
        best = None if search is None else search.find_best(spare, math.inf)
        if best is None:
            self._refuse_budgets()
        return best

    def find_cheapest(self, resource: str, cutoff: float) -> Found | None:
        """The design with a hazard below the `cutoff` that uses least of a resource, and the best of those."""
        column = self._resources.index(resource)
        most = min(self._spare[column], self._find_most_uses(self._spare)[column])
        if math.isinf(most):
            self._check_limits(_with_amount(self._spare, column, 0))
            if self.find_ceiling().hazard >= cutoff:
                return None
        # The allowance doubles until it is enough, so that no search is much larger than it need be.
        amounts = np.concatenate([offer.uses[:, column] for offer in self._offers])
        smallest = amounts[amounts > 0].min(initial=math.inf)
        too_little, allowance = 0.0, max(self._least[column] / 4, smallest)
        while True:
            search, spare = self._plan(_with_amount(self._spare, column, min(allowance, most)))
            if search is not None:
                found = search.find_best(spare, cutoff)
                if found is not None:
                    break
            gives_up = self._effort.is_spent and allowance > MOST_SPARES_TRIED * amounts.sum()
            if allowance >= most or gives_up:
                return None
            too_little, allowance = allowance, 2 * allowance

        # Bisect between what is too little and what the cheapest design so far uses. Once the two are close, ask
        # for anything cheaper at all: if there is nothing, that design is proved the cheapest.
        while True:
            just_below = self._find_amount_below(found, column)
            if just_below < 0:
                return found
            is_close = just_below - too_little < smallest / 16
            amount = just_below if is_close else (too_little + just_below) / 2
            cheaper = search.find_best(_with_amount(spare, column, amount), cutoff)
            if cheaper is not None:
                found = cheaper
            elif amount == just_below:
                return found
            else:
                too_little = amount

    def find_ceiling(self) -> Found:
        """The best design if the resources that have no budget are free."""
        if math.isfinite(self._find_most_uses(self._spare).sum()):
            return self.find_best()
        is_counted = np.isfinite(self._spare)
        caps = self._cap_unlimited_blocks()
        offers = [
            replace(offer, at_most=caps.get(offer.name, offer.at_most), uses=offer.uses * is_counted)
            for offer in self._offers
        ]
        spare = np.where(is_counted, self._spare, 0)
        search = plan_search(self._valuation, offers, spare, self._mix, self._effort)
        return self._require_best(search, spare)

    def is_capped(self, ceiling: Found) -> bool:
        """Whether some block of the ceiling has all the spares that were tried, so that more might do better."""
        counts = ceiling.trace_counts()
        return any(sum(counts[name]) >= cap for name, cap in self._cap_unlimited_blocks().items())

    def _cap_unlimited_blocks(self) -> dict[str, int]:
        """The most copies to try of each block that nothing else limits."""
        return {
            offer.name: max(offer.at_least, offer.needed) + MOST_SPARES_TRIED
            for offer in self._offers
            if np.isinf(offer.count_affordable(self._spare)).any()
        }

    def find_front(self, resource: str) -> list[Found]:
        """The designs that are better than any that uses no more of a resource, from the cheapest up."""
        column = self._resources.index(resource)
        search, spare = self._plan(self._spare, for_front=True)
        best = self._require_best(search, spare)
        assert search is not None

        # A few designs at even steps come first, so that a search that is cut short still spans the whole front.
        samples: list[Found] = []
        for amount in np.linspace(0, best.uses[column], _FIRST_POINTS)[:-1]:
            amount += SLACK * (amount + self._least[column])
            found = search.find_best(_with_amount(spare, column, amount), _find_cutoff_after(samples))
            if found is not None:
                samples.append(found)

        # From each of them, step down to the next cheaper design until none beats the front so far.
        front: list[Found] = []
        for sample in *samples, best:
            descending = [sample]
            while not self._is_cut_short:
                just_below = self._find_amount_below(descending[-1], column)
                if just_below < 0:
                    break
                found = search.find_best(_with_amount(spare, column, just_below), _find_cutoff_after(front))
                if found is None:
                    break
                descending.append(found)
            for found in reversed(descending):
                if found.hazard < _find_cutoff_after(front):
                    front.append(found)
        return front

    @property
    def _is_cut_short(self) -> bool:
        return self._effort.is_spent and not self._effort.is_complete

    def _find_amount_below(self, found: Found, column: int) -> float:
        """The most that a design may use of a resource, beyond the least, to use less than this one."""
        return float(found.uses[column] - 2 * SLACK * (found.uses[column] + self._least[column]) - 1e-300)

    def _refuse_budgets(self) -> NoReturn:
        """Each budget can be met alone, but not all together. Say what the last needs if the others stay."""
        if not self._effort.is_complete:
            raise LimitError(
                f"the search found no design within the budgets in {self._effort.most_steps:,} steps. "
                "Raise --max-steps (max_steps), or a budget"
            )
        limited = [key for key, amount in self._budgets.items() if math.isfinite(amount)]
        for resource in reversed(limited):
            budgets = {key: math.inf if key == resource else self._budgets[key] for key in limited}
            other = AllocationProblem(self._diagram, self._valuation, budgets, self._mix, self._effort)
            other._offers = [replace(offer, at_most=offer.at_least) for offer in other._offers]
            cheapest = other.find_cheapest(resource, math.inf)
            if cheapest is not None:
                needs = (cheapest.uses + other._least)[limited.index(resource)]
                kept = join_words(f"{key} {self._budgets[key]:.12g}" for key in limited if key != resource)
                raise ModelError(
                    f"no design is within all the budgets: within {kept}, the cheapest needs {resource} {needs:.12g}, "
                    f"and the budget is {self._budgets[resource]:.12g}. Raise one"
                )
        least = join_words(f"{key} {amount:.12g}" for key, amount in zip(self._resources, self._least, strict=True))
        raise ModelError(f"no design is within all the budgets, though each alone needs only {least}. Raise several")


def _with_amount(spare: Floats, column: int, amount: float) -> Floats:
    changed = spare.copy()
    changed[column] = amount
    return changed


def _find_cutoff_after(designs: list[Found]) -> float:
    """The cutoff for a design that is better than the last of these."""
    return designs[-1].hazard * (1 - TIE) if designs else math.inf
