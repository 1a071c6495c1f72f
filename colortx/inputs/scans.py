"""Opening a scan: its resolution, its colour, its patches, and what is wrong with it."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath, open_input
from colortx.icc import lcms
from colortx.icc.lcms import INK_SPACES
from colortx.images import tables
from colortx.images.alpha import alpha_of
from colortx.images.directory import SHORT, Field
from colortx.images.formats import format_of
from colortx.images.image import Reading, whole
from colortx.images.own_profile import own_profile, stated_profile
from colortx.images.transform import Transform
from colortx.inputs.sources import read_list
from colortx.quality import faults
from colortx.quality.calibration import calibrated
from colortx.quality.finding import find_boxes, grid_boxes
from colortx.quality.scan import Box, Scan
from colortx.quality.scores import Sheet, left_out, listing
from colortx.quality.tint import Tint, tint_in
from colortx.threads import in_parallel, together

_SCREEN_DPI = 96  # programs write 72 or 96 when they know no resolution
_LARGEST = 600  # megapixels
_ORIENTATION = 274  # the number of the TIFF and EXIF tag
_LEFT_OUT = {
    "Trimmed": "paper or a neighbour was trimmed from {}.",
    "Left out": "dust was left out of the scores: {}.",
    "Uneven": "what is not one even tint cannot be scored truly: {}. Give a --region or --grid of even tints.",
}


@dataclass(frozen=True)
class ScanSettings:
    """How to read a scan and where its patches lie. The fields are the options of those names."""

    dpi: float | None = None
    region: Sequence[int] | None = None
    grid: Sequence[int] | None = None
    calibration: FilePath | None = None
    calibration_scan: FilePath | None = None

    def __post_init__(self) -> None:
        if self.calibration is None and self.calibration_scan is not None:
            raise ColortxError("a calibration scan needs its measurements. Give them with --calibration.")


def open_sheet(
    path: FilePath, settings: ScanSettings, *, one_patch: bool = False, find: Callable[[Scan], list[Box]] | None = None
) -> Sheet:
    """A scan with its patches, each trimmed to its even tint.

    With `one_patch` none are sought: the region is the patch, and is taken as it is.
    `find` locates the patches of a known chart. They stay whole, since the few dots of its lightest tints are no dust.
    """
    scan, colour = read_scan(path, settings.dpi, quiet=settings.calibration is not None)
    with naming(path, warnings_too=True):
        if one_patch:
            region = _region(scan, settings.region)
            tints, has_blocks = [Tint(region, region)], False
        else:
            if find:
                tints = [Tint(box, box) for box in find(scan)]
            else:
                tints = in_parallel(functools.partial(tint_in, scan), _boxes(scan, settings.region, settings.grid))
            has_blocks = _warn_of_faults(scan, tints)
    boxes = [tint.box for tint in tints]
    if settings.calibration is not None:
        other = settings.calibration_scan
        chart = scan if other is None else read_scan(other, settings.dpi, quiet=True)[0]
        to_lab, colour = _calibration(settings.calibration, chart, boxes if chart is scan else find_boxes(chart), scan)
        scan = replace(scan, to_lab=to_lab)
    return Sheet(scan, tints, {"scan": scan.name, "dpi": scan.dpi, "colour": colour}, has_blocks)


def read_scan(path: FilePath, dpi: float | None, *, quiet: bool = False) -> tuple[Scan, str]:
    """A scan, and where its colour comes from. `quiet` leaves out the warning that an untagged one is taken as sRGB."""
    if dpi is not None and not 10 <= dpi <= 20000:
        raise ColortxError(f"the resolution is {dpi:g} dpi, and must be from 10 to 20000.", option="dpi")
    with open_input(path) as file, naming(path, warnings_too=True):
        page, *others = format_of(file).read(file, Reading())
        if others or page.encoding.space in INK_SPACES or page.width * page.height > _LARGEST * 1e6:
            raise ColortxError(f"a scan must be one page of RGB, grey or Lab, of {_LARGEST} megapixels at most.")
        stated = page.metadata.dpi
        if dpi is None and (stated is None or min(stated) <= _SCREEN_DPI + 0.5):
            said = "no resolution" if stated is None else f"{stated[0]:.0f} dpi, which is a screen's default"
            raise ColortxError(f"it states {said}. Give the resolution that it was scanned at, with --dpi.")
        if dpi is None and stated and not math.isclose(*stated, rel_tol=0.01):
            raise ColortxError(f"its pixels are not square ({stated[0]:g} x {stated[1]:g} dpi). Scan it again.")
        if page.metadata.fields.get(_ORIENTATION) not in (None, Field.of(SHORT, [1])):
            warn("it is marked to be shown turned or mirrored. Regions and the order of patches are as it is stored.")
        assumed = stated_profile(page) is None
        if assumed and not quiet:
            warn("it has no embedded profile, so it is taken as sRGB. Embed the scanner's, or use --calibration.")
        profile = own_profile(page, quiet=True)
        samples = whole(page)
        if (alpha := alpha_of(page)) is not None and samples[..., alpha].min() < page.encoding.top:
            raise ColortxError("it has transparent pixels, which no scanner gives. Crop it, or scan it again.")
    samples = samples[..., : page.encoding.channels]
    # A scanner's profile states the white of its target. A white with Y = 1 is only a working space's own light.
    intent = "relative" if abs(profile.white[1] - 1) < 0.002 else "absolute"
    to_lab = Transform(profile.space, "Lab", None, tables.profile_table(profile, lcms.lab_profile(), intent, False))
    scan = Scan(str(path), samples, page.encoding, float(dpi or (stated or (0,))[0]), to_lab)
    return scan, "taken as sRGB" if assumed else "Lab" if profile.space == "Lab" else profile.text("desc")


def _region(scan: Scan, region: Sequence[int] | None) -> Box:
    if region is None:
        return scan.whole
    if len(region) != 4 or any(value != int(value) for value in region):
        raise ColortxError("a region is four whole numbers of pixels: x, y, width and height.", option="region")
    box, size = Box(*map(int, region)), scan.whole
    if (
        min(box.x, box.y, box.width - 4, box.height - 4) < 0
        or box.x + box.width > size.width
        or box.y + box.height > size.height
    ):
        raise ColortxError(
            f"the region must lie within its {size.width} x {size.height} pixels, and be 4 a side or more.",
            option="region",
        )
    return box


def _boxes(scan: Scan, region: Sequence[int] | None, grid: Sequence[int] | None) -> list[Box]:
    box = _region(scan, region)
    if grid is not None:
        if len(grid) != 2 or min(grid) < 1 or min(box.height / grid[0], box.width / grid[1]) < 7:
            raise ColortxError("a grid is rows and columns, whose cells have 7 pixels a side or more.", option="grid")
        return grid_boxes(box, int(grid[0]), int(grid[1]), scan.dpi)
    return [box] if region is not None else find_boxes(scan) or [box]


def _warn_of_faults(scan: Scan, tints: list[Tint]) -> bool:
    """Warn of what spoils the scores, and of what was left out of them. Return whether the scan shows JPEG blocks."""
    boxes = [tint.box for tint in tints]
    has_blocks, clipped = together(
        lambda: faults.has_blocks(scan, boxes),
        lambda: [number for number, box in enumerate(boxes, 1) if faults.is_clipped(scan, box)],
    )
    marked = [number for number, tint in enumerate(tints, 1) if tint.doubt]
    if has_blocks:
        warn("it shows the blocks of JPEG compression, which removes fine grain. Scan to TIFF or PNG.")
    for numbers, message in (
        (clipped, "a channel is clipped in {}, which hides noise. Scan with no automatic adjustment."),
        (marked, "the marks in {} are too many or too large to leave out as dust, so they count as noise."),
    ):
        if numbers:
            warn(message.format(listing(numbers, len(boxes))))
    for label, text in left_out([tint.facts for tint in tints], scan.dpi):
        warn(_LEFT_OUT[label].format(text))
    return bool(has_blocks)


def _calibration(measured: FilePath, chart: Scan, boxes: list[Box], scan: Scan) -> tuple[Transform, str]:
    patches = read_list(measured)
    with naming(measured):
        if {chart.encoding.space, scan.encoding.space} != {"RGB"}:
            raise ColortxError("a calibration is for RGB scans.")
        rgb = np.array([chart.samples[box.slices].mean(axis=(0, 1)) / chart.encoding.top for box in boxes])
        to_lab, error = calibrated(rgb, patches.colours())
    return to_lab, f"calibrated on {len(boxes)} patches, within a mean of {error.mean:.1f} dE00"
