"""The evaluator that a diagram's blocks call for."""

from collections.abc import Iterable

from rbd import limits
from rbd.diagram.diagram import Diagram
from rbd.evaluators.base import Evaluator
from rbd.evaluators.blocks import semantics_for
from rbd.evaluators.mixed import Mixed
from rbd.evaluators.possibility import Possibility
from rbd.evaluators.probability import Probability
from rbd.evaluators.uncertainty import Uncertainty
from rbd.structure.structure import structure_of

_EVALUATORS: dict[str, type[Evaluator]] = {
    each.semantics: each for each in (Probability, Possibility, Uncertainty, Mixed)
}


def evaluator(
    diagram: Diagram,
    semantics: str | None = None,
    *,
    up: Iterable[str] = (),
    down: Iterable[str] = (),
    max_nodes: int = limits.DECISION_NODES,
) -> Evaluator:
    """The evaluator of a semantics. By default, one kind of block gives its own, and several kinds give "mixed".

    >>> rbd.evaluator(bridge).semantics
    'probability'
    """
    structure_of(diagram)  # refuses what is no diagram
    return _EVALUATORS[semantics_for(diagram, semantics)](diagram, up=up, down=down, max_nodes=max_nodes)
