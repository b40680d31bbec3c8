"""A command's arguments and options, as the annotations of its function declare them.

A parameter is annotated with its type and with an `Option` or an `Argument`. A `bool` is a flag, a `list` may be
repeated, and a parameter without a default is required. Any other type is read from the text by calling it.
"""

import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

import click

from rbd.errors import RBDError, list_names

Parser = Callable[[str], Any]


class Option:
    """A `parser` reads the option's text in place of its type."""

    def __init__(
        self,
        *flags: str,
        help: str,
        metavar: str | None = None,
        parser: Parser | None = None,
        show_default: bool = True,
    ) -> None:
        self.flags = flags
        self.help = help
        self.metavar = metavar
        self.parser = parser
        self.show_default = show_default


@dataclass(frozen=True)
class Argument:
    metavar: str
    help: str


class DescribedArgument(click.Argument):
    """An argument with a line of help, which not every release of click allows."""

    help: str


def list_parameters(function: Callable[..., None], refuse_repeats: bool) -> list[click.Parameter]:
    """What click needs to read a function's arguments from the command line.

    Of an option that takes one value and is given several, click keeps the last. With `refuse_repeats` that is an
    error.
    """
    parameters = inspect.signature(function).parameters.values()
    return [_make_parameter(parameter, refuse_repeats) for parameter in parameters]


def _make_parameter(parameter: inspect.Parameter, refuse_repeats: bool) -> click.Parameter:
    value_type, declared = get_args(parameter.annotation)
    if get_origin(value_type) is UnionType:
        (value_type,) = set(get_args(value_type)) - {NoneType}
    is_list = get_origin(value_type) is list
    if is_list:
        (value_type,) = get_args(value_type)

    settings: dict[str, Any] = {"metavar": declared.metavar, "required": parameter.default is parameter.empty}
    if parameter.default is not parameter.empty and parameter.default is not None:
        settings["default"] = parameter.default
    if is_list:
        settings["callback"] = lambda _context, _parameter, values: list(values) or None

    if isinstance(declared, Argument):
        argument = DescribedArgument([parameter.name], type=value_type, nargs=-1 if is_list else 1, **settings)
        argument.help = declared.help
        return argument
    make_option = partial(click.Option, [*declared.flags, parameter.name], help=declared.help, **settings)
    if value_type is bool:
        return make_option(is_flag=True, default=parameter.default)
    if value_type is int:
        value_type = _read_integer
    make_option = partial(make_option, type=declared.parser or value_type, show_default=declared.show_default)
    if refuse_repeats and not is_list:
        # click collects every value that is given, and the callback hands on the only one.
        if "default" in settings:
            make_option = partial(make_option, default=[settings["default"]])
        return make_option(multiple=True, callback=_take_only_value)
    return make_option(multiple=is_list)


def _take_only_value(context: click.Context, option: click.Parameter, values: Sequence[object]) -> object:
    different = list(dict.fromkeys(values))
    if len(different) > 1:
        given = list_names([str(value) for value in different])
        raise RBDError(f"{context.command_path} takes one {option.opts[0]}, and is given {given}. Keep one of them")
    return different[0] if different else None


def _read_integer(text: str) -> int:
    """A whole number, which may be written as 2.0."""
    try:
        return int(re.sub(r"\.0+$", "", str(text).strip()))
    except ValueError:
        raise click.BadParameter("Input should be a valid integer, unable to parse string as an integer") from None
