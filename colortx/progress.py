"""How long work tells of its steps, without printing."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Is called with a few words as each step starts."""


def silent(step: str) -> None:
    """The Progress that tells nobody."""
