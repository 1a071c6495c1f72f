import json
from dataclasses import replace

import numpy as np
import pytest

import colortx
from colortx import Chart
from colortx.cli.main import run
from colortx.measurements.writing import format_chart
from colortx.proofing.strips import outer_gamut

from support import random_ink

INK = np.array([[0, 0, 0, 0], *np.eye(4), [0.5, 0.4, 0.4, 0], [0.3, 0.3, 0.3, 0.3]])
LAB = np.array([[95, 0, 0], [55, -30, -40], [48, 75, 0], [89, 0, 93], [16, 0, 0], [60, 0, 0], [50, 4, 4]])
STRIP = Chart("strip", tuple("1234567"), INK, LAB)


WEDGE = np.array([[0, 0, 0, 0], *100 * np.eye(4)] + [[c, m, m, 0] for c, m in [
    (10, 6), (20, 12), (40, 27), (60, 45), (80, 65), (100, 85), (10, 10), (20, 20), (100, 100),
]]) / 100  # fmt: skip
GREYS = slice(5, 11)


def made(ink):
    """A chart whose every patch is a mid grey."""
    return Chart("made", tuple(map(str, range(len(ink)))), np.array(ink), np.tile([50.0, 0, 0], (len(ink), 1)))


def moved(chart, rows, shift):
    lab = chart.lab.copy()
    lab[rows] += shift
    return replace(chart, lab=lab)


def read(chart):
    """Readings of a perfect proof."""
    return moved(replace(chart, lab=chart.lab.astype(float)), slice(None), [0.01, 0, 0])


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


def test_a_pass_names_what_it_leaves_out_in_its_first_line(folder, capsys):
    aim = made([*np.eye(4)[:3], [0, 0, 0, 0.5], [0.5, 0.5, 0, 0]])
    (folder / "aim.txt").write_text(format_chart(aim))
    (folder / "proof.txt").write_text(format_chart(moved(aim, slice(None), [0.2, 0, 0])))
    assert run(["verify", "aim.txt", "proof.txt", "--report", "proof.html"]) == 0
    left_out = "(not judged: Paper, CMY greys, Full chart, Outer gamut; judged only in part: Solids)"
    assert capsys.readouterr().out.splitlines()[0].endswith(f"pass, with reservations {left_out}")
    assert f"The proof passes, with reservations {left_out}" in (folder / "proof.html").read_text()
    assert colortx.verify(aim, read(aim))["criteria"][1]["missing"] == "solid K"


@pytest.mark.parametrize(
    ("ink", "cause"),
    [
        (0.4 * np.eye(4), "needs 5 different ink mixes, and it has 4"),
        (np.zeros((9, 4)), "and it has 1"),
        (np.outer(np.linspace(0, 1, 11), [0, 0, 0, 1]), "no patch has 20% of C or M or Y"),
        (np.outer(np.linspace(0.1, 0.9, 19), [0.5, 1, 0.7, 0.1]), "19 ink mixes hold no bare paper, solid or grey"),
    ],
)
def test_too_little_to_judge_is_no_pass(ink, cause):
    with pytest.raises(colortx.ColortxError, match=cause):
        colortx.verify(made(ink), read(made(ink)))


def test_one_failed_patch_is_enough_to_fail():
    paper = made(np.zeros((1, 4)))
    assert not colortx.verify(paper, moved(paper, 0, [-9, 0, 0]))["passed"]


def test_repeats_neither_cancel_nor_thin_out_an_error():
    aim = made([*WEDGE, *WEDGE[GREYS], *[WEDGE[0]] * 50])
    proof = moved(moved(aim, GREYS, [0, 2.4, 0]), slice(len(WEDGE), len(WEDGE) + 6), [0, -2.6, 0])
    facts = colortx.verify(aim, proof)
    assert values(facts)["CMY greys: mean dCh"] == (pytest.approx(2.6), False)
    assert (facts["patches"], facts["readings"]) == (len(WEDGE), len(WEDGE) + 56)
    once = colortx.verify(aim, moved(made(WEDGE), GREYS, [0, -2.6, 0]))
    assert facts["criteria"][5]["value"] == pytest.approx(once["criteria"][5]["value"], abs=0.03)


