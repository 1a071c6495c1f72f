"""Recipes: a printer and the settings to build its profile with, as TOML. See docs/formats.md."""

import os
import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from colortx.errors import ColortxError, naming, require_choice, require_version
from colortx.files import FilePath, decode_text, read_bytes
from colortx.icc.container import VERSIONS
from colortx.icc.printer import ProfilePrinter
from colortx.icc.sampling import own_ink_limit
from colortx.jobs import bundled
from colortx.measurements.chart import Chart
from colortx.models.printer import Printer
from colortx.models.registry import model_named
from colortx.separation.settings import Separation, given_only

Source = FilePath | Chart | Printer
"""A measurement file, bundled chart's name, model file, ICC profile or recipe; or one already in memory."""

# Raise this whenever a key changes its meaning. Then migrate the older versions in
# `_settings`, and add a sample of the new one to tests/samples/.
VERSION = 1

_KEYS: dict[str, type] = {
    "version": int,
    "chart": str,
    "description": str,
    "model": str,
    "icc-version": int,
    "ink-limit": float,  # every float is a percentage
    "black": str,
    "black-start": float,
    "black-limit": float,
    "black-width": float,
    "black-curve": list,
    "source-gamut": str,
}
_KINDS: dict[type, str] = {str: "text in quotes", list: "pairs of darkness and black, such as [[30, 0], [100, 95]]"}


@dataclass(frozen=True)
class Recipe:
    printer: Path | Chart | Printer
    model: str | None = None
    description: str | None = None
    icc_version: int = 2
    separation: Separation = field(default_factory=Separation)
    source_gamut: FilePath = "srgb"
    given: frozenset[str] = field(default=frozenset(), compare=False)
    """The names of the separation's settings that are not defaults."""

    def __post_init__(self) -> None:
        require_choice("ICC version", self.icc_version, VERSIONS)
        if self.model is not None:
            model_named(self.model)

    def changed(self, **settings: Any) -> Self:
        """With these settings, its separation's included, in place of its own. None changes nothing."""
        given = given_only(**settings)
        separation = {name: given.pop(name) for name in Separation.__dataclass_fields__ if name in given}
        return replace(
            self, separation=self.separation.changed(**separation), given=self.given | {*separation}, **given
        )

    def separation_for(self, printer: Printer) -> Separation:
        """Unless a limit is given, a profile keeps its own: 300% could flood the paper that it was made for."""
        if "ink_limit" not in self.given and isinstance(printer, ProfilePrinter):
            return replace(self.separation, ink_limit=own_ink_limit(printer.profile) or self.separation.ink_limit)
        return self.separation


def is_recipe(source: FilePath) -> bool:
    return Path(source).suffix.lower() == ".toml"


def recipe_for(source: Source) -> Recipe:
    """A recipe file's content, a bundled chart's own recipe, or the defaults for any other source."""
    if isinstance(source, Chart | Printer):
        return Recipe(source)
    if bundled.is_bundled(source):
        return _bundled_recipe(source)
    return read_recipe(source) if is_recipe(source) else Recipe(bundled.locate(source))


def read_recipe(path: FilePath) -> Recipe:
    data = read_bytes(path)
    with naming(path):
        settings = _settings(decode_text(data, guess=False))
        chart = settings.pop("chart")
        beside = Path(path).parent / chart  # a relative path starts at the recipe, wherever the command runs
        if settings.get("source_gamut", "srgb").lower() != "srgb":
            settings["source_gamut"] = Path(path).parent / settings["source_gamut"]
        if is_recipe(beside):
            raise ColortxError(f"its chart {chart!r} is another recipe. Name the measurements.")
        if os.path.isfile(beside):
            return Recipe(beside).changed(**settings)
        if chart.lower() not in bundled.chart_names():
            names = ", ".join(bundled.chart_names())
            raise ColortxError(f"its chart {chart!r} is neither a file ({beside}) nor bundled ({names}).")
        return _bundled_recipe(chart).changed(**settings)


def _bundled_recipe(name: FilePath) -> Recipe:
    settings = _settings(bundled.recipe_path(name).read_text(encoding="utf-8"))
    return Recipe(bundled.chart_path(settings.pop("chart"))).changed(**settings)


def _settings(text: str) -> dict[str, Any]:
    """A recipe's keys under their Python names, with ink as 0-1."""
    try:
        document = tomllib.loads(text)
    except ValueError as error:
        raise ColortxError(f"this is not valid TOML: {error}.") from error
    require_version(document.pop("version", 1), VERSION)
    settings = {}
    for key, value in document.items():
        require_choice("key", key, _KEYS)
        kind = _KEYS[key]
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise ColortxError(f"{key} is {value!r}, and must be {_KINDS.get(kind, 'a number')}.")
        settings[key.replace("-", "_")] = _fractions(value) if kind in (float, list) else value
    if "chart" not in settings:
        raise ColortxError('it names no chart. Add a line such as: chart = "fogra39"')
    return settings


def _fractions(percent: Any) -> Any:
    if isinstance(percent, list):
        return [_fractions(item) for item in percent]
    # By way of text, a huge integer becomes infinity, which the range check names, and does not overflow.
    return float(str(percent)) / 100 if type(percent) in (int, float) else percent
