"""Gamut mapping: what to give up when a colour cannot be printed.

Arguments named `colours` or `targets` are in the hue-linear space of `lab_to_hue_linear`, unless they are said to be
Lab. The tuning values were set by trial, and not by a search. benchmarks/separations.py measures their effect, and a
name in brackets is the column that a value bears on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from colortx.arrays import Floats, in_chunks
from colortx.colorimetry.spaces import cones_to_lab, hue_linear_to_lab, lab_to_cones, lab_to_hue_linear, move_black
from colortx.separation.blends import hue_circle
from colortx.separation.grid import GREY_RADIUS

Weights = tuple[float, float, float]
"""The factors on errors in lightness, chroma and hue, which are all in Lab units."""

NEAREST: Weights = (1.4, 1.0, 2.5)
"""The weights for colorimetric clipping."""
KNEE: Weights = (1.5, 1.0, 4.5)
"""The weights with which the perceptual intent's soft knee finds the gamut boundary."""
PERCEPTUAL_CLIP: Weights = (2.0, 1.0, 4.0)
"""The weights with which the perceptual intent clips what the knee leaves out of gamut."""
PERCEPTUAL_SOLVE: Weights = (3.5, 1.0, 4.0)
"""The weights for solving the perceptual table, which hold its corrected lightness firmly."""
VIVID: Weights = (0.55, 1.0, 1.5)
"""The weights for the saturation intent."""
NEUTRAL: Weights = (1.0, 12.0, 12.0)
"""The weights for finding the darkest neutral."""
BY_LIGHTNESS: Weights = (6.0, 1.0, 1.0)
LIGHTNESS_ALONE: Weights = (6.0, 0.0, 0.0)
"""The weights for a few inks that cannot print every hue, and for one ink. A picture then lives by its tones."""

PLAIN_MISS = 3.0
"""A colour that is this many Lab units from the nearest printable one is plainly out of gamut."""

_YELLOW = 110.0  # This is the hue of a screen's yellow, in degrees.
_BLUE = -94.0  # This is the hue of a screen's blue, in degrees.
_HUE_WIDTH = 14.0  # Their own weights of hue fade out over this many degrees to each side.
_VIVID_CHROMA = 20.0  # Those weights apply in full from this chroma.
_YELLOW_HUE_COST = 0.4  # This is yellow's weight of hue. Holding its hue took 13-16% cyan (Grey ink).
_BLUE_HUE_GAIN = 0.6  # Blue's weight of hue is higher by this fraction (Blue shift).
_SOFTENING = 2.0  # The knee's exponent falls by this times the fraction of chroma outside the core (Merged).
_VIVID_HUES = 24
_SCREEN_BLUE = np.array([0.081, 0.169, 1])  # These are the cone responses to sRGB's blue, over the blue cone's.
_KEPT_DARKNESS = 0.3  # `limit_blues` takes back this fraction of the lightness that it adds to a blue (Deep blue turn).
_FLOOR_SOFTNESS = np.array([0.3, 0.15])  # Each cone may fall this fraction under its floor, which avoids a crease.


def metric(targets: Floats, weights: Weights) -> Floats:
    """Return for each target the 3x3 matrix from a colour error to its weighted lightness, chroma and hue parts."""
    lightness, chroma, hue = weights
    a, b = targets[..., 1], targets[..., 2]
    angle = np.arctan2(b, a)
    radius = np.sqrt(a * a + b * b)
    cosine, sine = np.where(radius > 0, a, 1) / np.where(radius > 0, radius, 1), b / np.maximum(radius, 1e-300)
    chroma_weight = chroma + (hue - chroma) * np.exp(-((radius / GREY_RADIUS) ** 2))
    degrees, vivid = np.degrees(angle), np.clip(radius / _VIVID_CHROMA, 0, 1) ** 2
    yellow, blue = (vivid * np.exp(-(((degrees - centre) / _HUE_WIDTH) ** 2)) for centre in (_YELLOW, _BLUE))
    # A screen's yellow is greener than yellow ink. Holding its hue would take cyan, which prints as dirt.
    # A screen's blue lies furthest outside the gamut, and would slide along the boundary towards cyan or purple.
    hue_weight = hue + (_YELLOW_HUE_COST - hue) * yellow + _BLUE_HUE_GAIN * hue * blue
    matrix = np.zeros((*targets.shape, 3))
    matrix[..., 0, 0] = lightness
    matrix[..., 1, 1], matrix[..., 1, 2] = chroma_weight * cosine, chroma_weight * sine
    matrix[..., 2, 1], matrix[..., 2, 2] = -hue_weight * sine, hue_weight * cosine
    return matrix


