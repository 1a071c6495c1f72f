"""The key of a result: a hash of the content of everything that it depends on, and of the code that makes it."""

import functools
import hashlib
import importlib.util
import os
import platform
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path, PurePath

import numpy as np

from colortx.errors import ColortxError
from colortx.files import is_file, read_bytes

_CODE = (".py", ".json", ".so", ".pyd")
_LIBRARIES = (("numpy", "version.py"), ("scipy", "version.py"), ("imagecodecs", "imagecodecs.py"))
"""The libraries whose versions can change a result, each with the file that holds its version."""


class NoKeyError(Exception):
    """An input's content cannot be told, as with a pipe or a printer of the caller's own class."""


class Key:
    """The key for some inputs.

    They may be plain values, arrays, files as Paths, and colortx's own objects. An object with a `cache_key`
    attribute counts as that. A file counts by its name and content, and not by its folder or its date.
    A PurePath names a file that has been read already.

    Attributes:
        paths: The files among the inputs, as they were named.
    """

    def __init__(self, inputs: object) -> None:
        self.paths: list[str] = []
        self._digest = hashlib.sha256(_code_version())
        self._add(inputs)

    def __str__(self) -> str:
        return self._digest.hexdigest()

    def _add(self, value: object) -> None:
        if value is None or isinstance(value, str | int | float | np.generic | datetime):
            self._put("value", repr(value).encode())
        elif isinstance(value, bytes):
            self._put("bytes", value)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self._put(f"{value.dtype}{value.shape}", value.tobytes())
        elif isinstance(value, PurePath):
            self.paths.append(str(value))
            self._put(repr(value.name), _content(value) if isinstance(value, Path) else b"")
        elif isinstance(value, Mapping):
            self._add(list(value.items()))
        elif isinstance(value, list | tuple | frozenset):
            self._put(f"{len(value)} items", b"")
            for item in sorted(value) if isinstance(value, frozenset) else value:
                self._add(item)
        elif type(value).__module__.startswith("colortx.") and hasattr(value, "__dict__"):
            self._put(type(value).__qualname__, b"")
            self._add(getattr(value, "cache_key", None) or _state(value))
        else:
            raise NoKeyError

    def _put(self, kind: str, data: bytes) -> None:
        self._digest.update(f"{kind} {len(data)} ".encode())
        self._digest.update(data)


def _state(value: object) -> list[tuple[str, object]]:
    """An object's attributes, without those that it works out when they are first needed, or that a call left on it."""
    derived = {name for name in vars(value) if isinstance(getattr(type(value), name, None), functools.cached_property)}
    return [(name, vars(value)[name]) for name in sorted(vars(value).keys() - derived - {"warnings", "notes"})]


def _content(path: Path) -> bytes:
    if not is_file(path):
        raise NoKeyError
    try:
        return read_bytes(path)
    except ColortxError:
        raise NoKeyError from None  # The work itself will say what is wrong with the file.


@functools.cache
def _code_version() -> bytes:
    """A hash of the package's own files, so that no edit to them needs a new version number to take effect."""
    walk = os.walk(Path(__file__).parents[1])
    files = sorted(os.path.join(folder, name) for folder, _, names in walk for name in names if name.endswith(_CODE))
    for library, name in _LIBRARIES:
        if (found := importlib.util.find_spec(library)) and found.origin:
            files.append(os.path.join(os.path.dirname(found.origin), name))
    digest = hashlib.sha256(platform.machine().encode())
    try:
        for name in files:
            with open(name, "rb") as file:
                digest.update(file.read())
    except OSError:
        raise NoKeyError from None
    return digest.digest()
