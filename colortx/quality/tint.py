"""The even tint within a region: what is left once its edges are trimmed and its specks are left out."""

from dataclasses import astuple, dataclass

from colortx.arrays import Indices
from colortx.models.model import Facts
from colortx.quality.cells import Cells
from colortx.quality.evenness import is_full_of_text, is_patchy, unevenness
from colortx.quality.marks import find_marks
from colortx.quality.mending import replacements
from colortx.quality.scan import Box, Patch, Scan
from colortx.quality.trimming import trimmed


@dataclass(frozen=True, eq=False)
class Tint:
    """The part of a region that is measured, and what was left out of it."""

    region: Box
    """The region as it was given or found."""
    box: Box
    """The same, trimmed."""
    specks: tuple[Box, ...] = ()
    mends: tuple[Indices, Indices] | None = None
    """The rows and columns in the box of the specks' pixels, and of those that take their place."""
    uneven: str | None = None
    """What the region holds, if it is not one even tint."""
    doubt: str | None = None
    """Why its likeness to another tint would prove little."""

    @property
    def facts(self) -> Facts:
        """The keys that each patch of a result has."""
        return {
            "region": list(astuple(self.box)),
            "trimmed_from": None if self.box == self.region else list(astuple(self.region)),
            "specks": [list(astuple(speck)) for speck in self.specks],
            "uneven": self.uneven,
        }

    def patch(self, scan: Scan) -> Patch:
        """Return the tint's pixels, without its specks."""
        if self.mends is None:
            return scan.patch(self.box)
        targets, sources = self.mends
        samples = scan.samples[self.box.slices].copy()
        samples[tuple(targets)] = samples[tuple(sources)]
        return scan.patch_of(samples)


def tint_in(scan: Scan, region: Box) -> Tint:
    """Find the even tint within a region. A clean region comes back whole, and so does one that is not one tint."""
    sharp = Cells.of(scan, region)
    sharp = sharp.part(*trimmed(sharp))
    cells = sharp.descreened()
    marks = find_marks(cells)
    uneven = unevenness(cells) or ("text or lines" if marks.has_type or is_full_of_text(sharp) else None)
    if uneven:
        return Tint(region, region, uneven=uneven)
    mends = None if marks.covered is None else replacements(scan.samples[cells.box.slices], cells, marks.covered)
    doubt = marks.doubt or ("patchy" if not marks.specks and is_patchy(cells) else None)
    return Tint(region, cells.box, marks.specks, mends, doubt=doubt)
