"""read_chart: measurements as a Chart."""

from typing import Unpack

from colortx.api.arguments import printer_of
from colortx.api.public import public
from colortx.inputs.options import ReadingOptions
from colortx.inputs.sources import Source
from colortx.measurements.chart import Chart


@public
def read_chart(source: Source, **options: Unpack[ReadingOptions]) -> Chart:
    """Read measurements.

    Args:
        source: A CGATS, CxF3, CSV or xlsx file, a bundled chart's name, a model file, or a profile that carries its
            measurements; or a list of several readings of one chart.

    Returns:
        Every reading, with repeats not yet averaged.

    Example:
        >>> import colortx
        >>> colortx.read_chart("fogra39").lab.shape
        (1617, 3)
    """
    return printer_of(source, options).chart
