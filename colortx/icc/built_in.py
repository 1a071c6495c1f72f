"""Profiles that never become files of their own: for images that carry none, and for drawing a PDF."""

import functools
from collections.abc import Mapping

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import BRADFORD, D50
from colortx.errors import ColortxError
from colortx.icc import container, tags
from colortx.icc.container import Profile
from colortx.lut.table import Table

SRGB_POINTS = (0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06)
"""The x and y of sRGB's white, red, green and blue."""

_SAMPLES = np.linspace(0, 1, 1024)


@functools.cache
def lab_space_profile() -> Profile:
    """Lab as a colour space profile. Little CMS's own is of the abstract class, which an image may not carry."""
    identity = tags.lut16(Table.identity(*tags.LAB), tags.LAB, tags.LAB)
    return _profile("CIELAB D50", "spac", ("Lab", "Lab"), {"A2B0": identity, "B2A0": identity})


@functools.cache
def grey_profile(curve: float | str = "sRGB", *, narrow: bool = False) -> Profile:
    """A greyscale profile with this tone curve. `curve` and `narrow` are as in `rgb_profile`."""
    name = f"{curve} grey" if isinstance(curve, str) else f"Grey, gamma {curve:.2f}"
    return _profile(name, "mntr", ("GRAY", "XYZ"), {"kTRC": tags.curve(_tone_response(curve, narrow))})


@functools.lru_cache(maxsize=8)
def rgb_profile(name: str, points: tuple[float, ...], curve: float | str, *, narrow: bool = False) -> Profile:
    """An RGB working space.

    Args:
        name: Its description.
        points: x and y of its white, red, green and blue.
        curve: A gamma, "sRGB" (IEC 61966-2-1) or "BT.709".
        narrow: Black and white are at 16 and 235 of 255, as in video.
    """
    x, y = np.reshape(points, (4, 2)).T
    chromaticities = np.array([x, y, 1 - x - y])
    primaries, white = chromaticities[:, 1:], chromaticities[:, 0] / max(y[0], 1e-6)
    if abs(np.linalg.det(primaries)) < 1e-3 or not 0.05 < (cones := BRADFORD @ white).min() <= cones.max() < 20:
        raise ColortxError("its white and its primaries make no colour space. Save it with an ICC profile.")
    to_xyz = np.linalg.inv(BRADFORD) @ np.diag(BRADFORD @ D50 / cones) @ BRADFORD @ primaries
    columns = (to_xyz * np.linalg.solve(primaries, white)).T
    tables = {f"{channel}XYZ": tags.xyz(column) for channel, column in zip("rgb", columns, strict=True)}
    tables |= {f"{channel}TRC": tags.curve(_tone_response(curve, narrow)) for channel in "rgb"}
    return _profile(name, "mntr", ("RGB", "XYZ"), tables)


def one_intent_profile(name: str, forward: Table, inverse: Table) -> Profile:
    """A CMYK profile with these tables to and from Lab, for every intent."""
    to_lab, to_inks = tags.lut16(forward, tags.unit(4), tags.LAB), tags.lut16(inverse, tags.LAB, tags.unit(4))
    tables = {f"{way}{intent}": table for way, table in (("A2B", to_lab), ("B2A", to_inks)) for intent in range(3)}
    return _profile(name, "prtr", ("CMYK", "Lab"), tables)


def _tone_response(curve: float | str, narrow: bool) -> Floats:
    """The relative luminance, 0-1, at evenly spaced codes."""
    codes = ((255 * _SAMPLES - 16) / 219).clip(0, 1) if narrow else _SAMPLES
    if curve == "sRGB":
        return np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)
    if curve == "BT.709":
        return np.where(codes < 0.081, codes / 4.5, ((codes + 0.099) / 1.099) ** (1 / 0.45))
    return codes ** float(curve)


def _profile(name: str, device_class: str, spaces: tuple[str, str], tables: Mapping[str, bytes]) -> Profile:
    contents = {"desc": tags.description(name, 2), "cprt": tags.notice("Made with colortx.", 2), "wtpt": tags.xyz(D50)}
    return Profile.parse(container.assemble(2, device_class, spaces, contents | dict(tables), container.UNDATED), name)
