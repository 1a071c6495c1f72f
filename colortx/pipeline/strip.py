"""The stage that adds the control strip and the label to a proof, and writes the strip's reference files."""

import os
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError, in_silence, naming, warn
from colortx.files import FilePath, check_outputs, decode_text, head_of, open_output
from colortx.icc.container import creation_time
from colortx.images.conversion import Conversion, Finish
from colortx.images.encoding import Encoding
from colortx.images.image import SPOT, Page, SpotChannel, band_rows, whole
from colortx.images.metadata import Metadata
from colortx.images.pdf_writer import dpi_of
from colortx.images.spots import SpotPrinter
from colortx.images.transform import Transform
from colortx.lut.pixels import Pixels
from colortx.measurements.fields import CONDITION
from colortx.measurements.inks import CMYK
from colortx.pipeline.matching import Match
from colortx.pipeline.work import Work
from colortx.pipeline.writing import PAGE
from colortx.proofing.spots import SpotInk, spot_inks
from colortx.proofing.viewing import from_adapted, lit
from colortx.separation.separator import Separator
from colortx.targets import references
from colortx.targets.drawing import indexed
from colortx.targets.layout import Sheet
from colortx.targets.strip import SPOT_TINTS, Strip
from colortx.targets.strip_file import strip_text
from colortx.threads import serial_algebra

_DRAWN_DPI = 30, 600  # Outside this range, the strip is drawn at its nearer end and scaled.
_MOST_DPI = 9600


class ProofStrip:
    """The strip of one proof. It checks the names of its files at once.

    Attributes:
        reference: The name of the file that `verify` takes.
    """

    def __init__(self, output: FilePath, match: Match) -> None:
        self._match = match
        self._link = match.link
        self._viewing = match.link.viewing
        self._light = next(iter(self._viewing.lights))
        stem = os.path.splitext(os.fspath(output).replace(PAGE, "all"))[0]
        self.reference, self._ti2 = f"{stem}-strip.txt", f"{stem}-strip.ti2"
        check_outputs([output], [self.reference, self._ti2])
        for name in (self.reference, self._ti2):
            if os.path.exists(name) and "colortx strip" not in decode_text(head_of(name)):
                raise ColortxError("proof would replace this, and did not make it. Choose another name.", name)

    def add(self, work: Work) -> Work:
        """A stage that puts the strip under each finished page. Its files get their names when the pages' do."""
        spots = work.spot_printer
        job_name = Path(work.name).name
        inks = list(spots.inks.values()) if spots else []
        strip, aims = self._design(inks)
        press = self._link.ends.press
        proofer = self._link.ends.destination.printer
        title = f"colortx strip {zlib.crc32(np.rint(10 * aims).astype('<i2').tobytes()) & 0xFFFFFF:06X}"
        date, condition = f"{creation_time():%Y-%m-%d %H:%M} UTC", press.chart and press.chart.condition
        header = {"DESCRIPTOR": f"{title} for {job_name}", "CREATED": date}
        header |= {"PRINT_CONDITIONS": f"{press.name} on {proofer.name}"} | (
            {CONDITION: condition} if condition else {}
        )
        header |= {"COLORTX_ILLUMINANT": self._viewing.names[0]} if self._viewing.names else {}
        header["COLORTX_DOUBTS"] = "; ".join(self._doubts(inks))
        texts = strip_text(strip, aims, self._light, header), references.ti2(strip.layout, CMYK, title, 4.0)
        if (older := head_of(self.reference)) and title not in decode_text(older):
            warn("it was the reference of another strip, which cannot be verified by it any more.", self.reference)
        linked = self._link.linked
        if linked.intent != "absolute" or linked.keep_black:
            warn("the strip may fail, since another intent than absolute, or keeping black, gives up the match.")
        for name, text in zip((self.reference, self._ti2), texts, strict=True):
            work.stack.enter_context(open_output(name, text.encode())).write(text.encode())

        def labelled(page: Page, number: int) -> Page:
            lines = [
                f"File: {job_name}, page {number}.  Date: {date}.  {title}",
                f"Press: {press.name}.  Proofer: {proofer.name}.  Light: {self._viewing}.  "
                f"Intent: {linked.intent}." + f"  Measure under {condition}." * bool(condition),
            ]
            lines += [f"Not shown: {', '.join(work.omitted)}."] if work.omitted else []
            with naming(work.name, warnings_too=True):
                return _above(page, strip.sheet(lines), self._match.transform, spots)

        return replace(work, pages=list(map(labelled, work.pages, work.numbers)))

    def _design(self, inks: Sequence[SpotInk]) -> tuple[Strip, Floats]:
        """The strip, and what an instrument that is set to the first light should read on each patch."""
        ends = self._link.ends
        assert isinstance(ends.origin, Separator)
        with serial_algebra():
            strip = Strip.of({ink.spot.name: ends.origin.match(ink.lab(np.array(SPOT_TINTS))).ink for ink in inks})
        aims = lit(ends.press, self._light).lab(strip.layout.ink)
        with in_silence():  # The job's spots have given these warnings already.
            seen = {ink.spot.name: ink for ink in spot_inks([ink.spot for ink in inks], ends.press, {self._light: 1})}
        for row, (name, tint) in strip.spots.items():
            lab = seen[name].lab(np.array(tint))
            aims[row] = lab if self._light.is_standard else from_adapted(lab, self._light)
        return strip, aims

    def _doubts(self, inks: Sequence[SpotInk]) -> Iterator[str]:
        if self._viewing.guesses(self._link.ends.press):
            yield f"the press's colours under {self._light} are partly estimated"
        for spot in (ink.spot for ink in inks):
            if spot.space != "Lab":
                yield f"the spot {spot.name} is known only as {spot.space}"
            elif spot.spectra is None and not self._light.is_standard:
                yield f"the spot {spot.name} is known only under D50"


