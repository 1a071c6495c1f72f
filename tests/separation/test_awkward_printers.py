"""Profiles of simulated printers with real ones' faults. Little CMS applies them; the closed form says what prints."""

import itertools
import warnings

import numpy as np
import pytest

import colortx
from colortx.colorimetry.difference import de00
from colortx.colorimetry.science import colour_science

from awkward import FAULTS, awkward
from support import ABSOLUTE, PERCEPTUAL, RELATIVE, SATURATION, lcms

CORNERS = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1]], float)
BLENDS = np.array([np.linspace(*ends, 65) for hue in CORNERS for ends in (([0] * 3, hue), (hue, [1] * 3))])

pytestmark = pytest.mark.slow


class Case:
    def __init__(self, name, path):
        self.printer, self.profile = awkward(name), path
        self.model = colortx.fit(self.printer.measured())
        with warnings.catch_warnings(action="ignore"):  # the noisiest charts rightly fail the model's own checks
            self.built = colortx.build(self.model, path)

    def device(self, ink):
        """And the other way round."""
        return 1 - ink if len(self.printer.inks) == 3 else ink

    def mixes(self, count):
        ink = np.random.default_rng(1).random((count, len(self.printer.inks)))
        ink[::2] **= 2
        return ink[ink.sum(axis=1) <= 3]

    def through(self, lab, intent):
        return lcms(lcms(lab, "lab", self.profile, intent), self.profile, "lab")


@pytest.fixture(scope="module", params=FAULTS)
def case(request, tmp_path_factory):
    return Case(request.param, tmp_path_factory.mktemp("awkward") / "press.icc")


def from_prophoto(rgb):
    colour = colour_science()
    return colour.XYZ_to_Lab(colour.RGB_to_XYZ(rgb, "ProPhoto RGB", apply_cctf_decoding=True), [0.3457, 0.3585])


def test_the_model_follows_the_tone_curves_and_calls_no_patch_misread(case):
    ink = case.mixes(2000)
    assert case.model.misread == ()
    assert de00(case.model.lab(ink), case.printer.lab(ink)).mean() < 0.1 + case.printer.noise / 2


def test_the_solver_reaches_the_colours_that_the_closed_form_prints(case):
    assert colortx.separate(case.printer, case.printer.lab(case.mixes(2000))).de00.max() < 1


def test_printable_colours_come_back_through_the_tables(case):
    lab = lcms(case.device(case.mixes(10000)), case.profile, "lab")
    error = de00(lab, case.through(lab, RELATIVE))
    assert np.percentile(error, 99) < 2
    assert error.max() < 4


def test_the_real_printer_prints_what_was_asked(case):
    wanted = case.printer.lab(case.mixes(3000))
    ink = case.device(lcms(wanted, "lab", case.profile, ABSOLUTE)).clip(0, 1)
    assert np.percentile(de00(wanted, case.printer.lab(ink)), 99) < 2


def test_black_is_within_2_of_the_darkest_with_a_modest_cast(case):
    ink = np.array(list(itertools.product(np.linspace(0, 1, 11), repeat=len(case.printer.inks))))
    sides = [
        lcms(case.device(ink[ink.sum(axis=1) <= 3]), case.profile, "lab", intent) for intent in (RELATIVE, ABSOLUTE)
    ]
    cast = np.minimum(*(np.hypot(*lab[:, 1:].T) for lab in sides))
    for intent in (PERCEPTUAL, RELATIVE, SATURATION):
        (black,) = case.through([[0, 0, 0]], intent)
        assert black[0] < sides[0][cast <= 8, 0].min() + 2
    assert min(np.hypot(*black[1:]), np.hypot(*case.built.black[1:])) < 8.1


def test_the_greys_bend_smoothly_and_stay_neutral_in_the_light_half(case):
    ramp = np.linspace([0, 0, 0], [100, 0, 0], 101)
    lab = case.through(ramp, PERCEPTUAL)
    assert np.diff(lab[:, 0]).min() > 0
    assert np.abs(np.diff(lab[:, 1:], axis=0)).max() < 0.8
    assert np.abs(lab[60:, 1:]).max() < 1


def test_blends_never_turn_back(case):
    for lab, limit in ((lcms(BLENDS.reshape(-1, 3), "srgb", "lab"), 0.5), (from_prophoto(BLENDS.reshape(-1, 3)), 1)):
        lightness = case.through(lab, PERCEPTUAL)[:, 0].reshape(BLENDS.shape[:2])
        assert (np.maximum.accumulate(lightness, axis=1) - lightness).max() < limit


@pytest.mark.parametrize("intent", [PERCEPTUAL, RELATIVE])
def test_prophotos_deep_blues_print_blue(case, intent):
    blues = from_prophoto(np.array([[30, 30, 200], [0, 0, 255], [50, 40, 230], [20, 20, 120]]) / 255)
    _, a, b = case.through(np.vstack([lcms([[0, 0, 1]], "srgb", "lab"), blues]), intent).T
    hues = np.degrees(np.arctan2(b, a)) % 360
    assert np.abs(hues[1:] - hues[0]).max() < 12


def test_the_ink_limit_holds_between_the_nodes_and_paper_stays_bare(case):
    lab = np.random.default_rng(2).uniform([0, -50, -50], [50, 50, 50], (50000, 3))
    for intent in (PERCEPTUAL, RELATIVE, SATURATION):
        assert case.device(lcms(lab, "lab", case.profile, intent)).sum(axis=1).max() < 3.001
        assert case.device(lcms([[100, 0, 0]], "lab", case.profile, intent)).max() < 1e-4


def test_pixels_convert_as_in_little_cms_both_ways(case):
    rgb = 1 - np.random.default_rng(3).random((3000, 3)) ** 2
    sent = colortx.transform("srgb", case.profile)(rgb), lcms(rgb, "srgb", case.profile, PERCEPTUAL)
    assert np.percentile(de00(*(case.printer.lab(case.device(side).clip(0, 1)) for side in sent)), 99) < 0.7
    ink = case.mixes(3000)
    lab = colortx.transform(case.profile, "lab", intent="relative")(case.device(ink))
    assert np.percentile(de00(lab, lcms(case.device(ink), case.profile, "lab")), 99) < 0.7


def test_the_tables_pass_their_own_checks(case):
    assert [check.name for check in case.built.checks if not check.passed and "patches" not in check.name] == []