@dataclass(frozen=True, eq=False)
class SourceGamut:
    """The gamut of the source images, which the perceptual intent compresses into the printer's."""

    colours: Floats
    """Rows of Lab that span the gamut."""
    black: float
    """The L* of the source's black point."""
    vivid: Floats
    """Rows of Lab: the source's most saturated colours, around the hue circle."""

    @classmethod
    def of(cls, lab: Floats, black: float) -> Self:
        """Return the gamut of a device's grid of Lab, over RGB or over CMYK with black on the fourth axis."""
        cube = lab[:, :, :, 0] if lab.ndim == 5 else lab
        edges = np.round(hue_circle(_VIVID_HUES) * (len(cube) - 1)).astype(int)
        return cls(lab.reshape(-1, 3), black, cube[tuple(edges.T)])

    def above(self, black: float) -> Self:
        """Return the gamut with its black point moved to L* `black` by black point compensation."""
        return type(self)(move_black(self.colours, self.black, black), black, move_black(self.vivid, self.black, black))


def purest_blue(printable: Floats) -> Floats:
    """Return the lowest ratio of each cone's response to the blue cone's, in sRGB's blue or any `printable` Lab."""
    cones = lab_to_cones(printable).reshape(-1, 3)
    return np.minimum((cones / np.maximum(cones[:, 2:], 1e-6)).min(axis=0), _SCREEN_BLUE)


def limit_blues(lab: Floats, purest: Floats) -> Floats:
    """Return Lab with the blues that are purer than `purest` brought to about that purity, much as a screen shows them.

    `purest` comes from `purest_blue`, and other colours are unchanged. Beyond sRGB's blue the red cone's response falls
    to zero and below, and Oklab's hue swings to teal. Such a blue gets lighter here, and part of that gain is taken
    back so that it stays distinct.
    """
    cones = lab_to_cones(lab)
    beyond = (cones[..., 2] > 0) & (cones[..., :2] < purest[:2] * cones[..., 2:]).any(axis=-1)
    blues = cones[beyond]
    least = purest[:2] * blues[:, 2:]
    give = _FLOOR_SOFTNESS * least
    blues[:, :2] = np.where(blues[:, :2] < least, least + give * np.tanh((blues[:, :2] - least) / give), blues[:, :2])
    colours = lab_to_hue_linear(cones_to_lab(blues))
    colours[:, 0] += _KEPT_DARKNESS * (lab[beyond, 0] - colours[:, 0])
    real = lab.copy()
    real[beyond] = hue_linear_to_lab(colours)
    return real


def fit_black(lab: Floats, source: float, destination: float) -> Floats:
    """Apply black point compensation from L* `source` to `destination` to Lab, and return hue-linear colours.

    The compensation adds a veil of white light, under which blue turns purple, so each colour's hue is restored.
    """
    return _with_hue(lab_to_hue_linear(move_black(lab, source, destination)), lab_to_hue_linear(lab))


def stretch_black(lab: Floats, source: float, destination: float) -> Floats:
    """Invert `fit_black` for the same `source` and `destination`. Both the argument and the result are Lab."""
    wanted, guess = lab_to_hue_linear(lab), move_black(lab, destination, source)
    # Chroma fades out at L* 0, where hue means nothing. Otherwise Little CMS 2.18 would tint every shadow to offset it.
    faded = np.clip(guess[..., :1] / 2, 0, 1)
    return hue_linear_to_lab(_with_hue(lab_to_hue_linear(guess), wanted) * np.where([0, 1, 1], faded, 1))


