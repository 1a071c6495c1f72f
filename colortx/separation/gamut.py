"""Gamut mapping: what to give up when a colour cannot be printed. Colours here are hue-linear L, a, b."""

from collections.abc import Callable

import numpy as np

from colortx.arrays import Floats

Weights = tuple[float, float, float]
"""What an error costs in lightness, in chroma and in hue."""

NEAREST: Weights = (1.4, 1.0, 2.5)
VIVID: Weights = (0.55, 1.0, 1.5)
NEUTRAL: Weights = (1.0, 12.0, 12.0)

_GREY_RADIUS = 15.0  # chroma; within it a colour has too little hue to tell chroma errors from hue errors
_YELLOW, _YELLOW_WIDTH, _YELLOW_CHROMA = 110.0, 14.0, 50.0  # degrees, degrees, chroma
_YELLOW_HUE_COST = 0.7  # of the cost of lightness
_CORE = 0.85  # the share of the printer's chroma that the perceptual intent leaves alone


def metric(targets: Floats, weights: Weights) -> Floats:
    """For each target, the 3x3 matrix that turns an error into its weighted lightness, chroma and hue parts."""
    lightness, chroma, hue = weights
    _, a, b = targets.T
    angle = np.arctan2(b, a)
    radius = np.hypot(a, b)
    chroma_weight = chroma + (hue - chroma) * np.exp(-((radius / _GREY_RADIUS) ** 2))
    # A screen's yellow is greener than yellow ink. Holding its hue would take cyan, which prints as dirt.
    yellow = (
        np.exp(-(((np.degrees(angle) - _YELLOW) / _YELLOW_WIDTH) ** 2)) * np.clip(radius / _YELLOW_CHROMA, 0, 1) ** 2
    )
    hue_weight = hue + (_YELLOW_HUE_COST * lightness - hue) * yellow
    matrix = np.zeros((len(targets), 3, 3))
    matrix[:, 0, 0] = lightness
    matrix[:, 1, 1], matrix[:, 1, 2] = chroma_weight * np.cos(angle), chroma_weight * np.sin(angle)
    matrix[:, 2, 1], matrix[:, 2, 2] = -hue_weight * np.sin(angle), hue_weight * np.cos(angle)
    return matrix


def soft_knee(colours: Floats, clip: Callable[[Floats], Floats]) -> Floats:
    """Compress what lies outside the gamut's core into the shell between the core and the gamut's edge.

    The core is the gamut with its chroma scaled down. A colour's excess over the core keeps its
    direction, and its length levels off at the shell's thickness. So vivid colours stay distinct
    where `clip`, which gives the nearest printable colour, would merge them.
    """
    scale = np.array([1, _CORE, _CORE])
    edge = clip(colours / scale)
    core = edge * scale
    excess = colours - core
    length = np.linalg.norm(excess, axis=-1, keepdims=True) + 1e-9
    thickness = np.maximum(((edge - core) * excess).sum(axis=-1, keepdims=True) / length, 0)
    return core + excess * thickness / np.hypot(thickness, length)
