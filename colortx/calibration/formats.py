"""Curves as files: CGATS, Argyll's .cal and Photoshop's .acv."""

import re
import struct
from pathlib import Path

import numpy as np

from colortx.arrays import Floats
from colortx.calibration.curves import InkCurves, are_alike
from colortx.errors import ColortxError, in_silence, warn
from colortx.files import FilePath, decode_text
from colortx.lut.curves import Curves
from colortx.measurements import cgats
from colortx.measurements.ink_names import stated_names
from colortx.measurements.inks import CMYK, InkSet
from colortx.measurements.table import number
from colortx.measurements.writing import argyll_inks, number_cells

_REPLACES = "REPLACES_OLDER_CURVES"
_ACV_POINTS = 16  # Photoshop allows no more.
_CLOSE = 0.005  # of a tint


def require_format(name: FilePath, inks: InkSet) -> None:
    """Refuse a file's name whose format cannot hold the curves of these inks."""
    ending = Path(name).suffix.lower()
    if ending not in (".txt", ".cgats", ".cal", ".acv"):
        raise ColortxError("end the name in .txt for CGATS, .cal for Argyll, or .acv for Photoshop.", name)
    if (ending == ".acv" and inks not in (CMYK, ("K",))) or (ending == ".cal" and "CLR" in argyll_inks(inks)[0]):
        raise ColortxError(f"this format cannot hold curves for {inks.label}. End the name in .txt.", name)


def format_curves(name: FilePath, found: InkCurves, description: str) -> bytes:
    """Return the content of a file, in the format that its name ends in."""
    ending, inks = Path(name).suffix.lower(), found.inks
    if ending == ".acv":
        return _acv(found.curves)
    keywords = {"ORIGINATOR": "colortx", "DESCRIPTOR": description} | (
        {_REPLACES: "yes"} if found.replaces_older else {}
    )
    if ending == ".cal":
        space = argyll_inks(inks)[0]
        keywords |= {"DEVICE_CLASS": "OUTPUT", "COLOR_REP": space}
        columns = [number_cells(values, 6) for values in (np.linspace(0, 1, 256), *found.curves.sampled(256))]
        fields = [f"{space}_{letter}" for letter in f"I{space}"]
        return cgats.write(keywords, fields, list(zip(*columns, strict=True)), "CAL").encode()
    columns = [number_cells(100 * values, 4) for values in (found.curves.inputs[0], *found.curves.outputs)]
    rows = [[str(count), *row] for count, row in enumerate(zip(*columns, strict=True), 1)]
    return cgats.write(keywords | inks.keywords, ["SAMPLE_ID", "INPUT", *inks.columns], rows).encode()


def carries_curves(text: str) -> bool:
    """Whether a CGATS file has a CAL table, in which Argyll keeps the curves that a chart was printed through."""
    return bool(re.search(r'(?i)[\r\n][ \t"]*CAL[ \t",;]*[\r\n#]', text))


def carried_curves(text: str, inks: InkSet) -> Curves | None:
    """Return the curves in a chart's CAL table, if it has one that changes its tints.

    The chart serves without them, so a table that cannot be used is refused only where it has to be undone.
    """
    if not carries_curves(text):
        return None
    try:
        with in_silence():
            curves = parse_curves(text.encode()).for_inks(inks)
    except ColortxError:
        return None
    return None if are_alike(curves, None) else curves


def parse_curves(data: bytes) -> InkCurves:
    """Return the curves in a file of any of the formats. They must rise from paper, and keep the solid."""
    if data[:2] in (b"\0\1", b"\0\4"):
        found = _from_acv(data)
    elif cgats.is_cgats(text := decode_text(data)):
        found = _from_cgats(text)
    else:
        raise ColortxError("these are no curves. Give a .txt, .cal or .acv file, such as `colortx calibrate` writes.")
    inputs, outputs = found.curves.inputs, found.curves.outputs
    if inputs.shape[1] < 2 or np.diff(inputs).min() <= 0 or (inputs[0, 0], inputs[0, -1]) != (0, 1):
        raise ColortxError("its inputs must rise from 0 to 100%. Export the curves again.")
    for name, curve in zip(found.inks.full_names, outputs, strict=True):
        if np.diff(curve).min() < 0 or curve[0] != 0 or not 0.1 < curve[-1] <= 1:
            raise ColortxError(f"the curve of {name} must rise from 0 towards 100%, and never fall. Correct it.")
    return found


