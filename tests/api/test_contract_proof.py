"""A PDF with spots, through `proof --strip`, onto a simulated proofer, and back through `verify`."""

import io
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.inputs.jobs import press_for
from colortx.measurements import cgats as cgats_files

from jobs import cells, centres, cmyk_spot, cxf_x4, lab_spot, photoshop_channels, write_pdf
from support import ABSOLUTE, BANDS, SimulatedPress, SimulatedProofer, cgats, lab_under, lcms, needs, simulated_chart

pytestmark = [pytest.mark.usefixtures("folder", "coarse"), needs("gs")]
PRESS, PROOFER = SimulatedPress(), SimulatedProofer()
VIVID = PROOFER.lab([0.95, 0.9, 0, 0])  # The press cannot mix this.
MIXES = [[0, 0, 0, 0], [0.4, 0.2, 0.2, 0], [0, 0.6, 0.4, 0.2], [0.4, 0, 0.4, 0], [0, 0, 0.4, 0]]
FILLS = ["{} {} {} {} k".format(*mix) for mix in MIXES[:3]]
FILLS += [["0.4 0 0 0 k", "/Over gs 0 0 0.4 0 k"], ["/A cs 1 scn", "0 0 0.4 0 k"]]
FILLS += ["/A cs 1 scn", "/A cs 0.4 scn", ["0 0 0.4 0 k", "/Over gs /B cs 1 scn"], "/B cs 1 scn"]


class Drifted(SimulatedProofer):
    gain = 0.75


