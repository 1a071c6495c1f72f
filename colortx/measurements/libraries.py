"""A library of spot colours, from CxF3, CxF/X-4, CGATS, a spreadsheet or Adobe's swatch file."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de00
from colortx.errors import ColortxError, listed, warn
from colortx.measurements import ase, fields
from colortx.measurements.chart import row_numbers
from colortx.measurements.formats import tables_in
from colortx.measurements.patches import Patches, by_condition, ids_of, patches_of
from colortx.measurements.spots import Spot
from colortx.measurements.table import TextTable, number

# The headings of the column of names, best first. After them comes any column of words, and last the sample ID.
_NAME_HEADINGS = (
    "SPOTNAME|SAMPLENAME",
    "(?:SPOT)?(?:COLOU?R|INK|SWATCH|SPOT|PANTONE|PMS)NAME|FARBNAME",
    "(?:SPOT)?COLOU?R|SPOT|INK|SWATCH|PANTONE|PMS|FARBE|COULEUR|NOM|NOMBRE|NOME|NAAM",
)
_NO_NAMES = ("SAMPLE_LOC", fields.BACKGROUND, fields.CONDITION, "ILLUMINANT", "OBSERVER")
_TINT_FIELD = re.compile(r"TINT(?:.?LEVEL)?(?:\W*%\W*)?")
_TINT_IN_NAME = re.compile(r"(.*\S)[\s_(,-]+([0-9]{1,3}(?:[.,][0-9]+)?) ?%\)?")
_PREFERRED = ("M1", "M0", None, "M2", "M3")
_SAME_COLOUR = 3.0  # Readings of one name and tint that lie further from their mean, in dE00, are not of one ink.

Readings = dict[float, list[int]]
"""For each tint, its rows in a table."""


def read_library(data: bytes, origin: str) -> list[Spot]:
    """Every spot in a file. Of several measurement conditions, M1 is taken, or else M0."""
    spots = ase.parse_ase(data, origin) if data.startswith(ase.SIGNATURE) else list(_measured_spots(data, origin))
    if not spots:
        raise ColortxError("it holds no named solid colours. Give CxF3, CGATS or Adobe ASE, with Lab or spectra.")
    return spots


def needs_library_reader(data: bytes) -> bool:
    """Whether a file's colours are swatches or the tints of spot inks, and so no plain list of patches."""
    return data.startswith(ase.SIGNATURE) or any(fields.TINT in table.fields for table in tables_in(data))


def names_by_id(data: bytes) -> dict[str, str]:
    """The name of each sample ID, in a list of colours that has names."""
    named = ((table, _own_names(table)) for table in tables_in(data))
    return {
        key: name
        for table, names in named
        for key, name in zip(ids_of(table) or row_numbers(len(names)), names, strict=False)
    }


def _measured_spots(data: bytes, origin: str) -> Iterator[Spot]:
    found: list[Spot] = []
    for table in (part for whole in tables_in(data) if whole.rows for part in by_condition(whole)):
        colours = [table.fields.index(field) for field in fields.colour_fields(table.fields)]
        table = table.where([any(row[at] for at in colours) for row in table.rows])
        if table.rows and any(_names(table)):
            found += _spots_of(table, patches_of(table, origin.rpartition(".")[0]), origin)
    best: dict[str, int] = {}
    for spot in found:
        best[spot.name] = min(best.get(spot.name, len(_PREFERRED)), _PREFERRED.index(spot.condition))
    return (spot for spot in found if _PREFERRED.index(spot.condition) == best[spot.name])


def _names(table: TextTable) -> Sequence[str]:
    return _own_names(table) or (table.column("SAMPLE_ID") if "SAMPLE_ID" in table.fields else [""] * len(table.rows))


def _own_names(table: TextTable) -> Sequence[str]:
    """The column that names the colours, other than the sample ID. It is empty if there is none."""
    filled = [field for field in table.fields if any(table.column(field))]
    for heading in _NAME_HEADINGS:
        if found := [field for field in filled if re.fullmatch(heading, re.sub(r"[\W_]", "", field))]:
            return table.column(fields.SPOT_NAME if fields.SPOT_NAME in found else found[0])
    worded = [field for field in filled if not any(math.isfinite(number(cell)) for cell in table.column(field))]
    worded = [field for field in worded if field not in _NO_NAMES]
    return table.column(worded[0]) if len(worded) == 1 and "SAMPLE_ID" not in table.fields else ()


def _tints(table: TextTable) -> list[tuple[str, float]]:
    """Each row's ink and its tint, 0-1. The tint has a column, or ends the name, or else the row is a solid."""
    names = _names(table)
    if field := next(filter(_TINT_FIELD.fullmatch, table.fields), None):
        tints = table.numbers([field], 0, 100)[:, 0]
        return list(zip(names, tints / (100 if tints.max() > 1 else 1), strict=True))
    split = ((name, _TINT_IN_NAME.fullmatch(name[:200])) for name in names)
    return [
        (found[1], number(found[2]) / 100) if found and number(found[2]) <= 100 else (name, 1) for name, found in split
    ]


def _spots_of(table: TextTable, patches: Patches, origin: str) -> Iterator[Spot]:
    lab = patches.colours()
    grounds = table.column(fields.BACKGROUND) if fields.BACKGROUND in table.fields else [""] * len(lab)
    inks: dict[str, dict[str, Readings]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for row, ((name, tint), ground) in enumerate(zip(_tints(table), grounds, strict=True)):
        ground = "paper" if ground.lower() in ("", "substrate") else "black" if "black" in ground.lower() else ground
        inks[name][ground][tint].append(row)

    if no_solid := [name[:60] for name, on in inks.items() if name and 1 not in on["paper"]]:
        warn(f"these colours have tints but no solid, and are left out: {listed(no_solid, 5)}.")
    for name, on in inks.items():
        if not name or 1 not in on["paper"]:
            continue
        solids = on["paper"][1]
        agree = len(solids) == 1 or de00(lab[solids], lab[solids].mean(axis=0)).max() <= _SAME_COLOUR
        # Solids that disagree become entries of their own, which are refused if a job asks for that name.
        for readings in [on["paper"]] if agree else [{1.0: [row]} for row in solids]:
            tints = sorted(readings)
            spectra = None if patches.spectra is None else _means(patches.spectra, readings, tints)
            on_black = _means(lab, on["black"], [0, 1]) if {0, 1} <= on["black"].keys() else None
            measured = spectra, patches.wavelengths, patches.condition, on_black
            yield Spot(name, origin, "Lab", np.array(tints, float), _means(lab, readings, tints), None, *measured)


def _means(values: Floats, readings: Readings, tints: Sequence[float]) -> Floats:
    return np.array([values[readings[tint]].mean(axis=0) for tint in tints])
