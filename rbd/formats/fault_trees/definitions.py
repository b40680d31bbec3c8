"""What an Open-PSA model defines, gathered from all of its files, and the rules by which a name is found."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rbd import limits
from rbd.diagram.names import Names, normalise_name
from rbd.errors import ModelError, Problem, join_words, list_names, quote
from rbd.formats.fault_trees.elements import REMARKS, ROOTS, read_name
from rbd.formats.fault_trees.foreign import Foreign
from rbd.formats.markup import Element, read_xml
from rbd.formats.request import Request, resolve_links

EVENTS = ("gate", "basic-event", "house-event")

_KINDS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter", "ccf-group")}
_EVENT_TREE_LAYER = [
    f"define-{kind}"
    for kind in ("event-tree", "initiating-event", "initiating-event-group", "consequence", "consequence-group", "rule")
]
_WHOLE_FILE = [f"xpointer(/{root}/*)" for root in ROOTS]
_FEW = 5
_SPELLINGS = {"glm": "GLM", "weibull": "Weibull"}


class _Place(NamedTuple):
    """A line of a file. The first file's name is empty."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"line {self.line} of {self.file}" if self.file else f"line {self.line}"


@dataclass(frozen=True, eq=False, slots=True)
class Definition:
    """A gate, an event, a parameter or a common-cause group. A private one's `name` is its whole path."""

    kind: str
    name: str
    scope: str
    element: Element
    file: str
    """Empty for the first file."""
    group: "Definition | None" = None
    """The common-cause group that defines this basic event."""

    @property
    def subject(self) -> str:
        return f"{_describe_kind(self.kind)} {quote(self.name)}"


