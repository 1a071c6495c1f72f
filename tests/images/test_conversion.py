"""The colours that `convert` makes."""

from contextlib import nullcontext
from datetime import datetime

import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00
from colortx.icc.container import redated
from colortx.icc.lcms import INTENTS

from support import lcms, tiff_colours, tool

pytestmark = pytest.mark.usefixtures("folder")
PHOTOMETRICS = {"rgb": "rgb", "cmyk": "separated", "lab": "cielab"}


def write(space, pixels, profile=None):
    tifffile.imwrite("in.tif", pixels, photometric=PHOTOMETRICS[space], iccprofile=profile)


def noise(space, dtype=np.uint8):
    return np.random.default_rng(0).integers(0, np.iinfo(dtype).max + 1, (60, 70, 4 if space == "cmyk" else 3), dtype)


def printed_error(source, destination, intent="perceptual", bpc=False):
    """Mean dE00 between what out.tif prints and what Little CMS's conversion of in.tif prints."""
    expected = lcms(tiff_colours("in.tif"), source, destination, INTENTS.index(intent), bpc)
    if destination == "lab":
        if tifffile.imread("out.tif").dtype == np.uint8:  # whole a* and b* steps would be most of the error
            expected = np.round(expected * [2.55, 1, 1]) / [2.55, 1, 1]
        return de00(expected, tiff_colours("out.tif")).mean()
    return de00(*(lcms(side, destination, "lab") for side in (expected.clip(0, 1), tiff_colours("out.tif")))).mean()


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("after", PHOTOMETRICS)
@pytest.mark.parametrize("before", PHOTOMETRICS)
def test_every_direction_prints_as_little_cms_does(profiles, before, after, dtype):
    source, to = ({"rgb": "srgb", "lab": "lab", "cmyk": profiles[v]}[space] for space, v in ((before, 4), (after, 2)))
    write(before, noise(before, dtype))
    colortx.convert("in.tif", "out.tif", to=to, source=source, intent="relative")
    assert tifffile.imread("out.tif").dtype == dtype
    assert printed_error(source, to, "relative") < (0.1 if dtype == np.uint16 else 0.2 if after == "cmyk" else 0.3)


