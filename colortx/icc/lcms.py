"""Colours through anyone's profiles, by Little CMS in double precision."""

import functools
import importlib

import imagecodecs
import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import move_black
from colortx.errors import ColortxError, require_choice
from colortx.icc import tags
from colortx.icc.container import UNDATED, Profile, assemble, redated
from colortx.lut.table import Table
from colortx.measurements.inks import MOST_INKS

INTENTS = ("perceptual", "relative", "saturation", "absolute")  # The position of each is its ICC number.
_MULTI_INK = {f"{count}CLR": count for count in range(2, MOST_INKS + 1)}
CHANNELS = {"RGB": 3, "GRAY": 1, "CMYK": 4, "Lab": 3, "CMY": 3} | _MULTI_INK
INK_SPACES = ("CMYK", "CMY", *_MULTI_INK)
"""The colour spaces whose values are amounts of ink, with paper at 0."""

# Little CMS takes the floating-point values of these spaces in percent.
_SCALES = dict.fromkeys(("CMYK", "CMY", "5CLR", "6CLR", "7CLR", "8CLR"), 100.0)
_FLAGS = imagecodecs.CMS.FLAGS
_EXACT = _FLAGS.NOOPTIMIZE | _FLAGS.NOCACHE | _FLAGS.NOWHITEONWHITEFIXUP


@functools.cache
def srgb_profile() -> Profile:
    # Little CMS stamps it with the time, which would make every image that embeds it differ.
    return Profile.parse(redated(imagecodecs.cms_profile("srgb"), UNDATED), "sRGB")


@functools.cache
def lab_profile() -> Profile:
    return Profile.parse(imagecodecs.cms_profile("lab4"), "Lab")


def require_device(profile: Profile) -> None:
    """Refuse a profile that cannot stand at either end of a conversion."""
    if profile.space not in CHANNELS:
        raise ColortxError(
            f"this is a {profile.space} profile. Give one for RGB, grey, Lab or up to 8 inks.", profile.name
        )
    if profile.device_class in ("device link", "named colour", "abstract"):
        raise ColortxError(
            f"this profile ({profile.device_class}) does not describe a device. Give one that does.", profile.name
        )


def require_link(profile: Profile) -> None:
    if profile.device_class != "device link":
        raise ColortxError(
            f"this profile ({profile.device_class}) is no device link. Give a link, or use it as a printer.",
            profile.name,
        )
    if not {profile.space, profile.connection_space} <= set(CHANNELS):
        raise ColortxError(
            f"this links {profile.space} to {profile.connection_space}. "
            "Give a link between RGB, grey, Lab and up to 8 inks.",
            profile.name,
        )


def transform(values: Floats, source: Profile, destination: Profile, intent: str, bpc: bool = False) -> Floats:
    """Convert an array of any leading shape. RGB, grey and ink are 0-1."""
    require_choice("intent", intent, INTENTS)
    try:
        if bpc and intent != "absolute" and {source.space, destination.space} & set(_MULTI_INK):
            return _compensated(values, source, destination, intent)
        return _run(values, source, destination, intent, bpc)
    except imagecodecs.CmsError as error:
        raise ColortxError(
            f"cannot convert from {source.name} to {destination.name}: "
            "a profile is damaged, or has no table for that direction. Copy or build it again."
        ) from error


def on_screen(lab: Floats) -> Floats:
    """Convert Lab to sRGB for display, clipped to 0-1."""
    return np.clip(transform(lab, lab_profile(), srgb_profile(), "relative"), 0, 1)


def through_link(values: Floats, link: Profile) -> Floats:
    try:
        return _run(values, link, identity_link(link.connection_space), "perceptual", False)
    except imagecodecs.CmsError as error:
        raise ColortxError("the link's table is damaged or missing. Copy or build it again.", link.name) from error


def _compensated(values: Floats, source: Profile, destination: Profile, intent: str) -> Floats:
    """Convert with black point compensation, which Little CMS leaves out in silence for a multi-ink profile."""

    def black(profile: Profile) -> float:
        if profile.space not in _MULTI_INK:
            return 0.0
        ink = _run(np.zeros(3), lab_profile(), profile, "perceptual", False)
        return float(_run(ink, profile, lab_profile(), "relative", False)[0])

    lab = _run(values, source, lab_profile(), intent, source.space not in _MULTI_INK)
    # A perceptual or saturation table already leads from L* 0 to the printer's black.
    lab = move_black(lab, black(source), black(destination) if intent == "relative" else 0)
    return _run(lab, lab_profile(), destination, intent, destination.space not in _MULTI_INK)


def identity_link(space: str) -> Profile:
    """A profile that changes nothing, to follow a device link, since imagecodecs always chains two profiles."""
    if space == "Lab":
        return lab_profile()
    span = tags.unit(CHANNELS[space])
    table = tags.lut16(Table.identity(*span), span, span)
    return Profile.parse(assemble(2, "link", (space, space), {"A2B0": table}, UNDATED), space)


@functools.cache
def _add_multi_ink_formats() -> None:
    """imagecodecs has no names for Little CMS's pixel types of 2 to 8 colours, which are numbered from 16."""
    formats = importlib.import_module("imagecodecs._cms")._CMS_FORMATS
    formats.update({space.lower(): (14 + count, count, 0, 0, 0) for space, count in _MULTI_INK.items()})


def _run(values: Floats, source: Profile, destination: Profile, intent: str, bpc: bool) -> Floats:
    if source.space in _MULTI_INK or destination.space in _MULTI_INK:
        _add_multi_ink_formats()
    shape = (*values.shape[:-1], CHANNELS[destination.space])
    if not values.size:
        return np.empty(shape)
    result = imagecodecs.cms_transform(
        values.reshape(1, -1, CHANNELS[source.space]) * _SCALES.get(source.space, 1.0),
        source.data,
        destination.data,
        colorspace=source.space.lower(),
        outcolorspace=destination.space.lower(),
        planar=False,
        intent=INTENTS.index(intent),
        flags=_EXACT | (_FLAGS.BLACKPOINTCOMPENSATION if bpc else 0),
    )
    return result.reshape(shape) / _SCALES.get(destination.space, 1.0)
