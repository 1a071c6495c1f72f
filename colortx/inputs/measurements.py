"""From the files that a user gives for a printer, to its chart and the curves that it was printed through."""

from pathlib import Path

import numpy as np

from colortx.cache.results import step
from colortx.calibration.curves import (
    are_alike,
    calibration_of,
    has_curves_undone,
    mark_of,
    marked,
    marked_curves,
    relabelled,
)
from colortx.calibration.formats import carried_curves
from colortx.errors import ColortxError, in_silence, naming, note, warn
from colortx.icc.container import Profile
from colortx.icc.printer import ProfilePrinter
from colortx.inputs.recipe import Readings
from colortx.inputs.sources import Opened, name_of, open_curves, open_source, tables_of, text_with_curves
from colortx.lut.curves import Curves
from colortx.measurements.chart import Chart
from colortx.measurements.conditions import chart_of, with_inks
from colortx.measurements.header import CALIBRATED, ESTIMATED_CONDITION, require_printer
from colortx.measurements.inks import InkSet
from colortx.measurements.merging import conditions_of
from colortx.measurements.patches import Patches
from colortx.models.brighteners import Glow, as_if_measured
from colortx.models.fitting import printed_inks
from colortx.models.printer import Printer

SAME_SOLID = 0.002
"""Two solids within this much of a tint are the same. It is half a step of 8 bits."""
_THROUGH_CURVES = (
    "it already describes the press through calibration curves. Name those as the ones that it was printed through "
    "(--printed-through in calibrate, fit and build), or give the chart that they were made from."
)


class Measurements:
    """The files of some readings. Each is read once, and only when needed.

    Args:
        readings: Which measurements to take.
        offers_reference: Whether a message may advise the option `reference`.
        profile: The first file, if it has been opened as a profile already.
    """

    def __init__(self, readings: Readings, offers_reference: bool = False, profile: Profile | None = None) -> None:
        self.readings = readings
        self.name = name_of(*readings.sources)
        self.offers_reference = offers_reference
        self._profile = profile

    @property
    def is_chart(self) -> bool:
        """Whether the first file holds measurements alone, and is no model or profile."""
        return isinstance(self.opened, Chart | list)

    @step
    def opened(self) -> Opened:
        """The content of its first file."""
        return self._profile or open_source(self.readings.sources[0])

    @step
    def tables(self) -> list[Patches]:
        """Every table of measurements, under all conditions."""
        first, *others = self.readings.sources
        tables = tables_of(first, self.opened) + [table for other in others for table in tables_of(other)]
        with naming(self.name):
            return with_inks(tables, None if self.readings.references else self.readings.inks)

    @step
    def references(self) -> list[Patches]:
        """The tables that hold its ink values, if its readings do not."""
        tables = [table for source in self.readings.references for table in tables_of(source)]
        with naming(self.name):
            return with_inks(tables, self.readings.inks)

    @step
    def chart(self) -> Chart:
        """Every reading under the chosen condition, with its ink values. That condition is estimated if need be."""
        if isinstance(self.opened, Chart) and not self.readings.selects:
            with naming(self.name):
                require_printer(self.opened.keywords)
            return self.opened
        tables = self.tables
        references = self.references
        wanted = self.readings.condition
        with naming(self.name, warnings_too=True):
            if not (self.offers_reference or references or any(table.ink is not None for table in tables)):
                tables[0].colours()
                raise ColortxError(
                    "it has no ink values (CMYK or RGB columns). Join it to the chart's reference file with "
                    "`colortx merge` first."
                )
            chart = self._with_record_of_curves(chart_of(tables, references, wanted), tables)
            if wanted and not conditions_of(tables):
                note("conditions", f"{chart.name} states none, and is taken as measured under {wanted}")
            if chart.others:
                Glow.of(chart)  # This refuses two readings that cannot be of one print.
            if chart.others and wanted in (None, chart.condition):
                kept = " and ".join(str(other.condition) for other in chart.others)
                note("conditions", f"{chart.condition} stands for D50 in {chart.name}, which also has {kept}")
            if wanted not in (None, chart.condition):
                chart = as_if_measured(chart, str(wanted))
                warn(f"its colours are {chart.keywords[ESTIMATED_CONDITION]}.")
                note("conditions", f"{chart.name} is {chart.keywords[ESTIMATED_CONDITION]}")
        if not self.readings.is_curved:
            return chart
        with naming(self.name, warnings_too=True):
            if len(inks_printed(chart)) < len(chart.inks):  # Curves are made for the inks that a chart prints.
                chart = printed_inks(chart)
        return relabelled(chart, *self.curves_for(chart))

    @step
    def _carried(self) -> dict[Path, str]:
        """Each of its files that holds the curves that its chart was printed through, with that file's text."""
        files = [source for source in (*self.readings.sources, *self.readings.references) if isinstance(source, Path)]
        return {file: text for file in files if (text := text_with_curves(file))}

    def _with_record_of_curves(self, chart: Chart, tables: list[Patches]) -> Chart:
        """The chart, marked with any curves that its files carry. Readings through different ones are refused."""
        carried = [curves for text in self._carried.values() if (curves := carried_curves(text, chart.ink_set))]
        marks = [table.keywords[CALIBRATED] for table in tables if CALIBRATED in table.keywords]
        every = carried + [marked_curves(mark, chart.ink_set) for mark in marks]
        if not all(are_alike(curves, every[0]) for curves in every):
            raise ColortxError("its readings were printed through different curves. Give those of one calibration.")
        return marked(chart, mark_of(carried[0])) if carried else chart

    @property
    def printed_through(self) -> Path | None:
        """The file of the curves that its chart was printed through: the one that is named, or else the chart's own."""
        if self.readings.printed_through or not self._carried:
            return self.readings.printed_through
        if isinstance(self.opened, Profile) and has_curves_undone(ProfilePrinter(self.opened)):
            return None
        return next(iter(self._carried))

    def curves_for(self, press: Printer | Chart) -> tuple[Curves | None, Curves | None]:
        """The curves that a press was measured through, and those that it is to be described through.

        Any curves that it records must be the first of those, or else they would count twice.
        """
        older, newer = (open_curves(path) if path else None for path in (self.printed_through, self.readings.curves))
        own = calibration_of(press)
        is_bare = has_curves_undone(press)
        with naming(self.name):
            undone, used = (curves.for_inks(press.ink_set) if curves else None for curves in (older, newer))
            if own and not are_alike(own, undone):
                raise ColortxError(_THROUGH_CURVES)
            if undone and is_bare:
                raise ColortxError("the curves that it was printed through are taken out already. Do not name them.")
        if newer and newer.replaces_older and not (older or is_bare):
            warn(
                f"{self.readings.curves} replaces older curves. If {self.name} was printed through those, name them "
                "with --printed-through in fit and build, or as printed-through in a recipe."
            )
        if used and np.any(used.outputs[:, -1] < (undone.outputs[:, -1] if undone else 1) - SAME_SOLID):
            raise ColortxError(
                "these curves lighten a solid. Measure a chart printed through them.", self.readings.curves
            )
        return undone, used


def inks_printed(chart: Chart) -> InkSet:
    with in_silence():  # Fitting gives these warnings.
        return printed_inks(chart).ink_set
