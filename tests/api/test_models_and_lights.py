"""Every model, through every command, under another light than D50."""

import json
from dataclasses import replace

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.arrays import mesh
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.icc.container import Profile
from colortx.icc.lcms import srgb_profile
from colortx.measurements.writing import format_chart
from colortx.models.registry import MODELS

from support import (
    ABSOLUTE,
    SimulatedPress,
    SimulatedProofer,
    cgats,
    lab_under,
    lcms,
    random_ink,
    simulated_chart,
    spectral_chart,
    through_link,
)

pytestmark = pytest.mark.usefixtures("coarse", "desk")
GRID = mesh(*[np.array([0, 0.3, 0.65, 1])] * 3, np.array([0, 0.4, 1])).reshape(-1, 4)
JOB = np.array([[0, 0, 0, 0], [102, 77, 51, 26], [26, 128, 153, 0]], np.uint8)
WEAK = "ignore:.*The model misses the chart"


@pytest.fixture
def desk(folder):
    for name, printer in (("press", SimulatedPress()), ("proofer", SimulatedProofer())):
        (folder / f"{name}.txt").write_text(format_chart(spectral_chart(GRID, printer.spectra(GRID))))
    tifffile.imwrite("job.tif", JOB[None], photometric="separated")
    tifffile.imwrite("photo.tif", np.full((2, 2, 3), [150, 120, 90], np.uint8), iccprofile=srgb_profile().data)


