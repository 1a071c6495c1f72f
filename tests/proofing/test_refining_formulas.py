"""A proofer's correction, against a Gaussian process that is worked out the long way."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from colortx import Chart, ColortxError
from colortx.colorimetry.light import named_light
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.models.printer import FittedPerLight
from colortx.proofing.refining import _LENGTHS, _NOISES, refined

from support import BANDS, SimulatedPress, random_ink, spectral_chart

PRESS, STRIP, UNSEEN = SimulatedPress(), random_ink(30) / 2, random_ink(10, seed=1) / 2


class ColoursAlone(SimulatedPress):
    wavelengths = None


class Grey(ColoursAlone):
    def _lab(self, ink):
        return np.tile([47.0, 0, 0], (len(ink), 1))


class PerLight(ColoursAlone, FittedPerLight):
    def under(self, light):
        return Grey()


def strip(lab):
    return Chart("strip", tuple(range(len(lab))), STRIP[: len(lab)], lab)


def kernel(first, second, length):
    r = np.sqrt(5) * np.abs(first[:, None] - second) / length
    return np.prod((1 + (1 - first[:, None]) * (1 - second) + (1 + r + r**2 / 3) * np.exp(-r)) * 3 / 7, axis=-1)


def predicted(ink, known, errors, length, noise):
    covariance = kernel(known, known, length) + noise * np.eye(len(known))
    return kernel(ink, known, length) @ np.linalg.solve(covariance, errors)


def smooth_part(errors):
    """At UNSEEN, by the code's length and noise under which each patch, left out in turn, is predicted best."""

    def miss(choice):
        left_out = [predicted(STRIP[~rest], STRIP[rest], errors[rest], *choice) for rest in others]
        return np.linalg.norm(np.vstack(left_out) - errors, axis=1).sum()

    others = ~np.eye(len(STRIP), dtype=bool)
    best = min(itertools.product(_LENGTHS, _NOISES), key=miss)
    return predicted(UNSEEN, STRIP, errors, *best)


def drift(waves=3, noise=0.1):
    return np.sin(waves * STRIP[:, :3]) + np.random.default_rng(0).normal(0, noise, (len(STRIP), 3))


def test_refining_needs_12_different_mixes():
    chart = strip(PRESS.lab(STRIP[:12]))
    assert_allclose(refined(ColoursAlone(), chart).lab(UNSEEN), PRESS.lab(UNSEEN), atol=1e-9)
    with pytest.raises(ColortxError, match="has 11 different patches, and refining needs 12"):
        refined(ColoursAlone(), chart.rows([0, *range(11)]))


def test_a_median_of_over_6_de00_is_no_drift():
    """Between greys that lie evenly about L* 50, dE00 is the difference in L*."""
    near, far = (strip(np.outer([47] * 6 + [middle] + [90] * 6, [1, 0, 0])) for middle in (52.98, 53.02))
    assert refined(Grey(), near).lab(UNSEEN)[:, 0].mean() > 47
    with pytest.raises(ColortxError, match=r"median of 6\.0 dE00"):
        refined(Grey(), far)


@pytest.mark.parametrize(("waves", "noise"), [(1, 0), (10, 0), (4, 0.05), (3, 0.2), (3, 0.6), (0, 1)])
def test_the_correction_is_the_process_that_best_predicts_each_patch_from_the_others(waves, noise):
    errors = drift(waves, noise)
    corrected = refined(ColoursAlone(), strip(PRESS.lab(STRIP) + errors))
    assert corrected.wavelengths is None
    assert_allclose(corrected.lab(UNSEEN), PRESS.lab(UNSEEN) + smooth_part(errors), atol=1e-8)


@pytest.mark.parametrize(("waves", "noise"), [(1, 0), (4, 0.05), (3, 0.2), (3, 0.6)])
def test_the_correction_finds_the_true_drift_about_as_well_as_any_length_and_noise_could(waves, noise):
    """The best of a far wider grid is picked by the truth, which the code never sees."""
    ink, errors = random_ink(300, seed=1) / 2, drift(waves, noise)

    def miss(correction):
        return np.linalg.norm(correction - np.sin(waves * ink[:, :3]), axis=1).mean()

    choices = itertools.product(np.geomspace(0.1, 10, 7), np.geomspace(1e-4, 100, 7))
    best = min(miss(predicted(ink, STRIP, errors, *choice)) for choice in choices)
    corrected = refined(ColoursAlone(), strip(PRESS.lab(STRIP) + errors))
    assert miss(corrected.lab(ink) - PRESS.lab(ink)) < best + 0.02


def test_measured_spectra_correct_each_bands_cube_root():
    errors = 0.01 * drift() @ np.cos(np.outer([0, 0.01, 0.02], BANDS))
    chart = spectral_chart(STRIP, (np.cbrt(PRESS.spectra(STRIP)) + errors) ** 3)
    corrected, expected = refined(PRESS, chart), (np.cbrt(PRESS.spectra(UNSEEN)) + smooth_part(errors)) ** 3
    assert_allclose(corrected.spectra(UNSEEN), expected, atol=1e-9)
    assert_allclose(corrected.lab(UNSEEN), spectra_to_lab(expected, BANDS), atol=1e-6)
    colours = PRESS.lab(UNSEEN) + smooth_part(chart.lab - PRESS.lab(STRIP))
    assert_allclose(refined(ColoursAlone(), chart).lab(UNSEEN), colours, atol=1e-8)


def test_measured_colours_correct_the_spectra_too():
    spectra = refined(PRESS, strip(PRESS.lab(STRIP) + drift())).spectra(UNSEEN)
    assert_allclose(spectra_to_lab(spectra, BANDS), PRESS.lab(UNSEEN) + smooth_part(drift()), atol=1e-3)


def test_a_printer_that_is_fitted_per_light_is_corrected_per_light_if_the_strip_has_spectra():
    colours, lamp = strip(PRESS.lab(STRIP) + drift()), named_light("A")
    corrected = refined(PerLight(), colours)
    assert_allclose(corrected.lab(UNSEEN), PRESS.lab(UNSEEN) + smooth_part(drift()), atol=1e-8)
    assert_allclose(corrected.under(lamp).lab(UNSEEN), Grey().lab(UNSEEN) + smooth_part(drift()), atol=1e-8)

    lighter = drift() * [1, 0, 0]
    flat = ((47 + lighter[:, :1] + 16) / 116) ** 3 + 0 * BANDS  # the same grey under every light
    corrected = refined(PerLight(), replace(colours, spectra=flat, wavelengths=BANDS))
    assert_allclose(corrected.under(lamp).lab(UNSEEN), Grey().lab(UNSEEN) + smooth_part(lighter), atol=1e-8)
