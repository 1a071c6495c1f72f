"""A TIFF's pages, and what their samples mean."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile
from numpy.typing import NDArray
from tifffile import PHOTOMETRIC, SAMPLEFORMAT, TiffPage

from colortx.errors import ColortxError, warn
from colortx.images import tiff_ycbcr
from colortx.images.directory import data_of, read_directory
from colortx.images.encoding import Encoding, change_depth, flip_lab_signs
from colortx.images.image import ALPHA, PREMULTIPLIED, SPOT, Page, Reading
from colortx.images.metadata import DESCRIPTION, Metadata
from colortx.images.tiff_segments import Segments, reporting_damage
from colortx.images.tiff_writer import COMPRESSIONS, PROFILE
from colortx.lut.pixels import Pixels
from colortx.measurements.inks import MOST_INKS, NO_INKS, InkSet

_SPACES: dict[int, str] = {
    PHOTOMETRIC.MINISWHITE: "GRAY",
    PHOTOMETRIC.MINISBLACK: "GRAY",
    PHOTOMETRIC.MASK: "GRAY",
    PHOTOMETRIC.RGB: "RGB",
    PHOTOMETRIC.YCBCR: "RGB",
    PHOTOMETRIC.PALETTE: "RGB",
    PHOTOMETRIC.SEPARATED: "CMYK",
    PHOTOMETRIC.CIELAB: "Lab",
    PHOTOMETRIC.ICCLAB: "Lab",
}
_LOSSLESS_NAMES: dict[int, str] = {code: name for name, code in COMPRESSIONS.items() if name != "jpeg"}
_PHOTOSHOP_LAYERS = 37724
_MOST_CLIPPED_SHARE = 0.7
_MOST_SUBDIRECTORIES = 64
_PROCESS_INKS = ["cyan", "magenta", "yellow", "black"]


def read_tiff(file: BinaryIO, reading: Reading) -> list[Page]:
    """Return a TIFF's pages, without its previews. The file must stay open until their bands have been read."""
    with reporting_damage():
        found = [(parent, picture) for parent in _all_pages(file) for picture in _full_size(parent)]
        if not (pictures := [pair for pair in found if not pair[1].is_reduced]):
            warn("it is marked as a reduced copy of another image. Check that its size is the one that you expect.")
        pages: list[Page] = []
        once: dict[bytes | None, bytes | None] = {}  # Equal profiles share their memory.
        for parent, picture in pictures or found:
            page = _page(picture, file, reading)
            if picture.photometric == PHOTOMETRIC.MASK:
                pages[-1:] = [_masked(pages[-1] if pages else None, page)]
                continue
            if picture is not parent:  # The preview's directory describes the whole file.
                page = replace(page, metadata=page.metadata.within(_metadata(parent, file)))
            profile = _first_profile([picture, parent, *(pictures or found)[0][::-1], found[0][0]], file)
            pages.append(replace(page, profile=once.setdefault(profile, profile)))
        return pages


def _all_pages(file: BinaryIO) -> list[TiffPage]:
    """Every top-level directory. A broken chain is refused here, since tifffile stops silently or loops for ever."""
    tiff = tifffile.TiffFile(file, is_lsm=False, is_ndpi=False, is_scanimage=False)  # These would be read ahead.
    found: dict[int, TiffPage] = {}
    for page in tiff.pages:
        if page.offset in found:
            break
        found[page.offset] = page.aspage()
    else:
        file.seek(tiff.pages.next_page_offset or 0)
        if found and not any(file.read(tiff.tiff.offsetsize)):
            return list(found.values())
    raise ColortxError("the TIFF is cut short or damaged: a page is missing. Copy or save it again.")


def _full_size(page: TiffPage) -> list[TiffPage]:
    """The largest picture among a page and its SubIFDs, followed by any transparency masks among them.

    Cameras and scanners may store a preview as the page, and the picture itself in a SubIFD.
    """
    family = [page, *(other.aspage() for other in itertools.islice(page.pages or (), _MOST_SUBDIRECTORIES))]
    masks = [one for one in family if one.photometric == PHOTOMETRIC.MASK]
    pictures = [one for one in family if one.photometric != PHOTOMETRIC.MASK]
    return heapq.nlargest(1, pictures, lambda one: (not one.is_reduced, one.imagewidth * one.imagelength)) + masks


