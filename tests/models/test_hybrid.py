from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.arrays import mesh
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.models.halftone import Halftone, demichel

from support import SURFACE_REFLECTION, SimulatedPress, random_ink, simulated_chart


def rows_of(chart, rows):
    spectra = None if chart.spectra is None else chart.spectra[rows]
    return replace(
        chart, ids=tuple(np.array(chart.ids)[rows]), ink=chart.ink[rows], lab=chart.lab[rows], spectra=spectra
    )


def test_demichel_shares_follow_equation_5_2():
    c, m = 0.2, 0.7
    assert_allclose(demichel(np.array([[c, m]])), [[(1 - c) * (1 - m), (1 - c) * m, c * (1 - m), c * m]])


def test_the_halftone_model_recovers_a_yule_nielsen_press():
    ink = np.vstack([simulated_chart().ink, random_ink(300)])
    chart = simulated_chart(ink)
    spectra = chart.spectra - SURFACE_REFLECTION  # the one part of the simulation that is not Yule-Nielsen
    halftone = Halftone.fit(replace(chart, spectra=spectra, lab=spectra_to_lab(spectra, chart.wavelengths)))
    assert halftone.n == pytest.approx(2, abs=0.02)
    assert_allclose(halftone.gain, [[0.4] * 4, [0] * 4], atol=0.01)


@pytest.mark.parametrize(("spectral", "limit"), [(True, 0.3), (False, 0.6)])
def test_81_patches_predict_a_simulated_press(spectral, limit):
    model, ink = colortx.fit(simulated_chart(spectral=spectral)), random_ink(500)
    assert de00(model.lab(ink), SimulatedPress().lab(ink)).mean() < limit


# The limits are what Argyll's colprof -qm reaches with as many patches, evenly spread.
@pytest.mark.parametrize(("name", "limit"), [("fogra39", 0.41), ("chemical-proof", 0.78)])
def test_400_real_patches_predict_the_others(name, limit):
    chart = colortx.read_chart(name).averaged()
    order = np.append(0, 1 + np.random.default_rng(0).permutation(len(chart) - 1))
    seen, unseen = rows_of(chart, order[:400]), rows_of(chart, order[400:])
    error = colortx.check(colortx.fit(seen), unseen).de00.mean
    assert error < limit


def test_the_correction_improves_on_the_halftone_model(proof):
    chart = proof.chart.averaged()
    physics = np.abs(Halftone.fit(chart)(chart.ink) - chart.spectra).mean()
    assert np.abs(proof.spectra(chart.ink) - chart.spectra).mean() < 0.7 * physics


def test_paper_is_reproduced_and_reflectance_is_never_negative(proof):
    assert_allclose(proof.spectra([0, 0, 0, 0]), proof.chart.averaged().spectra[0], atol=1e-9)
    assert proof.spectra(mesh(*[np.linspace(0, 1, 7)] * 4)).min() >= 0


def test_a_grid_predicts_as_its_points_do_in_any_order(small_model):
    grid = mesh(*[np.linspace(0, 1, nodes) for nodes in (3, 4, 5, 6)])
    order = np.random.default_rng(0).permutation(360)
    assert_allclose(small_model.lab(grid).reshape(-1, 3)[order], small_model.lab(grid.reshape(-1, 4)[order]), atol=1e-8)


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_any_leading_shape(small_model, shape):
    assert small_model.lab(np.zeros((*shape, 4))).shape == (*shape, 3)


def test_three_inks():
    full = simulated_chart(np.pad(mesh(*[np.linspace(0, 1, 4)] * 3).reshape(-1, 3), [(0, 0), (0, 1)]))
    model = colortx.fit(replace(full, ink=full.ink[:, :3], inks=("C", "M", "Y")))
    assert de00(model.lab([0.2, 0.5, 0.8]), SimulatedPress().lab([0.2, 0.5, 0.8, 0])) < 0.3


@pytest.mark.parametrize(("ink", "cause"), [([50, 0, 0, 0], "Divide"), ([0, 0, 0], "4 values"), ("cyan", "numbers")])
def test_bad_ink_is_refused(small_model, ink, cause):
    with pytest.raises(ColortxError, match=cause):
        small_model.lab(ink)


def test_a_model_of_colours_does_not_invent_spectra(fogra39):
    with pytest.raises(ColortxError, match="no spectra"):
        fogra39.spectra([0, 0, 0, 0])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda chart: rows_of(chart, np.arange(200) % 20), "20 different ink mixes"),
        (lambda chart: rows_of(chart, chart.ink.any(axis=1)), "no patch of bare paper"),
        (lambda chart: rows_of(chart, chart.ink[:, 3] == 0), "print K"),
        (lambda chart: rows_of(chart, (chart.ink > 0).sum(axis=1) < 2), "overprint C and M"),
        (lambda chart: replace(chart, lab=0 * chart.lab), "no measurements"),
        (lambda chart: replace(chart, lab=chart.lab / 11), "too dark to be paper"),
        (lambda chart: replace(chart, ink=chart.ink / 100), "in percent"),
        (lambda chart: replace(chart, lab=chart.lab[np.arange(len(chart)) * 613 % len(chart)]), "do not follow"),
    ],
)
def test_a_chart_that_would_give_a_guess_is_refused(fogra39, spoil, cause):
    with pytest.raises(ColortxError, match=cause):
        colortx.fit(spoil(fogra39.chart.averaged()))


def test_a_misread_patch_is_named(fogra39):
    lab = fogra39.chart.lab.copy()
    lab[[300, 900]] = lab[[900, 300]]
    with pytest.warns(ColortxWarning, match=r"\(dE00\): (301 \S+ 901|901 \S+ 301)"):
        colortx.fit(replace(fogra39.chart, lab=lab))


def test_a_misread_repeat_of_the_paper_is_named(fogra39):
    lab = fogra39.chart.lab.copy()
    lab[0, 0] -= 6
    with pytest.warns(ColortxWarning, match=r"disagree.*: 1 and 1367 "):
        colortx.fit(replace(fogra39.chart, lab=lab))


def test_a_chart_that_is_noisy_all_over_is_warned_of(fogra39):
    chart = fogra39.chart.averaged()
    with pytest.warns(ColortxWarning, match="misread"):
        model = colortx.fit(replace(chart, lab=chart.lab + np.outer((-1) ** np.arange(len(chart)), [2.2, 0, 0])))
    assert colortx.check(model, model.chart).de00.max < 4  # so no single patch set it off


def test_swapped_ink_columns_are_warned_of():
    chart = simulated_chart()
    with pytest.warns(ColortxWarning, match="order of the ink columns"):
        colortx.fit(replace(chart, ink=chart.ink[:, [3, 0, 1, 2]]))


def test_an_ink_that_stops_short_is_warned_of():
    with pytest.warns(ColortxWarning, match="K never exceeds 60%"):
        colortx.fit(simulated_chart(simulated_chart().ink * [1, 1, 1, 0.6]))
