"""How long work tells of its steps, without printing."""

from collections.abc import Callable

from colortx.calls import present_call

Progress = Callable[[str], None]
"""A function that is called with a few words as each step starts."""


class Cancelled(BaseException):
    """Ends a call that is no longer wanted. Like Ctrl-C, it passes through any handler of errors."""


class Step(str):
    """The words for a step. `done` is about how much of its task lies before it, 0-1, if that is known."""

    done: float | None = None


def starting(words: str, done: float | None = None) -> None:
    """Tell whoever follows the present call that a step starts."""
    stop_if_cancelled()
    if listener := present_call().progress:
        step = Step(words)
        step.done = done
        listener(step)


def stop_if_cancelled() -> None:
    if (event := present_call().cancelled) and event.is_set():
        raise Cancelled
