"""The default model: halftone physics, plus a smooth learned correction of what it misses."""

from typing import Self

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import compress, expand
from colortx.measurements.chart import Chart
from colortx.models.bands import bands_to_lab, chart_bands
from colortx.models.correction import Correction
from colortx.models.coverage import require_coverage
from colortx.models.halftone import Halftone
from colortx.models.model import Model, Parameters
from colortx.threads import serial_algebra


class Hybrid(Model):
    """The correction is added to each band's cube root, where equal errors look about equal."""

    kind = "hybrid"

    def __init__(self, chart: Chart, halftone: Halftone, correction: Correction) -> None:
        super().__init__(chart)
        self.wavelengths = chart.wavelengths
        self._halftone, self._correction = halftone, correction

    @classmethod
    def require(cls, chart: Chart) -> None:
        require_coverage(chart.averaged())

    @classmethod
    @serial_algebra()
    def fit(cls, chart: Chart) -> Self:
        patches = chart.averaged()
        halftone = Halftone.fit(patches)
        predicted = halftone(patches.ink)
        residuals = compress(chart_bands(patches)) - compress(predicted)
        colour_errors = patches.lab - bands_to_lab(predicted, patches.wavelengths)
        return cls(chart, halftone, Correction.fit(patches.ink, residuals, colour_errors))

    def _spectra(self, ink: Floats) -> Floats:
        return np.maximum(expand(compress(self._halftone(ink)) + self._correction(ink)), 0)

    def _lab(self, ink: Floats) -> Floats:
        return bands_to_lab(self._spectra(ink), self.wavelengths)

    def parameters(self) -> Parameters:
        return {"halftone": self._halftone.parameters(), "correction": self._correction.parameters()}

    @classmethod
    def restore(cls, chart: Chart, parameters: Parameters) -> Self:
        inks, bands = len(chart.inks), chart_bands(chart).shape[1]
        halftone = Halftone.restore(parameters["halftone"], inks, bands)
        return cls(chart, halftone, Correction.restore(parameters["correction"], inks, bands))
