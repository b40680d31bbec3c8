"""The stochastic layer: from an expression to a number, or to the lifetime whose unreliability it is."""

from dataclasses import replace

from rbd.diagram.parameters.parameter import is_valid_name
from rbd.errors import ModelError
from rbd.formats.fault_trees.amounts import (
    HOURS,
    Amount,
    Available,
    Decay,
    Deviate,
    Value,
    apply_unit,
    read_unit,
    require_amounts,
)
from rbd.formats.fault_trees.built_ins import BUILT_INS
from rbd.formats.fault_trees.definitions import Definition, Definitions
from rbd.formats.fault_trees.deviates import (
    DEVIATES,
    Deviates,
    follow_function,
    make_deviate,
    place_deviates,
    place_under_key,
)
from rbd.formats.fault_trees.elements import CONSTANTS, read_body, read_own_keys, read_truth
from rbd.formats.fault_trees.functions import FUNCTIONS, apply_function
from rbd.formats.fault_trees.maintained import Maintained
from rbd.formats.markup import Element
from rbd.lifetimes.base import Lifetime
from rbd.lifetimes.fixed import Fixed
from rbd.quantities import NUMBER, SHARE
from rbd.recursion import Recursive, unwind

_MISSION_TIMES = ("system-mission-time", "mission-time")  # the second is XFTA's
_LEAVES = ("float", "int", "parameter", *CONSTANTS, *_MISSION_TIMES)
_CONDITIONALS = ("ite", "switch")
_SUPPORTED = {*FUNCTIONS, *_LEAVES, *_CONDITIONALS, *BUILT_INS, *DEVIATES}


class Expressions:
    """Evaluates expressions, and each parameter once. What is wrong is reported to the definitions, and gives None."""

    def __init__(self, definitions: Definitions) -> None:
        self.converted: set[str] = set()
        """The units other than hours that were met in lifetimes."""
        self.lost: dict[str, None] = {}
        """The definitions with a deviate that has to be replaced by its mean."""
        self._placed: dict[int, tuple[Value, Deviates]] = {}
        """A built-in's result and the deviates among its arguments, by the result's `id`: equal ones may differ."""
        self._definitions = definitions
        self._parameters: dict[Definition, Value | None] = {}
        self._in_progress: set[Definition] = set()

    def read_probability(
        self, holder: Element, owner: Definition, what: str = "its probability"
    ) -> Lifetime | Maintained | None:
        """The lifetime whose unreliability is the one expression in `holder`, or the unavailability that it is."""
        value = unwind(self._evaluate_body(holder, owner))
        self._mark_lost(self._list_deviates(value))
        return self._make_lifetime(value, holder, owner, what)

    def read_event(self, event: Definition) -> tuple[Lifetime | Maintained | None, Deviates]:
        """The same for a basic event of its own, with the deviates that its block can take."""
        value = unwind(self._evaluate_body(event.element, event))
        deviates = self._find_placed(value)
        if isinstance(value, Amount) and value.deviate:
            deviates = place_under_key("failure_probability", value.deviate)
            if not deviates:
                self._mark_lost([value.deviate])
        return self._make_lifetime(value, event.element, event, "its probability"), deviates

    def _list_deviates(self, value: Value | None) -> list[Deviate]:
        if isinstance(value, Amount):
            return [value.deviate] if value.deviate else []
        return list(self._find_placed(value).values())

    def _find_placed(self, value: Value | None) -> Deviates:
        _, deviates = self._placed.get(id(value), (None, {}))
        return deviates

    def _mark_lost(self, deviates: list[Deviate]) -> None:
        self.lost |= dict.fromkeys(deviate.origin for deviate in deviates)

    def _make_lifetime(
        self, value: Value | None, holder: Element, owner: Definition, what: str
    ) -> Lifetime | Maintained | None:
        if not isinstance(value, Amount | Decay | Available):
            return value
        try:
            if isinstance(value, Decay):
                raise ModelError(f"{what} is <exp> of the mission time. A probability of failure is 1 minus that")
            if isinstance(value, Available):
                raise ModelError(f"{what} is 1 minus an unavailability, which is that of working. Remove the <sub>")
            if value.slope:
                raise ModelError(f"{what} grows with the mission time without bound. Use <exponential>")
            if value.unit in HOURS:
                raise ModelError(f"{what} is in {value.unit}, but a probability has no unit. Use <exponential>")
            return Fixed(SHARE.read(what, value.constant), "failure_probability")
        except ModelError as error:
            self._definitions.report(owner, holder, str(error))
            return None

    def _evaluate_body(self, holder: Element, owner: Definition) -> Recursive[Value | None]:
        body = read_body(holder)
        if len(body) != 1:
            self._definitions.report(owner, holder, 'it must have one value, such as <float value="0.001"/>')
            return None
        value: Value | None = yield self._evaluate(body[0], owner)
        return value

    def _evaluate(self, element: Element, owner: Definition) -> Recursive[Value | None]:
        if element.tag not in _SUPPORTED:
            yield self._refuse(element, owner)
            return None
        arguments = []
        for argument in _list_arguments(element):
            arguments.append((yield self._evaluate(argument, owner)))
        if element.tag == "parameter":
            parameter = self._definitions.find(element, ["parameter"], owner)
            if parameter is None:
                return None
            arguments = [(yield self._evaluate_parameter(parameter))]
        if None in arguments:
            return None
        try:
            return apply_unit(self._apply(element, arguments, owner), element)
        except ModelError as error:
            self._definitions.report(owner, element, str(error))
            return None

    def _refuse(self, element: Element, owner: Definition) -> Recursive[None]:
        """Report an expression that we cannot read, and whatever else is wrong with its arguments."""
        advice = "Use a number, <exponential>, <Weibull>, <GLM> or <periodic-test>"
        if element.tag.endswith("deviate") or element.tag == "histogram":
            advice = "Put its mean in its place, or a uniform, normal, lognormal, gamma or beta deviate"
        self._definitions.refuse(owner.file, element, f"is not supported. {advice}")
        for argument in element.children:
            if argument.tag != "bin":
                yield self._evaluate(argument, owner)

    def _evaluate_parameter(self, parameter: Definition) -> Recursive[Value | None]:
        if parameter in self._parameters:
            return self._parameters[parameter]
        if parameter in self._in_progress:
            self._definitions.report(parameter, parameter.element, "it is defined by itself. Break the cycle")
            return None
        self._in_progress.add(parameter)
        value: Value | None = yield self._evaluate_body(parameter.element, parameter)
        self._in_progress.remove(parameter)
        if value is not None:
            try:
                value = _name_deviate(apply_unit(value, parameter.element), parameter)
            except ModelError as error:
                self._definitions.report(parameter, parameter.element, str(error))
                value = None
        self._parameters[parameter] = value
        return value

    def _apply(self, element: Element, arguments: list[Value], owner: Definition) -> Value:
        tag = element.tag
        if tag in _LEAVES:
            return _read_leaf(element, arguments)
        if tag in _CONDITIONALS:
            self._mark_lost([deviate for condition in arguments[:-1:2] for deviate in self._list_deviates(condition)])
            return _choose_case(element, arguments)
        given = [deviate for argument in arguments for deviate in self._list_deviates(argument)]
        if tag in FUNCTIONS:
            result, deviate = apply_function(tag, arguments), follow_function(tag, arguments)
            if deviate is not None and isinstance(result, Amount):
                return replace(result, deviate=deviate)
            self._mark_lost(given)
            return result
        amounts = require_amounts(tag, arguments)
        if tag in DEVIATES:
            self._mark_lost(given)
            return make_deviate(tag, amounts, owner.name)
        self.converted |= {amount.unit for amount in amounts if amount.unit and HOURS.get(amount.unit, 1) != 1}
        result = BUILT_INS[tag](amounts)
        placed = place_deviates(tag, amounts, result)
        if placed:
            self._placed[id(result)] = result, placed  # the result is kept, so that no other gets its id
        self._mark_lost([deviate for deviate in given if deviate not in placed.values()])
        return result


