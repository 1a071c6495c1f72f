"""Black generation (UCR and GCR): which of the ink mixes that print a colour to prefer.

Darkness runs from 0 at the paper to 1 at the printer's black point under the ink limits.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from colortx.arrays import Floats, mesh, smoothstep
from colortx.colorimetry.spaces import lab_to_hue_linear
from colortx.lut.table import Table
from colortx.separation.channels import K
from colortx.separation.gamut import NEAREST
from colortx.separation.grid import blurred, lab_axes, off_grey
from colortx.separation.settings import BY_GRAIN, CUSTOM, Separation
from colortx.separation.smoothest import share_by_grain

if TYPE_CHECKING:
    from colortx.separation.separator import Separator

PreferredBlack = Callable[[Floats, Floats], Floats]
"""A function from printable Lab, and the highest tone of black that can print each, to the preferred tone of black."""

_MAX_FADE_IN = 0.2  # With a late start, `max` fades in over this range of darkness instead of jumping.
_USUAL_WIDTH = 0.5
_CURVE_RADIUS = 10.0  # Within about this chroma, colours keep to the black curve of the greys.
_SHARE_REACH = 3.0  # A colour's share of the grey's black is blurred over this L*.
_ROOM_BELOW = 0.2  # The search for a colour's least black goes this far under the preferred tone.
_SHIFT_ROUNDS = 12
_SHIFT_REACH = 3.5  # Each round blurs a change of black over this L*, and all of them spread it over about 10.
_SAG = 0.004  # Each round shrinks the change by this, so it ends at zero and leaves no stray dots in clean colours.


def _no_black(separator: "Separator") -> PreferredBlack:
    return lambda lab, most: np.zeros_like(most)


def _most_black(separator: "Separator") -> PreferredBlack:
    start = separator.settings.black_start

    def preferred(lab: Floats, most: Floats) -> Floats:
        share = smoothstep((separator.darkness(lab) - start) / _MAX_FADE_IN) if start else 1
        return np.minimum(share * most, separator.limits.highest[K])

    return preferred


def _by_grain(separator: "Separator") -> PreferredBlack:
    share = share_by_grain(separator)
    return lambda lab, most: np.minimum(share(lab)[..., 0].clip(0, 1) * most, separator.limits.highest[K])


def _power_curve(separator: "Separator", usual_start: float, power: float) -> PreferredBlack:
    """Black starts at a darkness along the greys, and then rises with a power."""
    start = usual_start if separator.settings.black_start is None else separator.settings.black_start
    return _following(separator, lambda darkness: np.clip((darkness - start) / (1 - start), 0, 1) ** power)


def _custom_curve(separator: "Separator") -> PreferredBlack:
    from scipy.interpolate import PchipInterpolator

    darknesses, blacks = np.array(separator.settings.black_curve).T
    curve = PchipInterpolator(darknesses, blacks)
    return _following(separator, lambda darkness: curve(np.clip(darkness, darknesses[0], darknesses[-1])))


GENERATIONS: dict[str, Callable[["Separator"], PreferredBlack]] = {
    "none": _no_black,
    "ucr": partial(_power_curve, usual_start=0.55, power=1.8),
    "light": partial(_power_curve, usual_start=0.35, power=1.8),
    "medium": partial(_power_curve, usual_start=0.15, power=1.7),
    "heavy": partial(_power_curve, usual_start=0.05, power=1.25),
    "max": _most_black,
    CUSTOM: _custom_curve,
    BY_GRAIN: _by_grain,
}
"""Each black generation, by its name, as the function that prepares it for a separator."""


def _following(separator: "Separator", curve: Callable[[Floats], Floats]) -> PreferredBlack:
    """Greys follow a black curve, from darkness to the amount of black. Colours get a share of their grey's black."""
    highest = separator.limits.highest[K]

    def asked(lab: Floats, share: Floats) -> Floats:
        return np.minimum(separator.to_tone.channel(K, curve(separator.darkness(lab))) * share, highest)

    axes = lab_axes(separator.black_nodes)
    nodes = mesh(*axes)
    colours = lab_to_hue_linear(separator.real(nodes))
    # The black limit is lifted here, so that it caps the black curve and leaves the lighter tones alone.
    useful = separator.to_tone.channel(K, separator.useful[K])
    lifted = replace(separator.limits, highest=np.append(separator.limits.highest[:K], useful))
    unlimited = separator.max_gcr(colours, NEAREST, lifted)
    ramp = np.minimum.accumulate(separator.tables[0].values[0, 0, 0, :, 0])
    most_in_grey = np.interp(-nodes[..., :1], -ramp, np.minimum(separator.tables[0].axes[K], useful))
    shares = _share_in_colours(separator.settings, unlimited[..., K:] / np.maximum(most_in_grey, 1e-6))
    shares = 1 + off_grey(nodes, _CURVE_RADIUS) * (blurred(shares, _SHARE_REACH) - 1)

    black = asked(nodes, shares[..., 0])
    most = separator.solve(separator.goal(1, colours, NEAREST), unlimited)
    lower = np.maximum(np.minimum(black, most[..., K]) - _ROOM_BELOW, 0)
    least = separator.traded(separator.goal(lower, separator.colours(most), NEAREST), most)
    changes = _black_shift(nodes, black[..., None], least[..., K:], most[..., K:])
    table = Table(axes, np.concatenate([shares, changes], axis=-1))

    def preferred(lab: Floats, most: Floats) -> Floats:
        share, change = np.moveaxis(table(lab), -1, 0)
        return np.clip(asked(lab, share) + change, 0, highest)

    return preferred


def _share_in_colours(settings: Separation, greyness: Floats) -> Floats:
    """Return the black that a colour gets, as a fraction of the black in the grey of the same lightness.

    `greyness` is the most black that the colour can take, divided by the most that the grey can take. It has a sharp
    peak on the grey axis, and the flat top of the smoothstep keeps that crease out of the plates.
    """
    width = _USUAL_WIDTH if settings.black_width is None else settings.black_width
    greyness = np.clip(greyness, 0, 1)
    power = 4 ** (2 * abs(width - _USUAL_WIDTH))
    return smoothstep(greyness**power if width < _USUAL_WIDTH else 1 - (1 - greyness) ** power)


def _black_shift(colours: Floats, asked: Floats, least: Floats, most: Floats) -> Floats:
    """Return the change that brings the black `asked` between the `least` and the `most` that can print each colour.

    All arrays are grids over Lab, with channels last. If black were merely clipped to that range, it would shoot up in
    the last step before the gamut boundary. So the change is spread smoothly into the gamut.
    """
    low, high = np.minimum(least, most) - asked, most - asked
    change = np.clip(0, low, high)
    kept = off_grey(colours, _CURVE_RADIUS)
    for _ in range(_SHIFT_ROUNDS):
        spread = kept * blurred(change, _SHIFT_REACH)
        change = np.clip(spread - np.clip(spread, -_SAG, _SAG), low, high)
    return change
