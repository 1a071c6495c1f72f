"""Transforms of arrays: through profiles, through links, and separated anew."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00

from support import PERCEPTUAL, lcms, random_ink, through_link, tool

pytestmark = pytest.mark.usefixtures("folder")
RGB = np.random.default_rng(0).random((500, 3))


@pytest.fixture(scope="module")
def separation(profiles):
    return colortx.transform("srgb", profiles[2])


@pytest.mark.parametrize(("dtype", "top"), [("u1", 255), (">u2", 65535), ("f4", 1), ("f8", 1)])
def test_any_array_is_converted_in_its_own_type(separation, profiles, dtype, top):
    pixels = (RGB * top).astype(dtype).reshape(5, 10, 10, 3)[:, ::-1]
    result = separation(pixels)
    assert (result.shape, result.dtype) == ((5, 10, 10, 4), np.dtype(dtype).newbyteorder("="))
    expected = lcms(pixels.reshape(-1, 3) / top, "srgb", profiles[2], PERCEPTUAL)
    assert np.abs(result.reshape(-1, 4) / top - expected).mean() < 0.002
    assert separation(pixels[:0]).shape == (0, 10, 10, 4)


def test_float_lab_is_in_its_own_units():
    assert_allclose(colortx.transform("srgb", "lab")([1.0, 0, 0]), [54.29, 80.81, 69.89], atol=0.03)  # CSS Color 4


def test_a_transform_goes_to_other_processes(separation):
    fresh, expected = len(pickle.dumps(separation)), separation(RGB.astype("f4"), np.uint8)
    assert len(pickle.dumps(separation)) == fresh
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_array_equal(pool.submit(separation, RGB.astype("f4"), np.uint8).result(), expected)


@pytest.mark.parametrize(
    ("pixels", "cause"),
    [
        ([[255, 0, 0]], "no fixed scale"),
        (np.zeros((2, 4)), "needs 3 values"),
        ([np.nan, 0, 0], "NaN"),
        ("red", "scale"),
    ],
)
def test_an_array_that_is_not_pixels_is_refused(separation, pixels, cause):
    with pytest.raises(ColortxError, match=cause):
        separation(pixels)


def test_floats_on_the_wrong_scale_are_warned_of(separation):
    with pytest.warns(ColortxWarning, match="outside the range of 0 to 1"):
        separation(255 * RGB)


@pytest.mark.parametrize("version", ["2.4", "4.3"])
@pytest.mark.parametrize("source", ["rgb", "cmyk"])
def test_anyones_link_is_applied_as_little_cms_applies_it(profiles, source, version):
    tool("linkicc", "-olink.icc", "-t1", f"-r{version}", "*sRGB" if source == "rgb" else profiles[4], profiles[2])
    values = RGB if source == "rgb" else random_ink(500)
    ours, theirs = colortx.transform(link="link.icc")(values), through_link(values, "link.icc")
    assert de00(lcms(ours, profiles[2], "lab"), lcms(theirs, profiles[2], "lab")).mean() < 0.1


def test_with_a_link_the_embedded_profile_is_the_one_named(profiles):
    tool("linkicc", "-olink.icc", "*sRGB", profiles[2])
    tifffile.imwrite("in.tif", np.full((2, 2, 3), 255, np.uint8), photometric="rgb")
    assert colortx.convert("in.tif", "out.tif", link="link.icc", to=profiles[2]).profile.startswith("fogra39")
    with pytest.warns(ColortxWarning, match="has no profile"):
        assert colortx.convert("in.tif", "out.tif", link="link.icc").ink_reached == 0
    for options, cause in [
        ({"to": "srgb"}, "converts to CMYK, but to= is RGB"),
        ({"intent": "relative"}, "built in"),
        ({"link": profiles[2]}, "no device link"),
        ({}, "the image is CMYK, but link.icc is for RGB"),
    ]:
        with pytest.raises(ColortxError, match=cause):
            colortx.convert("out.tif", "again.tif", **{"link": "link.icc"} | options)


def test_an_image_is_separated_anew_for_anyones_profile_and_rounding_holds_the_limit(profiles):
    near_greys = RGB.reshape(20, 25, 3) * 40 + np.arange(25)[:, None] * 6
    tifffile.imwrite("in.tif", near_greys.astype("u1"), photometric="rgb")
    settings = {"source": "srgb", "to": profiles[2], "intent": "relative", "bpc": True}
    colortx.convert("in.tif", "usual.tif", **settings)
    done = colortx.convert("in.tif", "anew.tif", **settings, ink_limit=1.8, black="max", dither=True)
    usual, anew = (tifffile.imread(name).reshape(-1, 4) / 255 for name in ("usual.tif", "anew.tif"))
    assert done.ink_reached == pytest.approx(anew.sum(axis=1).max())
    assert 1.79 < done.ink_reached <= 1.8 < usual.sum(axis=1).max()
    assert anew[:, 3].mean() > usual[:, 3].mean() + 0.05
    assert np.median(de00(lcms(usual, profiles[2], "lab"), lcms(anew, profiles[2], "lab"))) < 1


@pytest.mark.slow
def test_keep_black_prints_the_greys_of_any_source_with_black_alone(profiles):
    ramp = np.linspace(1, 0, 30)[:, None]
    sources = {
        "srgb": ramp * [1, 1, 1],
        "grey": ramp,
        "lab": ramp * [100, 0, 0],
        profiles[4]: (1 - ramp) * [0, 0, 0, 1],
    }
    for source, greys in sources.items():
        ink = colortx.transform(source, profiles[2], keep_black=True, intent="relative")(greys)
        assert ink[:, :3].max() == 0
        assert (ink[0, 3], ink[-1, 3]) == (0, 1)
        assert np.diff(ink[:, 3]).min() >= 0


def test_cmyk_in_the_profile_changes_only_where_it_is_over_a_new_limit(profiles):
    ink = (random_ink(2000) * 255).astype("u1")
    assert_array_equal(colortx.transform(profiles[2], profiles[2], keep_black=True)(ink), ink)
    limited, light = colortx.transform(profiles[2], profiles[2], ink_limit=2.4)(ink), ink.sum(axis=1) < 2.2 * 255
    assert_array_equal(limited[light], ink[light])
    assert limited.sum(axis=1).max() in (611, 612)  # nodes stay just under it, so that their blends do too
