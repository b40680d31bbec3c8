"""The nodes of a branch and bound, many at a time.

A *box* is a set of designs: for each part, the choices that are still open. A batch of boxes is one flat array of
choices, in a *segment* for each box and part, so that numpy treats all of them in one call.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rbd.analyses.allocation.choices import TINY, Choices
from rbd.arrays import Flags, Floats, Integers


class Catalogue:
    """The choices of all parts in one table. Those of a part lie together, from the most reliable down."""

    def __init__(self, parts: list[Choices], weights: Floats) -> None:
        self.parts = [part.take(np.lexsort((-part.up @ weights, part.down @ weights))) for part in parts]
        self.sizes = np.array([len(part) for part in parts])
        self.starts = self.sizes.cumsum() - self.sizes
        self.owners = np.arange(len(parts)).repeat(self.sizes)
        self.uses = np.concatenate([part.uses for part in self.parts])
        self.up = np.concatenate([part.up for part in self.parts])
        self.down = np.concatenate([part.down for part in self.parts])
        self.log_up, self.log_down = np.log(np.maximum(self.up, TINY)), np.log(np.maximum(self.down, TINY))
        self.log_odds = self.log_down - self.log_up
        """The log odds of failure."""


@dataclass(frozen=True, eq=False)
class Boxes:
    """A batch of boxes.

    Attributes:
        members: The open choices, as rows of the catalogue, by box and then by part.
        sizes: How many each part has in each box: always one or more.
        centres: The log odds at which the tangent bound touches, by box, part and case.
        prices: Its price for each resource, by box.
        bounds: A value of failure that no design in the box is below.
    """

    members: Integers
    sizes: Integers
    centres: Floats
    prices: Floats
    bounds: Floats

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> Integers:
        """Where each segment starts."""
        sizes = self.sizes.ravel()
        return np.asarray(sizes.cumsum() - sizes)

    @cached_property
    def totals(self) -> Integers:
        return np.asarray(self.sizes.sum(axis=1))

    @property
    def strongest(self) -> Integers:
        """The most reliable choice, by box and part."""
        return self.members[self.starts].reshape(self.sizes.shape)

    @property
    def weakest(self) -> Integers:
        """The least reliable choice, by box and part."""
        return self.members[self.starts + self.sizes.ravel() - 1].reshape(self.sizes.shape)

    def find_least(self, values: Floats) -> Floats:
        """From a value for each member, the least by box and part."""
        return np.minimum.reduceat(values, self.starts).reshape(*self.sizes.shape, *values.shape[1:])

    def spread(self, values: Floats) -> Floats:
        """From a value by box and part, that of each member."""
        return values.reshape(-1, *values.shape[2:]).repeat(self.sizes.ravel(), axis=0)

    def pick(self, is_candidate: Flags) -> Integers:
        """By box and part, the first member that is a candidate. Each segment must have one."""
        places = np.flatnonzero(is_candidate)
        return self.members[places[np.searchsorted(places, self.starts)]].reshape(self.sizes.shape)

    def keep_members(self, is_kept: Flags) -> "Boxes":
        """The boxes with fewer choices. One in which some part has none left is gone."""
        if is_kept.all():
            return self
        sizes = np.add.reduceat(is_kept, self.starts, dtype=np.intp).reshape(self.sizes.shape)
        is_open = sizes.all(axis=1)
        members = self.members[is_kept & is_open.repeat(self.totals)]
        return Boxes(members, sizes[is_open], self.centres[is_open], self.prices[is_open], self.bounds[is_open])

    def take(self, numbers: Integers) -> "Boxes":
        totals = self.totals[numbers]
        shifts = (self.totals.cumsum() - self.totals)[numbers] - (totals.cumsum() - totals)
        members = self.members[shifts.repeat(totals) + np.arange(totals.sum())]
        return Boxes(members, self.sizes[numbers], self.centres[numbers], self.prices[numbers], self.bounds[numbers])


def join_boxes(batches: list[Boxes]) -> Boxes:
    columns = zip(
        *((each.members, each.sizes, each.centres, each.prices, each.bounds) for each in batches), strict=True
    )
    return Boxes(*(np.concatenate(column) for column in columns))
