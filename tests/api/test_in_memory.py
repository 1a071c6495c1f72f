"""Results and arrays in the place of files give what those files give. Messages say what they are about."""

import json
import pickle

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run

from support import BANDS, RELATIVE, SimulatedPress, lab_under, lcms, simulated_chart, solids_and_ramps

pytestmark = pytest.mark.usefixtures("folder", "coarse")
PIXELS = np.random.default_rng(0).integers(60, 200, (20, 30, 3), np.uint8)


def test_a_built_profile_and_a_link_serve_as_their_files_do(small_model, folder):
    built = colortx.build(small_model, "press.icc")
    linked = colortx.link("srgb", built, "link.icc", intent="relative")
    for in_memory, on_disk in [
        ({"source": "srgb", "to": built}, {"source": "srgb", "to": "press.icc"}),
        ({"link": linked}, {"link": "link.icc"}),
    ]:
        assert_array_equal(colortx.transform(**in_memory)(PIXELS), colortx.transform(**on_disk)(PIXELS))
    ink = [[0.2, 0.4, 0.6, 0.1]]
    assert_allclose(
        colortx.transform(built, "lab", intent="relative")(ink),
        lcms(ink, folder / "press.icc", "lab", RELATIVE),
        atol=0.1,
    )
    assert sorted(path.name for path in folder.iterdir()) == ["link.icc", "press.icc"]


@pytest.mark.filterwarnings("ignore:.*taken as sRGB")
def test_an_array_serves_as_an_image_and_a_result_as_its_output(small_model, folder):
    tifffile.imwrite("in.tif", PIXELS)
    for name, image in (("file", "in.tif"), ("array", PIXELS), ("floats", PIXELS / 255)):
        colortx.simulate(image, f"{name}.png", press=small_model)
    assert (
        (folder / "file.png").read_bytes()
        == (folder / "array.png").read_bytes()
        == (folder / "floats.png").read_bytes()
    )
    assert colortx.convert(colortx.convert(PIXELS, "lab.tif", to="lab"), "grey.png", to="grey").input == "lab.tif"
    for bad, cause in ((PIXELS[..., :2], "its shape is"), (PIXELS.astype(int), "no fixed scale")):
        with pytest.raises(ColortxError, match=cause):
            colortx.convert(bad, "out.tif", to="grey")


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
@pytest.mark.parametrize("function", [colortx.grain, colortx.mura])
def test_an_array_serves_as_a_scan(function):
    scan = np.random.default_rng(0).normal(128, 3, (300, 300)).round().astype(np.uint8)
    tifffile.imwrite("scan.tif", scan)
    assert function(scan, dpi=600).patches == function("scan.tif", dpi=600).patches
    with pytest.raises(ColortxError, match="dpi="):
        function(scan)


@pytest.mark.filterwarnings("ignore:.*only solids and ramps")
def test_a_lamp_and_curves_serve_as_their_files_do(small_model, folder):
    nm = np.arange(380, 781, 5)
    (folder / "shop.csv").write_text("\n".join(f"{each},{each - 300}" for each in nm))
    wanted = colortx.predict(small_model, [0.5, 0, 0, 0], illuminant="shop.csv").lab
    for lamp in (np.column_stack([nm, nm - 300]), (nm, nm - 300), [np.column_stack([nm, nm - 300])]):
        assert_allclose(colortx.predict(small_model, [0.5, 0, 0, 0], illuminant=lamp).lab, wanted)
    with pytest.raises(ColortxError, match="needs rows of nm,power"):
        colortx.predict(small_model, [0.5, 0, 0, 0], illuminant=nm)
    curves = colortx.calibrate(simulated_chart(solids_and_ramps()), "own.txt", aim="iso-a")
    first, second = (colortx.fit(simulated_chart(), curves=each).lab([0.5, 0, 0, 0]) for each in (curves, "own.txt"))
    assert_allclose(first, second)


def test_a_chart_from_spectra_alone_has_their_colours():
    spectra = SimulatedPress().spectra(ink := np.eye(4))
    chart = colortx.Chart("inks", "1234", ink, spectra=spectra, wavelengths=BANDS)
    assert colortx.de00(chart.lab, lab_under(spectra, "D50")).max() < 0.05
    assert colortx.de00(colortx.spectra_to_lab(spectra, BANDS, "F11"), lab_under(spectra, "FL11")).max() < 0.15
    with pytest.raises(ColortxError, match="needs Lab, or spectra"):
        colortx.Chart("inks", "1234", ink)


