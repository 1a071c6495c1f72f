"""A control strip's reference file: CGATS that a measuring program loads, with the aims that `verify` judges by."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import quote, unquote

import numpy as np

from colortx.arrays import Floats, Indices
from colortx.colorimetry.light import FINE, Light, named_light, standard_light
from colortx.errors import ColortxError, require_version
from colortx.measurements import cgats
from colortx.measurements.chart import Chart, row_numbers
from colortx.measurements.fields import CONDITION, LAB
from colortx.measurements.inks import CMYK
from colortx.measurements.merging import id_key
from colortx.measurements.table import TextTable, number
from colortx.measurements.writing import number_cells
from colortx.targets.strip import Strip, lists_its_spots

_VERSION, _MARK = 1, "COLORTX_STRIP"
_SPOT = re.compile(r"COLORTX_SPOT_([0-9]{1,4})")
_DAMAGED = "this strip's reference file is damaged. Give it as `proof` wrote it, or make the proof again."
_LAMP_LINE = 20  # values of a lamp's spectrum, since some programs read no longer lines


def strip_text(strip: Strip, aims: Floats, light: Light, header: Mapping[str, str]) -> str:
    """`aims` is the Lab that an instrument set to the light should read. `header` has the keywords for people.

    A measured lamp is saved whole, so that the strip can be judged where the lamp's file is not.
    """
    keywords = {_MARK: str(_VERSION), "ORIGINATOR": "colortx", **header}
    keywords |= {"LGOROWLENGTH": str(strip.layout.strips.shape[1])}
    keywords |= {"ILLUMINATION_NAME": light.name, "OBSERVER_ANGLE": str(light.observer)}
    keywords |= {"COLORTX_LIGHT_CHECK": _signature(light), "COLORTX_BRIGHTENERS": "on" if light.brighteners else "off"}
    keywords |= {} if light.uv is None else {"COLORTX_UV": f"{100 * light.uv:.10g}"}
    keywords |= {f"COLORTX_SPOT_{row + 1}": f"{100 * tint:g} {name}" for row, (name, tint) in strip.spots.items()}
    keywords |= {f"COLORTX_NAME_{row + 1}": quote(name) for row, (name, _) in strip.spots.items() if not name.isascii()}
    if getattr(named_light(light.name), "power", None) != light.power and light.power != standard_light().power:
        values = [f"{value:.7g}" for value in (light.first_nm, light.excitation, *light.power)]
        lines = range(0, len(values), _LAMP_LINE)
        keywords |= {
            f"COLORTX_LAMP_{count}": " ".join(values[at : at + _LAMP_LINE]) for count, at in enumerate(lines, 1)
        }
    columns = [number_cells(values, 4) for values in np.hstack([100 * strip.layout.ink, aims, strip.centres()]).T]
    rows = list(zip(row_numbers(len(aims)), strip.layout.places, *columns, strict=True))
    return cgats.write(keywords, ["SAMPLE_ID", "SAMPLE_NAME", *CMYK.columns, *LAB, "LEFT_MM", "BOTTOM_MM"], rows)


def _signature(light: Light) -> str:
    """Numbers by which to tell that a lamp's file is still the same."""
    return " ".join(f"{value:.4f}" for value in (*light.white, light.ultraviolet, light.brighteners))


@dataclass(frozen=True, eq=False)
class StripFile:
    """A reference file that was read.

    Attributes:
        chart: Its patches, with their aims as the Lab.
        spots: For each patch of a spot, by its row: the spot's name and its tint.
        keywords: Its whole header.
    """

    chart: Chart
    spots: dict[int, tuple[str, float]]
    keywords: Mapping[str, str]

    @classmethod
    def among(cls, tables: Sequence[TextTable], name: str) -> Self | None:
        """The strip among a file's tables, if it holds one. A spreadsheet may have saved it in any form."""
        if (table := next((table for table in tables if _MARK in table.keywords), None)) is None:
            return None
        keywords = table.keywords
        if not table.has(["SAMPLE_ID"]) or not table.rows or "COLORTX_LIGHT_CHECK" not in keywords:
            raise ColortxError(_DAMAGED)
        require_version(
            int(version) if (version := number(keywords[_MARK])).is_integer() else keywords[_MARK], _VERSION
        )
        ink, lab = table.numbers(CMYK.columns, 0, 100) / 100, table.numbers(LAB, -200, 200)
        places = table.column("SAMPLE_NAME") if table.has(["SAMPLE_NAME"]) else None
        own = {CONDITION: keywords[CONDITION]} if CONDITION in keywords else {}
        chart = Chart(name, table.column("SAMPLE_ID"), ink, lab, keywords=own, places=places)
        row_of, spots = {id_key(key): row for row, key in enumerate(chart.ids)}, {}
        for found in filter(None, map(_SPOT.fullmatch, keywords)):
            tint, _, spot = keywords[found[0]].partition(" ")
            if id_key(found[1]) not in row_of or not 0 < number(tint) <= 100:
                raise ColortxError(_DAMAGED)
            spots[row_of[id_key(found[1])]] = (
                unquote(keywords.get(f"COLORTX_NAME_{found[1]}", "")) or spot,
                number(tint) / 100,
            )
        if not lists_its_spots(chart, spots):
            raise ColortxError(_DAMAGED)
        return cls(chart, spots, keywords)

    @property
    def lamp(self) -> Light | None:
        """The measured lamp that the proof was made for, if the file holds it."""
        lines = (self.keywords.get(f"COLORTX_LAMP_{count}") for count in itertools.count(1))
        if not (values := [number(word) for line in itertools.takewhile(bool, lines) for word in str(line).split()]):
            return None
        if len(values) != 2 + len(FINE) or not np.isfinite(values).all():
            raise ColortxError(_DAMAGED)
        return Light(self.keywords.get("ILLUMINATION_NAME", "lamp"), tuple(values[2:]), 2, values[1], values[0])

    @property
    def doubts(self) -> list[str]:
        """What its aims only assume."""
        return list(filter(None, self.keywords.get("COLORTX_DOUBTS", "").split("; ")))

    def light_options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """A call's options, with the proof's own light wherever they name none."""
        stated = self.keywords.get
        own: dict[str, Any] = {
            "illuminant": stated("COLORTX_ILLUMINANT"),
            "observer": 10 if number(stated("OBSERVER_ANGLE", "")) == 10 else 2,
        }
        own |= {"uv": None if (uv := stated("COLORTX_UV")) is None else number(uv) / 100}
        own |= {"brighteners": stated("COLORTX_BRIGHTENERS") != "off"}
        return {**options, **{name: value for name, value in own.items() if options[name] is None}}

    def require_light(self, light: Light) -> None:
        stated, own = (
            [number(word) for word in text.split()]
            for text in (self.keywords["COLORTX_LIGHT_CHECK"], _signature(light))
        )
        if len(stated) != len(own) or not np.allclose(stated, own, rtol=0, atol=1.5e-4):
            raise ColortxError(
                f"its aims are for {self.keywords.get('ILLUMINATION_NAME')} as the proof was made, and the light that "
                "is given now differs. Leave out the options for the light, or give the same lamp's file."
            )

    def rows_of(self, ids: Sequence[str]) -> Indices:
        """The row of each reading that was joined to `chart`, which goes by its sample ID or its place."""
        names = [*(self.chart.places or ()), *self.chart.ids]
        row_of = {id_key(name): at % len(self.chart) for at, name in enumerate(names)}
        return np.array([row_of[id_key(name)] for name in ids])
