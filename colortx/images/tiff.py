"""TIFF files in and out."""

import math
from typing import Any, BinaryIO

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, SAMPLEFORMAT, TiffPage

from colortx.errors import ColortxError
from colortx.images.encoding import Encoding
from colortx.images.image import Image
from colortx.lut.pixels import Pixels
from colortx.version import __version__

SUFFIXES = (".tif", ".tiff")

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_PHOTOMETRICS = {"RGB": PHOTOMETRIC.RGB, "CMYK": PHOTOMETRIC.SEPARATED, "Lab": PHOTOMETRIC.CIELAB}
_SPACES: dict[int, str] = {photometric: space for space, photometric in _PHOTOMETRICS.items()} | {
    PHOTOMETRIC.ICCLAB: "Lab"
}
_LOSSLESS = (COMPRESSION.NONE, COMPRESSION.LZW, COMPRESSION.ADOBE_DEFLATE, COMPRESSION.PACKBITS)
_CAPTIONS = ("DocumentName", "ImageDescription", "Artist", "Copyright")
_STRIP_BYTES = 1 << 18


def read_tiff(file: BinaryIO) -> Image:
    if file.read(4) not in _SIGNATURES:
        raise ColortxError("this is not a TIFF, and convert reads only TIFF. Save the image as one.")
    file.seek(0)
    try:
        with tifffile.TiffFile(file) as tiff:
            pages = [page.aspage() for page in tiff.pages]
            pages = [page for page in pages if not page.is_reduced] or pages  # previews are not pages
            if not pages:
                raise ColortxError("the TIFF is cut short or damaged: it holds no image. Copy or save it again.")
            if len(pages) > 1:
                raise ColortxError(f"it has {len(pages)} pages, and convert takes one. Save each page as its own file.")
            return _read_page(pages[0], tiff.filehandle.size)
    except ColortxError:
        raise
    except MemoryError:
        raise ColortxError("the image is damaged, or too large for this machine's memory.") from None
    except Exception as error:  # tifffile and its codecs raise many types on a damaged file
        raise ColortxError(f"the TIFF is cut short, damaged or in an unusual form ({error}). Save it again.") from error


def _read_page(page: TiffPage, file_size: int) -> Image:
    encoding = _encoding(page)
    # tifffile would fill what is missing with zeros.
    segments = list(zip(page.dataoffsets, page.databytecounts, strict=True))
    if len(segments) < math.prod(page.chunked) or any(
        not 0 < count <= file_size - offset for offset, count in segments
    ):
        raise ColortxError("the TIFF is cut short: some of its pixels are missing. Copy or save it again.")

    samples = page.asarray(squeeze=False)[:, 0]  # (planes, height, width, samples per plane)
    samples = np.moveaxis(samples[..., 0], 0, -1) if page.planarconfig == PLANARCONFIG.SEPARATE else samples[0]
    samples = samples.view(encoding.dtype)
    pixels, extra = samples[..., : encoding.channels], samples[..., encoding.channels :]
    if page.photometric == PHOTOMETRIC.CIELAB:
        pixels = _flip_sign_bits(pixels)
    profile = page.tags.valueof("InterColorProfile")
    return Image(pixels, extra, encoding, bytes(profile) if profile else None, _metadata(page, extra.shape[-1]))


def _encoding(page: TiffPage) -> Encoding:
    decodes_to_rgb = page.photometric == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG
    decodes_to_rgb &= page.planarconfig == PLANARCONFIG.CONTIG  # separate planes stay YCbCr
    space = "RGB" if decodes_to_rgb else _SPACES.get(page.photometric)
    if space is None:
        kind = getattr(page.photometric, "name", "unknown").lower()
        kind = "greyscale" if kind.startswith("minis") else kind
        raise ColortxError(f"its colour mode is {kind}, and convert takes RGB, CMYK and Lab. Save it as one of those.")
    whole = page.sampleformat == SAMPLEFORMAT.UINT or (
        page.sampleformat == SAMPLEFORMAT.INT and page.photometric == PHOTOMETRIC.CIELAB
    )
    if page.bitspersample not in (8, 16) or not whole:
        kind = "" if whole else " float" if page.sampleformat == SAMPLEFORMAT.IEEEFP else " signed"
        raise ColortxError(f"its samples are {page.bitspersample}-bit{kind}. Save it with 8 or 16-bit integers.")
    encoding = Encoding(space, page.bitspersample, legacy_lab=page.photometric == PHOTOMETRIC.ICCLAB)
    if page.samplesperpixel < encoding.channels or (space == "CMYK" and page.tags.valueof("InkSet", 1) != 1):
        raise ColortxError(f"its {page.samplesperpixel} channels are not {space}. Save it as RGB, CMYK or Lab.")
    if page.imagedepth != 1:
        raise ColortxError("it is a volume, and convert takes a flat image.")
    if EXTRASAMPLE.ASSOCALPHA in page.extrasamples:
        raise ColortxError("its colours are premultiplied by alpha. Flatten it, or save it with unassociated alpha.")
    return encoding


def _metadata(page: TiffPage, extras: int) -> dict[str, Any]:
    """Arguments for tifffile.imwrite."""
    tags: list[tuple[int, str, int, int | bytes, bool]] = []
    if page.tags.valueof("Orientation") in range(1, 9):
        tags.append((page.tags["Orientation"].code, "H", 1, int(page.tags["Orientation"].value), True))
    # Some programs keep the array's shape in the description. That would be wrong for other channels.
    describes_layout = page.is_shaped or page.is_imagej or page.is_ome
    for name in _CAPTIONS:
        caption = page.tags.valueof(name)
        if caption and isinstance(caption, str) and not (name == "ImageDescription" and describes_layout):
            tags.append((page.tags[name].code, "s", 0, caption.encode(), True))

    compression = page.compression if page.compression in _LOSSLESS else COMPRESSION.ADOBE_DEFLATE
    metadata: dict[str, Any] = {
        "extratags": tags,
        "compression": compression,
        "predictor": compression in (COMPRESSION.LZW, COMPRESSION.ADOBE_DEFLATE),
        "extrasamples": [*page.extrasamples, *[EXTRASAMPLE.UNSPECIFIED] * extras][:extras],
    }
    resolution = page.tags.valueof("XResolution"), page.tags.valueof("YResolution")
    if all(isinstance(ratio, tuple) and len(ratio) == 2 and min(ratio) > 0 for ratio in resolution):
        unit = page.resolutionunit if page.resolutionunit in (2, 3) else 1  # inch, centimetre, or none
        metadata |= {"resolution": resolution, "resolutionunit": unit}
    return metadata


def write_tiff(file: BinaryIO, image: Image) -> None:
    """Interleaved, in strips. Lab is written in the signed CIELab form, as Photoshop does."""
    pixels = _flip_sign_bits(image.pixels) if image.encoding.space == "Lab" else image.pixels
    samples = np.concatenate([pixels, image.extra], axis=-1) if image.extra.size else pixels
    tifffile.imwrite(
        file,
        samples,
        photometric=_PHOTOMETRICS[image.encoding.space],
        planarconfig=PLANARCONFIG.CONTIG,
        rowsperstrip=max(1, _STRIP_BYTES // samples[0].nbytes),
        iccprofile=image.profile,
        software=f"colortx {__version__}",
        metadata=None,
        **image.metadata,
    )


def _flip_sign_bits(lab: Pixels) -> Pixels:
    """Signed a* and b* to offset ones, or back."""
    sign = 1 << (8 * lab.itemsize - 1)
    return lab ^ np.array([0, sign, sign], lab.dtype)
