"""What all results share: how one turns into plain data, and into a table."""

import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import singledispatch
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np

from rbd import notebook_hook
from rbd.errors import ModelError, RBDError, quote

OPTIONAL = {"optional": True}
"""The metadata of a result's field that is left out of its plain data where it is None."""

UNLISTED = {"unlisted": True}
"""The metadata of a result's field that serves its views, and is always left out of its plain data."""


def to_plain_data(result: Any, *, strict: bool = False) -> Any:
    """A result as dicts, lists, numbers and texts. A dataclass gives its fields, which are thus the keys of the JSON.
    A field whose key is a keyword of Python has it as the "key" of its metadata.

    `strict` data fit JSON, which has no infinity and no nan: infinity is "inf", and what is undefined is None.

    >>> to_plain_data({"bounds": (1.0, math.inf)}, strict=True)
    {'bounds': [1.0, 'inf']}
    """
    if type(result) is str:  # the fast path, for the names in a long listing of sets
        return result
    if isinstance(result, np.ndarray | np.generic):
        result = result.tolist()
    if isinstance(result, float) and strict and not math.isfinite(result):
        return None if math.isnan(result) else str(result)
    if isinstance(result, list | tuple):
        return [to_plain_data(item, strict=strict) for item in result]
    if is_dataclass(result):
        result = _list_fields(result)
    if isinstance(result, Mapping):
        return {key: to_plain_data(item, strict=strict) for key, item in result.items()}
    return result


def _list_fields(result: Any) -> dict[str, Any]:
    """The fields of a dataclass that belong in its plain data, by their keys."""
    listed = {}
    for field in fields(result):
        if "unlisted" in field.metadata:
            continue
        value = getattr(result, field.name)
        if value is not None or "optional" not in field.metadata:
            listed[field.metadata.get("key", field.name)] = value
    return listed


@dataclass(frozen=True)
class Table:
    """A result's rows, which may be too many to list, and so are made as they are taken."""

    headings: Sequence[str]
    rows: Iterable[Sequence[object]]
    caption: str = ""
    notes: Sequence[str] = ()


@singledispatch
def table_of(result: object) -> Table:
    """The table of a result. Each class of result registers its own, beside its definition."""
    raise NotImplementedError(type(result))


class Tabular:
    """A public result with a `table_of`: it shows as a table in a notebook, and turns into a pandas frame."""

    def to_pandas(self, limit: int | None = None) -> Any:
        """The table as a `pandas.DataFrame`.

        Args:
            limit: The most rows to take. All are taken unless it is given.

        Raises:
            RBDError: pandas is not installed, or `limit` is not a whole number from 0 up.

        >>> rbd.cut_sets(bridge).to_pandas().shape
        (4, 2)
        """
        if limit is not None and not (isinstance(limit, Integral) and 0 <= limit <= sys.maxsize):
            raise ModelError(f"limit must be a whole number from 0 up, not {quote(limit)}")
        try:
            import pandas
        except ImportError:
            raise RBDError("to_pandas needs pandas: pip install pandas") from None
        table = table_of(self)
        return pandas.DataFrame(list(islice(table.rows, limit)), columns=list(table.headings))

    def _repr_html_(self) -> str | None:
        return notebook_hook.mime_bundle(self).get("text/html")


class Answer(Mapping[str, Any], Tabular):
    """A result that is a dataclass. Its figures are attributes, and also items under the keys of the command's JSON."""

    def __getitem__(self, key: str) -> Any:
        return to_plain_data(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(list(to_plain_data(self)))

    def __len__(self) -> int:
        return len(to_plain_data(self))
