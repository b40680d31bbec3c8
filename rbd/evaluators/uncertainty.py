"""Liu's uncertainty theory: degrees of belief."""

from typing import ClassVar

import numpy as np

from rbd.evaluators.maxmin import MaxMinEvaluator
from rbd.lifetimes.base import Semantics


class Uncertainty(MaxMinEvaluator):
    """The belief that the system works, with all that `Evaluator` answers.

    >>> blocks = {"X1": rbd.Zigzag(low=1, median=2, high=3.5), "X2": rbd.Zigzag(low=1.5, median=2.5, high=3)}
    >>> round(rbd.Uncertainty(rbd.Diagram(blocks, "source -> X1 -> X2 -> sink")).mttf(), 6)
    2.0625
    """

    semantics: ClassVar[Semantics] = "uncertainty"

    def maxmin_of_means(self) -> float | None:
        """The structure applied to the blocks' MTTFs. It equals `mttf` where no curves cross, and may differ otherwise.

        >>> blocks = {"X1": rbd.Zigzag(low=1, median=2, high=3.5), "X2": rbd.Zigzag(low=1.5, median=2.5, high=3)}
        >>> rbd.Uncertainty(rbd.Diagram(blocks, "source -> X1 -> X2 -> sink")).maxmin_of_means()
        2.125
        """
        if not self._blocks.timed:
            return None
        means = {lifetime: lifetime.mttf() for lifetime in set(self._blocks.lifetimes)}
        return float(self._structure.maxmin(np.array([[means[lifetime]] for lifetime in self._blocks.lifetimes]))[0])
