"""The manual's examples run as they are written, on simulated files of the names that they use."""

import itertools
import re
import shlex
from dataclasses import replace
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
import typer
from PIL import Image

import colortx
from colortx.cli.main import app, run
from colortx.images.formats import JPEG
from colortx.images.image import Reading, Writing, whole
from colortx.inputs import sources
from colortx.inputs.printers import open_device
from colortx.measurements.writing import format_chart
from colortx.models.registry import MODELS
from colortx.pipeline.opening import Opening, opened
from colortx.pipeline.routes import route_to

from glowing import reading
from grainy import scan_of
from ink_sets import Press
from jobs import cells, lab_spot, write_pdf
from scans import millimetres, wedge, write_grey, write_reflectance
from support import BANDS, ROOT, SimulatedPress, SimulatedProofer, cgats, random_ink, simulated_chart, spectral_chart

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = typer.main.get_command(app).commands


def blocks(page, language, *headings):
    """The page's code in this language: all of it, or what stands directly under these headings."""
    found, heading = [], None
    for title, kind, code in re.findall(r"^#+ ([^\n]+)|^```(\w+)\n(.*?)```", (ROOT / page).read_text(), re.M | re.S):
        heading = title or heading
        if kind == language and (not headings or heading in headings):
            found.append(code)
    assert len(found) >= len(headings)
    return found


def follow(page, *headings, lines=slice(None)):
    """Run each of the page's commands, which must succeed and write the files that it names."""
    lines = [shlex.split(line, comments=True) for line in "".join(blocks(page, "sh", *headings)).splitlines()[lines]]
    assert lines
    for program, *words in filter(None, lines):
        assert (program, run(words)) == ("colortx", 0), words
        for flag, value in itertools.pairwise(words):
            assert flag not in ("-o", "--report", "--overlay") or Path(value.replace("{ink}", "Black")).exists(), words


def save(name, chart, **changes):
    Path(name).write_text(format_chart(replace(chart, **changes)))


@pytest.fixture(autouse=True)
def desk(folder, coarse):
    """A photograph and two printers' charts."""
    pixels = np.full((4, 5, 3), 90, np.uint8)
    tifffile.imwrite("photo.tif", pixels, photometric="rgb", iccprofile=imagecodecs.cms_profile("srgb"))
    chart = simulated_chart()
    save("press.txt", chart)
    save("proofer.txt", spectral_chart(chart.ink, SimulatedProofer().spectra(chart.ink)))


def test_the_readme_needs_no_file_of_the_readers_own(folder):
    for file in folder.iterdir():
        file.unlink()
    assert run(shlex.split(blocks("README.md", "console")[0].rpartition("colortx ")[2])) == 0
    follow("README.md")
    assert tifffile.imread("proof.tif").shape == (512, 512, 4)


@pytest.mark.slow
def test_charts():
    follow("docs/charts.md", "Make the chart")
    chart = simulated_chart(sources.read_list("chart-reference.txt", colours=False).ink)
    rows = [",".join(map(str, [name, *row])) for name, row in zip(chart.ids, chart.spectra, strict=True)]
    Path("readings.csv").write_text("\n".join(["ID," + ",".join(f"{nm:g} nm" for nm in BANDS), *rows]))
    for name in ("sheet1.txt", "sheet2.txt"):
        save(name, chart, keywords={"MEASUREMENT_CONDITION": "M1"})
    follow("docs/charts.md", "Read the measurements")
    assert colortx.read_chart("press.txt").ink == pytest.approx(chart.ink, abs=1e-6)


@pytest.mark.slow
def test_profiles():
    today = simulated_chart()
    save("today.txt", spectral_chart(today.ink, today.spectra**1.05))
    rgb = np.array(list(itertools.product(np.linspace(0, 1, 4), repeat=3)))
    lab = SimulatedProofer().lab(np.column_stack([1 - rgb, (1 - rgb).prod(axis=1)]))
    Path("inkjet.txt").write_text(cgats("RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B", np.hstack([255 * rgb, lab])))
    follow("docs/profiles.md", "Building a profile", "Keep it current", "RGB-driven printers")
    assert colortx.check("april.icc", "today.txt").de00.mean < colortx.check("press.icc", "today.txt").de00.mean / 2


@pytest.mark.slow
def test_inks():
    follow("docs/profiles.md", "Other sets of inks", lines=slice(1))
    save("measured.txt", Press("CMYKO").measure(sources.read_list("chart-reference.txt", colours=False).ink))
    follow("docs/profiles.md", "Other sets of inks", lines=slice(1, None))
    assert tifffile.imread("five.tif").shape == (*tifffile.imread("plate-Orange.tif").shape, 5)


