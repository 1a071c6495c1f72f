"""Adobe Swatch Exchange (.ase), in which Illustrator, InDesign and Photoshop save their swatches."""

import struct

import numpy as np

from colortx.errors import ColortxError
from colortx.measurements import limits
from colortx.measurements.spots import SOLID, Spot

SIGNATURE = b"ASEF"
_COLOUR_BLOCK = 1  # The other blocks start and end groups.
_ROUNDING = 1e-3  # Programs that convert a swatch leave its values up to this far outside their range.
# Each model's space, the factors from its stored values, and the largest values that it can have.
_MODELS: dict[bytes, tuple[str, tuple[int, ...], tuple[int, ...]]] = {
    b"LAB ": ("Lab", (100, 1, 1), (110, 200, 200)),
    b"CMYK": ("CMYK", (1,) * 4, (1,) * 4),
    b"RGB ": ("RGB", (1,) * 3, (1,) * 3),
    b"GRAY": ("GRAY", (1,), (1,)),
}


def parse_ase(data: bytes, origin: str) -> list[Spot]:
    """Each swatch as a solid spot colour."""
    try:
        (count,), at, spots = struct.unpack_from(">I", data, 8), 12, []
        limits.require_within(count, limits.PATCHES, "swatches")
        for _ in range(count):
            kind, length = struct.unpack_from(">HI", data, at)
            (block,) = struct.unpack_from(f"{length}s", data, at + 6)
            spots += [_swatch(block, origin)] if kind == _COLOUR_BLOCK else []
            at += 6 + length
    except (struct.error, KeyError) as error:
        raise ColortxError("this swatch file is cut short or damaged. Save it again.") from error
    return spots


def _swatch(block: bytes, origin: str) -> Spot:
    end = 2 + 2 * int.from_bytes(block[:2])
    name = block[2:end].decode("utf-16-be", errors="replace").rstrip("\0")
    space, factors, highest = _MODELS[block[end : end + 4].upper()]
    values = np.multiply(struct.unpack_from(f">{len(factors)}f", block, end + 4), factors)
    allowed = values.clip((0, -200, -200) if space == "Lab" else 0, highest)
    if not np.allclose(values, allowed, rtol=0, atol=_ROUNDING):
        raise ColortxError(f"the swatch {name[:60]!r} has values outside the range of {space}. Save the file again.")
    return Spot(name, origin, space, SOLID, allowed[None])