def _above(page: Page, sheet: Sheet, link: Transform, spots: SpotPrinter | None) -> Page:
    """A converted page with a sheet under it, at its true size. The narrower of them is filled out with paper."""
    dpi = dpi_of(page)
    if max(dpi) > _MOST_DPI:
        raise ColortxError(
            f"it states {max(dpi):.0f} dpi, at which a strip would be too large. Correct its resolution."
        )
    if page.extras:
        warn("its extra channels are left out, since the strip has none.")
    across, down = (round(side * each / 25.4) for side, each in zip((sheet.width, sheet.height), dpi, strict=True))
    width, channels = max(page.width, across), page.encoding.channels

    def bands() -> Iterator[Pixels]:
        black = np.pad(CMYK.darkest_text, (0, len(spots.inks) if spots else 0))
        drawn, palette = indexed(sheet, black, float(np.clip(max(dpi), *_DRAWN_DPI)))
        colours = _converted(palette, page.encoding.depth, link, spots)
        for band in page.bands:
            wide = np.broadcast_to(colours[0], (len(band), width, channels)).copy()
            wide[:, : page.width] = band[..., :channels]
            yield wide
        rows, columns = (
            ((np.arange(new) + 0.5) * old / new).astype(int)
            for new, old in zip((down, across), drawn.shape, strict=True)
        )
        for top in range(0, down, step := band_rows(width)):
            yield colours[np.pad(drawn[rows[top : top + step]][:, columns], [(0, 0), (0, width - across)])]

    metadata = page.metadata.without_channels().with_dpi(*dpi)
    return replace(page, width=width, height=page.height + down, bands=bands(), metadata=metadata, extras=())


def _converted(mixes: Floats, depth: int, link: Transform, spots: SpotPrinter | None) -> Pixels:
    """Rows of CMYK and spot tints as the proofer's pixels, by the same way as the job's own."""
    channels = tuple(SpotChannel(4 + at, name, None) for at, name in enumerate(spots.inks if spots else ()))
    encoding, extras = Encoding("CMYK", 16), (SPOT,) * len(channels)
    band = np.rint(encoding.top * mixes[None]).astype(encoding.dtype)
    page = Page(len(mixes), 1, encoding, iter([band]), None, Metadata(), extras, spots=channels)
    return whole(Conversion(page, link, Finish(depth), spots).page)[0]
