"""A measured chart."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from colortx.arrays import Flags, Floats, Indices, as_channels
from colortx.colorimetry.spectra import check_reflectance, check_wavelengths, spectra_to_lab
from colortx.errors import CarriesWarnings, ColortxError
from colortx.measurements.header import condition_in
from colortx.measurements.inks import CMYK, InkSet

ESTIMATE = "EST"
"""The prefix of the sample ID of each patch that a model update has estimated."""
PLACE = re.compile(r"([0-9]{0,3})([A-Za-z]{1,3})([0-9]{1,4})")
"""A patch's place on the sheet: an optional page, letters, and a number."""


@dataclass(frozen=True, eq=False)
class Chart(CarriesWarnings):
    """Ink mixes and what was measured on them, one row per patch.

    Attributes:
        name: A short name for messages and profile descriptions.
        ids: Each patch's sample ID.
        ink: (patches, inks), 0-1, and 0 on bare paper. For an RGB-driven printer it is 1 - RGB.
        lab: (patches, 3), absolute, for D50 and the 2 degree observer. If it is left out, it comes from the spectra.
        spectra: (patches, bands) reflectance from 0 to 1, or None for a chart of colours alone.
        wavelengths: (bands,) in nm, given exactly when `spectra` is.
        keywords: What the file's header says of the chart: origin, copyright, print conditions.
        inks: The inks' names, in the order of `ink`'s columns.
        places: Where each patch lies on the sheet, such as B7, if the file says.
        others: The same print, or its bare paper, as it was read under other measurement conditions.

    Example:
        >>> import colortx
        >>> ink, lab = [[0, 0, 0, 0], [0, 0, 0, 0]], [[95, 0, -2], [94, 0, -2]]
        >>> colortx.Chart("paper", ("1", "2"), ink, lab).averaged().lab.tolist()
        [[94.5, 0.0, -2.0]]
    """

    name: str
    ids: tuple[str, ...]
    ink: Floats
    lab: Floats = field(default_factory=lambda: np.empty(0))
    spectra: Floats | None = None
    wavelengths: Floats | None = None
    keywords: Mapping[str, str] = field(default_factory=dict)
    inks: tuple[str, ...] = CMYK
    places: tuple[str, ...] | None = None
    others: tuple["Chart", ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "ids", tuple(map(str, self.ids)))
        if self.places is not None:
            object.__setattr__(self, "places", tuple(map(str, self.places)))
            if len(self.places) != len(self.ids):
                raise ColortxError(f"a chart needs one place for each of its {len(self.ids)} IDs.")
        widths = {"ink": len(self.inks)}
        if (self.spectra is None) != (self.wavelengths is None):
            raise ColortxError("a chart's spectra and wavelengths must be given together.")
        if self.wavelengths is not None:
            object.__setattr__(self, "wavelengths", np.asarray(self.wavelengths, dtype=float))
            check_wavelengths(self.wavelengths)
            widths["spectra"] = len(self.wavelengths)
        for name, width in (widths | {"lab": 3}).items():
            if name == "lab" and (self.lab is None or np.shape(self.lab) == (0,)):
                if self.spectra is None or self.wavelengths is None:
                    raise ColortxError("a chart needs Lab, or spectra with their wavelengths.")
                object.__setattr__(self, "lab", spectra_to_lab(self.spectra, self.wavelengths))
            values = as_channels(getattr(self, name), width, f"a chart's {name}")
            if values.shape[:-1] != (len(self.ids),):
                raise ColortxError(f"a chart's {name} needs one row for each of its {len(self.ids)} IDs.")
            object.__setattr__(self, name, values)
        if self.spectra is not None:
            check_reflectance(self.spectra)
        if np.any((self.ink < 0) | (self.ink > 1)):
            raise ColortxError("a chart's ink must lie between 0 and 1. Divide percentages by 100.")

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def ink_set(self) -> InkSet:
        """The chart's inks as an `InkSet`, which knows the black channel and whether the printer takes RGB."""
        return InkSet(self.inks)

    @property
    def condition(self) -> str | None:
        """The measurement condition of ISO 13655, M0 to M3, if the file states it."""
        return condition_in(self.keywords)

    @property
    def estimated(self) -> Flags:
        """For each row, whether it is an estimate that a model update added, and not a measurement."""
        return np.array(["ESTIMATED" in self.keywords and name.startswith(ESTIMATE) for name in self.ids], bool)

    @property
    def measured(self) -> Self:
        """The chart without its estimated rows."""
        return self.rows(~self.estimated)

    @property
    def mixes(self) -> Indices:
        """For each row, the row of `averaged` that has its ink."""
        return np.unique(self.ink, axis=0, return_inverse=True)[1].ravel()

    def label(self, row: int) -> str:
        """A patch's name for messages: its sample ID, and its place on the sheet if that is known."""
        name = self.ids[row]
        return name if self.places is None or self.places[row] == name else f"{name} at {self.places[row]}"

    def rows(self, chosen: Indices | Flags) -> Self:
        """The chart of some patches, given by row number or by a mask."""
        rows = np.arange(len(self))[chosen]
        return replace(
            self,
            ids=tuple(self.ids[row] for row in rows),
            ink=self.ink[rows],
            lab=self.lab[rows],
            spectra=None if self.spectra is None else self.spectra[rows],
            places=None if self.places is None else tuple(self.places[row] for row in rows),
        )

    def averaged(self) -> Self:
        """One row per ink mix: the mean of its readings, under the first one's ID. Sorted by ink."""
        mixes = self.mixes
        _, first, counts = np.unique(mixes, return_index=True, return_counts=True)

        def mean(values: Floats) -> Floats:
            return np.column_stack([np.bincount(mixes, column) for column in values.T]) / counts[:, None]

        spectra = None if self.spectra is None else mean(self.spectra)
        return replace(self.rows(first), lab=mean(self.lab), spectra=spectra)


def row_numbers(count: int) -> tuple[str, ...]:
    """The sample IDs "1", "2" and so on, for patches that have none."""
    return tuple(str(row + 1) for row in range(count))


def letters_of(count: int) -> str:
    """The letters that name a strip or a column: 1 is A, 26 is Z and 27 is AA."""
    return letters_of((count - 1) // 26) + chr(ord("A") + (count - 1) % 26) if count else ""


def number_of(letters: str) -> int:
    """The number of the strip or column with these letters, which is the inverse of `letters_of`."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper())))
