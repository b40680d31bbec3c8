"""A report on a diagram: one HTML file that works offline."""

from rbd.views.report.page import report

__all__ = ["report"]