class Definitions:
    """A model's definitions in the order of its files, and the problems found in it so far."""

    def __init__(self, request: Request) -> None:
        self.all: list[Definition] = []
        self.roots: list[Element] = []
        self.foreign = Foreign()
        self.event_trees: dict[str, None] = {}
        """The names of the event trees and of what serves them, which are passed over under a given top gate."""
        self._request = request
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._by_name: dict[str, dict[str, Definition]] = defaultdict(dict)
        self._files_read: set[Path] = set()
        self._problems: dict[Problem, _Place] = {}
        self._refused: dict[tuple[str, str], set[_Place]] = defaultdict(set)
        self._undefined: dict[str, tuple[str, Definition, Element]] = {}
        for path in request.path, *request.others:
            if resolve_links(path) not in self._files_read:
                root = self._read_file(path)
                if root.tag not in ROOTS:
                    message = f"this is not an Open-PSA model: it starts with <{root.tag}>, and not with <opsa-mef>"
                    raise ModelError(message, str(path))
                self.roots.append(root)
                self._gather(root.children, path, "", private=False, depth=0)
        self.defines_basic_events = any(each.kind == "basic-event" for each in self.all)

    @property
    def has_problems(self) -> bool:
        return bool(self._problems or self._refused or self._undefined)

    def find(self, reference: Element, kinds: Collection[str], user: Definition) -> Definition | None:
        """What a reference means: a name in the user's own container first, then a public name or a whole path.

        The standard lets basic events go undeclared. Beside declared ones, that is more likely a typing error.
        """
        name = read_name(reference)
        # Gates, basic events and house events share one space of names. Parameters have their own.
        space = "parameter" if "parameter" in kinds else "event"
        candidates = (
            self._by_path.get((space, f"{user.scope}.{name}")),
            self._by_name[space].get(name),
            self._by_path.get((space, name)),
        )
        found = [each for each in candidates if each is not None]
        for definition in found:
            if definition.kind in kinds:
                return definition
        if found:
            kind = found[0].kind
            self.report(user, reference, f"{quote(name)} is a {_describe_kind(kind)}. Write <{kind}>")
        elif list(kinds) == ["basic-event"] and not self.defines_basic_events:
            return self._define("basic-event", reference, user.file, "", private=False)
        else:
            self._undefined.setdefault(name, (space, user, reference))
        return None

    def report(self, definition: Definition, element: Element, message: str) -> None:
        """Report a problem with one of a definition's elements."""
        self._add_problem(_Place(definition.file, element.line), f"{definition.subject}: {message}")

    def refuse(self, file: str, element: Element, reason: str) -> None:
        """Report an element that we cannot read. All those of one kind make one problem."""
        self._refused[element.tag, reason].add(_Place(file, element.line))

    def raise_any(self) -> None:
        self._report_refused()
        self._report_undefined()
        if self._problems:
            raise ModelError(sorted(self._problems, key=self._problems.__getitem__))

    def _report_refused(self) -> None:
        for (tag, reason), places in self._refused.items():
            first, *others = sorted(places)
            listed = [str(place) for place in others[:_FEW]]
            if len(others) > _FEW:
                listed.append(f"{len(others) - _FEW:,} more")
            elsewhere = f" (also on {join_words(listed)})" if listed else ""
            self._add_problem(first, f"<{_SPELLINGS.get(tag, tag)}>{elsewhere} {reason}")

    def _report_undefined(self) -> None:
        """A few undefined names are typing errors. Many mean a file that was left out, and make one problem."""
        for name, (space, user, reference) in self._undefined.items():
            if len(self._undefined) > _FEW:
                message = f"nothing defines {list_names(self._undefined)}. Define them, or also name the file that does"
                self._add_problem(_Place(user.file, reference.line), message)
                return
            nearest = Names(self._by_name[space]).guess(name)
            if nearest is None:
                hint = "Define it, or also name the file that does"
            elif normalise_name(nearest) == normalise_name(name):
                hint = f"Names are case-sensitive. Define it, or write {quote(nearest)}"
            else:
                hint = f"Did you mean {quote(nearest)}?"
            self.report(user, reference, f"no {space} is named {quote(name)}. {hint}")

    def _add_problem(self, place: _Place, message: str) -> None:
        self._problems[Problem(message, place=str(place))] = place

    def _read_file(self, path: Path) -> Element:
        self._files_read.add(resolve_links(path))
        try:
            return read_xml(path, self._request.notes, _KINDS)
        except ModelError as error:
            raise ModelError(error.problems, str(path)) from None

    def _gather(self, elements: list[Element], path: Path, scope: str, private: bool, depth: int) -> None:
        """Gather the definitions among a container's elements, which are `private` unless they say otherwise."""
        limits.check_nesting(depth)
        file = "" if path == self._request.path else path.name
        for element in elements:
            is_private = self._read_role(element, file, private)
            if element.tag in ROOTS or element.tag == "model-data":
                self._gather(element.children, path, scope, private, depth + 1)
            elif element.tag == "include":
                self._include(element, path, file, scope, private, depth + 1)
            elif element.tag in ("define-fault-tree", "define-component"):
                self._gather(element.children, path, _join_path(scope, read_name(element)), is_private, depth + 1)
            elif element.tag in _KINDS:
                self._read_definition(element, file, scope, is_private)
            elif element.tag in _EVENT_TREE_LAYER:
                self._pass_over_event_tree(element, file)
            elif element.tag not in REMARKS:
                self.refuse(file, element, "is not supported: only fault trees are read. Take it out of the model")

    def _read_role(self, element: Element, file: str, is_container_private: bool) -> bool:
        """Whether an element is private."""
        if "role" not in element.attributes:
            return is_container_private
        role = element.attributes["role"].strip().lower()
        if role not in ("private", "public"):
            self._add_problem(_Place(file, element.line), f"role must be private or public, not {quote(role)}")
        return role == "private"

    def _include(self, element: Element, beside: Path, file: str, scope: str, private: bool, depth: int) -> None:
        """Read the standard's `<include file>`, or an XInclude of a whole file. Each file counts once."""
        given = element.attributes
        try:
            if "xpointer" in given and given["xpointer"] not in _WHOLE_FILE:
                raise ModelError("an include of a part of a file is not supported. Include all of it")
            path = self._request.locate(given.get("file", given.get("href", "")), beside)
            if resolve_links(path) in self._files_read and scope:
                raise ModelError(f"{path.name} is already part of the model. Include it once")
        except ModelError as error:
            self._add_problem(_Place(file, element.line), str(error))
            return
        if resolve_links(path) not in self._files_read:
            self._gather([self._read_file(path)], path, scope, private, depth)

    def _pass_over_event_tree(self, element: Element, file: str) -> None:
        """An event tree asks another question than a gate does, so only a user who names the gate gets its answer."""
        if self._request.top is None:
            advice = "To read one of the model's fault trees by itself, name its gate with --top (top= in Python)"
            self.refuse(file, element, f"is not supported. {advice}")
        else:
            self.event_trees[read_name(element)] = None

    def _read_definition(self, element: Element, file: str, scope: str, private: bool) -> None:
        definition = self._define(_KINDS[element.tag], element, file, scope, private)
        for inner, message in self.foreign.list_problems(element):
            self.report(definition, inner, message)
        if definition.kind == "ccf-group":
            self._define_members(definition, private)

    def _define_members(self, group: Definition, private: bool) -> None:
        for listing in group.element.all("members"):
            for member in listing.children:
                if member.tag not in ("basic-event", "event") or member.children:
                    self.report(group, member, 'write each member as in <basic-event name="Pump"/>')
                self._define("basic-event", member, group.file, group.scope, private, group)

    def _define(
        self, kind: str, element: Element, file: str, scope: str, private: bool, group: Definition | None = None
    ) -> Definition:
        limits.check_size(nodes=len(self.all) + 1)
        name = read_name(element)
        space = "event" if kind in EVENTS else kind
        path = _join_path(scope, name)
        definition = Definition(kind, path if private else name, scope, element, file, group)
        first = self._by_name[space].setdefault(definition.name, definition)
        if first is definition and scope:
            first = self._by_path.setdefault((space, path), definition)
        if not name:
            self._add_problem(_Place(file, element.line), f"a {_describe_kind(kind)} needs a name")
        elif first is not definition:
            place = _Place(first.file, first.element.line)
            self.report(definition, element, f"it is defined twice, first on {place}. Rename or remove one")
        else:
            self.all.append(definition)
        return definition


def _join_path(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name


def _describe_kind(kind: str) -> str:
    return "common-cause group" if kind == "ccf-group" else kind.replace("-", " ")
