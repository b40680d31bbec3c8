"""The model as it is being edited, with its history and the question that is asked about it.

It lives in the server and not in the page, so a reload of the page loses nothing.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from rbd.analyses.what_if import find_components
from rbd.diagram.diagram import Diagram
from rbd.editor.actions import apply_edit
from rbd.editor.disk import ModelFile
from rbd.editor.level import open_level
from rbd.editor.records import Record
from rbd.editor.requests import Edit, Question
from rbd.editor.yaml_text import parse_model
from rbd.errors import LimitError, ModelError, Problem
from rbd.formats.registry import load_text

_MOST_REMEMBERED = 50_000_000  # characters, over all the steps that can be undone


@dataclass(frozen=True)
class _Step:
    """The text on one side of an edit, and where the edit was made."""

    text: str
    summary: str
    entered: tuple[str, ...]
    selected: tuple[str, ...]


class Draft:
    """Each change is made whole or not at all.

    Attributes:
        text: The model, exactly as it would be saved.
        diagram: What `rbd evaluate` would read from that text, or None if it has `problems`.
        entered: The blocks whose sub-diagrams lie around the level that is shown.
        selected: The nodes to select after the last change, or None to leave the selection alone.
        summary: The last change in words.
        rereadings: How often a file that the model includes has been found changed.
    """

    def __init__(self, file: ModelFile, text: str, notes: Sequence[str] = ()) -> None:
        self.file = file
        self.notes = list(notes)
        self.question = Question()
        self.entered: tuple[str, ...] = ()
        self.selected: tuple[str, ...] | None = None
        self.summary = ""
        self.rereadings = 0
        self.undone: list[_Step] = []
        self.done: list[_Step] = []
        self._load(text)

    @property
    def is_saved(self) -> bool:
        return self.text == self.file.text

    @property
    def has_unsaved_work(self) -> bool:
        return not self.is_saved and bool(self.done or self.file.text)

    @property
    def prefix(self) -> str:
        """What stands before the names of the level in view, in results. Of several copies, the first is shown."""
        if not self.entered:
            return ""
        model, prefix = parse_model(self.text), ""
        for depth, name in enumerate(self.entered):
            quantity = Record(open_level(model, self.entered[:depth]).blocks[name]).get("quantity")
            prefix += f"{name}/" if quantity in (None, "1") else f"{name}/1/"
        return prefix

    def edit(self, edit: Edit) -> None:
        text, outcome = apply_edit(self.text, self.entered, edit)
        if edit.action != "parameter":  # a parameter may have the name of a block
            self._rename_held(outcome.renamed)
        self._commit(text, outcome.summary, edit.nodes)
        self.selected = outcome.selected

    def undo(self) -> None:
        self._move_in_history(self.done, self.undone, "undo", "Undid")

    def redo(self) -> None:
        self._move_in_history(self.undone, self.done, "redo", "Redid")

    def save(self, name: str = "") -> None:
        if name:
            self.file.save_as(self.text, name)
        else:
            self.file.save(self.text)
        self.notes = []
        self.summary = f"Saved {self.file.path.name}"
        if self.problems:
            self.summary += ", with the problems that it still has"

    def reopen(self) -> None:
        """Read what is on disk now. Undoing that brings the work back."""
        self._commit(self.file.read(self.notes), f"Opened {self.file.path.name} again", ())

    def refresh(self) -> None:
        """Read the files that the model includes again, since they may have been edited meanwhile."""
        before = self.diagram
        self._load(self.text)
        if self.diagram != before:
            self.rereadings += 1

    def enter(self, entered: tuple[str, ...]) -> None:
        open_level(parse_model(self.text), entered)
        self.selected = self.entered[len(entered) :][:1]
        self.entered = entered

    def ask(self, question: Question) -> None:
        if self.diagram is not None:
            find_components(self.diagram, [*question.up, *question.down])
        self.question = question

    def _commit(self, text: str, summary: str, selected: tuple[str, ...]) -> None:
        self.summary = summary
        if text == self.text:
            return
        self.done.append(_Step(self.text, summary, self.entered, selected))
        del self.done[: -max(20, _MOST_REMEMBERED // len(text))]
        self.undone.clear()
        self._load(text)

    def _move_in_history(self, taken_from: list[_Step], added_to: list[_Step], verb: str, past: str) -> None:
        if not taken_from:
            raise ModelError(f"there is nothing to {verb}")
        step = taken_from.pop()
        added_to.append(replace(step, text=self.text))
        self.entered, self.selected = step.entered, step.selected
        self.summary = f"{past}: {step.summary}"
        self._load(step.text)

    def _load(self, text: str) -> None:
        """Make a text the current one, and drop what no longer fits it from the level in view and the question."""
        self.text = text
        self.diagram: Diagram | None = None
        self.problems: Sequence[Problem] = ()
        try:
            self.diagram = load_text(text, self.file.path, self.file.root)
        except ModelError as error:
            self.problems = error.problems
        except LimitError as error:
            self.problems = [Problem(str(error))]
        while self.entered and not self._can_enter():
            self.entered = self.entered[:-1]
        question = self.question
        self.question = replace(question, up=self._keep_known(question.up), down=self._keep_known(question.down))

    def _can_enter(self) -> bool:
        with suppress(ModelError):
            open_level(parse_model(self.text), self.entered)
            return True
        return False

    def _keep_known(self, held: tuple[str, ...]) -> tuple[str, ...]:
        if self.diagram is None:
            return held
        known = []
        for name in held:
            with suppress(ModelError):
                find_components(self.diagram, [name])
                known.append(name)
        return tuple(known)

    def _rename_held(self, renamed: Mapping[str, str]) -> None:
        """Keep a block up or down when it, or the sub-diagram around it, gets another name."""
        prefix = self.prefix

        def follow(name: str) -> str:
            for old, new in renamed.items():
                if f"{name}/".startswith(f"{prefix}{old}/"):
                    return prefix + new + name.removeprefix(prefix + old)
            return name

        up, down = self.question.up, self.question.down
        self.question = replace(self.question, up=tuple(map(follow, up)), down=tuple(map(follow, down)))
