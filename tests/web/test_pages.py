"""Each page's main path in Chromium. Downloads must have the bytes that the page's own command gives."""

import base64
import io
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from playwright.sync_api import expect

import colortx
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.inputs.sources import read_list
from colortx.measurements.writing import format_chart

from grainy import halftoned, write_scan
from jobs import cells, lab_spot, write_pdf
from serving import chromium, server
from support import SimulatedPress, SimulatedProofer, cgats, needs, random_ink, simulated_chart, spectral_chart

pytestmark = needs("chromium")
DATE, PATIENCE = "1700000000", 60_000
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def site():
    with server(SOURCE_DATE_EPOCH=DATE) as (address, _), chromium() as browser:
        yield address, browser


@pytest.fixture
def page(site, folder, monkeypatch):
    """A new tab, which must log no error and ask for nothing elsewhere. The commands share no cache with its server."""
    monkeypatch.setenv("SOURCE_DATE_EPOCH", DATE)
    monkeypatch.setenv("COLORTX_CACHE_DIR", str(folder / "cache"))
    (address, browser), faults = site, []
    page = browser.new_page(viewport={"width": 1366, "height": 740}, base_url=address)
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", faults.append)
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
    yield page
    page.close()
    assert not faults


def choose(page, field, name):
    page.locator(f"[data-file={field}] input[type=file]").set_input_files(name)
    expect(page.locator(f"select[name={field}]")).to_have_value(Path(name).name.replace("<", "_").replace(">", "_"))


def download(page, home, label):
    with page.expect_download() as started:
        page.locator(home).get_by_role("link", name=label).first.click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def repeat(page, home, status=0):
    for line in page.locator(f"{home} code").inner_text().splitlines():
        assert run(shlex.split(line)[1:]) == status


def picture(image):
    return Image.open(io.BytesIO(base64.b64decode(image.get_attribute("src").partition(",")[2])))


@pytest.mark.slow
def test_a_newcomer_gets_a_profile_and_moves_its_ink_from_the_keyboard(page):
    page.goto("")
    expect(page.locator("#built .verdict strong")).to_have_text("Ready to use")
    black_plate = page.get_by_alt_text("K plate")
    before, gamut = np.mean(picture(black_plate)), page.locator("#gamut").screenshot()
    assert b"sRGB" in picture(page.get_by_alt_text("As printed")).info["icc_profile"].replace(b"\0", b"")
    page.locator("#gamut").press("ArrowLeft")
    assert page.locator("#gamut").screenshot() != gamut

    page.get_by_label("Black generation").press("End")
    for _ in range(8):
        page.get_by_role("slider", name="Total ink limit").press("ArrowLeft")
    expect(page.locator("#built code")).to_contain_text("--ink-limit 260 --black max")
    expect(page.locator("#greys")).to_contain_text("260% in all")
    assert np.mean(picture(black_plate)) < before - 10
    page.reload()
    expect(page.locator("#ink-limit-shown")).to_have_text("260%")
    (name, profile), (recipe, text) = (download(page, "#built", label) for label in ("Profile", "Recipe"))
    repeat(page, "#built")
    Path(recipe).write_bytes(text)
    assert profile == Path(name).read_bytes() == colortx.build(recipe).data


@pytest.mark.slow
def test_a_chart_is_made_and_its_readings_are_dropped_in(page):
    page.goto("")
    page.get_by_text("I need a chart to print").click()
    page.get_by_label("Patches", exact=True).fill("3")
    page.get_by_role("button", name="Make the chart").click()
    expect(page.locator("[data-messages=patches] .error")).to_contain_text("40")
    page.get_by_label("Patches", exact=True).fill("320")
    page.get_by_role("button", name="Make the chart").click()
    files = dict(download(page, "#chart-files", label) for label in ("PDF", "Reference", "Sheet 1"))
    repeat(page, "#chart-files")
    assert files == {name: Path(name).read_bytes() for name in ("chart.pdf", "chart-reference.txt", "chart.tif")}

    lab = SimulatedPress().lab(read_list("chart-reference.txt", colours=False).ink)
    lab[70] += [0, 15, -12]
    Path("readings.txt").write_text(
        cgats("SAMPLE_ID LAB_L LAB_A LAB_B", [[at + 1, *row] for at, row in enumerate(lab)])
    )
    dropped = page.evaluate_handle(
        "text => { const own = new DataTransfer(); own.items.add(new File([text], 'readings.txt')); return own; }",
        Path("readings.txt").read_text(),
    )
    page.locator("#profile-board").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.locator("[data-messages=reference] .error")).to_contain_text("no ink values")
    choose(page, "reference", "chart-reference.txt")
    expect(page.locator("#patch-note")).to_contain_text("look misread: 71")
    expect(page.locator("#built .verdict strong")).to_contain_text("Check this profile")


@pytest.mark.slow
def test_text_from_files_stays_text(page):
    chart, markup = simulated_chart(random_ink(150) * (np.arange(150) > 0)[:, None], False), "<img src=x>"
    chart.lab[40] += [0, 15, -12]
    Path("<b>it's.txt").write_text(format_chart(replace(chart, ids=[f"{markup}{at}" for at in range(150)])))
    page.goto("")
    choose(page, "printer", "<b>it's.txt")
    expect(page.locator("#patch-note")).to_contain_text(f"{markup}40")
    expect(page.locator("[data-messages=printer]")).to_contain_text(f"{markup}40")
    assert page.locator("img[src=x], b").count() == 0


