"""A page, small enough for a screen and turned upright."""

import math
from dataclasses import replace

import numpy as np

from colortx.images.alpha import on_paper
from colortx.images.encoding import Encoding
from colortx.images.image import SPOT, Page, SpotChannel, regrouped
from colortx.images.spot_channels import tints_of


def shrunk(page: Page, longest: int) -> Page:
    """The page with its spots, in 16 bits: flattened, upright, and at most `longest` pixels a side."""
    factor, channels = math.ceil(max(page.width, page.height) / longest), page.encoding.channels
    starts = np.arange(0, page.width, factor)
    widths = np.diff(starts, append=page.width)[:, None]
    full = (np.dstack([on_paper(band, page)[..., :channels], tints_of(band, page)]) for band in page.bands)
    rows = [np.add.reduceat(band.mean(axis=0), starts) / widths for band in regrouped(full, factor)]
    orientation = page.metadata.orientation
    codes = np.swapaxes(rows, 0, 1) if orientation in (5, 6, 7, 8) else np.array(rows)
    codes = codes[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]
    encoding = Encoding(page.encoding.space, 16)
    colours = encoding.encode(page.encoding.decode(codes[..., :channels]))
    pixels = np.rint(np.dstack([colours, codes[..., channels:] * encoding.top / page.encoding.top]))
    spots = tuple(SpotChannel(channels + at, spot.name, spot.colour) for at, spot in enumerate(page.spots))
    bands = [pixels.clip(0, encoding.top).astype(encoding.dtype)]
    size = {"width": codes.shape[1], "height": codes.shape[0]}
    return replace(page, **size, encoding=encoding, bands=bands, extras=(SPOT,) * len(spots), spots=spots)
