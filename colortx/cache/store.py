"""The cache's folder: files named by their keys, each with a checksum, under a limit on their total size.

A file is written under a temporary name and renamed, so other processes see all of it or none. Every failure of
the disk counts as a miss.
"""

import contextlib
import hashlib
import os
import re
import secrets
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from colortx.errors import ColortxError

USUAL_LIMIT = 500  # MB
_OURS = re.compile(r"[0-9a-f]{64}\.(\w+)(\.[0-9a-f]+\.tmp)?")  # No other file in the folder is ever touched.
_ABANDONED = 3600  # A temporary file that is this many seconds old was left by a process that was killed.


@dataclass(frozen=True)
class Entry:
    """A file of the cache. `kind` is None while it is being written, and `used` is when it was last read."""

    path: Path
    kind: str | None
    size: int
    used: float


@dataclass(frozen=True)
class Store:
    """A folder of results, and the most bytes that they may take together."""

    folder: Path
    limit: int

    @classmethod
    def usual(cls) -> Self:
        """The user's cache, as COLORTX_CACHE_DIR and COLORTX_CACHE_MB may change it."""
        import platformdirs

        folder = os.environ.get("COLORTX_CACHE_DIR") or platformdirs.user_cache_dir("colortx", appauthor=False)
        megabytes = os.environ.get("COLORTX_CACHE_MB") or str(USUAL_LIMIT)
        if not re.fullmatch("[0-9]{1,9}", megabytes):
            raise ColortxError(f"COLORTX_CACHE_MB is {megabytes!r}. Set it to whole megabytes, or unset it.")
        return cls(Path(folder), int(megabytes) * 10**6)

    def read(self, name: str) -> bytes | None:
        """What was written under a name, or None if it is missing or damaged."""
        try:
            content = (self.folder / name).read_bytes()
        except OSError:
            return None
        checksum, data = content[:32], content[32:]
        if checksum != _checksum(name, data):
            return None
        with contextlib.suppress(OSError):
            os.utime(self.folder / name)
        return data

    def write(self, name: str, data: bytes) -> None:
        """Keep data if there is room, and remove the entries that have gone unused for longest to make it."""
        if len(data) + 32 > self.limit:
            return
        temporary = self.folder / f"{name}.{secrets.token_hex(6)}.tmp"
        try:
            with contextlib.suppress(OSError):
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                temporary.write_bytes(_checksum(name, data) + data)
                os.replace(temporary, self.folder / name)
        finally:
            _remove(temporary)
        room = self.limit
        for entry in sorted(self.entries(), key=lambda entry: -entry.used):
            room -= entry.size if entry.kind else 0
            if room < 0 if entry.kind else time.time() - entry.used > _ABANDONED:
                _remove(entry.path)

    def entries(self) -> list[Entry]:
        found = []
        with contextlib.suppress(OSError):
            for path in self.folder.iterdir():
                if named := _OURS.fullmatch(path.name):
                    with contextlib.suppress(OSError):  # Another process may have removed it.
                        status = path.stat()
                        found.append(Entry(path, None if named[2] else named[1], status.st_size, status.st_mtime))
        return found

    def clear(self) -> None:
        for entry in self.entries():
            try:
                entry.path.unlink(missing_ok=True)
            except OSError as error:
                raise ColortxError(f"cannot be removed: {error.strerror}.", entry.path) from error


def _checksum(name: str, data: bytes) -> bytes:
    digest = hashlib.sha256(name.encode())
    digest.update(data)
    return digest.digest()


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
