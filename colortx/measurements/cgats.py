"""CGATS syntax (ISO 28178, and Argyll's .ti3): text to a table of strings, and back."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from colortx.errors import ColortxError

_TOKEN = re.compile(r'"((?:[^"]|"")*)"|(#.*)|(\S+)')
_COUNTS = ("NUMBER_OF_FIELDS", "NUMBER_OF_SETS")
_Lines = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class TextTable:
    """One table of a file. Keywords and fields are in upper case."""

    identifier: str
    """The file's first word, such as CGATS.17 or CTI3."""
    keywords: Mapping[str, str]
    """The header. A keyword that is given more than once has its values joined by '; '."""
    fields: Sequence[str]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    """Each row's line in the file, from 1."""


def parse(text: str) -> list[TextTable]:
    """Every table of a file, at least one."""
    lines = _tokenised(text)
    tables: list[TextTable] = []
    identifier = ""
    keywords: dict[str, str] = {}
    fields: list[str] = []
    for number, (word, *values) in lines:
        word = word.upper()
        identifier = identifier or word
        if word == "BEGIN_DATA_FORMAT":
            fields = _fields(values, lines)
        elif word == "BEGIN_DATA":
            if not fields:
                raise ColortxError(f"line {number}: the data has no column names (BEGIN_DATA_FORMAT). Export it again.")
            tables.append(_table(identifier, keywords, fields, lines))
            keywords = {}
        elif values and word != "KEYWORD":
            value = " ".join(values)
            keywords[word] = f"{keywords[word]}; {value}" if word in keywords and word not in _COUNTS else value
    if tables:
        return tables
    if fields or identifier.startswith(("CGATS", "CTI", "ISO28178", "IT8")):
        raise ColortxError("the file ends before its data (BEGIN_DATA): it is cut short. Export or copy it again.")
    raise ColortxError("this is not CGATS text: it has no BEGIN_DATA_FORMAT. Give a chart as CGATS or Argyll .ti3.")


def _tokenised(text: str) -> _Lines:
    """The lines that hold more than a comment, with their numbers."""
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if '"' in line or "#" in line:
            tokens = [
                bare or quoted.replace('""', '"') for quoted, comment, bare in _TOKEN.findall(line) if not comment
            ]
        else:
            tokens = line.split()
        if tokens:
            yield number, tokens


def _fields(first: list[str], lines: _Lines) -> list[str]:
    names = [name.upper() for name in first]
    while "END_DATA_FORMAT" not in names:
        line = next(lines, None)
        if line is None:
            raise ColortxError(
                "the column names have no END_DATA_FORMAT: the file is cut short. Export or copy it again."
            )
        names += [name.upper() for name in line[1]]
    return names[: names.index("END_DATA_FORMAT")]


def _table(identifier: str, keywords: dict[str, str], fields: list[str], lines: _Lines) -> TextTable:
    rows, numbers = [], []
    declared = keywords.get("NUMBER_OF_SETS", "")
    for number, tokens in lines:
        if tokens[0].upper() == "END_DATA":
            break
        rows.append(tokens)
        numbers.append(number)
    else:
        place = f"line {numbers[-1]}: " if numbers else ""
        expected = f" of {declared}" if declared else ""
        raise ColortxError(
            f"{place}the file is cut short after {len(rows)}{expected} rows, with no END_DATA. Export or copy it again."
        )
    for number, row in zip(numbers, rows, strict=True):
        if len(row) != len(fields):
            raise ColortxError(
                f"line {number}: {len(row)} values for {len(fields)} columns. Mend that row, or export the file again."
            )
    return TextTable(identifier, keywords, fields, rows, numbers)


def write(keywords: Mapping[str, str], fields: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A CGATS.17 file in 7-bit ASCII, as an ICC profile's `targ` tag requires. Cells go in as they are."""
    head = ["CGATS.17", *(f"{to_ascii(name)}\t{quote(value)}" for name, value in keywords.items())]
    head += [f"NUMBER_OF_FIELDS\t{len(fields)}", "BEGIN_DATA_FORMAT", "\t".join(fields), "END_DATA_FORMAT"]
    head += [f"NUMBER_OF_SETS\t{len(rows)}", "BEGIN_DATA"]
    return "\n".join([*head, *("\t".join(row) for row in rows), "END_DATA", ""])


def quote(text: str) -> str:
    """Text as one quoted token. Not every reader knows CGATS's doubled quote, so a quote becomes an apostrophe."""
    return '"' + to_ascii(text).replace('"', "'") + '"'


def to_ascii(text: str) -> str:
    """Printable ASCII on one line: accents are dropped, and other characters become '?'."""
    letters = (
        char for char in unicodedata.normalize("NFKD", text.replace("©", "(c)")) if not unicodedata.combining(char)
    )
    return "".join(char if " " <= char <= "~" else " " if char.isspace() else "?" for char in letters)
