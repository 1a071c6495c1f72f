"""convert: an image file from one profile to another."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Unpack

from colortx.api.public import public
from colortx.api.transform import Route
from colortx.calibration.curves import PLATE_MARGIN
from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath, check_output, check_outputs, open_output, require_same_kind
from colortx.icc.container import Profile
from colortx.icc.lcms import INK_SPACES
from colortx.icc.printer import is_printer
from colortx.images import tables
from colortx.images.conversion import Conversion, Finish
from colortx.images.formats import PDF, PNG, TIFF, Format, format_named
from colortx.images.image import Page, Reading, Writing
from colortx.images.output import ImageOutput
from colortx.images.own_profile import own_profile, require_same_inks, stated_profile
from colortx.images.plates import Plates
from colortx.images.spots import SpotPrinter
from colortx.images.transform import Transform
from colortx.inputs.bundled import picture_path
from colortx.inputs.declaring import settings_from
from colortx.inputs.jobs import Job, library_files, open_job, open_library, spots_of
from colortx.inputs.options import ConvertOptions
from colortx.measurements.inks import NO_INKS, InkSet
from colortx.measurements.spots import Spot
from colortx.notes import note
from colortx.proofing.spots import spot_inks
from colortx.proofing.viewing import adapted
from colortx.reports.results import Converted, SpotMatch

PAGE = "{page}"
"""In an output's name, this stands for the page's number, and gives each page a file of its own."""
INK = "{ink}"
"""This stands for an ink's name, and gives each ink a grey file of its own."""
_LIMIT_MARGIN = 0.1  # a profile's own limit is known only this well


@public
def convert(image: FilePath, output: FilePath, **options: Unpack[ConvertOptions]) -> Converted:
    """Convert an image, and embed the output profile.

    With any option for ink or black, the image is separated anew, and not by the profile's table.

    Args:
        image: A TIFF, JPEG or PNG, or the bundled picture "portrait". Or a PDF, whose pages are drawn as images.
        output: The file to write. Its ending decides the format: .tif, .jpg, .png or .pdf. With {page} in
            its name, each page gets a file, and with {ink} each ink does.

    Returns:
        What was written.

    Example:
        >>> import colortx
        >>> colortx.convert("portrait", "grey.png", to="grey").space
        'GRAY'
    """
    return Converter(Route(options["source"], options["to"], options), options).convert(image, output)


