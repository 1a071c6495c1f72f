"""Applying a table to 8 and 16-bit pixels: the compiled kernel, and its NumPy twin."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from colortx.arrays import Floats
from colortx.errors import warn
from colortx.lut.table import Table, interpolate
from colortx.threads import in_parallel

Pixels = NDArray[np.unsignedinteger[Any]]
Kernel = Callable[[Pixels, Pixels, NDArray[np.float32], NDArray[np.float32]], None]

_LANES = 4  # every node is padded to this many outputs, so that it is one vector
_BAND = 1 << 18  # pixels per task


@dataclass(frozen=True, eq=False)
class PixelTable:
    """A table laid out for the kernel, from one sample type to another."""

    positions: NDArray[np.float32]
    """(inputs, 256 or 65536): each input code's place on its axis."""
    grid: NDArray[np.float32]
    """(nodes, ..., 4), in output codes. Values beyond the codes' range are clipped after interpolation."""
    outputs: int
    dtype: np.dtype[Any]

    @classmethod
    def pack(cls, table: Table, meanings: Sequence[Floats], dtype: np.dtype[Any]) -> Self:
        """`table` gives output codes of `dtype`; `meanings` holds, for each input, the value of each of its codes."""
        positions = np.array([table.position(channel, values) for channel, values in enumerate(meanings)], np.float32)
        *nodes, outputs = table.values.shape
        grid = np.zeros((*nodes, _LANES), np.float32)
        grid[..., :outputs] = table.values
        return cls(positions, grid, outputs, dtype)

    def apply(self, pixels: Pixels) -> Pixels:
        """Convert an array of any leading shape, on every core."""
        source = np.ascontiguousarray(pixels).reshape(-1, pixels.shape[-1])
        result = np.empty((len(source), self.outputs), self.dtype)
        kernel = best_kernel()

        def convert(start: int) -> None:
            kernel(source[start : start + _BAND], result[start : start + _BAND], self.positions, self.grid)

        in_parallel(convert, range(0, len(source), _BAND))
        return result.reshape(*pixels.shape[:-1], self.outputs)


def best_kernel() -> Kernel:
    try:
        from colortx.lut._kernel import apply
    except ImportError:
        warn("the compiled kernel is missing, so conversion is slow. Install a C compiler, then colortx again.")
        return numpy_kernel
    return apply


def numpy_kernel(source: Pixels, result: Pixels, positions: NDArray[np.float32], grid: NDArray[np.float32]) -> None:
    """The twin of `apply` in _kernel.c: its test oracle, and the fallback where nothing could be compiled."""
    places = positions[np.arange(len(positions)), source].astype(float)
    values = interpolate(grid.astype(float), places)[:, : result.shape[1]]
    result[:] = np.clip(values, 0, np.iinfo(result.dtype).max) + 0.5
