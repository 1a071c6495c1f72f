"""Reading what Ghostscript says of a page. A line that is not known to be harmless is a warning or a refusal."""

import re
import shutil
import signal
from pathlib import Path

from colortx.errors import ColortxError, listed, warn

_HARMLESS = re.compile(
    "|".join(
        [
            # Every run says these.
            r"(?:GPL|Artifex) Ghostscript .*|Copyright \(C\) .*|This software .*|see the file COPYING .*",
            r"Processing pages 1 through 1\.|Page 1|%%SeparationName: .*",
            # These only frame a list of warnings or errors.
            r"The following (?:warning|error)s were encountered at least once while processing this file:",
            r"\*{4} This file had errors that were repaired or ignored\.|\*{4} The file was produced by:|\*{4} >>>> .*",
            r"\*{4} Please notify the author .*|\*{4} file that it does not conform .*|\*{4} specification\.",
            # These faults in a file's syntax leave the page as its maker meant it.
            r"encountered more q than Q|garbage left on stack|invalid operator used in text block",
            r"found real number when expecting int|number uses illegal exponent form",
            r"used inline (?:filter name|colour space|image key) inappropriately",
            r"A type 3 glyph description, beginning with d1, tried to set a colour",
            r"A Form XObject had a BBox with a width or height of 0|A FontDescriptor has a missing or bad /FontName",
            r"openjpeg warning: unspec CS\..*",  # A JPEG 2000 image leaves its colour space to the PDF.
            r"Querying operating system for font files\.*",
        ]
    )
)
_SUBSTITUTE = re.compile(r"Loading (?:CID)?[Ff]ont (.{1,130}?) (?:\(or )?substitute.*")
_FAILURE = re.compile(
    r"following errors were.*\n\s*(.+)|(?:\*{4} Error|^Error):? *(.+)|(Output may be incorrect)", re.M
)
_TOO_MANY_SPOTS = re.compile(r"Max spot colorants reached|converted to equivalent CMYK")
_DISK = re.compile(
    r"No space left|[Qq]uota exceeded|File too large|[Ww]rite error|Error writing|^Error: /ioerror", re.M
)
_MEMORY = re.compile(r"VMerror|[Oo]ut of memory")
_FULL_DISK = 1 << 20  # free bytes


def judge_run(log: str, status: int, page: int, folder: Path) -> None:
    """Refuse a page that was not drawn whole, and warn of all else that is said. `folder` is where it was drawn."""
    failure = _FAILURE.search(log)
    if status or failure:
        is_full = shutil.disk_usage(folder).free < _FULL_DISK or -status == getattr(signal, "SIGXFSZ", None)
        if is_full or _DISK.search(log):
            raise ColortxError(
                f"the plates of page {page} do not fit on the disk, in {folder.parent}. Free some space, lift the "
                "limit on a file's size, or lower --dpi."
            )
        if _MEMORY.search(log) or -status == getattr(signal, "SIGKILL", None):
            raise ColortxError(f"Ghostscript ran out of memory on page {page}. Lower --dpi, or simplify the page.")
        if status < 0:
            raise ColortxError(f"Ghostscript crashed on page {page} (signal {-status}). Install a newer one.")
    if _TOO_MANY_SPOTS.search(log):
        raise ColortxError(f"page {page} has more spots than this Ghostscript has plates for. Install a newer one.")

    lines = [line for line in dict.fromkeys(map(str.strip, log.splitlines())) if line and not _HARMLESS.fullmatch(line)]
    others = [line.strip("* .")[:100] for line in lines if not _SUBSTITUTE.fullmatch(line)]
    if status or failure:
        cause = next(filter(None, failure.groups())).strip(" .")[:100] if failure else listed(others, 1)
        words = f" ({cause})" if cause else ""
        raise ColortxError(f"page {page} is damaged, or too complex to draw{words}. Export the PDF again.")
    if fonts := list(dict.fromkeys(found[1] for line in lines if (found := _SUBSTITUTE.fullmatch(line)))):
        warn(f"these fonts are not embedded, so others stand in for them: {listed(fonts, 5)}. Embed every font.")
    if others:
        warn(f"page {page} may not be drawn as it should be, since Ghostscript says: {listed(others, 3)}. Look at it.")
