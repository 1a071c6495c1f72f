import json

import pytest
from numpy.testing import assert_allclose, assert_array_equal

import colortx
from colortx import ColortxError
from colortx.models.model_file import VERSION, format_model, parse_model
from colortx.models.registry import MODELS

from support import SAMPLES, random_ink, simulated_chart


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("spectral", [True, False])
@pytest.mark.slow
def test_every_model_survives_its_file(kind, spectral, tmp_path):
    chart = simulated_chart(spectral=spectral)
    if MODELS[kind].needs_spectra and not spectral:
        with pytest.raises(ColortxError, match=f"the {kind} model needs spectra"):
            colortx.fit(chart, model=kind)
        return
    model = colortx.fit(chart, tmp_path / "model.json", model=kind)
    again, ink = colortx.load_printer(tmp_path / "model.json"), random_ink(50)
    assert_allclose(again.lab(ink), model.lab(ink), atol=1e-9)
    assert_array_equal(again.chart.spectra, model.chart.spectra)
    assert (again.cross_validated, again.learned()) == (model.cross_validated, model.learned())
    assert again.cross_validated.patches == 81 - 16
    assert format_model(again) == format_model(model)


@pytest.mark.parametrize("sample", sorted(path.stem for path in SAMPLES.glob("model-*.json")))
def test_a_saved_model_predicts_what_it_did_when_saved(sample):
    model, then = colortx.load_printer(SAMPLES / f"{sample}.json"), colortx.read_chart(SAMPLES / f"{sample}.txt")
    assert_allclose(model.lab(then.ink), then.lab, atol=2e-3)
    facts = colortx.inspect(SAMPLES / f"{sample}.json")
    assert facts["keywords"] == {"DESCRIPTOR": "Simulated press"}
    if sample.startswith("model-v4"):
        assert [chart.condition for chart in (model.chart, *model.chart.others)] == ["M1", "M2"]
    elif sample.startswith("model-v1"):
        assert (facts["patches"], facts["cross_validated"], facts["misread"]) == (40, None, [])
    else:
        assert (facts["patches"], facts["cross_validated"]["patches"]) == ((81, 64) if "v2" in sample else (105, 88))
        assert [(patch["id"], patch["place"]) for patch in facts["misread"]] == [("32", "D5")]


def test_every_version_has_a_sample():
    assert {json.loads(path.read_text())["version"] for path in SAMPLES.glob("*.json")} == set(range(1, VERSION + 1))


@pytest.mark.parametrize(
    ("kind", "spoil", "cause"),
    [
        ("plane", lambda saved: saved["parameters"].update(coefficients=[[[0] * 3] * 3] * 3), "'coefficients'"),
        ("plane", lambda saved: saved["parameters"].update(k=[[0] * 3] * 2), "'k'"),
        ("core-fringe", lambda saved: saved["parameters"].update(rho=[2] * 4), "'rho'"),
        ("core-fringe", lambda saved: saved["parameters"]["curves"].pop(), "'curves'"),
        ("core-fringe", lambda saved: saved["chart"].update(spectra=None, wavelengths=None), "'spectra'"),
        ("yule-nielsen", lambda saved: saved["parameters"].update(n=0), "'n'"),
        ("yule-nielsen", lambda saved: saved["parameters"]["curves"][0]["tints"].reverse(), "'curves'"),
        ("yule-nielsen", lambda saved: saved["parameters"].update(overprints=[[-1] * 3] * 16), "'overprints'"),
        ("hybrid", lambda saved: saved.update(misread=[81]), "'misread'"),
        ("hybrid", lambda saved: saved["parameters"]["halftone"].update(gain=[]), "'gain'"),
        ("hybrid", lambda saved: saved["cross_validated"]["de00"].update(mean=float("nan")), "'cross_validated'"),
    ],
)
def test_each_kind_checks_its_parameters(kind, spoil, cause):
    saved = json.loads((SAMPLES / f"model-v2-{kind}.json").read_text())
    spoil(saved)
    with pytest.raises(ColortxError, match=f"{cause} is damaged"):
        parse_model(json.dumps(saved))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda saved: saved.update(version=VERSION + 1), "Upgrade colortx"),
        (lambda saved: saved.pop("version"), "whole number"),
        (lambda saved: saved["parameters"]["halftone"].update(n=0.5), "'n' is damaged"),
        (lambda saved: saved["parameters"]["halftone"].update(bends=[[4, 0.1, 0.1]]), "'bends' is damaged"),
        (lambda saved: saved["parameters"]["halftone"].update(bends=[[0, 0, 0.1]]), "'bends' is damaged"),
        (lambda saved: saved.pop("format"), "not a colortx model"),
        (lambda saved: saved.update(model="crystal-ball"), "unknown model"),
        (lambda saved: saved.pop("chart"), "missing required field `chart`"),
        (lambda saved: saved.update(parameters=3), "damaged"),
        (lambda saved: saved["parameters"]["correction"]["weights"].pop(), "'weights' is damaged"),
        (lambda saved: saved["parameters"]["halftone"].update(n=None), "'n' is damaged"),
        (lambda saved: saved["parameters"]["correction"].update(lengths=[0] * 4), "'kernel' is damaged"),
    ],
)
def test_a_damaged_model_is_refused(small_model, spoil, cause):
    saved = json.loads(format_model(small_model))
    spoil(saved)
    with pytest.raises(ColortxError, match=cause):
        parse_model(json.dumps(saved))


def test_a_model_cut_short_is_refused(small_model):
    with pytest.raises(ColortxError, match="cut short"):
        parse_model(format_model(small_model)[:500])
