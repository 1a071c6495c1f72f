"""Any printer, inverted under an ink limit and a black generation."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from colortx.arrays import Flags, Floats, as_channels, mesh
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative, lab_to_hue_linear, move_black
from colortx.errors import ColortxError
from colortx.lut.table import Table
from colortx.measurements.chart import CMYK
from colortx.models.printer import Printer
from colortx.separation import gamut
from colortx.separation.black import preferred_black
from colortx.separation.settings import Separation
from colortx.separation.solver import Goal, Limits, Solver

_NODES = 21  # per ink: one every 5%
_REFINEMENTS = 2
_FLOOR_MARGIN = 1.0  # L*, for a darker mix between the nodes
_WILDEST_LAB = 500
_BLACK_FIRMNESS = 1.0  # small against the 80 L* that black spans, so colour comes first
_SHADOW_FIRMNESS = 6.0
_SMOOTHING_PASSES = 3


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
    """Samples a printer once, then finds inks for colours. Lab is media-relative, except in `match`."""

    def __init__(self, printer: Printer, settings: Separation) -> None:
        if printer.inks != CMYK:
            raise ColortxError(
                f"{printer.name} prints {''.join(printer.inks)}, and a profile needs CMYK. "
                "Measure a chart that prints all four inks."
            )
        self.printer, self.settings = printer, settings
        self.paper = printer.paper
        self.forward = Table.sample(self._printed, [np.linspace(0, 1, _NODES)] * len(CMYK))
        self._solver = Solver(Table(self.forward.axes, lab_to_hue_linear(self.forward.values)))
        self._limits = Limits(np.array([1, 1, 1, settings.highest_black], float), settings.ink_limit)

        allowed = self._limits.impose(mesh(*self.forward.axes)[::2, ::2, ::2, ::2])
        self._floor = float(self.forward(allowed)[..., 0].min()) - _FLOOR_MARGIN
        darkest = self._fullest_black(np.zeros((1, 3)), gamut.NEUTRAL, self._limits)[0]
        self.black_lightness = float(self.forward(darkest)[0])
        """L* of the darkest neutral mix within the limits."""
        if self.black_lightness > 95:
            raise ColortxError(f"{printer.name}: its inks print nothing darker than the paper. Check its measurements.")

    def colorimetric(self, lab: Floats) -> Floats:
        """Inks that print each colour exactly, or else the nearest printable colour."""
        return self._separate(lab_to_hue_linear(lab), gamut.NEAREST)

    def perceptual(self, lab: Floats, black: float) -> Floats:
        """Inks for a pleasing picture: L* `black` becomes the printer's black, and vivid colours are compressed."""
        colours = lab_to_hue_linear(move_black(lab, black, self.black_lightness)).reshape(-1, 3)
        mapped = gamut.soft_knee(
            colours, lambda outer: self._solver.colours(self._fullest_black(outer, gamut.NEAREST, self._limits))
        )
        return self._separate(mapped.reshape(lab.shape), gamut.NEAREST)

    def saturation(self, lab: Floats, black: float) -> Floats:
        """Inks for vivid graphics: black moves as in `perceptual`, and chroma is kept before lightness and hue."""
        return self._separate(lab_to_hue_linear(move_black(lab, black, self.black_lightness)), gamut.VIVID)

    def match(self, lab: ArrayLike) -> Separated:
        """`colorimetric` for absolute Lab, refined against the printer itself to remove the sampling error."""
        wanted = checked_lab(lab)
        targets = lab_to_hue_linear(absolute_to_relative(wanted, self.paper)).reshape(-1, 3)
        goal, start = self._plan(targets, gamut.NEAREST)
        ink = self._solver.solve(goal, start, self._limits)
        for _ in range(_REFINEMENTS):
            aim = goal.targets + self._solver.colours(ink) - lab_to_hue_linear(self._printed(ink))
            ink = self._solver.solve(replace(goal, targets=aim), ink, self._limits)
        ink = ink.reshape(*wanted.shape[:-1], len(CMYK))
        reached = self.printer.lab(ink)
        return Separated(ink, reached, de00(wanted, reached))

    def steady_shadows(self, grid: Floats) -> Floats:
        """Even out the inks of neighbouring nodes in a Lab-indexed table's shadows, keeping their colours.

        Under heavy black the other inks hardly show, so very different mixes print alike, and
        nodes solved one by one can jump between them.
        """
        from scipy.ndimage import gaussian_filter

        ink = grid.reshape(-1, len(CMYK))
        colours = self._solver.colours(ink)
        depth = np.clip((self.darkness(colours) - 0.75) / 0.2, 0, 1)
        dark = depth > 0
        firmness = np.outer(_SHADOW_FIRMNESS * depth, np.ones(len(CMYK)))
        goal = Goal(colours, gamut.metric(colours, gamut.NEAREST), ink, firmness)[dark]
        ink = ink.copy()
        for _ in range(_SMOOTHING_PASSES):
            around = gaussian_filter(ink.reshape(grid.shape), (0.7, 0.7, 0.7, 0), mode="nearest").reshape(ink.shape)
            # Black keeps its own value as the preference: the black generation decided it.
            around[:, -1] = grid[..., -1].ravel()
            ink[dark] = self._solver.solve(replace(goal, preferred=around[dark]), around[dark], self._limits)
        return ink.reshape(grid.shape)

    def darkness(self, colours: Floats) -> Floats:
        """From 0 at the paper to 1 at the darkest black."""
        return (100 - colours[:, 0]) / (100 - self.black_lightness)

    def _printed(self, ink: Floats) -> Floats:
        return absolute_to_relative(self.printer.lab(ink), self.paper)

    def _separate(self, colours: Floats, weights: gamut.Weights) -> Floats:
        goal, start = self._plan(colours.reshape(-1, 3), weights)
        ink = self._solver.solve(goal, start, self._limits)
        return ink.reshape(*colours.shape[:-1], len(CMYK))

    def _plan(self, targets: Floats, weights: gamut.Weights) -> tuple[Goal, Floats]:
        """The goal that the black generation sets, and inks to start from."""
        # Far below the gamut the nearest colour is the darkest of any hue, which would turn black into navy.
        targets = np.maximum(targets, [self._floor, -np.inf, -np.inf])
        # The black limit is lifted here, so that it caps the black curve and leaves the lighter tones alone.
        fullest = self._fullest_black(targets, weights, Limits(np.ones(len(CMYK)), self._limits.total))
        reached = self._solver.colours(fullest)
        black_ramp = np.minimum.accumulate(self.forward.values[0, 0, 0, :, 0])
        most_in_grey = np.interp(-reached[:, 0], -black_ramp, self.forward.axes[-1])
        settings, darkness = self.settings, self.darkness(reached)
        black = preferred_black(settings.black, settings.black_start, darkness, fullest[:, -1], most_in_grey)
        return _goal(targets, weights, np.minimum(black, settings.highest_black)), fullest

    def _fullest_black(self, targets: Floats, weights: gamut.Weights, limits: Limits) -> Floats:
        """The mixes nearest to the targets that use the most black."""
        goal = _goal(targets, weights, np.ones(len(targets)))
        return self._solver.solve(goal, self._solver.first_guess(goal, limits), limits)


def _goal(targets: Floats, weights: gamut.Weights, black: Floats) -> Goal:
    """Match the targets, with a preference for this much black and none as to the other inks."""
    only_black = np.broadcast_to([0.0, 0.0, 0.0, 1.0], (len(targets), len(CMYK)))
    return Goal(targets, gamut.metric(targets, weights), black[:, None] * only_black, _BLACK_FIRMNESS * only_black)
