"""Calibration curves, and a press or a chart as it is seen through them."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError, naming
from colortx.lut.curves import Curves
from colortx.measurements.chart import Chart
from colortx.measurements.header import CALIBRATED
from colortx.measurements.inks import InkSet
from colortx.models.printer import Printer, Wrapper

PLATE_MARGIN = 0.03
"""Curves may take the total ink this far past its limit before the user is warned."""
NO_CURVES = "none"
"""The mark of a chart that was printed through curves, and is listed with the tints on its plates."""
_MARKED = 11  # A mark samples each curve at this many even tints.
_ROUNDING = 0.006  # of a tint: a little over what Photoshop's 8-bit points lose


@dataclass(frozen=True, eq=False)
class InkCurves:
    """For each ink, the curve from a file's tint to the plate's.

    Attributes:
        inks: The inks' names. They are numbered if the curves' file has none.
        curves: The curves, 0-1.
        replaces_older: Whether they were made from a chart that was printed through other curves.
    """

    inks: InkSet
    curves: Curves
    replaces_older: bool = False

    def for_inks(self, inks: InkSet) -> Curves:
        """Return the curves in the order of a printer's inks. One that it has and they lack is an error."""
        if len(inks) == len(self.inks) and (self.inks.is_numbered or inks.is_numbered) and not inks.is_rgb:
            return self.curves
        if not inks or inks.is_rgb or not set(inks) <= set(self.inks):
            raise ColortxError(
                f"the curves are for {self.inks.label}, and not for {inks.label or 'RGB, grey or Lab'}. "
                "Give the curves of that printer."
            )
        return self.curves.only([self.inks.index(name) for name in inks])


def mark_of(curves: Curves) -> str:
    """Return the text by which a chart, a model or a profile tells of the curves that it describes a press through.

    It has each curve at every tenth of the tint, and at the solid too if the curve lightens that.
    """
    points = (own[1:] if own[-1] < 1 else own[1:-1] for own in curves.sampled(_MARKED))
    return "; ".join(" ".join(f"{100 * tint:.1f}" for tint in own) for own in points)


def marked_curves(mark: str | None, inks: InkSet) -> Curves | None:
    """Undo `mark_of`, as far as its few points allow. Return None if the mark tells of no curves."""
    if not mark or mark == NO_CURVES:
        return None
    points = [["0", *own.split(), "100"][:_MARKED] for own in mark.split(";")]
    try:
        return Curves.even(np.array(points, float).reshape(len(inks), _MARKED) / 100)
    except ValueError:
        raise ColortxError("its record of calibration curves is damaged. Make it again.") from None


def are_alike(one: Curves | None, other: Curves | None) -> bool:
    """Whether two sets of curves are the same, but for what a file's format rounds. None changes no tint."""
    even = np.linspace(0, 1, _MARKED)
    first, second = (even if curves is None else curves.sampled(_MARKED) for curves in (one, other))
    return bool(np.abs(first - second).max() < _ROUNDING)


def marked(chart: Chart, mark: str) -> Chart:
    """Return the chart with this record of its curves."""
    others = tuple(marked(other, mark) for other in chart.others)
    return replace(chart, keywords={**chart.keywords, CALIBRATED: mark}, others=others)


def retinted(ink: Floats, printed_through: Curves | None, used: Curves | None) -> Floats:
    """Return the tints that print through the curves `used` what `ink` printed through the others."""
    plates = ink if printed_through is None else printed_through(ink)
    return plates if used is None else used.inverse(plates)


def relabelled(chart: Chart, printed_through: Curves | None, used: Curves | None) -> Chart:
    """Return the chart with the tints that print its patches through the curves `used`, or with those on its plates."""
    others = tuple(relabelled(other, printed_through, used) for other in chart.others)
    moved = replace(chart, ink=retinted(chart.ink, printed_through, used).round(6), others=others)
    return marked(moved, NO_CURVES if used is None else mark_of(used))


class Curved(Wrapper):
    """A printer that was measured through the curves `undone`, as it prints through those of `calibration`.

    Either may be None, for no curves.
    """

    def __init__(self, printer: Printer, calibration: Curves | None, undone: Curves | None = None) -> None:
        super().__init__(printer)
        self.calibration = calibration
        self.undone = undone

    @functools.cached_property
    def chart(self) -> Chart | None:  # type: ignore[override]
        """The printer's measurements, with the tints that print them now."""
        chart = self.printer.chart
        return None if chart is None else relabelled(chart, self.undone, self.calibration)

    @property
    def curves_mark(self) -> str:
        return NO_CURVES if self.calibration is None else mark_of(self.calibration)

    def _lab(self, ink: Floats) -> Floats:
        return self.printer.lab(retinted(ink, self.calibration, self.undone))

    def _spectra(self, ink: Floats) -> Floats:
        return self.printer.spectra(retinted(ink, self.calibration, self.undone))


def calibration_of(subject: Printer | Chart) -> Curves | None:
    """The calibration curves through which something describes its press, if it records any."""
    if isinstance(subject, Curved):  # It has the whole curves, of which a mark holds only some points.
        return subject.calibration
    with naming(subject.name):
        return marked_curves(_mark(subject), subject.ink_set)


def has_curves_undone(subject: Printer | Chart) -> bool:
    """Whether something was measured through curves, and describes its press without them."""
    return _mark(subject) == NO_CURVES


def _mark(subject: Printer | Chart) -> str | None:
    return subject.keywords.get(CALIBRATED) if isinstance(subject, Chart) else subject.curves_mark
