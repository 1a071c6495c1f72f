"""Fitting the physical halftone model, by regularised least squares in Lab.

The vector of unknowns holds 1/n, the dot gain terms, the ink spreading and the bends' sizes, in that order. For each
value of it the overprints are found by linear least squares, so a chart need not contain them.
"""

import functools
import math
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de76
from colortx.measurements.chart import Chart
from colortx.measurements.inks import MOST_AT_ONCE
from colortx.models.bands import DARKEST, bands_to_lab, chart_bands, lab_by_bands
from colortx.models.hybrid.bends import USUAL_SIZE, Bends, candidates, select_bends
from colortx.models.hybrid.halftone import LARGEST_N, Halftone, spread, tone_terms
from colortx.models.overprints import corners, demichel, guess_overprints

TERMS = 12
_RIPPLE = 0.2  # Past height and skew, the k-th term of a dot gain curve has a prior size of this / k.
_OVERPRINT_PULL = 1e-4  # The estimated overprints have this weight, against 1 for a patch, so they only fill gaps.
_SHARED_PULL = 1e-3  # With more inks, this is that weight.
_OVERPRINT_CORRELATION = 0.7  # With more inks, overprints that are one ink apart correlate by this much.
_BENDING_ROUNDS = 3
_ROBUST_ROUNDS = 6
_ROBUST_WIDTH = 3.0  # A patch whose residual is this many medians gets half its weight.


def fit_halftone(chart: Chart, whitening: Floats | None = None, start: Halftone | None = None) -> Halftone:
    """Fit the physical halftone model to a chart whose repeats are averaged.

    Args:
        chart: The patches.
        whitening: (patches, patches): decorrelates the residuals and scales them to 1. None means the identity.
        start: An earlier fit to search from.
    """
    fit = _Fit(chart, np.ones(len(chart)) if whitening is None else whitening)
    halftone = fit.solve(start, steps=30)
    if start and whitening is None:  # `start` has its bends already, and only whitening could reveal others.
        return halftone
    for _ in range(_BENDING_ROUNDS):
        bent = fit.with_new_bends(halftone)
        if bent.bends.same_places(halftone.bends):
            break
        halftone = fit.solve(bent, steps=30)
    return halftone


def fit_robustly(chart: Chart) -> tuple[Halftone, Floats]:
    """Return a fit that resists outliers, by iteratively reweighted least squares, and a factor for each patch.

    The factor, 1 / (1 - leverage), is how much larger the patch's residual would be if it were left out of the fit.
    """
    halftone, weights = None, np.ones(len(chart))
    for number in range(_ROBUST_ROUNDS):
        fit = _Fit(chart, np.sqrt(weights))
        # Bends are sought once the outliers have lost their weight. If any are found, they are sought again later.
        if halftone and (number == 2 or (number == 4 and len(halftone.bends))):
            halftone = fit.with_new_bends(halftone)
        halftone = fit.solve(halftone, steps=3)
        shares = fit.white(halftone.shares(chart.ink))
        leverage = np.einsum("po,op->p", shares, fit.for_overprints(shares, np.eye(len(chart))))
        inflation = 1 / np.maximum(1 - leverage, 0.05)  # A solid overprint's leverage on its primary is nearly 1.
        errors = inflation * de76(bands_to_lab(halftone(chart.ink), chart.wavelengths), chart.lab)
        weights = 1 / (1 + (errors / (_ROBUST_WIDTH * max(np.median(errors), 0.3))) ** 2)
    assert halftone is not None
    return halftone, inflation


def freedom(halftone: Halftone, ink: Floats, wavelengths: Floats | None) -> tuple[Floats, Floats]:
    """Linearise the model at rows of ink, and return the Jacobian of Lab and the unknowns' present values.

    The Jacobian is shaped (patches, 3, unknowns). The unknowns are those of the fit except 1/n, followed by offsets to
    each overprint's Lab. Each is in units of its prior size.
    """
    prior_weights = _prior_weights(halftone)[1:]
    curves = _slopes(halftone, ink, wavelengths) / prior_weights
    overprints = np.einsum("po,cd->pcod", halftone.shares(ink), 100 * np.eye(3)).reshape(len(ink), 3, -1)
    values = np.append(prior_weights * _unknowns(halftone)[1:], np.zeros(overprints.shape[-1]))
    return np.concatenate([curves, overprints], axis=-1), values


