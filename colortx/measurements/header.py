"""What a file's header says of its measurements: the condition, the light and the bands."""

import re
from collections.abc import Mapping

from colortx.arrays import Floats
from colortx.colorimetry.light import Light, named_light
from colortx.errors import ColortxError, warn
from colortx.measurements.table import number

CONDITIONS = ("M0", "M1", "M2", "M3")
"""Those of ISO 13655: tungsten light, D50 with its ultraviolet, no ultraviolet, and polarised."""

CREDITS = (
    *("ORIGINATOR", "DESCRIPTOR", "FILE_DESCRIPTOR", "CREATED", "COPYRIGHT", "PRINT_CONDITIONS"),
    *("INSTRUMENTATION", "MEASUREMENT_SOURCE", "MEASUREMENT_GEOMETRY", "FILTER", "SAMPLE_BACKING"),
    *("READINGS", "ESTIMATED"),
)
"""Entries that say where a chart came from. They travel with it into models and profiles."""

# Not DESCRIPTOR or the like, where M1 may be the name of a press.
_STATING = ["MEASUREMENT_CONDITION", "CONDITION", "FILTER", "MEASUREMENT_SOURCE", "MEASUREMENT_MODE"]
_STATING += ["MEASUREMENT_GEOMETRY", "INSTRUMENTATION", "TITLE"]
_FILTERS = {"M0": "NO|NONE", "M1": "D50", "M2": "UV|UV.?CUT", "M3": r"POL\w*"}


def condition_in(keywords: Mapping[str, str]) -> str | None:
    """A condition that is named wins over the filter that older programs state in its place."""
    everything = " ".join(keywords.values())
    stated = [keywords.get(key, "") for key in _STATING]
    stated.insert(1, " ".join(re.findall(r"(?i)condition ?[=:] ?(M[0-3])", everything)))
    for text in stated:
        if len(found := set(re.findall(r"(?<![A-Z0-9])M[0-3](?![A-Z0-9])", text.upper()))) == 1:
            return str(found.pop())
    filters = [keywords.get(key, "") for key in ("FILTER", "INSTRUMENT_FILTER")]
    filters += re.findall(r"(?i)filter ?= ?([\w-]+)", everything)
    return next(
        (name for text in filters for name, form in _FILTERS.items() if re.fullmatch(form, text.strip().upper())), None
    )


def check_bands(keywords: Mapping[str, str], wavelengths: Floats) -> None:
    """Argyll states the range beside the columns' names, and the two often differ."""
    found = {"BANDS": len(wavelengths), "START_NM": wavelengths[0], "END_NM": wavelengths[-1]}
    for key, value in found.items():
        if abs((stated := number(keywords.get(f"SPECTRAL_{key}", ""))) - value) > 0.7:
            warn(f"SPECTRAL_{key} is {stated:g}, but the columns say {value:g}. The columns count.")


def require_light(keywords: Mapping[str, str], light: Light) -> None:
    """A header that names no light leaves it to the user."""
    name = keywords.get("ILLUMINATION_NAME") or keywords.get("ILLUMINANT") or light.name
    observer = keywords.get("OBSERVER_ANGLE") or keywords.get("OBSERVER") or str(light.observer)
    if (named_light(name) or light).name != light.name or ("10" in observer) != (light.observer == 10):
        raise ColortxError(
            f"its header says that the colours are for {name}/{observer}, and not {light}. Give spectra."
        )


def require_d50(keywords: Mapping[str, str]) -> None:
    """Colour computed for another light or observer cannot be turned into D50 and 2 degrees."""
    # MEASUREMENT_SOURCE often names the instrument's own lamp, so it counts only where it spells out a setting.
    lights = [keywords.get(key, "") for key in ("ILLUMINANT", "ILLUMINATION_NAME", "ILLUMINATION", "ILLUM")]
    observers = [keywords.get(key, "") for key in ("OBSERVER", "OBSERVER_ANGLE", "OBSERVERANGLE")]
    prose = " ".join(keywords.get(key, "") for key in ("WEIGHTING_FUNCTION", "MEASUREMENT_SOURCE", "INSTRUMENTATION"))
    lights += re.findall(r"illumina(?:nt|tion)\s*[=,]\s*(\w+)", prose, re.IGNORECASE)
    observers += re.findall(r"observer(?:angle)?\s*[=,]\s*(\d+)", prose, re.IGNORECASE)
    # A spreadsheet's title, or an instrument's description, is free text.
    loose = f"{keywords.get('TITLE', '')} {keywords.get('INSTRUMENTATION', '')}"
    lights += re.findall(r"\b(?:D[5-7][05]|[AC]|FL?\d+)\s*/\s*(?:2|10)\b|(?<!ilter=)\bD(?:55|65|75)\b", loose)
    observers += re.findall(r"(?<![\d.,/:])\b10\s*(?:°|deg)", loose, re.IGNORECASE)
    other = re.findall(r"\b(?:D(?!50)\d\d|[ABCE]|FL?\d+|TL ?8\d|CWF|LED\S*)\b", " ".join(lights).upper())
    observers += re.findall(r"(?:D50\W+|\()(\d+)", " ".join(lights).upper())  # as in D50/10
    other += ["the 10 degree observer" for observer in observers if re.search(r"(?<!\d)(10|1964)(?!\d)", observer)]
    if other:
        raise ColortxError(
            f"its header says that the colours are for {other[0]}. Export spectra, or Lab for D50 and 2 degrees."
        )
    if re.search(r"whitebase\s*=\s*paper", prose, re.IGNORECASE):
        raise ColortxError("its header says that the colours are relative to the paper. Export absolute ones.")
