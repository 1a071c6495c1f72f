"""An image in memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from colortx.images.encoding import Encoding
from colortx.lut.pixels import Pixels


@dataclass(frozen=True, eq=False)
class Image:
    pixels: Pixels
    """(height, width, colour channels)."""
    extra: Pixels
    """(height, width, alpha and spot channels): often none."""
    encoding: Encoding
    profile: bytes | None
    metadata: Mapping[str, Any]
    """What the file's writer needs to keep resolution, orientation, compression and captions."""
