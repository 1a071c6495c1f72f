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
def test_every_model_survives_its_file(kind, spectral, tmp_path):
    model = colortx.fit(simulated_chart(spectral=spectral), tmp_path / "model.json", model=kind)
    again, ink = colortx.load_printer(tmp_path / "model.json"), random_ink(50)
    assert_allclose(again.lab(ink), model.lab(ink), atol=1e-9)
    assert_array_equal(again.chart.spectra, model.chart.spectra)
    assert format_model(again) == format_model(model)


@pytest.mark.parametrize("version", range(1, VERSION + 1))
@pytest.mark.parametrize("data", ["spectra", "colours"])
def test_a_saved_model_of_each_version_predicts_what_it_did_when_saved(version, data):
    model = colortx.load_printer(SAMPLES / f"model-v{version}-{data}.json")
    then = colortx.read_chart(SAMPLES / f"model-v{version}-{data}.txt")
    assert_allclose(model.lab(then.ink), then.lab, atol=2e-3)
    assert (len(model.chart), model.chart.keywords) == (40, {"DESCRIPTOR": "Simulated press"})


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda saved: saved.update(version=VERSION + 1), "Upgrade colortx"),
        (lambda saved: saved.pop("version"), "whole number"),
        (lambda saved: saved["parameters"]["halftone"].update(n=-1), "'n' is damaged"),
        (lambda saved: saved.pop("format"), "not a colortx model"),
        (lambda saved: saved.update(model="crystal-ball"), "unknown model"),
        (lambda saved: saved.pop("chart"), "'chart' is missing"),
        (lambda saved: saved.update(parameters=3), "damaged"),
        (lambda saved: saved["parameters"]["correction"]["weights"].pop(), "'weights' is damaged"),
        (lambda saved: saved["parameters"]["halftone"].update(n=None), "'n' is damaged"),
        (lambda saved: saved["parameters"]["correction"].update(lengths=[0] * 4), "kernel is damaged"),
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
