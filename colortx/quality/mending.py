"""Leaving specks out of a tint, by putting clean pixels of the same tint in their place.

The metrics need a whole rectangle. A flat filling would lower the grain and break a screen, so each piece is copied
from the nearby place whose surroundings match its own best.
"""

import numpy as np

from colortx.arrays import Flags, Indices
from colortx.lut.pixels import Pixels
from colortx.quality.cells import Cells

_PIECE, _REACH = 2.0, 4.0  # mm: the side of a piece that is copied whole, and how far away it is sought
_SHIFTS = 600  # places that are tried, which puts a screen within a twentieth of its period
_COMPARED = 60  # pixels around a piece


def replacements(samples: Pixels, cells: Cells, covered: Flags) -> tuple[Indices, Indices]:
    """Return the covered pixels of `samples`, and the clean ones to put there. Each is shaped (2, pixels)."""
    from scipy.ndimage import maximum_filter

    reach = cells.count(_REACH) * cells.factor
    shifts = np.random.default_rng(0).integers(-reach, reach + 1, (2, _SHIFTS, 1))
    size = np.array(samples.shape[:2])[:, None]
    side = cells.count(_PIECE)
    within = np.indices((cells.factor, cells.factor)).reshape(2, 1, -1)

    def pixels_of(flags: Flags, corner: Indices) -> Indices:
        places = np.array(np.nonzero(flags)) + corner[:, None]
        pixels = (places[..., None] * cells.factor + within).reshape(2, -1)
        return pixels[:, (pixels < size).all(axis=0)]

    def is_clean(pixels: Indices) -> Flags:
        inside = ((pixels >= 0) & (pixels < size[..., None])).all(axis=0)
        return inside & ~covered[tuple(np.where(inside, pixels, 0) // cells.factor)]

    def thinned(pixels: Indices) -> Indices:
        return pixels[:, None, np.random.default_rng(0).permutation(pixels.shape[1])[:_COMPARED]]

    targets, sources = [], []
    for corner in np.unique(np.argwhere(covered) // side, axis=0) * side:
        start = np.maximum(corner - 2, 0)
        window = covered[start[0] : corner[0] + side + 2, start[1] : corner[1] + side + 2]
        hole = pixels_of(covered[corner[0] : corner[0] + side, corner[1] : corner[1] + side], corner)
        rim = thinned(pixels_of(maximum_filter(window, 5) & ~window, start))
        usable = is_clean(rim + shifts)
        shifted = samples[tuple(np.where(usable, rim + shifts, 0))].astype(np.float32)
        misses = (((shifted - samples[tuple(rim)]) ** 2).sum(axis=-1) * usable).sum(axis=1)
        order = np.lexsort((misses / np.maximum(usable.sum(axis=1), 1), -is_clean(thinned(hole) + shifts).sum(axis=1)))
        for shift in shifts[:, order].swapaxes(0, 1):
            clean = is_clean((hole + shift)[:, None])[0]
            targets.append(hole[:, clean])
            sources.append(hole[:, clean] + shift)
            hole = hole[:, ~clean]
            if not hole.size:
                break
    return np.hstack(targets), np.hstack(sources)
