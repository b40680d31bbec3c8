"""The components of a `Standby` group, whose units are listed one by one and may be dissimilar."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rbd.components.group import Group
from rbd.components.redundancy import Redundancy
from rbd.components.renewal import Renewed
from rbd.components.standby import Standby, find_group_lifetime, list_clipped, list_unit_lifetimes, list_unit_mttrs
from rbd.components.states import StateModel
from rbd.components.switching import model_switched_units
from rbd.components.unrepaired import Unrepaired
from rbd.components.warm_standby import model_standby
from rbd.lifetimes.base import Lifetime, Semantics
from rbd.numerics.chain import Chain


@dataclass(frozen=True, slots=True)
class ColdStandby(Unrepaired):
    """Spares that do not age, and no repair. Only such a group may have a switch with a lifetime."""

    lifetime: Standby

    @property
    def has_spares(self) -> bool:
        return len(self.lifetime.units) > 1

    def states(self) -> StateModel | None:
        group = self.lifetime
        return model_switched_units(group.units, group.switch, fatal=group.switch_failure == "fatal")

    def lifetime_under(self, semantics: Semantics) -> Lifetime:
        return find_group_lifetime(self.lifetime, semantics)

    def clipped_lifetimes(self) -> list[Lifetime]:
        return list_clipped(self.lifetime)


@dataclass(frozen=True, slots=True)
class ListedUnits(Group):
    """Spares that age while they wait, or units that are each repaired as they fail. The first working unit runs."""

    lifetime: Standby

    @property
    def units(self) -> tuple[Lifetime, ...]:
        return list_unit_lifetimes(self.lifetime)

    @property
    def unit_mttrs(self) -> tuple[float, ...]:
        return list_unit_mttrs(self.lifetime)

    @property
    def repair_times(self) -> tuple[float, ...]:
        return self.unit_mttrs

    def states(self) -> StateModel | None:
        return _model_states(self)

    def lifetime_under(self, semantics: Semantics) -> Lifetime:
        return find_group_lifetime(self.lifetime, semantics)

    def clipped_lifetimes(self) -> list[Lifetime]:
        return list_clipped(self.lifetime)


@dataclass(frozen=True, slots=True)
class RenewedStandby(Renewed):
    """A group with an `mttr` as a whole. Nothing is repaired until it is down, and then all of it is."""

    @property
    def has_spares(self) -> bool:
        return self.unrepaired.has_spares

    @property
    def remarks(self) -> tuple[str, ...]:
        return (
            "an mttr on a whole standby group renews it only once it is down (to repair each unit as it fails, "
            "move the mttr to the units)",
        )

    def states(self) -> StateModel | None:
        life = self.unrepaired.states()
        if life is None:
            return None
        chain, down = life.chain, np.flatnonzero(~life.works)
        origins, targets = np.r_[chain.origins, down], np.r_[chain.targets, np.zeros_like(down)]
        rates = np.r_[chain.rates, np.full(len(down), 1 / self.mttr)]
        return StateModel(Chain(chain.start, origins, targets, rates), life.works)


@lru_cache(maxsize=64)
def _model_states(group: ListedUnits) -> StateModel | None:
    """The model keeps its solution, for the next times that are asked of an equal group."""
    return model_standby(group.units, group.redundancy, group.unit_mttrs)


def make_standby(group: Standby) -> ColdStandby | ListedUnits:
    """The component of a group that has no `mttr` as a whole."""
    if isinstance(group.switch, Lifetime) or not (group.dormancy or list_unit_mttrs(group)):
        return ColdStandby(group)
    rules = Redundancy("standby", len(group.units), dormancy=group.dormancy, switch=group.switch, crews=group.crews)
    return ListedUnits(group, rules)
