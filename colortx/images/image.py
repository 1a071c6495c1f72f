"""An image as a stream of bands, so that a large one is never whole in memory."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from colortx.errors import ColortxError
from colortx.images.encoding import Encoding
from colortx.images.metadata import Metadata
from colortx.lut.pixels import BAND, Pixels
from colortx.measurements.finishing import SpotChoice
from colortx.measurements.inks import NO_INKS, InkSet
from colortx.measurements.spots import Spot

SPOT, PREMULTIPLIED, ALPHA = range(3)  # The kinds of extra channel are numbered as in TIFF.

# The lower limit applies to what is decoded in one piece: a JPEG, a PNG, or a compressed strip.
_STREAMED_MEGAPIXELS, _WHOLE_MEGAPIXELS = 4000, 500


@dataclass(frozen=True, eq=False)
class SpotChannel:
    """An extra channel that holds a named ink.

    Attributes:
        channel: Its place among all of a pixel's samples.
        colour: What the file says that it looks like, if it does.
        inverted: Whether full ink is stored as 0, as Photoshop does.
    """

    channel: int
    name: str
    colour: Spot | None
    inverted: bool = False


@dataclass(frozen=True)
class Box:
    """A part of a page as it is shown, in points from its top left corner."""

    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True, eq=False)
class JpegBands:
    """Bands that a JPEG file holds exactly, so that they need not be compressed a second time."""

    file: bytes
    bands: Iterable[Pixels]

    def __iter__(self) -> Iterator[Pixels]:
        return iter(self.bands)


@dataclass(frozen=True, eq=False)
class Page:
    width: int
    height: int
    encoding: Encoding
    bands: Iterable[Pixels]
    """The pixels from the top down, mostly read on demand and only once. Each band is (rows, width, channels)."""
    profile: bytes | None
    metadata: Metadata
    extras: tuple[int, ...] = ()
    compression: str = "zip"
    """The lossless compression to keep."""
    predictor: bool = True
    spots: tuple[SpotChannel, ...] = ()
    inks: InkSet = NO_INKS
    """The names of its inks, if the colour space does not tell them."""
    boxes: Mapping[str, Box] = field(default_factory=dict)
    """The TrimBox and the BleedBox of the PDF page that it was drawn from, where that has them."""


@dataclass(frozen=True)
class Reading:
    inverted: bool | None = None
    """Whether a CMYK JPEG stores full ink as 0. None follows the file."""
    max_megapixels: float | None = None
    pages: str | int | Sequence[int] | None = None
    """The pages to take, as numbers from 1 or as text such as 1,3-5. None takes all."""
    dpi: float | None = None
    time_limit: float | None = None
    """The last two are for drawing a PDF. The limit is in seconds for each page."""
    omit: str | Sequence[str] = ()
    print_spot: str | Sequence[str] = ()

    @property
    def spot_choice(self) -> SpotChoice:
        return SpotChoice(self.omit, self.print_spot)

    def __post_init__(self) -> None:
        self._ranges()

    def chosen(self, count: int) -> list[int]:
        """The numbers of the pages to take from a file that has so many, each once and in the order given."""
        ranges = self._ranges()
        if (highest := max(max(first, last or 0) for first, last in ranges)) > count:
            raise ColortxError(f"it has no page {highest}: the last is page {count}. Change --pages.")
        return list(dict.fromkeys(number for first, last in ranges for number in range(first, (last or count) + 1)))

    def _ranges(self) -> list[tuple[int, int | None]]:
        """The first and last page of each range. None stands for the file's last."""
        pages = "1-" if self.pages is None else self.pages
        text = str(pages) if isinstance(pages, str | int) else ",".join(map(str, pages))
        parts = [re.fullmatch(r"\s*([0-9]{1,9})\s*(-\s*([0-9]{1,9})?)?\s*", part) for part in text.split(",")]
        ends = [(part[1], part[3] if part[2] else part[1]) for part in parts if part]
        ranges = [(int(first), None if last is None else int(last)) for first, last in ends]
        if len(ranges) < len(parts) or any(first < 1 or (last is not None and last < first) for first, last in ranges):
            raise ColortxError(f"the pages {text!r} are not like 1,3-5. They count from 1.", option="pages")
        return ranges

    def check_size(self, width: int, height: int, *, whole: bool) -> None:
        limit = self.max_megapixels or (_WHOLE_MEGAPIXELS if whole else _STREAMED_MEGAPIXELS)
        if min(width, height) < 1:
            raise ColortxError(f"its header is damaged: it gives the size as {width} x {height}. Save the image again.")
        if width * height > limit * 1e6:
            raise ColortxError(
                f"its header claims {width} x {height} pixels{' in one piece' * whole}, over the limit of {limit:g} "
                "megapixels. If that is right, raise --max-megapixels."
            )


@dataclass(frozen=True)
class Writing:
    compression: str | None = None
    """A TIFF's compression. None keeps the compression that the page was read with."""
    quality: int | None = None
    """The JPEG quality, from 1 to 100. None selects the default."""


def require_room(needed: float, stored: int, best_ratio: float) -> None:
    """Refuse pixels of `needed` bytes that the `stored` bytes cannot hold, even at their compression's best."""
    if needed > stored * best_ratio:
        raise ColortxError(
            "the file is cut short or damaged: its header claims more pixels than it could hold. Copy or save it again."
        )


def band_rows(width: int) -> int:
    """The rows in one band. Where eight rows fit, it is a multiple of eight, as JPEG strips need."""
    rows = max(1, BAND // width)
    return rows - rows % 8 if rows >= 8 else rows


def regrouped(bands: Iterable[Pixels], rows: int) -> Iterator[Pixels]:
    """The same rows, in bands of this many. The last may have fewer."""
    parts: list[Pixels] = []
    for band in bands:
        large, start = len(band) > rows, 0
        while start < len(band):
            stop = start + rows - sum(map(len, parts))
            parts.append(band[start:stop].copy() if large else band[start:stop])  # A view would pin the whole band.
            start = stop
            if sum(map(len, parts)) == rows:
                yield parts[0] if len(parts) == 1 else np.concatenate(parts)
                parts = []
        del band
    if parts:
        yield np.concatenate(parts)


def whole(page: Page) -> Pixels:
    samples = np.empty((page.height, page.width, page.encoding.channels + len(page.extras)), page.encoding.dtype)
    top = 0
    for band in page.bands:
        samples[top : top + len(band)] = band
        top += len(band)
    return samples
