"""A region seen on small cells, on which its edges, specks and evenness are judged."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colortx.quality.scan import INCH, Box, Plane, Scan

_PITCH = 0.2  # mm: about the smallest speck that changes a score
_BLUR = 0.25  # mm: the Gaussian that takes a screen of 65 lpi down to 1%
# Cells are blurred if their spread is over this dE76, and blurring divides it by this much. It divides that of white
# noise by 4.4, that of a screen by more, and that of visible grain by less than 3.
_NOISY, _FINE = 1.2, 3.5
_DOTTED = 92  # the percentile that gives that spread. The dots of a 5% tint touch more cells than lie above it
_DOTTED_SPREADS = 1.75  # standard deviations of normal noise, at that percentile
_SAMPLED = 250  # cells along each side of the sample that a median is taken from
# Squares of this many mm hold the coarsest dot of a random screen, so those some squares apart are unrelated. Their
# correlation counts from this many standard deviations, which chance reaches in one patch of some thousands.
_DOT, _LAGS, _CHANCE = 0.5, (2, 3, 4), 4.0
_DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))
_MAD = 1.4826  # the standard deviation of normal noise, over its median absolute deviation


@dataclass(frozen=True, eq=False)
class Cells:
    """A box of a scan as Lab, averaged over square cells. The last row and column end at the box's own edge."""

    lab: Plane
    box: Box
    factor: int
    """A cell's side in pixels."""
    pitch: float
    """A cell's side in mm."""
    blur: float = 0.0
    """The standard deviation in mm of the blur that has hidden a halftone screen."""
    hidden: float = 0.0
    """The spread in dE76 of what that blur has hidden. Some still shows at the sides, where dots are cut in two."""

    @classmethod
    def of(cls, scan: Scan, box: Box) -> Self:
        """Average a box. No pixel is dropped, since the last one may be the only one of paper."""
        factor = max(1, min(round(_PITCH * scan.dpi / INCH), box.width, box.height))

        def spans(start: int, length: int) -> list[tuple[int, int]]:
            return [(start, length), (start + length - factor, factor)] if length % factor else [(start, length)]

        rows = [
            np.hstack([scan.reduced(factor, Box(x, y, width, height)) for x, width in spans(box.x, box.width)])
            for y, height in spans(box.y, box.height)
        ]
        return cls(np.vstack(rows, dtype=np.float32), box, factor, factor * INCH / scan.dpi)

    def count(self, mm: float) -> int:
        """Return the number of cells in a length, which is at least one."""
        return max(1, round(mm / self.pitch))

    def part(self, rows: slice, columns: slice) -> Self:
        """Return these rows and columns, whose slices must have a start and a stop."""
        return replace(self, lab=self.lab[rows, columns], box=self.box_of(rows, columns))

    def box_of(self, rows: slice, columns: slice) -> Box:
        """Return the scan's pixels in these rows and columns."""
        left, top = columns.start * self.factor, rows.start * self.factor
        right = min(columns.stop * self.factor, self.box.width)
        bottom = min(rows.stop * self.factor, self.box.height)
        return Box(self.box.x + int(left), self.box.y + int(top), int(right - left), int(bottom - top))

    def descreened(self) -> Self:
        """Return the cells blurred, if a screen or other fine noise would hide an edge or a speck."""
        from scipy.ndimage import gaussian_filter

        def blurred(lab: Plane) -> Plane:
            return gaussian_filter(lab, _BLUR / self.pitch, axes=(0, 1), truncate=3)

        middle = tuple(slice(side // 4, min(side - side // 4, side // 4 + _SAMPLED)) for side in self.lab.shape[:2])
        sample = self.lab[middle]
        spread = float(np.percentile(lengths(sample - level_and_spread(sample)[0]), _DOTTED))
        if spread < _NOISY or spread < _FINE * _DOTTED_SPREADS * level_and_spread(blurred(sample))[1]:
            return self
        return replace(self, lab=blurred(self.lab), blur=_BLUR, hidden=spread)

    def runs_on(self) -> bool:
        """Whether what varies in it goes on in some direction, as type and rules do, and random dots do not."""
        lab = self.averaged(_DOT)[:_SAMPLED, :_SAMPLED]
        lab = lab - lab.mean(axis=(0, 1))
        height, width = lab.shape[:2]
        for down, across in _DIRECTIONS:
            products = []
            for lag in (lag for lag in _LAGS if lag < min(height, width)):
                moved = np.roll(lab, (lag * down, lag * across), axis=(0, 1))
                products.append(np.einsum("...c,...c->...", lab, moved).mean())
            chance = _CHANCE / math.sqrt(height * width * max(len(products), 1))
            if products and np.mean(products) > chance * (lengths(lab) ** 2).mean():
                return True
        return False

    def averaged(self, mm: float) -> Plane:
        """Return the Lab on larger cells of about this size."""
        size = min(self.count(mm), *self.lab.shape[:2])
        height, width = (side // size for side in self.lab.shape[:2])
        rows = self.lab[: height * size, : width * size].reshape(height, size, -1).mean(axis=1)
        return rows.reshape(height, width, size, 3).mean(axis=2)


def level_and_spread(lab: Plane) -> tuple[Plane, float]:
    """Return the median Lab, and a standard deviation about it in dE76 that a few outliers do not change."""
    down, across = (math.ceil(side / _SAMPLED) for side in lab.shape[:2])
    sample = lab[::down, ::across].reshape(-1, 3)
    level = np.median(sample, axis=0)
    return level, _MAD * float(np.linalg.norm(np.median(np.abs(sample - level), axis=0)))


def lengths(differences: Plane) -> Plane:
    """Return the dE76 of each difference of Lab."""
    return np.sqrt(np.einsum("...c,...c->...", differences, differences))
