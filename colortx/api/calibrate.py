"""calibrate: tone curves that bring a press to an aim."""

from typing import Unpack

import numpy as np

from colortx.api.arguments import printer_of
from colortx.api.public import public
from colortx.calibration import aims
from colortx.calibration.curves import Curved, InkCurves, are_alike
from colortx.calibration.formats import format_curves, require_format
from colortx.calibration.solving import TINTS, Aim, curves_for, follows_aim, require_aim
from colortx.errors import ColortxError, listed, note, suggestion, warn
from colortx.files import FilePath, check_output, check_outputs, is_file, write_all
from colortx.inputs import bundled
from colortx.inputs.options import CalibrateOptions
from colortx.inputs.printers import PrinterInput, open_printer
from colortx.inputs.sources import Source
from colortx.lut.curves import Curves
from colortx.measurements.inks import CMYK
from colortx.models.overprints import is_mixed_tint
from colortx.models.printer import Printer
from colortx.models.ramps import measured_ramps
from colortx.models.registry import DEFAULT_MODEL
from colortx.models.separate_inks import SeparateInks
from colortx.models.tone import apparent_area, tone_value
from colortx.reports import calibration as shown
from colortx.reports.fit_facts import own_patches
from colortx.reports.results import Calibration
from colortx.separation.channels import Channels
from colortx.separation.tone_curves import measure_tones
from colortx.threads import serial_algebra

_TONE_TOLERANCE, _GREY_TOLERANCE = 1.0, 1.5  # percent; dCh or L*


@public
def calibrate(chart: Source, output: FilePath | None = None, **options: Unpack[CalibrateOptions]) -> Calibration:
    """Find one curve for each ink, from a file's tint to the plate's, that brings a press to an aim.

    Args:
        chart: Any printer of inks that `build` takes. For any aim but grey, a ramp of each ink is enough.
        output: The file to write, if any: CGATS as .txt, Argyll's .cal or Photoshop's .acv.

    Returns:
        The curves, and the tone values and greys before them and, as predicted, after.

    Example:
        >>> import colortx
        >>> found = colortx.calibrate("fogra39", "curves.txt", aim="iso-b")
        >>> round(found.tone["M"]["after"][50])
        69
    """
    press = printer_of(chart, options)
    named = _aim(options["aim"])
    if press.readings.curves is not None:
        raise ColortxError("its recipe applies curves. Give the chart itself.", press.name)
    check_outputs([options["report"]], [output] if output else [])
    if output is not None:
        check_output(output, cgats=True)
        require_format(output, press.inks)
    # The press is solved as it was printed, and any older curves are put behind the result.
    measured = press.as_printed()
    printer = measured.printer if named == aims.GREY else measured.for_tones
    aim: Aim = named if isinstance(named, str) else named.for_tones
    require_aim(printer, aim)
    older = press.measurements.curves_for(printer)[0]
    with serial_algebra():
        correction = curves_for(printer, aim)
        curves = Curves.even(older(correction.outputs.T).T) if older else correction
        after, name = Curved(printer, correction), aim if isinstance(aim, str) else aim.name
        result = Calibration(name=printer.name, aim=name, tints=(100 * TINTS).tolist(), limits=_limits(printer, older))
        result["curves"] = dict(zip(printer.inks, (100 * curves.outputs).tolist(), strict=True))
        knows_greys = aim == aims.GREY or printer.chart is None or is_mixed_tint(printer.chart.ink).any()
        greys = shown.grey_facts(printer, after) if knows_greys and not isinstance(printer, SeparateInks) else None
        result.update(tone=shown.tone_facts(printer, after, aim), grey=greys)
    note("predicted", "the figures for after are the model's, and not measured. Print a chart to confirm them")
    if replaces := not are_alike(older, None):
        note("curves", f"these hold the curves in {press.measurements.printed_through} too, and replace them")
    if others := [ink for ink in printer.inks if not follows_aim(printer, ink, aim)]:
        note("assumed", f"the aim says nothing of {listed(others)}, so those inks are made linear")
    _warn_of_misses(result)
    if press.recipe.model and press.recipe.model != DEFAULT_MODEL:
        _warn_of_model(printer, press.recipe.model)
    files = {} if options["report"] is None else {options["report"]: shown.calibration_page(result).encode()}
    found, description = InkCurves(printer.ink_set, curves, replaces), f"Calibration of {printer.name} to {name}"
    result.saved = "curves.txt", format_curves("curves.txt", found, description)
    if output is not None:
        files[output] = format_curves(output, found, description)
    write_all(files)
    return result


def _aim(given: Source | None) -> str | PrinterInput:
    names = ", ".join(aims.NAMES)
    if given is None:
        raise ColortxError(f"say what to calibrate to with --aim: {names}, or a printer.")
    if isinstance(given, str) and not is_file(given) and not bundled.is_bundled(given):
        if (name := given.lower().replace("gray", "grey")) in aims.NAMES:
            return name
        raise ColortxError(f"the aim {given!r} is no file.{suggestion(given, aims.NAMES)} Give {names}, or a printer.")
    return open_printer(given)


def _limits(printer: Printer, older: Curves | None) -> dict[str, float]:
    """For each ink, the percentage on the plate past which it prints no new colour, or 100 if none was found."""
    channels = Channels.of(printer)
    useful = 1 - channels.to_printer(1 - measure_tones(printer, channels, len(TINTS))[1])
    plates = np.where(useful < 1, older(useful), 1) if older else useful
    return dict(zip(printer.inks, np.round(100 * plates, 1).tolist(), strict=True))


def _warn_of_model(printer: Printer, kind: str) -> None:
    """A model with few terms may not follow the measured ramps, and the curves then miss by as much."""
    chart = own_patches(printer)
    for ink, ramp in measured_ramps(chart).items() if chart else ():
        measured = apparent_area(ramp.lab, ink) if ink in CMYK else tone_value(ramp.lab)
        if (miss := 100 * np.abs(aims.tones_of(printer, ink, ramp.tints) - measured).max()) > _TONE_TOLERANCE:
            warn(
                f"the {kind} model misses the measured tone values of {ink} by up to {miss:.1f}%, and "
                f"so will the curves. The {DEFAULT_MODEL} model follows ramps best.",
                printer.name,
            )


def _warn_of_misses(result: Calibration) -> None:
    for ink, lists in result.tone.items():
        if "aim" in lists and (miss := shown.largest_miss(lists, "after")) > _TONE_TOLERANCE:
            warn(f"{ink} stays up to {miss:.1f}% from the aim, since its tone jumps or turns back.", result.name)
    if (
        result.aim == aims.GREY
        and result.grey
        and (miss := max(shown.grey_misses(result.grey, "after"))) > _GREY_TOLERANCE
    ):
        warn(f"its greys stay up to {miss:.1f} from the aim in Lab. Check the inks' densities.", result.name)
