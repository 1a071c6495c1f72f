"""Tables as spreadsheets save them: CSV, TSV and xlsx, with any titles, notes and empty rows around them."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator

from colortx.errors import ColortxError, warn
from colortx.files import require_unpacked_size
from colortx.measurements import fields, limits
from colortx.measurements.table import TextTable, add_keyword, number, require_room, split_lines

_SEPARATORS = "\t;,| "
_TITLE_LINES = 500
_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub)?total|sum|mean|average|avg|median|m(?:in|ax)(?:imum)?|std?\.? ?dev|sd)[.:]?"
)


def cells_of(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    if '"' in line:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [cell.strip() for cell in line.split(separator)]


def separator_of(text: str) -> str | None:
    """The one that makes column names of one of the first lines. None if the text is no table of patches."""
    for line in text[: limits.LINE_LENGTH].splitlines()[:_TITLE_LINES]:
        for separator in _SEPARATORS:
            if separator in line and _heading(cells_of(line, separator)):
                return separator
    return None


def _heading(cells: list[str]) -> list[str] | None:
    """The cells as column names, if they are."""
    if len(cells) > limits.COLUMNS or not any(cell and not 0 <= abs(number(cell)) < 256 for cell in cells[2:]):
        return None
    names = fields.standard_names(cells)
    bands = [nm for nm, _ in fields.bands_in(names)]
    inks = fields.inks_in(names)
    if inks and len(set(inks[1]) & set(names)) >= 3:
        return names
    if len(set(bands)) == len(bands) >= 8 and bands[-1] - bands[0] >= 100:
        return names
    return names if any(set(group) <= set(names) for group in (fields.LAB, fields.LCH, fields.XYZ)) else None


def parse(text: str, separator: str, unit: str = "line") -> list[TextTable]:
    """Each row of column names starts a table. The lines above it are its header."""
    tables: list[tuple[dict[str, str], list[str], list[list[str]], list[int]]] = []
    keywords: dict[str, str] = {}
    for line, cells in _records(text, separator):
        filled = [cell for cell in cells if cell]
        if not filled:
            continue
        numbers = sum(math.isfinite(number(cell)) for cell in filled[:8])
        if names := _heading(cells):
            if remarks := fields.remarks(cells):
                keywords["ILLUMINANT"] = remarks
            tables.append((keywords, names[: max(at for at, name in enumerate(names) if name) + 1], [], []))
            limits.require_within(len(tables), limits.TABLES, "tables")
            keywords = {}
        elif tables and tables[-1][2] and _SUMMARY.fullmatch(filled[0]):
            warn(f"{unit} {line} is a summary ({filled[0]}), and is left out.")
        elif tables and not filled[0].startswith("#") and _is_data(filled, numbers, bool(tables[-1][2])):
            _, names, rows, lines = tables[-1]
            rows.append(cells if any(cells[len(names) :]) else cells[: len(names)])
            lines.append(line)
            require_room(len(rows), len(cells))
        else:
            _note(keywords, filled)
    if tables:  # notes under the last table belong to it
        for name, value in keywords.items():
            add_keyword(tables[-1][0], name, value)
    return [TextTable("", *table, unit) for table in tables]


def _is_data(filled: list[str], numbers: int, after_data: bool) -> bool:
    """Otherwise it is a note or a row of units. A damaged row must count as data, so that it is reported."""
    if len(filled) <= 2:
        return math.isfinite(number(filled[0]))
    return numbers >= 2 or math.isfinite(number(filled[0])) or (after_data and numbers > 0)


def _note(keywords: dict[str, str], filled: list[str]) -> None:
    name, *values = filled if len(filled) > 1 else filled[0].lstrip("# ").replace("=", ":", 1).split(":", 1)
    if values:
        add_keyword(keywords, name, " ".join(values).strip())
    add_keyword(keywords, "TITLE", " ".join(filled))


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Rows of cells and their lines. A quoted cell may hold a line break."""
    lines = split_lines(text)
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if sum(cell.count("\n") for cell in cells) > 3:
                raise csv.Error
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error:
        raise ColortxError(f"a quote is left open above line {reader.line_num}. Close it, or remove it.") from None


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_texts(data: bytes) -> dict[str, str]:
    """Each visible sheet as tab-separated text. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_unpacked_size(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            texts, cells = {}, 0
            for sheet in book.worksheets:
                if sheet.sheet_state != "visible":
                    continue
                sheet.reset_dimensions()  # some programs state them wrongly
                lines: list[str] = []
                for row in sheet.iter_rows(values_only=True):
                    limits.require_within(cells := cells + len(row) + 1, limits.CELLS, "values")
                    limits.require_within(len(lines), limits.LINES, "lines")
                    lines.append(_line([" ".join(str(cell).split()) if cell is not None else "" for cell in row]))
                texts[sheet.title] = "\n".join(lines)
    except (ColortxError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise ColortxError(
            "this is a damaged, protected or old workbook, or another kind of archive. Save it as .xlsx or CSV."
        ) from error
    return texts


def _line(cells: list[str]) -> str:
    if not any(cells[1:]):  # a title, or a whole line of text that was pasted into one cell
        return "".join(cells)
    return "\t".join('"' + cell.replace('"', '""') + '"' if '"' in cell or " " in cell else cell for cell in cells)
