"""Calibration curves: their aims, their files, and profiles and images through them."""

import struct
from dataclasses import replace

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.calibration import aims
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import D50, lab_to_xyz
from colortx.inputs.sources import open_curves

from ink_sets import Press
from support import SimulatedPress, lcms, random_ink, simulated_chart, solids_and_ramps, tool

TINTS, PRESS = np.linspace(0, 1, 21), SimulatedPress()
pytestmark = pytest.mark.usefixtures("folder")


def through(found, ink):
    curves = found.curves.values()
    return np.stack([np.interp(100 * ink[..., at], found.tints, own) / 100 for at, own in enumerate(curves)], axis=-1)


def tone_values(lab_of, found=None):
    """Murray and Davies' area of each ink at TINTS, shaped (inks, tints)."""
    ramps = TINTS[:, None] * np.eye(4)[:, None]
    xyz = lab_to_xyz(lab_of((through(found, ramps) if found else ramps).reshape(-1, 4)), D50).reshape(4, -1, 3)
    values = np.einsum("itc,ic->it", xyz, [[1, 0, -0.55], [0, 1, 0], [0, 0, 1], [0, 1, 0]])
    return (values - values[:, :1]) / (values[:, -1:] - values[:, :1])


class Saturating(SimulatedPress):
    """An inkjet whose inks gain no colour past 80%."""

    def _spectra(self, ink):
        return super()._spectra(np.minimum(ink / 0.8, 1))


@pytest.mark.parametrize(("aim", "gain"), list(zip(aims.ISO_GAINS, (16, 19, 22, 25, 28), strict=True)))
def test_each_iso_aim_gives_its_mid_tone_gain(aim, gain):
    assert_allclose(100 * tone_values(PRESS.lab, colortx.calibrate(PRESS, aim=aim))[:, 10], 50 + gain, atol=0.1)


def test_an_uncoated_press_takes_a_coated_ones_tone_values(profiles):
    uncoated, found = colortx.fit("fogra29"), colortx.calibrate("fogra29", aim=profiles[2])
    wanted = tone_values(lambda ink: lcms(ink, profiles[2], "lab"))
    assert np.abs(tone_values(uncoated.lab) - wanted).max() > 0.04
    assert_allclose(tone_values(uncoated.lab, found), wanted, atol=0.003)


def test_noisy_readings_give_smooth_rising_curves_that_keep_their_ends():
    chart = simulated_chart(np.vstack([solids_and_ramps(), random_ink(150)]), spectral=False)
    noisy = replace(chart, lab=chart.lab + np.random.default_rng(0).normal(0, 0.4, chart.lab.shape))
    found = colortx.calibrate(noisy, aim="iso-c")
    curves = np.array(list(found.curves.values()))
    assert_allclose(curves[:, [0, -1]], [[0, 100]] * 4)
    assert np.diff(curves).min() > 0.3
    assert np.abs(np.diff(curves, 2)).max() < 0.06
    assert_allclose(tone_values(PRESS.lab, found), [aims.iso_tone("iso-c", TINTS)] * 4, atol=0.012)


def test_linear_gives_even_steps_and_says_where_an_ink_saturates():
    found = colortx.calibrate(Saturating(), aim="linear")
    assert_allclose(list(found.limits.values()), 80, atol=3)
    roots = np.cbrt(lab_to_xyz(Saturating().lab(through(found, np.outer(TINTS, [0, 1, 0, 0]))), D50) / D50)
    distance = np.linalg.norm(roots - roots[0], axis=1)
    assert_allclose((distance / distance[-1])[:-2], TINTS[:-2], atol=0.005)
    assert found.curves["M"][-1] == 100
    assert set(colortx.calibrate(PRESS, aim="linear").limits.values()) == {100}


@pytest.mark.parametrize("chart", ["gracol", "swop3", "swop5"])
@pytest.mark.slow
def test_the_grey_aims_agree_with_the_data_sets_that_were_made_to_them(chart):
    patches, tints = colortx.read_chart(chart).averaged(), np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1])
    paper, press = patches.lab[0], colortx.fit(chart)
    black, grey = press.lab(np.outer(tints, [0, 0, 0, 1])), press.lab(np.pad(aims.grey_mixes(tints), [(0, 0), (0, 1)]))
    assert_allclose(aims.black_aim(tints, paper, black[-1]), black[:, 0], atol=0.8)
    assert_allclose(aims.grey_aim(tints, paper, grey[-1]), grey, atol=1.0)
    assert_allclose(aims.grey_mixes(np.array([0.25, 0.5, 0.75]))[:, 1], [0.19, 0.40, 0.66], atol=0.002)


