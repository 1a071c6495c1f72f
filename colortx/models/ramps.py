"""Ramps: the tints of one ink alone, from paper to its solid."""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Flags, Floats
from colortx.measurements.chart import Chart

TINTS = np.linspace(0, 1, 21)
"""The tints at which a smooth curve is sampled for display."""


@dataclass(frozen=True, eq=False)
class Ramp:
    """The colours, and the spectra if they are known, of one ink's tints. The arrays have a row for each tint."""

    tints: Floats
    """The amounts of ink, rising from 0 to 1."""
    lab: Floats
    spectra: Floats | None = None


def ramp_rows(ink: Floats, index: int) -> Flags:
    """Return which rows of `ink` hold no ink other than the one at `index`. Paper is among them."""
    return np.delete(ink, index, axis=1).sum(axis=1) == 0


def measured_ramps(chart: Chart) -> dict[str, Ramp]:
    """Return, by ink name, the ramp of each ink for which the chart has paper, the solid and a tint between them."""
    patches = chart.averaged()
    ramps = {}
    for index, name in enumerate(chart.inks):
        ramp = patches.rows(ramp_rows(patches.ink, index))
        if len(ramp) > 2 and (ramp.ink[0, index], ramp.ink[-1, index]) == (0, 1):
            ramps[name] = Ramp(ramp.ink[:, index], ramp.lab, ramp.spectra)
    return ramps


def curves(tints: Floats, **fractions: Floats) -> dict[str, list[float]]:
    """Return tints, and named quantities of 0-1 at those tints, as lists in percent for a report."""
    return {name: (100 * values).tolist() for name, values in {"tint": tints, **fractions}.items()}
