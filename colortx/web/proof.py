"""The work of the Proof page."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import colortx
from colortx.api.proof_preview import ProofPreview, lender_for
from colortx.images.image import Reading
from colortx.inputs.choices import LightChoice
from colortx.inputs.jobs import is_pdf
from colortx.reports.proof_pages import criteria_section, verification_lines, verification_verdict
from colortx.reports.summary import converted_rows, match_facts, match_lines
from colortx.web.form import Form, command, flags_for
from colortx.web.jobs import Job

_JOB = ("image", "press", "proofer", "illuminant", "borrow", "omit", "print_spot")


def view(job: Job) -> dict[str, Any]:
    image, press, proofer, options = _inputs(job.form)
    page = job.form.number("page", int, 1)
    reading = Reading(pages=page, **_spots(job.form))
    job.kept = preview = ProofPreview(image, press, proofer, LightChoice(**options), reading)
    lights = ["--illuminant", "D50"] * (preview.lights["lamp"] != preview.lights["d50"])
    words = [*job.form.flags("press"), *["--pages", str(page)] * (page > 1), *_spot_flags(job.form)]
    shown = command("simulate", image, "-o", "lights.png", *words, *lights, *flags_for(options))
    matched = command("proof", image, "-o", "proof.tif", *words, "--proofer", proofer, *flags_for(options))
    return {
        "pictures": preview.pictures(),
        "lights": preview.lights,
        "lines": list(match_lines(match_facts(preview.linked))),
        "command": f"{matched}\n{shown}",
    }


def reading(job: Job, form: Form) -> dict[str, Any]:
    """What lies under the pointer in the result of `view`."""
    x, y = (min(max(form.number(axis, float, 0), 0), 1) for axis in "xy")
    views = form.values.get("left", ""), form.values.get("right", "")
    if not isinstance(job.kept, ProofPreview) or not set(views) <= set(job.kept.views):
        raise colortx.ColortxError("there is no such view.")
    return job.kept.reading(x, y, views)


def proof(job: Job) -> dict[str, Any]:
    image, press, proofer, options = _inputs(job.form)
    output = job.folder / f"{Path(image).stem}-proof{'.pdf' if is_pdf(image) else '.tif'}"
    has_strip = "strip" in job.form.values
    done = colortx.proof(image, output, press=press, proofer=proofer, strip=has_strip, **options, **_spots(job.form))
    files: dict[Path, str] = {output: "Proof"}
    if done.strip:
        files |= {
            Path(done.strip): "Strip's reference file",
            Path(done.strip).with_suffix(".ti2"): "For Argyll's chartread",
        }
    words = [*job.form.flags("press", "proofer"), *flags_for(options), *_spot_flags(job.form), *["--strip"] * has_strip]
    return {
        "strip": done.strip and Path(done.strip).name,
        "lines": [(label, text.replace(str(output), output.name)) for label, text in converted_rows(done.image)],
        "downloads": [job.download(path, label) for path, label in files.items()],
        "command": command("proof", image, "-o", output.name, *words),
    }


def verify(job: Job) -> dict[str, Any]:
    readings, made = job.form.file("readings"), job.jobs.result_of(proof, job.form.only(*_JOB, "strip"))
    if (strip := made.state["result"]["strip"]) is None:
        raise colortx.ColortxError("this proof has no strip to judge. Make it with one.")
    facts = colortx.verify(made.folder / strip, readings)
    return {
        "verdict": asdict(verification_verdict(facts)) | {"doubtful": bool(facts.doubts)},
        "lines": [(label, text) for label, text in verification_lines(facts) if label != "Verdict"],
        "sections": [asdict(criteria_section(facts))],
        "command": command("verify", strip, readings),
    }


def _spots(form: Form) -> dict[str, Any]:
    """The options `omit` and `print_spot`, whose fields have commas between the names."""
    named = {field: form.values[field].split(",") for field in ("omit", "print_spot") if field in form.values}
    return {field: [name.strip() for name in names if name.strip()] for field, names in named.items()}


def _spot_flags(form: Form) -> list[str]:
    return [word for field, names in _spots(form).items() for name in names for word in flags_for({field: name})]


def _inputs(form: Form) -> tuple[str, str | None, str, dict[str, Any]]:
    """The job, the press unless a PDF is to name it, the proofer, and the options for the light."""
    image, proofer, light = form.file("image", ["portrait"]), form.printer("proofer"), form.light("illuminant")
    press = form.printer("press") if "press" in form.values else None
    lender = lender_for(image, press, proofer, light) if "borrow" in form.values else None
    return image, press, proofer, {"illuminant": light} | ({"spectra_from": lender} if lender else {})