def test_grey_makes_greys_neutral_on_the_published_tone_scale(folder):
    found = colortx.calibrate(PRESS, aim="grey", report="grey.html")
    mixes = np.array([[0.25, 0.189, 0.189, 0], [0.5, 0.4, 0.4, 0], [0, 0, 0, 0.25], [0, 0, 0, 0.5]])
    lab = PRESS.lab(through(found, mixes))
    assert np.hypot(*PRESS.lab(mixes[1])[1:]) > 2
    assert_allclose(lab[:2, 1:], np.outer([0.75, 0.5], PRESS.paper[1:]), atol=0.1)
    densities = np.log10(lab_to_xyz(PRESS.paper, D50)[1] / lab_to_xyz(lab, D50)[:, 1])
    assert_allclose(densities, [0.25, 0.54, 0.22, 0.50], atol=0.02)
    assert "Grey balance before and after" in (folder / "grey.html").read_text()


def test_extra_inks_become_linear_under_an_aim_that_lacks_them():
    found = colortx.calibrate(Press("CMYKO"), "five.txt", aim="iso-a")
    assert_allclose(found.tone["O"]["after"], found.tints, atol=0.3)
    assert open_curves("five.txt").inks == tuple("CMYKO")


@pytest.mark.parametrize(("name", "close"), [("curves.txt", 1e-6), ("curves.cal", 2e-4), ("curves.acv", 0.004)])
@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.slow
def test_each_format_holds_the_curves_and_convert_applies_them(name, close, depth):
    found, top = colortx.calibrate(PRESS, name, aim="iso-e"), 2**depth - 1
    pixels = np.random.default_rng(0).integers(0, top + 1, (9, 30, 4), f"uint{depth}")
    pixels[0, :2] = [[0], [top]]
    tifffile.imwrite("job.tif", pixels, photometric="separated")
    done = colortx.convert("job.tif", "plates.tif", curves=name)
    assert_allclose(
        plates := tifffile.imread("plates.tif"), top * through(found, pixels / top), atol=0.51 + top * close
    )
    assert (plates[0, :2] == pixels[0, :2]).all()
    assert done.profile is None


def test_argyll_applies_our_cal_and_photoshops_layout_is_kept(folder, profiles):
    found = colortx.calibrate(PRESS, "curves.cal", aim="iso-e")
    pixels = np.random.default_rng(0).integers(0, 65536, (9, 30, 4), np.uint16)
    tifffile.imwrite("job.tif", pixels, photometric="separated", metadata=None)
    tool("cctiff", "-p", "curves.cal", "job.tif", "argyll.tif")
    assert_allclose(tifffile.imread("argyll.tif") / 65535, through(found, pixels / 65535), atol=5e-4)
    tool("applycal", "curves.cal", str(profiles[2]), "applied.icc")

    colortx.calibrate(PRESS, "curves.acv", aim="iso-e")
    data = (folder / "curves.acv").read_bytes()
    assert struct.unpack_from(">7H", data) == (4, 5, 2, 0, 0, 255, 255)
    outputs, inputs = np.frombuffer(data, ">u2", 2 * data[15], 16).reshape(-1, 2).T
    cyan = 100 - CubicSpline(inputs, outputs, bc_type="natural")(255 - 2.55 * np.array(found.tints)) / 2.55
    assert_allclose(cyan, found.curves["C"], atol=0.4)


def test_convert_separates_and_then_applies_the_curves(profiles):
    found = colortx.calibrate(PRESS, "curves.txt", aim="iso-e")
    colortx.convert("portrait", "plain.tif", to=profiles[2], depth=16)
    with pytest.warns(ColortxWarning) as told:
        done = colortx.convert("portrait", "plates.tif", to=profiles[2], depth=16, curves="curves.txt")
    assert ["not built with these curves" in str(told[0].message), "after the curves" in str(told[1].message)] == [
        True
    ] * 2
    plates = tifffile.imread("plates.tif") / 65535
    assert_allclose(plates, through(found, tifffile.imread("plain.tif") / 65535), atol=2e-5)
    assert done.ink_reached == pytest.approx(plates.sum(axis=-1).max())


@pytest.mark.slow
def test_older_curves_are_composed_and_a_model_follows_the_new_ones(folder):
    older, ink = colortx.calibrate(PRESS, "older.txt", aim="iso-e"), np.vstack([solids_and_ramps(), random_ink(150)])
    chart = replace(simulated_chart(through(older, ink)), ink=ink)
    found = colortx.calibrate(chart, "new.txt", aim="iso-a", printed_through="older.txt")
    assert_allclose(tone_values(PRESS.lab, found), [aims.iso_tone("iso-a", TINTS)] * 4, atol=0.003)
    assert found.tone["K"]["before"][50] == pytest.approx(78, abs=0.3)
    model, tried = colortx.fit(chart, curves="new.txt", printed_through="older.txt"), random_ink(200, seed=3)
    assert de00(model.lab(tried), PRESS.lab(through(found, tried))).mean() < 0.1
    with pytest.warns(ColortxWarning, match="replaces older curves"):
        colortx.fit(chart, curves="new.txt")


