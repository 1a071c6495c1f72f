"""Ramps: the tints of one ink alone, from paper to its solid."""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Flags, Floats
from colortx.measurements.chart import Chart
from colortx.models.model import Facts
from colortx.models.printer import Printer

TINTS = np.linspace(0, 1, 21)
"""Where a smooth curve is sampled to be shown."""


@dataclass(frozen=True, eq=False)
class Ramp:
    tints: Floats
    """Rising from 0 to 1."""
    lab: Floats
    spectra: Floats | None = None


def ramp_rows(ink: Floats, index: int) -> Flags:
    """Which patches hold no ink but this one."""
    return np.delete(ink, index, axis=1).sum(axis=1) == 0


def measured_ramps(chart: Chart) -> dict[str, Ramp]:
    """The ramp of each ink of which the chart has paper, the solid and a tint between."""
    patches = chart.averaged()
    ramps = {}
    for index, name in enumerate(chart.inks):
        ramp = patches.rows(ramp_rows(patches.ink, index))
        if len(ramp) > 2 and (ramp.ink[0, index], ramp.ink[-1, index]) == (0, 1):
            ramps[name] = Ramp(ramp.ink[:, index], ramp.lab, ramp.spectra)
    return ramps


def predicted_ramps(printer: Printer) -> dict[str, Ramp]:
    inks = TINTS[:, None] * np.eye(len(printer.inks))[:, None]
    return {name: Ramp(TINTS, lab) for name, lab in zip(printer.inks, printer.lab(inks), strict=True)}


def curves(tints: Floats, **fractions: Floats) -> Facts:
    """Some shares of an area along a ramp, as lists in percent."""
    return {name: (100 * values).tolist() for name, values in {"tint": tints, **fractions}.items()}
