"""The colours in which grain shows most, and where a proof will look smoother or rougher than its print."""

from collections.abc import Callable

import numpy as np

from colortx.arrays import Floats
from colortx.models.model import Facts
from colortx.separation import gamut
from colortx.separation.separator import Separator

_GRAIN_TOLERANCE = 0.25  # Graininess may differ by this share of the rougher, as in `compare`.
_STEPS = 33
_BLENDS = {"skin": ([88, 7, 12], [66, 18, 22], [36, 16, 18]), "sky": ([90, -4, -10], [68, -8, -30], [44, -2, -42])}


def areas(separator: Separator) -> dict[str, Floats]:
    """Return blends of media-relative Lab from light to dark, for greys, skin and sky."""
    ends = {"greys": np.array([[95, 0, 0], [separator.black.darkest_neutral + 5, 0, 0]])}
    ends |= {name: np.array(colours) for name, colours in _BLENDS.items()}
    along = np.linspace(0, 1, _STEPS)
    return {
        name: np.column_stack([np.interp(along, np.linspace(0, 1, len(lab)), values) for values in lab.T])
        for name, lab in ends.items()
    }


def _inks_for(separator: Separator, lab: Floats) -> Floats:
    """Return the printer's own inks for media-relative Lab."""
    return separator.channels.to_printer(separator.to_ink(separator.tones(separator.clipped(lab), gamut.NEAREST)))


def compared(
    press: Separator, press_grain: Callable[[Floats], Floats], proof_grain: Callable[[Floats], Floats]
) -> list[Facts]:
    """Compare the light, middle and dark thirds of each area. Both functions take the press's inks."""
    found = []
    for name, lab in areas(press).items():
        for part, ink in zip(("light", "middle", "dark"), np.array_split(_inks_for(press, lab), 3), strict=True):
            printed, proofed = float(press_grain(ink).mean()), float(proof_grain(ink).mean())
            looks = "rougher" if proofed > printed else "smoother"
            looks = "alike" if abs(proofed - printed) <= _GRAIN_TOLERANCE * max(printed, proofed) else looks
            found.append({"area": f"{part} {name}", "press": printed, "proof": proofed, "looks": looks})
    return found
