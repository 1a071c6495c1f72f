"""check: a printer's predictions against a measured chart."""

from typing import Unpack

from colortx.api.arguments import printer_of, viewing_of
from colortx.api.public import public
from colortx.calibration.curves import are_alike, calibration_of
from colortx.errors import warn
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.options import CheckOptions
from colortx.inputs.printers import open_printer
from colortx.inputs.sources import Source, without_strip_spots
from colortx.measurements.merging import warn_of_conditions
from colortx.models.printer import Accuracy, compare


@public
def check(printer: Source, chart: Source, **options: Unpack[CheckOptions]) -> Accuracy:
    """Compare a printer's predictions with a chart's measurements, in absolute Lab.

    `model` applies to the printer, and `reference` and `condition` to the chart.

    Args:
        printer: Any printer that `build` takes.
        chart: The measurements, as in `read_chart`.

    Returns:
        The colour differences, with repeated patches averaged first.

    Example:
        >>> import colortx
        >>> round(colortx.check("fogra39", "fogra29").de00.mean)
        6
    """
    press = open_printer(printer, PrinterChoice(options["model"]))
    readings = printer_of(chart, options)
    viewing = viewing_of(options, press)
    measured = viewing.chart_as_measured(without_strip_spots(readings.chart.measured), press.printer)
    warn_of_conditions(press.printer.chart, measured, relit=viewing.sets_glow)
    printed_through = calibration_of(measured) if measured.inks == press.printer.inks else None
    if printed_through and not are_alike(printed_through, calibration_of(press.printer)):
        warn(f"{measured.name} was printed through curves that {press.printer.name} does not record as its own.")
    return compare(viewing.as_measured(press.printer), measured)
