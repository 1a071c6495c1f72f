"""inspect: what a chart, model file, profile or recipe holds."""

import contextlib
from dataclasses import asdict
from typing import Any

import numpy as np

from colortx.errors import ColortxError
from colortx.files import FilePath
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.icc.printer import embedded_chart
from colortx.jobs import bundled
from colortx.jobs.recipe import Recipe, is_recipe, read_recipe
from colortx.jobs.sources import open_file
from colortx.measurements.chart import Chart
from colortx.models.model import Model
from colortx.models.printer import compare

Facts = dict[str, Any]


def inspect(file: FilePath) -> Facts:
    """Facts about a file or a bundled chart, as plain JSON values. Ink is in percent here, as in the files.

    `kind` is chart, model, profile or recipe, and decides the other keys: see docs/commands.md.
    """
    if is_recipe(file):
        return {"kind": "recipe"} | _recipe(read_recipe(file))
    opened = open_file(bundled.locate(file))
    if isinstance(opened, Chart):
        return {"kind": "chart"} | _chart(opened)
    return {"kind": "model"} | _model(opened) if isinstance(opened, Model) else {"kind": "profile"} | _profile(opened)


def _chart(chart: Chart) -> Facts:
    averaged = chart.averaged()
    paper = averaged.lab[~averaged.ink.any(axis=1)]
    bands = chart.wavelengths
    return {
        "name": chart.name,
        "patches": len(chart),
        "unique_patches": len(averaged),
        "inks": list(chart.inks),
        "spectra": None
        if bands is None
        else {"first_nm": float(bands[0]), "last_nm": float(bands[-1]), "bands": len(bands)},
        "paper_lab": paper[0].tolist() if len(paper) else None,
        "darkest_lab": averaged.lab[averaged.lab[:, 0].argmin()].tolist(),
        "highest_total_ink": float(100 * chart.ink.sum(axis=1).max()),
        "keywords": dict(chart.keywords),
    }


def _model(model: Model) -> Facts:
    accuracy = compare(model, model.chart)
    return (
        {"model": model.kind}
        | _chart(model.chart)
        | {"fit": {"de00": asdict(accuracy.de00), "de76": asdict(accuracy.de76)}}
    )


def _profile(profile: Profile) -> Facts:
    facts: Facts = {
        "description": profile.text("desc"),
        "copyright": profile.text("cprt"),
        "icc_version": profile.version,
        "class": profile.device_class,
        "colour_space": profile.space,
        "tags": list(profile.tags),
        "paper_lab": None,
        "chart": None,
    }
    if profile.space == "CMYK" and "A2B1" in profile.tags:
        facts["paper_lab"] = lcms.transform(np.zeros(4), profile, lcms.lab_profile(), "absolute").tolist()
    with contextlib.suppress(ColortxError):
        facts["chart"] = _chart(embedded_chart(profile))
    return facts


def _recipe(recipe: Recipe) -> Facts:
    separation = recipe.separation
    return {
        "chart": str(recipe.printer),
        "description": recipe.description,
        "model": recipe.model,
        "icc_version": recipe.icc_version,
        "ink_limit": 100 * separation.ink_limit,
        "black": separation.black,
        "black_start": None if separation.black_start is None else 100 * separation.black_start,
        "black_limit": 100 * separation.black_limit,
    }
