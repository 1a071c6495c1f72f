"""From whatever a user gives as a printer, to its measurements, its model and its settings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from colortx.arrays import Floats
from colortx.cache.results import cached, step
from colortx.calibration.curves import (
    Curved,
    are_alike,
    calibration_of,
    has_curves_undone,
    mark_of,
    marked,
    marked_curves,
    relabelled,
    retinted,
)
from colortx.calibration.formats import carried_curves
from colortx.errors import ColortxError, in_silence, listed, naming, note, recording, tell, warn
from colortx.files import FilePath
from colortx.icc.container import Profile
from colortx.icc.lcms import INK_SPACES
from colortx.icc.printer import ProfilePrinter, is_printer
from colortx.icc.sampling import own_ink_limit, own_ink_max, own_min_dot
from colortx.inputs.options import ReadingOptions
from colortx.inputs.recipe import Readings, Source, recipe_for
from colortx.inputs.sources import (
    Opened,
    device_profile,
    name_of,
    open_curves,
    open_grain,
    open_source,
    tables_of,
    text_with_curves,
)
from colortx.lut.curves import Curves
from colortx.measurements.chart import Chart
from colortx.measurements.conditions import chart_of, with_inks
from colortx.measurements.header import CALIBRATED, ESTIMATED_CONDITION, require_printer
from colortx.measurements.inks import MOST_AT_ONCE, InkSet
from colortx.measurements.merging import conditions_of
from colortx.measurements.patches import Patches
from colortx.messages import Message
from colortx.models.brighteners import Glow, as_if_measured
from colortx.models.coverage import require_covered, require_mixes
from colortx.models.fitting import fit_without_outliers, printed_inks, require
from colortx.models.graininess import Graininess
from colortx.models.ink_subsets import InkSubsets
from colortx.models.model import Model
from colortx.models.model_file import format_model, parse_model
from colortx.models.printer import Printer
from colortx.models.ramps import measured_ramps
from colortx.models.registry import DEFAULT_MODEL, model_named
from colortx.models.separate_inks import SeparateInks, ramp_charts
from colortx.progress import starting
from colortx.separation.matching import settings_for
from colortx.separation.separator import Separator
from colortx.separation.settings import LARGEST_MIN_DOT, Separation

_SAME_SOLID = 0.002  # of a tint: half a step of 8 bits
_THROUGH_CURVES = (
    "it already describes the press through calibration curves. Name those as the ones that it was printed through "
    "(--printed-through in calibrate, fit and build), or give the chart that they were made from."
)


class PrinterInput:
    """A printer as one call names it. Its file is read, and its model fitted, once and only when needed.

    Args:
        source: What the user gave. Another PrinterInput shares its work with this one, as far as the options allow.
        options: The call's options, which take the place of the recipe's.
        sharing: A further one to share work with, if it has the same readings.
    """

    def __init__(self, source: Source, options: Mapping[str, Any] | None = None, sharing: object = None) -> None:
        self.recipe = recipe_for(source).changed(options or {})
        self.readings: Readings = self.recipe.readings
        self._takes_reference = ReadingOptions.__annotations__.keys() <= (options or {}).keys()
        self.name = name_of(*self.readings.sources)
        others = (other for other in (sharing, source) if isinstance(other, PrinterInput))
        self._earlier: PrinterInput | None = next((one for one in others if one.readings == self.readings), None)
        self._separators: list[tuple[Separator, list[Message]]] = self._earlier._separators if self._earlier else []

    def separator(self, printer: Printer) -> Separator:
        """The separator of `printer`, which is this one as it is seen. A link and a profile of it share one."""
        for made, remarks in self._separators:
            if made.printer is printer and made.settings == self.separation:
                tell(*remarks)
                return made
        with recording() as remarks:
            made = Separator(printer, self.separation)
        self._separators.append((made, remarks))
        return made

    @property
    def cache_key(self) -> object:
        """Its readings and settings. The recipe's lights and source gamut count where they are opened."""
        return replace(self.recipe, viewing={}, source_gamut="", files=())

    @step
    def opened(self) -> Opened:
        """The content of its first file."""
        return self._earlier.opened if self._earlier else open_source(self.readings.sources[0])

    def tables(self) -> list[Patches]:
        """Every table of measurements, under all conditions."""
        first, *others = self.readings.sources
        tables = tables_of(first, self.opened) + [table for other in others for table in tables_of(other)]
        with naming(self.name):
            return with_inks(tables, None if self.readings.references else self.readings.inks)

    def references(self) -> list[Patches]:
        """The tables that hold its ink values, if its readings do not."""
        tables = [table for source in self.readings.references for table in tables_of(source)]
        with naming(self.name):
            return with_inks(tables, self.readings.inks)

    @step
    def chart(self) -> Chart:
        """Every reading under the chosen condition, with its ink values. That condition is estimated if need be."""
        if self._earlier:
            return self._earlier.chart
        if isinstance(self.opened, Chart) and not self.readings.selects:
            with naming(self.name):
                require_printer(self.opened.keywords)
            return self.opened
        tables, references, wanted = self.tables(), self.references(), self.readings.condition
        with naming(self.name, warnings_too=True):
            if not (self._takes_reference or references or any(table.ink is not None for table in tables)):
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
            if len(_inks_printed(chart)) < len(chart.inks):  # Curves are made for the inks that a chart prints.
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
        own, is_bare = calibration_of(press), has_curves_undone(press)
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
        if used and np.any(used.outputs[:, -1] < (undone.outputs[:, -1] if undone else 1) - _SAME_SOLID):
            raise ColortxError(
                "these curves lighten a solid. Measure a chart printed through them.", self.readings.curves
            )
        return undone, used

    @step
    def printer(self) -> Printer:
        """A model file or a profile as it is, or else the model that is fitted to the measurements."""
        if self._earlier and self._earlier.recipe.model == self.recipe.model:
            return self._earlier.printer
        # A model of ours is fitted anew to the tints under the curves. Anyone else's profile is used through them.
        readings = (
            self.readings
            if self.readings.is_curved and self._own_model()
            else replace(self.readings, printed_through=None, curves=None)
        )
        if isinstance(self.opened, Chart | list) or self.recipe.model is not None or readings.selects:
            return self._fitted()
        printer = ProfilePrinter(self.opened) if isinstance(self.opened, Profile) else self.opened
        if not self.readings.is_curved:
            return printer
        undone, used = self.curves_for(printer)
        if undone and np.any(undone.outputs[:, -1] < (used.outputs[:, -1] if used else 1) - _SAME_SOLID):
            raise ColortxError(
                f"these curves lighten a solid, so {self.name} tells nothing of darker tints. "
                "Measure a chart printed without them.",
                self.printed_through,
            )
        return Curved(printer, used, undone)

    @step
    def for_tones(self) -> Printer:
        """The printer, or a model of each ink alone if its chart has too few overprints to tell how they mix."""
        if not isinstance(self.opened, Chart | list):
            return self.printer
        chart = self.chart
        with naming(self.name, warnings_too=True):
            chart = printed_inks(chart)
        if len(chart.inks) == 1 or chart.ink_set.is_rgb or len(measured_ramps(chart)) < len(chart.inks):
            return self.printer
        try:
            require_mixes(chart.averaged())
        except ColortxError:
            names = (f"{self.name}, {ink.lower()}" for ink in chart.ink_set.full_names)
            ramps = zip(ramp_charts(chart), names, strict=True)
            return SeparateInks(chart, [fit_model(ramp, self.recipe.model, name) for ramp, name in ramps])
        return self.printer

    def _fitted(self) -> Model:
        model = fit_model(self.chart, self.recipe.model or self._own_model(), self.name)
        saved, same_rows = self.opened, not replace(self.readings, printed_through=None, curves=None).selects
        # Only an update can test its readings, and curves in front of them change nothing in what it found.
        if isinstance(saved, Model) and saved.chart.estimated.any() and saved.kind == model.kind and same_rows:
            model.misread, model.cross_validated = saved.misread, saved.cross_validated
        return model

    def _own_model(self) -> str | None:
        """The kind of model that a model file holds, or that a profile was built from."""
        if isinstance(self.opened, Profile):
            return ProfilePrinter(self.opened).model_kind if is_printer(self.opened) else None
        return self.opened.model_kind if isinstance(self.opened, Printer) else None

    @property
    def inks(self) -> InkSet:
        """Its ink set, found without fitting a model. A large chart takes longer to read than an image to convert."""
        return InkSet(cached("inks", self.readings, tuple[str, ...], lambda: tuple(self._own_inks())))

    def _own_inks(self) -> InkSet:
        if isinstance(self.opened, Profile):
            return ProfilePrinter(self.opened).ink_set
        if isinstance(self.opened, Printer) and not self.readings.inks:
            return self.opened.ink_set
        chart = self.chart
        with naming(self.name):
            return _inks_printed(chart)

    @step
    def for_any_light(self) -> Printer:
        """The printer, or the model that `refitted` puts in a profile's place."""
        return refitted(self.printer)

    @step
    def separation(self) -> Separation:
        """The settings for ink and black. What nobody chose comes from the printer: 300% could flood its paper."""
        printer, settings, given = self.printer, self.recipe.separation, self.recipe.given
        if printer.ink_set.is_rgb:
            if refused := given - {"neutral_black"}:
                raise ColortxError(
                    f"{printer.name} takes RGB, so its driver decides on black and total ink. "
                    f"Leave out {', '.join(sorted('--' + setting.replace('_', '-') for setting in refused))}."
                )
            return Separation(ink_limit=3.0, black="none", neutral_black=settings.neutral_black)
        subsets = InkSubsets.of_printer(printer)
        with naming(printer.name):
            settings.highest_of(printer.inks, subsets.black)  # This refuses a limit on an ink that the printer lacks.
        if unused := [printer.ink_set.full_names[ink] for ink in subsets.unused]:
            warn(
                f"an ink that adds nothing to the gamut stays at 0%: {listed(unused)}. To print with "
                "light inks, let the RIP split them from the full ones, and profile through it.",
                printer.name,
            )
        own = self._limits_of_profile()
        if "ink_limit" not in given and not own.get("ink_limit"):
            own["ink_limit"] = min(printer.stated_ink_limit or settings.ink_limit, settings.ink_limit)
        settings = settings_for(printer, replace(settings, **{name: own[name] for name in own.keys() - given}))
        if (grain := self.recipe.separation.grain) is None:
            return settings
        if subsets.black is None or not subsets.has_greys:
            raise ColortxError(
                f"{printer.name} has one mix for each colour, so no black can be chosen. Leave out the grain file."
            )
        return replace(settings, graininess=self.graininess(grain))

    def _limits_of_profile(self) -> dict[str, Any]:
        """The limits of a profile that is used as it is or through curves. Those of single inks hold on the plates."""
        profile, readings = self.opened, self.readings
        if not isinstance(profile, Profile) or not is_printer(profile):
            return {}
        if not (readings.is_curved or isinstance(self.printer, ProfilePrinter)):
            return {}
        min_dot, ink_max = own_min_dot(profile), own_ink_max(profile)
        if readings.is_curved and (min_dot or ink_max):
            inks, curves = self.printer.ink_set, self.curves_for(ProfilePrinter(profile))
            min_dot = min(float(retinted(np.full(len(inks), min_dot), *curves).max().round(4)), LARGEST_MIN_DOT)
            highest = Separation(ink_max=ink_max).highest_of(inks, inks.black)
            moved = retinted(np.array(highest, float), *curves).round(4).tolist()
            ink_max = {name: amount for name, amount in zip(inks, moved, strict=True) if amount < 1} or None
        limit = None if "ink_limit" in self.recipe.given else own_ink_limit(profile)
        return {"min_dot": min_dot, "ink_max": ink_max, "ink_limit": limit}

    def graininess(self, path: FilePath) -> Callable[[Floats], Floats]:
        """The model of its graininess. The scanned chart is taken to have been printed as the measured one was."""
        grains, printer = open_grain(path), self.printer
        older, used = self.printed_through and open_curves(self.printed_through), calibration_of(printer)
        with naming(path, warnings_too=True):
            model = Graininess(grains, printer)
            if older and not self.readings.is_curved:
                return model
            undone = older.for_inks(printer.ink_set) if older else None
            if used and not self.readings.curves:
                warn(f"{printer.name} describes the press through curves, and this is taken as printed without any.")
        return lambda ink: model(retinted(ink, used, undone))

    @property
    def highest(self) -> tuple[float, ...]:
        """The most of each ink that a separation may use, which is none of an ink that adds nothing to the gamut."""
        subsets = InkSubsets.of_printer(self.printer)
        highest = self.separation.highest_of(self.printer.inks, subsets.black)
        return tuple(0 if ink in subsets.unused else amount for ink, amount in enumerate(highest))

    def require_covered(self) -> None:
        """Refuse to make tables from too partial a chart. Someone else's profile may rest on more than it carries."""
        if isinstance(self.printer, Model):
            with naming(self.printer.name):
                require_covered(self.printer.inliers, self.highest)

    @property
    def separation_text(self) -> str:
        """The separation in words, for a profile's default name."""
        if self.inks.is_rgb:
            return "RGB" + ", neutral black" * self.separation.neutral_black
        if len(self.inks) >= MOST_AT_ONCE:
            return str(self.separation)
        usual = str(Separation()).split(", ")  # With so few inks the usual limit and black decide nothing.
        return ", ".join([self.inks.label, *(part for part in str(self.separation).split(", ") if part not in usual)])


