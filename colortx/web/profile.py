"""The work of the Profile page."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import colortx
from colortx.api.separation_preview import SeparationPreview, srgb_surface
from colortx.inputs.choices import InkChoice
from colortx.inputs.options import BuildOptions, TargetOptions
from colortx.inputs.recipe import VERSION, is_recipe
from colortx.reports.fit_facts import built_facts
from colortx.reports.summary import build_lines
from colortx.reports.verdict import checks_section, verdict_of
from colortx.separation.settings import CONTRADICTED
from colortx.web.form import Form, command
from colortx.web.jobs import Job
from colortx.web.uploads import recipe_in

_SETTINGS = ("ink_limit", "black")


def target(job: Job) -> dict[str, Any]:
    form, fields = job.form, ("inks", "paper")
    options = form.options(TargetOptions, *fields)
    made = colortx.target(job.folder / "chart.tif", form.number("patches", int, 200), **options)
    files = {made.pdf: "PDF to print", made.reference: "Reference file", made.ti2: "For Argyll's chartread"}
    files |= {sheet: f"Sheet {number} as TIFF" for number, sheet in enumerate(made.sheets, 1)}
    return {
        "lines": [
            ("Next", "Print it at 100% size with colour management off. Measure it, and drop the readings above.")
        ],
        "downloads": [job.download(path, label) for path, label in files.items()],
        "command": command("target", "-o", "chart.tif", *form.flags("patches", *fields)),
    }


def press(job: Job) -> dict[str, Any]:
    """Fit and sample the printer, for the previews."""
    job.kept = preview = SeparationPreview(job.form.printer("printer"), **_reference(job.form))
    return preview.facts()


def separation(job: Job) -> dict[str, Any]:
    preview: SeparationPreview = job.jobs.result_of(press, job.form.only("printer", "reference")).kept
    return preview.under(InkChoice(**job.form.options(BuildOptions, *_SETTINGS)))


def other_gamut(job: Job) -> dict[str, Any]:
    if job.form.values.get("other", "sRGB") == "sRGB":
        return {"gamut": srgb_surface()}
    return {"gamut": SeparationPreview(job.form.printer("other")).own_gamut()}


def build(job: Job) -> dict[str, Any]:
    form, printer = job.form, job.form.printer("printer")
    options = form.options(BuildOptions, *_SETTINGS) | _reference(form)
    profile, recipe = (job.folder / f"{Path(printer).stem}-colortx{ending}" for ending in (".icc", ".toml"))
    built = colortx.build(printer, profile, **options)
    recipe.write_text(_recipe(form, printer), encoding="utf-8")
    return {
        "verdict": asdict(verdict_of(built.checks, built.unchecked)),
        "lines": [("Profile", built.description), *build_lines(built_facts(built))],
        "sections": [asdict(checks_section(built.checks))],
        "downloads": [job.download(profile, "Profile"), job.download(recipe, "Recipe")],
        "command": command("build", printer, "-o", profile.name, *form.flags("reference", *_SETTINGS)),
    }


def _reference(form: Form) -> dict[str, Any]:
    return {"reference": form.file("reference")} if "reference" in form.values else {}


def _recipe(form: Form, printer: str) -> str:
    """The recipe that builds the same profile. It starts from the user's own, if the printer is one."""
    keys = {"version": VERSION} | (recipe_in(printer) if is_recipe(printer) else {"chart": printer}) | _reference(form)
    if "ink_limit" in form.values:
        keys["ink-limit"] = form.number("ink_limit")
    if "black" in form.values:
        own = CONTRADICTED[form.values["black"]]
        keys = {key: value for key, value in keys.items() if key.replace("-", "_") not in own}
        keys["black"] = form.values["black"]
    return "".join(f"{key} = {_toml(value)}\n" for key, value in keys.items())


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)
