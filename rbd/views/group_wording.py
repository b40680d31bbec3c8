"""How the units of a group work together, in the words that drawings and the report share."""

from rbd.diagram.block import COPIES_KEYS, Block
from rbd.errors import format_count
from rbd.formatting import format_number
from rbd.keys import given_values

_COUNTS = ("quantity", "needed")


def describe_redundancy(block: Block, time_unit: str, *, compact: bool = False) -> list[str]:
    """The facts about a block's units, other than how many there are and how many are needed."""
    facts = []
    if block.redundancy == "standby":
        facts += describe_standby(block.dormancy or 0, compact=compact)
    elif block.redundancy == "load-sharing":
        facts.append("load sharing")
    elif block.redundancy:
        facts.append(f"{block.redundancy} redundancy")
    keys = [key for name, key in COPIES_KEYS.items() if name not in (*_COUNTS, "redundancy", "dormancy", "crews")]
    facts += (key.describe(value, time_unit, compact=compact) for key, value in given_values(block, keys).items())
    return facts + describe_crews(block.crews)


def describe_standby(dormancy: float, *, compact: bool = False) -> list[str]:
    """Standby by its temperature.

    >>> describe_standby(0), describe_standby(0.1)
    (['cold standby'], ['warm standby', 'dormancy 0.1'])
    """
    if dormancy == 0:
        return ["cold standby"]
    if dormancy == 1:
        return ["hot standby"]
    return ["warm standby", f"dormancy {format_number(dormancy, compact=compact)}"]


def describe_crews(crews: int | None) -> list[str]:
    """Nothing is said where every unit can be repaired at once."""
    return [] if crews is None else [format_count(crews, "repair crew")]
