"""lines: the quality of a scan's lines and bar patterns."""

import functools
from typing import Unpack

import numpy as np

from colortx.api.public import public
from colortx.api.scan_outputs import check_scan_outputs, write_scan_outputs
from colortx.errors import naming
from colortx.files import FilePath
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import LinesOptions
from colortx.inputs.scans import ScanSettings, open_sheet
from colortx.inputs.sources import read_numbers
from colortx.quality import scores
from colortx.quality.lines import Edges, measure_lines
from colortx.reports import scan_pages
from colortx.reports.overlay import overlay_png
from colortx.reports.results import LineScores


@public
def lines(scan: FilePath, **options: Unpack[LinesOptions]) -> LineScores:
    """Measure the parallel lines and bar patterns of a scan, or of a region.

    Args:
        scan: A TIFF, PNG or JPEG of dark lines that are near the vertical or the horizontal.

    Returns:
        Each line's width, darkness and edges, and the bars' contrast. docs/scans.md gives the units.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> page = Image.new("L", (200, 200), 240)
        >>> page.paste(30, (90, 0, 114, 200))
        >>> page.save("rule.png", dpi=(1200, 1200))
        >>> round(colortx.lines("rule.png").mean["width_um"])
        508
    """
    check_scan_outputs(options)
    exponent, threshold = options["exponent"], options["threshold_curve"]
    curve = None if threshold is None else np.array(sorted(read_numbers(threshold, (2,)).tolist()))
    sheet = open_sheet(scan, settings_from(ScanSettings, options), one_patch=True)
    with naming(scan):
        ruling = measure_lines(sheet.scan.patch(sheet.boxes[0]), Edges(exponent, curve))
    result = LineScores(scores.line_scores(sheet, ruling))
    draw = functools.partial(overlay_png, sheet.scan, sheet.tints, ruling=ruling)
    write_scan_outputs(options, draw, lambda picture: scan_pages.lines_page(result, picture, ruling.profile))
    return result
