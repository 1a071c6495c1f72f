"""The inverse of a sampled printer: Gauss-Newton under ink limits, for many colours at once.

For each target colour it minimises

    |metric @ (colour(ink) - target)|^2 + |firmness * (ink - preferred)|^2

subject to 0 <= ink <= highest and sum(ink) <= limit, by an active-set method. Every iterate keeps
the limits, so they hold exactly, and an ink that is not needed is exactly zero.
"""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.lut.table import Table
from colortx.threads import in_parallel

_LEAST_DAMPING = 0.005  # any more would slow the trade of black for the other inks, which changes no colour
_STEEPEST_BEND = 300.0  # about the largest second derivative of colour by ink
_LONGEST_STEP = 0.3
_TOLERANCE = 5e-5  # of ink
_MOST_ITERATIONS = 60
_SETTLING = 20  # iterations after which damping only grows, so that no row circles for ever
_BATCH = 8192
_SEEDS_PER_INK = 10


@dataclass(frozen=True, eq=False)
class Limits:
    highest: Floats
    """Of each ink. Black is the last."""
    total: float

    def impose(self, ink: Floats) -> Floats:
        ink = np.clip(ink, 0, self.highest)
        return ink * (self.total / np.maximum(ink.sum(axis=-1, keepdims=True), self.total))


@dataclass(frozen=True, eq=False)
class Goal:
    """What to solve for, one row per colour."""

    targets: Floats
    metric: Floats
    """(rows, 3, 3): weighs the colour error."""
    preferred: Floats
    """(rows, inks): decides among mixes that print the same colour."""
    firmness: Floats
    """(rows, inks): the colour error that is as bad as missing a preferred ink by 100%."""

    def __getitem__(self, rows: slice | np.ndarray) -> "Goal":
        return Goal(self.targets[rows], self.metric[rows], self.preferred[rows], self.firmness[rows])


