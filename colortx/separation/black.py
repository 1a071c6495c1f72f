"""Black generation: of all the ink mixes that print a colour, which one to prefer.

Darkness runs from 0 at the paper to 1 at the darkest neutral that the limits allow.
"""

import numpy as np

from colortx.arrays import Floats, smoothstep
from colortx.separation.grid import blurred, off_grey
from colortx.separation.settings import BLACKS, Separation

_MAX_FADE_IN = 0.2  # of darkness: `max` with a late start must not jump to full strength
_USUAL_WIDTH = 0.5
_ROUNDS, _REACH = 12, 3.5  # together: black makes way over about 10 L*
_SAG = 0.004  # per round. The change then ends at exactly zero, and leaves no stray dots in clean colours
_GREY_RADIUS = 10.0


def along_greys(settings: Separation, darkness: Floats) -> Floats:
    """The black that a grey asks for. Under `max`, the share that it asks for of all it could take."""
    if settings.black_curve is not None:
        from scipy.interpolate import PchipInterpolator

        tones, blacks = np.transpose(settings.black_curve)
        return PchipInterpolator(tones, blacks)(np.clip(darkness, tones[0], tones[-1]))
    start, power = BLACKS[settings.black]
    start = start if settings.black_start is None else settings.black_start
    if settings.black == "max":
        return smoothstep((darkness - start) / _MAX_FADE_IN) if start else np.ones_like(darkness)
    return np.clip((darkness - start) / (1 - start), 0, 1) ** power


def share_in_colours(settings: Separation, greyness: Floats) -> Floats:
    """How much of a grey's black a colour of that lightness asks for.

    `greyness` is the most black that the colour could take, against the most that the grey could. It peaks in a
    point on the grey axis, and the flat top of the smoothstep keeps that crease out of the plates.
    """
    width = _USUAL_WIDTH if settings.black_width is None else settings.black_width
    greyness = np.clip(greyness, 0, 1)
    power = 4 ** (2 * abs(width - _USUAL_WIDTH))
    return smoothstep(greyness**power if width < _USUAL_WIDTH else 1 - (1 - greyness) ** power)


def giving_way(colours: Floats, asked: Floats, least: Floats, most: Floats) -> Floats:
    """What to add to the black that is asked for, so that it lies between the least and the most that print a colour.

    All are Lab grids with channels last. Merely clipped to that range, black would shoot up in the last step before
    the gamut's edge. So the change spreads inwards, like a sheet pulled over an obstacle.
    """
    low, high = np.minimum(least, most) - asked, most - asked
    change, kept = np.clip(0, low, high), off_grey(colours, _GREY_RADIUS)
    for _ in range(_ROUNDS):
        spread = kept * blurred(change, _REACH)
        change = np.clip(spread - np.clip(spread, -_SAG, _SAG), low, high)
    return change
