"""mura: the unevenness that the eye sees in a scan's patches."""

import functools
import math
from typing import Unpack

from colortx.api.public import public
from colortx.api.scan_outputs import check_scan_outputs, write_scan_outputs
from colortx.errors import ColortxError
from colortx.files import FilePath
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import MuraOptions
from colortx.inputs.scans import ScanSettings, open_sheet, read_scan
from colortx.quality import scores
from colortx.reports import scan_pages
from colortx.reports.overlay import overlay_png
from colortx.reports.results import MuraScores


@public
def mura(scan: FilePath, **options: Unpack[MuraOptions]) -> MuraScores:
    """Score each patch of a scan for the unevenness that the eye sees. The overlay is a heat map.

    Args:
        scan: A TIFF, PNG or JPEG.

    Returns:
        Each patch's mura in 8-bit grey levels, and the verdict on the worst.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> Image.new("L", (360, 360), 128).save("tint.png", dpi=(300, 300))
        >>> colortx.mura("tint.png").verdict
        'not visible'
    """
    check_scan_outputs(options)
    thresholds, flat_field = options["thresholds"], options["flat_field"]
    if len(thresholds) != 2 or not 0 < thresholds[0] <= thresholds[1] < math.inf:
        raise ColortxError("the thresholds are two numbers above 0, the lower first.")
    sheet = open_sheet(scan, settings_from(ScanSettings, options))
    flat = None if flat_field is None else read_scan(flat_field, sheet.scan.dpi, quiet=True)[0]
    if flat and flat.whole != sheet.scan.whole:
        raise ColortxError("a flat field must have the scan's size. Scan it with the same settings.", flat_field)
    facts, perceived = scores.mura_scores(sheet, options["distance"], thresholds, flat)
    draw = functools.partial(overlay_png, sheet.scan, sheet.tints, perceived, thresholds[1])
    write_scan_outputs(options, draw, functools.partial(scan_pages.mura_page, facts))
    return MuraScores(facts)
