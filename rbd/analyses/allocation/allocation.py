"""`allocate`: from its arguments to the search, and from what that finds to the result."""

import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral

import numpy as np

from rbd import limits
from rbd.analyses.allocation.choices import TIE, TINY, Effort, Found, to_hazard
from rbd.analyses.allocation.goals import MOST_SPARES_TRIED, AllocationProblem
from rbd.analyses.allocation.result import Allocation, Design
from rbd.analyses.allocation.valuation import Valuation
from rbd.analyses.purpose import RELIABILITY, require_steady_state
from rbd.analyses.system import System
from rbd.arrays import first_where, recompute_larger
from rbd.diagram.chosen import check_independence, list_needed, note_inner_designs, with_copies
from rbd.diagram.design import AMOUNT, list_resources
from rbd.diagram.diagram import Diagram, check_is_diagram
from rbd.diagram.names import Names
from rbd.diagram.references import all_blocks
from rbd.errors import LimitError, ModelError, join_words, list_names, quote, suggest_word
from rbd.formatting import format_number, format_reliability, format_with_unit
from rbd.quantities import SHARE
from rbd.semantics.base import Semantics
from rbd.semantics.choice import choose_semantics

Number = float | str

_NOTHING = 10 * TINY  # a measure of 0, once it has been through a logarithm


def allocate(
    diagram: Diagram,
    budget: Mapping[str, Number] | None = None,
    *,
    target: Number | None = None,
    minimise: str | None = None,
    front: str | None = None,
    mix: bool = False,
    of: str = RELIABILITY,
    time: Number | None = None,
    semantics: str | None = None,
    max_steps: int = limits.SEARCH_STEPS,
    max_nodes: int = limits.DECISION_NODES,
) -> Allocation:
    """The best number and sort of copies for each block of the model's `design`, as `rbd allocate` gives them.

    Args:
        diagram: The system, with a `design`.
        budget: The most that may be used of each resource, as in `{"cost": 5000, "weight": 120}`.
        target: Find the cheapest design whose measure reaches this, in place of the best. Only a design that cannot
            fail reaches a probability of 1.
        minimise: The resource in which that is cheapest. It may be left out where there is one, or a `front`.
        front: A resource. Also list the best design for each amount of it.
        mix: Whether the copies of one block may be of different options.
        of: The measure: "reliability", or "availability", which is that of the long run unless a `time` is given.
        time: A number in the model's unit, or a text such as "1 y". For reliability, the model's first by default.
        semantics: "probability", "possibility", "uncertainty" or "mixed". The blocks and options decide unless given.
        max_steps: The budget of the search. Past it, the result is the best so far, and `optimal` is False.
        max_nodes: The budget of the binary decision diagrams, in nodes.

    Raises:
        ModelError: An argument is wrong, no design is within the budgets, or none reaches the target.
        LimitError: The search passes its budget before it finds any design.

    >>> design = {"A": {"uses": {"cost": 2}}, "B": {"uses": {"cost": 3}}}
    >>> line = rbd.Diagram({"A": 0.8, "B": 0.9}, "source -> A -> B -> sink", design=design)
    >>> best = rbd.allocate(line, {"cost": 12})
    >>> best.choices, round(best.value, 6), best.optimal
    ({'A': {'A': 3}, 'B': {'B': 2}}, 0.98208, True)
    """
    check_is_diagram(diagram)
    if not diagram.design:
        raise ModelError(
            "the model has no design. Say which blocks may get copies and what a copy uses, "
            "as in design: {Pump: {at_most: 4, uses: {cost: 900}}}"
        )
    if not isinstance(max_steps, Integral) or max_steps < 1:
        raise ModelError(f"max_steps must be a whole number from 1 up, not {quote(max_steps)}")
    check_independence(diagram)
    resources = list_resources(diagram.design)
    budgets = _read_budgets(budget, resources)
    goal = None if target is None else SHARE.read("the target", target)
    along = None if front is None else _find_resource(front, resources)
    saved = _choose_minimised(goal, minimise, along, resources)
    valuation = Valuation(diagram, of, time, semantics, max_nodes)
    effort = Effort(int(max_steps))

    def pose(counted: str | None, values: Valuation = valuation) -> AllocationProblem:
        unlimited = {} if counted is None else {counted: math.inf}
        return AllocationProblem(diagram, values, unlimited | budgets, bool(mix), effort)

    label = _name_measure(of, valuation)
    designs = chosen = None
    if goal is not None and saved is not None:
        # An unreliability that underflows to 0 must not pass for a design that cannot fail.
        values = valuation.in_the_worst_case() if _needs_perfection(goal, valuation) else valuation
        chosen = _reach_target(pose(saved, values), saved, goal, label, valuation, effort)
    if along is not None:
        designs = _list_rising(pose(along).find_front(along), valuation.system.semantics)
    if chosen is None:
        chosen = designs[-1] if designs else pose(None).find_best()
    counts = chosen.trace_counts()
    built = with_copies(diagram, counts)
    is_short_of_copies = any(sum(counts[name]) < needed for name, needed in list_needed(diagram).items())
    if valuation.is_in_the_long_run and chosen.up < _NOTHING and not is_short_of_copies:
        _check_steady_state(built, valuation)
    described = _describe(chosen, diagram, valuation)
    return Allocation(
        of=of,
        label=label,
        semantics=valuation.system.semantics.name,
        time=valuation.time,
        time_unit=diagram.time_unit,
        **vars(described),
        optimal=effort.is_complete,
        budgets=budgets,
        notes=tuple(
            dict.fromkeys((*_note_removals(diagram, counts), *_list_notes(diagram, built, of, valuation, effort)))
        ),
        diagram=built,
        target=goal,
        resource=along or saved,
        front=None if designs is None else tuple(_describe(each, diagram, valuation) for each in designs),
    )


