"""Outlier detection: finding misread patches by how far each lies from what all the other patches predict."""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Flags, Floats, Indices
from colortx.colorimetry.difference import de00, de76
from colortx.measurements.chart import Chart
from colortx.models.bands import bands_to_lab
from colortx.models.hybrid.halftone import Halftone
from colortx.models.hybrid.halftone_fit import fit_robustly
from colortx.models.hybrid.learning import TrainingState, Tuning, tuning_rows
from colortx.models.overprints import is_solid
from colortx.models.ramps import measured_ramps
from colortx.models.strips import reversed_strips

# An outlier must be both visibly wrong and far beyond the chart's own scatter.
_VISIBLE = 2.0  # dE00
_SURPRISING = 8.0  # In multiples of the median residual, after dividing each by its predicted uncertainty.
_GROSS, _GROSS_MEDIANS = 6.0, 7.0  # A gross error of the physical model exceeds both this dE76 and this many medians.
_NEIGHBOURHOOD = 0.3  # An outlier also spoils the predictions for sound patches within this distance in ink.
_BEND = 0.5  # A ramp's last step may differ from the one before by this share of its length, as dot gain bends it.
_LAST_TINT = 0.7  # A ramp whose tints end under this tells too little of its solid.
_ROUNDS = 6
_RETUNE_SHARE = 0.01  # Up to this fraction of the readings may be readmitted without tuning the model again.


@dataclass(frozen=True, eq=False)
class Screening:
    """The result of screening a chart for outliers. The arrays have a row for each reading."""

    inliers: Flags
    """Which readings are sound, and not outliers."""
    expected: Floats
    """The leave-one-out prediction: the Lab that the other ink mixes predict for each reading."""
    strips: list[Indices]
    """The rows of each strip that was read backwards."""
    training: TrainingState
    """The hybrid model's fit to the sound readings."""


def screen(chart: Chart) -> Screening:
    """Find a chart's outliers and reversed strips.

    Readings that the physical model misses grossly are set aside first. Then the hybrid model is fitted to the rest and
    every reading is judged again, until the set of outliers stops changing or the rounds run out.
    """
    mix = chart.mixes
    halftone, inliers = _robust_first_fit(chart, mix)
    tuning, tuned_on = None, inliers
    for rounds_left in reversed(range(_ROUNDS)):
        trusted = np.bincount(mix, inliers) > 0
        patches = chart.rows(inliers | ~trusted[mix]).averaged()
        if tuning is None or np.any(tuned_on & ~inliers) or np.mean(tuned_on != inliers) > _RETUNE_SHARE:
            tuning, tuned_on = Tuning.of(patches.rows(trusted), halftone), inliers
        training = TrainingState(patches, tuning, trusted)
        expected, scatter = (values[mix] for values in training.held_out())

        suspect, surprise = _suspects(chart, mix, expected, scatter, inliers)
        strips = reversed_strips(chart, suspect, expected)
        verdict = ~suspect | _has_worse_neighbour(chart.ink, suspect & inliers, surprise)
        for strip in strips:
            verdict[strip] = False
        if not rounds_left or np.array_equal(verdict, inliers):
            break
        inliers = verdict
    return Screening(inliers, expected, strips, training)


def _robust_first_fit(chart: Chart, mix: Indices) -> tuple[Halftone, Flags]:
    """Return a robust fit of the physical model, and which readings it does not miss grossly."""
    patches = chart.averaged()
    sample, hidden = tuning_rows(patches.ink), np.ones(len(patches))
    halftone, hidden[sample] = fit_robustly(patches.rows(sample))
    errors = hidden[mix] * de76(bands_to_lab(halftone(chart.ink), chart.wavelengths), chart.lab)
    sound = errors < max(_GROSS, _GROSS_MEDIANS * np.median(errors))
    return halftone, sound | _ends_its_ramp(chart)


def _ends_its_ramp(chart: Chart) -> Flags:
    """Return which readings are solids that lie where their own ramp leads.

    Without overprints, a solid alone sets its primary. Its leverage then makes the smallest residual look gross.
    """
    found = np.zeros(len(chart), bool)
    for name, ramp in measured_ramps(chart).items():
        tints, lab = ramp.tints[-3:-1], ramp.lab[-3:-1]
        from_paper = de76(ramp.lab, ramp.lab[0])
        if tints[1] < _LAST_TINT or from_paper[-1] < from_paper.max() - _GROSS:  # A reversed ramp ends in a light tint.
            continue
        step = (lab[1] - lab[0]) * (1 - tints[1]) / (tints[1] - tints[0])
        solid = (chart.ink == np.equal(chart.inks, name)).all(axis=1)
        found |= solid & (de76(chart.lab, lab[1] + step) < max(_GROSS, _BEND * np.linalg.norm(step)))
    return found


def _suspects(chart: Chart, mix: Indices, expected: Floats, scatter: Floats, inliers: Flags) -> tuple[Flags, Floats]:
    """Return which readings look misread, and each reading's residual divided by its predicted uncertainty."""
    surprise, errors = de76(chart.lab, expected) / scatter, de00(chart.lab, expected)
    # Many presses jump between their last tint and the solid, and between paper and their first tint.
    may_jump = is_solid(chart.ink) & (np.bincount(mix, errors < _VISIBLE / 2) == 0)[mix]
    visible = np.where(may_jump, 2 * _VISIBLE, _VISIBLE)
    suspect = (surprise > _SURPRISING * np.median(surprise[inliers])) & (errors > visible)
    paper = np.argmax(np.where(mix == 0, chart.lab[:, 0], -np.inf))
    suspect[paper] &= chart.lab[paper, 0] < expected[paper, 0]  # Paper that reads lighter than predicted is no outlier.
    for repeated in np.flatnonzero(np.bincount(mix, suspect) > 1):
        # Repeats that agree with each other outvote the prediction.
        rows = np.flatnonzero(mix == repeated)
        agreeing = de00(chart.lab[rows], np.median(chart.lab[rows], axis=0)) < _VISIBLE / 2
        if agreeing.mean() > 0.5:
            suspect[rows[agreeing]] = False
    return suspect, surprise


def _has_worse_neighbour(ink: Floats, new: Flags, surprise: Floats) -> Flags:
    """Return which `new` suspects lie near a clearly worse one, which may be the only cause of their residuals."""
    from scipy.spatial import KDTree

    rows = np.flatnonzero(new)
    pairs = rows[KDTree(ink[rows]).query_pairs(_NEIGHBOURHOOD, output_type="ndarray")]
    lesser = np.zeros(len(ink), bool)
    for first, second in (pairs.T, pairs.T[::-1]):
        lesser[first[surprise[first] < 0.8 * surprise[second]]] = True
    return lesser