def _inks_printed(chart: Chart) -> InkSet:
    with in_silence():  # Fitting gives these warnings.
        return printed_inks(chart).ink_set


def note_curves(printer: Printer) -> None:
    """Say whether a printer stands for the press with calibration curves or without, if any curves are known."""
    if calibration_of(printer):
        note("curves", f"this describes {printer.name} through its calibration curves. Print with those curves")
    elif has_curves_undone(printer):
        undone = "without the curves that its chart was printed through"
        note("curves", f"this describes {printer.name} {undone}. Print with no curves")


def shared(source: Source) -> Source:
    """The source, for a call that uses it in several steps and must fit it only once."""
    return source if device_profile(source) else PrinterInput(source)


def with_model(options: Mapping[str, Any], *sources: Source) -> list[Source]:
    """`shared` for the printers of one call, with its model and its condition for each that has measurements."""
    ends, model = [shared(source) for source in sources], options["model"]
    if options["condition"] is not None:
        ends = [_under_condition(end, options["condition"]) for end in ends]
    if model is None:
        return ends

    def takes_model(end: Source) -> bool:
        if profile := device_profile(end):
            return profile.space in INK_SPACES and ProfilePrinter(profile).chart is not None
        return model == DEFAULT_MODEL or not PrinterInput(end).inks.is_rgb

    chosen = [takes_model(end) for end in ends]
    chosen[-1] |= not any(chosen)  # if neither takes it, fitting the last says why
    for end, takes in zip(ends, chosen, strict=True):
        if not takes and ((profile := device_profile(end)) is None or is_printer(profile)):
            warn(f"{PrinterInput(end).name} has no ink measurements for the {model} model, and is used as it is.")
    return [PrinterInput(end, {"model": model}) if takes else end for end, takes in zip(ends, chosen, strict=True)]


