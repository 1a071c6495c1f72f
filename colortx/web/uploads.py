"""The files that the user has dropped on the page. They lie in the server's working folder, under plain names."""

import filecmp
import re
import tempfile
import tomllib
from collections.abc import AsyncIterator, Iterator
from pathlib import Path, PureWindowsPath
from typing import Any

from colortx.errors import ColortxError
from colortx.files import decode_text, read_bytes
from colortx.inputs.recipe import is_recipe

MOST_MEGABYTES, _MOST_IN_ALL = 500, 4000
_FREE_TEXT = ("description", "inks")  # No other text in a recipe may look like a path.
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # Windows takes these names for devices.


class TooLargeError(ColortxError):
    """An upload is over the limit."""


class Uploads:
    """A request can name only these, by the names that `save` has returned."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._sizes: dict[str, int] = {}
        self._newest: dict[str, str] = {}
        """For each name that was asked for, the one that its last upload got."""

    def __contains__(self, name: str) -> bool:
        return name in self._sizes

    def __len__(self) -> int:
        return len(self._sizes)

    async def save(self, wanted: str, stated_size: int, chunks: AsyncIterator[bytes]) -> str:
        """Keep a file, and return its name. That gets a number if another file has it, so no file ever changes."""
        wanted = _plain(wanted)
        self._require_room(wanted, stated_size)
        with tempfile.TemporaryDirectory(dir=self._folder) as folder:
            with open(arriving := Path(folder, "upload"), "wb") as file:
                async for chunk in chunks:
                    self._require_room(wanted, file.tell() + len(chunk))
                    file.write(chunk)
            name, number = Path(wanted), 1
            while (self._folder / name).exists():
                if str(name) in self and filecmp.cmp(arriving, self._folder / name, shallow=False):
                    break
                name = Path(wanted).with_stem(f"{Path(wanted).stem}-{(number := number + 1)}")
            else:
                self._sizes[str(name)] = arriving.rename(self._folder / name).stat().st_size
        self._newest[wanted] = str(name)
        return str(name)

    def _require_room(self, name: str, size: int) -> None:
        if size > MOST_MEGABYTES * 1e6:
            raise TooLargeError(f"{name} is over the limit of {MOST_MEGABYTES} MB. Use the command line for it.")
        if size + sum(self._sizes.values()) > _MOST_IN_ALL * 1e6:
            raise TooLargeError(f"{name} takes the uploads over {_MOST_IN_ALL} MB in all. Start `colortx serve` again.")

    def check(self, name: str) -> None:
        """Refuse an uploaded recipe that names a file anywhere but among the uploads."""
        for key, value in recipe_in(name).items() if is_recipe(name) else ():
            for text in _texts(value) if key not in _FREE_TEXT else ():
                plain = re.sub(r":-?\d*\.?\d+$", "", text)  # A light may have a weight.
                if re.search(r"[/\\]", plain) or PureWindowsPath(plain).drive or plain.strip(". ") == "":
                    raise ColortxError(
                        f"its {key} is the path {text!r}, and this page reads only files that you drop on it. "
                        "Drop that file too, and give its name alone in the recipe.",
                        name,
                    )
                if self._newest.get(plain, plain) != plain:
                    raise ColortxError(f"you have dropped two different files named {plain}. Rename the newer.", name)


def recipe_in(name: str) -> dict[str, Any]:
    """A recipe's keys as its file has them."""
    try:
        return tomllib.loads(re.sub(r"\r+\n?", "\n", decode_text(read_bytes(name), guess=False)))
    except (ValueError, RecursionError) as error:
        raise ColortxError(f"this is not valid TOML: {error}.", name) from error


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _plain(name: str) -> str:
    """A name with no folder, and nothing that a file system or a command would take for more than a name.

    It has an ending, so it cannot stand in for a bundled chart or a light.
    """
    name = re.sub(r'[:*?"<>|{}]', "_", "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])))
    name = name.encode()[-200:].decode(errors="ignore").strip(" .").lstrip("-") or "upload"
    return "_" * bool(_RESERVED.fullmatch(name)) + name + ("" if re.search(r"\.[A-Za-z]\w*$", name) else ".dat")
