"""A diagram's random parameters as the standard's deviates. One that is shared or has a name is defined once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

from rbd.components.field_words import WORDS
from rbd.diagram.circuit import common_causes
from rbd.diagram.diagram import Diagram, open_copies
from rbd.diagram.parameters.doubts import Doubt
from rbd.diagram.parameters.parameter import doubt_of, is_in_place
from rbd.diagram.parameters.substitution import list_all_uses, list_unit_uses, name_unit
from rbd.diagram.parameters.uses import Use
from rbd.errors import ModelError, list_names
from rbd.formats.fault_trees.deviates import DEVIATES
from rbd.formats.fault_trees.elements import write_float
from rbd.formats.fault_trees.identifiers import Identifiers
from rbd.formats.fault_trees.probabilities import Probability, count_hours

_ARGUMENTS = {
    "float": ("failure_probability",),
    "exponential": ("rate",),
    "Weibull": ("scale", "shape"),
    "GLM": ("failed_at_start", "rate", "repair_rate"),
}
_FORMS = {
    "mean": ("rate", "div"),
    "mttr": ("repair_rate", "div"),
    "probability": ("failure_probability", "sub"),
    "model": ("failure_probability", "sub"),
}
"""The argument that a key gives, as 1 divided by it or 1 minus it."""

_COMMON_CAUSE_KEYS = "beta", "beta_factor", "beta_detected"


class DeviateWriter:
    """Knows which arguments of each event are deviates. `expressions` has the events that are one expression."""

    def __init__(self, diagram: Diagram, expressions: Mapping[str, Probability]) -> None:
        self._diagram = diagram
        self._doubts = dict(_convert_to_hours(diagram))
        self._arguments: dict[str, dict[int, tuple[str, str]]] = defaultdict(dict)
        self._lost = set(diagram.parameters)
        self._counts: Counter[str] = Counter()
        if self._doubts:
            members = {member for group in common_causes(open_copies(diagram)).values() for member in group.blocks}
            self._place_uses({name: each for name, each in expressions.items() if name not in members})
        defined = [
            name for name, count in self._counts.items() if count > 1 or not is_in_place(diagram.parameters[name])
        ]
        self._identifiers = Identifiers(defined).of

    def _place_uses(self, expressions: Mapping[str, Probability]) -> None:
        unplaced = set()
        for event, name, use in list_unit_uses(self._diagram):
            place = _find_place(use, expressions.get(event)) if name in self._doubts else None
            if place is None:
                unplaced.add(name)
            else:
                index, operator = place
                self._arguments[event][index] = name, operator
                self._counts[name] += 1
        unplaced.update(placed.name for placed in list_all_uses(self._diagram) if placed.use.key in _COMMON_CAUSE_KEYS)
        # A parameter is kept only if every one of its uses has a place in the tree.
        self._lost -= self._counts.keys() - unplaced

    def write_arguments(self, event: str) -> dict[int, str]:
        """The deviates of an event, by their places among its expression's numbers."""
        written = {}
        for index, (name, operator) in self._arguments.get(event, {}).items():
            text = _write_deviate(self._doubts[name])
            if name in self._identifiers:
                text = f'<parameter name="{self._identifiers[name]}"/>'
            if operator:
                text = f"<{operator}>{write_float(1.0)}{text}</{operator}>"
            written[index] = text
        return written

    def list_definitions(self) -> Iterator[tuple[str, str, str]]:
        """The name, the identifier and the deviate of each parameter that is defined."""
        for name in self._diagram.parameters:
            if name in self._identifiers:
                yield name, self._identifiers[name], _write_deviate(self._doubts[name])

    def list_notes(self) -> Iterator[str]:
        lost = [name for name in self._diagram.parameters if name in self._lost]
        if lost:
            yield (
                "a fault tree holds only random parameters, as an event's own probability, rate or time, so nominal "
                f"values stand for {list_names(lost)}. A model file or a workbook keeps them all"
            )


def _convert_to_hours(diagram: Diagram) -> Iterator[tuple[str, Doubt]]:
    hours = count_hours(diagram.time_unit)
    for name, parameter in diagram.parameters.items():
        doubt, unit = doubt_of(parameter), name_unit(diagram, name)
        if doubt.is_random:
            with suppress(ModelError):  # a beta distribution has no unit to convert
                if unit and hours != 1:
                    doubt = doubt.rescale(1 / hours if unit.startswith("/") else hours)
                yield name, doubt


def _find_place(use: Use, expression: Probability | None) -> tuple[int, str] | None:
    """Which of an expression's numbers a use gives, and through which operator."""
    word = WORDS.get(use.word)
    if expression is None or (word is not None and (word.part or word.unit)):
        return None
    arguments = _ARGUMENTS.get(expression.tag, ())
    if expression.tag == "periodic-test":
        arguments = ("rate", "repair_rate")[: len(expression.numbers) - 2]
    argument, operator = _FORMS.get(use.key, (use.key, ""))
    if word is not None and word.is_inverse:
        operator = ""
    if argument not in arguments:
        return None
    return arguments.index(argument), operator


def _write_deviate(doubt: Doubt) -> str:
    tag, record = f"{doubt.model}-deviate", doubt.write()
    if "error_factor" in record:
        numbers = [doubt.nominal, record["error_factor"], 0.95]
    else:
        numbers = [record[key] for key in DEVIATES[tag]]
    return f"<{tag}>{''.join(map(write_float, numbers))}</{tag}>"
