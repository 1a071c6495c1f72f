"""What a table's columns mean: IDs, ink, colour and spectra."""

import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import Light
from colortx.colorimetry.spaces import D50, compress, xyz_to_lab
from colortx.colorimetry.spectra import HIGHEST_REFLECTANCE, check_wavelengths, spectra_to_lab
from colortx.errors import ColortxError, listed, warn
from colortx.measurements import fields, header, stated_light
from colortx.measurements.chart import PLACE, Chart, row_numbers
from colortx.measurements.ink_names import checked_names, stated_names
from colortx.measurements.inks import NO_INKS, InkSet
from colortx.measurements.table import TextTable, number

_HIGHEST_MEDIAN = 1.25  # A file whose median reflectance is higher is in percent.
_LOWEST_REFLECTANCE = -0.05  # Noise takes a dark reading slightly below zero.
_HIGHEST_DENSITY, _HIGHEST_XYZ = 3.5, 1.6
_FEWEST_FOR_SCALE = 8  # It takes this many different patches to tell a column's scale.
_INK_ROUNDING = 1e-5  # of the full scale: a program's arithmetic may leave ink this far outside it
_DARKEST_PRINT = 0.25  # No print has a lower Y on the scale of 100. It is L* 2.3.
_ARGYLL_REFERENCES = ("CTI1", "CTI2")  # The XYZ in these files is expected, and not measured.
_SPACER_KEYWORDS = {"DENSITY_EXTREME_VALUES", "DEVICE_COMBINATION_VALUES"}  # These head Argyll's spacers.
_WIDEST_LIGHTNESS_GAP = 5.0  # Another light moves the median L* less, so beyond this the spectra contradict the Lab.


@dataclass(frozen=True, eq=False)
class Patches:
    """The patches of one table. Unlike a `Chart`, they may lack ink values or measurements."""

    name: str
    ids: tuple[str, ...]
    places: tuple[str, ...] | None
    keywords: dict[str, str]
    numbered: bool
    """Whether the IDs are only the rows' numbers."""
    ink_set: InkSet = NO_INKS
    ink: Floats | None = None
    lab: Floats | None = None
    spectra: Floats | None = None
    wavelengths: Floats | None = None
    unusable: str | None = None
    """Why `lab` is None, although the table has measurements."""
    renamed: bool = False
    """Whether the inks' names are settled, by the user or by an earlier reading, and so are not checked."""

    @classmethod
    def of(cls, chart: Chart) -> Self:
        keywords = {**chart.keywords} | ({fields.CONDITION: chart.condition} if chart.condition else {})
        measured = chart.lab, chart.spectra, chart.wavelengths
        return cls(
            chart.name, chart.ids, chart.places, keywords, False, chart.ink_set, chart.ink, *measured, renamed=True
        )

    @property
    def is_measured(self) -> bool:
        return self.lab is not None or self.unusable is not None

    @property
    def condition(self) -> str | None:
        return self.keywords.get(fields.CONDITION)

    def colours(self) -> Floats:
        if self.lab is None:
            raise ColortxError(
                self.unusable
                or "it holds no measurements: there are no Lab, XYZ or spectral columns. "
                "If this is the chart's reference file, give the measured one."
            )
        return self.lab

    def chart(self) -> Chart:
        """Return the patches as a chart, or raise an error that says what they lack."""
        lab = self.colours()
        if self.ink is None:
            raise ColortxError(
                "it has no ink values (CMYK or RGB columns). "
                "Give the chart's reference file with --reference, or join the two with `colortx merge` first."
            )
        measured = lab, self.spectra, self.wavelengths
        inks = self.ink_set if self.renamed else checked_names(self.ink_set, self.ink, lab)
        return Chart(self.name, self.ids, self.ink, *measured, self.keywords, inks, self.places)


def holds_patches(table: TextTable) -> bool:
    """Whether a table holds patches. Argyll's calibration curves and lists of spacers, which may follow, do not."""
    is_appendix = table.identifier == "CAL" or not _SPACER_KEYWORDS.isdisjoint(table.keywords)
    return not is_appendix and bool(fields.inks_in(table.fields)[0] or fields.colour_fields(table.fields))


def by_condition(table: TextTable) -> list[TextTable]:
    """Split a table that has a column for the measurement condition into one table for each condition."""
    named = (
        field
        for field, cell in zip(table.fields, table.rows[0], strict=True)
        if field == fields.CONDITION or (cell.upper() in header.CONDITIONS and not field.startswith("SAMPLE_"))
    )
    if (column := next(named, None)) is None:
        return [table]
    stated = [header.condition_in({"FILTER": cell}) for cell in table.column(column)]
    return [
        replace(
            table.where([own == condition for own in stated]),
            keywords={**table.keywords, fields.CONDITION: condition or ""},
        )
        for condition in dict.fromkeys(stated)
    ]


