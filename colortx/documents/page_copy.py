"""The copy of one page that Ghostscript gets, with all settled that its versions get wrong or disagree on."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from colortx.documents import content, separations
from colortx.documents.document import Document, PdfPage, reporting_damage
from colortx.documents.layers import Layers, items_of, key_of
from colortx.documents.workarounds import work_around
from colortx.errors import ColortxError, listed, warn
from colortx.icc.container import Profile

_PAGE_KEYS = ("/Resources", "/Contents", "/Annots", "/Group", "/Rotate")
_INTENTS = ("/Perceptual", "/RelativeColorimetric", "/Saturation", "/AbsoluteColorimetric")
_NEEDS_SETTLING = re.compile(rb"/OC\b|\bBX\b|(?!%b)/[^\s/]*\s+ri\b" % "|".join(_INTENTS).encode())
_OPERATORS = (
    "b B b* B* BDC BMC BT c cm CS cs d d0 d1 Do DP EMC ET f F f* G g gs h i j J K k l m M MP n q Q re RG rg ri s S SC "
    "sc SCN scn sh T* Tc Td TD Tf Tj TJ TL Tm Tr Ts Tw Tz v w W W* y ' \""
)
_KNOWN = {*_OPERATORS.split(), content.INLINE_IMAGE}
_PAINTING = {*content.FILLS, *content.STROKES, *content.SHOWS_TEXT, content.INLINE_IMAGE, "Do", "sh"}
_PLACES_TEXT = {"BT", "Td", "TD", "Tm", "T*", "'", '"'}
_INVISIBLE_TEXT, _CLIPPING_TEXT = 3, 7  # Text in the modes from 4 up also clips.


@reporting_damage()
def save_page(
    document: Document,
    page: PdfPage,
    path: Path,
    press: Profile | None,
    separation: Profile | None,
    version: tuple[int, int],
) -> dict[str, str]:
    """Write a PDF of that page alone for that version of Ghostscript, and return the plate name of each spot.

    Its output intent is `press`, or in place of that the `separation`. Ghostscript 10.00 may leave spot plates blank
    when it is asked to choose a page. It puts a spot's name into the name of a file, so the spots get neutral ones. It
    may cut off part of a page whose unit is not a point, so the copy's unit is one: scale the resolution instead.
    """
    with pikepdf.new() as pdf:
        copy, layers = _copied(document, page, pdf)
        objects = list(separations.drawn_objects(separations.parts_of(copy)))
        names = dict.fromkeys(separation.name for separation in separations.separations_in(objects))
        plates = {name: f"Spot{number}" for number, name in enumerate(names)}
        separations.rename(objects, plates)
        _settle_objects(objects, layers)
        _settle_annotations(copy, layers)
        for stream, resources in content.content_streams(copy, objects):
            if _NEEDS_SETTLING.search(stream.read_bytes()):
                stream.write(pikepdf.unparse_content_stream(list(_printed(stream, resources, layers))))
        work_around(pdf, copy, objects, version)
        if press:
            _set_press(pdf, objects, press, pdf.make_stream((separation or press).data, N=4))
        level = pikepdf.StreamDecodeLevel.none
        pdf.save(path, compress_streams=False, stream_decode_level=level, min_version=document.pdf.pdf_version)
    if document.pdf.get_warnings():
        warn("its structure is damaged, and was repaired. Check that nothing is missing from the pages.")
    return plates


def _copied(document: Document, page: PdfPage, pdf: pikepdf.Pdf) -> tuple[Any, Layers]:
    """The page as the only one of `pdf`, with its crop box as its whole sheet, and the states of its layers there."""
    root = document.pdf.Root
    parts = {key: page.source[key] for key in _PAGE_KEYS if key in page.source}
    parts |= {key: root[key] for key in ("/OCProperties", "/AcroForm") if key in root}
    parts["/PrintedSteps"] = Array(document.visibility.printed_steps)
    copy = pdf.copy_foreign(document.pdf.make_indirect(Dictionary(parts)))
    layers = Layers(copy.get("/OCProperties"), [key_of(layer) for layer in copy.PrintedSteps])
    if "/AcroForm" in copy:
        pdf.Root.AcroForm = copy.AcroForm
    for key in set(copy.keys()) - set(_PAGE_KEYS):
        del copy[key]
    copy.Type, copy.MediaBox = Name.Page, Array(page.sheet)
    # A layer may start in one of the page's streams and end in another.
    streams = (part for part in items_of(copy.get("/Contents")) if isinstance(part, Stream))
    copy.Contents = pdf.make_stream(b"\n".join(part.read_bytes() for part in streams))
    group = copy.Group if isinstance(copy.get("/Group"), Dictionary) else Dictionary(S=Name.Transparency)
    copy.Group = Dictionary({"/CS": Name.DeviceCMYK, **dict(group.items())})
    pdf.pages.append(pikepdf.Page(copy))
    return copy, layers


def _set_press(pdf: pikepdf.Pdf, objects: list[Any], press: Profile, stream: Stream) -> None:
    """Make `stream` the output intent. Objects that are tagged with the press's profile keep their CMYK."""
    pdf.Root.OutputIntents = [Dictionary(Type=Name.OutputIntent, S=Name.GTS_PDFX, DestOutputProfile=stream)]
    others: dict[tuple[int, int], str | None] = {}
    for space in (each for each in objects if isinstance(each, Array) and len(each) == 2 and each[0] == "/ICCBased"):
        if not isinstance(own := space[1], Stream) or own.get("/N") != 4:
            continue
        if own.objgen not in others:
            others[own.objgen] = _another_profile(own, press)
        if others[own.objgen] is None:
            space[0] = Name.DeviceCMYK
            del space[1]
    if names := list(dict.fromkeys(filter(None, others.values()))):
        warn(
            f"some of its CMYK is tagged with another profile than the press's: {listed(names, 3)}. That is separated "
            "anew, as a RIP would do, so its black becomes four inks."
        )


