"""A diagram's components as one semantics reads them, and the notes on that reading."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import get_args

import numpy as np

from rbd.analyses.what_if import find_held
from rbd.arrays import Floats
from rbd.components.choice import make_component
from rbd.components.curves import AvailabilityCurves
from rbd.components.group import explain_unsolved_repair
from rbd.diagram.diagram import Diagram, components_of
from rbd.errors import ModelError, Problems, join_words, list_names, quote
from rbd.lifetimes.base import Kind, Lifetime
from rbd.lifetimes.curves import Curves
from rbd.lifetimes.fixed import Fixed
from rbd.lifetimes.unknown import Unknown, Unsolved, explain_unsolved
from rbd.semantics.base import Semantics
from rbd.semantics.choice import names_defining

_NOTABLE_WEIGHT = 1e-6  # below time 0


class Blocks:
    """The components by number, each with its name, kind and lifetime.

    One that is *held* up or down is assumed never to fail, or to have failed. It becomes a bare 1 or 0. A fuzzy or
    uncertain block is called *judged*, since it rests on judgement.
    """

    def __init__(self, diagram: Diagram, semantics: type[Semantics], up: Iterable[str], down: Iterable[str]) -> None:
        self._declared = components_of(diagram)
        self._semantics = semantics
        self.held = find_held(diagram, up, down)
        self.names = list(self._declared)
        self.components = list(self._declared.values())
        for number, works in self.held.items():
            self.components[number] = make_component(Fixed(float(works)))
        self.kinds = [component.lifetime.kind for component in self.components]
        self._refuse_undefined()
        self._lifetimes = self._read_lifetimes()
        self._models = set(map(type, self._lifetimes))

    @cached_property
    def unknown(self) -> list[int]:
        """The blocks that have no data yet, and are not held."""
        return self._of_model(Unknown)

    @cached_property
    def unsolved(self) -> list[int]:
        """The groups whose lifetime only a simulation reaches, and that are not held."""
        return self._of_model(Unsolved)

    @property
    def lifetimes_or_unsolved(self) -> list[Lifetime]:
        """Each block's time to failure without repair. Whatever needs a number comes through here."""
        if self.unknown:
            names = list_names(self.names_of(self.unknown))
            raise ModelError(
                f"there are no data yet for {names}. Give each a value or a lifetime. "
                "Path sets, cut sets, expressions and drawings need none"
            )
        return self._lifetimes

    @property
    def lifetimes(self) -> list[Lifetime]:
        """The same, for whatever needs exact curves."""
        lifetimes = self.lifetimes_or_unsolved
        if self.unsolved:
            raise ModelError(explain_unsolved(list_names(self.names_of(self.unsolved))))
        return lifetimes

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.lifetimes)

    @cached_property
    def availability_curves(self) -> AvailabilityCurves:
        """Whatever needs an exact availability comes through here."""
        unsolved = [number for number in self.repaired if not self.components[number].has_exact_availability]
        if unsolved:
            raise ModelError(explain_unsolved_repair(list_names(self.names_of(unsolved))))
        return AvailabilityCurves(self.components, self.lifetimes)

    @cached_property
    def reliability_curves(self) -> AvailabilityCurves:
        """The same as if no block were ever repaired."""
        return AvailabilityCurves(self.components, self.lifetimes, with_repair=False)

    @cached_property
    def earliest_failures(self) -> Floats:
        """The time before which each block cannot fail. It is infinite for one that never does.

        It tells a true 0 from a probability of failure that has underflowed. Copies can fail as soon as one unit can.
        """
        units = [component.as_copies()[0].lifetime_under(self._semantics.name) for component in self.components]
        earliest, _ = Curves(units).quantiles(np.zeros(1))
        return earliest[:, 0]

    @cached_property
    def depend_on_time(self) -> bool:
        """Whether any block of the model does, held or not."""
        return not all(isinstance(component.lifetime, Fixed) for component in self._declared.values())

    @cached_property
    def have_repair(self) -> bool:
        """Whether any block of the model is repaired, held or not."""
        return any(component.is_repaired for component in self._declared.values())

    @cached_property
    def timed(self) -> list[int]:
        """The blocks that depend on time, and are not held."""
        return [number for number, lifetime in enumerate(self.lifetimes_or_unsolved) if not isinstance(lifetime, Fixed)]

    @cached_property
    def repaired(self) -> list[int]:
        """The blocks that are repaired, and are not held."""
        return [number for number, component in enumerate(self.components) if component.is_repaired]

    def of_kind(self, *kinds: Kind) -> list[int]:
        return [number for number, kind in enumerate(self.kinds) if kind in kinds]

    def names_of(self, numbers: Iterable[int]) -> list[str]:
        return [self.names[number] for number in numbers]

    def list_all(self, numbers: Iterable[int]) -> str:
        """The names of some blocks as a phrase, however many they are."""
        names = self.names_of(numbers)
        return list_names(names, len(names))

    def held_names(self) -> dict[str, list[str]]:
        """The blocks that are held "up" and "down", where there are any."""
        numbers = sorted(self.held)
        names = {
            "up": self.names_of(number for number in numbers if self.held[number]),
            "down": self.names_of(number for number in numbers if not self.held[number]),
        }
        return {word: held for word, held in names.items() if held}

    def notes(self) -> Iterator[str]:
        for word, names in self.held_names().items():
            yield f"held {word}: {list_names(names)}"
        for kind, numbers in self._of_foreign_kinds().items():
            yield f"{kind}, but read as {self._semantics.conversion}: {self.list_all(numbers)}"
        bare = [number for number, kind in enumerate(self.kinds) if kind is None and number not in self.held]
        possibilities = [number for number in bare if self._lifetimes[number].kind == "fuzzy"]
        if possibilities:
            yield (
                f"a bare number is read as a possibility, whose necessity is 0: {self.list_all(possibilities)}. "
                "Write {necessity: x} or {probability: x} if that is what it means"
            )
        yield from self._note_bare_beside_judged(bare)
        weights = self._weights_below_zero()
        if weights:
            weight = f"weight below time 0 (up to {max(weights.values()):.2g})"
            yield f"{weight} counts as failure at time 0: {self.list_all(weights)}"

    def _note_bare_beside_judged(self, bare: list[int]) -> Iterator[str]:
        """A single fuzzy or uncertain block decides the semantics, and with it what every bare number means."""
        judged = self.of_kind(*self._semantics.own_kinds) if self._semantics.conversion else []
        if not judged:
            return
        given = {number: self.components[number].lifetime for number in bare}
        changed = [number for number, value in given.items() if isinstance(value, Fixed) and 0 < value.value < 1]
        if changed:
            yield (
                f"beside the {self.kinds[judged[0]]} {list_names(self.names_of(judged), 3)}, a bare number is read as "
                f"a {self._semantics.value_name}, not as a probability: {self.list_all(changed)}. "
                "If they are probabilities, use --semantics mixed"
            )

    def _read_lifetimes(self) -> list[Lifetime]:
        problems = Problems()
        lifetimes = []
        for name, component in zip(self.names, self.components, strict=True):
            try:
                lifetimes.append(component.lifetime_under(self._semantics.name))
            except ModelError as error:
                problems.adopt(error, f"block {quote(name)}")
        problems.raise_any()
        return lifetimes

    def _of_model(self, model: type[Lifetime]) -> list[int]:
        """The blocks with this class of lifetime. Usually there is none, which the few classes in use show at once."""
        if not any(issubclass(each, model) for each in self._models):
            return []
        return [number for number, lifetime in enumerate(self._lifetimes) if isinstance(lifetime, model)]

    def _of_foreign_kinds(self) -> dict[Kind, list[int]]:
        """The blocks of each kind that the semantics does not take as it is."""
        foreign = set(self.kinds).difference(self._semantics.own_kinds)
        return {kind: self.of_kind(kind) for kind in get_args(Kind) if kind in foreign}

    def _weights_below_zero(self) -> dict[int, float]:
        """Each block's weight below time 0, if it is notable. For a random standby group, the largest of its parts'."""
        owners, parts = [], []
        for number, (component, lifetime) in enumerate(zip(self.components, self._lifetimes, strict=True)):
            if isinstance(lifetime, Fixed | Unknown | Unsolved):
                continue
            clipped = [lifetime] if self._semantics.conversion else component.clipped_lifetimes()
            owners += [number] * len(clipped)
            parts += clipped
        _, weights = Curves(parts).survival_and_failure(np.array([-5e-324]))
        largest: dict[int, float] = defaultdict(float)
        for number, weight in zip(owners, weights[:, 0].tolist(), strict=True):
            if weight > _NOTABLE_WEIGHT:
                largest[number] = max(largest[number], weight)
        return largest

    def _refuse_undefined(self) -> None:
        semantics = self._semantics
        if "common_cause" not in semantics.figures:
            causes = [name for name, component in self._declared.items() if component.is_common_cause]
            if causes:
                raise ModelError(
                    f"a common cause is not defined under {semantics.name}, where splitting a block would raise its "
                    f"value: {list_names(causes)}. Use the semantics {join_words(names_defining('common_cause'), 'or')}"
                )
        foreign = self._of_foreign_kinds()
        if foreign and not semantics.conversion:
            found = join_words(
                f"{list_names(self.names_of(numbers))} {'is' if len(numbers) == 1 else 'are'} {kind}"
                for kind, numbers in foreign.items()
            )
            raise ModelError(
                f"{semantics.name} needs {join_words(semantics.own_kinds)} blocks, and {found}. "
                "Use the semantics mixed, in which each keeps its kind"
            )
