"""A chart as a CGATS file."""

import re
from collections.abc import Mapping

from colortx.arrays import Floats
from colortx.colorimetry.light import Light
from colortx.measurements import cgats
from colortx.measurements.chart import Chart, stated_values
from colortx.measurements.fields import LAB, ink_fields


def format_chart(
    chart: Chart, extra: Mapping[str, Floats] | None = None, decimals: int = 6, light: Light | None = None
) -> str:
    """A chart as CGATS: ink in percent or RGB as 0-255, Lab, any `extra` columns, and reflectance as 0-1."""
    columns = dict(zip(ink_fields(chart.inks), stated_values(chart.ink, chart.inks).T, strict=True))
    columns |= zip(LAB, chart.lab.T, strict=True)
    columns |= extra or {}
    cells = [number_cells(values, decimals) for values in columns.values()]
    fields = ["SAMPLE_ID", *columns]
    if chart.spectra is not None and chart.wavelengths is not None:
        fields += [f"SPECTRAL_NM{wavelength:g}" for wavelength in chart.wavelengths]
        cells += [number_cells(values, decimals + 2) for values in chart.spectra.T]
    if chart.places is not None:
        fields.append("SAMPLE_LOC")
        cells.append([cgats.quote(place) for place in chart.places])
    ids = [name if re.fullmatch(r"[A-Za-z]*[0-9]+", name) else cgats.quote(name) for name in chart.ids]
    keywords = {**chart.keywords, "ILLUMINATION_NAME": "D50", "OBSERVER_ANGLE": "2"}
    if light is not None:
        keywords |= {"ILLUMINATION_NAME": light.name, "OBSERVER_ANGLE": str(light.observer)}
    return cgats.write(keywords, fields, list(zip(ids, *cells, strict=True)))


def number_cells(values: Floats, decimals: int) -> list[str]:
    """Numbers with no trailing zeros. Each keeps its point, since Argyll takes a column without one for integers."""
    return [
        text + "0" * text.endswith(".") for text in (f"{value:z.{decimals}f}".rstrip("0") for value in values.tolist())
    ]
