import json
from dataclasses import replace

import numpy as np
import pytest

import colortx
from colortx import Chart
from colortx.cli.main import run
from colortx.measurements.writing import format_chart

INK = np.array([[0, 0, 0, 0], *np.eye(4), [0.5, 0.4, 0.4, 0], [0.3, 0.3, 0.3, 0.3]])
LAB = np.array([[95, 0, 0], [55, -30, -40], [48, 75, 0], [89, 0, 93], [16, 0, 0], [60, 0, 0], [50, 4, 4]])
STRIP = Chart("strip", tuple("1234567"), INK, LAB)


def changed(row, lab):
    values = LAB.astype(float)
    values[row] = lab
    return replace(STRIP, lab=values)


def values(facts):
    return {f"{each['name']}: {each['measure']}": (each["value"], each["passed"]) for each in facts["criteria"]}


@pytest.mark.parametrize(
    ("proof", "criterion", "value"),
    [
        (changed(1, [55, -40, -30]), "CMY solids: max dH", np.hypot(10, 10)),  # the same chroma, so all of it is hue
        (changed(5, [60, 1.5, 2]), "CMY greys: mean dCh", 2.5),
        (changed(0, [95, 0, -4]), "Paper: dE00", 4 / (1 + 0.045 * 2)),  # only chroma differs
        (changed(6, [47, 4, 4]), "Control strip: max dE00", None),
    ],
)
def test_each_criterion_has_its_own_measure(proof, criterion, value):
    facts = colortx.verify(STRIP, proof)
    assert values(facts)[criterion] == (pytest.approx(value or 3, abs=0.03), value is None)
    assert facts["passed"] == (value is None)


def test_what_the_patches_do_not_cover_is_named():
    facts = colortx.verify(STRIP, STRIP.rows(np.array([1, 4, 6])))
    assert facts["not_covered"] == ["Paper", "CMY greys", "Control strip", "Full chart"]
    assert facts["criteria"][1]["missing"] == "solid M, Y"


def test_a_full_chart_is_judged_against_a_profile(profiles):
    facts = colortx.verify(profiles[2], "fogra39")
    assert (facts["passed"], facts["not_covered"]) == (True, ["Control strip"])
    assert not colortx.verify(profiles[2], "newsprint")["passed"]


def test_a_failed_proof_has_exit_status_1_and_a_report(folder, capsys):
    for name, chart in (("aim.txt", STRIP), ("proof.txt", changed(2, [40, 75, 0]))):
        (folder / name).write_text(format_chart(chart))
    assert run(["verify", "aim.txt", "proof.txt", "--json", "--report", "proof.html"]) == 1
    assert json.loads(capsys.readouterr().out)["worst"][0]["id"] == "3"
    assert "The proof fails" in (folder / "proof.html").read_text()
    assert run(["verify", "aim.txt", "aim.txt"]) == 0
    assert "not covered (needs a chart of over 200 mixes)" in capsys.readouterr().out
