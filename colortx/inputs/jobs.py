"""The image or PDF that a user gives as a job: its pages, its spots and the press that it names."""

import difflib
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from colortx.errors import ColortxError, listed, naming, note, warn
from colortx.files import FilePath, open_input, read_bytes
from colortx.icc.container import Profile
from colortx.icc.printer import OutputIntent
from colortx.images.extra_inks import with_extra_inks
from colortx.images.formats import PDF, format_of
from colortx.images.image import Page, Reading
from colortx.images.own_profile import are_one_press, gap_between
from colortx.images.spot_channels import spot_channels, without_spots
from colortx.inputs import bundled
from colortx.inputs.printers import open_printer
from colortx.inputs.sources import Source
from colortx.measurements.finishing import ASKED
from colortx.measurements.inks import NO_INKS, InkSet
from colortx.measurements.libraries import read_library
from colortx.measurements.spots import Spot, find_spot, name_key
from colortx.models.printer import Printer

if TYPE_CHECKING:
    from colortx.documents.document import Document, Intent

# The bundled chart for each printing condition that an output intent may name without carrying its profile.
_REGISTERED = {"FOGRA39": "fogra39", "FOGRA29": "fogra29", "CGATSTR006": "gracol", "CGATSTR003": "swop3"}
_REGISTERED |= {"CGATSTR005": "swop5", "CGATSTR002": "newsprint"}

Libraries = FilePath | Sequence[FilePath] | None


def library_files(libraries: Libraries) -> list[FilePath]:
    return list(libraries or ()) if isinstance(libraries, list | tuple | None) else [libraries]  # type: ignore[list-item]


def open_library(path: FilePath) -> list[Spot]:
    data = read_bytes(path)
    with naming(path, warnings_too=True):
        return read_library(data, Path(path).name)


def is_pdf(path: FilePath) -> bool:
    """Whether a file is a PDF, by its content."""
    try:
        if not Path(path).is_file():
            return False
        with open_input(path) as file:
            return format_of(file) is PDF
    except (ColortxError, OSError):
        return False


def press_for(image: FilePath, press: Source | None) -> Source:
    """The press that the user gave, or else the one that a PDF names."""
    if press is not None:
        return press
    intent = None
    with open_input(bundled.picture_path(image)) as file, naming(image, warnings_too=True):
        if format_of(file) is PDF:
            from colortx.documents.document import intent_of, open_pdf

            with open_pdf(file) as pdf:
                intent = intent_of(pdf)
        if (found := _press_of(intent)) is None:
            named = f"its output intent, {intent.name}, has no CMYK profile" if intent else "it has no output intent"
            raise ColortxError(f"{named}, so the press is unknown. Give it with --press.")
    note("press", f"{intent and intent.name}, the output intent of {Path(image).name}")
    return found


def _press_of(intent: "Intent | None") -> Source | None:
    if intent is None:
        return None
    if intent.profile is None:
        return _REGISTERED.get(re.sub(r"[\W_]|L$", "", intent.identifier.upper()))
    return OutputIntent(intent.profile) if intent.profile.space == "CMYK" else None


