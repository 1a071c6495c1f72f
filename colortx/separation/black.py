"""Black generation: of all the ink mixes that print a colour, which one to prefer."""

import numpy as np

from colortx.arrays import Floats

# Name: (the darkness at which black starts, the power with which it then rises).
PRESETS = {
    "none": (0.0, 1.0),
    "ucr": (0.55, 1.8),
    "light": (0.35, 1.8),
    "medium": (0.15, 1.7),
    "heavy": (0.05, 1.25),
    "max": (0.0, 1.0),
}
_MAX_FADE_IN = 0.2  # of the darkness scale: `max` with a late start must not jump to full strength


def preferred_black(name: str, start: float | None, darkness: Floats, most: Floats, most_in_grey: Floats) -> Floats:
    """The black that a preset asks for. The solver departs from it where the colour demands.

    Args:
        name: One of PRESETS.
        start: Replaces the preset's start.
        darkness: Each colour's lightness, from 0 at paper to 1 at the darkest black.
        most: The most black with which the colour can be printed.
        most_in_grey: The same for a grey of that lightness.
    """
    usual_start, power = PRESETS[name]
    start = usual_start if start is None else start
    if name == "max":
        return most * _smoothstep((darkness - start) / _MAX_FADE_IN) if start else most
    along_greys = np.clip((darkness - start) / (1 - start), 0, 1) ** power
    # `most` peaks in a point on the grey axis. The flat top of the smoothstep keeps that crease out of the plates.
    return along_greys * _smoothstep(most / np.maximum(most_in_grey, 1e-6))


def _smoothstep(x: Floats) -> Floats:
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)
