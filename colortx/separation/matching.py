"""The inks for a list of colours, by the means that suits the printer."""

from numpy.typing import ArrayLike

from colortx.arrays import Floats
from colortx.measurements.chart import CMYK
from colortx.models.printer import Printer
from colortx.models.thesis.plane import Plane
from colortx.separation.closed_form import match_planes
from colortx.separation.separator import Separated, Separator
from colortx.separation.settings import Separation


def settings_for(printer: Printer, settings: Separation) -> Separation:
    """A CMY printer has no black to generate."""
    return settings.changed(black="none") if printer.inks == CMYK[:3] else settings


def match(printer: Printer, settings: Separation, lab: ArrayLike) -> Separated:
    """CMYK for absolute Lab. `settings` are those of `settings_for`."""
    separator = Separator(_IdleBlack(printer) if printer.inks == CMYK[:3] else printer, settings)
    return match_planes(separator, printer.planes, lab) if isinstance(printer, Plane) else separator.match(lab)


class _IdleBlack(Printer):
    """A CMY printer with a fourth ink that prints nothing."""

    def __init__(self, printer: Printer) -> None:
        self.name, self.inks, self._printer = printer.name, CMYK, printer

    def _lab(self, ink: Floats) -> Floats:
        return self._printer.lab(ink[:, :3])
