"""How well a measure is known, given what is known of the model's parameters."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from rbd import limits
from rbd.analyses.batches import Run
from rbd.analyses.system import System
from rbd.analyses.variation.extremes import Function, find_corner, find_extreme, memoise
from rbd.analyses.variation.question import Question
from rbd.analyses.variation.response import Response, list_doubts
from rbd.analyses.variation.sampling import PERCENTILES, Sampled, find_percentiles, flag_random, sample
from rbd.arrays import Floats
from rbd.diagram.diagram import Diagram
from rbd.diagram.parameters.doubts import LEAST_ALPHA
from rbd.errors import ModelError, list_names, quote
from rbd.progress import tracked
from rbd.results import OPTIONAL, UNLISTED, Answer, Table, table_of

ALPHAS = 0.0, 0.25, 0.5, 0.75, 1.0
SAMPLES, SLOW_SAMPLES = 10_000, 1_000
"""The default number of samples where they are columns of one table, and where each is evaluated by itself."""

_SEARCH_SAMPLES, _SLOW_SEARCH_SAMPLES = 2048, 32
_FEW_SAMPLES = 256
_CURVE_POINTS = 199

Range = tuple[float, float]


@dataclass(frozen=True)
class AlphaCut:
    alpha: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Sensitivity(Answer):
    """What `sensitivity` gives. Each figure is an attribute, and an item under the same name.

    Its table is of the parameters. A figure that does not apply is None, and is no item.

    Attributes:
        measure: The key of the measure.
        label: The measure in words, with its time.
        unit: The measure's unit, or an empty text.
        time: When it is taken, or None for the long run or a measure that has no time.
        time_unit: The model's.
        nominal: The measure at the nominal values.
        parameters: For each doubtful parameter, widest first, the least and the greatest measure as it alone ranges
            over its cut at alpha 0, or from its 5th to its 95th percentile.
        notes: What the figures assume.
        alpha_cuts: At five levels `alpha`, the measure's `low` and `high` over the intervals and fuzzy parameters.
        mean: Its mean over the random parameters.
        percentiles: Its percentiles over them, under "5", "50" and "95".
        percentile_bounds: With both sorts of parameter, each percentile's least and greatest value.
        samples: How many samples were taken.
        seed: Their seed.
        curve: For plots, the measure at evenly spaced shares of the samples. It is no item.

    >>> pump = rbd.Diagram({"Pump": {"failure_probability": {"low": 0.01, "high": 0.05}}}, "source -> Pump -> sink")
    >>> rbd.sensitivity(pump).parameters
    {'Pump.failure_probability': (0.01, 0.05)}
    """

    measure: str
    label: str = field(metadata=UNLISTED)
    unit: str = field(metadata=UNLISTED)
    time: float | None
    time_unit: str
    nominal: float
    parameters: dict[str, Range]
    notes: tuple[str, ...] = ()
    alpha_cuts: tuple[AlphaCut, ...] | None = field(default=None, metadata=OPTIONAL)
    mean: float | None = field(default=None, metadata=OPTIONAL)
    percentiles: dict[str, float] | None = field(default=None, metadata=OPTIONAL)
    percentile_bounds: dict[str, Range] | None = field(default=None, metadata=OPTIONAL)
    samples: int | None = field(default=None, metadata=OPTIONAL)
    seed: int | None = field(default=None, metadata=OPTIONAL)
    curve: tuple[float, ...] = field(default=(), repr=False, metadata=UNLISTED)


@table_of.register
def _tabulate(result: Sensitivity) -> Table:
    rows = [(name, *ends) for name, ends in result.parameters.items()]
    return Table(
        ["parameter", "low", "high"], rows, f"the {result.label}, as each parameter alone varies", result.notes
    )


def sensitivity(
    diagram: Diagram,
    measure: str = "unreliability",
    time: float | str | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    semantics: str | None = None,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> Sensitivity:
    """Propagate the uncertainty in a model's parameters to one measure, as `rbd sensitivity` does.

    Intervals and fuzzy parameters give alpha-cuts, by the extension principle. Random ones give a mean and percentiles,
    from quasi-random samples. One seed gives one answer, with any executor or none.

    Args:
        diagram: The system, with at least one parameter that is an interval, fuzzy or random.
        measure: The key of any number in the JSON of `evaluate` or `safety`, or a life such as "B10".
        time: A number in the model's unit, or a text such as "1 y". Unless it is given, availability and the figures
            of `safety` are for the long run, and the others for the model's first time.
        samples: How many to take: 10,000 unless given, or 1,000 where each needs an evaluation of its own.
        seed: The seed of the samples.
        executor: Where the samples are evaluated, as for `simulate`.
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks decide unless it is given.
        up: The names of blocks that are assumed never to fail.
        down: The names of blocks that are assumed to have failed.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, no parameter is doubtful, or the model is wrong at some of their values.
        LimitError: The calculation passes its budget.

    >>> q = rbd.Parameter("q", model="uniform", low=0, high=0.3)
    >>> pair = rbd.Diagram(dict.fromkeys("AB", {"failure_probability": q}), "source -> A, B -> sink")
    >>> result = rbd.sensitivity(pair)
    >>> round(result.nominal, 4), round(result.mean, 4)
    (0.0225, 0.03)
    """
    question = Question(diagram, measure, time, semantics, up, down, max_nodes)
    if not list_doubts(diagram):
        raise ModelError(
            "the model has no doubtful parameter. Give a number as an interval, such as {low: 1 y, high: 3 y}, as a "
            "fuzzy number or as a distribution. To try some values of any number, use sweep"
        )
    question.check_steady_state()
    nominal = question.answer()
    response = Response(question)
    is_random = flag_random(response)
    if samples is None:
        samples = SAMPLES if response.is_quick(is_random) else SLOW_SAMPLES
    run = Run(samples, seed, executor)
    study = _Study(response)
    result = Sensitivity(
        question.key, question.label, question.unit, question.time, question.time_unit, nominal, study.rank_parameters()
    )
    notes = [*question.list_notes(), *study.list_notes()]
    if not is_random.all():
        result = replace(result, alpha_cuts=study.find_alpha_cuts())
    if is_random.any():
        sampled = sample(response, response.nominal[:, 0], run)
        notes += _note_clipping(response, sampled)
        result = _add_samples(result, sampled.results, run)
        if not is_random.all():
            result = replace(result, percentile_bounds=study.bound_percentiles(run, find_percentiles(sampled.results)))
    return replace(result, notes=tuple(dict.fromkeys([*notes, *run.notes])))


def find_quick_sensitivity(
    system: System, measure: str, time: float | None, up: Iterable[str] = (), down: Iterable[str] = ()
) -> Sensitivity:
    """For the report and the editor, which should answer soon even where each sample is evaluated by itself."""
    diagram, semantics, max_nodes = system.diagram, system.semantics.name, system.max_nodes
    response = Response(Question(diagram, measure, time, semantics, up, down, max_nodes))
    samples = None if response.is_quick(flag_random(response)) else _FEW_SAMPLES
    return sensitivity(
        diagram, measure, time, samples=samples, semantics=semantics, up=up, down=down, max_nodes=max_nodes
    )


def _add_samples(result: Sensitivity, results: Floats, run: Run) -> Sensitivity:
    shares = np.arange(1, _CURVE_POINTS + 1) / (_CURVE_POINTS + 1)
    return replace(
        result,
        mean=float(results.mean()),
        percentiles=dict(zip(map(str, PERCENTILES), find_percentiles(results).tolist(), strict=True)),
        samples=run.samples,
        seed=run.seed,
        curve=tuple(np.quantile(results, shares, method="inverted_cdf").tolist()),
    )


def _note_clipping(response: Response, sampled: Sampled) -> Iterator[str]:
    for name, count in zip(response.doubts, sampled.clipped.tolist(), strict=True):
        if count:
            yield (
                f"{count:,} of the {len(sampled.results):,} samples of {quote(name)} lay outside what its key allows, "
                "and were clipped"
            )


class _Study:
    """The extremes of one response over boxes of its parameters."""

    def __init__(self, response: Response) -> None:
        self._response = response
        self._measure = memoise(response.at)
        self._centre = response.nominal[:, 0]
        self._ranges = np.array([doubt.find_range() for doubt in response.doubts.values()])

    def _find_range(self, low: Floats, high: Floats) -> Range:
        directions = self._response.directions
        least, greatest = (find_extreme(self._measure, low, high, directions, sign).value for sign in (-1, 1))
        return min(least, greatest), max(least, greatest)

    def _make_box(self, alpha: float) -> tuple[Floats, Floats]:
        """The cuts of the intervals and the fuzzy parameters, with the random ones nominal."""
        low, high = self._response.clip(np.array([doubt.cut(alpha) for doubt in self._response.doubts.values()])).T
        return low, high

    def rank_parameters(self) -> dict[str, Range]:
        ends = self._response.clip(self._ranges)
        is_moved = np.eye(len(ends), dtype=bool)
        lows, highs = (np.where(is_moved, end[:, None], self._centre[:, None]) for end in ends.T)
        self._measure(np.hstack([lows, highs]))  # all in one table
        names = list(self._response.doubts)
        ranges = {
            name: self._find_range(lows[:, row], highs[:, row])
            for row, name in tracked("varying each parameter", enumerate(names), len(names))
        }
        return dict(sorted(ranges.items(), key=lambda entry: -_find_width(*entry[1])))

    def find_alpha_cuts(self) -> tuple[AlphaCut, ...]:
        """A cut holds those above it, so what a search found in a narrower box counts for the wider ones."""
        cuts: list[AlphaCut] = []
        least, greatest = math.inf, -math.inf
        for alpha in tracked("cutting", reversed(ALPHAS), len(ALPHAS)):
            low, high = self._find_range(*self._make_box(alpha))
            least, greatest = min(least, low), max(greatest, high)
            cuts.insert(0, AlphaCut(alpha, least, greatest))
        return tuple(cuts)

    def bound_percentiles(self, run: Run, at_nominal: Floats) -> dict[str, Range]:
        """Every point of the box gets the same samples, so a percentile follows the directions that each sample does.

        A search takes few samples. The points that it finds then get them all.
        """
        response, (low, high) = self._response, self._make_box(0)
        points = [find_corner(low, high, response.directions, sign) for sign in (-1, 1)]
        if ((response.directions == 0) & (low < high)).any():
            few = _SEARCH_SAMPLES if response.is_quick(np.ones(len(low), bool)) else _SLOW_SEARCH_SAMPLES
            rough = memoise(partial(self._find_percentiles, Run(min(few, run.samples), run.seed)))
            functions: list[Function] = [partial(_take_column, rough, index) for index in range(len(PERCENTILES))]
            points = [
                find_extreme(function, low, high, response.directions, sign).point
                for function in functions
                for sign in (-1, 1)
            ]
        found = np.vstack([at_nominal, self._find_percentiles(run, np.unique(points, axis=0).T)])
        return {str(key): (min(column), max(column)) for key, column in zip(PERCENTILES, found.T.tolist(), strict=True)}

    def _find_percentiles(self, run: Run, points: Floats) -> Floats:
        return np.array([find_percentiles(sample(self._response, point, run).results) for point in points.T])

    def list_notes(self) -> Iterator[str]:
        response, names = self._response, np.array(list(self._response.doubts), object)
        searched = names[(response.directions == 0) & (self._ranges[:, 0] < self._ranges[:, 1])].tolist()
        if searched:
            yield (
                f"the {response.question.measure.label} may be least or greatest inside the range of "
                f"{list_names(searched)}, so the ranges come from a search, and not from the ends alone"
            )
        endless = [name for name, doubt in response.doubts.items() if doubt.is_endless]
        if endless:
            yield f"a fuzzy Gaussian has no ends, so its cut at alpha 0 is that at {LEAST_ALPHA}: {list_names(endless)}"
        clipped = names[(response.clip(self._ranges) != self._ranges).any(axis=1)].tolist()
        if clipped:
            yield f"the range of {list_names(clipped)} reaches outside what its key allows, and is clipped"


def _take_column(function: Function, index: int, points: Floats) -> Floats:
    return function(points)[:, index]


def _find_width(low: float, high: float) -> float:
    return 0.0 if low == high else high - low
