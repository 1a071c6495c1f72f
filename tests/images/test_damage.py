"""Bad files and bad luck leave a clear message and no output."""

import errno
import os
import struct
import warnings
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run

RGB = np.random.default_rng(0).integers(0, 256, (48, 64, 3), np.uint8)
KINDS = ["plain.tif", "lzw.tif", "zlib.tif", "pages.tif", "in.jpg", "in.png"]


@pytest.fixture
def sound(folder):
    def write(name):
        profile = imagecodecs.cms_profile("srgb")
        if name.endswith("tif"):
            options = {"plain.tif": {}, "pages.tif": {}}.get(name, {"compression": name[:-4]})
            pixels = np.stack([RGB] * 3) if name == "pages.tif" else RGB
            tifffile.imwrite(name, pixels, photometric="rgb", rowsperstrip=8, iccprofile=profile, **options)
        else:
            Image.fromarray(RGB).save(name, icc_profile=profile, dpi=(72, 72))
        return folder / name

    return write


def refused(path, cause):
    with pytest.raises(ColortxError, match=f"{path.name}: .*({cause})"):
        colortx.convert(path, "out.tif", to="lab")
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("kept", [9, 100, 2000, -900])
def test_a_file_cut_short_is_refused(sound, name, kept):
    path = sound(name)
    path.write_bytes(path.read_bytes()[:kept])
    refused(path, "cut short")


@pytest.mark.parametrize("oddity", ["subsampling", "scan header", "padding"])
def test_an_odd_jpeg_is_read_if_it_is_whole_and_refused_if_not(folder, profiles, oddity):
    mode, source = ("CMYK", profiles[2]) if oddity == "subsampling" else ("RGB", "srgb")
    Image.fromarray(RGB).convert(mode).save("in.jpg", subsampling=2)
    with Image.open("in.jpg") as image:
        expected, data = np.array(image), (folder / "in.jpg").read_bytes()
    data = data.replace(b"\x11\x00\x3f\x00", b"\x11\x00\x00\x00") if oddity == "scan header" else data
    end = bytes(9000 * (oddity == "padding")) + b"\xff\xd9"
    (folder / "in.jpg").write_bytes(data[:-2] + end)
    colortx.convert("in.jpg", "out.tif", source=source, to=source)
    assert np.abs(tifffile.imread("out.tif").astype(int) - expected).max() <= 1
    (folder / "in.jpg").write_bytes(data[:-500] + end)
    with pytest.raises(ColortxError, match="cut short"):
        colortx.convert("in.jpg", "out.tif", source=source, to=source)


def test_pages_that_lead_in_a_circle_are_refused(sound):
    path = sound("pages.tif")
    data = bytearray(path.read_bytes())
    with tifffile.TiffFile(path) as tiff:
        struct.pack_into("<I", data, tiff.pages.next_page_offset, tiff.pages[0].offset)
    path.write_bytes(data)
    refused(path, "damaged")


@pytest.mark.parametrize("name", ["lzw.tif", "zlib.tif", "in.jpg", "in.png"])
def test_a_hole_in_the_compressed_pixels_is_refused(sound, name):
    path = sound(name)
    data = path.read_bytes()
    path.write_bytes(data[:-900] + bytes(500) + data[-400:])
    refused(path, "damaged")


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(("side", "cause"), [(20000, "more pixels than it could hold"), (65000, "over the limit")])
def test_a_header_that_claims_too_much_is_refused(sound, name, side, cause):
    path = sound(name)
    data = bytearray(path.read_bytes())
    if name.endswith("tif"):
        with tifffile.TiffFile(path) as tiff:
            for code in (256, 257):
                struct.pack_into("<I", data, tiff.pages[0].tags[code].valueoffset, side)
    elif name.endswith("jpg"):
        struct.pack_into(">HH", data, data.index(b"\xff\xc0\x00\x11") + 5, side, side)
    else:
        struct.pack_into(">II", data, 16, side, side)
        struct.pack_into(">I", data, 29, zlib.crc32(data[12:29]))
    path.write_bytes(data)
    refused(path, cause)


@pytest.mark.parametrize("name", ["plain.tif", "in.jpg"])
def test_a_profile_that_has_lost_a_tag_is_refused_unless_another_is_given(sound, name):
    path = sound(name)
    path.write_bytes(path.read_bytes().replace(b"rXYZ", b"junk"))
    refused(path, "embedded profile is damaged")
    assert colortx.convert(path, "out.tif", source="srgb", to="lab").width == 64


@pytest.mark.parametrize("name", KINDS)
def test_no_damaged_header_gets_a_traceback(sound, name):
    path, rng, errors = sound(name), np.random.default_rng(0), 0
    data = np.frombuffer(path.read_bytes(), np.uint8)
    for _ in range(60):
        spoiled = data.copy()
        spoiled[rng.integers(0, rng.choice([250, 1400]), 3)] = rng.integers(0, 256, 3)
        path.write_bytes(spoiled.tobytes())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ColortxWarning)
            try:
                colortx.convert(path, "out" + path.suffix, source="srgb", to="srgb")
            except ColortxError:
                errors += 1
    assert errors


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        (OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)), 2, "error: out.tif: cannot be written: No space left"),
        (KeyboardInterrupt(), 130, "error: interrupted"),
    ],
)
def test_a_full_disk_or_ctrl_c_leaves_the_older_output(sound, folder, monkeypatch, capsys, fault, status, message):
    def fail(*arguments, **options):
        raise fault

    sound("plain.tif")
    (folder / "out.tif").write_text("older")
    monkeypatch.setattr("colortx.images.tiff_writer._directories", fail)  # after the pixels are written
    assert run(["convert", "plain.tif", "-o", "out.tif", "--to", "lab"]) == status
    assert message in capsys.readouterr().err
    assert sorted(os.listdir()) == ["out.tif", "plain.tif"]
    assert (folder / "out.tif").read_text() == "older"
