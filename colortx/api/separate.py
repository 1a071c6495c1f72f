"""separate: the inks for a list of colours."""

import os
from dataclasses import replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from colortx.api.arguments import printer_of, viewing_of
from colortx.api.public import public
from colortx.arrays import Floats, as_channels
from colortx.colorimetry.light import Light, named_light
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.errors import in_silence, listed, naming, warn
from colortx.files import FilePath, check_output, read_bytes, write_bytes
from colortx.inputs.bundled import locate
from colortx.inputs.jobs import open_library
from colortx.inputs.options import SeparateOptions
from colortx.inputs.printers import PrinterInput
from colortx.inputs.sources import Source, read_list
from colortx.inputs.viewing import Viewing
from colortx.measurements.cgats import to_ascii
from colortx.measurements.chart import Chart, row_numbers
from colortx.measurements.formats import tables_in
from colortx.measurements.header import predicted_header
from colortx.measurements.libraries import names_by_id, needs_library_reader
from colortx.measurements.patches import Patches
from colortx.measurements.table import TextTable
from colortx.measurements.writing import format_as_named
from colortx.proofing.spots import spot_inks
from colortx.proofing.viewing import from_adapted
from colortx.separation.matching import match
from colortx.separation.separator import Separated
from colortx.threads import serial_algebra


@public
def separate(
    printer: Source, colours: FilePath | ArrayLike, output: FilePath | None = None, **options: Unpack[SeparateOptions]
) -> Separated:
    """Find the inks that print some colours. A colour out of gamut gets those of the nearest printable one.

    Args:
        printer: Any printer that `build` takes.
        colours: A file with Lab, XYZ or spectra, a library of spot colours, or an array of absolute Lab. Under another
            light, an array's Lab is relative to that light's white. A file's is for D50, unless it names the light.
        output: The CGATS file to write, if any.

    Returns:
        The inks, 0-1, with the colours that they print.

    Example:
        >>> import colortx
        >>> grey = colortx.separate("fogra39", [60, 0, 0], black="none")
        >>> float(grey.ink[3]), bool(grey.de00 < 0.1)
        (0.0, True)
    """
    named = printer_of(printer, options)
    viewing = viewing_of(options, named)
    check_output(output, cgats=True)
    if isinstance(colours, str | os.PathLike):
        ids, names, lab = _listed_colours(colours, named, viewing)
    else:
        lab, names = as_channels(colours, 3, "Lab"), None
        ids = row_numbers(lab.size // 3)
    settings = named.separation
    press = viewing.as_measured(named.printer)
    with serial_algebra():
        result = match(press, settings, lab)

    columns: dict[str, Floats | tuple[str, ...]] = {"DE_2000": result.de00.ravel()}
    columns |= {"SAMPLE_NAME": names} if names else {}
    if result.rootless is not None:
        columns["NO_REAL_ROOT"] = result.rootless.ravel().astype(float)
        if lost := listed([ids[row] for row in np.flatnonzero(result.rootless)]):
            warn(f"the plane model has no real root for these colours, so they get the nearest printable: {lost}.")
    if output is not None:
        inks, descriptor = press.ink_set.device, f"Separated for {press.name}, {named.separation_text}"
        keywords = predicted_header(f"{descriptor}; Lab is predicted, not measured", borrowed=press.is_estimate)
        rows = result.ink.reshape(-1, len(inks)), result.lab.reshape(-1, 3)
        chart = Chart(press.name, ids, *rows, keywords=keywords, inks=inks)
        write_bytes(output, format_as_named(output, chart, columns, 4, viewing.light))
    return replace(result, ink_reached=press.ink_set.limited(float(result.ink.sum(axis=-1).max())), names=names)


def _listed_colours(
    path: FilePath, printer: PrinterInput, viewing: Viewing
) -> tuple[tuple[str, ...], tuple[str, ...] | None, Floats]:
    """A file's sample IDs, its colours' names if it has any, and their Lab. Of a spot's ramp, the solid is taken."""
    data, light = read_bytes(locate(path)), viewing.light
    with naming(path), in_silence():  # The reader that is chosen gives the file's warnings.
        by_id = None if needs_library_reader(data) else names_by_id(data)
    if by_id is None:
        inks = spot_inks(open_library(path), viewing.for_tables(printer.printer)[0], viewing.lights)
        solids = np.array([ink.ramp[-1] for ink in inks])
        lab = solids if light.is_standard else from_adapted(solids, light)
        return row_numbers(len(inks)), tuple(ink.spot.name for ink in inks), lab
    given = read_list(path) if viewing.is_standard else _under_light(path, data, light)
    names = tuple(by_id.get(key, "") for key in given.ids)
    return given.ids, names if given.places is None and all(names) else None, given.colours()


def _under_light(path: FilePath, data: bytes, light: Light) -> Patches:
    """A file's colours relative to the light's white.

    Those without spectra are for D50, unless the file names this light. They keep their look, as a spot's Lab does.
    """
    with in_silence():
        is_for_light = all(_names_light(table, light) for table in tables_in(data))
    if is_for_light:
        return read_list(path, light)
    given = read_list(path)
    if given.spectra is not None and given.wavelengths is not None:
        return replace(given, lab=spectra_to_lab(given.spectra, given.wavelengths, light))
    warn(
        f"{path} has no spectra, so its colours are taken as D50's. The inks print that colour under {light}, to an "
        "eye that is adapted to it, and the errors are against that. To match a sample there, give its spectrum."
    )
    return replace(given, lab=from_adapted(given.colours(), light))


def _names_light(table: TextTable, light: Light) -> bool:
    """Whether a table's header or its column says that its colours are for this light and observer."""

    def stated(*keys: str) -> set[str]:
        columns = [cell for key in keys if key in table.fields for cell in table.column(key)]
        return {*columns, *(table.keywords[key] for key in keys if key in table.keywords)} - {""}

    names = {
        (named_light(name) or replace(light, name=name)).name for name in stated("ILLUMINATION_NAME", "ILLUMINANT")
    }
    observers = {10 if "10" in text else 2 for text in stated("OBSERVER_ANGLE", "OBSERVER")}
    return {to_ascii(name).upper() for name in names} == {to_ascii(light.name).upper()} and observers <= {
        light.observer
    }
