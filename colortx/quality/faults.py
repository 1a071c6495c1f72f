"""Detecting faults in a scan that would spoil a measurement: clipping and JPEG blocking."""

import functools

import numpy as np

from colortx.arrays import Flags
from colortx.quality.scan import Box, Scan

_CLIPPED = 0.02  # of a channel's pixels
_BLOCKING = 1.15
_FEWEST_BLOCKS = 400
_EDGES = 0.25  # the share of the lines with the largest steps that is ignored, since an edge may lie along them


def is_clipped(scan: Scan, box: Box) -> bool:
    """Return whether a channel is clipped in enough of the box's pixels to hide noise."""
    return bool(_clipped_channels(scan, box).any())


def is_wholly_clipped(scan: Scan, box: Box) -> bool:
    """Return whether every channel is clipped, so that none shows the noise truly."""
    return bool(_clipped_channels(scan, box).all())


def _clipped_channels(scan: Scan, box: Box) -> Flags:
    samples = scan.samples[box.slices]
    step = max(1, min(box.width, box.height) // 200)
    samples = samples[::step, ::step, : 1 if scan.encoding.space == "Lab" else None]
    ends = (samples == 0) | (samples == scan.encoding.top)
    return np.asarray(ends.mean(axis=(0, 1)) > _CLIPPED) if ends.any() else ends[0, 0]


def has_blocks(scan: Scan, boxes: list[Box]) -> bool:
    """Return whether the boxes show JPEG blocking, which survives saving in another format.

    Its sign is that steps between neighbouring pixels are larger at every eighth pixel, in both directions.
    An edge makes one such step, and blocks make them all the way across.
    """
    sums, counts, summed = np.zeros((3, 2, 8))
    for box in boxes:
        plane = functools.reduce(np.add, np.moveaxis(scan.samples[box.slices][:512, :512], -1, 0), np.float32(0))
        for axis, start in enumerate((box.y, box.x)):
            steps = np.abs(np.diff(plane, axis=axis)).sum(axis=1 - axis)
            phases = (start + np.arange(len(steps))) % 8
            for phase in np.unique(phases):
                ranked = np.sort(steps[phases == phase])
                usual = ranked[: max(1, int((1 - _EDGES) * len(ranked)))]
                sums[axis, phase] += usual.sum()
                summed[axis, phase] += len(usual) * plane.shape[1 - axis]
            counts[axis] += np.bincount(phases, minlength=8) * plane.shape[1 - axis]
    if counts.min() < 8 * _FEWEST_BLOCKS:
        return False
    means = np.sort(sums / summed, axis=1)
    return bool((means[:, -1] > _BLOCKING * means[:, -2]).all())