def _from_cgats(text: str) -> InkCurves:
    tables = cgats.parse(text)
    table = next((table for table in tables if table.identifier == "CAL"), tables[0])
    is_cal = table.identifier == "CAL"
    first = next(
        (at for at, name in enumerate(table.fields) if name == "INPUT" or (is_cal and name.endswith("_I"))), None
    )
    if first is None or first == len(table.fields) - 1:
        raise ColortxError("these are no curves: it needs a column INPUT, followed by one for each ink.")
    values = np.array([[number(cell) for cell in row[first:]] for row in table.rows]).T / (1 if is_cal else 100)
    if not table.rows or not np.isfinite(values).all():
        raise ColortxError("each row of the curves must have a number in every column. Export them again.")
    letters = [name.rpartition("_")[2] for name in table.fields[first + 1 :]]
    inks = InkSet.named(f"L{name}" if name in "cmk" and is_cal else name for name in letters)
    if letters == list("RGB"):
        raise ColortxError("these curves are for RGB. Give curves for a printer's inks.")
    curves = Curves(np.broadcast_to(values[0], values[1:].shape), values[1:])
    return InkCurves(stated_names(inks, table.keywords), curves, _REPLACES in table.keywords)


def _acv(curves: Curves) -> bytes:
    """Photoshop holds a curve as a few points of 0-255, output first, where 255 is bare paper."""
    levels, parts = np.arange(256), [[(0, 0), (255, 255)]] * (len(curves.inputs) > 1)  # The first acts on all inks.
    for wanted in 255 * curves.mirrored.sampled(256):
        whole, chosen = wanted.round(), [0, 255]
        is_exact = np.abs(whole - wanted) < 0.25  # Points that need little rounding are preferred.
        while (miss := np.abs(_spline(np.array(chosen, float), whole[chosen]) - wanted)).max() > 0.5 and len(
            chosen
        ) < _ACV_POINTS:
            has_room = np.abs(levels[:, None] - chosen).min(axis=1) >= 4  # as Photoshop demands
            chosen = sorted([*chosen, int(np.argmax((miss + 1e-6) * has_room * (0.5 + 0.5 * is_exact)))])
        if miss.max() > 255 * 2 * _CLOSE:
            warn(
                f"Photoshop's few points miss a curve by up to {miss.max() / 255:.1%}. A .txt or .cal holds it exactly."
            )
        parts.append([(int(whole[at]), at) for at in chosen])
    numbers = [4, len(parts), *(value for points in parts for value in (len(points), *np.ravel(points)))]
    return struct.pack(f">{len(numbers)}H", *numbers)


def _from_acv(data: bytes) -> InkCurves:
    numbers, curves = iter(np.frombuffer(data, ">u2", len(data) // 2).tolist()[1:]), []
    try:
        for _ in range(next(numbers)):
            points = np.array([[next(numbers), next(numbers)] for _ in range(next(numbers))])
            curves.append(np.maximum.accumulate(spline := _spline(points[:, 1], points[:, 0])) / 255)
            if np.any(curves[-1] - spline / 255 > _CLOSE):
                raise ColortxError("one of its curves falls. A calibration curve must rise.")
    except (StopIteration, ValueError, IndexError):
        curves = []
    if len(curves) not in (1, 1 + len(CMYK)):
        raise ColortxError(
            "these are not Photoshop's curves for CMYK or grey, or the file is damaged. Save them again."
        )
    own = [np.interp(curve, np.linspace(0, 1, 256), curves[0]) for curve in curves[1:]] or curves
    mirrored = Curves.even(np.array(own)).mirrored
    return InkCurves(CMYK if curves[1:] else InkSet("K"), Curves(mirrored.inputs, mirrored.outputs.round(9)))


def _spline(inputs: Floats, outputs: Floats) -> Floats:
    """Photoshop's curve through some points, at each of the 256 levels."""
    from scipy.interpolate import CubicSpline

    return CubicSpline(inputs, outputs, bc_type="natural")(np.arange(256).clip(inputs[0], inputs[-1])).clip(0, 255)
