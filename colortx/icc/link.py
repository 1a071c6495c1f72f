"""Device links as ICC files."""

from collections.abc import Sequence
from datetime import datetime

from colortx.icc import container, tags
from colortx.icc.lcms import INTENTS
from colortx.lut.table import Table

_SPACES = {3: "RGB", 4: "CMYK"}


def link_profile(
    table: Table, description: str, ends: Sequence[str], intent: str, version: int, created: datetime
) -> bytes:
    """A link from RGB or CMYK to either. `ends` name its source and its destination."""
    inputs, outputs = len(table.axes), table.values.shape[-1]
    contents = {
        "desc": tags.description(description, version),
        "cprt": tags.notice("Made with colortx.", version),
        "pseq": tags.sequence(ends, version),
        "A2B0": tags.lut16(table, tags.unit(inputs), tags.unit(outputs)),
    }
    spaces = _SPACES[inputs], _SPACES[outputs]
    return container.assemble(version, "link", spaces, contents, created, INTENTS.index(intent))
