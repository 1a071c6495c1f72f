"""A PDF's pages as plates. The expected inks follow from ISO 32000's rules for overprint and transparency."""

import base64
import io
import json
import os
import shutil
import tempfile
import zlib

import numpy as np
import pikepdf
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from pikepdf import Dictionary, Name
from PIL import Image, ImageOps

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00

from jobs import CMYK, cells, centres, cmyk_spot, lab_spot, ramp, write_pdf
from support import RELATIVE, lcms, needs

pytestmark = [pytest.mark.usefixtures("folder", "scratch"), needs("gs")]
TINTS = cells("0.2 0.4 0.6 0.1 k", "0 0 0 1 k", "1 1 1 1 k", "0.6 g")


@pytest.fixture
def scratch(tmp_path_factory, monkeypatch):
    """No test may leave a temporary file."""
    monkeypatch.setattr(tempfile, "tempdir", str(private := tmp_path_factory.mktemp("scratch")))
    yield
    assert os.listdir(private) == []


@pytest.fixture
def press(profiles):
    return profiles[2]


@pytest.mark.parametrize("dpi", [36, 300])
def test_cmyk_overprint_and_transparency_reach_the_plates_unchanged(press, dpi):
    more = ["1 0 0 0 k", "/Over gs 0 0.6 0 0 k"], ["1 0 0 0 k", "0 0.6 0 0 k"], ["0.8 0 0 0 k", "/Half gs 0 0 0.4 0 k"]
    write_pdf("job.pdf", cells("0.2 0.4 0.6 0.1 k", "1 1 1 1 k", "0.6 g", *more), intent=press)
    with pytest.warns(ColortxWarning, match="keeps its values, with up to 400% ink"):
        done = colortx.convert("job.pdf", "out.tif", to=press, dpi=dpi)
    wanted = [[0.2, 0.4, 0.6, 0.1], [1] * 4, [0, 0, 0, 0.4], [1, 0.6, 0, 0], [0, 0.6, 0, 0], [0.4, 0, 0.2, 0]]
    assert_allclose(centres("out.tif", 6), wanted, atol=1.01 / 255)
    assert (done.width, done.height) == (round(120 * dpi / 72), round(20 * dpi / 72))
    assert "vectors are not kept" in done.notes["drawn"][0]


@pytest.mark.parametrize("dpi", [72, 300, 4000])
@pytest.mark.parametrize("beside", ["0 g", "/Half gs 0 g"])
@pytest.mark.slow
def test_a_spot_is_drawn_on_any_page_at_any_size(press, dpi, beside):
    """Ghostscript draws small pages whole and large ones in bands, and transparent ones in another way again."""
    spaces = {"A": lab_spot("Teal", [55, -30, -10])}
    write_pdf("job.pdf", "", cells(["0 0 1 0 k", "/Over gs /A cs 0.8 scn"], beside), spaces=spaces, intent=press)
    (page,) = colortx.inspect("job.pdf", pages=2, dpi=dpi)["pages"]
    assert (page["spots"], page["highest_total_ink"]) == (["Teal"], pytest.approx(180))


def test_a_hidden_layer_is_not_drawn(press):
    def change(pdf):
        layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Notes"))
        pdf.Root.OCProperties = Dictionary(OCGs=[layer], D={"/OFF": [layer]})
        pdf.pages[0].Resources.Properties = Dictionary(L=layer)

    write_pdf("job.pdf", f"{cells('0.6 g')}\n/OC /L BDC\n{cells('1 1 1 1 k')}\nEMC", intent=press, change=change)
    assert colortx.inspect("job.pdf")["pages"][0]["highest_total_ink"] == pytest.approx(40)


def test_rgb_is_separated_for_the_output_intent(press):
    write_pdf("job.pdf", cells("0.6 0.5 0.4 rg", "0.4 0.6 0.7 rg"), intent=press)
    colortx.convert("job.pdf", "out.tif", to=press)
    wanted = lcms(lcms([[0.6, 0.5, 0.4], [0.4, 0.6, 0.7]], "srgb", press, RELATIVE, bpc=True), press, "lab")
    assert de00(lcms(centres("out.tif", 2), press, "lab"), wanted).max() < 1


