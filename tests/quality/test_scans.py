"""From a file to its patches, and from two files to a verdict."""

import json

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import D50
from colortx.icc import container, tags

from scans import wedge, write_grey
from support import cgats, lcms

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore:.*that needs")]
COLOURS = np.random.default_rng(0).uniform(50, 200, (3, 6, 3))
LAB = lcms(COLOURS.reshape(-1, 3) / 255, "srgb", "lab")
GRAIN = np.linspace(1, 8, 18).reshape(3, 6)


@pytest.mark.parametrize(("dpi", "degrees", "gap"), [(150, 0, 2), (150, 0, 4.5), (300, 3, 2), (200, -2, 0)])
@pytest.mark.slow
def test_patches_are_found_in_reading_order_and_measured_inside_their_edges(dpi, degrees, gap):
    facts = colortx.grain(write_grey("wedge.tif", wedge(dpi, COLOURS, GRAIN, degrees, gap), dpi), report="grain.html")
    assert_allclose([patch["lab"] for patch in facts["patches"]], LAB, atol=0.5)
    assert np.corrcoef([patch["colour_graininess"] for patch in facts["patches"]], GRAIN.ravel())[0, 1] > 0.95


def test_a_patch_that_looks_like_the_paper_and_a_patch_alone_are_found():
    colours = COLOURS.copy()
    colours[1, 2] = 240
    assert len(colortx.grain(write_grey("wedge.tif", wedge(150, colours, 0), 150))["patches"]) == 18
    (alone,) = colortx.grain(write_grey("one.tif", wedge(150, COLOURS[:1, :1], 3, 2), 150))["patches"]
    assert_allclose(alone["lab"], LAB[0], atol=0.5)


def test_a_streak_does_not_cut_a_patch_on_paper_in_two():
    levels = np.pad(np.full((300, 300), 128.0), 60, constant_values=240)
    levels[60:-60, 200:208] -= 8
    facts = colortx.mura(write_grey("streak.tif", levels, 200))
    assert (len(facts["patches"]), facts["visible"]) == (1, True)
    assert facts["mura"] < 2  # so none of the paper is in it


def test_a_grid_is_measured_and_an_absent_metric_has_its_reason(capsys):
    write_grey("wedge.tif", wedge(150, COLOURS, GRAIN, gap=0), 72)
    assert run(["grain", "wedge.tif"]) == 2
    assert "72 dpi" in capsys.readouterr().err
    assert run(["grain", "wedge.tif", "--dpi", "150", "--region", "41,41,354,177", "--grid", "3x6", "--json"]) == 0
    out, err = capsys.readouterr()
    patches = json.loads(out)["patches"]
    assert_allclose([patch["lab"] for patch in patches], LAB, atol=0.5)
    assert (patches[0]["iso_graininess"], patches[0]["absent"]["iso_graininess"]) == (None, "needs 300 dpi or more")
    assert "no iso_graininess for all patches" in err


def test_a_calibration_undoes_a_scanners_colours(folder):
    def scanner(rgb):
        return 255 * (rgb / 255) ** 1.3 @ [[0.8, 0.1, 0], [0.2, 0.8, 0.1], [0, 0.1, 0.9]]

    write_grey("chart.tif", scanner(wedge(150, COLOURS, 0)), 150)
    write_grey("job.tif", scanner(np.full((60, 60, 3), [140.0, 110, 120])), 150)
    (folder / "chart.txt").write_text(cgats("LAB_L LAB_A LAB_B", LAB))
    (patch,) = colortx.grain("job.tif", calibration="chart.txt", calibration_scan="chart.tif")["patches"]
    true, plain = lcms(np.array([[140, 110, 120]]) / 255, "srgb", "lab")[0], colortx.grain("job.tif")["patches"][0]
    assert np.linalg.norm(patch["lab"] - true) < 2 < 8 < np.linalg.norm(plain["lab"] - true)
    (folder / "chart.txt").write_text(cgats("LAB_L LAB_A LAB_B", LAB[::-1]))
    with pytest.raises(ColortxError, match="row by row"):
        colortx.grain("chart.tif", calibration="chart.txt")


def test_weights_are_refitted_to_a_panels_scores(folder):
    write_grey("wedge.tif", wedge(150, COLOURS, GRAIN), 150)
    scores = [patch["colour_graininess"] for patch in colortx.grain("wedge.tif", weights=(3, 0.5, 2, 7))["patches"]]
    (folder / "panel.csv").write_text(
        "Patch;Score\n" + "\n".join(f"{n};{s}".replace(".", ",") for n, s in enumerate(scores))
    )
    facts = colortx.grain("wedge.tif", scores="panel.csv")
    assert [*facts["weights"], facts["correlation"]] == pytest.approx([3, 0.5, 2, 7, 1])


