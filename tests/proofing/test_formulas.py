"""The formulas and limits behind proofing for a light, against closed forms and colour-science."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from colortx import Chart, ColortxError, Printer
from colortx.colorimetry.difference import de00
from colortx.colorimetry.light import named_light, standard_light
from colortx.colorimetry.science import colour_science
from colortx.colorimetry.spaces import hue_linear_to_lab, lab_to_hue_linear
from colortx.colorimetry.spectra import spectra_to_lab, tristimulus_weights
from colortx.models.ink_subsets import InkSubsets
from colortx.models.printer import FittedPerLight
from colortx.proofing.borrowing import Borrowed
from colortx.proofing.criteria import judge, require_evidence
from colortx.proofing.metamerism import mismatch, out_of_gamut, paired, press_mixes, same_mixes
from colortx.proofing.strips import outer_gamut
from colortx.proofing.viewing import Adapted, Unadapted, lit

from support import BANDS, SimulatedPress, SimulatedProofer, lab_under, random_ink, simulated_chart

PRESS, PROOFER, INK = SimulatedPress(), SimulatedProofer(), random_ink(40)
NM = np.arange(400.0, 701, 5)


class Drawn(Printer):
    """A printer whose spectra, or without `wavelengths` whose colours, are a given function of the ink."""

    name, inks = "drawn", PRESS.inks

    def __init__(self, function, wavelengths=None, chart=None):
        self._spectra, self.wavelengths, self.chart = function, wavelengths, chart

    def _lab(self, ink):
        return self._spectra(ink) if self.wavelengths is None else spectra_to_lab(self._spectra(ink), self.wavelengths)


class PerLight(Drawn, FittedPerLight):
    def under(self, light):
        return Drawn(lambda ink: lab_under(PRESS.spectra(ink), light.name))


FINE_PRESS = Drawn(lambda ink: CubicSpline(BANDS, PRESS.spectra(ink), axis=-1)(NM), NM)
"""The spectra that `lab_under` sums. ASTM E308's weights for 20 nm imply slightly different ones."""

PROCESS = InkSubsets(3, ((0, 1, 2),), (2, 0, 1))


def adapted(ink, name):
    """The press under a light, taken to ICC's D50 by colour-science's Bradford."""
    colour, d50 = colour_science(), np.array([0.9642, 1, 0.8249])
    white = colour.CCS_ILLUMINANTS["CIE 1931 2 Degree Standard Observer"][name]
    matrix = colour.adaptation.matrix_chromatic_adaptation_VonKries(colour.xy_to_XYZ(white), d50, "Bradford")
    xyz = colour.Lab_to_XYZ(lab_under(PRESS.spectra(ink), name), white)
    return colour.XYZ_to_Lab(xyz @ matrix.T, colour.XYZ_to_xy(d50))


def numbered(ink, ids=None):
    """A chart whose L* is the row's number."""
    return Chart("numbered", tuple(ids or range(len(ink))), ink, np.outer(range(len(ink)), [1, 0, 0]))


@pytest.mark.parametrize("printer", [FINE_PRESS, PerLight(PRESS.lab)])
def test_a_lit_printer_follows_equation_6_1(printer):
    assert_allclose(lit(printer, named_light("A")).lab(INK), lab_under(PRESS.spectra(INK), "A"), atol=0.02)
    assert lit(printer, standard_light()) is printer


@pytest.mark.parametrize("printer", [FINE_PRESS, PerLight(PRESS.lab)])
def test_several_lights_give_the_weighted_mean_of_the_adapted_colours(printer):
    seen, ink = Adapted(printer, {named_light("A"): 0.75, named_light("D65"): 0.25}), INK.reshape(8, 5, 4)
    tungsten, daylight = adapted(ink, "A"), adapted(ink, "D65")
    assert_allclose(seen.each(ink), np.stack([tungsten, daylight], axis=2), atol=0.02)
    assert_allclose(seen.lab(ink), 0.75 * tungsten + 0.25 * daylight, atol=0.02)


def test_a_profiles_adaptation_is_taken_out_again():
    profile = Drawn(lambda ink: adapted(ink, "A"))
    assert_allclose(Unadapted(profile, named_light("A")).lab(INK), lab_under(PRESS.spectra(INK), "A"), atol=0.02)