def cli(capsys, line):
    assert run([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def f11(printer, ink):
    return lab_under(printer.spectra(ink), "FL11")


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.slow
def test_every_model_predicts_and_separates_under_a_lamp(kind, folder, capsys):
    """The expected colours are the simulated press's own spectra, summed under F11 at every nanometre."""
    assert cli(capsys, f"fit press.txt -o model.json --model {kind}")["model"] == kind
    model = colortx.load_printer("model.json")
    lamp = cli(capsys, "check model.json press.txt --illuminant F11")["de00"]["mean"]
    truth = f11(SimulatedPress(), GRID)
    assert de00(colortx.predict(model, GRID, illuminant="F11").lab, truth).mean() == pytest.approx(lamp, abs=0.05)

    (folder / "inks.txt").write_text(cgats("CMYK_C CMYK_M CMYK_Y CMYK_K", [[40, 30, 20, 10]]))
    cli(capsys, "predict model.json inks.txt -o colours.txt --illuminant F11")
    separated = cli(capsys, "separate model.json colours.txt -o again.txt --illuminant F11")
    assert separated["de00"]["max"] < 0.01
    assert ("no_real_root" in separated) == kind.startswith("plane")  # so its own formula is used
    assert colortx.inspect(model)["grey_balance"]


# plane-plain takes black for an overprint of C, M and Y, which drifts under a lamp where black does not.
@pytest.mark.filterwarnings("ignore:.*brighteners")
@pytest.mark.parametrize("kind", [kind for kind in MODELS if kind not in ("plane-plain", "hybrid")])
@pytest.mark.slow
def test_a_real_charts_error_is_hardly_larger_under_a_lamp(kind, proof):
    model = MODELS[kind].fit(proof.inliers)
    booth, lamp = (colortx.check(model, proof.inliers, illuminant=light).de00.mean for light in ("D50", "F11"))
    assert lamp < 1.25 * booth


@pytest.mark.parametrize("kind", ["plane", "core-fringe-plain"])
@pytest.mark.slow
def test_each_command_fits_the_model_that_it_is_given(kind, capsys):
    press, proofer = (colortx.fit(f"{name}.txt", f"{name}.json", model=kind) for name in ("press", "proofer"))
    chosen = f"--model {kind} --illuminant F11"
    for line in ("check press.{} press.txt", "separate press.{} proofer.txt -o out.txt"):
        saved = cli(capsys, line.format("json") + " --illuminant F11")
        assert cli(capsys, f"{line.format('txt')} {chosen}")["de00"] == saved["de00"]

    assert f"{kind} model" in cli(capsys, f"link press.txt proofer.txt -o link.icc {chosen}")["description"]
    sent = through_link(JOB / 255, "link.icc")
    aim, found = (colortx.predict(*side, illuminant="F11").lab[1:] for side in ((press, JOB / 255), (proofer, sent)))
    assert de00(aim, found).max() < 1
    cli(capsys, f"proof job.tif --press press.txt --proofer proofer.txt -o proof.tif {chosen}")
    assert_allclose(tifffile.imread("proof.tif")[0] / 255, sent, atol=0.01)

    for source, name in ((f"press.txt --model {kind}", "a.png"), ("press.json", "b.png"), ("press.txt", "c.png")):
        cli(capsys, f"simulate job.tif --press {source} -o {name} --illuminant F11")
    a, b, c = (np.array(Image.open(f"{name}.png")) for name in "abc")
    assert (np.array_equal(a, b), np.array_equal(a, c)) == (True, False)


@pytest.mark.filterwarnings(WEAK)
@pytest.mark.parametrize(("kind", "light"), [("plane", "D50"), ("plane-2", "F11"), ("neugebauer", "D50")])
@pytest.mark.slow
def test_a_profiles_white_is_the_measured_paper(kind, light, folder):
    built = colortx.build("press.txt", "press.icc", model=kind, illuminant=light)
    paper = SimulatedPress().paper if light == "D50" else f11(SimulatedPress(), np.zeros((1, 4)))[0]
    assert_allclose(colortx.predict("press.icc", [0, 0, 0, 0], illuminant=light).lab[0], paper, atol=0.05)
    assert_allclose(lcms(np.zeros((1, 4)), folder / "press.icc", "lab", ABSOLUTE)[0], built.paper, atol=0.01)
    if kind == "plane":
        assert np.linalg.norm(built.printer.paper - paper) > 1
        colortx.link(built.printer, "press.txt", "link.icc", intent="absolute")
        assert through_link([[0, 0, 0, 0]], "link.icc").max() < 0.002


@pytest.mark.filterwarnings(WEAK)
def test_a_profile_keeps_its_model_under_another_light(folder):
    data = colortx.build("press.txt", "press.icc", model="plane-3").data
    again = colortx.build("press.icc", illuminant="A")
    assert (again.printer.kind, "plane-3 model" in again.description) == ("plane-3", True)
    (folder / "other.icc").write_bytes(data.replace(b"COLORTX_MODEL", b"SOMETHING_NEW"))
    with pytest.warns(ColortxWarning, match="does not say which model .* hybrid"):
        assert colortx.check("other.icc", "press.txt", illuminant="A").de00.mean < 0.3
    assert Profile.parse(data, "").text("targ").count("plane-3") == 1


@pytest.mark.filterwarnings("ignore:the white of press is out of reach")  # A plane model misses its own paper.
@pytest.mark.slow
def test_a_plane_link_is_refined_under_a_lamp():
    settings = {"model": "plane", "illuminant": "F11"}
    ink = random_ink(60, 2.0) * 0.7 + 0.05
    errors = []
    for name, refine in (("first.icc", {}), ("second.icc", {"refine": "strip.txt", "printed_with": "first.icc"})):
        colortx.link("press.txt", "proofer.txt", name, **settings, **refine)
        spectra = SimulatedProofer().spectra(through_link(ink, name))
        colortx.merge(spectral_chart(ink, spectra), f"strip{name[:-4] * bool(refine)}.txt")
        aim = colortx.predict("press.txt", ink, **settings).lab
        errors.append(de00(aim, lab_under(spectra, "FL11")).mean())
    assert errors[1] < errors[0] / 2


@pytest.mark.slow
def test_a_model_is_not_fitted_to_a_profile_without_measurements(small_model):
    colortx.build(small_model, "small.icc", compact=True)
    with pytest.warns(ColortxWarning, match="small.icc has no ink measurements"):
        colortx.link("small.icc", "proofer.txt", model="yule-nielsen")
    with pytest.raises(ColortxError, match="no measurements embedded"):
        colortx.link("srgb", "small.icc", model="plane")


def test_a_cmy_model_is_simulated():
    with pytest.warns(ColortxWarning, match="no patch prints black"):
        model = colortx.fit(simulated_chart(GRID[GRID[:, 3] == 0]))
    ink = JOB * np.array([1, 1, 1, 0], np.uint8)
    tifffile.imwrite("cmy.tif", ink[None], photometric="separated")

    def shown(image, count):
        colortx.simulate(image, "out.png", press=model, out_of_gamut=True, paper=image == "cmy.tif")
        pixels = np.array(Image.open("out.png"))[41, 16 : 16 + count]
        return lcms(pixels / 255, "srgb", "lab")

    assert de00(shown("cmy.tif", 3), SimulatedPress().lab(ink / 255)).max() < 1
    (lightness, *found), (own, *wanted) = (
        shown("photo.tif", 1)[0],
        lcms([[150 / 255, 120 / 255, 90 / 255]], "srgb", "lab")[0],
    )
    assert np.angle(complex(*found) / complex(*wanted), deg=True) == pytest.approx(0, abs=3)
    assert own < lightness < own + 8  # three inks make a weak black, so the whole scale is lifted
    with pytest.raises(ColortxError, match="cannot predict K"):
        shown("job.tif", 3)


def test_a_model_of_two_inks_takes_two_values():
    ink = mesh(*[np.linspace(0, 1, 7)] * 2).reshape(-1, 2)
    spectra = SimulatedPress().spectra(np.pad(ink, [(0, 0), (0, 2)]))
    chart = replace(spectral_chart(np.pad(ink, [(0, 0), (0, 2)]), spectra), ink=ink, inks=("C", "M"))
    model, truth = colortx.fit(chart), SimulatedPress().lab([[0.4, 0.3, 0, 0]])
    for mix in ([0.4, 0.3], [[0.4, 0.3, 0, 0]]):
        assert_allclose(colortx.predict(model, mix).lab, truth, atol=0.1)
    with pytest.raises(ColortxError, match="needs 2 values"):
        colortx.predict(model, [0.1, 0.2, 0.3])


@pytest.mark.slow
def test_inspect_takes_what_is_in_memory(small_model, profiles):
    kinds = {"model": small_model, "chart": small_model.chart, "printer": SimulatedPress()}
    kinds["profile"] = colortx.load_printer(profiles[2])
    for kind, source in kinds.items():
        facts = colortx.inspect(source, report="page.html")
        assert facts["kind"] == kind
        assert_allclose(facts["paper_lab"], [95, 0, -2] if kind == "profile" else SimulatedPress().paper, atol=0.01)
    assert colortx.inspect(["press.txt"], model="neugebauer")["model"] == "neugebauer"


def test_the_overall_score_is_a_command(capsys):
    facts = cli(capsys, "overall-quality 80 50 60")
    assert facts["overall_quality"] == pytest.approx(0.38 * 80 + 0.47 * 50 - 0.0024 * 2500 + 0.7 * 60 - 0.0031 * 3600)
    assert run(["overall-quality", "80", "50", "160"]) == 2
