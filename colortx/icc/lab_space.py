"""The profile that is embedded in Lab images."""

from datetime import UTC, datetime

import numpy as np

from colortx.colorimetry.spaces import D50
from colortx.icc import container, tags
from colortx.lut.table import Table


def lab_space_profile() -> bytes:
    """Lab as a colour space profile. Little CMS's own is of the abstract class, which an image may not carry."""
    identity = tags.lut16(Table.sample(lambda lab: lab, list(np.transpose(tags.LAB))), tags.LAB, tags.LAB)
    contents = {
        "desc": tags.description("CIELAB D50", 2),
        "cprt": tags.notice("Made with colortx.", 2),
        "wtpt": tags.xyz(D50),
        "A2B0": identity,
        "B2A0": identity,
    }
    return container.assemble(2, "spac", ("Lab", "Lab"), contents, datetime(2000, 1, 1, tzinfo=UTC))
