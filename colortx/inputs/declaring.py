"""What the declaration of an option holds, and how its value is read from the command line or a recipe."""

import types
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, ForwardRef, Literal, TypeVar, Union, get_args, get_origin

from colortx.errors import ColortxError, require_choice

_Settings = TypeVar("_Settings")
_KIND_IN_WORDS = {str: "text in quotes", bool: "true or false", int: "a whole number", float: "a number"}


@dataclass(frozen=True)
class Option:
    """One option, for Python, the command line and recipes alike.

    Attributes:
        help: What it does, in whole sentences.
        metavar: What stands for its value in `--help`.
        default: Its value when it is not given. None means that the library decides.
        otherwise: What the library then decides, in words.
        flag: Its flag, if that is not its name with hyphens.
        percent: Whether the command line and recipes give in percent what Python gives as a fraction.
        parse: Turns the command line's text into the Python value, and raises ValueError if it cannot.
        form: What such text looks like, for that error.
        repeats: Whether the flag may be given several times.
        limits: The lowest and the highest number that it takes.
        is_file: Whether its value is, or may be, a file that the command reads.
        label: What messages call it, if that is not its name.
        toml: What a recipe may hold for it beside plain text or a number.
        name, annotation: Its key and its Python type, which `declared` fills in.
    """

    help: str
    metavar: str = ""
    default: Any = None
    otherwise: str = ""
    flag: str = ""
    percent: bool = False
    parse: Callable[[str], Any] | None = None
    form: str = ""
    repeats: bool = False
    limits: tuple[float, float] | None = None
    is_file: bool = False
    label: str = ""
    toml: Any = None
    name: str = ""
    annotation: Any = None

    @property
    def kind(self) -> type:
        """bool, int or float if the value is one of those, and otherwise str."""
        first = type(self.choices[0]) if self.choices else self._first_type
        return first if first in _KIND_IN_WORDS else str

    @property
    def choices(self) -> tuple[Any, ...]:
        """The values that it takes, if its type is a Literal."""
        return get_args(self._first_type) if get_origin(self._first_type) is Literal else ()

    @property
    def _first_type(self) -> Any:
        is_union = get_origin(self.annotation) in (types.UnionType, Union)
        return get_args(self.annotation)[0] if is_union else self.annotation

    def checked(self, value: Any, *, from_python: bool = False) -> Any:
        """The Python value, if it is one of the choices or within the limits. A choice may be in any letter case."""
        label = self.label or self.name.replace("_", " ")
        if value is None:
            return None
        if self.kind is bool:
            require_choice(f"value for {label}", value, (True, False), self.name)
            return bool(value)
        if self.choices:
            spellings = {choice.lower(): choice for choice in self.choices if isinstance(choice, str)}
            value = spellings.get(value.lower(), value) if isinstance(value, str) else value
            require_choice(label, value, self.choices, self.name)
        elif self.limits:
            low, high = self.limits
            if isinstance(value, bool) or not isinstance(value, Real):
                raise ColortxError(f"the {label} must be a number, not {value!r}.", option=self.name)
            if not low <= float(value) <= high or (self.kind is int and value != int(float(value))):
                shown = [f"{100 * each:g}%" if self.percent else f"{each:g}" for each in (float(value), low, high)]
                whole = "a whole number " if self.kind is int else ""
                cause = f"the {label} is {shown[0]}, and must be {whole}from {shown[1]} to {shown[2]}."
                if from_python and self.percent and low <= float(value) / 100 <= high:
                    cause += f" Give it as a fraction: {self.name}={float(value) / 100:g}."
                raise ColortxError(cause, option=self.name)
        return value

    def from_command_line(self, value: Any) -> Any:
        """The Python value for what was typed."""
        if self.parse is None:
            return scaled(value) if self.percent else value
        text = ",".join(value) if self.repeats else value
        try:
            return self.parse(text)
        except ColortxError:
            raise
        except ValueError:
            raise ColortxError(
                f"the {self.name.replace('_', ' ')} {text!r} is not {self.form}.", option=self.name
            ) from None

    def from_recipe(self, value: Any) -> Any:
        """The Python value for what a recipe holds. Text is read as on the command line."""
        import msgspec

        if self.parse and isinstance(value, str):
            return self.from_command_line([value] if self.repeats else value)
        try:
            msgspec.convert(value, self.toml or self.kind)
        except msgspec.ValidationError:
            form = self.form or _KIND_IN_WORDS[self.kind]
            raise ColortxError(f"{self.name.replace('_', '-')} is {value!r}, and must be {form}.") from None
        return self.checked(scaled(value) if self.percent else value)


def declared(options: type) -> dict[str, Option]:
    """The options of one of the TypedDicts in options.py, by name."""
    parts = {name: get_args(annotated) for name, annotated in options.__annotations__.items()}
    return {
        name: replace(option, name=name, annotation=kind.__forward_arg__ if isinstance(kind, ForwardRef) else kind)
        for name, (kind, option) in parts.items()
    }


def given_for(settings: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the options that are fields of a dataclass, and are not None."""
    return {field.name: options[field.name] for field in fields(settings) if options.get(field.name) is not None}


def settings_from(settings: type[_Settings], options: Mapping[str, Any]) -> _Settings:
    """A settings object, from the options that have its fields' names."""
    return settings(**given_for(settings, options))


def scaled(value: Any, scale: Callable[[float], float] = lambda percent: percent / 100) -> Any:
    """A number, or the numbers within lists and dicts, scaled: by default from percent to fractions."""
    if isinstance(value, Mapping):
        return {key: scaled(item, scale) for key, item in value.items()}
    return [scaled(item, scale) for item in value] if isinstance(value, list | tuple) else scale(value)
