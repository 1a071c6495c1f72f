import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx.colorimetry.difference import de00
from colortx.colorimetry.science import colour_science
from colortx.colorimetry.spaces import D50, xyz_to_lab
from colortx.colorimetry.spectra import check_wavelengths, spectra_to_lab
from colortx.measurements import cgats

from support import ROOT

GRIDS = [(380, 730, 36), (400, 700, 16), (360, 830, 48), (380, 780, 81), (380, 730, 106), (385, 725, 35)]


def smooth(wavelengths):
    return 0.45 + 0.35 * np.tanh((wavelengths - 560) / 40)


@pytest.mark.parametrize("grid", GRIDS)
def test_a_flat_spectrum_is_the_grey_of_the_closed_form(grid):
    wavelengths = np.linspace(*grid)
    assert_allclose(spectra_to_lab(np.full(grid[2], 0.125), wavelengths), [42, 0, 0], atol=1e-9)


@pytest.mark.parametrize("grid", GRIDS)
def test_every_band_spacing_gives_the_colour_of_a_fine_integration(grid):
    colour, fine = colour_science(), np.arange(360.0, 781)
    light = colour.SDS_ILLUMINANTS["D50"]
    weights = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][fine]
    weights = weights * np.interp(fine, light.wavelengths, light.values)[:, None]
    expected = xyz_to_lab(smooth(fine) @ weights, weights.sum(axis=0))
    wavelengths = np.linspace(*grid)
    assert de00(spectra_to_lab(smooth(wavelengths), wavelengths), expected) < 0.06


def test_real_spectra_give_the_xyz_that_argyll_computed():
    (table,) = cgats.parse((ROOT / "charts" / "chemical-proof.ti3").read_text())
    first = table.fields.index("XYZ_X")
    xyz = np.array([row[first : first + 3] for row in table.rows[:2000]], float)  # later rows have one decimal
    error = de00(colortx.read_chart("chemical-proof").lab[:2000], xyz_to_lab(xyz / 100, D50))
    assert error.mean() < 0.1


@pytest.mark.parametrize(
    ("wavelengths", "cause"), [(np.arange(450, 731, 10), "450-730 nm"), (np.arange(400, 701, 50), "at most 40 nm")]
)
def test_bands_that_cannot_give_colour_are_refused(wavelengths, cause):
    with pytest.raises(colortx.ColortxError, match=cause):
        check_wavelengths(wavelengths)
