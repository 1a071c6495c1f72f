"""The learned half of the hybrid model: a Gaussian process over ink mixes.

The kernel is a product with one factor per ink. For amounts u and v of that ink it is

    (1 + fade * (1 - u) * (1 - v) + detail * matern52(|u - v| / length)) / (1 + fade / 3 + detail)

Multiplied out, this has terms for one ink alone, for pairs, and so on, so what one ramp
teaches carries over to every mix. `fade` lets an error shrink as another ink covers it.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError
from colortx.models.model import Parameters, saved_array

_TUNING_PATCHES = 500  # the kernel is tuned on this many; the weights use all
_SHORTEST_LENGTH = 0.15  # anything finer is noise, and would show as bands in a gradient
_LEAST_NOISE = 1e-7  # relative to the kernel's variance; keeps the Cholesky factor well conditioned
_CHUNK = 1024


@dataclass(frozen=True, eq=False)
class Kernel:
    lengths: Floats
    details: Floats
    fade: float

    def factor(self, ink: int, first: Floats, second: Floats) -> Floats:
        """One ink's factor, for every pair of its amounts."""
        # Charts and grids reuse a few levels, so work on the distinct ones.
        (u, rows), (v, columns) = np.unique(first, return_inverse=True), np.unique(second, return_inverse=True)
        r = math.sqrt(5) * np.abs(u[:, None] - v) / self.lengths[ink]
        total = 1 + self.fade * np.outer(1 - u, 1 - v) + self.details[ink] * (1 + r + r * r / 3) * np.exp(-r)
        factor: Floats = (total / (1 + self.fade / 3 + self.details[ink]))[:, columns][rows]
        return factor

    def __call__(self, first: Floats, second: Floats, inks: range | None = None) -> Floats:
        """The covariance between two sets of mixes, or the part of it that belongs to some `inks`."""
        product = np.ones((len(first), len(second)))
        for ink in range(len(self.lengths)) if inks is None else inks:
            product *= self.factor(ink, first[:, ink], second[:, ink])
        return product


@dataclass(frozen=True, eq=False)
class Correction:
    """The process's mean: kernel(ink, centres) @ weights."""

    kernel: Kernel
    centres: Floats
    weights: Floats

    def __call__(self, ink: Floats) -> Floats:
        # On a full grid the product splits into the leading and the trailing inks, at a fraction of the cost.
        half = ink.shape[1] // 2
        blocks = _as_grid(ink, half)
        if blocks is not None:
            outer = self.kernel(blocks[:, 0], self.centres, range(half))
            inner = self.kernel(blocks[0], self.centres, range(half, ink.shape[1]))
            return np.concatenate([inner @ (row[:, None] * self.weights) for row in outer])
        chunks = np.split(ink, range(_CHUNK, len(ink), _CHUNK))
        return np.concatenate([self.kernel(chunk, self.centres) @ self.weights for chunk in chunks])

    @classmethod
    def fit(cls, ink: Floats, residuals: Floats, colour_errors: Floats) -> Self:
        """Learn `residuals`, with the smoothness and the noise level that best explain the `colour_errors` (Lab)."""
        from scipy.linalg import cho_factor, cho_solve

        sample = np.random.default_rng(0).permutation(len(ink))[:_TUNING_PATCHES]
        kernel, noise = _tune(ink[sample], colour_errors[sample])
        covariance = kernel(ink, ink)
        # Paper gets no noise: every relative colour is measured against it, so it must come out exactly.
        covariance[np.diag_indices(len(ink))] += noise * ink.any(axis=1)
        return cls(kernel, ink, cho_solve(cho_factor(covariance, overwrite_a=True), residuals))

    def parameters(self) -> Parameters:
        kernel = self.kernel
        arrays = {
            "lengths": kernel.lengths,
            "details": kernel.details,
            "centres": self.centres,
            "weights": self.weights,
        }
        return {"fade": kernel.fade} | {name: array.tolist() for name, array in arrays.items()}

    @classmethod
    def restore(cls, saved: Parameters, inks: int, bands: int) -> Self:
        lengths, details = saved_array(saved, "lengths", inks), saved_array(saved, "details", inks)
        fade = float(saved_array(saved, "fade"))
        if min(*lengths, *details, fade) <= 0:
            raise ColortxError("its kernel is damaged. Fit the chart again.")
        centres = saved_array(saved, "centres", None, inks)
        return cls(Kernel(lengths, details, fade), centres, saved_array(saved, "weights", len(centres), bands))


def _as_grid(ink: Floats, half: int) -> Floats | None:
    """Rows as (leading mixes, trailing mixes, inks), if they pair every mix of the first `half` inks with the rest."""
    leading = ink[:, :half]
    run = int(np.argmax(np.any(leading != leading[:1], axis=1))) if len(ink) else 0
    if run <= 1 or len(ink) % run:
        return None
    blocks = ink.reshape(-1, run, ink.shape[1])
    same_leading = np.all(blocks[:, :, :half] == blocks[:, :1, :half])
    same_trailing = np.all(blocks[:, :, half:] == blocks[:1, :, half:])
    return blocks if same_leading and same_trailing else None


def _tune(ink: Floats, errors: Floats) -> tuple[Kernel, float]:
    """The kernel and noise of the highest marginal likelihood. Each column of `errors` has a scale of its own."""
    from scipy.linalg import cho_factor, cho_solve
    from scipy.optimize import minimize

    patches, inks = ink.shape
    # Logarithms of: a length per ink, a detail per ink, fade, noise. A wide prior steadies small charts.
    usual, prior_variance = np.log([*[0.5] * inks, *[1.0] * inks, 1.0, 0.02]), 4.0

    def kernel_of(logs: Floats) -> Kernel:
        return Kernel(np.exp(logs[:inks]), np.exp(logs[inks:-2]), math.exp(logs[-2]))

    def cost(logs: Floats) -> tuple[float, Floats]:
        factors = [kernel_of(logs).factor(i, ink[:, i], ink[:, i]) for i in range(inks)]
        covariance, noise = np.prod(factors, axis=0), math.exp(logs[-1])
        cholesky = cho_factor(covariance + noise * np.eye(patches))
        inverse = cho_solve(cholesky, np.eye(patches))
        solved = inverse @ errors
        scales = (solved * errors).sum(axis=0) / patches + 1e-12
        value = patches / 2 * np.log(scales).sum() + len(scales) * np.log(np.diag(cholesky[0])).sum()

        slope = (len(scales) * inverse - (solved / scales) @ solved.T) / 2  # of the value, by each covariance
        gradient = np.zeros_like(logs)
        gradient[-1] = np.trace(slope) * noise
        for i, factor in enumerate(factors):
            by_factor = slope * covariance / factor
            for index in (i, inks + i, -2):
                nudged = logs.copy()
                nudged[index] += 1e-6
                gradient[index] += np.vdot(by_factor, kernel_of(nudged).factor(i, ink[:, i], ink[:, i]) - factor) / 1e-6
        offset = logs - usual
        return value + offset @ offset / (2 * prior_variance), gradient + offset / prior_variance

    bounds = np.log([*[(_SHORTEST_LENGTH, 20)] * inks, *[(1e-3, 1e3)] * (inks + 1), (_LEAST_NOISE, 1e3)])
    best = minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-4, "maxiter": 40}).x
    return kernel_of(best), math.exp(best[-1])
