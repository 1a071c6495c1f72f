import re

import numpy as np
import pypdf
import pytest
import tifffile
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00
from colortx.inputs.sources import read_list
from colortx.measurements.inks import CMYK
from colortx.targets.design import design
from colortx.targets.layout import PAPERS, Layout

from support import random_ink, tool

LIMIT = 2.8


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return colortx.target(tmp_path_factory.mktemp("target") / "chart.tif", 101, ink_limit=LIMIT)


def centres(made, size=10):
    """In mm, from each patch's name."""
    spots = [re.fullmatch(r"([A-Z])(\d+)", place).groups() for place in read_list(made.reference, colours=False).places]
    return (
        np.array([[30 + (int(step) - 1) * (size + 1), 26 + (ord(strip) - 65) * size] for strip, step in spots])
        + size / 2
    )


def test_it_has_paper_solids_ramps_greys_and_repeats_within_the_limit(made):
    ink = made.ink
    assert len(ink) == 101
    assert 2 <= len(ink) - len(np.unique(ink, axis=0)) <= 5
    assert LIMIT - 0.02 < ink.sum(axis=1).max() <= LIMIT + 1e-9
    for one in np.eye(4, dtype=bool):
        ramp = np.unique(ink[~ink[:, ~one].any(axis=1)][:, one])
        assert (ramp[0], ramp[-1], len(ramp) >= 4) == (0, 1, True)
    assert np.sum((ink[:, 1] == ink[:, 2]) & (ink[:, 0] > ink[:, 1]) & (ink[:, 1] > 0) & (ink[:, 3] == 0)) >= 2


def test_the_tiff_prints_what_the_references_say(made):
    with tifffile.TiffFile(made.sheets[0]) as tiff:
        page, pixels = tiff.pages[0], tiff.asarray()
        assert (page.shape, page.resolution, page.photometric.name) == ((3508, 2480, 4), (300, 300), "SEPARATED")
        assert "InterColorProfile" not in page.tags
    x, y = (centres(made) * 300 / 25.4).astype(int).T
    for file in (made.reference, made.ti1, made.ti2):
        assert_allclose(pixels[y, x] / 255, read_list(file, colours=False).ink[:101], atol=1e-6)
    assert pixels[:1500].sum(axis=-1).max() <= 255 * LIMIT


def test_the_pdf_prints_the_same(made):
    (page,) = pypdf.PdfReader(made.pdf).pages
    assert_allclose([page.mediabox.width, page.mediabox.height], [595.28, 841.89], atol=0.01)
    assert "101 patches" in page.extract_text()
    fills = {}
    for operands, operator in page.get_contents().operations:
        if operator == b"k":
            ink = operands
        elif operator == b"re":
            left, bottom, width, height = map(float, operands)
            fills[left + width / 2, 297 - bottom - height / 2] = ink
    assert_allclose(np.array([fills[tuple(centre)] for centre in centres(made)], float), made.ink, atol=1e-5)


def test_argyll_takes_the_references(made, profiles, folder):
    name = made.ti1.removesuffix(".ti1")
    tool("fakeread", "-l", profiles[2], name)
    assert_allclose(colortx.read_chart(f"{name}.ti3", reference=made.reference).ink, made.ink, atol=1e-6)
    (folder / "own.ti1").write_text((folder / made.ti1).read_text())
    tool("printtarg", "-ii1", "own")
    assert_allclose(read_list("own.ti2", colours=False).ink[:101], made.ink, atol=1e-3)


def test_its_patches_teach_more_than_targens(made, proof, folder):
    def error(ink):
        chart = colortx.Chart("simulated", range(len(ink)), ink, proof.lab(ink))
        unseen = random_ink(2000, LIMIT)
        return de00(colortx.fit(chart).lab(unseen), proof.lab(unseen)).mean()

    tool("targen", "-d4", "-l280", "-f101", "argyll")
    assert error(made.ink) < error(read_list("argyll.ti1", colours=False).ink)


def test_a_file_of_someone_elses_is_not_replaced(folder):
    (folder / "job.pdf").write_bytes(b"%PDF")
    with pytest.raises(ColortxError, match="did not make it"):
        colortx.target("job.tif", 40, rgb=True)
    assert [path.name for path in folder.iterdir()] == ["job.pdf"]


@pytest.mark.slow
def test_rgb_on_several_sheets_and_over_an_earlier_chart(folder):
    colortx.target("rgb.tif", 90, rgb=True, paper="Letter", patch_size=30)
    with pytest.warns(ColortxWarning, match="was of another chart"), pytest.warns(ColortxWarning, match="3.tif is no"):
        made = colortx.target("rgb.tif", 50, rgb=True, paper="Letter", patch_size=30)
    assert made.sheets == ("rgb.tif", "rgb-2.tif")
    assert len(pypdf.PdfReader(made.pdf).pages) == 2
    x, y = (centres(made, 30)[:20] * 300 / 25.4).astype(int).T
    assert_allclose(
        1 - tifffile.imread("rgb.tif")[y, x] / 255, read_list(made.reference, colours=False).ink[:20], atol=1e-6
    )


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("size", [6, 14.5])
def test_every_patch_lies_on_a_sheet_with_room_to_start_a_scan(paper, size):
    sheets = Layout.of(random_ink(997), paper, size).sheets("", "")
    boxes = [box for sheet in sheets for box in sheet.boxes]
    assert sum(box.width == size for box in boxes) >= 997
    assert max(box.left + box.width for box in boxes) <= min(PAPERS[paper][0] - 22, 29 + 240)
    assert max(box.top + box.height for box in boxes) <= PAPERS[paper][1] - 10


def test_a_large_chart_has_as_many_different_patches_as_asked():
    ink = design(1000, CMYK, 1.0)
    assert (len(ink), len(np.unique(ink, axis=0))) == (1000, 975)
    assert ink.sum(axis=1).max() <= 1 + 1e-9


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("c.png", {}, r"End the name in \.tif"),
        ("c.tif", {"patches": 39}, "from 40"),
        ("c.tif", {"ink_limit": 0.5}, "ink limit is 50%"),
        ("c.tif", {"rgb": True, "ink_limit": 3}, "driver limits"),
        ("c.tif", {"paper": "A5"}, "unknown paper"),
        ("c.tif", {"patch_size": float("nan")}, "patch size"),
    ],
)
def test_a_bad_request_writes_nothing(name, options, cause, folder):
    with pytest.raises(ColortxError, match=cause):
        colortx.target(name, **options)
    assert not list(folder.iterdir())