@pytest.mark.parametrize("rounding", [100, 255, 1e6])
@pytest.mark.parametrize(
    "greys",
    [
        [(10, 6), (20, 12), (40, 27), (60, 45), (80, 65), (100, 85)],
        [(3.1, 2.2), (10.2, 7.4), (25, 19), (50, 40), (75, 66)],
        [(3, 2.24), (10, 7.46), (25, 18.88), (50, 40), (75, 66.12), (90, 85.34)],
    ],
)
def test_a_known_strip_is_judged_by_its_own_greys(greys, rounding):
    ink = np.array([*((c, m, m, 0) for c, m in greys), (100, 100, 100, 0), (20, 20, 20, 0), (31, 21, 21, 0)]) / 100
    aim = made(np.round(ink * rounding) / rounding)
    aim.lab[:, 1:] = [[-7, -4]] * len(greys) + [[0, 0]] * 3  # so that colour would pick the wrong ones
    assert values(colortx.verify(aim, moved(aim, len(greys) - 1, [0, -4.5, 0])))["CMY greys: max dCh"] == (4.5, False)
    others = colortx.verify(aim, moved(aim, slice(len(greys), None), [0, 0, 4]))["criteria"][4]
    assert (others["value"], others["patches"], others["missing"]) == (0, len(greys), None)


def test_a_known_strip_that_lacks_a_grey_says_which():
    aim = made(np.delete(WEDGE, 10, axis=0))
    greys = colortx.verify(aim, read(aim))["criteria"][3]
    assert (greys["patches"], greys["missing"]) == (5, "the Fogra MediaWedge grey 100/85/85")


@pytest.mark.parametrize(
    ("mix", "cast", "paper", "counts"),
    [
        ([0.33, 0.25, 0.25, 0], [0, 5.9], 0, True),
        ([0.33, 0.25, 0.25, 0], [0, 6.1], 0, False),
        ([0.33, 0.25, 0.25, 0], [0, 12], 7, True),
        ([0.33, 0.25, 0.30, 0], [0, 0], 0, True),
        ([0.33, 0.25, 0.32, 0], [0, 0], 0, False),
        ([0.33, 0.33, 0.33, 0], [0, 0], 0, True),
        ([0.25, 0.33, 0.33, 0], [0, 0], 0, False),
        ([0.33, 0.25, 0.25, 0.1], [0, 0], 0, False),
        ([0.05, 0, 0, 0], [0, 0], 0, False),
        ([1, 1, 1, 0], [0, 0], 0, False),
    ],
)
def test_another_strips_greys_are_its_neutral_mixes(mix, cast, paper, counts):
    aim = made([*WEDGE[:5], mix])
    aim.lab[0, 2], aim.lab[5, 1:] = paper, cast
    assert colortx.verify(aim, read(aim))["criteria"][3]["patches"] == counts


@pytest.mark.parametrize(
    ("criterion", "limit", "rows", "along"),
    [
        ("Paper: dE00", 3.0, 0, "L"),
        ("Solids: max dE00", 3.0, 4, "L"),
        ("CMY solids: max dH", 2.5, 3, "hue"),
        ("CMY greys: mean dCh", 2.0, GREYS, "a"),
        ("CMY greys: max dCh", 3.5, 7, "a"),
        ("Control strip: mean dE00", 2.5, slice(None), "L"),
        ("Control strip: max dE00", 5.0, 12, "L"),
        ("Full chart: mean dE00", 2.5, slice(None), "L"),
        ("Full chart: 95th percentile dE00", 5.0, slice(20), "L"),
        ("Outer gamut: mean dE00", 2.5, slice(80, None), "L"),
    ],
)
def test_each_limit_is_the_standards(criterion, limit, rows, along):
    """Between greys that lie evenly about L* 50, dE00 is the difference in L*."""
    base = made([*random_ink(80), *outer_gamut()] if criterion.startswith(("Full", "Outer")) else WEDGE)
    for error in (limit - 0.02, limit + 0.02):
        half = np.array({"L": [error / 2, 0, 0], "a": [0, error / 2, 0], "hue": [0, error / 2, 0]}[along])
        start = moved(base, rows, [0, 0, 60 * (along == "hue")])
        facts = colortx.verify(moved(start, rows, -half), moved(start, rows, half))
        assert values(facts)[criterion] == (pytest.approx(error), error < limit)


