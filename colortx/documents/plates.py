"""A PDF's pages as CMYK images with spot channels. Each is drawn only when its pixels are read."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from colortx.documents import ghostscript
from colortx.documents.document import Document, PdfPage, reporting_damage
from colortx.documents.page_copy import save_page
from colortx.documents.separations import PROCESS
from colortx.errors import ColortxError, listed
from colortx.icc.container import Profile
from colortx.images.encoding import Encoding
from colortx.images.image import SPOT, Page, Reading, SpotChannel, band_rows, regrouped
from colortx.images.metadata import Metadata
from colortx.images.tiff_reader import read_tiff
from colortx.lut.pixels import Pixels
from colortx.progress import starting

USUAL_DPI = 300.0
_MOST_MEGAPIXELS, _LONGEST_SIDE = 1000, 250_000
_FINEST, _FINER_PIXELS = 5, 80e6  # A page is drawn at most so many times finer, and then with at most so many pixels.
_SECONDS, _SECONDS_PER_MEGAPIXEL = 60, 1


class Plates:
    """Draws a document's pages one after another, in a private folder that is removed when `stack` closes."""

    def __init__(self, document: Document, reading: Reading, stack: ExitStack) -> None:
        self._document, self._reading, self._stack = document, reading, stack
        self.dpi = reading.dpi or USUAL_DPI
        self._sizes = [self._size(page) for page in document.pages]
        self._spots = [name for name in document.spots if name not in document.visibility.omitted]
        self._program = ghostscript.find_ghostscript()

    def pages(self, press: Profile | None, separation: Profile | None = None) -> list[Page]:
        """The pages, with any colour that is not device CMYK or a spot separated for this press. Read them in order.

        Each object is separated by its own intent. A `separation` takes the place of that: it is a profile of the press
        whose colorimetric table serves for every object.
        """
        self._press, self._separation = press, separation
        with _reporting_disk():
            self._folder = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="colortx-")))
        self._open_plates = self._stack.enter_context(ExitStack())
        spots = tuple(SpotChannel(4 + at, name, self._document.spots[name]) for at, name in enumerate(self._spots))
        profile, extras = press.data if press else None, (SPOT,) * len(spots)
        encoding, metadata = Encoding("CMYK", 8), Metadata().with_dpi(self.dpi, self.dpi)
        return [
            Page(*size, encoding, self._bands(at, *size), profile, metadata, extras, spots=spots, boxes=page.boxes)
            for at, (page, size) in enumerate(zip(self._document.pages, self._sizes, strict=True))
        ]

    def _size(self, page: PdfPage) -> tuple[int, int]:
        width, height = (max(int(points * self.dpi / 72 + 0.5), 1) for points in (page.width, page.height))
        limit = self._reading.max_megapixels or _MOST_MEGAPIXELS
        if width * height > limit * 1e6 or max(width, height) > _LONGEST_SIDE:
            raise ColortxError(
                f"page {page.number} is too large: at {self.dpi:g} dpi it has {width} x {height} pixels, and the "
                f"limit is {limit:g} megapixels, or {_LONGEST_SIDE} on a side. Lower --dpi."
            )
        return width, height

    def _drawn(self, page: PdfPage, dpi: float, seconds: float) -> dict[str, Path]:
        """The file of each plate of the page that prints, by its ink."""
        self._open_plates.close()
        with _reporting_disk():
            names = save_page(
                self._document,
                page,
                self._folder / ghostscript.JOB,
                self._press,
                self._separation,
                ghostscript.version_of(self._program),
            )
        files = ghostscript.draw_plates(
            self._program, self._folder, page.number, dpi * page.unit, seconds, one_table=self._separation is not None
        )
        names |= {ink: ink for ink in PROCESS}
        if lost := [ink for ink, plate in names.items() if plate not in files]:
            # A spot that is only declared gets no plate.
            with reporting_damage():
                painted = {*PROCESS, *self._document.visibility.painted_on(page.source)}
            if lost := [ink for ink in lost if ink in painted]:
                raise ColortxError(
                    f"Ghostscript gave no plate for {listed(lost)} on page {page.number}. Install a newer one."
                )
        if files.keys() - names.values():
            raise ColortxError(f"page {page.number} has an ink that its resources do not declare. Export it again.")
        return {ink: files[plate] for ink, plate in names.items() if plate in files and ink in (*PROCESS, *self._spots)}

    def _bands(self, at: int, width: int, height: int) -> Iterator[Pixels]:
        number, inks = self._document.pages[at].number, [*PROCESS, *self._spots]
        starting(f"Drawing page {number}", at / len(self._sizes))
        # At a low resolution, text and shapes that meet leave gaps. Such a page is drawn finer, and averaged down.
        finer = max(min(math.ceil(USUAL_DPI / self.dpi), int(math.sqrt(_FINER_PIXELS / (width * height))), _FINEST), 1)
        seconds = self._reading.time_limit or _SECONDS + _SECONDS_PER_MEGAPIXEL * width * height * finer**2 / 1e6
        files = self._drawn(self._document.pages[at], finer * self.dpi, seconds)

        plates = {}
        for ink, path in files.items():
            plate = read_tiff(self._open_plates.enter_context(path.open("rb")), Reading(max_megapixels=1e6))[0]
            if max(abs(plate.width - finer * width), abs(plate.height - finer * height)) > finer:
                raise ColortxError(f"Ghostscript drew page {number} at another size than it states. Export it again.")
            bands = _averaged(_fitted(plate, finer * width, finer * height), finer, finer * width)
            plates[inks.index(ink)] = regrouped(bands, band_rows(width))
        for parts in zip(*plates.values(), strict=True):
            band = np.zeros((len(parts[0]), width, len(inks)), np.uint8)
            for channel, part in zip(plates, parts, strict=True):
                np.invert(part[..., 0], out=band[..., channel])
            yield band


@contextmanager
def _reporting_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ColortxError(f"no temporary copy can be written: {error.strerror}. Free some disk space.") from error


def _fitted(plate: Page, width: int, height: int) -> Iterator[Pixels]:
    """A plate's bands, cut or padded to this size, since Ghostscript may round a page's size the other way."""
    done = 0
    for band in plate.bands:
        last = band if plate.width == width else band.take(np.arange(width), axis=1, mode="clip")
        yield last[: max(height - done, 0)]
        done += len(band)
    yield last[-1:].repeat(max(height - done, 0), axis=0)


def _averaged(bands: Iterator[Pixels], factor: int, width: int) -> Iterator[Pixels]:
    """Each square of `factor` pixels a side as one pixel."""
    if factor == 1:
        yield from bands
        return
    for band in regrouped(bands, factor * band_rows(factor * width)):
        rows = band.reshape(-1, factor, width).sum(axis=1, dtype=np.uint32)
        sums = np.einsum("...i->...", rows.reshape(len(rows), -1, factor))
        yield ((sums + factor**2 // 2) // factor**2).astype(np.uint8)[..., None]
