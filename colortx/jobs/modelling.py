"""fit, predict, separate and check: a printer and lists of patches."""

import functools
import os
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from colortx.arrays import Floats, as_channels
from colortx.errors import naming, warn
from colortx.files import FilePath, check_output, decode_text, read_bytes, write_bytes
from colortx.jobs import bundled
from colortx.jobs.lighting import Illuminants, Viewing, is_estimate
from colortx.jobs.recipe import Source, recipe_for
from colortx.jobs.sources import fit_model, load_printer, printer_of, read_chart
from colortx.measurements import patches
from colortx.measurements.cgats import TextTable
from colortx.measurements.chart import CMYK, Chart
from colortx.models.model import Model
from colortx.models.model_file import format_model
from colortx.models.printer import Accuracy, Printer, compare, own_ink
from colortx.proofing.viewing import chart_under
from colortx.separation.matching import match, settings_for
from colortx.separation.separator import Separated
from colortx.separation.settings import Curve
from colortx.threads import serial_algebra

_DECIMALS = 4
_NAMED = 10


def fit(chart: Source, output: FilePath | None = None, *, model: str | None = None) -> Model:
    """Fit a model to a chart, and save it as JSON if `output` is given. The default model is hybrid."""
    recipe = recipe_for(chart).changed(model=model)
    check_output(output, [chart, recipe.printer])
    fitted = fit_model(read_chart(recipe.printer), recipe.model, recipe.printer)
    if output is not None:
        write_bytes(output, format_model(fitted).encode())
    return fitted


def predict(
    printer: Source,
    inks: FilePath | ArrayLike,
    output: FilePath | None = None,
    *,
    illuminant: Illuminants = None,
    observer: int = 2,
    spectra_from: Source | None = None,
) -> Chart:
    """What ink mixes print: absolute Lab, and spectra if the printer knows them.

    `inks` is a CGATS file, or an array of 0-1 that gives one patch per row. `output` gets CGATS.
    Under another `illuminant`, given as in `build`, Lab is relative to that light's white.
    """
    recipe, viewing = recipe_for(printer), Viewing.of(illuminant, observer, spectra_from)
    check_output(output, [printer, recipe.printer, inks, *viewing.inputs])
    ids, ink = _rows(inks, patches.read_ink, 4, "ink")
    press = viewing.as_measured(printer_of(recipe))
    ink = ink.reshape(len(ids), len(CMYK))
    printed = own_ink(press, ink, CMYK)
    spectra = None if press.wavelengths is None else press.spectra(printed)
    keywords = _header(f"Predicted by a model of {press.name}; not measured", press)
    chart = Chart(press.name, ids, ink, press.lab(printed), spectra, press.wavelengths, keywords)
    if output is not None:
        write_bytes(output, patches.format_chart(chart, None, _DECIMALS, viewing.light).encode())
    return chart


def separate(
    printer: Source,
    colours: FilePath | ArrayLike,
    output: FilePath | None = None,
    *,
    ink_limit: float | None = None,
    black: str | None = None,
    black_start: float | None = None,
    black_limit: float | None = None,
    black_width: float | None = None,
    black_curve: Curve | None = None,
    illuminant: Illuminants = None,
    observer: int = 2,
    spectra_from: Source | None = None,
) -> Separated:
    """Find the inks for absolute Lab colours; for one out of gamut, those of the nearest printable colour.

    `colours` is a CGATS file or an array. `output` gets CGATS. The settings are those of `build`.
    """
    recipe = recipe_for(printer).changed(
        ink_limit=ink_limit,
        black=black,
        black_start=black_start,
        black_limit=black_limit,
        black_width=black_width,
        black_curve=black_curve,
    )
    viewing = Viewing.of(illuminant, observer, spectra_from)
    check_output(output, [printer, recipe.printer, colours, *viewing.inputs])
    ids, lab = _rows(
        colours, functools.partial(patches.read_lab, light=None if viewing.is_standard else viewing.light), 3, "Lab"
    )
    press = printer_of(recipe)
    settings = settings_for(press, recipe.separation_for(press))
    press = viewing.as_measured(press)
    with serial_algebra():
        result = match(press, settings, lab)
    columns = {"DE_2000": result.de00.ravel()}
    if result.rootless is not None:
        columns["NO_REAL_ROOT"] = result.rootless.ravel().astype(float)
        _warn_of_rootless([ids[row] for row in np.flatnonzero(result.rootless)])
    if output is not None:
        keywords = _header(f"Separated for {press.name}, {settings}; Lab is predicted, not measured", press)
        chart = Chart(press.name, ids, result.ink.reshape(-1, 4), result.lab.reshape(-1, 3), keywords=keywords)
        write_bytes(output, patches.format_chart(chart, columns, _DECIMALS, viewing.light).encode())
    return result


def check(
    printer: Source,
    chart: Source,
    *,
    illuminant: Illuminants = None,
    observer: int = 2,
    spectra_from: Source | None = None,
) -> Accuracy:
    """Compare a printer's predictions with a chart's measurements, in absolute Lab. The light is as in `build`."""
    viewing = Viewing.of(illuminant, observer, spectra_from)
    measured = chart_under(read_chart(chart), viewing.light)
    return compare(viewing.as_measured(load_printer(printer)), measured)


def _rows(
    source: FilePath | ArrayLike, read: Callable[[TextTable], Floats], channels: int, what: str
) -> tuple[tuple[str, ...], Floats]:
    """Sample IDs and values, from some of a file's columns or from an array."""
    if not isinstance(source, str | os.PathLike):
        values = as_channels(source, channels, what)
        return tuple(map(str, np.arange(values.size // channels) + 1)), values
    text = decode_text(read_bytes(bundled.locate(source)))
    with naming(source):
        table = patches.parse_table(text)
        return patches.read_ids(table), read(table)


def _warn_of_rootless(ids: list[str]) -> None:
    if ids:
        named = ", ".join(ids[:_NAMED]) + (f", and {len(ids) - _NAMED} more" if len(ids) > _NAMED else "")
        warn(f"the plane model has no real root for these colours, so they get the nearest printable ones: {named}.")


def _header(descriptor: str, printer: Printer) -> dict[str, str]:
    return {
        "ORIGINATOR": "colortx",
        "DESCRIPTOR": descriptor + "; estimated from borrowed spectra" * is_estimate(printer),
    }
