"""How the library raises an error, warns of a risk, and notes a method. `messages.py` has what those hold."""

import difflib
import itertools
import sys
import traceback
import types
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

from colortx.calls import calling, present_call
from colortx.messages import Message, notes_in


def _message(text: str | Message, file: object, option: str | None) -> Message:
    message = Message(text, fault=option) if isinstance(text, str) else text
    return message if file is None else replace(message, files=(str(file), *message.files))


class _Told(Exception):
    def __init__(self, text: str | Message, file: object = None, *, option: str | None = None) -> None:
        self.message = _message(text, file, option)
        super().__init__(self.message.worded(present_call().wording))

    @property
    def file(self) -> str | None:
        """The file that it is about, if any."""
        return self.message.files[-1] if self.message.files else None

    @property
    def option(self) -> str | None:
        """The keyword of the option that is at fault, or that would mend it, if any."""
        return next(iter(self.message.options), None)


class ColortxError(_Told, ValueError):
    """Bad input. The message names the file, the place, the cause and the remedy. `file` and `option` hold the same.

    Example:
        >>> import colortx
        >>> colortx.fit("missing.txt")
        Traceback (most recent call last):
        colortx.errors.ColortxError: missing.txt: no such file. Check the name and the folder.
    """


class ColortxWarning(_Told, UserWarning):
    """The work went on, with an assumption or a risk that the user should know of. It has a `file` and an `option` too.

    Each result also keeps the text of its warnings.

    Example:
        >>> import colortx, warnings
        >>> with warnings.catch_warnings(action="ignore", category=colortx.ColortxWarning):
        ...     lamp = colortx.check("chemical-proof", "chemical-proof", illuminant="F11")
        >>> "has brighteners" in lamp.warnings[-1]
        True
    """


class CarriesWarnings:
    """The base of what a public function returns."""

    warnings: Sequence[str] = ()
    """The text of each warning that the call gave, once."""
    notes: Mapping[str, Sequence[str]] = types.MappingProxyType({})
    """Sentences on the method and the assumptions that the call used, by their subject."""


def warn(text: str | Message, file: object = None, *, option: str | None = None) -> None:
    """Tell the user of an assumption or a risk."""
    tell(_message(_message(text, file, option), present_call().file, None))


def note(subject: str, sentence: str) -> None:
    """Tell which method or assumption the call used, for its summary, its report and its result."""
    tell(Message(sentence, subject=subject))


def tell(*messages: Message) -> None:
    """Give warnings and notes to whoever listens. If nobody does, a warning comes from the first caller outside."""
    for message in messages:
        if listener := present_call().listener:
            listener(message)
        elif message.subject is None:
            modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
            ours = (module.startswith("colortx.") for module in modules)
            warnings.warn(ColortxWarning(message), stacklevel=1 + sum(itertools.takewhile(bool, ours)))


@contextmanager
def recording() -> Iterator[list[Message]]:
    """Keep a list of the block's warnings and notes. Each is passed on too, the first time that it is given.

    They do not get the name of a file that is being read around the block, so that they can be told again elsewhere.
    """
    recorded: list[Message] = []
    outer = present_call().listener

    def record(message: Message) -> None:
        if message not in recorded:
            recorded.append(message)
            with calling(listener=outer):
                tell(message)

    with calling(listener=record, told=recorded, file=None):
        yield recorded


def in_silence() -> AbstractContextManager[None]:
    """Within the block, warnings and notes reach nobody."""
    return calling(listener=lambda message: None)


def note_lines() -> list[tuple[str, str]]:
    """The present call's notes so far, as the labelled lines of a summary."""
    notes = notes_in(present_call().told, present_call().wording)
    return [(subject.capitalize(), text) for subject, sentences in notes.items() for text in sentences]


@contextmanager
def naming(file: object, *, warnings_too: bool = False) -> Iterator[None]:
    """Give a file's name to the errors of code that sees only its content."""
    try:
        with calling(file=str(file) if warnings_too else None):
            yield
    except ColortxError as error:
        raise ColortxError(error.message, file) from error


@contextmanager
def about(option: str) -> Iterator[None]:
    """Give an option's keyword to the errors of code that sees only its value."""
    try:
        yield
    except ColortxError as error:
        raise ColortxError(replace(error.message, fault=error.message.fault or option)) from error


def require_choice(what: str, value: object, choices: Iterable[object], option: str | None = None) -> None:
    """Refuse a value that is not one of the choices, and list them."""
    choices = list(choices)
    if isinstance(value, float) or value not in choices:  # 8.0 equals 8, but is no bit depth
        names = [str(choice) for choice in choices]
        hint = f"{suggestion(str(value), names)} Choose from: {', '.join(names)}."
        raise ColortxError(f"unknown {what} {value!r}.{hint}", option=option)


def require_version(version: object, newest: int) -> None:
    """Refuse a saved file's format version, unless it is one that this release reads."""
    if type(version) is not int or version < 1:
        raise ColortxError(f"its format version is {version!r}, and must be a whole number from 1.")
    if version > newest:
        raise ColortxError(f"it has format version {version}, and this colortx reads up to {newest}. Upgrade colortx.")


def listed(names: Sequence[str], most: int = 10) -> str:
    """The first few, and how many more there are."""
    return ", ".join(names[:most]) + (f", and {len(names) - most} more" if len(names) > most else "")


def suggestion(word: str, names: Iterable[str]) -> str:
    """A sentence that offers the nearest name, or nothing."""
    close = difflib.get_close_matches(word.lower(), [name for name in names if name != word], n=1, cutoff=0.7)
    return f" Did you mean {close[0]}?" if close else ""
