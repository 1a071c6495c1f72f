"""The settings of a separation: ink limits, black generation and the minimum dot."""

import itertools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import Any, Literal, Self, get_args

from colortx.errors import ColortxError, about, require_choice

Black = Literal["none", "ucr", "light", "medium", "heavy", "max"]
"""The black generations that are chosen by name. `black.GENERATIONS` has their functions."""
BLACKS = get_args(Black)
CUSTOM = "custom"
BY_GRAIN = "grain"
_USUAL_MARGIN = 0.1
LARGEST_MIN_DOT = 0.25
INKS = ("C", "M", "Y", "K")  # not imported, since the command line loads this module before NumPy

Curve = Sequence[Sequence[float]]
"""A black curve, as pairs of darkness and black, both 0-1."""

InkMax = Mapping[str, float]
"""The limits on individual inks, 0-1, keyed by their letters."""

_OF_GRAIN = ("grain", "grain_margin", "graininess")
CONTRADICTED = {
    "none": ("black_start", "black_width", "black_curve", *_OF_GRAIN),
    "max": ("black_width", "black_curve", *_OF_GRAIN),
    CUSTOM: ("black_start", *_OF_GRAIN),
    BY_GRAIN: ("black_start", "black_width", "black_curve"),
} | dict.fromkeys(("ucr", "light", "medium", "heavy"), ("black_curve", *_OF_GRAIN))
"""For each black generation, these are the settings that cannot be combined with it."""

Tables = Literal["draft", "normal"]
DRAFT_REMARK = "draft tables"


@dataclass(frozen=True)
class Nodes:
    """The nodes on each axis of the colorimetric table, of the smoothed tables, and of the black generation's."""

    exact: int
    smooth: int
    black: int


NODES = {"draft": Nodes(17, 17, 13), "normal": Nodes(41, 33, 29)}


def _usual_tables() -> str:
    tables = os.environ.get("COLORTX_TABLES", "").lower() or "normal"
    require_choice("value of COLORTX_TABLES", tables, NODES)
    return tables


@dataclass(frozen=True)
class Separation:
    """How colours are split into inks. Ink is 0-1 here, so a limit of 300% is 3.0.

    Attributes:
        ink_limit: The total ink limit (TAC): the highest sum of the inks, from 1 to 4.
        black: How much of a grey is printed with black: none, ucr, light, medium, heavy or max; or custom or grain.
        black_start: Where on the grey scale black begins, from 0 (paper) towards 1 (the darkest
            black). None selects the usual start for `black`.
        black_limit: The highest amount of black.
        black_width: How far black reaches into saturated colours, 0-1. None selects 0.5.
        black_curve: The black along the greys, if `black` is custom.
        neutral_black: Whether black must have no cast, however much lighter that makes it.
        min_dot: The minimum dot. No ink gets a tint between 0 and this.
        ink_max: The limits on individual inks, keyed by their letters.
        grain: The printer's grain file, if `black` is grain.
        grain_margin: By what share a colour may be rougher than its smoothest mix. None selects 0.1.
        tables: How fine the tables from colour to ink are: draft or normal. COLORTX_TABLES sets the default.
        graininess: The model of that file, from the printer's inks to their graininess, once it has been opened.
    """

    ink_limit: float = 3.0
    black: str = "medium"
    black_start: float | None = None
    black_limit: float = 1.0
    black_width: float | None = None
    black_curve: Curve | None = None
    neutral_black: bool = False
    min_dot: float = 0.0
    ink_max: InkMax | None = None
    grain: Path | None = None
    grain_margin: float | None = None
    tables: str = field(default_factory=_usual_tables)
    graininess: Callable[[Any], Any] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.grain is not None:
            object.__setattr__(self, "grain", Path(self.grain))
        elif self.grain_margin is not None:
            raise ColortxError("a grain margin serves only with a grain file. Give one with --grain.")
        if {CUSTOM: self.black_curve, BY_GRAIN: self.grain}.get(str(self.black)) is None:
            require_choice("black generation", self.black, BLACKS)
        for name in CONTRADICTED[self.black]:
            if getattr(self, name) is not None:
                others = {CUSTOM: "a black curve", BY_GRAIN: "a grain file"}
                other, own = others.get(self.black, f"the black generation {self.black!r}"), name.replace("_", " ")
                cause = f"a {own}{' file' * (own == 'grain')} contradicts {other}."
                raise ColortxError(f"{cause} Leave one of them out.", option=name)
        if 0 < self.black_limit <= 0.01:
            raise ColortxError(
                f"a black limit of {100 * self.black_limit:g}% looks like a fraction. Give it in percent.",
                option="black_limit",
            )
        if self.black_curve is not None:
            with about("black_curve"):
                object.__setattr__(self, "black_curve", _checked_curve(self.black_curve))
        if 0 < self.min_dot < 0.002:
            raise ColortxError(
                f"a minimum dot of {100 * self.min_dot:g}% looks like a fraction. Give it in percent.", option="min_dot"
            )
        if self.ink_max is not None:
            with about("ink_max"):
                object.__setattr__(self, "ink_max", _checked_maxima(self.ink_max))
        black = [("K", self.black_limit)] * (self.black != "none")
        for name, highest in [*(self.ink_max or {}).items(), *black]:
            if 0 < highest < self.min_dot:
                raise ColortxError(
                    f"the minimum dot of {100 * self.min_dot:g}% contradicts the limit of {100 * highest:g}% on "
                    f"{name}. Lower the dot, or raise that limit.",
                    option="min_dot",
                )

    def __str__(self) -> str:
        """Describe the settings. Different settings give different texts, so profiles can be told apart by name."""
        text = f"{100 * self.ink_limit:g}% ink, {'no' if self.black == 'none' else self.black} black"
        if self.grain is not None:
            text = text.replace("grain black", f"black by {self.grain.stem} within {100 * self.margin:g}%")
        if self.black_curve is not None:
            text += " " + " ".join(f"{100 * tone:g}:{100 * black:g}" for tone, black in self.black_curve[1:])
        if self.black_start is not None:
            text += f" from {100 * self.black_start:g}%"
        if self.black_limit < 1 and self.black != "none":
            text += f" up to {100 * self.black_limit:g}%"
        if self.black_width is not None:
            text += f", width {100 * self.black_width:g}%"
        if self.ink_max:
            text += ", max " + " ".join(f"{name}{100 * amount:g}" for name, amount in self.ink_max.items())
        if self.min_dot:
            text += f", min dot {100 * self.min_dot:g}%"
        if self.neutral_black:
            text += ", neutral black"
        return f"{text}, {DRAFT_REMARK}" if self.is_draft else text

    @property
    def is_draft(self) -> bool:
        return self.tables == "draft"

    @property
    def nodes(self) -> Nodes:
        return NODES[self.tables]

    @property
    def margin(self) -> float:
        return _USUAL_MARGIN if self.grain_margin is None else self.grain_margin

    def highest_of(self, inks: Sequence[str], black: int | None) -> tuple[float, ...]:
        """The highest amount of each of a printer's inks, after `ink_max`, the black limit and the black generation.

        `black` is the number of the ink that serves as black.
        """
        names = [name.upper() for name in inks]
        for name in self.ink_max or ():
            require_choice("ink", name, names, "ink_max")
        highest = [(self.ink_max or {}).get(name, 1.0) for name in names]
        if black is not None:
            highest[black] = 0.0 if self.black == "none" else min(highest[black], self.black_limit)
        return tuple(highest)

    @property
    def allows_kept_black(self) -> bool:
        """Whether a link may preserve black, which needs a black generation and no black limit.

        A limit on K in `ink_max` does not prevent it, since solid black then prints at that limit.
        """
        return self.black != "none" and self.black_limit == 1

    def changed(self, **given: Any) -> Self:
        """Return a copy with the given settings. A new black generation resets the old settings that contradict it."""
        if "black_curve" in given:
            given.setdefault("black", CUSTOM)
        if "grain" in given:
            given.setdefault("black", BY_GRAIN)
        black = given.get("black")
        if isinstance(black, str):
            given = dict.fromkeys(CONTRADICTED.get(black, ())) | given
        if given.get("black_limit") == 0 and black not in (None, "none"):
            raise ColortxError(
                f"a black limit of 0% contradicts the black generation {black!r}. Leave one of them out.",
                option="black_limit",
            )
        return replace(self, **given)


