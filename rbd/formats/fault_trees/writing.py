"""Writing a diagram as its dual fault tree."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from rbd.components.catalogue import record_of
from rbd.diagram.circuit import common_causes
from rbd.diagram.diagram import Diagram, circuit_of, components_of, open_copies
from rbd.diagram.parameters.substitution import at_nominal_values
from rbd.diagram.redundancy import is_group
from rbd.diagram.references import all_blocks
from rbd.errors import ModelError, Problems, escape_controls, list_names, quote
from rbd.formats.fault_trees.copies import Outline
from rbd.formats.fault_trees.deviate_writing import DeviateWriter
from rbd.formats.fault_trees.elements import OWN_ATTRIBUTE, write_float
from rbd.formats.fault_trees.events import EVENT_KEYS, collect_event_records
from rbd.formats.fault_trees.identifiers import Identifiers, make_identifier
from rbd.formats.fault_trees.maintained import find_tested, list_parts
from rbd.formats.fault_trees.probabilities import Probability, count_hours, find_probability, is_standard
from rbd.formats.markup import DECLARATION, escape_xml
from rbd.lifetimes.fixed import Fixed
from rbd.structure.fault_tree.gates import Gate, Part, count_uses, merge_parts, substitute_parts
from rbd.structure.fault_tree.logic import find_logic

Lines = Iterable[str]

_MISSION_TIME = "<system-mission-time/>"


def write_open_psa(diagram: Diagram, notes: list[str]) -> str:
    refused = [name for name, component in components_of(diagram).items() if not is_standard(component.lifetime)]
    if refused:
        raise ModelError(
            f"Open-PSA has constant, exponential and Weibull probabilities, and cannot hold {list_names(refused)}. "
            "Give such blocks one of those, or save in another format"
        )
    groups = [name for name, block in all_blocks(diagram.blocks).items() if is_group(block)]
    if groups:
        raise ModelError(
            f"Open-PSA's events are independent, and cannot hold the standby, shared load or crews of "
            f"{list_names(groups)}. Save in another format"
        )
    writer = _Writer(diagram)
    text = "\n".join([DECLARATION, *writer.write_model()]) + "\n"
    notes += writer.list_notes()
    return text


class _Writer:
    """Writes the fault tree of one diagram."""

    def __init__(self, diagram: Diagram) -> None:
        given, diagram = diagram, at_nominal_values(diagram)
        self._diagram = diagram
        self._components = components_of(diagram)
        self._parts = _list_repair_parts(diagram)
        hours = count_hours(diagram.time_unit)
        self._expressions = {name: find_probability(each.lifetime, hours) for name, each in self._components.items()}
        self._deviates = DeviateWriter(given, self._list_whole_expressions())
        self._records = collect_event_records(diagram)
        self._outline = Outline(diagram)
        self._logic = substitute_parts(find_logic(circuit_of(self._outline.diagram)), self._outline.gates)
        self._uses = count_uses(self._logic)
        self._gate_names = dict.fromkeys(part.name for part in self._uses if isinstance(part, Gate) and part.name)
        # A block with a quantity may be a gate over one event of its own name. The event then has the identifier.
        self._identifiers = Identifiers(dict.fromkeys([*self._components, *self._gate_names]))
        self._gates: list[Gate] = []
        self._gate_identifiers: dict[Gate, str] = {}

    def _list_whole_expressions(self) -> dict[str, Probability]:
        """The events that are one expression, whose numbers are their blocks' own."""
        expressions = dict(self._expressions)
        for name, parts in self._parts.items():
            tested = find_tested(self._components[name])
            if len(parts) == 1 and not (tested and (tested.is_diagnosed or tested.untested.rate)):
                expressions[name] = parts[0]
            else:
                del expressions[name]
        return expressions

    def write_model(self) -> Lines:
        diagram = self._diagram
        tree = make_identifier(diagram.name or "system")
        settings: dict[str, Any] = {}
        if diagram.name != tree:
            settings["name"] = diagram.name
        if diagram.time_unit != "h":
            settings["time_unit"] = diagram.time_unit
        if diagram.times:
            settings["times"] = diagram.times
        if diagram.grades:
            settings["grades"] = {name: record_of(grade) for name, grade in diagram.grades.items()}
        lines = [
            *_write_own_attribute(settings),
            *_write_element("define-fault-tree", self._write_gates(), name=tree),
            *_write_element("model-data", self._write_basic_events()),
        ]
        return _write_element("opsa-mef", lines)

    def _write_gates(self) -> Iterator[str]:
        """The gates from the top down. Referring to a gate adds it to those that are still to be written."""
        top = self._logic
        if not isinstance(top, Gate):
            formula = '<constant value="false"/>' if isinstance(top, bool) else self._refer_to(top)
            yield from _write_element("define-gate", [formula], name=self._identifiers.invent("top"))
            return
        self._refer_to(top)
        for gate in self._gates:
            identifier = self._gate_identifiers[gate]
            own: dict[str, Any] = {"label": gate.label}
            if gate.name in self._outline.records:
                own["copies"] = self._outline.records[gate.name]
            remarks = _write_remarks(gate.name or identifier, identifier, own)
            yield from _write_element("define-gate", [*remarks, *self._write_formula(gate)], name=identifier)

    def _write_formula(self, gate: Gate) -> Lines:
        parts = merge_parts(gate, self._uses)
        if len(parts) == 1:
            return [self._refer_to(parts[0])]
        if gate.is_series:
            return _write_element("or", map(self._refer_to, parts))
        if gate.is_parallel:
            return _write_element("and", map(self._refer_to, parts))
        # The standard allows an input once, so a part that counts twice comes through a gate of its own.
        inputs: dict[Part, None] = {}
        for part in parts:
            inputs[Gate(1, (part,)) if part in inputs else part] = None
        return _write_element("atleast", map(self._refer_to, inputs), min=str(len(parts) - gate.needs + 1))

    def _refer_to(self, part: Part) -> str:
        if isinstance(part, str):
            return f'<basic-event name="{self._identifiers.of[part]}"/>'
        if part not in self._gate_identifiers:
            self._gate_identifiers[part] = self._identify(part)
            self._gates.append(part)
        return f'<gate name="{self._gate_identifiers[part]}"/>'

    def _identify(self, gate: Gate) -> str:
        if gate.name and gate.name not in self._components:
            return self._identifiers.of[gate.name]
        if not self._gates:
            return self._identifiers.invent("top")
        return self._identifiers.invent(f"g{len(self._gates)}")

    def _write_basic_events(self) -> Iterator[str]:
        for name, identifier, deviate in self._deviates.list_definitions():
            own = _write_own_attribute({} if name == identifier else {"name": name})
            yield from _write_element("define-parameter", [*own, deviate], name=identifier)
        for name in self._components:
            identifier = self._identifiers.of[name]
            remarks = _write_remarks(name, identifier, self._records[name])
            parts = self._parts.get(name, [self._expressions[name]])
            expression = _write_parts(parts, self._deviates.write_arguments(name))
            yield from _write_element("define-basic-event", [*remarks, *expression], name=identifier)

    def list_notes(self) -> Iterator[str]:
        """What the tree does not hold as the diagram does."""
        for words, names in self._list_changes():
            if names:
                yield f"{words} {list_names(names)}"
        yield from self._deviates.list_notes()
        diagram = self._diagram
        lifetimes = (component.lifetime for component in self._components.values())
        if any(isinstance(lifetime, Fixed) and lifetime.kind is None for lifetime in lifetimes):
            yield "bare numbers are written as probabilities"
        if count_hours(diagram.time_unit) != 1:
            yield f"times are converted from {diagram.time_unit} to hours, and rbd converts them back"
        elif diagram.time_unit != "h":
            yield f"other tools will take times in {diagram.time_unit} for hours"
        kept = [key for key in ("times", "grades") if getattr(diagram, key)]
        if kept:
            yield f"only rbd reads the {' and the '.join(kept)}"
        if diagram.positions:
            yield "a fault tree has no positions, so they are left out"

    def _list_changes(self) -> Iterator[tuple[str, list[str]]]:
        """The start of each note that is about some blocks, and their names."""
        outline = self._outline
        renamed = [name for name, identifier in self._identifiers.of.items() if name != identifier]
        yield "other tools see plainer names for", renamed
        yield "other tools see an event for each copy of", list(outline.gates)
        yield "the quantity is lost, since it is 0 or one copy is named elsewhere, for", outline.written_out
        holders = [name for name, block in outline.diagram.blocks.items() if block.diagram]
        yield "a fault tree has no sub-diagrams, so events stand for the blocks of", holders
        nodes = all_blocks(outline.diagram.blocks)
        named = [name for name, block in nodes.items() if block.label or block.gate_from]
        lost = [name for name in named if name not in self._identifiers.of]
        yield "gates stand for the wiring, without the names and labels of", lost
        causes = list(common_causes(open_copies(outline.diagram)))
        yield (
            "Open-PSA splits a common cause in another way, so plain events stand for the shared and own parts of",
            causes,
        )
        yield "other tools get the unavailability, with repair and tests, of", list(self._parts)
        records = {name: record for name, record in self._records.items() if name not in self._parts}
        for key in EVENT_KEYS:
            if key != "label":
                yield f"only rbd reads the {key} of", [name for name, record in records.items() if key in record]
        yield (
            "no gate uses the blocks that never matter:",
            [name for name in self._components if name not in self._uses],
        )