@pytest.mark.parametrize("fault", ["clipped", "dust", "blocks of JPEG", "taken as sRGB"])
def test_what_would_spoil_a_measurement_is_warned_of(fault):
    levels = np.random.default_rng(0).normal(252 if fault == "clipped" else 128, 4, (400, 400))
    levels[200:206, 200:206] -= 80 * (fault == "dust")
    if fault == "blocks of JPEG":
        Image.fromarray(levels.astype("u1")).save("lossy.jpg", quality=40)
        with Image.open("lossy.jpg") as image:
            levels = np.array(image, float)
    write_grey("scan.tif", levels, 600)
    if fault == "taken as sRGB":
        Image.fromarray(levels.astype("u1")).save("scan.tif", dpi=(600, 600))
    with pytest.warns(ColortxWarning, match=f"scan.tif: .*{fault}"):
        colortx.grain("scan.tif")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grain none.png", "states no resolution"),
        ("grain scan.tif --region 0,0,500,10", "must lie within"),
        ("grain scan.tif --region 1,2,3", "four whole numbers"),
        ("grain scan.tif --grid 3by4", "is not like 3x24"),
        ("grain scan.tif --grid 0x4", "rows and columns"),
        ("grain scan.tif --dpi 0", "from 10"),
        ("grain scan.tif --report scan.tif", "would replace an input"),
        ("grain scan.tif --overlay out.jpg", "PNG"),
        ("grain scan.tif --weights 1,2", "three weights"),
        ("mura scan.tif --distance 0.5", "from 50"),
        ("mura scan.tif --thresholds 2,1", "the lower first"),
        ("lines scan.tif --exponent 5", "from 2 to 3"),
        ("compare scan.tif scan.tif --max-de00 -1", "tolerance"),
        ("wavelength fogra39", "no spectra"),
    ],
)
def test_bad_input_is_named(capsys, arguments, cause):
    Image.new("L", (60, 60), 99).save("none.png")
    write_grey("scan.tif", np.full((60, 60), 99), 300)
    assert run(arguments.split()) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.slow
def test_one_sheet_matches_itself_at_another_resolution_and_a_smoother_proof_does_not(folder, capsys):
    write_grey("print.tif", wedge(300, COLOURS, 4), 300)
    same = colortx.compare(write_grey("proof.tif", wedge(200, COLOURS, 4), 200), "print.tif")
    assert (same["passed"], same["overall"]["rougher"], len(same["patches"])) == (True, "neither", 18)
    write_grey("proof.tif", wedge(200, COLOURS, 2, 1), 200)
    assert run(["compare", "proof.tif", "print.tif", "--json", "--report", "match.html"]) == 1
    overall = json.loads(capsys.readouterr().out)["overall"]
    assert (overall["rougher"], overall["failed"]) == ("print", ["graininess", "mura"])
    assert overall["proof"]["graininess"] == pytest.approx(overall["print"]["graininess"] / 2, rel=0.08)
    assert "does not match" in (folder / "match.html").read_text()
    assert colortx.compare("proof.tif", "print.tif", max_grain=0.6, max_mura=5)["passed"]


def test_patches_pair_by_place_where_one_scan_has_fewer():
    shifted = COLOURS[:, 1:].copy()
    shifted[2, 4] += 20
    write_grey("print.tif", wedge(150, COLOURS, 1), 150)
    with pytest.warns(ColortxWarning, match="15 that lie at the same places"):
        facts = colortx.compare(write_grey("proof.tif", wedge(200, shifted, 1), 200), "print.tif")
    assert [patch["de00"] > 1 for patch in facts["patches"]] == [False] * 14 + [True]
    assert facts["overall"]["failed"] == ["colour", "unpaired patches"]
    assert (len(facts["unpaired"]["proof"]), len(facts["unpaired"]["print"])) == (0, 3)


def test_opposite_differences_between_patches_do_not_cancel():
    rough = np.tile([2, 6], 9).reshape(3, 6)
    colours = np.full((3, 6, 3), 120.0)
    write_grey("print.tif", wedge(200, colours, rough), 200)
    facts = colortx.compare(write_grey("proof.tif", wedge(200, colours, 8 - rough), 200), "print.tif")
    assert facts["overall"]["rougher"] == "neither"
    assert (facts["passed"], facts["overall"]["failed"]) == (False, ["graininess", "mura"])


