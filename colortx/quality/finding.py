"""Locating the patches in a scan, on a given grid or by edge detection.

No benchmark set the tuning values. They were chosen by trial, and tests/quality/test_finding.py holds their rules on
simulated scans. `benchmarks/scans.py wedges` tries them on real ones.
"""

import itertools
import math

import numpy as np

from colortx.arrays import Flags, Floats
from colortx.quality.scan import INCH, Box, Scan
from colortx.threads import in_parallel

_INSET = 0.2  # A grid's cell loses this fraction of its side at each edge.
_WIDEST_INSET = 4.0  # It loses no more than this many mm.
_PITCH = 0.3  # Patches are sought on pixels of about this many mm.
_ACROSS = 0.3  # The blur across an edge has this standard deviation in mm.
_ALONG = 0.9  # The blur along an edge has this standard deviation in mm.
_SURROUND = 4.0  # The local noise is measured within this many mm to each side.
_FAINTEST = 1.2  # An edge is steeper than this many dE76 per mm.
_ABOVE_NOISE = 6.0  # An edge is also this many times as steep as the local noise.
_SMALLEST = 2.5  # A patch has at least this many mm between its edges.
_RECTANGULAR = 0.85  # A patch fills this fraction of its bounding box, where a disc fills 0.79.
_SIZE_TOLERANCE = 0.25  # The sides of patches of the same size may differ by this fraction.
_ONE_TINT = 5.0  # If all rectangles are within this dE76 of the scan's border, they are streaks or steps in one tint.
_BARE = 1.5  # A rectangle within this dE76 of the paper is unprinted.
_MARGIN = 0.4  # If paper fills less than this fraction of the border, the scan is cropped to its patches.
_MOST = 0.5  # A rectangle of the border's colour that fills this fraction of the scan may be a cropped tint.
_DARKEST_PAPER = 78.0  # It is one if it is darker than this L*, which is newsprint's, or than every other rectangle.
_BUSY = 0.7  # A cell with this fraction of edge pixels holds text or a picture, and not a faulty patch.
_WIDEST_STREAK = 5.0  # A streak within one patch is at most this many mm wide, with its edges.
_STRONGEST_STREAK = 12.0  # It differs from the patch by less than this dE76.
_FULL = 0.6  # If patches fill this fraction of a lattice, its other cells are taken as patches too.


def grid_boxes(region: Box, rows: int, columns: int, dpi: float) -> list[Box]:
    """Divide a region into a grid, and return the middle part of each cell, row by row."""
    width, height = region.width / columns, region.height / rows
    inner = [side - 2 * min(_INSET * side, _WIDEST_INSET * dpi / INCH) for side in (width, height)]
    return [
        Box.around(region.x + (column + 0.5) * width, region.y + (row + 0.5) * height, *inner)
        for row in range(rows)
        for column in range(columns)
    ]


def find_boxes(scan: Scan) -> list[Box]:
    """Return a box inside each uniform rectangle of the scan, row by row, or an empty list if there is none.

    The boxes are upright even in a skewed scan, so that the pixels to be measured need no resampling.
    """
    from scipy import ndimage

    factor = max(1, round(_PITCH * scan.dpi / INCH))
    lab, pitch = scan.reduced(factor), factor * INCH / scan.dpi
    if min(lab.shape[:2]) * pitch < 2 * _SMALLEST:
        return []
    skew = skew_of(lab, pitch)
    cosine, sine = math.cos(skew), math.sin(skew)
    turn = np.array([[cosine, sine], [-sine, cosine]])  # This takes an upright (y, x) to the scan's.
    middle = (np.array(lab.shape[:2]) - 1) / 2
    offset = middle - turn @ middle
    planes = in_parallel(
        lambda c: ndimage.affine_transform(lab[..., c], turn, offset, order=1, mode="nearest"), range(3)
    )
    edges = _edges(upright := np.dstack(planes), pitch)
    found = _rectangles(edges, pitch)
    colours = np.array([_median_colour(upright, rectangle) for rectangle in found]).reshape(-1, 3)
    border = np.vstack([lab[0], lab[-1], lab[:, 0], lab[:, -1]])
    paper = np.median(border, axis=0)
    from_paper = np.linalg.norm(colours - paper, axis=1)
    alike = from_paper < _ONE_TINT
    if alike.all():
        return []

    inked = from_paper > _BARE  # This rules out the gutters between patches.
    fills = found[alike, 2:].prod(axis=1).max(initial=0) > _MOST * edges.size
    if fills and paper[0] < max(_DARKEST_PAPER, colours[~alike, 0].min(initial=100)):
        return []  # The border's colour is one cropped tint, and the other rectangles are what lies beside it.
    on_paper = (np.linalg.norm(border - paper, axis=1) < _ONE_TINT).mean() > _MARGIN
    found = found[inked] if on_paper and inked.any() else found
    cells = _lattice(found, edges)

    boxes = []
    for y, x, height, width in _in_rows(_joined(found, upright, pitch) if cells is None else cells):
        row, column = factor * (turn @ ([y, x] - middle) + middle + 0.5)
        lean = abs(math.sin(skew))
        inner = [
            side - lean * other - min(0.12 * side, 2 / pitch) for side, other in ((width, height), (height, width))
        ]
        boxes.append(_within(Box.around(column, row, *(factor * side for side in inner)), scan.whole))
    return [box for box in boxes if min(box.width, box.height) >= 4]


