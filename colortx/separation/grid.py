"""Grids of Lab colours, on which separations are tabulated and smoothed."""

import numpy as np

from colortx.arrays import Floats

_HIGHEST_OPPONENT = 0xFFFF / 256 - 128  # This is the highest a* or b* that a profile can encode.
GREY_RADIUS = 15.0
"""Within about this chroma a colour counts as grey: its hue is weak, and smoothing leaves it alone."""


def lab_axes(nodes: int, black: float = 0.0) -> tuple[Floats, Floats, Floats]:
    """Return the L*, a* and b* axes of a grid with `nodes` nodes on each. L* runs from `black` to 100.

    With an odd number of nodes, white and the grey axis lie on nodes. The a* and b* nodes are denser near grey, where
    the eye is most sensitive and the printable colours lie.
    """
    even = np.linspace(-1, 1, nodes)
    opponent = 128 * even * (0.4 + 0.6 * even**2)
    opponent[-1] = _HIGHEST_OPPONENT
    return np.linspace(black, 100, nodes), opponent, opponent


def grey_axis(grid: Floats) -> Floats:
    """Return a grid's values along the grey axis, shaped (nodes, 1, 1, channels) to broadcast against the grid."""
    middle = slice(len(grid) // 2, len(grid) // 2 + 1)
    return grid[:, middle, middle]


def blurred(grid: Floats, reach: float) -> Floats:
    """Return a grid, with channels last, after a Gaussian blur whose standard deviation is `reach` in L*."""
    sigma = reach * (len(grid) - 1) / 100
    offsets = np.arange(-int(3 * sigma + 0.5), int(3 * sigma + 0.5) + 1)
    weights = np.exp(-0.5 * (offsets / sigma) ** 2)
    for axis, nodes in enumerate(grid.shape[:3]):  # A matrix product is many times as fast as a filter here.
        matrix, rows = np.zeros((nodes, nodes)), np.arange(nodes)[:, None]
        np.add.at(matrix, (rows, np.clip(rows + offsets, 0, nodes - 1)), weights / weights.sum())
        grid = (matrix @ grid.reshape(*grid.shape[: axis + 1], -1)).reshape(grid.shape)
    return grid


def off_grey(colours: Floats, radius: float = GREY_RADIUS) -> Floats:
    """Return a weight, shaped (..., 1), that rises from 0 on the grey axis to 1 well beyond the chroma `radius`.

    Smoothing is multiplied by this weight, so that greys stay exact.
    """
    return 1 - np.exp(-(colours[..., 1:2] ** 2 + colours[..., 2:] ** 2) / radius**2)
