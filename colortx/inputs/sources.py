"""Opening the files that a user names. They are told apart by their content."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from colortx.arrays import Floats
from colortx.calibration.curves import InkCurves
from colortx.calibration.formats import carries_curves, parse_curves
from colortx.colorimetry.light import Light
from colortx.errors import ColortxError, naming, note, suggestion
from colortx.files import FilePath, decode_text, is_file, read_bytes
from colortx.icc import lcms
from colortx.icc.built_in import grey_profile
from colortx.icc.container import Profile, is_profile
from colortx.icc.embedded import embedded_patches
from colortx.icc.printer import OutputIntent
from colortx.inputs import bundled
from colortx.measurements.chart import Chart, row_numbers
from colortx.measurements.columns import number_rows
from colortx.measurements.formats import read_patches
from colortx.measurements.grains import Grains, parse_grains
from colortx.measurements.header import MAIN_CONDITION
from colortx.measurements.inks import CMYK
from colortx.measurements.merging import ink_list, merged
from colortx.measurements.patches import Patches
from colortx.measurements.workbook import is_workbook
from colortx.models.model_file import parse_model
from colortx.models.printer import Printer
from colortx.proofing.strips import matching

Source = FilePath | Chart | Printer | list[Any]
"""A measurement file, bundled chart's name, model file, ICC profile or recipe; or one already in memory.

A list holds several readings of one chart.
"""
Located = Path | Chart | Printer
Opened = list[Patches] | Chart | Printer | Profile
_FEWEST_OF_STRIP = 10  # So many patches do not match the strip's shuffled order by chance.
_BUILT_IN = {"srgb": lcms.srgb_profile, "lab": lcms.lab_profile, "grey": grey_profile, "gray": grey_profile}


def name_of(*sources: Located) -> str:
    """The name of one or several sources, for messages."""
    return " + ".join(str(source) if isinstance(source, Path) else source.name for source in sources)


def open_source(source: Located) -> Opened:
    """A file's tables of patches, its model or its profile. What is in memory already comes back as it is."""
    if not isinstance(source, Path):
        return source
    data = read_bytes(source)
    with naming(source, warnings_too=True):
        if is_profile(data):
            return Profile.parse(data, str(source))
        if re.match(r'\s*{\s*(?:["}]|$)', decode_text(data[:1000])):
            return parse_model(decode_text(data))
        return read_patches(data, source.stem)


def tables_of(source: Located, opened: Opened | None = None) -> list[Patches]:
    """The measurements that a source holds. `opened` saves opening it again."""
    opened = open_source(source) if opened is None else opened
    if isinstance(opened, list):
        return opened
    with naming(name_of(source), warnings_too=True):
        if isinstance(opened, Profile):
            return embedded_patches(opened)
        chart = opened if isinstance(opened, Chart) else opened.chart
        if chart is None:
            raise ColortxError("this printer has no measurements.")
        main = (
            replace(chart, keywords={**chart.keywords, MAIN_CONDITION: chart.condition or ""})
            if chart.others
            else chart
        )
        return [Patches.of(each) for each in (main, *chart.others)]


def read_list(source: FilePath, light: Light | None = None, *, colours: bool = True) -> Patches:
    """A file of colours, or with `colours` false one of ink values. It need not hold both."""
    data = read_bytes(bundled.locate(source))
    with naming(source, warnings_too=True):
        tables = read_patches(data, Path(source).stem, light)
        if colours:
            found = merged(tables)
            found.colours()
            return found
        return ink_list(tables)


def read_numbers(source: Any, columns: tuple[int, ...]) -> Floats:
    """Rows of so many numbers, from a small text file or from a sequence."""
    if isinstance(source, str | os.PathLike):
        text = decode_text(read_bytes(source))
        with naming(source):
            return number_rows(text, columns)
    rows = np.array(source, float).reshape(len(source), -1 if len(source) else 0)
    if rows.shape[1] not in columns or not np.isfinite(rows).all():
        raise ColortxError(f"each row must be {' or '.join(map(str, columns))} finite numbers.")
    return rows


def device_profile(source: Source) -> Profile | None:
    """The profile that a source is: `srgb`, `grey`, `lab`, an ICC file or a PDF's. None for any other source."""
    if not isinstance(source, str | os.PathLike):
        return source.profile if isinstance(source, OutputIntent) else None
    if isinstance(source, str) and not is_file(source):
        if source.lower() in _BUILT_IN:
            return _BUILT_IN[source.lower()]()
        if hint := suggestion(source, _BUILT_IN):
            raise ColortxError(f"no such file.{hint}", source)
    if not is_file(source) or not is_profile(data := read_bytes(source)):
        return None
    with naming(source):
        profile = Profile.parse(data, os.fspath(source))
    lcms.require_device(profile)
    return profile


def open_link(path: FilePath) -> Profile:
    """A device link's file."""
    data = read_bytes(path)
    with naming(path):
        link = Profile.parse(data, str(path))
    lcms.require_link(link)
    return link


def gamut_profile(source: FilePath) -> Profile:
    """The profile of the pictures that a perceptual table is made for."""
    profile = device_profile(source)
    if profile is None or profile.space not in ("RGB", "CMYK"):
        cause = "this is not an RGB or CMYK profile" if profile or os.path.exists(source) else "no such file"
        raise ColortxError(f"{cause}. Give the source gamut as an ICC profile, or as srgb.", source)
    return profile


def open_curves(path: FilePath) -> InkCurves:
    """A file of calibration curves, or a chart or a profile that carries some."""
    data = read_bytes(path)
    with naming(path, warnings_too=True):
        return parse_curves(_text_of(data).encode() if is_profile(data) else data)


def text_with_curves(source: Located) -> str | None:
    """The text of a file's measurements, if they carry the curves that they were printed through."""
    if not isinstance(source, Path) or not is_file(source):
        return None
    with naming(source):
        text = _text_of(read_bytes(source))
    return text if carries_curves(text) else None


def _text_of(data: bytes) -> str:
    if is_profile(data):
        return Profile.parse(data, "").text("targ")
    return "" if is_workbook(data) else decode_text(data)


def without_strip_spots(chart: Chart) -> Chart:
    """The chart without the rows for spots, if it is a reading of the strip that `proof` adds.

    A spot's patch is listed with the press's nearest CMYK, which is not what was printed there. The readings seldom
    keep the header that names the spots, so the strip is known by its process patches, which always come first.
    """
    from colortx.targets.strip import Strip

    if chart.inks != CMYK:
        return chart
    process = Strip.of({}).layout
    row_of = {name: row for names in (process.places, row_numbers(len(process.ink))) for row, name in enumerate(names)}
    for names in filter(None, (chart.ids, chart.places, row_numbers(len(chart)))):
        rows = np.array([row_of.get(name.upper().lstrip("0"), -1) for name in names])
        known = rows >= 0
        if known.sum() < _FEWEST_OF_STRIP or known.all():
            continue
        if matching(chart.ink[known], process.ink)[np.arange(known.sum()), rows[known]].all():
            note("spots", f"the strip's rows for spots are left out of {chart.name}, since they are not CMYK")
            return chart.rows(known)
    return chart


def open_grain(path: FilePath) -> Grains:
    """A file of ink mixes with their graininess."""
    data = read_bytes(path)
    with naming(path, warnings_too=True):
        return parse_grains(data)
