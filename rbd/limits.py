"""The sizes past which rbd refuses, rather than hang or run out of memory."""

from numbers import Integral

from rbd.errors import LimitError, ModelError, quote

FILE_BYTES = 100_000_000
NODES = 2_000_000
EDGES = 10_000_000
NESTING = 64
DECISION_NODES = 40_000_000
SEARCH_STEPS = 1_000_000_000
SIMULATED_FAILURES = 10_000_000_000
"""The failures of all blocks in up to `SIMULATED_SAMPLES` histories, which is the default number."""
SIMULATED_SAMPLES = 100_000
SIMULATED_UNITS = 10_000_000


def check_size(nodes: int = 0, edges: int = 0) -> None:
    """Refuse a model that is too large once its groups, aliases and sub-diagrams are expanded."""
    for count, limit, noun in (nodes, NODES, "nodes"), (edges, EDGES, "edges"):
        if count > limit:
            raise LimitError(
                f"the model expands to more than the limit of {limit:,} {noun}. Join large groups through a junction, "
                "or evaluate a part on its own and enter it as one block"
            )


def check_nesting(depth: int) -> None:
    if depth > NESTING:
        raise LimitError(f"the model is nested more than the limit of {NESTING} levels deep. Flatten some levels")


def check_node_budget(max_nodes: int) -> None:
    if not isinstance(max_nodes, Integral) or max_nodes < 1:
        raise ModelError(f"max_nodes must be a whole number from 1 up, not {quote(max_nodes)}")


_WAYS_OUT = (
    "Raise --max-nodes (max_nodes) if there is memory to spare, or estimate the reliability with --method simulate "
    "(rbd.simulate)"
)


def out_of_nodes(max_nodes: int) -> LimitError:
    return LimitError(f"the exact calculation needs more than {max_nodes:,} decision-diagram nodes. {_WAYS_OUT}")


class TimeLimitError(LimitError):
    """A BDD has not been built in the time that goes with its limit on nodes."""


def out_of_time(seconds: float) -> TimeLimitError:
    return TimeLimitError(
        f"the exact calculation takes more than {seconds:g} s, a limit that grows with the decision-diagram nodes "
        f"allowed. {_WAYS_OUT}"
    )
