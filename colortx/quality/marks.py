"""The marks that stand out from a tint, and which of them are dust.

A few small or thin marks are dust and hairs, which lie on the scanner's glass. Streaks, blotches and a crowd of small
dots belong to the print, and so they are scored.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from colortx.arrays import Flags
from colortx.quality.cells import Cells, lengths, level_and_spread
from colortx.quality.scan import Box, Plane

# A mark stands out by this dE76, and by this many standard deviations, which noise reaches in one cell of 500 million.
# Its outline is where it stands out half as far.
_FAINTEST, _SPREADS = 4.0, 6.0
_STRONG = 15.0  # dE76: dirt and type reach this, and unevenness of ink seldom does
_SPECK, _STRONG_SPECK = 0.9, 1.5  # mm: the widest speck at half its height. From 1 mm a faint one looks like a blotch
_HAIR = 0.55  # mm: the most area that a hair has for each mm of its extent, as cells blur it. A word has twice that
_SHARP = 1.4  # Dirt and type change by this share of their height in a mm, or faster. A blotch of 1 mm does not.
_SOLID = 0.6  # the share of its bounding box that a blot fills. A disc fills 0.79, and most letters under half
_STREAK, _LEAN = 0.9, 0.1  # A streak crosses this share of the region, at no more than this slope.
_GUTTER = 1.0  # mm: a strong, sharp streak that is wider is the paper between two patches, or a rule
_SPECKS_PER_MM, _HAIRS_PER_MM = 1.0, 0.05  # of the region's side: the most that dust explains
_FEW_SPECKS, _FEW_HAIRS = 6, 2  # The smallest region may have so many.
_DOTS = 0.4  # marks per square mm, above which they are the dots of a light tint. A screen of 38 lpi has 2.2
_TYPE_BLUR, _TYPE_CONTRAST = 0.5, 3.0  # Type still shows by this dE76 under a blur of this many mm. A screen does not.
# Letters lie within this many mm of each other, and run together into a word of this height and length or more.
_SPACING, _WORD_HEIGHT, _WORD_LENGTH = 1.0, 0.9, 2.4
_HALO = 0.35  # mm around a speck that go with it
_MOST = 2000  # marks that are examined one by one

_Kind = Literal["speck", "hair", "type", "blot", "printed"]


@dataclass(frozen=True, eq=False)
class Marks:
    """What stands out from a tint."""

    specks: tuple[Box, ...] = ()
    """The bounds of each speck or hair that is to be left out."""
    covered: Flags | None = None
    """The cells that those cover."""
    has_type: bool = False
    """Whether there is text, a rule or some other drawing."""
    doubt: str | None = None
    """Why the marks that stay in could hide a difference in grain."""


def find_marks(cells: Cells) -> Marks:
    """Find the marks on a tint, and tell dust from what is printed."""
    from scipy import ndimage

    level, spread = level_and_spread(cells.lab)
    departure = lengths(cells.lab - level)
    least = max(_FAINTEST, _SPREADS * spread)
    if cells.blur:
        rim = cells.count(2 * cells.blur)
        inside = departure[rim:-rim, rim:-rim].copy()
        departure[departure < least + cells.hidden] = 0
        departure[rim:-rim, rim:-rim] = inside
    if departure.max() <= least:
        return Marks()
    labels, _ = ndimage.label(departure > least / 2, np.ones((3, 3)))
    numbers = np.unique(labels[departure > least])
    bounds = ndimage.find_objects(labels)
    side = math.sqrt(departure.size) * cells.pitch
    kinds: dict[_Kind, list[int]] = {"speck": [], "hair": [], "type": [], "blot": [], "printed": []}
    cores = np.zeros(departure.shape, bool)
    for number in numbers[:: math.ceil(len(numbers) / _MOST)]:
        window = _widened(bounds[number - 1], cells.count(_HALO), departure.shape)
        own = np.where(labels[window] == number, departure[window], 0)
        kind = _kind(cells, departure, window, own)
        kinds[kind].append(number)
        if kind in ("speck", "hair"):
            cores[window] |= own > own.max() / 3

    dust = kinds["speck"] + kinds["hair"]
    many_hairs = len(kinds["hair"]) > max(_FEW_HAIRS, _HAIRS_PER_MM * side)
    strokes = kinds["type"] + (kinds["hair"] if many_hairs else [])
    if dust:
        strokes += np.unique(labels[cores & _words(cells, cores)]).tolist()
    if strokes and _is_type(cells, departure, np.isin(labels, strokes)):
        return Marks(has_type=True)
    if len(numbers) > _DOTS * side**2 + _FEW_SPECKS:
        return Marks()
    if many_hairs or len(dust) > max(_FEW_SPECKS, _SPECKS_PER_MM * side):
        return Marks(doubt="speckled")
    specks = tuple(cells.box_of(*_widened(bounds[number - 1], cells.count(_HALO), departure.shape)) for number in dust)
    covered = ndimage.maximum_filter(cores, 2 * cells.count(_HALO) + 1) if dust else None
    return Marks(specks, covered, doubt="blotted" if kinds["blot"] else None)


def _kind(cells: Cells, departure: Plane, window: tuple[slice, slice], own: Plane) -> _Kind:
    """What a mark is. `own` holds its departures from the tint, within a window of the region's."""
    peak = own.max()
    core = own > peak / 2
    outline = np.array([(own > 0).any(axis=1 - axis).sum() for axis in (0, 1)])
    spans = np.array([np.ptp(places) + 1 for places in np.nonzero(core)]) * cells.pitch
    area = core.sum() * cells.pitch**2
    smear = 2.355 * cells.blur  # the blur's own width at half its height
    slope = max(np.abs(np.diff(departure[window], axis=axis)).max(initial=0) for axis in (0, 1)) / cells.pitch
    is_sharp = slope > peak * min(_SHARP, 1 / (2 * smear + 1e-9), 0.5 / cells.pitch)
    is_strong = is_sharp and peak > _STRONG

    row, column = np.add(np.unravel_index(own.argmax(), own.shape), [part.start for part in window])
    for axis, line in enumerate((departure[:, column], departure[row])):
        crosses = outline[axis] >= _STREAK * len(line)
        is_straight = outline[1 - axis] <= _LEAN * outline[axis] + cells.count(_GUTTER + smear)
        if (crosses and is_straight) or np.percentile(line, 25) > peak / 3:
            return "type" if is_strong and area / spans[axis] > math.hypot(_GUTTER, smear) else "printed"
    if spans.max() <= math.hypot(_STRONG_SPECK if is_strong else _SPECK, smear) + cells.pitch / 2:
        return "speck" if is_sharp else "printed"
    if is_sharp and area / math.hypot(*spans) <= _HAIR + smear and spans.max() ** 2 > 3 * area:
        return "hair"
    if not is_strong:
        return "printed"
    return "blot" if area > _SOLID * spans.prod() and spans.max() < 2 * spans.min() else "type"


