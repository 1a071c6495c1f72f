"""proof: a job in the proofer's inks, matching the press under the customer's light (Azuma 2012, section 6.2)."""

import functools
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any, Unpack

from colortx.api.convert import Converter
from colortx.api.link import LinkJob
from colortx.api.proof_strip import ProofStrip
from colortx.api.public import public
from colortx.api.transform import Route
from colortx.cache.results import cached
from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath
from colortx.icc.container import Profile
from colortx.images import tables
from colortx.images.image import Page
from colortx.images.own_profile import another_press_warning, require_same_inks
from colortx.images.spots import Medium, SpotPrinter
from colortx.images.transform import Transform
from colortx.inputs.jobs import Job, press_for
from colortx.inputs.options import LinkOptions, ProofOptions
from colortx.inputs.printers import PrinterInput, with_model
from colortx.inputs.recipe import Source
from colortx.inputs.viewing import Viewing
from colortx.measurements.inks import InkSet
from colortx.measurements.spots import Spot
from colortx.proofing.spots import spot_inks
from colortx.proofing.viewing import adapted
from colortx.reports.results import Proofed


@public
def proof(
    image: FilePath, output: FilePath, *, press: Source | None = None, proofer: Source, **options: Unpack[ProofOptions]
) -> Proofed:
    """Convert an image or a PDF so that the proofer prints what the press would, spot colours included.

    The options for ink, black and the light are those of the link from the press to the proofer.

    Args:
        image: A PDF, TIFF, JPEG or PNG, or "portrait". The press's own inks stay as they are, unless `source` is given.
            Anything else is first separated for the press, as `convert` does.
        output: The image or image-only PDF to write. It carries the proofer's profile, and transparency is laid over
            the press's paper. A strip's reference files go beside it, as NAME-strip.txt and NAME-strip.ti2.
        press: Any printer of inks that `build` takes. Default: a PDF's output intent.
        proofer: Any printer.

    Returns:
        The image that was written, the link that made it, and the strip's reference file.

    Example:
        >>> import colortx
        >>> colortx.proof("portrait", "proof.tif", press="fogra39", proofer="chemical-proof").link.intent
        'absolute'
    """
    press, proofer = with_model(options, press_for(image, press), proofer)
    converter = _Proofing(image, output, press, proofer, options)
    done = converter.convert(image, output)
    return Proofed(done, converter.link.linked, converter.strip.reference if converter.strip else None)


class _Proofing(Converter):
    """Builds the link only once the image has proved readable."""

    def __init__(
        self, image: FilePath, output: FilePath, press: Source, proofer: Source, options: Mapping[str, Any]
    ) -> None:
        super().__init__(Route(None, proofer, {}), {**options, "flatten": True})
        self._for_press, self._keeps_ink = Converter(Route(options["source"], press, {}), {}), options["source"] is None
        self._press_space = space = self._for_press.route.space
        if space in ("RGB", "Lab"):
            raise ColortxError(f"a proof needs a press of inks, and --press is {space}. Give one.")
        if options["strip"] and space != "CMYK":
            raise ColortxError(f"a control strip is for a CMYK press, and --press is {space}. Leave out --strip.")
        self._ends, self._prints_channels = (PrinterInput(press), PrinterInput(proofer)), True
        self._viewing = viewing = Viewing.of(options, *self._ends)
        self._linking: dict[str, Any] = {name: options[name] for name in LinkOptions.__annotations__}
        self._linking |= {"model": None, "condition": None}
        if not viewing.given:
            self._linking["illuminant"] = "D50"  # so that the link reports how well it matches
        self.route.inputs += [*self._for_press.route.inputs, *viewing.inputs, options["printed_with"]]
        self.route.inputs += [options["grain"], options["source_grain"]]
        self.route.inputs += [] if options["refine"] is None else PrinterInput(options["refine"]).inputs
        self.strip = ProofStrip(image, output, viewing, self.route.inputs) if options["strip"] else None

    @functools.cached_property
    def link(self) -> LinkJob:
        job = LinkJob(*self._ends, self._linking)
        job.meanwhile = [lambda: self.route.destination]
        return job

    @functools.cached_property
    def _from_press(self) -> Transform:
        table = tables.sampled_link(Profile.parse(self.link.linked.data, self.link.linked.description))
        return Transform(self._press_space, self.route.space, self.route.destination.data, table, inks=self.route.inks)

    def origin(self) -> tuple[Profile | None, InkSet]:
        return self._for_press.route.source, self._for_press.route.inks

    def drawn_for(self, job: Job, image: FilePath) -> Profile:
        route, press = self._for_press.route, self._ends[0].printer
        with naming(image, warnings_too=True):
            own = route.source or job.own_profile_for(press)
        return own or route.destination

    def _spot_printer(self, spots: Mapping[str, Spot], page: Page, process: Transform, image: FilePath) -> SpotPrinter:
        solved, lights = self.link.ends, self._viewing.lights
        with naming(image, warnings_too=True):
            inks = spot_inks(spots.values(), solved.press, lights)
        press, medium = adapted(solved.press, lights), Medium.of_separator(solved.destination)
        return SpotPrinter(inks, press, self._from_press, medium, absolute=self.link.linked.intent == "absolute")

    def _finished(self, pages: list[Page], job: Job, spots: SpotPrinter | None, written: ExitStack) -> list[Page]:
        if self.strip is None:
            return pages
        return self.strip.add_to(pages, job.numbers, self.link, self._from_press, spots, written)

    def _leaves_clear_bare(self, page: Page, flatten: bool) -> bool:
        """Clear pixels show the press's paper, as white ones do."""
        return False

    def transform_for(self, page: Page, image: FilePath, *, mixed: bool = False) -> Transform:
        onward = self._from_press
        if page.encoding.space == self._press_space != "GRAY" and self._keeps_ink:
            press = self._ends[0]
            with naming(image):
                require_same_inks(page, self._for_press.route.inks, press.name)
            if page.profile is not None:
                inputs = press, page.profile
                warning = cached("comparison", inputs, str, lambda: another_press_warning(page, press.printer))
                with naming(image, warnings_too=True):
                    if warning:
                        warn(warning)
            return onward
        separation = self._for_press.transform_for(page, image, mixed=mixed)
        if separation.unchanged:
            return onward
        table = separation.table.then(onward.table)
        return Transform(separation.source, onward.destination, onward.profile, table, inks=onward.inks)
