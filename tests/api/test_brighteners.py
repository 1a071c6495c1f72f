"""Brighteners and measurement conditions, through every command."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.colorimetry.light import named_light
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.proofing.viewing import from_adapted

from glowing import BANDS, GRID, reading, true_lab
from support import ABSOLUTE, SAMPLES, lcms, random_ink

pytestmark = pytest.mark.usefixtures("folder", "coarse")
PAPER, TINTS = np.zeros((1, 4)), np.vstack([np.zeros(4), 0.5 * random_ink(30)])


@pytest.fixture(scope="module")
def both():
    return colortx.fit([reading("M2"), reading("M1")])


@pytest.fixture(scope="module")
def unbrightened():
    return colortx.fit(replace(reading("M1", strength=0), name="plain"))


def under_led(printer, **options):
    return de00(colortx.predict(printer, TINTS, illuminant="LED-B3", **options).lab, true_lab("LED-B3", TINTS))


def test_d50_stays_as_measured_under_m1_or_else_m0(both):
    assert_allclose(colortx.predict(both, GRID, illuminant="D50").lab, reading("M1").lab, atol=0.1)
    for conditions, main in (("M2 M0", "M0"), ("M0 M1 M2", "M1")):
        assert_array_equal(colortx.read_chart([*map(reading, conditions.split())]).spectra, reading(main).spectra)


def test_the_correction_is_on_and_can_be_turned_off(both):
    assert under_led(both).mean() < 0.12
    held = colortx.predict(both, TINTS, illuminant="LED-B3", uv=1.0).lab[0]
    assert held[2] < true_lab("LED-B3")[0, 2] - 4
    with pytest.warns(ColortxWarning, match="left as measured"):
        off = colortx.predict(both, TINTS, illuminant="LED-B3", brighteners=False)
    assert_array_equal(off.lab, spectra_to_lab(both.spectra(TINTS), BANDS, named_light("LED-B3")))


def test_no_ultraviolet_under_d50_is_the_m2_reading(both):
    assert de00(colortx.predict(both, GRID, uv=0).lab, reading("M2").lab).max() < 0.2


@pytest.mark.parametrize(
    ("readings", "said", "warned"),
    [
        ([reading("M0"), reading("M2")], "glow of each mix is measured", False),
        ([reading("M0"), reading("M2", PAPER)], "bare paper's glow is measured under M0 and M2", False),
        ([reading("M1")], "estimated from one reading under M1", True),
        ([reading("M0", stated=False)], "under M0, which is assumed", True),
        ([reading("M0", strength=0)], "shows none", False),
        ([reading("M2")], "glow under daylight is unknown", True),
    ],
)
@pytest.mark.slow
def test_the_summary_says_which_evidence_was_used(readings, said, warned, capsys):
    colortx.merge(readings, "chart.txt")
    words = ["check", "chart.txt", "chart.txt", "--illuminant", "F11", "--model", "neugebauer"]
    assert run(words) == 0
    out, err = capsys.readouterr()
    assert (said in out, "brighteners" in err) == (True, warned)
    assert run([*words, "--json"]) == 0
    assert said in json.loads(capsys.readouterr().out)["notes"]["brighteners"][0]


def test_merged_files_models_and_profiles_keep_both_readings(both):
    colortx.merge(both, "chart.txt"), colortx.merge(both, "chart.ti3")
    colortx.fit("chart.ti3", "model.json"), colortx.build("model.json", "press.icc")
    for name in ("chart.txt", "model.json", "press.icc"):
        assert under_led(name).mean() < 0.12
        assert_allclose(colortx.read_chart(name, condition="M2").spectra, reading("M2").spectra, atol=1e-6)
    assert colortx.merge(both, condition="M2").others == ()


def test_a_saved_model_of_version_4_keeps_both_readings():
    assert under_led(SAMPLES / "model-v4-brightened.json").mean() < 0.12


def test_a_chosen_condition_stays_chosen_and_the_others_still_serve(both):
    colortx.build(both, "m2.icc", condition="M2")
    assert colortx.read_chart("m2.icc").condition == "M2"
    assert de00(colortx.predict("m2.icc", TINTS, illuminant="D65").lab, true_lab("D65", TINTS)).mean() < 0.15


@pytest.mark.parametrize(("read", "wanted"), [("M0", "M1"), ("M1", "M0"), ("M1", "M2")])
def test_a_missing_condition_is_estimated_and_labelled_so(read, wanted):
    with pytest.warns(ColortxWarning, match=f"{wanted}, estimated from {read}"):
        chart = colortx.merge(reading(read), "estimate.txt", condition=wanted)
    truth = reading(wanted).lab
    assert de00(chart.lab, truth).mean() < de00(reading(read).lab, truth).mean() / 2
    assert colortx.inspect("estimate.txt")["keywords"]["ESTIMATED_CONDITION"] == f"{wanted}, estimated from {read}"
    doubts = colortx.verify(reading(wanted), "estimate.txt").doubts
    assert f"the proof's values are {wanted}, estimated from {read}" in doubts


@pytest.mark.parametrize(
    ("chart", "wanted", "cause"),
    [
        (reading("M2"), "M1", "under M0 or M1"),
        (replace(reading("M0"), spectra=None, wavelengths=None), "M1", "takes spectra"),
        (reading("M0"), "M3", "polariser"),
    ],
)
def test_a_condition_that_cannot_be_estimated_is_refused(chart, wanted, cause):
    with pytest.raises(ColortxError, match=f"no {wanted} measurements.*{cause}"):
        colortx.read_chart(chart, condition=wanted)


def test_the_user_states_the_condition_that_a_chart_does_not():
    chart = colortx.read_chart([reading("M1", stated=False)], condition="M1")
    assert chart.condition == "M1"
    assert_array_equal(chart.spectra, reading("M1").spectra)


def test_a_recipe_and_the_command_line_state_the_ultraviolet(both, folder):
    colortx.fit(both, "model.json")
    (folder / "uv.toml").write_text("chart = 'model.json'\nilluminant = 'F11'\nuv = 50")
    wanted = colortx.predict("model.json", TINTS, "inks.txt", illuminant="F11", uv=0.5).lab
    assert_array_equal(colortx.predict("uv.toml", TINTS).lab, wanted)
    assert run(["separate", "model.json", "inks.txt", "-o", "a.txt", "--illuminant", "F11", "--uv", "50"]) == 0
    assert colortx.separate("uv.toml", "inks.txt").de00.max() < 0.05
    assert colortx.inspect("uv.toml")["uv"] == 50
    for options in ({"uv": -1}, {"uv": float("nan")}, {"uv": 0.5, "brighteners": False}):
        with pytest.raises(ColortxError, match="ultraviolet"):
            colortx.predict(both, TINTS, illuminant="F11", **options)


def test_predicted_spectra_are_not_corrected_twice(both):
    colortx.predict(both, GRID, "led.txt", illuminant="LED-B3")
    assert colortx.check(both, "led.txt", illuminant="LED-B3").de00.max < 0.01


def test_the_plane_model_is_fitted_to_the_corrected_colours(both):
    built = colortx.predict(both, PAPER, model="plane", illuminant="LED-B3").lab[0]
    as_read = colortx.predict(reading("M2"), PAPER, model="plane", illuminant="LED-B3").lab[0]
    assert de00(built, as_read) < 0.2


@pytest.mark.slow
def test_a_profile_holds_the_colours_under_its_light_and_is_unproven_on_an_estimate(both, folder):
    assert colortx.build(both, "led.icc", illuminant="LED-B3", report="led.html", tables="normal").unchecked == ()
    found = from_adapted(lcms(TINTS, folder / "led.icc", "lab", ABSOLUTE), named_light("LED-B3"))
    assert de00(found, true_lab("LED-B3", TINTS)).mean() < 0.15
    assert "glow of each mix is measured" in (folder / "led.html").read_text()
    with pytest.warns(ColortxWarning):
        assert "was not measured" in colortx.build(reading("M1"), illuminant="LED-B3").unchecked[0]


@pytest.mark.slow
def test_an_unbrightened_proofer_matches_under_an_led_and_misses_the_white_in_daylight(both, unbrightened, folder):
    colortx.link(both, unbrightened, "led.icc", illuminant="LED-B3")
    sent = colortx.transform(link="led.icc")(TINTS)
    assert de00(true_lab("LED-B3", sent, strength=0), true_lab("LED-B3", TINTS)).mean() < 0.3
    with pytest.warns(ColortxWarning, match="white of glowing is out of reach of plain"):
        colortx.link(both, unbrightened, illuminant="D65")


def test_verify_corrects_the_proof_and_the_reference_alike(both):
    assert colortx.verify(both, reading("M2"), illuminant="LED-B3").worst[0]["de00"] < 0.3
    with pytest.warns(ColortxWarning, match="estimated"):
        assert "was not measured" in colortx.verify(both, reading("M0"), illuminant="LED-B3").doubts[-1]


@pytest.mark.slow
def test_metamerism_lays_the_drift_of_the_same_inks_to_the_papers(both, unbrightened):
    row = colortx.metamerism(both, unbrightened, illuminant="LED-B3", direct=True).lights[1]
    assert row["drift"]["mean"] < 0.05
    assert row["papers"]["mean"] == pytest.approx(row["inks"]["mean"], rel=0.2)
    row = colortx.metamerism(unbrightened, both, illuminant="LED-B3").lights[1]
    assert row["papers"]["mean"] > 3 * row["inks"]["mean"]
    assert row["papers"]["mean"] == pytest.approx(row["drift"]["mean"], rel=0.3)


@pytest.mark.slow
def test_simulate_shows_the_paper_losing_its_blue(both):
    Image.new("CMYK", (16, 16)).save("bare.tif")
    lights = colortx.simulate("bare.tif", "shown.png", press=both, illuminant=["D50", "LED-B3"], size=16).lights
    assert lights[1]["de00"]["mean"] == pytest.approx(de00(true_lab("D50")[0], true_lab("D50", strength=0)[0]), rel=0.1)


def test_inspect_shows_the_amount_of_brightener_and_of_ultraviolet(both):
    glow = reading("M1").spectra[0] - reading("M2").spectra[0]
    found = colortx.inspect(both)["brighteners"]
    assert found["brightness"] == pytest.approx(100 * np.interp(457, BANDS, glow), abs=0.1)
    assert found["b"] == pytest.approx(reading("M1").lab[0, 2] - reading("M2").lab[0, 2], abs=0.05)
    assert colortx.inspect(reading("M1", strength=0))["brighteners"]["amount"] == "none"
    assert colortx.inspect(reading("M2"))["brighteners"]["evidence"] == "unknown"
    assert colortx.inspect("D50")["uv"] == 100
    assert "starts at 380 nm" in colortx.inspect("F11").notes["assumed"][0]
