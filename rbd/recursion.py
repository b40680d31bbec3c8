"""Recursion that is as deep as a model needs, whatever Python's own limit."""

from collections.abc import Generator
from typing import Any, TypeVar

Result = TypeVar("Result")
Recursive = Generator[Any, Any, Result]
"""A call of a function that writes `(yield f(x))` where it would have called `f(x)`."""


def unwind(call: Recursive[Result]) -> Result:
    """Run a recursive call on a stack of its own."""
    stack = [call]
    result: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as returned:
            stack.pop()
            result = returned.value
    return result  # type: ignore[no-any-return]
