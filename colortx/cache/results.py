"""Doing a piece of work once, and later giving its result, warnings and notes again."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from colortx.cache.keys import Key, NoKeyError
from colortx.cache.store import Store
from colortx.calls import present_call
from colortx.errors import ColortxError, in_silence, recording, tell
from colortx.messages import Message

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class _Saved(Generic[_Result]):
    result: _Result
    messages: list[Message]


def cached(kind: str, inputs: object, form: type[_Result], work: Callable[[], _Result]) -> _Result:
    """The result of `work`, from the cache if it was done before.

    Args:
        kind: What the result is, as one word.
        inputs: Everything that the result, its warnings and its notes depend on. `Key` says what it may hold.
        form: The result's type, of plain values, dataclasses and arrays of floats. It is saved as MessagePack.
        work: Makes the result.
    """
    import msgspec

    if not present_call().caches or (key := _key(inputs)) is None:
        return work()
    store, name = Store.usual(), f"{key}.{kind}"
    if (data := store.read(name)) is not None:
        with contextlib.suppress(msgspec.DecodeError):
            named, body = msgspec.msgpack.decode(data, type=tuple[dict[int, str], msgspec.Raw])
            if all(key.paths[at] == path for at, path in named.items()):
                saved = msgspec.msgpack.decode(body, type=_Saved[form], dec_hook=_array)  # type: ignore[valid-type]
                tell(*saved.messages)
                return saved.result
    with recording() as messages:
        result = work()
    if str(_key(inputs)) == str(key):  # Otherwise a file changed while it was in use.
        with contextlib.suppress(UnicodeError):  # A file's name may be no valid text.
            content = msgspec.msgpack.encode(_Saved(result, messages), enc_hook=lambda value: value.tolist())
            # A result that names a file by its path, as in a warning, holds only for a file of that path.
            named = {at: path for at, path in enumerate(key.paths) if path.encode() in content}
            store.write(name, msgspec.msgpack.encode((named, msgspec.Raw(content))))
    return result


def step(method: Callable[[Any], _Result]) -> "_Step[_Result]":
    """A `cached_property` that gives its warnings and notes at every use, so that `cached` work never misses them."""
    return _Step(method)


@contextlib.contextmanager
def in_advance(*uses: Callable[[], object]) -> Iterator[None]:
    """While the block runs, use some steps in another thread, so that they are ready. The block must not use them.

    That happens in silence. Their warnings, notes and errors come at their next use, and so in a fixed order.
    """

    def use_all() -> None:
        with in_silence(), contextlib.suppress(ColortxError):
            for use in uses:
                use()

    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(copy_context().run, use_all)
        yield
    work.result()


class _Step(Generic[_Result]):
    def __init__(self, method: Callable[[Any], _Result]) -> None:
        self._method, self._name = method, f"_done_{method.__name__}"
        functools.update_wrapper(self, method)  # type: ignore[arg-type]

    def __get__(self, owner: Any, kind: type | None = None) -> _Result:
        if (done := vars(owner).get(self._name)) is not None:
            tell(*done.messages)
            return done.result
        with recording() as messages:
            result = self._method(owner)
        vars(owner)[self._name] = _Saved(result, messages)
        return result


def _key(inputs: object) -> Key | None:
    try:
        return Key(inputs)
    except NoKeyError:
        return None


def _array(kind: type, values: Any) -> Any:
    return np.array(values, float)
