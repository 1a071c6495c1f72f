from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.inputs.jobs import open_library
from colortx.measurements.grains import parse_grains
from colortx.measurements.writing import format_chart

from support import cgats, simulated_chart

CHART = simulated_chart(spectral=False)


@pytest.fixture(autouse=True)
def files(folder):
    inks = [[f"{row + 1:03}", *100 * ink] for row, ink in enumerate(CHART.ink)]
    (folder / "reference.txt").write_text(cgats("SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K", inks))
    readings = [[row + 1, *lab] for row, lab in enumerate(CHART.lab)]
    (folder / "readings.txt").write_text(cgats("SAMPLE_ID LAB_L LAB_A LAB_B", readings[::-1]))


def sheet(name, shift=0.0, **keywords):
    with open(name, "w") as file:
        file.write(format_chart(replace(CHART, lab=CHART.lab + shift, keywords=keywords)))
    return name


def test_readings_join_their_reference_by_id(folder):
    (folder / "press.toml").write_text('chart = ["readings.txt"]\nreference = "reference.txt"')
    assert run(["merge", "readings.txt", "--reference", "reference.txt", "-o", "merged.txt"]) == 0
    for source in ("merged.txt", "press.toml", ["reference.txt", "readings.txt"]):
        chart = colortx.read_chart(source)
        assert_allclose(np.hstack([chart.ink, chart.lab]), np.hstack([CHART.ink, CHART.lab])[::-1], atol=1e-6)


def test_a_wrong_reference_is_refused_and_unmeasured_patches_are_counted(folder):
    (folder / "few.txt").write_text(format_chart(CHART.rows(np.arange(70))))
    with pytest.raises(ColortxError, match="11 of its sample IDs, such as 81, are not in few"):
        colortx.read_chart("readings.txt", reference="few.txt")
    with pytest.warns(ColortxWarning, match="11 of the 81 patches of reference have no measurement"):
        colortx.read_chart("few.txt", reference="reference.txt")


def test_the_reference_of_another_chart_is_noticed_without_a_fit(folder):
    (folder / "other.txt").write_text(format_chart(replace(CHART, ink=np.random.default_rng(0).permutation(CHART.ink))))
    with pytest.warns(ColortxWarning, match="do not follow the ink values of other"):
        colortx.merge("readings.txt", reference="other.txt")
    with pytest.raises(ColortxError, match="Swap the two"):
        colortx.merge("reference.txt", reference="readings.txt")


def test_readings_may_be_named_by_the_places_of_a_reference_in_two_files(folder):
    chart = replace(CHART, places=[f"A{row + 1}" for row in range(len(CHART))])
    for name, rows in (("one.txt", range(40)), ("two.txt", range(40, 81))):
        (folder / name).write_text(format_chart(chart.rows(np.array(rows))))
    (folder / "named.txt").write_text(
        cgats("Patch L a b", [[at, *lab] for at, lab in zip(chart.places, chart.lab, strict=True)][::-1])
    )
    assert_allclose(colortx.read_chart("named.txt", reference=["one.txt", "two.txt"]).ink, CHART.ink[::-1])


def test_a_recipe_in_a_list_or_as_the_reference_is_respected(folder):
    (folder / "inks.toml").write_text('chart = "reference.txt"')
    with pytest.raises(ColortxError, match="replace an input"):
        colortx.merge("readings.txt", "inks.toml", reference="inks.toml")
    (folder / "m2.toml").write_text('chart = "readings.txt"\ncondition = "M2"')
    with pytest.raises(ColortxError, match="not that of the first"):
        colortx.merge(["readings.txt", "m2.toml"])


def test_no_profile_or_report_replaces_other_measurements():
    for outputs in ({"output": "readings.txt"}, {"report": "readings.txt"}):
        with pytest.raises(ColortxError, match="may hold measurements"):
            colortx.build(CHART, **outputs)
    with pytest.raises(ColortxError, match="is CGATS text"):
        colortx.merge(CHART, "chart.xlsx")


@pytest.mark.parametrize("output", ["reference.txt", "b.txt"])
def test_no_output_replaces_a_reference_or_a_further_reading(output):
    for job in (colortx.merge, colortx.fit, colortx.build):
        with pytest.raises(ColortxError, match="replace an input"):
            job([sheet("a.txt"), sheet("b.txt")], output, reference="reference.txt")


def test_several_readings_are_averaged():
    chart = colortx.merge([sheet("a.txt", 0.1), sheet("b.txt", -0.2), sheet("c.txt", 0.4)])
    assert_allclose(chart.lab, CHART.lab + 0.1, atol=1e-6)
    assert chart.ids == CHART.ids
    assert chart.keywords["READINGS"].startswith("3, which differ by a mean of 0.")


