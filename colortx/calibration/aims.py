"""What a press can be calibrated to. Tints and tone values are 0-1."""

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import D50, compress, lab_to_xyz
from colortx.measurements.inks import CMYK
from colortx.models.printer import Printer
from colortx.models.tone import apparent_area, tone_value

ISO_GAINS = {
    "iso-a": (-0.3650, 0.6730, -1.0108, 0.7029),
    "iso-b": (-0.5877, 1.3575, -1.7678, 0.9980),
    "iso-c": (-0.7854, 1.9934, -2.4956, 1.2876),
    "iso-d": (-0.4441, 1.4386, -2.3805, 1.3860),
    "iso-e": (-0.0438, 0.7664, -2.1929, 1.4703),
}
"""ISO 12647-2's tone value increase, as the factors of the tint's fourth to first powers."""
LINEAR, GREY = "linear", "grey"
NAMES = (*ISO_GAINS, LINEAR, GREY)

# TR015's reference scales. Each has the three terms of its tone value increase, and its range of reflectance.
_THREE_INKS, _BLACK = ((0.24321, 0.02246, 0.00670), 0.956649), ((0.19421, 0.00967, 0.00555), 0.978223)


def iso_tone(aim: str, tints: Floats) -> Floats:
    """Return the tone values of one of the ISO aims. Its rounded factors are made to keep the solid."""
    return tints + np.polyval([*ISO_GAINS[aim], 0], tints) - sum(ISO_GAINS[aim]) * tints


def tones_of(printer: Printer, ink: str, tints: Floats, *, visual: bool = False) -> Floats:
    """Return the tone values of one ink's tints.

    A process ink's are Murray-Davies areas, from the part of XYZ that it absorbs. Those of other inks, and of all with
    `visual`, are ISO 20654's.
    """
    lab = printer.lab(np.outer([0, *tints, 1], np.equal(printer.inks, ink)))
    return (tone_value(lab) if visual or ink not in CMYK else apparent_area(lab, ink))[1:-1]


def grey_mixes(cyan: Floats) -> Floats:
    """Return the C, M and Y that TR015 defines as grey, such as 50, 40 and 40%."""
    other = np.polyval([0.294, -0.041, 0.747, 0], cyan)
    return np.column_stack([cyan, other, other])


def grey_aim(cyan: Floats, paper: Floats, overprint: Floats) -> Floats:
    """Return TR015's absolute Lab for `grey_mixes`. The paper's cast fades out, and that of solid CMY comes in last."""
    shadow = np.maximum(2 * cyan - 1, 0) ** 4
    cast = np.outer(1 - cyan, paper[1:]) + np.outer(shadow, overprint[1:])
    return np.column_stack([_tone_scale(cyan, paper, overprint, _THREE_INKS), cast])


def black_aim(tints: Floats, paper: Floats, solid: Floats) -> Floats:
    """Return TR015's absolute L* for tints of black."""
    return _tone_scale(tints, paper, solid, _BLACK)


def _tone_scale(tints: Floats, paper: Floats, solid: Floats, scale: tuple[tuple[float, ...], float]) -> Floats:
    """Light tones are the same on every press, relative to its paper. Darker ones bend to end in its own solid."""
    (height, skew, width), usual_range = scale
    middle = tints - 0.5
    gain = tints * (1 - tints) * (4 * height - 21 * skew * middle + 64 * width * middle**2)
    reference, white = 1 - usual_range * (tints + gain), lab_to_xyz(paper, D50)[1]
    darkest = lab_to_xyz(solid, D50)[1] / white
    knee, own_range = (0.7 + 0.3 * np.cbrt(darkest)) ** 3, 1 - darkest
    depth = np.maximum((knee - reference) / (knee - 1 + usual_range), 0)
    return 116 * compress(white * (reference - (own_range - usual_range) * depth ** (1 + own_range / 2))) - 16
