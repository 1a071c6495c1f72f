"""What a CGATS table's columns mean: ink, colour and spectra, read and written."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import Light, named_light
from colortx.colorimetry.spaces import D50, xyz_to_lab
from colortx.colorimetry.spectra import check_wavelengths, spectra_to_lab
from colortx.errors import ColortxError, warn
from colortx.measurements import cgats
from colortx.measurements.cgats import TextTable
from colortx.measurements.chart import CMYK, PLACE, Chart

LAB_FIELDS = ("LAB_L", "LAB_A", "LAB_B")
_XYZ_FIELDS = ("XYZ_X", "XYZ_Y", "XYZ_Z")
_ID_FIELDS = ("SAMPLE_ID", "SAMPLEID", "SAMPLE_NAME", "SAMPLE_NO")
_BAND = re.compile(r"(?:SPECTRAL_?(?:NM)?|SPEC|NM|R)_?(\d{3}(?:\.\d+)?)")

# Header entries that say where a chart came from. They travel with it into models and profiles.
_CREDITS = (
    *("ORIGINATOR", "DESCRIPTOR", "FILE_DESCRIPTOR", "CREATED", "COPYRIGHT", "PRINT_CONDITIONS"),
    *("INSTRUMENTATION", "MEASUREMENT_SOURCE", "MEASUREMENT_GEOMETRY", "FILTER", "SAMPLE_BACKING"),
)

# Brighteners lift reflectance past 1, but never this far: a file with larger values is in percent.
_HIGHEST_REFLECTANCE, _HIGHEST_MEDIAN = 2.5, 1.25
_LOWEST_REFLECTANCE = -0.05  # noise takes a dark reading slightly below zero


def _ink_fields(inks: Sequence[str]) -> list[str]:
    return [f"{''.join(inks)}_{ink}" for ink in inks]


def parse_table(text: str) -> TextTable:
    """The file's one table of patches. Argyll's calibration tables, which may follow it, are not patches."""
    table, *others = cgats.parse(text)
    if any(_has_colour(other) for other in others):
        raise ColortxError("the file holds several tables of measurements. Export the one to use by itself.")
    if not table.rows:
        raise ColortxError("the file holds no patches between BEGIN_DATA and END_DATA. Export it after measuring.")
    declared = table.keywords.get("NUMBER_OF_SETS", "")
    if re.fullmatch(r"[0-9]{1,9}", declared):
        if int(declared) > len(table.rows):
            raise ColortxError(
                f"NUMBER_OF_SETS is {declared}, but only {len(table.rows)} rows follow: the data is cut short. "
                "Export it again, or correct the count if you removed rows."
            )
        if int(declared) < len(table.rows):
            warn(f"NUMBER_OF_SETS is {declared}, but {len(table.rows)} rows follow. All of them are used.")
    return table


def parse_chart(text: str, name: str) -> Chart:
    table = parse_table(text)
    ink = read_ink(table)
    wavelengths, spectra = _read_spectra(table) or (None, None)
    lab = _read_colour(table) if spectra is None or wavelengths is None else spectra_to_lab(spectra, wavelengths)
    keywords = {key: table.keywords[key] for key in _CREDITS if table.keywords.get(key)}
    return Chart(name, read_ids(table), ink, lab, spectra, wavelengths, keywords, places=_read_places(table))


def read_ids(table: TextTable) -> tuple[str, ...]:
    """Sample IDs, or row numbers if there are none."""
    for field in _ID_FIELDS:
        if field in table.fields:
            column = table.fields.index(field)
            return tuple(row[column] for row in table.rows)
    return tuple(str(row) for row in range(1, len(table.rows) + 1))


def _read_places(table: TextTable) -> tuple[str, ...] | None:
    """Places on the sheet. Argyll has a column for them, and X-Rite's programs use the patch's name."""
    for field in ("SAMPLE_LOC", "SAMPLE_NAME"):
        if field in table.fields:
            column = table.fields.index(field)
            places = tuple(row[column] for row in table.rows)
            if all(PLACE.fullmatch(place) for place in places):
                return places
    return None


def read_ink(table: TextTable) -> Floats:
    """Ink as 0-1, from percent."""
    wanted = _ink_fields(CMYK)
    if not any(field in table.fields for field in wanted):
        other = next((field for field in table.fields if re.match(r"RGB_|CMY_|CMYK\w+_|\d+CLR_|PC\d+_", field)), None)
        if other:
            raise ColortxError(f"its device values are {other.split('_')[0]}, and colortx handles CMYK only.")
        if any("," in field or ";" in field for field in table.fields):
            raise ColortxError("its columns are separated by commas or semicolons. Export it with tabs or spaces.")
        raise ColortxError(f"it has no ink values ({' '.join(wanted)}). Export the file with them.")
    return _numbers(table, wanted, 0, 100) / 100


def read_lab(table: TextTable, light: Light | None = None) -> Floats:
    """Absolute Lab: from spectra if there are any, else from Lab columns, else from XYZ."""
    found = _read_spectra(table)
    return spectra_to_lab(found[1], found[0], light) if found else _read_colour(table, light)


def _has_colour(table: TextTable) -> bool:
    return any(field in LAB_FIELDS + _XYZ_FIELDS or _BAND.fullmatch(field) for field in table.fields)


def _read_colour(table: TextTable, light: Light | None = None) -> Floats:
    if any(field in table.fields for field in LAB_FIELDS):
        lab = _numbers(table, LAB_FIELDS, [0, -200, -200], [120, 200, 200])
    elif any(field in table.fields for field in _XYZ_FIELDS):
        lab = xyz_to_lab(_numbers(table, _XYZ_FIELDS, -1, 160) / 100, D50 if light is None else light.white)
    else:
        raise ColortxError(
            "it holds no measurements: there are no LAB_, XYZ_ or spectral columns. "
            "If this is the chart's reference file, give the measured one."
        )
    if light is None or light.is_standard:
        _require_d50(table.keywords)
    else:
        _require_light(table.keywords, light)
    return lab


def _require_light(keywords: Mapping[str, str], light: Light) -> None:
    """A header that names no light leaves it to the user."""
    name = keywords.get("ILLUMINATION_NAME") or keywords.get("ILLUMINANT") or light.name
    observer = keywords.get("OBSERVER_ANGLE") or keywords.get("OBSERVER") or str(light.observer)
    if (named_light(name) or light).name != light.name or ("10" in observer) != (light.observer == 10):
        raise ColortxError(
            f"its header says that the colours are for {name}/{observer}, and not {light}. Give spectra."
        )


def _require_d50(keywords: Mapping[str, str]) -> None:
    """Colour computed for another light or observer cannot be turned into D50 and 2 degrees."""
    # MEASUREMENT_SOURCE often names the instrument's own lamp, so it counts only where it spells out a setting.
    lights = [keywords.get(key, "") for key in ("ILLUMINANT", "ILLUMINATION_NAME")]
    observers = [keywords.get(key, "") for key in ("OBSERVER", "OBSERVER_ANGLE")]
    prose = " ".join(keywords.get(key, "") for key in ("WEIGHTING_FUNCTION", "MEASUREMENT_SOURCE", "INSTRUMENTATION"))
    lights += re.findall(r"illumina(?:nt|tion)\s*[=,]\s*(\w+)", prose, re.IGNORECASE)
    observers += re.findall(r"observer(?:angle)?\s*[=,]\s*(\d+)", prose, re.IGNORECASE)
    other = re.findall(r"\b(?:D(?!50)\d\d|[ABCE]|FL?\d+|TL ?8\d|CWF|LED\S*)\b", " ".join(lights).upper())
    observers += re.findall(r"D50\W+(\d+)", " ".join(lights).upper())  # as in D50/10
    other += ["the 10 degree observer" for observer in observers if re.search(r"(?<!\d)(10|1964)(?!\d)", observer)]
    if other:
        raise ColortxError(
            f"its header says that the colours are for {other[0]}. Export spectra, or Lab for D50 and 2 degrees."
        )
    if re.search(r"whitebase\s*=\s*paper", prose, re.IGNORECASE):
        raise ColortxError("its header says that the colours are relative to the paper. Export absolute ones.")


def _read_spectra(table: TextTable) -> tuple[Floats, Floats] | None:
    """Wavelengths and reflectance factors, if the table has spectra."""
    bands = sorted((float(match[1]), field) for field in table.fields if (match := _BAND.fullmatch(field)))
    if not bands:
        return None
    wavelengths = np.array([wavelength for wavelength, _ in bands])
    check_wavelengths(wavelengths)
    even = np.linspace(wavelengths[0], wavelengths[-1], len(wavelengths))
    if np.abs(even - wavelengths).max() <= 0.5:
        wavelengths = even  # Argyll names its 3.33 nm bands by whole numbers
    fields = [field for _, field in bands]
    values = _numbers(table, fields, 100 * _LOWEST_REFLECTANCE, 100 * _HIGHEST_REFLECTANCE)
    # Judge by percentiles, so that one mistyped value is reported and does not rescale the chart.
    too_light = np.percentile(values, [50, 90]) > [_HIGHEST_MEDIAN, _HIGHEST_REFLECTANCE]
    if table.identifier == "CTI3" or too_light.any():
        return wavelengths, values / 100
    _check_range(table, fields, values, _LOWEST_REFLECTANCE, _HIGHEST_REFLECTANCE)
    return wavelengths, values


def _numbers(table: TextTable, fields: Sequence[str], low: float | list[float], high: float | list[float]) -> Floats:
    for field in fields:
        if table.fields.count(field) != 1:
            fault = "missing" if field not in table.fields else "there twice"
            raise ColortxError(
                f"column {field} is {fault}. Export the file with {fields[0]} to {fields[-1]}, once each."
            )
    columns = [table.fields.index(field) for field in fields]
    values = np.array([[number(row[column]) for column in columns] for row in table.rows])
    _check_range(table, fields, values, low, high)
    return values


def number(cell: str) -> float:
    """NaN if it is none."""
    try:
        # CGATS separates cells by white space, so a comma in one is a decimal comma.
        return math.nan if "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _check_range(
    table: TextTable, fields: Sequence[str], values: Floats, low: float | list[float], high: float | list[float]
) -> None:
    lowest, highest = np.broadcast_to(low, len(fields)), np.broadcast_to(high, len(fields))
    faults = np.argwhere(~((values >= lowest) & (values <= highest)))
    if len(faults):
        row, column = faults[0]
        cell = table.rows[row][table.fields.index(fields[column])]
        raise ColortxError(
            f"line {table.lines[row]}: {fields[column]} is {cell[:40]!r}, and must be a number "
            f"from {lowest[column]:g} to {highest[column]:g}. Correct it, or export the file again."
        )


def format_chart(
    chart: Chart, extra: Mapping[str, Floats] | None = None, decimals: int = 6, light: Light | None = None
) -> str:
    """A chart as CGATS: ink in percent, Lab, any `extra` columns, and reflectance as 0-1."""
    columns = dict(zip(_ink_fields(chart.inks), 100 * chart.ink.T, strict=True))
    columns |= zip(LAB_FIELDS, chart.lab.T, strict=True)
    columns |= extra or {}
    cells = [_cells(values, decimals) for values in columns.values()]
    fields = ["SAMPLE_ID", *columns]
    if chart.spectra is not None and chart.wavelengths is not None:
        fields += [f"SPECTRAL_NM{wavelength:g}" for wavelength in chart.wavelengths]
        cells += [_cells(values, decimals + 2) for values in chart.spectra.T]
    if chart.places is not None:
        fields.append("SAMPLE_LOC")
        cells.append([cgats.quote(place) for place in chart.places])
    ids = [name if re.fullmatch(r"[A-Za-z]*[0-9]+", name) else cgats.quote(name) for name in chart.ids]
    keywords = {**chart.keywords, "ILLUMINATION_NAME": "D50", "OBSERVER_ANGLE": "2"}
    if light is not None:
        keywords |= {"ILLUMINATION_NAME": light.name, "OBSERVER_ANGLE": str(light.observer)}
    return cgats.write(keywords, fields, list(zip(ids, *cells, strict=True)))


def _cells(values: Floats, decimals: int) -> list[str]:
    """Numbers with no trailing zeros. Each keeps its point, since Argyll takes a column without one for integers."""
    return [
        text + "0" * text.endswith(".") for text in (f"{value:z.{decimals}f}".rstrip("0") for value in values.tolist())
    ]
