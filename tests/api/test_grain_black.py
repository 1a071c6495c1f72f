"""From a scan of a chart to a black that its graininess chooses, on simulated presses."""

import shutil
import warnings

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import relative_to_absolute
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.printers import open_printer
from colortx.inputs.sources import open_grain

from grainy import DOTS, halftoned, scan_of, write_scan
from ink_sets import Press
from support import SimulatedPress, greys, lcms, random_ink

PRESS = SimulatedPress()
SKIN, SKY = np.linspace([85, 8, 13], [40, 17, 19], 8), np.linspace([86, -4, -12], [50, -4, -36], 8)
pytestmark = [
    pytest.mark.slow,
    pytest.mark.usefixtures("folder"),
    pytest.mark.filterwarnings("ignore:.*(dust|clipped|no iso_graininess|no fractal_dimension)"),
]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """A folder with a chart, and each press's scan and grain file. One scan is askew, and one also upside down."""
    shop = tmp_path_factory.mktemp("shop")
    colortx.target(shop / "chart.tif", 200)
    for press, placing in zip(DOTS, ({"degrees": -1.5}, {"degrees": 4, "turns": 2, "lid": 0.03}), strict=True):
        scan_of(shop / "chart.tif", shop / f"{press}.tif", press, **placing)
        chart, output = str(shop / "chart-reference.txt"), str(shop / f"{press}.txt")
        assert run(["grain", str(shop / f"{press}.tif"), "--chart", chart, "-o", output]) == 0
    return shop


def graininess(ink, press):
    """What `grain` measures on plain tints of some mixes."""
    tints = np.repeat(np.broadcast_to(ink, (200, *ink.shape)), 200, axis=1)
    with warnings.catch_warnings():  # Such coarse random dots can line up by chance, as docs/scans.md says.
        warnings.filterwarnings("ignore", ".*(was trimmed|text or lines)")
        found = colortx.grain(write_scan("tints.tif", halftoned(tints, press, seed=1)), grid=(1, len(ink)))
    assert sum(bool(patch["uneven"] or patch["trimmed_from"]) for patch in found.patches) <= 1
    return np.array([patch["colour_graininess"] for patch in found.patches])


@pytest.mark.parametrize("press", DOTS)
def test_each_patch_is_found_and_gets_its_own_mixs_graininess(shop, press):
    grains = open_grain(shop / f"{press}.txt")
    assert sorted(map(int, grains.ids)) == list(range(1, 201))
    assert grains.graininess[np.isin(grains.ink, (0, 1)).all(axis=1)].max() < 0.05  # No box meets a neighbour.
    wanted = graininess(grains.ink[:40], press)
    assert np.corrcoef(grains.graininess[:40], wanted)[0, 1] > 0.98
    assert grains.graininess[:40].mean() == pytest.approx(wanted.mean(), rel=0.1)


@pytest.mark.parametrize(("press", "better"), [("lightness", "ucr"), ("colour", "max")])
def test_the_profile_is_about_as_smooth_as_the_better_fixed_black(shop, press, better, folder):
    built = colortx.build(PRESS, "press.icc", grain=shop / f"{press}.txt", report="press.html")
    assert f"black by {press} within 10%" in built.description
    assert all(check.passed for check in built.checks)
    assert "Graininess and black" in (folder / "press.html").read_text()
    lab = np.vstack([np.linspace([88, 0, 0], [30, 0, 0], 8), SKIN, SKY])
    inks = {"chosen": lcms(lab, "lab", folder / "press.icc").clip(0, 1)}
    for black in ("ucr", "max"):
        inks[black] = colortx.separate(PRESS, relative_to_absolute(lab, PRESS.paper), black=black).ink
    found = {name: graininess(ink, press).reshape(3, -1).mean(axis=1) for name, ink in inks.items()}
    assert found[better].sum() < 0.9 * max(found["ucr"].sum(), found["max"].sum())
    assert np.all(found["chosen"] < 1.15 * np.minimum(found["ucr"], found["max"]))

    printable = lcms(random_ink(3000, 3.0), folder / "press.icc", "lab")
    ink = lcms(printable, "lab", folder / "press.icc")
    assert de00(printable, lcms(ink, folder / "press.icc", "lab")).mean() < 0.1
    assert ink.sum(axis=1).max() <= 3.001
    black = lcms(greys(25), "lab", folder / "press.icc")[:, 3]
    assert np.diff(black).min() > -0.002
    assert np.diff(black).max() < 0.05


