"""A page through a transform, band by band, with its alpha carried along and its spot channels kept or printed in."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from colortx.images.alpha import alpha_of, on_paper, scaled
from colortx.images.encoding import Encoding, change_depth, highest_total
from colortx.images.image import ALPHA, PREMULTIPLIED, SPOT, JpegBands, Page, band_rows, regrouped
from colortx.images.spots import SpotPrinter
from colortx.images.transform import Transform
from colortx.lut.curves import Curves
from colortx.lut.pixels import NO_DITHER, Pixels
from colortx.measurements.inks import InkSet
from colortx.progress import starting
from colortx.threads import in_order

_PROGRESS_PIXELS = 100e6  # A page with more pixels than this reports its progress.


@dataclass(frozen=True)
class Finish:
    """How a page's pixels are stored."""

    depth: int
    dither: bool = False
    straight_alpha: bool = False
    """Whether to undo premultiplied alpha, for a format that cannot hold it."""
    flatten: bool = False
    bare_where_clear: bool = False
    """Whether fully transparent pixels become bare paper, whatever colour they hide."""
    embed: bool = True
    curves: Curves | None = None
    """Calibration curves, which act last, on the colour channels."""


class Conversion:
    """One page's conversion. `page` is the result, and `highest_ink` is its TAC once all its bands have been read.

    With `spots`, the page's named spot channels become part of its colours, and only its alpha channel is kept.
    """

    def __init__(self, page: Page, transform: Transform, finish: Finish, spots: SpotPrinter | None = None) -> None:
        before, after = page.encoding, Encoding(transform.destination, finish.depth)
        self._source, self._before, self._after, self._finish = page, before, after, finish
        self._alpha = alpha_of(page)
        self.flattened = finish.flatten and self._alpha is not None
        self._premultiplied = self._alpha is not None and page.extras[self._alpha - before.channels] == PREMULTIPLIED
        self._multiplies = self._premultiplied and not finish.straight_alpha and not self.flattened
        # Within one profile, dividing and multiplying again would only add rounding.
        self._divides = self._premultiplied and not self.flattened and not (transform.unchanged and self._multiplies)
        extras = tuple(ALPHA if kind == PREMULTIPLIED and not self._multiplies else kind for kind in page.extras)
        self._spots = spots if page.spots else None
        self._kept = [at for at, kind in enumerate(extras) if kind != SPOT or not self._spots]
        if self.flattened and all(extras[at] != SPOT for at in self._kept):
            self._kept = []  # Beside spot channels an opaque alpha stays, since their names go by position.
        metadata = page.metadata.without_channels() if self._spots else page.metadata
        self._table = transform.packed(before, after)
        tints = finish.curves.sampled(after.top + 1) if finish.curves else None
        self._calibrated = None if tints is None else np.rint(after.top * tints).astype(after.dtype)
        self.highest_ink = 0.0
        bands: Iterable[Pixels] = self._bands(page)
        if isinstance(page.bands, JpegBands) and transform.unchanged and finish.curves is None:
            bands = JpegBands(page.bands.file, bands)
        self.page = replace(
            page,
            encoding=after,
            bands=bands,
            profile=transform.profile if finish.embed else None,
            metadata=metadata.recoloured(
                before.space == after.space and (transform.unchanged or "CLR" not in after.space)
            ),
            extras=tuple(extras[at] for at in self._kept),
            spots=(),
            inks=InkSet(transform.inks),
        )

    def _bands(self, page: Page) -> Iterator[Pixels]:
        rows = band_rows(page.width)

        def convert(numbered: tuple[int, Pixels]) -> tuple[Pixels, int]:
            number, band = numbered
            band, highest = self._convert(band, number * rows * page.width if self._finish.dither else NO_DITHER)
            if self._calibrated is None:
                return band, highest
            for channel, codes in enumerate(self._calibrated):
                band[..., channel] = codes.take(band[..., channel])
            return band, highest_total(band[..., : self._after.channels])

        bands = math.ceil(page.height / rows)
        for number, (band, highest) in enumerate(in_order(convert, enumerate(regrouped(page.bands, rows)))):
            if page.width * page.height > _PROGRESS_PIXELS and number % math.ceil(bands / 10) == 0:
                starting(f"Converting: {number / bands:.0%}", number / bands)
            self.highest_ink = max(self.highest_ink, highest / self._after.top)
            yield band

    def _convert(self, band: Pixels, dither: int) -> tuple[Pixels, int]:
        channels = self._before.channels
        if not self._source.extras:
            return self._table.apply_to_band(band, dither)
        band = on_paper(band, self._source) if self.flattened else band
        colours, extra = band[..., :channels], band[..., [channels + at for at in self._kept]]
        opacity = np.ones((1, 1, 1)) if self._alpha is None else band[..., [self._alpha]] / self._before.top
        if self._divides:
            colours = scaled(colours, 1 / np.maximum(opacity, 1e-6), self._before)
        result = self._table.apply_to_band(colours, dither)[0]
        if self._alpha is not None and self._finish.bare_where_clear and not self._multiplies:
            result[opacity[..., 0] == 0] = self._after.white
        if self._spots:
            self._spots.print_over(result, self._after, band, self._source)
        if self._divides and self._multiplies:
            result = scaled(result, opacity, self._after)
        if not self._kept:
            return result, highest_total(result)
        if self.flattened and self._alpha is not None:
            extra[..., self._alpha - channels] = self._before.top
        return np.concatenate([result, change_depth(extra, self._after.dtype)], axis=-1), highest_total(result)
