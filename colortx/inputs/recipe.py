"""Recipes: a printer and the settings to build its profile with, as TOML. See docs/formats.md."""

import os
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from colortx.calibration.curves import calibration_of, has_curves_undone
from colortx.errors import ColortxError, naming, require_choice, require_version
from colortx.files import FilePath, decode_text, protect, read_bytes
from colortx.inputs import bundled
from colortx.inputs.choices import LightChoice, PrinterChoice
from colortx.inputs.declaring import Option, declared, given_for, settings_from
from colortx.inputs.options import RecipeOptions
from colortx.inputs.sources import Located, Source
from colortx.measurements.chart import Chart
from colortx.measurements.inks import InkSet
from colortx.models.printer import Printer
from colortx.models.registry import DEFAULT_MODEL, model_named
from colortx.separation.settings import Separation

# Raise this whenever a key changes its meaning. Then migrate the older versions in
# `_settings`, and add a sample of the new one to tests/samples/.
VERSION = 1

_KEYS = {name.replace("_", "-"): option for name, option in declared(RecipeOptions).items()}
_KEYS["chart"] = Option("", name="chart", toml=str | list[str])


@dataclass(frozen=True)
class Readings:
    """Which measurements to take.

    Attributes:
        sources: A printer's file or object, and any further readings of its chart.
        references: What holds the ink values, if the readings do not.
        condition: The measurement condition to choose, M0 to M3.
        inks: The names that the user gives to the inks.
        printed_through: The file of the curves that the chart was printed through.
        curves: That of the curves through which the press is to be described.
    """

    sources: tuple[Located, ...]
    references: tuple[Located, ...] = ()
    condition: str | None = None
    inks: InkSet | None = None
    printed_through: Path | None = None
    curves: Path | None = None

    @property
    def selects(self) -> bool:
        """Whether it picks or joins measurements, so that a profile or a model cannot serve as it is."""
        return bool(self.sources[1:] or self.references or self.condition or self.inks or self.is_curved)

    @property
    def is_curved(self) -> bool:
        return bool(self.printed_through or self.curves)

    @property
    def without_curves(self) -> Self:
        return replace(self, printed_through=None, curves=None)


@dataclass(frozen=True)
class Recipe:
    """A printer's measurements, and the settings that go with them. The fields are the options of those names.

    Attributes:
        given: The names of the separation's settings that someone chose, and that are not mere defaults.
        lights: The lights that the recipe's file names.
    """

    readings: Readings
    model: str | None = None
    description: str | None = None
    icc_version: int = 2
    separation: Separation = field(default_factory=Separation)
    source_gamut: FilePath = "srgb"
    compact: bool = False
    lights: LightChoice = field(default_factory=LightChoice)
    given: frozenset[str] = field(default=frozenset(), compare=False)

    def __post_init__(self) -> None:
        if self.model is not None:
            model_named(self.model)

    def changed(self, choice: PrinterChoice) -> Self:
        """The recipe with what was chosen in place of its own."""
        own = self.readings
        readings = Readings(
            own.sources,
            own.references if choice.reference is None else recipe_for(choice.reference).readings.sources,
            choice.condition or own.condition,
            own.inks if choice.inks is None else InkSet.parse(choice.inks),
            own.printed_through if choice.printed_through is None else Path(choice.printed_through),
            own.curves if choice.curves is None else Path(choice.curves),
        )
        inks = choice.separation.given
        settings = given_for(Recipe, vars(choice))
        settings["separation"] = self.separation.changed(**inks)
        return replace(self, readings=readings, given=self.given.union(inks), **settings)

    def remarks(self, printer: Printer) -> list[str]:
        """For a profile's default name: the model and the condition, if someone chose them, and any curves."""
        kind = DEFAULT_MODEL if printer.is_profile else printer.model_kind or DEFAULT_MODEL
        found = [f"{kind} model"] if kind != DEFAULT_MODEL or self.model else []
        if self.readings.condition:
            found.append(self.readings.condition)
        if calibration_of(printer):
            found.append(f"through {self.readings.curves.stem if self.readings.curves else 'its curves'}")
        elif has_curves_undone(printer):
            found.append("without curves")
        return found


def is_recipe(source: FilePath) -> bool:
    return Path(source).suffix.lower() == ".toml"


