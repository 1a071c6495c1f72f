"""An xlsx workbook's sheets, as text."""

import io
import warnings
import zipfile

from colortx.errors import ColortxError
from colortx.files import require_unpacked_size
from colortx.measurements import limits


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
                width = 0
                for row in sheet.iter_rows(values_only=True):
                    width = max(width, len(row))  # empty cells at a row's end are not stored
                    row = (*row, *[None] * (width - len(row))) if row else row
                    limits.require_within(cells := cells + len(row) + 1, limits.CELLS, "values")
                    limits.require_within(len(lines), limits.LINES, "lines")
                    lines.append(_line([" ".join(str(cell).split()) if cell is not None else "" for cell in row]))
                texts[sheet.title] = "\n".join([*lines, ""])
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