def _read_budgets(given: Mapping[str, Number] | None, resources: list[str]) -> dict[str, float]:
    if given is not None and not isinstance(given, Mapping):
        raise ModelError(f'a budget is written {{"cost": 5000}}, not as {quote(given)}')
    budgets = {}
    for typed, amount in (given or {}).items():
        resource = _find_resource(typed, resources)
        if resource in budgets:
            raise ModelError(f"the budget for {resource} is given twice. Remove one")
        budgets[resource] = AMOUNT.read(f"the budget for {resource}", amount)
    return budgets


def _find_resource(typed: str, resources: list[str]) -> str:
    alike = Names(resources).alike(str(typed))
    if not alike:
        hint = suggest_word(str(typed), resources) or ". Name it under the uses of an option"
        raise ModelError(f"nothing in the design uses the resource {quote(typed)}{hint}")
    return alike[0]


def _choose_minimised(goal: float | None, typed: str | None, along: str | None, resources: list[str]) -> str | None:
    if goal is None:
        if typed is not None:
            raise ModelError("--minimise needs a --target, which the cheapest design must reach. Give one")
        return None
    if typed is not None:
        return _find_resource(typed, resources)
    if along is None and len(resources) != 1:
        choices = f": {join_words(resources, 'or')}" if resources else ", and nothing in the design uses any"
        raise ModelError(f"--target needs --minimise with the resource to save{choices}")
    return along or resources[0]


def _needs_perfection(target: float, valuation: Valuation) -> bool:
    """Whether only a design that cannot fail reaches the target. A possibility of 1 asks for less."""
    return target == 1 and not valuation.is_max_min


def _reach_target(
    problem: AllocationProblem, resource: str, target: float, label: str, valuation: Valuation, effort: Effort
) -> Found:
    semantics = valuation.system.semantics
    found = problem.find_cheapest(resource, _find_cutoff(target, semantics))
    if found is not None:
        return found
    if not effort.is_complete:
        raise LimitError(
            f"the search found no design that reaches the target in {effort.most_steps:,} steps. "
            "Raise --max-steps (max_steps), or lower the target"
        )
    best = problem.find_ceiling()
    if _needs_perfection(target, valuation):
        raise ModelError("no design reaches the target, 1: every design that is allowed can fail. Lower the target")
    shortfall = f"{format_number(target)}: the best {label} is {format_reliability(*_to_measure(best, semantics))}"
    if problem.is_capped(best):
        raise ModelError(
            f"no design with up to {MOST_SPARES_TRIED:,} spares in a block reaches the target, {shortfall}. "
            "Lower the target, or give an at_most that allows more"
        )
    raise ModelError(f"no design reaches the target, {shortfall}. Lower the target, or raise a budget or an at_most")