def test_a_wider_margin_gives_more_black_and_a_recipe_gives_the_same(shop, folder, small_model):
    shutil.copy(shop / "lightness.txt", folder)
    colortx.fit(small_model, "model.json")
    (folder / "press.toml").write_text('chart = "model.json"\ngrain = "lightness.txt"\ngrain-margin = 300')
    narrow, wide = (colortx.separate("model.json", [60, 0, 0], grain="lightness.txt", grain_margin=m) for m in (0, 3))
    assert narrow.ink[3] + 0.2 < wide.ink[3]
    assert_allclose(wide.ink, colortx.separate("model.json", [60, 0, 0], black="max").ink, atol=0.02)
    assert_allclose(colortx.separate("press.toml", [60, 0, 0]).ink, wide.ink)
    assert colortx.inspect("press.toml")["grain_margin"] == 300
    assert colortx.separate("press.toml", [60, 0, 0], black="none").ink[3] == 0


@pytest.mark.usefixtures("coarse")
def test_a_link_says_where_the_proof_will_look_smoother(shop):
    # The press's usual black leaves light tints to its coarse C, M and Y. The proofer's are fine.
    files = {"source_grain": shop / "colour.txt", "grain": shop / "lightness.txt"}
    found = {area["area"]: area for area in colortx.link(PRESS, PRESS, **files).grain}
    assert {found[area]["looks"] for area in ("light greys", "light skin", "light sky")} == {"smoother"}


def test_sheets_are_joined_in_any_order_and_a_missing_one_is_told():
    made = colortx.target("big.tif", 44, patch_size=30)
    scans = [scan_of(sheet, f"scan{at}.tif", "colour", step=2, turns=at + 1) for at, sheet in enumerate(made.sheets)]
    found = colortx.grain(scans[::-1], chart=made.reference)
    assert len(scans) == 2
    assert sorted(int(patch["id"]) for patch in found.patches) == list(range(1, 45))
    with pytest.warns(ColortxWarning, match="on other sheets"):
        colortx.grain(scans[1], "few.txt", chart=made.reference)
    with pytest.raises(ColortxError, match=r"few\.txt: too few patches"):
        colortx.separate(PRESS, [50, 0, 0], grain="few.txt")
    with pytest.raises(ColortxError, match="same sheet"):
        colortx.grain(scans[1:] * 2, chart=made.reference)


def test_a_last_sheet_of_a_few_patches_is_found_and_a_cut_strip_is_refused():
    made = colortx.target("long.tif", 367)
    with pytest.warns(ColortxWarning, match="on other sheets"):
        found = colortx.grain(scan_of(made.sheets[1], "last.tif", "colour", step=2), chart=made.reference)
    assert [patch["id"] for patch in found.patches] == ["365", "366", "367"]
    sheet = halftoned(tifffile.imread(made.sheets[0])[::2, ::2] / np.float32(255), "colour")
    with pytest.raises(ColortxError, match="holds all the sheet's patches"):
        colortx.grain(write_scan("cut.tif", sheet[: round(282 * 150 / 25.4)], dpi=150), chart=made.reference)


def test_graininess_follows_the_plates_tints_under_curves(shop):
    plate = round(colortx.calibrate(PRESS, "curves.txt", aim="iso-a").curves["K"][10], 4) / 100  # as its file has it
    plain, curved = (
        open_printer(PRESS, PrinterChoice(curves=own)).graininess(shop / "lightness.txt")
        for own in (None, "curves.txt")
    )
    assert plate < 0.08
    assert curved(np.array([0, 0, 0, 0.1])) == pytest.approx(plain(np.array([0, 0, 0, plate])))
    for work in (
        lambda: colortx.calibrate(PRESS, shop / "colour.txt", aim="grey"),
        lambda: colortx.grain(shop / "colour.tif", "curves.txt", chart=shop / "chart-reference.txt"),
    ):
        with pytest.raises(ColortxError, match=r"this file holds (graininess|calibration curves), and the output is"):
            work()


def test_what_does_not_belong_together_is_refused(shop, folder):
    other = colortx.target("other.tif", 320, ink_limit=2.6)
    with pytest.raises(ColortxError, match="no sheet of the chart other-reference"):
        colortx.grain(shop / "colour.tif", "grain.txt", chart=other.reference)
    with pytest.raises(ColortxError, match="this file holds a chart's reference"):
        colortx.grain(shop / "colour.tif", other.reference, chart=shop / "chart-reference.txt")
    assert not (folder / "grain.txt").exists()
    for printer, options, cause in [
        (Press("CMYKO"), {}, "is for CMYK, and CMYKO prints"),
        (Press("CMY"), {}, "no black"),
        (PRESS, {"black": "heavy"}, "grain file contradicts"),
        (PRESS, {"black_start": 0.2}, "contradicts a grain file"),
        (PRESS, {"grain": other.reference}, "no grain file"),
        (PRESS, {"grain": None, "grain_margin": 0.2}, "only with a grain file"),
    ]:
        with pytest.raises(ColortxError, match=cause):
            colortx.separate(printer, [50, 0, 0], **{"grain": shop / "colour.txt"} | options)
