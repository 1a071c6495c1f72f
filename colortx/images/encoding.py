"""What an image's integer samples stand for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from colortx.arrays import Floats
from colortx.lut.pixels import Pixels


@dataclass(frozen=True)
class Encoding:
    """Colour values are RGB or ink from 0 to 1, or Lab. In memory, a* and b* are always offset, never signed."""

    space: str
    """RGB, CMYK or Lab."""
    depth: int
    """8 or 16 bits."""
    legacy_lab: bool = False
    """TIFF's ICCLab form, whose 16-bit L* 100 is 0xFF00."""

    @property
    def channels(self) -> int:
        return 4 if self.space == "CMYK" else 3

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(f"uint{self.depth}")

    def meanings(self) -> list[Floats]:
        """For each channel, the value of each of its codes."""
        scale, zero = self._scale()
        return list((np.arange(2**self.depth) - zero[:, None]) / scale[:, None])

    def encode(self, values: Floats) -> Floats:
        """Codes for colour values, neither rounded nor clipped."""
        scale, zero = self._scale()
        return values * scale + zero

    def _scale(self) -> tuple[Floats, Floats]:
        """Per channel: codes per unit, and the code of zero."""
        top, step = 2.0**self.depth - 1, 2.0 ** (self.depth - 8)
        if self.space != "Lab":
            return np.full(self.channels, top), np.zeros(self.channels)
        white = 255 * step if self.legacy_lab else top
        return np.array([white / 100, step, step]), np.array([0, 128 * step, 128 * step])


def change_depth(samples: Pixels, dtype: np.dtype[Any]) -> Pixels:
    """The same fractions of full scale, in another sample type."""
    if samples.dtype == dtype:
        return samples
    wide = samples.astype(np.uint32)
    return (wide * 257 if dtype == np.uint16 else (wide + 128) // 257).astype(dtype)
