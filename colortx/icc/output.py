"""An output profile's tables, computed from a separator and written as tags."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from colortx.arrays import Floats
from colortx.calibration.curves import NO_CURVES, mark_of
from colortx.colorimetry.spaces import D50, lab_to_xyz, xyz_to_lab
from colortx.errors import ColortxError
from colortx.icc import container, tags
from colortx.icc.link import colorants_of
from colortx.icc.printer import CURVES_TAG, MODEL_KEYWORD
from colortx.icc.sampling import INK_MAX_TAG
from colortx.lut.curves import Curves
from colortx.lut.table import Table
from colortx.measurements.chart import Chart
from colortx.measurements.writing import format_chart
from colortx.progress import starting
from colortx.separation import intents
from colortx.separation.boundary import FAR, distance_to_gamut
from colortx.separation.channels import CHANNELS
from colortx.separation.device import for_device, forward_nodes, forward_table
from colortx.separation.gamut import SourceGamut
from colortx.separation.grid import lab_axes
from colortx.separation.separator import Separator
from colortx.threads import in_parallel, together

_V4_BLACK = np.array([0.00336, 0.0034731, 0.00287])
_GAMUT_MARGIN = 0.75  # Interpolation rounds the gamut's corners by about this many dE76.


@dataclass(frozen=True)
class _Nodes:
    """The grid nodes per axis of each inverse table. None selects the default."""

    colorimetric: int | None = None
    perceptual: int | None = None
    saturation: int | None = None
    gamut: int | None = None


_COMPACT = _Nodes(33, 27, 17, 17)  # These nodes keep a profile just under 1 MB.


@dataclass(frozen=True)
class ProfileFile:
    """The choices that concern the file, and not its colours."""

    description: str
    version: int
    created: datetime
    compact: bool = False
    model: str | None = None
    """The kind of model that the colours come from, if that is known."""
    calibration: Curves | None = None
    """The curves through which they describe the press, if any."""
    curves_undone: bool = False
    """Whether they describe the press without the curves that it was measured through."""


def output_profile(
    separator: Separator, pictures: SourceGamut, file: ProfileFile, adaptation: Floats | None = None
) -> tuple[bytes, float]:
    """An output profile with three intents each way, and the highest total of ink in its tables.

    `pictures` is the gamut that the perceptual intent compresses.
    `adaptation` is the matrix by which the separator's colours were taken from another light to D50.
    """
    inks, chart, version = separator.inks, separator.printer.chart, file.version
    ink = tags.unit(len(inks))
    # A draft's tables are smaller than a compact profile's already.
    nodes = _COMPACT if file.compact and not separator.settings.is_draft else _Nodes()
    if len(inks) > CHANNELS and file.compact:
        raise ColortxError(f"a table for {len(inks)} inks does not fit in 1 MB. Leave out --compact.")
    forward = forward_table(separator, forward_nodes(inks, compact=file.compact))
    # In version 2 the perceptual side of a profile reaches down to L* 0; version 4 defines a black.
    black = float(xyz_to_lab(_V4_BLACK, D50)[0]) if version == 4 else 0.0

    starting("Separating", 0.5)

    def finished(table: Table) -> tuple[Table, Table]:
        tones = _with_bare_paper(table)
        return tones, for_device(separator, tones)

    def perceptual() -> tuple[Table, bytes | None]:
        tones, inverse = finished(intents.perceptual(separator, pictures.above(black), nodes.perceptual))
        if len(inks) > CHANNELS:  # A second table of more inks would double the file.
            return inverse, None
        # The perceptual A2B table inverts the B2A table, so that a CMYK to CMYK conversion keeps its black point.
        rows = forward.values if len(inks) > 1 else forward.values[None]
        stretched = np.reshape(
            in_parallel(lambda lab: intents.undone(separator, tones, lab), rows), forward.values.shape
        )
        return inverse, tags.lut16(replace(forward, values=stretched), ink, tags.LAB)

    def colorimetric() -> tuple[Table, bytes]:
        tones, inverse = finished(intents.colorimetric(separator, nodes.colorimetric))
        return inverse, _gamut_tag(distance_to_gamut(separator, tones), nodes.gamut)

    (first, stretched_tag), (second, gamut_tag), third = together(
        perceptual, colorimetric, lambda: finished(intents.saturation(separator, black, nodes.saturation))[1]
    )
    inverses, exact_tag = (first, second, third), tags.lut16(forward, ink, tags.LAB)
    contents = {
        "desc": tags.description(file.description, version),
        "cprt": tags.notice(_copyright_text(chart), version),
        "wtpt": tags.xyz(lab_to_xyz(separator.paper, D50)),
        "A2B0": stretched_tag or exact_tag,
        "A2B1": exact_tag,
        "A2B2": stretched_tag or exact_tag,
        **{f"B2A{intent}": tags.lut16(table, tags.LAB, ink) for intent, table in enumerate(inverses)},
        "gamt": gamut_tag,
    }
    if colorants := colorants_of(separator)[1]:
        contents["clrt"] = colorants
    if inks.space == "GRAY":  # Programs such as Photoshop read this curve, which holds L*, in place of the tables.
        lightness = forward(np.linspace(0, 1, 1024)[:, None])[:, 0]
        contents["kTRC"] = tags.curve(np.maximum.accumulate(lightness / 100).clip(0, 1))
    if adaptation is not None:
        contents["chad"] = tags.matrix(adaptation)
    if file.calibration or file.curves_undone:
        contents[CURVES_TAG] = tags.text(mark_of(file.calibration) if file.calibration else NO_CURVES)
    if maxima := separator.settings.ink_max:
        contents[INK_MAX_TAG] = tags.text(",".join(f"{name}={100 * amount:g}" for name, amount in maxima.items()))
    if chart is not None and not file.compact:
        keywords = {**chart.keywords, **({MODEL_KEYWORD: file.model} if file.model else {})}
        contents["targ"] = tags.text(format_chart(replace(chart, keywords=keywords)))
    totals = (inks.device_values(table.results).sum(axis=-1).max() for table in inverses)
    reached = min(max(totals), separator.settings.ink_limit)
    return container.assemble(version, "prtr", (separator.inks.space, "Lab"), contents, file.created), float(reached)


def _with_bare_paper(table: Table) -> Table:
    """Set the table's white node to no ink, so that the solver's tolerance leaves no dot on bare paper."""
    tones, middle = table.values.copy(), len(table.values) // 2
    tones[-1, middle, middle] = 0
    return replace(table, values=tones)


def _gamut_tag(distance: Table, nodes: int | None) -> bytes:
    table = distance if nodes is None else Table.sample(distance, lab_axes(nodes))
    outside = Curves(np.array([[0, (FAR + _GAMUT_MARGIN) / (2 * FAR), 1]]), np.array([[0.0, 0, 1]]))
    return tags.lut16(replace(table, after=outside), tags.LAB, (np.array([-FAR]), np.array([FAR])))


def _copyright_text(chart: Chart | None) -> str:
    keywords = {} if chart is None else chart.keywords
    parts = ["Made with colortx."]
    # The CGATS data sets may be used if their Technical Report is named, and their PRINT_CONDITIONS names it.
    for label, key in (("Measurements", "ORIGINATOR"), ("Print conditions", "PRINT_CONDITIONS")):
        if key in keywords:
            parts.append(f"{label}: {keywords[key].strip().rstrip('.')}.")
    return " ".join([*parts, keywords.get("COPYRIGHT", "")]).strip()
