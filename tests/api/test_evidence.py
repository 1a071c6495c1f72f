"""What is no printer's chart is refused by name, and a profile is ready only on evidence."""

from dataclasses import replace

import numpy as np
import pytest

import colortx
from colortx import Chart, ColortxError, ColortxWarning
from colortx.arrays import mesh
from colortx.cli.main import run
from colortx.colorimetry.spaces import D50, lab_to_xyz, xyz_to_lab

from support import SimulatedPress, cgats, lcms, random_ink, simulated_chart, solids_and_ramps

pytestmark = pytest.mark.usefixtures("coarse", "folder")
CUBE = mesh(*[np.linspace(0, 1, 4)] * 3).reshape(-1, 3)
RAMP = np.linspace(0, 1, 40)


def rgb_chart(rgb, lab=None):
    lab = SimulatedPress().lab(np.pad(1 - rgb, [(0, 0), (0, 1)])) if lab is None else lab
    return Chart("rgb", tuple(map(str, range(len(rgb)))), 1 - rgb, lab, inks=("R", "G", "B"))


@pytest.mark.parametrize(
    ("header", "device"),
    [
        ('DEVICE_CLASS "DISPLAY"', "a display"),
        ('LUMINANCE_XYZ_CDM2 "114 120 130"', "a display"),
        ('MEASUREMENT_MODE "Emission"', "a display"),
        ('DEVICE_CLASS "INPUT"', "a scanner"),
        ('DEVICE_CLASS "EMISINPUT"', "a scanner"),
        ('COLOR_REP "LAB_RGB"', "a scanner"),
    ],
)
def test_a_header_that_names_another_device(header, device, folder):
    rows = np.hstack([100 * CUBE, rgb_chart(CUBE).lab])
    (folder / "chart.ti3").write_text(cgats("RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B", rows, header, "CTI3"))
    for job in (colortx.build, colortx.merge):
        with pytest.raises(ColortxError, match=f"readings of {device}"):
            job("chart.ti3")
    assert device in colortx.inspect("chart.ti3")["lacks"]


def test_a_display_is_known_by_its_readings_too():
    screen = lcms(CUBE, "srgb", "lab")
    with pytest.raises(ColortxError, match="readings of a display"):
        colortx.build(rgb_chart(CUBE, screen))
    dimmer = (screen + np.array([16, 0, 0])) * 0.9 - [16, 0, 0]
    projector = xyz_to_lab(0.7 * lab_to_xyz(screen, D50) + 0.3 * CUBE.min(axis=1, keepdims=True) ** 2.2 * D50, D50)
    for readings in (dimmer.clip([0, -128, -128]), projector):
        with pytest.raises(ColortxError, match="readings of a display"):
            colortx.build(rgb_chart(CUBE, readings))


@pytest.mark.parametrize(
    ("chart", "cause"),
    [
        (simulated_chart(np.vstack([np.outer(RAMP, [1, 0.8, 0.8, 0]), np.outer(RAMP, [0, 0, 0, 1])])), "greys alone"),
        (rgb_chart(mesh(RAMP[::3], RAMP[::3]).reshape(-1, 2)[:, [0, 1, 1]]), "cannot be told apart"),
        (rgb_chart(0.5 + CUBE / 2), "cover too little"),
        (simulated_chart(simulated_chart().ink / 2), "cover too little"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*never exceeds")
def test_a_chart_must_cover_what_its_tables_claim(chart, cause):
    with pytest.raises(ColortxError, match=cause):
        colortx.build(chart)
    with pytest.raises(ColortxError, match=cause):
        colortx.link("srgb", chart)


@pytest.mark.filterwarnings("ignore:.*never exceeds")
def test_a_chart_need_not_cover_what_the_limits_rule_out():
    half = simulated_chart(simulated_chart().ink * 0.55)
    assert colortx.build(half, ink_max=dict.fromkeys("CMYK", 0.55), tables="normal").ready


def failed(chart, **settings):
    with pytest.warns(ColortxWarning):
        return [check.name for check in colortx.build(chart, **settings).checks if not (check.passed or check.excused)]


@pytest.mark.slow
def test_what_a_chart_leaves_to_guesses_fails_a_check():
    whole = simulated_chart()
    assert failed(simulated_chart(whole.ink * [1, 1, 0.85, 1])) == ["An ink used beyond the chart's darkest tint"]
    assert failed(replace(whole, ink=whole.ink[:, [2, 1, 0, 3]])) == ["Other doubts about the chart"]
    assert failed(replace(rgb_chart(CUBE), ink=1 - CUBE[:, ::-1])) == ["Other doubts about the chart"]
    no_reds = whole.rows(whole.ink[:, 1:3].sum(axis=1) <= 1 + whole.ink[:, 0] / 2)
    assert failed(no_reds) == ["Ink mixes that the chart does not cover"]


@pytest.mark.filterwarnings("ignore:.*(only solids and ramps|estimate)")
@pytest.mark.slow
def test_without_evidence_a_profile_is_not_called_ready(small_model, folder, capsys, monkeypatch):
    monkeypatch.delenv("COLORTX_TABLES")
    assert colortx.build(small_model, "bare.icc", compact=True).ready
    ramps = simulated_chart(solids_and_ramps())
    cases = {
        "no measurements": colortx.build("bare.icc"),
        "too few mixed tints": colortx.build(ramps, model="yule-nielsen"),
        "predicted": colortx.build(colortx.predict(small_model, np.vstack([small_model.chart.ink, random_ink(9)]))),
        "borrowed": colortx.build(simulated_chart(spectral=False), illuminant="A", spectra_from=small_model),
    }
    for reason, built in cases.items():
        assert (built.ready, [reason in text for text in built.unchecked]) == (False, [True])
    assert run(["build", "bare.icc", "-o", "again.icc", "--report", "again.html"]) == 0
    for shown in (capsys.readouterr().out, (folder / "again.html").read_text()):
        assert "Ready to use" not in shown
        assert "the colour is unproven: there are no measurements" in shown


@pytest.mark.slow
def test_a_name_that_version_2_cannot_show_is_warned_of(small_model):
    with pytest.warns(ColortxWarning, match=r"'\?{6}, draft tables'.*icc_version=4"):
        colortx.build(small_model, "cotton.icc", description="Хлопок")
    with pytest.warns(ColortxWarning, match="icc_version=4"):
        colortx.link("srgb", small_model, "link.icc", description="綿")
    assert colortx.inspect("cotton.icc")["description"] == "Хлопок, draft tables"
    colortx.link("srgb", small_model, "link.icc", description="Bütten, weiß")
    colortx.link("srgb", small_model, "link.icc", description="Хлопок", icc_version=4)


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_a_profile_for_another_light_is_checked_under_that_light():
    chart = simulated_chart()
    checks = {check.name: check.value for check in colortx.build(chart, illuminant="F11", model="plane-plain").checks}
    under = colortx.check(chart, chart, illuminant="F11", model="plane-plain").de00.mean
    assert checks["Mean error on the chart's patches under F11"] == pytest.approx(under, rel=0.2)
    assert not any("under" in check.name for check in colortx.build(chart).checks)


def test_black_cannot_be_kept_for_a_printer_without_it(small_model):
    chart = simulated_chart(np.pad(CUBE, [(0, 0), (0, 1)]))
    with pytest.warns(ColortxWarning), pytest.raises(ColortxError, match="has no black ink"):
        colortx.link(small_model, chart, keep_black=True)
