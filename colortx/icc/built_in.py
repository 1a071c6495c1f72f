"""Small profiles for images that carry none."""

import functools
from collections.abc import Mapping

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import D50
from colortx.icc import container, tags
from colortx.icc.container import Profile
from colortx.lut.table import Table

_SAMPLES = np.linspace(0, 1, 1024)


@functools.cache
def lab_space_profile() -> Profile:
    """Lab as a colour space profile. Little CMS's own is of the abstract class, which an image may not carry."""
    identity = tags.lut16(Table.identity(*tags.LAB), tags.LAB, tags.LAB)
    return _profile("CIELAB D50", "spac", ("Lab", "Lab"), {"A2B0": identity, "B2A0": identity})


@functools.cache
def grey_profile(gamma: float | None = None) -> Profile:
    """By default the greys of sRGB (IEC 61966-2-1)."""
    srgb = np.where(_SAMPLES <= 0.04045, _SAMPLES / 12.92, ((_SAMPLES + 0.055) / 1.055) ** 2.4)
    light: Floats = _SAMPLES**gamma if gamma else srgb
    name = f"Grey, gamma {gamma:.2f}" if gamma else "sRGB grey"
    return _profile(name, "mntr", ("GRAY", "XYZ"), {"kTRC": tags.curve(light)})


def _profile(name: str, device_class: str, spaces: tuple[str, str], tables: Mapping[str, bytes]) -> Profile:
    contents = {"desc": tags.description(name, 2), "cprt": tags.notice("Made with colortx.", 2), "wtpt": tags.xyz(D50)}
    return Profile.parse(container.assemble(2, device_class, spaces, contents | dict(tables), container.UNDATED), name)
