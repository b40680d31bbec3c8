"""The sub-diagrams that a diagram's blocks may name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rbd import limits
from rbd.diagram.names import Names
from rbd.diagram.parameters.scope import Scope
from rbd.errors import ModelError, Problems, quote

if TYPE_CHECKING:
    from rbd.diagram.diagram import Diagram

Builder = Callable[[object, "Library", str], "Diagram"]
"""Makes the diagram of a definition, given the library around it and its key."""


class BrokenError(ModelError):
    """A block names a sub-diagram whose problems are reported where it is defined."""

    def __init__(self) -> None:
        super().__init__(())


class Library:
    """Definitions under `diagrams`, each built once. A name that is not here is asked of the library around it.

    They may use the parameters of its `scope`.
    """

    def __init__(
        self, definitions: Mapping[Any, object], build: Builder, outer: "Library | Includer | None", scope: Scope
    ) -> None:
        self.scope = scope
        self._definitions = {str(key): value for key, value in definitions.items()}
        self._names = Names(self._definitions, "sub-diagram")
        self._build = build
        self._outer = outer
        self._built: dict[str, Diagram | None] = {}
        self._used: set[str] = set()
        # The keys that are being built, outermost first. Nested libraries share the list.
        self._open: list[str] = outer._open if isinstance(outer, Library) else []
        self.problems = Problems()

    def __call__(self, typed: str) -> "Diagram":
        """The diagram of a name, which is built when it is first asked for."""
        if self._outer is not None and not self._names.alike(typed):
            try:
                if isinstance(self._outer, Library):
                    return self._outer(typed)
                return self._outer.load(typed, self.scope)
            except UnknownDiagramError:
                if self._names.guess(typed) is None:
                    raise
        try:
            key = self._names.find(typed)
        except ModelError as error:
            raise UnknownDiagramError(error.problems) from None
        self._used.add(key)
        if key not in self._built:
            self._define(key)
        elif self._built[key] is None and key in self._open:
            cycle = [*self._open[self._open.index(key) :], key]
            raise ModelError(f"a diagram cannot contain itself: {' -> '.join(cycle)}")
        diagram = self._built[key]
        if diagram is None:
            raise BrokenError
        return diagram

    def list_unused(self) -> list[str]:
        """Check the definitions that no block has named, and return their keys."""
        for key in self._definitions:
            if key not in self._built:
                self._define(key)
        return [key for key in self._definitions if key not in self._used]

    def _define(self, key: str) -> None:
        self._built[key] = None
        self._open.append(key)
        limits.check_nesting(len(self._open))
        with self.problems.within(f"diagram {quote(key)}", "diagrams", key):
            self._built[key] = self._build(self._definitions[key], self, key)
        self._open.pop()


class UnknownDiagramError(ModelError):
    """No sub-diagram has a name. An inner library catches this, to suggest the nearest of its own names."""


@dataclass(frozen=True)
class Includer:
    """How a model's file reaches others.

    Attributes:
        load: Reads the sub-diagram in a file beside the model, which may use the model's parameters.
        scope: The parameters of the model that includes this one, if any does.
    """

    load: Callable[[str, Scope], "Diagram"]
    scope: Scope | None = None
