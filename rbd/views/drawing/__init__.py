"""Drawings of a diagram, like those in a textbook."""

from rbd.views.drawing.picture import draw, svg

__all__ = ["draw", "svg"]
