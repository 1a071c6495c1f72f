"""inspect: what a chart, model file, profile, recipe or light holds."""

import contextlib
from pathlib import Path

from colortx.colorimetry.light import FINE, Light
from colortx.errors import ColortxError
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc.container import Profile
from colortx.icc.printer import ProfilePrinter, embedded_chart
from colortx.jobs import bundled
from colortx.jobs.facts import fit_facts
from colortx.jobs.lighting import light_in
from colortx.jobs.recipe import Recipe, is_recipe, recipe_for
from colortx.jobs.sources import open_file, printer_of
from colortx.measurements.chart import CMYK, Chart
from colortx.models.grey_balance import grey_facts
from colortx.models.model import Facts, Model
from colortx.models.printer import Printer
from colortx.models.ramps import measured_ramps, predicted_ramps
from colortx.models.tone import scattering_facts, tone_facts
from colortx.reports.pages import inspection_page


def inspect(file: FilePath, *, model: str | None = None, report: FilePath | None = None) -> Facts:
    """Facts about a file, a bundled chart or a light, as plain JSON values. Ink is in percent here, as in the files.

    `kind` is chart, model, profile, recipe or light, and decides the other keys: see docs/commands.md.

    Args:
        file: What to look at.
        model: Fit this model to the file's measurements, and look at that.
        report: An HTML file to write, with plots.
    """
    light = light_in(file) if model is None else None
    recipe = Recipe(Path(file)) if light else recipe_for(file).changed(model=model)
    check_output(report, [file, recipe.printer])
    if light:
        facts = {"kind": "light"} | _light(light)
    elif model is None and is_recipe(file):
        facts = {"kind": "recipe"} | _recipe(recipe)
    else:
        opened = open_file(bundled.locate(file)) if model is None else printer_of(recipe)
        if isinstance(opened, Chart):
            facts = (
                {"kind": "chart"}
                | _chart(opened)
                | {"tone": tone_facts(measured_ramps(opened)), "three_component": scattering_facts(opened)}
            )
        elif isinstance(opened, Profile):
            facts = {"kind": "profile"} | _profile(opened)
        else:
            assert isinstance(opened, Model)
            facts = {"kind": "model", "model": opened.kind} | _chart(opened.chart) | _model(opened)
    if report is not None:
        write_bytes(report, inspection_page(Path(file).name, facts).encode())
    return facts


def _light(light: Light) -> Facts:
    kelvin, duv = light.temperature() or (None, None)
    return {
        "name": light.name,
        "temperature": kelvin,
        "duv": duv,
        "rendering_index": kelvin and light.rendering_index(),
        "white_xy": (light.white[:2] / light.white.sum()).tolist(),
        "spectrum": {"nm": FINE.tolist(), "power": [power / max(light.power) for power in light.power]},
    }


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
    facts = fit_facts(model) | {"learned": model.learned()} | _printer(model)
    # The measured ramps are the better witness of how light scatters: a model would only show its own assumptions.
    return facts | {"three_component": scattering_facts(model.believed)}


def _printer(printer: Printer) -> Facts:
    grey = grey_facts(printer) if printer.inks[:3] == CMYK[:3] else None
    return {"tone": tone_facts(predicted_ramps(printer)), "grey_balance": grey}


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
        "tone": None,
        "grey_balance": None,
    }
    if profile.space == "CMYK" and "A2B1" in profile.tags:
        printer = ProfilePrinter(profile)
        facts |= {"paper_lab": printer.paper.tolist()} | _printer(printer)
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
        "black_width": None if separation.black_width is None else 100 * separation.black_width,
        "black_curve": separation.black_curve and [[100 * tone, 100 * black] for tone, black in separation.black_curve],
        "source_gamut": str(recipe.source_gamut),
    }
