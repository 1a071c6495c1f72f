"""What a file's header says of its measurements: the condition, backing, geometry, device and ink limit."""

import re
from collections.abc import Mapping

from colortx.arrays import Floats
from colortx.errors import ColortxError, warn
from colortx.measurements.table import number

CALIBRATED = "COLORTX_CURVES"
"""The keyword of a chart whose tints are those in front of calibration curves. It holds a few points of each."""
CONDITIONS = ("M0", "M1", "M2", "M3")
"""The measurement conditions of ISO 13655: tungsten light, D50 with its ultraviolet, UV cut, and polarised."""

MAIN_CONDITION, ESTIMATED_CONDITION, SPECTRA_UNDER = "D50_CONDITION", "ESTIMATED_CONDITION", "SPECTRA_UNDER"
"""Our keywords for: the one of several conditions that stands for D50; readings that are an estimate for their
condition; and spectra that hold the glow of brighteners under a named light."""

CREDITS = (
    CALIBRATED,
    *("ORIGINATOR", "DESCRIPTOR", "FILE_DESCRIPTOR", "CREATED", "COPYRIGHT", "PRINT_CONDITIONS"),
    *("INSTRUMENTATION", "MEASUREMENT_SOURCE", "MEASUREMENT_GEOMETRY", "FILTER", "SAMPLE_BACKING"),
    *("READINGS", "UPDATED", "ESTIMATED", "TOTAL_INK_LIMIT", "DEVICE_CLASS", "UNMEASURED"),
    *(MAIN_CONDITION, ESTIMATED_CONDITION, SPECTRA_UNDER),
)
"""The header keywords that say where a chart came from. They travel with it into models and profiles."""

NAMED_CONDITION = re.compile(r"(?<![A-Z0-9])M[0-3](?![A-Z0-9])")
# These keywords may state the condition, in order of trust. DESCRIPTOR is left out, since M1 may name a press there.
_CONDITION_KEYS = ["MEASUREMENT_CONDITION", "CONDITION", "FILTER", "MEASUREMENT_SOURCE", "MEASUREMENT_MODE"]
_CONDITION_KEYS += ["MEASUREMENT_GEOMETRY", "INSTRUMENTATION", "SHEET", "TITLE"]
_FILE_WIDE_KEYS = ("ILL", "OBS", "WEIGHTING", "MEASUREMENT_SOURCE", "DEVICE_CL")
_SQUARE_METRE = re.compile(r"(?<![A-Z])(?:G|GR|GM|KG|ML|CD|PER) ?[/. ]? ?M2")
_FILTERS = {"M0": "NO|NONE|UV.?INCLUDED", "M1": "D50", "M2": "UV|UV.?(?:CUT|EXCLUDED)", "M3": r"POL\w*"}
# Konica Minolta's programs state the condition as the whole of MEASUREMENT_SOURCE.
_LAMPS = {"A": "M0", "D50": "M1", "UVCUT": "M2", "AUVCUT": "M2"}
_POLARISER = r"POL(?:ARI[SZ](?:ATION|ED|ER|ING))?(?:[ _]?FILTER)?"
_YES = re.compile(r"(?i)Y|YES|TRUE|ON|1|POL\w*")
_NEGATION = re.compile(r"(?i)\b(?:N|NO[NT]?|NONE|N/?A|WITHOUT|W/O|OFF|OUT|FALSE|DISABLED|UNKNOWN|OHNE|KEIN|NEIN|AUS)\b")
_BACKING_NAMES = {"white": "white", "wb": "white", "black": "black", "bb": "black", "self": "self", "substrate": "self"}
_BACKINGS = "|".join(_BACKING_NAMES)


def conditions_named(text: str) -> list[str]:
    return sorted(set(NAMED_CONDITION.findall(_SQUARE_METRE.sub("", text.upper()))))


def condition_in(keywords: Mapping[str, str]) -> str | None:
    """The measurement condition that a header states, or None. A named one wins over a filter that implies one."""
    everything = " ".join(keywords.values())
    stated = [keywords.get(key, "") for key in _CONDITION_KEYS]
    stated.insert(1, " ".join(re.findall(r"(?i)condition ?[=:] ?(M[0-3])", everything)))
    stated.insert(3, "M3" * _is_polarised(keywords))  # A polariser means M3, whatever the lamp and the filter.
    for text in stated:
        if len(found := conditions_named(text)) == 1:
            return found[0]
    lamp = _LAMPS.get(re.sub(r"[\W_]", "", keywords.get("MEASUREMENT_SOURCE", "").upper()))
    filtered = _by_filter(keywords)
    return lamp if lamp and filtered in (None, "M0") else filtered  # With no filter, the lamp decides.


