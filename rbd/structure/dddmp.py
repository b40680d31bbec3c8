"""Reading DDDMP, the text format in which oxidd exports a decision diagram."""

from collections.abc import Sequence

import numpy as np

from rbd.structure.node_table import Level, NodeTable

# A terminal's line holds a letter where others hold a level: F and T in a BDD, E and B in a zero-suppressed BDD.
_TERMINALS = (b"F", b"-2"), (b"E", b"-2"), (b"T", b"-1"), (b"B", b"-1")


def read_dddmp(text: bytes, order: Sequence[int]) -> NodeTable:
    """The nodes of an exported diagram, each in a row of its own. `order` names the variables from the top down.

    A node's line holds its number (from 1), its level among those in use, and the numbers of its high and low child.
    """
    head, body = text.split(b".nodes\n")
    header = {words[0]: words[1:] for words in map(bytes.split, head.splitlines())}
    for letter, number in _TERMINALS:
        body = body.replace(letter, number, 1)
    _, depth, high, low = np.fromstring(body.removesuffix(b".end\n"), np.int32, sep=" ").reshape(-1, 4).T

    # The inner nodes take the rows from 2 on, the deepest level first. `row_of` maps a node's number to its row.
    inner = np.flatnonzero(depth >= 0)
    inner = inner[np.argsort(-depth[inner], kind="stable")]
    row_of = np.concatenate([[0], depth + 2]).astype(np.int32)  # which is already right for the terminals
    row_of[inner + 1] = np.arange(2, len(inner) + 2)

    levels = []
    for nodes in np.split(inner, np.flatnonzero(np.diff(depth[inner])) + 1):
        if len(nodes):
            variable = order[int(header[b".ids"][depth[nodes[0]]])]
            levels.append(Level(variable, row_of[low[nodes]], row_of[high[nodes]], int(row_of[nodes[0] + 1])))
    return NodeTable(levels, int(row_of[int(header[b".rootids"][0])]))
