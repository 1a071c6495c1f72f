"""Inks beyond CMYK, stored as a TIFF's extra channels."""

import numpy as np
import pytest
import tifffile

import colortx
from colortx import ColortxError
from colortx.icc import container, tags
from colortx.lut.table import Table

from jobs import photoshop_channels

pytestmark = pytest.mark.usefixtures("folder")
NAMES = ["Cyan", "Magenta", "Yellow", "Black", "Orange", "Green"]
INKS = np.array([10, 20, 30, 40, 200, 100], np.uint8)


@pytest.fixture
def link(folder):
    """A link from six inks whose C and M are the orange and the green that it is given."""
    grid = Table.identity(*tags.unit(6))
    table = Table(grid.axes, grid.values[..., [4, 5, 2, 3]])
    contents = {"A2B0": tags.lut16(table, tags.unit(6), tags.unit(4)), "clrt": tags.colorants(NAMES, np.zeros((6, 3)))}
    (folder / "link.icc").write_bytes(container.assemble(2, "link", ("6CLR", "CMYK"), contents, container.UNDATED))
    return "link.icc"


def converted(link, pixel, **stored):
    tifffile.imwrite("in.tif", np.tile(pixel, (2, 9, 1)), photometric="separated", planarconfig="contig", **stored)
    colortx.convert("in.tif", "out.tif", link=link, embed=False)
    return tifffile.imread("out.tif")[0, 0].tolist()


@pytest.mark.parametrize("kind", ["unspecified", "unassalpha"])
def test_unnamed_channels_are_the_further_inks_in_order(link, kind):
    assert converted(link, INKS, extrasamples=[kind] * 2) == [200, 100, 30, 40]
    with pytest.raises(ColortxError, match=r"CMYK with 1 extra channels, but link\.icc is for 6CLR"):
        converted(link, INKS[:5], extrasamples=[kind])


def test_photoshops_channels_go_by_their_names_and_are_inverted(link):
    tag = photoshop_channels(*((name, 7, (5000, 0, 0, 0), 2) for name in ("Green", "Orange")))
    stored = np.append(INKS[:4], 255 - INKS[:3:-1])
    assert converted(link, stored, extrasamples=[0, 0], extratags=[tag]) == [200, 100, 30, 40]
