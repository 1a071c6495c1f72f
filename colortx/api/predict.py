"""predict: the colours of ink mixes."""

import os
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from colortx.api.arguments import printer_of, viewing_of
from colortx.api.public import public
from colortx.arrays import as_channels
from colortx.calibration.curves import calibration_of, mark_of
from colortx.files import FilePath, check_output, write_bytes
from colortx.inputs.options import PredictOptions
from colortx.inputs.sources import Source, read_list
from colortx.lut.curves import Curves
from colortx.measurements.chart import Chart, row_numbers
from colortx.measurements.fields import CONDITION
from colortx.measurements.header import CALIBRATED, ESTIMATED_CONDITION, SPECTRA_UNDER, predicted_header
from colortx.measurements.inks import InkSet
from colortx.measurements.writing import format_as_named
from colortx.models.printer import Lit, own_ink


@public
def predict(
    printer: Source, inks: FilePath | ArrayLike, output: FilePath | None = None, **options: Unpack[PredictOptions]
) -> Chart:
    """Predict what ink mixes print.

    Args:
        printer: Any printer that `build` takes.
        inks: A file with ink values, or an array of 0-1 with the inks last.
        output: The CGATS file to write, if any.

    Returns:
        A row for each mix, with absolute Lab, and spectra if the printer knows them. Under another light, Lab is
        relative to that light's white.

    Example:
        >>> import colortx
        >>> colortx.predict("fogra39", [[0, 1, 0, 0]]).lab.round().tolist()
        [[48.0, 74.0, -3.0]]
    """
    named = printer_of(printer, options)
    viewing = viewing_of(options, named)
    check_output(output, cgats=True)
    given = read_list(inks, colours=False) if isinstance(inks, str | os.PathLike) else None
    press = viewing.as_measured(named.printer)
    names = given.ink_set if given else press.ink_set
    if given is None and np.shape(np.array(inks, object))[-1:] == (len(names.device),):
        names = names.device  # a printer of fewer inks also takes CMYK that leaves the others at 0
    ink = as_channels(given.ink if given else inks, len(names), "ink").reshape(-1, len(names))  # type: ignore[arg-type]
    ids, printed = given.ids if given else row_numbers(len(ink)), own_ink(press, ink, names)
    spectra = None if press.wavelengths is None else press.spectra(printed)
    keywords = predicted_header(f"Predicted by a model of {press.name}; not measured", borrowed=press.is_estimate)
    if isinstance(press, Lit) and press.glow:
        keywords[SPECTRA_UNDER] = str(viewing.light)
    elif source := named.printer.chart:
        keywords |= {key: source.keywords[key] for key in (CONDITION, ESTIMATED_CONDITION) if key in source.keywords}
    if curves := calibration_of(named.printer):
        keywords[CALIBRATED] = mark_of(_in_columns(curves, press.ink_set, names))
    chart = Chart(press.name, ids, ink, press.lab(printed), spectra, press.wavelengths, keywords, names)
    if output is not None:
        write_bytes(output, format_as_named(output, chart, decimals=4, light=viewing.light))
    return chart


def _in_columns(curves: Curves, inks: InkSet, columns: InkSet) -> Curves:
    """A printer's curves in the order of a file's columns. That of an ink which the printer lacks is straight."""
    if columns.is_numbered:
        return curves
    straight = curves.inputs[0]
    outputs = [curves.channel(inks.index(name), straight) if name in inks else straight for name in columns]
    return Curves(np.tile(straight, (len(columns), 1)), np.array(outputs))