def test_the_press_must_be_known(press):
    write_pdf("job.pdf", cells("0.2 0.4 0.6 0.1 k"))
    with pytest.raises(ColortxError, match=r"names no CMYK press.*source="):
        colortx.convert("job.pdf", "out.png", to="srgb")
    with pytest.raises(ColortxError, match=r"no output intent.*press="):
        colortx.simulate("job.pdf", "out.png")
    with pytest.raises(ColortxError, match="drawn as CMYK plates, and sRGB is RGB"):
        colortx.convert("job.pdf", "out.png", to="srgb", source="srgb")
    with pytest.warns(ColortxWarning, match="its CMYK is taken as that of to="):
        colortx.convert("job.pdf", "out.tif", to=press)
    assert_allclose(centres("out.tif", 1), [[0.2, 0.4, 0.6, 0.1]], atol=1 / 255)


def test_pages_are_chosen_and_written_together_or_apart(press):
    write_pdf("job.pdf", *(cells(*[f"0 0 0 {page / 10} k"] * page) for page in range(1, 6)), intent=press)
    assert colortx.convert("job.pdf", "out.tif", to=press, pages="1,4-", dpi=72).pages == 3
    assert_allclose([centres("out.tif", 1, page)[0, 3] for page in range(3)], [0.1, 0.4, 0.5], atol=1 / 255)
    colortx.convert("job.pdf", "page{page}.png", to="srgb", pages=[2, 3], dpi=72)
    assert [np.array(Image.open(f"page{page}.png")).shape for page in (2, 3)] == [(20, 40, 3), (20, 60, 3)]
    assert colortx.convert("out.tif", "last.tif", to=press, pages=3).width == 100
    assert colortx.convert_all(["job.pdf"], "folder", to=press, pages=2).converted[0].output.endswith("job.tif")
    for pages, cause in (("6", "no page 6"), ("0", "not like 1,3-5"), ("3-2", "not like"), ("1,,2", "not like")):
        with pytest.raises(ColortxError, match=cause):
            colortx.convert("job.pdf", "bad.tif", to=press, pages=pages)
    with pytest.raises(ColortxError, match="5 pages, and only a TIFF or a PDF"):
        colortx.convert("job.pdf", "bad.png", to="srgb")
    with pytest.raises(ColortxError, match="are for drawing a PDF"):
        colortx.convert("out.tif", "bad.tif", to=press, dpi=150)


def test_a_page_is_its_crop_box_turned_and_scaled(press):
    def change(pdf):
        page = pdf.pages[0]
        page.CropBox, page.TrimBox, page.Rotate, page.UserUnit = [80, 20, 20, 0], [25, 5, 75, 15], 90, 2

    write_pdf("job.pdf", cells(*(f"0 0 0 {k} k" for k in (1, 0.2, 0.4, 0.6))), intent=press, change=change)
    colortx.convert("job.pdf", "out.tif", to=press, dpi=72)
    pixels = tifffile.imread("out.tif")
    assert (pixels.shape, pixels[[20, 60, 100], 20, 3].tolist()) == ((120, 40, 4), [51, 102, 153])
    (page,) = colortx.inspect("job.pdf")["pages"]
    assert_allclose([page["size_mm"], page["trim_mm"]], np.array([[40, 120], [20, 100]]) * 25.4 / 72)