def _list_repair_parts(diagram: Diagram) -> dict[str, list[Probability]]:
    """The expressions of the events that are written as unavailabilities. Only a diagram with tests has any."""
    components = components_of(diagram)
    if not any(map(find_tested, components.values())):
        return {}
    problems, parts = Problems(), {}
    for name, component in components.items():
        with problems.within(f"cannot write {quote(name)}"):
            parts[name] = list_parts(component, count_hours(diagram.time_unit))
    problems.raise_any()
    return {name: expressions for name, expressions in parts.items() if expressions}


def _write_remarks(name: str, identifier: str, record: Mapping[str, Any]) -> Iterator[str]:
    """A definition's label, and rbd's own attribute with whatever the standard cannot hold exactly."""
    own = dict(record)
    if name != identifier:
        own = {"name": name} | own
    label = own.get("label")
    plain_label = escape_controls(" ".join((label or "").split()))
    if plain_label:
        yield f"<label>{escape_xml(plain_label)}</label>"
    if label is None or (plain_label and label == plain_label):
        own.pop("label", None)
    yield from _write_own_attribute(own)


def _write_own_attribute(own: Mapping[str, Any]) -> Iterator[str]:
    if own:
        value = escape_xml(json.dumps(own)).replace("'", "&apos;").replace("&quot;", '"')
        yield f"<attributes><attribute name=\"{OWN_ATTRIBUTE}\" value='{value}'/></attributes>"


