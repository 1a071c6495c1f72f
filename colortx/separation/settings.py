"""The choices that decide a separation."""

from dataclasses import dataclass
from numbers import Real

from colortx.errors import ColortxError, require_choice
from colortx.separation.black import PRESETS


@dataclass(frozen=True)
class Separation:
    """How colours are split into inks. Ink is 0-1 here, so a limit of 300% is 3.0.

    Attributes:
        ink_limit: The highest sum of the four inks, from 1 to 4.
        black: How much of a grey is printed with black: none, ucr, light, medium, heavy or max.
        black_start: Where on the grey scale black begins, from 0 (paper) towards 1 (the darkest
            black). None takes the usual start for `black`.
        black_limit: The highest amount of black.
    """

    ink_limit: float = 3.0
    black: str = "medium"
    black_start: float | None = None
    black_limit: float = 1.0

    def __post_init__(self) -> None:
        require_choice("black generation", self.black, PRESETS)
        _require_range("ink limit", self.ink_limit, 1, 4)
        _require_range("black limit", self.black_limit, 0, 1)
        if 0 < self.black_limit <= 0.01:
            raise ColortxError(
                f"a black limit of {100 * self.black_limit:g}% looks like a fraction. Give it in percent."
            )
        if self.black_start is not None:
            _require_range("black start", self.black_start, 0, 0.95)
            if self.black == "none":
                raise ColortxError("a black start contradicts the black generation 'none'. Leave one of them out.")

    def __str__(self) -> str:
        text = f"{100 * self.ink_limit:g}% ink, {'no' if self.black == 'none' else self.black} black"
        if self.black_start is not None:
            text += f" from {100 * self.black_start:g}%"
        return text + (f" up to {100 * self.black_limit:g}%" if self.black_limit < 1 else "")

    @property
    def highest_black(self) -> float:
        return 0.0 if self.black == "none" else self.black_limit


def _require_range(what: str, value: float, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ColortxError(f"the {what} must be a number, not {value!r}.")
    if not low <= value <= high:
        raise ColortxError(f"the {what} is {100 * value:g}%, and must be from {low:.0%} to {high:.0%}.")
