"""The base class of fitted models, which are printers that can be fitted to a chart, saved and restored."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError
from colortx.measurements.chart import Chart
from colortx.models.printer import Accuracy, Printer

_LARGEST = 1e9  # No fit gives a larger parameter. NaN fails the comparison with it too.

Parameters = Mapping[str, Any]
"""A model's saved state, as plain JSON values: numbers, nested lists of them, and further mappings."""

Facts = dict[str, Any]
"""Results for people to read, as plain JSON values with ink and areas in percent."""


class Model(Printer):
    """A printer fitted to a chart. It keeps the whole chart, outliers included.

    Attributes:
        misread: The chart's rows that were left out of the fit as outliers.
        cross_validated: The error on patches that the fit was not shown, if that is known.

    Example:
        >>> import colortx
        >>> press = colortx.fit("fogra39")
        >>> press.kind, len(press.chart), press.misread
        ('hybrid', 1617, ())
    """

    kind: ClassVar[str]
    """The name for `--model` and in the model file."""
    needs_spectra: ClassVar[bool] = False
    chart: Chart
    misread: tuple[int, ...] = ()
    cross_validated: Accuracy | None = None

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.name = chart.name
        self.inks = chart.inks
        self.model_kind = self.kind

    @property
    def inliers(self) -> Chart:
        """The chart without its misread patches."""
        return self.chart.rows(np.delete(np.arange(len(self.chart)), self.misread))

    def on_paper(self) -> Self:
        """Return the model with the measured paper as its white. One that can miss the paper overrides this."""
        return self

    @classmethod
    @abstractmethod
    def require(cls, chart: Chart) -> None:
        """Raise a ColortxError that says what an averaged chart lacks, if this model cannot be fitted to it."""

    @classmethod
    @abstractmethod
    def fit(cls, chart: Chart) -> Self:
        """Fit the model to a chart that `require` accepts, using every patch without screening for outliers."""

    @abstractmethod
    def learned(self) -> Facts:
        """Return the fitted quantities that `inspect` shows for this kind of model."""

    @abstractmethod
    def parameters(self) -> Parameters:
        """Return everything that `restore` needs, apart from the chart."""

    @classmethod
    @abstractmethod
    def restore(cls, chart: Chart, parameters: Parameters) -> Self:
        """Rebuild a model from its chart and its saved `parameters`, without fitting again."""


def saved_array(parameters: Parameters, key: str, *shape: int | None) -> Floats:
    """Return one saved parameter as an array, after checking its shape and range. None in `shape` allows any length."""
    array = np.array(parameters[key], dtype=float)
    fits = array.ndim == len(shape) and all(want in (None, got) for want, got in zip(shape, array.shape, strict=True))
    if not fits or not np.all(np.abs(array) < _LARGEST):
        raise damaged(key)
    return array


def damaged(key: str) -> ColortxError:
    """Return the error to raise for an invalid parameter in a model file."""
    return ColortxError(f"its parameter {key!r} is damaged. Fit the chart again.")
