"""A scan, and the patches that are cut from it."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from colortx.arrays import Floats
from colortx.colorimetry.spaces import compress, expand
from colortx.images.encoding import Encoding
from colortx.images.transform import Transform
from colortx.lut.pixels import Pixels

Plane = NDArray[np.floating[Any]]
"""One value per pixel. Large ones are in single precision."""

INCH = 25.4  # mm
_LAB = Encoding("Lab", 16)
_DARKEST = 1e-4  # of reflectance: density 4


class UnmeasurableError(Exception):
    """Why one metric cannot be had from a patch. The others still run."""


@dataclass(frozen=True)
class Box:
    """In the scan's pixels."""

    x: int
    y: int
    width: int
    height: int

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> Self:
        return cls(round(x - width / 2), round(y - height / 2), round(width), round(height))

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2


@dataclass(frozen=True, eq=False)
class Patch:
    codes: Pixels
    """(height, width, 3): 16-bit Lab."""
    dpi: float

    @property
    def pitch(self) -> float:
        """mm per pixel."""
        return INCH / self.dpi

    @property
    def shortest(self) -> float:
        """Its shorter side in mm."""
        return min(self.codes.shape[:2]) * self.pitch

    @functools.cached_property
    def mean(self) -> Floats:
        return _LAB.decode(self.codes.mean(axis=0).mean(axis=0))

    def lab(self) -> Floats:
        return _LAB.decode(self.codes)

    def of_lightness(self, function: Callable[[Floats], Floats]) -> Plane:
        """A function of each pixel's Y reflectance, 0-1, by way of a table."""
        reflectance = np.maximum(expand((_LAB.meanings()[0] + 16) / 116), _DARKEST)
        return function(reflectance).astype(np.float32)[self.codes[..., 0]]

    def reflectance(self) -> Plane:
        return self.of_lightness(lambda y: y)

    def with_reflectance(self, reflectance: Plane) -> "Patch":
        codes = self.codes.copy()
        codes[..., 0] = np.rint(((116 * compress(reflectance.astype(float)) - 16) / 100).clip(0, 1) * _LAB.top)
        return Patch(codes, self.dpi)

    def squares(self, side: int, most: int) -> list["Patch"]:
        """Up to `most` x `most` of this many pixels a side, spread over the patch. One alone is in its middle."""

        def starts(length: int) -> list[int]:
            count = min(most, round(length / side * 1.3))
            return [(length - side) // 2] if count < 2 else np.linspace(0, length - side, count).astype(int).tolist()

        rows, columns = map(starts, self.codes.shape[:2])
        return [Patch(self.codes[y : y + side, x : x + side], self.dpi) for y in rows for x in columns]

    def require(self, mm: float, dpi: float) -> None:
        if self.dpi < dpi:
            raise UnmeasurableError(f"needs {dpi:g} dpi or more")
        if self.shortest + self.pitch / 2 < mm:
            raise UnmeasurableError(f"needs {mm:g} mm square")


@dataclass(frozen=True, eq=False)
class Scan:
    name: str
    samples: Pixels
    """(height, width, colour channels), as in the file."""
    encoding: Encoding
    dpi: float
    to_lab: Transform

    @property
    def whole(self) -> Box:
        return Box(0, 0, self.samples.shape[1], self.samples.shape[0])

    def patch(self, box: Box) -> Patch:
        return Patch(self.to_lab.packed(self.encoding, _LAB).apply(self.samples[box.slices]), self.dpi)

    def reduced(self, factor: int, box: Box | None = None) -> Floats:
        """Lab of the means of squares of pixels. What is left over at the far edges is dropped."""
        samples = self.samples[(box or self.whole).slices]
        factor = min(factor, *samples.shape[:2])
        height, width = (length // factor for length in samples.shape[:2])
        rows = samples[: height * factor, : width * factor].reshape(height, factor, -1).sum(axis=1, dtype=np.uint32)
        means = rows.reshape(height, width, factor, -1).sum(axis=2) / factor**2
        return self.to_lab(self.encoding.decode(means))


def grey_levels(reflectance: Floats) -> Floats:
    """0-255, as an sRGB camera gives them (IEC 61966-2-1)."""
    return 255 * np.where(reflectance > 0.0031308, 1.055 * reflectance ** (1 / 2.4) - 0.055, 12.92 * reflectance)


def resampled(plane: Plane, height: int, width: int) -> Floats:
    """About its mean, with the detail that the new pixels cannot hold filtered out."""
    from PIL import Image

    image = Image.fromarray((plane - plane.mean(dtype=float)).astype(np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.LANCZOS), float)


def cycles_per_degree(cycles_per_mm: Floats, distance: float) -> Floats:
    return cycles_per_mm * distance * np.pi / 180
