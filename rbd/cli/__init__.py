"""Arguments in; tables, JSON or CSV out. Nothing is computed here."""

from rbd.cli.app import main, run

__all__ = ["main", "run"]