def _unknowns(halftone: Halftone) -> Floats:
    others = ~np.eye(len(halftone.spreading), dtype=bool)
    return np.concatenate([[1 / halftone.n], halftone.gain.ravel(), halftone.spreading[others], halftone.bends.sizes])


def _prior_weights(halftone: Halftone) -> Floats:
    """Return 1 / the prior size of each unknown, which keeps a dot gain curve simple unless the patches show more."""
    terms = np.concatenate([[1, 1], np.arange(2, TERMS) / _RIPPLE])
    inks, bends = len(halftone.spreading), np.full(len(halftone.bends), 1 / USUAL_SIZE)
    return np.concatenate([[0], np.repeat(terms, inks), np.ones(inks * (inks - 1)), bends])


def _slopes(halftone: Halftone, ink: Floats, wavelengths: Floats | None, bends: Bends | None = None) -> Floats:
    """Return the Jacobian of Lab by the unknowns after 1/n, shaped (patches, 3, unknowns), with the overprints fixed.

    If `bends` are given, they replace the halftone's own bends among the unknowns.
    """
    bends = halftone.bends if bends is None else bends
    patches, inks = ink.shape
    alone, identity = halftone.tone(ink), np.eye(inks)
    area = spread(alone, halftone.spreading)
    bands = np.maximum(halftone(ink), DARKEST)
    by_roots = lab_by_bands(bands, wavelengths) * (halftone.n * bands ** (1 - 1 / halftone.n))[:, None]

    bare = area[:, None] * (1 - identity)  # shares are linear in each area
    roots_by_area = ((demichel(bare + identity) - demichel(bare)) @ halftone.roots).transpose(0, 2, 1)

    room = alone * (1 - alone)
    own = identity * (1 + (1 - 2 * alone) * (alone @ halftone.spreading))[..., None]
    by_alone = own + room[..., None] * halftone.spreading.T
    by_gain = (by_alone[:, :, None] * tone_terms(ink, TERMS).transpose(0, 2, 1)[:, None]).reshape(patches, inks, -1)
    by_spreading = np.einsum("pj,pi,jk->pjik", room, alone, identity)[:, :, identity == 0]
    by_bends = by_alone[..., bends.inks] * bends.tents(ink)[:, None]
    return by_roots @ roots_by_area @ np.concatenate([by_gain, by_spreading, by_bends], axis=-1)


@functools.cache
def _overprint_prior(inks: int) -> Floats:
    """Return the precision of the overprints' departures from their estimates.

    No chart holds all the overprints of more than four inks. There, overprints that differ by few inks are taken to
    depart alike, so that the measured ones teach the others. Dark overprints have less room to depart.
    """
    if inks <= MOST_AT_ONCE:
        return _OVERPRINT_PULL * np.eye(2**inks)
    solid = corners(inks)
    sizes = 0.3 + 0.7 * 0.6 ** (solid.sum(axis=1) - 1)
    alike = _OVERPRINT_CORRELATION ** np.abs(solid[:, None] - solid).sum(axis=-1) + 0.01 * np.eye(len(solid))
    return _SHARED_PULL * np.linalg.inv(alike * np.outer(sizes, sizes))


