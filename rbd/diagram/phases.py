"""The phases of a mission: their records, and the checks of what each says about the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from rbd.components.standby import Standby
from rbd.diagram import wiring
from rbd.diagram.arrows import Edge, write_chains
from rbd.diagram.block import JUNCTION, Block
from rbd.diagram.flow import check_flow
from rbd.diagram.groups import CommonCause
from rbd.diagram.phase_names import PhaseNames, has_independent_copies
from rbd.diagram.redundancy import is_group
from rbd.errors import ModelError, Problems, format_count, list_names, quote
from rbd.keys import Context, WholeNumber, normalise_keys, read_text, report_unknown_keys
from rbd.quantities import MOMENT, Quantity, describe_value, is_list, one_or_many

PHASE_KEYS = ("name", "duration", "pace", "up", "down", "needed", "edges")
PACE = Quantity("none", "zero or more")


@dataclass(frozen=True)
class Phase:
    """One phase of a mission, which says only how it differs from the model.

    Attributes:
        name: What results call it.
        duration: Its length, in the model's time unit.
        pace: How fast blocks age in it: one number for all, or one for each name. The others age at 1.
        up: The blocks that it does not need.
        down: The blocks that cannot serve in it.
        needed: By name, a vote's `k` or how many of a block's copies must work.
        edges: Its own wiring, which may leave nodes out. If there are none, it has the model's.
    """

    name: str
    duration: float
    pace: float | Mapping[str, float] = 1.0
    up: tuple[str, ...] = ()
    down: tuple[str, ...] = ()
    needed: Mapping[str, int] = field(default_factory=dict)
    edges: tuple[Edge, ...] = ()

    def __str__(self) -> str:
        return self.name


def write_phase(phase: Phase) -> dict[str, Any]:
    """A phase's record, without the keys in which it is like the model."""
    record: dict[str, Any] = {"name": phase.name, "duration": phase.duration}
    if phase.pace != 1:
        record["pace"] = phase.pace
    changes = {
        "up": list(phase.up),
        "down": list(phase.down),
        "needed": dict(phase.needed),
        "edges": write_chains(phase.edges),
    }
    return record | {key: value for key, value in changes.items() if value}


