"""A curve for each channel."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from colortx.arrays import Floats

_STEEP = 8.0  # a slope. Those of ordinary presses stay under 5
_LEAST_GAP = 0.0019  # a shorter stretch of zeros, or a smaller jump, is only rounding


@dataclass(frozen=True, eq=False)
class Curves:
    """Straight lines between points. Both arrays are (channels, points), and neither falls along a channel."""

    inputs: Floats
    outputs: Floats

    @classmethod
    def even(cls, outputs: Floats) -> Self:
        """From samples that are evenly spaced from 0 to 1."""
        return cls(np.broadcast_to(np.linspace(0, 1, outputs.shape[1]), outputs.shape), outputs)

    @classmethod
    def straight(cls, channels: int) -> Self:
        return cls.even(np.tile([0.0, 1.0], (channels, 1)))

    def __call__(self, values: Floats) -> Floats:
        """Channels are last. With fewer channels than curves, the first curves serve."""
        return np.stack([self.channel(at, values[..., at]) for at in range(values.shape[-1])], axis=-1)

    def channel(self, channel: int, values: Floats | float) -> Floats:
        return np.asarray(np.interp(values, self.inputs[channel], self.outputs[channel]))

    def sampled(self, count: int) -> Floats:
        """(channels, count), at even steps from 0 to 1."""
        return self(np.outer(np.linspace(0, 1, count), np.ones(len(self.inputs)))).T

    @property
    def smallest(self) -> Floats:
        """The lowest output above zero, for each curve that jumps there after a stretch of zeros. Otherwise 0."""
        rows, first = np.arange(len(self.inputs)), np.argmax(self.outputs > 0, axis=1)
        start, end, outputs = self.inputs[rows, first - 1], self.inputs[rows, first], self.outputs[rows, first]
        return np.where(
            (start > _LEAST_GAP) & (end - start < _LEAST_GAP) & (first > 0) & (outputs > _LEAST_GAP), outputs, 0
        )

    @property
    def is_gentle(self) -> bool:
        """Whether a grid can follow them, so that they may be applied to its nodes and not to every point."""
        slopes = np.diff(self.outputs) / np.maximum(np.diff(self.inputs), 1e-12)
        return bool(slopes.max() < _STEEP and not self.smallest.any())

    def mirrored(self, channels: int) -> Self:
        """The first few curves, for values that count down from 1 on both sides."""
        return type(self)(1 - self.inputs[:channels, ::-1], 1 - self.outputs[:channels, ::-1])

    @property
    def inverse(self) -> Self:
        """Where a curve is level, its inverse takes the far end of that stretch; but zero stays zero."""
        starts = np.arange(self.inputs.shape[1]) > 0
        return type(self)(np.maximum(self.outputs, starts * 1e-12), self.inputs)