def test_other_lights_are_known_from_predicted_spectra_or_by_fitting_to_measured_ones():
    charts = (simulated_chart(), simulated_chart(spectral=False), None)
    assert [PerLight(PRESS.lab, chart=chart).knows_lights for chart in charts] == [True, False, False]
    assert [printer.knows_lights for printer in (PRESS, Drawn(PRESS.lab, chart=charts[0]))] == [True, False]


@pytest.mark.parametrize("darker", [1, 0.02])
def test_borrowed_spectra_have_the_printers_own_colour_even_below_the_knee_of_lab(darker):
    printer, donor = (Drawn(lambda ink, own=own: darker * own.spectra(ink), BANDS) for own in (PRESS, PROOFER))
    borrowed = Borrowed(Drawn(printer.lab), donor)
    assert_array_equal(borrowed.lab(INK), printer.lab(INK))
    assert_allclose(spectra_to_lab(borrowed.spectra(INK), BANDS), printer.lab(INK), atol=1e-3)


def test_a_borrowed_spectrum_changes_as_the_donors_ink_does_and_a_little_over_60_nm():
    """The likeliest change under a covariance S, given its three sums W'x, is a mix of the columns of S W."""
    shape = 0.1 + 0.3 * np.exp(-(((BANDS - 540) / 50) ** 2))
    donor = Drawn(lambda ink: (0.9 - np.outer(ink[:, 1], shape)) ** 3, BANDS)
    borrowed = Borrowed(Drawn(lambda ink: donor.lab(ink) + np.array([-2, 3, 4])), donor)
    changes = (np.cbrt(borrowed.spectra(INK)) - np.cbrt(donor.spectra(INK))).T
    smooth = np.exp(-((BANDS[:, None] - BANDS) ** 2) / (2 * 60**2))
    likely = (np.outer(shape, shape) + 0.03 * np.mean(shape**2) * smooth) @ tristimulus_weights(tuple(BANDS))
    assert_allclose(likely @ np.linalg.lstsq(likely, changes)[0], changes, atol=1e-9)


def test_a_mismatch_is_between_both_printers_under_the_light():
    expected = de00(lab_under(PRESS.spectra(INK), "A"), lab_under(PRESS.spectra(INK / 2) / 2, "A"))
    darker = Drawn(lambda ink: FINE_PRESS.spectra(ink) / 2, NM)
    assert_allclose(mismatch(FINE_PRESS, INK, darker, INK / 2, named_light("A")), expected, atol=0.02)


def test_the_press_mixes_are_even_in_cmy_lighter_in_black_and_within_the_limit():
    every = press_mixes(PROCESS, 4)
    assert_allclose(every.mean(axis=0), [1 / 2, 1 / 2, 1 / 2, 1 / 3], atol=0.02)  # four standard errors
    assert_array_equal(press_mixes(PROCESS, 2), every[every.sum(axis=1) <= 2])


@pytest.mark.parametrize("bend", [1, 2])
def test_the_share_out_of_gamut_is_by_volume_and_counts_what_is_over_1_de00_away(bend):
    """A box from L* 21 to 96, and a proofer that stops at 52. Near L* 50, dE00 is the difference in L*."""
    totals = []

    def box(ink):
        totals.append(ink.sum(axis=1).max())
        return [21, -6, -6] + ink[:, :3] ** bend * [74.999, 11.999, 11.999]

    def nearest(colours, _):
        return lab_to_hue_linear(np.maximum(hue_linear_to_lab(colours), [52, -99, -99]))

    press = SimpleNamespace(channels=SimpleNamespace(subsets=PROCESS), settings=SimpleNamespace(ink_limit=3.2))
    assert out_of_gamut(box, press, SimpleNamespace(nearest=nearest)) == pytest.approx(30 / 75, abs=0.005)
    assert totals == [pytest.approx(3.195, abs=0.005)]