def _name_deviate(value: Value, parameter: Definition) -> Value:
    """A deviate takes the name of the first parameter that it is the value of. Every use then shares it."""
    if not isinstance(value, Amount) or value.deviate is None or value.deviate.name:
        return value
    name = str(read_own_keys(parameter.element, ("name",)).get("name", parameter.name))
    if value.deviate.form != "plain":
        name += " (deviate)"
    if not is_valid_name(name):
        name = f"parameter {name.replace('=', ' ')}"
    return replace(value, deviate=replace(value.deviate, name=name))


def _list_arguments(element: Element) -> list[Element]:
    """An expression's arguments. Those of a switch are each case's condition and value, and then the default."""
    if element.tag != "switch":
        return element.children
    arguments = []
    for child in element.children:
        if child.tag == "case":
            arguments += child.children
        else:
            arguments.append(child)
    return arguments


def _read_leaf(element: Element, arguments: list[Value]) -> Value:
    """The value of one of the `_LEAVES`. A parameter's has been looked up, and is its one argument."""
    tag = element.tag
    if element.children:
        raise ModelError(f"<{tag}> takes no arguments. Close it with />")
    if tag == "parameter":
        return arguments[0]
    if tag in CONSTANTS:
        return Amount(float(read_truth(element)))
    if tag in _MISSION_TIMES:
        unit = read_unit(element) or "hours"
        return Amount(0, 1 / HOURS[unit], unit)
    return Amount(NUMBER.read("the value", element.attributes.get("value")))


def _choose_case(element: Element, arguments: list[Value]) -> Value:
    """The value after the first condition that holds, or else the last argument."""
    if element.tag == "ite" and len(arguments) != 3:
        raise ModelError("<ite> takes a condition and two values")
    if element.tag == "switch":
        are_cases_sound = all(case.tag == "case" and len(case.children) == 2 for case in element.children[:-1])
        if not (element.children and are_cases_sound and element.children[-1].tag != "case"):
            raise ModelError("<switch> takes cases, each with a condition and a value, and then a default value")
    for condition, value in zip(arguments[::2], arguments[1::2], strict=False):
        if not isinstance(condition, Amount) or condition.slope:
            raise ModelError("a condition that changes with time is not supported. Use <exponential> or <Weibull>")
        if condition.constant:
            return value
    return arguments[-1]
