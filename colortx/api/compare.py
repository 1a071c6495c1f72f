"""compare: a scan of a proof against a scan of the print."""

from dataclasses import replace
from typing import Any, Unpack

from colortx.api.public import public
from colortx.errors import ColortxError
from colortx.files import FilePath, check_output, write_bytes
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import CompareOptions
from colortx.inputs.scans import ScanSettings, open_sheet
from colortx.quality.comparison import ComparisonSettings, compared
from colortx.quality.scores import Sheet
from colortx.reports import scan_pages
from colortx.reports.results import Comparison


@public
def compare(proof: FilePath, printed: FilePath, **options: Unpack[CompareOptions]) -> Comparison:
    """Pair the patches of two scans, and judge the proof's colour, graininess and mura.

    Each region is trimmed to its even tint, and its specks are left out. Scans that cannot prove a match are refused.
    `dpi` and `region` apply to both scans, unless one has its own. `dpi` may also be a pair.

    Args:
        proof: The proof's scan: a TIFF, PNG or JPEG.
        printed: The print's scan, of the same patches at any resolution.

    Returns:
        The verdict, and the scores of each pair of patches.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> Image.effect_noise((360, 360), 8).save("tint.png", dpi=(300, 300))
        >>> Image.effect_noise((360, 360), 2).save("smooth.png", dpi=(300, 300))
        >>> colortx.compare("smooth.png", "tint.png").overall["rougher"]
        'print'
    """
    report, dpi = options["report"], options["dpi"]
    check_output(report)
    settings, both = settings_from(ComparisonSettings, options), settings_from(ScanSettings, options)
    if both.calibration is not None and both.calibration_scan is None:
        raise ColortxError("both scans need one calibration. Name the scan of its patches with --calibration-scan.")
    proof_dpi, print_dpi = dpi if isinstance(dpi, tuple) else (dpi, dpi)
    sheets = [
        _sheet(proof, "proof", replace(both, dpi=proof_dpi), dpi=options["proof_dpi"], region=options["proof_region"]),
        _sheet(
            printed, "print", replace(both, dpi=print_dpi), dpi=options["print_dpi"], region=options["print_region"]
        ),
    ]
    facts, perceived = compared(sheets, settings)
    if report is not None:
        write_bytes(report, scan_pages.comparison_page(facts, sheets, perceived).encode())
    return Comparison(facts)


def _sheet(path: FilePath, side: str, both: ScanSettings, **own: Any) -> Sheet:
    """One side's scan, with any settings of its own in place of those for both."""
    given = {name: value for name, value in own.items() if value is not None}
    try:
        return open_sheet(path, replace(both, **given))
    except ColortxError as error:
        if error.option in given:
            raise ColortxError(replace(error.message, fault=f"{side}_{error.option}")) from error
        raise
