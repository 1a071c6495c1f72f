"""A lamp's measured spectrum: two columns, Argyll .sp, Sekonic, UPRtek or IES TM-27."""

import math
import re

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.light import Light
from colortx.errors import ColortxError
from colortx.measurements import cgats
from colortx.measurements.patches import number

# "380,0.5", "380nm<tab>0.5" and "Spectral Data 380[nm],0.5". Beside a comma as the separator, none is a decimal comma.
_UNIT = r'"?(?:\s*\[?nm\]?)?"?'
_ROWS = [
    re.compile(rf'"?(?:Spectral Data )?(\d{{3,4}}(?:{point}\d*)?){_UNIT}{gap}(.*?)[,;\s]*', re.IGNORECASE)
    for point, gap in (("[.,]", r"\s*[;\t]\s*"), (r"\.", r"\s*,\s*(?!\d+ +[\d-])"), ("[.,]", " +"))
]
_FEWEST_ROWS = 3
_WIDEST_GAP = 25  # nm

Readings = list[tuple[float, float]]


def is_lamp(text: str) -> bool:
    if "BEGIN_DATA" in text.upper():
        return text.lstrip().upper().startswith("SPECT")
    return "SpectralData" in text if text.lstrip().startswith("<") else len(_rows(text)) >= _FEWEST_ROWS


def parse_lamp(text: str, name: str) -> Light:
    return Light.measured(name, *read_spectrum(text))


def read_spectrum(text: str) -> tuple[Floats, Floats]:
    """Rising wavelengths that cover the visible range, and the value at each."""
    if not is_lamp(text):
        raise ColortxError(
            "this is not a lamp's spectrum. Give two columns of nm and power, or a file from Argyll (.sp), "
            "Sekonic, UPRtek or IES TM-27."
        )
    read = _argyll if "BEGIN_DATA" in text.upper() else _tm27 if text.lstrip().startswith("<") else _columns
    readings = np.array(sorted(read(text))).reshape(-1, 2)
    if not len(readings) or not np.isfinite(readings).all():
        raise ColortxError("its spectrum is missing, or holds something that is no number. Export it again.")
    wavelengths, values = readings.T
    if wavelengths[0] > 400 or wavelengths[-1] < 700:
        raise ColortxError(
            f"its spectrum covers {wavelengths[0]:g}-{wavelengths[-1]:g} nm, and must cover 400-700 nm. "
            "Export the full range."
        )
    if (gap := np.diff(wavelengths)[(wavelengths[1:] > 400) & (wavelengths[:-1] < 700)].max()) > _WIDEST_GAP:
        raise ColortxError(f"its spectrum has a gap of {gap:g} nm. Export every reading.")
    return wavelengths, values


def _rows(text: str) -> list[tuple[int, str, str]]:
    """Line number, wavelength and the rest, of each line that starts with a wavelength."""
    lines = enumerate(map(str.strip, text.splitlines()), 1)
    found = ((at, next(filter(None, (row.fullmatch(line) for row in _ROWS)), None)) for at, line in lines)
    return [(at, match[1], match[2].strip('"')) for at, match in found if match]


def _columns(text: str) -> Readings:
    """Sekonic writes its spectrum twice, at 5 nm and at 1 nm. The finer one counts."""
    runs: list[Readings] = [[]]
    for line, wavelength, rest in _rows(text):
        nm, power = number(wavelength), number(rest)
        if not math.isfinite(power):
            raise ColortxError(f"line {line}: {rest[:40]!r} is not one number. Give two columns: nm and power.")
        if any(nm == earlier for earlier, _ in runs[-1][:1]):
            runs.append([])
        runs[-1].append((nm, power))
    if len(runs) > 1 and "Spectral Data" not in text:
        raise ColortxError("it holds several spectra. Export the one to use by itself.")
    return max(runs, key=len)


def _argyll(text: str) -> Readings:
    """The columns' names count, since the header's range often contradicts them."""
    table = cgats.parse(text)[0]
    if len(table.rows) != 1:
        raise ColortxError(f"it holds {len(table.rows)} spectra. Export the one to use by itself.")
    cells = [(field[5:], cell) for field, cell in zip(table.fields, table.rows[0], strict=True) if field[:5] == "SPEC_"]
    bands = np.array([number(band) for band, _ in cells])
    if len(bands) and np.abs((even := np.linspace(bands[0], bands[-1], len(bands))) - bands).max() <= 0.7:
        bands = even  # Argyll names its 3.33 nm bands by whole numbers
    return [(band, number(cell)) for band, (_, cell) in zip(bands, cells, strict=True)]


def _tm27(text: str) -> Readings:
    from defusedxml import ElementTree

    try:
        elements = ElementTree.fromstring(text.strip()).findall(".//{*}SpectralData")
    except (ElementTree.ParseError, ValueError) as error:
        raise ColortxError(f"its XML is damaged ({error}). Export it again.") from error
    return [(number(element.get("wavelength", "")), number(element.text or "")) for element in elements]
