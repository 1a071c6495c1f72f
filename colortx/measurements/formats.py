"""Any measurement file as patches. Its content decides the format, and never its name."""

import re
from dataclasses import replace

from colortx.colorimetry.light import Light
from colortx.errors import ColortxError, warn
from colortx.files import decode_text
from colortx.measurements import cgats, cxf, sheets
from colortx.measurements.markup import is_xml
from colortx.measurements.patches import Patches, by_condition, holds_patches, patches_of
from colortx.measurements.table import TextTable


def read_patches(data: bytes, name: str, light: Light | None = None) -> list[Patches]:
    """Each table of ink values or measurements, at least one."""
    tables = [table for table in _tables(data) if holds_patches(table)]
    if not tables:
        raise ColortxError(
            "it has no columns of ink values or colours, such as C, M, Y, K and L*, a*, b*. "
            "Give a chart as CGATS, CxF3, CSV or xlsx."
        )
    if not all(table.rows for table in tables):
        raise ColortxError("it names its columns, but holds no patches. Export it after measuring.")
    found = [patches_of(part, name, light) for table in tables for part in by_condition(table)]
    texts = " ".join(text for patches in found for text in (*patches.keywords.values(), *patches.ids))
    if re.search(r"[^\0-\x7f]{3}", texts) and not sheets.is_workbook(data) and _is_legacy(data):
        warn("its text is neither Unicode nor Western European, so names may be garbled. The numbers are not.")
    return found


def _tables(data: bytes) -> list[TextTable]:
    if not sheets.is_workbook(data):
        return _text_tables(decode_text(data), "line")
    return [
        replace(table, keywords={**table.keywords, "TITLE": f"{title} {table.keywords.get('TITLE', '')}"})
        for title, text in sheets.workbook_texts(data).items()
        for table in _text_tables(text, f"sheet {title!r}, row")
    ]


def _text_tables(text: str, unit: str) -> list[TextTable]:
    text = text.rstrip("\0\x1a")  # padding, and DOS's end of file
    if is_xml(text):
        return cxf.parse(text)
    if cgats.is_cgats(text):
        # A later table leaves out what the first one's header has said of the whole file.
        first, *others = cgats.parse(text)
        shared = {key: value for key, value in first.keywords.items() if re.match("ILLUM|OBSERVER|WEIGHTING", key)}
        return [first, *(replace(table, keywords=shared | dict(table.keywords)) for table in others)]
    if separator := sheets.separator_of(text):
        return sheets.parse(text, separator, unit)
    return cgats.parse(text) if cgats.starts_as_cgats(text) else []


def _is_legacy(data: bytes) -> bool:
    try:
        decode_text(data, guess=False)
    except ColortxError:
        return True
    return False
