"""Our own results, and arrays, in the place of a file. Each becomes a file that the call holds in memory."""

import io
import os
import re
from typing import Any

from colortx.errors import ColortxError

_IMAGES = {"image", "scan", "proof", "printed", "calibration_scan", "flat_field"}
_PHOTOMETRICS = {1: "minisblack", 3: "rgb"}  # by the number of channels. Any more are inks.


def as_file(value: Any, parameter: str, files: dict[str, bytes]) -> Any:
    """The value of a parameter, with what stands for a file replaced by a name. Its content is added to `files`."""
    if isinstance(value, list | tuple) and not (parameter == "illuminant" and _is_spectrum(value)):
        return type(value)(as_file(each, parameter, files) for each in value) if type(value) in (list, tuple) else value
    if hasattr(value, "as_file"):
        found = value.as_file(parameter)
    elif hasattr(value, "__array_interface__") and parameter in _IMAGES:
        found = f"{parameter}.tif", _tiff(value, parameter)
    elif parameter == "illuminant" and _is_spectrum(value):
        found = "lamp.csv", _rows(value, "nm,power", parameter)
    elif parameter == "calibration" and hasattr(value, "__array_interface__"):
        found = "calibration.csv", _rows(value, "L*,a*,b*", parameter)
    else:
        return value
    if isinstance(found, str):
        return found
    stem, ending = os.path.splitext(re.sub(r"[/\\:]", " ", found[0]))
    name, count = stem + ending, 1
    while files.get(name, found[1]) != found[1] or os.path.exists(name):
        name = f"{stem} {(count := count + 1)}{ending}"
    files[name] = found[1]
    return name


def _is_spectrum(value: Any) -> bool:
    """Whether it is an array, or rows or columns of numbers, and not one or several lights."""
    if not isinstance(value, list | tuple):
        return hasattr(value, "__array_interface__")
    return bool(value) and all(hasattr(part, "__len__") and len(part) and _is_number(part[0]) for part in value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) or getattr(value, "shape", None) == ()


def _rows(value: Any, heading: str, parameter: str) -> bytes:
    import numpy as np

    width = heading.count(",") + 1
    try:
        rows = np.array(value, float)
    except (TypeError, ValueError):
        rows = np.zeros(0)
    rows = rows.T if rows.ndim == 2 and len(rows) == width != rows.shape[1] else rows
    if rows.ndim < 2 or rows.shape[-1] != width:
        raise ColortxError(f"an array as the {parameter} needs rows of {heading}.", option=parameter)
    return "\n".join([heading, *(",".join(map(repr, row)) for row in rows.reshape(-1, width).tolist()), ""]).encode()


def _tiff(value: Any, parameter: str) -> bytes:
    import numpy as np
    import tifffile

    pixels = np.asarray(value)
    pixels = pixels[..., None] if pixels.ndim == 2 else pixels
    if (
        pixels.ndim != 3
        or not pixels.size
        or pixels.shape[-1] not in (1, 3, 4)
        or getattr(value, "mode", "L") == "RGBA"
    ):
        raise ColortxError(
            f"an array as the {parameter} needs rows of grey, RGB or CMYK pixels, and its shape is {pixels.shape}.",
            option=parameter,
        )
    if pixels.dtype.kind != "f" and (pixels.dtype.kind != "u" or pixels.dtype.itemsize > 2):
        raise ColortxError(
            f"{pixels.dtype} has no fixed scale for pixels. Use uint8, uint16, or floats.", option=parameter
        )
    channels, data = pixels.shape[-1], io.BytesIO()
    stored = {
        "photometric": _PHOTOMETRICS.get(channels, "separated"),
        "planarconfig": "contig" if channels > 1 else None,
    }
    tifffile.imwrite(data, pixels if channels > 1 else pixels[..., 0], metadata=None, **stored)  # type: ignore[arg-type]
    return data.getvalue()
