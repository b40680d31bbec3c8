"""A measure against one number of the model, and the value at which it meets a target."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from numbers import Integral

import numpy as np

from rbd import limits
from rbd.analyses.safety import read_band_limit
from rbd.analyses.variation.question import Question
from rbd.analyses.variation.response import list_doubts
from rbd.diagram.diagram import Diagram, check_is_diagram
from rbd.diagram.parameters.values import Variable, find_variable, with_values
from rbd.errors import ModelError, list_names, quote
from rbd.formatting import format_number
from rbd.progress import tracked
from rbd.quantities import Quantity, one_or_many
from rbd.results import OPTIONAL, UNLISTED, Answer, Table, table_of

STEPS = 11
_MOST_WHOLE_STEPS = 50  # a range with no more whole numbers than this gets all of them
_MOST_STEPS = 100_000

Number = float | str


@dataclass(frozen=True)
class Row:
    value: float
    result: float


@dataclass(frozen=True, eq=False)
class Sweep(Answer):
    """What `sweep` gives. Each figure is an attribute, and an item under the same name. Its table is of the rows.

    Attributes:
        measure: The key of the measure.
        label: The measure in words, with its time. It is no item, and nor are the two units.
        unit: The measure's unit, or an empty text.
        vary: The name of the number that varies.
        value_unit: That number's unit, or an empty text.
        time: When the measure is taken, or None for the long run or a measure that has no time.
        time_unit: The model's.
        rows: Each `value` with its `result`.
        notes: What the figures assume.
        target: The target, if one was given.
        solution: The value at which the measure equals it. For a count, the one nearest to that which meets it.

    >>> [round(row.result, 6) for row in rbd.sweep(bridge, "E.probability", at=[0, 1]).rows]
    [0.0361, 0.0199]
    """

    measure: str
    label: str = field(metadata=UNLISTED)
    unit: str = field(metadata=UNLISTED)
    vary: str
    value_unit: str = field(metadata=UNLISTED)
    time: float | None
    time_unit: str
    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    target: float | None = field(default=None, metadata=OPTIONAL)
    solution: float | None = field(default=None, metadata=OPTIONAL)


@table_of.register
def _tabulate(result: Sweep) -> Table:
    rows = [(row.value, row.result) for row in result.rows]
    return Table(["value", "result"], rows, f"the {result.label} against {result.vary}", result.notes)


def sweep(
    diagram: Diagram,
    vary: str,
    *,
    at: Iterable[Number] | Number | None = None,
    start: Number | None = None,
    stop: Number | None = None,
    steps: int | None = None,
    measure: str = "unreliability",
    time: Number | None = None,
    target: Number | None = None,
    semantics: str | None = None,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> Sweep:
    """One measure at several values of one number of the model, as `rbd sweep` gives it.

    Args:
        diagram: The system. Its other parameters keep their nominal values.
        vary: A parameter's name, or a block's name, a dot and a key, such as "Pump.quantity".
        at: The values: numbers in the model's unit, or texts such as "1 y".
        start: In place of `at`, the first of evenly spaced values. A doubtful parameter has its own range by default.
        stop: The last of them.
        steps: How many they are, with both ends: 11 unless given, or every whole number of a short range.
        measure: The key of any number in the JSON of `evaluate` or `safety`, or a life such as "B10".
        time: As for `sensitivity`.
        target: Find the value, within the range of the others, at which the measure equals this. For a safety figure it
            may be a band, such as "SIL 2".
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks decide unless it is given.
        up: The names of blocks that are assumed never to fail.
        down: The names of blocks that are assumed to have failed.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, the model is wrong at one of the values, or they do not reach the target.
        LimitError: The calculation passes its budget.

    >>> pump = rbd.Diagram({"Pump": {"mtbf": 990, "mttr": 24}}, "source -> Pump -> sink")
    >>> round(rbd.sweep(pump, "Pump.mttr", start=1, stop=48, measure="availability", target=0.99).solution, 9)
    10.0
    """
    check_is_diagram(diagram)
    variable = find_variable(diagram, str(vary))
    name = variable.setting.name
    values = _list_values(diagram, variable, one_or_many(at), (start, stop), steps)

    # A variant stands for all, since the model itself may lack the number: a repair time, or any data.
    middle = with_values(diagram, {name: values[len(values) // 2]})
    question = Question(middle, measure, time, semantics, up, down, max_nodes)
    question.check_steady_state()
    notes_by_value: dict[float, tuple[str, ...]] = {}

    @cache
    def answer(value: float) -> float:
        variant = with_values(diagram, {name: value})
        notes_by_value[value] = variant.notes
        return question.answer(variant)

    @cache
    def can_fail(value: float) -> bool:
        return question.can_fail(with_values(diagram, {name: value}))

    rows = tuple(Row(value, answer(value)) for value in tracked("sweeping", values, len(values)))
    notes = [*question.list_notes(), *(note for own in notes_by_value.values() for note in own)]
    others = [other for other in list_doubts(diagram) if other != name and other in question.diagram.parameters]
    if others:
        notes.append(f"the other doubtful parameters keep their nominal values: {list_names(others)}")
    goal = solution = None
    if target is not None:
        goal = _read_target(target, question)
        solution = _Solver(answer, can_fail, goal, question, variable, notes).solve(sorted(set(values)))
        own_notes = question.note_long_run(with_values(diagram, {name: solution}))
        notes += [f"at the solution, {note}" for note in own_notes if note not in notes]
    return Sweep(
        measure=question.key,
        label=question.label,
        unit=question.unit,
        vary=name,
        value_unit=variable.unit,
        time=question.time,
        time_unit=question.time_unit,
        rows=rows,
        notes=tuple(dict.fromkeys(notes)),
        target=goal,
        solution=solution,
    )


def _list_values(
    diagram: Diagram, variable: Variable, at: list[Number], ends: tuple[Number | None, Number | None], steps: int | None
) -> list[float]:
    def read(flag: str, given: Number) -> float:
        value = variable.quantity.read(f"{variable.setting.name} ({flag})", given, variable.time_unit)
        if variable.is_whole and not value.is_integer():
            raise ModelError(f"{variable.setting.name} is a count, so {flag} takes a whole number, not {given}")
        return int(value) if variable.is_whole else value

    if at:
        if ends != (None, None) or steps is not None:
            raise ModelError("--at gives the values itself, and cannot go with --from, --to or --steps. Choose one way")
        return [read("--at", given) for given in at]
    doubt = list_doubts(diagram).get(variable.setting.parameter)
    own = (None, None) if doubt is None else np.clip(doubt.find_range(), *variable.allowed).tolist()
    start, stop = (default if given is None else given for given, default in zip(ends, own, strict=True))
    if start is None or stop is None:
        raise ModelError(f"give the values of {quote(variable.setting.name)}: --from and --to, or --at for each")
    first, last = read("--from", start), read("--to", stop)
    if steps is None:
        count = abs(last - first) + 1
        steps = int(count) if variable.is_whole and count <= _MOST_WHOLE_STEPS else STEPS
    elif not isinstance(steps, Integral) or not 2 <= steps <= _MOST_STEPS:
        raise ModelError(f"steps must be a whole number from 2 to {_MOST_STEPS:,}, not {quote(steps)}")
    inside = [float(f"{value:.15g}") for value in np.linspace(first, last, steps)[1:-1].tolist()]
    values = [first, *inside, last]
    return list(dict.fromkeys(map(round, values) if variable.is_whole else values))


def _read_target(given: Number, question: Question) -> float:
    """A target may have a unit of time or of rate, where the measure has one. It may also be a band, as "SIL 2"."""
    band_limit = read_band_limit(given, question.key)
    if band_limit is not None:
        return band_limit
    if str(given).strip().lower().startswith("sil"):
        raise ModelError(
            f"the target cannot be {quote(given)}. A band is SIL 1 to SIL 4, and needs a --measure such as pfd_average "
            "or pfh"
        )
    unit = question.unit
    if unit.startswith("/"):
        return Quantity("rate").read("the target", given, unit[1:])
    return Quantity("time" if unit else "none").read("the target", given, question.time_unit)


@dataclass(frozen=True)
class _Solver:
    """Finds where the measure passes the target, between two of the values. It adds to the `notes`."""

    answer: Callable[[float], float]
    can_fail: Callable[[float], bool]
    target: float
    question: Question
    variable: Variable
    notes: list[str]

    @property
    def _needs_perfection(self) -> bool:
        return self.question.needs_perfection(self.target)

    def _is_met(self, value: float) -> bool:
        if self._needs_perfection and self.can_fail(value):  # though the measure may round to the target
            return False
        return self.question.measure.sense * (self.answer(value) - self.target) >= 0

    def solve(self, values: list[float]) -> float:
        crossings = [pair for pair in pairwise(values) if self._is_met(pair[0]) != self._is_met(pair[1])]
        if not crossings and self._needs_perfection and not self._is_met(values[0]):
            raise ModelError(
                f"the range does not reach the target, {self.target:g}: the system can fail at every value of "
                f"{quote(self.variable.setting.name)}. Give a target that allows some risk"
            )
        if not crossings:
            return self._find_touch(values)
        if len(crossings) > 1:
            self.notes.append(f"the measure passes the target {len(crossings)} times. The solution is the lowest")
        low, high = crossings[0]
        is_finite = math.isfinite(self.answer(low) + self.answer(high))
        if self.variable.is_whole or self.question.measure.is_whole or self._needs_perfection or not is_finite:
            return self._bisect(low, high)
        from scipy.optimize import brentq

        solution = float(
            brentq(lambda value: self.answer(value) - self.target, low, high, xtol=5e-324, rtol=1e-12, disp=False)
        )
        # A long run with tests may be sampled, to two or three digits, and that noise is no jump.
        noise = 1e-2 if self.question.is_in_the_long_run else 1e-6
        if not math.isclose(self.answer(solution), self.target, rel_tol=noise, abs_tol=0 if self.target else 1e-12):
            self.notes.append(
                f"the measure jumps past the target at the solution, where it is {format_number(self.answer(solution))}"
            )
        return solution

    def _find_touch(self, values: list[float]) -> float:
        """The target may be met exactly, but for rounding, at a value and nowhere passed."""
        results = [self.answer(value) for value in values]
        touching = [value for value in values if math.isclose(self.answer(value), self.target, rel_tol=1e-13)]
        if len(touching) == 1:
            return touching[0]
        verdict = "all meet it" if self._is_met(values[0]) else "none meets it"
        name = quote(self.variable.setting.name)
        other_measure = self.question.suggest_measure_with_repair()
        if other_measure and len(values) > 1 and min(results) == max(results):
            raise ModelError(
                f"the {self.question.label} does not change with {name}, so no value of it gives the target. "
                f"To count repair and tests, use --measure {other_measure}"
            )
        raise ModelError(
            f"the range does not reach the target, {format_number(self.target)}: as {name} "
            f"goes from {values[0]:g} to {values[-1]:g}, the {self.question.label} lies between "
            f"{format_number(min(results))} and {format_number(max(results))}, and {verdict}. Widen the range"
        )

    def _bisect(self, low: float, high: float) -> float:
        """The last value that meets the target, or the first, where the measure goes in steps or has a plateau."""
        is_whole = self.variable.is_whole
        while high - low > (1 if is_whole else 1e-10 * max(abs(low), abs(high), 1e-200)):
            middle = (low + high) // 2 if is_whole else (low + high) / 2
            if self._is_met(middle) == self._is_met(low):
                low = middle
            else:
                high = middle
        solution = low if self._is_met(low) else high
        if is_whole and self.answer(solution) != self.target:
            which = "last" if solution == low else "first"
            self.notes.append(
                f"no whole number gives the target exactly. The solution is the {which} "
                f"that meets it, with {format_number(self.answer(solution))}"
            )
        return solution
