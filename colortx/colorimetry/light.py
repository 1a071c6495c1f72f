"""Lights: CIE illuminants, colour temperatures and measured lamps."""

import functools
import re
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.science import colour_science, quietly
from colortx.colorimetry.spaces import BRADFORD, D50
from colortx.errors import ColortxError, require_choice

FINE = np.arange(360.0, 781)
"""nm: the range of ASTM E308's tables, at the step at which every light is kept."""

_OBSERVERS = {2: "CIE 1931 2 Degree Standard Observer", 10: "CIE 1964 10 Degree Standard Observer"}
_TRADE_NAMES = {"TL84": "F11", "CWF": "F2"}
_COOLEST, _DAYLIGHT, _HOTTEST = 1000, 5000, 25000  # K
_WHITISH = 0.05  # Duv: further from the Planckian locus, CIE 15 gives a light no temperature


@dataclass(frozen=True)
class Light:
    name: str
    power: tuple[float, ...]
    """At FINE, on any scale."""
    observer: int = 2

    def __post_init__(self) -> None:
        require_choice("observer", self.observer, _OBSERVERS)

    def __str__(self) -> str:
        return self.name if self.observer == 2 else f"{self.name}, {self.observer} degree observer"

    @classmethod
    def measured(cls, name: str, wavelengths: Floats, power: Floats) -> Self:
        """From rising wavelengths at any steps. The end readings stand for what lies beyond them."""
        # A mean over each nanometre keeps the energy of a line that is narrower than that.
        fine = np.interp(FINE[:, None] + np.linspace(-0.475, 0.475, 20), wavelengths, power).mean(axis=1)
        if fine[(FINE >= 400) & (FINE <= 700)].max() <= 0:
            raise ColortxError("its spectrum is zero all over the visible range. Measure the lamp again.")
        if fine.min() < -0.05 * fine.max():
            raise ColortxError(
                "its spectrum is negative in places. Calibrate the meter's dark level, and measure again."
            )
        return cls(name, tuple(np.maximum(fine / fine.max(), 0)))

    @property
    def is_standard(self) -> bool:
        """Whether this is the light and observer of charts and profiles."""
        return self == standard_light()

    @property
    def white(self) -> Floats:
        """XYZ, with Y = 1."""
        white = np.array(self.power) @ self.matching_functions().values
        return white / white[1]

    def adaptation(self, degree: float = 1.0) -> Floats:
        """The linear Bradford matrix from this light's XYZ to D50's. At `degree` 0 the eye stays adapted to D50."""
        gains = degree * (BRADFORD @ D50) / (BRADFORD @ self.white) + 1 - degree
        return np.linalg.inv(BRADFORD) @ np.diag(gains) @ BRADFORD

    def require_white(self) -> None:
        """Lab divides by the white, and an eye cannot adapt to a coloured lamp."""
        cones = BRADFORD @ self.white / (BRADFORD @ D50)
        if min(cones.min(), self.white.min()) < 0.01:
            raise ColortxError(f"{self.name} is too strongly coloured to judge colour under. Give a white light.")

    def temperature(self) -> tuple[float, float] | None:
        """The correlated colour temperature in K and Duv, after Ohno (2013). None for a coloured light."""
        with quietly() as colour:
            kelvin, duv = colour.temperature.XYZ_to_CCT_Ohno2013(replace(self, observer=2).white)
        return (float(kelvin), float(duv)) if abs(duv) <= _WHITISH and _COOLEST <= kelvin <= _HOTTEST * 1.01 else None

    def rendering_index(self) -> float:
        """CIE 13.3's Ra."""
        with quietly() as colour:
            return float(colour.colour_rendering_index(self.distribution()))

    def distribution(self) -> Any:
        return colour_science().SpectralDistribution(np.array(self.power), FINE)

    def matching_functions(self) -> Any:
        return _matching_functions(self.observer)


@functools.cache
def _matching_functions(observer: int) -> Any:
    colour = colour_science()
    return colour.MSDS_CMFS[_OBSERVERS[observer]].copy().trim(colour.SpectralShape(FINE[0], FINE[-1], 1))


@functools.cache
def standard_light() -> Light:
    return _tabulated("D50")


def light_names() -> list[str]:
    """Those that the CIE tabulates."""
    return [name.replace("FL", "F") for name in colour_science().SDS_ILLUMINANTS if not name.startswith("ISO")]


def named_light(name: str) -> Light | None:
    """A CIE name in any usual spelling, or a temperature such as 3000K."""
    key = re.sub(r"^FL", "F", re.sub(r"^(CIE)?(ILLUMINANT)?", "", re.sub(r"[\s_-]", "", name.upper())))
    key = _TRADE_NAMES.get(key, key)
    if known := {known.replace("-", ""): known for known in light_names()}.get(key):
        return _tabulated(known)
    if match := re.fullmatch(r"D([4-9]\d|1\d\d|2[0-4]\d)", key):
        return _daylight(key, 100 * int(match[1]) * 1.4388 / 1.438)  # the D series is named on an older scale
    if not (match := re.fullmatch(r"(\d+(?:\.\d+)?)K", key)):
        return None
    kelvin = float(match[1])
    if not _COOLEST <= kelvin <= _HOTTEST:
        raise ColortxError(f"a light's temperature must be from {_COOLEST}K to {_HOTTEST}K, and not {key}.")
    if kelvin >= _DAYLIGHT:
        return _daylight(key, kelvin)
    with quietly() as colour:
        return _resampled(key, colour.sd_blackbody(kelvin, colour.SpectralShape(FINE[0], FINE[-1], 1)))


def _daylight(name: str, kelvin: float) -> Light:
    with quietly() as colour:
        return _resampled(name, colour.sd_CIE_illuminant_D_series(colour.temperature.CCT_to_xy_CIE_D(kelvin)))


def _tabulated(name: str) -> Light:
    return _resampled(name, colour_science().SDS_ILLUMINANTS[re.sub("^F", "FL", name)])


def _resampled(name: str, distribution: Any) -> Light:
    return Light(name, tuple(np.interp(FINE, distribution.wavelengths, distribution.values)))
