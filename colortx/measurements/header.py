"""What a file's header says of its measurements: the condition and the bands."""

import re
from collections.abc import Mapping

from colortx.arrays import Floats
from colortx.errors import warn
from colortx.measurements.table import number

CONDITIONS = ("M0", "M1", "M2", "M3")
"""Those of ISO 13655: tungsten light, D50 with its ultraviolet, no ultraviolet, and polarised."""

CREDITS = (
    *("ORIGINATOR", "DESCRIPTOR", "FILE_DESCRIPTOR", "CREATED", "COPYRIGHT", "PRINT_CONDITIONS"),
    *("INSTRUMENTATION", "MEASUREMENT_SOURCE", "MEASUREMENT_GEOMETRY", "FILTER", "SAMPLE_BACKING"),
    *("READINGS", "UPDATED", "ESTIMATED", "TOTAL_INK_LIMIT"),
)
"""Entries that say where a chart came from. They travel with it into models and profiles."""

NAMED_CONDITION = re.compile(r"(?<![A-Z0-9])M[0-3](?![A-Z0-9])")
# By rank. Not DESCRIPTOR or the like, where M1 may be the name of a press.
_STATING = ["MEASUREMENT_CONDITION", "CONDITION", "FILTER", "MEASUREMENT_SOURCE", "MEASUREMENT_MODE"]
_STATING += ["MEASUREMENT_GEOMETRY", "INSTRUMENTATION", "SHEET", "TITLE"]
_SQUARE_METRE = re.compile(r"(?<![A-Z])(?:G|GR|GM|KG|ML|CD|PER) ?[/. ]? ?M2")
_FILTERS = {"M0": "NO|NONE|UV.?INCLUDED", "M1": "D50", "M2": "UV|UV.?(?:CUT|EXCLUDED)", "M3": r"POL\w*"}


def conditions_named(text: str) -> list[str]:
    return sorted(set(NAMED_CONDITION.findall(_SQUARE_METRE.sub("", text.upper()))))


def condition_in(keywords: Mapping[str, str]) -> str | None:
    """A condition that is named wins over the filter that older programs state in its place."""
    everything = " ".join(keywords.values())
    stated = [keywords.get(key, "") for key in _STATING]
    stated.insert(1, " ".join(re.findall(r"(?i)condition ?[=:] ?(M[0-3])", everything)))
    for text in stated:
        if len(found := conditions_named(text)) == 1:
            return found[0]
    filters = [keywords.get(key, "") for key in ("FILTER", "INSTRUMENT_FILTER")]
    filters += re.findall(r"(?i)filter ?= ?([\w-]+)", everything)
    return next(
        (name for text in filters for name, form in _FILTERS.items() if re.fullmatch(form, text.strip().upper())), None
    )


def file_condition(keywords: Mapping[str, str], name: str) -> str | None:
    """The header's, or else the one at the end of the file's name, where X-Rite's programs put it."""
    if condition := condition_in(keywords):
        return condition
    if ending := re.search(r"[_ -](M[0-3])$", name):
        return ending[1]
    if named := conditions_named(" ".join(keywords.get(key, "") for key in _STATING)):
        warn(f"its header names {' and '.join(named)}, and does not say which these readings are.")
    return None


def inherited(earlier: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str]:
    """A later table leaves out what has been said of the whole file."""
    shared = {key: value for key, value in earlier.items() if re.match("ILL|OBS|WEIGHTING|MEASUREMENT_SOURCE", key)}
    keywords = shared | dict(own) | {"TITLE": f"{earlier.get('TITLE', '')} {own.get('TITLE', '')}"}
    condition = condition_in(own) or condition_in(earlier)
    return keywords | ({"MEASUREMENT_CONDITION": condition} if condition else {})


def stated_ink_limit(keywords: Mapping[str, str]) -> float | None:
    """The total ink that the chart was made for, with 300% as 3."""
    text = keywords.get("TOTAL_INK_LIMIT")
    if text is None or (percent := number(text)) <= 0:  # Argyll's way to say none
        return None
    if not percent >= 100:
        warn(f"the chart's TOTAL_INK_LIMIT of {text!r} is no percentage from 100 up, and is passed over.")
        return None
    return percent / 100


def lowest_ink_limit(*headers: Mapping[str, str]) -> dict[str, str]:
    """The entry for a chart that is made of several, or nothing if none states a limit."""
    stated = [header["TOTAL_INK_LIMIT"] for header in headers if "TOTAL_INK_LIMIT" in header]
    sound = [text for text in stated if number(text) >= 100]
    return {"TOTAL_INK_LIMIT": min(sound, key=number) if sound else stated[0]} if stated else {}


def check_bands(keywords: Mapping[str, str], wavelengths: Floats) -> None:
    """Argyll states the range beside the columns' names, and the two often differ."""
    found = {"BANDS": len(wavelengths), "START_NM": wavelengths[0], "END_NM": wavelengths[-1]}
    for key, value in found.items():
        if abs((stated := number(keywords.get(f"SPECTRAL_{key}", ""))) - value) > 0.7:
            warn(f"SPECTRAL_{key} is {stated:g}, but the columns say {value:g}. The columns count.")
