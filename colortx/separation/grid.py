"""Grids of Lab colours, on which separations are tabulated and smoothed."""

import numpy as np

from colortx.arrays import Floats

_HIGHEST_OPPONENT = 0xFFFF / 256 - 128  # that a profile can encode


def lab_axes(nodes: int, black: float = 0.0) -> tuple[Floats, Floats, Floats]:
    """With an odd number of nodes, white and the grey axis lie on nodes. L* starts at `black`.

    a* and b* nodes crowd towards grey, where the eye is keenest and all printable colours are.
    """
    even = np.linspace(-1, 1, nodes)
    opponent = 128 * even * (0.4 + 0.6 * even**2)
    opponent[-1] = _HIGHEST_OPPONENT
    return np.linspace(black, 100, nodes), opponent, opponent


def grey_axis(grid: Floats) -> Floats:
    """The grey of each node's lightness, shaped to broadcast against the grid."""
    middle = slice(len(grid) // 2, len(grid) // 2 + 1)
    return grid[:, middle, middle]


def blurred(grid: Floats, reach: float) -> Floats:
    """Each node's Gaussian mean with its neighbours. `reach` is in L*, and channels are last."""
    from scipy.ndimage import gaussian_filter

    return gaussian_filter(grid, reach * (len(grid) - 1) / 100, mode="nearest", axes=(0, 1, 2), truncate=3)


def off_grey(colours: Floats, radius: float) -> Floats:
    """(..., 1): from 0 on the grey axis to 1 well beyond this chroma. Smoothing fades by it, so greys stay exact."""
    return 1 - np.exp(-(colours[..., 1:] ** 2).sum(axis=-1, keepdims=True) / radius**2)