def parse_ink_max(text: str) -> InkMax:
    """Parse limits in percent, written as C=95,K=90, into amounts of 0-1."""
    try:
        parts = (part.split("=") for part in text.split(","))
        pairs = [(name.strip().upper(), float(amount)) for name, amount in parts]
    except ValueError:
        raise ColortxError(f"the limits {text!r} are not ink=percent pairs, such as C=95,K=90.") from None
    if len(dict(pairs)) < len(pairs):
        raise ColortxError(f"the limits {text!r} name an ink twice. Give each once.")
    return {name: amount / 100 for name, amount in pairs}


def _checked_maxima(given: Any) -> InkMax:
    """Validate limits on individual inks, and return them, CMYK first, without those of 100%."""
    if not isinstance(given, Mapping):
        raise ColortxError("the limits for each ink must map letters to amounts, such as {'C': 0.95, 'K': 0.9}.")
    maxima = {str(name).upper(): amount for name, amount in given.items()}
    if len(maxima) < len(given):
        raise ColortxError("the limits for each ink name one twice. Give each once.")
    for name, amount in maxima.items():
        _require_range(f"limit on {name}", amount, 0.1, 1)
    names = [*INKS, *sorted(maxima.keys() - set(INKS))]
    return {name: float(maxima[name]) for name in names if maxima.get(name, 1) < 1}


def _checked_curve(curve: Any) -> Curve:
    """Validate a black curve, and return it starting at (0, 0). Past its last point a black curve stays level."""
    try:
        points = [(tone, black) for tone, black in curve]
    except (TypeError, ValueError):
        points = []
    if not points:
        raise ColortxError("the black curve must be pairs of darkness and black.")
    for tone, black in points:
        _require_range("black curve's darkness", tone, 0, 1)
        _require_range("black curve's black", black, 0, 1)
    if points[-1][0] <= 0.01:
        raise ColortxError("the black curve ends at 1% darkness or less. Give it in percent, up to the shadows.")
    if points[0][0] > 0:
        points.insert(0, (0, 0))
    if points[0][1] > 0:
        raise ColortxError("the black curve puts black on bare paper. Start it at 0% black.")
    for (tone, black), (next_tone, next_black) in itertools.pairwise(points):
        if next_tone <= tone or next_black < black:
            raise ColortxError(
                f"the black curve turns back after {100 * tone:g}% darkness. "
                "From each point to the next, darkness must rise and black must not fall."
            )
    return tuple((float(tone), float(black)) for tone, black in points)


def _require_range(what: str, value: float, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ColortxError(f"the {what} must be a number, not {value!r}.")
    if not low <= value <= high:
        raise ColortxError(f"the {what} is {100 * value:g}%, and must be from {low:.0%} to {high:.0%}.")
