"""The kinds of TIFF that `convert` reads, and what it keeps of them."""

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import colortx
from colortx import ColortxError

pytestmark = pytest.mark.usefixtures("folder")
RGB = np.random.default_rng(0).integers(0, 65536, (40, 50, 3), np.uint16)


def convert(to="srgb", **options):
    colortx.convert("in.tif", "out.tif", to=to, source="srgb", **options)
    return tifffile.imread("out.tif")


@pytest.mark.parametrize(
    "layout",
    [
        {"planarconfig": "separate"},
        {"byteorder": ">"},
        {"tile": (16, 16)},
        {"bigtiff": True},
        {"compression": "lzw", "predictor": True},
        {"compression": "zlib"},
        {"compression": "packbits"},
    ],
    ids=str,
)
def test_every_layout_gives_the_same_pixels_and_keeps_its_compression(layout):
    tifffile.imwrite(
        "in.tif", np.moveaxis(RGB, -1, 0) if "planarconfig" in layout else RGB, photometric="rgb", **layout
    )
    assert_array_equal(convert(), RGB)
    with tifffile.TiffFile("in.tif") as before, tifffile.TiffFile("out.tif") as after:
        assert after.pages[0].compression == before.pages[0].compression


def test_jpeg_compression_is_read_and_not_repeated():
    tifffile.imwrite("in.tif", np.full((32, 32, 3), [200, 40, 90], np.uint8), photometric="rgb", compression="jpeg")
    assert_allclose(convert()[9, 9], [200, 40, 90], atol=2)
    with tifffile.TiffFile("out.tif") as tiff:
        assert tiff.pages[0].compression == tifffile.COMPRESSION.ADOBE_DEFLATE


def test_pillow_opens_the_cmyk_with_its_resolution_orientation_and_captions(profiles):
    Image.new("RGB", (3, 4)).save("in.tif", dpi=(300, 150), tiffinfo={274: 3, 270: "A cat", 33432: "Ours"})
    convert(profiles[2])
    with Image.open("out.tif") as image:
        assert (image.mode, image.info["dpi"]) == ("CMYK", (300, 150))
        assert [image.tag_v2.get(tag) for tag in (274, 270, 33432, 338)] == [3, "A cat", "Ours", None]


@pytest.mark.parametrize("shape", [(1, 1), (3, 4), (4, 3)])
def test_tiny_images_keep_their_shape(profiles, shape):
    tifffile.imwrite("in.tif", np.zeros((*shape, 3), np.uint8), photometric="rgb", planarconfig="contig")
    assert convert(profiles[2]).shape == (*shape, 4)


@pytest.mark.parametrize("to", ["cmyk", "lab"])
def test_alpha_is_carried_through_a_change_of_depth(profiles, to):
    alpha = np.arange(2000, dtype=np.uint16).reshape(40, 50) % 256
    tifffile.imwrite("in.tif", np.dstack([RGB, alpha * 257]), photometric="rgb", extrasamples=["unassalpha"])
    assert_array_equal(convert(profiles[2] if to == "cmyk" else to, depth=8)[..., -1], alpha)
    with tifffile.TiffFile("out.tif") as tiff:
        assert tiff.pages[0].extrasamples == (tifffile.EXTRASAMPLE.UNASSALPHA,)


def test_a_preview_is_not_a_second_page():
    tifffile.imwrite("in.tif", RGB, photometric="rgb")
    tifffile.imwrite("in.tif", RGB[::8, ::8], photometric="rgb", subfiletype=1, append=True)
    assert_array_equal(convert(), RGB)


@pytest.mark.parametrize(
    ("pixels", "options", "cause"),
    [
        (RGB[..., 0], {"photometric": "minisblack"}, "greyscale"),
        (RGB.astype(np.float32), {}, "32-bit float"),
        (np.zeros((3, 16, 16), np.uint8), {"photometric": "ycbcr", "planarconfig": 2, "compression": "jpeg"}, "ycbcr"),
        (np.stack([RGB, RGB]), {}, "2 pages"),
        (RGB[..., [0, 1, 2, 0]], {"extrasamples": ["assocalpha"]}, "premultiplied"),
    ],
)
def test_what_cannot_be_converted_whole_is_refused(pixels, options, cause):
    tifffile.imwrite("in.tif", pixels, **{"photometric": "rgb"} | options)
    with pytest.raises(ColortxError, match=f"in.tif: .*{cause}"):
        convert()


@pytest.mark.parametrize("compression", [None, "lzw"])
@pytest.mark.parametrize("kept", [6, 100, 5000, -1])
def test_a_file_cut_short_is_refused(folder, compression, kept):
    tifffile.imwrite("in.tif", RGB, photometric="rgb", compression=compression, rowsperstrip=8)
    (folder / "in.tif").write_bytes((folder / "in.tif").read_bytes()[:kept])
    with pytest.raises(ColortxError, match="cut short"):
        convert()
    assert not (folder / "out.tif").exists()


def test_a_png_under_a_tiff_name_is_refused():
    Image.new("RGB", (3, 4)).save("in.tif", format="PNG")
    with pytest.raises(ColortxError, match="not a TIFF"):
        convert()
