"""The plane model, against the tables of Azuma's thesis."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import Chart, ColortxError, ColortxWarning
from colortx.arrays import mesh
from colortx.colorimetry.spaces import D50, xyz_to_lab
from colortx.models.grey_balance import grey_balance
from colortx.models.registry import MODELS
from colortx.models.thesis import planes_fit
from colortx.models.thesis.plane import Plane
from colortx.models.thesis.planes import PLAIN, Planes

from support import cgats, random_ink

LEVELS = np.array([0, 0.1, 0.2, 0.4, 0.7, 1])
# For C, M and Y: alpha, beta and gamma at each level.
TABLE_2_1 = np.array([
    [[-0.6361, -0.6308, -0.6269, -0.6132, -0.5902, -0.5815],
     [-0.0963, -0.1074, -0.1155, -0.1411, -0.2071, -0.3618],
     [90.21, 84.63, 79.51, 67.63, 45.01, 12.41]],
    [[0.7338, 0.6851, 0.6470, 0.5516, 0.4533, 0.4288],
     [0.0836, 0.0646, 0.0533, 0.0306, 0.0171, 0.0745],
     [87.88, 80.71, 74.97, 62.69, 41.21, 14.83]],
    [[-0.6133, -0.5215, -0.4823, -0.3740, -0.2357, -0.1484],
     [1.2606, 1.1376, 1.0945, 1.0033, 0.8683, 0.7332],
     [93.19, 82.75, 76.14, 60.68, 38.00, 18.80]],
])  # fmt: skip
TABLE_2_2 = np.array([
    [[-0.0142, 0.0723, -0.6380], [-0.2899, 0.0379, -0.1046], [-38.404, -38.053, 89.335]],
    [[0.2655, -0.5819, 0.7408], [0.2311, -0.2482, 0.0878], [-18.213, -53.646, 86.998]],
    [[-0.2219, 0.6781, -0.6042], [0.1634, -0.6544, 1.2317], [12.055, -85.837, 92.514]],
])  # fmt: skip
TABLE_3_4 = {
    1: TABLE_2_2,
    2: np.array([
        [[0.3678, -0.3853, -0.5084], [-0.2211, 0.0576, -0.0678], [-53.868, -9.203, 81.135]],
        [[-0.0252, -0.2745, 0.6900], [0.2126, -0.2688, 0.1432], [-38.383, -28.235, 82.868]],
        [[0.2345, 0.1759, -0.5842], [0.0349, -0.4798, 1.2449], [-16.774, -59.397, 91.397]],
    ]),
    3: np.array([
        [[0.2500, -0.1864, -0.5862], [-0.1760, 0.0153, -0.0810], [-40.354, -28.971, 86.842]],
        [[0.0198, -0.3214, 0.6965], [0.1451, -0.1587, 0.0978], [-28.167, -41.190, 85.353]],
        [[0.1442, 0.2640, -0.5749], [0.0430, -0.4519, 1.2055], [-10.508, -65.757, 90.968]],
    ]),
}  # fmt: skip
TABLE_3_3 = {
    1: np.array([[0.83, 0.81, 0.76], [0.75, 0.70, 0.59]]),
    2: np.array([[0.92, 0.90, 0.86], [0.81, 0.80, 0.76]]),
    3: np.array([[0.89, 0.87, 0.82], [0.78, 0.76, 0.72]]),
}
# For 20, 40, 60 and 80% black: the levels that were printed, and gamma of C, M and Y at each.
TABLE_3_2 = {
    0.2: (LEVELS, [[80.39, 75.29, 70.59, 60.19, 40.33, 11.44], [79.03, 72.12, 66.94, 56.10, 35.92, 11.33],
                   [82.90, 73.45, 66.74, 54.92, 34.29, 15.47]]),
    0.4: (LEVELS[[0, 2, 3, 4, 5]], [[70.66, 62.72, 53.85, 36.51, 9.72], [69.32, 60.26, 50.92, 33.46, 10.59],
                                    [73.15, 60.88, 49.45, 31.77, 14.13]]),
    0.6: (LEVELS[[0, 2, 3, 4, 5]], [[56.86, 50.75, 43.75, 29.39, 6.00], [55.92, 49.39, 42.08, 27.88, 8.90],
                                    [59.24, 49.04, 40.58, 24.44, 11.16]]),
    0.8: (LEVELS[[0, 3, 4, 5]], [[42.07, 31.54, 20.97, 4.16], [41.16, 30.03, 19.72, 6.11],
                                 [44.64, 29.30, 17.66, 8.04]]),
}  # fmt: skip
THESIS_INK = np.vstack(
    [
        mesh(levels, levels, levels, np.array([black])).reshape(-1, 4)
        for black, (levels, _) in {0.0: (LEVELS, None), **TABLE_3_2}.items()
    ]
)


def chart_of(ink, lab):
    return Chart("thesis", tuple(map(str, range(len(ink)))), ink, lab)


def thesis_press(method):
    planes = Planes(TABLE_3_4[method], TABLE_3_3[method])
    return Plane(chart_of(THESIS_INK, planes.lab(THESIS_INK)), planes)


def test_prints_on_the_planes_of_table_2_1_give_it_back_and_then_table_2_2():
    lab = []
    for steps in itertools.product(range(6), repeat=3):
        alpha, beta, gamma = TABLE_2_1[range(3), :, steps].T
        lab.append(np.linalg.solve(np.column_stack([np.ones(3), -alpha, -beta]), gamma))
    with pytest.warns(ColortxWarning, match="no patch prints black"):
        learned = colortx.fit(chart_of(THESIS_INK[:216], lab), model="plane-plain").learned()
    planes = [[plane[key] for key in ("alpha", "beta", "gamma", "r2", "patches")] for plane in learned["planes"]]
    assert_allclose(planes, [[*plane, 1, 36] for ink in TABLE_2_1 for plane in ink.T], atol=1e-9)
    found = np.reshape([[row[key] for key in "pqr"] for row in learned["coefficients"]], (3, 3, 3))
    assert_allclose(found[:, :2], TABLE_2_2[:, :2], atol=5e-4)  # the tables are rounded
    assert_allclose(found[:, 2], TABLE_2_2[:, 2], atol=0.05)


def test_r_squared_is_the_squared_correlation():
    chart = colortx.read_chart("fogra39").averaged()
    level = next(at for at in planes_fit.levels(chart) if (at.ink, at.amount, at.black) == (1, 0.4, 0))
    lab = chart.lab[(chart.ink[:, 1] == 0.4) & (chart.ink[:, 3] == 0)]
    assert level.r2 == pytest.approx(np.corrcoef(lab[:, 0], lab[:, 1:] @ level.plane[:2])[0, 1] ** 2)


def test_the_replacements_explain_table_3_2_in_the_order_that_the_thesis_found():
    def miss(planes):
        rows = [
            (np.column_stack([levels] * 3 + [0 * levels + black]), gamma)
            for black, (levels, gamma) in TABLE_3_2.items()
        ]
        return np.mean([np.abs(planes.at(ink)[..., 2].T - gamma).mean() for ink, gamma in rows])

    misses = [miss(thesis_press(method).planes) for method in (2, 3, 1)] + [miss(Planes(TABLE_2_2, PLAIN))]
    assert misses == sorted(misses)
    assert misses[0] < 1.6  # table 3.5 has 1.4 to 1.7 in L*


@pytest.mark.parametrize(("kind", "method"), [("plane-1", 1), ("plane-2", 2), ("plane-3", 3), ("plane", 3)])
@pytest.mark.parametrize("scattered", [False, True])
def test_each_method_recovers_tables_3_3_and_3_4(kind, method, scattered):
    press, ink = thesis_press(method), random_ink(300)
    ink = np.vstack([np.zeros(4), ink * np.where(ink[:, 3:] < 0.1, [1, 1, 1, 0], 1)]) if scattered else THESIS_INK
    planes = MODELS[kind].fit(chart_of(ink, press.lab(ink))).planes
    assert_allclose(planes.k, TABLE_3_3[method], atol=2e-3)
    assert_allclose(planes.coefficients, TABLE_3_4[method], atol=0.05)


def test_each_method_uses_its_own_patches():
    chart = thesis_press(3).chart
    changed = replace(chart, lab=chart.lab + np.outer(chart.ink[:, 3] == 0, [3, 0, 0]))
    assert_allclose(planes_fit.fit_method_2(changed).coefficients, TABLE_3_4[3], atol=1e-3)
    assert np.abs(planes_fit.fit_method_3(changed).coefficients - TABLE_3_4[3]).max() > 1
    assert_allclose(planes_fit.fit_method_1(changed).coefficients[:, 2, 2], TABLE_3_4[3][:, 2, 2] + 3, atol=1e-3)


def test_the_weights_give_equation_3_3():
    black, squares = THESIS_INK[:, 3], np.random.default_rng(0).uniform(size=len(THESIS_INK))
    expected = np.mean([squares[black == group].mean() for group in np.unique(black)])
    assert planes_fit.group_weights(black) @ squares == pytest.approx(expected)


@pytest.mark.parametrize("method", [1, 2, 3])
def test_the_two_directions_undo_each_other(method):
    planes, ink = thesis_press(method).planes, 0.1 + 0.8 * random_ink(200)
    areas, rootless = planes.areas(planes.lab(ink))
    assert not rootless.any()
    assert_allclose(planes.without_black(areas, ink[:, 3]), ink[:, :3], atol=1e-8)


@pytest.mark.parametrize("p", [0, 1e-14, -1e-14])
def test_the_root_survives_a_vanishing_p(p):
    planes = Planes(np.array([[[0, 0, 0], [0, 0, 0], [p, -80, 90]]] * 3), PLAIN)
    assert_allclose(planes.areas(np.array([[50.0, 0, 0]]))[0], 0.5)


def test_grey_balance_is_the_closed_form_and_has_the_cyan_lead_of_figure_2_14():
    press = thesis_press(1)
    ink, lightness = grey_balance(press, xyz_to_lab(D50, D50))
    assert_allclose(ink, press.planes.areas(np.outer(lightness, [1, 0, 0]))[0], atol=1e-6)
    cyan, magenta, yellow = ink[np.isclose(ink[:, 0], 0.55)][0]
    assert 0.06 < cyan - yellow < 0.11
    assert 0.06 < cyan - magenta < 0.11


def test_real_prints_fit_better_than_the_thesis_did_on_its_own():
    model = colortx.fit("fogra39", model="plane")
    black = model.chart.ink[:, 3]
    assert colortx.check(model, model.chart.rows(black == 0)).de76.mean < 3.0
    assert colortx.check(model, model.chart.rows((black > 0) & (black <= 0.8))).de76.mean < 3.7


def test_separate_uses_the_formula_and_the_black_generation(monkeypatch):
    monkeypatch.delattr("colortx.separation.separator.Separator.match")
    press = thesis_press(3)
    lab = press.lab(0.3 + 0.4 * random_ink(50) * [1, 1, 1, 0] - [0, 0, 0, 0.3])
    results = [colortx.separate(press, lab, black=black) for black in ("none", "light", "heavy", "max")]
    assert max(result.de00.max() for result in results) < 1e-6
    blacks = [result.ink[:, 3].mean() for result in results]
    assert blacks[0] == 0
    assert np.diff(blacks).min() > 0.01
    assert_allclose(results[-1].ink[:, :3].min(axis=1), 0, atol=1e-9)

    limited = colortx.separate(press, lab, black="light", ink_limit=1.4)
    assert results[1].ink.sum(axis=1).max() > 1.4 >= limited.ink.sum(axis=1).max()
    assert limited.de00.max() < 1e-6
    assert colortx.separate(press, lab, black="max", black_limit=0.2).ink[:, 3].max() == 0.2


def test_a_colour_with_no_real_root_is_reported_and_gets_the_nearest_inks(folder):
    # At L* 100, cyan's discriminant is 38.053^2 - 4 * 38.404 * 10.665, which is negative.
    (folder / "in.txt").write_text(cgats("SAMPLE_ID LAB_L LAB_A LAB_B", [["grey", 50, 0, 0], ["white", 100, 0, 0]]))
    with pytest.warns(ColortxWarning, match=r"no real root.*: white\."):
        result = colortx.separate(thesis_press(1), "in.txt", "out.txt")
    assert result.rootless.tolist() == [False, True]
    assert result.ink[1].max() < 0.06
    assert "NO_REAL_ROOT" in (folder / "out.txt").read_text()


def test_a_method_says_which_patches_it_lacks():
    ink = np.vstack([np.zeros(4), 0.2 + 0.8 * random_ink(60)])
    with pytest.raises(ColortxError, match="patches with 0% to 10% black, and the chart has 1"):
        colortx.fit(chart_of(ink, thesis_press(3).lab(ink)), model="plane-1")
