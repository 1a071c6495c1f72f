"""The image formats. An input is known by its content, and an output by its name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from colortx.errors import ColortxError
from colortx.files import FilePath
from colortx.icc.lcms import CHANNELS
from colortx.images import jpeg, png
from colortx.images.image import Page, Reading, Writing
from colortx.images.pdf_writer import PDF_START, write_pdf
from colortx.images.tiff_reader import read_tiff
from colortx.images.tiff_writer import write_tiff

_PDF_HEADER = 1024  # Other bytes may come before a PDF's signature, up to this many.


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...]
    spaces: tuple[str, ...]
    read: Callable[[BinaryIO, Reading], list[Page]]
    write: Callable[[BinaryIO, Sequence[Page], Writing], int | None]
    """The writer. It returns the highest sum of a CMYK pixel's codes, if lossy compression has changed them."""

    @property
    def start(self) -> bytes:
        """Enough of the beginning of a file that we write to tell its kind. Our PDFs replace nobody's artwork."""
        return PDF_START if self is PDF else self.signatures[0]


def _refuse_pdf(file: BinaryIO, reading: Reading) -> list[Page]:
    """A job's PDF is drawn by documents/ and never comes here. A scan's does."""
    raise ColortxError("this is a PDF, and not a TIFF, JPEG or PNG. Save the image as one of those.")


_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
TIFF = Format("tiff", (".tif", ".tiff"), _TIFF_SIGNATURES, tuple(CHANNELS), read_tiff, write_tiff)
JPEG = Format("jpeg", (".jpg", ".jpeg"), (b"\xff\xd8\xff",), ("RGB", "GRAY", "CMYK"), jpeg.read_jpeg, jpeg.write_jpeg)
PNG = Format("png", (".png",), (png.SIGNATURE,), ("RGB", "GRAY"), png.read_png, png.write_png)
PDF = Format("pdf", (".pdf",), (b"%PDF-",), ("RGB", "GRAY", "CMYK"), _refuse_pdf, write_pdf)
FORMATS = {kind.name: kind for kind in (TIFF, JPEG, PNG, PDF)}


def format_of(file: BinaryIO) -> Format:
    if not file.seekable():
        raise ColortxError("an image cannot be read from a pipe. Save it as a file first.")
    start = file.read(_PDF_HEADER)
    file.seek(0)
    for kind in FORMATS.values():
        if start.startswith(kind.signatures):
            return kind
    if PDF.signatures[0] in start:
        return PDF
    raise ColortxError("this is not a TIFF, JPEG, PNG or PDF. Save the image as one of those.")


def format_named(path: FilePath) -> Format | None:
    return next((kind for kind in FORMATS.values() if Path(path).suffix.lower() in kind.suffixes), None)
