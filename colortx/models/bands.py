"""The channels in which a model mixes inks: a chart's spectral bands, or three broad ones made from colour."""

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import BRADFORD, D50, lab_slopes, lab_to_xyz, xyz_to_lab
from colortx.colorimetry.spectra import tristimulus_weights
from colortx.measurements.chart import Chart
from colortx.models.model import Model

DARKEST = 1e-4
"""Readings are raised to this reflectance before a root or logarithm, since noise can make them negative."""

# Sharpened cone responses overlap less than X, Y and Z do, so they mix more like true bands.
_XYZ_TO_BROAD = BRADFORD / (BRADFORD @ D50)[:, None]


def chart_bands(chart: Chart) -> Floats:
    """Each patch's reflectance, band by band."""
    return colour_bands(chart.lab) if chart.spectra is None else chart.spectra


def colour_bands(lab: Floats) -> Floats:
    return lab_to_xyz(lab, D50) @ _XYZ_TO_BROAD.T


def bands_to_lab(bands: Floats, wavelengths: Floats | None) -> Floats:
    weights = _weights(wavelengths)
    return xyz_to_lab(bands @ weights, weights.sum(axis=0))


def lab_by_bands(bands: Floats, wavelengths: Floats | None) -> Floats:
    """The derivative of `bands_to_lab`, shaped (..., 3, bands)."""
    weights = _weights(wavelengths)
    return lab_slopes(bands @ weights, weights.sum(axis=0)) @ weights.T


def _weights(wavelengths: Floats | None) -> Floats:
    return np.linalg.inv(_XYZ_TO_BROAD).T if wavelengths is None else tristimulus_weights(tuple(wavelengths))


class BandModel(Model):
    """A model that predicts in its chart's bands. `_spectra` gives them, even when they are the three broad ones."""

    def __init__(self, chart: Chart) -> None:
        super().__init__(chart)
        self.wavelengths = chart.wavelengths

    def _lab(self, ink: Floats) -> Floats:
        return bands_to_lab(self._spectra(ink), self.wavelengths)