def _write_parts(parts: list[Probability], deviates: Mapping[int, str]) -> Lines:
    """The unavailability of independent parts in series."""
    if len(parts) == 1:
        return _write_expression(parts[0], deviates)
    factors = [line for part in parts for line in _write_complement(_write_expression(part, {}))]
    return _write_complement(_write_element("mul", factors))


def _write_complement(expression: Lines) -> Lines:
    return _write_element("sub", [write_float(1.0), *expression])


def _write_expression(probability: Probability, deviates: Mapping[int, str]) -> Lines:
    """`deviates` take the places of some of its numbers."""
    tag, numbers = probability
    arguments = [deviates.get(index) or write_float(number) for index, number in enumerate(numbers)]
    if tag in ("exponential", "GLM", "periodic-test"):
        return _write_element(tag, [*arguments, _MISSION_TIME])
    if tag == "Weibull":
        location = numbers[2]
        time: Lines = [_MISSION_TIME]
        if location < 0:  # the standard's time shift cannot be negative, but a block can start at an age
            time = _write_element("add", [_MISSION_TIME, write_float(-location)])
        return _write_element(tag, [*arguments[:2], write_float(max(location, 0)), *time])
    return arguments


def _write_element(tag: str, lines: Lines, **attributes: str) -> Iterator[str]:
    yield "<" + tag + "".join(f' {key}="{value}"' for key, value in attributes.items()) + ">"
    yield from (f"  {line}" for line in lines)
    yield f"</{tag}>"
