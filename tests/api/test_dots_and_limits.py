"""The smallest dot, limits on ink, neutral black, compact profiles and default names."""

import json
import warnings
from dataclasses import replace

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.printers import open_printer
from colortx.measurements.writing import format_chart
from colortx.separation.settings import Separation

from awkward import awkward
from support import PERCEPTUAL, RELATIVE, SATURATION, cgats, lcms, random_ink, simulated_chart, through_link, tool

pytestmark = pytest.mark.usefixtures("folder")

DOT, HIGHEST = 0.04, [0.95, 1, 1, 0.9]
LIMITED = {"min_dot": DOT, "ink_max": {"C": 0.95, "k": 0.9}, "ink_limit": 2.6}
ANY_LAB = np.random.default_rng(0).uniform([0, -60, -60], [100, 60, 60], (30000, 3))


def assert_within_limits(ink, strays=0.0):
    """A table's curve climbs its step between two samples, so an engine lands in the gap about once in 4,096 times."""
    assert np.mean((ink > 0) & (ink < DOT - 2e-5)) <= strays
    assert np.mean((ink > 0) & (ink < DOT + 0.01)) > 0.002
    assert np.all(ink.max(axis=0) <= np.add(HIGHEST, 2e-5))
    assert ink.sum(axis=1).max() < 2.601


@pytest.fixture(scope="module")
def limited(fogra39, tmp_path_factory):
    path = tmp_path_factory.mktemp("limited") / "limited.icc"
    colortx.build(fogra39, path, **LIMITED)
    return path


@pytest.mark.parametrize("intent", [PERCEPTUAL, RELATIVE, SATURATION])
def test_a_profile_keeps_its_dot_and_limits_in_little_cms(limited, intent):
    ink = lcms(ANY_LAB, "lab", limited, intent)
    assert_within_limits(ink, strays=1e-3)
    assert_allclose(ink.max(axis=0), HIGHEST, atol=0.002)


def test_no_step_in_a_blend_is_larger_than_the_dot(limited):
    blends = np.linspace(np.ones((4, 3)), [[0, 0, 0], [1, 0, 0], [0.3, 0.6, 0.9], [0.9, 0.6, 0.4]], 2000, axis=1)
    ink = lcms(blends.reshape(-1, 3), "srgb", limited, PERCEPTUAL).reshape(4, -1, 4)
    assert np.abs(np.diff(ink, axis=1)).max() == pytest.approx(DOT, abs=1e-3)


@pytest.mark.parametrize(("dtype", "dither"), [("u1", False), ("u1", True), ("u2", False)])
@pytest.mark.parametrize("settings", [{}, {"black": "heavy"}, {"keep_black": True}], ids=["by table", "anew", "kept"])
@pytest.mark.slow
def test_every_pixel_keeps_a_profiles_dot_and_limits(limited, dtype, dither, settings, coarse):
    pixels = np.random.default_rng(0).integers(0, 256, (50000, 3), np.uint8)
    ink = colortx.transform("srgb", limited, **settings)(pixels, dtype, dither=dither)
    assert_within_limits(ink / np.iinfo(dtype).max)


def test_a_link_keeps_them_in_little_cms_and_in_convert(fogra39):
    colortx.link(fogra39, fogra39, "link.icc", **LIMITED)
    ink = random_ink(3000)
    assert_within_limits(through_link(ink, "link.icc"), strays=1e-3)
    assert_within_limits(colortx.transform(link="link.icc")(ink))
    text, half = through_link([[0, 0, 0, 1], [DOT / 2] * 4], "link.icc")
    assert_allclose(text, [0, 0, 0, 0.9], atol=1e-4)
    assert_allclose(half, DOT, atol=1e-4)


@pytest.mark.parametrize("model", ["hybrid", "plane"])
@pytest.mark.slow
def test_separate_keeps_them_and_makes_up_the_colour(fogra39, model):
    printer, ink = colortx.load_printer(fogra39, model=model) if model == "plane" else fogra39, random_ink(600, 2.6)
    result = colortx.separate(printer, printer.lab(ink * HIGHEST), **LIMITED)
    assert_within_limits(result.ink)
    assert result.de00.mean() < 0.1


