"""Whether a chart holds enough to learn a press from. The charts here are averaged, so paper comes first."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from colortx.arrays import Floats, in_chunks, mesh
from colortx.colorimetry.difference import de76
from colortx.colorimetry.spaces import D50, lab_to_xyz
from colortx.errors import ColortxError
from colortx.measurements.chart import Chart
from colortx.measurements.inks import InkSet
from colortx.models.ink_subsets import InkSubsets
from colortx.models.overprints import is_mixed_tint

_FEWEST_PATCHES = (5, 12, 24, 32, 48, 64, 80, 96)
"""For one ink, two inks and so on. Four inks need twice their overprints, and each further ink its own again."""
_DARKEST_PAPER = 30.0  # L*; kraft board is near 60
_SMALLEST_GAMUT = 5.0  # dE76 from paper
_APART = 0.3  # of ink. In a grey, cyan exceeds the others by up to 0.2
_FEWEST_GREYS = 5
_NEAR = 0.2  # of ink: a mix this far outside a chart's mixes is still predicted well
_STRAY = 0.7  # A patch with up to this much of other inks still tells how a set of inks mixes.
_MOST_UNCOVERED = 0.5  # 32 random mixes leave up to 0.4
_FAR_FROM_PATCH, _MOST_FAR = 0.4, 0.2
"""A distance in ink, and the share of mixes that may lie so far from every patch.

