"""A proofer matched to a press: the link between them, and the spots that go round it."""

import functools
from dataclasses import replace

from colortx.errors import ColortxError, naming
from colortx.icc.container import Profile
from colortx.images import tables
from colortx.images.spots import Medium, SpotPrinter
from colortx.images.transform import Transform
from colortx.inputs.choices import LightChoice
from colortx.inputs.printers import PrinterInput
from colortx.inputs.viewing import Viewing
from colortx.pipeline import stages
from colortx.pipeline.links import DeviceLink, LinkChoice
from colortx.pipeline.routes import route_to
from colortx.pipeline.work import Stage, Work
from colortx.proofing.spots import spot_inks
from colortx.proofing.viewing import adapted


class Match:
    """What `proof` and its preview share.

    Attributes:
        press: The press.
        to_press, to_proofer: The routes to both printers.
        link: The link between them.
    """

    def __init__(
        self,
        press: PrinterInput,
        proofer: PrinterInput,
        source: PrinterInput | None,
        lights: LightChoice,
        choice: LinkChoice,
    ) -> None:
        self.press = press
        self.to_press = route_to(press, source)
        self.to_proofer = route_to(proofer)
        if press.space in ("RGB", "Lab"):
            raise ColortxError(f"a proof needs a press of inks, and --press is {press.space}. Give one.")
        viewing = Viewing.of(lights, press, proofer)
        if not viewing.given:  # Under a named light, the link reports how well it matches.
            viewing = Viewing.of(replace(lights, illuminant="D50"), press, proofer)
        self.link = DeviceLink(press, proofer, viewing, choice)
        self.link.meanwhile = [lambda: self.to_proofer.destination]

    @property
    def onward(self) -> tuple[Stage, Stage]:
        """The stages from the press's inks to the proofer's."""
        return stages.link(lambda: self.transform), stages.print_spots(self._spot_printer)

    @functools.cached_property
    def transform(self) -> Transform:
        linked = self.link.linked
        route = self.to_proofer
        table = tables.sampled_link(Profile.parse(linked.data, linked.description))
        return Transform(self.to_press.space, route.space, route.destination.data, table, inks=route.inks)

    def _spot_printer(self, work: Work) -> SpotPrinter:
        solved = self.link.ends
        lights = self.link.viewing.lights
        with naming(work.name, warnings_too=True):
            inks = spot_inks(work.spots.values(), solved.press, lights)
        press = adapted(solved.press, lights)
        medium = Medium.of_separator(solved.destination)
        return SpotPrinter(inks, press, self.transform, medium, absolute=self.link.linked.intent == "absolute")
