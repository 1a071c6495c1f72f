"""What an image says of itself survives, from any format to any other. Pillow writes and reads it."""

import numpy as np
import pytest
import tifffile
from PIL import Image, IptcImagePlugin, PngImagePlugin

import colortx
from colortx import ColortxWarning

pytestmark = pytest.mark.usefixtures("folder")
XMP = b'<x:xmpmeta><a photoshop:ColorMode="3" dc:title="Cat"><exif:Gamma>2.2</exif:Gamma></a></x:xmpmeta>'
IPTC = b"\x1c\x02\x78\x00\x07A tabby"
EXIF, GPS = 34665, 34853


def resource(number, name, data):
    return b"8BIM" + number.to_bytes(2) + name + len(data).to_bytes(4) + data


def write(name):
    exif, texts = Image.Exif(), PngImagePlugin.PngInfo()
    exif.update({274: 3, 270: "A cat", 315: "The shop", EXIF: {33434: 0.004, 40961: 1}, GPS: {1: "N"}})
    texts.add_itxt("XML:com.adobe.xmp", XMP.decode())
    options = {"tiffinfo": {**exif, 700: XMP}} if name.endswith("tif") else {"exif": exif, "xmp": XMP, "pnginfo": texts}
    Image.new("RGB", (8, 6)).save(name, dpi=(300, 150), **options)


@pytest.mark.parametrize("after", ["out.tif", "out.jpg", "out.png"])
@pytest.mark.parametrize("before", ["in.tif", "in.jpg", "in.png"])
def test_descriptions_stay_and_the_old_colour_space_goes(before, after):
    write(before)
    colortx.convert(before, after, source="srgb", to="grey")
    with Image.open(after) as image:
        exif = image.getexif()
        assert tuple(map(float, image.info["dpi"])) == pytest.approx((300, 150), abs=0.02)
        assert [exif[code] for code in (274, 270, 315, 282)] == [3, "A cat", "The shop", 300]
        assert exif.get_ifd(EXIF) == {33434: pytest.approx(0.004), 40961: 0xFFFF}
        assert exif.get_ifd(GPS) == {1: "N"}
        assert image.info["xmp"] == b'<x:xmpmeta><a dc:title="Cat"></a></x:xmpmeta>'


def test_iptc_the_clipping_path_and_the_names_of_spot_channels_stay():
    kept = resource(2000, b"\x04Path\0", bytes(70000)) + resource(0x3EE, b"\0\0", b"\x07Varnish")
    photoshop = resource(0x40C, b"\0\0", b"thumbs") + kept
    tags = [(34377, "B", len(photoshop), photoshop), (33723, "I", 3, np.frombuffer(IPTC, ">u4").tolist())]
    tifffile.imwrite("in.tif", np.zeros((8, 8, 3), "u1"), photometric="rgb", byteorder=">", extratags=tags)
    colortx.convert("in.tif", "out.jpg", source="srgb", to="grey")
    colortx.convert("out.jpg", "out.tif", to="srgb")
    with Image.open("out.tif") as tiff:
        assert tiff.tag_v2[34377] == resource(0x404, b"\0\0", IPTC) + kept
        assert IptcImagePlugin.getiptcinfo(tiff) == {(2, 120): b"A tabby"}


def test_texts_and_comments_stay():
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Comment", "Größe", zip=True)
    texts.add_text("Job", "4711")
    Image.new("RGB", (8, 6)).save("in.png", pnginfo=texts)
    for name in ("out.png", "out.jpg"):
        colortx.convert("in.png", name, source="srgb", to="grey")
    with Image.open("out.png") as png, Image.open("out.jpg") as jpeg:
        assert png.text == {"Comment": "Größe", "Job": "4711"}
        assert jpeg.info["comment"].decode() == "Größe"


def test_what_is_left_out_is_named():
    Image.new("RGB", (8, 6)).save("in.jpg", exif=b"Exif\0\0II*\0\xff\xff\0\0")
    with pytest.warns(ColortxWarning, match="in.jpg: some of its metadata is damaged"):
        colortx.convert("in.jpg", "out.tif", source="srgb", to="grey")
    Image.new("RGB", (8, 6)).save("in.tif", tiffinfo={37724: b"layers", 700: bytes(70000)})
    with pytest.warns(ColortxWarning, match="XMP is too large"), pytest.warns(ColortxWarning, match="layers"):
        colortx.convert("in.tif", "out.jpg", source="srgb", to="grey")
