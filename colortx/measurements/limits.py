"""How much a measurement file may hold. Each limit is far above real use, and stops a damaged file early."""

from colortx.errors import ColortxError

PATCHES = 100_000
COLUMNS = 2_000
LINES = 1_000_000
LINE_LENGTH = 100_000
CELLS = 10_000_000
TABLES = 100
XML_DEPTH = 64
XML_ELEMENTS = 2_000_000


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ColortxError(f"it has more than {limit:,} {what}, which is the limit. Check that it is the right file.")
