"""From whatever a user gives as a printer, to its model and its settings."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from colortx.arrays import Floats
from colortx.cache.results import cached, step
from colortx.calibration.curves import Curved, calibration_of, has_curves_undone, retinted
from colortx.errors import ColortxError, listed, naming, note, recording, tell, warn
from colortx.files import FilePath
from colortx.icc.container import Profile
from colortx.icc.lcms import INK_SPACES
from colortx.icc.printer import ProfilePrinter, is_printer
from colortx.icc.sampling import own_ink_limit, own_ink_max, own_min_dot
from colortx.inputs.choices import LightChoice, PrinterChoice
from colortx.inputs.fitting import fit_model, refitted
from colortx.inputs.measurements import SAME_SOLID, Measurements, inks_printed
from colortx.inputs.recipe import Readings, Recipe, recipe_for
from colortx.inputs.sources import Source, device_profile, open_curves, open_grain
from colortx.measurements.chart import Chart
from colortx.measurements.inks import MOST_AT_ONCE, InkSet
from colortx.messages import Message
from colortx.models.coverage import require_covered, require_mixes
from colortx.models.fitting import printed_inks
from colortx.models.graininess import Graininess
from colortx.models.ink_subsets import InkSubsets
from colortx.models.model import Model
from colortx.models.printer import Printer
from colortx.models.ramps import measured_ramps
from colortx.models.registry import DEFAULT_MODEL
from colortx.models.separate_inks import SeparateInks, ramp_charts
from colortx.separation.matching import settings_for
from colortx.separation.separator import Separator
from colortx.separation.settings import LARGEST_MIN_DOT, Separation


class PrinterInput:
    """A printer as one call names it, from `open_printer` or `open_device`. Its model is fitted once, when needed.

    Attributes:
        recipe: Its settings, with the call's in place of its own.
        measurements: Its files.
        profile: From `open_device`, the profile that it is, if that is used as it is. It need not be a printer's.
    """

    def __init__(self, recipe: Recipe, measurements: Measurements, profile: Profile | None = None) -> None:
        self.recipe = recipe
        self.measurements = measurements
        self.profile = profile
        self.name = measurements.name
        self.readings = recipe.readings
        self._earlier: PrinterInput | None = None
        self._separators: list[tuple[Separator, list[Message]]] = []

    def changed(self, choice: PrinterChoice) -> "PrinterInput":
        """The printer with a further choice. It shares this one's work, as far as that choice allows."""
        recipe = self.recipe.changed(choice)
        is_as_it_was = (recipe.readings, recipe.model) == (self.readings, self.recipe.model)
        return PrinterInput(recipe, Measurements(recipe.readings), self.profile if is_as_it_was else None).sharing(self)

    def sharing(self, other: "PrinterInput") -> "PrinterInput":
        """The printer, with the other's chart, model and separators if both have the same readings."""
        if other.readings != self.readings:
            return self
        shared = PrinterInput(self.recipe, other.measurements, self.profile)
        shared._earlier = other
        shared._separators = other._separators
        return shared

    def as_printed(self) -> "PrinterInput":
        """The printer with the tints of its chart's file, whatever curves those were printed through."""
        readings = self.readings.without_curves
        measurements = Measurements(readings, self.measurements.offers_reference)
        return PrinterInput(replace(self.recipe, readings=readings), measurements).sharing(self)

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
        return replace(self.recipe, lights=LightChoice(), source_gamut="")

    @property
    def chart(self) -> Chart:
        return self.measurements.chart

    @property
    def known_chart(self) -> Chart | None:
        """Its chart, or the one that its model or profile carries, if any."""
        return self.chart if self.measurements.is_chart else self.printer.chart

    @step
    def printer(self) -> Printer:
        """A model file or a profile as it is, or else the model that is fitted to the measurements."""
        if self._earlier and self._earlier.recipe.model == self.recipe.model:
            return self._earlier.printer
        # A model of ours is fitted anew to the tints under the curves. Anyone else's profile is used through them.
        readings = self.readings if self.readings.is_curved and self._own_model() else self.readings.without_curves
        if self.measurements.is_chart or self.recipe.model is not None or readings.selects:
            return self._fitted()
        printer = self._as_it_is()
        assert printer is not None
        if not self.readings.is_curved:
            return printer
        undone, used = self.measurements.curves_for(printer)
        if undone and np.any(undone.outputs[:, -1] < (used.outputs[:, -1] if used else 1) - SAME_SOLID):
            raise ColortxError(
                f"these curves lighten a solid, so {self.name} tells nothing of darker tints. "
                "Measure a chart printed without them.",
                self.measurements.printed_through,
            )
        return Curved(printer, used, undone)

    @step
    def for_tones(self) -> Printer:
        """The printer, or a model of each ink alone if its chart has too few overprints to tell how they mix."""
        if not self.measurements.is_chart:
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
        saved = self.measurements.opened
        same_rows = not self.readings.without_curves.selects
        # Only an update can test its readings, and curves in front of them change nothing in what it found.
        if isinstance(saved, Model) and saved.chart.estimated.any() and saved.kind == model.kind and same_rows:
            model.misread, model.cross_validated = saved.misread, saved.cross_validated
        return model

    def _as_it_is(self) -> Printer | None:
        """The model or the profile that its first file holds, if it is no chart."""
        opened = self.measurements.opened
        if isinstance(opened, Profile):
            return ProfilePrinter(opened)
        return opened if isinstance(opened, Printer) else None

    def _own_model(self) -> str | None:
        """The kind of model that a model file holds, or that a profile was built from."""
        if isinstance(opened := self.measurements.opened, Profile) and not is_printer(opened):
            return None
        printer = self._as_it_is()
        return printer.model_kind if printer else None

    @property
    def space(self) -> str:
        """Its ICC colour space, found without fitting a model."""
        return self.profile.space if self.profile else self.inks.space

    @property
    def inks(self) -> InkSet:
        """Its ink set, found without fitting a model. A large chart takes longer to read than an image to convert."""
        if self.profile:
            return self.profile.inks
        return InkSet(cached("inks", self.readings, tuple[str, ...], lambda: tuple(self._own_inks())))

    def _own_inks(self) -> InkSet:
        keeps_names = isinstance(self.measurements.opened, Profile) or not self.readings.inks
        if keeps_names and (printer := self._as_it_is()):
            return printer.ink_set
        chart = self.chart
        with naming(self.name):
            return inks_printed(chart)

    @step
    def for_any_light(self) -> Printer:
        """The printer, or the model that `refitted` puts in a profile's place."""
        return refitted(self.printer)

    @step
    def separation(self) -> Separation:
        """The settings for ink and black. What nobody chose comes from the printer: 300% could flood its paper."""
        printer = self.printer
        settings = self.recipe.separation
        given = self.recipe.given
        if printer.ink_set.is_rgb:
            if refused := given - {"neutral_black", "tables"}:
                raise ColortxError(
                    f"{printer.name} takes RGB, so its driver decides on black and total ink. "
                    f"Leave out {', '.join(sorted('--' + setting.replace('_', '-') for setting in refused))}."
                )
            return Separation(ink_limit=3.0, black="none", neutral_black=settings.neutral_black, tables=settings.tables)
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
                f"{printer.name} has one mix for each colour, so no black can be chosen. Leave out the grain file.",
                option="grain",
            )
        return replace(settings, graininess=self.graininess(grain))

    def _limits_of_profile(self) -> dict[str, Any]:
        """The limits of a profile that is used as it is or through curves. Those of single inks hold on the plates."""
        profile = self.measurements.opened
        if not isinstance(profile, Profile) or not is_printer(profile):
            return {}
        if not (self.readings.is_curved or self.printer.is_profile):
            return {}
        min_dot = own_min_dot(profile)
        ink_max = own_ink_max(profile)
        if self.readings.is_curved and (min_dot or ink_max):
            inks = self.printer.ink_set
            curves = self.measurements.curves_for(ProfilePrinter(profile))
            min_dot = min(float(retinted(np.full(len(inks), min_dot), *curves).max().round(4)), LARGEST_MIN_DOT)
            highest = Separation(ink_max=ink_max).highest_of(inks, inks.black)
            moved = retinted(np.array(highest, float), *curves).round(4).tolist()
            ink_max = {name: amount for name, amount in zip(inks, moved, strict=True) if amount < 1} or None
        limit = None if "ink_limit" in self.recipe.given else own_ink_limit(profile)
        return {"min_dot": min_dot, "ink_max": ink_max, "ink_limit": limit}

    def graininess(self, path: FilePath) -> Callable[[Floats], Floats]:
        """The model of its graininess. The scanned chart is taken to have been printed as the measured one was."""
        grains = open_grain(path)
        printer = self.printer
        older = self.measurements.printed_through and open_curves(self.measurements.printed_through)
        used = calibration_of(printer)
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
            return "RGB, neutral black" if self.separation.neutral_black else "RGB"
        if len(self.inks) >= MOST_AT_ONCE:
            return str(self.separation)
        usual = str(Separation()).split(", ")  # With so few inks the usual limit and black decide nothing.
        return ", ".join([self.inks.label, *(part for part in str(self.separation).split(", ") if part not in usual)])


