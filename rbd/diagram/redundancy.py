"""A record's `redundancy`: the field's words for it, and the keys and lifetimes that go with each sort."""

from typing import TYPE_CHECKING, Any, get_args

from rbd import limits
from rbd.components.redundancy import Redundancy, Sort
from rbd.components.standby import NO_SWITCH, Standby, list_unit_mttrs
from rbd.diagram.voting import VOTING_SCHEMA
from rbd.errors import ModelError, Problems, join_words, quote
from rbd.keys import Choice, Context, Schema, keep_letters
from rbd.lifetimes.fixed import Fixed
from rbd.quantities import SHARE

if TYPE_CHECKING:
    from rbd.diagram.block import Block

SORTS: tuple[Sort, ...] = get_args(Sort)

_TEMPERATURES = {
    f"{temperature}{noun}": temperature
    for temperature in ("cold", "warm", "hot")
    for noun in ("", " standby", " spare", " spares")
}
_SPELLINGS: dict[str, Sort] = {
    "active": "active",
    "load-sharing": "load-sharing",
    "parallel": "active",
    **dict.fromkeys(("standby", "duty/standby", *_TEMPERATURES), "standby"),
    **dict.fromkeys(("load sharing", "load share", "shared load"), "load-sharing"),
}
_SORT_BY_LETTERS = {keep_letters(spelling): sort for spelling, sort in _SPELLINGS.items()}
_TEMPERATURE_BY_LETTERS = {keep_letters(spelling): word for spelling, word in _TEMPERATURES.items()}
_DORMANCIES = {"cold": 0, "hot": 1}
_SORT_THAT_USES = {"dormancy": "standby", "switch": "standby", "load_exponent": "load-sharing"}


class RedundancySort(Choice):
    """A sort of redundancy. A notation such as 2oo3 has been taken out before this reads it."""

    def read(self, name: str, given: object, context: Context) -> str:
        sort = _SORT_BY_LETTERS.get(keep_letters(str(given)))
        if sort is None:
            choices = join_words([*self.words, "as in 2oo3 or N+1"], "or")
            raise ModelError(f"{name} must be {choices}, not {quote(given)}")
        return sort

    def make_schema(self) -> Schema:
        return {"anyOf": [{"enum": list(_SPELLINGS)}, VOTING_SCHEMA]}


def read_temperature(record: dict[str, Any], problems: Problems) -> dict[str, Any]:
    """The record with the `dormancy` that cold or hot standby stands for."""
    temperature = _TEMPERATURE_BY_LETTERS.get(keep_letters(str(record.get("redundancy"))))
    if temperature is None:
        return record
    implied = _DORMANCIES.get(temperature)
    if "dormancy" not in record:
        if implied is None:
            problems.add(
                "warm standby needs its dormancy: how fast a waiting spare ages, from 0 (cold) to 1 (hot)", "redundancy"
            )
        return record | {"dormancy": implied} if implied else record
    with problems.within("", "dormancy"):
        if implied not in (None, SHARE.read("dormancy", record["dormancy"])):
            raise ModelError(
                f"{temperature} standby has a dormancy of {implied}, not {record['dormancy']}. "
                "Remove the dormancy, or write redundancy: standby"
            )
    return record


def count_needed(block: "Block") -> int:
    """How many of a block's units must work."""
    if block.needed is not None:
        return block.needed
    return 1 if block.redundancy else block.quantity


def is_group(block: "Block") -> bool:
    """Whether a block's units depend on each other. It then stays one block, and its units have no names."""
    return block.quantity > 1 and (block.redundancy not in (None, "active") or block.crews is not None)


def has_common_cause(block: "Block") -> bool:
    """Whether some of a unit's failures strike all the block's units."""
    return bool(block.beta_factor or block.beta_detected)


def find_group(block: "Block") -> Redundancy | None:
    """How the units of a group work together. A single unit and independent copies have no such rules."""
    if not is_group(block):
        return None
    given = {name: getattr(block, name) for name in (*_SORT_THAT_USES, "crews") if getattr(block, name) is not None}
    return Redundancy(block.redundancy or "active", block.quantity, count_needed(block), **given)


def check_redundancy(block: "Block", problems: Problems) -> None:
    """Refuse the keys that have no meaning beside a block's redundancy, or beside what its units are."""
    for name, sort in _SORT_THAT_USES.items():
        if getattr(block, name) is not None and block.redundancy != sort:
            found = f"this block's is {block.redundancy}" if block.redundancy else "this block has none"
            problems.add(f"{name} needs redundancy: {sort}, and {found}. Remove it, or correct the redundancy", name)
    if isinstance(block.lifetime, Standby):
        _check_standby_model(block, block.lifetime, problems)
    elif block.diagram is not None:
        _check_sub_diagram(block, problems)
    else:
        _check_identical_units(block, problems)


def _check_standby_model(block: "Block", group: Standby, problems: Problems) -> None:
    if block.mttr is not None and list_unit_mttrs(group):
        problems.add(
            "it has an mttr as a whole, and so have its units. Keep the units' to repair each as it fails, "
            "or the group's to renew it once it is down",
            "mttr",
        )
    for name in "dormancy", "switch", "crews":
        if getattr(block, name) is not None:
            problems.add(f"{name} belongs to the standby group. Move it into rbd.Standby", name)
    if is_group(block) and block.crews is None:
        problems.add(
            f"model: standby lists its own units, and its copies cannot have {block.redundancy} redundancy. "
            "List every unit under units, or give one unit's lifetime with the quantity",
            "redundancy",
        )


def _check_sub_diagram(block: "Block", problems: Problems) -> None:
    if block.crews is not None:
        problems.add("crews needs an mttr, which a sub-diagram cannot have. Give crews to a block in it", "crews")
    elif is_group(block):
        problems.add(
            f"{block.redundancy} redundancy needs units with a lifetime, and these are sub-diagrams. "
            "Give one lifetime for a whole unit, or write redundancy: active",
            "redundancy",
        )


def _check_identical_units(block: "Block", problems: Problems) -> None:
    if block.crews is not None and block.mttr is None:
        problems.add("crews needs an mttr. Give the mean time to repair a unit, or remove crews", "crews")
    if not is_group(block) or block.lifetime is None:
        return
    if block.quantity > limits.NODES:
        problems.add(f"a group can have {limits.NODES:,} units at most. Lower the quantity", "quantity")
    if isinstance(block.lifetime, Fixed) and block.redundancy not in (None, "active"):
        problems.add(
            f"{block.redundancy} redundancy needs a lifetime that depends on time, and this block has a fixed value. "
            "Give it an mtbf or a model, or write redundancy: active",
            "redundancy",
        )
    elif block.switch not in (None, 1) and block.lifetime.kind in ("fuzzy", "uncertain"):
        problems.add(NO_SWITCH, "switch")
    if has_common_cause(block):
        problems.add(
            "beta_factor is defined for independent copies, not for units in standby, with a shared load or with "
            "crews. Remove it, and draw the common cause as a block in series",
            "beta_factor",
        )
