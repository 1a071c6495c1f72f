"""An output profile's tables, computed from a separator and written as tags."""

from datetime import datetime

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import D50, absolute_to_relative, lab_to_xyz, xyz_to_lab
from colortx.errors import ColortxError
from colortx.icc import container, tags
from colortx.lut.table import Table
from colortx.measurements.chart import CMY, Chart
from colortx.measurements.writing import format_chart
from colortx.progress import Progress
from colortx.separation import intents
from colortx.separation.boundary import FAR, distance_to_gamut
from colortx.separation.gamut import SourceGamut, stretch_black
from colortx.separation.separator import Separator
from colortx.threads import in_parallel

_V4_BLACK = np.array([0.00336, 0.0034731, 0.00287])
_RGB_NODES = 41
_IN_GAMUT = 0.75  # dE76: interpolation rounds the gamut's corners by about this much


def output_profile(
    separator: Separator,
    pictures: Floats,
    description: str,
    version: int,
    created: datetime,
    progress: Progress,
    adaptation: Floats | None = None,
) -> tuple[bytes, float]:
    """An output profile with three intents each way, and the highest total of ink in its tables.

    `pictures` are rows of Lab that span the gamut which the perceptual intent compresses, with black at L* 0.
    `adaptation` is the matrix by which the separator's colours were taken from another light to D50.
    """
    if separator.printer.inks == CMY:
        raise ColortxError(
            f"{separator.printer.name} prints CMY, and a profile needs CMYK. Measure a chart that prints all four inks."
        )
    chart, forward, ink = separator.printer.chart, _forward(separator), tags.unit(len(separator.printer.inks))
    # In version 2 the perceptual side of a profile reaches down to L* 0; version 4 defines a black.
    black = float(xyz_to_lab(_V4_BLACK, D50)[0]) if version == 4 else 0.0

    def inverse(table: Table) -> Table:
        inks, middle = quantised(table.values, separator.settings.ink_limit), len(table.values) // 2
        inks[-1, middle, middle] = 0  # white: the solver's tolerance must not leave a dot on paper
        return Table(table.axes, inks)

    progress("Separating: colorimetric")
    colorimetric = inverse(intents.colorimetric(separator))
    progress("Separating: perceptual")
    perceptual = inverse(intents.perceptual(separator, SourceGamut.above(pictures, black)))
    progress("Separating: saturation")
    saturation = inverse(intents.saturation(separator, black))

    def inverse_tag(table: Table) -> bytes:
        return tags.lut16(Table(table.axes, separator.device(table.values)), tags.LAB, ink)

    # The perceptual way out undoes the way in, so that a CMYK to CMYK conversion keeps its black.
    stretched = in_parallel(lambda lab: stretch_black(lab, black, separator.black_lightness), forward.values)
    stretched_tag = tags.lut16(Table(forward.axes, np.array(stretched)), ink, tags.LAB)
    distances = np.array([-FAR]), np.array([FAR])
    outside = np.maximum(np.linspace(-FAR, FAR, 257) - _IN_GAMUT, 0) / (FAR - _IN_GAMUT)
    contents = {
        "desc": tags.description(description, version),
        "cprt": tags.notice(_credit(chart), version),
        "wtpt": tags.xyz(lab_to_xyz(separator.paper, D50)),
        "A2B0": stretched_tag,
        "A2B1": tags.lut16(forward, ink, tags.LAB),
        "A2B2": stretched_tag,
        "B2A0": inverse_tag(perceptual),
        "B2A1": inverse_tag(colorimetric),
        "B2A2": inverse_tag(saturation),
        "gamt": tags.lut16(distance_to_gamut(separator, colorimetric), tags.LAB, distances, outside),
    }
    if adaptation is not None:
        contents["chad"] = tags.matrix(adaptation)
    if chart is not None:
        contents["targ"] = tags.text(format_chart(chart))
    reached = max(table.values.sum(axis=-1).max() for table in (perceptual, colorimetric, saturation))
    return container.assemble(version, "prtr", (separator.space, "Lab"), contents, created), float(reached)


def _forward(separator: Separator) -> Table:
    """Three channels leave room for finer steps, which a driver's bends need."""
    if separator.space == "CMYK":
        return separator.forward
    axes = [np.linspace(0, 1, _RGB_NODES)] * 3
    return Table.sample(lambda rgb: absolute_to_relative(separator.lab(1 - rgb), separator.paper), axes)


def quantised(ink: Floats, limit: float) -> Floats:
    """Ink in 16-bit steps, rounded down wherever rounding to the nearest would pass the limit."""
    nearest = np.round(ink * 0xFFFF) / 0xFFFF
    return np.where(nearest.sum(axis=-1, keepdims=True) > limit, np.floor(ink * 0xFFFF) / 0xFFFF, nearest)


def _credit(chart: Chart | None) -> str:
    keywords = {} if chart is None else chart.keywords
    parts = ["Made with colortx."]
    # The CGATS data sets may be used if their Technical Report is named, which their print conditions do.
    for label, key in (("Measurements", "ORIGINATOR"), ("Print conditions", "PRINT_CONDITIONS")):
        if key in keywords:
            parts.append(f"{label}: {keywords[key].strip().rstrip('.')}.")
    return " ".join([*parts, keywords.get("COPYRIGHT", "")]).strip()
