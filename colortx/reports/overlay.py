"""A scan with what was measured drawn on it."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from colortx.arrays import Floats
from colortx.icc import lcms
from colortx.quality.lines import Ruling
from colortx.quality.scan import INCH, Box, Plane, Scan
from colortx.quality.tint import Tint

if TYPE_CHECKING:
    from PIL.ImageDraw import ImageDraw

_LONGEST = 1600  # pixels
_FULL_SCALE = 3  # times the threshold
_MARK = (0, 255, 120)
_KEY = 26  # pixels
_TRIMMED, _SPECK, _UNEVEN = (255, 150, 0), (255, 0, 255), (255, 0, 0)
_TRIM_OPACITY = 110  # of 255, so that what was trimmed shows through
_KEY_WIDTH = 460  # pixels

MARKS_KEY = "Orange was trimmed off, magenta left out as dust, and red is not one even tint."


def heat(perceived: Plane, threshold: float) -> Floats:
    """RGB: blue where it looks darker than its mean, and red where lighter."""
    from matplotlib import colormaps

    return colormaps["RdBu_r"](0.5 + perceived / (2 * _FULL_SCALE * threshold))[..., :3]


def heat_key(threshold: float) -> str:
    return f"Blue looks darker and red lighter. The deepest is {_FULL_SCALE * threshold:.2g} grey levels."


def overlay_png(
    scan: Scan,
    tints: Sequence[Tint],
    perceived: Mapping[Box, Plane] | None = None,
    threshold: float = 1.0,
    ruling: Ruling | None = None,
) -> bytes:
    from PIL import Image, ImageDraw, ImageFont

    factor = min(math.ceil(max(scan.samples.shape[:2]) / _LONGEST), *scan.samples.shape[:2])
    picture = Image.fromarray(_bytes(lcms.on_screen(scan.reduced(factor))))
    keys = [heat_key(threshold)] if perceived else []
    if any(tint.specks or tint.uneven or tint.box != tint.region for tint in tints):
        keys.append(MARKS_KEY)
    size = max(picture.width, _KEY_WIDTH if keys else 0), picture.height + _KEY * len(keys)
    page = Image.new("RGB", size, "white")
    page.paste(picture)
    draw, font = ImageDraw.Draw(page, "RGBA"), ImageFont.load_default(13)

    def label(place: tuple[float, float], text: str) -> None:
        draw.text(place, text, "white", font, stroke_width=2, stroke_fill="black")

    for number, tint in enumerate(tints, 1):
        box = tint.box
        left, top, width, height = (value // factor for value in (box.x, box.y, box.width, box.height))
        if perceived and box in perceived and width and height:
            small = np.asarray(Image.fromarray(perceived[box]).resize((width, height), Image.Resampling.BILINEAR))
            page.paste(Image.fromarray(_bytes(heat(small, threshold))), (left, top))
        _draw_tint(draw, tint, factor)
        if len(tints) > 1:
            label((left + 2, top + 1), str(number))
    for row, key in enumerate(keys):
        draw.text((4, picture.height + 5 + _KEY * row), key, "black", font)
    if ruling:
        names = [(line.position_mm, str(number)) for number, line in enumerate(ruling.lines, 1)]
        for position, name in names + [(bars.position_mm, f"{bars.cycles_per_mm:.1f}/mm") for bars in ruling.bars]:
            ends = _ends(tints[0].box, ruling, position * scan.dpi / INCH) / factor
            draw.line(ends.ravel().tolist(), _MARK)
            label(tuple(ends[0] + 3), name)
    file = io.BytesIO()
    page.save(file, "PNG", icc_profile=lcms.srgb_profile().data)
    return file.getvalue()


def region_picture(scan: Scan, tint: Tint, longest: int) -> np.ndarray:
    """One region as RGB bytes of up to `longest` pixels a side, marked as the overlay marks it."""
    from PIL import Image, ImageDraw

    region = tint.region
    factor = min(1 + max(region.width, region.height) // longest, region.width, region.height)
    picture = Image.fromarray(_bytes(lcms.on_screen(scan.reduced(factor, region))))
    _draw_tint(ImageDraw.Draw(picture, "RGBA"), tint, factor, (region.x, region.y))
    return np.asarray(picture)


def _draw_tint(draw: "ImageDraw", tint: Tint, factor: int, origin: tuple[int, int] = (0, 0)) -> None:
    """Outline what was measured, shade what was trimmed, and frame each speck."""

    def corners(box: Box) -> tuple[int, int, int, int]:
        left, top = (box.x - origin[0]) // factor, (box.y - origin[1]) // factor
        return left, top, left + max(box.width // factor - 1, 0), top + max(box.height // factor - 1, 0)

    box, region = tint.box, tint.region
    right, bottom = box.x + box.width, box.y + box.height
    for strip in (
        Box(region.x, region.y, region.width, box.y - region.y),
        Box(region.x, bottom, region.width, region.y + region.height - bottom),
        Box(region.x, box.y, box.x - region.x, box.height),
        Box(right, box.y, region.x + region.width - right, box.height),
    ):
        if strip.width and strip.height:
            draw.rectangle(corners(strip), fill=(*_TRIMMED, _TRIM_OPACITY))
    draw.rectangle(corners(box), outline=_UNEVEN if tint.uneven else _MARK, width=3 if tint.uneven else 1)
    for speck in tint.specks:
        draw.rectangle(corners(speck), outline=_SPECK, width=2)


def _ends(box: Box, ruling: Ruling, position: float) -> Floats:
    """(x, y) of both ends of a line."""
    angle, length = math.radians(ruling.angle), box.height if ruling.vertical else box.width
    along = np.array([0.0, length])
    across = position / math.cos(angle) + math.tan(angle) * (along - length / 2)
    return np.column_stack([across, along] if ruling.vertical else [along, across]) + np.array([box.x, box.y])


def _bytes(rgb: Floats) -> np.ndarray:
    return np.rint(255 * rgb).astype(np.uint8)
