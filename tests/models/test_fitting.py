"""What every fit does: refuse a poor chart, set misread patches aside, and cross-validate."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.arrays import spread_rows
from colortx.measurements.writing import format_chart

from support import SimulatedPress, random_ink, reordered, simulated_chart, solids_and_ramps


def split(name, count):
    """A random part of a real chart, with its solids, and the rest."""
    chart = colortx.read_chart(name).averaged()
    seen = np.random.default_rng(1).permutation(len(chart)) < count - 16
    seen[spread_rows(chart.ink, 16)] = True
    return chart.rows(seen), chart.rows(~seen)


def fit_with_warnings(chart, **settings):
    with pytest.warns(ColortxWarning) as caught:
        model = colortx.fit(chart, **settings)
    return model, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("name", "count", "kind"),
    [
        ("chemical-proof", 120, "hybrid"),
        ("chemical-proof", 400, "hybrid"),
        ("fogra39", 150, "hybrid"),
        ("fogra39", 400, "hybrid"),
        ("chemical-proof", 200, "core-fringe"),
        ("fogra39", 200, "plane"),
    ],
)
@pytest.mark.slow
def test_the_cross_validated_error_tracks_the_held_out_error(name, count, kind):
    seen, unseen = split(name, count)
    model = colortx.fit(seen, model=kind)
    held_out, own = colortx.check(model, unseen).de00.mean, colortx.check(model, seen).de00.mean
    assert model.cross_validated.de00.mean == pytest.approx(held_out, rel=0.2)
    assert own < (0.75 * held_out if kind == "hybrid" else model.cross_validated.de00.mean)


@pytest.mark.parametrize("name", ["fogra39", "chemical-proof"])
@pytest.mark.slow
def test_swapping_one_percent_of_the_patches_costs_under_a_tenth(name):
    seen, unseen = split(name, 400)
    order, rows = np.arange(len(seen)), np.random.default_rng(0).choice(len(seen), 4, replace=False)
    order[rows] = rows[::-1]
    model, said = fit_with_warnings(reordered(seen, order))
    assert model.misread == tuple(sorted(rows))
    assert set(re.findall(r"(\d+) \(\d", said)) == {seen.ids[row] for row in rows}
    assert "backwards" not in said
    assert colortx.check(model, unseen).de00.mean < 1.1 * colortx.check(colortx.fit(seen), unseen).de00.mean


def test_sound_charts_lose_no_patch(fogra39, proof):
    assert fogra39.misread == proof.misread == ()


def test_the_thesis_models_leave_misread_patches_out_too():
    chart = simulated_chart(np.vstack([solids_and_ramps(), random_ink(100)]))
    order = np.arange(len(chart))
    order[[30, 100]] = 100, 30  # the first is a tint of a ramp, which the model would follow exactly
    model, _ = fit_with_warnings(reordered(chart, order), model="yule-nielsen")
    assert model.misread == (30, 100)
    assert_allclose(model.lab(chart.ink[30]), chart.lab[30], atol=0.3)


@pytest.mark.parametrize("strip", [np.arange(40, 61), np.arange(7, 200, 20)], ids=["along the rows", "across them"])
def test_a_strip_read_backwards_is_called_out(strip):
    chart, _ = split("chemical-proof", 220)
    chart = replace(chart, ids=[f"patch {row}" for row in range(len(chart))])
    order = np.arange(len(chart))
    order[strip] = strip[::-1]
    model, said = fit_with_warnings(reordered(chart, order))
    assert f"from patch patch {strip[0]} to patch {strip[-1]} looks read backwards" in said
    assert model.misread == tuple(strip)


@pytest.mark.parametrize("line", ["C", "7"])
def test_a_strip_of_a_shuffled_chart_is_found_by_its_places(line, folder):
    chart = simulated_chart(np.vstack([simulated_chart().ink, random_ink(119)]))
    spots = np.random.default_rng(0).permutation(200)
    places = [f"{chr(65 + spot // 20)}{spot % 20 + 1}" for spot in spots]
    strip = [row for row in np.argsort(spots) if line in (places[row][0], places[row][1:])]
    order = np.arange(200)
    order[strip] = strip[::-1]
    (folder / "chart.txt").write_text(format_chart(replace(reordered(chart, order), places=places)))
    _, said = fit_with_warnings("chart.txt")
    assert re.search(rf"from patch \d+ at {places[strip[0]]} to \d+ at {places[strip[-1]]} looks read backwards", said)


def test_a_reversed_ramp_is_found_though_it_is_smooth(fogra39):
    chart = fogra39.chart.averaged()
    ramp = np.flatnonzero(~chart.ink[:, :3].any(axis=1))[1:]
    order = np.arange(len(chart))
    order[ramp] = ramp[::-1]
    model, said = fit_with_warnings(reordered(chart, order))
    assert "backwards" in said
    assert_allclose(model.lab(chart.ink[ramp]), chart.lab[ramp], atol=1)


def test_a_misread_repeat_of_the_paper_does_not_tint_the_white():
    chart = simulated_chart(np.vstack([simulated_chart().ink, np.zeros(4)]), spectral=False)
    chart.lab[0, 0] -= 6
    model, _ = fit_with_warnings(chart)
    assert model.misread == (0,)
    assert_allclose(model.paper, SimulatedPress().paper, atol=1e-6)


def test_the_only_paper_being_misread_is_said():
    chart = simulated_chart(np.vstack([simulated_chart().ink, random_ink(100)]), spectral=False)
    chart.lab[0] = SimulatedPress().lab([0.3, 0, 0, 0])
    model, said = fit_with_warnings(chart)
    assert "paper white is an estimate" in said
    assert_allclose(model.paper, SimulatedPress().paper, atol=1.5)


def test_a_press_whose_first_tint_jumps_is_followed_and_has_no_misreads():
    ink = np.vstack(
        [solids_and_ramps(), 0.02 * np.eye(4), 0.05 * np.eye(4), random_ink(250) * (random_ink(250, seed=1) > 0.2)]
    )
    printed = simulated_chart(np.where(ink > 0, 0.08 + 0.92 * ink, 0), spectral=False)  # as in flexography
    model, tints = colortx.fit(replace(printed, ink=ink)), 0.03 * np.eye(4)
    assert_allclose(model.paper, SimulatedPress().paper, atol=1e-6)
    assert model.misread == ()
    assert_allclose(model.lab(tints), SimulatedPress().lab(tints * (0.92 + 0.08 / 0.03)), atol=0.3)


def test_one_misread_first_tint_is_no_jump():
    ink = np.vstack([solids_and_ramps(), 0.02 * np.eye(4), 0.05 * np.eye(4), 0.1 + 0.9 * random_ink(150)])
    chart, row = simulated_chart(ink, spectral=False), len(solids_and_ramps())
    chart.lab[row] = SimulatedPress().lab([0.2, 0, 0, 0])
    model, _ = fit_with_warnings(chart)
    assert model.misread == (row,)
    assert model.parameters()["halftone"]["bends"] == []


def test_repeats_that_disagree_with_no_clear_culprit_are_named():
    chart = simulated_chart(np.vstack([simulated_chart().ink, [1, 0, 0, 0]]), spectral=False)
    chart.lab[[54, 81], 0] += [2, -2]
    with pytest.warns(ColortxWarning, match="disagree.*: 55 and 82 "):
        colortx.fit(chart)


def test_a_chart_that_is_noisy_all_over_is_warned_of():
    chart, _ = split("fogra39", 300)
    model, said = fit_with_warnings(
        replace(chart, lab=chart.lab + np.outer((-1) ** np.arange(len(chart)), [2.2, 0, 0]))
    )
    assert "noisy or misread all over" in said
    assert model.misread == ()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda chart: chart.rows(np.arange(200) % 20 * 41), "and it has 20"),
        (lambda chart: chart.rows(chart.ink.any(axis=1)), "no patch of bare paper"),
        (lambda chart: chart.rows(chart.ink[:, 3] < 0.3), "print K"),
        (lambda chart: chart.rows((chart.ink > 0).sum(axis=1) < 2), "overprint C and M"),
        (lambda chart: replace(chart, lab=0 * chart.lab), "no measurements"),
        (lambda chart: replace(chart, lab=chart.lab / 4), "too dark to be paper"),
        (lambda chart: replace(chart, ink=chart.ink / 100), "in percent"),
        (lambda chart: reordered(chart, np.arange(len(chart)) * 613 % len(chart)), "do not follow"),
    ],
)
def test_a_chart_that_would_give_a_guess_is_refused(spoil, cause):
    with pytest.raises(ColortxError, match=cause):
        colortx.fit(spoil(colortx.read_chart("newsprint").averaged()))


def test_solids_alone_are_refused():
    with pytest.raises(ColortxError, match="a ramp of each ink"):
        colortx.fit(simulated_chart(solids_and_ramps()[:16]), model="neugebauer")


def test_swapped_ink_columns_are_warned_of():
    chart = simulated_chart()
    with pytest.warns(ColortxWarning, match="order of the ink columns"):
        colortx.fit(replace(chart, ink=chart.ink[:, [3, 0, 1, 2]]))


def test_an_ink_that_stops_short_is_warned_of():
    with pytest.warns(ColortxWarning, match="K never exceeds 60%"):
        colortx.fit(simulated_chart(simulated_chart().ink * [1, 1, 1, 0.6]))
