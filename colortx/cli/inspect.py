"""colortx inspect and compare-models."""

from typing import Annotated

from typer import Argument, Option

import colortx
from colortx.cli import options, printing
from colortx.reports.sections import inspection_sections, ranking_sections
from colortx.reports.summary import summary_lines


def inspect(
    file: Annotated[
        str, Argument(metavar="FILE", help="A chart, bundled chart, model file, profile, recipe or light.")
    ],
    model: Annotated[
        str | None, Option(metavar="NAME", help="Fit this model to the file's measurements, and show what it learned.")
    ] = None,
    reference: options.Reference = None,
    condition: options.Condition = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Show what a chart, model, profile, recipe or lamp's file holds.

    Example: colortx inspect chemical-proof --model core-fringe --report proofer.html
    """
    facts = colortx.inspect(file, model=model, reference=reference, condition=condition, report=report)
    lines = list(summary_lines(facts))
    if facts["kind"] == "chart" and facts["tone"] and not facts["lacks"]:
        lines.append(("Grey balance", "needs a model: add --model hybrid"))
    printing.show(as_json, facts, lines, inspection_sections(facts))


def compare_models(
    chart: options.Chart,
    train: Annotated[
        str | None,
        Option(
            metavar="N|ramps",
            help="Fit N evenly spread patches, or the solids and ramps, and test on the rest.",
            show_default="5-fold cross-validation",
        ),
    ] = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Rank all models by their error on patches that they were not shown.

    Example: colortx compare-models chemical-proof --train 200
    """
    with printing.progress() as progress:
        facts = colortx.compare_models(chart, train=train, report=report, progress=progress)
    printing.show(as_json, facts, summary_lines(facts), ranking_sections(facts))
