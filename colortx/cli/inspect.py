"""colortx inspect."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

from typer import Argument

import colortx
from colortx.cli import options, printing

_percent = "{:g}%".format

# Key: (label, formatter), for the facts that need more than their name and `str`.
_ROWS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "inks": ("Inks", "".join),
    "spectra": ("Spectra", "{first_nm:g}-{last_nm:g} nm in {bands} bands".format_map),
    "paper_lab": ("Paper white", printing.lab_text),
    "darkest_lab": ("Darkest patch", printing.lab_text),
    "highest_total_ink": ("Highest total ink", "{:.0f}%".format),
    "fit": ("Fit error", lambda fit: f"{printing.spread_text(fit['de00'])} dE00"),
    "icc_version": ("ICC version", str),
    "tags": ("Tags", " ".join),
    "ink_limit": ("Ink limit", _percent),
    "black_start": ("Black start", _percent),
    "black_limit": ("Black limit", _percent),
}


def inspect(
    file: Annotated[str, Argument(metavar="FILE", help="A chart, bundled chart, model file, profile or recipe.")],
    as_json: options.Json = False,
) -> None:
    """Show what a chart, model, profile or recipe holds.

    Example: colortx inspect fogra39
    """
    facts = colortx.inspect(file)
    printing.show(as_json, facts, _rows(facts))


def _rows(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in facts.items():
        label, text = _ROWS.get(key, (key.replace("_", " ").capitalize(), str))
        if key == "keywords":
            yield from _rows(value)
        elif key == "chart" and isinstance(value, Mapping):
            yield "Measurements", f"{value['patches']} patches, with {'spectra' if value['spectra'] else 'Lab'}"
        elif value is not None and value != "":
            yield label, text(value)
