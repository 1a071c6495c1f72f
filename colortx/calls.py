"""What belongs to one call of the library, and goes with it into the threads that work for it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any

from colortx.messages import Message, Wording, as_keyword


@dataclass(frozen=True)
class Call:
    """The surroundings of the code that is running.

    Attributes:
        listener: Gets each warning and note. Without one, a warning becomes a ColortxWarning.
        told: The messages that the nearest `recording` has had so far.
        file: What a warning is about, if it does not say.
        wording: How the caller names an option.
        progress: Gets a few words as each step starts.
        cancelled: Is set once the call is no longer wanted.
        caches: Whether results may come from the cache, and go into it.
        inputs: The files that the call has opened, which no output may replace.
        in_memory: The content of what the caller gave in place of files, by the names that it goes by.
    """

    listener: Callable[[Message], None] | None = None
    told: Sequence[Message] = ()
    file: str | None = None
    wording: Wording = as_keyword
    progress: Callable[[str], None] | None = None
    cancelled: Event | None = None
    caches: bool = True
    inputs: set[str] | None = None
    in_memory: Mapping[str, bytes] = field(default_factory=dict)


_CALL = ContextVar("call", default=Call())  # noqa: B039  # It is frozen.
present_call = _CALL.get


@contextmanager
def calling(**changes: Any) -> Iterator[None]:
    """Within the block, the present call has these attributes."""
    token = _CALL.set(replace(_CALL.get(), **changes))
    try:
        yield
    finally:
        _CALL.reset(token)