def _by_filter(keywords: Mapping[str, str]) -> str | None:
    everything = " ".join(keywords.values())
    filters = [keywords.get(key, "") for key in ("FILTER", "INSTRUMENT_FILTER")]
    filters += re.findall(r"(?i)filter ?= ?([\w-]+)", everything)
    cut = (value for key, value in keywords.items() if re.fullmatch("UV_?(?:CUT|FILTER|CUT_FILTER)", key))
    filters.insert(0, "UV" * any(_YES.fullmatch(value.strip()) for value in cut))
    known = (name for text in filters for name, form in _FILTERS.items() if re.fullmatch(form, text.strip().upper()))
    return next(known, None)


def _is_polarised(keywords: Mapping[str, str]) -> bool:
    answers = [value for key, value in keywords.items() if re.fullmatch(rf"(?:\w+_)?{_POLARISER}", key)]
    answers += re.findall(rf"(?i)\b{_POLARISER} ?[=:] ?(\w+)", " ".join(keywords.values()))
    text = "; ".join(keywords.get(key, "") for key in (*_CONDITION_KEYS, "INSTRUMENT_FILTER", "GEOMETRY"))
    phrases = [phrase for phrase in re.split(r"(?i)[,;+]| with ", text) if not _NEGATION.search(phrase)]
    named = re.search(r"(?i)\bpol(?:ari[sz](?:ed|er|ing|ation.?filter)|.?filter)\b(?! ?[=:]| 0\b)", ";".join(phrases))
    return bool(named) or any(_YES.fullmatch(answer.strip()) for answer in answers)


def backing_in(keywords: Mapping[str, str]) -> str | None:
    """What lay under the sheet while it was measured: white, black or self, which is more of the same paper."""
    stated = [value for key, value in keywords.items() if "BACKING" in key or key == "BACKER"]
    phrase = rf"(?i)\b(?:{_BACKINGS})[ -]?back(?:ing|ed|er)|backing ?[=:] ?(?:{_BACKINGS})\b"
    text = " ".join(stated or re.findall(phrase, " ".join(keywords.values())))
    words = re.findall(rf"(?:\b|_|standard)({_BACKINGS})", text.lower())
    return " and ".join(sorted({_BACKING_NAMES[word] for word in words})) or None


def geometry_in(keywords: Mapping[str, str]) -> str | None:
    """The instrument's geometry, "sphere" or "45/0", or None if unstated. A sphere reads a glossy print lighter."""
    text = " ".join(keywords.get(key, "") for key in ("MEASUREMENT_GEOMETRY", "GEOMETRY", "INSTRUMENTATION"))
    if re.search(r"(?i)\bd[ie]? ?[/:] ?[08]\b|sphere|\bSC[IE]\b", text):
        return "sphere"
    return "45/0" if re.search(r"\b(?:45\w?°? ?[/:] ?0|0°? ?[/:] ?45)", text) else None


def device_class_in(keywords: Mapping[str, str]) -> str:
    """Argyll's class DISPLAY or INPUT if the header says that the readings are not a printer's, or else ""."""
    stated, channels = keywords.get("DEVICE_CLASS", "").upper(), keywords.get("COLOR_REP", "").upper()
    if "INPUT" in stated or channels.startswith(("XYZ_", "LAB_")):
        return "INPUT"
    emissive = "EMISS" in " ".join(keywords.get(key, "") for key in _CONDITION_KEYS).upper()
    of_a_screen = {"LUMINANCE_XYZ_CDM2", "DISPLAY_TYPE_REFRESH", "NORMALIZED_TO_Y_100"} & set(keywords)
    return "DISPLAY" if stated in ("DISPLAY", "MONITOR") or emissive or of_a_screen else ""


def require_printer(keywords: Mapping[str, str]) -> None:
    if kind := device_class_in(keywords):
        device = "a display" if kind == "DISPLAY" else "a scanner or a camera"
        raise ColortxError(f"its header says that these are readings of {device}. Give those of a printed chart.")