def _words(cells: Cells, cores: Flags) -> Flags:
    """Where small marks crowd together as the letters of a word do. Each of them alone would pass for dust."""
    from scipy import ndimage

    gap = cells.count(_SPACING) | 1
    joined = ndimage.grey_closing(np.pad(cores, gap), gap)[gap:-gap, gap:-gap]
    solid = ndimage.grey_opening(joined, cells.count(_WORD_HEIGHT + 2 * cells.blur), mode="constant")
    for window in ndimage.find_objects(ndimage.label(solid)[0]):
        if max(solid[window].shape) * cells.pitch < _WORD_LENGTH + 2 * cells.blur:
            solid[window] = False
    return np.asarray(solid)


def _is_type(cells: Cells, departure: Plane, strokes: Flags) -> bool:
    """Whether these strokes are dark and coarse enough for type. The joined dots of a screen are not."""
    from scipy.ndimage import gaussian_filter

    if departure[strokes].max() < _STRONG or not cells.runs_on():
        return False
    blurred = gaussian_filter(cells.lab, _TYPE_BLUR / cells.pitch, axes=(0, 1))
    return bool(np.percentile(lengths(blurred[strokes] - level_and_spread(blurred)[0]), 90) > _TYPE_CONTRAST)


def _widened(window: tuple[slice, ...], by: int, shape: tuple[int, ...]) -> tuple[slice, slice]:
    rows, columns = (
        slice(max(part.start - by, 0), min(part.stop + by, side)) for part, side in zip(window, shape, strict=True)
    )
    return rows, columns