def skew_of(lab: Floats, pitch: float) -> float:
    """Return the scan's skew in radians. Edges at right angles agree once their directions are multiplied by four."""
    from scipy.ndimage import gaussian_filter

    def votes(channel: int) -> complex:
        down, across = (
            gaussian_filter(lab[..., channel], 0.6 / pitch, order, mode="nearest") for order in ((1, 0), (0, 1))
        )
        doubled = (across + 1j * down) ** 2
        return complex((doubled * doubled / (across**2 + down**2 + 1e-9)).sum())

    return float(np.angle(sum(in_parallel(votes, range(3)))) / 4)


def _edges(lab: Floats, pitch: float) -> Flags:
    """Return which pixels lie on an edge.

    Smoothing along an edge keeps it and averages the grain away. The threshold rises with the local noise.
    """
    from scipy import ndimage

    def steepness(axis: int) -> Floats:
        order, reach = np.roll([1, 0], axis).tolist(), np.roll([_ACROSS, _ALONG], axis) / pitch
        slopes = (ndimage.gaussian_filter(lab[..., channel], reach, order, mode="nearest") for channel in range(3))
        return np.sqrt(sum(slope**2 for slope in slopes)) / pitch

    strength, size = np.maximum(*in_parallel(steepness, range(2))), round(_SURROUND / pitch) | 1
    padded = np.pad(strength[::2, ::2].astype(np.float32), size // 2, "symmetric")
    windows, rank = np.lib.stride_tricks.sliding_window_view(padded, (size, size)), size**2 // 4
    # This is each window's lower quartile. Sorting is several times as fast as SciPy's percentile filter.
    bands = np.array_split(windows, -(-len(windows) // 8))
    coarse = np.vstack(in_parallel(lambda band: np.sort(band.reshape(*band.shape[:2], -1))[..., rank].copy(), bands))
    usual = coarse.repeat(2, axis=0).repeat(2, axis=1)[: len(lab), : lab.shape[1]]
    # The thresholds reject a smooth wave, which is steep nearly everywhere, and the foot of a stronger edge.
    steepest = ndimage.maximum_filter(strength, round(1.2 / pitch) | 1)
    return (strength > np.maximum(_FAINTEST, _ABOVE_NOISE * usual)) & (strength > 0.3 * steepest)


def _rectangles(edges: Flags, pitch: float) -> Floats:
    """Return the rectangles between the edges as rows of centre y, centre x, height and width, in pixels.

    The paper around the patches is left out.
    """
    from scipy import ndimage

    side = round(1.5 / pitch) | 1  # A gap in an edge that is narrower than this does not join two patches.
    labels, _ = ndimage.label(ndimage.maximum_filter(ndimage.minimum_filter(~edges, side), side - 2))
    found, touching = [], []
    for number, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        inside = labels[rows, columns] == number
        if min(inside.shape) * pitch >= _SMALLEST and inside.mean() > _RECTANGULAR:
            found.append([(rows.start + rows.stop - 1) / 2, (columns.start + columns.stop - 1) / 2, *inside.shape])
            touching.append(0 in (rows.start, columns.start, len(edges) - rows.stop, edges.shape[1] - columns.stop))
    rectangles, outer = np.array(found, float).reshape(-1, 4), np.array(touching, bool)
    if outer.all():
        return rectangles if len(rectangles) > 1 else rectangles[:0]
    return rectangles[~outer | _typical(rectangles, rectangles[~outer])]


def _typical(rectangles: Floats, among: Floats) -> Flags:
    """Return which rectangles have about the median size of those in `among`."""
    return np.abs(rectangles[:, 2:] / np.median(among[:, 2:], axis=0) - 1).max(axis=1) < _SIZE_TOLERANCE


def _lattice(rectangles: Floats, edges: Flags) -> Floats | None:
    """Return every cell of the lattice of rows and columns that most rectangles lie on, or None if there is none.

    This finds patches that have no visible edge, because they look like a neighbour or like the paper.
    """
    usual = rectangles[_typical(rectangles, rectangles)]
    if len(usual) < max(6, _FULL * len(rectangles)):
        return None
    size = np.percentile(usual[:, 2:], 30, axis=0)
    rows, columns = (
        [np.median(usual[group, axis]) for group in _groups(usual[:, axis], size[axis] / 3)] for axis in (0, 1)
    )
    cells = np.array([[y, x, *size] for y in rows for x in columns])
    crowded = min(np.diff(rows).min(initial=np.inf) / size[0], np.diff(columns).min(initial=np.inf) / size[1]) < 0.9
    if len(usual) < _FULL * len(cells) or crowded:
        return None
    middles = [Box.around(x, y, 0.7 * width, 0.7 * height) for y, x, height, width in cells]
    cells = cells[[edges[box.slices].mean() < _BUSY for box in middles]]
    distances = np.abs(rectangles[:, None, :2] - cells[:, :2])
    apart = (distances > (rectangles[:, None, 2:] + size) / 2).any(axis=-1).all(axis=1)
    return np.vstack([cells, rectangles[apart & (rectangles[:, 2:].prod(axis=1) > size.prod())]])


def _median_colour(lab: Floats, rectangle: Floats) -> Floats:
    y, x, height, width = rectangle
    return np.median(lab[Box.around(x, y, max(width / 2, 2), max(height / 2, 2)).slices], axis=(0, 1))


def _joined(rectangles: Floats, lab: Floats, pitch: float) -> Floats:
    """Merge neighbouring rectangles of the same colour that only a faint streak or step separates."""
    for one, other in itertools.combinations(range(len(rectangles)), 2):
        pair = rectangles[[one, other]]
        lows, highs = pair[:, :2] - pair[:, 2:] / 2, pair[:, :2] + pair[:, 2:] / 2
        gaps, span = lows.max(axis=0) - highs.min(axis=0), highs.max(axis=0) - lows.min(axis=0)
        if gaps.max() * pitch > _WIDEST_STREAK or -gaps.min() < _RECTANGULAR * span[gaps.argmin()]:
            continue
        between = np.append((lows.max(axis=0) + highs.min(axis=0)) / 2, np.abs(gaps))
        first, second, middle = (_median_colour(lab, rectangle) for rectangle in (*pair, between))
        if np.linalg.norm(first - second) < _ONE_TINT and np.linalg.norm(middle - first) < _STRONGEST_STREAK:
            union = np.append(lows.min(axis=0) + span / 2, span)
            return _joined(np.vstack([np.delete(rectangles, [one, other], axis=0), union]), lab, pitch)
    return rectangles


def _groups(values: Floats, gap: float) -> list[np.ndarray]:
    order = np.argsort(values)
    return np.split(order, np.flatnonzero(np.diff(values[order]) > gap) + 1)


def _in_rows(rectangles: Floats) -> Floats:
    rows = [rectangles[group] for group in _groups(rectangles[:, 0], np.median(rectangles[:, 2]) / 3)]
    return np.vstack([row[np.argsort(row[:, 1])] for row in rows])


def _within(box: Box, whole: Box) -> Box:
    x, y = max(box.x, 0), max(box.y, 0)
    return Box(x, y, min(box.x + box.width, whole.width) - x, min(box.y + box.height, whole.height) - y)