def credits_of(keywords: Mapping[str, str]) -> dict[str, str]:
    """The keywords of `CREDITS` that a header has, completed by what its others say of the device and the backing."""
    kept = {key: keywords.get(key, "") for key in CREDITS} | {"DEVICE_CLASS": device_class_in(keywords)}
    if not kept["SAMPLE_BACKING"] and backing_in(keywords) != backing_in({k: v for k, v in kept.items() if v}):
        kept["SAMPLE_BACKING"] = backing_in(keywords) or ""
    return {key: value for key, value in kept.items() if value}


def unmeasured_in(keywords: Mapping[str, str]) -> int:
    """How many of the chart's patches were left out because they had no measurement."""
    return int(count) if re.fullmatch("[0-9]{1,9}", count := keywords.get("UNMEASURED", "")) else 0


def file_condition(keywords: Mapping[str, str], name: str) -> str | None:
    """The measurement condition in the header, or else at the end of the file's name, where X-Rite puts it."""
    if condition := condition_in(keywords):
        if condition != "M3" and _is_polarised(keywords):
            warn(f"its readings are labelled {condition}, but its header names a polariser, which makes M3. Check it.")
        return condition
    if ending := re.search(r"[_ -](M[0-3])$", name):
        return ending[1]
    if named := conditions_named(" ".join(keywords.get(key, "") for key in _CONDITION_KEYS)):
        warn(f"its header names {' and '.join(named)}, and does not say which these readings are.")
    return None


def inherited(earlier: Mapping[str, str], own: Mapping[str, str]) -> dict[str, str]:
    """A later table's header, completed by what an earlier header says of the whole file."""
    shared = {key: value for key, value in earlier.items() if key.startswith(_FILE_WIDE_KEYS)}
    keywords = shared | dict(own) | {"TITLE": f"{earlier.get('TITLE', '')} {own.get('TITLE', '')}"}
    condition = condition_in(own) or condition_in(earlier)
    return keywords | ({"MEASUREMENT_CONDITION": condition} if condition else {})


def predicted_header(descriptor: str, *, borrowed: bool) -> dict[str, str]:
    """The header for colours that a model has worked out, perhaps from `borrowed` spectra."""
    return {"ORIGINATOR": "colortx", "DESCRIPTOR": descriptor + "; estimated from borrowed spectra" * borrowed}


def is_predicted(keywords: Mapping[str, str]) -> bool:
    """Whether the file is one in which colortx or Argyll's fakeread wrote what a model expects."""
    return "not measured" in keywords.get("DESCRIPTOR", "") or "fakeread" in keywords.get("ORIGINATOR", "")


def stated_ink_limit(keywords: Mapping[str, str]) -> float | None:
    """The ink limit (TAC) that the chart was made for, with 300% as 3, or None if the header states none."""
    text = keywords.get("TOTAL_INK_LIMIT")
    if text is None or (percent := number(text)) <= 0:  # Argyll writes 0 or less for no limit.
        return None
    if not percent >= 100:
        warn(f"the chart's TOTAL_INK_LIMIT of {text!r} is no percentage from 100 up, and is passed over.")
        return None
    return percent / 100


def lowest_ink_limit(*headers: Mapping[str, str]) -> dict[str, str]:
    """The lowest TOTAL_INK_LIMIT among some headers, as a header of its own. It is empty if none states a limit."""
    stated = [header["TOTAL_INK_LIMIT"] for header in headers if "TOTAL_INK_LIMIT" in header]
    sound = [text for text in stated if number(text) >= 100]
    return {"TOTAL_INK_LIMIT": min(sound, key=number) if sound else stated[0]} if stated else {}


def check_bands(keywords: Mapping[str, str], wavelengths: Floats) -> None:
    """Warn if the spectral range in the header differs from that of the columns, as it often does in Argyll's files."""
    found = {"BANDS": len(wavelengths), "START_NM": wavelengths[0], "END_NM": wavelengths[-1]}
    for key, value in found.items():
        if abs((stated := number(keywords.get(f"SPECTRAL_{key}", ""))) - value) > 0.7:
            warn(f"SPECTRAL_{key} is {stated:g}, but the columns say {value:g}. The columns count.")