def test_one_rough_patch_fails_and_another_sample_of_the_same_grain_does_not():
    colours, grain = np.full((3, 6, 3), 120.0), np.full((3, 6), 3.0)
    write_grey("print.tif", wedge(200, colours, grain), 200)
    same = colortx.compare(write_grey("proof.tif", wedge(200, colours, grain)[::-1, ::-1], 200), "print.tif")
    assert (same["passed"], same["reservations"]) == (True, [])
    grain[1, 1] = 6
    facts = colortx.compare(write_grey("proof.tif", wedge(200, colours, grain), 200), "print.tif")
    assert ([patch["number"] for patch in facts["patches"] if patch["failed"]], facts["passed"]) == ([8], False)


@pytest.mark.filterwarnings("ignore:.*(clipped|dust)")
def test_a_match_that_proves_nothing_is_no_pass(capsys):
    picture = np.tile(np.linspace(30, 220, 200), (200, 1))
    for name, levels in (("left", picture), ("right", picture[:, ::-1]), ("white", np.full((200, 200), 255))):
        write_grey(f"{name}.tif", levels, 200)
    write_grey("blank.tif", np.full((190, 190), 255), 200)
    for pair, cause in (("left.tif right.tif", "not one even tint"), ("white.tif blank.tif", "clipped")):
        assert run(["compare", *pair.split()]) == 2
        assert f"every patch is {cause}" in capsys.readouterr().err
    assert colortx.mura("white.tif")["reservations"] == ["clipped: the patch"]


@pytest.mark.parametrize(("white", "luminance"), [(0.8 * D50, 0.8), ([0.9505, 1, 1.089], 1)])
def test_a_scanners_profile_gives_absolute_colour(white, luminance):
    """A linear profile, whose white is a target's paper or else only the D65 of a working space."""
    columns = {f"{name}XYZ": tags.xyz(D50 / 3) for name in "rgb"}
    curves = {f"{name}TRC": tags.curve(np.array([0, 1.0])) for name in "rgb"}
    contents = columns | curves | {"wtpt": tags.xyz(np.array(white)), "desc": tags.description("Scanner", 2)}
    profile = container.assemble(2, "scnr", ("RGB", "XYZ"), contents, container.UNDATED)
    codes = np.full((60, 60, 3), 0.9 * 65535, np.uint16)
    tifffile.imwrite("paper.tif", codes, photometric="rgb", resolution=(300, 300), iccprofile=profile)
    lab = [116 * np.cbrt(0.9 * luminance) - 16, 0, 0]
    assert_allclose(colortx.grain("paper.tif")["patches"][0]["lab"], lab, atol=0.05)
    assert_allclose(colortx.mura("paper.tif")["patches"][0]["lab"], lab, atol=0.05)


def test_a_scan_with_transparent_pixels_is_refused():
    Image.new("RGBA", (60, 60), (9, 9, 9, 0)).save("clear.png", dpi=(300, 300))
    with pytest.raises(ColortxError, match="transparent"), pytest.warns(ColortxWarning):
        colortx.grain("clear.png")


def test_a_pass_says_so_if_the_papers_differ_or_nothing_is_printed():
    printed = wedge(200, COLOURS, 4)
    write_grey("print.tif", printed, 200)
    yellower = np.where((printed == 240).all(axis=-1, keepdims=True), [240, 236, 215], printed)
    facts = colortx.compare(write_grey("proof.tif", yellower, 200), "print.tif")
    difference = de00(*lcms(np.array([[240, 240, 240], [240, 236, 215]]) / 255, "srgb", "lab"))
    assert (facts.passed, facts.reservations) == (
        True,
        [f"the paper around the patches differs by {difference:.1f} dE00"],
    )
    blanks = [write_grey(f"{n}.tif", np.random.default_rng(n).normal(240, 1, (300, 300)), 200) for n in (1, 2)]
    assert colortx.compare(*blanks).reservations == ["every patch looks like bare paper"]


@pytest.mark.parametrize(("orientation", "turned"), [(1, False), (3, True), (6, True)])
def test_a_scan_that_is_shown_turned_gets_a_warning(orientation, turned):
    pixels, tag = np.full((300, 300, 3), 128, np.uint8), (274, "H", 1, orientation, True)
    tifffile.imwrite("scan.tif", pixels, photometric="rgb", resolution=(300, 300), extratags=[tag])
    with pytest.warns(ColortxWarning):
        assert any("turned" in text for text in colortx.mura("scan.tif").warnings) == turned
