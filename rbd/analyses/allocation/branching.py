"""The best design of any structure: branch and bound over boxes of choices.

Each box is first made smaller. A choice goes if the budgets cannot pay for it beside the cheapest of the other parts,
if it cannot win even beside their most reliable, or if the tangent bound rules it out. What is left is cut in two at
one part, into its more and its less reliable choices. The search goes depth first, a batch of boxes at a time and the
most promising first. Every design that could beat the best so far is in some waiting box.

The cost is exponential at worst. H. Tuy, "Monotonic optimization: problems and solution approaches", SIAM Journal on
Optimization 11, 2000. C. Ha and W. Kuo, "Reliability redundancy allocation: an improved realization for nonconvex
nonlinear programming problems", European Journal of Operational Research 171, 2006.
"""

import math
from dataclasses import replace

import numpy as np

from rbd.analyses.allocation.boxes import Boxes, Catalogue, join_boxes
from rbd.analyses.allocation.choices import TIE, TINY, Choices, Effort, Found, fits, to_hazard, to_scales
from rbd.analyses.allocation.merging import Subsystem
from rbd.analyses.allocation.tangent import Tangent
from rbd.arrays import Complements, Floats, Integers, chunks

_BATCH = 100_000  # open choices times cases
_ROUNDS = 3  # of the tangent bound, for each box
_STEPS_PER_BATCH = 10_000


