"""The errors that rbd raises, and the wording that their messages share."""

import difflib
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

Path = tuple[Hashable, ...]
"""The keys that lead to a value in a model, such as `("blocks", "Pump", "rate")`."""


class RBDError(Exception):
    """The base class of every error that rbd raises.

    >>> issubclass(rbd.LimitError, rbd.RBDError)
    True
    """


@dataclass(frozen=True)
class Problem:
    """One thing wrong with a model. A reader of files turns its `path` into a `place`: a line or a cell."""

    message: str
    path: Path = ()
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ModelError(RBDError, ValueError):
    """A model, or a question about it, is wrong. The message lists every problem found.

    Attributes:
        problems: The problems one by one. Each has a `message`, the `path` of keys that leads to it in the model,
            and its `place` in a file, such as "line 7", if it came from one.
        file: The name of the file that has the problems, or an empty text.

    >>> rbd.Diagram({"Pump": 0.9}, "source -> Pmup -> sink")
    Traceback (most recent call last):
    rbd.errors.ModelError: no block is named "Pmup". Did you mean "Pump"?
    """

    def __init__(self, problems: str | Iterable[Problem], file: str = "") -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        self.file = file
        super().__init__(self.problems, file)

    def __str__(self) -> str:
        first, *others = self.problems
        if not others and not (self.file and first.place):
            return escape_controls(f"{self.file}: {first}" if self.file else str(first))
        heading = f"{self.file or 'the model'} has {format_count(len(self.problems), 'problem')}:"
        return "\n  ".join(escape_controls(str(line)) for line in (heading, *self.problems))


class LimitError(RBDError):
    """The work would exceed a limit on size, nesting or memory. The message names the limit and what to do instead.

    >>> rbd.Probability(bridge, max_nodes=3).reliability()
    Traceback (most recent call last):
    rbd.errors.LimitError: the exact calculation needs more than 3 decision-diagram nodes...
    """


class Problems(list[Problem]):
    """Collects problems, so that all of a model's are reported at once."""

    def add(self, message: str, *path: Hashable) -> None:
        self.append(Problem(message, path))

    def adopt(self, error: ModelError, subject: str, *path: Hashable) -> None:
        """Take over the problems of a part that lies at `path` and is called `subject`."""
        prefix = f"{subject}: " if subject else ""
        self.extend(replace(p, message=prefix + p.message, path=(*path, *p.path)) for p in error.problems)

    @contextmanager
    def within(self, subject: str, *path: Hashable) -> Iterator[None]:
        """Adopt the problems that the body raises, and carry on."""
        try:
            yield
        except ModelError as error:
            self.adopt(error, subject, *path)

    def raise_any(self) -> None:
        if self:
            raise ModelError(self)


def locate_problems(problems: Iterable[Problem], file: str, place_of: Callable[[Path], str]) -> ModelError:
    """The problems as those of a file, each at its place, in the file's order."""
    placed = [problem if problem.place else replace(problem, place=place_of(problem.path)) for problem in problems]
    placed.sort(key=lambda problem: [int(number) for number in re.findall(r"\d+", problem.place)])
    return ModelError(placed, file)


_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def escape_controls(text: str) -> str:
    """The text with its control characters escaped, so that a terminal does not act on them."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def quote(value: object) -> str:
    """A name or a value as a message shows it."""
    text = escape_controls(str(value))
    return f'"{text}"' if len(text) <= 120 else f'"{text[:117]}..."'


def join_words(words: Iterable[str], conjunction: str = "and") -> str:
    """The words as a phrase: a, b and c."""
    *most, last = words
    return f"{', '.join(most)} {conjunction} {last}" if most else last


def list_names(names: Collection[str], at_most: int = 12) -> str:
    """Names as a phrase, cut short where there are very many."""
    shown = [quote(name) for name, _ in zip(names, range(at_most), strict=False)]
    return join_words(shown if len(names) <= at_most else [*shown, f"{len(names) - at_most:,} more"])


def format_count(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def find_nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a typing error for, if any is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold()[:200], by_folded, n=1)
    return by_folded[close[0]] if close else None


def suggest_word(word: str, choices: Collection[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of a short list."""
    close = find_nearest(word, choices)
    if close is not None:
        return f". Did you mean {quote(close)}?"
    return f". Choose from {join_words(choices, 'or')}" if 0 < len(choices) <= 24 else ""
