"""The stages between opening a job and writing it. Each function here returns a `Stage`."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats
from colortx.cache.results import cached
from colortx.errors import ColortxError, naming, warn
from colortx.icc.lcms import INK_SPACES
from colortx.icc.printer import is_printer
from colortx.images.conversion import Conversion, Finish
from colortx.images.formats import PDF, PNG, Format
from colortx.images.image import Page, whole
from colortx.images.output import ImageOutput
from colortx.images.own_profile import another_press_warning, require_same_inks, stated_profile
from colortx.images.preview import shrunk
from colortx.images.spot_channels import tints_of
from colortx.images.spots import SpotPrinter
from colortx.images.transform import Transform
from colortx.inputs.printers import PrinterInput
from colortx.pipeline.routes import Route
from colortx.pipeline.work import Stage, Work
from colortx.proofing.spots import spot_inks
from colortx.proofing.viewing import adapted


def shrink(longest: int) -> Stage:
    """Make each page flat, upright and at most so many pixels a side. Such pages can be read any number of times."""

    def stage(work: Work) -> Work:
        with naming(work.name, warnings_too=True):
            return replace(work, pages=[shrunk(page, longest) for page in work.pages])

    return stage


def separate(route: Route, press: PrinterInput | None = None) -> Stage:
    """Choose each page's table to the route's destination.

    If that is a `press` that the job is proofed for, a page in its inks keeps them, unless the user names a source.
    """

    def table_for(page: Page, work: Work) -> Transform | None:
        if press is None or route.source or not route.inks or page.encoding.space != route.space:
            return route.for_page(page, work.name, mixed=work.is_mixed)
        with naming(work.name):
            require_same_inks(page, route.inks, press.name)
        if page.profile is not None:
            warning = cached(
                "comparison", (press, page.profile), str, lambda: another_press_warning(page, press.printer)
            )
            if warning:
                warn(warning, work.name)
        return None

    def stage(work: Work) -> Work:
        route.check_curves()
        if work.is_pdf:  # All its pages are drawn for one press.
            return replace(work, transforms=[table_for(work.pages[0], work)] * len(work.pages))
        return replace(work, transforms=[table_for(page, work) for page in work.pages])

    return stage


def link(onward: Callable[[], Transform]) -> Stage:
    """Follow each page's table by another. That is made only now, once the job has proved readable."""

    def joined(first: Transform | None, then: Transform) -> Transform:
        if first is None or first.unchanged:
            return then
        return Transform(first.source, then.destination, then.profile, first.table.then(then.table), inks=then.inks)

    def stage(work: Work) -> Work:
        tables = {first: joined(first, onward()) for first in dict.fromkeys(work.transforms)}
        return replace(work, transforms=[tables[first] for first in work.transforms])

    return stage


def print_spots(printer_for: Callable[[Work], SpotPrinter]) -> Stage:
    """Have the job's spots, if it has any, laid over its converted colours."""
    return lambda work: replace(work, spot_printer=printer_for(work)) if work.spots else work


def print_spots_on(route: Route) -> Stage:
    """`print_spots` for a plain conversion. They lie on the paper of the job's own press, or else the destination's."""

    def printer_for(work: Work) -> SpotPrinter:
        with naming(work.name, warnings_too=True):
            if not route.has_destination:
                raise ColortxError("it has spots, whose colours a link cannot print. Give its profile too, with --to.")
            ends = route.source or stated_profile(work.pages[0]), route.destination
            if (profile := next((end for end in ends if end and is_printer(end)), None)) is None:
                raise ColortxError(
                    "its spots need a press's paper to lie on. Convert it for a printer, or simulate it."
                )
            press, lights = route.lit(profile)
            inks = spot_inks(work.spots.values(), press, lights)
        assert work.transforms[0] is not None
        return SpotPrinter(inks, adapted(press, lights), work.transforms[0], route.medium, absolute=route.is_absolute)

    return print_spots(printer_for)


def finish(route: Route, output: ImageOutput, kind: Format, *, shows_paper: bool = False) -> Stage:
    """Convert the pages' pixels, in one pass, to what a file of this format stores.

    With `shows_paper`, as in a proof, clear pixels get the colour of white ones. Otherwise they get no ink.
    """
    is_lossy = output.is_lossy(kind)
    flatten = output.flatten or is_lossy or kind is PDF

    def leaves_clear_bare(page: Page) -> bool:
        if flatten:  # The clear pixels of flattened CMYK are its own paper, which an absolute conversion prints.
            return page.encoding.space not in INK_SPACES
        return route.space in (*INK_SPACES, "GRAY") or route.destination.device_class == "output"

    def conversion(page: Page, transform: Transform | None, spots: SpotPrinter | None) -> Conversion:
        assert transform is not None
        depth = 8 if is_lossy or output.dither else output.depth or page.encoding.depth
        bare = not shows_paper and leaves_clear_bare(page)
        how = Finish(depth, output.dither, kind is PNG, flatten, bare, output.embed)
        if route.curves:  # No profile describes the plates' tints, so none is embedded.
            curves = route.curves.mirrored if route.space == "GRAY" else route.curves
            how = replace(how, straight_alpha=True, embed=False, curves=curves)
        return Conversion(page, transform, how, spots)

    def stage(work: Work) -> Work:
        conversions = [conversion(*pair, work.spot_printer) for pair in zip(work.pages, work.transforms, strict=True)]
        return replace(work, pages=[each.page for each in conversions], conversions=conversions)

    return stage


def values_of(work: Work, at: int) -> tuple[Floats, Floats]:
    """The colour values of a small page as it stands, and the tint of each of the job's spots."""
    page = work.pages[at]
    pixels = whole(page)
    same = np.zeros((len(page.spots), len(work.spots)))
    for row, spot in zip(same, page.spots, strict=True):
        row[:] = [spot.name == name for name in work.spots]
    tints = (tints_of(pixels, page) / page.encoding.top @ same).clip(0, 1)
    return page.encoding.decode(pixels[..., : page.encoding.channels]), tints
