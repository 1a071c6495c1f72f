"""Presses with one to eight inks, from the chart to the plates. Little CMS's own program reads the profiles."""

import functools
import warnings

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative

from ink_sets import NM, Press, mixes_of
from support import BANDS, cgats, greys, lab_under, tool

SEVEN, SETS = Press("CMYKOGV"), ["CMYK", "MYKO", "CYKG", "CMKV"]
pytestmark = pytest.mark.usefixtures("folder")


@functools.cache
def chart_of(inks, patches):
    return Press(inks).measure(colortx.target("chart.tif", patches, inks=inks).ink, noise=0.002)


def in_lcms(values, *profiles, intent=1):
    """Rows through `transicc`, which takes ink in percent and grey as 0-255."""
    flags = [f"-l{profiles[0]}"] if len(profiles) == 1 else [f"-i{profiles[0]}", f"-o{profiles[1]}", f"-t{intent}"]
    text = "\n".join(" ".join(map(str, row)) for row in np.asarray(values, float))
    return np.loadtxt(tool("transicc", "-n", "-c0", *flags, stdin=text + "\n").splitlines(), ndmin=2)


def printed(press, ink):
    return absolute_to_relative(press.lab(np.clip(ink, 0, 1)), press.paper)


@pytest.fixture(scope="module")
def seven(tmp_path_factory):
    """The simulated seven-ink press's model from 400 patches, its profile's file, and the build's result."""
    folder = tmp_path_factory.mktemp("seven")
    model = colortx.fit(SEVEN.measure(colortx.target(folder / "chart.tif", 400, inks="CMYKOGV").ink, noise=0.002))
    return model, folder / "seven.icc", colortx.build(model, folder / "seven.icc", report=folder / "seven.html")


@pytest.mark.slow
def test_a_chart_has_at_most_four_inks_in_a_patch_and_teaches_every_set(seven):
    model = seven[0]
    assert np.count_nonzero(model.chart.ink, axis=1).max() == 4
    assert model.chart.ink.sum(axis=1).max() <= 3 + 1e-9
    ink = mixes_of(SEVEN.inks, SETS)
    assert de00(model.lab(ink), SEVEN.lab(ink)).mean() < 0.3


@pytest.mark.slow
def test_a_profile_names_its_inks_and_predicts_in_little_cms(seven):
    _, path, built = seven
    data = path.read_bytes()
    assert (data[16:20], built.ready) == (b"7CLR", True)
    assert len(data) < 8e6
    names = [data.index(name + b"\0") for name in (b"Cyan", b"Magenta", b"Yellow", b"Black", b"Orange", b"Violet")]
    assert_array_equal(np.diff(names), [38, 38, 38, 38, 76])  # An entry of the colorant table takes 38 bytes.
    ink = mixes_of(SEVEN.inks, SETS)
    assert de00(in_lcms(100 * ink, path, "*Lab"), printed(SEVEN, ink)).mean() < 0.4


@pytest.mark.slow
def test_every_printable_colour_is_separated_into_one_set_within_the_limit(seven):
    wanted = printed(SEVEN, mixes_of(SEVEN.inks, SETS))
    ink = in_lcms(wanted, "*Lab", seven[1]) / 100
    assert de00(wanted, printed(SEVEN, ink)).mean() < 0.4
    assert ink.sum(axis=1).max() <= 3.001
    for pair in ("CO", "MG", "YV", "OG", "GV", "OV"):
        assert ink[:, [SEVEN.inks.index(name) for name in pair]].min(axis=1).max() < 0.01, pair


@pytest.mark.slow
def test_greys_use_the_process_inks_alone(seven):
    ink = in_lcms(greys(15, 50), "*Lab", seven[1]) / 100
    assert ink[:, 4:].max() < 0.001
    assert np.abs(printed(SEVEN, ink)[:, 1:]).max() < 0.7


@pytest.mark.slow
def test_a_turn_round_the_hues_passes_from_set_to_set_with_no_step(seven):
    hue = np.radians(np.arange(720) / 2)
    ink = in_lcms(np.column_stack([55 + 0 * hue, 50 * np.cos(hue), 50 * np.sin(hue)]), "*Lab", seven[1], intent=0)
    assert ink[:, 4:].max(axis=0).min() > 10
    assert np.abs(np.diff(ink, axis=0)).max() < 3


