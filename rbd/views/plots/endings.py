"""The formats in which a plot is written. A file's name can be checked here without importing matplotlib."""

from pathlib import Path

from rbd.files import known_ending

PLOT_ENDINGS = ".svg", ".png", ".pdf"


def read_plot_ending(path: Path) -> str:
    """The ending that picks the format. Any other is an error."""
    return known_ending(path, PLOT_ENDINGS, "A plot's")