def _check_steady_state(built: Diagram, valuation: Valuation) -> None:
    """Refuse the long run where even the best design wears out, since every design would answer alike."""
    system = System(built, valuation.system.semantics.name)
    if system.blocks.timed:
        require_steady_state(system)


def _find_cutoff(target: float, semantics: Semantics) -> float:
    """The hazard below which a design reaches the target. A design that misses it only by rounding does."""
    if target == 0:
        return math.inf
    if target <= 0.5:
        up = first_where(lambda up: semantics.to_reliability((up, 1 - up))[0] >= target, 1, 1.0)
        return float(to_hazard(np.maximum(up, _NOTHING), 1 - up)[0]) * (1 + TIE)
    allowed = 1 - target
    if target < 1:
        allowed += float(np.finfo(float).epsneg)
    down = first_where(lambda down: semantics.to_reliability_and_complement((1 - down, down))[1] > allowed, 1, 1.0)
    return float(to_hazard(1 - down, down)[0]) * (1 + TIE)


def _to_measure(found: Found, semantics: Semantics) -> tuple[float, float]:
    """The reliability and the unreliability. The smaller has all its digits, and gives the larger."""
    down = np.array(found.down)
    up, _ = recompute_larger(np.array(found.up), down)
    works, fails = semantics.to_reliability((np.where(up < _NOTHING, 0.0, up), down))
    return float(works), float(fails)


def _list_rising(front: list[Found], semantics: Semantics) -> list[Found]:
    """The front up to its first design with a value of 1.

    Under possibility that may not be its last, since designs are compared by their credibility, which still rises.
    """
    rising = []
    for found in front:
        rising.append(found)
        if semantics.to_reliability_and_complement((np.array(found.up), np.array(found.down)))[1] == 0:
            break
    return rising


def _describe(found: Found, diagram: Diagram, valuation: Valuation) -> Design:
    counts = found.trace_counts()
    choices = {
        name: {key: count for key, count in zip(designed.options, counts[name], strict=True) if count}
        for name, designed in diagram.design.items()
    }
    amounts: dict[str, list[float]] = {resource: [] for resource in list_resources(diagram.design)}
    for name, copies in choices.items():
        for key, count in copies.items():
            for resource, amount in diagram.design[name].options[key].uses.items():
                amounts[resource].append(count * amount)
    uses = {resource: float(f"{math.fsum(each):.15g}") for resource, each in amounts.items()}
    return Design(*_to_measure(found, valuation.system.semantics), choices, uses)


def _name_measure(of: str, valuation: Valuation) -> str:
    label = of
    if of == RELIABILITY and valuation.have_repair:
        label += " without repair"
    if not valuation.depends_on_time:
        return label
    if valuation.time is None:
        return f"{label} in the long run"
    return f"{label} at {format_with_unit(valuation.time, valuation.system.diagram.time_unit)}"


def _note_removals(diagram: Diagram, counts: Mapping[str, Sequence[int]]) -> Iterator[str]:
    """A user may take a budget for money to add to the plant as it is drawn."""
    drawn = all_blocks(diagram.blocks)
    fewer = [name for name in diagram.design if drawn[name].quantity > max(1, sum(counts[name]))]
    if fewer:
        yield (
            f"the design has fewer copies of {list_names(fewer)} than the model has. Every copy counts against the "
            "budgets, those in the model too. To keep them, give an at_least"
        )


def _list_notes(diagram: Diagram, built: Diagram, of: str, valuation: Valuation, effort: Effort) -> Iterator[str]:
    if not effort.is_complete and effort.is_spent:
        yield (
            f"the search stopped after {effort.most_steps:,} steps, so this is the best so far and is not proved. "
            "Raise --max-steps (max_steps) to search further"
        )
    elif not effort.is_complete:
        yield "there are too many choices to try them all, so this is not proved the best. Give or lower an at_most"
    yield from (*diagram.notes, *note_inner_designs(diagram), *valuation.notes)
    if diagram.phases:
        yield "the design is chosen for the diagram without its phases"
    if diagram.phases and not built.phases:
        yield "the phases count or name copies that the chosen design does not have, so its model leaves them out"
    if of == RELIABILITY and valuation.have_repair:
        yield "the reliability ignores repair. To count it, use --for availability"
    semantics = valuation.system.semantics.name
    if choose_semantics(built, None).name != semantics:
        yield f"the chosen design has this value under {semantics}. To evaluate it so, give --semantics {semantics}"