def _with_hue(colours: Floats, hues: Floats) -> Floats:
    """Return `colours` with their own lightness and chroma, and the hue angles of `hues`."""
    own, other = (np.sqrt(part[..., 1] ** 2 + part[..., 2] ** 2) for part in (colours, hues))
    scale = own / np.maximum(other, 1e-9)
    return np.stack([colours[..., 0], hues[..., 1] * scale, hues[..., 2] * scale], axis=-1)


def soft_knee(colours: Floats, clip: Callable[[Floats], Floats], source: Floats, share: float) -> tuple[Floats, Floats]:
    """Compress what lies outside the gamut's core into the shell between the core and the gamut's edge.

    The core is the gamut with its chroma scaled by `share`. A colour's excess over the core keeps its direction, and is
    shortened so that the edge of the `source` colours lands on the gamut's. So vivid colours stay distinct where
    `clip`, which gives the nearest printable colour, would merge them. Where the source fits, nothing moves.

    Returns the compressed colours, and how far out each lay: 0 in the core, and 1 at the source's edge.
    """
    scale = np.array([1, share, share])
    edge = clip(colours / scale)
    core = edge * scale
    length = np.linalg.norm(colours - core, axis=-1, keepdims=True) + 1e-9
    direction = (colours - core) / length
    thickness = np.maximum(((edge - core) * direction).sum(axis=-1, keepdims=True), 1e-6)
    span = np.maximum(_distance_to_hull(source, core, direction), thickness)
    sharpness = max(2 - _SOFTENING * (1 - share), 1)  # A deep knee has room to bend gently.
    shortened = (length**-sharpness + thickness**-sharpness - span**-sharpness) ** (-1 / sharpness)
    return core + direction * shortened, length / span


def expanded(colours: Floats, source: Floats, destination: Floats) -> Floats:
    """Return colours with more chroma, by as much as the `destination` cusps exceed the `source` cusps of their hue.

    The gain rises with the square of a colour's saturation, so that greys and skin hardly change.
    """
    turns = np.linspace(-np.pi, np.pi, 72, endpoint=False)

    def around(ring: Floats) -> Floats:
        chroma = np.interp(turns, np.arctan2(ring[:, 2], ring[:, 1]), np.hypot(*ring[:, 1:].T), period=2 * np.pi)
        return np.convolve(np.tile(chroma, 3), np.hanning(9) / np.hanning(9).sum(), "same")[len(turns) : -len(turns)]

    hue, chroma = np.arctan2(colours[..., 2:], colours[..., 1:2]), np.hypot(colours[..., 1:2], colours[..., 2:])
    own, other = (np.interp(hue, turns, around(ring), period=2 * np.pi) for ring in (source, destination))
    return colours * (1 + np.maximum(other / own - 1, 0) * np.minimum(chroma / own, 1) ** 2 * [0, 1, 1])


def _distance_to_hull(points: Floats, origins: Floats, directions: Floats) -> Floats:
    """Return how far each ray runs before it leaves the convex hull of the points, shaped (..., 1)."""
    from scipy.spatial import ConvexHull

    planes = ConvexHull(points, qhull_options="QJ").equations.T.astype(np.float32)

    def distance(rays: Floats) -> Floats:
        rays = rays.astype(np.float32)
        depth = np.maximum(-(rays[:, :3] @ planes[:3] + planes[3]), 1e-3)
        return 1 / np.maximum((rays[:, 3:] @ planes[:3] / depth).max(axis=1), 1e-6)

    rays = np.concatenate([origins, directions], axis=-1)
    return in_chunks(distance, rays.reshape(-1, 6), 256).reshape(*origins.shape[:-1], 1).astype(float)
