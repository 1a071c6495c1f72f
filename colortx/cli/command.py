"""Turning a function into a command, with the flags that inputs/options.py declares for it."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from colortx.cli import printing
from colortx.errors import recording
from colortx.inputs.declaring import Option, declared
from colortx.messages import as_flag, notes_in, warnings_in

GROUPS = ("Charts and profiles", "Images and proofs", "Scans", "Models and files")
"""The headings of `colortx --help`, in order."""
PROFILES, IMAGES, SCANS, MODELLING = GROUPS


class _Overview(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """List the commands by job, each with its summary and its example."""
        for group in GROUPS:
            with formatter.section(group):
                for name, own in self.commands.items():
                    if getattr(own, "rich_help_panel", None) == group:
                        summary, *_, example = (own.help or "").splitlines()
                        formatter.write(f"  {name:17}{summary}\n{'':21}{example.removeprefix('Example: ')}\n")


app = typer.Typer(
    cls=_Overview,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def command(group: str, options: type | None = None) -> Callable[[Callable[..., printing.Shown]], None]:
    """Decorate a function that takes a command's arguments, and its `options` as Python values in `**options`.

    Its docstring is the command's help, and ends in a line that starts with "Example: ". Every command gets --json.
    """
    flags = declared(options) if options else {}
    logs_steps = flags.pop("progress", None) is not None

    def register(function: Callable[..., printing.Shown]) -> None:
        @functools.wraps(function)
        def call(as_json: bool, **values: Any) -> None:
            typed = {name: values.pop(name) for name in flags}
            values |= {name: flags[name].from_command_line(value) for name, value in typed.items() if value is not None}
            with recording() as told:
                with printing.progress(in_logs=logs_steps):
                    shown = function(**values)
                remarks = {"warnings": warnings_in(told, as_flag), "notes": notes_in(told, as_flag)}
                printing.show(shown, remarks, as_json=as_json)
            raise typer.Exit(shown.status)

        own = [each for each in inspect.signature(function).parameters.values() if each.kind is not each.VAR_KEYWORD]
        json = Option("Print the result as JSON.", default=False, flag="--json", name="as_json", annotation=bool)
        call.__signature__ = inspect.Signature([*own, *map(_parameter, [*flags.values(), json])])  # type: ignore[attr-defined]
        app.command(function.__name__.replace("_", "-"), rich_help_panel=group, help=inspect.getdoc(function))(call)

    return register


def _parameter(option: Option) -> inspect.Parameter:
    """The option as Typer reads it from a signature. Left out, it is None, so that the library's default counts."""
    flag = "--" + option.name.replace("_", "-")
    if option.kind is bool and option.default is not False:
        flag += "/--no-" + flag[2:]
    shown: Any = option.otherwise
    if option.kind is bool and option.default:
        shown = "on"
    elif option.default is not None and option.kind is not bool:
        shown = f"{100 * option.default:g}" if option.percent else str(option.default).strip("()").replace(" ", "")
    flag, metavar = option.flag or flag, option.metavar or None
    details = typer.Option(flag, metavar=metavar, help=option.help, show_default=shown or False)
    kind: Any = list[str] if option.repeats else option.kind
    annotation = Annotated[kind | None, details]
    return inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
