"""The model file: versioned JSON that holds a model's parameters and its chart. See docs/formats.md."""

import json
from typing import Any

from colortx.errors import ColortxError, require_version
from colortx.measurements.chart import Chart
from colortx.models.model import Model
from colortx.models.registry import model_named

FORMAT = "colortx-model"

# Raise this whenever a saved number changes its meaning. Then migrate the older versions in
# `parse_model`, and add a sample of the new one to tests/samples/.
VERSION = 1


def format_model(model: Model) -> str:
    chart = model.chart
    saved_chart = {
        "name": chart.name,
        "keywords": dict(chart.keywords),
        "inks": chart.inks,
        "ids": chart.ids,
        "ink": chart.ink.tolist(),
        "lab": chart.lab.tolist(),
        "wavelengths": None if chart.wavelengths is None else chart.wavelengths.tolist(),
        "spectra": None if chart.spectra is None else chart.spectra.tolist(),
    }
    document = {"format": FORMAT, "version": VERSION, "model": model.kind}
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
        return model_named(document["model"]).restore(_chart(document["chart"]), document["parameters"])
    except ColortxError:
        raise
    except KeyError as error:
        raise ColortxError(f"the model is damaged: {error} is missing. Fit the chart again.") from error
    except (TypeError, ValueError, IndexError, AttributeError, OverflowError) as error:
        raise ColortxError(f"the model is damaged ({error}). Fit the chart again.") from error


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
    )