class _Fit:
    """The least-squares problem for one chart and one whitening of its residuals, which may be only a diagonal."""

    def __init__(self, chart: Chart, whitening: Floats) -> None:
        self.chart, self.whitening, self.inks = chart, whitening, len(chart.inks)
        self.bands, self.guessed = np.maximum(chart_bands(chart), DARKEST), guess_overprints(chart)
        self.others = ~np.eye(self.inks, dtype=bool)

    def white(self, rows: Floats) -> Floats:
        return self.whitening @ rows if self.whitening.ndim == 2 else self.whitening[:, None] * rows

    def solve(self, start: Halftone | None, steps: int) -> Halftone:
        """Return the best fit within `steps` evaluations, keeping the bends at the tints where `start` has them."""
        from scipy.optimize import least_squares

        start = start or Halftone(2.0, np.zeros((TERMS, self.inks)), np.zeros(self.others.shape), self.guessed**0.5)
        reach = np.append(1.0, np.full(len(_prior_weights(start)) - 1, 3.0))
        guess = np.clip(_unknowns(start), -reach, reach)
        bounds, bends = (-reach, reach), (start.bends,)
        found = least_squares(self.residuals, guess, self.jacobian, bounds, ftol=1e-3, max_nfev=steps, args=bends)
        return self.halftone(found.x, start.bends)

    def with_new_bends(self, halftone: Halftone) -> Halftone:
        """Return the halftone with its bends chosen afresh from the residuals, as a start for `solve`."""
        ink, wavelengths = self.chart.ink, self.chart.wavelengths
        places, (slopes, values) = candidates(ink), freedom(halftone, ink, wavelengths)
        first = halftone.gain.size + self.others.sum()  # This is the first bend's index among the unknowns.
        effects = _slopes(halftone, ink, wavelengths, places)[..., first:]
        # Add back what the present curves explain, so that smooth terms and bends compete for all of it.
        errors = self.chart.lab - bands_to_lab(halftone(ink), wavelengths) + slopes @ values
        smooth = np.delete(slopes, np.s_[first : first + len(halftone.bends)], axis=-1)
        whitening = self.whitening if self.whitening.ndim == 2 else np.diag(self.whitening)
        bends = select_bends(places, effects, errors, smooth, whitening)
        return replace(halftone, bends=bends)

    def for_overprints(self, shares: Floats, values: Floats) -> Floats:
        """Return the overprints' values whose blends best fit the patches'. Both arguments are whitened."""
        return np.asarray(np.linalg.solve(shares.T @ shares + _overprint_prior(self.inks), shares.T @ values), float)

    def halftone(self, guess: Floats, bends: Bends) -> Halftone:
        """Return the model for a vector of unknowns, with its overprints solved for."""
        n = math.copysign(1 / max(abs(guess[0]), 1 / LARGEST_N), guess[0])
        gain, spreading = guess[1 : 1 + TERMS * self.inks].reshape(TERMS, self.inks), np.zeros(self.others.shape)
        spreading[self.others], sizes = np.split(guess[1 + gain.size :], [self.others.sum()])
        guessed = Halftone(n, gain, spreading, self.guessed ** (1 / n), replace(bends, sizes=sizes))
        shares = guessed.shares(self.chart.ink)
        change = self.for_overprints(self.white(shares), self.white(self.bands ** (1 / n) - shares @ guessed.roots))
        return replace(guessed, roots=guessed.roots + change)

    def residuals(self, guess: Floats, bends: Bends) -> Floats:
        halftone = self.halftone(guess, bends)
        error = bands_to_lab(halftone(self.chart.ink), self.chart.wavelengths) - self.chart.lab
        return np.concatenate([self.white(error).ravel(), _prior_weights(halftone) * guess])

    def jacobian(self, guess: Floats, bends: Bends) -> Floats:
        halftone, patches = self.halftone(guess, bends), len(self.chart)
        lab = self.white(_slopes(halftone, self.chart.ink, self.chart.wavelengths).reshape(patches, -1))
        shares = self.white(halftone.shares(self.chart.ink))
        lab -= shares @ self.for_overprints(shares, lab)  # Remove roughly what refitted overprints would absorb.
        curves = lab.reshape(3 * patches, -1)
        step = np.zeros_like(guess)
        step[0] = 2 / LARGEST_N  # wide enough to cross the gap around 1/n = 0
        by_exponent = (self.residuals(guess + step, bends) - self.residuals(guess - step, bends)) / (2 * step[0])
        return np.column_stack([by_exponent, np.vstack([curves, np.diag(_prior_weights(halftone))[:, 1:]])])
