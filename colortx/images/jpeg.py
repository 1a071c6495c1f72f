"""JPEG files in and out."""

import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO

import imagecodecs
import numpy as np

from colortx.errors import ColortxError, warn
from colortx.images.encoding import Encoding, highest_total, totals_of
from colortx.images.image import JpegBands, Page, Reading, Writing, band_rows, regrouped, require_room
from colortx.images.jpeg_segments import ADOBE, CUT_SHORT, Jpeg
from colortx.images.metadata import Metadata
from colortx.lut.pixels import Pixels
from colortx.threads import in_order

_SPACES = {1: "GRAY", 3: "RGB", 4: "CMYK"}
_QUALITY = 95
_FEW_BLOCKS = 0.6  # Up to this share of a band's blocks, compressing them again costs less than decoding the rest.
_BEST_RATIO = 512  # A byte holds at most this many pixels, since every 8 x 8 block takes a bit or more.
_ARITHMETIC = range(0xC9, 0xD0)  # In arithmetic-coded frames a block can take less than a bit.
_MOST_STRAY_BYTES = 32  # Some cameras leave a few bytes after the last block.
_END, _RESTART = b"\xff\xd9", 0xD0


def read_jpeg(file: BinaryIO, reading: Reading) -> list[Page]:
    data = file.read()
    jpeg = Jpeg.parse(data)
    bits, height, width, channels = jpeg.frame
    if bits != 8 or channels not in _SPACES:
        raise ColortxError(f"this JPEG has {channels} channels of {bits} bits. Save it as 8-bit RGB, grey or CMYK.")
    reading.check_size(width, height, whole=True)
    _require_room(jpeg)
    if not jpeg.scans.endswith(_END):
        raise ColortxError(CUT_SHORT.format(": its end is missing"))

    space, from_adobe = _SPACES[channels], bool(jpeg.find(ADOBE))
    inverted = space == "CMYK" and (from_adobe if reading.inverted is None else reading.inverted)
    if space == "CMYK" and not from_adobe and reading.inverted is None:
        warn(
            "this CMYK JPEG does not say whether its ink is inverted, and is taken as not. "
            "If the result is a negative, use --inverted; --no-inverted confirms it."
        )

    def bands() -> Iterator[Pixels]:
        samples = _decode(jpeg.assemble(Metadata(), None), space).reshape(height, width, channels)
        yield np.invert(samples, out=samples) if inverted else samples

    pixels = JpegBands(data, bands()) if space != "CMYK" or (inverted and from_adobe) else bands()
    return [Page(width, height, Encoding(space, 8), pixels, jpeg.profile, jpeg.metadata())]


def check_jpeg(data: bytes) -> None:
    """Refuse a damaged JPEG that another program will draw. Kinds that we cannot decode are left to that program."""
    jpeg = Jpeg.parse(data)
    bits, height, _, channels = jpeg.frame
    if bits == 8 and height and channels in _SPACES:
        _require_room(jpeg)
        _decode(jpeg.assemble(Metadata(), None).removesuffix(_END) + _END, _SPACES[channels], reduced=True)


def _require_room(jpeg: Jpeg) -> None:
    _, height, width, _ = jpeg.frame
    if not any(marker in _ARITHMETIC for marker, _ in jpeg.segments):
        require_room(width * height, len(jpeg.scans), _BEST_RATIO)


def _decode(data: bytes, space: str, *, reduced: bool = False) -> Pixels:
    """Decode with simplejpeg, the one decoder that reports damage. Harmless oddities that it refuses go to libjpeg.

    A `reduced` picture may be an eighth as wide and high, which saves memory. All of the data is still read.
    """
    import simplejpeg

    try:
        return simplejpeg.decode_jpeg(data, space, strict=True, min_height=int(reduced), min_width=int(reduced))
    except ValueError as error:
        complaint = str(error)
    body = data.removesuffix(_END)
    if spare := re.search(r"(\d+) extraneous bytes", complaint):
        # Zeros are padding, unless the decoder has taken some of them for pixels. It reads up to 8 bytes ahead.
        is_padding = 0 <= len(body) - len(body.rstrip(b"\0")) - int(spare[1]) <= 8
        if not is_padding and int(spare[1]) > _MOST_STRAY_BYTES:
            raise ColortxError(CUT_SHORT.format(f" ({complaint})"))
        if not is_padding:
            warn(f"the JPEG has {spare[1]} stray bytes. That is often harmless, but check the result for damage.")
    elif "subsampling" not in complaint and "SOS parameters" not in complaint:
        raise ColortxError(CUT_SHORT.format(f" ({complaint})"))
    try:
        # Bytes added at the end change the picture only if the decoder had run out of them.
        plain, padded = (imagecodecs.jpeg8_decode(body + end, outcolorspace=space) for end in (_END, b"U" * 64 + _END))
    except (imagecodecs.Jpeg8Error, ValueError) as error:
        raise ColortxError(CUT_SHORT.format(f" ({error})")) from error
    if not np.array_equal(plain, padded):
        raise ColortxError(CUT_SHORT.format(": some of its pixels are missing"))
    return plain


