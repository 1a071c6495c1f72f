"""How well a printer fits its chart, as the plain JSON values that several commands show."""

from dataclasses import asdict

from colortx.colorimetry.difference import de00
from colortx.measurements.chart import Chart
from colortx.models.model import Facts, Model
from colortx.models.printer import Accuracy, Printer, compare
from colortx.reports.results import Built


def own_patches(printer: Printer) -> Chart | None:
    """The measured patches that a printer was made from, if they are known and are for its light."""
    if printer.adaptation is not None:
        return None
    chart = printer.inliers
    return chart and chart.measured


def own_fit(printer: Printer) -> Accuracy | None:
    chart = own_patches(printer)
    return None if chart is None else compare(printer, chart)


def accuracy_facts(accuracy: Accuracy) -> Facts:
    return asdict(accuracy) | {"worst": [{"id": patch, "de00": error} for patch, error in accuracy.worst]}


def fit_facts(printer: Printer, fit: Accuracy | None = None) -> Facts:
    """`cross_validated`, `fit`, `misread` and `readings`. `fit` saves working out `own_fit` again."""
    fit = fit or own_fit(printer)
    facts: Facts = {"cross_validated": None, "fit": fit and accuracy_facts(fit), "misread": []}
    facts["readings"] = None if printer.chart is None else printer.chart.keywords.get("READINGS")
    if isinstance(printer, Model):
        facts["cross_validated"] = printer.cross_validated and accuracy_facts(printer.cross_validated)
        chart, rows = printer.chart, list(printer.misread)
        errors = de00(chart.lab[rows], printer.lab(chart.ink[rows])).tolist()
        facts["misread"] = [
            {
                "id": chart.ids[row],
                "place": chart.places and chart.places[row],
                "ink": chart.ink_set.stated_values(chart.ink[row]).tolist(),
                "de00": error,
            }
            for row, error in zip(rows, errors, strict=True)
        ]
    return facts


def built_facts(built: Built) -> Facts:
    """The JSON of `build`."""
    return {
        "description": built.description,
        **fit_facts(built.printer, built.fit),
        "paper_lab": built.paper.tolist(),
        "black_lab": built.black.tolist(),
        "inks": list(built.printer.inks),
        "black_ink": built.printer.ink_set.stated_values(built.black_ink).tolist(),
        "ink_limit": built.ink_limit and 100 * built.ink_limit,
        "ink_reached": built.ink_reached and 100 * built.ink_reached,
        "ready": built.ready,
        "checks": [check.facts() for check in built.checks],
        "unchecked": list(built.unchecked),
    }
