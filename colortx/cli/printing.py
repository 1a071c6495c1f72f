"""What the commands print: results on stdout, everything else on stderr."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from colortx.models.printer import Accuracy

Rows = Iterable[tuple[str, str]]


def show(as_json: bool, facts: Mapping[str, Any], rows: Rows) -> None:
    """Print a result: its facts as JSON, or its rows as two columns."""
    if as_json:
        print(json.dumps(_rounded(facts), indent=2), flush=True)
        return
    rows = list(rows)
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        print(_printable(f"{label:{width}}  {value}"), flush=True)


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


def lab_text(lab: Iterable[float]) -> str:
    return "L* {:z.1f}  a* {:z.1f}  b* {:z.1f}".format(*lab)


def spread_text(spread: Mapping[str, float]) -> str:
    return "mean {mean:.2f}, 95th percentile {p95:.2f}, max {max:.2f}".format_map(spread)


def accuracy_facts(accuracy: "Accuracy") -> dict[str, Any]:
    return asdict(accuracy) | {"worst": [{"id": patch, "de00": error} for patch, error in accuracy.worst]}


def fit_row(accuracy: "Accuracy") -> tuple[str, str]:
    return "Fit error", f"{spread_text(asdict(accuracy.de00))} dE00, on its own {accuracy.patches} patches"


def _printable(text: str) -> str:
    """One line, with no control character from a file reaching the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _rounded(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(value, 4) + 0.0 if isinstance(value, float) else value
