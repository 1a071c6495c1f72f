"""What `inspect` shows of a light, a chart, a model, a printer or a profile, as plain values. Ink is in percent."""

import contextlib

import numpy as np

from colortx.colorimetry.light import FINE, Light, instrument_light
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.errors import ColortxError, in_silence
from colortx.icc.container import Profile
from colortx.icc.embedded import embedded_patches
from colortx.icc.printer import ProfilePrinter, is_printer
from colortx.measurements.chart import Chart
from colortx.measurements.conditions import main_condition
from colortx.measurements.fields import CONDITION
from colortx.measurements.header import require_printer
from colortx.measurements.merging import merged
from colortx.measurements.patches import Patches
from colortx.models.brighteners import UNKNOWN, Glow
from colortx.models.coverage import require_tints
from colortx.models.fitting import printed_inks, require
from colortx.models.grey_balance import grey_facts
from colortx.models.hybrid.model import Hybrid
from colortx.models.model import Facts, Model
from colortx.models.printer import Printer
from colortx.models.ramps import measured_ramps
from colortx.models.tone import predicted_ramps, scattering_facts, tone_facts
from colortx.reports.fit_facts import fit_facts

_AMOUNTS = {"high": 14.0, "moderate": 8.0, "low": 4.0, "faint": 1.0, "none": -np.inf}  # by the least added brightness


def chart_facts(patches: Patches) -> Facts:
    """`patches_facts`, with the tone curves, and with why no profile can be built from it, if none can."""
    facts = patches_facts(patches) | {"lacks": None, "tone": None, "three_component": None}
    try:
        require_printer(patches.keywords)
        chart = patches.chart()
        if not chart.ink_set.is_rgb:
            facts |= {"tone": tone_facts(measured_ramps(chart)), "three_component": scattering_facts(chart)}
        with in_silence():  # These warnings are about a model, and none is fitted here.
            chart = printed_inks(chart)
        require(Hybrid, chart)
        require_tints(chart.averaged())
    except ColortxError as error:
        facts["lacks"] = str(error)
    return facts


def brightener_facts(chart: Chart) -> Facts | None:
    """How much the paper glows under D50: the `brightness` that it adds at 457 nm in percent, and its shift in `b`."""
    if (glow := Glow.of(chart)) is None:
        return None
    if glow.evidence == UNKNOWN:
        return {"evidence": glow.evidence, "amount": None, "brightness": None, "b": None}
    added = glow.emission @ (glow.shift(instrument_light("M1")) - glow.shift(instrument_light("M2")))
    brightness = 100 * float(np.interp(457, glow.nm, added))
    without, under_d50 = spectra_to_lab(np.array([glow.paper, glow.paper + added]), glow.nm)
    amount = next(name for name, least in _AMOUNTS.items() if brightness >= least)
    return {
        "evidence": glow.evidence,
        "amount": amount,
        "brightness": brightness,
        "b": float(under_d50[2] - without[2]),
    }


def light_facts(light: Light) -> Facts:
    kelvin, duv = light.temperature() or (None, None)
    return {
        "name": light.name,
        "temperature": kelvin,
        "duv": duv,
        "rendering_index": kelvin and light.rendering_index(),
        "white_xy": (light.white[:2] / light.white.sum()).tolist(),
        "uv": 100 * light.ultraviolet,
        "spectrum": {"nm": FINE.tolist(), "power": [power / max(light.power) for power in light.power]},
    }


def patches_facts(patches: Patches) -> Facts:
    bands, ink, lab = patches.wavelengths, patches.ink, patches.lab
    paper = None
    if ink is not None and lab is not None:
        averaged = patches.chart().averaged()
        lab, paper = averaged.lab, None if averaged.ink[0].any() else averaged.lab[0].tolist()
    return {
        "name": patches.name,
        "patches": len(patches.ids),
        "unique_patches": None if ink is None else len(np.unique(ink, axis=0)),
        "inks": list(patches.ink_set),
        "condition": patches.condition,
        "spectra": None
        if bands is None
        else {"first_nm": float(bands[0]), "last_nm": float(bands[-1]), "bands": len(bands)},
        "paper_lab": paper,
        "darkest_lab": None if lab is None else lab[lab[:, 0].argmin()].tolist(),
        "highest_total_ink": None if ink is None or patches.ink_set.is_rgb else float(100 * ink.sum(axis=1).max()),
        "keywords": {key: value for key, value in patches.keywords.items() if key != CONDITION},
    }


def model_facts(model: Model) -> Facts:
    facts = {"model": model.kind} | patches_facts(Patches.of(model.chart)) | fit_facts(model)
    facts |= {"brighteners": brightener_facts(model.chart), "learned": model.learned()} | printer_facts(model)
    # The measured ramps are the better witness of how light scatters: a model would only show its own assumptions.
    return facts | {"three_component": None if model.ink_set.is_rgb else scattering_facts(model.inliers)}


def printer_facts(printer: Printer) -> Facts:
    if printer.ink_set.is_rgb:
        return {"tone": None, "grey_balance": None}
    greys = grey_facts(printer) if printer.ink_set.has_primaries else None
    return {"tone": tone_facts(predicted_ramps(printer)), "grey_balance": greys}


def profile_facts(profile: Profile) -> Facts:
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
    if is_printer(profile) and profile.device_class != "device link" and "A2B1" in profile.tags:
        printer = ProfilePrinter(profile)
        facts |= {"paper_lab": printer.paper.tolist()} | printer_facts(printer)
    with contextlib.suppress(ColortxError):
        tables = embedded_patches(profile)
        facts["chart"] = patches_facts(merged(tables, condition=main_condition(tables)))
    return facts
