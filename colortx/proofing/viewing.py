"""A printer as it looks under another light (Azuma 2012, eq. 6.1)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import Light
from colortx.colorimetry.spaces import D50, lab_to_xyz, xyz_to_lab
from colortx.colorimetry.spectra import spectra_to_lab, tristimulus_weights
from colortx.errors import ColortxError
from colortx.measurements.chart import Chart
from colortx.models.printer import Printer

Lights = Mapping[Light, float]
"""Each with its weight. The weights sum to 1."""

_GLOW = 0.04  # of reflectance, by which blue must exceed green. Without brighteners, paper rises towards red


class Lit(Printer):
    """Its Lab is what an instrument set to the light reads: relative to that light's white."""

    def __init__(self, printer: Printer, light: Light) -> None:
        self.name, self.inks, self.wavelengths = printer.name, printer.inks, printer.wavelengths
        self.printer, self._light = printer, light

    def _spectra(self, ink: Floats) -> Floats:
        return self.printer.spectra(ink)

    def _lab(self, ink: Floats) -> Floats:
        assert self.wavelengths is not None
        return spectra_to_lab(self._spectra(ink), self.wavelengths, self._light)


class Adapted(Printer):
    """Its Lab is adapted to D50, as ICC tables hold it. Under several lights, it is their weighted mean."""

    def __init__(self, printer: Printer, lights: Lights) -> None:
        assert printer.wavelengths is not None
        self.name, self.inks, self.chart = printer.name, printer.inks, printer.chart
        self.weights = np.array(list(lights.values()))
        bands, self._printer = tuple(printer.wavelengths), printer
        self._to_xyz = np.hstack([tristimulus_weights(bands, light) @ light.adaptation().T for light in lights])

    def each(self, ink: Floats) -> Floats:
        """(..., lights, 3)."""
        return xyz_to_lab((self._printer.spectra(ink) @ self._to_xyz).reshape(*ink.shape[:-1], -1, 3), D50)

    def _lab(self, ink: Floats) -> Floats:
        return self.weights @ self.each(ink)


class Unadapted(Printer):
    """A profile that was built for a light, with the adaptation taken out again. Its Lab is as `Lit`'s."""

    def __init__(self, profile: Printer, light: Light) -> None:
        self.name, self.inks, self._profile, self._light = profile.name, profile.inks, profile, light

    def _lab(self, ink: Floats) -> Floats:
        return from_adapted(self._profile.lab(ink), self._light)


def to_adapted(lab: Floats, light: Light) -> Floats:
    """From Lab that is relative to the light's white."""
    return xyz_to_lab(lab_to_xyz(lab, light.white) @ light.adaptation().T, D50)


def from_adapted(lab: Floats, light: Light) -> Floats:
    return xyz_to_lab(lab_to_xyz(lab, D50) @ np.linalg.inv(light.adaptation()).T, light.white)


def chart_under(chart: Chart, light: Light) -> Chart:
    if light.is_standard:
        return chart
    if chart.spectra is None or chart.wavelengths is None:
        raise ColortxError(f"{chart.name} has no spectra, so its colours under {light} are unknown. Measure spectra.")
    return replace(chart, lab=spectra_to_lab(chart.spectra, chart.wavelengths, light))


def has_brighteners(paper: Floats, wavelengths: Floats) -> bool:
    """They give back ultraviolet as blue, so the paper's spectrum has a hump near 440 nm."""
    blue, green = (np.interp(bands, wavelengths, paper) for bands in (range(420, 461, 5), range(520, 581, 5)))
    return bool(blue.max() > green.mean() + _GLOW)