@dataclass(frozen=True)
class PhaseReader:
    """Reads phases against the parts of a model that have been read. `opened` are its blocks with copies opened."""

    blocks: Mapping[str, Block]
    opened: Mapping[str, Block]
    edges: tuple[Edge, ...]
    source: str
    sink: str
    common_cause: Mapping[str, CommonCause]
    time_unit: str

    @cached_property
    def _names(self) -> PhaseNames:
        return PhaseNames({self.sink: JUNCTION, **self.blocks}, self.opened, self.common_cause)

    def read(self, given: object, problems: Problems) -> tuple[Phase, ...]:
        if given is None:
            return ()
        if not is_list(given):
            message = f"phases must be a list, with a dash before each phase, not {describe_value(given)}"
            problems.add(message, "phases")
            return ()
        phases = []
        for index, record in enumerate(given):
            if isinstance(record, Phase):
                record = write_phase(record)
            own = Problems()
            name = f"Phase {index + 1}"
            with own.within(""):
                keys = _read_keys(record, own)
                if keys.get("name") is not None:
                    name = read_text("name", keys["name"]).strip() or name
                phases.append(self._read_phase(name, keys, own))
            if own:
                problems.adopt(ModelError(own), f"phase {quote(name)}", "phases", index)
        return tuple(phases)

    def _read_phase(self, name: str, keys: Mapping[str, Any], problems: Problems) -> Phase:
        phase = Phase(name, 0.0)
        with problems.within("", "duration"):
            if keys.get("duration") is None:
                raise ModelError("it has no duration. Give one, as in duration: 30 min")
            phase = replace(phase, duration=MOMENT.read("duration", keys["duration"], self.time_unit))
        with problems.within("", "pace"):
            phase = replace(phase, pace=self._read_pace(keys.get("pace")))
        up, down = (self._read_names(key, keys.get(key), problems) for key in ("up", "down"))
        both = self._names.list_blocks_under(up) & self._names.list_blocks_under(down)
        if both:
            problems.add(f"{list_names(sorted(both))} cannot be both up and down. Choose one", "down")
        problems_before = len(problems)
        edges = self._read_edges(keys.get("edges"), problems)
        needed = self._read_needed(keys.get("needed"), problems)
        if len(problems) == problems_before and (edges or needed):
            self._check_wiring(edges or self.edges, needed, "edges" if edges else "needed", problems)
        return replace(phase, up=up, down=down, needed=needed, edges=edges)

    def _read_pace(self, given: object) -> float | dict[str, float]:
        if given is None:
            return 1.0
        if not isinstance(given, Mapping):
            return PACE.read("pace", given)
        problems = Problems()
        paces = {}
        for typed, pace in given.items():
            with problems.within("pace", typed):
                name = self._names.find_failing(str(typed))
                if name in paces:
                    raise ModelError(f"{quote(name)} is given twice. Remove one")
                paces[name] = PACE.read(f"that of {quote(name)}", pace)
        problems.raise_any()
        self._names.spread_paces(paces)
        return paces or 1.0

    def _read_names(self, key: str, given: Any, problems: Problems) -> tuple[str, ...]:
        names = []
        with problems.within("", key):
            if isinstance(given, Mapping):
                raise ModelError(f"{key} must be a list of names, as in [Pump, Valve], not {describe_value(given)}")
            for typed in one_or_many(given):
                with problems.within(key, key):
                    names.append(self._names.find_failing(read_text("a name", typed)))
        return tuple(dict.fromkeys(names))

    def _read_edges(self, given: object, problems: Problems) -> tuple[Edge, ...]:
        if given is None:
            return ()
        problems_before = len(problems)
        hops = wiring.read_hops(given, problems)
        if not hops and len(problems) == problems_before:
            problems.add("edges is empty. Wire the phase, or leave edges out to keep the model's", "edges")
        return wiring.resolve_hops(hops, dict.fromkeys([self.source, *self.blocks, self.sink]), problems)

    def _read_needed(self, given: object, problems: Problems) -> dict[str, int]:
        if given is None:
            return {}
        if not isinstance(given, Mapping):
            message = f"needed must name each vote or block, as in {{Engines: 2}}, and not be {describe_value(given)}"
            problems.add(message, "needed")
            return {}
        needed = {}
        for typed, count in given.items():
            with problems.within("needed", "needed", typed):
                name = self._names.find_counted(str(typed))
                if name in needed:
                    raise ModelError(f"{quote(name)} is given twice. Remove one")
                needed[name] = WholeNumber(least=1).read(f"that of {quote(name)}", count, Context(self.time_unit))
                self._check_needed(name, needed[name])
        return needed

    def _check_needed(self, name: str, count: int) -> None:
        block = self._names.records[name]
        if has_independent_copies(block):
            if count > block.quantity:
                raise ModelError(f"{quote(name)} has {block.quantity} copies, so {count} cannot work. Lower it")
        elif is_group(block) or (isinstance(block.lifetime, Standby) and block.k == 1):
            raise ModelError(
                f"the units of {quote(name)} depend on each other, so a phase cannot change how many are needed. "
                "Remove it, or make them independent copies"
            )
        elif block.can_fail and block.k == 1 and count > 1:
            raise ModelError(f"{quote(name)} is neither a vote nor a block with copies. Name one that is")
        elif name in self._names.inner_inputs and count > self._names.inner_inputs[name]:
            inputs = format_count(self._names.inner_inputs[name], "input")
            raise ModelError(f"{quote(name)} has {inputs}, so {count} cannot work. Lower it")

    def _check_wiring(self, edges: tuple[Edge, ...], needed: Mapping[str, int], key: str, problems: Problems) -> None:
        """Flow must pass every node that the phase wires, and each vote must have inputs enough."""
        wired = {self.sink, *(node for edge in edges for node in edge)}
        blocks = {name: block for name, block in {self.sink: JUNCTION, **self.blocks}.items() if name in wired}
        for name in needed.keys() & blocks.keys():
            if not has_independent_copies(blocks[name]):
                blocks[name] = replace(blocks[name], k=needed[name])
        found = Problems()
        check_flow(blocks, edges, self.source, self.sink, found)
        for problem in found:
            problems.add(problem.message.replace("Lower k,", "Lower it under needed,"), key)


def _read_keys(record: object, problems: Problems) -> dict[str, Any]:
    if not isinstance(record, Mapping):
        raise ModelError(f"a phase is a record such as {{name: Cruise, duration: 9}}, not {describe_value(record)}")
    keys = normalise_keys(record, problems, PHASE_KEYS)
    report_unknown_keys(keys, PHASE_KEYS, problems)
    return keys