@pytest.mark.slow
def test_the_report_shows_what_each_extra_ink_adds(seven):
    page = seven[1].with_suffix(".html").read_text()
    assert all(name in page for name in ("Orange", "Green", "Violet"))


@pytest.mark.slow
def test_an_image_has_named_channels_or_a_plate_for_each_ink(seven):
    rgb = np.random.default_rng(0).integers(0, 256, (8, 9, 3), np.uint8)
    tifffile.imwrite("photo.tif", rgb, photometric="rgb")
    for output in ("all.tif", "{ink}.tif"):
        colortx.convert("photo.tif", output, source="srgb", to=seven[1])
    with tifffile.TiffFile("all.tif") as tiff:
        ink, tags = tiff.asarray(), tiff.pages[0].tags
        names = tags["InkNames"].value.split("\0")
        assert (tags["InkSet"].value, names[4:]) == (2, ["Orange", "Green", "Violet"])
    assert_array_equal(255 - np.dstack([tifffile.imread(f"{name}.tif") for name in names]), ink)
    theirs = in_lcms(rgb.reshape(-1, 3), "*sRGB", seven[1], intent=0) / 100
    assert de00(printed(SEVEN, ink.reshape(-1, 7) / 255), printed(SEVEN, theirs)).mean() < 0.3
    colortx.convert("all.tif", "lab.tif", to="lab", intent="relative", depth=16)
    assert_allclose(tifffile.imread("lab.tif")[..., 0] / 655.35, printed(SEVEN, ink / 255)[..., 0], atol=1)
    with pytest.raises(ColortxError, match="TIFF"):
        colortx.convert("photo.tif", "all.jpg", source="srgb", to=seven[1])


@pytest.mark.usefixtures("coarse")
@pytest.mark.slow
def test_a_link_keeps_cmyk_unless_it_is_to_expand(seven):
    job = np.array([[0, 0, 0, 100], [0, 90, 100, 0], [100, 0, 100, 0], [20, 40, 60, 10]])
    colortx.link(Press("CMYK"), seven[0], "kept.icc")
    assert_allclose(in_lcms(job, "kept.icc"), np.pad(job, [(0, 0), (0, 3)]), atol=0.1)
    colortx.link(Press("CMYK"), seven[0], "wide.icc", expand=True)
    wide = in_lcms(job, "wide.icc")
    assert min(wide[1, 4], wide[2, 5]) > 20


@pytest.mark.slow
def test_seven_inks_are_separated_under_any_light(seven):
    wanted = lab_under(np.array([np.interp(BANDS, [380, 560, 600, 730], [0.1, 0.1, 0.6, 0.6])]), "A")
    found = colortx.separate(seven[0], wanted, illuminant="A")
    assert found.inks == SEVEN.inks
    assert de00(lab_under(np.array([np.interp(BANDS, NM, SEVEN.spectra(found.ink)[0])]), "A"), wanted) < 0.7


def test_one_ink_gives_a_grey_profile_from_ten_patches():
    built = colortx.build(chart_of(("K",), 10), "grey.icc")
    assert (built.data[16:20], built.description) == (b"GRAY", "K, K")
    levels = np.linspace(0, 255, 18)[:, None]
    lightness = printed(Press("K"), 1 - levels / 255)
    assert_allclose(in_lcms(levels, "grey.icc", "*Lab")[:, 0], lightness[:, 0], atol=0.3)
    assert_allclose(printed(Press("K"), 1 - in_lcms(lightness, "*Lab", "grey.icc") / 255), lightness, atol=0.7)


def test_an_rgb_printers_greys_give_a_grey_profile(folder):
    steps = np.linspace(0, 1, 18)
    rows = np.column_stack([np.outer(255 - 255 * steps, [1, 1, 1]), Press("K").lab(steps[:, None])])
    (folder / "mono.txt").write_text(cgats("RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B", rows))
    with pytest.warns(ColortxWarning, match="black-and-white mode"):
        colortx.build("mono.txt", "mono.icc")
    assert_allclose(in_lcms(rows[:, :1], "mono.icc", "*Lab")[:, 0], printed(Press("K"), steps[:, None])[:, 0], atol=0.3)


