"""Whether a chart holds enough to learn a whole press from."""

import itertools

import numpy as np

from colortx.colorimetry.difference import de76
from colortx.errors import ColortxError, warn
from colortx.measurements.chart import Chart

FEWEST_PATCHES = 32  # twice the overprints of four inks
_DARKEST_PAPER = 30.0  # L*; kraft board is near 60
_SMALLEST_GAMUT = 5.0  # dE76 from paper


def require_coverage(chart: Chart) -> None:
    """Refuse an averaged chart from which a model could only guess."""
    if len(chart) < FEWEST_PATCHES:
        raise ColortxError(
            f"too few patches: it has {len(chart)} different ink mixes, and a model needs at least {FEWEST_PATCHES}. "
            "Measure a larger chart; 100 well-spread patches make a usable profile."
        )
    if de76(chart.lab, chart.lab[0]).max() < _SMALLEST_GAMUT:
        raise ColortxError("it holds no measurements: every patch has the same colour. Export it after measuring.")
    _require_paper(chart)
    _require_inks(chart)


def _require_paper(chart: Chart) -> None:
    paper = chart.lab[~chart.ink.any(axis=1)]
    if not len(paper):
        raise ColortxError(
            "it has no patch of bare paper (every ink at 0). Add one: the profile's white comes from it."
        )
    lightness = paper[0, 0]
    if lightness < max(_DARKEST_PAPER, np.median(chart.lab[:, 0])):
        raise ColortxError(
            f"its bare paper reads L* {lightness:.1f}, which is too dark to be paper. "
            "Check that the readings belong to these ink values, and that XYZ runs from 0 to 100."
        )


def _require_inks(chart: Chart) -> None:
    if chart.ink.max() <= 0.01:
        raise ColortxError("no ink exceeds 1%. Give ink values in percent, from 0 to 100.")
    highest = dict(zip(chart.inks, chart.ink.max(axis=0), strict=True))
    for name, amount in highest.items():
        if amount < 0.5:
            raise ColortxError(
                f"too few patches print {name}: it never exceeds {amount:.0%}. "
                "Measure a chart that takes every ink to 100%."
            )
    for (i, first), (j, second) in itertools.combinations(enumerate(chart.inks), 2):
        if np.minimum(chart.ink[:, i], chart.ink[:, j]).max() < 0.2:
            raise ColortxError(
                f"too few patches overprint {first} and {second}: none has 20% of both. "
                "Measure a chart with overprints."
            )
    for name, amount in highest.items():
        if amount < 0.9:
            warn(f"{chart.name}: {name} never exceeds {amount:.0%} on the chart, so its darker tones are estimated.")
