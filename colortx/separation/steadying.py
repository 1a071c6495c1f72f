"""Smoothing a table's inks by solving each node again with a pull towards its neighbours' inks.

Very different mixes can print alike, so nodes that are solved independently can give rough plates. Colours here are
hue-linear, and all arrays are grids over Lab with the grey axis through their middle.

The tuning values were set by trial, and not by a search. In benchmarks/separations.py they trade the columns Ink kink
and Colour kink against Grey error and Reach. A reach is a blur's standard deviation in L*. A firmness is the colour
error, in weighted Lab units, that costs as much as an ink 100% away from the mean of its neighbours.
"""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats, smoothstep
from colortx.separation import gamut
from colortx.separation.channels import K, black_of
from colortx.separation.grid import blurred, grey_axis, off_grey
from colortx.separation.separator import Separator
from colortx.separation.solver import Goal

_LIGHT_TINT = 0.3  # A tone under this is a light tint.
_HELD_BLACK = 5.0  # A light tint of black gains this many times its firmness, or it would creep in to darken colours.
_SAG = 0.03  # Light tints lose up to this tone, since the faint tail that smoothing leaves would print as stray dots.

_EXACT: gamut.Weights = (3.0, 1.0, 2.5)
_EXACT_REACH = 2.0
_INSIDE_FIRMNESS = 3.0
_OUTSIDE_FIRMNESS = 12.0
_OUTSIDE = 1.5  # A node that misses its colour by this many Lab units is out of gamut.
_OUTSIDE_WEIGHT = 0.03  # Such a node has this weight in the blur, where one in gamut has about 1.

_SHADOWS = 0.45  # In this darkest fraction of the grey scale, ink hardly changes the colour.
_SHADOW_WIDENING = 2.3  # The blur is this many times as wide in those shadows.
_BLACK_RADIUS = 30.0  # Within about this chroma, shadows follow the greys.
_GREY_REACH = 5.5
_DEEP = 24.0  # Within this L* of the source's black, mixes move towards their grey's.
_DEEP_GREYING = 0.3  # They move by up to this fraction of the way.


@dataclass(frozen=True)
class Smoothing:
    """How a table is smoothed. `weights` are those of its colour errors."""

    firmness: float
    reach: float
    passes: int
    weights: gamut.Weights


def smooth_exact(separator: Separator, wanted: Floats, tones: Floats) -> Floats:
    """Return a colorimetric table's tones, smoothed so lightly that printable colours stay exact.

    The nodes just outside the gamut follow those inside, since cells on the boundary interpolate between both.
    """
    colours = separator.colours(tones)
    outside = smoothstep(np.linalg.norm(colours - wanted, axis=-1, keepdims=True) / _OUTSIDE)
    weight = 1 + _OUTSIDE_WEIGHT - outside
    around = blurred(weight * tones, _EXACT_REACH) / blurred(weight, _EXACT_REACH)
    free = np.maximum(off_grey(colours), outside * off_grey(wanted, _OUTSIDE))
    black = black_of(tones)  # Greys keep their black.
    preferred = around + (tones - around + free * (around - _tails(around) - tones)) * black
    # The gamut folds in the shadows, where the nearest colour can have quite another mix than its neighbours.
    folded = outside * smoothstep(separator.darkness(colours))[..., None] ** 2
    firmness = (_INSIDE_FIRMNESS + (_OUTSIDE_FIRMNESS - _INSIDE_FIRMNESS) * folded) * _holding_black(tones)
    tones = separator.solve(Goal(colours, gamut.metric(colours, _EXACT), preferred, firmness), preferred)
    # Greys that are darker than the printer's black fade into the black point's mix.
    depth = smoothstep(1 - wanted[..., :1] / max(separator.black_lightness, 1)) * (1 - off_grey(wanted, _BLACK_RADIUS))
    return separator.limits.impose(tones + depth * (separator.black.tones - grey_axis(tones)[0]))


def smoothed(separator: Separator, lab: Floats, aims: Floats, tones: Floats, how: Smoothing) -> Floats:
    """Return tones that change smoothly from node to node, and print close to the `aims`.

    `lab` holds the nodes' source colours. An aim outside the gamut keeps solids full and tints free of other inks.
    """
    metric = gamut.metric(aims, how.weights)
    coloured = off_grey(lab)
    shadow = smoothstep(1 - (1 - separator.darkness(aims)) / _SHADOWS)[..., None]
    firmness = how.firmness * _holding_black(tones)
    greys = _even_greys(separator, tones)
    # Greys are exempt from the blur, which would tint the dark ones, lighten black and move the start of black ink.
    as_greys = np.maximum(shadow * (1 - off_grey(lab, _BLACK_RADIUS)), (1 - coloured) * black_of(tones))
    depth = smoothstep(1 - (separator.real(lab)[..., :1] - lab[0, 0, 0, 0]) / _DEEP)
    tones = tones + _DEEP_GREYING * depth * (greys - tones)
    for _ in range(how.passes):
        around = (1 - shadow) * blurred(tones, how.reach) + shadow * blurred(tones, _SHADOW_WIDENING * how.reach)
        preferred = around - coloured * _tails(around) + as_greys * (greys - grey_axis(around))
        tones = separator.solve(Goal(aims, metric, preferred, firmness), preferred)
    return tones


def _even_greys(separator: Separator, tones: Floats) -> Floats:
    """Return the grey axis's tones, with C, M and Y smoothed along it so that they end in the black point's mix."""
    greys = grey_axis(tones).copy()
    greys[0] = separator.black.tones
    # A curve that is extended by point reflection keeps its end points when it is smoothed.
    mirrored = np.pad(greys, [(len(greys) - 1,) * 2, (0, 0), (0, 0), (0, 0)], mode="reflect", reflect_type="odd")
    even = blurred(mirrored, _GREY_REACH / 3)[len(greys) - 1 : 1 - len(greys)]  # The axis is three times as long.
    return np.where(black_of(tones), greys, even)


def _tails(tones: Floats) -> Floats:
    """Return the tone to subtract from light tints, to remove the faint tails that a blur leaves."""
    return _SAG * (1 - smoothstep(tones / _LIGHT_TINT))


def _holding_black(tones: Floats) -> Floats:
    """Return a factor for each ink's firmness, which is above 1 for light tints of black."""
    return 1 + _HELD_BLACK * (1 - smoothstep(tones[..., K:] / _LIGHT_TINT)) * black_of(tones)
