"""Edges, specks and uneven regions, in simulated scans."""

import json

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from quality.patches import lab_scan
from scipy.ndimage import gaussian_filter

import colortx
from colortx.cli.main import run
from colortx.quality.scan import Box
from colortx.quality.tint import tint_in

from scans import millimetres, texture, wedge, write_grey

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")]
DPI = 254  # so that a millimetre is 10 pixels
X, Y = millimetres(20, 20, DPI)
GRAIN, OTHER_GRAIN = (texture(X, Y, 0.3, 2.5, seed) for seed in (0, 1))
WHOLE = ["--region", "0,0,200,200"]


def tint_of(lightness, dpi=DPI):
    scan = lab_scan(np.multiply.outer(lightness, [1, 0, 0]), dpi)
    return tint_in(scan, scan.whole)


def disc(x, y, width):
    return np.hypot(X - x, Y - y) < width / 2


def screen(lpi, cover):
    turned = (X + 1j * Y) * np.exp(0.26j) * 2 * np.pi * lpi / 25.4
    spots = np.cos(turned.real) + np.cos(turned.imag)
    return gaussian_filter(np.where(spots > np.quantile(spots, 1 - cover), -35.0, 35), 0.7)


def lettered(text, mm, corner):
    image = Image.new("L", X.shape)
    ImageDraw.Draw(image).text(corner, text, 255, ImageFont.load_default(10 * mm), spacing=0)
    return np.array(image) / 255


@pytest.mark.parametrize("dpi", [150, 1200])
@pytest.mark.parametrize("side", range(4))
def test_one_pixel_of_paper_is_trimmed_from_its_side_alone(dpi, side):
    x, y = millimetres(8.1, 8.1, dpi)
    lightness = 50 + texture(x, y, 0.3, 2.5)
    np.rot90(lightness, side)[0] = 95
    kept = np.zeros(x.shape, bool)
    kept[tint_of(lightness, dpi).box.slices] = True
    kept = np.rot90(kept, side)
    assert not kept[0].any()
    assert kept[round(dpi / 25.4) :].all()


@pytest.mark.parametrize(
    ("tint", "outside", "depth", "degrees", "blur"),
    [(50, 95, 5, 0, 0), (50, 10, 2, 0, 0), (92, 94, 2, 0, 0.1), (50, 95, 1, 3, 0), (50, 95, 2, 0, 0.4)],
)
def test_paper_or_a_neighbour_on_all_sides_is_trimmed_with_little_of_the_tint(tint, outside, depth, degrees, blur):
    turned = (X - 10 + 1j * (Y - 10)) * np.exp(1j * np.radians(degrees))
    inside = gaussian_filter(1.0 * (np.maximum(abs(turned.real), abs(turned.imag)) < 10 - depth), 10 * blur)
    found = tint_of(inside * (tint + 0.4 * GRAIN) + (1 - inside) * outside)
    assert inside[found.box.slices].min() > 0.99
    assert min(found.box.width, found.box.height) >= 10 * (20 - 2 * (depth + 1 + 2 * blur))
    assert (found.specks, found.uneven) == ((), None)


@pytest.mark.parametrize(
    "printed",
    [
        8 * GRAIN,
        screen(50, 0.05),
        screen(65, 0.5),
        3 * np.cos(2 * np.pi * X / 7),
        3 * np.sign(np.cos(2 * np.pi * Y / 5)),
        25 * (abs(X - 3) < 0.1),
        -20 * (abs(X - 9 - 0.03 * Y) < 0.15),
        6 * np.exp(-(X**2 + (Y - 9) ** 2) / 4),
        -6 * (disc(5, 5, 2) | disc(14, 9, 2)),
    ],
    ids=["grain", "dots", "screen", "waves", "bands", "streak", "leaning streak", "cloud at a side", "blotches"],
)
def test_what_is_printed_stays_in(printed):
    found = tint_of(50 + 0.4 * OTHER_GRAIN + printed)
    assert (found.box, found.specks, found.uneven, found.doubt) == (Box(0, 0, 200, 200), (), None, None)


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        (5 * (X > 10), "two tints"),
        (10 * ((X > 10) & (Y > 10)), "two tints"),
        (0.4 * Y, "a gradient"),
        (45 * (abs(X - 10) < 1), "text or lines"),
        (-40 * lettered("Cyan 40", 3, (30, 80)), "text or lines"),
        (-40 * lettered("K50", 2.5, (30, 80)), "text or lines"),
        (-40 * lettered("The quick brown fox\n" * 12, 2.4, (0, 0)), "text or lines"),
    ],
)
def test_what_is_not_one_tint_is_named(printed, cause):
    assert tint_of(50 + GRAIN + printed).uneven == cause


@pytest.mark.parametrize("pattern", [3 * GRAIN, 3 * GRAIN + 2 * screen(65, 0.5)], ids=["grain", "screen"])
def test_specks_and_a_hair_are_left_out_and_the_scores_are_the_clean_tints(pattern):
    clean = 128 + pattern
    hair = (abs(Y - 14 - np.sin(X / 2)) < 0.1) & (abs(X - 10) < 5)
    dusty = np.where(disc(6, 7, 0.8) | hair, 5, np.where(disc(14, 5, 0.8), 250, clean))
    for command, score in ((colortx.grain, "colour_graininess"), (colortx.mura, "mura")):
        wanted, found = (
            command(write_grey("scan.tif", levels, DPI), region=(0, 0, 200, 200)).patches[0]
            for levels in (clean, dusty)
        )
        assert found[score] == pytest.approx(wanted[score], rel=0.05)
        centres = [Box(*speck).centre for speck in found["specks"]]
        assert np.array(sorted(centres)) == pytest.approx(np.array([[60, 70], [100, 140], [140, 50]]), abs=3)


