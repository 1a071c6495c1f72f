"""The one interface that everything else is written against."""

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from colortx.arrays import Floats, as_channels
from colortx.colorimetry.difference import Spread, de00, de76
from colortx.colorimetry.light import Light
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.errors import CarriesWarnings, ColortxError
from colortx.measurements.chart import Chart
from colortx.measurements.header import CALIBRATED, stated_ink_limit
from colortx.measurements.inks import InkSet
from colortx.models.brighteners import Glow


class Printer(ABC, CarriesWarnings):
    """Answers one question: what colour, or spectrum, does an ink mix make?

    Ink is 0-1, in arrays of any leading shape with the inks last. It is 0 on bare paper, so for an RGB-driven
    printer it is 1 - RGB. A subclass sets the attributes and writes `_lab`, and `_spectra` if it knows them;
    both get checked rows of ink.

    Attributes:
        name: A short name for messages and profile descriptions.
        inks: The inks' names.
        wavelengths: The bands of `spectra` in nm, or None if only colour is known.
        chart: The measurements behind the printer, if they are known.
        misread: The chart's rows that were left out of a fit as outliers.
        model_kind: The kind of model that it is, or that its profile was built from, if that is known.
        is_profile: Whether its colours come from an ICC profile's tables.
        adaptation: The `chad` matrix of such a profile, if it was built for another light than D50.
        is_estimate: Whether its spectra are borrowed from another printer.

    Example:
        >>> import colortx
        >>> colortx.load_printer("chemical-proof").spectra([[0.5, 0, 0, 0], [1, 0, 0, 0]]).shape
        (2, 36)
    """

    name: str
    inks: tuple[str, ...]
    wavelengths: Floats | None = None
    chart: Chart | None = None
    misread: tuple[int, ...] = ()
    model_kind: str | None = None
    is_profile: bool = False
    adaptation: Floats | None = None
    is_estimate: bool = False

    def lab(self, ink: ArrayLike) -> Floats:
        """Absolute Lab, as an instrument reads it, for D50 and the 2 degree observer."""
        ink = self._checked(ink)
        return self._lab(ink.reshape(-1, len(self.inks))).reshape(*ink.shape[:-1], 3)

    def spectra(self, ink: ArrayLike) -> Floats:
        """Reflectance factors at `wavelengths`."""
        if self.wavelengths is None:
            raise ColortxError(f"{self.name} knows colours but no spectra. Fit it to a chart that has spectra.")
        ink = self._checked(ink)
        return self._spectra(ink.reshape(-1, len(self.inks))).reshape(*ink.shape[:-1], len(self.wavelengths))

    @property
    def ink_set(self) -> InkSet:
        """`inks`, with what follows from them."""
        return InkSet(self.inks)

    @property
    def paper(self) -> Floats:
        """Absolute Lab of the bare paper."""
        return self.lab(np.zeros(len(self.inks)))

    @property
    def inliers(self) -> Chart | None:
        """The chart without its misread patches."""
        return self.chart

    @property
    def curves_mark(self) -> str | None:
        """Its record of the calibration curves through which it describes its press. `calibration_of` reads it."""
        return self.chart.keywords.get(CALIBRATED) if self.chart else None

    @property
    def stated_ink_limit(self) -> float | None:
        """The total ink limit that its chart states, if any."""
        return stated_ink_limit(self.chart.keywords) if self.chart else None

    @property
    def knows_lights(self) -> bool:
        """Whether its colours under other lights than D50 can be told."""
        return self.wavelengths is not None

    def under(self, light: Light) -> "Printer":
        """The printer whose Lab is relative to that light's white. `knows_lights` must be true."""
        return Lit(self, light)

    def on_paper(self) -> Self:
        """The printer with its measured paper as white, as profiles and links need. Most printers have that."""
        return self

    def paper_glow(self) -> Glow | None:
        """The glow of its paper's brighteners. If its chart has no spectra, that is estimated from its own."""
        chart = self.chart
        nm = self.wavelengths
        if nm is None or (chart is not None and np.array_equal(chart.wavelengths, nm)):  # type: ignore[arg-type]
            return None if chart is None else Glow.of(chart)
        bare = np.zeros((1, len(self.inks)))
        keywords = {} if chart is None else chart.keywords
        return Glow.of(Chart(self.name, ("paper",), bare, self.lab(bare), self.spectra(bare), nm, keywords, self.inks))

    @abstractmethod
    def _lab(self, ink: Floats) -> Floats: ...

    def _spectra(self, ink: Floats) -> Floats:
        raise NotImplementedError("a printer with wavelengths must define _spectra")

    def _checked(self, ink: ArrayLike) -> Floats:
        values = as_channels(ink, len(self.inks), "ink")
        if np.any((values < -1e-9) | (values > 1 + 1e-9)):
            raise ColortxError("ink must lie between 0 and 1. Divide percentages by 100.")
        return np.clip(values, 0, 1)


