"""CGATS syntax (ISO 28178, and Argyll's .ti3): text to tables of strings, and back."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from colortx.errors import ColortxError, warn
from colortx.measurements import limits
from colortx.measurements.fields import standard_names
from colortx.measurements.sheets import cells_of
from colortx.measurements.table import TextTable, add_keyword, require_room, split_lines

_TOKEN = re.compile(r'"((?:[^"]|"")*+)"|(#.*)|(\S+)')
_IDENTIFIER = re.compile(r"CGATS\S*|CTI\d|ISO28178|IT8\S*|CAL|SPECT")
_SEPARATOR = re.compile(r'(?i)(?<![^\r\n])[ \t"]*+BEGIN_DATA_FORMAT"?[ \t]*+([,;]?+)(?:""|[\s,;])*+"?\w++"?([,;]?)')
_ASCII_SPELLINGS = str.maketrans(
    {"©": "(c)", "®": "(R)", "ß": "ss", "æ": "ae", "Æ": "AE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
    | {"\N{EN DASH}": "-", "\N{EM DASH}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"}
)

_Lines = Iterator[tuple[int, list[str], str]]


def is_cgats(text: str) -> bool:
    return "BEGIN_DATA" in text.upper()


def starts_as_cgats(text: str) -> bool:
    return bool(_IDENTIFIER.fullmatch("".join(text[:80].upper().split()[:1]))) or "NUMBER_OF_FIELDS" in text


def parse(text: str) -> list[TextTable]:
    """Return every table of a CGATS file. A file that has none is refused."""
    lines = _tokenised(text)
    tables: list[TextTable] = []
    identifier, started = "", False
    keywords: dict[str, str] = {}
    fields: list[str] = []
    for number, (word, *values), _ in lines:
        word = word.upper()
        if word == "BEGIN_DATA_FORMAT":
            fields, started = _read_field_names(values, lines), True
        elif word == "BEGIN_DATA":
            if not fields:
                raise ColortxError(f"line {number}: the data has no column names (BEGIN_DATA_FORMAT). Export it again.")
            tables.append(_read_table(identifier, keywords, fields, lines))
            limits.require_within(len(tables), limits.TABLES, "tables")
            keywords, started = {}, False
        elif not values and _IDENTIFIER.fullmatch(word):
            identifier, started = word, True
        elif values and word != "KEYWORD":
            add_keyword(keywords, word, " ".join(values))
    if started or not tables or "NUMBER_OF_FIELDS" in keywords:
        raise ColortxError("the file ends before its data (BEGIN_DATA): it is cut short. Export or copy it again.")
    return tables


def _tokenised(text: str) -> _Lines:
    """Yield the number, the tokens and the text of each line that holds more than a comment."""
    found = _SEPARATOR.search(text)
    separator = found and (found[1] or found[2])  # A spreadsheet saves CGATS with commas or semicolons.
    for number, line in enumerate(split_lines(text), 1):
        if separator and separator in line:
            tokens = [] if line.lstrip('" ').startswith("#") else cells_of(line, separator)
            while tokens and not tokens[-1]:
                tokens.pop()
        else:
            tokens = _tokens(line)
        if len(tokens) == 1:  # A spreadsheet keeps a line that has no tab in one cell.
            tokens = _tokens(tokens[0])
        if any(tokens):
            yield number, tokens, line


def _tokens(line: str) -> list[str]:
    if '"' not in line and "#" not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, comment, bare in _TOKEN.findall(line) if not comment]


def _read_field_names(names: list[str], lines: _Lines) -> list[str]:
    while "END_DATA_FORMAT" not in (upper := [name.upper() for name in names]):
        require_room(0, len(names))
        if (line := next(lines, None)) is None:
            raise ColortxError("the column names have no END_DATA_FORMAT: the file is cut short. Export it again.")
        names += line[1]
    return standard_names(names[: upper.index("END_DATA_FORMAT")])


def _read_table(identifier: str, keywords: dict[str, str], fields: list[str], lines: _Lines) -> TextTable:
    rows: list[list[str]] = []
    numbers: list[int] = []
    for number, tokens, line in lines:
        if tokens[0].upper() == "END_DATA":
            break
        if len(tokens) != len(fields) and len(cells := cells_of(line.rstrip(), "\t")) == len(fields):
            tokens = cells  # Only the tabs delimit a name that is empty, or has a space and no quotes.
        rows.append(tokens)
        numbers.append(number)
        require_room(len(rows), max(len(fields), len(tokens)))
    else:
        place = f"line {numbers[-1]}: " if numbers else ""
        expected = f" of {keywords['NUMBER_OF_SETS']}" if "NUMBER_OF_SETS" in keywords else ""
        raise ColortxError(
            f"{place}the file is cut short after {len(rows)}{expected} rows, with no END_DATA. Export or copy it again."
        )
    table = TextTable(identifier, keywords, fields, rows, numbers)
    _check_counts(table)
    return table


def _check_counts(table: TextTable) -> None:
    """Warn if the header miscounts the rows or columns, and refuse a table with fewer rows than it declares."""
    stated = (table.keywords.get(key, "") for key in ("NUMBER_OF_SETS", "NUMBER_OF_FIELDS"))
    sets, fields = (int(count) if re.fullmatch(r"[0-9]{1,9}", count) else None for count in stated)
    if sets is not None and table.rows and sets > len(table.rows):
        raise ColortxError(
            f"NUMBER_OF_SETS is {sets}, but only {len(table.rows)} rows follow: the data is cut short. "
            "Export it again, or correct the count if you removed rows."
        )
    if sets is not None and sets < len(table.rows):
        warn(f"NUMBER_OF_SETS is {sets}, but {len(table.rows)} rows follow. All of them are used.")
    if fields not in (None, len(table.fields)):
        warn(f"NUMBER_OF_FIELDS is {fields}, but {len(table.fields)} columns are named. The columns count.")


def write(
    keywords: Mapping[str, str], fields: Sequence[str], rows: Sequence[Sequence[str]], kind: str = "CGATS.17"
) -> str:
    """Return a CGATS file. Its header is 7-bit ASCII, which every program reads. The caller must quote the cells."""
    head = [kind, *(f"{to_ascii(name)}\t{quote(to_ascii(value))}" for name, value in keywords.items())]
    head += [f"NUMBER_OF_FIELDS\t{len(fields)}", "BEGIN_DATA_FORMAT", "\t".join(fields), "END_DATA_FORMAT"]
    head += [f"NUMBER_OF_SETS\t{len(rows)}", "BEGIN_DATA"]
    return "\n".join([*head, *("\t".join(row) for row in rows), "END_DATA", ""])


def quote(text: str) -> str:
    """Return text as one quoted token. A quote becomes an apostrophe, since some readers do not know doubled quotes.

    Text that a spreadsheet would run as a formula starts with an apostrophe too.
    """
    text = "".join(char if char.isprintable() else " " for char in text).replace('"', "'")
    return '"' + "'" * bool(re.match(r"\s*[=+@-].", text)) + text + '"'


def to_ascii(text: str) -> str:
    """Return the text as printable ASCII on one line: accents are dropped, and other characters become '?'."""
    decomposed = unicodedata.normalize("NFKD", text.translate(_ASCII_SPELLINGS))
    letters = (char for char in decomposed if not unicodedata.combining(char))
    return "".join(char if " " <= char <= "~" else " " if char.isspace() else "?" for char in letters)