@pytest.mark.usefixtures("coarse")
@pytest.mark.filterwarnings("ignore:.*(on the plates|after the curves)")
@pytest.mark.parametrize("kind", ["recipe", "printer", "profile without a chart"])
@pytest.mark.slow
def test_a_profile_through_curves_is_that_of_the_calibrated_press(kind, folder):
    found = colortx.calibrate(PRESS, "curves.txt", aim="iso-e")
    if kind == "recipe":
        colortx.merge(simulated_chart(np.vstack([solids_and_ramps(), random_ink(150)])), "press.txt")
        (folder / "press.toml").write_text('chart = "press.txt"\ncurves = "curves.txt"')
        built = colortx.build("press.toml", "press.icc")
    elif kind == "printer":
        built = colortx.build(PRESS, "press.icc", curves="curves.txt")
    else:
        colortx.build(PRESS, "raw.icc", ink_limit=2.6)
        built = colortx.build("raw.icc", "press.icc", curves="curves.txt")
        assert built.ink_limit == pytest.approx(2.6)
    ink = random_ink(300, 2.6)
    assert de00(lcms(ink, folder / "press.icc", "lab", intent=3), PRESS.lab(through(found, ink))).mean() < 0.1
    assert "through curves" in built.description

    other = colortx.calibrate(PRESS, "other.txt", aim="iso-a")
    colortx.convert("portrait", "plates.tif", to="press.icc", curves="curves.txt")
    for work, cause in [
        (lambda: colortx.convert("portrait", "plates.tif", to="press.icc", curves="other.txt"), "other curves"),
        (lambda: colortx.build("press.icc", curves="curves.txt"), "already describes"),
        (lambda: colortx.calibrate("press.icc", aim="iso-a"), "already describes"),
        (lambda: colortx.calibrate("press.icc", aim="iso-a", printed_through="other.txt"), "already describes"),
    ]:
        with pytest.raises(ColortxError, match=cause):
            work()
    again = colortx.calibrate("press.icc", aim="iso-a", printed_through="curves.txt")
    assert_allclose(again.curves["K"], other.curves["K"], atol=0.3)


@pytest.mark.usefixtures("coarse")
def test_curves_that_take_the_plates_over_the_ink_limit_are_warned_of():
    colortx.calibrate(PRESS, "curves.txt", aim="iso-e")
    with pytest.warns(ColortxWarning, match=r"take 240% ink in a file to 2[5-9]\d% on the plates"):
        colortx.build(PRESS, curves="curves.txt", ink_limit=2.4)


def test_one_ink_of_any_colour_takes_its_own_curve():
    found = colortx.calibrate(Press("C"), "cyan.txt", aim="iso-e")
    tifffile.imwrite("grey.tif", np.full((2, 2), 153, np.uint8))
    colortx.convert("grey.tif", "plate.tif", curves="cyan.txt")
    assert_allclose(255 - tifffile.imread("plate.tif"), 2.55 * found.curves["C"][40], atol=0.51)


def test_what_makes_no_sense_is_refused(folder, small_model):
    colortx.calibrate(Press("CMY"), "three.txt", aim="linear")
    colortx.merge(small_model, "press.txt")
    (folder / "falling.txt").write_text((folder / "three.txt").read_text().replace("\n51\t50.0\t", "\n51\t50.0\t0.0#"))
    for work, cause in [
        (lambda: colortx.calibrate(PRESS, "c.txt"), "aim="),
        (lambda: colortx.calibrate(PRESS, "c.txt", aim="iso-f"), "iso-a, iso-b"),
        (lambda: colortx.calibrate(PRESS, "c.icc", aim="grey"), "end the name in"),
        (lambda: colortx.calibrate(PRESS, "press.txt", aim="grey"), "may hold measurements"),
        (lambda: colortx.calibrate(Press("CMYKO"), "c.acv", aim="grey"), "cannot hold curves for CMYKO"),
        (lambda: colortx.calibrate(Press("KO"), "c.txt", aim="grey"), "greys need C, M and Y"),
        (lambda: colortx.fit(small_model, curves="three.txt"), "for CMY, and not for CMYK"),
        (lambda: colortx.fit(small_model, curves="press.txt"), "no curves"),
        (lambda: colortx.fit(small_model, curves="falling.txt"), "falling.txt"),
        (lambda: colortx.convert("portrait", "c.tif", curves="three.txt"), "Separate it with to="),
        (lambda: colortx.convert("portrait", "c.tif", to="srgb", curves="three.txt"), "not for RGB"),
    ]:
        with pytest.raises(ColortxError, match=cause):
            work()
    assert not list(folder.glob("c.*"))