def test_mixes_are_the_same_if_no_ink_differs_by_over_three_thousandths():
    ink = 0.1 + 0.8 * INK
    rows, found = same_mixes(numbered(ink), ink[[7, 3]] + [[0.0029, -0.0029, 0.0029, 0.0029], [0, 0, 0, 0.0031]])
    assert (rows.tolist(), found.tolist()) == ([7, 3], [True, False])


@pytest.mark.parametrize("order", [1, -1])
def test_charts_pair_by_ink_if_they_share_half_of_the_smaller(order):
    large = numbered(INK[:20])
    first, second = paired(*(large, numbered(INK[15:25]))[::order])[::order]
    assert_array_equal(first.ink, second.ink)
    assert sorted(zip(first.lab[:, 0], second.lab[:, 0], strict=True)) == [(15 + row, row) for row in range(5)]
    with pytest.raises(ColortxError, match="share neither"):
        paired(*(large, numbered(INK[16:25]))[::order])


def test_charts_of_other_inks_pair_by_ids_that_are_unique():
    rgb = replace(numbered(INK[:3], "bca"), ink=INK[:3, :3], inks=("R", "G", "B"))
    first, second = paired(numbered(INK[:3], "cab"), rgb)
    assert (first.lab[:, 0].tolist(), second.lab[:, 0].tolist()) == ([1, 2, 0], [2, 0, 1])
    with pytest.raises(ColortxError, match="share neither"):
        paired(numbered(INK[:3], "aab"), numbered(INK[3:6], "aab"))


def judged(ink, name, reference=(50.0, 0, 0), measured=(50.0, 0, 0)):
    """The first criterion of that name."""
    colours = (np.broadcast_to(lab, (len(ink), 3)) for lab in (reference, measured))
    return next(each for each in judge(np.array(ink, float), *colours, None) if each.name == name)


@pytest.mark.parametrize(("chroma", "turn"), [(55, 0.04), (66, -0.005), (63, 0)])
def test_a_solids_hue_difference_leaves_out_its_chroma_and_black(chroma, turn):
    """CIE 15 gives dH as 2 sqrt(C1 C2) sin(dh / 2)."""
    measured = [[47, chroma * np.cos(turn), chroma * np.sin(turn)]] * 3 + [[50, 0, 60]]
    found = judged(np.eye(4), "CMY solids", (50, 60, 0), measured)
    assert (found.value, found.patches) == (pytest.approx(2 * np.sqrt(60 * chroma) * abs(np.sin(turn / 2))), 3)


def test_a_greys_cast_is_its_chroma_in_a_and_b_together():
    near, far = (judged([[0.33, 0.25, 0.25, 0]], "CMY greys", (50, a, 4.8)) for a in (3.5, 3.7))
    assert (near.patches, near.missing, far.patches, far.missing) == (1, None, 0, "greys of C, M and Y")


def test_the_likeliest_strips_missing_greys_are_named_if_half_of_them_are_there():
    ink = np.array([[90, 85.34, 85.34, 0], [3, 2.24, 2.24, 0], [25, 18.88, 18.88, 0]]) / 100  # two are 2009's too
    assert judged(ink, "CMY greys").missing == "the Idealliance 2013 grey 10/7.46/7.46, 50/40/40, 75/66.12/66.12"
    assert judged(ink[:2], "CMY greys").missing is None
    wedge = np.array([[20, 12, 12, 0], [40, 27, 27, 0], [60, 45, 45, 0]]) / 100
    repeated = np.outer([0.999, 1, 1.001, 1.002], ink[0])  # one grey, however often it is listed
    assert "Fogra MediaWedge" in judged([*wedge, *repeated], "CMY greys").missing


def test_an_outer_patch_counts_once_however_it_is_rounded():
    few = outer_gamut()[-112:]
    assert judged([*few, *(0.998 * few)], "Outer gamut").passed is None


def test_20_mixes_are_evidence_enough_without_paper_solid_or_grey():
    ink, lab = 0.1 + INK[:20] / 2, np.tile([50.0, 20, 0], (20, 1))
    require_evidence(ink, judge(ink, lab, lab, None))
    with pytest.raises(ColortxError, match="19 ink mixes hold no bare paper"):
        require_evidence(ink[1:], judge(ink[1:], lab[1:], lab[1:], None))