def patches_of(table: TextTable, name: str, light: Light | None = None) -> Patches:
    """Read a table's patches. Their absolute Lab comes from the spectra, or else the Lab columns, or else XYZ."""
    keywords = header.credits_of(table.keywords)
    if condition := header.file_condition(table.keywords, name):
        keywords[fields.CONDITION] = condition
    colour_columns = [table.fields.index(field) for field in fields.colour_fields(table.fields)]
    read = [any(row[at] for at in colour_columns) for row in table.rows]
    if any(read) and (empty := [str(line) for line, there in zip(table.lines, read, strict=True) if not there]):
        warn(f"rows with no measurement are left out: {table.unit} {listed(empty)}.")
        keywords["UNMEASURED"] = str(header.unmeasured_in(keywords) + len(empty))
        table = table.where(read)
    ids = ids_of(table)
    found = Patches(name, ids or row_numbers(len(table.rows)), _places(table), keywords, ids is None, *_ink(table))
    if table.identifier in _ARGYLL_REFERENCES or not any(read):
        return found

    table = _with_band_columns(table)
    unknown = [field for field in table.fields if re.match(rf"(?!{fields.BAND}).*(?<!\d)[4-6]\d0(?!\d)", field)]
    if len(unknown) >= 16:
        warn(f"columns such as {unknown[0]} are not read as spectra. If they are reflectance, name them like R400.")
    if bands := fields.bands_in(table.fields):
        wavelengths = even_bands([nm for nm, _ in bands])
        spectra = _spectra(table, [field for _, field in bands], wavelengths)
        header.check_bands(table.keywords, wavelengths)
        try:
            check_wavelengths(wavelengths)
            if not spectra.any():
                raise ColortxError("its spectra are all zero. Export it after measuring.")
        except ColortxError as error:
            if not table.has(fields.LAB + fields.XYZ):
                return replace(found, unusable=str(error))
            warn(f"its colours are used in place of its spectra: {error}")
        else:
            if wavelengths[0] > 400 or wavelengths[-1] < 700 or np.diff(wavelengths).max() > 20:
                warn("its spectra stop short of 400-700 nm, or step by over 20 nm, so its colours are less exact.")
            lab = spectra_to_lab(spectra, wavelengths, light)
            if (gap := _lightness_gap(table, lab[:, 0])) > _WIDEST_LIGHTNESS_GAP and len(lab) > 1:
                warn(
                    f"its spectra lie a median of {gap:.0f} L* from its own colours. The spectra are used: check them."
                )
            return replace(found, lab=lab, spectra=spectra, wavelengths=wavelengths)

    lab, stated = _colours(table, light), dict(table.keywords)
    for key in {"ILLUMINANT", "OBSERVER"} & set(table.fields):
        stated[key] = "; ".join(sorted({*table.column(key), stated.get(key, "")} - {""}))
    try:
        stated_light.require_light(stated, light)
    except ColortxError as error:
        return replace(found, unusable=str(error))
    return replace(found, lab=lab)


def even_bands(stated: list[float]) -> Floats:
    """Restore even steps to wavelengths that were rounded, since Argyll names its 3.33 nm bands by whole numbers."""
    even = np.linspace(stated[0], stated[-1], len(stated))
    return even if np.abs(even - stated).max() <= 0.7 else np.array(stated)


def ids_of(table: TextTable) -> tuple[str, ...] | None:
    """The patches' sample IDs, or None if the table has none. A row that lacks one is named after its line."""
    ids = next((table.column(key) for key in ("SAMPLE_ID", "SAMPLE_NAME", "SAMPLE_LOC") if key in table.fields), ())
    return tuple(name or f"line{line}" for name, line in zip(ids, table.lines, strict=True)) if any(ids) else None


def _places(table: TextTable) -> tuple[str, ...] | None:
    """Each patch's place on the sheet, or None. Argyll has a column for it, and X-Rite uses the patch's name."""
    columns = (table.column(field) for field in ("SAMPLE_LOC", "SAMPLE_NAME") if field in table.fields)
    return next((places for places in columns if all(map(PLACE.fullmatch, places))), None)


def _ink(table: TextTable) -> tuple[InkSet, Floats | None]:
    inks, columns = fields.inks_in(table.fields)
    if not inks:
        return NO_INKS, None
    values = table.unchecked(columns)
    known = np.nan_to_num(values)
    are_densities = known.max() < _HIGHEST_DENSITY and np.mean(known > 1) >= 0.02
    if not inks.is_rgb and len(known) >= 2 * _FEWEST_FOR_SCALE and are_densities:
        warn(f"its columns {inks.label} reach only {known.max():g}, so they are taken as densities, not ink.")
        return NO_INKS, None
    full = _full_scale(table, inks, known)
    values = np.where(np.abs(values - values.clip(0, full)) < _INK_ROUNDING * full, values.clip(0, full), values)
    table.require_range(columns, values, 0, full)
    ink = 1 - values / full if inks.is_rgb or columns == ["GRAY_W"] else values / full
    return stated_names(inks, table.keywords), ink


