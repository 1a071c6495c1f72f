import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError
from colortx.colorimetry.spaces import lab_to_hue_linear
from colortx.separation.gamut import NEAREST, SourceGamut
from colortx.separation.intents import compressed
from colortx.separation.separator import Separator
from colortx.separation.settings import Separation

from support import SimulatedPress, greys, lcms, random_ink

BLACKS = ["ucr", "light", "medium", "heavy", "max"]
ANY_LAB = np.random.default_rng(0).uniform([0, -128, -128], [100, 127, 127], (2000, 3))


def inks(separator, lab):
    return separator.to_ink(separator.tones(lab, NEAREST))


@pytest.fixture(scope="module")
def separators(fogra39):
    return {black: Separator(fogra39, Separation(black=black)) for black in ["none", *BLACKS]}


@pytest.mark.parametrize("black", BLACKS)
def test_every_black_generation_reaches_every_printable_colour(separators, fogra39, black):
    result = separators[black].match(fogra39.lab(random_ink(1500, limit=3)))
    assert result.de00.mean() < 0.01
    assert result.de00.max() < 0.2


@pytest.mark.parametrize("kind", ["closed form", "noisy model", "profile"])
def test_any_printer_is_inverted(kind, proof, profiles):
    printer = {"closed form": SimulatedPress(), "noisy model": proof, "profile": colortx.load_printer(profiles[2])}[
        kind
    ]
    wanted = printer.lab(random_ink(500, limit=3))
    result = colortx.separate(printer, wanted)
    assert_allclose(printer.lab(result.ink), result.lab)
    assert np.percentile(result.de00, 99) < 0.1


def test_without_black_the_inks_that_made_a_colour_come_back(separators, fogra39):
    ink = random_ink(300) * [1, 1, 1, 0]
    assert_allclose(separators["none"].match(fogra39.lab(ink)).ink, ink, atol=2e-3)
    assert separators["none"].match(ANY_LAB).ink[:, 3].max() == 0


def test_black_rises_from_one_generation_to_the_next_and_never_reverses(separators):
    black = np.array([inks(separators[name], greys(12))[:, 3] for name in BLACKS])
    assert np.diff(black[:, 140]).min() > 0.02
    assert np.diff(black, axis=1).min() > -1e-3


def test_max_black_prints_a_black_tint_with_black_alone(separators, fogra39):
    tints = np.outer([0.1, 0.5, 0.9], [0, 0, 0, 1])
    assert_allclose(separators["max"].match(fogra39.lab(tints)).ink, tints, atol=2e-3)


@pytest.mark.parametrize("black", ["medium", "max"])
def test_black_starts_and_stops_where_told(fogra39, black):
    separator = Separator(fogra39, Separation(black=black, black_start=0.5, black_limit=0.8))
    tones = inks(separator, greys(separator.black_lightness, 101))[:, 3]
    assert tones[:50].max() < 1e-3 < tones[55]
    assert tones.max() == pytest.approx(0.8)


def test_a_black_curve_is_followed_along_the_greys(fogra39):
    separator = Separator(fogra39, Separation().changed(black_curve=[(0.3, 0), (0.5, 0.25), (0.7, 0.6), (1, 1)]))
    black = inks(separator, greys(separator.black_lightness, 11))[:, 3]
    assert_allclose(black[[2, 3, 5, 7]], [0, 0, 0.25, 0.6], atol=0.01)


def test_black_width_reaches_into_colours_and_leaves_greys_alone(fogra39):
    lab = [[40, 0, -1], [40, 22, 14]]
    narrow, wide = (colortx.separate(fogra39, lab, black_width=width) for width in (0.1, 0.9))
    assert wide.ink[0, 3] == pytest.approx(narrow.ink[0, 3], abs=0.01)
    assert wide.ink[1, 3] > narrow.ink[1, 3] + 0.1
    assert max(narrow.de00.max(), wide.de00.max()) < 0.02


@pytest.mark.parametrize("limit", [1.0, 1.8, 2.6])
def test_the_ink_limit_holds_and_is_used(small_model, limit):
    ink = colortx.separate(small_model, ANY_LAB, ink_limit=limit).ink
    assert ink.min() >= 0
    assert ink.max() <= 1
    assert ink.sum(axis=1).max() == pytest.approx(limit, abs=1e-9)


def test_paper_gets_no_ink(separators, fogra39):
    assert separators["medium"].match(fogra39.paper).ink.max() < 1e-6


def test_blue_beyond_the_gamut_keeps_its_hue_and_reports_its_miss(separators):
    blue = lcms([[0, 0, 1]], "srgb", "lab")
    result = separators["medium"].match(blue)
    _, a, b = lab_to_hue_linear(np.vstack([blue, result.lab])).T
    assert np.ptp(np.degrees(np.arctan2(b, a))) < 4
    assert result.de00[0] > 5


def test_the_knee_leaves_alone_a_source_that_fits(separators):
    separator, ink = separators["medium"], np.clip(1.4 * random_ink(1000, limit=2.4) - 0.2, 0, 1)
    own = SourceGamut(separator.forward(ink), separator.black_lightness, separator.forward(np.eye(4)[:3]))
    assert (
        np.linalg.norm(compressed(separator, separator.colours(ink), own)[0] - separator.colours(ink), axis=1).mean()
        < 0.2
    )


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_any_leading_shape(separators, shape):
    result = separators["medium"].match(np.full((*shape, 3), 40.0))
    assert (result.ink.shape, result.lab.shape, result.de00.shape) == ((*shape, 4), (*shape, 3), shape)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"ink_limit": 0.03}, "3%, and must be from 100% to 400%"),
        ({"ink_limit": float("nan")}, "ink limit"),
        ({"ink_limit": "3"}, "must be a number"),
        ({"black": "hevy"}, "Did you mean heavy"),
        ({"black_limit": 1.2}, "black limit"),
        ({"black": "none", "black_start": 0.2}, "contradicts"),
        ({"black": "max", "black_width": 0.2}, "contradicts"),
        ({"black": "heavy", "black_limit": 0}, "contradicts"),
        ({"black": "heavy", "black_curve": [(1, 1)]}, "contradicts"),
        ({"black_curve": [(0.5, 0.6), (1, 0.4)]}, "turns back after 50%"),
        ({"black_curve": [(0, 0.1), (1, 1)]}, "bare paper"),
        ({"black_curve": [0.5, 1]}, "pairs"),
    ],
)
def test_senseless_settings_are_refused(settings, cause):
    with pytest.raises(ColortxError, match=cause):
        colortx.build("fogra39", **settings)
