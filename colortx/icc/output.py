"""An output profile's tables, computed from a separator and written as tags."""

from datetime import datetime

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.difference import de76
from colortx.colorimetry.spaces import D50, lab_to_xyz, move_black, xyz_to_lab
from colortx.icc import container, tags
from colortx.lut.table import Table
from colortx.measurements.chart import Chart
from colortx.measurements.patches import format_chart
from colortx.progress import Progress
from colortx.separation.separator import Separator

_V4_BLACK = np.array([0.00336, 0.0034731, 0.00287])
_NODES = 33

# `gamt` stores the distance to the gamut, up to _FAR. Interpolation carries some of it to printable
# colours near the edge, so its output curve reads anything under _NEAR as inside. Both are dE76.
_FAR, _NEAR = 64, 2


def lab_axes(nodes: int) -> tuple[Floats, Floats, Floats]:
    """Nodes for a table indexed by Lab. With an odd number, white and the grey axis lie on nodes.

    a* and b* nodes crowd towards grey, where the eye is keenest and all printable colours are.
    """
    even = np.linspace(-1, 1, nodes)
    opponent = 128 * even * (0.5 + 0.5 * even**2)
    opponent[-1] = tags.LAB[1][-1]  # the highest value that can be encoded
    return np.linspace(0, 100, nodes), opponent, opponent


def output_profile(
    separator: Separator, description: str, version: int, created: datetime, progress: Progress
) -> tuple[bytes, float]:
    """A CMYK output profile with three intents each way, and the highest total of ink in its tables."""
    chart, forward, ink = separator.printer.chart, separator.forward, tags.unit(4)
    axes = lab_axes(_NODES)
    colours = mesh(*axes)
    # In version 2 the perceptual side of a profile reaches down to L* 0; version 4 defines a black.
    black = float(xyz_to_lab(_V4_BLACK, D50)[0]) if version == 4 else 0.0

    def inverse(inks: Floats) -> Table:
        inks = _quantised(separator.steady_shadows(inks), separator.settings.ink_limit)
        inks[-1, _NODES // 2, _NODES // 2] = 0  # white: the solver's tolerance must not leave a dot on paper
        return Table(axes, inks)

    progress("Separating: colorimetric")
    nearest = separator.colorimetric(colours)
    colorimetric = inverse(nearest)
    progress("Separating: perceptual")
    perceptual = inverse(separator.perceptual(colours, black))
    progress("Separating: saturation")
    saturation = inverse(separator.saturation(colours, black))

    stretched_tag = tags.lut16(_stretched(forward, separator.black_lightness, black), ink, tags.LAB)
    distance = Table(axes, de76(colours, forward(nearest))[..., None] / _FAR)
    outside = np.maximum(np.arange(_FAR + 1.0) - _NEAR, 0) / (_FAR - _NEAR)
    contents = {
        "desc": tags.description(description, version),
        "cprt": tags.notice(_credit(chart), version),
        "wtpt": tags.xyz(lab_to_xyz(separator.paper, D50)),
        "A2B0": stretched_tag,
        "A2B1": tags.lut16(forward, ink, tags.LAB),
        "A2B2": stretched_tag,
        "B2A0": tags.lut16(perceptual, tags.LAB, ink),
        "B2A1": tags.lut16(colorimetric, tags.LAB, ink),
        "B2A2": tags.lut16(saturation, tags.LAB, ink),
        "gamt": tags.lut16(distance, tags.LAB, tags.unit(1), outside),
    }
    if chart is not None:
        contents["targ"] = tags.text(format_chart(chart))
    reached = max(table.values.sum(axis=-1).max() for table in (perceptual, colorimetric, saturation))
    return container.assemble(version, "prtr", ("CMYK", "Lab"), contents, created), float(reached)


def _stretched(forward: Table, printed_black: float, black: float) -> Table:
    """The perceptual way out. It undoes the way in, so that a CMYK to CMYK conversion keeps its black."""
    lab = move_black(forward.values, printed_black, black)
    # L* 0 has no hue. Little CMS 2.18 takes 400% ink as the black point, and would tint every shadow against it.
    lab[..., 1:] *= np.clip(lab[..., :1] / 2, 0, 1)
    return Table(forward.axes, lab)


def _quantised(ink: Floats, limit: float) -> Floats:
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
