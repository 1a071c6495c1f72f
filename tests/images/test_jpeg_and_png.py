"""JPEG and PNG, with Pillow and Little CMS's jpgicc as the other side."""

import io

import imagecodecs
import numpy as np
import pytest
import simplejpeg
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin

import colortx
from colortx import ColortxWarning

from support import tiff_colours, tool

pytestmark = pytest.mark.usefixtures("folder")
INK = np.full((16, 16, 4), [10, 200, 120, 40], np.uint8)
RGBA = np.random.default_rng(0).integers(0, 65536, (20, 30, 4), np.uint16)


def without_adobe(data):
    at = data.index(b"\xff\xee")
    return data[:at] + data[at + 16 :]


def plain_jpeg(samples):
    return imagecodecs.jpeg8_encode(samples, 100, colorspace="CMYK", outcolorspace="CMYK")


def pillows_jpeg():
    file = io.BytesIO()
    Image.frombytes("CMYK", (16, 16), INK.tobytes()).save(file, "JPEG", quality=100)
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "inverted"),
    [
        (pillows_jpeg(), None),
        (simplejpeg.encode_jpeg(~INK, 100, "CMYK"), None),
        (without_adobe(plain_jpeg(INK)), False),
        (without_adobe(plain_jpeg(~INK)), True),
        (plain_jpeg(INK), False),
    ],
    ids=["adobe", "ycck", "unmarked", "unmarked but inverted", "marked but not inverted"],
)
def test_every_kind_of_cmyk_jpeg_gives_its_ink(profiles, folder, data, inverted):
    (folder / "in.jpg").write_bytes(data)
    for name in ("out.tif", "out.jpg"):
        colortx.convert("in.jpg", name, source=profiles[2], to=profiles[2], inverted=inverted)
        with Image.open(name) as image:
            assert_allclose(np.array(image, int), INK, atol=1)


def test_a_cmyk_jpeg_that_does_not_say_is_taken_as_plain_with_a_warning(profiles, folder):
    (folder / "in.jpg").write_bytes(without_adobe(plain_jpeg(INK)))
    with pytest.warns(ColortxWarning, match="in.jpg: .*inverted="):
        colortx.convert("in.jpg", "out.tif", source=profiles[2], to=profiles[2])
    assert_array_equal(tifffile.imread("out.tif"), INK)


def test_jpgicc_reads_our_cmyk_jpeg_and_its_profile(profiles):
    Image.new("RGB", (16, 16), (170, 110, 90)).save("in.jpg", quality=100, icc_profile=imagecodecs.cms_profile("srgb"))
    colortx.convert("in.jpg", "out.jpg", to=profiles[2], intent="relative")
    tool("jpgicc", "-t1", "-q100", "out.jpg", "back.jpg")
    with Image.open("out.jpg") as ours, Image.open("back.jpg") as back:
        assert ours.info["icc_profile"] == profiles[2].read_bytes()
        assert_allclose(back.getpixel((8, 8)), (170, 110, 90), atol=3)


def test_a_jpeg_already_in_the_profile_is_not_compressed_again():
    Image.fromarray((RGBA[..., :3] >> 8).astype("u1")).save("in.jpg", quality=60, progressive=True)
    colortx.convert("in.jpg", "out.jpg", source="srgb", to="srgb")
    colortx.convert("in.jpg", "again.jpg", source="srgb", to="srgb", quality=30)
    before, after, again = map(imagecodecs.imread, ("in.jpg", "out.jpg", "again.jpg"))
    assert_array_equal(after, before)
    assert np.abs(again.astype(int) - before).mean() > 2


def test_the_coverage_of_a_jpeg_is_that_of_the_compressed_ink(profiles):
    tifffile.imwrite("in.tif", 255 * (RGBA[..., 0] > 20000).astype("u1"))
    with pytest.warns(ColortxWarning, match="JPEG compression takes the ink up to"):
        done = colortx.convert("in.tif", "out.jpg", source="srgb", to=profiles[2], quality=50)
    with Image.open("out.jpg") as image:
        assert done.ink_reached == np.array(image).sum(axis=-1).max() / 255 > 3


def test_a_grey_jpeg_is_read_and_written():
    Image.new("L", (9, 9), 77).save("in.jpg")
    colortx.convert("in.jpg", "out.jpg", source="srgb", to="grey")
    assert_array_equal(imagecodecs.imread("out.jpg"), np.full((9, 9), 77))


@pytest.mark.parametrize(("channels", "space"), [(1, "grey"), (2, "grey"), (3, "srgb"), (4, "srgb")])
def test_a_16_bit_png_keeps_every_bit(channels, space):
    samples = np.ascontiguousarray(RGBA[..., :channels].squeeze())
    imagecodecs.imwrite("in.png", samples)
    colortx.convert("in.png", "out.png", source=space, to=space)
    assert_array_equal(imagecodecs.imread("out.png"), samples)


@pytest.mark.parametrize(
    ("mode", "options"),
    [
        ("P", {}),
        ("P", {"transparency": bytes(range(256))}),
        ("1", {}),
        ("LA", {}),
        ("RGB", {"transparency": (0, 0, 0)}),
    ],
)
def test_other_kinds_of_png_look_as_they_do_in_pillow(mode, options):
    Image.fromarray((RGBA[..., :3] >> 15).astype("u1") * 255).convert(mode).save("in.png", **options)
    colortx.convert("in.png", "out.png", source="srgb", to="srgb")
    with Image.open("in.png") as before, Image.open("out.png") as after:
        assert_array_equal(after.convert("RGBA"), before.convert("RGBA"))
        assert after.info["icc_profile"][36:40] == b"acsp"


@pytest.mark.parametrize("mode", ["RGB", "L"])
@pytest.mark.parametrize(("chunk", "lightness"), [((b"sRGB", b"\0"), 53.59), ((b"gAMA", (100000).to_bytes(4)), 76.19)])
def test_a_png_may_name_its_colours_without_a_profile(mode, chunk, lightness):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(*chunk)
    Image.new("L", (2, 2), 128).convert(mode).save("in.png", pnginfo=chunks)
    colortx.convert("in.png", "out.tif", to="lab", depth=16)
    assert_allclose(tiff_colours("out.tif")[0], [lightness, 0, 0], atol=0.05)
