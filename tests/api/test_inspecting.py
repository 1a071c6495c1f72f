import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import Chart, ColortxError
from colortx.colorimetry.spaces import D50, xyz_to_lab
from colortx.measurements.writing import format_chart
from colortx.models.registry import MODELS

from support import ABSOLUTE, RELATIVE, lcms, random_ink, simulated_chart, solids_and_ramps


def test_dot_gain_and_tone_value_follow_their_definitions(folder):
    ink = np.array([[0, 0, 0, 0], [0.5, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0.4, 0], [0, 0, 1, 0]])
    roots = np.array([[0.9, 0.9, 0.9], [0.7, 0.8, 0.9], [0.5, 0.6, 0.9], [0.9, 0.9, 0.6], [0.9, 0.9, 0.4]])
    (folder / "chart.txt").write_text(format_chart(Chart("drawn", "12345", ink, xyz_to_lab(roots**3 * D50, D50))))
    tone = colortx.inspect("chart.txt")["tone"]
    assert set(tone) == {"C", "Y"}
    assert_allclose(tone["C"]["dot_gain"], [0, 100 * (0.729 - 0.343) / (0.729 - 0.125) - 50, 0], atol=1e-3)
    assert_allclose(tone["Y"]["dot_gain"][1], 100 * (0.729 - 0.216) / (0.729 - 0.064) - 40, atol=1e-3)
    assert_allclose(tone["C"]["tone_value"], [0, 100 * np.hypot(0.2, 0.1) / 0.5, 100], atol=1e-3)


def test_fogra39_has_the_dot_gain_of_its_printing_condition():
    tone = colortx.inspect("fogra39")["tone"]
    at_40 = {name: ramp["dot_gain"][ramp["tint"].index(40)] for name, ramp in tone.items()}
    assert [at_40[name] for name in "MYK"] == pytest.approx([13, 13, 16], abs=1)  # ISO 12647-2, curves A and B


@pytest.mark.parametrize(("grey", "intent"), [("absolute", ABSOLUTE), ("relative", RELATIVE)])
def test_a_profiles_grey_balance_prints_neutral(profiles, grey, intent):
    balance = colortx.inspect(profiles[2])["grey_balance"][grey]
    ink = np.column_stack([balance[key] for key in ("tint", "magenta", "yellow")]) / 100
    assert len(ink) > 16
    assert np.abs(lcms(np.pad(ink, [(0, 0), (0, 1)]), profiles[2], "lab", intent)[:, 1:]).max() < 0.06


@pytest.fixture(scope="module")
def chart_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("charts") / "chart.txt"
    path.write_text(
        format_chart(simulated_chart(np.vstack([solids_and_ramps(), simulated_chart().ink, random_ink(60)])))
    )
    return path


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("hybrid", {"n", "areas"}),
        ("plane", {"coefficients", "replacement", "planes"}),
        ("core-fringe", {"regions", "fringes", "areas", "estimated_overprints"}),
        ("spectral-neugebauer", {"areas", "spectral_areas", "estimated_overprints"}),
    ],
)
@pytest.mark.slow
def test_a_model_shows_what_it_learned(chart_file, kind, keys, folder):
    facts = colortx.inspect(chart_file, model=kind, report="page.html")
    assert (facts["kind"], facts["model"], set(facts["learned"])) == ("model", kind, keys)
    assert set(facts["three_component"]["paths"]) == set("CMY")
    assert json.loads(json.dumps(facts, allow_nan=False))["grey_balance"] == facts["grey_balance"]
    assert (folder / "page.html").read_text().count("<img") >= 4


def test_comparing_puts_the_true_kind_of_press_above_the_others(chart_file, folder):
    facts = colortx.compare_models(chart_file, train=120, report="page.html")
    ranking = [result["model"] for result in facts["models"]]
    assert set(ranking) == set(MODELS)
    assert ranking.index("yule-nielsen") < ranking.index("neugebauer")
    assert facts["tested"] == len(colortx.read_chart(chart_file).averaged()) - 120
    assert "<td>" in (folder / "page.html").read_text()


def test_comparing_on_ramps_is_a_fit_to_them_and_a_check_of_the_rest():
    chart = colortx.read_chart("newsprint").averaged()
    shown = np.isin(chart.ink, (0, 1)).all(axis=1) | (np.count_nonzero(chart.ink, axis=1) == 1)
    expected = colortx.check(MODELS["yule-nielsen"].fit(chart.rows(shown)), chart.rows(~shown))
    results = {result["model"]: result for result in colortx.compare_models("newsprint", train="ramps")["models"]}
    assert results["yule-nielsen"]["de76"]["mean"] == pytest.approx(expected.de76.mean)
    assert "needs spectra" in results["core-fringe"]["skipped"]


@pytest.mark.parametrize("train", [5, 10**6, "all", 50.5, -40])
def test_a_training_size_that_leaves_no_test_is_refused(chart_file, train):
    with pytest.raises(ColortxError, match="cannot train on"):
        colortx.compare_models(chart_file, train=train)
