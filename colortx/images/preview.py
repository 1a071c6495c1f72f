"""A page, small enough for a screen and turned upright."""

import math

import numpy as np

from colortx.arrays import Floats
from colortx.images.directory import Field
from colortx.images.image import ALPHA, PREMULTIPLIED, Page, regrouped

_ORIENTATION = 274


def preview(page: Page, longest: int) -> tuple[Floats, Floats]:
    """Colour values, and opacity as (height, width, 1). Each pixel is the mean of a square of the page's."""
    factor, channels = math.ceil(max(page.width, page.height) / longest), page.encoding.channels
    starts = np.arange(0, page.width, factor)
    widths = np.diff(starts, append=page.width)[:, None]
    rows = [np.add.reduceat(band.mean(axis=0), starts) / widths for band in regrouped(page.bands, factor)]
    small = _upright(np.array(rows), page)

    values, opacity = page.encoding.decode(small[..., :channels]), np.ones_like(small[..., :1])
    for index, kind in enumerate(page.extras):
        if kind in (ALPHA, PREMULTIPLIED):
            opacity = small[..., [channels + index]] / page.encoding.top
            values = values / np.maximum(opacity, 1e-6) if kind == PREMULTIPLIED else values
            break
    return values if page.encoding.space == "Lab" else values.clip(0, 1), opacity


def _upright(pixels: Floats, page: Page) -> Floats:
    field = page.metadata.fields.get(_ORIENTATION)
    orientation = field.numbers[0] if isinstance(field, Field) else 1
    pixels = pixels.swapaxes(0, 1) if orientation in (5, 6, 7, 8) else pixels
    return pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]
