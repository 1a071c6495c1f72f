import warnings

import numpy as np
import pytest
from PIL import Image

import colortx
from colortx import ColortxError

from scans import millimetres, write_grey, write_reflectance
from support import SimulatedPress

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:.*that needs")]
X, Y = millimetres(50, 47, 200)


@pytest.mark.parametrize("distance", [300, 500])
@pytest.mark.parametrize("cycles", [1, 3, 10])
@pytest.mark.parametrize("amplitude", [1, 20])
@pytest.mark.slow
def test_a_sine_scores_its_amplitude_as_the_eye_weighs_it(amplitude, cycles, distance):
    wave = np.sin(2 * np.pi * cycles * (0.8 * X + 0.6 * Y) / np.radians(distance) + 1)
    facts = colortx.mura(write_grey("wave.tif", 128 + amplitude * wave, 200), distance=distance)
    expected = amplitude * (0.31 + 0.69 * cycles) * np.exp(-0.29 * cycles) / np.sqrt(2)
    assert facts["mura"] == pytest.approx(expected, rel=0.05)
    assert (
        facts["verdict"]
        == ("not visible", "visible to some", "visible to nearly all")[np.digitize(expected, [0.6, 0.8])]
    )


def test_a_flat_field_has_none_and_borders_add_none_to_a_slope():
    flat = colortx.mura(write_grey("flat.tif", 0 * X + 90, 200))
    assert (flat["mura"], flat["visible"], flat["mean"]["mottle"]) == (0, False, pytest.approx(0, abs=1e-6))
    slope = colortx.mura(write_grey("slope.tif", 120 + X / 12, 200))["mura"]
    assert slope == pytest.approx(0.37 * (X / 12).std(), rel=0.05)  # H at half a cycle across 50 mm


@pytest.mark.parametrize("fault", [6.0 * (X > 20), -30.0 * (np.abs(X - 20) < 0.3)], ids=["step", "streak"])
def test_a_step_or_streak_is_mura_and_does_not_cut_the_tint_into_patches(fault):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*a speck or an edge")
        facts = colortx.mura(write_grey("tint.tif", 128 + fault, 200))
    assert (len(facts["patches"]), facts["visible"]) == (1, True)


def test_mottle_sees_its_own_band():
    coarse, fine = (
        colortx.mura(write_reflectance("wave.tif", 0.5 + 0.01 * np.sin(2 * np.pi * cycles * X), 200))["mean"]["mottle"]
        for cycles in (0.27, 1.5)
    )
    assert coarse == pytest.approx(1 / np.sqrt(2), rel=0.15)
    assert fine < 0.05


def test_mottle_sees_the_middle_of_a_large_patch():
    x, y = millimetres(80, 80, 100)
    wave = 0.01 * np.sin(2 * np.pi * 0.27 * x) * (np.hypot(x - 40, y - 40) < 12)
    assert colortx.mura(write_reflectance("middle.tif", 0.5 + wave, 100))["mean"]["mottle"] > 0.1


def test_a_flat_field_scan_takes_out_the_scanners_own_unevenness():
    lamp, stain = 1 + 0.08 * np.sin(X / 5), 1 + 0.01 * np.sin(2 * Y)
    write_reflectance("blank.tif", 0.8 * lamp, 200)
    true = colortx.mura(write_reflectance("true.tif", 0.3 * stain, 200))["mura"]
    assert colortx.mura(write_reflectance("scan.tif", 0.3 * stain * lamp, 200))["mura"] > 2 * true
    assert colortx.mura("scan.tif", flat_field="blank.tif")["mura"] == pytest.approx(true, rel=0.05)
    with pytest.raises(ColortxError, match="must have the scan's size"):
        colortx.mura("scan.tif", flat_field=write_grey("small.tif", X[:99], 200))


def test_the_heat_map_shows_where():
    write_grey("spot.tif", 128 - 4 * np.exp(-((X - 38) ** 2 + (Y - 12) ** 2) / 4), 200)
    colortx.mura("spot.tif", overlay="heat.png", report="mura.html")
    with Image.open("heat.png") as picture:
        red, _, blue = np.moveaxis(np.array(picture, int), -1, 0)
    assert np.unravel_index((blue - red)[5:360, 5:385].argmax(), (355, 380)) == pytest.approx((89, 294), abs=12)


def test_the_inspection_wavelength_is_where_the_film_lets_one_part_in_e_through(folder):
    (folder / "red.csv").write_text(
        "\n".join(f"{nm},{np.clip((nm - 550) / 100, 0, 1) * 100}" for nm in range(380, 781, 5))
    )
    (film,) = colortx.wavelength("red.csv")["inks"]
    assert film["nm"] == 587
    assert 2 < film["gain"] < 4
    magenta = colortx.wavelength(SimulatedPress())["inks"][1]
    half_width = 45 * np.sqrt(np.log(1.3 / (np.log10(np.e) - 0.02)))  # where its density is log10(e)
    assert abs(magenta["nm"] - 540) == pytest.approx(half_width, abs=2)
