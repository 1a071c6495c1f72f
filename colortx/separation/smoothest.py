"""Choosing each colour's black by its graininess."""

from typing import TYPE_CHECKING

import numpy as np

from colortx.arrays import Floats, Indices, mesh, smoothstep
from colortx.colorimetry.spaces import lab_to_hue_linear
from colortx.lut.table import Table
from colortx.separation.channels import CHANNELS, K
from colortx.separation.gamut import NEAREST, PLAIN_MISS
from colortx.separation.grid import blurred, lab_axes

if TYPE_CHECKING:
    from colortx.separation.separator import Separator

LEVELS = np.linspace(1, 0, 13)
"""The blacks that are tried for each colour, as shares of the most that it can take."""

_GRAIN_TONES = np.sin(np.linspace(0, np.pi / 2, 17)) ** 2  # Graininess is sampled more closely near paper and solids.
_REACH = 6.0  # The shares of black are blurred over this L*.
_TOO_ROUGH = 30.0  # This is the cost of graininess past the margin, where less black than the most costs 1.
_FALLING = 60.0  # This is the cost of less black in a darker colour.


def share_by_grain(separator: "Separator") -> Table:
    """Return a table from Lab to the share of its most black that a colour gets, for the sake of its graininess."""
    graininess = separator.settings.graininess
    assert graininess is not None
    axes = lab_axes(separator.black_nodes, separator.black_lightness)
    wanted = lab_to_hue_linear(separator.real(mesh(*axes)))
    most = separator.max_gcr(wanted, NEAREST)
    colours = separator.colours(most)
    mixes = [most]
    for level in LEVELS[1:]:
        mixes.append(separator.traded(separator.goal(level * most[..., K], colours, NEAREST), mixes[-1]))
    tones = np.stack(mixes, axis=-2)
    grain = Table.sample(
        lambda mix: graininess(separator.channels.to_printer(separator.to_ink(mix)))[..., None],
        [_GRAIN_TONES] * CHANNELS,
    )
    black = chosen_black(tones[..., K], grain(tones)[..., 0], separator.settings.margin)
    share = black / np.maximum(most[..., K:], 1e-6)
    # Colours that are out of gamut, or can take little black, have almost no weight in the blur.
    miss = np.linalg.norm(colours - wanted, axis=-1, keepdims=True)
    weight = most[..., K:] * (1.02 - smoothstep(miss / PLAIN_MISS))
    return Table(axes, blurred(weight * share, _REACH) / np.maximum(blurred(weight, _REACH), 1e-9))


def chosen_black(black: Floats, graininess: Floats, margin: float) -> Floats:
    """Return for each colour the most black whose graininess is within `margin` of the least that it can have.

    Both arrays are grids over Lab with a last axis for `LEVELS`. Black should not fall as a colour gets darker, so the
    levels along each line of L* are chosen together, as the path of least cost (Viterbi's method).
    """
    least = np.maximum(graininess.min(axis=-1, keepdims=True), 1e-9)
    cost = _TOO_ROUGH * np.maximum(graininess / least - 1 - margin, 0) - black
    total, steps = cost[0], []
    for at in range(1, len(cost)):
        paths = total[..., None, :] + _FALLING * np.maximum(black[at][..., None] - black[at - 1][..., None, :], 0)
        steps.append(paths.argmin(axis=-1))
        total = cost[at] + paths.min(axis=-1)
    levels: list[Indices] = [total.argmin(axis=-1)[..., None]]
    for step in reversed(steps):
        levels.append(np.take_along_axis(step, levels[-1], axis=-1))
    return np.take_along_axis(black, np.array(levels[::-1]), axis=-1)
