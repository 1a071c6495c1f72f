"""The inverse of any printer, from colours to inks, under an ink limit and a black generation."""

import copy
import functools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from colortx.arrays import Flags, Floats, as_channels, mesh, smoothstep
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative, lab_to_hue_linear
from colortx.errors import CarriesWarnings, ColortxError
from colortx.lut.table import Table
from colortx.models.printer import Printer
from colortx.separation import gamut
from colortx.separation.black import GENERATIONS, PreferredBlack
from colortx.separation.black_point import BlackPoint, darkest_mix, deepest_black
from colortx.separation.channels import Channels, K, black_of
from colortx.separation.extra_inks import preferred_mix
from colortx.separation.grid import off_grey
from colortx.separation.limits import Limits
from colortx.separation.sampled import SampledPrinter
from colortx.separation.settings import Separation
from colortx.separation.solver import Goal
from colortx.separation.tone_curves import without_small_dots

_REFINEMENTS = 2
_FLOOR_MARGIN = 1.0  # This margin in L* allows for a darker mix between the nodes.
_LIGHTEST_BLACK = 94.0  # A printer whose darkest L* is above this prints nothing.
_SHADOW_RADIUS = 25.0  # Within about this chroma, shadows that are out of gamut are treated as greys.
_WILDEST_LAB = 500
_BLACK_FIRMNESS = 1.0  # This is small beside the 80 L* that black spans, so colour comes first.

FIXED = 1000.0
"""A firmness (see `Goal`) so high that it pins an ink at its preferred amount."""


@dataclass(frozen=True, eq=False)
class Separated(CarriesWarnings):
    """The inks for some colours, and how near they come. Arrays keep the colours' leading shape.

    Attributes:
        ink: Each ink's amount, 0-1.
        lab: The absolute Lab that the inks print.
        de00: Its distance from the colour that was asked for.
        rootless: From the plane model alone: the colours for which one of its quadratics has no real root.
        ink_reached: The highest total ink, where 1 is 100%. None for a printer that takes RGB.
        names: Each colour's name, if they come from a library.
        inks: The names of the columns of `ink`.

    Example:
        >>> import colortx
        >>> black = colortx.separate("fogra39", [[5, 0, 0]], ink_limit=2.8)
        >>> black.ink.shape, round(black.ink_reached, 2)
        ((1, 4), 2.8)
    """

    ink: Floats
    lab: Floats
    de00: Floats
    rootless: Flags | None = None
    ink_reached: float | None = None
    names: tuple[str, ...] | None = None
    inks: tuple[str, ...] = ()


def checked_lab(lab: ArrayLike) -> Floats:
    """Return Lab as a float array with channels last, refusing values far outside the range of any colour."""
    wanted = as_channels(lab, 3, "Lab")
    if np.any(np.abs(wanted) > _WILDEST_LAB):
        raise ColortxError(f"Lab holds {np.abs(wanted).max():g}, which is no colour. L* runs from 0 to 100.")
    return wanted


