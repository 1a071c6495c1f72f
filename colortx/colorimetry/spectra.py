"""Reflectance spectra to colour. With no light given, that is under D50 for the 2 degree observer."""

import functools

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import FINE, Light, standard_light
from colortx.colorimetry.science import colour_science
from colortx.colorimetry.spaces import xyz_to_lab
from colortx.errors import ColortxError

_FIRST, _LAST = int(FINE[0]), int(FINE[-1])
_WIDEST_STEP = 40


def spectra_to_lab(spectra: Floats, wavelengths: Floats, light: Light | None = None) -> Floats:
    """Lab of reflectance factors (0-1, or above with brighteners) measured at `wavelengths` in nm."""
    weights = tristimulus_weights(tuple(wavelengths), light)
    return xyz_to_lab(spectra @ weights, weights.sum(axis=0))


def resampled(spectra: Floats, wavelengths: Floats, wanted: Floats) -> Floats:
    """Spectra at other wavelengths. Beyond their own they stay level."""
    from scipy.interpolate import CubicSpline

    return CubicSpline(wavelengths, spectra, axis=-1)(wanted.clip(wavelengths[0], wavelengths[-1]))


def check_wavelengths(wavelengths: Floats) -> None:
    """Refuse bands from which colour cannot be computed."""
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
    """Tristimulus weights, (bands, 3), whose Y column sums to 1.

    Bands on ASTM E308's 10 or 20 nm grid get its weights (ASTM E2022). Any others are
    interpolated to 1 nm by a spline.
    Either way the light is summed at 1 nm, so its lines count in full, and the end bands stand for
    the range that was not measured.
    """
    colour = colour_science()
    wavelengths = np.array(bands)
    fine = colour.SpectralShape(_FIRST, _LAST, 1)
    light = light or standard_light()
    observer, power = light.matching_functions(), light.distribution()

    step = wavelengths[1] - wavelengths[0]
    if step in (10, 20) and np.all(np.diff(wavelengths) == step) and (wavelengths[0] - _FIRST) % step == 0:
        grid = colour.SpectralShape(_FIRST, _LAST, int(step))
        table = colour.colorimetry.tristimulus_weighting_factors_ASTME2022(observer, power, grid)
    else:
        grid, table = fine, observer.values * power.values[:, None]
    shares = resampled(np.eye(len(wavelengths)), wavelengths, grid.wavelengths)
    weights: Floats = shares @ table / table[:, 1].sum()
    return weights
