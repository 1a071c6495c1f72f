"""The first stage: a job's file becomes pages, and a PDF is drawn for its press."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath
from colortx.icc.container import Profile
from colortx.images.image import Reading
from colortx.inputs.jobs import Job, open_job, spots_of
from colortx.inputs.printers import PrinterInput, open_device
from colortx.measurements.inks import NO_INKS
from colortx.measurements.spots import Spot
from colortx.pipeline.routes import LinkRoute, Route, route_to
from colortx.pipeline.work import Work


@dataclass(frozen=True)
class Opening:
    """How jobs are opened.

    Attributes:
        reading: Which pages and spots to take, and how to draw a PDF.
        libraries: The user's libraries of spot colours.
        prints_channels: Whether an image's spot channels are printed in. Otherwise they are carried along.
        one_of_many: Whether the job is one of a batch, in which an option that it has no use for is no error.
        most_pages: The pages after so many are left out, of a PDF or of an image whose pages were chosen. Of any other
            image only the first is taken. None takes all.
    """

    reading: Reading
    libraries: Sequence[Sequence[Spot]] = ()
    prints_channels: bool = True
    one_of_many: bool = False
    most_pages: int | None = None


@contextmanager
def opened(image: FilePath, opening: Opening, route: Route, press: PrinterInput | None = None) -> Iterator[Work]:
    """Open a job that is to take this route. `press` is the printer that the route leads to, if it is to be proofed."""
    with open_job(image, opening.reading, one_of_many=opening.one_of_many) as job, ExitStack() as stack:
        plates = drawn_for(job, route, press) if job.document else None
        separation = route.separation_for(plates) if plates else None
        origin = route.origin
        with naming(job.name, warnings_too=True):
            job.take_extra_inks(origin, route.inks if press else NO_INKS)
            pages = job.pages(plates, spots=opening.prints_channels, separation=separation)
            most = opening.most_pages and (opening.most_pages if job.document or opening.reading.pages else 1)
            if most and len(pages) > most:
                warn(
                    f"only its {f'first {most} pages are' if most > 1 else 'first page is'} shown. Choose with --pages."
                )
            pages = pages[:most]
            spots = spots_of(pages, opening.libraries)
        is_mixed = opening.one_of_many or (len(pages) > 1 and not job.document)
        yield Work(
            job.name, bool(job.document), is_mixed, job.numbers, pages, spots, job.omitted, stack, [None] * len(pages)
        )


def drawn_for(job: Job, route: Route, press: PrinterInput | None) -> Profile | None:
    """The press whose plates a PDF becomes: the user's source, the press, its output intent, or a CMYK destination."""
    if route.source:
        return route.source
    if press:
        printer = press.printer
        with naming(job.name, warnings_too=True):
            own = job.own_profile_for(printer)
        return own or route.destination
    if job.press:
        return route_to(open_device(job.press)).destination
    if isinstance(route, LinkRoute):
        return None
    if route.space != "CMYK":
        raise ColortxError("this PDF names no CMYK press as its output intent. Give one with --from.", job.name)
    warn("this PDF names no CMYK press as its output intent, so its CMYK is taken as that of --to.", job.name)
    return route.destination