class BoxSearch:
    """A subsystem with the choices of its parts. The measure is the mean over the cases, by their `weights`."""

    def __init__(self, subsystem: Subsystem, parts: list[Choices], weights: Floats, effort: Effort) -> None:
        self._subsystem, self._weights, self._effort = subsystem, weights, effort
        self._catalogue = Catalogue(parts, weights)
        self._tangent = None if subsystem.is_max_min else Tangent(subsystem.compiled, self._catalogue, weights)
        self._size = len(parts) + (0 if subsystem.is_max_min else subsystem.compiled.size // 10)
        self._spare = np.empty(0)
        self._cutoff = math.inf
        self._best: Integers | None = None

    def find_best(self, spare: Floats, cutoff: float) -> Found | None:
        """The design with the least hazard below the `cutoff`, if there is one."""
        self._spare, self._cutoff, self._best = spare, cutoff, None
        self._search_greedily()
        waiting = [self._make_root()]
        while waiting and not self._effort.is_spent:
            boxes = self._reduce(self._take_batch(waiting))
            if len(boxes):
                waiting += self._cut_into_batches(self._split(boxes))
        if waiting:
            self._effort.is_complete = False
        return None if self._best is None else self._describe(self._best)

    @property
    def _cutoff_down(self) -> float:
        """The cutoff as a value of failure, with room for rounding where that is close to 1."""
        return -math.expm1(-self._cutoff) + (1e-15 if self._cutoff > 1 else 0)

    def _make_root(self) -> Boxes:
        catalogue = self._catalogue
        start = catalogue.starts + catalogue.sizes // 2 if self._best is None else self._best
        prices = max(-math.log(max(self._cutoff_down, TINY)), 1) / len(self._spare) / to_scales(self._spare)
        members = np.arange(len(catalogue.uses))
        return Boxes(members, catalogue.sizes[None], catalogue.log_odds[start][None], prices[None], np.zeros(1))

    def _take_batch(self, waiting: list[Boxes]) -> Boxes:
        batches = [waiting.pop()]
        while waiting and sum(len(each.members) for each in batches) * len(self._weights) < _BATCH // 2:
            batches.append(waiting.pop())
        boxes = join_boxes(batches)
        return boxes.keep_members((boxes.bounds < self._cutoff_down).repeat(boxes.totals))

    def _cut_into_batches(self, boxes: Boxes) -> list[Boxes]:
        """The most promising come last."""
        order = np.argsort(boxes.bounds, kind="stable")
        batch = boxes.totals[order].cumsum() * len(self._weights) // _BATCH
        return [boxes.take(run) for run in np.split(order, np.flatnonzero(np.diff(batch)) + 1)][::-1]

    def _reduce(self, boxes: Boxes) -> Boxes:
        """The boxes without the choices that cannot win, and without those that are down to one design."""
        steps = [self._apply_budgets, self._apply_monotonicity]
        if self._tangent is not None:
            steps += [self._apply_tangent] * _ROUNDS
        for step in steps:
            if not len(boxes):
                return boxes
            self._effort.spend((len(boxes.members) + len(boxes) * self._size) * len(self._weights) + _STEPS_PER_BATCH)
            boxes = step(boxes)
        is_single = (boxes.sizes == 1).all(axis=1)
        if is_single.any():
            self._try_designs(boxes.strongest[is_single])
        return boxes.take(np.flatnonzero(~is_single))

    def _apply_budgets(self, boxes: Boxes) -> Boxes:
        """Each budget must hold, and so must their sum."""
        catalogue = self._catalogue
        directions = list(np.eye(len(self._spare)))
        if len(directions) > 1:
            directions.append(1 / to_scales(self._spare))
        is_kept = np.ones(len(boxes.members), bool)
        # A choice may use what the cheapest of its part does, and all that the box's cheapest design leaves.
        for direction in directions:
            uses = (catalogue.uses @ direction)[boxes.members]
            least = boxes.find_least(uses)
            left = direction @ self._spare * (1 + 1e-14) - least.sum(axis=1, keepdims=True)
            is_kept &= uses <= boxes.spread(least + left)
        return boxes.keep_members(is_kept)

    def _apply_monotonicity(self, boxes: Boxes) -> Boxes:
        """Drop each choice that misses the cutoff even if all other parts have the best values in their box.

        Under probability the unreliability is linear in each part's, so Birnbaum's measure gives every choice's loss.
        """
        catalogue = self._catalogue
        downs = catalogue.down.take(boxes.members, axis=0)
        if len(self._weights) == 1:
            up, down = catalogue.up[boxes.strongest], catalogue.down[boxes.strongest]
        else:
            up, down = -boxes.find_least(-catalogue.up[boxes.members]), boxes.find_least(downs)
        self._try_designs(boxes.strongest)
        tables = [np.ascontiguousarray(values.transpose(1, 0, 2)) for values in (up, down)]
        if self._tangent is None:
            works, fails = (values @ self._weights for values in self._subsystem.evaluate(*tables))
            is_kept = (to_hazard(works, fails) < self._cutoff).repeat(boxes.totals)
            return replace(boxes, bounds=fails).keep_members(is_kept)
        flat_up, flat_down = (table.reshape(len(table), -1) for table in tables)
        values, birnbaum = self._subsystem.compiled.birnbaum(flat_up, flat_down, precise=False)
        works, fails = (each.reshape(len(boxes), -1) @ self._weights for each in values)
        slopes = birnbaum.reshape(tables[0].shape).transpose(1, 0, 2) * self._weights
        losses = ((downs - boxes.spread(down)) * boxes.spread(slopes)).sum(axis=1)
        gaps = np.where(to_hazard(works, fails) < self._cutoff, self._cutoff_down - fails, -1)
        return replace(boxes, bounds=np.maximum(boxes.bounds, fails)).keep_members(losses <= gaps.repeat(boxes.totals))

    def _apply_tangent(self, boxes: Boxes) -> Boxes:
        assert self._tangent is not None
        tightened = self._tangent.tighten(boxes, self._spare, self._cutoff_down)
        self._try_designs(tightened.picks)
        return tightened.boxes

    def _split(self, boxes: Boxes) -> Boxes:
        """Cut each box in two at one part, halfway between the log odds of its best and its worst choice.

        It is the part whose choices differ most, weighted by how much the tangent bound errs in it.
        """
        catalogue = self._catalogue
        odds = catalogue.log_odds.clip(-60, 60) @ self._weights
        low, high = odds[boxes.strongest], odds[boxes.weakest]
        scores = np.abs(high - low) + 1e-9
        if self._tangent is not None:
            is_down = self._tangent.linearise(boxes.centres)[1].sum(axis=2)
            scores *= np.maximum(is_down * (1 - is_down), 0) + 1e-3
        chosen = np.where(boxes.sizes > 1, scores, -1).argmax(axis=1)
        is_cut = np.arange(boxes.sizes.shape[1]) == chosen[:, None]
        # Count each part's choices on the reliable side of the middle. If they all lie on one side, take half.
        middle = (low + high) / 2
        above = np.add.reduceat(odds[boxes.members] < boxes.spread(middle), boxes.starts, dtype=np.intp)
        above = above.reshape(boxes.sizes.shape)
        above = np.where((above > 0) & (above < boxes.sizes), above, boxes.sizes // 2)
        places = np.arange(len(boxes.members)) - boxes.starts.repeat(boxes.sizes.ravel())
        is_strong, is_whole = places < boxes.spread(above), np.logical_not(boxes.spread(is_cut))
        return join_boxes([boxes.keep_members(is_whole | is_strong), boxes.keep_members(is_whole | ~is_strong)])

    def _evaluate(self, designs: Integers) -> Complements:
        """Each design is a row, with a choice for each part."""
        catalogue = self._catalogue
        works, fails = np.empty((2, len(designs)))
        for run in chunks(len(designs), designs.shape[1] * len(self._weights)):
            up, down = self._subsystem.evaluate(catalogue.up[designs[run].T], catalogue.down[designs[run].T])
            works[run], fails[run] = up @ self._weights, down @ self._weights
        return works, fails

    def _try_designs(self, designs: Integers) -> None:
        """Keep the best of these designs, if it is within the budgets and beats the best so far."""
        designs = designs[fits(self._catalogue.uses[designs].sum(axis=1), self._spare)]
        if len(designs):
            hazards = to_hazard(*self._evaluate(designs))
            if hazards.min() < self._cutoff:
                self._best, self._cutoff = designs[hazards.argmin()], float(hazards.min()) * (1 - TIE)

    def _search_greedily(self) -> None:
        """A first design: start from the cheapest, and keep making the one change that gains most for what it uses."""
        catalogue = self._catalogue
        loads = catalogue.uses @ (1 / to_scales(self._spare))
        design = np.lexsort((loads, catalogue.owners))[catalogue.starts]
        for _ in range(20 * len(design)):
            self._try_designs(design[None])
            held = design[catalogue.owners]
            uses = catalogue.uses[design].sum(axis=0) + catalogue.uses - catalogue.uses[held]
            gains = np.where(fits(uses, self._spare), self._measure_gains(design), 0)
            if gains.max() <= 0:
                return
            change = (gains / np.maximum(loads - loads[held], 1e-9)).argmax()
            design = design.copy()
            design[catalogue.owners[change]] = change

    def _measure_gains(self, design: Integers) -> Floats:
        """For each choice, how much better the design is with it. Under max-min, how much better its own part is."""
        catalogue = self._catalogue
        gains = catalogue.down[design[catalogue.owners]] - catalogue.down
        if self._tangent is not None:
            _, slopes = self._subsystem.compiled.birnbaum(catalogue.up[design], catalogue.down[design], precise=False)
            gains *= slopes[catalogue.owners]
        self._effort.spend(gains.size + _STEPS_PER_BATCH)
        return gains @ self._weights

    def _describe(self, design: Integers) -> Found:
        catalogue = self._catalogue
        design = self._trim(design)
        (works,), (fails,) = self._evaluate(design[None])
        rows = list(zip(catalogue.parts, (design - catalogue.starts).tolist(), strict=True))
        return Found(rows, catalogue.uses[design].sum(axis=0), float(works), float(fails))

    def _trim(self, design: Integers) -> Integers:
        """The design without what it does not need, as under max-min, where most choices change nothing."""
        catalogue = self._catalogue
        (hazard,) = to_hazard(*self._evaluate(design[None]))
        loads = catalogue.uses @ (1 / to_scales(self._spare))
        for part, held in enumerate(design.tolist()):
            cheaper = np.flatnonzero((catalogue.owners == part) & (loads < loads[held]))
            designs = np.tile(design, (len(cheaper), 1))
            designs[:, part] = cheaper[np.argsort(loads[cheaper])]
            designs = designs[fits(catalogue.uses[designs].sum(axis=1), self._spare)]
            as_good = np.flatnonzero(to_hazard(*self._evaluate(designs)) <= hazard)
            if len(as_good):
                design = designs[as_good[0]]
        return design
