"""What a user chose for a printer, in a call or in a recipe. Each field is the option of its name, or None."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from colortx.files import FilePath
from colortx.inputs.declaring import given_for, settings_from
from colortx.inputs.options import Illuminants, ReadingOptions
from colortx.inputs.sources import Source
from colortx.separation.settings import Curve, InkMax


@dataclass(frozen=True)
class InkChoice:
    """The settings for ink and black. The printer supplies the rest of a `Separation`."""

    ink_limit: float | None = None
    black: str | None = None
    black_start: float | None = None
    black_limit: float | None = None
    black_width: float | None = None
    black_curve: Curve | None = None
    neutral_black: bool | None = None
    min_dot: float | None = None
    ink_max: InkMax | None = None
    grain: FilePath | None = None
    grain_margin: float | None = None
    tables: str | None = None

    @property
    def given(self) -> dict[str, Any]:
        """The settings that were chosen, by name."""
        return given_for(self, vars(self))

    @property
    def chooses_black(self) -> bool:
        """Whether a black generation was chosen."""
        return bool(self.given.keys() & {"black", "black_start", "black_width", "black_curve", "grain"})


@dataclass(frozen=True)
class LightChoice:
    """The lights, before they are opened as a `Viewing`."""

    illuminant: Illuminants = None
    observer: int | None = None
    spectra_from: Source | None = None
    uv: float | None = None
    brighteners: bool | None = None

    def over(self, other: Self) -> Self:
        """This choice, with the other's wherever it makes none."""
        return replace(other, **given_for(self, vars(self)))


@dataclass(frozen=True)
class PrinterChoice:
    """The readings and the model to take, and how to make a profile of them. It takes the place of a recipe's.

    Attributes:
        separation: The settings for ink and black.
        offers_reference: Whether the command has the option `reference`, so that a message may advise it.
    """

    model: str | None = None
    condition: str | None = None
    reference: Source | None = None
    inks: str | Sequence[str] | None = None
    printed_through: FilePath | None = None
    curves: FilePath | None = None
    icc_version: int | None = None
    source_gamut: FilePath | None = None
    compact: bool | None = None
    separation: InkChoice = field(default_factory=InkChoice)
    offers_reference: bool = False

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """From a call's options, or a recipe's keys."""
        separation = settings_from(InkChoice, options)
        offers_reference = ReadingOptions.__annotations__.keys() <= options.keys()
        return cls(**given_for(cls, options), separation=separation, offers_reference=offers_reference)
