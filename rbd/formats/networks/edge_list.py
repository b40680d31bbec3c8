"""Bare edge lists: a link on each line, as networkx and igraph write them.

After its two ends a line may hold networkx's `{'key': value}`, values under a line of headings, or one weight.
"""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.diagram.directions import find_direction
from rbd.diagram.foreign import Bearing
from rbd.diagram.ignoring import IgnoredNames
from rbd.errors import ModelError, Problem, format_count, list_names
from rbd.files import read_text
from rbd.formats.networks.listing import Attributes, Listing, read_listing
from rbd.formats.request import Request
from rbd.formats.syntax import at_line
from rbd.keys import keep_letters

_COMMENT_MARKS = "#%"
# As KONECT and SNAP head their files.
_SAYS_UNDIRECTED = re.compile(r"\s*(?:% ?(?:sym|bip)\b|[#%] ?undirected (?:graph|network)\b)", re.IGNORECASE)
_HEADINGS = {("from", "to"), ("source", "target"), ("fromnodeid", "tonodeid")}
# A name in quotes or a tuple such as (0, 1) is taken whole. Then come a dictionary, and a remark.
_WHOLE = r'"[^"]*+"|\([^()]*+\)'
_LINE = re.compile(rf"(?P<fields>(?:{_WHOLE}|(?<=[^\s,;])[#{{]|[^#{{])*+)(?P<rest>.*)")
_NUMBER = re.compile(r"[-+]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][-+]?\d++)?%?")
_WHOLE_NUMBER = re.compile(r"\d++(?:\.0*+)?")
_NUMPY_NUMBER = re.compile(r"\bnp\.(?:float|u?int)\d\d?(?=\()")
_ARROW = re.compile(r"<?-+>?|[→↔]")
_LONGEST_DICTIONARY = 100_000
_MOST_PROBLEMS = 10


class _Row(NamedTuple):
    """A line's fields, and the text of its dictionary if it has one."""

    fields: list[str]
    dictionary: str
    line: int


def read_edge_list(request: Request) -> Diagram:
    text = read_text(request.path, request.notes)
    limits.check_size(edges=text.count("\n"))
    headings, rows = _split_rows(text)
    if not request.two_way and _SAYS_UNDIRECTED.match(text):
        request.notes.append("the file's opening comment says that it is undirected, so each link is two-way")
        request = replace(request, two_way=True)
    _check_headings(headings, rows)
    listing = Listing()
    for row in rows:
        try:
            attributes = _read_values(row, headings, len(rows[0].fields)) | _read_dictionary(row)
        except ModelError as error:
            listing.problems.extend(error.problems)
            if len(listing.problems) == _MOST_PROBLEMS:
                break
            continue
        start, end = row.fields[:2]
        for node in start, end:
            if node not in listing.nodes:
                listing.add_node(node, {}, row.line)
        listing.add_link(start, end, attributes, row.line, two_way=False)
    if not headings and not IgnoredNames(request.ignore).matches("weight"):
        listing.problems.extend(_refuse_unnamed_shares(rows))
    if not request.two_way and not all(_states_direction(dict(link.attributes)) for link in listing.links):
        request.notes.append(
            "each link runs one way, from the first node on its line to the second. To make all two-way, use "
            "--two-way (two_way= in Python)"
        )
    return read_listing(listing, request)


def _split_rows(text: str) -> tuple[list[str], list[_Row]]:
    """The headings, if there are any, and the rows. Headings stand before the first link, perhaps as a comment."""
    headings: list[str] = []
    rows: list[_Row] = []
    for number, line in enumerate(text.split("\n"), 1):
        content = line.strip()
        if not content.strip(",;"):
            continue
        if content[0] not in _COMMENT_MARKS:
            rows.append(_split_line(content, number))
        elif not rows:
            fields = _split_line(content.lstrip(_COMMENT_MARKS).strip(), number).fields
            if _are_headings(fields):
                headings = fields
    if rows and _are_headings(rows[0].fields) and not rows[0].dictionary:
        # Nodes may be called source and target, and then they come up again.
        later_names = {name for row in rows[1:] for name in row.fields[:2]}
        if later_names.isdisjoint(rows[0].fields[:2]):
            headings = rows.pop(0).fields
    return _join_units(headings[2:]), rows


