"""Profiles, links and proofs for a light, between two simulated printers. Little CMS applies them."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.colorimetry.science import colour_science
from colortx.icc.container import Profile
from colortx.measurements import cgats

from support import (
    ABSOLUTE,
    PERCEPTUAL,
    SimulatedPress,
    SimulatedProofer,
    lab_under,
    lcms,
    random_ink,
    simulated_chart,
    spectral_chart,
    through_link,
    tiff_colours,
)

PRESS, PROOFER = SimulatedPress(), SimulatedProofer()
INK = random_ink(400, 2.6)
LIGHTS = ("D50", "FL11", "A")


def error(proof_ink, light, ink=INK, proofer=PROOFER):
    return de00(lab_under(PRESS.spectra(ink), light), lab_under(proofer.spectra(proof_ink), light))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return tmp_path_factory.mktemp("lights")


@pytest.fixture(scope="module")
def booth(made):
    colortx.link(PRESS, PROOFER, made / "d50.icc", illuminant="D50")
    return through_link(INK, made / "d50.icc")


@pytest.fixture(scope="module")
def under_a(made):
    colortx.build(PRESS, made / "a.icc", illuminant="A", export=made)
    return made / "a.icc"


def test_a_profile_for_a_light_is_adapted_as_icc_requires(under_a):
    colour, profile = colour_science(), Profile.parse(under_a.read_bytes(), "a")
    white = colour.xy_to_XYZ([0.44757, 0.40745])
    bradford = colour.adaptation.matrix_chromatic_adaptation_VonKries(white, [0.9642, 1, 0.8249], "Bradford")
    assert profile.text("desc").endswith("for A")
    assert_allclose(profile.adaptation, bradford, atol=0.002)
    adapted = colour.Lab_to_XYZ(lab_under(PRESS.spectra(INK), "A"), colour.XYZ_to_xy(white)) @ bradford.T
    assert de00(lcms(INK, under_a, "lab", ABSOLUTE), colour.XYZ_to_Lab(adapted, [0.3457, 0.3585])).mean() < 0.15


def test_such_a_profile_answers_for_its_own_light_and_warns_under_d50(under_a):
    ink = np.vstack([np.zeros(4), INK])
    chart = spectral_chart(ink, PRESS.spectra(ink))
    assert colortx.check(under_a, chart, illuminant="A").de00.mean < 0.1
    with pytest.warns(ColortxWarning, match="built for another light"):
        assert colortx.check(under_a, chart).de00.mean > 1


def test_the_exported_tables_agree_with_the_press(under_a, made):
    with np.load(made / "tables.npz") as tables:
        assert_allclose(tables["forward"][4, 8, 12, 0], lab_under(PRESS.spectra([0.2, 0.4, 0.6, 0]), "A"), atol=0.2)
        colour = [tables["lightness"][24], tables["opponent"][26], tables["opponent"][23]]
        assert_allclose(lab_under(PRESS.spectra(tables["inverse"][24, 26, 23]), "A"), colour, atol=0.4)
    for name, count in (("forward.txt", 11**4), ("inverse.txt", 21 * 25**2)):
        (table,) = cgats.parse((made / name).read_text())
        rows = np.array(table.rows, float)
        assert (len(rows), table.keywords["ILLUMINATION_NAME"]) == (count, "A")
        middle = rows[count // 2]
        assert_allclose(lab_under(PRESS.spectra(middle[1:5] / 100), "A"), middle[5:], atol=0.4)
    shown = lcms(lcms([[0.75, 0.5, 0.25]], "srgb", under_a, PERCEPTUAL), under_a, "lab", ABSOLUTE)
    cube = colour_science().read_LUT(made / "screen.cube")
    assert_allclose(cube.apply([[0.75, 0.5, 0.25]]), lcms(shown, "lab", "srgb"), atol=1e-4)


def test_a_link_for_the_light_removes_the_drift(booth, made):
    linked = colortx.link(PRESS, PROOFER, made / "f11.icc", illuminant="F11")
    left = error(through_link(INK, made / "f11.icc"), "FL11")
    assert np.median(left) < 0.25 < 0.75 < np.median(error(booth, "FL11"))
    assert linked.intent == "absolute"
    assert linked.lights["F11"].mean == pytest.approx(left.mean(), abs=0.15)


@pytest.mark.slow
def test_the_freedom_in_black_holds_a_proof_under_several_lights(booth, made):
    colortx.link(PRESS, PROOFER, made / "all.icc", illuminant=LIGHTS)
    colortx.link(PRESS, PROOFER, made / "fixed.icc", illuminant={"D50": 1, "F11": 1, "A": 1}, black="medium")
    free, fixed = (through_link(INK, made / name) for name in ("all.icc", "fixed.icc"))
    worst = [max(error(ink, light).mean() for light in LIGHTS) for ink in (free, fixed, booth)]
    assert worst[0] < 0.9 * worst[1] < 0.8 * worst[2]
    blends = through_link(np.linspace(INK[:20], INK[20:40], 65).reshape(-1, 4), made / "all.icc").reshape(65, 20, 4)
    assert np.percentile(np.abs(np.diff(blends, 2, axis=0)), 99) < 0.01
    assert through_link([[0, 0, 0, 0]], made / "all.icc").max() < 0.002


@pytest.mark.parametrize("spectral", [True, False])
@pytest.mark.slow
def test_a_measured_proof_refines_the_link(booth, made, spectral):
    class Drifted(SimulatedProofer):
        gain = 0.55

    strip = np.array(
        [mix for mix in itertools.product((0, 0.4, 1), (0, 0.4, 1), (0, 0.4, 1), (0, 0.5)) if sum(mix) < 3]
    )
    measured = spectral_chart(strip, Drifted().spectra(through_link(strip, made / "d50.icc")))
    measured = measured if spectral else replace(measured, spectra=None, wavelengths=None)
    earlier = made / "d50.icc" if spectral else None
    colortx.link(PRESS, PROOFER, made / "new.icc", illuminant="D50", refine=measured, printed_with=earlier)
    before, after = (error(ink, "D50", proofer=Drifted()) for ink in (booth, through_link(INK, made / "new.icc")))
    assert after.mean() < 0.4 * before.mean()
    with pytest.raises(ColortxError, match="which is no drift"):
        colortx.link(PRESS, PROOFER, refine=replace(measured, ink=strip[::-1]), printed_with=made / "d50.icc")


def test_proof_matches_the_press_and_reports_what_it_cannot_reach(folder, profiles):
    class Pale(SimulatedPress):
        name, peaks = "pale", tuple((at, width, top / 2) for at, width, top in SimulatedPress.peaks)

    tifffile.imwrite("job.tif", (INK[None] * 0.3 * 65535).astype("u2"), photometric="separated")
    done = colortx.proof("job.tif", "proof.tif", press=PRESS, proofer=Pale(), illuminant="A")
    assert np.median(error(tiff_colours("proof.tif"), "A", 0.3 * INK, Pale())) < 0.25
    assert 0.3 < done.link.out_of_gamut < 0.95
    assert done.image.profile.startswith("pale")


@pytest.mark.slow
def test_proof_separates_rgb_for_the_press_first(folder, profiles, capsys):
    rgb = np.random.default_rng(0).integers(60, 200, (1, 50, 3), np.uint8)
    tifffile.imwrite("photo.tif", rgb, photometric="rgb")
    command = ["proof", "photo.tif", "-o", "proof.tif", "--from", "srgb", "--json"]
    assert run([*command, "--press", str(profiles[2]), "--proofer", str(profiles[4])]) == 0
    on_press = lcms(lcms(rgb[0] / 255, "srgb", profiles[2], PERCEPTUAL), profiles[2], "lab", ABSOLUTE)
    assert de00(lcms(tiff_colours("proof.tif"), profiles[4], "lab", ABSOLUTE), on_press).max() < 0.6
    assert json.loads(capsys.readouterr().out)["out_of_gamut"] < 1


@pytest.mark.slow
def test_proof_fits_a_chart_once_for_its_link_and_its_profile(folder, coarse, profiles):
    tifffile.imwrite("job.tif", np.zeros((2, 2, 4), np.uint8), photometric="separated")
    steps = []
    with pytest.warns(ColortxWarning, match="the white of v2 is out of reach"):
        colortx.proof(
            "job.tif", "proof.tif", press=profiles[2], proofer=simulated_chart(), progress=steps.append, cache=False
        )
    assert sum(step.startswith("Fitting") for step in steps) == 1


def test_a_job_that_was_separated_for_another_press_is_pointed_out(folder, profiles):
    pixels = np.zeros((2, 2, 4), np.uint8)
    tifffile.imwrite("job.tif", pixels, photometric="separated", iccprofile=profiles[2].read_bytes())
    colortx.simulate("job.tif", "same.png", press=profiles[4])
    with pytest.warns(ColortxWarning, match="job.tif: its profile, fogra39.* from simulated"):
        colortx.simulate("job.tif", "other.png", press=PRESS)
    with pytest.raises(ColortxError, match="needs a press of inks"):
        colortx.proof("job.tif", "proof.tif", press="srgb", proofer=PROOFER)


def test_metamerism_predicts_the_drift_and_what_a_new_proof_recovers(booth, folder):
    facts = colortx.metamerism(PRESS, PROOFER, illuminant="F11", report="drift.html")
    d50, f11 = facts["lights"]
    assert f11["drift"]["median"] == pytest.approx(np.median(error(booth, "FL11")), rel=0.15)
    assert max(d50["drift"]["median"], f11["rematched"]["median"]) < 0.05
    assert f11["recovered"] > 80
    assert (folder / "drift.html").read_text().count("<img") == 2


def test_two_measured_charts_are_compared_directly(booth):
    on_press, on_proof = spectral_chart(INK, PRESS.spectra(INK)), spectral_chart(booth, PROOFER.spectra(booth))
    for proof in (on_proof, replace(on_proof, ink=INK).rows(np.arange(len(INK))[::-1])):  # by ID, then by ink
        _, a = colortx.metamerism(on_press, proof, illuminant="A", direct=True)["lights"]
        assert a["drift"]["mean"] == pytest.approx(error(booth, "A").mean(), abs=0.05)
    with pytest.raises(ColortxError, match="share neither"):
        colortx.metamerism(on_press, on_proof.rows(np.arange(9)), direct=True)


@pytest.mark.parametrize(("adaptation", "paper"), [(1, True), (1, False), (0, False)])
def test_simulate_shows_the_paper_under_each_light(folder, adaptation, paper):
    ink = np.zeros((30, 20, 4), np.uint8)
    ink[15:, :, 3] = 255
    tifffile.imwrite("job.tif", ink, photometric="separated", extratags=[(274, "H", 1, 6)])  # black turns to the left
    options = {"adaptation": adaptation, "paper": paper, "difference": True, "out_of_gamut": True}
    facts = colortx.simulate("job.tif", "out.png", press=PRESS, illuminant="A", **options)
    assert [light["light"] for light in facts["lights"]] == ["D50", "A"]
    with Image.open("out.png") as page:
        (black, booth), (_, lamp) = ([page.getpixel((left + x, 50)) for x in (5, 25)] for left in (16, 352))
    assert_allclose(booth, 255 * lcms([PRESS.paper if paper else [100, 0, 0]], "lab", "srgb")[0], atol=1)
    assert max(black) < 70
    assert lamp[0] - lamp[2] > 60 if adaptation == 0 else np.abs(np.subtract(lamp, booth)).max() < 3


def test_simulate_marks_what_the_press_cannot_print(folder, profiles):
    Image.fromarray(np.array([[[0, 255, 0], [150, 120, 100], [128, 128, 128], [5, 5, 5]]], np.uint8)).save("in.png")
    facts = colortx.simulate("in.png", "out.png", press=profiles[2], source="srgb", out_of_gamut=True)
    assert facts["out_of_gamut"] == 25
