"""The plane model as a printer, once for each way of fitting it."""

from collections.abc import Callable
from typing import ClassVar, Self

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.errors import ColortxError
from colortx.measurements.chart import CMY, CMYK, Chart
from colortx.models.coverage import require_mixes
from colortx.models.model import Facts, Model, Parameters, damaged, saved_array
from colortx.models.thesis import planes_fit
from colortx.models.thesis.planes import Planes

_TERMS = ("alpha", "beta", "gamma")


class Plane(Model):
    """Knows colours and no spectra, whatever its chart has."""

    kind: ClassVar[str] = "plane"
    _method: ClassVar[Callable[[Chart], Planes]] = planes_fit.fit_colours

    def __init__(self, chart: Chart, planes: Planes) -> None:
        super().__init__(chart)
        self.planes = planes

    @classmethod
    def require(cls, chart: Chart) -> None:
        if chart.inks not in (CMYK, CMY):
            raise ColortxError(f"the plane model is for CMY and CMYK, and this chart is {''.join(chart.inks)}.")
        require_mixes(chart)

    @classmethod
    def fit(cls, chart: Chart) -> Self:
        planes = cls._method(chart.averaged())
        if not _meet(planes, len(chart.inks)):
            raise ColortxError(
                f"the {cls.kind} model does not suit these measurements: for some ink mixes its three planes "
                "have no point in common. Choose another model."
            )
        return cls(chart, planes)

    def _lab(self, ink: Floats) -> Floats:
        return self.planes.lab(ink)

    def learned(self) -> Facts:
        patches, names, black = self.believed.averaged(), self.inks[:3], len(self.inks) > 3
        lightness = self.planes.lightness(patches.ink, patches.lab)
        return {
            "coefficients": [
                {"ink": name, "term": term} | dict(zip("pqr", quadratic, strict=True))
                for name, terms in zip(names, self.planes.coefficients.tolist(), strict=True)
                for term, quadratic in zip(_TERMS, terms, strict=True)
            ],
            "replacement": [
                {"ink": name, "k1": k1 if black else None, "k2": k2 if black else None}
                | {"r2": planes_fit.r_squared(patches.lab[:, 0], predicted)}
                for name, (k1, k2), predicted in zip(names, self.planes.k.T.tolist(), lightness.T, strict=True)
            ],
            "planes": [
                {"ink": names[level.ink], "tint": 100 * level.amount, "black": 100 * level.black}
                | dict(zip(_TERMS, level.plane.tolist(), strict=True))
                | {"r2": level.r2, "patches": level.patches}
                for level in planes_fit.levels(patches)
            ],
        }

    def parameters(self) -> Parameters:
        return {"coefficients": self.planes.coefficients.tolist(), "k": self.planes.k.tolist()}

    @classmethod
    def restore(cls, chart: Chart, parameters: Parameters) -> Self:
        planes = Planes(saved_array(parameters, "coefficients", 3, 3, 3), saved_array(parameters, "k", 2, 3))
        if planes.k[0].min() <= 0 or planes.k[1].max() > 1:
            raise damaged("k")
        if not _meet(planes, len(chart.inks)):
            raise damaged("coefficients")
        return cls(chart, planes)


class PlainPlane(Plane):
    kind, _method = "plane-plain", planes_fit.fit_plain


class Plane1(Plane):
    kind, _method = "plane-1", planes_fit.fit_method_1


class Plane2(Plane):
    kind, _method = "plane-2", planes_fit.fit_method_2


class Plane3(Plane):
    kind, _method = "plane-3", planes_fit.fit_method_3


def _meet(planes: Planes, inks: int) -> bool:
    """Whether every ink mix has a colour."""
    determinant = planes.determinant(mesh(*[np.linspace(0, 1, 9)] * inks).reshape(-1, inks))
    return bool(np.all(determinant * np.sign(determinant[0]) > 0.01 * np.abs(determinant).max()))