def _join_units(words: list[str]) -> list[str]:
    """The headings, where a space may have separated one from its unit, as in `mtbf (y)`."""
    headings: list[str] = []
    for word in words:
        if headings and word.startswith(("(", "[", "%")):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _check_headings(headings: list[str], rows: list[_Row]) -> None:
    """Refuse more headings than columns: `probability of failure` would name its column `probability`."""
    widest = max((len(row.fields) - 2 for row in rows), default=0)
    if len(set(headings)) < len(headings) or 0 < widest < len(headings):
        raise ModelError(
            f"the headings {list_names(headings)} do not match the {format_count(widest, 'column')} of values. Give "
            "each column one heading of its own, in quotes if it has a space"
        )


def _are_headings(fields: list[str]) -> bool:
    return tuple(map(keep_letters, fields[:2])) in _HEADINGS and not any(map(_NUMBER.fullmatch, fields[2:]))


def _split_line(content: str, number: int) -> _Row:
    parts = _LINE.match(content)
    assert parts is not None, "both groups may be empty"
    text = parts["fields"].strip()
    separator = _find_separator(re.sub(_WHOLE, "x", text))
    fields = re.findall(rf"(?:^|{separator})((?:{_WHOLE}|(?!{separator}).)*+)", text)
    fields = [_unquote(field.strip()) for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return _Row(fields, parts["rest"] if parts["rest"].startswith("{") else "", number)


def _find_separator(text: str) -> str:
    """The pattern that separates a line's fields. In `a b 0,9` it is the spaces, and the comma is a decimal one."""
    if "\t" in text:
        return "\t"
    if ";" in text:
        return ";"
    if "," in text and not re.fullmatch(r"[^\s,]++\s++[^\s,]++(?:\s++[-+]?\d++(?:,\d[\deE+-]*+)?%?)++", text):
        return ","
    return r"\s+"


def _unquote(field: str) -> str:
    if len(field) > 1 and field[0] == field[-1] == '"':
        return field[1:-1]
    return field


def _read_values(row: _Row, headings: list[str], usual_count: int) -> Attributes:
    """The fields after a link's ends. Without headings all lines must be alike, or a name with a space could pass."""
    ends, values = row.fields[:2], row.fields[2:]
    if len(ends) < 2 or not all(ends) or _ARROW.fullmatch(ends[1]):
        raise at_line(row.line, 'a link is two names with a space between them, as in: North "New York"')
    if headings and len(values) <= len(headings):
        return dict(zip(headings, values, strict=False))
    if not values and (usual_count == 2 or headings):
        return {}
    if not headings and len(row.fields) == usual_count == 3 and _NUMBER.fullmatch(values[0]):
        return {"weight": values[0]}
    expected = usual_count
    if headings or len(row.fields) == usual_count:
        expected = 2 + len(headings)
    raise at_line(
        row.line,
        f"this line has {format_count(len(row.fields), 'field')}, where {expected} were expected. Put quotes around a "
        'name with a space in it, and name further columns in a first line such as "from to probability"',
    )


def _read_dictionary(row: _Row) -> Attributes:
    """The attributes that networkx writes as a Python literal. Nothing in it is run."""
    if row.dictionary in ("", "{}"):
        return {}
    literal = re.sub(r"(?<=: )nan(?=[,}])", "None", _NUMPY_NUMBER.sub("", row.dictionary))
    try:
        attributes = ast.literal_eval(literal[:_LONGEST_DICTIONARY])
    except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
        attributes = None
    if not isinstance(attributes, dict):
        raise at_line(row.line, "these attributes cannot be read. Write them as in {'probability': 0.9}")
    return {str(name): value for name, value in attributes.items()}


def _refuse_unnamed_shares(rows: list[_Row]) -> Iterator[Problem]:
    """Refuse a third column without a heading that may hold probabilities or rates. Lengths and costs pass."""
    weights = [row for row in rows if len(row.fields) == 3 and _NUMBER.fullmatch(row.fields[2])]
    fractions = [row for row in weights if not _WHOLE_NUMBER.fullmatch(row.fields[2])]
    are_shares = all(row.fields[2].endswith("%") or float(row.fields[2].replace(",", ".")) <= 1 for row in weights)
    if fractions and are_shares:
        bearing = Bearing("may be a probability or a rate", 'Name it in a first line such as "from to probability"')
        yield Problem(f"the unnamed column {bearing.explain('weight')}", place=f"line {fractions[0].line}")


def _states_direction(attributes: Attributes) -> bool:
    return any(find_direction(name, value) is not None for name, value in attributes.items())
