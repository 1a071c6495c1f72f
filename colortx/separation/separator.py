"""Any printer, inverted under an ink limit and a black generation."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from colortx.arrays import Flags, Floats, as_channels, mesh
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative, lab_to_hue_linear
from colortx.errors import ColortxError
from colortx.lut.table import Table
from colortx.measurements.chart import CMY, CMYK, RGB
from colortx.models.printer import Printer
from colortx.separation import gamut
from colortx.separation.black import along_greys, giving_way, share_in_colours
from colortx.separation.grid import blurred, lab_axes, off_grey
from colortx.separation.settings import Separation
from colortx.separation.solver import Goal, Limits, Solver
from colortx.threads import in_parallel

_NODES = 21  # per ink: one every 5%
_REFINEMENTS = 2
_FLOOR_MARGIN = 1.0  # L*, for a darker mix between the nodes
_WILDEST_LAB = 500
_BLACK_FIRMNESS = 1.0  # small against the 80 L* that black spans, so colour comes first
_BLACK_NODES = 29
_GREY_RADIUS, _SHARE_REACH = 10.0, 3.0

BLACK = np.array([0.0, 0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Separated:
    """The inks for some colours, and how near they come. Arrays keep the colours' leading shape."""

    ink: Floats
    """0-1."""
    lab: Floats
    """The absolute Lab that the inks print."""
    de00: Floats
    """Its distance from the colour that was asked for."""
    rootless: Flags | None = None
    """From the plane model alone: the colours for which one of its quadratics has no real root."""


def checked_lab(lab: ArrayLike) -> Floats:
    wanted = as_channels(lab, 3, "Lab")
    if np.any(np.abs(wanted) > _WILDEST_LAB):
        raise ColortxError(f"Lab holds {np.abs(wanted).max():g}, which is no colour. L* runs from 0 to 100.")
    return wanted


