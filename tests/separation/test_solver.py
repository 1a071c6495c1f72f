import sys

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize

from colortx import ColortxWarning
from colortx.lut.table import Table
from colortx.separation._descent import descend
from colortx.separation.descent import numpy_descent
from colortx.separation.limits import Limits
from colortx.separation.solver import Goal, Solver

from support import SimulatedPress


@pytest.mark.parametrize("descent", [descend, numpy_descent])
@pytest.mark.parametrize(("total", "black"), [(4.0, 1.0), (2.0, 0.7), (1.0, 1.0), (2.5, 0.0)])
def test_the_solver_finds_scipys_minimum_for_a_linear_printer(total, black, descent, monkeypatch):
    monkeypatch.setattr("colortx.separation.solver.best_descent", lambda: descent)
    matrix = np.array([[-30, -35, -8, -60], [-35, 70, -5, 0], [-45, -5, 90, 0.0]])
    solver = Solver(Table.sample(lambda ink: ink @ matrix.T, [np.linspace(0, 1, 3)] * 4))
    rng, count = np.random.default_rng(0), 60
    targets, preferred = rng.uniform(-0.4, 1.3, (count, 4)) @ matrix.T, rng.uniform(0, 1, (count, 4))
    goal = Goal(targets, np.tile(np.diag([2.0, 1, 1]), (count, 1, 1)), preferred, np.tile([0, 0, 0, 2.0], (count, 1)))
    limits = Limits(np.array([1, 1, 1, black]), total)

    found = solver.solve(goal, solver.first_guess(goal, limits), limits)

    assert found.min() >= 0
    assert np.all(found <= limits.highest)
    assert found.sum(axis=1).max() <= total + 1e-9
    for ink, target, wanted in zip(found, targets, preferred[:, 3], strict=True):

        def cost(x, target=target, wanted=wanted):
            return (np.sum(([2, 1, 1] * (matrix @ x - target)) ** 2) + 4 * (x[3] - wanted) ** 2) / 1000

        bounds, within = [(0, high) for high in limits.highest], LinearConstraint(np.ones(4), ub=total)
        best = minimize(cost, np.zeros(4), method="SLSQP", bounds=bounds, constraints=within, tol=1e-13)
        assert cost(ink) == pytest.approx(best.fun, abs=1e-6)


def test_without_a_compiler_the_twin_gives_the_same_inks_and_warns(monkeypatch):
    solver = Solver(Table.sample(SimulatedPress().lab, [np.linspace(0, 1, 9)] * 4))
    targets = np.random.default_rng(0).uniform([0, -80, -80], [100, 80, 80], (500, 3))
    goal, limits = Goal(targets, np.eye(3), np.full(4, 0.3), np.full(4, 2.0)), Limits(np.ones(4), 2.6)
    start = solver.first_guess(goal, limits)
    compiled = solver.solve(goal, start, limits)
    monkeypatch.setitem(sys.modules, "colortx.separation._descent", None)
    with pytest.warns(ColortxWarning, match="compiled solver is missing"):
        assert np.abs(solver.solve(goal, start, limits) - compiled).max() < 1e-3


@pytest.mark.parametrize("spoiled", [0, 1, 2, 3, 4, 5, 6, 8])
def test_the_compiled_solver_refuses_an_array_of_the_wrong_size(spoiled):
    grid, rows = np.zeros((2, 2, 2, 2, 16), np.float32), np.zeros((2, 4))
    arguments = [
        grid,
        np.zeros((2, 3)),
        np.zeros((2, 3, 3)),
        rows,
        rows,
        np.ones(4),
        np.ones((4, 2, 2)),
        3.0,
        rows.copy(),
    ]
    descend(*arguments)
    arguments[spoiled] = arguments[spoiled][1:]
    with pytest.raises(ValueError, match="must be"):
        descend(*arguments)
