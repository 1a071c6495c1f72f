"""The solver's inner loop: the compiled one, and its NumPy twin.

It is Gauss-Newton with an active set, so an ink that is not needed is exactly zero. Each step follows the limit on
total ink along its tangent, and takes back what the step before it overshot.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from colortx.arrays import Floats
from colortx.errors import warn
from colortx.lut.table import interpolate

Descent = Callable[[NDArray[np.float32], Floats, Floats, Floats, Floats, Floats, Floats, float, Floats], None]

# _descent.c has the same constants.
_LEAST_DAMPING = 0.005  # any more would slow the trade of black for the other inks, which changes no colour
_STEEPEST_BEND = 300.0  # about the largest second derivative of colour by ink
_LONGEST_STEP = 0.3
_TOLERANCE = 5e-5  # of ink
_OVER_LIMIT = 1e-3  # of total ink
_MOST_ITERATIONS = 60
_SETTLING = 20  # iterations after which damping only grows, so that no row circles for ever


def best_descent() -> Descent:
    try:
        from colortx.separation._descent import descend
    except ImportError:
        warn("the compiled solver is missing, so separating is slow. Install a C compiler, then colortx again.")
        return numpy_descent
    return descend


def numpy_descent(
    grid: NDArray[np.float32],
    targets: Floats,
    metric: Floats,
    preferred: Floats,
    firmness: Floats,
    highest: Floats,
    costs: Floats,
    total: float,
    ink: Floats,
) -> None:
    """Move each row of `ink` to its goal. Each node of `grid` holds a colour, its slopes by each ink, and a zero.

    `costs` is (inks, even steps, 2): what an amount counts towards the `total`, and the slope of that.
    """
    count, inks = ink.shape
    # The constraints that each row stands on: one per ink, then the total.
    held = np.column_stack([(ink <= 0) | (ink >= highest), np.zeros(count, bool)])
    damping, previous = np.full(count, _LEAST_DAMPING), np.zeros_like(ink)
    rows = np.arange(count)
    for iteration in range(_MOST_ITERATIONS):
        here, weights, stiffness = ink[rows], metric[rows], firmness[rows] ** 2
        local = interpolate(grid, here * (len(grid) - 1))
        jacobian = weights @ local[:, 3:-1].reshape(-1, 3, inks)
        transposed = jacobian.transpose(0, 2, 1).copy()
        miss = weights @ (local[:, :3] - targets[rows])[..., None]
        gradient = (transposed @ miss)[..., 0] + stiffness * (here - preferred[rows])
        # Damping stands for the curvature that Gauss-Newton leaves out, which vanishes with the miss.
        damping[rows] = np.minimum(damping[rows], _LEAST_DAMPING + _STEEPEST_BEND * np.linalg.norm(miss, axis=(1, 2)))
        hessian = transposed @ jacobian + (damping[rows, None] + stiffness)[..., None] * np.eye(inks)

        cost, rates = np.transpose([interpolate(own, here[:, [at]] * (len(own) - 1)) for at, own in enumerate(costs)])
        spare = total - cost.sum(axis=1)
        ink[rows], held[rows], changed = _constrained_step(here, gradient, hessian, held[rows], highest, rates, spare)

        # Far outside the gamut, Gauss-Newton overshoots a curved surface. A step that turns back shows it.
        step = ink[rows] - here
        turned = (step * previous[rows]).sum(axis=1) < -0.3 * (previous[rows] ** 2).sum(axis=1)
        curvature = (step[:, None] @ hessian @ step[..., None]).ravel() / ((step**2).sum(axis=1) + 1e-30)
        eased = np.maximum(damping[rows] * (0.7 if iteration < _SETTLING else 1.2), _LEAST_DAMPING)
        damping[rows] = np.where(turned, damping[rows] + curvature, eased)
        previous[rows] = step
        rows = rows[changed | (np.abs(step).max(axis=1) > _TOLERANCE)]
        if not len(rows):
            break


def _constrained_step(
    ink: Floats, gradient: Floats, hessian: Floats, held: np.ndarray, highest: Floats, rates: Floats, spare: Floats
) -> tuple[Floats, np.ndarray, np.ndarray]:
    """One active-set move on a quadratic model: the new ink, the constraints now held, and whether those changed.

    `spare` is what is left of the total, and `rates` are how fast each ink uses that up.
    """
    count, inks = ink.shape
    free = ~held[:, :inks]
    on_total = (held[:, inks] | (spare < -_OVER_LIMIT)) & free.any(axis=1)

    # The minimum over the free inks. `price` is the multiplier that keeps their total on the limit.
    reduced = hessian * (free[:, :, None] & free[:, None, :]) + ~free[:, :, None] * np.eye(inks)
    solved = np.linalg.solve(reduced, np.stack([-gradient * free, rates * free], axis=-1))
    along, across = np.einsum("ri,ris->sr", rates, solved)
    on_total &= along > spare  # a step that stays within the limit is not drawn out to it
    price = np.where(on_total, (along - spare) / np.where(on_total, across, 1), 0)
    step = solved[..., 0] - price[:, None] * solved[..., 1]

    # Go as far as the first constraint in the way, and hold that one.
    bound = np.where(step < 0, 0, highest)
    room = np.column_stack([np.abs(bound - ink), np.maximum(spare, 0)])
    speed = np.column_stack([np.abs(step), np.where(on_total, 0, (rates * step).sum(axis=1))])
    reach = np.where(speed > 1e-12, room / np.maximum(speed, 1e-12), np.inf)
    wanted = _LONGEST_STEP / np.maximum(np.abs(step).max(axis=1), _LONGEST_STEP)
    blocked = reach.min(axis=1) < wanted
    hit = blocked[:, None] & (np.arange(inks + 1) == reach.argmin(axis=1)[:, None])
    moved = ink + np.minimum(wanted, reach.min(axis=1))[:, None] * step
    moved = np.where(hit[:, :inks], bound, np.clip(moved, 0, highest))

    # With nothing in the way, let go of the ink that costs most to hold.
    force = gradient + (hessian @ step[..., None])[..., 0] + price[:, None] * rates
    pull = np.where(~free & (highest > 0), np.where(ink > 0, force, -force), 0)
    holding = np.column_stack([~free, on_total])
    released = ~blocked & (pull.max(axis=1) > 1e-6)
    holding[np.arange(count)[released], pull.argmax(axis=1)[released]] = False
    return moved, holding | hit, blocked | released
