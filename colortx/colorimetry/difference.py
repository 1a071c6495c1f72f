"""Colour differences between Lab values, and their summary."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.science import colour_science


def de00(first: Floats, second: Floats) -> Floats:
    """CIEDE2000."""
    colour = colour_science()
    with colour.domain_range_scale("reference"):  # the caller's program may have set another scale
        return np.asarray(colour.delta_E(first, second, method="CIE 2000"))


def de76(first: Floats, second: Floats) -> Floats:
    """CIE 1976: the straight distance."""
    return np.asarray(np.linalg.norm(first - second, axis=-1))


@dataclass(frozen=True)
class Spread:
    """The mean, 95th percentile and maximum of some differences."""

    mean: float
    p95: float
    max: float

    @classmethod
    def of(cls, differences: Floats) -> Self:
        return cls(float(differences.mean()), float(np.percentile(differences, 95)), float(differences.max()))
