"""Estimated spectra for a printer that knows only colours."""

import numpy as np

from colortx.arrays import Floats, in_chunks, mesh
from colortx.colorimetry.spaces import D50, compress, expand, lab_to_xyz
from colortx.colorimetry.spectra import tristimulus_weights
from colortx.models.printer import Printer, Wrapper

_STEPS = 4
_SMOOTH_NM, _SMOOTH_SHARE = 60.0, 0.03  # for what the donor's inks cannot explain, such as another paper


class Borrowed(Wrapper):
    """The donor's spectrum of the same mix, changed until it has the printer's own colour under D50.

    The change is the likeliest one, if spectra vary as the donor's do from mix to mix. It therefore looks like more or
    less of the donor's inks. It is added to each band's cube root, which keeps dark bands dark.
    """

    def __init__(self, printer: Printer, donor: Printer) -> None:
        assert donor.wavelengths is not None
        super().__init__(printer)
        self.is_estimate = True
        self.wavelengths = donor.wavelengths
        self._donor = donor
        weights = tristimulus_weights(tuple(donor.wavelengths))
        self._weights = weights / weights.sum(axis=0)

        mixes = mesh(*[np.linspace(0, 1, 5) ** 2] * len(self.inks)).reshape(-1, len(self.inks))
        varying = np.cov(compress(donor.spectra(mixes)).T)
        smooth = np.exp(-0.5 * (np.subtract.outer(donor.wavelengths, donor.wavelengths) / _SMOOTH_NM) ** 2)
        changes = (varying + _SMOOTH_SHARE * varying.diagonal().mean() * smooth) @ self._weights
        self._changes = (changes @ np.linalg.inv(self._weights.T @ changes)).T
        self._effects = (self._weights[:, :, None] * self._changes.T[:, None, :]).reshape(-1, 9)

    def _spectra(self, ink: Floats) -> Floats:
        wanted = compress(lab_to_xyz(self._lab(ink), D50) / D50)
        return in_chunks(self._matched, np.hstack([wanted, compress(self._donor.spectra(ink))]))

    def _matched(self, rows: Floats) -> Floats:
        """Newton's method. Each row holds the three wanted roots of XYZ, then the roots of the donor's bands."""
        wanted, roots = rows[:, :3], rows[:, 3:]
        for _ in range(_STEPS):
            found = compress(expand(roots) @ self._weights)
            slopes = (np.maximum(roots, 6 / 29) ** 2 @ self._effects).reshape(-1, 3, 3)
            miss = (wanted - found) * np.maximum(found, 6 / 29) ** 2
            roots = roots + np.linalg.solve(slopes, miss[..., None])[..., 0] @ self._changes
        return expand(roots)
