"""The class of component that a block's keys call for."""

from rbd.components.base import Component
from rbd.components.copies import ActiveCopies
from rbd.components.identical_units import IdenticalUnits
from rbd.components.listed_units import RenewedStandby, make_standby
from rbd.components.proof_tested import make_proof_tested
from rbd.components.redundancy import Redundancy
from rbd.components.renewal import Renewed
from rbd.components.repair import RepairedExponential
from rbd.components.standby import Standby
from rbd.components.unrepaired import Unrepaired
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.random import constant_rate


def make_component(
    lifetime: Lifetime, mttr: float | None = None, *, group: Redundancy | None = None, **tests: float | None
) -> Component:
    """The component that has this lifetime, or the `group` of units that each have it.

    Each of a block's keys with the role "component" arrives as the argument of its name.
    """
    if group is not None:
        if group.sort == "active" and group.most_repairs == group.quantity:  # no unit ever waits for a crew
            return ActiveCopies(lifetime, make_component(lifetime, mttr), group.quantity, group.needed)
        return IdenticalUnits(lifetime, group, mttr)
    rate = constant_rate(lifetime)
    if rate is not None and any(value is not None for value in tests.values()):
        return make_proof_tested(lifetime, rate, mttr, **tests)
    unrepaired = make_unrepaired(lifetime)
    if mttr is None:
        return unrepaired
    if isinstance(lifetime, Standby):
        return RenewedStandby(lifetime, mttr, unrepaired)
    if rate is None:
        return Renewed(lifetime, mttr, unrepaired)
    return RepairedExponential(lifetime, mttr, rate)


def make_unrepaired(lifetime: Lifetime) -> Component:
    """The component of a block that has a lifetime and no other key."""
    if isinstance(lifetime, Standby):
        return make_standby(lifetime)
    return Unrepaired(lifetime)
