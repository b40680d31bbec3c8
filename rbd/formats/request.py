"""What a reader is given, beside the file's name."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rbd.diagram.diagram import Diagram


@dataclass(frozen=True)
class Request:
    """A file to read, and the options that complete it. A reader adds to `notes` what it assumed or left out."""

    path: Path
    include: Callable[[str], Diagram]
    """Loads the sub-diagram in another file, within the model's folder."""
    source: str | None = None
    sink: str | None = None
    nodes: Any = None
    links: Any = None
    top: str | None = None
    others: tuple[Path, ...] = ()
    """Further files of a model that is spread over several."""
    notes: list[str] = field(default_factory=list)
