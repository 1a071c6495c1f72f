"""A press that is known only by the ramp of each ink, as on the usual calibration chart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats
from colortx.measurements.chart import Chart
from colortx.measurements.header import CALIBRATED
from colortx.models.bands import DARKEST, bands_to_lab, colour_bands
from colortx.models.printer import Printer
from colortx.models.ramps import ramp_rows


def ramp_charts(chart: Chart) -> list[Chart]:
    """Return, for each ink, the readings of that ink alone as the chart of a one-ink press."""
    keywords = {key: value for key, value in chart.keywords.items() if key != CALIBRATED}
    ramps = [chart.rows(ramp_rows(chart.ink, at)) for at in range(len(chart.inks))]
    return [
        replace(ramp, ink=ramp.ink[:, [at]], inks=(chart.inks[at],), keywords=keywords, others=())
        for at, ramp in enumerate(ramps)
    ]


class SeparateInks(Printer):
    """One printer for each ink of a chart. Their mixes are only a guess, in which the inks multiply as filters."""

    def __init__(self, chart: Chart, each: Sequence[Printer]) -> None:
        self.name = chart.name
        self.inks = chart.inks
        self.chart = chart
        self._each = each
        self._papers = colour_bands(np.array([printer.paper for printer in each]))

    def _lab(self, ink: Floats) -> Floats:
        alone = np.stack([printer.lab(ink[:, [at]]) for at, printer in enumerate(self._each)], axis=1)
        passed = np.maximum(colour_bands(alone), DARKEST) / self._papers
        return bands_to_lab(self._papers.mean(axis=0) * passed.prod(axis=1), None)
