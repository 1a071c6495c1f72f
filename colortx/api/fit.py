"""fit: a model of the press, from a measured chart."""

from dataclasses import replace
from typing import Unpack

from colortx.api.arguments import printer_of
from colortx.api.public import public
from colortx.calibration.curves import NO_CURVES, Curved, are_alike, calibration_of, has_curves_undone, mark_of, marked
from colortx.errors import ColortxError, naming, note, warn
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc.printer import ProfilePrinter
from colortx.inputs.fitting import fit_model, with_own_spectra
from colortx.inputs.options import FitOptions
from colortx.inputs.printers import PrinterInput, note_curves, open_printer
from colortx.inputs.sources import Source, open_curves, without_strip_spots
from colortx.measurements.chart import Chart
from colortx.measurements.header import lowest_ink_limit
from colortx.measurements.merging import warn_of_conditions
from colortx.models.model import Model
from colortx.models.model_file import format_model
from colortx.models.printer import Printer
from colortx.models.registry import DEFAULT_MODEL
from colortx.models.updating.update import for_printer, updated


@public
def fit(chart: Source, output: FilePath | None = None, **options: Unpack[FitOptions]) -> Model:
    """Fit a model of the press to a chart.

    Args:
        chart: The measurements, as in `read_chart`.
        output: The .json file to save the model in, if any.

    Returns:
        The model, which is a Printer.

    Example:
        >>> import colortx
        >>> press = colortx.fit("fogra39", "press.json")
        >>> [round(value) for value in press.paper.tolist()]
        [95, 0, -2]
    """
    new = printer_of(chart, options)
    old = None if options["update"] is None else open_printer(options["update"])
    check_output(output)
    model = _updated(old, new) if old else fit_model(new.chart, new.recipe.model, new.name)
    note_curves(model)
    if output is not None:
        write_bytes(output, format_model(model).encode())
    return model


def _updated(earlier: PrinterInput, new: PrinterInput) -> Model:
    if new.recipe.model not in (None, DEFAULT_MODEL):
        raise ColortxError(f"an update gives a {DEFAULT_MODEL} model. Leave out the model, or --update.")
    chart, old = without_strip_spots(new.chart), earlier.printer
    if isinstance(old, ProfilePrinter) and old.chart is None and not old.ink_set.is_rgb:
        own = {"TOTAL_INK_LIMIT": f"{100 * earlier.separation.ink_limit:g}"}  # which only the profile's tables tell
        chart = replace(chart, keywords={**chart.keywords, **lowest_ink_limit(chart.keywords, own)})
    if chart.spectra is not None:
        old = with_own_spectra(old) or old
    warn_of_conditions(old.chart, chart)
    old, chart = _through_same_curves(old, chart, new)
    with naming(new.name, warnings_too=True):
        model, remarks = updated(old, chart)
        for remark in remarks:
            warn(remark)
    return model


def _through_same_curves(old: Printer, chart: Chart, new: PrinterInput) -> tuple[Printer, Chart]:
    """The old printer and the new chart, with one meaning for their tints, which the chart records.

    A chart that tells of no curves is taken as printed through those of the old printer.
    """
    own, inks = calibration_of(old), old.ink_set
    if calibration_of(chart) is None and not has_curves_undone(chart):
        if own:
            note("assumed", f"{chart.name} was printed through the curves that {old.name} records")
        return old, marked(chart, mark_of(own)) if own else chart
    with naming(new.name):
        older, newer = (
            open_curves(path).for_inks(inks) if path else None
            for path in (new.measurements.printed_through, new.readings.curves)
        )
        wanted = newer if new.readings.is_curved else older or calibration_of(for_printer(chart, old))
    chart = marked(chart, mark_of(wanted) if wanted else NO_CURVES)
    if are_alike(own, wanted):
        return old, chart
    if own and not are_alike(own, older):
        raise ColortxError(
            f"{old.name} describes the press through other curves than {chart.name} was printed through. Take them out "
            f"of {old.name} first, with `colortx fit --printed-through`."
        )
    if not own:
        note("assumed", f"{old.name} records no curves, and describes the press without any")
    return Curved(old, wanted, older if own else None), chart
