"""Which colours a printer can print."""

import numpy as np

from colortx.arrays import mesh
from colortx.colorimetry.difference import de76
from colortx.lut.table import Table
from colortx.separation.separator import Separator

FAR = 32.0
"""dE76. Greater distances from the gamut's surface are not told apart."""

_REACHED = 0.5  # dE76: a node that misses by less is inside
_SEARCHED = 12.0  # dE76: more than a cell is wide, so that both ends of every cell that the surface cuts are exact


def distance_to_gamut(separator: Separator, colorimetric: Table) -> Table:
    """From Lab to its dE76 from the gamut's surface, negative inside.

    With a sign the distance is linear across the surface, so interpolation finds the surface between the nodes.
    """
    from scipy.spatial import KDTree

    lab, printed = mesh(*colorimetric.axes), separator.forward(colorimetric.values)
    distance = de76(lab, printed)
    outside, near = distance > _REACHED, distance < 2 * _SEARCHED
    surface = KDTree(printed[outside], balanced_tree=False, compact_nodes=False)
    found = np.minimum(surface.query(lab[near], distance_upper_bound=_SEARCHED, workers=-1)[0], _SEARCHED)
    distance[near] = np.where(outside[near], np.where(found < _SEARCHED, found, distance[near]), -found)
    return Table(colorimetric.axes, np.minimum(distance, FAR)[..., None])
