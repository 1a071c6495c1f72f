"""Trimming a region to the tint in its middle, where it takes in paper or a neighbouring patch.

An edge is a sharp step, near a side of the region, to a colour that lasts out to that side and that stands clear of
the tint's own variation. Grain, bands and clouds are not sharp, or else recur further in, so they stay.
"""

import math

import numpy as np

from colortx.arrays import Indices
from colortx.quality.cells import Cells, lengths
from colortx.quality.scan import Plane

# Paper may reach this many mm into a region, but no further than this share of its side. A neighbour may reach less
# far, since it could as well be the tint that was meant. Either may take the last share of a large region.
_PAPER_MM, _PAPER_SHARE = 8.0, 0.36
_NEIGHBOUR_MM, _NEIGHBOUR_SHARE = 6.0, 0.29
_ALWAYS_SHARE = 0.2
# The least steps, in dE76. Along a whole side, a step under the first is more likely a band than a neighbour. Paper and
# slivers may be fainter. A step along only part of a side must be stronger, or a blotch would pass for it.
_ALONG_SIDE, _FAINTEST, _AT_CORNER, _AT_MIDDLE = 2.5, 0.8, 4.0, 12.0
_PAPER_LIGHTNESS = 85.0  # L*: what is lighter than this, and than the tint, may be paper
_SLIVER = 0.3  # mm
_CORNER, _MIDDLE = 2.0, 6.0  # mm of a side that are averaged to find a skewed edge
# A step exceeds nine tenths of the tint's own departures this many times, which is five standard deviations. It must
# exceed them further if little tint shows what they are: twice as far for this many mm, or thrice if it is weak.
_CLEAR, _FEW_MM = 3.0, 2.5
# A step over _AT_MIDDLE makes this share of its change within this many mm of its middle, as one blurred by
# up to 0.8 mm does. Any other must be as sharp as one blurred by 0.45 mm, which the flank of a 2 mm blotch is not.
_SOFT, _SHARP = (0.5, 0.6), (0.6, 0.4)
_PARTS, _PART_SHARE = 4, 0.3  # An edge along a side shows by this share of its step in all but one of so many parts.
_FOOT, _FOOT_SHARE = 1.6, 0.02  # A blurred edge is followed for up to this many mm, down to this share of its step.
_MARGIN = 0.3  # mm of tint that go with an edge, for the light that paper scatters into it
_ROUNDS = 8  # Each round takes off one step: a neighbour, the gutter, or what skew has left in a corner.
_FEWEST = 6  # cells a side


def trimmed(cells: Cells) -> tuple[slice, slice]:
    """Return the rows and columns that are left when paper and neighbours are taken off all four sides."""
    shape = cells.lab.shape[:2]
    cuts = np.zeros((2, 2), int)  # at the top and bottom, and at the left and right
    blurred = cells.descreened()
    views = [cells, blurred] if blurred.blur else [cells]

    def kept() -> tuple[slice, slice]:
        rows, columns = (slice(int(first), int(side - last)) for (first, last), side in zip(cuts, shape, strict=True))
        return rows, columns

    for _ in range(_ROUNDS if min(shape) >= _FEWEST else 0):
        for corners in (False, True):
            more = np.max([_depths(view, view.lab[kept()], cuts, corners) for view in views], axis=0)
            if more.any():
                break
        if not more.any() or (shape - (cuts + more).sum(axis=1)).min() < _FEWEST:
            break
        cuts += more
    return kept()


def _depths(cells: Cells, lab: Plane, cuts: Indices, corners: bool) -> Indices:
    """The cells to take off each side. A straight edge that shows along only part of a side reaches a corner."""
    depths = np.zeros((2, 2), int)
    for axis, lines in enumerate((lab, lab.swapaxes(0, 1))):
        if corners:
            end = cells.count(_CORNER)
            probes = [(lines[:, :end], _AT_CORNER), (lines[:, -end:], _AT_CORNER)]
        else:
            outside = max(0, (lines.shape[1] - cells.count(_MIDDLE)) // 2)
            probes = [(lines, _ALONG_SIDE), (lines[:, outside : lines.shape[1] - outside], _AT_MIDDLE)]
        for probe, least in probes:
            profile = np.einsum("yxc->yc", probe, dtype=float) / probe.shape[1]
            for side, way in enumerate((1, -1)):
                depth = _depth(cells, profile[::way], least, *cuts[axis, ::way])
                if depth and (least > _ALONG_SIDE or _runs_along(probe[::way])):
                    depths[axis, side] = max(depths[axis, side], depth)
    return depths


def _runs_along(lines: Plane) -> bool:
    """Whether the first line differs from the middle ones along most of its length, as it does not for a blotch."""
    third = len(lines) // 3
    differences = lines[0] - lines[third:-third].mean(axis=0)
    step = differences.mean(axis=0)
    parts = [part.mean(axis=0) @ step for part in np.array_split(differences, min(_PARTS, len(differences)))]
    return bool(sorted(parts)[1] > _PART_SHARE * step @ step)


def _depth(cells: Cells, profile: Plane, least: float, cut: int, opposite_cut: int) -> int:
    """The cells that an edge takes from the start of a profile of Lab, or 0 if it has none.

    The profile has already lost `cut` cells at its start, and `opposite_cut` at its end.
    """
    side = len(profile) + cut + opposite_cut

    def deepest(mm: float, share: float) -> int:
        return int(min(max(_ALWAYS_SHARE * side, mm / cells.pitch), share * side))

    room = deepest(_PAPER_MM, _PAPER_SHARE) - cut
    stop = len(profile) - max(deepest(_PAPER_MM, _PAPER_SHARE) - opposite_cut, 0)
    if not 1 <= room < stop:
        return 0
    level = np.median(profile[room:stop], axis=0)
    departure = lengths(profile - level)
    middle = int((departure < np.maximum.accumulate(departure) / 2).argmax())
    is_paper = profile[0, 0] > max(_PAPER_LIGHTNESS, level[0])
    if not 0 < middle <= 1 + (room if is_paper else deepest(_NEIGHBOUR_MM, _NEIGHBOUR_SHARE) - cut):
        return 0
    step = departure[:middle].max()
    if cells.blur and middle <= cells.count(2 * cells.blur) and step < cells.hidden:
        return 0
    if least == _ALONG_SIDE and (is_paper or middle <= cells.count(_SLIVER)):
        least = _FAINTEST
    if step < least or departure[0] < min(step / 2, _AT_MIDDLE):
        return 0

    share, mm = _SOFT if step > _AT_MIDDLE else _SHARP
    reach = cells.count(mm)
    tint = departure[min(middle + reach, room) : stop]
    usual = np.percentile(tint, 90)
    scarcity = _FEW_MM / (len(tint) * cells.pitch)
    if departure[0] < _CLEAR * usual * (1 + scarcity + (0 if step > _AT_MIDDLE else scarcity**2)):
        return 0
    around = departure[max(middle - reach - 1, 0) : middle + reach]
    if around[0] - around.min() < share * step:
        return 0
    foot = departure[middle : middle + cells.count(_FOOT)] > max(usual, _FOOT_SHARE * step)
    return middle + int(np.append(foot, False).argmin()) + math.ceil(_MARGIN / cells.pitch)
