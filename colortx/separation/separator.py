"""The inverse of any printer, from colours to inks, under an ink limit and a black generation."""

import copy
import functools
import itertools
from collections.abc import Sequence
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
from colortx.separation.black import along_greys, black_shift, share_in_colours
from colortx.separation.black_point import BlackPoint, darkest_mix, deepest_black
from colortx.separation.channels import CHANNELS, Channels, K, black_of
from colortx.separation.extra_inks import preferred_mix
from colortx.separation.grid import blurred, lab_axes, off_grey
from colortx.separation.limits import Limits
from colortx.separation.settings import Separation
from colortx.separation.smoothest import LEVELS, chosen_black
from colortx.separation.solver import Goal, Solver
from colortx.separation.subset_solver import SubsetSolver, SubsetTables
from colortx.separation.tone_curves import measure_tones, without_small_dots
from colortx.threads import in_parallel

_NODES = 21  # per ink: one every 5% of its tone
_REFINEMENTS = 2
_FLOOR_MARGIN = 1.0  # This margin in L* allows for a darker mix between the nodes.
_LIGHTEST_BLACK = 94.0  # L*
_SHADOW_RADIUS, _PLAIN_MISS = 25.0, 3.0  # chroma, and the distance from which a shadow is plainly out of gamut
_WILDEST_LAB = 500
_BLACK_FIRMNESS = 1.0  # This is small beside the 80 L* that black spans, so colour comes first.
_ROOM_BELOW = 0.2  # The search for a colour's least black goes this far under the preferred black.
_BLACK_NODES = 29
_GRAIN_NODES, _GRAIN_REACH = np.sin(np.linspace(0, np.pi / 2, 17)) ** 2, 6.0  # closer near paper and solids; L*
_GREY_RADIUS, _SHARE_REACH = 10.0, 3.0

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


