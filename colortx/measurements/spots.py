"""Spot colours, and finding one in a library by any usual spelling of its name."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError

SOLID = np.ones(1)
_BRAND = re.compile(r"^(?:pantone|pms)(?![a-z])")
_OLD_ENDING = re.compile(r"(?:(?<=[0-9 ])cv([cu]?))$")  # Older programs wrote CV or CVC for C, and CVU for U.


@dataclass(frozen=True, eq=False)
class Spot:
    """A spot ink, as a library or a job describes it.

    Attributes:
        name: Its name, as that source spells it.
        origin: The source, in words.
        space: What `values` are: Lab (absolute, for D50), CMYK, RGB or GRAY (0-1).
        tints: The rising tints at which its colour is known. The last is the solid, 1.
        values: The colour of each tint on bare paper.
        profile: The ICC profile of `values`, if they have one.
        spectra, wavelengths, condition: Each tint's measured spectrum, and the measurement condition if it is stated.
        on_black: The Lab of solid black, and of the solid spot over that, if they were measured.
    """

    name: str
    origin: str
    space: str
    tints: Floats
    values: Floats
    profile: bytes | None = None
    spectra: Floats | None = None
    wavelengths: Floats | None = None
    condition: str | None = None
    on_black: Floats | None = None


def name_key(name: str) -> str:
    """What the spellings of a name share: "PANTONE 185 C", "pms 185c" and "Pantone 185 CVC" all give "185c"."""
    words = " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name.replace("™", "")).casefold()))
    words = _OLD_ENDING.sub(lambda found: found[1] or "c", _BRAND.sub("", words).strip() or words)
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", words.replace("gray", "grey")) or name


def find_spot(library: Sequence[Spot], name: str) -> Spot | None:
    """The library's entry of this name: as it is spelt, or else in another spelling."""
    key = name_key(name)
    alike = [spot for spot in library if name_key(spot.name) == key]
    if not alike:
        return None
    first, *others = [spot for spot in alike if spot.name == name] or alike
    for other in others:
        if first.space != other.space or not np.allclose(first.values[-1], other.values[-1], atol=0.01):
            raise ColortxError(
                f"both {first.name!r} and {other.name!r} could be the spot {name!r}, and their "
                "colours differ. Remove or rename one.",
                first.origin,
            )
    return first