def _full_scale(table: TextTable, inks: InkSet, values: Floats) -> float:
    """The value that stands for full scale, usually 100, 255 or 1. One mistyped value does not change it."""
    enough = len(np.unique(values, axis=0)) >= _FEWEST_FOR_SCALE
    if enough and np.mean(values > 1) < 0.02 < np.mean(values > 0):
        return 1
    over_percent = np.mean(values > 100) > 0.02 and np.sum(values.max(axis=0) > 100) > 1
    if table.identifier.startswith("CTI"):  # Argyll writes percent, but programs that imitate it may not.
        return 255 if over_percent else 100
    if inks.is_rgb:
        if 0 < (stated := number(table.keywords.get(fields.FULL_SCALE, ""))) < 1e10:
            return stated
        if enough and np.all(values.max(axis=0) == 100):
            return 100
        if 50 < values.max() <= 100 and fields.colour_fields(table.fields):
            warn("no RGB value exceeds 100, and they are taken as 0-255. For percent, head the columns R %, G %, B %.")
        return 255
    if 0 < values.max() <= 1:
        warn("no ink exceeds 1, and there are too few patches to tell the scale by. They are taken as percent.")
    return 255 if over_percent else 100


def _colours(table: TextTable, light: Light | None) -> Floats:
    if table.has(fields.LCH[1:]) and not table.has(fields.LAB[1:]):
        lightness, chroma, hue = table.numbers(fields.LCH, [0, 0, -360], [120, 250, 360]).T
        return np.column_stack([lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue))])
    if table.has(fields.LAB):
        return table.numbers(fields.LAB, [0, -200, -200], [120, 200, 200])
    xyz = table.numbers(fields.XYZ, -1, 160)
    return xyz_to_lab(xyz / _xyz_scale(table, xyz), D50 if light is None else light.white)


def _xyz_scale(table: TextTable, xyz: Floats) -> float:
    """The Y of white, 100 or 1. A few low values are deep blacks on the first, and light colours on the second."""
    if xyz.max() > _HIGHEST_XYZ:
        return 100
    if len(xyz) >= _FEWEST_FOR_SCALE or xyz[:, 1].min() < _DARKEST_PRINT:
        return 1
    if table.identifier.startswith("CTI"):
        return 100
    raise ColortxError(
        f"its XYZ reach only {xyz.max():g}, and it has too few colours to tell whether white is 1 or 100. "
        "Export Lab or spectra."
    )


def _with_band_columns(table: TextTable) -> TextTable:
    """Name each spectral column by its wavelength, where CGATS.5 pairs of SPECTRAL_NM and a value are used."""
    names = list(table.fields)
    for at, field in enumerate(table.fields[:-1]):
        if field == fields.BAND and table.fields[at + 1] in ("SPECTRAL_DEC", "SPECTRAL_PCT"):
            first = number(table.rows[0][at])
            for line, row in zip(table.lines, table.rows, strict=True):
                if not 200 <= number(row[at]) == first < 1200:
                    raise ColortxError(
                        f"{table.unit} {line}: {row[at][:40]!r} is not the wavelength of its column. Export it again."
                    )
            names[at + 1] = f"{fields.BAND}{first:g}"
    return replace(table, fields=names)


def _lightness_gap(table: TextTable, lightness: Floats) -> float:
    """The median distance of `lightness` from the L* of the table's Lab or XYZ. It is NaN if those are missing or 0."""
    if table.fields.count("LAB_L") == 1:
        stated = table.unchecked(["LAB_L"])[:, 0]
    elif table.fields.count("XYZ_Y") == 1:
        luminance = table.unchecked(["XYZ_Y"])[:, 0]
        stated = 116 * compress(luminance / (100 if np.any(luminance > _HIGHEST_XYZ) else 1)) - 16
    else:
        return np.nan
    known = stated > 1e-6
    return float(np.median(np.abs(stated - lightness)[known])) if known.any() else np.nan


def _spectra(table: TextTable, columns: list[str], wavelengths: Floats) -> Floats:
    """Read reflectance as 0-1, from a file in percent or 0-1.

    A few dark patches could be on either scale. Then the file's own Lab or XYZ decides, or else its format.
    """
    values = table.numbers(columns, 100 * _LOWEST_REFLECTANCE, 100 * HIGHEST_REFLECTANCE)
    # Judge by percentiles, so that one mistyped value is reported and does not rescale the chart.
    if np.any(np.percentile(values, [50, 90]) > [_HIGHEST_MEDIAN, HIGHEST_REFLECTANCE]):
        return values / 100
    green = values[:, np.abs(wavelengths - 555).argmin()]  # The reflectance at 555 nm is close to the luminance.
    as_percent, as_fraction = (_lightness_gap(table, 116 * compress(green / full) - 16) for full in (100, 1))
    usually_percent = table.identifier == "CTI3" and number(table.keywords.get("SPECTRAL_NORM", "")) != 1
    if as_percent < as_fraction or (np.isnan(as_percent) and usually_percent and len(values) < _FEWEST_FOR_SCALE):
        return values / 100
    table.require_range(columns, values, _LOWEST_REFLECTANCE, HIGHEST_REFLECTANCE)
    return values