class Separator:
    """Samples a printer once, then finds inks for colours.

    Lab is media-relative, except in `match`. Targets and `colours` are that Lab in the hue-linear space.
    Mixes are tones (see tone_curves.py) of the `channels`, except in `match`.

    Attributes:
        inks: The printer's ink set.
        channels: The inks that are separated into, which by default are all that add to the gamut.
        base: The separator for the base set of inks alone, which prints the greys. With one set, that is this one.
        has_greys: Whether the inks can print a scale of neutral greys and the colours all round it.
        to_tone, to_ink: The curves between amounts of ink and tones.
        to_dots: `to_ink` with the tints under the minimum dot rounded to zero or to that dot.
        tables: For each set of inks, the table from its four tones to Lab.
        forward: The function from the tones of all channels to Lab.
        allowed: The limits that the settings give.
        limits: `allowed`, with each ink also capped where it stops printing new colours.
        black: The printer's black point.
        colorimetric: The tables that `intents.colorimetric` has made so far, by their nodes.
    """

    def __init__(self, printer: Printer, settings: Separation, channels: Channels | None = None) -> None:
        self.printer, self.inks, self.paper = printer, printer.ink_set, printer.paper
        self.channels = channels = channels or Channels.of(printer)
        base = self if len(channels.sets) == 1 else Separator(printer, settings, channels.only(0))
        self.has_greys, self._black_nodes = channels.subsets.has_greys, _BLACK_NODES
        self.to_tone, self._useful = measure_tones(printer, channels, _NODES)
        self.to_ink = self.to_tone.inverse
        first = self._sampled_set(0) if base is self else base.tables[0]
        self.tables: list[Table] = [first, *map(self._sampled_set, range(1, len(channels.sets)))]
        solvers = [
            Solver(Table(table.axes, lab_to_hue_linear(table.values)), self.to_tone(self._useful)[list(own)])
            for table, own in zip(self.tables, channels.sets, strict=True)
        ]
        self.forward = first if base is self else SubsetTables(channels, self.tables)
        self._solver = solvers[0] if base is self else SubsetSolver(channels, solvers)
        self._take(settings, base)

    def under(self, settings: Separation, black_nodes: int | None = None) -> "Separator":
        """Return a separator with other settings, without sampling the printer again.

        With few `black_nodes` it is quicker, and its black in colours less exact.
        """
        other = copy.copy(self)
        other._black_nodes = black_nodes or self._black_nodes
        for name in ("_black_in_colours", "_black_by_grain"):
            vars(other).pop(name, None)
        other._take(settings, other if self.base is self else self.base.under(settings, black_nodes))
        return other

    def _take(self, settings: Separation, base: "Separator") -> None:
        """Work out all that depends on the settings."""
        self.settings, self.base, channels, printer = settings, base, self.channels, self.printer
        self.to_dots = without_small_dots(self.to_ink, settings.min_dot)
        highest = channels.from_printer(np.array(settings.highest_of(self.inks, channels.subsets.black)))
        self.allowed = Limits(self.to_tone(highest), settings.ink_limit, self.to_ink)
        self.limits = replace(self.allowed, highest=self.to_tone(np.minimum(highest, self._useful)))
        printable = [
            table(self.limits.only(own).impose(mesh(*(axis[::2] for axis in table.axes))))
            for table, own in zip(self.tables, channels.sets, strict=True)
        ]
        self._floor = float(np.min(np.array(printable)[..., 0])) - _FLOOR_MARGIN
        self._purest = gamut.purest_blue(np.array(printable))
        if self._floor > _LIGHTEST_BLACK:
            raise ColortxError("its inks print nothing darker than the paper. Check its measurements.", printer.name)
        self.black: BlackPoint = self._black_point()
        self.colorimetric: dict[int, Table] = {}

    def _black_point(self) -> BlackPoint:
        if self.base is not self:
            return replace(self.base.black, tones=self.channels.widened(self.base.black.tones))
        if not self.has_greys:
            darkest = darkest_mix(self.tables[0], self.limits)
            return BlackPoint(darkest, self.forward(darkest), float(self.forward(darkest)[0]))
        neutral = self._with_most_black(np.zeros(3), gamut.NEUTRAL, self.limits)
        darkest = neutral if self.settings.neutral_black else deepest_black(self.tables[0], self.paper, self.limits)
        return BlackPoint(darkest, self.forward(darkest), float(self.forward(neutral)[0]))

    def _sampled_set(self, number: int) -> Table:
        """Return the table from one set's four tones to Lab. It is level along a channel that the printer lacks."""
        own, steps = self.channels.only(number).own, np.linspace(0, 1, _NODES)
        inks = sorted(ink for ink in own if ink is not None)
        curves = self.to_ink.only([self.channels.own.index(ink) for ink in inks])
        # The grid is in the printer's own order of inks, in which a model predicts a grid fastest.
        lab = self.sampled([curves.channel(at, steps) for at in range(len(inks))], inks)
        lab = lab.reshape(*lab.shape[:-1], *[1] * own.count(None), 3)
        lacking = iter(range(len(inks), CHANNELS))
        lab = lab.transpose(*(next(lacking) if ink is None else inks.index(ink) for ink in own), CHANNELS)
        return Table((steps,) * CHANNELS, np.ascontiguousarray(np.broadcast_to(lab, (*[_NODES] * CHANNELS, 3))))

    @property
    def black_lightness(self) -> float:
        return float(self.black.lab[0])

    def sampled(self, amounts: Sequence[Floats], inks: Sequence[int]) -> Floats:
        """Return the grid of Lab for every combination of the amounts of some inks, which are in rising order."""
        lead = max(len(amounts) - CHANNELS, 0) + 1  # Each task takes one mix of this many inks.

        def part(first: tuple[float, ...]) -> Floats:
            mixes = self.channels.subsets.placed(mesh(*np.reshape(first, (-1, 1)), *amounts[lead:]), tuple(inks))
            return absolute_to_relative(self.printer.lab(mixes), self.paper)

        return np.reshape(in_parallel(part, itertools.product(*amounts[:lead])), (*map(len, amounts), 3))

    def lab(self, ink: Floats) -> Floats:
        """Return the absolute Lab of amounts of ink (not tones), from the printer itself and not the sampled table."""
        return self.printer.lab(self.channels.to_printer(ink))

    def colours(self, tones: Floats) -> Floats:
        """Return the hue-linear colours that tones print, from the sampled table."""
        return self._solver.colours(tones)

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
        share = smoothstep(miss / _PLAIN_MISS) * (1 - off_grey(shadows, _SHADOW_RADIUS))
        targets[dark] = shadows + share * (self.black.along_edge(shadows) - shadows)
        return targets

    def scaled(self, lab: Floats, black: float) -> Floats:
        """Convert Lab to targets with black point compensation, from the source's L* `black` to the black point."""
        colours = gamut.fit_black(self.real(lab), black, self.black_lightness)
        return colours + self.has_greys * self.black.bend(colours[..., 0])

    def max_gcr(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """Return the tones of the nearest printable colours, with as much black as each allows (maximum GCR)."""
        return self._with_most_black(targets, weights, self.limits)

    def nearest(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """Return each target if it is printable, or else the nearest printable colour."""
        return self.colours(self.max_gcr(targets, weights))

    def tones(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """Return the tones of the nearest printable colours, with the black that the black generation prefers."""
        max_gcr = self.max_gcr(targets, weights)
        return self._solver.trade_black(self.goal_from(max_gcr, targets, weights), max_gcr, self.limits)

    def goal_from(self, max_gcr: Floats, targets: Floats, weights: gamut.Weights) -> Goal:
        """Return the goal of matching the targets, with the black generation's black for the colours of `max_gcr`."""
        goal = self._goal(self.base.preferred_black(self.forward(max_gcr), max_gcr[..., K]), targets, weights)
        if self.base is self:
            return goal
        return replace(goal, preferred=preferred_mix(goal.preferred[..., K], max_gcr, self.channels.extras))

    def solve(self, goal: Goal, start: Floats, limits: Limits | None = None) -> Floats:
        """Return the tones that best meet a goal, searching from `start`. The default limits are `self.limits`."""
        goal = replace(goal, preferred=self.channels.apart(goal.preferred))
        return self._solver.solve(goal, start, limits or self.limits)

    def preferred_black(self, lab: Floats, most: Floats) -> Floats:
        """Return the tone of black that the black generation prefers for printable colours.

        `most` is the highest tone of black with which each colour can be printed.
        """
        highest = self.limits.highest[-1]
        if not self.has_greys:  # Each colour has only one mix.
            return most
        if self.settings.graininess:
            return np.minimum(self._black_by_grain(lab)[..., 0].clip(0, 1) * most, highest)
        grey = along_greys(self.settings, self.darkness(lab))
        if self.settings.black in ("none", "max"):
            return np.minimum(grey * most, highest)
        share, change = np.moveaxis(self._black_in_colours(lab), -1, 0)
        return np.clip(np.minimum(self.to_tone.channel(K, grey) * share, highest) + change, 0, highest)

    def match(self, lab: ArrayLike) -> Separated:
        """Return the printer's inks for absolute Lab, refined against the printer to remove the sampling error."""
        wanted = checked_lab(lab)
        targets = self.clipped(absolute_to_relative(wanted, self.paper))
        start = self.max_gcr(targets, gamut.NEAREST)
        goal = self.goal_from(start, targets, gamut.NEAREST)
        tones = self._solver.trade_black(goal, start, self.limits)
        for _ in range(_REFINEMENTS):
            aim = goal.targets + self.colours(tones) - lab_to_hue_linear(self._printed(tones))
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

    @functools.cached_property
    def _black_in_colours(self) -> Table:
        """A table from Lab to the results of `share_in_colours` and `black_shift`, which set a colour's black."""
        axes, settings = lab_axes(self._black_nodes), self.settings
        lab = mesh(*axes)
        colours = lab_to_hue_linear(self.real(lab))
        # The black limit is lifted here, so that it caps the black curve and leaves the lighter tones alone.
        useful = self.to_tone.channel(K, self._useful[K])
        lifted = replace(self.limits, highest=np.append(self.limits.highest[:K], useful))
        unlimited = self._with_most_black(colours, gamut.NEAREST, lifted)
        ramp = np.minimum.accumulate(self.tables[0].values[0, 0, 0, :, 0])
        most_in_grey = np.interp(-lab[..., :1], -ramp, np.minimum(self.tables[0].axes[K], useful))
        share = share_in_colours(settings, unlimited[..., -1:] / np.maximum(most_in_grey, 1e-6))
        away = off_grey(lab, _GREY_RADIUS)
        share = 1 + away * (blurred(share, _SHARE_REACH) - 1)

        most = self.solve(self._goal(1, colours, gamut.NEAREST), unlimited)
        grey = self.to_tone.channel(K, along_greys(settings, self.darkness(lab)))
        asked = np.minimum(grey[..., None] * share, self.limits.highest[-1])
        lower = np.maximum(np.minimum(asked, most[..., K:]) - _ROOM_BELOW, 0)[..., 0]
        least = self._solver.trade_black(self._goal(lower, self.colours(most), gamut.NEAREST), most, self.limits)
        return Table(axes, np.concatenate([share, black_shift(lab, asked, least[..., -1:], most[..., -1:])], axis=-1))

    @functools.cached_property
    def _black_by_grain(self) -> Table:
        """A table from Lab to the share of its most black that a colour gets, for the sake of its graininess."""
        assert self.settings.graininess is not None
        axes = lab_axes(self._black_nodes, self.black_lightness)
        wanted = lab_to_hue_linear(self.real(mesh(*axes)))
        mixes = [most := self.max_gcr(wanted, gamut.NEAREST)]
        colours = self.colours(most)
        for level in LEVELS[1:]:
            mixes.append(
                self._solver.trade_black(
                    self._goal(level * most[..., K], colours, gamut.NEAREST), mixes[-1], self.limits
                )
            )
        tones = np.stack(mixes, axis=-2)
        grain = Table.sample(lambda own: self.graininess(own)[..., None], [_GRAIN_NODES] * CHANNELS)
        black = chosen_black(tones[..., K], grain(tones)[..., 0], self.settings.margin)
        # Colours that are out of gamut, or can take little black, have no say in the blur.
        say = most[..., K:] * (
            1.02 - smoothstep(np.linalg.norm(colours - wanted, axis=-1, keepdims=True) / _PLAIN_MISS)
        )
        share = black / np.maximum(most[..., K:], 1e-6)
        return Table(axes, blurred(say * share, _GRAIN_REACH) / np.maximum(blurred(say, _GRAIN_REACH), 1e-9))

    def graininess(self, tones: Floats) -> Floats:
        """Return the graininess of mixes, for settings that have a model of it."""
        assert self.settings.graininess is not None
        return self.settings.graininess(self.channels.to_printer(self.to_ink(tones)))

    def _printed(self, tones: Floats) -> Floats:
        return absolute_to_relative(self.lab(self.to_ink(tones)), self.paper)

    def _with_most_black(self, targets: Floats, weights: gamut.Weights, limits: Limits) -> Floats:
        goal = self._goal(1, targets, weights)
        return self._solver.search(replace(goal, preferred=goal.preferred + self.channels.extras), limits)

    def _goal(self, black: Floats | float, targets: Floats, weights: gamut.Weights) -> Goal:
        """Return the goal of matching the targets, with a preference for this much black and no extra ink."""
        # Far below the gamut the nearest colour is the darkest of any hue, which would turn black into navy.
        targets = np.maximum(targets, [self._floor, -np.inf, -np.inf])
        metric, solid = gamut.metric(targets, weights), black_of(self.limits.highest)
        if not self.has_greys:
            metric = np.diag(gamut.BY_LIGHTNESS if len(self.inks) > 1 else gamut.LIGHTNESS_ALONE)
        return Goal(targets, metric, np.multiply.outer(black, solid), _BLACK_FIRMNESS * (solid + self.channels.extras))