Control strips of 46 to 72 patches leave 0.34 or more, and their models miss by up to 4 to 30 dE00. The 40 patches that
`target` chooses leave 0.08.
"""
_CELLS = 8  # along each ink, in the grid of mixes that are tried
SPARSE = "COLORTX_SPARSE"
"""The keyword in which an updated model keeps `why_sparse` of the readings that its estimates rest on."""
_ADDITIVE = 0.9  # The primaries of a display add up to all of the luminance, and those of a print to 0.75 at most.


def fewest_patches(inks: InkSet) -> int:
    """How many different mixes a chart needs. Behind an RGB driver there are four inks at least."""
    return _FEWEST_PATCHES[3 if inks.is_rgb else len(inks) - 1]


def require_mixes(chart: Chart) -> None:
    """What a model needs if it learns how inks combine from the chart."""
    _require_count(chart, fewest_patches(chart.ink_set))
    _require_inks(chart)
    names, sets = _names(chart), InkSubsets.of_chart(chart).sets
    for i, j in sorted({pair for inks in sets for pair in itertools.combinations(inks, 2)}):
        if np.minimum(chart.ink[:, i], chart.ink[:, j]).max() < 0.2:
            raise ColortxError(
                f"too few patches overprint {names[i]} and {names[j]}: none has 20% of both. "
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
        bare = "R, G and B at their highest" if chart.ink_set.is_rgb else "every ink at 0"
        scanned = " If these are a scanner's RGB values, they make no printer's profile." * (chart.ink_set.is_rgb)
        raise ColortxError(
            f"it has no patch of bare paper ({bare}). Add one: the profile's white comes from it.{scanned}"
        )
    if paper.max() < max(_DARKEST_PAPER, np.median(chart.lab[:, 0])):
        raise ColortxError(
            f"its bare paper reads L* {paper.max():.1f}, which is too dark to be paper. "
            "Check that the readings belong to these ink values, and that XYZ runs from 0 to 100."
        )


def require_colours(chart: Chart) -> None:
    """Refuse charts that are easily mistaken for a colour printer's: one of greys, and a display's."""
    colours = chart.ink[:, :3]
    is_scale = len(np.unique(chart.ink, axis=0)) >= _FEWEST_GREYS and chart.ink.max() >= 0.5
    balanced = np.ptp(colours, axis=1) <= np.minimum(0.6 * colours.max(axis=1) + 0.02, _APART)
    if chart.ink_set.has_primaries and is_scale and balanced.all():
        raise ColortxError(
            "it holds greys alone, which tell nothing of how colours print. Measure a chart with colours in it."
        )
    if _adds_up_like_light(chart):
        raise ColortxError(
            "its red, green and blue add up as lights do, so these are readings of a display, or values from an "
            "RGB working space. Give the readings of a printed chart."
        )


def _adds_up_like_light(chart: Chart) -> bool:
    """Whether an RGB chart's primaries add up to its white, or in pairs to its cyan, magenta and yellow.

    The pairs reveal a projector whose white segment makes white brighter than the sum of its primaries.
    """
    if not chart.ink_set.is_rgb:
        return False
    distance = np.abs(chart.ink[:, None] - np.vstack([1 - np.eye(3), np.eye(3), np.zeros(3)])).max(axis=-1)
    luminance = lab_to_xyz(chart.lab, D50)[:, 1]
    corners = np.where(distance.min(axis=0) == 0, luminance[distance.argmin(axis=0)] - luminance.min(), np.nan)
    return any(corners[:3].sum() > _ADDITIVE * total > 0 for total in (corners[6], corners[3:6].sum() / 2))


def uncovered(chart: Chart, highest: Sequence[float]) -> tuple[float, Floats]:
    """The share of a printer's mixes that lie well outside the chart's, and the farthest of them.

    Mixes count up to the `highest` amount of each ink and, except for RGB, up to the chart's own highest total. Of
    several sets of inks, the one that is worst covered counts.
    """
    subsets = InkSubsets.of_chart(chart)
    found = [(*_uncovered(chart, inks, highest), inks) for inks in subsets.sets]
    share, farthest, inks = max(found, key=lambda each: each[0])
    return share, subsets.placed(farthest, inks)


def _uncovered(chart: Chart, inks: tuple[int, ...], highest: Sequence[float]) -> tuple[float, Floats]:
    from scipy.spatial import ConvexHull

    mixes = mesh(*(np.linspace(0, highest[ink], 9) for ink in inks)).reshape(-1, len(inks))
    if not chart.ink_set.is_rgb:
        mixes = mixes[mixes.sum(axis=1) <= chart.ink.sum(axis=1).max() + 1e-9]
    own = chart.ink[np.delete(chart.ink, inks, axis=1).sum(axis=1) <= _STRAY][:, inks]
    if len(inks) == 1:
        outside = mixes[:, 0] - own.max()
    else:
        # A tiny simplex at the paper gives the hull a volume, even where all the patches lie in one plane.
        corners = np.vstack([np.unique(own.round(2), axis=0), np.zeros(len(inks)), 0.01 * np.eye(len(inks))])
        faces = np.unique(ConvexHull(_line_ends(corners), qhull_options="QJ").equations.round(3), axis=0)
        outside = in_chunks(lambda rows: (rows @ faces[:, :-1].T + faces[:, -1]).max(axis=1), mixes)
    return float(np.mean(outside > _NEAR)), mixes[outside.argmax()]


def why_sparse(chart: Chart, highest: Sequence[float]) -> str | None:
    """Why errors on the chart's patches tell nothing of many mixes between them, or None if they do.

    A control strip's patches lie close together along a few ramps. Each is well predicted by the others, however wrong
    the mixes between the ramps are. Mixes count as in `uncovered`.
    """
    from scipy.spatial import KDTree

    subsets = InkSubsets.of_chart(chart)
    middles = (np.arange(_CELLS) + 0.5) / _CELLS
    grids = [subsets.placed(mesh(*(middles * highest[ink] for ink in inks)), inks) for inks in subsets.sets]
    mixes = np.vstack([grid.reshape(-1, len(chart.inks)) for grid in grids])
    if not chart.ink_set.is_rgb:
        mixes = mixes[mixes.sum(axis=1) <= max(chart.ink.sum(axis=1).max(), 1)]
    distance = KDTree(chart.ink).query(mixes)[0]
    if (share := np.mean(distance > _FAR_FROM_PATCH)) <= _MOST_FAR:
        return None
    farthest = chart.ink_set.mix_name(mixes[distance.argmax()])
    return f"no patch of {chart.name} lies near {share:.0%} of the mixes, such as {farthest}"


def _line_ends(points: Floats) -> Floats:
    """The points without those that lie between two others along one ink, which no hull needs."""
    for axis in range(points.shape[1]):
        others = np.delete(points, axis, axis=1)
        order = np.lexsort([points[:, axis], *others.T])
        starts = np.diff(others[order], axis=0).any(axis=1)
        points = points[order[np.append(True, starts) | np.append(starts, True)]]
    return points


def require_covered(chart: Chart, highest: Sequence[float]) -> None:
    """Refuse to make tables of which much would be a guess."""
    share, farthest = uncovered(chart, highest)
    if share > _MOST_UNCOVERED:
        raise ColortxError(
            f"its patches cover too little of the printer: {share:.0%} of all mixes lie far outside them, such as "
            f"{chart.ink_set.mix_name(farthest)}. Measure a full chart, such as one from `colortx target`."
        )


def gaps(chart: Chart) -> Iterator[str]:
    """A sentence for each part of the press that a usable chart leaves to estimates."""
    for name, amount in zip(_names(chart), chart.ink.max(axis=0), strict=True):
        if amount < 0.9:
            yield f"{name} never exceeds {amount:.0%} on the chart, so its darker tones are estimated."
    if len(chart.inks) == 1:
        return
    if np.count_nonzero(chart.ink, axis=1).max() < 2:
        yield "it has no overprints, so all of them are estimated from the solids. Measure them before printing."
    elif not is_mixed_tint(chart.ink).any():
        yield "it has only solids and ramps, so no error here covers mixed tints. Expect theirs to be larger."


def _names(chart: Chart) -> tuple[str, ...]:
    return tuple(f"inverted {name}" for name in chart.inks) if chart.ink_set.is_rgb else chart.inks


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
    for (i, first), (j, second) in itertools.permutations(enumerate(_names(chart)), 2):
        if (chart.ink[:, i] - chart.ink[:, j]).max() < _APART:
            raise ColortxError(
                f"it never prints {first} without about as much {second}, so the two cannot be told apart. "
                "Measure a chart that has each ink alone."
            )
