"""Core-fringe and its rivals, on presses drawn from the equations of Azuma's thesis."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.colorimetry.difference import de76
from colortx.models.overprints import corners, is_mixed_tint
from colortx.models.registry import MODELS
from colortx.models.thesis.core_fringe import regions
from colortx.models.thesis.neugebauer import spectral_area
from colortx.models.thesis.three_component import ThreeComponent, arney, can_tell_paths, path_fractions

from support import SimulatedPress, random_ink, simulated_chart, solids_and_ramps, spectral_chart

SOLIDS = SimulatedPress().spectra(corners(4))
PAPER, MAGENTA = SOLIDS[0], SOLIDS[0b0100]
TINTS = np.linspace(0, 1, 11)[:, None]


def gained(ink):
    return ink + 0.5 * ink * (1 - ink)


def yule_nielsen(ink, n):
    """Eq. 5.4, term by term."""
    terms = [np.prod(np.where(corner, gained(ink), 1 - gained(ink)), axis=1) for corner in corners(4)]
    return sum(np.outer(share, solid ** (1 / n)) for share, solid in zip(terms, SOLIDS, strict=True)) ** n


def core_fringe(ink, rho):
    """Eq. 5.7, term by term, with cores S and fringes F reflecting R(S and F)^rho * R(S)^(1 - rho)."""
    core, fringe, total = ink**2, 1.6 * ink * (1 - ink), 0
    parts = {"core": core, "fringe": fringe, "paper": 1 - core - fringe}
    for region in itertools.product(parts, repeat=4):
        share = np.prod([parts[part][:, index] for index, part in enumerate(region)], axis=0)
        cores, both = (sum(8 >> i for i in range(4) if region[i] in kinds) for kinds in (["core"], ["core", "fringe"]))
        total = total + np.outer(share, SOLIDS[both] ** rho * SOLIDS[cores] ** (1 - rho))
    return total


def fit_ramps(press, kind, inks=4):
    ink = solids_and_ramps(inks)
    with pytest.warns(ColortxWarning, match="only solids and ramps|no patch prints black"):
        return colortx.fit(spectral_chart(ink, press(ink)), model=kind)


@pytest.mark.parametrize(
    ("kind", "n"), [("neugebauer", 1), ("spectral-neugebauer", 1), ("yule-nielsen", 1.6), ("yule-nielsen", 2.7)]
)
def test_solids_and_ramps_give_back_a_yule_nielsen_press(kind, n):
    model, ink = fit_ramps(lambda ink: yule_nielsen(ink, n), kind), random_ink(200)
    assert model.learned().get("n", 1) == pytest.approx(n, abs=1e-3)
    assert_allclose(model.learned()["areas"]["M"]["area"], 100 * gained(TINTS.ravel()), atol=0.01)
    assert_allclose(model.spectra(ink), yule_nielsen(ink, n), atol=1e-3)


def test_neugebauer_is_murray_davies_for_one_ink():
    model = fit_ramps(SimulatedPress().spectra, "neugebauer")
    measured = SimulatedPress().spectra([0, 0.5, 0, 0])
    area = np.linalg.lstsq((MAGENTA - PAPER)[:, None], measured - PAPER)[0]
    assert_allclose(model.spectra([0, 0.5, 0, 0]), area * MAGENTA + (1 - area) * PAPER)


def test_spectral_areas_follow_equation_5_6_and_stay_sane_where_ink_reflects_like_paper():
    paper, solid, tint = [0.8, 0.8, 0.8, 0.8], [0.1, 0.3, 0.8, 0.8005], [0.38, 0.45, 0.803, 0.796]
    area = spectral_area(np.array([paper, tint, solid]))[1]
    assert_allclose(area[:2], [0.6, 0.7], atol=1e-4)
    assert_allclose(area[2:], (0.42 * 0.7 + 0.35 * 0.5) / (0.7**2 + 0.5**2), atol=0.01)  # eq. 5.6 gives infinity and -8


def test_the_27_regions_are_those_of_equations_5_10_and_5_11():
    overprints = np.random.default_rng(0).uniform(0.05, 0.9, (8, 5))
    found = regions(overprints, np.full(3, 0.5)).reshape(3, 3, 3, 5)
    assert_allclose(found[2, 0, 2], overprints[0b101])
    assert_allclose(found[1, 1, 0], np.sqrt(overprints[0b110] * overprints[0]))
    assert_allclose(found[1, 2, 1], np.sqrt(overprints[0b111] * overprints[0b010]))


def test_fringes_of_different_thicknesses_follow_lambert_beer():
    filters, rho = np.random.default_rng(0).uniform(0.05, 0.9, (4, 5)), np.array([0.38, 0.40, 0.36, 0.5])
    found = regions(0.9 * np.exp(corners(4) @ np.log(filters)), rho).reshape(3, 3, 3, 3, 5)
    assert_allclose(found[1, 1, 2, 1], 0.9 * filters[0] ** 0.38 * filters[1] ** 0.4 * filters[2] * filters[3] ** 0.5)


@pytest.mark.parametrize(("inks", "count"), [(3, 27), (4, 81)])
def test_solids_and_ramps_give_back_a_core_fringe_press(inks, count):
    model = fit_ramps(lambda ink: core_fringe(ink, 0.38), "core-fringe", inks)
    learned, ink = model.learned(), random_ink(200) * [1, 1, 1, 0]
    assert learned["regions"] == count
    assert_allclose([fringe["rho"] for fringe in learned["fringes"][:3]], 0.38, atol=1e-3)
    assert_allclose(learned["areas"]["C"]["core"], 100 * TINTS.ravel() ** 2, atol=0.1)
    assert_allclose(learned["areas"]["Y"]["fringe"], 160 * (TINTS * (1 - TINTS)).ravel(), atol=0.1)
    assert learned["fringes"][0]["pitch_um"] == pytest.approx(-np.log(0.4) / 0.005, abs=1)
    assert_allclose(model.spectra(ink[:, :inks]), core_fringe(ink, 0.38), atol=2e-3)


@pytest.mark.slow
def test_core_fringe_refines_on_mixed_tints_and_estimates_missing_overprints(proof):
    chart, fit = proof.chart.averaged(), MODELS["core-fringe"].fit
    mixed = np.flatnonzero(is_mixed_tint(chart.ink))
    refined, unseen = fit(chart.rows(np.delete(np.arange(len(chart)), mixed[::2]))), chart.rows(mixed[::2])
    assert len(refined.learned()["estimated_overprints"]) == 16 - 9
    from_ramps = fit(chart.rows(~is_mixed_tint(chart.ink)))
    assert colortx.check(refined, unseen).de76.mean < 0.6 * colortx.check(from_ramps, unseen).de76.mean


@pytest.mark.parametrize("kind", ["core-fringe", "yule-nielsen"])
def test_a_chart_without_overprints_stacks_its_solids(kind):
    ink = solids_and_ramps()
    with pytest.warns(ColortxWarning, match="no overprints"):
        model = colortx.fit(simulated_chart(ink[np.count_nonzero(ink, axis=1) < 2]), model=kind)
    red, green, blue = [0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 0]
    assert de76(model.lab([red, green, blue]), SimulatedPress().lab([red, green, blue])).max() < 8


@pytest.mark.parametrize("kind", ["core-fringe", "yule-nielsen", "spectral-neugebauer"])
@pytest.mark.slow
def test_a_scattered_chart_without_ramps_or_solids_fits(kind):
    model, ink = (
        colortx.fit(simulated_chart(np.vstack([np.zeros(4), random_ink(200, seed=1)])), model=kind),
        random_ink(200),
    )
    assert de76(model.lab(ink), SimulatedPress().lab(ink)).mean() < 1


def test_a_cmy_model_separates_without_black_and_refuses_to_guess_it():
    model = fit_ramps(SimulatedPress().spectra, "yule-nielsen", inks=3)
    ink = np.array([[0.2, 0.5, 0.7, 0]])
    assert_allclose(colortx.separate(model, colortx.predict(model, ink).lab).ink, ink, atol=1e-3)
    with pytest.raises(ColortxError, match="cannot predict K"):
        colortx.check(model, simulated_chart())


def test_complete_scattering_is_yule_nielsen_with_n_2():
    model = ThreeComponent.fit((TINTS * np.sqrt(MAGENTA) + (1 - TINTS) * np.sqrt(PAPER)) ** 2)
    assert_allclose(
        model.fractions, np.hstack([TINTS**2, (1 - TINTS) ** 2, 2 * TINTS * (1 - TINTS)]), atol=1e-9
    )  # eq. 4.25
    assert model.w == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("w", [0.1, 0.47])
def test_the_three_component_model_finds_arneys_w(w):
    area = gained(TINTS[1:-1])
    p00 = 1 - area * (2 - area**w - (1 - area) ** w)
    p10 = (1 - p00) * (1 - area) / area
    scattered = area * p10 + (1 - area) * (1 - p00)
    tints = (1 - p10) * area * MAGENTA + p00 * (1 - area) * PAPER + scattered * np.sqrt(PAPER * MAGENTA)
    model = ThreeComponent.fit(np.vstack([PAPER, tints, MAGENTA]))
    assert model.w == pytest.approx(w, abs=1e-3)
    assert_allclose(model.area[1:-1], area.ravel(), atol=1e-9)
    assert_allclose(model.spectra[1:-1], tints, atol=1e-4)


def test_without_scattering_the_paths_are_the_areas():
    area = np.array([0.3])
    assert_allclose(path_fractions(area, arney(area, 0)), [[0.3, 0.7, 0]])


def test_a_grey_ink_has_no_three_paths_to_tell_apart():
    press = SimulatedPress()
    assert can_tell_paths(press.spectra(TINTS * [0, 1, 0, 0]))
    assert not can_tell_paths(press.spectra(TINTS * [0, 0, 0, 1]))
