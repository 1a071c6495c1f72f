"""link: an ICC device link from RGB or CMYK to a printer."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from colortx.colorimetry.difference import Spread, de00
from colortx.errors import ColortxError
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc.container import creation_time
from colortx.icc.link import link_profile
from colortx.icc.output import quantised
from colortx.jobs.link_ends import LinkOptions, sampled
from colortx.jobs.recipe import Source, recipe_for
from colortx.jobs.sources import device_profile, printer_of
from colortx.lut.table import Table
from colortx.progress import Progress, silent
from colortx.separation.linking import LinkSource, link_table
from colortx.separation.separator import Separator
from colortx.separation.settings import Curve, given_only
from colortx.threads import serial_algebra

_TRIED = 20000
_CHANGED = 0.005  # of an ink


@dataclass(frozen=True, eq=False)
class Linked:
    """A device link, and what it does to evenly spread source values. Ink and shares are 0-1."""

    data: bytes = field(repr=False)
    description: str
    intent: str
    keep_black: bool
    ink_limit: float
    ink_reached: float
    changed: float
    """The share of the values that it changes. The next two figures are for those."""
    de00: Spread
    """From the source's colour to the one that is printed."""
    ink_saving: float | None
    """The share of a CMYK source's ink that is saved."""


def link(
    source: Source,
    destination: Source,
    output: FilePath | None = None,
    *,
    intent: str | None = None,
    bpc: bool = False,
    keep_black: bool | None = None,
    keep_primaries: bool = False,
    keep_secondaries: bool = False,
    ink_limit: float | None = None,
    black: str | None = None,
    black_start: float | None = None,
    black_limit: float | None = None,
    black_width: float | None = None,
    black_curve: Curve | None = None,
    icc_version: int | None = None,
    description: str | None = None,
    progress: Progress = silent,
) -> Linked:
    """Build a device link by inverting the destination, and write it to `output` if that is given.

    The settings from `ink_limit` on are those of `build`, for the destination.

    Args:
        source: An RGB profile, "srgb", or any printer.
        destination: Any printer.
        output: The .icc file to write.
        intent: perceptual, relative, saturation or absolute. Default: perceptual, or relative from a printer to itself.
        bpc: Black point compensation, for the relative intent.
        keep_black: Black alone stays so, and elsewhere black follows the source's. From RGB, greys become black
            alone. Default: only from a printer to itself.
        keep_primaries: Cyan, magenta or yellow alone stays so.
        keep_secondaries: So does any mix of two of them.
    """
    options = LinkOptions(intent, bpc, keep_black, 2 if keep_secondaries else int(keep_primaries))
    asked = given_only(
        ink_limit=ink_limit,
        black=black,
        black_start=black_start,
        black_limit=black_limit,
        black_width=black_width,
        black_curve=black_curve,
    )
    if (end := device_profile(destination)) and end.space != "CMYK":
        raise ColortxError(f"{end.name}: this is for {end.space}, and a link's destination must be a CMYK printer.")
    recipe = recipe_for(destination).changed(icc_version=icc_version, **asked)
    options.check(recipe)
    profile = device_profile(source)
    if profile and profile.space not in ("RGB", "CMYK"):
        raise ColortxError(f"{profile.name}: this is for {profile.space}, and a link starts from RGB or CMYK.")
    rgb = profile if profile and profile.space == "RGB" else None
    if rgb and options.pure_inks:
        raise ColortxError(f"{rgb.name} is RGB, and has no pure inks to keep. Leave that option out.")
    start = recipe if rgb else recipe_for(source)
    check_output(output, [source, destination, start.printer, recipe.printer])
    created = creation_time()

    press = printer_of(recipe, progress)
    first = press if (start.printer, start.model) == (recipe.printer, recipe.model) else printer_of(start, progress)
    with serial_algebra():
        progress("Sampling the printers")
        separator = Separator(press, recipe.separation_for(press))
        origin = sampled(rgb or Separator(first, start.separation_for(first)), separator, intent)
        how = options.settled(origin, separator, asked.keys())
        progress("Separating")
        table = link_table(origin, separator, how)
    limit = separator.settings.ink_limit
    table = replace(table, values=quantised(table.values, limit))

    ends = (rgb.text("desc") or Path(rgb.name).stem) if rgb else start.description or first.name
    names = ends, recipe.description or press.name
    follows = how.keep_black and not rgb and not how.adds_black
    separation = f"{100 * limit:g}% ink" if follows else str(separator.settings)
    description = description or f"{' to '.join(names)}, {how.intent}, {separation}{', black kept' * how.keep_black}"
    data = link_profile(table, description, names, how.intent, recipe.icc_version, created)
    reached, effect = float(table.values.sum(axis=-1).max()), _effect(origin, table, separator)
    if output is not None:
        write_bytes(output, data)
    return Linked(data, description, how.intent, how.keep_black, limit, reached, *effect)


def _effect(source: LinkSource, table: Table, destination: Separator) -> tuple[float, Spread, float | None]:
    values = np.random.default_rng(0).uniform(0, 1, (_TRIED, len(table.axes)))
    ink = table(values)
    change = de00(source.colours(values), destination.forward(ink))
    if not source.is_cmyk:
        return 1.0, Spread.of(change), None
    changed = np.abs(ink - values).max(axis=1) > _CHANGED
    if not changed.any():
        return 0.0, Spread(0.0, 0.0, 0.0), 0.0
    return float(changed.mean()), Spread.of(change[changed]), float(1 - ink[changed].sum() / values[changed].sum())
