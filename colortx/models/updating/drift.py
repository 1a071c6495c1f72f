"""How far a printer has changed in each of the usual ways, learned from a few patches.

Their amounts, and a smooth remainder, are one Gaussian process. The patches decide how much of each kind to expect.
"""

import numpy as np

from colortx.arrays import Flags, Floats, in_chunks, spread_rows
from colortx.colorimetry.spaces import compress, expand
from colortx.colorimetry.spectra import resampled
from colortx.measurements.chart import Chart
from colortx.models.bands import bands_to_lab, chart_bands, colour_bands, lab_by_bands
from colortx.models.hybrid.kernel import Kernel
from colortx.models.printer import Printer
from colortx.models.updating.shapes import shapes_of_change

_TUNING_PATCHES = 150
_INK_REACH, _COLOUR_REACH = 0.7, 40.0  # of the smooth remainder
# Usual sizes in Lab: of each kind of change; and of the remainder by ink, by colour, and of noise.
_USUAL_CHANGE, _USUAL_REST = 1.0, (0.5, 0.5, 0.3)
_AROUND_USUAL = 8.0  # the variance of the logarithms of their squares
_DISTRUST, _PAPER_NOISE = 1e6, 1e-3  # of the other patches' noise


class Drifted(Printer):
    """The old printer, changed to agree with the trusted patches of an averaged chart.

    Attributes:
        held_out: Each patch's Lab as the others predict it.
    """

    def __init__(self, old: Printer, patches: Chart, trusted: Flags, *, exact_paper: bool = False) -> None:
        self.name, self.inks, self._old = patches.name, old.inks, old
        self.wavelengths = None if old.wavelengths is None else patches.wavelengths
        self._ink, self._colours = patches.ink, old.lab(patches.ink)
        before = self._roots(patches.ink)
        after = compress(colour_bands(patches.lab) if self.wavelengths is None else chart_bands(patches))
        change = bands_to_lab(expand(after), self.wavelengths) - bands_to_lab(expand(before), self.wavelengths)

        # The process works in Lab, where noise is even. Each kind of change is scaled to move it by about 1.
        middle = (before + after) / 2
        to_lab = lab_by_bands(expand(middle), self.wavelengths) * 3 * np.maximum(middle, 6 / 29)[:, None] ** 2
        shapes = shapes_of_change(self._roots, patches.ink)
        effects = [(to_lab @ shape).reshape(change.size, -1) for shape in shapes]
        norms = np.array([np.linalg.norm(effect) / np.sqrt(change.size) + 1e-9 for effect in effects])
        likeness = self._likeness(patches.ink)
        sample = np.flatnonzero(trusted)[spread_rows(patches.ink[trusted], _TUNING_PATCHES)]
        cells = (3 * sample[:, None] + np.arange(3)).ravel()
        parts = [effect[cells] @ effect[cells].T / norm**2 for effect, norm in zip(effects, norms, strict=True)]
        parts += [np.kron(part[np.ix_(sample, sample)], np.eye(3)) for part in (*likeness, np.eye(len(patches)))]
        variances = _likeliest(np.array(parts), change[sample].ravel())
        self._smooth = variances[len(shapes) : -1]

        exact = exact_paper & ~patches.ink.any(axis=1)
        noise = variances[-1] * np.where(trusted, np.where(exact, _PAPER_NOISE, 1), _DISTRUST)
        inverse = np.linalg.inv(np.tensordot(self._smooth, likeness, 1) + np.diag(noise))
        sizes = np.repeat(np.sqrt(variances[: len(shapes)]) / norms, [shape.shape[-1] for shape in shapes])
        features = np.hstack(effects) * sizes
        solved = (inverse @ features.reshape(len(patches), -1)).reshape(features.shape)
        posterior = np.linalg.inv(np.eye(len(sizes)) + features.T @ solved)
        weights = posterior @ solved.T @ change.ravel()
        self._amounts = weights * sizes
        self._weights = inverse @ (after - before - np.concatenate(shapes, axis=-1) @ self._amounts)

        # Leave-one-out in closed form, as in hybrid/learning.py.
        pull = inverse @ change - (solved @ weights).reshape(-1, 3)
        blocks = solved.reshape(len(patches), 3, -1)
        precision = np.diag(inverse)[:, None, None] * np.eye(3) - blocks @ posterior @ blocks.transpose(0, 2, 1)
        self.held_out: Floats = patches.lab - np.linalg.solve(precision, pull[..., None])[..., 0]

    def _lab(self, ink: Floats) -> Floats:
        return bands_to_lab(self._spectra(ink), self.wavelengths)

    def _spectra(self, ink: Floats) -> Floats:
        def changed(rows: Floats) -> Floats:
            usual = np.concatenate(shapes_of_change(self._roots, rows), axis=-1) @ self._amounts
            rest = np.tensordot(self._smooth, self._likeness(rows), 1) @ self._weights
            return np.maximum(expand(self._roots(rows) + usual + rest), 0)

        return in_chunks(changed, ink)

    def _roots(self, ink: Floats) -> Floats:
        if self.wavelengths is None or self._old.wavelengths is None:
            return compress(colour_bands(self._old.lab(ink)))
        return compress(resampled(self._old.spectra(ink), self._old.wavelengths, self.wavelengths))

    def _likeness(self, ink: Floats) -> Floats:
        """Of these mixes to the patches: by their inks, and by their old colours."""
        by_ink = Kernel(np.full(len(self.inks), _INK_REACH), np.ones(len(self.inks)), 1.0)(ink, self._ink)
        distance = np.sqrt(5) * np.linalg.norm(self._old.lab(ink)[:, None] - self._colours, axis=-1) / _COLOUR_REACH
        return np.array([by_ink, (1 + distance + distance**2 / 3) * np.exp(-distance)])


def _likeliest(parts: Floats, change: Floats) -> Floats:
    """The variances by which to weigh some covariances, so that their sum best explains the change."""
    from scipy.optimize import minimize

    usual = 2 * np.log([*[_USUAL_CHANGE] * (len(parts) - len(_USUAL_REST)), *_USUAL_REST])

    def cost(logs: Floats) -> tuple[float, Floats]:
        covariance = np.tensordot(np.exp(logs), parts, 1)
        inverse = np.linalg.inv(covariance)
        pull, prior = inverse @ change, (logs - usual) / _AROUND_USUAL
        value = pull @ change + np.linalg.slogdet(covariance)[1] + prior @ (logs - usual)
        return value / 2, np.exp(logs) * np.tensordot(parts, inverse - np.outer(pull, pull)) / 2 + prior

    return np.exp(minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=[(-8, 8)] * len(usual), tol=1e-5).x)
