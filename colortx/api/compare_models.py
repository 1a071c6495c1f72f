"""compare-models: every model on one chart, judged by the patches that it was not shown."""

from typing import Unpack

from colortx.api.public import public
from colortx.errors import naming, warn
from colortx.files import check_output, write_bytes
from colortx.inputs.options import CompareModelsOptions
from colortx.inputs.printers import open_printer
from colortx.inputs.sources import Source
from colortx.models.fitting import examine, printed_inks
from colortx.models.ranking import ranked
from colortx.reports.pages import ranking_page
from colortx.reports.results import Ranking
from colortx.threads import serial_algebra


@public
def compare_models(chart: Source, **options: Unpack[CompareModelsOptions]) -> Ranking:
    """Fit every model to part of a chart, and test it on the rest. Misread patches are neither fitted nor tested.

    Args:
        chart: The measurements, as in `read_chart`.

    Returns:
        Each model's error in dE00 and dE76, the best first.

    Example:
        >>> import colortx
        >>> colortx.compare_models("newsprint", train=60).models[0]["model"]
        'hybrid'
    """
    source = open_printer(chart)
    check_output(options["report"])
    measured = source.chart.measured
    with naming(source.name), serial_algebra():
        screening, remarks = examine(measured := printed_inks(measured))
        result = Ranking(name=measured.name, **ranked(measured.rows(screening.inliers).averaged(), options["train"]))
    for remark in remarks:
        warn(remark, source.name)
    if options["report"] is not None:
        write_bytes(options["report"], ranking_page(result).encode())
    return result