class Separator(SampledPrinter):
    """A sampled printer under the settings of a separation, which finds inks for colours.

    Lab is media-relative, except in `match`. Targets and `colours` are that Lab in the hue-linear space.
    Mixes are tones of the `channels`, except in `match`. By default those are all the inks that add to the gamut.

    Attributes:
        base: The separator for the base set of inks alone, which prints the greys. With one set, that is this one.
        to_dots: `to_ink` with the tints under the minimum dot rounded to zero or to that dot.
        allowed: The limits that the settings give.
        limits: `allowed`, with each ink also capped where it stops printing new colours.
        black: The printer's black point.
        black_nodes: The nodes on each axis of the black generation's table.
        colorimetric: The tables that `intents.colorimetric` has made so far, by their nodes.
    """

    def __init__(self, printer: Printer, settings: Separation, channels: Channels | None = None) -> None:
        channels = channels or Channels.of(printer)
        base = self if len(channels.sets) == 1 else Separator(printer, settings, channels.only(0))
        super().__init__(printer, channels, None if base is self else base.tables[0])
        self._take(settings, base)

    def under(self, settings: Separation, black_nodes: int | None = None) -> "Separator":
        """Return a separator with other settings, without sampling the printer again.

        With few `black_nodes` it is quicker, and its black in colours less exact.
        """
        other = copy.copy(self)
        vars(other).pop("preferred_black", None)
        other._take(settings, other if self.base is self else self.base.under(settings, black_nodes), black_nodes)
        return other

    def _take(self, settings: Separation, base: "Separator", black_nodes: int | None = None) -> None:
        """Work out all that depends on the settings."""
        self.settings = settings
        self.base = base
        self.black_nodes = black_nodes or settings.nodes.black
        self.to_dots = without_small_dots(self.to_ink, settings.min_dot)
        highest = self.channels.from_printer(np.array(settings.highest_of(self.inks, self.channels.subsets.black)))
        self.allowed = Limits(self.to_tone(highest), settings.ink_limit, self.to_ink)
        self.limits = replace(self.allowed, highest=self.to_tone(np.minimum(highest, self.useful)))
        printable = [
            table(self.limits.only(own).impose(mesh(*(axis[::2] for axis in table.axes))))
            for table, own in zip(self.tables, self.channels.sets, strict=True)
        ]
        self._floor = float(np.min(np.array(printable)[..., 0])) - _FLOOR_MARGIN
        self._purest = gamut.purest_blue(np.array(printable))
        if self._floor > _LIGHTEST_BLACK:
            cause = "its inks print nothing darker than the paper. Check its measurements."
            raise ColortxError(cause, self.printer.name)
        self.black: BlackPoint = self._black_point()
        self.colorimetric: dict[int, Table] = {}

    def _black_point(self) -> BlackPoint:
        if self.base is not self:
            return replace(self.base.black, tones=self.channels.widened(self.base.black.tones))
        if not self.has_greys:
            darkest = darkest_mix(self.tables[0], self.limits)
            return BlackPoint(darkest, self.forward(darkest), float(self.forward(darkest)[0]))
        neutral = self.max_gcr(np.zeros(3), gamut.NEUTRAL)
        darkest = neutral if self.settings.neutral_black else deepest_black(self.tables[0], self.paper, self.limits)
        return BlackPoint(darkest, self.forward(darkest), float(self.forward(neutral)[0]))

    @property
    def black_lightness(self) -> float:
        return float(self.black.lab[0])

    def darkness(self, colours: Floats) -> Floats:
        """Return the darkness of Lab or hue-linear colours, from 0 at the paper to 1 at the black point."""
        return (100 - colours[..., 0]) / (100 - self.black_lightness)

    def real(self, lab: Floats) -> Floats:
        """Return Lab with blues purer than any surface's toned down by `gamut.made_real`. Printable colours stay."""
        return gamut.limit_blues(lab, self._purest)

    def clipped(self, lab: Floats) -> Floats:
        """Convert Lab to targets for the colorimetric intents.

        Greys that are too dark to print neutral are moved onto the line from the darkest neutral to the black point.
        """
        targets = lab_to_hue_linear(self.real(lab))
        if not self.has_greys:
            return targets
        dark = (targets[..., 0] < self.black.darkest_neutral) & (off_grey(targets, _SHADOW_RADIUS)[..., 0] < 0.995)
        shadows = targets[dark]
        miss = np.linalg.norm(self.nearest(shadows, gamut.NEAREST) - shadows, axis=-1, keepdims=True)
        share = smoothstep(miss / gamut.PLAIN_MISS) * (1 - off_grey(shadows, _SHADOW_RADIUS))
        targets[dark] = shadows + share * (self.black.along_edge(shadows) - shadows)
        return targets

    def scaled(self, lab: Floats, black: float) -> Floats:
        """Convert Lab to targets with black point compensation, from the source's L* `black` to the black point."""
        colours = gamut.fit_black(self.real(lab), black, self.black_lightness)
        return colours + self.has_greys * self.black.bend(colours[..., 0])

    def max_gcr(self, targets: Floats, weights: gamut.Weights, limits: Limits | None = None) -> Floats:
        """Return the tones of the nearest printable colours, with as much black as each allows (maximum GCR)."""
        goal = self.goal(1, targets, weights)
        return self.solver.search(replace(goal, preferred=goal.preferred + self.channels.extras), limits or self.limits)

    def nearest(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """Return each target if it is printable, or else the nearest printable colour."""
        return self.colours(self.max_gcr(targets, weights))

    def tones(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """Return the tones of the nearest printable colours, with the black that the black generation prefers."""
        max_gcr = self.max_gcr(targets, weights)
        return self.traded(self.goal_from(max_gcr, targets, weights), max_gcr)

    def goal_from(self, max_gcr: Floats, targets: Floats, weights: gamut.Weights) -> Goal:
        """Return the goal of matching the targets, with the black generation's black for the colours of `max_gcr`."""
        goal = self.goal(self.base.preferred_black(self.forward(max_gcr), max_gcr[..., K]), targets, weights)
        if self.base is self:
            return goal
        return replace(goal, preferred=preferred_mix(goal.preferred[..., K], max_gcr, self.channels.extras))

    def solve(self, goal: Goal, start: Floats, limits: Limits | None = None) -> Floats:
        """Return the tones that best meet a goal, searching from `start`. The default limits are `self.limits`."""
        goal = replace(goal, preferred=self.channels.apart(goal.preferred))
        return self.solver.solve(goal, start, limits or self.limits)

    def traded(self, goal: Goal, start: Floats) -> Floats:
        """Return the mixes `start` after trading their black for other inks, towards the black that a goal prefers."""
        return self.solver.trade_black(goal, start, self.limits)

    @functools.cached_property
    def preferred_black(self) -> PreferredBlack:
        """The black generation's function from printable Lab, and the most black that each can take, to its black."""
        if not self.has_greys:  # Each colour has only one mix.
            return lambda lab, most: most
        return GENERATIONS[self.settings.black](self)

    def match(self, lab: ArrayLike) -> Separated:
        """Return the printer's inks for absolute Lab, refined against the printer to remove the sampling error."""
        wanted = checked_lab(lab)
        targets = self.clipped(absolute_to_relative(wanted, self.paper))
        start = self.max_gcr(targets, gamut.NEAREST)
        goal = self.goal_from(start, targets, gamut.NEAREST)
        tones = self.traded(goal, start)
        for _ in range(_REFINEMENTS):
            printed = absolute_to_relative(self.lab(self.to_ink(tones)), self.paper)
            aim = goal.targets + self.colours(tones) - lab_to_hue_linear(printed)
            tones = self.solve(replace(goal, targets=aim), tones)
        ink = self._whole_dots(replace(goal, targets=aim), tones) if self.settings.min_dot else self.to_ink(tones)
        reached = self.lab(ink)
        return Separated(self.channels.to_printer(ink), reached, de00(wanted, reached))

    def _whole_dots(self, goal: Goal, tones: Floats) -> Floats:
        """Return amounts of ink with no tint under the minimum dot. The other inks compensate for the rounding."""
        small = self.to_ink(tones) < self.settings.min_dot
        preferred = np.where(small, self.to_tone(self.to_dots(tones)), goal.preferred)
        firmness = np.where(small, FIXED, goal.firmness)
        ink = self.to_dots(self.solve(replace(goal, preferred=preferred, firmness=firmness), tones))
        excess = np.maximum(ink.sum(axis=-1, keepdims=True) - self.limits.total, 0)
        return ink - excess * (np.arange(len(self.channels)) == ink.argmax(axis=-1)[..., None])

    def goal(self, black: Floats | float, targets: Floats, weights: gamut.Weights) -> Goal:
        """Return the goal of matching the targets, with a preference for this much black and no extra ink."""
        # Far below the gamut the nearest colour is the darkest of any hue, which would turn black into navy.
        targets = np.maximum(targets, [self._floor, -np.inf, -np.inf])
        solid = black_of(self.limits.highest)
        metric = gamut.metric(targets, weights)
        if not self.has_greys:
            metric = np.diag(gamut.BY_LIGHTNESS if len(self.inks) > 1 else gamut.LIGHTNESS_ALONE)
        return Goal(targets, metric, np.multiply.outer(black, solid), _BLACK_FIRMNESS * (solid + self.channels.extras))