def rose(tint, under=0.0):
    """The spectrum of a spot that is the press's own magenta at 60%, so that its overprints are known."""
    return PRESS.spectra([0, 0.6 * tint, under, 0])


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The folder of one proof, and its result."""
    folder = tmp_path_factory.mktemp("proof")
    spaces = {"A": lab_spot("Vivid Blue", VIVID), "B": cmyk_spot("PANTONE Rose 1 CV", [0, 0, 0, 1])}
    write_pdf(folder / "job.pdf", cells(*FILLS), spaces=spaces)
    ramp = {tint: rose(tint / 100) for tint in (0, 25, 50, 100)}
    (folder / "rose.cxf").write_text(cxf_x4("Rose 1 C", {"Substrate": ramp}))
    settings = {"press": PRESS, "proofer": PROOFER, "spots": folder / "rose.cxf", "strip": True, "dpi": 100}
    with pytest.warns(ColortxWarning, match="Vivid Blue is not in the library"):
        return folder, colortx.proof(folder / "job.pdf", folder / "proof.tif", **settings)


def measure(folder, proofer, name, skip=(), by="SAMPLE_ID"):
    """Print the proof, and read its strip at the places that its reference file gives."""
    (table,) = cgats_files.parse((folder / "proof-strip.txt").read_text())
    with tifffile.TiffFile(folder / "proof.tif") as tiff:
        pixels, per_mm = tiff.asarray(), tiff.pages[0].resolution[0] / 25.4
    left, up = (per_mm * table.unchecked(["LEFT_MM", "BOTTOM_MM"]).T).astype(int)
    spectra = proofer.spectra(pixels[-up, left] / 255)
    rows = [[key, *row] for key, row in zip(table.column(by), spectra, strict=True) if key not in skip]
    Path(name).write_text(cgats("SAMPLE_ID " + " ".join(f"SPECTRAL_NM{nm:g}" for nm in BANDS), rows[::-1]))
    return name


def test_process_colour_spots_tints_and_overprints_match(made):
    folder, done = made
    printed = PROOFER.lab(centres(folder / "proof.tif", len(FILLS)))
    assert de00(printed[:5], PRESS.lab(MIXES)).max() < 0.8
    assert de00(printed[5:7], np.array([VIVID, 0.4 * VIVID + 0.6 * PRESS.paper])).max() < 0.5
    assert colortx.separate(PRESS, VIVID).de00 > 2
    assert de00(printed[7], lab_under(rose(1, 0.4), "D50")) < 1.5
    assert de00(printed[8], lab_under(rose(1), "D50")) < 0.5
    told = {spot.name: (spot.source, spot.spectral, spot.de00 < 0.3) for spot in done.image.spots}
    assert told == {"Vivid Blue": ("the PDF's Lab", False, True), "PANTONE Rose 1 CV": ("rose.cxf", True, True)}


@pytest.mark.parametrize("by", ["SAMPLE_ID", "SAMPLE_NAME"])
def test_the_strip_passes_on_the_proofer_and_covers_all_that_a_strip_can(made, by):
    folder, done = made
    verdict = colortx.verify(done.strip, measure(folder, PROOFER, "readings.txt", by=by))
    assert (verdict.passed, verdict.partly_covered, verdict.doubts) == (True, [], [])
    assert verdict.not_covered == ["Full chart", "Outer gamut"]
    assert {each["name"]: each["patches"] for each in verdict.criteria}["Spot solids"] == 2


def test_the_strip_fails_on_a_proofer_that_has_drifted(made, capsys):
    folder, done = made
    assert run(["verify", done.strip, measure(folder, Drifted(), "readings.txt"), "--json", "--report", "a.html"]) == 1
    failed = {each["name"] for each in json.loads(capsys.readouterr().out)["criteria"] if each["passed"] is False}
    assert {"Control strip", "Spot solids"} <= failed


def test_a_pass_says_what_was_not_measured(made):
    folder, done = made
    with pytest.warns(ColortxWarning, match="1 of the 75 patches"):
        verdict = colortx.verify(done.strip, measure(folder, PROOFER, "readings.txt", skip=["61"]))
    assert (verdict.partly_covered, verdict.doubts) == (["Spot solids"], ["1 of its patches were not measured"])
    only_spots = measure(folder, PROOFER, "spots.txt", skip=[str(n) for n in range(76) if n not in range(61, 65)])
    with pytest.warns(ColortxWarning), pytest.raises(ColortxError, match="too little to judge"):
        colortx.verify(done.strip, only_spots)
    with pytest.raises(ColortxError, match="its aims are for D50"):
        colortx.verify(done.strip, "readings.txt", illuminant="A")


def test_under_a_lamp_the_spot_and_the_strip_are_matched_for_that_lamp(made, folder):
    write_pdf("job.pdf", cells("/B cs 1 scn"), spaces={"B": lab_spot("Rose 1 C", [50, 0, 0])})
    settings = {"press": PRESS, "proofer": PROOFER, "spots": made[0] / "rose.cxf", "strip": True, "dpi": 50}
    done = colortx.proof("job.pdf", "proof.tif", illuminant="F11", **settings)
    printed = PROOFER.spectra(centres("proof.tif", 1))
    errors = [de00(lab_under(printed, light), lab_under(rose(1), light))[0] for light in ("FL11", "D50")]
    assert errors[0] < 0.4 < errors[1]
    verdict = colortx.verify(done.strip, measure(folder, PROOFER, "readings.txt"))
    assert (verdict.light, verdict.passed) == ("F11", True)


def test_a_strip_replaces_no_measurements(folder):
    (folder / "proof-strip.txt").write_text("readings")
    with pytest.raises(ColortxError, match=r"proof-strip\.txt: proof would replace this"):
        colortx.proof("portrait", "proof.tif", press=PRESS, proofer=PROOFER, strip=True)


@pytest.mark.slow
def test_the_output_intent_is_the_press_unless_another_is_given(profiles, capsys):
    write_pdf("job.pdf", cells(*FILLS[:3]), intent=profiles[2])
    assert run(["proof", "job.pdf", "--proofer", str(profiles[4]), "-o", "proof.tif", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["warnings"], facts["strip"], "output intent" in facts["notes"]["press"][0]) == ([], None, True)
    found, wanted = (lcms(ink, profiles[2], "lab", ABSOLUTE) for ink in (centres("proof.tif", 3), MIXES[:3]))
    assert de00(found, wanted).max() < 0.8
    colortx.simulate("job.pdf", "same.png", press=profiles[4])
    with pytest.warns(ColortxWarning, match="its output intent, fogra39.* differs from simulated"):
        colortx.simulate("job.pdf", "other.png", press=PRESS)


def test_an_output_intent_without_a_profile_names_a_bundled_chart():
    assert press_for(write_pdf("job.pdf", "", intent="CGATS TR 006"), None) == "gracol"
    with pytest.raises(ColortxError, match=r"FOGRA51, has no CMYK profile.*press="):
        press_for(write_pdf("job.pdf", "", intent="FOGRA51"), None)


def test_simulate_shows_each_page_with_its_spots(profiles):
    spaces = {"A": lab_spot("Teal", [55, -30, -10])}
    write_pdf("job.pdf", cells("/A cs 1 scn"), cells("0 g", "/A cs 1 scn"), spaces=spaces, intent=profiles[2])
    shown = colortx.simulate("job.pdf", "shown.png")
    assert shown.spots == [{"name": "Teal", "source": "the PDF's Lab", "spectral": False}]
    teal = np.abs(np.array(Image.open("shown.png")) - 255 * lcms([[55, -30, -10]], "lab", "srgb")).max(axis=-1) < 1
    assert teal.sum() == pytest.approx(2 * (20 * 300 / 72) ** 2, rel=0.03)


def test_a_spot_that_is_out_of_reach_or_known_only_as_cmyk_is_warned_of(profiles):
    spaces = {"A": lab_spot("Neon", [70, 80, 70]), "B": cmyk_spot("Mix", [0.6, 0, 0.4, 0])}
    write_pdf("job.pdf", cells("/A cs 1 scn", "/B cs 1 scn"), spaces=spaces, intent=profiles[2])
    with pytest.warns(ColortxWarning, match="Neon is out of gamut"), pytest.warns(match="only as CMYK.*Mix"):
        done = colortx.convert("job.pdf", "out.tif", to=profiles[2])
    assert [spot.in_reach for spot in done.spots] == [False, True]
    assert_allclose(centres("out.tif", 2)[1], [0.6, 0, 0.4, 0], atol=0.02)


@pytest.mark.parametrize("named_by", ["Photoshop", "InkNames"])
def test_a_tiffs_spot_channels_are_printed_in(named_by, profiles):
    Path("brand.txt").write_text(cgats("SAMPLE_NAME LAB_L LAB_A LAB_B", [["Teal", 55, -30, -10]]))
    pixels = np.zeros((1, 2, 6), np.uint16)
    pixels[0, 0, 5] = 65535
    if named_by == "Photoshop":
        pixels[..., 5] = ~pixels[..., 5]
        tag = photoshop_channels(("Selection", 0, (0, 0, 0, 0), 1), ("Teal", 7, (5500, -3000, -1000, 0), 2))
    else:
        pixels, tag = np.delete(pixels, 4, axis=-1), (333, 2, 0, b"Cyan\0Magenta\0Yellow\0Black\0Teal\0", True)
    extras = [0] * (pixels.shape[-1] - 4)
    tifffile.imwrite(
        "job.tif", pixels, photometric="separated", planarconfig="contig", extrasamples=extras, extratags=[tag]
    )
    colortx.convert("job.tif", "out.tif", source=profiles[2], to=profiles[2], spots="brand.txt", intent="absolute")
    printed = tifffile.imread("out.tif")[0] / 65535
    assert de00(lcms(printed[:1], profiles[2], "lab", ABSOLUTE), np.array([55, -30, -10])) < 0.3
    assert_allclose(printed[1], [0] * 4)
    if named_by == "Photoshop":
        colortx.proof("job.tif", "proof.tif", press=PRESS, proofer=PROOFER)
        assert de00(PROOFER.lab(tifffile.imread("proof.tif")[0, 0] / 65535), np.array([55, -30, -10])) < 0.3
    else:
        with pytest.raises(ColortxError, match=r"Teal has no colour.*spots="):
            colortx.proof("job.tif", "proof.tif", press=PRESS, proofer=PROOFER)


def spreadsheet(text):
    """The file as a German spreadsheet saves it."""
    cells = (re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell.strip('"')) for cell in re.split(r"([\t\n])", text))
    return "".join(cells).replace("\t", ";").replace("\n", ";;\r\n").encode("utf-8-sig")


def all_quoted(text):
    rows = (line.replace('"', "").split("\t") for line in text.splitlines())
    return "\n".join(",".join(f'"{cell}"' for cell in [*row, *[""] * 11][:11]) for row in rows).encode()


def workbook(text):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(
            [float(cell) if re.fullmatch(r"-?[\d.]+", cell) else cell for cell in line.replace('"', "").split("\t")]
        )
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        spreadsheet,
        workbook,
        all_quoted,
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
    ],
)
def test_a_strips_reference_is_known_however_it_was_saved_or_named(made, folder, saved):
    readings = measure(made[0], Drifted(), "readings.txt")
    (folder / "saved").write_bytes(saved(Path(made[1].strip).read_text()))
    (folder / "job.toml").write_text('chart = "saved"')
    wanted = colortx.verify(made[1].strip, readings).criteria
    assert "Spot solids" in [each["name"] for each in wanted]
    assert [colortx.verify(name, readings).criteria for name in ("saved", "job.toml")] == [wanted] * 2
    with pytest.raises(ColortxError, match="Swap the two files"):
        colortx.verify(readings, "saved")


@pytest.mark.filterwarnings("ignore:.*have no measurement")
def test_there_is_no_verdict_without_evidence(made, folder):
    strip, readings = made[1].strip, measure(made[0], PROOFER, "readings.txt")
    colortx.merge(readings, "joined.txt", reference=strip)
    (table,) = cgats_files.parse(Path(strip).read_text())
    rows = zip(table.column("SAMPLE_ID"), *table.unchecked(["LAB_L", "LAB_A", "LAB_B"]).round(2).T, strict=True)
    (folder / "copy.txt").write_text(cgats("SAMPLE_ID LAB_L LAB_A LAB_B", rows))
    colortx.merge(simulated_chart(), "small.txt")
    (folder / "cut.txt").write_text(re.sub("COLORTX_SPOT_61.*\n", "", Path(strip).read_text()))
    most = measure(made[0], PROOFER, "most.txt", skip=[str(number) for number in range(1, 45)])
    no_spots = measure(made[0], PROOFER, "process.txt", skip=["61", "62", "63", "64"])
    for reference, measured, cause in [
        (strip, strip, "holds no readings"),
        ("cut.txt", readings, "reference file is damaged"),
        (strip, "copy.txt", "a copy of the reference's"),
        (strip, most, "44 of the strip's patches have no reading"),
        (strip, no_spots, "Vivid Blue, PANTONE Rose 1 CV went unread"),
        (PRESS, "joined.txt", "only its own reference file can judge"),
        (colortx.read_chart(strip), "joined.txt", "only its own reference file can judge"),
        ("fogra39", "fogra39", "a copy of the reference's"),
        ("small.txt", "fogra39", "Swap the two files"),
    ]:
        with pytest.raises(ColortxError, match=cause):
            colortx.verify(reference, measured)


def test_a_strip_carries_its_lamp_and_its_spots_names(folder, monkeypatch):
    lamp = "\n".join(f"{nm},{1 + 0.4 * np.sin(nm / 40):.4f}" for nm in range(380, 781, 5))
    (folder / "lamp.csv").write_text(lamp)
    write_pdf("job.pdf", cells("/B cs 1 scn"), spaces={"B": lab_spot("金色", [70, 5, 30])})
    with pytest.warns(ColortxWarning, match="keep their D50 colour"):
        colortx.proof("job.pdf", "proof.tif", press=PRESS, proofer=PROOFER, strip=True, dpi=50, illuminant="lamp.csv")
    (folder / "lamp.csv").unlink()
    (folder / "elsewhere").mkdir()
    monkeypatch.chdir(folder / "elsewhere")
    with pytest.warns(ColortxWarning, match="1 of the 75"):
        verdict = colortx.verify(folder / "proof-strip.txt", measure(folder, PROOFER, "readings.txt", skip=["62"]))
    assert (verdict.light, verdict.passed, verdict.criteria[-1]["missing"]) == ("lamp", True, "金色")
