"""Pages that Ghostscript draws wrongly when left to itself, and what we make of its words."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pikepdf import Dictionary, Name

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00
from colortx.documents import ghostscript
from colortx.documents.ghostscript_log import judge_run

from jobs import CELL, CMYK, LAB, cells, centres, cmyk_spot, cxf_x4, form, lab_spot, plates_of, write_pdf
from support import ABSOLUTE, BANDS, PERCEPTUAL, RELATIVE, SimulatedPress, lab_under, lcms, needs

pytestmark = [pytest.mark.usefixtures("folder"), needs("gs")]
BANNER = "GPL Ghostscript 10.0.0 (2022-09-21)\nProcessing pages 1 through 1.\nPage 1\n"


@pytest.fixture
def press(profiles):
    return profiles[2]


def inks():
    return plates_of("job.pdf")[0][CELL // 2, CELL // 2 :: CELL]


def calculator(pdf, program, inputs, limits):
    return pdf.make_stream(program.encode(), FunctionType=4, Domain=[0, 1] * inputs, Range=limits)


def test_a_pdf_with_no_press_is_drawn(press):
    write_pdf("job.pdf", cells("0.2 0.4 0.6 0 k"))
    with pytest.warns(ColortxWarning, match="names no CMYK press"):
        assert colortx.inspect("job.pdf")["pages"][0]["highest_total_ink"] == pytest.approx(120)


@pytest.mark.parametrize("beside", ["0 g", "/Half gs 0 g"])
def test_each_of_56_spots_has_a_plate_of_its_own(press, beside):
    spaces = {f"S{number:02}": cmyk_spot(f"Ink {number}", [0, 1, 0, 0]) for number in range(56)}
    write_pdf("job.pdf", cells(*(f"/{key} cs 1 scn" for key in spaces), beside), spaces=spaces, intent=press)
    assert inks()[:56].tolist() == np.eye(60)[4:].tolist()


def test_a_plate_that_does_not_arrive_is_refused_and_one_that_is_not_painted_is_not(press, monkeypatch):
    spaces = {key: lab_spot(key, [50, 0, 0]) for key in ("Seen", "Outside", "Clipped", "Unused")}
    unseen = "q /Outside cs 1 scn -90 0 9 9 re f Q q 0 0 0 0 re W n /Clipped cs 1 scn 0 0 9 9 re f Q "
    write_pdf("job.pdf", f"{unseen}\n{cells('/Seen cs 1 scn')}", spaces=spaces, intent=press)
    assert colortx.inspect("job.pdf")["pages"][0]["spots"] == ["Seen"]

    def without_spots(*arguments, draw=ghostscript.draw_plates, **keywords):
        return {ink: path for ink, path in draw(*arguments, **keywords).items() if not ink.startswith("Spot")}

    monkeypatch.setattr(ghostscript, "draw_plates", without_spots)
    with pytest.raises(ColortxError, match=r"no plate for .*Seen on page 1"):
        colortx.inspect("job.pdf")


def test_a_duotones_unnamed_components_do_not_give_its_spot_a_colour(press):
    def spaces(pdf, own=True):
        lab = calculator(pdf, "{5 3 roll pop pop}", 5, [0, 100, -128, 127, -128, 127])
        names = [Name.Black, Name.Violet, *[Name("/None")] * 3]
        colorants = {"/Violet": cmyk_spot("Violet", [0.54, 0.56, 0, 0])} if own else {}
        return {"D": [Name.DeviceN, names, LAB, lab, {"/Colorants": colorants}]}

    write_pdf("job.pdf", cells("/D cs 0 1 0.5 0.6 0.4 scn"), spaces=spaces, intent=press)
    with pytest.warns(ColortxWarning, match="known only as CMYK"):
        colortx.convert("job.pdf", "out.tif", to=press, dpi=72)
    assert de00(*lcms([centres("out.tif", 1)[0], [0.54, 0.56, 0, 0]], press, "lab")) < 0.5
    write_pdf("job.pdf", cells("/D cs 0 1 0.5 0.6 0.4 scn"), spaces=lambda pdf: spaces(pdf, False), intent=press)
    with pytest.raises(ColortxError, match="Violet has no colour"):
        colortx.convert("job.pdf", "out.tif", to=press)


def test_nchannel_may_give_its_process_inks_any_names(press):
    def spaces(pdf, process=("/K", "/C", "/M", "/Y")):
        attributes = {"/Subtype": Name.NChannel, "/Colorants": {"/Gold": lab_spot("Gold", [70, 10, 50])}}
        attributes["/Process"] = {"/ColorSpace": CMYK, "/Components": [Name(ink) for ink in process]}
        names = [Name("/M"), Name.Gold, Name("/K")]
        return {"N": [Name.DeviceN, names, CMYK, calculator(pdf, "{0}", 3, [0, 1] * 4), attributes]}

    write_pdf("job.pdf", cells("/N cs 0.2 0.4 0.6 scn"), spaces=spaces, intent=press)
    assert_allclose(inks(), [[0.6, 0, 0.2, 0, 0.4]])
    write_pdf("job.pdf", "", spaces=lambda pdf: spaces(pdf, ("/K", "/M", "/B")), intent=press)
    with pytest.raises(ColortxError, match="RGB, grey or Lab as its process colour"):
        inks()


@pytest.mark.parametrize("start", ["/Odd ri", "BX 1 (x) odd BX odd EX odd EX", "/Odd gs"])
def test_what_a_reader_must_pass_over_is_no_damage(press, start):
    def change(pdf):
        pdf.pages[0].Resources.ExtGState.Odd = Dictionary(RI=Name.Odd)

    write_pdf("job.pdf", f"{start}\n{cells('0 g')}", intent=press, change=change)
    assert inks().tolist() == [[0, 0, 0, 1]]


def test_a_gradient_from_a_function_is_drawn_with_its_own_logic(press):
    """Chromium's gradients that fade out are like this."""
    tests = ["0 0 gt", "0 0 lt", "0 0 eq not", "1 0 gt", "2 ln 0.7 lt 2 ln 0.69 gt and"]

    def change(pdf):
        programs = (calculator(pdf, f"{{pop pop 0 0 0 {test} {{1}} {{0.2}} ifelse}}", 2, [0, 1] * 4) for test in tests)
        shadings = (Dictionary(ShadingType=1, ColorSpace=CMYK, Function=program) for program in programs)
        pdf.pages[0].Resources.Shading = Dictionary({f"/S{at}": each for at, each in enumerate(shadings)})

    drawn = " ".join(f"q {CELL} 0 0 {CELL} {CELL * at} 0 cm /S{at} sh Q" for at in range(len(tests)))
    write_pdf("job.pdf", f"{cells(*['1 g'] * len(tests))}\n{drawn}", intent=press, change=change)
    assert_allclose(inks()[:, 3], [0.2, 0.2, 0.2, 1, 1], atol=1 / 255)


