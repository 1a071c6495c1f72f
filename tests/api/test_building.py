import os
import struct
import subprocess
import sys

import imagecodecs
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de00
from colortx.measurements.writing import format_chart

from support import ABSOLUTE, PERCEPTUAL, SimulatedPress, lcms, random_ink, simulated_chart

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.slow
def test_the_same_input_gives_the_same_bytes_on_any_number_of_threads(folder):
    for threads in "12":
        environment = os.environ | {"SOURCE_DATE_EPOCH": "1700000000", "OPENBLAS_NUM_THREADS": threads}
        command = [sys.executable, "-m", "colortx", "build", "fogra39", "-o", f"{threads}.icc", "--icc-version", "4"]
        subprocess.run([*command, "--no-cache"], env=environment, check=True, capture_output=True)
    first = (folder / "1.icc").read_bytes()
    assert first == (folder / "2.icc").read_bytes()
    assert struct.unpack(">6H", first[24:36]) == (2023, 11, 14, 22, 13, 20)


def test_a_senseless_date_is_refused(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(ColortxError, match="SOURCE_DATE_EPOCH"):
        colortx.build("fogra39")


@pytest.mark.slow
def test_a_profile_gives_its_spectra_back(proof, coarse):
    colortx.build(proof, "proof.icc")
    embedded, ink = colortx.read_chart("proof.icc"), random_ink(100)
    assert (embedded.ids, embedded.keywords) == (proof.chart.ids, proof.chart.keywords)
    assert_allclose(embedded.spectra, proof.chart.spectra, atol=1e-9)
    assert_allclose(colortx.load_printer("proof.icc", model="hybrid").spectra(ink), proof.spectra(ink), atol=1e-4)


@pytest.mark.slow
def test_newsprint_takes_its_recipes_limit_and_names_its_source(folder):
    built, profile = colortx.build("newsprint", "news.icc"), folder / "news.icc"
    lab = np.random.default_rng(0).uniform([0, -40, -40], [60, 40, 40], (20000, 3))
    assert lcms(lab, "lab", profile).sum(axis=1).max() == pytest.approx(2.4, abs=1e-3)
    assert built.ink_reached <= built.ink_limit == 2.4
    assert_allclose(
        built.black, lcms(lcms([[0, 0, 0]], "lab", profile, PERCEPTUAL), profile, "lab", ABSOLUTE)[0], atol=0.01
    )
    facts = colortx.inspect(profile)
    assert "CGATS TR 002" in facts["description"]
    assert "TR 002-2007. Copyright 2007 by NPES" in facts["copyright"]


def test_a_printer_without_measurements_builds_and_says_that_it_has_none(folder, coarse):
    steps, ink = [], random_ink(300)
    built = colortx.build(SimulatedPress(), "press.icc", progress=steps.append)
    assert (built.fit, len(steps)) == (None, 2)
    assert de00(lcms(ink, folder / "press.icc", "lab", ABSOLUTE), SimulatedPress().lab(ink)).mean() < 0.1
    with pytest.raises(ColortxError, match="no measurements embedded"):
        colortx.fit("press.icc")


def test_more_ink_than_the_chart_ever_printed_is_warned_of(folder, coarse):
    ink = simulated_chart().ink
    (folder / "light.txt").write_text(format_chart(simulated_chart(ink[ink.sum(axis=1) <= 2])))
    with pytest.warns(ColortxWarning, match="no patch of the chart has more than 200%"):
        colortx.build("light.txt")


def test_a_profile_is_separated_anew_and_keeps_its_own_limit_unless_told(fogra39, profiles, folder):
    colortx.build(profiles[2], "heavy.icc", black="heavy", ink_limit=2.6)
    old, new = (lcms([[45, 0, 0]], "lab", profile) for profile in (profiles[2], folder / "heavy.icc"))
    assert new[0, 3] > old[0, 3] + 0.1
    assert de00(lcms(new, profiles[2], "lab"), np.array([45.0, 0, 0])) < 0.1
    assert colortx.separate("heavy.icc", fogra39.lab(random_ink(300))).ink.sum(axis=1).max() == pytest.approx(2.6)


def test_a_wider_source_gamut_is_compressed_more(fogra39, profiles, folder):
    primaries = [0.7347, 0.2653, 1, 0.1596, 0.8404, 1, 0.0366, 0.0001, 1]  # ROMM RGB's
    wide = imagecodecs.cms_profile("rgb", whitepoint=[0.3457, 0.3585], primaries=primaries, gamma=1.8)
    (folder / "romm.icc").write_bytes(wide)
    colortx.build(fogra39, "wide.icc", source_gamut="romm.icc")
    vivid = lcms([[0, 1, 1, 0], [1, 0, 1, 0], [0, 0, 0.9, 0]], profiles[2], "lab", PERCEPTUAL)
    from_wide, from_srgb = (
        np.hypot(*fogra39.lab(lcms(vivid, "lab", profile, PERCEPTUAL))[:, 1:].T)
        for profile in (folder / "wide.icc", profiles[2])
    )
    assert (from_srgb - from_wide).min() > 0.3