@pytest.mark.parametrize("version", [2, 4])
@pytest.mark.parametrize(("intent", "bpc"), [*((intent, False) for intent in INTENTS), ("relative", True)])
def test_every_intent_prints_as_little_cms_does(profiles, version, intent, bpc):
    write("rgb", noise("rgb") // 2, imagecodecs.cms_profile("srgb"))  # dark, where the intents differ most
    colortx.convert("in.tif", "out.tif", to=profiles[version], intent=intent, bpc=bpc)
    assert printed_error("srgb", profiles[version], intent, bpc) < 0.15
    with tifffile.TiffFile("out.tif") as tiff:
        assert tiff.pages[0].iccprofile == profiles[version].read_bytes()


def test_tificc_makes_the_same_print(profiles):
    write("rgb", noise("rgb"))
    with pytest.warns(ColortxWarning, match="taken as sRGB"):
        colortx.convert("in.tif", "out.tif", to=profiles[2])
    tool("tificc", f"-o{profiles[2]}", "in.tif", "theirs.tif")
    assert de00(*(lcms(tiff_colours(name), profiles[2], "lab") for name in ("out.tif", "theirs.tif"))).mean() < 0.3


def test_the_embedded_profile_is_used_and_linear_shadows_keep_their_accuracy(profiles, folder):
    primaries = [0.64, 0.33, 1, 0.21, 0.71, 1, 0.15, 0.06, 1]
    linear = imagecodecs.cms_profile("rgb", whitepoint=[0.3127, 0.329], primaries=primaries, gamma=1.0)
    (folder / "linear.icc").write_bytes(linear)
    write("rgb", noise("rgb", np.uint16) // 30, linear)
    colortx.convert("in.tif", "out.tif", to=profiles[2])
    assert printed_error(folder / "linear.icc", profiles[2]) < 0.1


@pytest.mark.parametrize("intent", INTENTS[:3])
@pytest.mark.parametrize(("space", "white"), [("rgb", [255] * 3), ("lab", [255, 0, 0]), ("cmyk", [0] * 4)])
def test_white_gets_no_ink_even_at_16_bits(profiles, space, white, intent):
    write(space, np.full((2, 2, len(white)), white, np.uint8))
    source = {"rgb": "srgb", "lab": None, "cmyk": profiles[4]}[space]
    colortx.convert("in.tif", "out.tif", to=profiles[2], source=source, intent=intent, depth=16)
    assert tifffile.imread("out.tif").max() == 0


def test_cmyk_already_in_the_profile_is_unchanged_even_if_that_was_built_on_another_day(profiles):
    write("cmyk", noise("cmyk", np.uint16), redated(profiles[2].read_bytes(), datetime(2020, 1, 1)))
    with pytest.warns(ColortxWarning, match="keeps its values.* limit is about 300%"):
        colortx.convert("in.tif", "out.tif", to=profiles[2])
    assert_array_equal(tifffile.imread("out.tif"), noise("cmyk", np.uint16))


@pytest.mark.parametrize(
    ("photometric", "codes"),
    [
        ("cielab", np.array([102, -20, 30], np.int8).view(np.uint8)),
        ("cielab", np.array([26214, -20 * 256, 30 * 256], np.int16)),
        ("icclab", np.array([102, 108, 158], np.uint8)),
        ("icclab", np.array([26112, 108 * 256, 158 * 256], np.uint16)),
    ],
)
def test_each_form_of_lab_is_understood(photometric, codes):
    tifffile.imwrite("in.tif", np.tile(codes, (2, 2, 1)), photometric=photometric)
    colortx.convert("in.tif", "out.tif", to="lab", depth=16)
    assert_allclose(tiff_colours("out.tif"), [[40, -20, 30]] * 4, atol=0.002)


@pytest.mark.parametrize("source", [None, "srgb"])
def test_grey_prints_as_the_same_grey_of_srgb_does(profiles, source):
    tifffile.imwrite("in.tif", np.arange(256, dtype=np.uint8)[None], photometric="minisblack")
    with pytest.warns(ColortxWarning, match="in.tif: .*taken as sRGB") if source is None else nullcontext():
        colortx.convert("in.tif", "out.tif", to=profiles[2], source=source, depth=16)
    expected = lcms(np.linspace([0, 0, 0], [1, 1, 1], 256), "srgb", profiles[2], INTENTS.index("perceptual"))
    assert_allclose(tiff_colours("out.tif"), expected, atol=0.004)


def test_a_grey_profile_is_a_source_and_a_destination(folder):
    (folder / "linear.icc").write_bytes(imagecodecs.cms_profile("gray", whitepoint=[0.3457, 0.3585], gamma=1.0))
    write("lab", np.array([[[0x8000, 0, 0]]], np.uint16))
    assert colortx.convert("in.tif", "grey.tif", to="linear.icc", intent="relative").space == "GRAY"
    assert tifffile.imread("grey.tif") / 0xFFFF == pytest.approx((66 / 116) ** 3, abs=0.001)
    colortx.convert("grey.tif", "out.tif", to="lab")
    assert_allclose(tiff_colours("out.tif"), [[50, 0, 0]], atol=0.05)


def test_dither_keeps_a_tone_between_two_codes():
    write("rgb", np.full((600, 500, 3), 100 * 257 + 64, np.uint16))
    colortx.convert("in.tif", "out.tif", to="srgb", source="srgb", dither=True)
    result = tifffile.imread("out.tif")
    assert result.mean() == pytest.approx(100.25, abs=0.01)
    assert_array_equal(result, colortx.transform("srgb", "srgb")(tifffile.imread("in.tif"), np.uint8, dither=True))


@pytest.mark.parametrize("end", ["to", "source"])
def test_a_profile_is_an_input_too(folder, end):
    write("rgb", noise("rgb"))
    (folder / "profile.tif").write_bytes(imagecodecs.cms_profile("srgb"))
    with pytest.raises(ColortxError, match="would replace an input"):
        colortx.convert("in.tif", "profile.tif", **{"to": "lab", end: "profile.tif"})


def test_a_printer_serves_as_the_destination(small_model):
    write("rgb", np.full((2, 2, 3), 128, np.uint8))
    colortx.convert("in.tif", "out.tif", to=small_model, source="srgb", intent="absolute", depth=16)
    assert de00(small_model.lab(tiff_colours("out.tif")), np.array([53.585, 0, 0])).max() < 0.3


@pytest.mark.parametrize(
    ("space", "embedded", "options", "cause"),
    [
        ("cmyk", None, {}, "no embedded profile.*source="),
        ("cmyk", None, {"source": "srgb"}, "the image is CMYK, but sRGB is for RGB"),
        ("cmyk", imagecodecs.cms_profile("srgb"), {}, "its embedded profile is for RGB"),
        ("rgb", imagecodecs.cms_profile("srgb")[:200], {}, "embedded profile is damaged"),
        ("lab", None, {"intent": "absolute", "bpc": True}, "contradicts"),
        ("lab", None, {"intent": "vivid"}, "unknown intent"),
        ("lab", None, {"depth": 12}, "unknown depth"),
        ("lab", None, {"to": "missing.icc"}, "missing.icc: no such file"),
        ("lab", None, {"to": "srbg"}, "Did you mean srgb"),
        ("lab", None, {"to": None}, "say what to convert to"),
        ("lab", None, {"output": "out.gif"}, "written as TIFF, JPEG, PNG or PDF"),
        ("lab", None, {"output": "out.jpg", "to": "lab"}, "JPEG cannot hold Lab"),
        ("lab", None, {"output": "out.png", "to": "fogra39"}, "PNG cannot hold CMYK"),
        ("lab", None, {"output": "out.jpg", "depth": 16}, "holds 8 bits"),
        ("lab", None, {"output": "out.png", "compression": "lzw"}, "only a TIFF"),
        ("lab", None, {"to": "lab", "compression": "jpeg"}, "JPEG cannot hold Lab"),
        ("lab", None, {"compression": "rar"}, "unknown compression"),
        ("lab", None, {"quality": 80}, "this output is lossless"),
        ("lab", None, {"output": "out.jpg", "quality": 0}, "from 1 to 100"),
        ("lab", None, {"dither": True, "depth": 16}, "contradicts"),
        ("lab", None, {"black": "heavy"}, "need a printer of inks"),
        ("lab", None, {"to": "fogra39", "black": "none", "keep_black": True}, "contradicts"),
        ("lab", None, {"max_megapixels": 0.004}, "70 x 60 pixels, over the limit of 0.004"),
        ("lab", None, {"link": "in.tif"}, "not an ICC profile"),
        ("lab", None, {"output": "in.tif"}, "would replace an input"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_conversion_that_makes_no_sense_is_refused(folder, space, embedded, options, cause):
    write(space, noise(space), embedded)
    with pytest.raises(ColortxError, match=cause):
        colortx.convert("in.tif", **{"output": "out.tif", "to": "srgb"} | options)
    assert [path.name for path in folder.iterdir()] == ["in.tif"]
