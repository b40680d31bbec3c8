"""Plots of what the evaluators answer, on matplotlib axes."""

from rbd.views.plots.plotting import plot

__all__ = ["plot"]