@pytest.mark.parametrize(("grain", "status"), [(3, 0), (6, 1)])
def test_paper_and_a_speck_do_not_change_the_verdict(folder, capsys, grain, status):
    write_grey("proof.tif", np.where((X < 1) | (Y < 1) | disc(9, 9, 0.6), 240, 128 + grain * GRAIN), DPI)
    write_grey("print.tif", np.where(X < 1, 240, 128 + 3 * OTHER_GRAIN), DPI)
    report = ["--report", "match.html"] if status else []
    assert run(["compare", "proof.tif", "print.tif", *WHOLE, "--json", *report]) == status
    out, err = capsys.readouterr()
    facts = json.loads(out)
    proof, printed = (facts["patches"][0][side] for side in ("proof", "print"))
    assert proof["graininess"] / printed["graininess"] == pytest.approx(grain / 3, rel=0.08)
    assert (proof["trimmed_from"], printed["region"]) == ([0, 0, 200, 200], [14, 0, 186, 200])
    assert facts["reservations"] == ["specks left out of the proof: the patch"]
    assert "print.tif: paper or a neighbour was trimmed from the patch, by 1.4 mm at the left." in err
    assert "JPEG" not in err
    assert not status or "1 speck or hair" in (folder / "match.html").read_text()


@pytest.mark.parametrize("beside", [240, 30])
def test_a_wide_strip_beside_a_cropped_tint_is_not_taken_for_the_patch(beside):
    write_grey("proof.tif", np.where(X < 5, beside, 128 + 6 * GRAIN), DPI)
    write_grey("print.tif", np.where(X < 5, beside, 128 + 3 * OTHER_GRAIN), DPI)
    assert colortx.compare("proof.tif", "print.tif").overall["failed"] == ["graininess", "mura"]


def test_the_summary_and_the_overlay_show_what_was_left_out(capsys):
    write_grey("scan.tif", np.where((X < 1) | disc(9, 9, 0.6), 240, 128 + 3 * GRAIN), DPI)
    assert run(["grain", "scan.tif", *WHOLE, "--overlay", "seen.png"]) == 0
    out = capsys.readouterr().out
    assert "by 1.4 mm at the left" in out
    assert "1 speck or hair in the patch" in out
    with Image.open("seen.png") as image:
        pixels = np.array(image, int)
    assert pixels[100, 5, 0] - pixels[100, 5, 2] == pytest.approx(110, abs=2)
    assert (pixels[80:100, 80:100] == [255, 0, 255]).all(axis=-1).any()


def test_an_uneven_region_is_scored_with_a_warning_and_gets_no_verdict(capsys):
    write_grey("proof.tif", 110 + 30 * (X > 10) + 3 * GRAIN, DPI)
    write_grey("print.tif", 128 + 3 * OTHER_GRAIN, DPI)
    assert run(["mura", "proof.tif", *WHOLE]) == 0
    assert "two tints in the patch" in capsys.readouterr().err
    assert run(["compare", "proof.tif", "print.tif", *WHOLE]) == 2
    assert "not one even tint (two tints in proof.tif)" in capsys.readouterr().err


def test_a_pass_needs_every_pair_and_a_failure_only_one(capsys):
    lower = (Y > 10) & (X > 10)
    write_grey("print.tif", 128 + 3 * GRAIN + lower * 8 * (X - 15), DPI)
    for grain, status in ((3.1, 2), (6, 1)):
        write_grey("proof.tif", 128 + grain * GRAIN + lower * 8 * (X - 15), DPI)
        assert run(["compare", "proof.tif", "print.tif", "--grid", "2x2"]) == status
    assert "patch 4 is not one even tint" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("marks", "cause"),
    [(disc(10, 10, 3), "blotted"), (np.hypot(X % 3.3 - 1.6, Y % 3.3 - 1.6) < 0.25, "speckled")],
)
def test_marks_that_hide_twice_the_grain_are_no_pass(capsys, marks, cause):
    write_grey("proof.tif", np.where(marks, 10, 128 + 2 * GRAIN), DPI)
    write_grey("print.tif", np.where(marks, 10, 128 + OTHER_GRAIN), DPI)
    assert run(["compare", "proof.tif", "print.tif", *WHOLE]) == 2
    assert f"every patch is {cause}" in capsys.readouterr().err


def test_a_metric_that_cannot_be_measured_is_no_pass(capsys):
    write_grey("proof.tif", 128 + 3.1 * GRAIN, DPI)
    write_grey("print.tif", 128 + 3 * GRAIN, DPI)
    assert run(["compare", "proof.tif", "print.tif", "--region", "0,0,25,25"]) == 2
    assert "not scored for mura, which needs 2.9 mm square" in capsys.readouterr().err


def test_one_scan_as_both_is_a_reservation_unless_its_regions_lie_apart(capsys):
    for name in ("scan.tif", "copy.tif"):
        write_grey(name, 128 + GRAIN, DPI)
    assert run(["compare", "scan.tif", "copy.tif"]) == 0
    assert "both are the same scan" in capsys.readouterr().out
    apart = colortx.compare("scan.tif", "scan.tif", proof_region=(0, 0, 100, 200), print_region=(100, 0, 100, 200))
    assert (apart.passed, apart.reservations) == (True, [])


@pytest.mark.parametrize(("colour", "status"), [((-20, 140, 200), 0), ((-20, -20, -20), 2)])
def test_a_patch_that_is_clipped_in_every_channel_is_no_pass(colour, status):
    colours = np.array([[(120, 120, 120), colour]], float)
    write_grey("proof.tif", wedge(150, colours, 3.1), 150)
    write_grey("print.tif", wedge(150, colours, 3), 150)
    assert run(["compare", "proof.tif", "print.tif"]) == status
