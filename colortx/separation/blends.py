"""Preventing lightness reversals in RGB gradients (blends) that run from black through a saturated hue to white.

Gamut mapping trades lightness for chroma by amounts that differ from hue to hue, and a blend's hue drifts along its
length. So no rule for single colours can keep L* rising. Instead the blends are traced through the table, whose
lightness gets the smallest smooth correction that makes all of them rise.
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
_LEAST_RISE = 0.35  # Every step of a blend keeps at least this fraction of its original rise in L*.
_REACH = np.array([12.0, 20.0, 20.0])  # The standard deviations of a Gaussian bump of the correction, in Lab.
_FADE_RADIUS = 25.0  # Within about this chroma the correction fades out, so that greys stay as they are.
_TOLERANCE = 0.01  # L*
_RIDGE = 1e-4  # This regularisation lets constraints that contradict each other meet halfway.
_ROUNDS = 4


def hue_circle(count: int) -> Floats:
    """Return `count` saturated hues, shaped (count, 3), along the edges of an RGB or CMY cube.

    In each row one channel is 1 and another is 0.
    """
    return np.clip(np.abs((6 * np.arange(count)[:, None] / count + [0, 4, 2]) % 6 - 3) - 1, 0, 1)


def blends(primaries: Floats, hues: int, steps: int) -> Floats:
    """Return Lab blends from black through each saturated hue to white, shaped (hues, 2 * steps + 1, 3).

    `primaries` are the XYZ of red, green and blue. Lab is clipped as a profile's input is.
    """
    full, along = hue_circle(hues)[:, None], np.linspace(0, 1, steps + 1)[:, None]
    rgb = np.concatenate([full * along, (full + (1 - full) * along)[:, 1:]], axis=1)
    return np.clip(xyz_to_lab(rgb**2 @ primaries, D50), -128, 128)


def worst_fall(lightness: Table) -> float:
    """Return the largest lightness reversal, in L*, along any blend. The table maps Lab to one output, L*."""
    along = lightness(_usual_blends())[..., 0]
    return float((np.maximum.accumulate(along, axis=1) - along).max())


def ordering(lightness: Table, before: Table, anchors: Floats, lifts: Floats) -> Floats:
    """Return the L* to add at each node so that every blend rises, and each of the `anchors` gains its `lifts` or more.

    Both tables map Lab to one output: `lightness` to the L* to be corrected, and `before` to the L* before gamut
    mapping. `anchors` are rows of Lab. The correction is a sum of Gaussian bumps.
    """
    from scipy.linalg import cholesky, solve_triangular
    from scipy.optimize import nnls

    lower, upper = _usual_blends()[:, :-1].reshape(-1, 3), _usual_blends()[:, 1:].reshape(-1, 3)
    aimed, own = ((table(upper) - table(lower))[:, 0] for table in (lightness, before))
    # Each constraint says how far the correction at `upper` must exceed that at `lower`. It is zero on the grey axis.
    lower, upper = np.vstack([lower, np.zeros_like(anchors)]), np.vstack([upper, anchors])
    needed = np.append(_LEAST_RISE * np.maximum(own, 0) - aimed, lifts)

    binding = np.append(np.zeros(len(aimed), bool), np.ones(len(anchors), bool))
    centres, weights = np.zeros((0, 3)), np.zeros(0)
    for _ in range(_ROUNDS):
        binding, earlier = binding | (needed - _effect(lower, upper, centres) @ weights > _TOLERANCE), binding
        if len(centres) and np.array_equal(binding, earlier):
            break
        ends = upper[binding], lower[binding]
        coupling = np.subtract(*(_effect(*ends[::-1], end) for end in ends))
        root = cholesky(coupling + _RIDGE * np.eye(len(coupling)))
        forces = nnls(root, solve_triangular(root, needed[binding], trans="T"), maxiter=30 * len(root))[0]
        pushing = forces > 0
        centres, weights = np.vstack([end[pushing] for end in ends]), np.append(forces[pushing], -forces[pushing])

    along = [
        np.exp(-0.5 * ((axis[:, None] - centres[:, at]) / _REACH[at]) ** 2) for at, axis in enumerate(lightness.axes)
    ]
    weights = weights * off_grey(centres, _FADE_RADIUS)[:, 0]
    bumps = (along[0][:, None] * along[1] * weights) @ along[2].T
    return bumps * off_grey(lightness.points, _FADE_RADIUS)[..., 0]


@functools.cache
def _usual_blends() -> Floats:
    return np.concatenate([blends(primaries, _HUES, _STEPS) for primaries in (SRGB, ADOBE_RGB, PROPHOTO)])


def _effect(lower: Floats, upper: Floats, centres: Floats) -> Floats:
    """Return how much a bump at each centre adds to each step from `lower` to `upper`, shaped (steps, centres)."""
    from scipy.spatial.distance import cdist

    def bumps(lab: Floats) -> Floats:
        heights = np.exp(-0.5 * cdist(lab / _REACH, centres / _REACH, "sqeuclidean"))
        return heights * off_grey(lab, _FADE_RADIUS) * off_grey(centres, _FADE_RADIUS).T

    return bumps(upper) - bumps(lower)
