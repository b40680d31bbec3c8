"""The interface of every component: what an analysis may ask of a part, whatever its class."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self

from rbd.arrays import Complements, Floats, Generator, Integers
from rbd.components.histories import Histories, SingleLives, Workload
from rbd.components.landmarks import estimate_settling_time, find_landmarks
from rbd.lifetimes.base import Lifetime, Semantics, density_function, lifetime_under
from rbd.lifetimes.sampling import draw_lives

if TYPE_CHECKING:
    from rbd.components.states import StateModel


@dataclass(frozen=True)
class LongRun:
    """A component's steady state: the shares of the time that it is up and down, and its failures per unit of time."""

    availability: float
    unavailability: float
    failure_frequency: float


@dataclass(frozen=True, slots=True)
class Component(ABC):
    """A part that fails and is repaired independently of all others: a block, a group, or a common cause.

    Its `lifetime` is the one in its record, which tells its kind. For several identical units, that is one unit's.
    Components are values, so equal ones are calculated once.
    """

    is_common_cause: ClassVar[bool] = False

    lifetime: Lifetime

    @property
    def repair_times(self) -> tuple[float, ...]:
        """The mean time of each kind of repair that it gets. There is none if it is never repaired."""
        return ()

    @property
    def is_repaired(self) -> bool:
        return bool(self.repair_times)

    @property
    def has_spares(self) -> bool:
        """Whether it is a group that outlasts the failure of one of its units."""
        return False

    @property
    def repair_delays_failure(self) -> bool:
        """Whether it has spare units that are repaired while it works, so that repair puts off its first failure."""
        return False

    @property
    def has_exact_availability(self) -> bool:
        """False for a repaired group whose availability only a simulation reaches."""
        return True

    @property
    def remarks(self) -> tuple[str, ...]:
        """What a note should say about it wherever repair counts. The names of such blocks follow each remark."""
        return ()

    @abstractmethod
    def availability(self, times: Floats) -> Complements:
        """The probabilities that it is up and that it is down at each time, having been new at time 0."""

    def failure_frequency(self, times: Floats) -> Floats:
        """The rate at which it goes from up to down at each time. Without repair, that is its lifetime's density."""
        return density_function(self.lifetime_under("probability"))(times)

    @property
    def constant_rates(self) -> tuple[float, float] | None:
        """If it fails at one rate whenever it is up: that rate, and the part of it that diagnostics do not detect."""
        return None

    @property
    def has_diagnostics(self) -> bool:
        """Whether diagnostics detect some of its failures at once."""
        return False

    def undetected_failure_frequency(self, times: Floats) -> Floats:
        """`failure_frequency` without the failures that its diagnostics detect."""
        return self.failure_frequency(times)

    @abstractmethod
    def long_run(self) -> LongRun:
        """Its steady state. One with `test_schedules` has none of its own: see `in_the_long_run`."""

    @property
    def test_schedules(self) -> tuple[tuple[float, float], ...]:
        """The first time and the interval of each kind of proof test and overhaul that it gets."""
        return ()

    def in_the_long_run(self) -> "Component":
        """For one with `test_schedules`: a component whose curves are the periodic limit of its own, from time 0 on."""
        raise NotImplementedError

    @property
    def settling_time(self) -> float:
        """A time by which its curves have come close to those of the long run."""
        return estimate_settling_time(self.lifetime, max(self.repair_times, default=None))

    def states(self) -> "StateModel | None":
        """Its Markov chain, with its repairs, or None if it has none. For copies, see `as_copies`."""
        return None

    def as_copies(self) -> tuple["Component", int, int]:
        """The independent unit that it consists of, how many of those it needs, and how many it has."""
        return self, 1, 1

    def landmarks(self, horizon: float) -> Floats:
        """The times before `horizon` at which its curves have a jump, a kink or a peak that sampling could miss.

        Those that follow from its `test_schedules` need not be among them.
        """
        return find_landmarks(self.lifetime, max(self.repair_times, default=None), horizon)

    @classmethod
    def stack(cls, components: Sequence[Self]) -> Self | None:
        """One component whose curves have a row for each of these, if the class can calculate them as one array."""
        return None

    def lifetime_under(self, semantics: Semantics) -> Lifetime:
        """Its time to failure without repair, under a semantics. Where there is none, a `ModelError` says why."""
        return lifetime_under(self.lifetime, semantics)

    def clipped_lifetimes(self) -> list[Lifetime]:
        """The lifetimes whose weight below time 0 counts as failure at time 0, under probability and mixed."""
        return [self.lifetime]

    def draw_lives(self, random: Generator, count: int) -> Floats:
        """Independent times to its failure without repair. Fuzzy and uncertain components are not asked."""
        return draw_lives(self.lifetime, random, count)

    def start_histories(self, owners: Integers, random: Generator) -> Histories:
        """A history of its failures and repairs for each of the owners, among which a number may come several times.

        A component that is repaired overrides this and `workload`.
        """
        if self.is_repaired:
            raise NotImplementedError(f"{type(self).__name__} is repaired, and does not say how it is simulated")
        return SingleLives(owners, self.draw_lives(random, len(owners)))

    @property
    def workload(self) -> Workload:
        """How much work one of its histories is."""
        return Workload()
