"""What a PDF says of itself: its pages, its output intent and its spots. Nothing here changes it or draws it."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, BinaryIO

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from colortx.documents import separations
from colortx.documents.layers import items_of
from colortx.documents.streams import AGAIN, check_stream
from colortx.documents.visibility import Visibility
from colortx.errors import ColortxError, listed, naming, warn
from colortx.icc.container import Profile
from colortx.images.image import Box, Reading
from colortx.measurements.libraries import read_library
from colortx.measurements.spots import Spot, find_spot

_MOST_PAGES = 2000
MOST_SPOTS = 56  # Ghostscript has 64 plates, and silently mixes any further spots from CMYK.
_BLEND_SPACES = {"/DeviceRGB": "RGB", "/CalRGB": "RGB", "/DeviceGray": "grey", "/CalGray": "grey"}
_ICC_BLEND_SPACES = {1: "grey", 3: "RGB"}  # by the number of components


@dataclass(frozen=True)
class Intent:
    """The printing condition that a PDF/X names, and the profile that it carries for that, if any."""

    name: str
    identifier: str
    profile: Profile | None


@dataclass(frozen=True)
class PdfPage:
    """One page.

    Attributes:
        number: Its place in the file, from 1.
        source: Its dictionary.
        sheet: The part that is shown, as left, bottom, right and top in the page's own coordinates.
        unit: How many points one unit of those is.
        width, height: The size of the sheet in points, as it is shown.
        boxes: Its trim box and bleed box, where it has them, by their keys.
    """

    number: int
    source: Any
    sheet: Sequence[float]
    unit: float
    width: float
    height: float
    boxes: Mapping[str, Box]


@contextmanager
def reporting_damage() -> Iterator[None]:
    try:
        yield
    except pikepdf.PasswordError:
        raise ColortxError("this PDF is locked with a password. Ask for a copy without one.") from None
    except ColortxError:
        raise
    except (pikepdf.PdfError, RuntimeError, ValueError, TypeError, LookupError, AttributeError) as error:
        raise ColortxError(f"this PDF is damaged, and cannot be read. {AGAIN}") from error


@contextmanager
def open_pdf(file: BinaryIO) -> Iterator[pikepdf.Pdf]:
    file.seek(max(file.seek(0, io.SEEK_END) - 2048, 0))
    if b"%%EOF" not in file.read():
        raise ColortxError(f"this PDF is cut short. {AGAIN}")
    file.seek(0)
    with reporting_damage():
        pdf = pikepdf.open(file)
    with pdf:
        yield pdf


@reporting_damage()
def intent_of(pdf: pikepdf.Pdf) -> Intent | None:
    """The output intent for printing. That of PDF/X comes before any other, such as PDF/A's."""
    if (found := min(_intents(pdf), key=lambda each: each.get("/S") != "/GTS_PDFX", default=None)) is None:
        return None
    identifier, profile = str(found.get("/OutputConditionIdentifier", ""))[:200], None
    if isinstance(stream := found.get("/DestOutputProfile"), Stream):
        try:
            profile = Profile.parse(stream.read_bytes(), "")
        except (ColortxError, pikepdf.PdfError):
            warn("the profile of its output intent is damaged, and is not used.")
    name = (profile.text("desc") if profile else "") or identifier or str(found.get("/Info", "unnamed"))[:200]
    return Intent(name, identifier, profile and Profile.parse(profile.data, name))


class Document:
    """The chosen pages of an open PDF.

    Attributes:
        count: How many pages the whole file has.
        pages: The chosen pages.
        visibility: Which of their layers and spots print.
        spots: The colour of each spot that they declare and do not hide, by its name. It is None where it cannot be
            read. Those in `visibility.omitted` are listed too.
    """

    @reporting_damage()
    def __init__(self, pdf: pikepdf.Pdf, reading: Reading) -> None:
        self.pdf, self.count, self.intent = pdf, len(pdf.pages), intent_of(pdf)
        if not self.count:
            raise ColortxError(f"this PDF has no pages. {AGAIN}")
        numbers = reading.chosen(self.count)
        if len(numbers) > _MOST_PAGES:
            raise ColortxError(f"{len(numbers)} pages are over the limit of {_MOST_PAGES}. Choose some with --pages.")
        every = list(pdf.pages)
        self.pages = [_measured(number, every[number - 1].obj) for number in numbers]
        sources = [page.source for page in self.pages]
        objects = list(separations.drawn_objects(part for page in sources for part in separations.parts_of(page)))
        for stream in (each for each in objects if isinstance(each, Stream)):
            check_stream(stream)
        _warn_of_pages(self.pages, objects)

        found = separations.separations_in(objects)
        names = dict.fromkeys(separation.name for separation in found)
        if len(names) > MOST_SPOTS:
            raise ColortxError(f"it has {len(names)} spots, and {MOST_SPOTS} can be drawn. Choose fewer --pages.")
        self.visibility = Visibility(pdf.Root.get("/OCProperties"), sources, names, reading.spot_choice)
        self.spots: dict[str, Spot | None] = {
            name: _measured_spot(pdf, name) or separations.best_alternate(each for each in found if each.name == name)
            for name in names
            if name not in self.visibility.hidden
        }


