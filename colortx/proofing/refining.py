"""A proofer, corrected by measurements of what it has just printed."""

import itertools

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de00
from colortx.colorimetry.light import Light
from colortx.colorimetry.spaces import compress, expand
from colortx.colorimetry.spectra import resampled, spectra_to_lab
from colortx.errors import ColortxError
from colortx.measurements.chart import Chart
from colortx.models.brighteners import chart_under
from colortx.models.hybrid.correction import Correction
from colortx.models.hybrid.kernel import Kernel
from colortx.models.hybrid.process import Process
from colortx.models.printer import FittedPerLight, Printer, Wrapper
from colortx.proofing.borrowing import Borrowed

_FEWEST = 12  # mixes
_DRIFT = 6.0  # median dE00: a proofer that is further off has printed something else
_LENGTHS, _NOISES = (0.5, 1.0, 2.0), (0.003, 0.03, 0.3, 3.0)


def refined(proofer: Printer, measured: Chart) -> Printer:
    """Return the proofer, corrected to agree with a measured proof that is listed with the proofer's own inks.

    A proof that was measured without spectra still corrects the proofer's spectra, as borrowing does.
    """
    chart = measured.averaged()
    if len(chart) < _FEWEST:
        raise ColortxError(
            f"it has {len(chart)} different patches, and refining needs {_FEWEST}. Measure a larger strip."
        )
    lab = proofer.lab(chart.ink)
    if (miss := np.median(de00(chart.lab, lab))) > _DRIFT:
        raise ColortxError(
            f"its colours lie a median of {miss:.1f} dE00 from what the link should print, which is no drift. "
            "Give a proof that was printed through this link, with the press's ink values."
        )
    if isinstance(proofer, FittedPerLight):
        return _CorrectedPerLight(proofer, chart)
    if proofer.wavelengths is None or chart.spectra is None or chart.wavelengths is None:
        corrected = _Corrected(proofer, _smooth_part(chart.ink, chart.lab - lab), spectral=False)
        return corrected if proofer.wavelengths is None else Borrowed(corrected, proofer)
    own = resampled(proofer.spectra(chart.ink), proofer.wavelengths, chart.wavelengths)
    errors = resampled(compress(chart.spectra) - compress(own), chart.wavelengths, proofer.wavelengths)
    return _Corrected(proofer, _smooth_part(chart.ink, errors), spectral=True)


class _Corrected(Wrapper):
    """A printer plus a smooth correction: of its Lab, or with `spectral` of the cube roots of its spectra."""

    def __init__(self, printer: Printer, correction: Correction, *, spectral: bool) -> None:
        super().__init__(printer)
        self.wavelengths = printer.wavelengths if spectral else None
        self._correction = correction

    def _spectra(self, ink: Floats) -> Floats:
        return expand(compress(self.printer.spectra(ink)) + self._correction(ink))

    def _lab(self, ink: Floats) -> Floats:
        if self.wavelengths is None:
            return self.printer.lab(ink) + self._correction(ink)
        return spectra_to_lab(self._spectra(ink), self.wavelengths)


class _CorrectedPerLight(_Corrected, FittedPerLight):
    """A corrected model that is fitted anew for each light. Without measured spectra, one correction serves all."""

    def __init__(self, printer: FittedPerLight, measured: Chart) -> None:
        super().__init__(printer, _smooth_part(measured.ink, measured.lab - printer.lab(measured.ink)), spectral=False)
        self._measured = measured

    def under(self, light: Light) -> Printer:
        printer = self.printer.under(light)
        measured = self._measured
        correction = self._correction
        if measured.spectra is not None:
            seen = chart_under(measured, light, self.printer.paper_glow())
            correction = _smooth_part(measured.ink, seen.lab - printer.lab(measured.ink))
        return _Corrected(printer, correction, spectral=False)


def _smooth_part(ink: Floats, errors: Floats) -> Correction:
    """Smooth the errors with the Gaussian process that best predicts each patch from the others, and so drops noise."""

    def process(choice: tuple[float, float]) -> Process:
        length, noise = choice
        return Process(Kernel(np.full(ink.shape[1], length), np.ones(ink.shape[1]), 1.0), ink, np.full(len(ink), noise))

    def left_out_error(choice: tuple[float, float]) -> float:
        fitted = process(choice)
        return float(np.linalg.norm(fitted.solve(errors) / fitted.precision[:, None], axis=1).mean())

    return process(min(itertools.product(_LENGTHS, _NOISES), key=left_out_error)).correction(errors)
