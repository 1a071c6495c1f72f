"""Neugebauer's model and its two modifications (section 5.2). They differ in n, and in how a tint's area is found."""

from typing import ClassVar, Self

import numpy as np

from colortx.arrays import Floats, in_chunks
from colortx.measurements.chart import Chart
from colortx.models.bands import BandModel
from colortx.models.coverage import require_tints
from colortx.models.model import Facts, Parameters, damaged, saved_array
from colortx.models.overprints import demichel, estimated_overprints
from colortx.models.ramps import curves
from colortx.models.thesis.overprints_and_ramps import AreaCurve, OverprintsAndRamps, saved_curves, saved_overprints

_LARGEST_N = 20.0  # At this n the mixing is almost logarithmic, so a larger n changes nothing.
_LEAST_CONTRAST = 0.02  # Where the solid's and the paper's reflectance differ by less, eq. 5.6 divides noise by noise.


def effective_area(ramp: Floats) -> Floats:
    """Return each tint's Murray-Davies area, by least squares over the bands of a paper-to-solid ramp (eq. 5.3)."""
    contrast = ramp[-1] - ramp[0]
    return np.clip((ramp - ramp[0]) @ contrast / max(contrast @ contrast, 1e-12), 0, 1)


def spectral_area(ramp: Floats) -> Floats:
    """Return each tint's area in each band, shaped (tints, bands) (eq. 5.6).

    Where the solid reflects like the paper the quotient is unstable (section 5.5.5), so there it fades into the tint's
    `effective_area`.
    """
    contrast = ramp[-1] - ramp[0]
    doubt = _LEAST_CONTRAST**4 / (contrast**2 + _LEAST_CONTRAST**2)
    return np.clip(((ramp - ramp[0]) * contrast + doubt * effective_area(ramp)[:, None]) / (contrast**2 + doubt), 0, 1)


def yule_nielsen_area(ramp: Floats, n: float) -> tuple[Floats, float]:
    """Return each tint's Yule-Nielsen area (eq. 4.2), and the residual sum of squares in reflectance."""
    roots = ramp ** (1 / n)
    area, contrast = effective_area(roots), roots[-1] - roots[0]
    for _ in range(4):  # Gauss-Newton in reflectance, starting from the least-squares area for the n-th roots.
        mixed = roots[0] + area[:, None] * contrast
        slope = n * mixed ** (n - 1) * contrast
        area = np.clip(area + ((ramp - mixed**n) * slope).sum(axis=1) / ((slope**2).sum(axis=1) + 1e-12), 0, 1)
    return area, float(((ramp - (roots[0] + area[:, None] * contrast) ** n) ** 2).sum())


class Neugebauer(BandModel):
    """Neugebauer's model: the overprints mix by area (eqs. 5.1-5.3). For one ink it is Murray-Davies (eq. 4.1)."""

    kind: ClassVar[str] = "neugebauer"

    def __init__(self, chart: Chart, overprints: Floats, n: float, areas: list[AreaCurve]) -> None:
        super().__init__(chart)
        self._overprints, self._n, self._areas = overprints, n, areas

    @classmethod
    def require(cls, chart: Chart) -> None:
        require_tints(chart)

    @classmethod
    def fit(cls, chart: Chart) -> Self:
        measured = OverprintsAndRamps.of(chart.averaged())
        n, areas = cls._fit_areas(measured.ramps)
        pairs = zip(measured.tints, areas, strict=True)
        fitted = [AreaCurve(tints, area.reshape(len(tints), -1)) for tints, area in pairs]
        return cls(chart, measured.overprints, n, fitted)

    @staticmethod
    def _fit_areas(ramps: list[Floats]) -> tuple[float, list[Floats]]:
        """Return the Yule-Nielsen n, and the dot areas of each ramp's tints."""
        return 1.0, [effective_area(ramp) for ramp in ramps]

    def _spectra(self, ink: Floats) -> Floats:
        return in_chunks(self._mixed, ink)

    def _mixed(self, ink: Floats) -> Floats:
        areas = np.stack([curve(amounts) for curve, amounts in zip(self._areas, ink.T, strict=True)], axis=-1)
        return np.einsum("...o,...o->...", demichel(areas), self._overprints.T ** (1 / self._n)) ** self._n

    def learned(self) -> Facts:
        areas = [curves(curve.tints, area=curve.areas.mean(axis=1)) for curve in self._areas]
        by_ink = dict(zip(self.inks, areas, strict=True))
        return {"areas": by_ink, "estimated_overprints": estimated_overprints(self.inliers)}

    def parameters(self) -> Parameters:
        saved = [curve.parameters() for curve in self._areas]
        return {"overprints": self._overprints.tolist(), "n": self._n, "curves": saved}

    @classmethod
    def restore(cls, chart: Chart, parameters: Parameters) -> Self:
        overprints, n = saved_overprints(parameters, chart), float(saved_array(parameters, "n"))
        if not 1 <= n <= _LARGEST_N:
            raise damaged("n")
        width = overprints.shape[1] if issubclass(cls, SpectralNeugebauer) else 1
        return cls(chart, overprints, n, saved_curves(parameters, len(chart.inks), width))


class YuleNielsen(Neugebauer):
    """The Yule-Nielsen model: the overprints' n-th roots mix by area (eq. 5.4), with one n for all inks."""

    kind = "yule-nielsen"

    @staticmethod
    def _fit_areas(ramps: list[Floats]) -> tuple[float, list[Floats]]:
        from scipy.optimize import minimize_scalar

        def misfit(exponent: float) -> float:
            return sum(yule_nielsen_area(ramp, 1 / exponent)[1] for ramp in ramps)

        n = float(1 / minimize_scalar(misfit, bounds=(1 / _LARGEST_N, 1)).x)
        return n, [yule_nielsen_area(ramp, n)[0] for ramp in ramps]

    def learned(self) -> Facts:
        return {"n": self._n} | super().learned()


class SpectralNeugebauer(Neugebauer):
    """Neugebauer's model with dot areas that differ from band to band (eqs. 5.5, 5.6)."""

    kind = "spectral-neugebauer"
    needs_spectra = True

    @staticmethod
    def _fit_areas(ramps: list[Floats]) -> tuple[float, list[Floats]]:
        return 1.0, [spectral_area(ramp) for ramp in ramps]

    def learned(self) -> Facts:
        assert self.wavelengths is not None
        half = {
            name: {"nm": self.wavelengths.tolist(), "area": (100 * curve(np.array(0.5))).tolist()}
            for name, curve in zip(self.inks, self._areas, strict=True)
        }
        return super().learned() | {"spectral_areas": half}
