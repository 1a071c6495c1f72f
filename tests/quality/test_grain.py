import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import colortx
from colortx.quality.fractal import dimensions_of

from scans import millimetres, texture, write_grey, write_lab, write_reflectance

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:.*that needs")]


def eye(u):
    """Dooley's VTF at u cycles/mm, from 350 mm."""
    return 5.05 * np.exp(-0.138 * 6.109 * u) * (1 - np.exp(-0.1 * 6.109 * u))


def test_a_flat_field_scores_zero_and_has_two_dimensions():
    facts = colortx.grain(write_grey("flat.tif", np.full((320, 330, 3), [150, 90, 60]), 600))
    expected = dict.fromkeys(facts["mean"], 0) | {"fractal_dimension": 2, "eye_weighted_dimension": 2}
    assert facts["mean"] == pytest.approx(expected | {"background": 8.75}, abs=1e-9)
    assert facts["patches"][0]["region"] == [0, 0, 330, 320]


def test_white_noise_has_its_wiener_level_and_the_graininess_of_the_formula():
    spreads, pitch = np.array([2.0, 1.0, 3.0]), 25.4 / 600
    lab = [60, 10, -20] + spreads * np.random.default_rng(0).normal(size=(900, 900, 3))
    (patch,) = colortx.grain(write_lab("noise.tif", lab, 600))["patches"]
    assert_allclose([np.mean(patch["wiener"][key]) for key in "lab"], (1000 * pitch * spreads) ** 2, rtol=0.03)
    weights = np.array([1.4052 * np.exp(0.0104 * 60 + 0.8978), 1.1456, 0.548])
    assert_allclose(patch["parts"], weights * spreads * pitch * quad(eye, 0, 12)[0], rtol=0.03)
    assert patch["colour_graininess"] == pytest.approx(sum(patch["parts"]))
    assert patch["screen_lpi"] is None


def test_the_metrics_of_density_follow_their_formulas():
    density, pitch = np.random.default_rng(0).normal(0.5, 0.02, (900, 900)), 25.4 / 600
    (patch,) = colortx.grain(write_reflectance("noise.tif", 10**-density, 600))["patches"]
    band = np.pi * (1.476**2 - 0.369**2) * 4 / np.pi * pitch**2  # the share of a white spectrum in the square band
    percent = 100 * 10**-0.5 * np.log(10) * 0.02
    expected = {
        "rms_granularity": 0.02,
        "selwyn_granularity": np.sqrt(2) * 1000 * pitch * 0.02,
        "dooley_shaw": np.exp(-0.9) * 0.02 * pitch * quad(eye, 0, 12)[0],
        "background": 8.75 + 41.5 * (1000 * pitch * 0.02) ** 0.626 * 0.5**0.422,
        "iso_graininess": percent * np.sqrt(band),
    }
    assert {key: patch[key] for key in expected} == pytest.approx(expected, rel=0.05)
    lightness = 1.3752 * np.exp(-0.0074 * 93.46 * 10**-0.5 + 1.7564) * 0.9346 * percent
    assert patch["atd_parts"][0] == pytest.approx(lightness * pitch * quad(eye, 0, 12)[0], rel=0.04)


@pytest.mark.slow
def test_one_texture_scores_alike_at_600_and_1200_dpi():
    scores = []
    for dpi in (600, 1200):
        name = write_grey("texture.tif", 140 + 9 * texture(*millimetres(26, 26, dpi), 0.1, 5), dpi)
        facts = colortx.grain(name)["mean"] | colortx.mura(name)["mean"]
        scores.append(facts | {key: facts[key] - 2 for key in ("fractal_dimension", "eye_weighted_dimension")})
    for score in scores:
        del score["selwyn_granularity"]  # which is for grain finer than a pixel
    assert scores[0] == pytest.approx(scores[1], rel=0.05)


def test_a_clean_screen_scores_far_below_noise_and_its_peaks_can_be_left_out():
    x, y = millimetres(14, 14, 1200)

    def screen(lpi):
        return 30 * (np.cos(lpi / 25.4 * np.pi * 2**0.5 * (x + y)) + np.cos(lpi / 25.4 * np.pi * 2**0.5 * (x - y)))

    def scored(levels, **options):
        return colortx.grain(write_reflectance("tint.tif", 0.4 + levels / 255, 1200), **options)["patches"][0]

    fine, noise = scored(screen(175)), scored(np.random.default_rng(0).normal(0, 30, x.shape).clip(-95, 95))
    assert fine["colour_graininess"] < 0.1 * noise["colour_graininess"]
    assert fine["screen_lpi"] == pytest.approx(175, abs=2)
    grain = np.random.default_rng(0).normal(0, 6, x.shape)
    alone, screened, cleaned = (
        scored(grain),
        scored(grain + screen(85) / 3),
        scored(grain + screen(85) / 3, descreen=True),
    )
    assert screened["colour_graininess"] > 1.2 * alone["colour_graininess"]
    assert cleaned["colour_graininess"] == pytest.approx(alone["colour_graininess"], rel=0.08)


def test_a_slope_has_two_dimensions_and_strong_noise_nearly_three():
    assert dimensions_of(np.add.outer(np.arange(80.0), np.zeros(80)) * 2.5).overall == pytest.approx(2)
    rough = dimensions_of(np.random.default_rng(0).uniform(0, 25500, (200, 200)))
    assert rough.overall == pytest.approx(3, abs=0.01)
    assert rough.eye_weighted[[0, 6, 14]] == pytest.approx([2.01, 2.38, 3], abs=0.1)  # table 1, at scales 2, 8 and 16
