"""The whole fitting procedure: check the chart, set outliers aside, fit the rest, and cross-validate."""

import contextlib
import itertools
from dataclasses import replace

import numpy as np

from colortx.arrays import Flags
from colortx.errors import ColortxError, listed, note, warn
from colortx.measurements.chart import Chart
from colortx.measurements.header import CALIBRATED
from colortx.measurements.ink_names import with_colour_names
from colortx.measurements.inks import MOST_AT_ONCE, InkSet
from colortx.models import chart_warnings
from colortx.models.coverage import gaps, require_colours, require_paper, require_tints
from colortx.models.hybrid.model import Hybrid
from colortx.models.misreads import Screening, screen
from colortx.models.model import Model
from colortx.models.overprints import is_solid
from colortx.models.printer import Accuracy
from colortx.models.validation import folds, held_out_error
from colortx.threads import serial_algebra


def printed_inks(chart: Chart) -> Chart:
    """Return the chart with only the inks that it prints, each with a name. RGB greys become one ink, black."""
    inks, ink = chart.ink_set, chart.ink
    if inks.is_rgb and np.ptp(ink, axis=1).max() == 0 and len(np.unique(ink[:, 0])) > 2:
        warn("it holds greys alone, and so describes the printer's black-and-white mode. It tells nothing of colours.")
        return _with_inks(chart, InkSet("K"), np.array([True, False, False]))
    printed = (ink.max(axis=0, initial=0) > 0) | inks.is_rgb | (not ink.any())
    names = InkSet(itertools.compress(inks, printed)).within_limit()
    if any(name.isdecimal() for name in names):
        names = with_colour_names(names, ink[:, printed], chart.lab)
        note("inks", f"{chart.name} does not name them all, so by their colours they are {names.label}")
    if not printed.all():
        idle = listed([name.lower() for name in itertools.compress(inks.full_names, ~printed)])
        warn(f"no patch prints {idle}, so the model is of {listed([name.lower() for name in names.full_names])} alone.")
    return chart if names == inks else _with_inks(chart, names, printed)


def _with_inks(chart: Chart, names: InkSet, kept: Flags) -> Chart:
    def part(other: Chart) -> Chart:
        return other if chart.ink_set.is_rgb else other.rows(other.ink[:, ~kept].sum(axis=1) == 0)

    others = tuple(_with_inks(part(other), names, kept) for other in chart.others)
    keywords, curves = {**chart.keywords}, chart.keywords.get(CALIBRATED, "").split("; ")
    if len(curves) == len(kept) > 1:
        keywords[CALIBRATED] = "; ".join(itertools.compress(curves, kept))
    return replace(chart, ink=chart.ink[:, kept], inks=names, others=others, keywords=keywords)


def require(model_class: type[Model], chart: Chart) -> None:
    """Raise a ColortxError that says what the chart lacks, if this model cannot be fitted to it."""
    require_colours(chart)
    if model_class.needs_spectra and chart.spectra is None:
        raise ColortxError(
            f"the {model_class.kind} model needs spectra, and this chart has colours alone. "
            "Export the measurements with spectra, or choose another model."
        )
    if chart.ink_set.is_rgb and model_class is not Hybrid:
        raise ColortxError(
            f"the {model_class.kind} model is of halftone dots, which an RGB driver hides. Use the hybrid model."
        )
    if len(chart.inks) > MOST_AT_ONCE and model_class is not Hybrid:
        raise ColortxError(
            f"the {model_class.kind} model is for up to four inks, and this chart has {len(chart.inks)}. "
            "Use the hybrid model."
        )
    model_class.require(chart.averaged())
    require_paper(chart)


def examine(chart: Chart) -> tuple[Screening, list[str]]:
    """Screen a chart for outliers, and return the result with warnings for the user. Raise if it is unusable."""
    require_colours(chart)
    require_tints(chart.averaged())
    require_paper(chart)
    screening = screen(chart)
    return screening, [*gaps(chart), *chart_warnings.about_readings(chart, screening)]


@serial_algebra()
def fit_without_outliers(model_class: type[Model], chart: Chart) -> tuple[Model, list[str]]:
    """Return the cross-validated model of a chart without its outliers, and warnings for the user.

    The chart must have passed `require`. The model keeps the whole chart, and lists the outliers in `misread`.
    """
    if chart.estimated.any():  # An update's estimates already reflect its readings, and need no screening.
        model = model_class.fit(chart.rows(chart.estimated))
        model.chart = chart
        return model, []
    screening, remarks = examine(chart)
    inliers = chart.rows(screening.inliers)
    if model_class is Hybrid:  # The screening has already fitted and cross-validated this model.
        model = Hybrid.from_training(inliers, screening.training)
        patches = replace(inliers, lab=screening.expected[screening.inliers]).averaged()
        tested = ~is_solid(patches.ink)
        model.cross_validated = Accuracy.of(inliers.averaged().rows(tested), patches.lab[tested])
    else:
        model, patches = model_class.fit(inliers), inliers.averaged()
        with contextlib.suppress(ColortxError):  # A chart that is only just large enough can spare no patch.
            model.cross_validated = held_out_error(model_class, patches, folds(patches))
    model.chart, model.misread = chart, tuple(np.flatnonzero(~screening.inliers).tolist())
    return model, [*remarks, *chart_warnings.about_inks(inliers)]
