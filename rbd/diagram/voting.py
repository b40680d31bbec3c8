"""The field's notations for redundancy, such as 2oo3 and N+1, under `needed` or `redundancy`."""

import re
import unicodedata
from typing import Any

from rbd.errors import ModelError, Problems, quote
from rbd.keys import Context, WholeNumber

_K_OF_N = re.compile(r"(\d{1,9})[ -]*(?:oo|of|out[ -]*of|/)[ -]*(\d{1,9})")
_WITH_SPARES = re.compile(r"(n|\d{1,9}) *\+ *(\d{1,9})")
_MULTIPLE = re.compile(r"([1-9]?) *n")
_NO_REDUNDANCY = ("none", "no", "series", "simplex")

VOTING_SCHEMA = {"type": "string", "pattern": r"^\s*(\d+\s*([oO/+-].*\d|[nN])|[nN](\s*\+\s*\d+)?|all|none)\s*$"}


def is_voting(value: object) -> bool:
    """Whether a value is in one of the notations.

    >>> is_voting("2 of 3"), is_voting("N+1"), is_voting("3")
    (True, True, False)
    """
    text = _normalise(value)
    return any(notation.fullmatch(text) for notation in (_K_OF_N, _WITH_SPARES, _MULTIPLE))


def read_voting(record: dict[str, Any], problems: Problems) -> dict[str, Any]:
    """The record with each such notation turned into the numbers `needed` and `quantity`."""
    record = dict(record)
    if _normalise(record.get("redundancy")) in _NO_REDUNDANCY:
        record["redundancy"] = "N"
    if _normalise(record.get("needed")) == "all":
        record["needed"] = "N"
    for key in "needed", "redundancy":
        if is_voting(record.get(key)):
            with problems.within("", key):
                record |= _read_notation(key, record.pop(key), record)
    return record


def _read_notation(key: str, typed: str, record: dict[str, Any]) -> dict[str, int]:
    stated = {
        name: WholeNumber(least=0).read(name, record[name], Context(""))
        for name in ("needed", "quantity")
        if name in record
    }
    if stated.get("quantity") == 0:
        return {}
    needed, quantity = _find_counts(_normalise(typed), stated.get("needed"), stated.get("quantity"))
    if needed is None or quantity is None:
        raise ModelError(f"{key} is {quote(typed)}, which does not say what N is. Give the quantity, or write 3+1")
    if not 1 <= needed <= quantity:
        raise ModelError(
            f"{key} is {quote(typed)}, so {needed} of {quantity} would be needed. The number that must work comes "
            "first, and is from 1 up to the quantity"
        )
    counts = {"needed": needed, "quantity": quantity}
    for name, count in stated.items():
        if count != counts[name]:
            raise ModelError(f"{key} is {quote(typed)}, but {name} is {count}. Correct one of them")
    return counts


def _find_counts(text: str, needed: int | None, quantity: int | None) -> tuple[int | None, int | None]:
    """The numbers that a notation gives, with the help of those that stand beside it."""
    match = _K_OF_N.fullmatch(text)
    if match:
        return int(match[1]), int(match[2])
    match = _WITH_SPARES.fullmatch(text)
    if match:
        spares = int(match[2])
        if match[1] != "n":
            needed = int(match[1])
        elif quantity is not None:
            needed = quantity - spares
        return needed, None if needed is None else needed + spares
    # 2N is twice what is needed, and N is no redundancy.
    multiple = int(text.removesuffix("n").strip() or 1)
    if quantity is not None:
        needed = -(-quantity // multiple)  # rounded up, so that a quantity that does not divide is refused
    elif needed is None and multiple == 1:
        needed = 1
    return needed, None if needed is None else needed * multiple


def _normalise(value: object) -> str:
    return unicodedata.normalize("NFKC", value).casefold().strip() if isinstance(value, str) else ""
