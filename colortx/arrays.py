"""The array convention: floats of any leading shape, channels last."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colortx.errors import ColortxError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def as_channels(values: ArrayLike, channels: int, what: str) -> Floats:
    """Check a caller's array: finite numbers, with `channels` of them on the last axis."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ColortxError(f"{what} must be an array of numbers.") from error
    if array.shape[-1:] != (channels,):
        raise ColortxError(f"{what} needs {channels} values on its last axis, but its shape is {array.shape}.")
    if not np.isfinite(array).all():
        raise ColortxError(f"{what} holds NaN or infinity.")
    return array


def in_chunks(work: Callable[[Floats], Floats], rows: Floats, size: int = 1024) -> Floats:
    """`work(rows)`, done `size` rows at a time so that its temporary arrays stay small."""
    return np.concatenate([work(chunk) for chunk in np.split(rows, range(size, len(rows), size))])


def spread_rows(points: Floats, count: int) -> Indices:
    """Up to `count` rows that spread evenly: the first, then each time the farthest from those before it."""
    rows, distance = [0], np.full(len(points), np.inf)
    while len(rows) < min(count, len(points)):
        distance = np.minimum(distance, ((points - points[rows[-1]]) ** 2).sum(axis=1))
        rows.append(int(distance.argmax()))
    return np.array(rows)


def smoothstep(x: Floats) -> Floats:
    """From 0 at x = 0 to 1 at x = 1, level at both ends and beyond them."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def mesh(*axes: Floats) -> Floats:
    """Every combination of the axes' values, shaped (len(axes[0]), ..., len(axes))."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
