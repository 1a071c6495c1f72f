"""Our own LZW, strips that are decoded in pieces, and JPEGs that are compressed in bands."""

import tracemalloc

import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image
from tifffile import COMPRESSION

import colortx
from colortx import ColortxError
from colortx.images import tiff_codecs, tiff_segments

pytestmark = pytest.mark.usefixtures("folder")


def decoded(compression, data, size, chunk=1000):
    chunks = (data[at : at + chunk] for at in range(0, len(data), chunk))
    return b"".join(piece.tobytes() for piece in tiff_codecs.decoder_for(compression, b"\x80")(chunks, size))


def same_again():
    colortx.convert("in.tif", "out.tif", source="srgb", to="srgb", compression="none")
    return tifffile.imread("out.tif")


@pytest.mark.parametrize("levels", [1, 2, 16, 256])
def test_lzw_agrees_with_imagecodecs_wherever_the_data_ends(levels):
    whole = np.random.default_rng(0).integers(0, levels, 9_000_000 if levels == 1 else 200_000, np.uint8)
    widenings = [size + step for size in (254, 770, 1810, 3930) for step in range(-25, 25)]
    for size in (1, 2, 3, *widenings, len(whole)):
        data = whole[:size]
        ours = bytes(tiff_codecs.encode_lzw(data))
        assert imagecodecs.lzw_decode(ours) == data.tobytes()
        for stored in (ours, imagecodecs.lzw_encode(data)):
            assert decoded(COMPRESSION.LZW, stored, size) == data.tobytes()
            assert decoded(COMPRESSION.LZW, stored, size // 2) == data[: size // 2].tobytes()


@pytest.mark.parametrize("compression", [COMPRESSION.LZW, COMPRESSION.PACKBITS])
@given(data=st.binary(max_size=300), size=st.integers(1, 500))
def test_any_bytes_give_the_same_pixels_in_any_chunks_or_an_error(compression, data, size):
    def outcome(chunk):
        try:
            return decoded(compression, b"\x80\x00" + data, size, chunk)
        except ValueError:
            return b"corrupt"[:size]

    assert outcome(7) == outcome(1000)
    assert len(outcome(7)) <= size


@pytest.mark.parametrize("compression", ["lzw", "zlib", "packbits", "lzma"])
@pytest.mark.parametrize(
    "layout", [{}, {"predictor": True}, {"predictor": True, "byteorder": ">"}, {"planarconfig": "separate"}]
)
@pytest.mark.parametrize(("dtype", "rows"), [("u1", 70), ("u2", 33), ("f4", 70)])
def test_a_large_strip_gives_the_same_pixels_in_pieces(compression, layout, dtype, rows, monkeypatch):
    monkeypatch.setattr("colortx.images.image.BAND", 1000)
    monkeypatch.setattr(tiff_codecs, "_PIECE", 500)
    monkeypatch.setattr(tiff_segments, "_STREAMED_BYTES", 0)
    codes = np.random.default_rng(0).integers(0, 4, (70, 90, 3)).cumsum(axis=1) * (1 if dtype == "u1" else 301)
    pixels = (codes / 65535 if dtype == "f4" else codes).astype(dtype)
    stored = np.moveaxis(pixels, -1, 0) if "planarconfig" in layout else pixels
    tifffile.imwrite("in.tif", stored, photometric="rgb", compression=compression, rowsperstrip=rows, **layout)
    assert_array_equal(same_again(), codes)


@pytest.mark.parametrize("compression", ["lzw", "zlib"])
@pytest.mark.slow
def test_one_strip_is_never_whole_in_memory_and_its_damage_shows(compression, folder):
    pixels = np.resize(np.arange(251, dtype=np.uint8), (6000, 6000, 3))
    tifffile.imwrite("in.tif", pixels, photometric="rgb", compression=compression, rowsperstrip=6000)
    tracemalloc.start()
    colortx.convert("in.tif", "out.tif", source="srgb", to="srgb", compression="zip")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.8 * pixels.nbytes
    assert_array_equal(tifffile.imread("out.tif"), pixels)
    data = bytearray((folder / "in.tif").read_bytes())
    data[-3000:-2000] = b"\xff" * 1000
    (folder / "in.tif").write_bytes(data)
    with pytest.raises(ColortxError, match="damaged"):
        same_again()


@pytest.mark.parametrize("quality", [10, 75, 95, 100])
def test_a_jpeg_in_bands_has_the_pixels_and_the_ink_of_one_in_one_piece(quality, profiles, monkeypatch):
    monkeypatch.setattr("colortx.images.image.BAND", 3000)
    picture = np.asarray(Image.open(colortx.inputs.bundled.picture_path("portrait")))[:301, 150:353]
    tifffile.imwrite("in.tif", picture, photometric="rgb")
    colortx.convert("in.tif", "ink.tif", source="srgb", to=profiles[2])
    with pytest.warns(colortx.ColortxWarning, match="JPEG compression takes the ink"):
        done = colortx.convert("in.tif", "out.jpg", source="srgb", to=profiles[2], quality=quality)
    options = {"colorspace": "CMYK", "outcolorspace": "CMYK", "subsampling": "444"}
    whole = imagecodecs.jpeg8_encode(~tifffile.imread("ink.tif"), quality, **options)
    with Image.open("out.jpg") as image:
        ink = np.asarray(image)
    assert_array_equal(ink, ~imagecodecs.jpeg8_decode(whole, outcolorspace="CMYK"))
    assert round(255 * done.ink_reached) == ink.sum(axis=-1).max()
