"""The colour criteria for a contract proof, after ISO 12647-7:2016."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from colortx.arrays import Flags, Floats
from colortx.colorimetry.difference import de00

LARGEST_STRIP = 200  # different mixes: control strips have under 100, and the full charts over 900
_SMALLEST_STRIP = 5
_GREY = 6.0  # chroma, from neutral or from the paper's own cast


@dataclass(frozen=True)
class Criterion:
    name: str
    measure: str
    value: float | None
    """None if the patches do not cover it."""
    limit: float
    passed: bool | None
    patches: int
    missing: str | None
    """What the chart lacks for it, wholly or in part."""


def judge(ink: Floats, reference: Floats, measured: Floats, paper: Floats | None) -> list[Criterion]:
    """One row per CMYK mix. `paper` is the reference's Lab."""
    difference = de00(reference, measured)
    chromatic = np.linalg.norm((measured - reference)[:, 1:], axis=1)
    chroma = [np.linalg.norm(lab[:, 1:], axis=1) for lab in (reference, measured)]
    hue = np.sqrt(np.maximum(chromatic**2 - (chroma[0] - chroma[1]) ** 2, 0))

    solids = np.all(np.abs(ink[:, None] - np.eye(4)) < 0.003, axis=-1)
    cast = chroma[0] if paper is None else np.linalg.norm(reference[:, 1:] - paper[1:], axis=1)
    cyan, magenta, yellow, black = ink.T
    balanced = (np.abs(magenta - yellow) < 0.06) & (cyan >= magenta) & (ink[:, :3].min(axis=1) > 0) & (black == 0)
    greys = balanced & (np.minimum(chroma[0], cast) < _GREY)
    strip = np.full(len(ink), _SMALLEST_STRIP <= len(ink) <= LARGEST_STRIP)
    chart = np.full(len(ink), len(ink) > LARGEST_STRIP)

    def lacking(inks: str) -> str | None:
        names = [name for name, there in zip(inks, solids.any(axis=0), strict=False) if not there]
        return f"solid {', '.join(names)}" if names else None

    no_grey, no_strip = "greys of C, M and Y", "a control strip by itself"
    no_chart = f"a chart of over {LARGEST_STRIP} mixes"
    return [
        _criterion("Paper", "dE00", np.max, difference, ink.max(axis=1) == 0, 3.0, "bare paper"),
        _criterion("Solids", "max dE00", np.max, difference, solids.max(axis=1), 3.0, partly=lacking("CMYK")),
        _criterion("CMY solids", "max dH", np.max, hue, solids[:, :3].max(axis=1), 2.5, partly=lacking("CMY")),
        _criterion("CMY greys", "mean dCh", np.mean, chromatic, greys, 2.0, no_grey),
        _criterion("CMY greys", "max dCh", np.max, chromatic, greys, 3.5, no_grey),
        _criterion("Control strip", "mean dE00", np.mean, difference, strip, 2.5, no_strip),
        _criterion("Control strip", "max dE00", np.max, difference, strip, 5.0, no_strip),
        _criterion("Full chart", "mean dE00", np.mean, difference, chart, 2.5, no_chart),
        _criterion(
            "Full chart", "95th percentile dE00", lambda v: np.percentile(v, 95), difference, chart, 5.0, no_chart
        ),
    ]


def _criterion(
    name: str,
    measure: str,
    summary: Callable[[Floats], float | np.floating],
    values: Floats,
    rows: Flags,
    limit: float,
    needs: str | None = None,
    partly: str | None = None,
) -> Criterion:
    if not rows.any():
        return Criterion(name, measure, None, limit, None, 0, needs or partly)
    value = float(summary(values[rows]))
    return Criterion(name, measure, value, limit, value <= limit, int(rows.sum()), partly)