def _masked(page: Page | None, mask: Page) -> Page:
    """The page with a transparency mask as its alpha channel. A pixel is printed where the mask is 1."""
    if not page or (page.width, page.height) != (mask.width, mask.height) or set(page.extras) - {SPOT} or mask.extras:
        raise ColortxError("its transparency mask does not fit the picture before it. Save it with one alpha channel.")
    alpha = (change_depth(band, page.encoding.dtype) for band in mask.bands)
    return replace(page, bands=map(np.dstack, zip(page.bands, alpha, strict=True)), extras=(*page.extras, ALPHA))


def _page(page: TiffPage, file: BinaryIO, reading: Reading) -> Page:
    encoding = _encoding(page)
    segments = Segments(page, file, reading)
    if _PHOTOSHOP_LAYERS in page.tags:
        warn("its Photoshop layers are left out: only the flattened picture is converted.")
    extras = page.samplesperpixel - (1 if page.photometric == PHOTOMETRIC.PALETTE else encoding.channels)
    compression = _LOSSLESS_NAMES.get(page.compression, "zip")
    return Page(
        page.imagewidth,
        page.imagelength,
        encoding,
        _bands(page, segments, encoding),
        None,
        _metadata(page, file),
        tuple(kind if kind in range(3) else SPOT for kind in [*map(int, page.extrasamples), *[SPOT] * extras][:extras]),
        compression,
        predictor=page.predictor != 1 or page.compression not in _LOSSLESS_NAMES or compression == "none",
        inks=_own_inks(page),
    )


def _own_inks(page: TiffPage) -> InkSet:
    """The inks of a separated image that says that they are not CMYK."""
    if page.photometric != PHOTOMETRIC.SEPARATED or page.tags.valueof("InkSet", 1) == 1:
        return NO_INKS
    count, names = page.samplesperpixel - len(page.extrasamples), str(page.tags.valueof("InkNames", "")).split("\0")
    if not 2 <= count <= MOST_INKS:
        raise ColortxError(f"it has {count} inks. Save it as grey, or with 2 to {MOST_INKS} inks.")
    return InkSet.named([*names, *[""] * count][:count])


def _encoding(page: TiffPage) -> Encoding:
    tiff_ycbcr.require_readable(page)
    space = inks.space if (inks := _own_inks(page)) else _SPACES.get(page.photometric)
    if space is None or "PhotometricInterpretation" not in page.tags:
        kind = getattr(page.photometric, "name", "unknown").lower() if space is None else "not stated"
        raise ColortxError(f"its colour mode is {kind}. Save it as RGB, grey, CMYK or Lab.")
    bits, is_float = page.bitspersample, page.sampleformat == SAMPLEFORMAT.IEEEFP
    if page.photometric == PHOTOMETRIC.CIELAB:
        whole = bits in (8, 16) and page.sampleformat in (SAMPLEFORMAT.UINT, SAMPLEFORMAT.INT)
    else:
        whole = bits in range(1, 17) and page.sampleformat == SAMPLEFORMAT.UINT
    if not whole and not is_float:
        kind = "" if page.sampleformat == SAMPLEFORMAT.UINT else " and signed"
        raise ColortxError(f"its samples are {bits}-bit{kind}. Save it with 8 or 16-bit integers, or floats.")
    encoding = Encoding(space, 8 if bits <= 8 else 16, page.photometric == PHOTOMETRIC.ICCLAB and not is_float)
    too_few = page.samplesperpixel < encoding.channels and page.photometric != PHOTOMETRIC.PALETTE
    if too_few:
        raise ColortxError(f"its {page.samplesperpixel} channels are not {space}. Save it as RGB, grey, CMYK or Lab.")
    if not is_float:
        _require_usual_scale(page, space)
    if page.imagedepth != 1 or page.tiledepth != 1:
        raise ColortxError("it is a volume, and convert takes a flat image.")
    return encoding


