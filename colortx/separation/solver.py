"""The inverse of a sampled printer under ink limits, for many colours at once.

For each target colour it minimises

    |metric @ (colour(ink) - target)|^2 + |firmness * (ink - preferred)|^2

subject to 0 <= ink <= highest and sum(ink) <= limit.
"""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.lut.table import Table
from colortx.separation.descent import best_descent
from colortx.threads import in_parallel

_BATCH = 4096
_SEEDS_PER_INK = 8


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
    """What to solve for. The other arrays are broadcast to the leading shape of `targets`."""

    targets: Floats
    metric: Floats
    """(..., 3, 3): weighs the colour error."""
    preferred: Floats
    """(..., inks): decides among mixes that print the same colour."""
    firmness: Floats
    """(..., inks): the colour error that is as bad as missing a preferred ink by 100%."""

    def rows(self, inks: int) -> list[Floats]:
        """The four arrays, each with one flat row per colour."""
        parts = (self.targets, self.metric, self.preferred, self.firmness)
        return [
            np.ascontiguousarray(np.broadcast_to(part, self.targets.shape[:-1] + shape), float).reshape(-1, *shape)
            for part, shape in zip(parts, ((3,), (3, 3), (inks,), (inks,)), strict=True)
        ]


class Solver:
    def __init__(self, colours: Table) -> None:
        """`colours` maps four inks, on even nodes from 0 to 1, to the space in which targets are given."""
        self.colours = colours
        # Slopes are interpolated like the colours. A cell's own would jump at its faces, and trap answers there.
        by_ink = [np.gradient(colours.values, axis, axis=ink, edge_order=2) for ink, axis in enumerate(colours.axes)]
        slopes = np.stack(by_ink, axis=-1)
        nodes = colours.values.shape[:-1]
        self._linearised = np.concatenate([colours.values, slopes.reshape(*nodes, -1)], axis=-1, dtype=np.float32)

    def first_guess(self, goal: Goal, limits: Limits) -> Floats:
        """For each target, the nearest of a coarse grid of the mixes that have no room for more black.

        Gamuts are not convex, so the search must start near the answer, as the goal's own metric sees it.
        """
        inks = len(limits.highest)
        if limits.highest[-1]:
            seeds = mesh(*[np.linspace(0, 1, _SEEDS_PER_INK)] * inks).reshape(-1, inks)
        else:  # an RGB driver's shadows fold tightly, and three inks leave time for more seeds
            seeds = mesh(*[np.linspace(0, 1, 2 * _SEEDS_PER_INK)] * (inks - 1), np.ones(1)).reshape(-1, inks)
        seeds = limits.impose(seeds[(seeds[:, :-1].min(axis=1) == 0) | (seeds[:, -1] == 1)])
        # With Q = metric' metric, the distance of seed s from target t ranks as s'Qs - 2 t'Qs: one matrix product.
        targets, metric, *_ = goal.rows(inks)
        colours, form = self.colours(seeds), metric.transpose(0, 2, 1) @ metric
        by_seed = np.hstack([(colours[:, :, None] * colours[:, None]).reshape(-1, 9), colours], dtype=np.float32).T
        by_target = np.column_stack([form.reshape(-1, 9), -2 * (form @ targets[..., None])[..., 0]])
        chunks = np.split(by_target.astype(np.float32), range(256, len(by_target), 256))
        nearest = np.concatenate(in_parallel(lambda chunk: (chunk @ by_seed).argmin(axis=1), chunks))
        return seeds[nearest].reshape(*goal.targets.shape[:-1], inks)

    def solve(self, goal: Goal, start: Floats, limits: Limits) -> Floats:
        """The best inks for each row of the goal, searched for from `start`."""
        ink = np.ascontiguousarray(limits.impose(start)).reshape(-1, start.shape[-1])
        parts, highest, descend = goal.rows(ink.shape[1]), limits.highest.astype(float), best_descent()

        def solve_batch(first: int) -> None:
            targets, metric, preferred, firmness, found = (part[first : first + _BATCH] for part in (*parts, ink))
            descend(self._linearised, targets, metric, preferred, firmness, highest, limits.total, found)

        in_parallel(solve_batch, range(0, len(ink), _BATCH))
        return ink.reshape(start.shape)