class Converter:
    """Takes any number of files along one route, with the options of `convert` checked once."""

    def __init__(self, route: Route, options: Mapping[str, Any]) -> None:
        self.route, self.output = route, settings_from(ImageOutput, options)
        self._reading = settings_from(Reading, options)
        route.inputs += (libraries := library_files(options.get("spots")))
        self._libraries = [open_library(path) for path in libraries]
        self._prints_channels = bool(libraries)  # Otherwise an image's spot channels are carried along.

    def convert(self, image: FilePath, output: FilePath, *, one_of_many: bool = False) -> Converted:
        """Convert one file. Among many, a setting that this one has no use for is no error."""
        inputs = [picture_path(image), *self.route.inputs]
        check_output(output, inputs)
        with naming(output):
            kind = format_named(output)
            if kind is None:
                raise ColortxError(
                    "images are written as TIFF, JPEG, PNG or PDF. End the name in .tif, .jpg, .png or .pdf."
                )
            plates = self._plate_names(kind) if INK in os.fspath(output) else {}
            self.output.require_format(kind, "GRAY" if plates else self.route.space)
            if not one_of_many:
                self.output.refuse_unused(kind)

        with open_job(image, self._reading, one_of_many=one_of_many) as job, ExitStack() as written:
            files = _files_for(image, output, kind, job.numbers)
            names = {
                os.fspath(name).replace(INK, ink): (chosen, at)
                for name, chosen in files.items()
                for at, ink in (plates or {None: INK}).items()
            }
            check_outputs(names, inputs)
            for name in names:
                require_same_kind(name, kind.signatures[0])
            self.route.check_curves()
            drawn_for = self.drawn_for(job, image) if job.document else None
            separation = drawn_for and self.route.separation_for(drawn_for)
            origin = self.origin()
            with naming(image, warnings_too=True):
                job.take_extra_inks(*origin)
                pages = job.pages(drawn_for, spots=self._prints_channels, separation=separation)
                spots = spots_of(pages, self._libraries)
            if job.document:
                transforms = [self.transform_for(pages[0], image, mixed=one_of_many)] * len(pages)
            else:
                transforms = [self.transform_for(page, image, mixed=one_of_many or len(pages) > 1) for page in pages]
            printer = self._spot_printer(spots, pages[0], transforms[0], image) if spots else None
            conversions = [
                self._conversion(*pair, kind, printer, flatten=bool(plates))
                for pair in zip(pages, transforms, strict=True)
            ]
            finished = self._finished([conversion.page for conversion in conversions], job, printer, written)
            totals = []
            with naming(image):
                split = [Plates(page, written) for page in finished if plates]
            for name, (chosen, at) in names.items():
                own = finished[chosen] if at is None else [page.page(at) for page in split[chosen]]
                # No file gets its name until all are written.
                file = written.enter_context(open_output(name, kind.signatures[0]))
                with naming(image, warnings_too=True):
                    totals.append(kind.write(file, own, Writing(self.output.compression, self.output.quality)))
                file.close()

        first, reached = finished[0], max(conversion.highest_ink for conversion in conversions)
        compressed = max((total for total in totals if total is not None), default=None)
        reached = reached if compressed is None else compressed / first.encoding.top
        if self.route.space in INK_SPACES:
            self._warn_of_ink(output, reached, transforms, lossy=compressed is not None)
        if self.route.curves:
            note("curves", "the result holds the plates' tints and no profile. Print it with no further curves")
        elif first.profile is None and self.output.embed and not plates:
            warn(f"{output} has no profile, since a link names none. Give the one to embed with --to.")
        if job.document:
            note("drawn", "a PDF's pages become images, and its text and vectors are not kept")
        profile = None if first.profile is None else Profile.parse(first.profile, "").text("desc")
        size, (space, depth) = (first.width, first.height, len(pages)), (first.encoding.space, first.encoding.depth)
        flattened = any(conversion.flattened for conversion in conversions)
        ends, ink = (os.fspath(image), os.fspath(output)), reached if space in INK_SPACES else None
        return Converted(
            *ends, *size, space, depth, profile, ink, flattened, _matches(printer, output) if printer else ()
        )

    def _plate_names(self, kind: Format) -> dict[int | None, str]:
        """For each of the destination's channels, its ink as a part of a file's name."""
        if self.route.space == "GRAY":
            raise ColortxError(f"a grey image is its own plate. Leave {INK} out of its name.")
        if not self.route.inks or self.output.is_lossy(kind) or kind is PDF:
            raise ColortxError(f"{INK} is for a printer's inks, as lossless TIFF or PNG. Leave it out, or write those.")
        return {at: re.sub(r"[^\w-]+", "-", name) for at, name in enumerate(self.route.inks.full_names)}

    def origin(self) -> tuple[Profile | None, InkSet]:
        """The profile or the link that the user says a job is for, and the inks of the press that it is proofed for."""
        return self.route.link or self.route.source, NO_INKS

    def drawn_for(self, job: Job, image: FilePath) -> Profile | None:
        """The press whose plates a PDF becomes: the user's source, its output intent, or else a CMYK destination."""
        route = self.route
        if route.source or job.press:
            return route.source or Route(None, job.press, {}).destination
        if route.link:
            return None
        if route.space != "CMYK":
            raise ColortxError(f"{image}: this PDF names no CMYK press as its output intent. Give one with --from.")
        warn(f"{image}: this PDF names no CMYK press as its output intent, so its CMYK is taken as that of --to.")
        return route.destination

    def _spot_printer(self, spots: Mapping[str, Spot], page: Page, process: Transform, image: FilePath) -> SpotPrinter:
        """Spots lie on the paper of the job's own press, or else on that of the destination."""
        route = self.route
        with naming(image, warnings_too=True):
            if not route.has_destination:
                raise ColortxError("it has spots, whose colours a link cannot print. Give its profile too, with --to.")
            ends = route.source or stated_profile(page), route.destination
            if (profile := next((end for end in ends if end and is_printer(end)), None)) is None:
                raise ColortxError(
                    "its spots need a press's paper to lie on. Convert it for a printer, or simulate it."
                )
            press, lights = route.lit(profile)
            inks = spot_inks(spots.values(), press, lights)
        return SpotPrinter(inks, adapted(press, lights), process, route.medium, absolute=route.is_absolute)

    def _finished(self, pages: list[Page], job: Job, spots: SpotPrinter | None, written: ExitStack) -> list[Page]:
        """The converted pages as they are to be written. Files that go with them are opened in `written`."""
        return pages

    def _warn_of_ink(self, output: FilePath, reached: float, transforms: list[Transform], *, lossy: bool) -> None:
        if self.route.curves:
            if (limit := self.route.ink_limit) and reached > limit + PLATE_MARGIN:
                warn(
                    f"{output} has up to {reached:.0%} ink after the curves, over the limit of {limit:.0%} before them."
                )
        elif any(transform.unchanged for transform in transforms):
            if (limit := self.route.ink_limit) and reached > limit + _LIMIT_MARGIN:
                warn(
                    f"{output} keeps its values, with up to {reached:.0%} ink. "
                    f"The profile's own limit is about {limit:.0%}: add --ink-limit to hold it."
                )
        elif lossy:
            limit = max(self.route.ink_limit or 0, *(transform.ink_limit or 0 for transform in transforms))
            if reached > limit:
                warn(
                    f"{output}: JPEG compression takes the ink up to {reached:.1%}, past {limit:.1%}. A TIFF holds it."
                )

    def _conversion(
        self, page: Page, transform: Transform, kind: Format, spots: SpotPrinter | None, *, flatten: bool
    ) -> Conversion:
        depth = 8 if self.output.is_lossy(kind) or self.output.dither else self.output.depth or page.encoding.depth
        flatten = flatten or self.output.flatten or self.output.is_lossy(kind) or kind is PDF
        bare = self._leaves_clear_bare(page, flatten)
        finish = Finish(depth, self.output.dither, kind is PNG, flatten, bare, self.output.embed)
        if own := self.route.curves:  # No profile describes the plates' tints, so none is embedded.
            curves = own.mirrored if self.route.space == "GRAY" else own
            finish = replace(finish, straight_alpha=True, embed=False, curves=curves)
        return Conversion(page, transform, finish, spots)

    def _leaves_clear_bare(self, page: Page, flatten: bool) -> bool:
        """Flattened CMYK is the exception: its clear pixels are its own paper, which an absolute conversion prints."""
        if flatten:
            return page.encoding.space not in INK_SPACES
        return self.route.space in (*INK_SPACES, "GRAY") or self.route.destination.device_class == "output"

    def transform_for(self, page: Page, image: FilePath, *, mixed: bool = False) -> Transform:
        """A page's conversion. Among `mixed` images, the user's source profile serves only those of its space."""
        route, space = self.route, page.encoding.space
        given = route.link or route.source
        if mixed and not route.link and given and not _serves(given, space):
            given = None
        if given is None:
            with naming(image, warnings_too=True):
                own = own_profile(page)
            return route.starting_at(own)
        if not _serves(given, space):
            remedy = "Give a link from that." if route.link else "Give the right profile with --from."
            remedy = "Separate it with --to as well." if route.only_curves else remedy
            more = f" with {len(page.extras) or 'no'} extra channels" if space == "CMYK" and len(given.inks) > 4 else ""
            raise ColortxError(f"{image}: the image is {space}{more}, but {given.name} is for {given.space}. {remedy}")
        with naming(image):
            require_same_inks(page, given.inks, given.name)
        transform = route.through_link if route.link else route.starting_at(given)
        return transform if given.space == space else _from_grey(transform)


