"""A printer as it looks under another light (Azuma 2012, eq. 6.1)."""

from collections.abc import Mapping

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import Light
from colortx.colorimetry.spaces import D50, lab_to_xyz, xyz_to_lab
from colortx.colorimetry.spectra import tristimulus_weights
from colortx.models.printer import Printer, Wrapper

Lights = Mapping[Light, float]
"""Lights, each with its weight. The weights sum to 1."""


def lit(printer: Printer, light: Light) -> Printer:
    """A printer of which `knows_lights` is true, as an instrument set to the light reads it."""
    return printer if light.is_standard else printer.under(light)


def adapted(printer: Printer, lights: Lights) -> Printer:
    """Return the printer as profiles and links hold it: seen under the lights, and adapted to D50."""
    return printer if all(light.is_standard for light in lights) else Adapted(printer, lights)


class Adapted(Wrapper):
    """A printer whose Lab is adapted to D50, as ICC tables hold it. Under several lights it is their weighted mean."""

    def __init__(self, printer: Printer, lights: Lights) -> None:
        super().__init__(printer)
        self.wavelengths = None
        self.weights = np.array(list(lights.values()))
        if printer.wavelengths is None:
            self._lit = {light: lit(printer, light) for light in lights}
            return
        # One prediction of the spectra, and of their glow, serves all the lights.
        each = {
            light: tristimulus_weights(tuple(printer.wavelengths), light) @ light.adaptation().T for light in lights
        }
        self._to_xyz = np.hstack(list(each.values()))
        self._glow = glow if (glow := printer.paper_glow()) and any(map(glow.changes, lights)) else None
        if glow:
            self._glow_to_xyz = np.hstack([light.sets_glow * glow.shift(light) @ each[light] for light in lights])

    def each(self, ink: Floats) -> Floats:
        """Return the adapted Lab under each light, shaped (..., lights, 3)."""
        if self.printer.wavelengths is None:
            return np.stack([to_adapted(printer.lab(ink), light) for light, printer in self._lit.items()], axis=-2)
        spectra = self.printer.spectra(rows := ink.reshape(-1, len(self.inks)))
        xyz = spectra @ self._to_xyz + (self._glow.emitted(rows, spectra) @ self._glow_to_xyz if self._glow else 0)
        return xyz_to_lab(xyz.reshape(*ink.shape[:-1], -1, 3), D50)

    def _lab(self, ink: Floats) -> Floats:
        return self.weights @ self.each(ink)


class Unadapted(Wrapper):
    """A profile that was built for a light, with the adaptation taken out again. Its Lab is as `Lit`'s."""

    def __init__(self, profile: Printer, light: Light) -> None:
        super().__init__(profile)
        self.chart = None  # The measurements are for D50.
        self.adaptation = None
        self._light = light

    def _lab(self, ink: Floats) -> Floats:
        return from_adapted(self.printer.lab(ink), self._light)


def to_adapted(lab: Floats, light: Light) -> Floats:
    """Adapt Lab that is relative to the light's white to D50, by linear Bradford."""
    return xyz_to_lab(lab_to_xyz(lab, light.white) @ light.adaptation().T, D50)


def from_adapted(lab: Floats, light: Light) -> Floats:
    """Undo `to_adapted`."""
    return xyz_to_lab(lab_to_xyz(lab, D50) @ np.linalg.inv(light.adaptation()).T, light.white)