class Separator:
    """Samples a printer once, then finds inks for colours.

    Lab is media-relative, except in `match`. Targets and `colours` are that Lab in the hue-linear space.
    Ink has four channels. A CMY or RGB printer needs settings with no black, and its fourth stays at zero.
    """

    def __init__(self, printer: Printer, settings: Separation) -> None:
        if printer.inks != CMYK and (printer.inks not in (CMY, RGB) or settings.highest_black):
            raise ColortxError(
                f"{printer.name} prints {''.join(printer.inks)}, and a profile needs CMYK or RGB. "
                "Measure a chart that prints all four inks."
            )
        self.printer, self.settings = printer, settings
        self.paper = printer.paper
        axes = (np.linspace(0, 1, _NODES),) * len(CMYK)
        sampled = np.array(in_parallel(self._printed, mesh(*axes[: len(printer.inks)])))
        self.forward = Table(axes, sampled if printer.inks == CMYK else np.repeat(sampled[..., None, :], _NODES, -2))
        self._solver = Solver(Table(self.forward.axes, lab_to_hue_linear(self.forward.values)))
        self.limits = Limits(np.array([1, 1, 1, settings.highest_black], float), settings.ink_limit)

        allowed = self.limits.impose(mesh(*self.forward.axes)[::2, ::2, ::2, ::2])
        self._floor = float(self.forward(allowed)[..., 0].min()) - _FLOOR_MARGIN
        darkest = self._with_black(1, np.zeros(3), gamut.NEUTRAL, self.limits)
        self.black_lightness = float(self.forward(darkest)[0])
        """L* of the darkest neutral mix within the limits."""
        if self.black_lightness > 95:
            raise ColortxError(f"{printer.name}: its inks print nothing darker than the paper. Check its measurements.")

    @property
    def space(self) -> str:
        return "RGB" if self.printer.inks == RGB else "CMYK"

    def device(self, ink: Floats) -> Floats:
        """What a profile or link sends to the printer."""
        return 1 - ink[..., :3] if self.space == "RGB" else ink

    def lab(self, ink: Floats) -> Floats:
        """Absolute, from the printer itself."""
        return self.printer.lab(ink[..., : len(self.printer.inks)])

    def colours(self, ink: Floats) -> Floats:
        return self._solver.colours(ink)

    def darkness(self, colours: Floats) -> Floats:
        """From 0 at the paper to 1 at the darkest neutral."""
        return (100 - colours[..., 0]) / (100 - self.black_lightness)

    def nearest(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """Each colour if it is printable, or else the nearest that is."""
        return self.colours(self._with_black(1, targets, weights, self.limits))

    def inks(self, targets: Floats, weights: gamut.Weights) -> Floats:
        """The inks of the nearest printable colours, under the black generation."""
        return self.solve(*self.plan(targets, weights))

    def plan(self, targets: Floats, weights: gamut.Weights) -> tuple[Goal, Floats]:
        """The goal that the black generation sets, and inks to start from."""
        fullest = self._with_black(1, targets, weights, self.limits)
        black = self.asked_black(self.forward(fullest), fullest[..., -1])
        return self._goal(black, targets, weights), fullest

    def solve(self, goal: Goal, start: Floats, limits: Limits | None = None) -> Floats:
        return self._solver.solve(goal, start, limits or self.limits)

    def asked_black(self, lab: Floats, most: Floats) -> Floats:
        """The black generation's choice for printable colours, which can take at `most` this much."""
        grey = along_greys(self.settings, self.darkness(lab))
        if self.settings.black in ("none", "max"):
            return np.minimum(grey * most, self.settings.highest_black)
        share, change = np.moveaxis(self._black_in_colours(lab), -1, 0)
        return np.clip(np.minimum(grey * share, self.settings.highest_black) + change, 0, self.settings.highest_black)

    def match(self, lab: ArrayLike) -> Separated:
        """The inks for absolute Lab, refined against the printer itself to remove the sampling error."""
        wanted = checked_lab(lab)
        goal, start = self.plan(lab_to_hue_linear(absolute_to_relative(wanted, self.paper)), gamut.NEAREST)
        ink = self.solve(goal, start)
        for _ in range(_REFINEMENTS):
            aim = goal.targets + self.colours(ink) - lab_to_hue_linear(self._printed(ink))
            ink = self.solve(replace(goal, targets=aim), ink)
        reached = self.lab(ink)
        return Separated(ink, reached, de00(wanted, reached))

    @functools.cached_property
    def _black_in_colours(self) -> Table:
        """From Lab to the share of the greys' black that a colour asks for, and to what must then be added."""
        axes, settings = lab_axes(_BLACK_NODES), self.settings
        lab = mesh(*axes)
        colours = lab_to_hue_linear(lab)
        # The black limit is lifted here, so that it caps the black curve and leaves the lighter tones alone.
        unlimited = self._with_black(1, colours, gamut.NEAREST, Limits(np.ones(len(CMYK)), self.limits.total))
        ramp = np.minimum.accumulate(self.forward.values[0, 0, 0, :, 0])
        most_in_grey = np.interp(-lab[..., :1], -ramp, self.forward.axes[-1])
        share = share_in_colours(settings, unlimited[..., -1:] / np.maximum(most_in_grey, 1e-6))
        away = off_grey(lab, _GREY_RADIUS)
        share = 1 + away * (blurred(share, _SHARE_REACH) - 1)

        most = self.solve(self._goal(1, colours, gamut.NEAREST), unlimited)
        least = self.solve(self._goal(0, self.colours(most), gamut.NEAREST), most)
        asked = np.minimum(along_greys(settings, self.darkness(lab))[..., None] * share, settings.highest_black)
        return Table(axes, np.concatenate([share, giving_way(lab, asked, least[..., -1:], most[..., -1:])], axis=-1))

    def _printed(self, ink: Floats) -> Floats:
        return absolute_to_relative(self.lab(ink), self.paper)

    def _with_black(self, black: float, targets: Floats, weights: gamut.Weights, limits: Limits) -> Floats:
        goal = self._goal(black, targets, weights)
        return self.solve(goal, self._solver.first_guess(goal, limits), limits)

    def _goal(self, black: Floats | float, targets: Floats, weights: gamut.Weights) -> Goal:
        """Match the targets, with a preference for this much black and none as to the other inks."""
        # Far below the gamut the nearest colour is the darkest of any hue, which would turn black into navy.
        targets = np.maximum(targets, [self._floor, -np.inf, -np.inf])
        return Goal(targets, gamut.metric(targets, weights), np.multiply.outer(black, BLACK), _BLACK_FIRMNESS * BLACK)
