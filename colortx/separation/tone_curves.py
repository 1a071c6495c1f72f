"""Each ink's tone: a scale from 0 at paper to 1 at the solid, on which equal steps change the colour equally.

The solver works in tones. A range of tints that all print alike takes almost no room on that scale, and a jump takes
as much as its colour does, so every ink has a slope everywhere.
"""

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.spaces import absolute_to_relative
from colortx.lut.curves import Curves
from colortx.models.printer import Printer
from colortx.threads import in_parallel

_TINTS = np.concatenate([np.arange(0, 10, 1), np.arange(10, 200, 5), np.arange(200, 1001, 10)]) / 1000
_BENEATH = np.array([0, 0.5, 1])  # the amounts of the other inks, over which each ramp is followed
_EVEN_SHARE = 0.02  # of the scale is shared evenly, so that every tint has a tone of its own
_NEW_COLOUR = 0.3  # dE76
_NEARLY_SOLID = 0.94
_HALFWAY = 0.48  # not quite half, or a round tint such as 1% under a 2% dot would lie on the step itself
_LEAST_DOT = 0.01  # of tone. A dot that does not print has none, and its gap would be lost between a profile's samples


def measure_tones(printer: Printer, channels: int, nodes: int) -> tuple[Curves, Floats]:
    """The curves from ink to tone, and for each ink the amount past which it prints no new colour.

    Where an ink turns back, that amount's tone is one of so many even `nodes`, so that no table cuts off the turn.
    Channels that the printer lacks get a straight line.
    """
    tones, useful, paper = np.tile(_TINTS, (channels, 1)), np.ones(channels), printer.paper
    inks = range(len(printer.inks))
    mixes = [mesh(*[_TINTS if at == ink else _BENEATH for at in inks]) for ink in inks]
    for ink, lab in enumerate(in_parallel(lambda part: absolute_to_relative(printer.lab(part), paper), mixes)):
        ramps = np.moveaxis(lab, ink, 0).reshape(len(_TINTS), -1)
        ramps /= np.sqrt(ramps.shape[1] / 3)  # a distance is then the root mean square over the ramps
        travelled = np.append(0, np.cumsum(np.linalg.norm(np.diff(ramps, axis=0), axis=1)))
        if travelled[-1] > _NEW_COLOUR:
            tones[ink] += (1 - _EVEN_SHARE) * (travelled / travelled[-1] - _TINTS)
            useful[ink] = _last_useful(ramps)
            turn = np.interp(useful[ink], _TINTS, tones[ink])
            if 0 < (node := np.round(turn * (nodes - 1)) / (nodes - 1)) < 1:
                tones[ink] = np.interp(tones[ink], [0, turn, 1], [0, node, 1])
    return Curves(np.tile(_TINTS, (channels, 1)), tones), useful


def without_small_dots(to_ink: Curves, smallest: float) -> Curves:
    """The same curves, with each tint under the smallest dot rounded to none or to that dot, whichever looks nearer."""
    if not smallest:
        return to_ink
    dot = np.maximum(to_ink.inverse(np.full(len(to_ink.inputs), smallest)), _LEAST_DOT)[:, None]
    above = to_ink.outputs[0] > smallest
    tones = np.hstack([dot * [0, _HALFWAY, _HALFWAY + 1e-9, 1], np.maximum(to_ink.inputs[:, above], dot + 1e-9)])
    return Curves(tones, np.tile([0, 0, smallest, smallest, *to_ink.outputs[0, above]], (len(tones), 1)))


def _last_useful(ramps: Floats) -> float:
    """An ink that saturates stands still from there on, and one that reverses goes back over its own colours."""
    distance = np.linalg.norm(ramps[:, None] - ramps, axis=-1)
    step = np.append(0, np.diag(distance, 1))
    # Row t: how far the colours of all tints lie from those up to tint t. Between two samples lie colours too.
    beyond = np.minimum.accumulate(np.sqrt(np.maximum(distance**2 - (step[:, None] / 2) ** 2, 0))).max(axis=1)
    last = _TINTS[np.argmax(beyond < _NEW_COLOUR)]
    return float(last) if last < _NEARLY_SOLID else 1.0
