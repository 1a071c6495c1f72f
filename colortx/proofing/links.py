"""Solving a device link between two printers, or from RGB or Lab to one. `link` and `convert` share this."""

from dataclasses import dataclass, replace

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.difference import Spread, de00, de76
from colortx.colorimetry.spaces import absolute_to_relative, relative_to_absolute
from colortx.errors import ColortxError, note, warn
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.icc.sampling import rgb_axes, source_gamut
from colortx.lut.table import Table
from colortx.measurements.inks import CMY, CMYK
from colortx.progress import starting
from colortx.proofing.viewing import Adapted
from colortx.separation.channels import CHANNELS, K
from colortx.separation.device import forward_nodes, forward_table, through_lab
from colortx.separation.gamut import SourceGamut
from colortx.separation.grid import lab_axes
from colortx.separation.linking import Linking, LinkSource, link_table
from colortx.separation.metamers import COARSE, Shifts
from colortx.separation.separator import Separator
from colortx.separation.settings import Separation

_RGB_NODES, _LAB_NODES = 33, 41
_SAME_PRINTER = 0.1  # mean dE76: a profile and the model that it was built from differ by less
_OTHER_PRESS = 1.0  # mean dE00
_HUES = 24
_TRIED = 20000
_CHANGED = 0.005  # of an ink


@dataclass(frozen=True)
class LinkSettings:
    """What a user asked of a link. The fields are the options of those names.

    None selects a default once both printers are known. `adds_black` tells whether a black generation was chosen.
    """

    intent: str | None = None
    bpc: bool = False
    keep_black: bool | None = None
    keep_primaries: bool = False
    keep_secondaries: bool = False
    expand: bool = False
    adds_black: bool = False

    def __post_init__(self) -> None:
        if self.bpc and self.intent == "absolute":
            raise ColortxError(
                "black point compensation contradicts the absolute intent. Leave it off, or use relative."
            )

    @property
    def pure_inks(self) -> int:
        """How many of C, M and Y a mix may hold and still be kept free of other inks: 0, 1 or 2."""
        return 2 if self.keep_secondaries else int(self.keep_primaries)

    def check(self, separation: Separation) -> None:
        """Refuse to keep black under settings that print no solid black."""
        if self.keep_black and not separation.allows_kept_black:
            other = "the black generation 'none'" if separation.black == "none" else "a black limit"
            raise ColortxError(f"keeping solid black contradicts {other}. Leave one of them out.")

    def with_defaults(self, source: LinkSource, destination: Separator) -> Linking:
        """A printer's link to itself changes as little as it can, and any other is perceptual."""
        itself = source.is_destination
        keep_black = itself and destination.settings.allows_kept_black if self.keep_black is None else self.keep_black
        intent = self.intent or ("relative" if itself else "perceptual")
        return Linking(intent, self.bpc, keep_black, self.pure_inks, self.adds_black, self.expand)


