"""The physical half of the hybrid model: Yule-Nielsen-modified Neugebauer mixing, with ink spreading.

Equation numbers are those of Azuma's thesis (2012), cited in docs/methods.md.
"""

import itertools
from dataclasses import dataclass
from typing import Self

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError
from colortx.measurements.chart import Chart
from colortx.models.bands import bands_to_lab, chart_bands
from colortx.models.model import Parameters, saved_array

_DARKEST = 1e-5  # keeps roots of noisy, slightly negative readings real
_PRIMARY_PULL = 1e-4  # of one patch's weight: decides an overprint only where no patch does
_LARGEST_N = 20.0


def demichel(area: Floats) -> Floats:
    """The share of each of the 2^inks overprints (eq. 5.2). The first ink is the highest bit of the index."""
    shares = np.ones((len(area), 1))
    for covered in area.T[:, :, None]:
        shares = np.stack([shares * (1 - covered), shares * covered], axis=-1).reshape(len(area), 2 * shares.shape[1])
    return shares


def effective_area(ink: Floats, gain: Floats, spreading: Floats) -> Floats:
    """The area that each ink covers: its tone curve, then the further gain that the other inks cause."""
    area = ink + ink * (1 - ink) * (gain[0] + gain[1] * (2 * ink - 1))
    spread: Floats = area + area * (1 - area) * (area @ spreading)
    return spread


@dataclass(frozen=True, eq=False)
class Halftone:
    """Reflectance = (sum over overprints of share * primary^(1/n))^n (eq. 5.4)."""

    n: float
    gain: Floats
    """(2, inks): the height and the skew of each ink's dot gain."""
    spreading: Floats
    """(inks, inks): how much the row's ink adds to the column's gain. The diagonal is zero."""
    roots: Floats
    """(2^inks, bands): each overprint's reflectance to the power 1/n."""

    def __call__(self, ink: Floats) -> Floats:
        mixed = demichel(effective_area(ink, self.gain, self.spreading)) @ self.roots
        return np.maximum(mixed, 0) ** self.n

    @classmethod
    def fit(cls, chart: Chart) -> "Halftone":
        """Least squares in Lab. The overprints are solved for, so a chart need not hold them."""
        from scipy.optimize import least_squares

        count = len(chart.inks)
        bands = np.maximum(chart_bands(chart), _DARKEST)
        corners = np.array(list(itertools.product((0.0, 1.0), repeat=count)))
        nearest = np.linalg.norm(chart.ink - corners[:, None], axis=-1).argmin(axis=1)
        others = ~np.eye(count, dtype=bool)

        def model(guess: Floats) -> "Halftone":
            gain, spreading = guess[1 : 1 + 2 * count].reshape(2, count), np.zeros((count, count))
            spreading[others] = guess[1 + 2 * count :]
            shares, measured = demichel(effective_area(chart.ink, gain, spreading)), bands ** guess[0]
            normal = shares.T @ shares + _PRIMARY_PULL * np.eye(len(corners))
            roots = np.linalg.solve(normal, shares.T @ measured + _PRIMARY_PULL * measured[nearest])
            return cls(float(1 / guess[0]), gain, spreading, roots)

        def misfit(guess: Floats) -> Floats:
            error = bands_to_lab(model(guess)(chart.ink), chart.wavelengths) - chart.lab
            return np.concatenate([error.ravel(), guess[1:]])  # the tail holds gains near zero on small charts

        start = np.concatenate([[0.5], np.zeros(2 * count + others.sum())])  # 1/n comes first
        low, high = np.full_like(start, -3), np.full_like(start, 3)
        low[0], high[0] = 1 / _LARGEST_N, 1
        return model(least_squares(misfit, start, bounds=(low, high), ftol=1e-4, max_nfev=60).x)

    def parameters(self) -> Parameters:
        arrays = {"gain": self.gain, "spreading": self.spreading, "roots": self.roots}
        return {"n": self.n} | {name: array.tolist() for name, array in arrays.items()}

    @classmethod
    def restore(cls, saved: Parameters, inks: int, bands: int) -> Self:
        n = float(saved_array(saved, "n"))
        if not 1 <= n <= _LARGEST_N:
            raise ColortxError("its parameter 'n' is damaged. Fit the chart again.")
        return cls(
            n,
            saved_array(saved, "gain", 2, inks),
            saved_array(saved, "spreading", inks, inks),
            saved_array(saved, "roots", 2**inks, bands),
        )
