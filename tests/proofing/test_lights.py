"""Lights by name and from files, and colour under them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00
from colortx.colorimetry.science import colour_science
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.inputs.lights import open_light

from support import BANDS, SimulatedPress, SimulatedProofer, lab_under, random_ink, simulated_chart

pytestmark = pytest.mark.usefixtures("folder")
NM = np.arange(380, 781, 5)
PLANCK_A = (560 / NM) ** 5 * np.expm1(1.435e7 / (2848 * 560)) / np.expm1(1.435e7 / (2848 * NM))  # CIE 15, eq. 3.1
INK = random_ink(200)


def lines(form, values=PLANCK_A, bands=NM):
    return "\n".join(form.format(nm, power) for nm, power in zip(bands, values, strict=True)) + "\n"


@pytest.mark.parametrize(
    ("name", "xy"),  # CIE 15:2018
    [
        ("a", (0.4476, 0.4074)),
        ("2856 K", (0.4476, 0.4074)),
        ("CIE D65", (0.3127, 0.3290)),
        ("6504K", (0.3127, 0.3290)),
        ("D93", (0.2831, 0.2971)),
        ("FL11", (0.3805, 0.3769)),
        ("tl84", (0.3805, 0.3769)),
        ("led_b3", (0.3756, 0.3723)),
    ],
)
def test_a_named_light_has_its_published_white(name, xy):
    assert_allclose(colortx.inspect(name)["white_xy"], xy, atol=3e-4)


def test_inspect_gives_a_lamps_temperature_and_rendering_index(folder):
    facts = colortx.inspect("F2", report="lamp.html")
    assert (facts["temperature"], facts["rendering_index"]) == (pytest.approx(4230, abs=10), pytest.approx(64, abs=0.5))
    assert "<img" in (folder / "lamp.html").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "nm,power\n" + lines("{},{}"),
        "Wellenlänge;Leistung\n" + lines("{:.1f};{}").replace(".", ","),
        lines("{:.1f} {}").replace(".", ","),
        lines('"{}","{:e}"', PLANCK_A[::-1], NM[::-1]),
        "power,nm,note\n" + lines("{1},{0},checked"),
        "Model Name\tCV600\nCCT\t2856\n" + lines("{}nm\t{}"),
        "Tcp [K],2856\n" + lines("Spectral Data {}[nm],{}", np.ones(21), NM[::4]) + lines("Spectral Data {}[nm],{}"),
        'SPECT\nSPECTRAL_START_NM "380"\nBEGIN_DATA_FORMAT\n'
        + " ".join(f"SPEC_{nm}" for nm in NM)
        + f"\nEND_DATA_FORMAT\nBEGIN_DATA\n{' '.join(map(str, PLANCK_A))}\nEND_DATA\n",
        '<IESTM2714 xmlns="iestm2714">' + lines('<SpectralData wavelength="{}">{}</SpectralData>') + "</IESTM2714>",
    ],
    ids=["csv", "semicolons", "decimal commas", "falling", "reordered", "uprtek", "sekonic", "argyll", "tm-27"],
)
def test_every_kind_of_lamp_file_is_read(folder, text):
    (folder / "lamp.xls").write_text(text, encoding="utf-8")
    facts = colortx.inspect("lamp.xls")
    assert (facts["kind"], facts["temperature"]) == ("light", pytest.approx(2856, abs=2))


def test_a_line_between_the_bands_counts_in_full(folder):
    nm = np.arange(3800, 7801, 2) / 10
    (folder / "lines.csv").write_text(lines("{},{}", 1e-3 + 1e3 * np.isin(nm, [435.8, 545.4, 612.6]), nm))
    light, ramp = open_light("lines.csv"), (BANDS - 400) / 300
    seen = np.array([colour_science().MSDS_CMFS["cie_2_1931"][line][1] for line in (435.8, 545.4, 612.6)])
    expected = seen @ (np.array([435.8, 545.4, 612.6]) - 400) / 300 / seen.sum()
    assert spectra_to_lab(ramp, BANDS, light)[0] == pytest.approx(116 * expected ** (1 / 3) - 16, abs=0.05)


@pytest.mark.parametrize(
    ("light", "text", "cause"),
    [
        ("LEDB33", None, "Did you mean LED-B3"),
        ("3000", None, "Did you mean 3000K"),
        ("300K", None, "from 1000K"),
        ("F11:0", None, "weight"),
        ("lamp.csv", None, "no such file"),
        (["A", "F11"], None, "takes one light"),
        ("lamp.csv", lines("{},{}", PLANCK_A[20:], NM[20:]), "covers 480-780"),
        ("lamp.csv", lines("{},{}", 0 * NM), "zero all over"),
        ("lamp.csv", lines("{},{}", 1.0 * (NM > 620)), "strongly coloured"),
        ("lamp.csv", lines("{},{}", [1, 1, 1], [380, 550, 780]), "gap of 230"),
        ("lamp.csv", lines("{},{},1"), "line 1.*not one number"),
        ("lamp.csv", 2 * lines("{},{}"), "several spectra"),
        ("lamp.csv", "<a><SpectralData", "XML is damaged"),
        ("lamp.csv", "hello", "not a lamp's spectrum"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_light_is_refused(folder, light, text, cause):
    if text:
        (folder / light).write_text(text)
    with pytest.raises(ColortxError, match=cause):
        colortx.predict(SimulatedPress(), INK, illuminant=light)


@pytest.mark.parametrize(
    ("observer", "name"), [(2, "CIE 1931 2 Degree Standard Observer"), (10, "CIE 1964 10 Degree Standard Observer")]
)
def test_a_prediction_is_the_fine_sum_under_that_light(observer, name):
    predicted = colortx.predict(SimulatedPress(), INK, illuminant="F11", observer=observer)
    assert de00(predicted.lab, lab_under(predicted.spectra, "FL11", name)).max() < 0.25


def test_separate_undoes_predict_under_the_same_light():
    predicted = colortx.predict(SimulatedPress(), random_ink(30, 2.5), "colours.txt", illuminant="A")
    result = colortx.separate(SimulatedPress(), "colours.txt", "inks.txt", illuminant="A")
    assert de00(lab_under(SimulatedPress().spectra(result.ink), "A"), predicted.lab).max() < 0.25
    with pytest.raises(ColortxError, match="colours are for A"):
        colortx.separate(SimulatedPress(), "inks.txt", illuminant="F11")


def test_without_spectra_another_light_is_refused_or_labelled_as_an_estimate(folder):
    class ColoursAlone(SimulatedPress):
        wavelengths = None

    with pytest.raises(ColortxError, match=r"has no spectra.*spectra_from="):
        colortx.predict(ColoursAlone(), INK, illuminant="A")
    with pytest.raises(ColortxError, match="has no spectra"):
        colortx.check(SimulatedPress(), simulated_chart(spectral=False), illuminant="A")
    with pytest.warns(ColortxWarning, match="are an estimate"):
        guess = colortx.predict(ColoursAlone(), INK, "out.txt", illuminant="A", spectra_from=SimulatedProofer())
    assert "estimated from borrowed spectra" in (folder / "out.txt").read_text()
    assert de00(spectra_to_lab(guess.spectra, BANDS), SimulatedPress().lab(INK)).max() < 0.01
    truth = lab_under(SimulatedPress().spectra(INK), "A")
    assert de00(guess.lab, truth).mean() < 0.6 * de00(SimulatedPress().lab(INK), truth).mean()


def test_brighteners_are_warned_of_under_another_light_only(proof):
    colortx.predict(proof, INK, illuminant="D50")
    with pytest.warns(ColortxWarning, match="has brighteners"):
        colortx.predict(proof, INK, illuminant="LED-B3")
