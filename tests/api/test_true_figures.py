"""A figure or a verdict rests on the right readings, and says what it estimates. The presses are simulated."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.icc import container, tags
from colortx.icc.printer import ProfilePrinter
from colortx.measurements.writing import format_chart
from colortx.models.coverage import why_sparse
from colortx.targets.strip import Strip, process_patches

import glowing
from combinations import World, chart_mixes, write_readings
from ink_sets import Press
from support import SimulatedPress, cgats, random_ink, simulated_chart

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_a_profile_is_judged_by_the_readings_that_its_tables_follow():
    plain = container.Profile.parse(colortx.build(glowing.reading("M2")).data, "plain")
    both = tags.text(format_chart(glowing.reading("M0")) + format_chart(glowing.reading("M2")))
    contents = {**plain.tags, "targ": both}
    data = container.assemble(2, "prtr", ("CMYK", "Lab"), contents, container.creation_time())
    built = colortx.build(ProfilePrinter(container.Profile.parse(data, "both")))
    assert (built.ready, built.fit.de00.mean < 0.1) == (True, True)
    assert "its M2 readings" in built.notes["conditions"][0]

    colortx.build(glowing.reading("M2"), "lit.icc", illuminant="A")
    again = colortx.build("lit.icc")
    assert all(check.passed for check in again.checks)
    assert again.unchecked == ("its tables are for another light than its measurements",)


def test_a_strip_is_too_sparse_to_prove_a_profile_and_a_grid_is_not():
    assert "no patch of simulated lies near" in why_sparse(simulated_chart(process_patches()), [1] * 4)
    assert why_sparse(simulated_chart(), [1] * 4) is None


@pytest.mark.slow
@pytest.mark.usefixtures("coarse")
@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_a_strip_is_not_ready_even_after_an_update():
    strip = simulated_chart(process_patches())
    for printer in (strip, colortx.fit(strip, update=strip)):
        assert "no patch of simulated lies near" in colortx.build(printer).unchecked[0]
    assert colortx.build(colortx.fit(strip, update=simulated_chart()), tables="normal").ready


def strip_with_spots():
    """A perfect print of a strip, whose spots are far from the CMYK that is listed for them."""
    strip = Strip.of({"Blue": np.array([[1, 0.7, 0, 0], [0.5, 0.3, 0, 0]])})
    chart = replace(simulated_chart(strip.layout.ink, spectral=False), places=strip.layout.places)
    chart.lab[list(strip.spots)] = [30, 25, -70], [60, 10, -35]
    return chart


@pytest.mark.parametrize("naming", ["numbers", "places", "rows"])
def test_a_strips_spots_do_not_count_as_cmyk(naming):
    chart = strip_with_spots()
    ids = {"numbers": chart.ids, "places": chart.places, "rows": tuple(f"patch {name}" for name in chart.ids)}
    chart = replace(chart, ids=ids[naming], places=None)
    chart = chart if naming == "rows" else chart.rows(np.arange(len(chart))[:5:-1])
    assert colortx.check(SimulatedPress(), chart).de00.max < 1e-6
    assert colortx.check(SimulatedPress(), simulated_chart(ink := random_ink(80))).patches == len(ink)


@pytest.mark.slow
@pytest.mark.usefixtures("coarse")
def test_a_perfect_strip_with_spots_refines_nothing():
    press = SimulatedPress()
    first, second = (
        colortx.link(press, press, intent="absolute", refine=chart).de00.mean for chart in (strip_with_spots(), None)
    )
    assert first == pytest.approx(second, abs=1e-3)


def test_a_command_with_no_reference_does_not_ask_for_that_flag():
    Path("lab.txt").write_text(cgats("SAMPLE_ID LAB_L LAB_A LAB_B", [[1, 50, 0, 0]]))
    for work in (lambda: colortx.link("fogra39", "fogra29", refine="lab.txt"), lambda: colortx.predict("lab.txt", [0])):
        with pytest.raises(ColortxError, match=r"no ink values.*colortx merge") as told:
            work()
        assert "--" not in str(told.value)
    with pytest.raises(ColortxError, match="reference="):
        colortx.fit("lab.txt")


@pytest.mark.parametrize("header", ["", 'ILLUMINATION_NAME "D50"', 'ILLUMINATION_NAME "A"'])
def test_lab_is_for_d50_unless_its_file_names_the_light(header):
    world, ink, mix = World("two inks", light="A"), chart_mixes("KO", 60), np.array([[0.2, 0.7]])
    chart = write_readings(Path("chart.txt"), world.inks, ink, world.spectra(ink))
    assert de00(world.lab(mix), world.look(mix)) > 1
    Path("lab.txt").write_text(cgats("LAB_L LAB_A LAB_B", (world.lab if '"A"' in header else world.look)(mix), header))
    if '"A"' in header:
        found = colortx.separate(chart, "lab.txt", illuminant="A")
        with pytest.raises(ColortxError, match="are for A"):
            colortx.separate(chart, "lab.txt", illuminant="F11")
    else:
        with pytest.warns(ColortxWarning, match="taken as D50's"):
            found = colortx.separate(chart, "lab.txt", illuminant="A")
    assert_allclose(found.ink, mix, atol=0.003)
    assert found.de00 == pytest.approx(de00(world.lab(found.ink), world.lab(mix)), abs=0.1)


def test_inspect_marks_the_tints_that_a_chart_lacks(capsys):
    colortx.merge(Press("K").measure(np.c_[[0, 0.2, 102 / 255, 179 / 255, 1]]), "strip.txt")
    assert run(["inspect", "strip.txt"]) == 0
    shown = capsys.readouterr().out
    cells = re.search(r"K +dot gain(.*)", shown)[1].split()
    assert [10 * at for at, cell in enumerate(cells, 1) if not cell.startswith("~")] == [20, 40, 70]
    assert "not measured" in shown


def test_inspect_and_calibrate_give_one_dot_gain():
    tone, found = colortx.inspect(SimulatedPress())["tone"], colortx.calibrate(SimulatedPress(), aim="iso-a").tone
    for ink in "CMYK":
        assert tone[ink]["dot_gain"][10] == pytest.approx(found[ink]["before"][50] - 50)
