"""colortx build."""

from typing import Annotated

from typer import Option

import colortx
from colortx.cli import options, printing
from colortx.cli.options import fraction
from colortx.reports.summary import lab_text, summary_lines


def build(
    printer: options.Printer,
    output: options.Output,
    model: options.Model = None,
    ink_limit: options.InkLimit = None,
    black: options.Black = None,
    black_start: options.BlackStart = None,
    black_limit: options.BlackLimit = None,
    icc_version: Annotated[
        int | None, Option(metavar="2|4", help="Old RIPs reject version 4.", show_default="2")
    ] = None,
    description: Annotated[str | None, Option(metavar="TEXT", help="The name that programs show.")] = None,
    as_json: options.Json = False,
) -> None:
    """Build an ICC output profile.

    Example: colortx build fogra39 -o fogra39.icc --ink-limit 330
    """
    from colortx.jobs.facts import fit_facts

    with printing.progress() as progress:
        built = colortx.build(
            printer,
            output,
            model=model,
            ink_limit=fraction(ink_limit),
            black=black,
            black_start=fraction(black_start),
            black_limit=fraction(black_limit),
            icc_version=icc_version,
            description=description,
            progress=progress,
        )
    black_ink, quality = (100 * built.black_ink).tolist(), fit_facts(built.printer, built.fit)
    facts = {
        "output": output,
        "description": built.description,
        **quality,
        "paper_lab": built.paper.tolist(),
        "black_lab": built.black.tolist(),
        "black_ink": black_ink,
        "ink_limit": 100 * built.ink_limit,
        "ink_reached": 100 * built.ink_reached,
    }
    rows = [
        ("Profile", f"{output}: {built.description}"),
        *(summary_lines(quality) if built.fit else [("Fit error", "unknown: the printer has no measurements")]),
        ("Paper white", lab_text(built.paper)),
        (
            "Darkest black",
            lab_text(built.black) + ", from C {:.0f} M {:.0f} Y {:.0f} K {:.0f}".format(*black_ink),
        ),
        ("Ink limit", f"{100 * built.ink_limit:g}%, reached {built.ink_reached:.1%}"),
    ]
    printing.show(as_json, facts, rows)
