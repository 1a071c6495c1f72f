"""Learning a printer's drift from a few new patches.

The amounts of the usual kinds of change (see shapes.py), plus a smooth remainder, form one Gaussian process. The
variance of each kind is estimated from the patches.
"""

import numpy as np

from colortx.arrays import Flags, Floats, in_chunks, spread_rows
from colortx.colorimetry.spaces import compress, expand
from colortx.colorimetry.spectra import resampled
from colortx.measurements.chart import Chart
from colortx.models.bands import bands_to_lab, chart_bands, colour_bands, lab_by_bands
from colortx.models.hybrid.kernel import Kernel
from colortx.models.printer import Printer, Wrapper
from colortx.models.updating.shapes import shapes_of_change

_TUNING_PATCHES = 150
_INK_REACH, _COLOUR_REACH = 0.7, 40.0  # These are the length scales of the smooth remainder, in ink and in dE76.
_USUAL_CHANGE, _USUAL_REST = 1.0, (0.5, 0.5, 0.3)
"""The prior sizes in Lab of each kind of change; and of the remainder by ink, that by colour, and the noise."""
_AROUND_USUAL = 8.0  # This is the prior variance of the logarithm of each squared size.
_OUTLIER_NOISE, _PAPER_NOISE = 1e6, 1e-3  # These multiply the noise variance of an outlier and of paper.


class Drifted(Wrapper):
    """The old printer, changed to agree with the trusted patches of an averaged chart.

    Attributes:
        held_out: Each patch's Lab as the others predict it.
    """

    def __init__(self, old: Printer, patches: Chart, trusted: Flags, *, exact_paper: bool = False) -> None:
        super().__init__(old)
        self.name = patches.name
        self.wavelengths = None if old.wavelengths is None else patches.wavelengths
        self._ink, self._colours = patches.ink, old.lab(patches.ink)
        before = self._roots(patches.ink)
        after = compress(colour_bands(patches.lab) if self.wavelengths is None else chart_bands(patches))
        change = bands_to_lab(expand(after), self.wavelengths) - bands_to_lab(expand(before), self.wavelengths)

        # The process works in Lab, where noise is uniform. Each kind of change is scaled to move Lab by about 1.
        middle = (before + after) / 2
        to_lab = lab_by_bands(expand(middle), self.wavelengths) * 3 * np.maximum(middle, 6 / 29)[:, None] ** 2
        shapes = shapes_of_change(self._roots, patches.ink)
        effects = [(to_lab @ shape).reshape(change.size, -1) for shape in shapes]
        norms = np.array([np.linalg.norm(effect) / np.sqrt(change.size) + 1e-9 for effect in effects])
        covariances = self._covariances(patches.ink)
        sample = np.flatnonzero(trusted)[spread_rows(patches.ink[trusted], _TUNING_PATCHES)]
        cells = (3 * sample[:, None] + np.arange(3)).ravel()
        parts = [effect[cells] @ effect[cells].T / norm**2 for effect, norm in zip(effects, norms, strict=True)]
        parts += [np.kron(part[np.ix_(sample, sample)], np.eye(3)) for part in (*covariances, np.eye(len(patches)))]
        variances = _most_probable_variances(np.array(parts), change[sample].ravel())
        self._smooth = variances[len(shapes) : -1]

        exact = exact_paper & ~patches.ink.any(axis=1)
        noise = variances[-1] * np.where(trusted, np.where(exact, _PAPER_NOISE, 1), _OUTLIER_NOISE)
        inverse = np.linalg.inv(np.tensordot(self._smooth, covariances, 1) + np.diag(noise))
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
            rest = np.tensordot(self._smooth, self._covariances(rows), 1) @ self._weights
            return np.maximum(expand(self._roots(rows) + usual + rest), 0)

        return in_chunks(changed, ink)

    def _roots(self, ink: Floats) -> Floats:
        if self.wavelengths is None or self.printer.wavelengths is None:
            return compress(colour_bands(self.printer.lab(ink)))
        return compress(resampled(self.printer.spectra(ink), self.printer.wavelengths, self.wavelengths))

    def _covariances(self, ink: Floats) -> Floats:
        """Return the remainder's two covariances of these mixes with the patches: by ink, and by their old colours."""
        by_ink = Kernel(np.full(len(self.inks), _INK_REACH), np.ones(len(self.inks)), 1.0)(ink, self._ink)
        distance = np.sqrt(5) * np.linalg.norm(self.printer.lab(ink)[:, None] - self._colours, axis=-1) / _COLOUR_REACH
        return np.array([by_ink, (1 + distance + distance**2 / 3) * np.exp(-distance)])


def _most_probable_variances(parts: Floats, change: Floats) -> Floats:
    """Return the maximum a posteriori weights of the covariance matrices `parts`, given the observed change."""
    from scipy.optimize import minimize

    usual = 2 * np.log([*[_USUAL_CHANGE] * (len(parts) - len(_USUAL_REST)), *_USUAL_REST])

    def cost(logs: Floats) -> tuple[float, Floats]:
        covariance = np.tensordot(np.exp(logs), parts, 1)
        inverse = np.linalg.inv(covariance)
        pull, prior = inverse @ change, (logs - usual) / _AROUND_USUAL
        value = pull @ change + np.linalg.slogdet(covariance)[1] + prior @ (logs - usual)
        return value / 2, np.exp(logs) * np.tensordot(parts, inverse - np.outer(pull, pull)) / 2 + prior

    return np.exp(minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=[(-8, 8)] * len(usual), tol=1e-5).x)