def test_disagreement_is_reported_by_patch_and_by_sheet():
    smudge = np.outer(np.arange(len(CHART)) == 40, [6, 0, 0])
    with pytest.warns(ColortxWarning, match=r"reading 2 \(b\) disagrees .* patches \(dE00\): 41 \(\d"):
        chart = colortx.merge([sheet("a.txt"), sheet("b.txt", smudge)])
    assert_allclose(chart.lab[np.array(chart.ids) == "41", 0], CHART.lab[40, 0] + np.array([0, 6]), atol=1e-6)
    with pytest.warns(ColortxWarning, match="is a copy"):
        colortx.merge(["a.txt", "a.txt"])
    with pytest.warns(ColortxWarning, match="disagrees with the earlier ones by a mean of 1"):
        colortx.merge([sheet("a.txt"), sheet("b.txt", np.array([2, 0, 0]))])
    with pytest.raises(ColortxError, match="another print"):
        colortx.merge([sheet("a.txt"), sheet("b.txt", CHART.lab[::-1] - CHART.lab)])


def test_conditions_are_not_mixed_across_files():
    sheets = [sheet("a.txt", FILTER="M0"), sheet("b.txt", FILTER="M1")]
    both = colortx.merge(sheets)
    assert [(chart.condition, len(chart)) for chart in (both, *both.others)] == [("M1", len(CHART)), ("M0", len(CHART))]
    with pytest.warns(ColortxWarning, match="some readings are M0, and the others state no condition"):
        colortx.merge([sheets[0], sheet("c.txt", 0.1)])
    with pytest.warns(ColortxWarning, match="conditions differ: a under M0 and b under M1"):
        colortx.verify(sheets[0], sheet("b.txt", 0.1, FILTER="M1"))


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_patches_that_were_not_measured_are_counted_once(folder):
    def page(name, rows, empty):
        lines = [[row + 1, *100 * CHART.ink[row], *([""] * 3 if row in empty else CHART.lab[row])] for row in rows]
        (folder / name).write_text("\n".join(["ID,C,M,Y,K,L,a,b", *(",".join(map(str, line)) for line in lines), ""]))
        return name

    def count(source, **options):
        return colortx.read_chart(source, **options).keywords.get("UNMEASURED")

    first, second = page("one.csv", range(40), (3, 4)), page("two.csv", range(40, 81), (50, 51, 52))
    assert (count("readings.txt", reference="reference.txt"), count(first), count([first, second])) == (None, "2", "5")
    assert count([first, second], reference="reference.txt") == "5"
    assert count(first, reference="reference.txt") == "43"
    colortx.merge([first, second], "merged.txt")
    assert count("merged.txt") == "5"


def test_konica_minoltas_sources_are_conditions_and_are_kept_apart():
    sheets = [sheet(f"{at}.txt", MEASUREMENT_SOURCE=source) for at, source in enumerate(("A", "UVCUT", "D50"))]
    both = colortx.merge(sheets)
    assert [chart.condition for chart in (both, *both.others)] == ["M1", "M0", "M2"]


def test_a_repeated_id_is_joined_by_its_place(folder):
    names = [(min(row, 70), f"A{row + 1}") for row in range(len(CHART))]
    inks, colours = (
        [[*name, *row] for name, row in zip(names, part, strict=True)] for part in (100 * CHART.ink, CHART.lab)
    )
    (folder / "inks.txt").write_text(cgats("SAMPLE_ID SAMPLE_NAME CMYK_C CMYK_M CMYK_Y CMYK_K", inks))
    (folder / "lab.txt").write_text(cgats("SAMPLE_ID SAMPLE_NAME LAB_L LAB_A LAB_B", colours[::-1]))
    assert colortx.read_chart("lab.txt", reference="inks.txt").ink.tolist() == CHART.ink[::-1].tolist()


def test_a_grain_file_may_have_decimal_commas():
    text = cgats(
        "SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K GRAININESS", [[1, "12,5", 0, 0, 0, "1,25"], [2, 0, 50, 0, 0, "0,5"]]
    )
    assert parse_grains(text.encode()).graininess.tolist() == [1.25, 0.5]


def test_names_in_any_script_are_written_as_they_are(folder, small_model):
    (folder / "names.csv").write_text("Colour,L,a,b\n金色,70,8,30\nGrün,60,-20,9\n", encoding="utf-8")
    colortx.separate(small_model, "names.csv", "inks.txt")
    assert [spot.name for spot in open_library("inks.txt")] == ["金色", "Grün"]
