"""From one profile to another as a single table, ready for the kernel."""

import numpy as np

from colortx.arrays import Floats
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.icc.sampling import rgb_axes
from colortx.images.encoding import Encoding
from colortx.lut.pixels import PixelTable
from colortx.lut.table import Table
from colortx.separation.grid import lab_axes

_RGB_NODES, _LAB_NODES, _CMYK_NODES = 52, 65, 21
_WHITE = {"RGB": (1, 1, 1), "CMYK": (0, 0, 0, 0), "Lab": (100, 0, 0)}


def pixel_table(
    source: Profile, destination: Profile, encodings: tuple[Encoding, Encoding], intent: str, bpc: bool
) -> PixelTable:
    """Sample Little CMS's exact conversion on a grid."""
    before, after = encodings
    if source.same_as(destination):
        # Going through Lab would separate CMYK anew, and turn black text into four inks.
        table = Table.sample(lambda values: values, [values[[0, -1]] for values in before.meanings()])
    else:
        table = Table.sample(lambda values: lcms.transform(values, source, destination, intent, bpc), _axes(source))
        if intent != "absolute":
            # Profiles miss white by a rounding error or more, which would put a faint screen on bare paper.
            node = tuple(
                np.abs(axis - white).argmin() for axis, white in zip(table.axes, _WHITE[source.space], strict=True)
            )
            if _is_near_white(table.values[node], destination.space):
                table.values[node] = _WHITE[destination.space]
    return PixelTable.pack(Table(table.axes, after.encode(table.values)), before.meanings(), after.dtype)


def _is_near_white(colour: Floats, space: str) -> bool:
    """Within 2% of full scale. A larger miss is the profile's intention."""
    return bool(np.abs(colour - _WHITE[space]).max() < (2.0 if space == "Lab" else 0.02))


def _axes(source: Profile) -> list[Floats]:
    if source.space == "Lab":
        return list(lab_axes(_LAB_NODES))
    if source.space == "CMYK":
        return [np.linspace(0, 1, _CMYK_NODES)] * 4
    return rgb_axes(source, _RGB_NODES)
