"""Libraries of spot colours, and the spellings of their names."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.measurements.libraries import read_library
from colortx.measurements.spots import find_spot, name_key

from jobs import ase, cxf_x4
from support import BANDS, SAMPLES, cgats, lab_under

LAB = "SAMPLE_NAME LAB_L LAB_A LAB_B"
MODEL = SAMPLES / "model-v2-hybrid.json"


@pytest.mark.parametrize(
    "spellings",
    [
        ["PANTONE 185 C", "Pantone 185C", "PMS 185 c", "pms185c", "185 C", "PANTONE 185 CVC", "PANTONE® 185 CV"],
        ["PANTONE 185 U", "Pantone 185 CVU", "PANTONE_185_U"],
        ["PANTONE Cool Gray 7 C", "pantone cool grey 7c", "PANTONE+ CoolGray7-C"],
        ["HKS 13 K", "HKS13K", "hks-13-k"],
    ],
)
def test_the_usual_spellings_are_one_name(spellings):
    assert len(set(map(name_key, spellings))) == 1


@pytest.mark.parametrize("heading", ["Color Name", "Colour", "Spot", "Ink", "Swatch", "Bezeichnung"])
def test_the_names_may_have_any_heading(heading):
    (spot,) = read_library(f"{heading},L*,a*,b*\nBrand Red,50,55,30\n".encode(), "")
    assert (spot.name, spot.values.tolist()) == ("Brand Red", [[50, 55, 30]])


def test_a_few_xyz_are_scaled_only_where_their_scale_is_certain():
    def lightness(y):
        return read_library(f"Name,X,Y,Z\nGrey,{0.9642 * y},{y},{0.8251 * y}\n".encode(), "")[0].values[0, 0]

    assert [lightness(0.1842), lightness(18.42)] == pytest.approx([50, 50], abs=0.01)
    with pytest.raises(ColortxError, match="whether white is 1 or 100"):
        lightness(0.6)


def test_a_swatch_may_be_a_rounding_error_out_of_range():
    (spot,) = read_library(ase(("Ink", b"CMYK", [-2e-15, 1.000001, 0.5, 0])), "")
    assert spot.values.tolist() == [[0, 1, 0.5, 0]]


def test_cxf_inks_may_share_their_paper_and_name_their_spectra():
    levels = {"paper": 0.8, "dark": 0.1842, "light": 0.4075}
    one = cxf_x4("A", {"Substrate": {0: [0.8] * 16}})
    spectrum = re.search("<cc:ReflectanceSpectrum.*</cc:ReflectanceSpectrum>", one)[0]
    spectra = [
        spectrum.replace("0.8", str(level)).replace(" Start", f' Name="{name}" Start') for name, level in levels.items()
    ]
    inks = "".join(
        f'<sic:SpotInkCharacterisation SpotInkName="{name}"><sic:MeasurementSet Background="Substrate">'
        '<sic:Measurement TintLevel="0" ObjectRef="Substrate0" ReflectanceSpectrumNameRef="paper"/>'
        f'<sic:Measurement TintLevel="100" ObjectRef="Substrate0" ReflectanceSpectrumNameRef="{name}"/>'
        "</sic:MeasurementSet></sic:SpotInkCharacterisation>"
        for name in ("dark", "light")
    )
    text = re.sub(
        "<sic:SpotInkCharacterisation.*</sic:SpotInkCharacterisation>", inks, one.replace(spectrum, "".join(spectra))
    )
    found = {spot.name: spot.values[:, 0].round(1).tolist() for spot in read_library(text.encode(), "")}
    assert found == {"dark": [91.7, 50], "light": [91.7, 70]}
    with pytest.raises(ColortxError, match="has no spectrum named dark"):
        read_library(text.replace(' Name="dark"', ' Name="other"').encode(), "")


def test_different_inks_keep_different_names():
    names = ["PANTONE 185 C", "PANTONE 185 U", "PANTONE 185", "PANTONE 185 CP", "PANTONE 1-85 C", "PANTONE 18-5 C"]
    names += ["HKS 13 K", "HKS 13 N", "Pantone", "赤", "青", "*", "+"]
    assert len(set(map(name_key, names))) == len(names)


def test_swatches_keep_their_own_spaces():
    data = ase(("Röd", b"LAB ", (0.5, 60, -20)), ("Mix", b"CMYK", (0, 0.5, 1, 0)), ("Ash", b"Gray", (0.25,)))
    found = {spot.name: (spot.space, spot.values.tolist()) for spot in read_library(data, "brand.ase")}
    assert found == {"Röd": ("Lab", [[50, 60, -20]]), "Mix": ("CMYK", [[0, 0.5, 1, 0]]), "Ash": ("GRAY", [[0.25]])}
    for cut in range(4, len(data), 7):
        with pytest.raises(ColortxError, match="cut short"):
            read_library(data[:cut], "brand.ase")
    with pytest.raises(ColortxError, match="outside the range of Lab"):
        read_library(ase(("Red", b"LAB ", (50, 60, np.nan))), "brand.ase")


@pytest.mark.parametrize(
    "text",
    [
        cgats(LAB, [['"Red 2"', 50, 60, 40], ['"Red 2 40%"', 75, 25, 10]]),
        cgats(f"{LAB} TINT", [['"Red 2"', 75, 25, 10, 40], ['"Red 2"', 50, 60, 40, 100]]),
        "Name;Tint (%);L*;a*;b*\nRed 2;100;50;60;40\nRed 2;40;75;25;10\n",
    ],
)
def test_a_tint_has_a_column_or_ends_the_name(text):
    (spot,) = read_library(text.encode(), "brand.txt")
    assert (spot.name, spot.tints.tolist(), spot.values.tolist()) == ("Red 2", [0.4, 1], [[75, 25, 10], [50, 60, 40]])


def test_cxf_x4_gives_the_ramp_on_paper_and_the_solid_on_black():
    solid, flat = np.linspace(0.05, 0.8, len(BANDS)), np.ones(len(BANDS))
    paper, black = {100: solid, 0: 0.9 * flat, 50: (solid + 0.9) / 2}, {0: 0.02 * flat, 100: solid / 10}
    (spot,) = read_library(cxf_x4("Amber", {"Substrate": paper, "Process_Black": black}).encode(), "amber.cxf")
    assert (spot.name, spot.tints.tolist()) == ("Amber", [0, 0.5, 1])
    assert_allclose(spot.spectra, [paper[tint] for tint in (0, 50, 100)])
    assert_allclose(spot.on_black, lab_under(np.array([black[0], black[100]]), "D50"), atol=0.2)


def test_m1_is_preferred():
    rows = [["Red", 50, 60, 42, "M2"], ["Red", 50, 60, 40, "M1"], ["Blue", 30, 10, -50, "M2"]]
    found = read_library(cgats(f"{LAB} MEASUREMENT_CONDITION", rows).encode(), "brand.txt")
    assert {spot.name: spot.values[-1, 2] for spot in found} == {"Red": 40, "Blue": -50}


def test_a_name_with_two_colours_is_refused_only_when_it_is_needed():
    rows = [
        ['"PMS 1 C"', 50, 60, 40],
        ['"1 CV"', 20, 0, 0],
        ["Teal", 50, -30, 0],
        ["Teal", 80, -9, 0],
        ["Sky", 70, 0, -30],
    ]
    library = read_library(cgats(LAB, rows).encode(), "brand.txt")
    assert [find_spot(library, name).values[-1, 0] for name in ("SKY", "1 CV")] == [70, 20]
    assert find_spot(library, "Pantone 1 U") is None
    for name in ("Pantone 1 C", "Teal"):
        with pytest.raises(ColortxError, match="their colours differ"):
            find_spot(library, name)


def test_a_file_without_named_solids_is_refused():
    with pytest.raises(ColortxError, match="no named solid"):
        read_library(cgats("LAB_L LAB_A LAB_B", [[50, 0, 0]]).encode(), "brand.txt")
    with pytest.warns(ColortxWarning, match="no solid.*Red"), pytest.raises(ColortxError, match="no named solid"):
        read_library(cgats(LAB, [['"Red 40%"', 75, 25, 10]]).encode(), "brand.txt")


@pytest.mark.parametrize("kind", ["ase", "txt"])
def test_separate_gives_each_colour_of_a_library_its_inks(kind, folder, capsys):
    lab = colortx.load_printer(MODEL).lab([[0.6, 0.2, 0, 0], [0, 0.5, 0.7, 0]])
    rows = [(name, b"LAB ", colour / [100, 1, 1]) for name, colour in zip(("Deep Sky", "Peach"), lab, strict=True)]
    text = cgats(f"SAMPLE_ID {LAB}", [[7, '"Deep Sky"', *lab[0]], [9, "Peach", *lab[1]]])
    (folder / "brand").write_bytes(ase(*rows) if kind == "ase" else text.encode())
    found = colortx.separate(MODEL, "brand", "inks.txt", black="none")
    assert found.names == ("Deep Sky", "Peach")
    assert_allclose(found.ink, [[0.6, 0.2, 0, 0], [0, 0.5, 0.7, 0]], atol=0.01)
    assert '"Deep Sky"' in (folder / "inks.txt").read_text()
    assert run(["separate", str(MODEL), "brand", "-o", "inks.txt"]) == 0
    assert "Deep Sky" in capsys.readouterr().out
