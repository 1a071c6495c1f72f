"""Laying patches out on sheets, in strips for a hand-held instrument. Lengths are in mm, from the top left."""

from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats, Indices
from colortx.colorimetry.difference import de76
from colortx.errors import ColortxError
from colortx.measurements.chart import letters_of
from colortx.measurements.inks import CMYK, InkSet
from colortx.targets.usual_press import usual_lab

PAPERS = {"a4": (210.0, 297.0), "a3": (297.0, 420.0), "letter": (215.9, 279.4)}

_MARGIN, _HEAD = 10.0, 16.0
_LABEL, _LEADER = 7.0, 12.0  # The room for a strip's name, and for the bare paper on which a scan starts and ends.
SPACER = 1.0
_SENSED = np.array([4, 1, 1])  # L* counts more than a* and b*, as a step in lightness shows in every band.
_LONGEST_STRIP = 240.0  # This is the longest strip that an instrument's ruler can guide.
_MOST_STRIPS = 26 * 27  # A to ZZ, as far as Argyll counts
PADDING = -1


@dataclass(frozen=True, eq=False)
class Box:
    """A rectangle filled with one ink mix: a patch or a spacer."""

    left: float
    top: float
    width: float
    height: float
    ink: Floats


@dataclass(frozen=True)
class Label:
    """Black text that is centred on the point (x, y), or starts at it."""

    x: float
    y: float
    text: str
    size: float = 3.0
    centred: bool = True


@dataclass(frozen=True)
class Sheet:
    """One page of a chart, ready to draw."""

    width: float
    height: float
    boxes: list[Box]
    labels: list[Label]


@dataclass(frozen=True, eq=False)
class Layout:
    """A chart's patches in the order of reading, with the name of the paper size and the side of a patch in mm."""

    ink: Floats
    strips: Indices
    """The row of `ink` at each place, shaped (strips, patches per strip).

    Places left over at the end are marked PADDING, and print as bare paper.
    """
    per_sheet: int
    """The number of strips on a full sheet."""
    paper: str
    patch: float
    inks: InkSet = CMYK

    @classmethod
    def of(cls, ink: Floats, paper: str, patch: float, inks: InkSet = CMYK) -> "Layout":
        """Lay out rows of ink, shuffled so that uneven printing shows as noise and is not taken for a tone curve."""
        width, height = PAPERS[paper]
        room = min(width - 2 * (_MARGIN + _LEADER) - _LABEL, _LONGEST_STRIP)
        count = -(-len(ink) // int((room - SPACER) // (patch + SPACER)))
        if count > _MOST_STRIPS:
            raise ColortxError(f"that takes {count} strips, and {_MOST_STRIPS} can be named. Make the patches smaller.")
        per_sheet = int((height - 2 * _MARGIN - _HEAD) // patch)
        # Use a few more strips if that avoids padding and takes no further sheet.
        most = min(int(1.3 * count) + 1, -(-count // per_sheet) * per_sheet, _MOST_STRIPS)
        count = next((strips for strips in range(count, most + 1) if len(ink) % strips == 0), count)
        rows = np.full(count * -(-len(ink) // count), PADDING)
        rows[: len(ink)] = np.arange(len(ink))
        shuffled = ink[np.random.default_rng(0).permutation(len(ink))]
        return cls(shuffled, rows.reshape(count, -1), per_sheet, paper, patch, inks)

    @property
    def places(self) -> list[str]:
        """The name of each place, such as A1, for the patches and then for the padding."""
        return [f"{letters_of(strip + 1)}{step + 1}" for strip, step in np.ndindex(self.strips.shape)]

    @property
    def padded(self) -> Floats:
        """The rows of `ink`, followed by bare paper for the padding."""
        return np.pad(self.ink, [(0, self.strips.size - len(self.ink)), (0, 0)])

    @property
    def sheet_strips(self) -> list[range]:
        """The indices of the strips on each sheet."""
        every = range(len(self.strips))
        return [every[start : start + self.per_sheet] for start in every[:: self.per_sheet]]

    def sheets(self, title: str, advice: str) -> list[Sheet]:
        """Return the pages to draw, each headed by the title and a line of advice."""
        pages, sheets = self.sheet_strips, []
        for page, strips in enumerate(pages, 1):
            boxes, labels = self.rows(strips, _MARGIN, _MARGIN + _HEAD)
            heading = [
                Label(_MARGIN, _MARGIN + 2, f"{title}, sheet {page} of {len(pages)}", 3.2, centred=False),
                Label(_MARGIN, _MARGIN + 7, advice, 2.6, centred=False),
            ]
            sheets.append(Sheet(*PAPERS[self.paper], boxes, heading + labels))
        return sheets

    def rows(self, strips: range, margin: float, top: float) -> tuple[list[Box], list[Label]]:
        """Return the patches and spacers of some strips, with the strips' letters beside and the numbers above them."""
        ink, pitch = self.padded.reshape(*self.strips.shape, -1), self.patch + SPACER
        left, steps = margin + _LABEL + _LEADER, range(ink.shape[1])
        boxes: list[Box] = []
        labels = [Label(left + SPACER + step * pitch + self.patch / 2, top - 2.5, str(step + 1)) for step in steps]
        for line, strip in enumerate(strips):
            y = top + line * self.patch
            labels.append(Label(margin + _LABEL / 2, y + self.patch / 2, letters_of(strip + 1)))
            for step, spacer in enumerate(_spacers(ink[strip], self.inks)):
                boxes.append(Box(left + step * pitch, y, SPACER, self.patch, spacer))
            for step in steps:
                boxes.append(Box(left + SPACER + step * pitch, y, self.patch, self.patch, ink[strip, step]))
        return boxes, labels


def spacer_inks(inks: InkSet) -> Floats:
    """Return the mixes that a spacer may have: paper, each solid, and for RGB also black. None exceeds an ink limit."""
    return np.vstack([np.zeros(len(inks)), np.eye(len(inks)), np.ones((int(inks.is_rgb), len(inks)))])


def _spacers(strip: Floats, inks: InkSet) -> Floats:
    """Return the spacer for each gap and both ends of a strip: the mix that contrasts most with both its neighbours.

    The instrument finds the edges of the patches by that contrast.
    """
    choices = spacer_inks(inks)
    contrast = de76(
        _SENSED * usual_lab(np.pad(strip, [(1, 1), (0, 0)]), inks)[:, None], _SENSED * usual_lab(choices, inks)
    )
    return choices[np.minimum(contrast[:-1], contrast[1:]).argmax(axis=1)]
