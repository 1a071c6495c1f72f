"""Printers that take RGB from their driver. Little CMS applies what is built, and a closed form says what prints."""

import itertools

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError
from colortx.colorimetry.difference import de00

from support import ABSOLUTE, PERCEPTUAL, SimulatedPress, SimulatedProofer, cgats, lcms, random_ink, tool


def prints(rgb):
    """The driver balances the greys, and adds black to the darkest mixes."""
    cmy = 1 - np.clip(rgb, 0, 1)
    return SimulatedProofer().lab(np.column_stack([cmy * [0.85, 0.75, 1], cmy.prod(axis=1) ** 2]))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder, rgb = tmp_path_factory.mktemp("rgb"), np.array(list(itertools.product(np.linspace(0, 1, 6), repeat=3)))
    (folder / "chart.txt").write_text(cgats("RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B", np.hstack([255 * rgb, prints(rgb)])))
    colortx.build(folder / "chart.txt", folder / "rgb.icc", report=folder / "rgb.html", export=folder)
    return folder


def test_the_profile_predicts_and_separates(made):
    rgb, profile = np.random.default_rng(0).random((300, 3)), made / "rgb.icc"
    assert de00(lcms(rgb, profile, "lab", ABSOLUTE), prints(rgb)).mean() < 0.15
    assert de00(prints(lcms(prints(rgb), "lab", profile, ABSOLUTE)), prints(rgb)).mean() < 0.3
    white, black = lcms([[1, 1, 1], [0, 0, 0]], "srgb", profile, PERCEPTUAL)
    assert_allclose(white, 1, atol=1e-4)
    assert prints(black[None])[0, 0] < prints(np.zeros((1, 3)))[0, 0] + 1.5
    assert "Ready to use" in (made / "rgb.html").read_text()
    assert colortx.check(profile, made / "forward.txt").de00.max < 0.01
    assert "RGB" in tool("iccdump", profile)


def test_lists_are_in_rgb(made, folder):
    rgb = np.array([[200, 100, 50], [255, 255, 255]])
    (folder / "rgb.txt").write_text(cgats("RGB_R RGB_G RGB_B", rgb))
    assert de00(colortx.predict(made / "rgb.icc", "rgb.txt", "lab.txt").lab, prints(rgb / 255)).max() < 0.3
    colortx.separate(made / "rgb.icc", "lab.txt", "back.txt")
    assert_allclose(255 * (1 - colortx.read_chart("back.txt").ink), rgb, atol=0.2)


def test_an_image_converts_as_in_little_cms(made):
    pixels = np.random.default_rng(0).random((2000, 3))
    ours = colortx.transform("srgb", made / "rgb.icc")(pixels)
    assert de00(prints(ours), prints(lcms(pixels, "srgb", made / "rgb.icc", PERCEPTUAL))).mean() < 0.15


def test_it_serves_as_a_proofer(made, folder):
    ink = (0.15 + 0.6 * random_ink(200)) * [1, 1, 1, 0.5]
    tifffile.imwrite("job.tif", (65535 * ink[None]).round().astype("u2"), photometric="separated")
    done = colortx.proof("job.tif", "proof.tif", press=SimulatedPress(), proofer=made / "rgb.icc")
    assert done.image.space == "RGB"
    assert de00(prints(tifffile.imread("proof.tif")[0] / 65535), SimulatedPress().lab(ink)).mean() < 0.3


def test_what_only_inks_allow_is_refused(made):
    with pytest.raises(ColortxError, match=r"driver decides.*Leave out ink_limit="):
        colortx.build(made / "rgb.icc", ink_limit=2.5)
    with pytest.raises(ColortxError, match="no ink can be kept pure"):
        colortx.link(SimulatedPress(), made / "rgb.icc", keep_black=True)
    with pytest.raises(ColortxError, match="halftone dots"):
        colortx.fit(made / "chart.txt", model="neugebauer")
    with pytest.raises(ColortxError, match="takes RGB, and the patches are of CMYK"):
        colortx.check(made / "rgb.icc", "fogra39")