class SolvedLink:
    """The table from one device's values to a printer's. `DeviceLink` makes an ICC file of it.

    Args:
        origin: An RGB or Lab profile, or the separator of a press.
        destination: The separator of the printer that the link leads to.
        settings: What the user asked for.

    Attributes:
        destination: That separator, or its base if the extra inks are not to be used.
        colours: From the origin's values to their Lab, relative to the destination's paper.
        how: The settings with their defaults filled in.
        passes: Whether CMYK goes to a printer of more inks as it is.
        table: From the origin's values to the destination's.
    """

    def __init__(self, origin: Profile | Separator, destination: Separator, settings: LinkSettings) -> None:
        self._press = press = origin if isinstance(origin, Separator) else None
        _check_inks(press, destination, settings)
        is_cmyk = press is not None and press.inks == CMYK
        in_cmyk = (
            is_cmyk and set(CMYK) < set(destination.inks) and not settings.expand and settings.intent != "absolute"
        )
        self.passes = in_cmyk and settings.intent is None and not settings.bpc
        self.destination = destination = destination.base if in_cmyk else destination
        if press and not is_cmyk:
            self.colours, self.how, self.table = _chained(press, destination, settings)
            return
        if press and self.passes:
            _tell_of_passing(press, destination)
        source = _sampled(destination if self.passes else origin, destination, settings.intent)
        self.colours, self.how = source.colours, settings.with_defaults(source, destination)
        self.has_shifts = source.shifts is not None
        starting("Separating", 0.6)
        self.table = link_table(source, destination, self.how)

    has_shifts = False
    """Whether black was chosen to hold the match under several lights."""

    @property
    def is_from_cmyk(self) -> bool:
        return self._press is not None and self._press.inks == CMYK

    def ink(self, values: Floats) -> Floats:
        """The destination's own inks for the origin's values. A press's values are its inks."""
        return self.destination.inks.device_values(self.table(self._held(values)))

    def lab(self, values: Floats) -> Floats:
        """`colours` for the origin's values, which for a press are its inks."""
        return self.colours(self._held(values))

    def white_error(self) -> float:
        """The dE00 between the colour of a press's bare paper, and what the link prints for it."""
        bare = np.zeros((1, len(self.table.axes)))
        return float(de00(self.lab(bare), self._printed(self.ink(bare)))[0])

    def _held(self, values: Floats) -> Floats:
        return self._press.inks.device_values(values) if self._press else values

    def _printed(self, ink: Floats) -> Floats:
        return self.destination.forward(self.destination.to_tone(self.destination.channels.from_printer(ink)))

    def effect(self) -> tuple[float, Spread, float | None]:
        """The share of evenly spread values that it changes; and on those, its colour error and the ink it saves."""
        values = np.random.default_rng(0).uniform(0, 1, (_TRIED, CHANNELS if self._press else 3))
        values = self._press.channels.subsets.shared_out(values) if self._press else values
        ink, inks = self.ink(values), self.destination.inks
        error = de00(self.lab(values), self._printed(ink))
        if not self._press or inks.is_rgb:
            return 1.0, Spread.of(error), None
        same = np.equal.outer(self._press.inks, inks)
        changed = np.maximum(np.abs(ink - values @ same).max(axis=1), values @ ~same.any(axis=1)) > _CHANGED
        if not changed.any():
            return 0.0, Spread(0.0, 0.0, 0.0), 0.0
        return float(changed.mean()), Spread.of(error[changed]), float(1 - ink[changed].sum() / values[changed].sum())


def _check_inks(press: Separator | None, destination: Separator, settings: LinkSettings) -> None:
    name, inks = destination.printer.name, destination.inks
    if settings.expand and (press is None or press.inks != CMYK or destination.base is destination):
        raise ColortxError("--expand is for CMYK that goes to a printer with extra inks. Leave it out.")
    if press and press.inks != CMYK and (settings.keep_black or settings.pure_inks):
        raise ColortxError(
            f"{press.printer.name} prints {press.inks.label}, and only CMYK's inks can be kept pure. "
            "Leave that option out."
        )
    if settings.keep_black and destination.channels.subsets.black is None:
        raise ColortxError(f"{name} has no black ink, so black cannot be kept. Leave that option out.")
    if settings.pure_inks and not set(CMY) <= set(inks):
        raise ColortxError(f"{name} prints {inks.label}, so C, M and Y cannot be kept pure. Leave that option out.")


def _tell_of_passing(press: Separator, destination: Separator) -> None:
    note("inks", "CMYK stays as it is, within the limits. --intent converts it, and --expand adds the extra inks")
    ink = mesh(*[np.linspace(0, 0.75, 4)] * CHANNELS)
    if (gap := de00(press.lab(ink), destination.lab(ink)).mean()) > _OTHER_PRESS:
        warn(
            f"the link keeps CMYK as it is, which {destination.printer.name} prints a mean of {gap:.1f} dE00 from "
            f"{press.printer.name}. To keep the colours instead, give an --intent."
        )