@pytest.mark.parametrize("depth", [8, 16])
def test_a_pdf_that_we_write_has_the_true_size_and_the_same_ink(press, depth):
    pixels = np.random.default_rng(0).integers(0, 150, (700, 450, 4), np.uint8)
    tifffile.imwrite("in.tif", pixels, photometric="separated", resolution=(450, 450), resolutionunit="inch")
    colortx.convert("in.tif", "out.pdf", source=press, to=press, depth=depth)
    with pikepdf.open("out.pdf", attempt_recovery=False) as pdf:
        assert [float(side) for side in pdf.pages[0].MediaBox] == [0, 0, 72, 112]
        assert pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes() == press.read_bytes()
        stored = zlib.decompress(pdf.pages[0].Resources.XObject.Picture.read_raw_bytes())
    assert stored == pixels.repeat(depth // 8).tobytes()
    colortx.convert("out.pdf", "back.tif", to=press, dpi=450)
    assert_array_equal(tifffile.imread("back.tif"), pixels)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.slow
def test_a_pdf_shows_a_turned_image_upright(press, orientation):
    pixels = np.arange(24, dtype=np.uint8).reshape(2, 3, 4).repeat(10, 0).repeat(10, 1)
    image = Image.frombytes("CMYK", (30, 20), pixels.tobytes())
    image.getexif()[274] = orientation
    turn = [(274, 3, 1, orientation, True)]
    tifffile.imwrite("in.tif", pixels, photometric="separated", resolution=(300, 300), extratags=turn)
    colortx.convert("in.tif", "out.pdf", source=press, to=press)
    colortx.convert("out.pdf", "back.tif", to=press)
    assert_array_equal(
        tifffile.imread("back.tif")[5::10, 5::10], np.array(ImageOps.exif_transpose(image))[5::10, 5::10]
    )


def test_inspect_gives_each_pages_ink_and_spots(press, capsys, folder):
    name = "<b>Red</b> $x^$"
    spaces = {"A": lab_spot(name, [50, 60, 40]), "B": cmyk_spot("Unused", [1, 0, 0, 0])}
    heavy = cells(["1 1 0.6 0 k", "/Over gs /A cs 0.8 scn"], "0 g", "0 g", "0 g")
    write_pdf("job.pdf", cells("0.2 0.4 0.6 0 k"), heavy, spaces=spaces, intent=press)
    assert run(["inspect", "job.pdf", "--json", "--report", "job.html"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["kind"], facts["page_count"], facts["ink_limit"]) == ("pdf", 2, 300)
    assert facts["output_intent"]["name"].startswith("fogra39")
    assert {spot["name"]: (spot["alternate"], spot["pages"]) for spot in facts["spots"]} == {
        name: ("Lab", [2]),
        "Unused": ("CMYK", []),
    }
    found = [
        [page[key] for key in ("highest_total_ink", "highest_process_ink", "over_limit")] for page in facts["pages"]
    ]
    assert_allclose(found, [[120, 120, 0], [340, 260, 25]], atol=0.5)
    report = (folder / "job.html").read_text()
    assert ("<b>Red" in report, "&lt;b&gt;Red" in report, report.count("<img")) == (False, True, 2)
    assert run(["inspect", "job.pdf", "--ink-limit", "350"]) == 0
    assert "350%, not exceeded" in capsys.readouterr().out
    with pytest.raises(ColortxError, match="pages= is for a PDF"):
        colortx.inspect("fogra39", pages=1)


@pytest.mark.parametrize("name", ["../../escape", "%pipe%touch made", "a/b\\c:%d%s%n", "x" * 300, "赤 色", "A (B)"])
@pytest.mark.slow
def test_no_spots_name_reaches_a_file(press, folder, name):
    write_pdf("job.pdf", cells("/A cs 1 scn"), spaces={"A": lab_spot(name, [50, 40, 20])}, intent=press)
    (spot,) = colortx.convert("job.pdf", "out.tif", to=press, intent="absolute", dpi=72).spots
    assert (spot.name, sorted(os.listdir(folder))) == (name, ["job.pdf", "out.tif"])
    assert de00(lcms(centres("out.tif", 1), press, "lab", 3), np.array([50, 40, 20])) < 0.5


@pytest.mark.parametrize("name", ["-dNOSAFER.pdf", "%pipe%touch made.pdf", "|touch made", "@list %d.pdf"])
def test_no_files_name_reaches_ghostscript(press, folder, name, monkeypatch):
    monkeypatch.setenv("GS_OPTIONS", "-dNOSAFER -sDEVICE=nullpage -dNODISPLAY")
    write_pdf(name, cells("0 0 0 0.4 k"), intent=press)
    assert colortx.inspect(name)["pages"][0]["highest_total_ink"] == pytest.approx(40)
    assert os.listdir(folder) == [name]


def test_the_colorants_of_a_devicen_are_plates_of_their_own(press):
    def spaces(pdf):
        tints = pdf.make_stream(
            b"{ 0 0 0 4 -1 roll pop exch pop }", FunctionType=4, Domain=[0, 1] * 3, Range=[0, 1] * 4
        )
        own = {"/Colorants": {"/Gold": lab_spot("Gold", [70, 10, 50])}}
        return {"N": [Name.DeviceN, [Name.Cyan, Name.Gold, Name("/None")], CMYK, tints, own]}

    write_pdf("job.pdf", cells("/N cs 0.4 0.2 1 scn"), spaces=spaces, intent=press)
    facts = colortx.inspect("job.pdf")
    assert facts["spots"] == [{"name": "Gold", "alternate": "Lab", "pages": [1], "omitted": None}]
    assert_allclose([facts["pages"][0][key] for key in ("highest_total_ink", "highest_process_ink")], [60, 40])


def huge_page(pdf):
    pdf.pages[0].MediaBox = [0, 0, 14400, 14400]


def huge_image(pdf):
    image = pdf.make_stream(b"", Subtype=Name.Image, Width=10**6, Height=10**6, BitsPerComponent=8, ColorSpace=CMYK)
    pdf.pages[0].Resources.XObject = Dictionary(I=image)


def broken_image(pdf):
    described = {"Width": 90, "Height": 90, "BitsPerComponent": 8, "ColorSpace": CMYK, "Filter": Name.FlateDecode}
    packed = zlib.compress(np.random.default_rng(0).integers(0, 9, 90 * 90 * 4, np.uint8).tobytes())
    image = pdf.make_stream(packed[:900] + bytes(range(200)) + packed[1100:], Subtype=Name.Image, **described)
    pdf.pages[0].Resources.XObject = Dictionary(I=image)


def broken_content(pdf):
    pdf.pages[0].Contents.write(zlib.compress(TINTS.encode())[:-30], filter=Name.FlateDecode)


@pytest.mark.parametrize(
    ("content", "settings", "cause"),
    [
        (TINTS, {"encryption": pikepdf.Encryption(user="secret", owner="secret")}, "locked with a password"),
        (TINTS, {"change": huge_page}, r"page 1 is too large.*Lower dpi="),
        (TINTS, {"change": huge_image}, "an image in it claims 1000000 x 1000000"),
        (TINTS, {"change": lambda pdf: pdf.pages.remove(p=1)}, "has no pages"),
        (TINTS, {"change": lambda pdf: setattr(pdf.pages[0], "MediaBox", [0, 0, 0, 9])}, "page 1 has no size"),
        (TINTS, {"change": broken_content, "compress_streams": False}, "damaged"),
        ("20 0 0 20 0 0 cm /I Do", {"change": broken_image}, "damaged"),
        ("/Missing Do", {}, "page 1 is damaged"),
        ("/Missing cs 1 scn 0 0 9 9 re f", {}, "page 1 is damaged"),
        (TINTS, {"spaces": {f"S{n}": lab_spot(f"Ink {n}", [50, 0, 0]) for n in range(57)}}, "57 spots"),
        (TINTS, {"spaces": {"A": [Name.Separation, Name.Odd, CMYK, ramp([0], [1])]}}, "Odd has no colour.*spots="),
    ],
)
def test_a_bad_pdf_is_refused_and_nothing_is_written(press, folder, content, settings, cause):
    write_pdf("job.pdf", content, intent=press, **settings)
    with pytest.raises(ColortxError, match=f"^job.pdf: .*{cause}"):
        colortx.convert("job.pdf", "out.tif", to=press)
    assert os.listdir(folder) == ["job.pdf"]


def test_a_cut_file_is_refused_and_a_repaired_one_is_warned_of(press, folder):
    data = (folder / write_pdf("job.pdf", cells("0 0 0 0.4 k"))).read_bytes()
    for content, cause in ((data[: len(data) // 2], "cut short"), (b"%PDF-1.4\nnothing\n%%EOF", "damaged")):
        (folder / "bad.pdf").write_bytes(content)
        with pytest.raises(ColortxError, match=cause):
            colortx.inspect("bad.pdf")
    (folder / "old.pdf").write_bytes(data.replace(b"startxref\n", b"startxref\n1"))
    with pytest.warns(ColortxWarning, match="was repaired"):
        assert colortx.inspect("old.pdf", press=press)["pages"][0]["highest_total_ink"] == pytest.approx(40)


JPEG_WRAPPERS = {
    None: bytes,
    "/FlateDecode": zlib.compress,
    "/ASCII85Decode": lambda data: base64.a85encode(data) + b"~>",
}


def write_jpeg_job(press, mode, wrapper, spoil):
    """A page of noise, whose JPEG has passed through `spoil`."""
    noise = np.random.default_rng(0).integers(100, 156, (64, 64, 3), np.uint8)
    Image.fromarray(noise).convert(mode).save(jpeg := io.BytesIO(), "JPEG", quality=95)

    def add_image(pdf):
        image = pdf.make_stream(JPEG_WRAPPERS[wrapper](spoil(jpeg.getvalue())), Subtype=Name.Image, BitsPerComponent=8)
        image.Width, image.Height, image.ColorSpace = 64, 64, Name("/Device" + {"L": "Gray"}.get(mode, mode))
        image.Filter = [Name(wrapper), Name.DCTDecode] if wrapper else Name.DCTDecode
        pdf.pages[0].Resources.XObject = {"/Photo": image}

    write_pdf("job.pdf", "20 0 0 20 0 0 cm /Photo Do", intent=press, change=add_image, compress_streams=False)


@pytest.mark.parametrize(("mode", "wrapper"), list(zip(["CMYK", "RGB", "L"], JPEG_WRAPPERS, strict=True)))
def test_a_jpeg_that_has_lost_pixels_is_refused(press, mode, wrapper):
    for spoil in (lambda data: data[:-500], lambda data: data[:-900] + data[-400:], lambda data: data[:100]):
        write_jpeg_job(press, mode, wrapper, spoil)
        with pytest.raises(ColortxError, match="an image in this PDF is damaged or cut short"):
            colortx.inspect("job.pdf")


@pytest.mark.parametrize(("mode", "wrapper"), list(zip(["CMYK", "RGB", "L"], JPEG_WRAPPERS, strict=True)))
def test_a_whole_jpeg_is_drawn_without_its_end_marker_or_with_bytes_after_it(press, mode, wrapper):
    totals = set()
    for spoil in (bytes, lambda data: data[:-2], lambda data: data + b"\r\n"):
        write_jpeg_job(press, mode, wrapper, spoil)
        totals.add(colortx.inspect("job.pdf", ink_limit=4)["pages"][0]["highest_total_ink"])
    assert len(totals) == 1
    assert totals.pop() > 40


def test_an_owners_password_does_not_stop_a_proof(press):
    write_pdf("job.pdf", cells("0 0 0 0.4 k"), intent=press, encryption=pikepdf.Encryption(owner="secret"))
    assert colortx.inspect("job.pdf")["pages"][0]["highest_total_ink"] == pytest.approx(40)


def test_a_page_that_never_ends_is_stopped(press):
    def nested(pdf):
        form = pdf.make_stream(b"0 0 9 9 re f", Subtype=Name.Form, BBox=[0, 0, 20, 20])
        for _ in range(12):
            inner = {"/XObject": {"/F": form}}
            form = pdf.make_stream(b"/F Do " * 10, Subtype=Name.Form, BBox=[0, 0, 20, 20], Resources=inner)
        pdf.pages[0].Resources.XObject = Dictionary(F=form)

    write_pdf("job.pdf", "/F Do", intent=press, change=nested)
    with pytest.raises(ColortxError, match=r"took over 1 s.*time_limit="):
        colortx.convert("job.pdf", "out.tif", to=press, time_limit=1)


def test_what_may_change_the_page_is_warned_of(press):
    def change(pdf):
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name("/Garamond-Odd"))
        pdf.pages[0].Resources.Font = Dictionary(F=font)
        pdf.pages[0].Group = Dictionary(S=Name.Transparency, CS=Name.DeviceRGB)

    write_pdf("job.pdf", "BT /F 9 Tf (Hi) Tj ET", intent=press, change=change)
    with pytest.warns(ColortxWarning, match="blends in RGB"), pytest.warns(match="not embedded.*Garamond-Odd"):
        colortx.inspect("job.pdf")


def test_without_ghostscript_only_pdf_is_refused(press, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    write_pdf("job.pdf", TINTS, intent=press)
    with pytest.raises(ColortxError, match=r"needs Ghostscript.*`.*(?i:ghostscript)`"):
        colortx.convert("job.pdf", "out.tif", to=press)
    tifffile.imwrite("in.tif", np.zeros((3, 3, 4), np.uint8), photometric="separated")
    with pytest.warns(ColortxWarning, match="states no resolution, so 300 dpi"):
        colortx.convert("in.tif", "out.pdf", source=press, to=press)
