"""The overlay and the report, which grain, mura and lines write alike."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from colortx.errors import ColortxError
from colortx.files import check_outputs, write_all


def check_scan_outputs(options: Mapping[str, Any]) -> None:
    """Refuse outputs that cannot be written, before any work."""
    overlay = options["overlay"]
    check_outputs([overlay, options["report"]])
    if overlay is not None and not os.fspath(overlay).lower().endswith(".png"):
        raise ColortxError("an overlay is a PNG. End the name in .png.", overlay)


def write_scan_outputs(options: Mapping[str, Any], draw: Callable[[], bytes], page: Callable[[bytes], str]) -> None:
    """`draw` gives the overlay, and `page` the report that holds it. Each is called only if it is needed."""
    overlay, report = options["overlay"], options["report"]
    picture = b"" if overlay is None and report is None else draw()
    write_all(({} if report is None else {report: page(picture).encode()}) | ({overlay: picture} if overlay else {}))
