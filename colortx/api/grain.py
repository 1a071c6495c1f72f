"""grain: the graininess of a scan's patches."""

import functools
import os
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import Any, Unpack

import numpy as np

from colortx.api.public import public
from colortx.api.scan_outputs import check_scan_outputs, write_scan_outputs
from colortx.errors import ColortxError, in_silence, naming, warn
from colortx.files import FilePath, check_outputs, write_all
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import GrainOptions
from colortx.inputs.scans import ScanSettings, open_sheet
from colortx.inputs.sources import read_list, read_numbers
from colortx.measurements.grains import Grains, format_grains
from colortx.quality import scores
from colortx.quality.own_chart import Located, locate, strips_of
from colortx.quality.scan import Box, Scan
from colortx.reports import scan_pages
from colortx.reports.overlay import overlay_png
from colortx.reports.results import GrainScores


@public
def grain(
    scan: FilePath | Sequence[FilePath], output: FilePath | None = None, **options: Unpack[GrainOptions]
) -> GrainScores:
    """Score each patch of a scan for graininess. A region with no grid is one patch.

    Args:
        scan: A TIFF, PNG or JPEG. With `chart`, it may be a list of one for each sheet.
        output: With `chart`, the grain file to write: each ink mix with its colour graininess, as CGATS.

    Returns:
        Each patch's scores, and their means. docs/scans.md gives each metric's units.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> Image.effect_noise((360, 360), 8).save("tint.png", dpi=(300, 300))
        >>> colortx.grain("tint.png").mean["colour_graininess"] > 1
        True
    """
    scans = [scan] if isinstance(scan, str | os.PathLike) else list(scan)
    if not scans or (options["chart"] is None and (output is not None or len(scans) > 1)):
        raise ColortxError("give one scan. For several sheets, or for a grain file, name their chart with --chart.")
    check_scan_outputs(options)
    weights, panel = options["weights"], options["scores"]
    if weights is not None and (panel is not None or len(weights) not in (3, 4) or not np.isfinite(weights).all()):
        raise ColortxError("give three weights and optionally a constant, or scores to fit them to, and not both.")
    if options["chart"] is not None:
        return _of_chart(scans, output, options)
    sheet = open_sheet(scans[0], settings_from(ScanSettings, options))
    given = None if panel is None else read_numbers(panel, (1, 2))[:, -1]
    result = GrainScores(scores.grain_scores(sheet, options["descreen"], weights, given))
    draw = functools.partial(overlay_png, sheet.scan, sheet.tints)
    write_scan_outputs(options, draw, functools.partial(scan_pages.grain_page, result))
    return result


def _of_chart(scans: list[FilePath], output: FilePath | None, options: Mapping[str, Any]) -> GrainScores:
    """The scores of the sheets of one of our own charts, as one list of patches."""
    of_one = ("overlay", "report", "calibration") if len(scans) > 1 else ()
    if unused := [name for name in ("grid", "region", "scores", *of_one) if options[name] is not None]:
        raise ColortxError(
            f"--{unused[0]} does not go with {'several scans' if unused[0] in of_one else '--chart'}. Leave it out."
        )
    if output is not None:
        check_outputs([options["overlay"], options["report"]], [output])
    reference = read_list(options["chart"], colours=False)
    located: list[Located] = []
    assert reference.ink is not None
    with naming(options["chart"]):
        strips = strips_of(reference)

    def find(scan: Scan) -> list[Box]:
        found = locate(scan, reference, strips)
        if any(np.isin(found.rows, earlier.rows).any() for earlier in located):
            raise ColortxError("it shows the same sheet as another scan. Give each sheet once.")
        located.append(found)
        return found.boxes

    results = []
    for scan in scans:
        sheet = open_sheet(scan, settings_from(ScanSettings, options), find=find)
        with nullcontext() if output is None else in_silence():  # The file needs no metric that wants larger patches.
            results.append(scores.grain_scores(sheet, options["descreen"], options["weights"], None))
        for patch, row in zip(results[-1]["patches"], located[-1].rows, strict=True):
            patch |= {"id": reference.ids[row], "ink": reference.ink_set.stated_values(reference.ink[row]).tolist()}
            patch["scan"] = os.fspath(scan)
    rows, result = np.concatenate([found.rows for found in located]), GrainScores(scores.joined(results))
    if len(rows) < len(reference.ids):
        warn(
            f"{len(reference.ids) - len(rows)} of the chart's {len(reference.ids)} patches are on other sheets. "
            "Give a scan of each."
        )
    values = [patch["colour_graininess"] for patch in result.patches]
    if output is not None and None in values:
        raise ColortxError("the scan is too coarse to give graininess. Scan the chart at 600 dpi.", output)
    write_scan_outputs(
        options,
        functools.partial(overlay_png, sheet.scan, sheet.tints),
        functools.partial(scan_pages.grain_page, result),
    )
    if np.isfinite(values).all():
        grains = Grains(
            tuple(reference.ids[row] for row in rows), reference.ink_set, reference.ink[rows], np.maximum(values, 0)
        )
        result.saved = "grain.txt", format_grains(grains, f"Colour graininess of {reference.name}")
        write_all({} if output is None else {output: result.saved[1]})
    return result