def _under_condition(end: Source, condition: str) -> Source:
    if (profile := device_profile(end)) and not (profile.space in INK_SPACES and ProfilePrinter(profile).chart):
        if is_printer(profile):
            warn(f"{profile.name} has no ink measurements to take {condition} from, and is used as it is.")
        return end
    return PrinterInput(end, {"condition": condition})


def fit_model(chart: Chart, kind: str | None, name: str) -> Model:
    """Fit a model, and warn if the result shows that the chart was misread. `name` is for messages."""
    with naming(name, warnings_too=True):
        model_class, chart = model_named(kind or DEFAULT_MODEL), printed_inks(chart)
    with naming(name):
        require(model_class, chart)

        def fitted() -> tuple[str, list[str]]:
            starting(f"Fitting the {model_class.kind} model to {len(chart)} patches", 0.05)
            model, remarks = fit_without_outliers(model_class, chart)
            return format_model(model), remarks

        text, remarks = cached("model", (model_class.kind, chart), tuple[str, list[str]], fitted)
        model = parse_model(text)
    for remark in remarks:
        warn(f"{remark}", name)
    return model


def refitted(printer: Printer) -> Printer:
    """In place of a profile that carries measured spectra, the model that it was built from. Tables know one light."""
    if not printer.is_profile or printer.chart is None or printer.chart.spectra is None:
        return printer
    if (kind := printer.model_kind) is None:
        warn(
            f"{printer.name} does not say which model it was built from, so the {DEFAULT_MODEL} model is fitted to "
            "its spectra. To choose another, save one with `colortx fit --model`."
        )
    return fit_model(printer.chart, kind, printer.name)


def with_own_spectra(printer: Printer) -> Printer | None:
    """Where spectra themselves are needed: the printer, or else a model of its chart's. None if neither has any."""
    if printer.wavelengths is not None:
        return printer
    has_spectra = printer.chart is not None and printer.chart.spectra is not None
    return fit_model(printer.chart, None, printer.name) if printer.chart and has_spectra else None
