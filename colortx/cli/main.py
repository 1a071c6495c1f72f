"""The entry point: how errors and warnings reach the user."""

import copy
import ctypes
import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import colortx
from colortx.calls import calling
from colortx.cli import images, modelling, profiles, proofing, scans, serving  # noqa: F401  # each adds commands
from colortx.cli.command import app
from colortx.cli.printing import BAD_INPUT, tell
from colortx.messages import Message, as_flag

INTERRUPTED = 130


@app.callback(invoke_without_command=True)
def _overview(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Press models, ICC profiles and image conversion from a measured chart.

    `colortx COMMAND --help` gives a command's options.
    """
    if version or context.invoked_subcommand is None:
        print(f"colortx {colortx.__version__}" if version else context.get_help())
        raise typer.Exit


def _app_for(arguments: Sequence[str]) -> typer.Typer:
    """The app with only the command that is named, since Typer takes a while to set up each one."""
    own = copy.copy(app)
    own.registered_commands = [each for each in app.registered_commands if each.name in arguments[:1]]
    return own if own.registered_commands else app


def _show_warning(message: Message) -> None:
    if message.subject is None:
        tell(f"warning: {message.worded(as_flag)}")


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    with calling(listener=_show_warning, wording=as_flag):
        try:
            status = (
                _app_for(sys.argv[1:] if arguments is None else arguments)(
                    arguments, prog_name="colortx", standalone_mode=False
                )
                or 0
            )
            if status == INTERRUPTED:
                tell("error: interrupted. No half-written file is left.")
            return status
        except colortx.ColortxError as error:
            tell(f"error: {error}")
        except typer.TyperException as error:
            context = getattr(error, "ctx", None)
            message = error.format_message() if hasattr(error, "format_message") else str(error)
            message += "" if message.endswith((".", "?", ")")) else "."
            tell(f"error: {message} See `{context.command_path if context else 'colortx'} --help`.")
        except OSError as error:  # files have their own messages, so this is stdout or the like
            tell(f"error: {error}.")
        except MemoryError:
            tell("error: the input is too large for this machine's memory.")
    return BAD_INPUT


def reuse_freed_memory() -> None:
    """Have glibc keep freed arrays for the next ones. Fresh pages from the system cost a tenth of a build's time."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, top_pad, mmap_threshold, arenas = -1, -2, -3, -8
        for option, value in ((trim_threshold, 64 << 20), (top_pad, 8 << 20), (mmap_threshold, 16 << 20), (arenas, 1)):
            set_option(option, value)


def main() -> int:
    """`run`, with the settings that belong to the whole process."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we hold it to one anyway, and idle ones spin on our cores
    logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # damage is reported once, as our own error
    for ending in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(ending) == signal.SIG_DFL:  # and not ignored, as under nohup
            signal.signal(ending, lambda number, frame: sys.exit(128 + number))  # so that a temporary file is removed
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show is no reason to fail
    reuse_freed_memory()
    gc.set_threshold(200_000)  # loading SciPy would set off hundreds of collections that find nothing
    status = run()
    gc.freeze()  # and so would leaving
    return status