def test_the_command_line_and_a_recipe_give_the_same(folder, small_model, coarse, capsys):
    colortx.fit(small_model.chart, "model.json")
    lines = ['chart = "model.json"', "ink-limit = 260", "min-dot = 4", "ink-max = { C = 95, K = 90 }", "compact = true"]
    (folder / "press.toml").write_text("\n".join(lines))
    tifffile.imwrite("in.tif", np.random.default_rng(0).integers(0, 256, (99, 99, 3), np.uint8), photometric="rgb")
    options = ["--ink-limit", "260", "--min-dot", "4", "--ink-max", "c=95", "--ink-max", "M=100, K=90"]
    for to in (["press.toml"], ["model.json", *options]):
        assert run(["convert", "in.tif", "-o", "out.tif", "--from", "srgb", "--to", *to]) == 0
        assert_within_limits(tifffile.imread("out.tif").reshape(-1, 4) / 255)
    capsys.readouterr()
    assert run(["inspect", "press.toml", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["min_dot"], facts["ink_max"], facts["compact"]) == (4, {"C": 95, "K": 90}, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--min-dot", "0.03"], "looks like a fraction"),
        (["--min-dot", "40"], "from 0% to 25%"),
        (["--min-dot", "20", "--black-limit", "15"], "contradicts the limit of 15% on K"),
        (["--ink-max", "95"], "such as C=95,K=90"),
        (["--ink-max", "C=0.95"], "from 10% to 100%"),
        (["--ink-max", "O=90"], "unknown ink 'O'"),
        (["--ink-max", "C=90,c=80"], "twice"),
        (["--ink-max", "K=90", "--ink-max", "K=80"], "twice"),
    ],
)
def test_senseless_dots_and_limits_are_refused(options, cause, capsys):
    assert run(["link", "fogra39", "fogra29", "-o", "link.icc", *options]) == 2
    assert cause in capsys.readouterr().err


def stating(limit):
    return replace(simulated_chart(), keywords={"TOTAL_INK_LIMIT": limit})


@pytest.mark.parametrize(("stated", "used"), [("200", 2.0), ("262.5", 2.625), ("340", 3.0), ("0", 3.0)])
def test_a_charts_stated_limit_is_the_default_below_300_and_stays_in_its_model(folder, stated, used):
    (folder / "chart.txt").write_text(format_chart(stating(stated)))
    colortx.fit("chart.txt", "model.json")
    colortx.load_printer("model.json")
    assert open_printer("model.json").separation.ink_limit == used
    assert open_printer("model.json", PrinterChoice.of({"ink_limit": 3.2})).separation.ink_limit == 3.2


def test_the_stated_limit_comes_from_a_reference_too_and_holds(folder, coarse):
    chart = simulated_chart()
    ids = np.array(chart.ids)[:, None]
    (folder / "lab.txt").write_text(cgats("SAMPLE_ID LAB_L LAB_A LAB_B", np.hstack([ids, chart.lab])))
    inks = cgats("SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K", np.hstack([ids, 100 * chart.ink]), 'TOTAL_INK_LIMIT "200"')
    (folder / "inks.txt").write_text(inks)
    assert colortx.build("lab.txt", "press.icc", reference="inks.txt").ink_limit == 2
    assert 1.99 < lcms(ANY_LAB, "lab", folder / "press.icc").sum(axis=1).max() < 2.0001


@pytest.mark.parametrize("old", ["model.json", "small.icc"])
@pytest.mark.slow
def test_an_update_keeps_the_lower_limit(old):
    with warnings.catch_warnings(action="ignore"):  # the blends of so low a limit are not at issue here
        colortx.build(colortx.fit(stating("200"), "model.json"), "small.icc", compact=True)
        model = colortx.fit(stating("280"), update=old)
    assert open_printer(model).separation.ink_limit == 2