def test_every_kind_of_result_turns_into_json(small_model):
    results = {
        "description": colortx.build(small_model),
        "keep_black": colortx.link(small_model, small_model),
        "inks": small_model,
        "lab": colortx.merge(small_model),
        "de00": colortx.check(small_model, small_model),
        "ink": colortx.separate(small_model, [60, 0, 0]),
        "destination": colortx.transform("srgb", "grey"),
        "output": colortx.convert("portrait", "grey.png", to="grey"),
        "converted": colortx.convert_all("portrait", "greys", to="grey"),
        "places": colortx.target("chart.tif", 40),
        "temperature": colortx.inspect("F11"),
        "folder": colortx.manage_cache(),
    }
    for key, result in results.items():
        assert {key, "warnings", "notes"} <= json.loads(colortx.to_json(result)).keys()
    assert json.loads(colortx.to_json(results["lab"]))["lab"] == results["lab"].lab.tolist()


def test_each_interface_names_an_option_in_its_own_way(capsys):
    tifffile.imwrite("a--to.tif", np.zeros((9, 9, 4), np.uint8), photometric="separated")
    with pytest.raises(ColortxError, match=r"^a--to\.tif: .* with source=\.$") as refusal:
        colortx.convert("a--to.tif", "out.png", to="srgb")
    for error in (refusal.value, pickle.loads(pickle.dumps(refusal.value))):
        assert (error.file, error.option) == ("a--to.tif", "source")
    assert run(["convert", "a--to.tif", "-o", "out.png", "--to", "srgb"]) == 2
    assert capsys.readouterr().err.endswith("with --from.\n")
    with pytest.raises(ColortxError, match="the ink limit is 500%") as refusal:
        colortx.build("fogra39", ink_limit=5)
    assert (refusal.value.file, refusal.value.option) == (None, "ink_limit")
    with pytest.warns(ColortxWarning) as given:
        colortx.convert(PIXELS, "out.png", to="grey")
    assert (given[0].message.file, given[0].message.option) == ("image.tif", "source")


GREY, TOO_LARGE = np.full((400, 400), 128, np.uint8), (0, 0, 900, 900)


@pytest.mark.parametrize(
    ("function", "arguments", "wrong", "others"),
    [
        (colortx.fit, ["fogra39"], {"model": "x"}, {}),
        (colortx.check, ["chemical-proof"] * 2, {"illuminant": "D51x"}, {}),
        (colortx.check, ["chemical-proof"] * 2, {"illuminant": [[500, 1], [510, 1], [520, 1]]}, {}),
        (colortx.separate, ["fogra39", [50, 0, 0]], {"ink_max": {"Q": 0.5}}, {}),
        (colortx.separate, ["fogra39", [50, 0, 0]], {"ink_max": {"C": 50}}, {}),
        (colortx.separate, ["fogra39", [50, 0, 0]], {"black_curve": [(30, 0), (100, 90)]}, {}),
        (colortx.convert, ["portrait", "out.tif"], {"pages": "x"}, {"to": "grey"}),
        (colortx.convert, ["portrait", "out.tif"], {"quality": 50}, {"to": "grey"}),
        (colortx.convert, ["portrait", "out.tif"], {"dither": True}, {"to": "grey", "depth": 16}),
        (colortx.convert, ["portrait", "out.png"], {"compression": "lzw"}, {"to": "grey"}),
        (colortx.grain, [GREY], {"dpi": -1}, {}),
        (colortx.grain, [GREY], {"region": TOO_LARGE}, {"dpi": 300}),
        (colortx.grain, [GREY], {"grid": (0, 0)}, {"dpi": 300}),
        (colortx.compare, [GREY, GREY + 1], {"region": TOO_LARGE}, {"dpi": 300}),
        (colortx.compare, [GREY, GREY + 1], {"print_region": TOO_LARGE}, {"dpi": 300}),
    ],
)
@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_an_error_carries_the_option_at_fault(function, arguments, wrong, others):
    with pytest.raises(ColortxError) as refusal:
        function(*arguments, **wrong, **others)
    assert [refusal.value.option] == list(wrong)


def test_python_alone_is_told_to_give_a_fraction(capsys):
    with pytest.raises(ColortxError, match=r"Give it as a fraction: ink_limit=2\.8\.$"):
        colortx.build("fogra39", ink_limit=280)
    assert run(["build", "fogra39", "-o", "out.icc", "--ink-limit", "28000"]) == 2
    assert "fraction" not in capsys.readouterr().err


def test_spectra_in_percent_are_refused():
    spectra = np.full((1, len(BANDS)), 18.0)
    with pytest.raises(ColortxError, match="Divide percentages by 100"):
        colortx.spectra_to_lab(spectra, BANDS)
    with pytest.raises(ColortxError, match="Divide percentages by 100"):
        colortx.Chart("grey", ["1"], [[0, 0, 0, 0.7]], spectra=spectra, wavelengths=BANDS)


def test_a_model_as_json_says_how_well_it_fits():
    model = colortx.fit("fogra39")
    facts = json.loads(colortx.to_json(model))
    assert (facts["kind"], facts["misread"]) == (model.kind, list(model.misread))
    assert facts["cross_validated"]["de00"]["mean"] == model.cross_validated.de00.mean
