"""The colour of a spot ink over other inks, when each is known only on bare paper.

The model is Deshpande and Green's (2010, "A simplified method of predicting the colorimetry of spot color
overprints"): in each band, the result is the background times the ink's transmittance, plus what the ink scatters
back. They take both from ramps on paper, grey and black. Here a ramp on paper is enough, as docs/methods.md explains.
"""

import functools
from dataclasses import dataclass
from typing import Self

import numpy as np

from colortx.arrays import Floats, in_chunks
from colortx.colorimetry.spaces import D50, lab_slopes, lab_to_xyz, xyz_to_lab
from colortx.colorimetry.spectra import tristimulus_weights
from colortx.lut.table import Table

_BANDS = tuple(np.arange(400.0, 701, 20))
_BRIGHTEST = 1.05  # An estimated reflectance stays under this, which leaves room for brighteners.
_STEPS, _DAMPING = 16, 1e-3
_SURFACE_SHARE = 0.9  # So much of the light from the press's darkest black is reflected before it meets any ink.
_TRAPPING = 0.9  # On top of solid ink, an ink has this share of its density on paper.
_USUAL_OPACITY = 0.03  # The share of the light that an ink scatters back, in the bands where it absorbs none.
_SCATTER_POWER = 4  # Scattering falls as this power of the solid's reflectance.


def likely_spectra(lab: Floats) -> Floats:
    """`smoothest_spectra`, from a table. It is quick enough for every pixel, and misses the colour slightly."""
    return _root_spectra()(lab) ** 3


@functools.cache
def _root_spectra() -> Table:
    axes = np.linspace(0, 100, 21), *[np.linspace(-120, 120, 25)] * 2
    return Table.sample(lambda lab: np.cbrt(smoothest_spectra(lab.reshape(-1, 3))).reshape(*lab.shape[:-1], -1), axes)


def smoothest_spectra(lab: Floats) -> Floats:
    """For rows of Lab, the reflectances with that colour whose logits have the least slope (after Burns 2020)."""
    weights, bands = tristimulus_weights(_BANDS), np.arange(len(_BANDS))
    prior = 1e4 + np.minimum.outer(bands, bands)  # This is the covariance of a random walk from an unknown level.

    def solved(wanted: Floats) -> Floats:
        logits = np.full((len(wanted), len(bands)), -1.0)
        for _ in range(_STEPS):
            share = 1 / (1 + np.exp(-logits))
            xyz = _BRIGHTEST * share @ weights
            slopes = lab_slopes(xyz, D50) @ (weights.T * (_BRIGHTEST * share * (1 - share))[:, None])
            missing, spread = wanted - xyz_to_lab(xyz, D50), slopes @ prior
            aim = missing[..., None] + slopes @ logits[..., None]
            pulls = np.linalg.solve(spread @ slopes.transpose(0, 2, 1) + _DAMPING * np.eye(3), aim)
            step = (pulls * spread).sum(axis=1) - logits
            logits += step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
        return _BRIGHTEST / (1 + np.exp(-logits))

    return in_chunks(solved, lab)


def colour_of(spectra: Floats) -> Floats:
    """The Lab of spectra from this module."""
    return xyz_to_lab(spectra @ tristimulus_weights(_BANDS), D50)


@dataclass(frozen=True, eq=False)
class Film:
    """What a spot ink does to whatever lies under it, at evenly spaced tints from 0 to 1.

    Attributes:
        paper: Bare paper's spectrum.
        surface: The reflectance of the print's surface, which no ink can lower.
        density: (tints, bands), the natural logarithm of the share of the light that it lets through.
        scatter: (tints, bands), the share of the light that it scatters back.
    """

    paper: Floats
    surface: float
    density: Floats
    scatter: Floats

    @classmethod
    def of(cls, ramp: Floats, darkest: Floats, on_black: Floats | None = None) -> Self:
        """From the Lab of its tints on paper, of the press's darkest black, and of its solid on black if known."""
        spectra = smoothest_spectra(ramp)
        paper, solid = spectra[0], spectra[-1]
        surface = _SURFACE_SHARE * float(np.clip(lab_to_xyz(darkest, D50)[1], 0, 0.5 * paper.min()))
        density = np.log(np.maximum(spectra - surface, 1e-4) / (paper - surface))
        scatter = np.outer(np.linspace(0, 1, len(ramp)), np.minimum(solid / paper, 1) ** _SCATTER_POWER)
        if on_black is None:
            return cls(paper, surface, density, _USUAL_OPACITY * scatter)
        black, covered = smoothest_spectra(on_black)
        clear = cls(paper, surface, density, 0 * scatter).over(black[None], np.ones(1))[0]
        opacity = np.clip((covered - clear) / np.maximum(paper - black, 1e-3), 0, 1)
        return cls(paper, surface, density, np.outer(np.linspace(0, 1, len(ramp)), opacity))

    def over(self, background: Floats, tints: Floats) -> Floats:
        """The spectra of rows of tints, each printed over the spectrum in that row of `background`."""
        at = np.rint(tints * (len(self.density) - 1)).astype(np.intp)
        bare = np.minimum((background / self.paper).min(axis=1, keepdims=True), 1)
        through = np.exp(self.density[at] * (_TRAPPING + (1 - _TRAPPING) * bare))
        scattered = self.scatter[at] * np.maximum(self.paper - background, 0)
        return self.surface + (background - self.surface) * through + scattered
