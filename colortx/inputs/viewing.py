"""The viewing conditions of one call. They are applied to a printer here, and code further in sees only a printer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from colortx.colorimetry.light import Light, standard_light
from colortx.errors import ColortxError, about, note, warn
from colortx.inputs.choices import LightChoice
from colortx.inputs.fitting import refitted, with_own_spectra
from colortx.inputs.lights import note_ultraviolet, open_light, with_weights
from colortx.inputs.printers import PrinterInput, open_printer
from colortx.measurements.chart import Chart
from colortx.measurements.header import SPECTRA_UNDER
from colortx.measurements.merging import warn_of_conditions
from colortx.models.brighteners import Glow, chart_under
from colortx.models.printer import Printer
from colortx.proofing.borrowing import Borrowed
from colortx.proofing.viewing import Lights, Unadapted, lit
from colortx.reports.glow import glow_report


@dataclass(frozen=True)
class Viewing:
    """The lights of one call.

    Attributes:
        lights: Each light with its weight.
        given: Whether anyone named a light or an observer.
        lender: The printer to borrow spectra from, for one that has none.
        names: The lights' names or files, as they were given.
    """

    lights: Lights
    given: bool
    lender: PrinterInput | None = None
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, choice: LightChoice, *printers: PrinterInput, usual: Sequence[str] = ()) -> Self:
        """Open the lights. If the call names none, a printer's recipe may; and failing that, `usual` does."""
        stated = [printer.recipe.lights for printer in printers if printer.recipe.lights != LightChoice()]
        if not choice.illuminant and any(other != stated[0] for other in stated):
            raise ColortxError("the two recipes name different lights. Choose one with --illuminant.")
        recipe = stated[0] if stated else LightChoice()
        chosen = choice.over(recipe)
        glows = chosen.brighteners is not False
        if chosen.uv is not None and not glows:
            raise ColortxError("ultraviolet acts only through brighteners. Leave out --uv, or --no-brighteners.")
        asked = with_weights(choice.illuminant or recipe.illuminant or usual)
        lights: dict[Light, float] = {}
        for name, weight in asked or [("D50", 1.0)]:
            with about("illuminant"):
                light = open_light(name) if asked else standard_light()
            light = replace(light, observer=chosen.observer or 2, uv=chosen.uv)
            light = replace(light, brighteners=glows) if light.sets_glow else light
            light.require_white()
            if not 0 < weight < math.inf:
                raise ColortxError(
                    f"the weight of {light.name} is {weight:g}, and must be above 0.", option="illuminant"
                )
            lights[light] = lights.get(light, 0) + weight
        standard = all(light.is_standard for light in lights)
        if choice.spectra_from is not None and standard:
            raise ColortxError("borrowed spectra serve only for another light. Give --illuminant, or leave them out.")
        lender = None if chosen.spectra_from is None or standard else open_printer(chosen.spectra_from)
        lights = {light: weight / sum(lights.values()) for light, weight in lights.items()}
        names = tuple(str(name) for name, _ in asked)
        return cls(lights, bool(asked) or not standard, lender, names)

    @property
    def cache_key(self) -> object:
        return self.lights, self.given, self.lender

    def __str__(self) -> str:
        weighted = len(set(self.lights.values())) > 1
        names = [f"{light.name} ({weight:.0%})" if weighted else light.name for light, weight in self.lights.items()]
        return " + ".join(names) + next(iter(self.lights)).settings_text

    @property
    def is_standard(self) -> bool:
        """Whether it is D50 and the 2 degree observer alone."""
        return all(light.is_standard for light in self.lights)

    @property
    def sets_glow(self) -> bool:
        """Whether brighteners are corrected for each of the lights."""
        return all(light.sets_glow for light in self.lights)

    @property
    def light(self) -> Light:
        """The one light, for a call that takes no more."""
        if len(self.lights) > 1:
            raise ColortxError(f"this takes one light, and {len(self.lights)} are given.", option="illuminant")
        return next(iter(self.lights))

    def remark(self, *printers: Printer) -> str:
        """For a profile's default name: the lights, and whose spectra were borrowed."""
        text = f"for {self}" if all(light.brighteners for light in self.lights) else f"for {self}, glow as measured"
        if self.lender and any(printer.is_estimate for printer in printers):
            return f"{text}, estimated from borrowed spectra of {Path(self.lender.name).stem}"
        return text

    def guesses(self, printer: Printer) -> list[str]:
        """What a printer from `for_tables` only assumes of its colours under the lights."""
        if self.is_standard:
            return []
        return ["its spectra are borrowed"] if printer.is_estimate else self.guessed_glow(printer.chart)

    def guessed_glow(self, *charts: Chart | None) -> list[str]:
        """A reservation, if the paper of any of the charts may glow otherwise under the lights than is known."""
        guessed = any(glow_report(chart.name, Glow.of(chart), self.lights).warning for chart in charts if chart)
        return [f"the glow of the paper's brighteners under {self} was not measured"] if guessed else []

    def for_tables(self, *printers: Printer) -> list[Printer]:
        """The printers with their measured paper as white, and able to tell their colours under the lights."""
        return [printer.on_paper() for printer in self._knowing_lights(*printers)]

    def as_measured(self, printer: Printer) -> Printer:
        """The printer as an instrument that is set to the one light reads it."""
        light = self.light
        matrix = printer.adaptation
        has_spectra = matrix is not None and printer.chart is not None and printer.chart.spectra is not None
        anew = has_spectra and (light.uv is not None or not light.brighteners)
        if matrix is not None and np.allclose(matrix, light.adaptation(), atol=1e-4) and not anew:
            return Unadapted(printer, light)
        return lit(self._knowing_lights(printer)[0], light)

    def chart_as_measured(self, chart: Chart, printer: Printer | None = None) -> Chart:
        """The chart as an instrument that is set to the one light reads it.

        The printer that it is from lends the glow of its paper, unless the chart has as good evidence of its own.
        """
        glow = Glow.of(chart) if self.light.sets_glow else None
        if printer and printer.chart and self.light.sets_glow and SPECTRA_UNDER not in chart.keywords:
            same = (printer.chart.condition, printer.inks) == (chart.condition, chart.inks)
            glow = Glow.of(printer.chart) or glow if same and not chart.others else glow
        if glow is None and self.light.sets_glow and chart.spectra is not None and chart.ink.any(axis=1).all():
            warn(f"{chart.name} has no patch of bare paper, so the glow of any brighteners is left as measured.")
        self.tell_of_glow(chart.name, glow)
        return chart_under(chart, self.light, glow)

    def tell_of_glow(self, name: str, glow: Glow | None) -> None:
        """Say what is known of a paper's brighteners under these lights, and warn if that is a guess."""
        report = glow_report(name, glow, self.lights)
        if report.note:
            note("brighteners", report.note)
        if report.warning:
            warn(report.warning)
        for light in self.lights:
            if glow and glow.changes(light):
                note_ultraviolet(light)

    def _knowing_lights(self, *printers: Printer) -> list[Printer]:
        charts = [printer.chart for printer in printers if len(printers) > 1]
        warn_of_conditions(*charts, backing=self.given, relit=self.sets_glow)
        if self.is_standard:
            for printer in printers:
                if printer.adaptation is not None:
                    warn(f"{printer.name} was built for another light, so its colours are not those under D50.")
            return list(printers)
        ready = {printer: refitted(printer) for printer in dict.fromkeys(printers)}
        lacking = [printer for printer, fitted in ready.items() if not fitted.knows_lights]
        if len(lacking) > 1:
            raise ColortxError(
                f"neither {lacking[0].name} nor {lacking[1].name} has spectra, so how they differ under {self} is "
                "unknown. Measure spectra of one at least."
            )
        if self.lender and not lacking:
            warn("the measured spectra are used, so --spectra-from is not needed.")
        for printer in lacking:
            ready[printer] = self._borrowing(printer, [other.name for other in ready if other is not printer])
        for printer in ready.values():
            self.tell_of_glow(printer.name, printer.paper_glow())
        return [ready[printer] for printer in printers]

    def _borrowing(self, printer: Printer, others: list[str]) -> Printer:
        if self.lender is None and printer.chart is not None and printer.chart.spectra is not None:
            raise ColortxError(f"the model of {printer.name} predicts colours under D50 alone. Choose another model.")
        if self.lender is None:
            raise ColortxError(
                f"{printer.name} has no spectra, so its colours under {self} are unknown. Measure spectra, "
                "or estimate them from a similar printer with --spectra-from, or spectra-from in a recipe."
            )
        donor = with_own_spectra(self.lender.printer)
        if donor is None or donor.inks != printer.inks:
            name = self.lender.printer.name
            raise ColortxError(
                f"{name} has no spectra of these inks to lend. Give a printer that has.", option="spectra_from"
            )
        if donor.name in others:
            warn(f"spectra borrowed from {donor.name} hide the drift against {donor.name} itself. Borrow from another.")
        warn(f"colours of {printer.name} under {self} are an estimate, from the spectra of {donor.name}.")
        return Borrowed(printer.on_paper(), donor)