@pytest.mark.slow
def test_calibration():
    save("today.txt", simulated_chart())
    follow("docs/calibration.md")
    plate = re.search(r"^\S+\s+50(?:\.0*)?\s.*\s(\S+)$", Path("curves.txt").read_text(), re.MULTILINE)[1]
    black = np.outer([0, float(plate) / 100, 1], [0, 0, 0, 1])
    paper, tint, solid = (SimulatedPress().lab(black)[:, 0] + 16) ** 3
    assert (paper - tint) / (paper - solid) == pytest.approx(0.5 + 0.16, abs=0.015)


@pytest.mark.slow
def test_grain():
    """This press's black is coarse, so a middle grey is smoothest without it. The default GCR would give it 25%."""
    scan_of(colortx.target("chart.tif", 40).sheets[0], "scan.tif", "lightness", step=2)
    follow("docs/profiles.md", "Choose it by graininess")
    assert colortx.transform("lab", "smooth.icc", intent="relative")([50.0, 0, 0])[3] < 0.05


@pytest.mark.slow
def test_images(small_model):
    colortx.build(small_model, "press.icc")
    pixels = np.repeat(np.uint8([[0, 128, 255]]), 3).reshape(1, 3, 3).repeat(16, axis=0).repeat(16, axis=1)
    tifffile.imwrite("photo.tif", pixels, photometric="rgb", iccprofile=imagecodecs.cms_profile("srgb"))
    follow("docs/images.md", "Converting images and PDF jobs")
    before, after = (tifffile.imread(name).sum(axis=-1).max() / 255 for name in ("photo-cmyk.tif", "less-ink.tif"))
    assert 2.5 < after <= 2.6 < before
    black, grey, white = imagecodecs.imread("preview.jpg")[8, 8::16].mean(axis=-1)
    assert (black, grey, white) == pytest.approx((0, 128, 255), abs=5)


def proof_error(link, lamp=None):
    """The median dE00 between the simulated press and the simulated proofer, which prints through the link."""
    ink = random_ink(60, 2.6)
    spectra = SimulatedPress().spectra(ink), SimulatedProofer().spectra(colortx.transform(link=link)(ink))
    return np.median(colortx.de00(*(colortx.spectra_to_lab(each, BANDS, lamp) for each in spectra)))


@pytest.mark.slow
def test_proofing():
    """The strip's readings are too dark, so the refined link must print lighter than the first."""
    strip = simulated_chart(np.vstack([np.zeros(4), np.eye(4), random_ink(20, 2.6)]))
    save("strip.txt", spectral_chart(strip.ink, strip.spectra**1.04))
    follow("docs/proofing.md", "Proof through a RIP")
    assert proof_error("proof.icc") < 0.5
    first, better = (
        SimulatedProofer().lab(colortx.transform(link=link)(strip.ink[5:]))[:, 0]
        for link in ("proof.icc", "better.icc")
    )
    too_dark = (strip.lab - colortx.read_chart("strip.txt").lab)[5:, 0]
    assert np.mean(better - first) == pytest.approx(too_dark.mean(), abs=0.3)


@pytest.mark.slow
def test_lights():
    Path("shop.csv").write_text("nm,power\n" + "\n".join(f"{nm},{nm - 300}" for nm in range(380, 781, 5)))
    follow("docs/lights.md", "Matching under the customer's light")
    assert proof_error("shop.icc", "shop.csv") < min(0.5, proof_error("shop.icc") / 2)


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_brighteners():
    for condition in ("M0", "M2"):
        save(f"press_{condition}.txt", reading(condition))
    follow("docs/lights.md", "Brighteners")
    assert colortx.inspect("press.json")["brighteners"]["evidence"] == "both charts"


@pytest.mark.slow
def test_pdf_and_spots(profiles):
    write_pdf(
        "job.pdf",
        cells("0 1 0 0 k", "/Gold cs 1 scn"),
        spaces={"Gold": lab_spot("Gold", [70, 9, 40])},
        intent=profiles[2],
    )
    Path("brand.txt").write_text("SAMPLE_NAME,LAB_L,LAB_A,LAB_B\nGold,72,10,42\nMoss,55,-20,20\n")
    follow("docs/images.md", "PDF jobs")
    follow("docs/proofing.md", "Making and checking a proof", "Spot colours")
    assert colortx.read_chart("proof-strip.txt").lab[60] == pytest.approx([72, 10, 42], abs=0.3)
    assert colortx.read_chart("brand-inks.txt").lab == pytest.approx(np.array([[72, 10, 42], [55, -20, 20]]), abs=0.3)


