"""A grain file: ink mixes with their colour graininess, as CGATS."""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError
from colortx.files import decode_text
from colortx.measurements import cgats
from colortx.measurements.inks import InkSet
from colortx.measurements.patches import patches_of
from colortx.measurements.table import number
from colortx.measurements.writing import number_cells

_COLUMN = "GRAININESS"


@dataclass(frozen=True, eq=False)
class Grains:
    """Each row has a sample ID, its ink from 0 to 1, and its graininess."""

    ids: tuple[str, ...]
    inks: InkSet
    ink: Floats
    graininess: Floats


def format_grains(grains: Grains, description: str) -> bytes:
    columns = [number_cells(values, 4) for values in (*grains.inks.stated_values(grains.ink).T, grains.graininess)]
    keywords = {"ORIGINATOR": "colortx", "DESCRIPTOR": description} | grains.inks.keywords
    ids = [name if name.isalnum() else cgats.quote(name) for name in grains.ids]
    return cgats.write(
        keywords, ["SAMPLE_ID", *grains.inks.columns, _COLUMN], list(zip(ids, *columns, strict=True))
    ).encode()


def parse_grains(data: bytes) -> Grains:
    tables = cgats.parse(text) if cgats.is_cgats(text := decode_text(data)) else []
    if len(tables) != 1 or _COLUMN not in tables[0].fields:
        raise ColortxError(
            f"this is no grain file, which is a CGATS table with a column {_COLUMN}. Make one with `grain --chart`."
        )
    (table,), patches = tables, patches_of(tables[0], "")
    graininess = np.array([number(cell) for cell in table.column(_COLUMN)])
    if not np.all((graininess >= 0) & (graininess < 1e6)):
        raise ColortxError(f"each row's {_COLUMN} must be a number of 0 or more. Score the scan again.")
    if patches.ink is None or len(patches.ink) != len(graininess):
        raise ColortxError("it needs the ink values of every row. Score the scan again with --chart.")
    return Grains(patches.ids, patches.ink_set, patches.ink, graininess)