@pytest.mark.slow
def test_a_newcomer_gets_a_proof_and_can_cancel_on_the_way(page):
    page.goto("#proof")
    page.locator("#viewer").get_by_role("button", name="Cancel").click()
    page.get_by_role("button", name="Start again").click()
    expect(page.locator("#right-name")).to_have_text("Proof under D50")
    page.get_by_role("button", name="Make the proof").click()
    name, data = download(page, "#proof-files", "Proof")
    assert (name, tifffile.imread(io.BytesIO(data)).shape[-1]) == ("portrait-proof.tif", 4)


@pytest.mark.slow
def test_a_job_is_read_under_a_lamp_proofed_and_verified(page):
    chart, mix = simulated_chart(), [0.2, 0.4, 0.6, 0.2]
    Path("press.txt").write_text(format_chart(chart))
    Path("proofer.txt").write_text(format_chart(spectral_chart(chart.ink, SimulatedProofer().spectra(chart.ink))))
    Path("shop.csv").write_text("nm,power\n" + "\n".join(f"{nm},{nm - 300}" for nm in range(380, 781, 5)))
    tifffile.imwrite("job.tif", np.full((40, 60, 4), 255 * np.array(mix), np.uint8), photometric="separated")
    page.goto("#proof")
    for field, name in {
        "image": "job.tif",
        "press": "press.txt",
        "proofer": "proofer.txt",
        "illuminant": "shop.csv",
    }.items():
        choose(page, field, name)
    expect(page.locator("#right-name")).to_have_text("Proof under shop")
    page.get_by_label("The print in two lights").check()
    box = page.locator("#split").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 50)
    page.mouse.up()
    expect(page.get_by_label("Divider")).to_have_value("25")
    expect(page.locator("#reading")).to_contain_text("C 20 M 40 Y 60 K 20")
    d50, lamp = (np.array(text.split(), float) for text in page.locator("#reading dd").all_inner_texts()[1::2])
    assert de00(d50, SimulatedPress().lab(mix)) < 0.5
    assert float(page.locator("#reading strong").inner_text()) == pytest.approx(de00(d50, lamp), abs=0.1)
    repeat(page, "#viewed")

    page.get_by_role("button", name="Make the proof").click()
    expect(page.locator("#proof-files code")).to_be_visible()
    page.reload()
    files = dict(download(page, "#proof-files", label) for label in ("Proof", "Strip's"))
    repeat(page, "#proof-files")
    assert files == {name: Path(name).read_bytes() for name in ("job-proof.tif", "job-proof-strip.txt")}

    ink = read_list("job-proof-strip.txt", colours=False).ink
    for name, factor, status, verdict in (
        ("good.txt", 0.995, 0, "The proof passes"),
        ("dark.txt", 0.7, 1, "The proof fails"),
    ):
        Path(name).write_text(
            format_chart(
                replace(spectral_chart(ink, factor * SimulatedPress().spectra(ink)), ids=range(1, len(ink) + 1))
            )
        )
        choose(page, "readings", name)
        expect(page.locator("#verified .verdict strong")).to_contain_text(verdict)
        repeat(page, "#verified", status)


@needs("gs")
@pytest.mark.slow
def test_a_pdfs_spot_shows_in_print_and_proof(page):
    Path("press.txt").write_text(format_chart(simulated_chart()))
    write_pdf("job.pdf", cells("/Own cs 1 scn"), spaces={"Own": lab_spot("Brick", (50, 30, 20))})
    page.goto("#proof")
    for field in ("press", "proofer"):
        choose(page, field, "press.txt")
    choose(page, "image", "job.pdf")
    expect(page.locator("#viewed code")).to_contain_text("job.pdf")
    page.locator("#split").press("ArrowLeft")
    expect(page.locator("#reading")).to_contain_text("Brick 100")
    assert float(page.locator("#reading strong").inner_text()) < 1


@pytest.mark.slow
def test_regions_are_marked_on_two_scans_and_judged(page, capsys):
    ink = np.full((600, 600, 4), [0, 0, 0, 0.4])
    write_scan("proof.tif", halftoned(ink, "colour"))
    write_scan("print.tif", halftoned(ink, "lightness"))
    page.goto("#scans")
    for side in ("proof", "print"):
        choose(page, side, f"{side}.tif")
        page.get_by_alt_text(f"The {side}'s mura").wait_for()
        box = page.get_by_alt_text(f"The {side}'s scan").bounding_box()
        page.mouse.move(box["x"] + 0.1 * box["width"], box["y"] + 0.2 * box["height"])
        page.mouse.down()
        page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 0.9 * box["height"])
        page.mouse.up()
        marked = page.locator(f"#{side}-region").input_value().split(",")
        assert list(map(int, marked)) == pytest.approx([60, 120, 420, 420], abs=4)
    page.reload()
    expect(page.locator("#compared code")).to_contain_text("--print-region")
    expect(page.locator("#scans-verdict .verdict")).to_contain_text(re.compile("does not match.*graininess"))
    repeat(page, "#compared", 1)
    assert page.locator("#compared dt:text-is('Graininess') + dd").inner_text() in capsys.readouterr().out
    repeat(page, "#print-side")
    assert picture(page.get_by_alt_text("The print's mura")).tobytes() == Image.open("mura.png").tobytes()
    page.get_by_label("Proof's region").fill("0,0,9000,9000")
    page.keyboard.press("Tab")
    expect(page.locator("[data-messages=proof_region] .error")).to_contain_text("must lie within")
    expect(page.locator("#scans-verdict .verdict")).to_have_count(0)