def _another_profile(stream: Any, press: Profile) -> str | None:
    """The name of an object's CMYK profile, unless it is the press's."""
    try:
        profile = Profile.parse(stream.read_bytes(), "")
    except ColortxError:
        return "a damaged one"
    return None if profile.same_as(press) else profile.text("desc") or "an unnamed one"


def _settle_objects(objects: list[Any], layers: Layers) -> None:
    for each in (each for each in objects if isinstance(each, Dictionary | Stream)):
        # A reader must take an unknown rendering intent as relative colorimetric (ISO 32000-1, 8.6.5.8).
        key = "/Intent" if each.get("/Subtype") == "/Image" else "/RI"
        if isinstance(each.get(key), Name) and each[key] not in _INTENTS:
            each[key] = Name.RelativeColorimetric
        if isinstance(each, Stream) and "/OC" in each:
            if not layers.shows(each.OC):  # The image or the form becomes an empty form.
                each.stream_dict = Dictionary(Subtype=Name.Form, BBox=[0, 0, 1, 1])
                each.write(b"")
            else:
                del each["/OC"]


def _settle_annotations(page: Any, layers: Layers) -> None:
    printed = [each for each in content.printed_annotations(page) if layers.shows(each.get("/OC"))]
    for annotation in items_of(page.get("/Annots")):
        if isinstance(annotation, Dictionary) and not any(annotation == each for each in printed):
            annotation.F = 2  # It is hidden too, since a form's list of fields may lead to it.
    for annotation in (each for each in printed if "/OC" in each):
        del annotation["/OC"]
    page.Annots = Array(printed)


def _printed(stream: Any, resources: Any, layers: Layers) -> Iterator[Any]:
    """A stream's instructions, without layers and without what a reader is to pass over.

    Hidden content paints nothing. It still sets colours and clips (ISO 32000-1, 8.11.3.1).
    """
    shown, modes, tolerant, follows_hidden_text = [True], [0], 0, False
    for operator, given in content.instructions(stream):
        if operator in ("BMC", "BDC"):
            shown.append(shown[-1] and layers.shows(content.condition_of(given, resources)))
        elif operator == "EMC":
            shown = shown[:-1] or shown
        elif operator in ("BX", "EX"):
            tolerant = max(tolerant + (1 if operator == "BX" else -1), 0)
        elif operator == "ri" and not any(name in _INTENTS for name in given.operands):
            yield content.instruction("ri", Name.RelativeColorimetric)
        elif operator not in _KNOWN and tolerant:
            continue
        elif shown[-1] or operator not in _PAINTING:
            if operator == "q":
                modes.append(modes[-1])
            elif operator == "Q":
                modes = modes[:-1] or modes
            elif operator == "Tr":
                modes[-1] = int(given.operands[0])
            elif operator in _PLACES_TEXT:
                follows_hidden_text = False
            elif operator in content.SHOWS_TEXT and follows_hidden_text:
                warn("some of its text follows hidden text within a line, where Ghostscript leaves no gap. Look at it.")
            yield given
        elif operator in content.SHOWS_TEXT:
            follows_hidden_text = True
            yield content.instruction("Tr", _INVISIBLE_TEXT if modes[-1] <= _INVISIBLE_TEXT else _CLIPPING_TEXT)
            yield given
            yield content.instruction("Tr", modes[-1])
        elif operator in content.FILLS or operator in content.STROKES:
            yield content.instruction("n")
