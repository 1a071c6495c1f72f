"""The rendering intents, as tables from media-relative Lab to ink.

Each maps the colours into the gamut, finds their inks, and then steadies those inks against their neighbours'.
"""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats, mesh, smoothstep
from colortx.colorimetry.spaces import lab_to_hue_linear
from colortx.lut.table import Table
from colortx.separation import gamut
from colortx.separation.grid import blurred, lab_axes, off_grey
from colortx.separation.separator import BLACK, Separator
from colortx.separation.solver import Goal

_NODES = 41

_KEPT_LIGHTNESS = 0.4  # the share of the knee's change in L* that is taken back, so that blends keep their order
_SHIFT_REACH, _GREY_RADIUS = 2.0, 15.0
# A mean over the gamut's curved edge lies inside it, so colours that moved far aim this much further out.
_OVERSHOOT, _FAR_MOVE = 0.05, 20.0

_HELD: gamut.Weights = (7.0, 1.0, 2.5)  # steadying gives up chroma first, and lightness last
_SHADOWS = 0.45  # of the tone scale. There much ink changes little colour, so steadying reaches twice as far
_LIGHT_BLACK = 0.3  # below this, black is held firmer: it is the cheapest way to darken, and would creep into tints
_BLACK_SAG = 0.02  # takes away the faint tail that smoothing leaves, which would print as stray dots


@dataclass(frozen=True)
class _Steadying:
    firmness: float
    """The colour error that is as bad as an ink 100% away from its neighbours'."""
    reach: float
    passes: int


_EXACT, _SMOOTH = _Steadying(4, 2.5, 1), _Steadying(35, 3, 2)


def colorimetric(separator: Separator) -> Table:
    """Printable colours as they are, and for the others the nearest of their hue."""
    axes = lab_axes(_NODES)
    return Table(axes, _steadied(separator, separator.inks(lab_to_hue_linear(mesh(*axes)), gamut.NEAREST), _EXACT))


def perceptual(separator: Separator, source: gamut.SourceGamut) -> Table:
    """The source's colours, compressed so that they stay distinct."""
    axes = lab_axes(_NODES)
    colours = gamut.fit_black(mesh(*axes), source.black, separator.black_lightness)
    aims = separator.nearest(compressed(separator, colours, source), gamut.PLEASING)
    aims[..., 1:] *= 1 + _OVERSHOOT * smoothstep(np.linalg.norm(aims - colours, axis=-1, keepdims=True) / _FAR_MOVE)
    # Smoothing the shift rounds the gamut's corners, and leaves alone the colours that did not move.
    shift = aims - colours
    shift += off_grey(colours, _GREY_RADIUS) * (blurred(shift, _SHIFT_REACH) - shift)
    return Table(axes, _steadied(separator, separator.inks(colours + shift, gamut.PLEASING), _SMOOTH))


def saturation(separator: Separator, black: float) -> Table:
    """Gives up lightness and some hue to keep chroma. `black` is the L* of the source's."""
    axes = lab_axes(_NODES)
    colours = gamut.fit_black(mesh(*axes), black, separator.black_lightness)
    return Table(axes, _steadied(separator, separator.inks(colours, gamut.VIVID), _Steadying(15, 2.5, 1)))


def compressed(separator: Separator, colours: Floats, source: gamut.SourceGamut) -> Floats:
    """The perceptual intent's soft knee, on hue-linear colours whose black is already the printer's."""
    surface = gamut.fit_black(source.colours, source.black, separator.black_lightness)
    mapped = gamut.soft_knee(colours, lambda outer: separator.nearest(outer, gamut.KNEE), surface)
    mapped[..., 0] += _KEPT_LIGHTNESS * (colours - mapped)[..., 0]
    return mapped


def _steadied(separator: Separator, ink: Floats, how: _Steadying) -> Floats:
    """Nearly the same colours, from inks that change more evenly. Along the greys, black stays as it is."""
    colours, black = separator.colours(ink), ink[..., 3].copy()
    metric, coloured = gamut.metric(colours, _HELD), off_grey(colours, _GREY_RADIUS)[..., 0]
    shadow = smoothstep(1 - (1 - separator.darkness(colours)) / _SHADOWS)[..., None]
    firmness = how.firmness * (1 + 5 * np.multiply.outer(1 - smoothstep(black / _LIGHT_BLACK), BLACK))
    for _ in range(how.passes):
        around = (1 - shadow) * blurred(ink, how.reach) + shadow * blurred(ink, 2 * how.reach)
        sagging = around[..., 3] - _BLACK_SAG * (1 - smoothstep(around[..., 3] / _LIGHT_BLACK))
        around[..., 3] = black + coloured * (sagging - black)
        ink = separator.solve(Goal(colours, metric, around, firmness), around)
    return ink
