"""An image whose inks beyond CMYK lie in extra channels, as vips, Argyll and Photoshop store them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from colortx.errors import ColortxError, note
from colortx.images.encoding import Encoding
from colortx.images.image import ALPHA, PREMULTIPLIED, SPOT, Page
from colortx.images.spot_channels import spot_channels
from colortx.lut.pixels import Pixels
from colortx.measurements.inks import CMYK, InkSet


def with_extra_inks(page: Page, inks: InkSet, *, stated: bool) -> Page:
    """The page with its first extra channels as the further inks of `inks`, if it is CMYK and has such channels.

    Args:
        page: Any page. One that does not fit comes back as it is.
        inks: Those of the printer that it may be for.
        stated: Whether the user or its profile says that it is for that printer. If not, a channel may as well be
            transparency or a spot, and only those count that have the names of the further inks.
    """
    first, further = len(CMYK), inks[len(CMYK) :]
    kinds = set(page.extras[: len(further)])
    if page.encoding.space != "CMYK" or not 0 < len(further) <= len(page.extras) or PREMULTIPLIED in kinds:
        return page
    if not (inks.is_numbered or inks[:first] == CMYK) or (len(page.extras) > len(further) and kinds == {SPOT, ALPHA}):
        return page
    named = [spot for spot in spot_channels(page)[0] if spot.channel < len(inks)]
    names = InkSet.named(spot.name for spot in named)
    if set(names) == set(further):
        order = [named[names.index(ink)].channel for ink in further]
    elif not stated:
        return page
    elif any(name in further and inks.index(name) != spot.channel for name, spot in zip(names, named, strict=True)):
        raise ColortxError(f"its extra channels are {names.label}, and its printer has {inks.label}. Rename them.")
    else:
        order = list(range(first, len(inks)))
    channels = [*range(first), *order, *range(len(inks), first + len(page.extras))]
    inverted = [channels.index(spot.channel) for spot in named if spot.inverted]
    if any(spot.channel >= len(inks) for spot in spot_channels(page)[0]):
        raise ColortxError(f"it has spot channels beside the inks {inks.label}. Save those as a file of their own.")

    def bands() -> Iterator[Pixels]:
        for band in page.bands:
            band = band.take(channels, axis=-1)
            band[..., inverted] = np.invert(band[..., inverted])
            yield band

    note("inks", f"the image's extra channels are taken as {', '.join(inks.full_names[first:])}")
    encoding, metadata = Encoding(inks.space, page.encoding.depth), page.metadata.without_channels()
    extras = page.extras[len(further) :]
    return replace(page, encoding=encoding, bands=bands(), metadata=metadata, extras=extras, inks=inks)
