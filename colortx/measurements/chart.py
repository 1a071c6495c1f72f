"""A measured chart."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from colortx.arrays import Floats, as_channels
from colortx.colorimetry.spectra import check_wavelengths
from colortx.errors import ColortxError

CMYK = ("C", "M", "Y", "K")


@dataclass(frozen=True, eq=False)
class Chart:
    """Ink mixes and what was measured on them, one row per patch.

    Attributes:
        name: A short name for messages and profile descriptions.
        ids: Each patch's sample ID.
        ink: (patches, inks), 0-1.
        lab: (patches, 3), absolute, for D50 and the 2 degree observer.
        spectra: (patches, bands) reflectance factors, or None for a chart of colours alone.
        wavelengths: (bands,) in nm, given exactly when `spectra` is.
        keywords: What the file's header says of the chart: origin, copyright, print conditions.
        inks: The inks' names, in the order of `ink`'s columns.
    """

    name: str
    ids: tuple[str, ...]
    ink: Floats
    lab: Floats
    spectra: Floats | None = None
    wavelengths: Floats | None = None
    keywords: Mapping[str, str] = field(default_factory=dict)
    inks: tuple[str, ...] = CMYK

    def __post_init__(self) -> None:
        object.__setattr__(self, "ids", tuple(map(str, self.ids)))
        widths = {"ink": len(self.inks), "lab": 3}
        if (self.spectra is None) != (self.wavelengths is None):
            raise ColortxError("a chart's spectra and wavelengths must be given together.")
        if self.wavelengths is not None:
            object.__setattr__(self, "wavelengths", np.asarray(self.wavelengths, dtype=float))
            check_wavelengths(self.wavelengths)
            widths["spectra"] = len(self.wavelengths)
        for name, width in widths.items():
            values = as_channels(getattr(self, name), width, f"a chart's {name}")
            if values.shape[:-1] != (len(self.ids),):
                raise ColortxError(f"a chart's {name} needs one row for each of its {len(self.ids)} IDs.")
            object.__setattr__(self, name, values)
        if np.any((self.ink < 0) | (self.ink > 1)):
            raise ColortxError("a chart's ink must lie between 0 and 1. Divide percentages by 100.")

    def __len__(self) -> int:
        return len(self.ids)

    def averaged(self) -> Self:
        """One row per ink mix: the mean of its readings, under the first one's ID. Rows are sorted by ink."""
        ink, first, group, counts = np.unique(
            self.ink, axis=0, return_index=True, return_inverse=True, return_counts=True
        )

        def mean(values: Floats) -> Floats:
            total = np.zeros((len(ink), values.shape[1]))
            np.add.at(total, group.ravel(), values)
            return total / counts[:, None]

        spectra = None if self.spectra is None else mean(self.spectra)
        return replace(self, ids=tuple(self.ids[row] for row in first), ink=ink, lab=mean(self.lab), spectra=spectra)
