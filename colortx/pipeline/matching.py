"""A proofer matched to a press: the link between them, and the spots that go round it."""

import functools
from collections.abc import Mapping
from typing import Any

from colortx.errors import ColortxError, naming
from colortx.icc.container import Profile
from colortx.images import tables
from colortx.images.spots import Medium, SpotPrinter
from colortx.images.transform import Transform
from colortx.inputs.printers import PrinterInput, with_model
from colortx.inputs.recipe import Source
from colortx.inputs.viewing import Viewing
from colortx.pipeline import stages
from colortx.pipeline.links import LinkJob
from colortx.pipeline.routes import route_to
from colortx.pipeline.work import Stage, Work
from colortx.proofing.spots import spot_inks
from colortx.proofing.viewing import adapted


class Match:
    """What `proof` and its preview share.

    Attributes:
        press: The press.
        to_press, to_proofer: The routes to both printers.
        link: The work of the link between them.
    """

    def __init__(self, press: Source, proofer: Source, options: Mapping[str, Any]) -> None:
        press, proofer = with_model(options, press, proofer)
        self.to_press, self.to_proofer = route_to(press, options["source"]), route_to(proofer)
        if self.to_press.space in ("RGB", "Lab"):
            raise ColortxError(f"a proof needs a press of inks, and --press is {self.to_press.space}. Give one.")
        self.press, ends = PrinterInput(press), PrinterInput(proofer)
        linking = {**options, "model": None, "condition": None}
        if not Viewing.of(options, self.press, ends).given:
            linking["illuminant"] = "D50"  # The link then reports how well it matches.
        self.link = LinkJob(self.press, ends, linking)
        self.link.meanwhile = [lambda: self.to_proofer.destination]

    @property
    def onward(self) -> tuple[Stage, Stage]:
        """The stages from the press's inks to the proofer's."""
        return stages.link(lambda: self.transform), stages.print_spots(self._spot_printer)

    @functools.cached_property
    def transform(self) -> Transform:
        linked, route = self.link.linked, self.to_proofer
        table = tables.sampled_link(Profile.parse(linked.data, linked.description))
        return Transform(self.to_press.space, route.space, route.destination.data, table, inks=route.inks)

    def _spot_printer(self, work: Work) -> SpotPrinter:
        solved, lights = self.link.ends, self.link.viewing.lights
        with naming(work.name, warnings_too=True):
            inks = spot_inks(work.spots.values(), solved.press, lights)
        press, medium = adapted(solved.press, lights), Medium.of_separator(solved.destination)
        return SpotPrinter(inks, press, self.transform, medium, absolute=self.link.linked.intent == "absolute")
