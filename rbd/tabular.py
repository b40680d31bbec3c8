"""Results that are tables, and numbers written so that no risk is rounded away."""

import html
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from rbd.errors import RBDError, printable

_NOTEBOOK_ROWS = 50


def shown(value: object) -> str:
    """A value for people to read: six digits, and more where fewer would hide its distance from 1."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "undefined"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}" if value < 10**21 else f"about {Decimal(value):.3e}"
    if isinstance(value, float):
        if math.isinf(value):
            return "infinite"
        if 0.999 < value < 1:
            return f"{value:.{min(16, 3 - math.floor(math.log10(1 - value)))}f}".rstrip("0")
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e10 else f"{value:.6g}"
    if isinstance(value, tuple | list):
        return ", ".join(map(shown, value))
    return printable(str(value))


def shown_beside(reliability: float, unreliability: float) -> str:
    """A reliability for people to read, which is 1 only where its complement is 0."""
    return f"1 - {shown(unreliability)}" if reliability == 1 and 0 < unreliability < 1e-15 else shown(reliability)


class Tabular(ABC):
    """A result that shows as a table in a notebook, and turns into a pandas frame."""

    @abstractmethod
    def _table(self) -> tuple[Sequence[str], Iterable[Sequence[object]]]:
        """The headings and the rows."""

    def to_pandas(self, limit: int | None = None) -> Any:
        """The table as a `pandas.DataFrame`, or its first `limit` rows.

        >>> rbd.cut_sets(bridge).to_pandas().shape
        (4, 2)
        """
        try:
            import pandas
        except ImportError:
            raise RBDError("to_pandas needs pandas: pip install pandas") from None
        headings, rows = self._table()
        return pandas.DataFrame(list(islice(rows, limit)), columns=list(headings))

    def _caption(self) -> str:
        return ""

    def _remarks(self) -> Iterable[str]:
        """The lines that a notebook shows below the table: the result's notes, unless it has more to say."""
        return (f"note: {note}" for note in getattr(self, "notes", ()))

    def _repr_html_(self) -> str:
        headings, rows = self._table()
        first = list(islice(rows, _NOTEBOOK_ROWS + 1))
        if len(first) > _NOTEBOOK_ROWS:
            first[-1] = ["..."] * len(headings)
        head = "".join(f"<th>{html.escape(shown(heading))}</th>" for heading in headings)
        body = "".join(f"<tr>{''.join(f'<td>{html.escape(shown(cell))}</td>' for cell in row)}</tr>" for row in first)
        caption = html.escape(printable(self._caption()))
        foot = "".join(
            f'<tr><td colspan="{len(headings)}" style="text-align: left">{html.escape(printable(remark))}</td></tr>'
            for remark in self._remarks()
        )
        # The classes keep a notebook from reading dollar signs in names as mathematics.
        return (
            f'<table class="tex2jax_ignore mathjax_ignore"><caption>{caption}</caption>'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody><tfoot>{foot}</tfoot></table>"
        )
