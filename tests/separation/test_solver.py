import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize

from colortx.lut.table import Table
from colortx.separation.solver import Goal, Limits, Solver


@pytest.mark.parametrize(("total", "black"), [(4.0, 1.0), (2.0, 0.7), (1.0, 1.0), (2.5, 0.0)])
def test_the_solver_finds_scipys_minimum_for_a_linear_printer(total, black):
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
