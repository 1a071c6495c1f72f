"""What Little CMS gets out of our profiles."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose

from colortx.colorimetry.difference import de00
from colortx.colorimetry.science import colour_science
from colortx.icc.container import Profile, assemble, creation_time

from support import ABSOLUTE, PERCEPTUAL, RELATIVE, SATURATION, greys, lcms, random_ink


@pytest.fixture(params=[2, 4], ids=["v2", "v4"])
def profile(request, profiles):
    return profiles[request.param]


def test_the_profile_predicts_its_chart(profile, fogra39):
    assert de00(lcms(fogra39.chart.ink, profile, "lab", ABSOLUTE), fogra39.chart.lab).mean() < 0.15


def test_the_profile_follows_the_model_between_its_nodes(profile, fogra39):
    ink = random_ink(2000)
    assert de00(lcms(ink, profile, "lab", ABSOLUTE), fogra39.lab(ink)).mean() < 0.05


def test_printable_colours_survive_the_round_trip(profile):
    lab = lcms(random_ink(5000, limit=3), profile, "lab")
    assert de00(lab, lcms(lcms(lab, "lab", profile), profile, "lab")).mean() < 0.15


def test_greys_stay_grey(profile):
    assert de00(greys(15), lcms(lcms(greys(15), "lab", profile), profile, "lab")).max() < 0.2


@pytest.mark.parametrize("intent", [PERCEPTUAL, RELATIVE, SATURATION])
def test_white_and_bare_paper_are_one(profile, intent):
    assert lcms([[100, 0, 0]], "lab", profile, intent).max() < 1e-4
    assert_allclose(lcms([[0, 0, 0, 0]], profile, "lab", intent), [[100, 0, 0]], atol=0.01)


@pytest.mark.parametrize("intent", [PERCEPTUAL, RELATIVE, SATURATION])
def test_the_ink_limit_holds(profile, intent):
    lab = np.random.default_rng(0).uniform([0, -128, -128], [100, 127, 127], (50000, 3))
    lab[::2] *= 0.3
    assert 2.8 < lcms(lab, "lab", profile, intent).sum(axis=1).max() < 3.0001


def test_perceptual_keeps_the_shadow_detail_that_relative_clips(profile):
    shadows = np.outer([0, 0.04, 0.08], np.ones(3))
    steps = [np.diff(lcms(lcms(shadows, "srgb", profile, intent), profile, "lab")[:, 0]) for intent in (0, 1)]
    assert steps[0].min() > 1
    assert steps[1].max() < 0.2


def test_the_perceptual_way_out_undoes_the_way_in(profile):
    ramp = greys(0, 21)
    assert de00(ramp, lcms(lcms(ramp, "lab", profile, PERCEPTUAL), profile, "lab", PERCEPTUAL)).max() < 0.5


@pytest.mark.parametrize("intent", [PERCEPTUAL, RELATIVE, SATURATION])
def test_screen_yellow_prints_clean(profiles, intent):
    assert lcms([[1, 1, 0]], "srgb", profiles[2], intent)[0, 0] < 0.08


def test_perceptual_keeps_apart_vivid_colours_that_relative_merges(profiles):
    oranges = lcms([[0, 0.5, 1, 0]], profiles[2], "lab") * [[1, 1.05, 1.05], [1, 1.25, 1.25]]
    printed = [lcms(lcms(oranges, "lab", profiles[2], intent), profiles[2], "lab") for intent in (RELATIVE, PERCEPTUAL)]
    relative, perceptual = (np.ptp(np.hypot(*lab[:, 1:].T)) for lab in printed)
    assert relative < 1 < 2 < perceptual


def test_saturation_gives_more_chroma_than_perceptual(profiles):
    vivid = np.vstack([np.eye(3), 1 - np.eye(3)])
    printed = [
        lcms(lcms(vivid, "srgb", profiles[2], intent), profiles[2], "lab") for intent in (PERCEPTUAL, SATURATION)
    ]
    assert np.diff([np.hypot(*lab[:, 1:].T).mean() for lab in printed])[0] > 3


def test_blue_stays_blue_in_oklab(profiles):
    colour, tints = colour_science(), np.linspace([0, 0, 1], [0.6, 0.6, 1], 7)
    printed = lcms(lcms(tints, "srgb", profiles[2], PERCEPTUAL), profiles[2], "srgb")
    _, a, b = colour.XYZ_to_Oklab(colour.sRGB_to_XYZ(np.array([tints, printed]))).T
    assert np.abs(np.diff(np.degrees(np.arctan2(b, a)))).max() < 2.5


@pytest.mark.parametrize("intent", [PERCEPTUAL, RELATIVE, SATURATION])
def test_black_never_reverses_along_the_greys(profile, intent):
    assert np.diff(lcms(greys(0), "lab", profile, intent)[:, 3]).min() > -1e-3


def test_plates_do_not_jump_in_the_shadows(profiles):
    ramps = np.concatenate([np.linspace(0, hue, 17) for hue in 0.25 * np.vstack([np.eye(3), 1 - np.eye(3)])])
    ink = lcms(ramps, "srgb", profiles[2], PERCEPTUAL).reshape(6, 17, 4)
    assert np.abs(np.diff(ink, 2, axis=1)).max() < 0.04


def test_gamt_tells_printable_colours_from_others(profiles, tmp_path):
    # Little CMS does not read `gamt`, but it does read the same table as a grey printer's.
    tags = Profile.parse(profiles[2].read_bytes(), "").tags
    assert struct.unpack("BB", tags["gamt"][8:10]) == (3, 1)
    grey = tmp_path / "gamt.icc"
    grey.write_bytes(
        assemble(2, "prtr", ("GRAY", "Lab"), {"wtpt": tags["wtpt"], "B2A1": tags["gamt"]}, creation_time())
    )
    inside = lcms(random_ink(2000, limit=3), profiles[2], "lab")
    outside = [*lcms(np.eye(3), "srgb", "lab"), [2, 0, 0], [95, 30, 0]]
    assert np.mean(lcms(inside, "lab", grey) == 0) > 0.99
    assert lcms(outside, "lab", grey).min() > 0