def test_scans(capsys):
    colours = np.random.default_rng(0).uniform(50, 200, (1, 2, 3))
    for name, grain in (("wedge.tif", 3), ("proof.tif", 3), ("print.tif", 3.3)):
        write_grey(name, wedge(150, colours, grain), 150)
    write_grey("tint.tif", np.full((200, 200), 128), 150)
    x, _ = millimetres(32, 18, 1200)
    write_reflectance("rules.tif", np.where(x % 8 < 0.4, 0.05, 0.85), 1200)
    follow("docs/scans.md")
    shown = capsys.readouterr().out
    assert re.findall(r"^Patches +(\d+)", shown, re.MULTILINE) == ["2", "1", "2"]
    assert re.search(r"^Mura +0\.00", shown, re.MULTILINE)
    assert float(re.search(r"^Width \(um\) +(\S+)", shown, re.MULTILINE)[1]) == pytest.approx(400, abs=11)
    proof, printed = map(float, re.search(r"Graininess +proof (\S+), print (\S+);", shown).groups())
    assert printed / proof == pytest.approx(1.1, abs=0.03)


@pytest.mark.slow
def test_the_commands():
    Path("inks.txt").write_text(next(text for text in blocks("docs/commands.md", "text") if text.startswith("CGATS")))
    follow("docs/commands.md")
    assert len(colortx.read_chart("new-inks.txt")) == 2


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_the_python_example_without_files():
    names = {}
    exec(blocks("docs/python.md", "python")[1], names)
    printed = names["press"].lab(names["cmyk"][0, 0] / 255)
    assert printed == pytest.approx([53, *names["press"].paper[1:] / 2], abs=4)
    assert 0 < names["shift"].mean() < 5


def test_the_python_example():
    exec(blocks("docs/python.md", "python")[0], {})
    assert tifffile.imread("cmyk.tif").shape == (512, 512, 4)


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_the_example_of_a_new_model(monkeypatch):
    written = {}
    exec(blocks("docs/architecture.md", "python")[1], written)
    monkeypatch.setitem(MODELS, "filters", written["Filters"])
    ink = simulated_chart().ink
    spectra = 0.9 * np.exp(-ink @ np.exp(-(((BANDS - np.array([[620], [540], [440], [550]])) / 60) ** 2)))
    colortx.fit(chart := spectral_chart(ink, spectra), "filters.json", model="filters")
    assert colortx.check("filters.json", chart, illuminant="A").de00.max < 1e-6

    written["Filters"]._lab = lambda model, ink: chart.lab[0] - 3 - 20 * ink[:, :3]
    checks = colortx.build("filters.json").checks
    assert [check.passed for check in checks if "measured paper" in check.name] == [False]


def test_the_example_of_a_new_stage():
    written = {}
    exec(blocks("docs/architecture.md", "python")[0], written)
    with opened("portrait", Opening(Reading()), route_to(open_device("srgb"))) as work:
        mirrored = whole(written["mirror"]()(work).pages[0])
    with opened("portrait", Opening(Reading()), route_to(open_device("srgb"))) as work:
        assert np.array_equal(mirrored[:, ::-1], whole(work.pages[0]))
    # The portrait is a JPEG, whose bytes are copied as long as no stage has changed its pixels.
    with opened("portrait", Opening(Reading()), route_to(open_device("srgb"))) as work, open("out.jpg", "wb") as file:
        JPEG.write(file, written["mirror"]()(work).pages, Writing())
    assert np.abs(np.asarray(Image.open("out.jpg"), float) - mirrored).mean() < 3


def test_the_recipe():
    Path("press.toml").write_text(blocks("docs/formats.md", "toml")[0])
    assert colortx.inspect("press.toml")["ink_limit"] == pytest.approx(280)


def test_commands_quoted_in_the_text_or_in_a_help_parse():
    quoted = [line for page in PAGES for line in re.findall(r"`colortx (.+? .+?)`", page.read_text())]
    helped = [line for command in COMMANDS.values() for line in re.findall(r"Example: colortx (.+)", command.help)]
    assert len(quoted) > 10
    assert len(helped) >= len(COMMANDS)
    for name, *words in map(shlex.split, quoted + helped):
        COMMANDS[name].make_context(name, words)


def test_the_manual_names_every_option():
    manual = "".join(page.read_text() for page in PAGES)
    options = {flag for command in COMMANDS.values() for option in command.params for flag in option.opts}
    assert {flag for flag in options if flag.startswith("--")} - set(re.findall(r"--[\w-]+", manual)) == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        goal = page.parent / file if file else page
        assert goal.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.+)", goal.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings], anchor
