"""The control strip and the label that go under a proof. Lengths are in mm, from the strip's top left."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colortx.arrays import Floats
from colortx.measurements.chart import Chart
from colortx.measurements.inks import CMYK
from colortx.measurements.table import number
from colortx.proofing.strips import strip_greys
from colortx.targets.layout import Label, Layout, Sheet

_PER_ROW, _PATCH = 15, 10.0  # With its margins and the paper that a scan starts on, such a row fits across A4.
_WIDTH, _MARGIN = 204.0, 4.0
_TEXT, _LINE, _LETTERS = 2.8, 4.2, 112
SPOT_TINTS = (1.0, 0.5)
_ROUNDING = 0.006  # of ink: a measuring program may save whole percentages

_HUES = [(0, 1, 1, 0), (1, 0, 1, 0), (1, 1, 0, 0)]
# These are skin, sky, foliage, earth, and some muted colours in which a small drift shows.
_PICTORIAL = [(7, 25, 30, 0), (25, 50, 60, 10), (55, 20, 5, 0), (60, 30, 85, 15), (40, 60, 80, 35), (20, 10, 45, 0)]
_PICTORIAL += [(35, 45, 10, 0), (45, 10, 30, 0), (15, 65, 40, 5), (75, 55, 25, 25), (30, 22, 22, 40), (60, 50, 50, 90)]


def process_patches() -> Floats:
    """The strip's 60 mixes of CMYK. Its greys are those of CGATS TR015."""
    ramps = [tint * ink for ink in np.eye(4) for tint in (1, 0.7, 0.4, 0.2, 0.1)]
    ramps += [tint * np.array(hue) for hue in _HUES for tint in (1, 0.7, 0.4, 0.2)]
    shades = [(*hue[:3], 0.4) for hue in (*np.eye(4)[:3], *_HUES)]
    others = [(0, 0, 0, 0), (0, 0, 0, 0.55), (0, 0, 0, 0.85), (1, 1, 1, 0)]
    return np.vstack([ramps, shades, others, strip_greys("Idealliance 2013"), np.array(_PICTORIAL) / 100])


def _in_order() -> Floats:
    process = process_patches()
    return process[np.random.default_rng(0).permutation(len(process))]


def has_spot_rows(chart: Chart) -> bool:
    """Whether a chart is one of our strips, or readings of one, and has patches of spots. Their CMYK is not printed."""
    process = _in_order()
    numbers = np.array([number(key) for key in chart.ids])
    own = np.isin(numbers, np.arange(1, len(process) + 1))
    if chart.inks != CMYK or 2 * own.sum() < len(process) or not np.any(numbers > len(process)):
        return False
    return bool(np.allclose(chart.ink[own], process[numbers[own].astype(int) - 1], atol=_ROUNDING))


def lists_its_spots(chart: Chart, spots: Mapping[int, tuple[str, float]]) -> bool:
    """Whether `spots` names every patch of a strip that is neither a process patch nor the repeat of one."""
    others = np.delete(chart.ink, list(spots), axis=0)
    return bool(np.all(np.abs(others[:, None] - process_patches()).max(axis=2).min(axis=1) < _ROUNDING))


@dataclass(frozen=True, eq=False)
class Strip:
    """A strip for one job.

    Attributes:
        layout: Its patches as CMYK, in the order of reading. A spot's patch has the press's nearest mix there.
        spots: For each patch of a spot, by its row in the layout: the spot's name and its tint.
    """

    layout: Layout
    spots: dict[int, tuple[str, float]]

    @classmethod
    def of(cls, nearest: dict[str, Floats]) -> Self:
        """`nearest` has, for each spot, the press's nearest CMYK to each of `SPOT_TINTS`."""
        process = _in_order()
        named = [(name, tint) for name in nearest for tint in SPOT_TINTS]
        # A scanning instrument needs rows of one length, so the spots' row is filled up with repeats.
        ink = np.vstack([process, *nearest.values(), process[: -len(named) % _PER_ROW]])
        rows = np.arange(len(ink)).reshape(-1, _PER_ROW)
        return cls(Layout(ink, rows, len(rows), "a4", _PATCH), dict(enumerate(named, len(process))))

    def sheet(self, lines: Sequence[str]) -> Sheet:
        """The strip under these lines of text. Each mix is CMYK, and then a tint for each spot."""
        names = list(dict.fromkeys(name for name, _ in self.spots.values()))
        solids = [f"{self.layout.places[row]} {name[:40]}" for row, (name, tint) in self.spots.items() if tint == 1]
        lines = [*lines, *[f"Spots, each with its 50% tint: {', '.join(solids)}"] * bool(solids)]
        printable = ("".join(char if char.isprintable() else " " for char in line) for line in lines)
        wrapped = [part for line in printable for part in textwrap.wrap(line, _LETTERS)]
        labels = [
            Label(_MARGIN, _MARGIN + 1.5 + _LINE * at, text, _TEXT, centred=False) for at, text in enumerate(wrapped)
        ]

        top, count = _MARGIN + _LINE * len(wrapped) + 5, len(self.layout.strips)
        drawn = np.pad(self.layout.ink, [(0, 0), (0, len(names))])
        for row, (name, tint) in self.spots.items():
            drawn[row] = tint * np.eye(drawn.shape[1])[4 + names.index(name)]
        boxes, numbers = self.layout.rows(range(count), _MARGIN - 1, top)
        patches = iter(drawn)
        boxes = [
            replace(box, ink=next(patches) if box.width == _PATCH else np.pad(box.ink, (0, len(names))))
            for box in boxes
        ]
        return Sheet(_WIDTH, top + count * _PATCH + _MARGIN, boxes, labels + numbers)

    def centres(self) -> Floats:
        """Each patch's centre, from the proof's left and bottom edges."""
        sheet = self.sheet([])
        patches = [box for box in sheet.boxes if box.width == _PATCH]
        return np.array([(box.left + _PATCH / 2, sheet.height - box.top - _PATCH / 2) for box in patches])
