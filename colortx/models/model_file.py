"""The model file: versioned JSON that holds a model's parameters and its chart. See docs/formats.md."""

import json
from dataclasses import asdict
from typing import Any

from colortx.colorimetry.difference import Spread
from colortx.errors import ColortxError, require_version
from colortx.measurements.chart import Chart
from colortx.models.model import Model, damaged, saved_array
from colortx.models.printer import Accuracy
from colortx.models.registry import model_named

FORMAT = "colortx-model"

# Raise this whenever a saved number changes its meaning. Then migrate the older versions in
# `parse_model`, and add a sample of the new one to tests/samples/.
# Version 1 is a case of version 2: a hybrid with two terms of gain, and no `places`, `misread` or `cross_validated`.
# Version 2 is a case of version 3: a hybrid whose tone curves have no `bends`.
VERSION = 3


def format_model(model: Model) -> str:
    chart = model.chart
    saved_chart = {
        "name": chart.name,
        "keywords": dict(chart.keywords),
        "inks": chart.inks,
        "ids": chart.ids,
        "places": chart.places,
        "ink": chart.ink.tolist(),
        "lab": chart.lab.tolist(),
        "wavelengths": None if chart.wavelengths is None else chart.wavelengths.tolist(),
        "spectra": None if chart.spectra is None else chart.spectra.tolist(),
    }
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, "model": model.kind, "misread": model.misread}
    document["cross_validated"] = model.cross_validated and asdict(model.cross_validated)
    return json.dumps(document | {"parameters": model.parameters(), "chart": saved_chart}, allow_nan=False) + "\n"


def parse_model(text: str) -> Model:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ColortxError(f"the JSON is damaged or cut short ({error}). Fit the chart again.") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ColortxError("this JSON is not a colortx model. Make one with `colortx fit`.")
    require_version(document.get("version"), VERSION)
    try:
        return _model(document)
    except ColortxError:
        raise
    except KeyError as error:
        raise ColortxError(f"the model is damaged: {error} is missing. Fit the chart again.") from error
    except (TypeError, ValueError, IndexError, AttributeError, OverflowError) as error:
        raise ColortxError(f"the model is damaged ({error}). Fit the chart again.") from error


def _model(document: dict[str, Any]) -> Model:
    model_class, chart = model_named(document["model"]), _chart(document["chart"])
    if model_class.needs_spectra and chart.spectra is None:
        raise damaged("spectra")
    model = model_class.restore(chart, document["parameters"])
    model.misread = tuple(document.get("misread", ()))
    if any(type(row) is not int for row in model.misread) or not set(model.misread) < set(range(len(chart))):
        raise damaged("misread")
    saved = document.get("cross_validated")
    if saved is not None:
        de00, de76 = (
            Spread(*(float(saved_array(saved[name], key)) for key in ("mean", "p95", "max")))
            for name in ("de00", "de76")
        )
        worst = tuple((str(patch), float(error)) for patch, error in saved["worst"])
        model.cross_validated = Accuracy(int(saved["patches"]), de00, de76, worst)
    return model


def _chart(saved: dict[str, Any]) -> Chart:
    return Chart(
        name=str(saved["name"]),
        ids=saved["ids"],
        ink=saved["ink"],
        lab=saved["lab"],
        spectra=saved["spectra"],
        wavelengths=saved["wavelengths"],
        keywords={key: str(value) for key, value in saved["keywords"].items()},
        inks=tuple(map(str, saved["inks"])),
        places=saved.get("places"),
    )
