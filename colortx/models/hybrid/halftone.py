"""The physical half of the hybrid model: Yule-Nielsen-modified Neugebauer mixing, with ink spreading.

Equation numbers are those of Azuma's thesis (2012), cited in docs/models.md.
"""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.polynomial.legendre import legvander

from colortx.arrays import Floats
from colortx.models.hybrid.bends import Bends
from colortx.models.model import Parameters, damaged, saved_array
from colortx.models.overprints import demichel

LARGEST_N = 1000.0
_BRIGHTEST = 4.0  # reflectance; a negative n would otherwise run off to infinity


def tone_terms(ink: Floats, terms: int) -> Floats:
    """(..., inks, terms): Legendre polynomials, pinned to zero at paper and at the solid."""
    return (ink * (1 - ink))[..., None] * legvander(2 * ink - 1, terms - 1)


def spread(alone: Floats, spreading: Floats) -> Floats:
    """The areas, with the further gain that the other inks cause."""
    return alone + alone * (1 - alone) * (alone @ spreading)


@dataclass(frozen=True, eq=False)
class Halftone:
    """Reflectance = (sum over overprints of share * primary^(1/n))^n (eq. 5.4)."""

    n: float
    """From 1 up, or from -1 down: 1/n passes through zero as dots blur into an even film, and inkjets go beyond."""
    gain: Floats
    """(terms, inks): each ink's dot gain. The first two terms are its height and its skew."""
    spreading: Floats
    """(inks, inks): how much the row's ink adds to the column's gain. The diagonal is zero."""
    roots: Floats
    """(2^inks, bands): each overprint's reflectance to the power 1/n."""
    bends: Bends = field(default_factory=Bends)

    def __call__(self, ink: Floats) -> Floats:
        return self.reflectance(self.shares(ink) @ self.roots)

    def shares(self, ink: Floats) -> Floats:
        return demichel(spread(self.tone(ink), self.spreading))

    def tone(self, ink: Floats) -> Floats:
        """The area that each ink covers when printed alone."""
        area = ink + np.einsum("...it,ti->...i", tone_terms(ink, len(self.gain)), self.gain)
        if len(self.bends):
            area += self.bends(ink)
            area[..., self.bends.inks] = np.maximum(area[..., self.bends.inks], 0)
        return area

    def unbent(self, ink: Floats) -> Floats:
        """Amounts in which the colour changes smoothly: the area of each ink with bends, and the others as given."""
        if not len(self.bends):
            return ink
        return np.where(np.isin(range(ink.shape[-1]), self.bends.inks), self.tone(ink), ink)

    def reflectance(self, roots: Floats) -> Floats:
        return np.maximum(roots, 0 if self.n > 0 else _BRIGHTEST ** (1 / self.n)) ** self.n

    def parameters(self) -> Parameters:
        arrays = {"gain": self.gain, "spreading": self.spreading, "roots": self.roots}
        return {"n": self.n, "bends": self.bends.parameters()} | {
            name: array.tolist() for name, array in arrays.items()
        }

    @classmethod
    def restore(cls, saved: Parameters, inks: int, bands: int) -> Self:
        n = float(saved_array(saved, "n"))
        if not 1 <= abs(n) <= LARGEST_N:
            raise damaged("n")
        return cls(
            n,
            saved_array(saved, "gain", None, inks),
            saved_array(saved, "spreading", inks, inks),
            saved_array(saved, "roots", 2**inks, bands),
            Bends.restore(saved, inks),
        )