def test_a_page_sized_pattern_that_fades_is_drawn_beside_a_spot(press):
    """Chromium's gradients that fade are such patterns."""

    def change(pdf):
        mask = form(pdf, "0.5 g 0 0 400 400 re f", Group=Dictionary(S=Name.Transparency, CS=Name.DeviceGray))
        states = Dictionary(ExtGState=Dictionary(M=Dictionary(SMask=Dictionary(S=Name.Luminosity, G=mask))))
        tile = pdf.make_stream(b"/M gs 1 0 0 0 k 0 0 400 400 re f", PatternType=1, PaintType=1, TilingType=1)
        tile.BBox, tile.XStep, tile.YStep, tile.Resources = [0, 0, 400, 400], 402, 402, states
        pdf.pages[0].MediaBox, pdf.pages[0].Resources.Pattern = [0, 0, 400, 400], Dictionary(T=tile)

    content = f"/Pattern cs /T scn 0 0 400 400 re f\n{cells('/A cs 1 scn')}"
    write_pdf("job.pdf", content, spaces={"A": lab_spot("Teal", [55, -30, -10])}, intent=press, change=change)
    assert_allclose(plates_of("job.pdf")[0][[390, 200], 10], [[0, 0, 0, 0, 1], [0.5, 0, 0, 0, 0]], atol=1 / 255)


def test_a_group_inherits_a_spot(press):
    def change(pdf):
        inner = form(pdf, f"0 0 {CELL} {CELL} re f", Group=Dictionary(S=Name.Transparency))
        pdf.pages[0].Resources.XObject = Dictionary(F=form(pdf, "/G Do", Dictionary(XObject=Dictionary(G=inner))))

    spaces = {"A": lab_spot("Teal", [55, -30, -10])}
    write_pdf("job.pdf", "/A cs 0.8 scn /Half gs /F Do", spaces=spaces, intent=press, change=change)
    assert_allclose(inks(), [[0, 0, 0, 0, 0.4]], atol=1 / 255)


@pytest.mark.parametrize(("space", "name"), [(Name.DeviceRGB, "RGB"), (Name.DeviceGray, "grey")])
def test_a_group_that_does_not_blend_in_cmyk_is_warned_of(press, space, name):
    def change(pdf):
        group = Dictionary(S=Name.Transparency, I=True, CS=space)
        pdf.pages[0].Resources.XObject = Dictionary(F=form(pdf, "0 0 0 1 k 0 0 9 9 re f", Group=group))

    write_pdf("job.pdf", "/F Do", intent=press, change=change)
    with pytest.warns(ColortxWarning, match=f"a group of its objects blends in {name}"):
        colortx.inspect("job.pdf")