def require_plain(page: Page) -> None:
    if page.encoding.space == "Lab" or page.extras:
        what = "alpha or spot channels" if page.extras else "Lab"
        raise ColortxError(f"JPEG cannot hold {what}. Write a TIFF with a lossless compression.")


def write_jpeg(file: BinaryIO, pages: Sequence[Page], writing: Writing) -> int | None:
    """Write a JPEG. CMYK is inverted and marked so, as Adobe does, and its highest compressed total is returned."""
    (page,) = pages
    require_plain(page)
    if max(page.width, page.height) > 65500:
        raise ColortxError("a JPEG's sides are 65,500 pixels at most. Write a TIFF.")
    if isinstance(page.bands, JpegBands) and writing.quality is None:
        highest = max(map(highest_total, page.bands))  # Reading the pixels also shows any damage.
        file.write(Jpeg.parse(page.bands.file).assemble(page.metadata, page.profile))
        return highest if page.encoding.space == "CMYK" else None
    # Each band is compressed alone, and becomes one restart interval of the picture. No block depends on another.
    compress, rows = _Bands(page.encoding.space, writing.quality), max(band_rows(page.width) // 8, 1) * 8
    for number, part in enumerate(in_order(compress, regrouped(page.bands, rows))):
        if number:
            file.write(bytes([0xFF, _RESTART + (number - 1) % 8]))
        else:
            file.write(part.heading(page.height).assemble(page.metadata, page.profile))
        file.write(part.coded)
    file.write(_END)
    return max(compress.totals) if page.encoding.space == "CMYK" else None


class _Bands:
    """Compresses a picture's bands in any order. The highest of `totals` is the highest total of ink after that."""

    def __init__(self, space: str, quality: int | None) -> None:
        self._space, self._quality, self.totals = space, quality, [0]

    def __call__(self, band: Pixels) -> Jpeg:
        if self._space != "CMYK":
            stored = "YCBCR" if self._space == "RGB" else self._space
            return Jpeg.parse(_compress(band, self._space, stored, self._quality), trimmed=False)
        part = Jpeg.parse(data := _compress(inverted := ~band, "CMYK", "CMYK", self._quality), trimmed=False)
        # Decoding is slow, so only the columns of blocks that could hold a new highest total are tried.
        peaks = np.maximum.reduceat(totals_of(band).max(axis=0), np.arange(0, band.shape[1], 8))
        heavy = peaks + band.shape[2] * part.largest_error > max(self.totals)
        if heavy.any():
            if heavy.mean() < _FEW_BLOCKS:
                columns = inverted.view(np.uint32)[:, heavy.repeat(8)[: band.shape[1]]]
                data = _compress(np.ascontiguousarray(columns).view(np.uint8), "CMYK", "CMYK", self._quality)
            self.totals.append(highest_total(~imagecodecs.jpeg8_decode(data, outcolorspace="CMYK")))
        return part


def compress_strip(band: Pixels, space: str, quality: int | None) -> tuple[bytes, int | None]:
    """Compress a TIFF strip with no colour transform. For CMYK, also return its highest total after compression."""
    data = _compress(band, space, space, quality)
    return data, highest_total(imagecodecs.jpeg8_decode(data, outcolorspace="CMYK")) if space == "CMYK" else None


def _compress(samples: Pixels, space: str, stored: str, quality: int | None) -> bytes:
    """Compress as JPEG without chroma subsampling, which would blur coloured type."""
    level = quality or _QUALITY
    return bytes(
        imagecodecs.jpeg8_encode(
            samples, level, colorspace=space, outcolorspace=stored, subsampling="444", optimize=False
        )
    )
