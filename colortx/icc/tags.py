"""ICC tag types as bytes (ICC.1, clause 10)."""

import struct
from collections.abc import Sequence

import numpy as np

from colortx.arrays import Floats
from colortx.errors import warn
from colortx.files import decode_text
from colortx.lut.curves import Curves
from colortx.lut.table import Table
from colortx.measurements.cgats import to_ascii

Span = tuple[Floats, Floats]
"""Per channel, the values that the codes 0 and 0xFFFF stand for."""

# lut16 holds the legacy Lab encoding in every version: L* 100 is 0xFF00, and neutral is 0x8000.
LAB: Span = (np.array([0.0, -128, -128]), np.array([100 * 0xFFFF / 0xFF00, *[0xFFFF / 256 - 128] * 2]))

# With 257 * k + 1 entries, one falls exactly on 0xFF00. White then hits the last node, and paper gets no dots.
_CURVE_ENTRIES = 257 * 4 + 1
_OUTPUT_ENTRIES = 4096  # lut16 allows no more.


def unit(channels: int) -> Span:
    """The encoding of values from 0 to 1."""
    return np.zeros(channels), np.ones(channels)


def fixed_point(values: Floats) -> bytes:
    """Encode values as s15Fixed16Numbers."""
    return np.round(values * 65536).astype(">i4").tobytes()


def xyz(value: Floats) -> bytes:
    return b"XYZ \0\0\0\0" + fixed_point(value)


def matrix(values: Floats) -> bytes:
    """Encode a matrix as an s15Fixed16ArrayType tag."""
    return b"sf32\0\0\0\0" + fixed_point(values)


def curve(samples: Floats) -> bytes:
    """Encode evenly spaced samples, 0-1, as a curveType tag."""
    return b"curv\0\0\0\0" + struct.pack(">I", len(samples)) + np.round(samples * 0xFFFF).astype(">u2").tobytes()


def text(content: str) -> bytes:
    """Encode text as a textType tag, which holds ASCII alone. Other characters, as in a sample ID, are escaped."""
    return b"text\0\0\0\0" + content.encode("ascii", "backslashreplace") + b"\0"


