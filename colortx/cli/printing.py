"""What the commands print: results on stdout, everything else on stderr."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from colortx.reports.sections import Section

FAILED, BAD_INPUT = 1, 2

Rows = Iterable[tuple[str, str]]


def show(as_json: bool, facts: Mapping[str, Any], rows: Rows, sections: Iterable[Section] = ()) -> None:
    """Print a result: its facts as JSON, or its rows as two columns and then its tables."""
    if as_json:
        print(json.dumps(_rounded(facts), indent=2), flush=True)
        return
    rows = list(rows)
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        print(_printable(f"{label:{width}}  {value}"), flush=True)
    for section in sections:
        if not section.long:
            lines = ["", section.title, *filter(None, [section.note]), *_table(section)]
            print("\n".join(map(_printable, lines)), flush=True)


def tell(message: str) -> None:
    print(_printable(message), file=sys.stderr, flush=True)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner that names the step on a terminal, and a line per step in a log."""
    if not sys.stderr.isatty():
        yield lambda step: tell(f"{step}...")
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Working", total=None)
        yield lambda step: display.update(task, description=step)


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
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    if not isinstance(value, float):
        return value
    return (
        round(value, 4) if abs(value) >= 0.1 else round(float(f"{value:.4g}"), 9)
    ) + 0.0  # small ones keep four digits
