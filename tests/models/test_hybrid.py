from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError
from colortx.arrays import mesh, spread_rows
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.models.bands import bands_to_lab
from colortx.models.hybrid import process
from colortx.models.hybrid.halftone_fit import fit_halftone, freedom
from colortx.models.hybrid.kernel import Kernel
from colortx.models.hybrid.learning import tuning_rows
from colortx.models.overprints import demichel

from support import SURFACE_REFLECTION, SimulatedPress, random_ink, simulated_chart


def test_demichel_shares_follow_equation_5_2():
    c, m = 0.2, 0.7
    assert_allclose(demichel(np.array([[c, m]])), [[(1 - c) * (1 - m), (1 - c) * m, c * (1 - m), c * m]])


def test_the_halftone_model_recovers_a_yule_nielsen_press():
    ink = np.vstack([simulated_chart().ink, random_ink(300)])
    chart = simulated_chart(ink)
    spectra = chart.spectra - SURFACE_REFLECTION  # the one part of the simulation that is not Yule-Nielsen
    halftone = fit_halftone(replace(chart, spectra=spectra, lab=spectra_to_lab(spectra, chart.wavelengths)))
    assert halftone.n == pytest.approx(2, abs=0.02)
    assert_allclose(halftone.gain, [[0.4] * 4, *[[0] * 4] * (len(halftone.gain) - 1)], atol=0.01)


@pytest.mark.parametrize(("spectral", "limit"), [(True, 0.3), (False, 0.6)])
def test_81_patches_predict_a_simulated_press(spectral, limit):
    model, ink = colortx.fit(simulated_chart(spectral=spectral)), random_ink(500)
    assert de00(model.lab(ink), SimulatedPress().lab(ink)).mean() < limit


# The limits are the figures of docs/benchmarks.md, to the precision that it gives them.
@pytest.mark.parametrize(
    ("name", "count", "limit"),
    [("fogra39", 100, 0.255), ("fogra39", 400, 0.105), ("chemical-proof", 100, 0.705), ("chemical-proof", 400, 0.525)],
)
@pytest.mark.slow
def test_evenly_spread_real_patches_predict_the_others(name, count, limit):
    chart = colortx.read_chart(name).averaged()
    shown = np.isin(np.arange(len(chart)), spread_rows(chart.ink, count))
    seen, unseen = chart.rows(shown), chart.rows(~shown)
    error = colortx.check(colortx.fit(seen), unseen).de00.mean
    assert error < limit


def test_the_correction_improves_on_the_halftone_model(proof):
    chart = proof.chart.averaged()
    physics = np.abs(fit_halftone(chart.rows(tuning_rows(chart.ink)))(chart.ink) - chart.spectra).mean()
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
    with pytest.warns(colortx.ColortxWarning, match="cyan, magenta, yellow alone"):
        model = colortx.fit(full)
    assert de00(model.lab([0.2, 0.5, 0.8]), SimulatedPress().lab([0.2, 0.5, 0.8, 0])) < 0.3


@pytest.mark.parametrize(("ink", "cause"), [([50, 0, 0, 0], "Divide"), ([0, 0, 0], "4 values"), ("cyan", "numbers")])
def test_bad_ink_is_refused(small_model, ink, cause):
    with pytest.raises(ColortxError, match=cause):
        small_model.lab(ink)


def test_a_model_of_colours_does_not_invent_spectra(fogra39):
    with pytest.raises(ColortxError, match="no spectra"):
        fogra39.spectra([0, 0, 0, 0])


# The limits are those of a plain Yule-Nielsen fit with a Gaussian process on its Lab residuals.
@pytest.mark.parametrize(("name", "limit"), [("fogra39", 0.28), ("chemical-proof", 0.97)])
def test_100_evenly_spread_patches_predict_the_others(name, limit):
    chart = colortx.read_chart(name).averaged()
    seen = np.isin(np.arange(len(chart)), spread_rows(chart.ink, 100))
    assert colortx.check(colortx.fit(chart.rows(seen)), chart.rows(~seen)).de00.mean < limit


def test_the_physics_slopes_are_those_of_finite_differences():
    chart, ink = simulated_chart(), random_ink(20)
    halftone = replace(fit_halftone(chart), spreading=0.2 * (1 - np.eye(4)) * [1, -1, 2, 0])
    slopes, _ = freedom(halftone, ink, chart.wavelengths)
    for column, name, at in ((5, "gain", (1, 1)), (halftone.gain.size + 3, "spreading", (1, 0))):
        nudged = getattr(halftone, name).copy()
        nudged[at] += 1e-6
        before, after = (
            bands_to_lab(h(ink), chart.wavelengths) for h in (halftone, replace(halftone, **{name: nudged}))
        )
        assert_allclose(slopes[..., column], (after - before) / 1e-6, atol=1e-3)


@pytest.mark.parametrize(("largest_exact", "tolerance"), [(3000, 1e-6), (100, 0.02)])
def test_the_process_inverts_its_covariance(monkeypatch, largest_exact, tolerance):
    monkeypatch.setattr(process, "_LARGEST_EXACT", largest_exact)
    monkeypatch.setattr(process, "_CENTRES", 400)
    ink, kernel, noise = random_ink(600), Kernel(np.full(4, 3.0), np.ones(4), 1.0), np.linspace(0.01, 0.1, 600)
    errors, inverse = np.sin(ink[:, :3] + ink[:, 3:]), np.linalg.inv(kernel(ink, ink) + np.diag(noise))
    fitted = process.Process(kernel, ink, noise)
    assert_allclose(fitted.precision, np.diag(inverse), rtol=tolerance)
    assert_allclose(fitted.solve(errors), inverse @ errors, atol=tolerance)
    assert_allclose(fitted.correction(errors)(ink), kernel(ink, ink) @ inverse @ errors, atol=tolerance / 10)


@pytest.mark.slow
def test_a_chart_too_large_for_the_exact_process_keeps_its_accuracy_and_its_paper(proof, monkeypatch):
    monkeypatch.setattr(process, "_LARGEST_EXACT", 1000)
    monkeypatch.setattr(process, "_CENTRES", 600)
    model = colortx.fit(proof.chart)
    assert len(model.parameters()["correction"]["centres"]) == 600
    assert model.cross_validated.de00.mean == pytest.approx(proof.cross_validated.de00.mean, rel=0.05)
    assert_allclose(model.spectra([0, 0, 0, 0]), proof.chart.averaged().spectra[0], atol=1e-9)
