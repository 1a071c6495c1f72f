"""The values of a request's fields, checked, and the command that does the same."""

import itertools
import math
import re
import shlex
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from colortx.colorimetry.light import named_light
from colortx.errors import ColortxError
from colortx.inputs import bundled
from colortx.inputs.declaring import declared
from colortx.inputs.recipe import is_recipe
from colortx.messages import Message
from colortx.web.uploads import Uploads


class Form:
    """Every value is text, as on the command line. An empty one counts as not given."""

    def __init__(self, values: Mapping[str, str], uploads: Uploads) -> None:
        self._fields = list(values)
        self.values, self._uploads = {key: value for key, value in values.items() if value.strip()}, uploads

    def only(self, *fields: str) -> "Form":
        return Form({key: value for key, value in self.values.items() if key in fields}, self._uploads)

    @property
    def key(self) -> object:
        """Equal keys give equal results. A recipe's may depend on any other upload."""
        has_recipe = any(map(is_recipe, self.values.values()))
        return tuple(sorted(self.values.items())), has_recipe and len(self._uploads)

    def file(self, field: str, bundled_names: Collection[str] = ()) -> str:
        """The name of an upload, or one of `bundled_names`. Nothing else ever reaches the file system."""
        name = self.values.get(field)
        if name is None:
            raise ColortxError("choose a file.", option=field)
        if name not in self._uploads and name not in bundled_names:
            raise ColortxError(
                f"{name} is not among the files that were dropped on this page. Drop it again.", option=field
            )
        try:
            self._uploads.check(name)
        except ColortxError as error:
            raise ColortxError(error.message.text, option=field) from error
        return name

    def printer(self, field: str) -> str:
        return self.file(field, bundled.chart_names())

    def light(self, field: str) -> str:
        """An uploaded lamp, or else a light's name or temperature."""
        name = self.values.get(field, "D50")
        if name not in self._uploads and not (re.fullmatch(r"[\w .-]+", name) and named_light(name)):
            raise ColortxError(
                f"unknown light {name!r}. Give a CIE name, a temperature such as 3000K, or a file.", option=field
            )
        return name

    def number(self, field: str, kind: type = float, default: Any = None) -> Any:
        try:
            value = kind(self.values[field]) if field in self.values else default
            if value is None or math.isfinite(value):
                return value
        except (ValueError, OverflowError):
            pass
        raise ColortxError(f"{self.values[field]!r} is not a {'whole ' * (kind is int)}number.", option=field)

    def options(self, declarations: type, *fields: str) -> dict[str, Any]:
        """The Python values of some options, read as the command line reads them."""
        found, options = {}, declared(declarations)
        for field in filter(self.values.__contains__, fields):
            option = options[field]
            assert not option.is_file, "A file's name must pass through `file`."
            value = self.number(field, option.kind) if option.kind in (int, float) else self.values[field]
            try:
                found[field] = option.checked(option.from_command_line(value))
            except ColortxError as error:
                raise ColortxError(error.message.text, option=field) from error
        return found

    def flags(self, *fields: str) -> list[str]:
        """The command line's words for those of the fields that are given."""
        return flags_for({field: self.values[field] for field in fields if field in self.values})

    def field_of(self, message: Message) -> str | None:
        """The field that a message is about: that of an option which it names, or else the one that holds its file."""
        files = {Path(name).stem for name in message.files}
        holding = (field for field, value in self.values.items() if Path(value).stem in files)
        return next(itertools.chain(filter(self._fields.__contains__, message.options), holding), None)


def flags_for(options: Mapping[str, str]) -> list[str]:
    return [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)]


def command(*words: str) -> str:
    return shlex.join(["colortx", *words])
