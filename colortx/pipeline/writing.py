"""The last stage: the finished pages go into one file, or into one for each page or ink."""

import os
import re
from dataclasses import replace

from colortx.calibration.curves import PLATE_MARGIN
from colortx.errors import ColortxError, naming, note, warn
from colortx.files import FilePath, check_output, check_outputs, open_output, require_same_kind
from colortx.icc.container import Profile
from colortx.icc.lcms import INK_SPACES
from colortx.images.formats import PDF, TIFF, format_named
from colortx.images.image import Writing
from colortx.images.output import ImageOutput
from colortx.images.plates import Plates
from colortx.images.spots import SpotPrinter
from colortx.pipeline.routes import Route
from colortx.pipeline.work import Work
from colortx.reports.results import Converted, SpotMatch

PAGE = "{page}"
"""In an output's name, this stands for the page's number, and gives each page a file of its own."""
INK = "{ink}"
"""This stands for an ink's name, and gives each ink a grey file of its own."""
_LIMIT_MARGIN = 0.1  # of ink: a profile's own limit is known only this well


class Files:
    """The files that a job is written to. Their name is checked at once.

    Attributes:
        kind: Their format.
        settings: How the pixels are stored. Plates are flattened.
    """

    def __init__(self, name: FilePath, route: Route, settings: ImageOutput, *, one_of_many: bool = False) -> None:
        self._name, self._route = os.fspath(name), route
        check_output(name)
        with naming(name):
            if (kind := format_named(name)) is None:
                raise ColortxError(
                    "images are written as TIFF, JPEG, PNG or PDF. End the name in .tif, .jpg, .png or .pdf."
                )
            self.kind = kind
            self._inks = self._plate_names(settings) if INK in self._name else []
            settings.require_format(kind, "GRAY" if self._inks else route.space)
            if not one_of_many:
                settings.refuse_unused(kind)
        self.settings = replace(settings, flatten=True) if self._inks else settings

    def check(self, work: Work) -> Work:
        """A stage that refuses, before any table is made, a job that these files cannot take."""
        check_outputs(names := self._parts(work))
        for name in names:
            require_same_kind(name, self.kind.start)
        return work

    def write(self, work: Work) -> Converted:
        """No file gets its name until all are written, which is when the work's stack closes."""
        with naming(work.name):
            plates = [Plates(page, work.stack) for page in work.pages if self._inks]
        lossy_totals = []
        for name, (chosen, ink) in self._parts(work).items():
            pages = work.pages[chosen] if ink is None else [each.page(ink) for each in plates[chosen]]
            file = work.stack.enter_context(open_output(name, self.kind.start))
            with naming(work.name, warnings_too=True):
                total = self.kind.write(file, pages, Writing(self.settings.compression, self.settings.quality))
            lossy_totals += [] if total is None else [total / work.pages[0].encoding.top]
            file.close()

        first, reached = work.pages[0], None
        if first.encoding.space in INK_SPACES:
            reached = max(lossy_totals or [conversion.highest_ink for conversion in work.conversions])
            self._warn_of_ink(work, reached, lossy=bool(lossy_totals))
        if self._route.curves:
            note("curves", "the result holds the plates' tints and no profile. Print it with no further curves")
        elif first.profile is None and self.settings.embed and not self._inks:
            warn(f"{self._name} has no profile, since a link names none. Give the one to embed with --to.")
        if work.is_pdf:
            note("drawn", "a PDF's pages become images, and its text and vectors are not kept")
        return Converted(
            input=work.name,
            output=self._name,
            width=first.width,
            height=first.height,
            pages=len(work.pages),
            space=first.encoding.space,
            depth=first.encoding.depth,
            profile=None if first.profile is None else Profile.parse(first.profile, "").text("desc"),
            ink_reached=reached,
            flattened=any(conversion.flattened for conversion in work.conversions),
            spots=self._matches(work.spot_printer) if work.spot_printer else (),
        )

    def _plate_names(self, settings: ImageOutput) -> list[str]:
        """For each of the destination's channels, its ink as a part of a file's name."""
        if self._route.space == "GRAY":
            raise ColortxError(f"a grey image is its own plate. Leave {INK} out of its name.")
        if not self._route.inks or settings.is_lossy(self.kind) or self.kind is PDF:
            raise ColortxError(f"{INK} is for a printer's inks, as lossless TIFF or PNG. Leave it out, or write those.")
        return [re.sub(r"[^\w-]+", "-", name) for name in self._route.inks.full_names]

    def _parts(self, work: Work) -> dict[str, tuple[slice, int | None]]:
        """Each file's name, with the pages that go into it, and its ink if it is a plate."""
        files = {self._name: slice(None)}
        if PAGE in self._name:
            digits = len(str(max(work.numbers)))
            names = [self._name.replace(PAGE, f"{number:0{digits}}") for number in work.numbers]
            files = {name: slice(at, at + 1) for at, name in enumerate(names)}
        elif len(work.pages) > 1 and self.kind not in (TIFF, PDF):
            raise ColortxError(
                f"it has {len(work.pages)} pages, and only a TIFF or a PDF can hold them. Write one, or "
                f"put {PAGE} in the output's name for a file each.",
                work.name,
            )
        if not self._inks:
            return {name: (pages, None) for name, pages in files.items()}
        return {
            name.replace(INK, ink): (pages, at) for name, pages in files.items() for at, ink in enumerate(self._inks)
        }

    def _warn_of_ink(self, work: Work, reached: float, *, lossy: bool) -> None:
        route, transforms = self._route, list(filter(None, work.transforms))
        if route.curves:
            if (limit := route.ink_limit) and reached > limit + PLATE_MARGIN:
                warn(
                    f"{self._name} has up to {reached:.0%} ink after the curves, "
                    f"over the limit of {limit:.0%} before them."
                )
        elif any(transform.unchanged for transform in transforms):
            if (limit := route.ink_limit) and reached > limit + _LIMIT_MARGIN:
                warn(
                    f"{self._name} keeps its values, with up to {reached:.0%} ink. "
                    f"The profile's own limit is about {limit:.0%}: add --ink-limit to hold it."
                )
        elif lossy:
            limit = max(route.ink_limit or 0, *(transform.ink_limit or 0 for transform in transforms))
            if reached > limit:
                warn(
                    f"JPEG compression takes the ink up to {reached:.1%}, past {limit:.1%}. A TIFF holds it.",
                    self._name,
                )

    def _matches(self, printer: SpotPrinter) -> tuple[SpotMatch, ...]:
        found = []
        for name, ink in printer.inks.items():
            values, error = printer.solid(name)
            colours = tuple(ink.ramp[-1].tolist()), tuple(values.tolist())
            found.append(match := SpotMatch(name, ink.spot.origin, ink.spot.spectra is not None, *colours, error))
            if not match.in_reach:
                warn(
                    f"the spot {name} is out of gamut, and is missed by {error:.1f} dE00. Judge it by a swatch.",
                    self._name,
                )
        return tuple(found)