def test_a_twentieth_of_a_full_chart_may_be_far_off():
    chart = made(random_ink(301))
    assert [colortx.verify(chart, moved(chart, slice(count), [9, 0, 0]))["passed"] for count in (15, 16)] == [
        True,
        False,
    ]


def test_a_passing_full_chart_counts_the_readings_that_would_fail_a_strip():
    chart = made(random_ink(301))
    near, far = (colortx.verify(chart, moved(chart, slice(6), [shift, 0, 0])) for shift in (4.9, 5.1))
    assert (near.passed, near.doubts) == (True, [])
    assert (far.passed, far.doubts) == (True, ["6 of its readings are over 5 dE00, the limit on a control strip"])


def test_patches_that_were_not_measured_are_a_reservation(folder):
    rows = [",".join(map(str, [n, *100 * ink, *lab + 0.1])) for n, (ink, lab) in enumerate(zip(INK, LAB, strict=True))]
    (folder / "strip.csv").write_text("\n".join(["ID,C,M,Y,K,L*,a*,b*", *rows[:6], "6,30,30,30,30,,,", ""]))
    with pytest.warns(colortx.ColortxWarning):
        assert colortx.verify(STRIP, "strip.csv").doubts == ["1 of its patches were not measured"]


def test_the_outer_gamut_is_226_patches_of_the_full_chart_and_half_of_them_must_be_there():
    outer, chart = outer_gamut(), colortx.read_chart("fogra39")
    assert len(outer) == 226
    assert {tuple(mix) for mix in outer.round(3)} <= {tuple(mix) for mix in chart.ink.round(3)}
    assert np.bincount((100 * outer[:, 3]).round().astype(int))[[0, 20, 40, 60, 70, 80, 100]].tolist() == [
        118, 30, 24, 24, 6, 18, 6,
    ]  # fmt: skip
    half, fewer = (colortx.verify(chart, made(outer[-count:]))["criteria"][-1] for count in (113, 112))
    assert (half["patches"], half["missing"], fewer["passed"]) == (113, "113 more of its 226 patches", None)


@pytest.mark.parametrize(("count", "left_out"), [(200, "Full chart"), (201, "Control strip")])
def test_a_strip_has_200_mixes_at_most(count, left_out):
    chart = made([*WEDGE, *random_ink(count - len(WEDGE))])
    assert colortx.verify(chart, read(chart))["not_covered"] == [left_out, "Outer gamut"]


def test_values_that_were_not_read_from_a_proof_are_a_reservation(small_model):
    assert "predicted" in colortx.verify(small_model, colortx.predict(small_model, WEDGE))["doubts"][0]
    sheets = [moved(STRIP, 1, [shift, 0, 0]) for shift in (-0.2, 0.8)]
    assert colortx.verify(STRIP, sheets)["doubts"] == []
    assert "averages" in colortx.verify(STRIP, colortx.merge(sheets))["doubts"][0]


def test_a_full_chart_is_judged_against_a_profile(profiles):
    facts = colortx.verify(profiles[2], "fogra39")
    assert (facts["passed"], facts["not_covered"]) == (True, ["Control strip"])
    with pytest.warns(colortx.ColortxWarning, match="backings differ: white for v2, black for newsprint"):
        assert not colortx.verify(profiles[2], "newsprint")["passed"]


def test_a_failed_proof_has_exit_status_1_and_a_report(folder, capsys):
    for name, chart in (("aim.txt", STRIP), ("proof.txt", changed(2, [40, 75, 0])), ("good.txt", read(STRIP))):
        (folder / name).write_text(format_chart(chart))
    assert run(["verify", "aim.txt", "proof.txt", "--json", "--report", "proof.html"]) == 1
    assert json.loads(capsys.readouterr().out)["worst"][0]["id"] == "3"
    assert "The proof fails" in (folder / "proof.html").read_text()
    assert run(["verify", "aim.txt", "good.txt"]) == 0
    assert "not covered (needs a chart of over 200 mixes)" in capsys.readouterr().out
