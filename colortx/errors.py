"""What colortx raises and warns with."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_SUBJECT = ContextVar("subject", default="")


class ColortxError(ValueError):
    """Bad input. The message names the file, the place, the cause and the remedy."""


class ColortxWarning(UserWarning):
    """The work went on, with an assumption or a risk that the user should know of."""


def warn(message: str) -> None:
    warnings.warn(_SUBJECT.get() + message, ColortxWarning, stacklevel=3)


@contextmanager
def naming(source: object, *, warnings_too: bool = False) -> Iterator[None]:
    """Put a file's name in front of errors from code that sees only its content."""
    token = _SUBJECT.set(f"{source}: " if warnings_too else "")
    try:
        yield
    except ColortxError as error:
        raise ColortxError(f"{source}: {error}") from error
    finally:
        _SUBJECT.reset(token)


def require_choice(what: str, value: object, choices: Iterable[object]) -> None:
    """Refuse a value that is not one of the choices, and list them."""
    choices = list(choices)
    if isinstance(value, float) or value not in choices:  # 8.0 equals 8, but is no bit depth
        names = [str(choice) for choice in choices]
        raise ColortxError(f"unknown {what} {value!r}.{suggestion(str(value), names)} Choose from: {', '.join(names)}.")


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