def _intents(pdf: pikepdf.Pdf) -> list[Any]:
    return [each for each in items_of(pdf.Root.get("/OutputIntents")) if isinstance(each, Dictionary)]


def _measured_spot(pdf: pikepdf.Pdf, name: str) -> Spot | None:
    """A spot from the CxF/X-4 that an output intent carries for it (ISO 32000-2, 14.11.5)."""
    for intent in (each for each in _intents(pdf) if isinstance(each.get("/SpectralData"), Dictionary)):
        for key, stream in separations.entries_of(intent.SpectralData):
            if key != name or not isinstance(stream, Stream):
                continue
            try:
                with naming(f"the measurements of {name} that it carries are not used"):
                    check_stream(stream)
                    library = read_library(stream.read_bytes(), "the PDF")
                    if not (spot := library[0] if len(library) == 1 else find_spot(library, name)):
                        raise ColortxError("they are of other inks.")
                return replace(spot, name=name, origin="the PDF's measurements")
            except ColortxError as error:
                warn(str(error))
    return None


def _box(page: Any, key: str, within: Sequence[float] = (-math.inf,) * 2 + (math.inf,) * 2) -> list[float]:
    """The left, bottom, right and top of one of a page's boxes, cut to another."""
    x1, y1, x2, y2 = map(float, page.get(key, within))
    return [*map(max, (min(x1, x2), min(y1, y2)), within), *map(min, (max(x1, x2), max(y1, y2)), within[2:])]


def _measured(number: int, page: Any) -> PdfPage:
    sheet = _box(page, "/CropBox", _box(page, "/MediaBox"))
    unit = float(page.get("/UserUnit", 1))
    turns = int(page.get("/Rotate", 0)) // 90 % 4

    def shown(box: Sequence[float]) -> Box:
        # These are the margins on the left, top, right and bottom. Each quarter turn moves them on by one side.
        margins = [box[0] - sheet[0], sheet[3] - box[3], sheet[2] - box[2], box[1] - sheet[1]]
        size = (box[2] - box[0], box[3] - box[1])[:: -1 if turns % 2 else 1]
        return Box(*(unit * length for length in (margins[-turns], margins[1 - turns], *size)))

    whole = shown(sheet)
    if not 0 < min(whole.width, whole.height) <= max(whole.width, whole.height) < math.inf:
        raise ColortxError(f"page {number} has no size. {AGAIN}")
    stated = {key: shown(_box(page, f"/{key}", sheet)) for key in ("TrimBox", "BleedBox") if f"/{key}" in page}
    boxes = {key: box for key, box in stated.items() if min(box.width, box.height) > 0}
    return PdfPage(number, page, sheet, unit, whole.width, whole.height, boxes)


def _blend_space(subject: Any) -> str | None:
    """The blend space of a page or a form, if that is RGB or grey."""
    space = subject.Group.get("/CS") if isinstance(subject.get("/Group"), Dictionary) else None
    if isinstance(space, Array) and space[0] == "/ICCBased":
        return _ICC_BLEND_SPACES.get(int(space[1].get("/N", 0)))
    family = space[0] if isinstance(space, Array) else space
    return _BLEND_SPACES.get(str(family)) if isinstance(family, Name) else None


def _warn_of_pages(pages: Sequence[PdfPage], objects: Sequence[Any]) -> None:
    # A soft mask's own blend space changes no colour.
    masks = [each.G for each in objects if isinstance(each, Dictionary) and isinstance(each.get("/G"), Stream)]
    in_masks = {each.objgen for each in separations.drawn_objects(masks) if isinstance(each, Stream)}
    in_groups = {_blend_space(each) for each in objects if isinstance(each, Stream) and each.objgen not in in_masks}
    for space in ("RGB", "grey"):
        found = [str(page.number) for page in pages if _blend_space(page.source) == space]
        if found or space in in_groups:
            subject = f"page {listed(found)}" if found else "a group of its objects"
            warn(
                f"{subject} blends in {space}. Where it has transparency, its CMYK is separated anew, as a RIP "
                "would do. Export it with CMYK as the blend space."
            )
    if found := [str(page.number) for page in pages if "/OutputIntents" in page.source]:
        warn(f"page {listed(found)} has an output intent of its own, which is not used. Give its profile as the press.")
