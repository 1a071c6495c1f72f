"""target: a chart to print, and the reference files to measure it by."""

import os
import zlib
from numbers import Integral
from pathlib import Path
from typing import Unpack

from colortx.api.public import public
from colortx.errors import ColortxError, warn
from colortx.files import LARGEST_FILE, FilePath, check_outputs, write_all
from colortx.inputs.options import TargetOptions
from colortx.measurements.inks import CMYK, RGB, InkSet
from colortx.reports.results import Target
from colortx.separation.settings import Separation
from colortx.targets import drawing, references
from colortx.targets.design import MOST, design, fewest
from colortx.targets.layout import Layout
from colortx.threads import serial_algebra

_ADVICE = "Print at 100% size with colour management off. Read each strip from left to right."


@public
def target(output: FilePath, patches: int = 200, **options: Unpack[TargetOptions]) -> Target:
    """Choose a chart's patches, and write it as TIFF and PDF with its reference files.

    Args:
        output: The first sheet, NAME.tif. Beside it go NAME-2.tif and so on, NAME.pdf, NAME-reference.txt, and
            Argyll's NAME.ti1 and NAME.ti2.
        patches: How many, from 40 to 10,000. Fewer inks can do with fewer, and more inks need more.

    Returns:
        The patches, and the names of the files.

    Example:
        >>> import colortx
        >>> colortx.target("chart.tif", 40, ink_limit=2.8).reference
        'chart-reference.txt'
    """
    ink_limit, rgb, paper, patch_size = options["ink_limit"], options["rgb"], options["paper"], options["patch_size"]
    if rgb and options["inks"] is not None:
        raise ColortxError("an RGB printer's driver chooses the inks. Leave out --inks, or --rgb.")
    inks = RGB if rgb else CMYK if options["inks"] is None else InkSet.parse(options["inks"])
    if not isinstance(patches, Integral) or not fewest(inks) <= patches <= MOST:
        raise ColortxError(
            f"the number of patches is {patches!r}, and must be a whole number from {fewest(inks)} to {MOST}.",
            option="patches",
        )
    if rgb and ink_limit is not None:
        raise ColortxError("an RGB printer's driver limits the ink. Leave out the ink limit.")
    check_outputs([output])
    first = Path(output)
    if first.suffix.lower() not in (".tif", ".tiff"):
        raise ColortxError("target writes a TIFF, and the other files beside it. End the name in .tif.", output)
    limit = ink_limit or Separation.ink_limit

    with serial_algebra():
        layout = Layout.of(design(patches, inks, limit), paper.lower(), float(patch_size), inks)
    # The code tells a sheet that belongs to other reference files.
    code = zlib.crc32((255 * layout.padded).round().astype("u1").tobytes()) & 0xFFFFFF
    title = f"colortx chart {code:06X}: {patches} patches, {inks.label}" + f" up to {100 * limit:g}%" * (not rgb)
    sheets = layout.sheets(title, _ADVICE)

    stem = os.fspath(output)[: -len(first.suffix)]
    pages = [os.fspath(output), *(f"{stem}-{page + 1}{first.suffix}" for page in range(1, len(sheets)))]
    others = [stem + ending for ending in (".pdf", "-reference.txt", ".ti1", ".ti2")]
    check_outputs([output], beside := [*pages[1:], *others])
    for path in map(Path, filter(os.path.exists, beside)):
        if path.stat().st_size > LARGEST_FILE or b"colortx" not in path.read_bytes():
            raise ColortxError("target would replace this, and did not make it. Choose another name.", path)
    texts = [references.reference(layout, inks, title)]
    texts += [write(layout, inks, title, limit) for write in (references.ti1, references.ti2)]
    contents = [drawing.tiff(sheet, inks) for sheet in sheets]
    contents += [drawing.pdf(sheets, inks, title), *(text.encode() for text in texts)]
    if os.path.exists(others[1]) and title.encode() not in Path(others[1]).read_bytes():
        warn(f"{others[1]} was of another chart. If that is printed, make it again under another name to measure it.")
    write_all(dict(zip([*pages, *others], contents, strict=True)))
    if os.path.exists(stale := f"{stem}-{len(pages) + 1}{first.suffix}"):
        warn(f"{stale} is no sheet of this chart, which has {len(pages)}. Do not print it with these.")
    places = tuple(layout.places[:patches])
    return Target(layout.ink, inks, places, inks.limited(limit), len(layout.strips), tuple(pages), *others)