@pytest.mark.parametrize("setting", ["compact", "neutral_black"])
def test_a_switch_must_be_true_or_false(setting):
    with pytest.raises(ColortxError, match="Choose from: True, False"):
        colortx.build("fogra39", **{setting: "yes"})


def test_a_senseless_stated_limit_is_not_passed_over_in_silence(small_model):
    model = colortx.fit(stating("2.6"))
    with pytest.warns(ColortxWarning, match="TOTAL_INK_LIMIT of '2.6'"):
        assert open_printer(model).separation.ink_limit == 3


def test_a_warm_toner_prints_black_alone_unless_black_must_be_neutral():
    printer = awkward("warm toner")
    assert_allclose(colortx.separate(printer, [0, 0, 0]).lab, printer.toner, atol=0.7)
    with pytest.warns(ColortxWarning, match="distance from the darkest.*neutral_black= rules out C 0 M 0 Y 0 K 100"):
        built = colortx.build(printer, neutral_black=True)
    assert not built.ready
    assert de00(built.black, [built.black[0], 0, -0.7]) < 0.7  # the paper's own cast, at that lightness


def test_an_rgb_printers_black_is_sent_as_zeros(folder, coarse):
    colortx.build(awkward("matte RGB"), "rgb.icc")
    assert lcms([[0, 0, 0]], "srgb", folder / "rgb.icc", PERCEPTUAL).max() < 0.002


def test_black_on_uncoated_paper_is_solid_over_a_balanced_grey():
    *colours, black = colortx.separate("fogra29", [0, 0, 0], ink_limit=2.8).ink
    assert black > 0.99
    assert colours == sorted(colours, reverse=True)
    assert colours[2] > 0.4 * colours[0]


@pytest.mark.parametrize("version", [2, 4])
@pytest.mark.slow
def test_a_compact_profile_is_under_1_mb_and_still_separates_well(proof, folder, version):
    built, profile = colortx.build(proof, "small.icc", compact=True, icc_version=version), folder / "small.icc"
    lab = lcms(random_ink(5000, limit=3), profile, "lab")
    assert len(built.data) < 1_000_000
    assert de00(lab, lcms(lcms(lab, "lab", profile), profile, "lab")).mean() < 0.2
    assert version == 4 or "CMYK" in tool("iccdump", profile)


def test_each_setting_of_the_separation_shows_in_its_name():
    changes = [
        {},
        {"ink_limit": 2.805},
        {"ink_limit": 2.8},
        {"black": "max"},
        {"black_start": 0.2},
        {"black_limit": 0.9},
    ]
    changes += [{"black_width": 0.3}, {"neutral_black": True}, {"min_dot": 0.02}, {"min_dot": 0.025}]
    changes += [{"black_curve": [(1, top)]} for top in (0.8, 0.9)] + [{"ink_max": {ink: 0.9}} for ink in "CK"]
    assert len({str(Separation().changed(**change)) for change in changes}) == len(changes)


@pytest.mark.slow
def test_the_other_settings_show_in_a_profiles_or_links_name(small_model, profiles, coarse):
    changes = [{}, {"icc_version": 4}, {"source_gamut": profiles[2]}, {"model": "yule-nielsen"}, {"illuminant": "A"}]
    names = [colortx.build(small_model, **change).description for change in [*changes, {"compact": True}]]
    changes = [{}, {"bpc": True}, {"keep_primaries": True}, {"keep_secondaries": True}, {"black": "heavy"}]
    names += [colortx.link(small_model, small_model, **change).description for change in changes]
    assert len(set(names)) == len(names)


def test_an_rgb_printer_takes_no_dot_or_ink_limits():
    with pytest.raises(ColortxError, match="Leave out ink_max=, min_dot="):
        colortx.build(awkward("matte RGB"), min_dot=0.02, ink_max={"C": 0.9})
