"""Counts on a model file's text. They take a moment, where parsing a file past the limits takes minutes."""

import re

from rbd.formats.syntax import count_matches

_BLOCKS = re.compile(
    r"""^\ *+blocks\ *+: (?:\n?\ *+(?:\#.*+)?$)*+
    (?P<lines> (?P<margin>\n\ ++) .*+ (?: (?P=margin).*+ | \n\ *+(?:\#.*+)?$ )*+ )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_CHAIN = re.compile(r"^ *+- (?=[^[#\n]*?(?:->|[→↔]))[^#\n]*", re.MULTILINE)
_INLINE_RECORD = r"\}\s*+,[^][{}:]*+:\s*+\{"


def count_blocks(text: str) -> int:
    """A lower bound on the blocks of a YAML text: those that start the lines of one diagram, or its inline records."""
    # A line at the blocks' own indentation is a block, unless it is indented further, a comment or empty.
    counts = (
        lines.count(margin) - sum(lines.count(margin + other) for other in " #\n")
        for lines, margin in _BLOCKS.findall(text)
    )
    return max([count_matches(_INLINE_RECORD, text), *counts])


def count_edges(text: str) -> int:
    """One edge for each arrow and each pair, one for each way back, and one for each further name of a group."""
    further = sum(chain[0].count(",") for chain in _CHAIN.finditer(text))
    return sum(map(text.count, ("->", "→", "↔", "["))) + sum(map(text.count, ("<->", "↔"))) + further