def recipe_for(source: Source) -> Recipe:
    """A recipe file's content, a bundled chart's own recipe, or the defaults for any other source."""
    if isinstance(source, Chart | Printer):
        return Recipe(Readings((source,)))
    if isinstance(source, list | tuple):
        return _joined([recipe_for(each) for each in source], source)
    if not isinstance(source, str | os.PathLike):
        raise ColortxError(f"a {type(source).__name__} is no printer. Give a file's name, a Chart or a Printer.")
    if bundled.is_bundled(source):
        return _bundled_recipe(source)
    return read_recipe(source) if is_recipe(source) else Recipe(Readings((bundled.locate(source),)))


def read_recipe(path: FilePath) -> Recipe:
    """A recipe's file. A relative path in it starts at the recipe, wherever the command runs."""
    data = read_bytes(path)
    folder = Path(path).parent
    with naming(path):
        settings = _settings(decode_text(data, guess=False))
        if settings.get("source_gamut", "srgb").lower() != "srgb":
            settings["source_gamut"] = folder / settings["source_gamut"]
        for key in {"reference", "spectra_from"} & set(settings):
            settings[key] = _named(settings[key], folder).readings.sources[0]
        for key in {"curves", "printed_through", "grain"} & set(settings):
            settings[key] = folder / settings[key]
        if "illuminant" in settings:
            settings["illuminant"] = [_light_beside(name, folder) for name in _listed(settings["illuminant"])]
        charts = _listed(settings["chart"])
        return _with(_joined([_named(chart, folder) for chart in charts], charts), settings)


def _joined(recipes: list[Recipe], sources: Sequence[Source]) -> Recipe:
    """Several readings of one chart, with the settings of the first. `sources` is for messages."""
    if not sources:
        raise ColortxError("the list of measurements is empty. Give at least one.")
    first = recipes[0].readings
    for source, recipe in zip(sources, recipes, strict=True):
        own = recipe.readings
        if own.condition not in (None, first.condition) or own.references not in ((), first.references):
            cause = "its condition or reference is not that of the first file. List the readings in one recipe."
            raise ColortxError(cause, source)
    readings = replace(first, sources=tuple(source for recipe in recipes for source in recipe.readings.sources))
    return replace(recipes[0], readings=readings)


def _with(recipe: Recipe, settings: dict[str, Any]) -> Recipe:
    description = settings.get("description", recipe.description)
    named = replace(recipe, description=description, lights=settings_from(LightChoice, settings))
    return named.changed(PrinterChoice.of(settings))


def _listed(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names


def _light_beside(name: str, folder: Path) -> str:
    is_file = os.path.isfile(folder / name) or os.path.isfile(folder / name.rpartition(":")[0])
    return str(folder / name) if is_file else name


def _named(chart: str, folder: Path) -> Recipe:
    if is_recipe(beside := folder / chart):
        raise ColortxError(f"its chart {chart!r} is another recipe. Name the measurements.")
    if os.path.isfile(beside):
        protect(beside)
        return Recipe(Readings((beside,)))
    if chart.lower() not in bundled.chart_names():
        names = ", ".join(bundled.chart_names())
        raise ColortxError(f"its chart {chart!r} is neither a file ({beside}) nor bundled ({names}).")
    return _bundled_recipe(chart)


def _bundled_recipe(name: FilePath) -> Recipe:
    settings = _settings(bundled.recipe_path(name).read_text(encoding="utf-8"))
    return _with(Recipe(Readings((bundled.chart_path(settings["chart"]),))), settings)


def _settings(text: str) -> dict[str, Any]:
    """A recipe's keys under their Python names, with their Python values."""
    try:
        document = tomllib.loads(re.sub(r"\r+\n?", "\n", text))
    except (ValueError, RecursionError) as error:
        raise ColortxError(f"this is not valid TOML: {error}.") from error
    require_version(document.pop("version", 1), VERSION)
    for key in document:
        require_choice("key", key, ["version", *_KEYS])
    settings = {_KEYS[key].name: _KEYS[key].from_recipe(value) for key, value in document.items()}
    if "chart" not in settings:
        raise ColortxError('it names no chart. Add a line such as: chart = "fogra39"')
    return settings
