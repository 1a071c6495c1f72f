"""Writing a PDF with one image on each page, at its true size. The pixels go out band by band."""

import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

import numpy as np

from colortx.errors import ColortxError, warn
from colortx.icc.container import Profile
from colortx.images.image import Page, Writing
from colortx.lut.pixels import Pixels
from colortx.threads import in_order

ASSUMED_DPI = 300.0
_HEADER = b"%PDF-1.6\n%\xe2\xe3\xcf\xd3\n"
PDF_START = _HEADER + b"3 0 obj\n<< /Length 4 0 R >>"
"""How each of these files begins, but for the entries of its first stream."""
_DEVICE_SPACES = {"CMYK": "/DeviceCMYK", "RGB": "/DeviceRGB", "GRAY": "/DeviceGray"}
_LONGEST_SIDE = 14400  # Readers refuse a page of more units than this.
# For each of TIFF's orientations, the matrix that sets the image upright in the unit square.
_UPRIGHT = {
    **{2: "-1 0 0 1 1 0", 3: "-1 0 0 -1 1 1", 4: "1 0 0 -1 0 1", 5: "0 -1 -1 0 1 1"},
    **{6: "0 -1 1 0 0 1", 7: "0 1 1 0 0 0", 8: "0 1 -1 0 1 0"},
}
_CATALOGUE, _PAGE_TREE = 1, 2


def dpi_of(page: Page) -> tuple[float, float]:
    """The page's resolution, for work that needs its size on paper."""
    if page.metadata.dpi is None:
        warn(f"it states no resolution, so {ASSUMED_DPI:g} dpi is taken. Check the printed size.")
    return page.metadata.dpi or (ASSUMED_DPI, ASSUMED_DPI)


def write_pdf(file: BinaryIO, pages: Sequence[Page], writing: Writing) -> None:
    """A printer's values are device colour, with its profile as the output intent, so that a RIP leaves them alone."""
    if any(page.extras for page in pages):
        raise ColortxError("this PDF cannot hold spot channels. Write a TIFF, or print them in with --spots.")
    objects, first = _Objects(file), pages[0]
    space, intent = _DEVICE_SPACES[first.encoding.space], ""
    if first.profile:
        stream = objects.stream(f"/N {first.encoding.channels} /Filter /FlateDecode", [zlib.compress(first.profile)])
        profile = Profile.parse(first.profile, "")
        if profile.device_class == "output" or profile.space == "CMYK":
            name = f"<feff{profile.text('desc').encode('utf-16-be', errors='replace').hex()}>"
            intent = f"/OutputIntents [<< /Type /OutputIntent /S /GTS_PDFX /OutputConditionIdentifier {name} "
            intent += f"/Info {name} /DestOutputProfile {stream} >>]"
        else:
            space = f"[/ICCBased {stream}]"
    kids = " ".join([_add_page(objects, page, space) for page in pages])
    objects.add(f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>", _PAGE_TREE)
    preferences = "/ViewerPreferences << /PrintScaling /None >>"
    objects.add(f"<< /Type /Catalog /Pages {_PAGE_TREE} 0 R {preferences} {intent} >>", _CATALOGUE)
    objects.finish()


def _add_page(objects: "_Objects", page: Page, space: str) -> str:
    (across, down), turn = dpi_of(page), page.metadata.orientation
    sides = 72 * page.width / across, 72 * page.height / down
    unit = math.ceil(max(sides) / _LONGEST_SIDE)
    width, height = (f"{side / unit:.4f}" for side in sides[:: -1 if turn in (5, 6, 7, 8) else 1])
    described = f"/Type /XObject /Subtype /Image /Width {page.width} /Height {page.height} /ColorSpace {space} "
    image = objects.stream(f"{described}/BitsPerComponent {page.encoding.depth} /Filter /FlateDecode", _deflated(page))
    drawing = f"{width} 0 0 {height} 0 0 cm {_UPRIGHT.get(turn, '1 0 0 1 0 0')} cm /Picture Do"
    boxes = f"/MediaBox [0 0 {width} {height}]"
    for key, box in page.boxes.items():
        # The page's size is rounded to whole pixels, and no box may reach beyond it.
        corners = box.left, sides[1] - box.top - box.height, box.left + box.width, sides[1] - box.top
        boxes += f" /{key} [{' '.join(f'{value:.4f}' for value in np.clip(corners, 0, sides * 2) / unit)}]"
    return objects.add(
        f"<< /Type /Page /Parent {_PAGE_TREE} 0 R {boxes} /UserUnit {unit} "
        f"/Resources << /XObject << /Picture {image} >> >> /Contents {objects.stream('', [drawing.encode()])} >>"
    )


def _deflated(page: Page) -> Iterator[bytes]:
    """One zlib stream, whose bands are compressed apart so that all cores can work on it."""

    def compressed(band: Pixels) -> tuple[bytes, bytes]:
        plain, packer = np.asarray(band, band.dtype.newbyteorder(">")).tobytes(), zlib.compressobj(3, wbits=-15)
        return plain, packer.compress(plain) + packer.flush(zlib.Z_SYNC_FLUSH)

    checksum = zlib.adler32(b"")
    yield b"\x78\x5e"
    for plain, packed in in_order(compressed, page.bands):
        checksum = zlib.adler32(plain, checksum)
        yield packed
    yield zlib.compressobj(wbits=-15).flush() + checksum.to_bytes(4)


class _Objects:
    """Writes numbered objects as they come, and their table at the end. Each method returns a reference."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._offsets = file, {_CATALOGUE: 0, _PAGE_TREE: 0}
        file.write(_HEADER)

    def add(self, text: str, number: int | None = None) -> str:
        number = number or len(self._offsets) + 1
        self._offsets[number] = self._file.tell()
        self._file.write(f"{number} 0 obj\n{text}\nendobj\n".encode())
        return f"{number} 0 R"

    def stream(self, entries: str, parts: Iterable[bytes]) -> str:
        """Its length is not known at the start, and so follows as the next object."""
        number = len(self._offsets) + 1
        self._offsets[number] = self._file.tell()
        self._file.write(f"{number} 0 obj\n<< {entries} /Length {number + 1} 0 R >>\nstream\n".encode())
        length = sum(map(self._file.write, parts))
        self._file.write(b"\nendstream\nendobj\n")
        self.add(str(length))
        return f"{number} 0 R"

    def finish(self) -> None:
        start, size = self._file.tell(), len(self._offsets) + 1
        if start >= 10**10:
            raise ColortxError("the PDF would be larger than 10 GB. Write a TIFF, or choose fewer --pages.")
        rows = "".join(f"{offset:010d} 00000 n \n" for offset in self._offsets.values())
        trailer = f"trailer\n<< /Size {size} /Root {_CATALOGUE} 0 R >>\nstartxref\n{start}\n%%EOF\n"
        self._file.write(f"xref\n0 {size}\n0000000000 65535 f \n{rows}{trailer}".encode())
