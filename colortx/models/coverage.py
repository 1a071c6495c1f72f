"""Whether a chart holds enough to learn a press from. The charts here are averaged, so paper comes first."""

import itertools
from collections.abc import Iterator

import numpy as np

from colortx.colorimetry.difference import de76
from colortx.errors import ColortxError
from colortx.measurements.chart import RGB, Chart
from colortx.models.overprints import is_mixed_tint

FEWEST_PATCHES = 32  # twice the overprints of four inks
_DARKEST_PAPER = 30.0  # L*; kraft board is near 60
_SMALLEST_GAMUT = 5.0  # dE76 from paper


def require_mixes(chart: Chart) -> None:
    """What a model needs if it learns how inks combine from the chart."""
    _require_count(chart, FEWEST_PATCHES)
    _require_inks(chart)
    for (i, first), (j, second) in itertools.combinations(enumerate(_names(chart)), 2):
        if np.minimum(chart.ink[:, i], chart.ink[:, j]).max() < 0.2:
            raise ColortxError(
                f"too few patches overprint {first} and {second}: none has 20% of both. "
                "Measure a chart with overprints."
            )


def require_tints(chart: Chart) -> None:
    """What a model needs if it can do with solids and ramps."""
    _require_count(chart, 1 + 2 * len(chart.inks))
    _require_inks(chart)
    for name, amounts in zip(_names(chart), chart.ink.T, strict=True):
        if not np.any((amounts >= 0.2) & (amounts <= 0.8)):
            raise ColortxError(f"no patch has from 20 to 80% of {name}. Measure a chart with a ramp of each ink.")


def require_paper(chart: Chart) -> None:
    """Takes the readings unaveraged, since one sound reading of the paper is enough."""
    paper = chart.lab[~chart.ink.any(axis=1), 0]
    if not len(paper):
        bare = "R, G and B at their highest" if chart.inks == RGB else "every ink at 0"
        raise ColortxError(f"it has no patch of bare paper ({bare}). Add one: the profile's white comes from it.")
    if paper.max() < max(_DARKEST_PAPER, np.median(chart.lab[:, 0])):
        raise ColortxError(
            f"its bare paper reads L* {paper.max():.1f}, which is too dark to be paper. "
            "Check that the readings belong to these ink values, and that XYZ runs from 0 to 100."
        )


def gaps(chart: Chart) -> Iterator[str]:
    """A sentence for each part of the press that a usable chart leaves to estimates."""
    for name, amount in zip(_names(chart), chart.ink.max(axis=0), strict=True):
        if amount < 0.9:
            yield f"{name} never exceeds {amount:.0%} on the chart, so its darker tones are estimated."
    if np.count_nonzero(chart.ink, axis=1).max() < 2:
        yield "it has no overprints, so all of them are estimated from the solids. Measure them before printing."
    elif not is_mixed_tint(chart.ink).any():
        yield "it has only solids and ramps, so no error here covers mixed tints. Expect theirs to be larger."


def _names(chart: Chart) -> tuple[str, ...]:
    return tuple(f"inverted {name}" for name in RGB) if chart.inks == RGB else chart.inks


def _require_count(chart: Chart, fewest: int) -> None:
    if len(chart) < fewest:
        raise ColortxError(
            f"too few patches: this model needs {fewest} different ink mixes, and it has {len(chart)}. "
            "Measure a larger chart; 100 well-spread patches make a usable profile."
        )
    if de76(chart.lab, chart.lab[0]).max() < _SMALLEST_GAMUT:
        raise ColortxError("it holds no measurements: every patch has the same colour. Export it after measuring.")


def _require_inks(chart: Chart) -> None:
    if chart.ink.max() <= 0.01:
        raise ColortxError("no ink exceeds 1%. Give ink values in percent, from 0 to 100.")
    for name, amount in zip(_names(chart), chart.ink.max(axis=0), strict=True):
        if amount < 0.5:
            raise ColortxError(
                f"too few patches print {name}: it never exceeds {amount:.0%}. "
                "Measure a chart that takes every ink to 100%."
            )
