"""Choosing a link's black to minimise metamerism.

Many mixes print the same colour on average over several lights. The best one matches the source under each light.
"""

from dataclasses import dataclass, replace

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import hue_linear_to_lab
from colortx.lut.table import Table
from colortx.separation import gamut
from colortx.separation.channels import CHANNELS, K, black_of
from colortx.separation.pure_inks import Draft
from colortx.separation.separator import Separator
from colortx.separation.solver import Goal

COARSE = (np.linspace(0, 1, 11),) * CHANNELS
"""The axes of a grid of every second node of a link. Shifts between lights change slowly, and so should black."""

_TRIED = np.linspace(0, 1, 11)
_FIRMNESS = 4.0
_USUAL_BLACK = 0.3  # the dE00 that is as bad as black 100% away from the black generation's
_TIED_COST = 0.03  # Blacks whose costs are within this squared dE00 are averaged, so the choice cannot jump.
_REACH = 0.6  # coarse nodes
_LIGHTEST = 0.2  # The change of black fades out in mixes whose highest tone is under this.


@dataclass(frozen=True, eq=False)
class Shifts:
    """The difference of each light's Lab from the mean over the lights, for the source and the destination.

    Both are grids over the `COARSE` tones, shaped (nodes, ..., lights, 3). `weights` has an entry for each light.
    """

    source: Floats
    destination: Floats
    weights: Floats


def choose_black(draft: Draft, separator: Separator, shifts: Shifts) -> None:
    """Make the draft prefer at each node the black with the least weighted sum of squared dE00 over the lights."""
    from scipy.ndimage import gaussian_filter

    coarse = (slice(None, None, 2),) * CHANNELS
    aims, usual, solid = draft.aims[coarse], draft.ink[coarse], black_of(draft.ink)
    wanted = hue_linear_to_lab(aims)[..., None, :] + shifts.source
    shift_of = Table(COARSE, shifts.destination.reshape(*shifts.destination.shape[:CHANNELS], -1))
    goal = Goal(aims, gamut.metric(aims, gamut.NEAREST), usual, _FIRMNESS * solid)

    blacks, costs, ink = [], [], usual
    for black in _TRIED:
        ink = separator.solve(replace(goal, preferred=black * solid), ink)
        printed = separator.forward(ink)[..., None, :] + shift_of(ink).reshape(wanted.shape)
        blacks.append(ink[..., K])
        costs.append(de00(wanted, printed) ** 2 @ shifts.weights + (_USUAL_BLACK * (ink - usual)[..., K]) ** 2)
    shares = np.exp((np.min(costs, axis=0) - costs) / _TIED_COST)
    change = gaussian_filter(np.average(blacks, axis=0, weights=shares) - usual[..., K], _REACH, mode="nearest")

    nodes = mesh(*[np.linspace(0, 1, count) for count in draft.ink.shape[:-1]])
    # The change fades towards paper, where black would print as stray dots.
    change = Table(COARSE, change[..., None])(nodes) * np.minimum(nodes.max(axis=-1, keepdims=True) / _LIGHTEST, 1)
    draft.firmness = _FIRMNESS * solid
    draft.ink = separator.solve(draft.goal(np.clip(draft.ink + change * solid, 0, 1)), draft.ink)
