import numpy as np
import pytest
from numpy.testing import assert_allclose

from colortx.colorimetry import spaces
from colortx.colorimetry.difference import Spread, de00, de76
from colortx.colorimetry.science import colour_science
from colortx.colorimetry.spaces import D50

from support import lcms


def test_lab_agrees_with_colour_science_and_inverts():
    colour = colour_science()
    xyz = np.random.default_rng(0).uniform(0, 1, (5, 40, 3)) ** 4
    lab = spaces.xyz_to_lab(xyz, D50)
    assert_allclose(lab, colour.XYZ_to_Lab(xyz, colour.XYZ_to_xy(D50)), atol=1e-9)
    assert_allclose(spaces.lab_to_xyz(lab, D50), xyz, atol=1e-12)


def test_paper_is_white_in_relative_lab():
    paper = np.array([85.0, 1, 5])
    assert_allclose(spaces.absolute_to_relative(paper, paper), [100, 0, 0], atol=1e-9)


def test_moving_black_keeps_white_and_greys_neutral():
    moved = spaces.move_black(np.array([[3.0, 0, 0], [100, 0, 0], [50, 0, 0]]), 3, 20)
    assert_allclose(moved[:2, 0], [20, 100])
    assert_allclose(moved[:, 1:], 0, atol=1e-9)


def test_hue_linear_space_has_the_hues_of_oklab():
    colour = colour_science()
    rgb = np.array([[0, 0, 1], [0.5, 0.5, 1], [1, 0, 0], [0.2, 0.7, 0.3]])
    _, a, b = spaces.lab_to_hue_linear(lcms(rgb, "srgb", "lab")).T
    _, ok_a, ok_b = colour.XYZ_to_Oklab(colour.sRGB_to_XYZ(rgb)).T
    assert_allclose(np.degrees(np.arctan2(b, a)), np.degrees(np.arctan2(ok_b, ok_a)), atol=0.1)


@pytest.mark.parametrize("scale", ["reference", "1"])
def test_de00_gives_sharmas_first_pair_whatever_scale_the_caller_set(scale):
    with colour_science().domain_range_scale(scale):
        difference = de00(np.array([50, 2.6772, -79.7751]), np.array([50, 0, -82.7485]))
    assert difference == pytest.approx(2.0425, abs=1e-4)


def test_de76_and_spread():
    assert de76(np.zeros(3), np.array([2.0, 3, 6])) == 7
    assert Spread.of(np.arange(101.0)) == Spread(50, 95, 100)