@pytest.mark.parametrize(
    ("inks", "patches", "space"),
    [(("K", "Warm Red"), 20, b"2CLR"), (("C", "M", "Y"), 40, b"CMY "), (("K", "O", "G", "V"), 120, b"4CLR")],
)
@pytest.mark.slow
def test_other_sets_keep_their_names_and_reach_their_own_colours(inks, patches, space):
    press, built = Press(inks), colortx.build(chart_of(inks, patches), "press.icc")
    assert built.data[16:20] == space
    assert tuple(colortx.load_printer("press.icc").inks) == inks
    wanted = printed(press, mixes_of(inks, [inks], 100))
    solid = {b"2CLR": 255, b"CMY ": 25500, b"4CLR": 1}[space]  # `transicc` prints these spaces on scales of its own.
    assert de00(printed(press, in_lcms(wanted, "*Lab", "press.icc") / solid), wanted).mean() < 0.7


@pytest.mark.parametrize("inks", ["CMYKOGVR", "VKYGOMC"])
@pytest.mark.slow
def test_eight_inks_and_any_order_reach_the_solids_with_at_most_four(inks):
    press = Press(inks)
    wanted = press.lab(np.vstack([np.eye(len(inks)), 0.6 * np.eye(len(inks))]))
    found = colortx.separate(press, wanted)
    assert de00(press.lab(found.ink), wanted).max() < 0.5
    assert np.count_nonzero(found.ink > 0.005, axis=1).max() <= 4


def test_a_light_ink_is_left_unused_and_the_user_is_told():
    press = Press(["C", "M", "Y", "K", "Lc"])
    with pytest.warns(ColortxWarning, match="(?i)light cyan"):
        assert colortx.separate(press, [[80, -15, -20]]).ink[0, 4] == 0


@pytest.mark.parametrize(
    ("fields", "header"),
    [
        ("5CLR_{}", 'PLUS_1_COLOR "Orange"'),
        ("PC5_{}", "\n".join(f'PROCESSCOLOR_ID "1 {at + 1} {name}"' for at, name in enumerate([*"CMYK", "Orange"]))),
        ("5CLR_{}", "\n".join(f"LGOMCCHANNEL0{at + 1} \"InkName = '{name}'\"" for at, name in enumerate("CMYKO"))),
    ],
)
def test_ink_names_come_from_the_file_or_the_user(fields, header, folder):
    ink = np.vstack([np.zeros(5), np.eye(5)])
    columns = " ".join([*(fields.format(at + 1) for at in range(5)), "LAB_L LAB_A LAB_B"])
    (folder / "five.txt").write_text(cgats(columns, np.hstack([100 * ink, Press("CMYKO").lab(ink)]), header))
    (folder / "five.toml").write_text('chart = "five.txt"\ninks = "C,M,Y,K,Tangerine"')
    assert colortx.read_chart("five.txt").inks == tuple("CMYKO")
    assert colortx.read_chart("five.txt", inks="CMYKR").inks == tuple("CMYKR")
    assert colortx.read_chart("five.toml").inks[4] == "Tangerine"


def test_four_unnamed_inks_are_cmyk_only_if_they_look_it(folder):
    ink = np.vstack([np.zeros(4), np.eye(4)])
    for inks in ("CMYK", "KOGV"):
        rows = np.hstack([100 * ink, Press(inks).lab(ink)])
        (folder / "four.txt").write_text(cgats("4CLR_1 4CLR_2 4CLR_3 4CLR_4 LAB_L LAB_A LAB_B", rows))
        assert (colortx.read_chart("four.txt").inks == tuple("CMYK")) == (inks == "CMYK")


@pytest.mark.slow
def test_what_is_missing_is_named(seven):
    with pytest.raises(ColortxError, match=r"9 inks .* at most 8"):
        colortx.target("nine.tif", inks="CMYKOGVRB")
    chart = seven[0].chart
    apart = chart.rows(chart.ink[:, 4] * chart.ink[:, 2] == 0)
    with pytest.raises(ColortxError, match="Y and O"), warnings.catch_warnings(action="ignore"):
        colortx.build(apart)