class FittedPerLight(Printer):
    """A printer that predicts no spectra, but can be fitted to its chart's colours under any light."""

    @property
    def knows_lights(self) -> bool:
        return self.chart is not None and self.chart.spectra is not None

    @abstractmethod
    def under(self, light: Light) -> Printer: ...


class Wrapper(Printer):
    """The base of a printer that changes another's colours. It passes on all else that is known of that `printer`."""

    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        self.name = printer.name
        self.inks = printer.inks
        self.wavelengths = printer.wavelengths
        self.is_profile = printer.is_profile
        self.is_estimate = printer.is_estimate
        self.model_kind = printer.model_kind
        self.adaptation = printer.adaptation

    @functools.cached_property
    def chart(self) -> Chart | None:  # type: ignore[override]
        return self.printer.chart

    @property
    def curves_mark(self) -> str | None:
        return self.printer.curves_mark

    def _lab(self, ink: Floats) -> Floats:
        return self.printer.lab(ink)


class Lit(Wrapper):
    """A printer whose Lab is what an instrument set to a light reads (Azuma 2012, eq. 6.1).

    Its spectra hold the glow that the paper's brighteners have under that light.
    """

    def __init__(self, printer: Printer, light: Light) -> None:
        super().__init__(printer)
        self.chart = None  # The measurements are for D50.
        self.glow = glow if (glow := printer.paper_glow()) and glow.changes(light) else None
        self._light = light

    def _spectra(self, ink: Floats) -> Floats:
        spectra = self.printer.spectra(ink)
        return self.glow.under(self._light, ink, spectra) if self.glow else spectra

    def _lab(self, ink: Floats) -> Floats:
        assert self.wavelengths is not None
        return spectra_to_lab(self._spectra(ink), self.wavelengths, self._light)


@dataclass(frozen=True)
class Accuracy(CarriesWarnings):
    """How far a printer's predictions lie from a chart's measurements, with repeated patches averaged.

    Attributes:
        patches: How many different ink mixes were compared.
        de00, de76: The colour differences, by CIEDE2000 and by CIE 1976.
        worst: The sample ID and dE00 of the five worst patches, the worst first.

    Example:
        >>> import colortx
        >>> colortx.check("fogra39", "fogra39").de00.mean < 0.5
        True
    """

    patches: int
    de00: Spread
    de76: Spread
    worst: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, chart: Chart, predicted: Floats) -> Self:
        error = de00(chart.lab, predicted)
        worst = tuple((chart.ids[row], float(error[row])) for row in np.argsort(-error, kind="stable")[:5])
        return cls(len(chart), Spread.of(error), Spread.of(de76(chart.lab, predicted)), worst)


def compare(printer: Printer, chart: Chart) -> Accuracy:
    """How far the printer's predictions lie from a chart's measurements."""
    chart = chart.averaged()
    return Accuracy.of(chart, printer.lab(own_ink(printer, chart.ink, chart.ink_set)))


def own_ink(printer: Printer, ink: Floats, names: InkSet) -> Floats:
    """Rows of the named inks, as rows of the printer's. Inks are matched by name, or in order if they have none."""
    own = printer.ink_set
    if names.is_numbered and len(names) == len(own) and not own.is_rgb:
        return ink
    if names.is_rgb and own == ("K",) and not np.ptp(ink, axis=1).any():  # These are an RGB printer's greys.
        return ink[:, :1]
    if names.is_rgb != own.is_rgb or names.is_numbered or not set(names) & set(own):
        raise ColortxError(
            f"{printer.name} takes {own.label}, and the patches are of {names.label}. Give patches for that printer."
        )
    if unknown := [name for name, amounts in zip(names, ink.T, strict=True) if name not in own and amounts.any()]:
        raise ColortxError(
            f"{printer.name} prints {own.label}, and cannot predict {unknown[0]}. "
            f"Leave out the patches that hold {unknown[0]}, or fit a chart that prints it."
        )
    return ink @ np.equal.outer(names, own)
