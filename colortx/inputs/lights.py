"""Opening the lights that a user names."""

import difflib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from colortx.colorimetry.light import Light, light_names, named_light
from colortx.errors import ColortxError, naming, note
from colortx.files import FilePath, is_file, read_bytes
from colortx.icc.container import is_profile
from colortx.inputs.options import Illuminants
from colortx.measurements.lamps import is_lamp, lamp_text, parse_lamp

_FULL_SPECTRUM = 330  # A spectrum that starts at this wavelength, or lower, holds nearly all that excites brighteners.


def open_light(source: FilePath) -> Light:
    """A lamp's file, a CIE name or a temperature. A file of that name comes first."""
    name = os.fspath(source)
    if not is_file(name):
        if light := named_light(name):
            return light
        if not os.path.dirname(name) and not re.search(r"\.[A-Za-z]+$", name):
            close = [f"{name}K"] if name.isdigit() else difflib.get_close_matches(name.upper(), light_names(), 3, 0.5)
            hint = f" Did you mean {' or '.join(close)}?" if close else ""
            raise ColortxError(
                f"unknown light {name!r}.{hint} Give A, D50, D65, F1 to F12, LED-B1 to LED-B5 or another CIE name, "
                "a temperature such as 3000K, or a lamp's file."
            )
    data = read_bytes(name)
    with naming(name, warnings_too=True):
        return parse_lamp(lamp_text(data), Path(name).stem)


def holds_spectrum(path: FilePath) -> bool:
    """Whether a file is one spectrum, and not a chart, a model or a profile."""
    data = read_bytes(path)
    with naming(path):
        return not is_profile(data) and not data.startswith(b"{") and is_lamp(lamp_text(data))


def light_in(source: FilePath) -> Light | None:
    """The light that a file or name stands for, if it is one."""
    if not is_file(source):
        like_one = re.fullmatch(r"(?i)(?:[DF]|FL|TL|HP|LED[-_ ]?[A-Z]*)?\d+K?", os.fspath(source))
        return open_light(source) if like_one else named_light(os.fspath(source))
    return open_light(source) if holds_spectrum(source) else None


def with_weights(illuminants: Illuminants) -> list[tuple[str, float]]:
    """Each light's name and its weight, which is 1 unless the name ends in one."""
    if isinstance(illuminants, Mapping):
        return list(illuminants.items())
    names: Iterable[FilePath] = [illuminants] if isinstance(illuminants, str | os.PathLike) else illuminants or []
    split = [(name, re.fullmatch(r"(.+):(-?\d*\.?\d+)", name)) for name in map(str, names)]
    return [(found[1], float(found[2])) if found and not is_file(name) else (name, 1.0) for name, found in split]


def note_ultraviolet(light: Light) -> None:
    """Say what is assumed of a light whose spectrum leaves out the ultraviolet."""
    if light.uv is None and light.first_nm > _FULL_SPECTRUM:
        assumed = f"its spectrum starts at {light.first_nm:g} nm, and is taken to fade to nothing at 300 nm"
        note("assumed", f"{light.name} has {light.ultraviolet:.0%} of D50's ultraviolet: {assumed} (see --uv)")
