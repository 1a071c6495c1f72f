"""The one place that imports colour-science, which takes over a second to load."""

import functools
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np


@functools.cache
def colour_science() -> Any:
    """The `colour` package, without the notices and the NumPy print options that its import sets off."""
    with warnings.catch_warnings(), np.printoptions():
        warnings.simplefilter("ignore")
        import colour

    return colour


@contextmanager
def quietly() -> Iterator[Any]:
    """The package on its reference scale, and without its notices about resampling."""
    colour = colour_science()
    with warnings.catch_warnings(), colour.domain_range_scale("reference"):
        warnings.simplefilter("ignore")
        yield colour
