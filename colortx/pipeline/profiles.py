"""Making and checking an output profile, for `build` and for every command that takes a printer as a profile."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from colortx.arrays import mesh
from colortx.cache.results import cached
from colortx.calibration.curves import PLATE_MARGIN, calibration_of, has_curves_undone
from colortx.errors import note, warn
from colortx.icc import lcms, sampling
from colortx.icc.container import Profile, creation_time, stated_time
from colortx.icc.output import ProfileFile, output_profile
from colortx.inputs.printers import PrinterInput, note_curves
from colortx.inputs.sources import gamut_profile
from colortx.inputs.viewing import Viewing
from colortx.models.printer import Printer
from colortx.progress import starting
from colortx.proofing.viewing import adapted
from colortx.reports.chart_checks import chart_checks, light_checks, missing_evidence
from colortx.reports.fit_facts import fit_facts, own_fit, own_patches
from colortx.reports.results import ProfileFigures
from colortx.reports.table_checks import TableChecks
from colortx.reports.verdict import DRAFT, Check, failures
from colortx.separation.grid import lab_axes
from colortx.separation.settings import DRAFT_REMARK
from colortx.threads import serial_algebra

_CHECKED_NODES = 21


@dataclass(frozen=True, eq=False)
class MadeProfile(ProfileFigures):
    """What the cache keeps of a build: the fields of `Built`, except its printer."""

    checks: tuple[Check, ...]
    unchecked: tuple[str, ...]


def made_profile(press: PrinterInput, viewing: Viewing, description: str | None = None) -> MadeProfile:
    pictures = gamut_profile(press.recipe.source_gamut)
    inputs = press, viewing, pictures, description, stated_time()
    return cached("profile", inputs, MadeProfile, lambda: _made(press, viewing, pictures, description))


def printer_for(press: PrinterInput, viewing: Viewing) -> Printer:
    """The printer that a profile for these lights is made from."""
    return press.printer if viewing.is_standard else press.for_any_light


def _made(press: PrinterInput, viewing: Viewing, pictures: Profile, description: str | None) -> MadeProfile:
    recipe = press.recipe
    created = creation_time()
    settings = press.separation
    press.require_covered()
    printer = printer_for(press, viewing)
    (seen,) = viewing.for_tables(printer)
    note_curves(printer)
    if (chart := printer.chart) and chart.others and printer.is_profile:
        note("conditions", f"the tables of {printer.name} are judged by its {chart.condition} readings")
    description = description or _usual_name(press, printer, viewing, seen, pictures)
    if settings.is_draft and DRAFT_REMARK not in description:
        description += f", {DRAFT_REMARK}"
    adaptation = printer.adaptation if viewing.is_standard else viewing.light.adaptation()

    with serial_algebra():
        starting("Sampling the printer", 0.35)
        separator = press.separator(adapted(seen, viewing.lights))
        curves = calibration_of(printer), has_curves_undone(printer)
        file = ProfileFile(description, recipe.icc_version, created, recipe.compact, printer.model_kind, *curves)
        data, most_ink = output_profile(separator, sampling.source_gamut(pictures), file, adaptation)

    # Read black back from the finished profile, so that the summary shows what other programs will get.
    profile = Profile.parse(data, description)
    inks = printer.ink_set
    fit = own_fit(printer)
    black = lcms.transform(np.zeros(3), lcms.srgb_profile(), profile, "perceptual")
    colours = separator.paper, lcms.transform(black, profile, lcms.lab_profile(), "absolute"), inks.device_values(black)
    reached = inks.limited(most_ink)
    checks = tuple(chart_checks(printer, fit_facts(printer, fit), press.highest, reached))
    checks += tuple(light_checks(seen, own_patches(printer), viewing.light))
    checks += tuple(TableChecks(profile, separator, compact=file.compact))
    if file.calibration and not inks.is_inverted:
        ink = lcms.transform(mesh(*lab_axes(_CHECKED_NODES)), lcms.lab_profile(), profile, "relative")
        if (total := file.calibration(ink).sum(axis=-1).max()) > settings.ink_limit + PLATE_MARGIN:
            warn(
                f"its curves take {settings.ink_limit:.0%} ink in a file to {total:.0%} on the plates. "
                "If that is more than the paper holds, lower the ink limit.",
                printer.name,
            )
    for failure in failures(checks):
        warn(failure, printer.name)
    unchecked = (*missing_evidence(printer, press.highest), *viewing.guesses(seen))
    if settings.is_draft:
        unchecked += (DRAFT,)
    return MadeProfile(data, description, fit, *colours, inks.limited(settings.ink_limit), reached, checks, unchecked)


def _usual_name(press: PrinterInput, printer: Printer, viewing: Viewing, seen: Printer, pictures: Profile) -> str:
    """Programs list profiles by name, so the default one tells every setting that is not the usual one."""
    recipe = press.recipe
    parts = [recipe.description or printer.name, press.separation_text, *recipe.remarks(printer)]
    if pictures is not lcms.srgb_profile():
        parts.append(f"from {pictures.text('desc') or Path(pictures.name).stem}")
    if not viewing.is_standard:
        parts.append(viewing.remark(seen))
    if recipe.compact:
        parts.append("compact")
    if recipe.icc_version == 4:
        parts.append("v4")
    return ", ".join(parts)
