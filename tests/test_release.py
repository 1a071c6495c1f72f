"""Everything that a release offered is still there: names, keywords, flags, JSON keys and saved files."""

import json

import numpy as np
import pytest
import tifffile

import colortx
from colortx.inputs.sources import open_grain
from colortx.measurements import cgats

import surface
from support import ROOT, SAMPLES, SimulatedPress, needs

# As surface.py lists them. The first has the keywords that its functions passed on as **settings too.
RELEASES = {
    commit: json.loads((ROOT / "tests" / "releases" / f"{commit}.json").read_text())
    for commit in ("f82ec43", "fc6c555")
}


def lost(part, found):
    missing = {
        (commit, name): set(words.split()) - {word.replace(" ", "") for word in found.get(name, ())}
        for commit, release in RELEASES.items()
        for name, words in release[part].items()
    }
    return {name: words for name, words in missing.items() if words}


def test_public_names_their_members_and_their_parameters():
    found = surface.python_surface()
    # The observer's default was 2. It is now None, which gives 2 unless a recipe names the other observer.
    found = {name: [*words, *["observer=2"] * ("observer" in words)] for name, words in found.items()}
    assert lost("python", found) == {}


def test_flags():
    assert lost("flags", surface.flags()) == {}


@needs("gs")
@pytest.mark.usefixtures("folder", "coarse")
@pytest.mark.slow
def test_json_keys():
    results = surface.json_results()
    assert lost("json", {line: surface.key_paths(result) for line, result in results.items()}) == {}


def test_a_strips_reference_of_version_1_keeps_its_light_and_its_spot():
    (table,) = cgats.parse((SAMPLES / "strip-v1.txt").read_text())
    ink, press = table.unchecked(["CMYK_C", "CMYK_M", "CMYK_Y", "CMYK_K"]) / 100, SimulatedPress()
    readings = colortx.Chart(
        "read", table.column("SAMPLE_ID"), ink, press.lab(ink), press.spectra(ink), press.wavelengths
    )
    verdict = colortx.verify(SAMPLES / "strip-v1.txt", readings)
    assert (verdict.light, verdict.passed, verdict.criteria[-2]["patches"]) == ("F11", True, 1)


def test_a_curves_file_and_a_grain_file_of_version_1(folder):
    tifffile.imwrite("half.tif", np.full((2, 9, 4), 32768, np.uint16), photometric="separated", planarconfig="contig")
    colortx.convert("half.tif", "plates.tif", curves=SAMPLES / "curves-v1.txt")
    assert tifffile.imread("plates.tif")[0, 0] / 655.35 == pytest.approx([42.5251, 44.2578, 43.2798, 38.9132], abs=0.01)
    grains = open_grain(SAMPLES / "grain-v1.txt")
    assert (len(grains.ids), grains.graininess) == (12, pytest.approx(1 + grains.ink[:, 3]))
