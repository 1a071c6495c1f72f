"""The array convention: floats of any leading shape, channels last."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colortx.errors import ColortxError

Floats = NDArray[np.float64]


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


def mesh(*axes: Floats) -> Floats:
    """Every combination of the axes' values, shaped (len(axes[0]), ..., len(axes))."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