def _require_usual_scale(page: TiffPage, space: str) -> None:
    """Refuse tags that give the samples another meaning. Most programs ignore them, so the truth is in doubt."""
    full, dots = (0, 2**page.bitspersample - 1), page.tags.valueof("DotRange", ())
    if isinstance(dots, int) or tuple(dots) != full * (len(dots) // 2):
        raise ColortxError("its DotRange tag puts 0% and 100% ink at other values. Save it with the full range.")
    if page.photometric == PHOTOMETRIC.RGB:
        stated = tuple(tiff_ycbcr.rationals(page, "ReferenceBlackWhite", full * 3))
        if stated not in (full * 3, (0, 255) * 3, tiff_ycbcr.FULL_RANGE):  # JPEG leaves the last two behind.
            raise ColortxError("its ReferenceBlackWhite tag moves black or white. Save it with the full range.")
    names = str(page.tags.valueof("InkNames", "")).lower().split("\0")[:4]
    if space == "CMYK" and names != _PROCESS_INKS and sorted(names) == sorted(_PROCESS_INKS):
        raise ColortxError(f"its inks are in the order {', '.join(names)}. Save it as ordinary CMYK.")


def _bands(page: TiffPage, segments: Segments, encoding: Encoding) -> Iterator[Pixels]:
    clipped = nonzero = 0

    @reporting_damage()
    def codes(samples: NDArray[Any]) -> Pixels:
        nonlocal clipped, nonzero
        if samples.dtype.kind == "f":
            result, outside = encoding.quantise(samples[..., : encoding.channels])
            extra = Encoding("GRAY", encoding.depth).quantise(samples[..., encoding.channels :])[0]
            clipped, nonzero = clipped + outside, nonzero + int(np.count_nonzero(samples[..., : encoding.channels]))
            result = np.concatenate([result, extra], axis=-1) if extra.size else result
        else:
            result = _integer_codes(page, samples, encoding)
        if page.photometric == PHOTOMETRIC.MINISWHITE:
            kinds = list(page.extrasamples)  # The white of a premultiplied pixel is its alpha.
            white = result[..., [1 + kinds.index(PREMULTIPLIED)]] if PREMULTIPLIED in kinds else encoding.top
            result = np.concatenate([white - np.minimum(result[..., :1], white), result[..., 1:]], axis=-1)
        return result

    yield from map(codes, segments.bands())
    if clipped > _MOST_CLIPPED_SHARE * nonzero:
        raise ColortxError(
            "its floats are not on a scale of 0 to 1, but perhaps to 100 or 255. Scale them, or use 16 bits."
        )
    if clipped:
        warn("it holds floats outside the range of 0 to 1, or of Lab, and those are clipped. Scale them to keep them.")


def _integer_codes(page: TiffPage, samples: NDArray[Any], encoding: Encoding) -> Pixels:
    samples = samples.view(encoding.dtype)
    if page.photometric == PHOTOMETRIC.CIELAB:
        return flip_lab_signs(samples)
    if tiff_ycbcr.is_ycbcr(page):
        return tiff_ycbcr.to_rgb(page, samples)
    scaled = samples
    if page.bitspersample != encoding.depth:
        scaled = np.rint(np.linspace(0, encoding.top, 2**page.bitspersample)).astype(encoding.dtype)[samples]
    if page.photometric == PHOTOMETRIC.PALETTE:
        palette = np.transpose(np.asarray(page.colormap))
        if encoding.depth == 8 and palette.max() > 255:  # Some old programs store 8-bit palette colours unscaled.
            palette = palette >> 8
        return np.concatenate([palette.astype(encoding.dtype)[samples[..., 0]], scaled[..., 1:]], axis=-1)
    return scaled


def _first_profile(pages: list[TiffPage], file: BinaryIO) -> bytes | None:
    """The first embedded profile among those pages that have the first one's colour space. Some files embed it once.

    The result is empty where a tag's content cannot be reached, since that is damage and does not mean sRGB.
    """
    for page in pages:
        if _SPACES.get(page.photometric) == _SPACES[pages[0].photometric]:
            tags, damaged = read_directory(file, page.offset, page.parent.byteorder, page.parent.is_bigtiff, {PROFILE})
            if PROFILE in tags or damaged:
                return data_of(tags.get(PROFILE))
    return None


def _metadata(page: TiffPage, file: BinaryIO) -> Metadata:
    metadata = Metadata.from_tiff(file, page.offset, page.parent.byteorder, page.parent.is_bigtiff).resolved()
    # Some programs keep the array's shape in the description. It would be wrong after a conversion.
    if page.is_shaped or page.is_imagej or page.is_ome:
        return replace(metadata, fields={code: field for code, field in metadata.fields.items() if code != DESCRIPTION})
    return metadata
