import numpy as np
import pytest

import colortx
from colortx import ColortxError

from scans import millimetres, write_reflectance

pytestmark = pytest.mark.usefixtures("folder")
DPI, PAPER, INK = 1200, 0.85, 0.05
X, Y = millimetres(10, 12, DPI)


def drawn(centres, width, degrees=0.0, wobble=0.0, cycles=1.0):
    """Each pixel is covered as far as the line reaches into it."""
    turned = (X - 5 + 1j * (Y - 6)) * np.exp(1j * np.radians(degrees))
    across = turned.real + 5 + wobble * np.sin(2 * np.pi * cycles * turned.imag)
    return sum(np.clip((width / 2 - np.abs(across - centre)) * DPI / 25.4 + 0.5, 0, 1) for centre in centres)


def measured(cover, **options):
    return colortx.lines(write_reflectance("lines.tif", PAPER + (INK - PAPER) * cover, DPI), **options)


@pytest.mark.parametrize(("degrees", "turn"), [(0, False), (3, False), (-1.3, True)])
def test_drawn_lines_give_back_their_width_angle_and_wobble(degrees, turn):
    cover = drawn([2], 0.15, degrees, 0.01) + drawn([5], 0.3, degrees) + drawn([7.5], 0.6, degrees, 0.04, 2)
    facts = measured(cover.T if turn else cover, overlay="lines.png", report="lines.html")
    assert (facts["direction"], facts["angle"]) == (
        "horizontal" if turn else "vertical",
        pytest.approx(degrees, abs=0.05),
    )
    assert [line["width_um"] for line in facts["lines"]] == pytest.approx([150, 300, 600], rel=0.02)
    assert [line["raggedness_um"] for line in facts["lines"]] == pytest.approx([7.07, 0, 28.3], rel=0.05, abs=0.3)


def test_density_and_darkness_follow_their_formulas_on_a_line_that_ends():
    (line,) = measured(drawn([5], 0.6) * (np.abs(Y - 6) < 4))["lines"]
    sid = 0.6 * np.log10(PAPER / INK)
    expected = {"density": -np.log10(INK), "sid": sid, "darkness": 5.62 + 126 * sid / np.sqrt(0.6), "length_mm": 8}
    assert {key: line[key] for key in expected} == pytest.approx(expected, rel=0.04)


def test_blur_is_the_fine_wobble_and_a_threshold_hides_a_faint_one():
    slow, fast = (measured(drawn([5], 0.4, 0, 0.01, cycles))["mean"] for cycles in (1, 8))
    assert fast["blur"] > 5 * slow["blur"]
    assert measured(drawn([5], 0.4, 0, 0.01), threshold_curve=[(0, 4), (30, 4)])["mean"][
        "raggedness_um"
    ] == pytest.approx(3.07, abs=0.3)


def test_bar_patterns_give_their_contrast_by_frequency():
    coarse, fine = drawn(1 + 0.5 * np.arange(5), 0.25, 1), 0.5 * drawn(5 + 0.2 * np.arange(6), 0.1, 1)
    facts = measured(coarse + fine + drawn([8.5], 0.3, 1))
    found = [(bars["cycles_per_mm"], bars["bars"], bars["contrast"]) for bars in facts["contrast_spectrum"]]
    assert found == [pytest.approx((2, 5, 0.8 / 0.9), rel=0.02), pytest.approx((5, 6, 0.4 / 1.3), rel=0.02)]
    assert len(facts["lines"]) == 1


def test_a_scan_without_lines_says_so():
    with pytest.raises(ColortxError, match="no dark line"):
        measured(0 * X)


def test_the_overall_score_weighs_text_solids_and_halftones_as_7_to_5_to_8():
    assert colortx.overall_quality(100, 100, 100) == pytest.approx(100)
    assert [colortx.overall_quality(*scores) for scores in 100 * np.eye(3)] == pytest.approx([35, 25, 40], abs=3.1)
    with pytest.raises(ColortxError, match="from 0 to 100"):
        colortx.overall_quality(50, 50, 101)
