"""Tests of the measurements that a profile rests on, each with the cause of a failure."""

from collections.abc import Iterator, Sequence

import numpy as np

from colortx.colorimetry.light import Light
from colortx.measurements.chart import Chart
from colortx.measurements.header import ESTIMATED_CONDITION, is_predicted
from colortx.models import chart_warnings
from colortx.models.brighteners import chart_under
from colortx.models.coverage import SPARSE, uncovered, why_sparse
from colortx.models.model import Model
from colortx.models.overprints import is_mixed_tint
from colortx.models.printer import Printer, compare
from colortx.proofing.viewing import lit
from colortx.reports.sections import Facts
from colortx.reports.verdict import Check

_UNMEASURED_MARGIN = 0.1  # ink past the chart's highest that still counts as measured
_FEWEST_MIXED_TINTS = 8


def chart_checks(printer: Printer, fit: Facts, highest: Sequence[float], ink_reached: float | None) -> Iterator[Check]:
    """`fit` holds the printer's errors and misread patches, as `build` shows them. `highest` is by ink."""
    if error := fit["cross_validated"] or fit["fit"]:
        patches = "unseen patches" if fit["cross_validated"] else "the chart's patches"
        cause = "The model misses the chart. Measure it again, average several sheets, or print more patches."
        if printer.is_profile:
            cause = (
                "The profile's tables miss the measurements that it carries. They may be edited, or made for another "
                "measurement condition. To follow the measurements, fit a model to them."
            )
        yield Check(f"Mean error on {patches}", error["de00"]["mean"], 1.0, "{:.2f} dE00", cause)
        yield Check(f"Error on 95% of {patches}", error["de00"]["p95"], 3.0, "{:.2f} dE00", cause)
    chart = printer.inliers
    if chart is None:
        return
    cause = "Some patches look misread, and were left out. Measure them again."
    yield Check("Misread patches", len(fit["misread"]), 0, "{:.0f}", cause)
    if isinstance(printer, Model):
        signs = [*chart_warnings.about_inliers(chart), *chart_warnings.about_inks(chart)]
        cause = " ".join(sign[0].upper() + sign[1:] for sign in signs)
        yield Check("Other doubts about the chart", len(signs), 0, "{:.0f}", cause)
    if isinstance(printer, Model) and (paper := chart.rows(chart.ink.sum(axis=1) == 0)):
        white = compare(printer.on_paper(), paper).de00.max
        yield Check("White against the measured paper", white, 1.0, "{:.2f} dE00", "The model misses the bare paper.")

    share, farthest = uncovered(chart, highest)
    cause = f"No patch lies near {chart.ink_set.mix_name(farthest)}, so such mixes are a guess. Measure a fuller chart."
    yield Check("Ink mixes that the chart does not cover", 100 * share, 10, "{:.0f}%", cause)
    beyond = np.array(highest) - chart.ink.max(axis=0)
    cause = f"The chart does not take {chart.inks[beyond.argmax()]} as far as the profile does. Measure its solid."
    name = "An ink used beyond the chart's darkest tint"
    yield Check(name, 100 * max(beyond.max(), 0), 100 * _UNMEASURED_MARGIN, "{:.0f}%", cause)
    if ink_reached is not None:
        measured = chart.ink.sum(axis=1).max()
        cause = (
            f"The profile uses up to {ink_reached:.0%} ink, but no patch of the chart has more than {measured:.0%}. "
            "If that is the press's limit, lower the ink limit to match."
        )
        name = "Total ink used, against what the chart covers"
        yield Check(name, 100 * ink_reached, min(100 * (measured + _UNMEASURED_MARGIN), 400), "{:.0f}%", cause)


def light_checks(printer: Printer, chart: Chart | None, light: Light) -> Iterator[Check]:
    """Test the printer against its chart's spectra under the profile's light. The other errors are under D50."""
    if chart is not None and chart.spectra is not None and not light.is_standard:
        error = compare(lit(printer, light), chart_under(chart, light)).de00.mean
        cause = f"The model misses the chart under {light}. The hybrid model follows spectra best."
        yield Check(f"Mean error on the chart's patches under {light}", error, 1.0, "{:.2f} dE00", cause)


def missing_evidence(printer: Printer, highest: Sequence[float]) -> Iterator[str]:
    """Why the checks cannot tell whether the printer's colours are right. `highest` is by ink."""
    if printer.chart is None:
        yield "there are no measurements to check it against"
    elif printer.adaptation is not None:
        yield "its tables are for another light than its measurements"
    elif is_predicted(printer.chart.keywords):
        yield "its chart is predicted, and not measured"
    elif estimate := printer.chart.keywords.get(ESTIMATED_CONDITION):
        yield f"its chart is {estimate}"
    elif len(printer.inks) > 1 and is_mixed_tint(printer.chart.averaged().ink).sum() < _FEWEST_MIXED_TINTS:
        yield "its chart has too few mixed tints to test it on"
    elif isinstance(printer, Model) and printer.cross_validated is None:
        yield "its model has not been tested on unseen patches"
    elif sparse := printer.chart.keywords.get(SPARSE) or why_sparse(printer.chart, highest):
        yield sparse
