"""What a reader is given, beside the file's name."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rbd.diagram.attributes import find_name
from rbd.diagram.library import Includer
from rbd.errors import Problems

_PURPOSES = {
    "source": "--source names an end of a diagram or a network",
    "sink": "--sink names an end of a diagram or a network",
    "all_terminal": "--all-terminal applies to the nodes of a network",
    "nodes": "--nodes completes a network",
    "links": "--links completes a network",
    "two_way": "--two-way applies to the links of a network",
    "ignore": "--ignore names a column of a table or an attribute of a network",
    "top": "--top picks a gate of a fault tree",
}


@dataclass(frozen=True)
class Request:
    """A file to read, and the options that complete it. A reader adds to `notes` what it assumed or left out."""

    path: Path
    include: Includer
    """Loads the sub-diagram in another file, within the model's folder."""
    locate: Callable[[str, Path], Path]
    """Finds the file that another one names, within the model's folder."""
    source: str | None = None
    sink: str | list[str] | None = None
    """One sink, or a list of two or more."""
    all_terminal: bool | None = None
    """True where every node is to be a terminal."""
    nodes: Any = None
    links: Any = None
    two_way: bool | None = None
    """True where every link is to be two-way."""
    ignore: tuple[str, ...] | None = None
    """The columns and attributes to leave out, as they were typed."""
    top: str | None = None
    others: tuple[Path, ...] = ()
    """Further files of a model that is spread over several."""
    notes: list[str] = field(default_factory=list)
    text: str | None = None
    """What to read in place of the file's contents."""

    @property
    def is_every_link_a_block(self) -> bool:
        """Whether `links` is one value for all. A mapping or a function may leave some of them perfect."""
        if isinstance(self.links, Mapping):
            return any(map(find_name, self.links))
        return self.links is not None and not callable(self.links)

    def admit(self, options: Collection[str], what: str) -> None:
        """Refuse the options that were given and mean nothing to this kind of file."""
        problems = Problems()
        for option, purpose in _PURPOSES.items():
            if getattr(self, option) is not None and option not in options:
                problems.add(f"{purpose}, and this is {what}. Leave it out")
        if self.others and "others" not in options:
            problems.add(f"only a fault tree may be spread over several files, and this is {what}. Name one file")
        problems.raise_any()


def resolve_links(path: Path) -> Path:
    """The path without its symbolic links. Unlike `Path.resolve`, this leaves a loop of them for opening to report."""
    return Path(os.path.realpath(path))