@pytest.mark.parametrize(
    ("options", "intent"),
    [({"intent": "perceptual"}, PERCEPTUAL), ({"intent": "relative"}, RELATIVE), ({"intent": "absolute"}, ABSOLUTE)],
)
def test_rgb_objects_take_the_intent_that_was_asked_for(press, options, intent):
    colours = [[0.1, 0.1, 0.1], [0.5, 0.5, 0.5], [0.9, 0.2, 0.1]]
    fills = ["/Saturation ri {} {} {} rg".format(*colour) for colour in colours]
    write_pdf("job.pdf", cells(*fills, "0 0 0 1 k"), intent=press)
    colortx.convert("job.pdf", "out.tif", to=press, dpi=72, **options)
    *printed, black = centres("out.tif", 4)
    assert de00(lcms(printed, press, "lab"), lcms(lcms(colours, "srgb", press, intent), press, "lab")).max() < 0.8
    assert black.tolist() == [0, 0, 0, 1]


def test_keep_black_prints_rgb_greys_with_black_alone_and_keeps_the_presss_own_cmyk(press):
    def spaces(pdf):
        return {"P": [Name.ICCBased, pdf.make_stream(press.read_bytes(), N=4)]}

    write_pdf("job.pdf", cells("0 0 0 rg", "0.5 0.5 0.5 rg", "/P cs 0.2 0 0 1 scn"), spaces=spaces, intent=press)
    colortx.convert("job.pdf", "out.tif", to=press, dpi=72, keep_black=True)
    black, grey, own = centres("out.tif", 3)
    assert (black.tolist(), grey[:3].tolist(), own.tolist()) == ([0, 0, 0, 1], [0, 0, 0], [0.2, 0, 0, 1])
    assert 0.5 < grey[3] < 0.7


def test_a_spots_spectrum_in_the_pdf_comes_before_its_alternate(press):
    spectrum = SimulatedPress().spectra([0, 0.5, 0.6, 0])

    def carrying(data):
        def change(pdf):
            pdf.Root.OutputIntents[0].SpectralData = Dictionary({"/Rötel": pdf.make_stream(data.encode())})

        spaces = {"A": lab_spot("Rötel", [50, 0, 0])}
        write_pdf("job.pdf", cells("/A cs 1 scn"), spaces=spaces, intent=press, change=change)
        return colortx.convert("job.pdf", "out.tif", to="lab", intent="absolute", dpi=36).spots[0]

    spot = carrying(cxf_x4("Rötel", {"Substrate": {100: spectrum}}))
    assert (len(spectrum), spot.spectral) == (len(BANDS), True)
    assert de00(np.array(spot.lab), lab_under(spectrum, "D50")) < 0.1
    with pytest.warns(ColortxWarning, match="measurements of Rötel that it carries are not used: its XML is damaged"):
        assert carrying("<CxF").lab == pytest.approx((50, 0, 0))


@pytest.mark.parametrize(
    ("said", "status", "cause"),
    [
        ("**** Max spot colorants reached.", 0, "more spots than"),
        ("Error: /VMerror in --runpdf--", 1, "out of memory"),
        ("TIFFAppendToStrip: Write error at scanline 9.\nError: /ioerror in --showpage--", 1, "do not fit on the disk"),
        ("", -11, "crashed"),
        ("The following errors were encountered at least once while processing this file:\n\tbad cheese", 0, "cheese"),
    ],
)
def test_a_failure_is_refused_with_its_own_cause(folder, said, status, cause):
    with pytest.raises(ColortxError, match=cause):
        judge_run(BANNER + said, status, 1, folder)


def test_a_line_that_is_not_known_to_be_harmless_is_a_warning(folder):
    heading = "The following warnings were encountered at least once while processing this file:\n\t"
    judge_run(f"{BANNER}{heading}encountered more q than Q", 0, 1, folder)
    with pytest.warns(ColortxWarning, match=r"page 3 may not be drawn.*says: error in pattern, something new"):
        judge_run(f"{BANNER}{heading}error in pattern\nsomething new", 0, 3, folder)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a shell and a limit on files")
def test_an_old_ghostscript_is_refused_and_a_full_disk_is_named(press, folder, monkeypatch):
    stripes = " ".join(f"{at % 7 / 7:.2f} g {at / 4} 0 0.25 2000 re f" for at in range(4000))
    write_pdf("job.pdf", stripes, intent=press, change=lambda pdf: setattr(pdf.pages[0], "MediaBox", [0, 0, 900, 900]))
    command = (
        f"ulimit -f {2 * os.path.getsize('job.pdf') // 512 + 12000}; '{sys.executable}' -m colortx inspect job.pdf"
    )
    done = subprocess.run(["sh", "-c", command], capture_output=True, text=True)
    assert (done.returncode, "do not fit on the disk" in done.stderr) == (2, True)

    (folder / "gs").write_text("#!/bin/sh\necho 9.55.0\n")
    (folder / "gs").chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))
    with pytest.raises(ColortxError, match=r"needs Ghostscript 10\.00 or later, and .*gs is 9\.55"):
        colortx.inspect("job.pdf")