class Job:
    """An open job. Its errors and warnings lack the file's name, which the caller adds.

    Attributes:
        name: Its file's name.
        document: What a PDF says of itself. It is None for an image.
        press: The CMYK press that a PDF's output intent stands for, if it is known.
        numbers: The number of each chosen page.
        omitted: The spots that `pages` has left out.
    """

    def __init__(self, name: str, file: BinaryIO, reading: Reading, stack: ExitStack, *, one_of_many: bool) -> None:
        self.name = name
        self.omitted: list[str] = []
        self.document: Document | None = None
        self.press: Source | None = None
        self._choice, self._one_of_many = reading.spot_choice, one_of_many
        if (kind := format_of(file)) is not PDF:
            if (reading.dpi or reading.time_limit) and not one_of_many:
                raise ColortxError(
                    "--dpi and --time-limit are for drawing a PDF, and this is an image. Leave them out."
                )
            every = kind.read(file, reading)
            self.numbers = reading.chosen(len(every))
            self._pages = [every[number - 1] for number in self.numbers]
            return
        from colortx.documents import document, plates  # pikepdf is slow to load.

        self.document = document.Document(stack.enter_context(document.open_pdf(file)), reading)
        self.press, self.numbers = _press_of(self.document.intent), [page.number for page in self.document.pages]
        self._plates = plates.Plates(self.document, reading, stack)

    def take_extra_inks(self, source: Profile | None, press: InkSet = NO_INKS) -> None:
        """Read an image's extra channels as inks, if the user's `source`, its own profile or `press` has more inks."""
        if self.document is None:
            self._pages = [_with_its_inks(page, source, press) for page in self._pages]

    def pages(self, press: Profile | None, *, spots: bool, separation: Profile | None = None) -> list[Page]:
        """The chosen pages, without the spots that are left out.

        A PDF is drawn for `press`, and `separation` is as in `Plates.pages`. An image's spot channels are listed only
        if `spots` is set.
        """
        if self.document is None:
            return self._with_spots() if spots else self._as_they_are()
        visibility = self.document.visibility
        self._tell_of_omitted([*self.document.spots, *visibility.steps], visibility.omitted)
        if press is None:
            warn("it names no CMYK press, so any RGB in it is separated by Ghostscript's own profile, for SWOP.")
        elif press.space != "CMYK":
            raise ColortxError(f"a PDF is drawn as CMYK plates, and {press.name} is {press.space}. Give a CMYK press.")
        return self._plates.pages(press, separation)

    def _as_they_are(self) -> list[Page]:
        if self._choice:
            self._refuse("--omit and --print-spot choose the spots to print in, which for an image needs --spots.")
        return self._pages

    def _with_spots(self) -> list[Page]:
        pages = []
        for page in self._pages:
            spots, unnamed = spot_channels(page)
            if unnamed:
                warn(
                    f"{unnamed} of its extra channels have no name, and are not shown as spots. Name them in Photoshop."
                )
            pages.append(replace(page, spots=spots))
        names = [spot.name for page in pages for spot in page.spots]
        omitted = {name: reason for name in names if (reason := self._choice.reason_to_omit(name))}
        self._tell_of_omitted(names, omitted)
        return [without_spots(page, omitted) for page in pages]

    def _tell_of_omitted(self, names: Sequence[str], omitted: Mapping[str, str]) -> None:
        self.omitted = list(omitted)
        if unmatched := self._choice.unmatched(names):
            self._refuse(unmatched)
        if asked := [name for name, reason in omitted.items() if reason == ASKED]:
            note("omitted", listed(asked, len(asked)))
        if others := [f"{name} ({reason})" for name, reason in omitted.items() if reason != ASKED]:
            warn(
                f"these spots are no inks of the picture, and are left out: {listed(others, len(others))}. To print "
                "one, name it with --print-spot."
            )

    def _refuse(self, cause: str) -> None:
        """Among many jobs, an option that this one has no use for is only warned of."""
        if not self._one_of_many:
            raise ColortxError(cause)
        warn(cause)

    def own_profile_for(self, press: Printer) -> Profile | None:
        """The output intent's profile, if it describes this press. A PDF that was made for another is warned of."""
        intent = self.document.intent if self.document else None
        if intent is None:
            return None
        if self.press is None:
            warn(f"its output intent, {intent.name}, has no CMYK profile. Check that {press.name} is that press.")
            return None
        if not are_one_press(own := open_printer(self.press).printer, press):
            gap = gap_between(own.lab, press)
            warn(
                f"its output intent, {intent.name}, differs from {press.name} by a mean of {gap:.1f} dE76. Its CMYK "
                "is sent to that press as it is. To follow the output intent, leave out --press."
            )
            return None
        return intent.profile


@contextmanager
def open_job(image: FilePath, reading: Reading, *, one_of_many: bool = False) -> Iterator[Job]:
    """Open a job, and afterwards remove its temporary files. Among many, an option for PDF is no error for an image."""
    with open_input(bundled.picture_path(image)) as file, ExitStack() as stack:
        with naming(image, warnings_too=True):
            job = Job(os.fspath(image), file, reading, stack, one_of_many=one_of_many)
        yield job


def _with_its_inks(page: Page, source: Profile | None, press: InkSet) -> Page:
    if not page.extras:
        return page
    with suppress(ColortxError):  # A damaged profile is refused where it is used.
        source = source or (Profile.parse(page.profile, "") if page.profile else None)
    return with_extra_inks(page, source.inks if source else press, stated=source is not None)


def spots_of(pages: Sequence[Page], libraries: Sequence[Sequence[Spot]]) -> dict[str, Spot]:
    """The colour of each of the pages' spots: from the first library that has it, or else from the job."""
    own = {channel.name: channel.colour for page in pages[::-1] for channel in page.spots}
    found, known = {}, {name_key(spot.name): spot.name for library in libraries for spot in library}
    for name, colour in own.items():
        listed = next(filter(None, (find_spot(library, name) for library in libraries)), None)
        close = [] if listed else difflib.get_close_matches(name_key(name), known, 1, 0.8)
        hint = f" The nearest name is {known[close[0]]}." if close else ""
        if not (spot := listed or colour):
            raise ColortxError(f"the spot {name} has no colour that can be read.{hint} Give a library with --spots.")
        if libraries and not listed:
            warn(f"the spot {name} is not in the library, so its colour is {spot.origin}.{hint}")
        found[name] = replace(spot, name=name)
    return found
