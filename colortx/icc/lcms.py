"""Colours through anyone's profiles, by Little CMS in double precision."""

import functools
from datetime import UTC, datetime

import imagecodecs
import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError, require_choice
from colortx.icc.container import Profile, redated

INTENTS = ("perceptual", "relative", "saturation", "absolute")  # in ICC's order

# Space: (channels, Little CMS's value for our 1).
_SPACES = {"RGB": (3, 1.0), "CMYK": (4, 100.0), "Lab": (3, 1.0)}
_FLAGS = imagecodecs.CMS.FLAGS
_EXACT = _FLAGS.NOOPTIMIZE | _FLAGS.NOCACHE | _FLAGS.NOWHITEONWHITEFIXUP


@functools.cache
def srgb_profile() -> Profile:
    # Little CMS stamps it with the time, which would make every image that embeds it differ.
    return Profile.parse(redated(imagecodecs.cms_profile("srgb"), datetime(2000, 1, 1, tzinfo=UTC)), "sRGB")


@functools.cache
def lab_profile() -> Profile:
    return Profile.parse(imagecodecs.cms_profile("lab4"), "Lab")


def require_device(profile: Profile) -> None:
    """Refuse a profile that cannot stand at either end of a conversion."""
    if profile.space not in _SPACES:
        raise ColortxError(f"{profile.name}: this is a {profile.space} profile. Give an RGB, CMYK or Lab one.")
    if profile.device_class in ("device link", "named colour", "abstract"):
        raise ColortxError(
            f"{profile.name}: this profile ({profile.device_class}) does not describe a device. Give one that does."
        )


def transform(values: Floats, source: Profile, destination: Profile, intent: str, bpc: bool = False) -> Floats:
    """Convert an array of any leading shape. RGB and ink are 0-1."""
    require_choice("intent", intent, INTENTS)
    (inputs, scale_in), (outputs, scale_out) = _SPACES[source.space], _SPACES[destination.space]
    if not values.size:
        return np.empty((*values.shape[:-1], outputs))
    try:
        result = imagecodecs.cms_transform(
            values.reshape(1, -1, inputs) * scale_in,
            source.data,
            destination.data,
            colorspace=source.space.lower(),
            outcolorspace=destination.space.lower(),
            planar=False,
            intent=INTENTS.index(intent),
            flags=_EXACT | (_FLAGS.BLACKPOINTCOMPENSATION if bpc else 0),
        )
    except imagecodecs.CmsError as error:
        raise ColortxError(
            f"cannot convert from {source.name} to {destination.name}: "
            "a profile is damaged, or has no table for that direction. Copy or build it again."
        ) from error
    return result.reshape(*values.shape[:-1], outputs) / scale_out
