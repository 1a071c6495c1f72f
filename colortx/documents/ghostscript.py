"""Running Ghostscript, as a separate program, to draw one page as plates."""

import functools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from colortx.documents.document import MOST_SPOTS
from colortx.documents.ghostscript_log import judge_run
from colortx.errors import ColortxError

JOB = "job.pdf"
"""The name of the file that is drawn. Ghostscript sees no name that a user or a PDF chose."""

OLDEST = (10, 0)
"""Older versions read PDF with another interpreter, which replaces fonts and passes over errors in other words."""

_PROGRAMS = ("gs", "gswin64c", "gswin32c")
_INSTALLERS = {
    "apt-get": "sudo apt-get install ghostscript",
    "dnf": "sudo dnf install ghostscript",
    "pacman": "sudo pacman -S ghostscript",
    "zypper": "sudo zypper install ghostscript",
    "apk": "sudo apk add ghostscript",
}
_INSTALLERS_ELSEWHERE = {"darwin": "brew install ghostscript", "win32": "winget install ArtifexSoftware.GhostScript"}
_MOST_KILOBYTES = 2_000_000
_LONGEST_LOG = 1 << 20
_OPTIONS = (
    *("-dSAFER", "-dBATCH", "-dNOPAUSE", "-dNOPROMPT", f"-K{_MOST_KILOBYTES}", "-dBufferSpace=32000000"),
    *("-sDEVICE=tiffsep", "-dUsePDFX3Profile", "-dPrinted=true", "-dMaxStripSize=262144", "-sCompression=pack"),
    "-dPDFSTOPONERROR",  # Without this, it leaves out what it cannot draw and reports success.
    f"-dMaxSpots={MOST_SPOTS}",  # Without this, it mixes the eleventh spot of a page from CMYK.
)
# Before this version, a large transparent pattern beside a spot crashes it, unless the pattern is held as pixels.
# Chromium writes such a pattern for a gradient that fades. Half of the memory may go to one.
_PATTERNS_MENDED_IN = (10, 2)
_ONE_TABLE = ("-dRenderIntent=1", "-dBlackPtComp=0")


def find_ghostscript() -> str:
    """The program's path. Without one that is new enough, the error says how to install it on this system."""
    # Windows's installer does not put it on the PATH.
    installed = sorted(Path(os.environ.get("PROGRAMFILES", os.devnull)).glob("gs/gs*/bin/gswin*c.exe"), reverse=True)
    found = [os.path.abspath(path) for path in [*map(shutil.which, _PROGRAMS), *installed] if path]
    if program := next((path for path in found if version_of(path) >= OLDEST), None):
        return program
    if found:
        raise ColortxError(
            "reading a PDF needs Ghostscript {}.{:02} or later, and {} is {}.{:02}. Install a newer one from "
            "ghostscript.com or conda-forge.".format(*OLDEST, found[0], *version_of(found[0]))
        )
    here = (line for manager, line in _INSTALLERS.items() if os.path.exists(f"/usr/bin/{manager}"))
    command = _INSTALLERS_ELSEWHERE.get(sys.platform) or next(here, _INSTALLERS["apt-get"])
    raise ColortxError(f"reading a PDF needs Ghostscript, which is not installed. Install it with `{command}`.")


@functools.cache
def version_of(program: str) -> tuple[int, int]:
    try:
        said = subprocess.run(
            [program, "--version"], stdin=subprocess.DEVNULL, capture_output=True, env=_environment(), timeout=60
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        said = b""
    if not (found := re.search(rb"(\d+)\.(\d+)", said)):
        raise ColortxError(f"Ghostscript, at {program}, does not run. Install it again.")
    return int(found[1]), int(found[2])


def _environment() -> dict[str, str]:
    """GS_OPTIONS could turn the safety off."""
    return {name: value for name, value in os.environ.items() if name not in ("GS_OPTIONS", "GS_DEVICE")}


def draw_plates(
    program: str, folder: Path, page: int, dpi: float, seconds: float, *, one_table: bool
) -> dict[str, Path]:
    """Draw `JOB` in that folder, and return each plate's file by its ink. 255 is no ink.

    `page` is for messages. With `one_table`, every object is separated by the colorimetric table of the output intent,
    with no black point compensation, whatever intent the object asks for.
    """
    for old in folder.glob("page*.tif"):
        old.unlink()
    arguments = [program, *_OPTIONS, *(_ONE_TABLE if one_table else ())]
    if version_of(program) < _PATTERNS_MENDED_IN:
        arguments.append(f"-dMaxPatternBitmap={500 * _MOST_KILOBYTES}")
    arguments += [f"-r{dpi:f}", "-sOutputFile=page.tif", "-f", JOB]
    # Ghostscript's scratch files go where they will be removed.
    environment = _environment() | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    with open(folder / "log", "w+b") as log:
        try:
            status = subprocess.run(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=folder,
                env=environment,
                timeout=seconds,
            ).returncode
        except subprocess.TimeoutExpired:
            raise ColortxError(
                f"page {page} took over {seconds:.0f} s to draw, and was stopped. Lower --dpi, or raise --time-limit."
            ) from None
        except OSError as error:
            raise ColortxError(f"Ghostscript cannot be run: {error.strerror}. Install it again.") from error
        log.seek(0)
        said = log.read(_LONGEST_LOG).decode("latin-1")
    judge_run(said, status, page, folder)
    return {path.stem[5:-1]: path for path in folder.glob("page(*).tif")}