def _chained(press: Separator, destination: Separator, settings: LinkSettings) -> tuple[Table, Linking, Table]:
    """The colours, settings and table of a link from inks other than CMYK, whose colours are separated anew."""
    colours = forward_table(press, forward_nodes(press.inks))
    white = tuple(-1 if press.inks.is_inverted else 0 for _ in press.inks)
    itself = press.inks == destination.inks and _gap(press, destination) < _SAME_PRINTER
    how = replace(settings, keep_black=False, intent=settings.intent or ("relative" if itself else "perceptual"))
    if how.intent == "absolute":
        lab = absolute_to_relative(relative_to_absolute(colours.values, press.paper), destination.paper)
        colours = replace(colours, values=lab)
    own, axes = press.black_lightness, lab_axes(_LAB_NODES)
    if press.has_greys:
        shell = np.array(
            [
                table(press.limits.only(inks).impose(mesh(*[np.linspace(0, 1, 6)] * CHANNELS)))
                for table, inks in zip(press.tables, press.channels.sets, strict=True)
            ]
        )
        vivid = press.forward(press.limits.impose(press.channels.hue_circle(_HUES) * press.limits.highest))
        pictures = SourceGamut(shell.reshape(-1, 3), own, vivid)
    else:
        pictures = SourceGamut(colours.values.reshape(-1, 3), own, np.zeros((0, 3)))
    source = LinkSource(Table(axes, mesh(*axes)), pictures, is_lab=True)
    stated = solved = how.with_defaults(source, destination)
    if not press.has_greys and stated.intent == "perceptual":  # A few inks' colours need only their black fitted.
        solved = replace(stated, intent="relative", bpc=True)
    starting("Separating", 0.6)
    inverse = link_table(source, destination, solved)
    if stated.intent != "absolute":
        colours.values[white] = 100, 0, 0
    return colours, stated, through_lab(destination, colours, inverse)


def _gap(press: Separator, other: Separator) -> float:
    """The mean dE76 between two printers of the same inks."""
    ink = press.channels.subsets.shared_out(mesh(*[np.linspace(0, 1, 6)] * CHANNELS).reshape(-1, CHANNELS))
    return float(de76(press.printer.lab(ink), other.printer.lab(ink)).mean())


def _sampled(origin: Profile | Separator, destination: Separator, intent: str | None) -> LinkSource:
    """An RGB profile, Lab or a printer, on a link's nodes. Lab has no gamut, and is compressed as sRGB is."""
    if isinstance(origin, Profile):
        is_lab = origin.space == "Lab"
        axes = lab_axes(_LAB_NODES) if is_lab else tuple(rgb_axes(origin, _RGB_NODES))
        reading = "absolute" if intent == "absolute" else "relative"
        lab = mesh(*axes) if is_lab else lcms.transform(mesh(*axes), origin, lcms.lab_profile(), reading)
        if intent == "absolute":
            lab = absolute_to_relative(lab, destination.paper)
        gamut = source_gamut(lcms.srgb_profile()) if is_lab else source_gamut(origin).above(float(lab[0, 0, 0, 0]))
        return LinkSource(Table(axes, lab), gamut, is_lab=is_lab)

    colours = replace(origin.tables[0], before=origin.to_tone)
    absolute = absolute_to_relative(relative_to_absolute(colours.values, origin.paper), destination.paper)
    some = (slice(None, None, 4),) * CHANNELS
    theirs = destination.base.forward(destination.base.to_tone(colours.points[some]))
    itself = destination.base is destination and bool(de76(absolute[some], theirs).mean() < _SAME_PRINTER)
    if itself:
        colours = replace(destination.tables[0], before=destination.to_tone)
    elif intent == "absolute":
        colours = replace(colours, values=absolute)
    first, second, shifts = origin.printer, destination.printer, None
    trades_black = destination.base is destination and destination.has_greys and destination.limits.highest[K] > 0
    if isinstance(first, Adapted) and isinstance(second, Adapted) and len(first.weights) > 1 and trades_black:
        shifts = Shifts(_shifts(first, origin, intent), _shifts(second, destination, intent), first.weights)
    allowed = origin.to_ink(origin.limits.impose(mesh(*colours.axes)[some]))
    return LinkSource(colours, SourceGamut.of(colours(allowed), origin.black_lightness), itself, shifts=shifts)


def _shifts(printer: Adapted, separator: Separator, intent: str | None) -> Floats:
    """How far each light moves the colours of a coarse grid of mixes from their weighted mean, in Lab."""
    each = printer.each(separator.channels.to_printer(separator.to_ink(mesh(*COARSE))))
    if intent != "absolute":
        each = absolute_to_relative(each, each[0, 0, 0, 0])
    return each - (printer.weights @ each)[..., None, :]
