"""A page through a transform, band by band, with its alpha and spot channels carried along."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats
from colortx.images.encoding import Encoding, change_depth
from colortx.images.image import ALPHA, PREMULTIPLIED, Page, band_rows, regrouped
from colortx.images.transform import Transform
from colortx.lut.pixels import NO_DITHER, Pixels
from colortx.threads import in_order


class Conversion:
    """`page` is the result. `highest_ink` is known once its bands are taken."""

    def __init__(self, page: Page, transform: Transform, depth: int, *, dither: bool, straight_alpha: bool) -> None:
        """`straight_alpha` is for a format that cannot hold colours premultiplied by their alpha."""
        before, after = page.encoding, Encoding(transform.destination, depth)
        self._before, self._after, self._dither = before, after, dither
        self._alpha = page.extras.index(PREMULTIPLIED) if PREMULTIPLIED in page.extras else None
        self._multiplies = not straight_alpha
        if transform.unchanged and self._multiplies:
            self._alpha = None  # dividing and multiplying again would only add rounding
        self._table = transform.packed(before, after)
        self.highest_ink = 0.0
        self.page = replace(
            page,
            encoding=after,
            bands=self._bands(page),
            profile=transform.profile,
            metadata=page.metadata.recoloured(before.space == after.space),
            extras=tuple(ALPHA if kind == PREMULTIPLIED and straight_alpha else kind for kind in page.extras),
            jpeg=page.jpeg if transform.unchanged else None,
        )

    def _bands(self, page: Page) -> Iterator[Pixels]:
        rows = band_rows(page.width)

        def convert(numbered: tuple[int, Pixels]) -> tuple[Pixels, int]:
            number, band = numbered
            return self._convert(band, number * rows * page.width if self._dither else NO_DITHER)

        for band, highest in in_order(convert, enumerate(regrouped(page.bands, rows))):
            self.highest_ink = max(self.highest_ink, highest / self._after.top)
            yield band

    def _convert(self, band: Pixels, dither: int) -> tuple[Pixels, int]:
        colours, extra = band[..., : self._before.channels], band[..., self._before.channels :]
        if not extra.size:
            return self._table.apply_to_band(colours, dither)
        if self._alpha is not None:
            opacity = extra[..., [self._alpha]] / self._before.top
            colours = _scaled(colours, 1 / np.maximum(opacity, 1e-6), self._before)
        result, highest = self._table.apply_to_band(colours, dither)
        if self._alpha is not None and self._multiplies:
            result = _scaled(result, opacity, self._after)
            highest = int(result.sum(axis=-1).max())
        return np.concatenate([result, change_depth(extra, result.dtype)], axis=-1), highest


def _scaled(codes: Pixels, factor: Floats, encoding: Encoding) -> Pixels:
    zero = encoding.encode(np.zeros(encoding.channels))
    return np.rint(np.clip((codes - zero) * factor + zero, 0, encoding.top)).astype(codes.dtype)
