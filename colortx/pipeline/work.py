"""A job on its way through the stages."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from colortx.images.conversion import Conversion
from colortx.images.image import Page
from colortx.images.spots import SpotPrinter
from colortx.images.transform import Transform
from colortx.measurements.spots import Spot


@dataclass(frozen=True)
class Work:
    """What one stage hands to the next. No pixel is read until the pages' bands are, which is when they are written.

    Attributes:
        name: The job's file, for messages.
        is_pdf: Whether its pages are drawn from a PDF.
        is_mixed: Whether it is one of several images or pages, which may be in different colour spaces.
        numbers: The number that each page has in the file.
        pages: The pages. Until `finish`, they hold the job's own pixels.
        spots: The colour of each spot that is to be printed in, by its name.
        omitted: The names of the spots that are left out.
        stack: Holds what must stay open until the job is written.
        transforms: For each page, the table that the stages so far have chosen, or None if it keeps its values.
        spot_printer: What lays the spots over the converted colours, from `print_spots`.
        conversions: Each page's conversion, from `finish`, which knows its highest ink once it is written.
    """

    name: str
    is_pdf: bool
    is_mixed: bool
    numbers: Sequence[int]
    pages: Sequence[Page]
    spots: dict[str, Spot]
    omitted: Sequence[str]
    stack: ExitStack
    transforms: Sequence[Transform | None]
    spot_printer: SpotPrinter | None = None
    conversions: Sequence[Conversion] = ()


Stage = Callable[[Work], Work]


def run(work: Work, *stages: Stage | None) -> Work:
    """Take the work through some stages in turn. None stands for a stage that is not wanted."""
    for stage in filter(None, stages):
        work = stage(work)
    return work