def note_curves(printer: Printer) -> None:
    """Say whether a printer stands for the press with calibration curves or without, if any curves are known."""
    if calibration_of(printer):
        note("curves", f"this describes {printer.name} through its calibration curves. Print with those curves")
    elif has_curves_undone(printer):
        undone = "without the curves that its chart was printed through"
        note("curves", f"this describes {printer.name} {undone}. Print with no curves")


def open_printer(source: Source, choice: PrinterChoice | None = None) -> PrinterInput:
    """Whatever a user gives as a printer, with the call's choice in place of its recipe's."""
    choice = choice or PrinterChoice()
    recipe = recipe_for(source).changed(choice)
    return PrinterInput(recipe, Measurements(recipe.readings, choice.offers_reference))


def open_device(source: Source) -> PrinterInput:
    """One end of a conversion: a printer, or any device's profile, such as srgb, grey or lab."""
    if (profile := device_profile(source)) is None:
        return open_printer(source)
    if isinstance(source, str | os.PathLike):
        readings = Readings((Path(source),))
        return PrinterInput(Recipe(readings), Measurements(readings, profile=profile), profile)
    printer = open_printer(source)
    return PrinterInput(printer.recipe, printer.measurements, profile)


def open_devices(sources: Sequence[Source], choice: PrinterChoice) -> list[PrinterInput]:
    """The ends of one call, with its model and its condition for each that has measurements."""
    ends = [open_device(source) for source in sources]
    if choice.condition is not None:
        ends = [_under_condition(end, choice.condition) for end in ends]
    if (model := choice.model) is None:
        return ends
    chosen = [
        _carries_inks(end.profile) if end.profile else model == DEFAULT_MODEL or not end.inks.is_rgb for end in ends
    ]
    chosen[-1] |= not any(chosen)  # If neither takes the model, fitting the last says why.
    for end, takes in zip(ends, chosen, strict=True):
        if not takes and (end.profile is None or is_printer(end.profile)):
            warn(f"{end.name} has no ink measurements for the {model} model, and is used as it is.", option="model")
    return [end.changed(PrinterChoice(model)) if takes else end for end, takes in zip(ends, chosen, strict=True)]


def _under_condition(end: PrinterInput, condition: str) -> PrinterInput:
    if end.profile is None or _carries_inks(end.profile):
        return end.changed(PrinterChoice(condition=condition))
    if is_printer(end.profile):
        cause = f"{end.profile.name} has no ink measurements to take {condition} from, and is used as it is."
        warn(cause, option="condition")
    return end


def _carries_inks(profile: Profile) -> bool:
    """Whether a profile holds the measurements of a printer of inks."""
    return profile.space in INK_SPACES and ProfilePrinter(profile).chart is not None