def _files_for(image: FilePath, output: FilePath, kind: Format, numbers: Sequence[int]) -> dict[FilePath, slice]:
    """Each file to write, with the pages that go into it."""
    if PAGE in os.fspath(output):
        digits = len(str(max(numbers)))
        names = [os.fspath(output).replace(PAGE, f"{number:0{digits}}") for number in numbers]
        return {name: slice(at, at + 1) for at, name in enumerate(names)}
    if len(numbers) > 1 and kind not in (TIFF, PDF):
        raise ColortxError(
            f"{image}: it has {len(numbers)} pages, and only a TIFF or a PDF can hold them. Write one, or put {PAGE} "
            "in the output's name for a file each."
        )
    return {output: slice(None)}


def _matches(printer: SpotPrinter, output: FilePath) -> tuple[SpotMatch, ...]:
    found = []
    for name, ink in printer.inks.items():
        (values, error), spot = printer.solid(name), ink.spot
        colours = tuple(ink.ramp[-1].tolist()), tuple(values.tolist())
        found.append(match := SpotMatch(name, spot.origin, spot.spectra is not None, *colours, error))
        if not match.in_reach:
            warn(f"{output}: the spot {name} is out of gamut, and is missed by {error:.1f} dE00. Judge it by a swatch.")
    return tuple(found)


def _serves(profile: Profile, space: str) -> bool:
    return profile.space == space or (profile.space, space) == ("RGB", "GRAY")


def _from_grey(rgb: Transform) -> Transform:
    """The conversion of a grey image, taken as equal R, G and B."""
    return Transform("GRAY", rgb.destination, rgb.profile, tables.diagonal(rgb.table), inks=rgb.inks)
