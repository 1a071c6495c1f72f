"""Colour from reflectance spectra. The default light is D50 with the 2 degree observer."""

import functools

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import FINE, Light, matching_functions, standard_light
from colortx.colorimetry.spaces import xyz_to_lab
from colortx.errors import ColortxError

HIGHEST_REFLECTANCE = 2.5  # Brighteners lift reflectance past 1, but never this far.
_WIDEST_STEP = 40


def spectra_to_lab(spectra: Floats, wavelengths: Floats, light: Light | None = None) -> Floats:
    """Return the Lab of reflectance factors (0-1, or above with brighteners) measured at `wavelengths` in nm."""
    weights = tristimulus_weights(tuple(wavelengths), light)
    return xyz_to_lab(spectra @ weights, weights.sum(axis=0))


def resampled(spectra: Floats, wavelengths: Floats, wanted: Floats) -> Floats:
    """Interpolate spectra to the `wanted` wavelengths by a cubic spline, repeating the end values beyond them."""
    wanted = wanted.clip(wavelengths[0], wavelengths[-1])
    if np.isin(wanted, wavelengths).all():  # as for most instruments, which saves loading SciPy
        return spectra[..., np.searchsorted(wavelengths, wanted)]
    from scipy.interpolate import CubicSpline

    return CubicSpline(wavelengths, spectra, axis=-1)(wanted)


def check_reflectance(spectra: Floats) -> None:
    if np.any(spectra > HIGHEST_REFLECTANCE):
        raise ColortxError(f"spectra run from 0 to 1, and these reach {spectra.max():.3g}. Divide percentages by 100.")


def check_wavelengths(wavelengths: Floats) -> None:
    """Refuse wavelengths that cover too little of the spectrum, or too coarsely, to compute colour from."""
    if wavelengths.ndim != 1 or not len(wavelengths):
        raise ColortxError("the wavelengths must be a list of bands in nm.")
    if wavelengths[0] > 420 or wavelengths[-1] < 680:
        raise ColortxError(
            f"the spectra cover {wavelengths[0]:g}-{wavelengths[-1]:g} nm, and colour needs at least 420-680 nm. "
            "Export the full range."
        )
    steps = np.diff(wavelengths)
    if steps.min() <= 0 or steps.max() > _WIDEST_STEP:
        raise ColortxError(f"the spectral bands must rise in steps of at most {_WIDEST_STEP} nm. Export every band.")


@functools.lru_cache(maxsize=16)
def tristimulus_weights(bands: tuple[float, ...], light: Light | None = None) -> Floats:
    """Return the weights from reflectance at `bands` (nm) to XYZ, shaped (bands, 3). The Y column sums to 1.

    Bands on ASTM E308's 10 or 20 nm grid get its weights (ASTM E2022). Any others are
    interpolated to 1 nm by a spline.
    Either way the light is summed at 1 nm, so its emission lines count in full, and the end bands stand for
    the range that was not measured.
    """
    wavelengths, light = np.array(bands), light or standard_light()
    grid, table = FINE, matching_functions(light.observer) * np.array(light.power)[:, None]
    step = wavelengths[1] - wavelengths[0]
    if step in (10, 20) and np.all(np.diff(wavelengths) == step) and (wavelengths[0] - FINE[0]) % step == 0:
        grid = FINE[:: int(step)]
        table = _lagrange_shares(grid).T @ table
    weights: Floats = resampled(np.eye(len(wavelengths)), wavelengths, grid) @ table / table[:, 1].sum()
    return weights


def _lagrange_shares(grid: Floats) -> Floats:
    """Return the matrix, shaped (len(FINE), len(grid)), of ASTM E2022's Lagrange interpolation from `grid` to 1 nm.

    It fits a cubic through four bands, or a parabola through three in the first and last intervals.
    """
    shares = np.zeros((len(FINE), len(grid)))
    for band in range(len(grid) - 1):
        rows = FINE.clip(grid[band], grid[band + 1]) == FINE
        near = np.arange(max(band - 1, 0), min(band + 3, len(grid)))
        for node in near:
            others = grid[near[near != node]]
            shares[rows, node] = np.prod((FINE[rows, None] - others) / (grid[node] - others), axis=1)
    return shares
