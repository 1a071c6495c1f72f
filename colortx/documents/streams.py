"""Refusing absurd images and damaged compressed data, which Ghostscript would draw in silence."""

import zlib
from collections.abc import Sequence
from typing import Any

import pikepdf
from pikepdf import Array

from colortx.documents.layers import items_of
from colortx.errors import ColortxError
from colortx.images.jpeg import check_jpeg

AGAIN = "Copy or export it again."
_MOST_IMAGE_PIXELS = 2e9
_MOST_UNPACKED = 512 << 20  # bytes, beside those of an image's pixels
_MOST_PIXEL_BYTES = 16
_PIECE = 1 << 14  # bytes
_DAMAGED_IMAGE = f"an image in this PDF is damaged or cut short. {AGAIN}"


def check_stream(stream: Any) -> None:
    width, height = (
        int(stream.get(key, 0)) if stream.get("/Subtype") == "/Image" else 0 for key in ("/Width", "/Height")
    )
    if width * height > _MOST_IMAGE_PIXELS:
        raise ColortxError(f"an image in it claims {width} x {height} pixels. Export it with smaller images.")
    filters = items_of(stream.get("/Filter")) or [None]
    if filters[0] == "/FlateDecode":
        _check_zip(stream, width * height)
    if filters[-1] == "/DCTDecode":
        _check_jpeg(stream, filters[:-1])


def _check_zip(stream: Any, pixels: int) -> None:
    packed, unpacker, size = memoryview(stream.read_raw_bytes()), zlib.decompressobj(), 0
    try:
        for start in range(0, len(packed), _PIECE):
            size += len(unpacker.decompress(packed[start : start + _PIECE]))
            if size > _MOST_UNPACKED + _MOST_PIXEL_BYTES * pixels:
                raise ColortxError(f"a part of it unpacks to over {size >> 20} MB. Export it with simpler artwork.")
    except zlib.error as error:
        raise ColortxError(f"this PDF's compressed data is damaged. {AGAIN}") from error
    if not packed or unpacker.eof:
        return
    if size < pixels * int(stream.get("/BitsPerComponent", 1)) / 8:
        raise ColortxError(_DAMAGED_IMAGE)
    if not pixels and not _lacks_only_its_ending(bytes(packed)):
        raise ColortxError(f"this PDF's compressed data is damaged or cut short. {AGAIN}")


def _lacks_only_its_ending(packed: bytes) -> bool:
    """Some programs leave out the checksum, or stop after a flush."""
    unpacker = zlib.decompressobj(-zlib.MAX_WBITS)
    unpacker.decompress(packed[2:])
    return unpacker.eof or packed.rstrip(b"\r\n").endswith(b"\0\0\xff\xff")


def _check_jpeg(stream: Any, wrappers: Sequence[Any]) -> None:
    """`wrappers` are the filters that the JPEG is packed in, such as ASCII85."""
    data = stream.read_raw_bytes()
    if wrappers:
        with pikepdf.new() as scratch:
            data = scratch.make_stream(data, Filter=Array(wrappers)).read_bytes(pikepdf.StreamDecodeLevel.specialized)
    try:
        check_jpeg(data)
    except ColortxError as error:
        raise ColortxError(_DAMAGED_IMAGE) from error
