"""A scan, and the patches that are cut from it."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from colortx.arrays import Floats, Indices
from colortx.colorimetry.spaces import compress, expand
from colortx.images.encoding import Encoding
from colortx.images.transform import Transform
from colortx.lut.pixels import BAND, Pixels, PixelTable
from colortx.threads import in_order, in_parallel

Plane = NDArray[np.floating[Any]]
"""An image with one value per pixel. Large ones are in single precision."""

INCH = 25.4  # mm
_LAB = Encoding("Lab", 16)
_DARKEST = 1e-4  # of reflectance: density 4
_LARGE = 2_000_000  # pixels


class UnmeasurableError(Exception):
    """A patch is too small or too coarsely scanned for one metric. The other metrics can still be measured."""


@dataclass(frozen=True)
class Box:
    """An upright rectangle in a scan's pixels, whose top left corner is (x, y)."""

    x: int
    y: int
    width: int
    height: int

    @classmethod
    def around(cls, x: float, y: float, width: float, height: float) -> Self:
        """Return the box of this size whose centre is (x, y), rounded to whole pixels."""
        return cls(round(x - width / 2), round(y - height / 2), round(width), round(height))

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2


@dataclass(frozen=True, eq=False)
class Patch:
    """A region of a scan, in Lab. A large one is converted part by part, and is never whole in memory as Lab."""

    samples: Pixels
    """The pixels, shaped (height, width, channels)."""
    dpi: float
    to_codes: PixelTable | None = None
    """From those to 16-bit Lab, unless they are that already."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The height and width in pixels."""
        return self.samples.shape[:2]

    @property
    def codes(self) -> Pixels:
        """The pixels as 16-bit Lab."""
        return self.to_codes.apply(self.samples) if self.to_codes else self.samples

    @property
    def pitch(self) -> float:
        """The size of a pixel in mm."""
        return INCH / self.dpi

    @property
    def shortest(self) -> float:
        """The length of the shorter side in mm."""
        return min(self.shape) * self.pitch

    @property
    def mean(self) -> Floats:
        """The mean Lab."""
        return _LAB.decode(self._totals[0] / math.prod(self.shape))

    def spread(self, function: Callable[[Floats], Floats]) -> float:
        """Return the standard deviation of `map_reflectance`."""
        counts, values = self._totals[1], _by_lightness(function).astype(float)
        values -= values[counts.argmax()]  # so that a flat patch gives exactly 0
        return math.sqrt(np.average((values - np.average(values, weights=counts)) ** 2, weights=counts))

    @functools.cached_property
    def _totals(self) -> tuple[Floats, Floats]:
        """The sum of each channel's codes, and the number of pixels with each code of L*."""
        sums, counts = np.zeros(3), np.zeros(_LAB.top + 1)

        def totals_of(band: Patch) -> tuple[Floats, Indices]:
            codes = band.codes
            return codes.sum(axis=0, dtype=float).sum(axis=0), np.bincount(codes[..., 0].ravel(), minlength=len(counts))

        for own_sums, own_counts in in_order(totals_of, self.bands()):
            sums, counts = sums + own_sums, counts + own_counts
        return sums, counts

    def bands(self) -> list["Patch"]:
        """Return the patch as bands of rows, from the top down."""
        rows = max(BAND // self.shape[1], 1)
        return [replace(self, samples=self.samples[top : top + rows]) for top in range(0, self.shape[0], rows)]

    def converted(self) -> "Patch":
        """Return a copy that holds Lab."""
        return Patch(self.codes, self.dpi)

    def lab(self) -> Floats:
        return _LAB.decode(self.codes)

    def map_reflectance(self, function: Callable[[Floats], Floats]) -> Plane:
        """Return a function of each pixel's luminous reflectance Y, 0-1, evaluated through a table of all L* codes."""
        return _by_lightness(function).take(self.codes[..., 0])

    def reflectance(self) -> Plane:
        """Return each pixel's luminous reflectance Y, 0-1."""
        return self.map_reflectance(np.positive)

    def with_reflectance(self, reflectance: Plane) -> "Patch":
        """Return a copy whose L* comes from this luminous reflectance, with a* and b* unchanged."""
        codes = self.codes.copy()
        codes[..., 0] = np.rint(((116 * compress(reflectance.astype(float)) - 16) / 100).clip(0, 1) * _LAB.top)
        return Patch(codes, self.dpi)

    def squares(self, side: int, most: int) -> list["Patch"]:
        """Return up to `most` x `most` squares of `side` pixels, spread over the patch. A single one is centred."""

        def starts(length: int) -> list[int]:
            count = min(most, round(length / side * 1.3))
            return [(length - side) // 2] if count < 2 else np.linspace(0, length - side, count).astype(int).tolist()

        rows, columns = map(starts, self.shape)
        return [replace(self, samples=self.samples[y : y + side, x : x + side]) for y in rows for x in columns]

    def require(self, mm: float, dpi: float) -> None:
        """Raise UnmeasurableError unless the patch is at least `mm` square and scanned at `dpi` or more."""
        if self.dpi < dpi:
            raise UnmeasurableError(f"needs {dpi:g} dpi or more")
        if self.shortest + self.pitch / 2 < mm:
            raise UnmeasurableError(f"needs {mm:g} mm square")


@dataclass(frozen=True, eq=False)
class Scan:
    """A scanned image, with its resolution and the transform from its values to Lab."""

    name: str
    samples: Pixels
    """The pixels as the file has them, shaped (height, width, colour channels)."""
    encoding: Encoding
    dpi: float
    to_lab: Transform

    @property
    def whole(self) -> Box:
        return Box(0, 0, self.samples.shape[1], self.samples.shape[0])

    def patch(self, box: Box) -> Patch:
        return self.patch_of(self.samples[box.slices])

    def patch_of(self, samples: Pixels) -> Patch:
        """Return pixels that are stored as this scan's are, as a patch."""
        patch = Patch(samples, self.dpi, self.to_lab.packed(self.encoding, _LAB))
        return patch if math.prod(patch.shape) > _LARGE else patch.converted()

    def border(self) -> Floats:
        """Return the median Lab of the outermost pixels, which is the paper's if the patches have a margin."""
        sides = [self.samples[0], self.samples[-1], self.samples[:, 0], self.samples[:, -1]]
        return self.to_lab(self.encoding.decode(np.median(np.vstack(sides), axis=0)))

    def reduced(self, factor: int, box: Box | None = None) -> Floats:
        """Return the scan, or a box of it, as Lab after averaging blocks of `factor` x `factor` pixels.

        Pixels that are left over at the right and bottom edges are dropped.
        """
        samples = self.samples[(box or self.whole).slices]
        factor = min(factor, *samples.shape[:2])
        height, width = (length // factor for length in samples.shape[:2])
        step = max(4 * BAND // (width * factor**2), 1)

        def band_from(top: int) -> Floats:
            band = samples[top * factor : min(top + step, height) * factor, : width * factor]
            rows = band.reshape(-1, factor, *band.shape[1:]).sum(axis=1, dtype=np.uint32)
            means = sum(rows[:, column::factor].astype(float) for column in range(factor)) / factor**2
            return self.to_lab(self.encoding.decode(np.asarray(means)))

        return np.concatenate(in_parallel(band_from, range(0, height, step)))


@functools.lru_cache(maxsize=8)
def _by_lightness(function: Callable[[Floats], Floats]) -> Plane:
    """A function of luminous reflectance, for each 16-bit code of L*."""
    return function(np.maximum(expand((_LAB.meanings()[0] + 16) / 116), _DARKEST)).astype(np.float32)


def grey_levels(reflectance: Floats) -> Floats:
    """Convert reflectance to grey levels of 0-255, as an sRGB camera gives them (IEC 61966-2-1)."""
    return 255 * np.where(reflectance > 0.0031308, 1.055 * reflectance ** (1 / 2.4) - 0.055, 12.92 * reflectance)


def resampled(plane: Plane, height: int, width: int) -> Floats:
    """Return the plane less its mean, resized with a Lanczos filter that removes detail too fine for the new pixels."""
    from PIL import Image

    image = Image.fromarray((plane - plane.mean(dtype=float)).astype(np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.LANCZOS), float)


def cycles_per_degree(cycles_per_mm: Floats, distance: float) -> Floats:
    """Convert frequencies on the print to cycles per degree of visual angle, at a viewing distance in mm."""
    return cycles_per_mm * distance * np.pi / 180
