"""The channels in which a model mixes inks: a chart's spectral bands, or three broad ones made from colour."""

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import BRADFORD, D50, lab_to_xyz, xyz_to_lab
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.measurements.chart import Chart

# Sharpened cone responses overlap less than X, Y and Z do, so they mix more like true bands.
_XYZ_TO_BROAD = BRADFORD / (BRADFORD @ D50)[:, None]


def chart_bands(chart: Chart) -> Floats:
    """Each patch's reflectance, band by band."""
    return lab_to_xyz(chart.lab, D50) @ _XYZ_TO_BROAD.T if chart.spectra is None else chart.spectra


def bands_to_lab(bands: Floats, wavelengths: Floats | None) -> Floats:
    if wavelengths is None:
        return xyz_to_lab(bands @ np.linalg.inv(_XYZ_TO_BROAD).T, D50)
    return spectra_to_lab(bands, wavelengths)
