"""merge: measurements as one CGATS file."""

from dataclasses import replace
from typing import Unpack

from colortx.api.arguments import printer_of
from colortx.api.public import public
from colortx.files import FilePath, check_output, write_bytes
from colortx.inputs.options import ReadingOptions
from colortx.inputs.sources import Source
from colortx.measurements.chart import Chart
from colortx.measurements.merging import averaged_readings
from colortx.measurements.writing import format_as_named


@public
def merge(charts: Source, output: FilePath | None = None, **options: Unpack[ReadingOptions]) -> Chart:
    """Join measurements into one chart, with their ink values, and with several readings averaged.

    Readings under all measurement conditions are kept, unless `condition` chooses one.

    Args:
        charts: The measurements, as in `read_chart`.
        output: The CGATS file to write, if any. One named .ti3 is written as Argyll reads it.

    Returns:
        The chart that is written.

    Example:
        >>> import colortx
        >>> len(colortx.merge("newsprint", "newsprint.txt"))
        928
    """
    readings = printer_of(charts, options)
    check_output(output, cgats=True)
    each = [readings.chart, *(readings.chart.others if readings.readings.condition is None else ())]
    chart, *others = (averaged_readings(one) if "READINGS" in one.keywords else one for one in each)
    chart = replace(chart, others=tuple(others))
    if output is not None:
        write_bytes(output, format_as_named(output, chart))
    return chart
