"""Links as Little CMS applies them."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative

from awkward import awkward
from support import PERCEPTUAL, SimulatedPress, lcms, random_ink, through_link, tool

TINTS = np.linspace(0, 1, 41)


@pytest.fixture(scope="module")
def kept(fogra39, tmp_path_factory):
    path = tmp_path_factory.mktemp("links") / "kept.icc"
    options = {"intent": "relative", "keep_black": True, "keep_secondaries": True, "ink_limit": 2.8}
    colortx.link(fogra39, SimulatedPress(), path, **options)
    return path


def relative(printer, ink):
    return absolute_to_relative(printer.lab(np.clip(ink, 0, 1)), printer.paper)


@pytest.mark.parametrize("ink", range(4))
def test_one_ink_stays_alone_and_solid_stays_solid(kept, ink):
    result = through_link(np.outer(TINTS, np.eye(4)[ink]), kept)
    assert np.delete(result, ink, axis=1).max() == 0
    assert result[[0, -1], ink].tolist() == [0, 1]
    assert np.diff(result[:, ink]).min() > 0


def test_two_inks_gain_no_other(kept):
    result = through_link([[0, 1, 1, 0], [0, 0.33, 0.81, 0], [0.62, 0.17, 0, 0]], kept)
    assert result[0].tolist() == [0, 1, 1, 0]
    assert (result[1:] > 0).tolist() == [[False, True, True, False], [True, True, False, False]]


def test_black_follows_the_sources_and_the_other_inks_make_up_the_colour(kept, fogra39):
    ink = np.random.default_rng(0).uniform([0.35, 0.35, 0.35, 0], [0.6, 0.6, 0.6, 0.5], (200, 4))
    result, alone = through_link(ink, kept), through_link(ink * [0, 0, 0, 1], kept)
    assert_allclose(result[:, 3], alone[:, 3], atol=0.03)
    assert de00(relative(SimulatedPress(), result), relative(fogra39, ink)).mean() < 0.1


def test_rich_black_keeps_its_solid_within_the_limit(kept):
    result = through_link(np.maximum(random_ink(300), [0, 0, 0, 1]), kept)
    assert result[:, 3].min() == 1
    assert result.sum(axis=1).max() < 2.8001


def test_under_solid_black_no_other_ink_rises(kept):
    ink = np.maximum(random_ink(300), [0, 0, 0, 1])
    assert (through_link(ink, kept) - ink).max() < 0.003


def test_a_link_between_awkward_printers_keeps_light_tints(folder):
    flexo, laser = awkward("flexo"), awkward("dropout")
    colortx.link(flexo, laser, "link.icc", intent="relative")
    ink = 0.3 * random_ink(500) ** 2
    assert de00(relative(laser, through_link(ink, "link.icc")), relative(flexo, ink)).max() < 1
    assert de00(relative(laser, colortx.transform(link="link.icc")(ink)), relative(flexo, ink)).max() < 1


def test_leaving_a_pure_colour_makes_no_jump(kept):
    starts = np.array([[0, 0, 0, 0.5], [0, 0, 1, 0], [0, 1, 1, 0]])
    result = through_link(np.linspace(starts, 0.5, 41, axis=1).reshape(-1, 4), kept).reshape(3, 41, 4)
    assert np.abs(np.diff(result, axis=1)).max() < 0.05


def test_argyll_reads_a_link_and_its_sequence(kept):
    assert re.search("Link.*CMYK.*CMYK.*Relative", tool("iccdump", kept), re.DOTALL)
    assert re.search("fogra39.*simulated", tool("iccdump", "-v3", "-t", "pseq", kept), re.DOTALL)


@pytest.mark.slow
def test_a_link_to_itself_saves_ink_and_says_what_that_costs(fogra39, profiles, folder):
    linked, ink = (
        colortx.link(profiles[2], fogra39, "less.icc", ink_limit=2.4),
        np.random.default_rng(1).random((3000, 4)),
    )
    result, total = through_link(ink, "less.icc"), ink.sum(axis=1)
    assert result.sum(axis=1).max() < 2.4001
    assert_allclose(result[total < 2.2], ink[total < 2.2], atol=2e-4)
    changed = np.abs(result - ink).max(axis=1) > 0.005
    assert linked.ink_saving == pytest.approx(1 - result[changed].sum() / ink[changed].sum(), abs=0.01)
    cost = de00(lcms(ink, profiles[2], "lab"), lcms(result, profiles[2], "lab"))[changed].mean()
    assert linked.de00.mean == pytest.approx(cost, abs=0.05)
    assert cost < 0.4


@pytest.mark.slow
def test_heavier_black_saves_ink_under_the_limit_too(fogra39, folder):
    colortx.link(fogra39, fogra39, "gcr.icc", black="heavy")
    ink = np.array([[0.5, 0.4, 0.4, 0], [0, 0, 0, 0.5], [0.8, 0.3, 0, 0]])
    result = through_link(ink, "gcr.icc")
    assert result[0].sum() < 1.15
    assert_allclose(result[1:], ink[1:], atol=2e-4)
    assert de00(fogra39.lab(result), fogra39.lab(ink)).max() < 0.2


def test_the_absolute_intent_prints_the_sources_paper(proof, folder):
    news, ink = colortx.fit("newsprint"), np.vstack([np.zeros(4), random_ink(200, limit=2.4)])
    colortx.link(news, proof, "proof.icc", intent="absolute", icc_version=4)
    assert de00(proof.lab(through_link(ink, "proof.icc")), news.lab(ink)).max() < 0.5


def test_an_rgb_link_looks_like_the_profile(fogra39, profiles, folder):
    colortx.link("srgb", fogra39, "rgb.icc")
    rgb = np.vstack([np.ones(3), np.random.default_rng(0).random((500, 3))])
    result, expected = through_link(rgb, "rgb.icc"), lcms(rgb, "srgb", profiles[2], PERCEPTUAL)
    assert result[0].max() == 0
    assert de00(fogra39.lab(result), fogra39.lab(expected)).mean() < 0.15


def test_rgb_greys_become_black_alone(fogra39, folder):
    colortx.link("srgb", fogra39, "rgb.icc", keep_black=True, intent="relative", bpc=True)
    result = through_link(np.outer(TINTS, np.ones(3)), "rgb.icc")
    assert result[:, :3].max() == 0
    assert result[[0, -1], 3].tolist() == [1, 0]
