"""Keeping the blends of pictures in order: from black through a full hue to white, the print must only get lighter.

Mapping gives up lightness for chroma, by amounts that differ from hue to hue, and a blend's hue drifts along its way.
So no rule for single colours can keep the order. The blends are followed through the table instead, and its
lightness gets the smallest smooth correction that puts them all right.
"""

import functools

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import D50, xyz_to_lab
from colortx.lut.table import Table
from colortx.separation.grid import off_grey

# The XYZ of red, green and blue under D50.
SRGB = np.array([[0.4361, 0.2225, 0.0139], [0.3851, 0.7169, 0.0971], [0.1431, 0.0606, 0.7141]])
ADOBE_RGB = np.array([[0.6097, 0.3111, 0.0195], [0.2053, 0.6257, 0.0609], [0.1492, 0.0632, 0.7446]])
PROPHOTO = np.array([[0.7977, 0.2880, 0.0], [0.1352, 0.7119, 0.0], [0.0313, 0.0001, 0.8249]])

_HUES, _STEPS = 24, 16
_LEAST_RISE = 0.35  # the share of its own rise in L* that every step keeps
_REACH = np.array([12.0, 20.0, 20.0])  # of a correction, in L*, a* and b*
_GREY_RADIUS = 25.0
_SLACK = 0.01  # L*
_GIVE = 1e-4  # lets demands that contradict each other meet halfway
_ROUNDS = 4


def hue_circle(count: int) -> Floats:
    """Round the edges of a cube of three channels, where one is full and one is off."""
    return np.clip(np.abs((6 * np.arange(count)[:, None] / count + [0, 4, 2]) % 6 - 3) - 1, 0, 1)


def blends(primaries: Floats, hues: int, steps: int) -> Floats:
    """(hues, 2 steps + 1, 3): Lab from black through each full hue to white, clipped as a profile's input is."""
    full, along = hue_circle(hues)[:, None], np.linspace(0, 1, steps + 1)[:, None]
    rgb = np.concatenate([full * along, (full + (1 - full) * along)[:, 1:]], axis=1)
    return np.clip(xyz_to_lab(rgb**2 @ primaries, D50), -128, 128)


def worst_fall(lightness: Table) -> float:
    """The most L* by which a blend turns back. The table takes Lab to one value, L*."""
    along = lightness(_usual_blends())[..., 0]
    return float((np.maximum.accumulate(along, axis=1) - along).max())


def ordering(lightness: Table, before: Table, anchors: Floats, lifts: Floats) -> Floats:
    """What to add at each node, so that every blend rises and each of the `anchors` gains at least its lift.

    Both tables take Lab to one value: `lightness` to the L* to correct, and `before` to that before gamut mapping.
    """
    from scipy.linalg import cholesky, solve_triangular
    from scipy.optimize import nnls

    lower, upper = _usual_blends()[:, :-1].reshape(-1, 3), _usual_blends()[:, 1:].reshape(-1, 3)
    aimed, own = ((table(upper) - table(lower))[:, 0] for table in (lightness, before))
    # Each demand is that the correction at one colour exceeds that at another. On the grey axis it is always zero.
    lower, upper = np.vstack([lower, np.zeros_like(anchors)]), np.vstack([upper, anchors])
    needed = np.append(_LEAST_RISE * np.maximum(own, 0) - aimed, lifts)

    binding = np.append(np.zeros(len(aimed), bool), np.ones(len(anchors), bool))
    centres, weights = np.zeros((0, 3)), np.zeros(0)
    for _ in range(_ROUNDS):
        binding, earlier = binding | (needed - _effect(lower, upper, centres) @ weights > _SLACK), binding
        if len(centres) and np.array_equal(binding, earlier):
            break
        ends = upper[binding], lower[binding]
        coupling = np.subtract(*(_effect(*ends[::-1], end) for end in ends))
        root = cholesky(coupling + _GIVE * np.eye(len(coupling)))
        forces = nnls(root, solve_triangular(root, needed[binding], trans="T"), maxiter=30 * len(root))[0]
        pushing = forces > 0
        centres, weights = np.vstack([end[pushing] for end in ends]), np.append(forces[pushing], -forces[pushing])

    along = [
        np.exp(-0.5 * ((axis[:, None] - centres[:, at]) / _REACH[at]) ** 2) for at, axis in enumerate(lightness.axes)
    ]
    weights = weights * off_grey(centres, _GREY_RADIUS)[:, 0]
    bumps = (along[0][:, None] * along[1] * weights) @ along[2].T
    return bumps * off_grey(lightness.points, _GREY_RADIUS)[..., 0]


@functools.cache
def _usual_blends() -> Floats:
    return np.concatenate([blends(primaries, _HUES, _STEPS) for primaries in (SRGB, ADOBE_RGB, PROPHOTO)])


def _effect(lower: Floats, upper: Floats, centres: Floats) -> Floats:
    """(steps, centres): how much a bump at each centre adds to each step's rise."""
    from scipy.spatial.distance import cdist

    def bumps(lab: Floats) -> Floats:
        heights = np.exp(-0.5 * cdist(lab / _REACH, centres / _REACH, "sqeuclidean"))
        return heights * off_grey(lab, _GREY_RADIUS) * off_grey(centres, _GREY_RADIUS).T

    return bumps(upper) - bumps(lower)
