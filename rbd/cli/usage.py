"""The subcommands as click runs them, what `--help` shows, and the answer to a word that is no command."""

from collections.abc import Container, Mapping
from importlib import import_module
from typing import Any, NoReturn

import click

from rbd.cli.parameters import DescribedArgument, list_parameters
from rbd.errors import ModelError, find_nearest, join_words, quote

_BAD_USAGE = 2
_INTERRUPTED = 130  # the exit status by which shells report Ctrl-C


class _OwnUsageErrors(click.Command):
    """Words the errors of usage itself, since click's wording differs from release to release."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            close = f" (Possible options: {', '.join(sorted(error.possibilities))})" if error.possibilities else ""
            _refuse_usage(ctx, f"No such option: {error.option_name}{close}")
        except click.BadParameter as error:
            _refuse_usage(ctx, error.format_message())


def _refuse_usage(ctx: click.Context, reason: str) -> NoReturn:
    click.echo(f"{ctx.get_usage()}\nTry '{ctx.command_path} -h' for help.\n\nError: {reason}", err=True)
    ctx.exit(_BAD_USAGE)


class Commands(_OwnUsageErrors, click.Group):
    """Each command is the function of its name, in a module that is imported only when the command is wanted.

    The `strict` commands refuse an option that takes one value and is given several.
    """

    def __init__(self, *arguments: Any, modules: Mapping[str, str], strict: Container[str], **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self._modules = modules
        self._strict = strict

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules:
            return None
        function = getattr(import_module(self._modules[cmd_name]), cmd_name)
        parameters = list_parameters(function, refuse_repeats=cmd_name in self._strict)
        return Command(cmd_name, callback=function, params=parameters, help=function.__doc__)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        word = args[0]
        if word in self._modules or word.startswith("-"):
            return super().resolve_command(ctx, args)
        close = None if "." in word else find_nearest(word, self._modules)  # with a dot, it is a file's name
        if word == "help":
            way_out = "Use rbd --help, or rbd COMMAND --help"
        elif close:
            way_out = f"Did you mean {quote(close)}?"
        else:
            way_out = f"Start with rbd evaluate MODEL, or choose from {join_words(self._modules, 'or')}"
        raise ModelError(f"there is no command {quote(word)}. {way_out}")

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)


class Command(_OwnUsageErrors):
    """A command whose help names no Python types, and sets its own options apart from those that read a model."""

    allow_extra_args = True  # so that they come back from parsing, and are refused here

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        extra = super().parse_args(ctx, args)
        if extra:
            _refuse_usage(ctx, f"Got unexpected extra argument(s) ({' '.join(extra)})")
        return extra

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*(str(each.metavar) for each in self.params if isinstance(each, DescribedArgument)), "[OPTIONS]"]

    def format_arguments(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """They are listed with the options, in every release of click."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from rbd.cli.reading import READING

        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": [], "Reading the model": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, DescribedArgument):
                sections["Arguments"].append((str(parameter.metavar).strip("[.]"), parameter.help))
                continue
            record = parameter.get_help_record(ctx)
            if record:
                sections["Reading the model" if parameter.name in READING else "Options"].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