class Solver:
    def __init__(self, colours: Table) -> None:
        """`colours` maps ink to the space in which targets are given."""
        self.colours = colours
        # Slopes are interpolated like the colours. A cell's own would jump at its faces, and trap answers there.
        by_ink = [np.gradient(colours.values, axis, axis=ink, edge_order=2) for ink, axis in enumerate(colours.axes)]
        slopes = np.stack(by_ink, axis=-1)
        nodes = colours.values.shape[:-1]
        self._linearised = Table(colours.axes, np.concatenate([colours.values, slopes.reshape(*nodes, -1)], axis=-1))

    def first_guess(self, goal: Goal, limits: Limits) -> Floats:
        """For each target, the nearest of a coarse grid of the mixes that have no room for more black.

        Gamuts are not convex, so the search must start near the answer, as the goal's own metric sees it.
        """
        inks = len(limits.highest)
        seeds = mesh(*[np.linspace(0, 1, _SEEDS_PER_INK)] * inks).reshape(-1, inks)
        seeds = limits.impose(seeds[(seeds[:, :-1].min(axis=1) == 0) | (seeds[:, -1] == 1)])
        # With Q = metric' metric, the distance of seed s from target t ranks as s'Qs - 2 t'Qs: one matrix product.
        colours, form = self.colours(seeds), goal.metric.transpose(0, 2, 1) @ goal.metric
        by_seed = np.column_stack([(colours[:, :, None] * colours[:, None]).reshape(-1, 9), colours]).T
        by_target = np.column_stack([form.reshape(-1, 9), -2 * (form @ goal.targets[..., None])[..., 0]])
        chunks = np.split(by_target, range(256, len(by_target), 256))
        return seeds[np.concatenate(in_parallel(lambda chunk: (chunk @ by_seed).argmin(axis=1), chunks))]

    def solve(self, goal: Goal, start: Floats, limits: Limits) -> Floats:
        """The best inks for each row of the goal, searched for from `start`."""
        ink = limits.impose(start)

        def solve_batch(rows: slice) -> None:
            ink[rows] = self._descend(goal[rows], ink[rows], limits)

        batches = -(-len(ink) // _BATCH)  # interleaved, so that each gets its share of the hard colours
        in_parallel(solve_batch, [slice(first, None, batches) for first in range(batches)])
        return ink

    def _descend(self, goal: Goal, start: Floats, limits: Limits) -> Floats:
        ink = start.copy()
        count, inks = ink.shape
        # The constraints that each row stands on: one per ink, then the total.
        held = np.column_stack([(ink <= 0) | (ink >= limits.highest), np.zeros(count, bool)])
        damping, previous = np.full(count, _LEAST_DAMPING), np.zeros_like(ink)
        rows = np.arange(count)
        for iteration in range(_MOST_ITERATIONS):
            here, want = ink[rows], goal[rows]
            local = self._linearised(here)
            jacobian = want.metric @ local[:, 3:].reshape(-1, 3, inks)
            transposed = jacobian.transpose(0, 2, 1).copy()
            miss = want.metric @ (local[:, :3] - want.targets)[..., None]
            gradient = (transposed @ miss)[..., 0] + want.firmness**2 * (here - want.preferred)
            # Damping stands for the curvature that Gauss-Newton leaves out, which vanishes with the miss.
            damping[rows] = np.minimum(
                damping[rows], _LEAST_DAMPING + _STEEPEST_BEND * np.linalg.norm(miss, axis=(1, 2))
            )
            hessian = transposed @ jacobian + (damping[rows, None] + want.firmness**2)[..., None] * np.eye(inks)

            ink[rows], held[rows], changed = _constrained_step(here, gradient, hessian, held[rows], limits)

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
        return ink


def _constrained_step(
    ink: Floats, gradient: Floats, hessian: Floats, held: np.ndarray, limits: Limits
) -> tuple[Floats, np.ndarray, np.ndarray]:
    """One active-set move on a quadratic model: the new ink, the constraints now held, and whether those changed."""
    count, inks = ink.shape
    free = ~held[:, :inks]
    on_total = held[:, inks] & free.any(axis=1)

    # The minimum over the free inks. `price` is the multiplier that keeps their sum fixed on the total limit.
    reduced = hessian * (free[:, :, None] & free[:, None, :]) + ~free[:, :, None] * np.eye(inks)
    solved = np.linalg.solve(reduced, np.stack([-gradient * free, free], axis=-1))
    price = np.where(on_total, solved[..., 0].sum(axis=1) / np.maximum(solved[..., 1].sum(axis=1), 1e-300), 0)
    step = solved[..., 0] - price[:, None] * solved[..., 1]

    # Go as far as the first constraint in the way, and hold that one.
    bound = np.where(step < 0, 0, limits.highest)
    room = np.column_stack([np.abs(bound - ink), np.maximum(limits.total - ink.sum(axis=1), 0)])
    speed = np.column_stack([np.abs(step), np.where(on_total, 0, step.sum(axis=1))])
    reach = np.where(speed > 1e-12, room / np.maximum(speed, 1e-12), np.inf)
    wanted = _LONGEST_STEP / np.maximum(np.abs(step).max(axis=1), _LONGEST_STEP)
    blocked = reach.min(axis=1) < wanted
    hit = blocked[:, None] & (np.arange(inks + 1) == reach.argmin(axis=1)[:, None])
    moved = ink + np.minimum(wanted, reach.min(axis=1))[:, None] * step
    moved = np.where(hit[:, :inks], bound, np.clip(moved, 0, limits.highest))

    # With nothing in the way, let go of the constraint that costs most to hold.
    force = gradient + (hessian @ step[..., None])[..., 0] + price[:, None]
    pull = np.column_stack([np.where(ink > 0, force, -force) * (limits.highest > 0), -price])
    holding = np.column_stack([~free, on_total])
    pull = np.where(holding, pull, 0)
    released = ~blocked & (pull.max(axis=1) > 1e-6)
    holding[np.arange(count)[released], pull.argmax(axis=1)[released]] = False
    return moved, holding | hit, blocked | released
