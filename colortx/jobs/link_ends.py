"""The two ends of a link, opened and sampled. `link` and `convert` share them."""

from collections.abc import Set
from dataclasses import dataclass, replace

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.spaces import absolute_to_relative, relative_to_absolute
from colortx.errors import ColortxError, require_choice
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.icc.sampling import rgb_axes, source_gamut
from colortx.jobs.recipe import Recipe
from colortx.lut.table import Table
from colortx.proofing.viewing import Adapted
from colortx.separation.gamut import SourceGamut
from colortx.separation.grid import lab_axes
from colortx.separation.linking import Linking, LinkSource
from colortx.separation.metamers import COARSE, Shifts
from colortx.separation.separator import Separator

_RGB_NODES, _LAB_NODES = 33, 41
_SAME_PRINTER = 0.1  # mean dE76: a profile and the model that it was built from differ by less


@dataclass(frozen=True)
class LinkOptions:
    """What a user asked of a link. None is left to `settled`."""

    intent: str | None = None
    bpc: bool = False
    keep_black: bool | None = None
    pure_inks: int = 0

    def __post_init__(self) -> None:
        if self.intent is not None:
            require_choice("intent", self.intent, lcms.INTENTS)
        if self.bpc and self.intent == "absolute":
            raise ColortxError(
                "black point compensation contradicts the absolute intent. Leave it off, or use relative."
            )

    def check(self, destination: Recipe) -> None:
        if self.keep_black and not destination.separation.allows_kept_black:
            other = "the black generation 'none'" if destination.separation.black == "none" else "a black limit"
            raise ColortxError(f"keeping solid black contradicts {other}. Leave one of them out.")

    def settled(self, source: LinkSource, destination: Separator, asked: Set[str]) -> Linking:
        """A printer's link to itself changes as little as it can. `asked` names the settings given with the command."""
        itself = source.is_destination
        keep_black = itself and destination.settings.allows_kept_black if self.keep_black is None else self.keep_black
        adds_black = bool(asked & {"black", "black_start", "black_width", "black_curve"})
        intent = self.intent or ("relative" if itself else "perceptual")
        return Linking(intent, self.bpc, keep_black, self.pure_inks, adds_black)


def sampled(origin: Profile | Separator, destination: Separator, intent: str | None) -> LinkSource:
    """An RGB profile, Lab or a printer, on a link's nodes. Lab has no gamut, and is compressed as sRGB is."""
    if isinstance(origin, Profile) and origin.space == "Lab":
        lab = mesh(*lab_axes(_LAB_NODES))
        table = Table(
            lab_axes(_LAB_NODES), absolute_to_relative(lab, destination.paper) if intent == "absolute" else lab
        )
        return LinkSource(table, source_gamut(lcms.srgb_profile()), is_lab=True)
    if isinstance(origin, Profile):
        axes = rgb_axes(origin, _RGB_NODES)
        lab = lcms.transform(
            mesh(*axes), origin, lcms.lab_profile(), "absolute" if intent == "absolute" else "relative"
        )
        if intent == "absolute":
            lab = absolute_to_relative(lab, destination.paper)
        return LinkSource(Table(tuple(axes), lab), source_gamut(origin).above(float(lab[0, 0, 0, 0])))

    colours = replace(origin.forward, before=origin.to_tone)
    absolute = absolute_to_relative(relative_to_absolute(colours.values, origin.paper), destination.paper)
    some = (slice(None, None, 4),) * 4
    theirs = destination.forward(destination.to_tone(colours.points[some]))
    itself = bool(np.linalg.norm(absolute[some] - theirs, axis=-1).mean() < _SAME_PRINTER)
    if itself:
        colours = replace(destination.forward, before=destination.to_tone)
    elif intent == "absolute":
        colours = replace(colours, values=absolute)
    first, second, shifts = origin.printer, destination.printer, None
    if isinstance(first, Adapted) and isinstance(second, Adapted) and len(first.weights) > 1:
        shifts = Shifts(_shifts(first, origin, intent), _shifts(second, destination, intent), first.weights)
    allowed = origin.to_ink(origin.limits.impose(mesh(*colours.axes)[some]))
    return LinkSource(colours, SourceGamut.of(colours(allowed), origin.black_lightness), itself, shifts=shifts)


def _shifts(printer: Adapted, separator: Separator, intent: str | None) -> Floats:
    each = printer.each(separator.to_ink(mesh(*COARSE)[..., : len(printer.inks)]))
    if intent != "absolute":
        each = absolute_to_relative(each, each[0, 0, 0, 0])
    return each - (printer.weights @ each)[..., None, :]