def description(content: str, version: int) -> bytes:
    """Encode a `desc` tag: textDescriptionType in version 2, and mluc in version 4."""
    if version == 4:
        return _mluc(content)
    plain = to_ascii(content).encode() + b"\0"
    wide = b"" if content.isascii() else (content + "\0").encode("utf-16-be", "replace")
    unicode_part = struct.pack(">II", 0, len(wide) // 2) + wide
    script_code_part = bytes(70)  # The Macintosh ScriptCode description is left empty.
    return b"desc\0\0\0\0" + struct.pack(">I", len(plain)) + plain + unicode_part + script_code_part


def warn_if_unreadable(name: str, version: int) -> None:
    """Warn if a name loses letters in a version 2 description, of which most programs show only the ASCII part."""
    if version == 2 and (shown := to_ascii(name)).count("?") > name.count("?"):
        warn(
            f"a version 2 profile's name is ASCII, so other programs show this one as {shown!r}. "
            "Version 4 holds any letters: give --icc-version 4, or a --description in Latin letters."
        )


def notice(content: str, version: int) -> bytes:
    """Encode a `cprt` tag: textType in version 2, and mluc in version 4."""
    return _mluc(content) if version == 4 else text(to_ascii(content))


def sequence(names: Sequence[str], version: int) -> bytes:
    """Encode a `pseq` tag, which gives each profile's name as its model, with no manufacturer."""
    entries = (bytes(20) + description("", version) + description(name, version) for name in names)
    return b"pseq\0\0\0\0" + struct.pack(">I", len(names)) + b"".join(entries)


def colorants(names: Sequence[str], lab: Floats) -> bytes:
    """Encode a colorantTableType tag: each ink's name, and the media-relative Lab of its solid."""
    codes = np.round(np.clip((lab - LAB[0]) / (LAB[1] - LAB[0]), 0, 1) * 0xFFFF).astype(">u2")
    entries = (
        struct.pack("32s", to_ascii(name)[:31].encode()) + row.tobytes() for name, row in zip(names, codes, strict=True)
    )
    return b"clrt\0\0\0\0" + struct.pack(">I", len(names)) + b"".join(entries)


def read_colorants(data: bytes) -> list[str]:
    """The inks' names in a colorantTableType tag. Other types give none."""
    count = min(int.from_bytes(data[8:12]), (len(data) - 12) // 38) if data.startswith(b"clrt") else 0
    return [decode_text(data[12 + 38 * at :][:32].partition(b"\0")[0]) for at in range(count)]


def _mluc(content: str) -> bytes:
    wide = content.encode("utf-16-be", "replace")
    return b"mluc\0\0\0\0" + struct.pack(">II4sII", 1, 12, b"enUS", len(wide), 28) + wide


def read_text(data: bytes) -> str:
    """The content of a text, desc or mluc tag; of mluc, its first language. Other types give nothing."""
    if data.startswith(b"mluc"):
        length, offset = int.from_bytes(data[20:24]), int.from_bytes(data[24:28])
        return data[offset : offset + length].decode("utf-16-be", "replace").rstrip("\0")
    if data.startswith(b"desc"):  # The Unicode part follows the ASCII part, and is preferred if they agree.
        end = 12 + int.from_bytes(data[8:12])
        wide = data[end + 8 : end + 8 + 2 * int.from_bytes(data[end + 4 : end + 8])].decode("utf-16-be", "replace")
        if to_ascii(wide.rstrip("\0")).encode() == data[12:end].rstrip(b"\0"):
            return wide.rstrip("\0")
    start = {b"text": 8, b"desc": 12}.get(data[:4], len(data))
    return decode_text(data[start:].partition(b"\0")[0])


def grid_nodes(data: bytes) -> int:
    """How many nodes a lut8, lut16 or lutAToB tag has on its first input. 0 if it has no grid."""
    at = int.from_bytes(data[24:28]) if data.startswith(b"mAB ") else 10
    return int.from_bytes(data[at : at + 1]) if at else 0


def read_curves(data: bytes) -> tuple[Curves | None, Curves | None]:
    """A lut16 tag's input and output curves. Each is None unless it rises from 0 to 1, and so can be undone."""
    if not data.startswith(b"mft2") or len(data) < 52:
        return None, None
    inputs, outputs, nodes = data[8:11]
    before, after = struct.unpack(">HH", data[48:52])

    def read(start: int, channels: int, entries: int) -> Curves | None:
        if entries < 2 or start + 2 * channels * entries > len(data):
            return None
        samples = np.frombuffer(data, ">u2", channels * entries, start).reshape(channels, entries) / 0xFFFF
        return Curves.even(samples) if np.all(samples[:, [0, -1]] == [0, 1]) and np.all(np.diff(samples) >= 0) else None

    return read(52, inputs, before), read(52 + 2 * (inputs * before + outputs * nodes**inputs), outputs, after)


def lut16(table: Table, source: Span, result: Span) -> bytes:
    """Encode a table as a lut16Type tag. Its input curves place the table's nodes, which may be unevenly spaced.

    The table's curves `after` must run from 0 to 1 of the `result` span.
    """
    nodes, *_, outputs = table.values.shape
    inputs = np.linspace(*source, _CURVE_ENTRIES, axis=-1)
    input_curves = np.array([table.position(channel, values) for channel, values in enumerate(inputs)]) / (nodes - 1)
    output_curves = table.after.sampled(_OUTPUT_ENTRIES) if table.after else np.tile([0.0, 1.0], (outputs, 1))
    grid = (table.values - result[0]) / (result[1] - result[0])

    head = b"mft2\0\0\0\0" + struct.pack(">BBBx", len(table.axes), outputs, nodes) + fixed_point(np.eye(3))
    head += struct.pack(">HH", _CURVE_ENTRIES, output_curves.shape[1])
    parts = (np.round(np.clip(part, 0, 1) * 0xFFFF).astype(">u2") for part in (input_curves, grid, output_curves))
    return head + b"".join(part.tobytes() for part in parts)
