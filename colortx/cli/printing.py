"""What the commands print: results on stdout, everything else on stderr."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from colortx.calls import calling
from colortx.errors import note_lines
from colortx.reports.sections import Section

FAILED, BAD_INPUT = 1, 2


@dataclass(frozen=True)
class Shown:
    """What a command has to show.

    Attributes:
        facts: Its JSON.
        rows: The same for people, as labels and values.
        sections: Tables to follow those.
        status: The exit status.
        errors: Lines for stderr.
    """

    facts: Mapping[str, Any]
    rows: Iterable[tuple[str, str]]
    sections: Iterable[Section] = ()
    status: int = 0
    errors: Iterable[str] = ()


def show(shown: Shown, remarks: Mapping[str, Any], *, as_json: bool) -> None:
    """Print a result as JSON, or as two columns and then its tables. `remarks` are the JSON's last keys."""
    for error in shown.errors:
        tell(f"error: {error}")
    if as_json:
        print(json.dumps(_rounded({**shown.facts, **remarks}), indent=2), flush=True)
        return
    rows = [*shown.rows, *note_lines()]
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        print(_printable(f"{label:{width}}  {value}"), flush=True)
    for section in shown.sections:
        if not section.long:
            lines = ["", section.title, *filter(None, [section.note]), *_table(section)]
            print("\n".join(map(_printable, lines)), flush=True)


def tell(message: str) -> None:
    print(_printable(message), file=sys.stderr, flush=True)


@contextmanager
def progress(*, in_logs: bool) -> Iterator[None]:
    """Show the block's steps as a progress bar on a terminal. Elsewhere, with `in_logs`, print a line for each."""
    if not sys.stderr.isatty():
        with calling(progress=lambda step: tell(f"{step}...") if in_logs else None):
            yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    def advance(step: str) -> None:
        for task in bar.task_ids:
            bar.remove_task(task)
        done = getattr(step, "done", None)  # without it, the bar pulses
        bar.add_task(step, total=None if done is None else 1, completed=done or 0)

    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar, calling(progress=advance):
        yield


def _table(section: Section) -> Iterator[str]:
    rows = [section.header, *section.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell.ljust(width) if column < section.labels else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        yield "  ".join(["", *cells]).rstrip()


def _printable(text: str) -> str:
    """One line, with no control character from a file reaching the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _rounded(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _rounded(item) for key, item in value.items()}
    value = value.tolist() if hasattr(value, "tolist") else value  # NumPy's arrays and numbers have that method.
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    if not isinstance(value, float):
        return value
    rounded = round(value, 4) if abs(value) >= 0.1 else round(float(f"{value:.4g}"), 9)  # Small ones keep four digits.
    return rounded + 0.0  # This turns -0.0 into 0.0.
