"""Which of a TIFF's extra channels are spot inks, from Photoshop's resources or the tag InkNames."""

import colorsys
import itertools
import struct
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from colortx.files import decode_text
from colortx.images.directory import data_of
from colortx.images.image import SPOT, Page, SpotChannel
from colortx.images.metadata import INK_NAMES
from colortx.lut.pixels import Pixels
from colortx.measurements.spots import SOLID, Spot

# Photoshop's resources hold the channels' names and their colours, each in two forms, and a colour book's Lab.
_NAMES, _UNICODE_NAMES, _DISPLAY, _NEW_DISPLAY, _ALTERNATES = 0x3EE, 0x415, 0x3EF, 0x435, 0x42B
_CHANNEL_IDS = 0x41D
_SPOT_KIND = 2  # The other kinds are saved selections.
_RGB, _HSB, _CMYK, _LAB, _GREY = 0, 1, 2, 7, 8


def spot_channels(page: Page) -> tuple[tuple[SpotChannel, ...], int]:
    """The page's named spot channels, and how many of its other extra channels might be ink."""
    first, resources = page.encoding.channels, {code: data for code, (_, data) in page.metadata.resources.items()}
    places = [first + at for at, kind in enumerate(page.extras) if kind == SPOT]
    inks = [decode_text(name) for name in data_of(page.metadata.fields.get(INK_NAMES)).split(b"\0") if name]
    if not (names := list(_photoshop_names(resources))):
        named = inks[first:] if len(inks) > len(places) else inks
        found = tuple(SpotChannel(place, name, None) for place, name in zip(places, named, strict=False))
        return found, len(places) - len(found)

    # Photoshop lists its transparency channel too, and other programs may not.
    listed = range(first, first + len(page.extras)) if len(names) >= len(page.extras) else places
    displays = _records(resources[_NEW_DISPLAY][4:], 13) if _NEW_DISPLAY in resources else []
    displays = displays or _records(resources.get(_DISPLAY, b""), 14)
    alternates = {record[:4]: record[4:] for record in _records(resources.get(_ALTERNATES, b"")[4:], 14)}
    ids = _records(resources.get(_CHANNEL_IDS, b""), 4)
    spots = []
    for place, name, display, own_id in zip(listed, names, _padded(displays), _padded(ids), strict=False):
        if place in places and (not display or display[12] == _SPOT_KIND):
            colour = _colour(name, alternates.get(own_id, b"")) or _colour(name, display)
            spots.append(SpotChannel(place, name, colour, inverted=True))
    return tuple(spots), max(len(places) - len(names), 0)


def without_spots(page: Page, names: Collection[str]) -> Page:
    """The page without the channels of these spots."""
    if not (dropped := [spot.channel for spot in page.spots if spot.name in names]):
        return page
    first = page.encoding.channels
    kept = [channel for channel in range(first + len(page.extras)) if channel not in dropped]
    return replace(
        page,
        bands=(band.take(kept, axis=-1) for band in page.bands),
        metadata=page.metadata.without_channels(),
        extras=tuple(page.extras[channel - first] for channel in kept[first:]),
        spots=tuple(replace(spot, channel=kept.index(spot.channel)) for spot in page.spots if spot.name not in names),
    )


def tints_of(band: Pixels, page: Page) -> Pixels:
    """The codes of a band's spot channels, with 0 for no ink."""
    tints = band[..., [spot.channel for spot in page.spots]]
    for column, spot in enumerate(page.spots):
        if spot.inverted:
            np.invert(tints[..., column], out=tints[..., column])
    return tints


def _padded(records: list[bytes]) -> Iterator[bytes]:
    return itertools.chain(records, itertools.repeat(b""))


def _records(data: bytes, size: int) -> list[bytes]:
    return [data[at : at + size] for at in range(0, len(data) - size + 1, size)]


def _photoshop_names(resources: dict[int, bytes]) -> Iterator[str]:
    wide = _UNICODE_NAMES in resources
    data, at, count, unit = resources.get(_UNICODE_NAMES if wide else _NAMES, b""), 0, *((4, 2) if wide else (1, 1))
    while at + count <= len(data):
        text = data[at + count : (at := at + count + unit * int.from_bytes(data[at : at + count]))]
        yield (text.decode("utf-16-be", errors="replace") if wide else decode_text(text)).rstrip("\0")


def _colour(name: str, record: bytes) -> Spot | None:
    """The colour in one of Photoshop's records. It is None for one that names an entry of a colour book."""
    if len(record) < 10:
        return None
    model, *codes = struct.unpack_from(">5H", record)
    shares = np.array(codes) / 0xFFFF
    space, values = {
        _RGB: ("RGB", shares[:3]),
        _HSB: ("RGB", np.array(colorsys.hsv_to_rgb(*shares[:3]))),
        _CMYK: ("CMYK", 1 - shares),
        _LAB: ("Lab", np.clip(np.array(struct.unpack_from(">Hhh", record, 2)) / 100, -128, [100, 127, 127])),
        _GREY: ("GRAY", np.array([1 - min(codes[0] / 10000, 1)])),
    }.get(model, ("", shares))
    return Spot(name, f"the TIFF's {space.replace('GRAY', 'grey')}", space, SOLID, values[None]) if space else None
