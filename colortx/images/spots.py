"""Printing spot channels into converted pixels, with the destination's whole gamut."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colortx.arrays import Flags, Floats
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative, relative_to_absolute
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.images import tables
from colortx.images.encoding import WHITE, Encoding
from colortx.images.image import Page
from colortx.images.spot_channels import tints_of
from colortx.images.transform import Transform
from colortx.lut.pixels import Pixels
from colortx.lut.table import Table
from colortx.models.printer import Printer
from colortx.proofing.links import LinkSettings, SolvedLink
from colortx.proofing.spots import TINTS, Overprints, SpotInk
from colortx.separation.device import forward_nodes, forward_table
from colortx.separation.separator import Separator
from colortx.threads import serial_algebra

_FORWARD_NODES = 21


@dataclass(frozen=True, eq=False)
class Medium:
    """Where a conversion ends, as far as spots need to know it. Its tables hold media-relative Lab.

    Attributes:
        space: Its colour space.
        paper: The absolute Lab of its white.
        forward: The table from its values to Lab.
        nearest: Finds its values for a few absolute colours.
        inverse: Makes the table from Lab to its values, which takes a while.
    """

    space: str
    paper: Floats
    forward: Table
    nearest: Callable[[Floats], Floats]
    inverse: Callable[[], Table]

    @classmethod
    def of_separator(cls, separator: Separator) -> Self:
        inks = separator.inks

        def nearest(lab: Floats) -> Floats:
            with serial_algebra():
                return inks.device_values(separator.match(lab).ink)

        def inverse() -> Table:
            with serial_algebra():
                return SolvedLink(lcms.lab_profile(), separator, LinkSettings("relative")).table

        return cls(
            inks.space,
            separator.paper,
            forward_table(separator, min(forward_nodes(inks), _FORWARD_NODES)),
            nearest,
            inverse,
        )

    @classmethod
    def of_profile(cls, profile: Profile) -> Self:
        lab = lcms.lab_profile()
        paper = lcms.transform(np.array(WHITE[profile.space], float), profile, lab, "absolute")
        inverse = tables.profile_table(lab, profile, "relative", False)
        forward = tables.profile_table(profile, lab, "relative", False)
        return cls(
            profile.space, paper, forward, lambda wanted: inverse(absolute_to_relative(wanted, paper)), lambda: inverse
        )

    def lab(self, values: Floats) -> Floats:
        return relative_to_absolute(self.forward(values), self.paper)


class SpotPrinter:
    """Lays the job's spots over its converted process colour.

    Args:
        inks: The spots as the press prints them, each under the name that the job gives it.
        press: The press, as its link sees it.
        process: The conversion of the job's process colour.
        medium: The destination.
        absolute: Whether the destination shows the press's paper, or takes it as its own white.
    """

    def __init__(
        self, inks: Sequence[SpotInk], press: Printer, process: Transform, medium: Medium, *, absolute: bool
    ) -> None:
        def aim(lab: Floats) -> Floats:
            return lab if absolute else relative_to_absolute(absolute_to_relative(lab, press.paper), medium.paper)

        self.inks, self._medium = {ink.spot.name: ink for ink in inks}, medium
        self._aims = {name: replace(ink, ramp=aim(ink.ramp)) for name, ink in self.inks.items()}
        ramps = medium.nearest(np.array([ink.ramp for ink in self._aims.values()]))
        self._alone = {
            name: Transform("GRAY", medium.space, None, Table((TINTS,), ramp))
            for name, ramp in zip(self.inks, ramps, strict=True)
        }
        paper, printed = medium.lab(ramps[0, 0]), medium.lab(process.table.results.reshape(-1, ramps.shape[-1]))
        self._on_paper = {name: ink.on_paper(paper) for name, ink in self._aims.items()}
        self._darkest, self._lock = printed[printed[:, 0].argmin()], threading.Lock()
        self._from_lab: Transform | None = None
        self._overprints: dict[tuple[str, ...], Overprints] = {}

    def solid(self, name: str) -> tuple[Floats, float]:
        """The destination's values for a spot's solid, and the dE00 by which they miss it."""
        values = self._alone[name].table.values[-1]
        return values, float(de00(self._aims[name].ramp[-1], self._medium.lab(values)))

    def print_over(self, result: Pixels, encoding: Encoding, band: Pixels, page: Page) -> None:
        """Add the spots of a band of `page` to `result`, which holds that band's converted colours."""
        tints, names = tints_of(band, page), tuple(spot.name for spot in page.spots)
        count = np.einsum("...i->...", tints > 0, dtype=np.uint8)
        if not (inked := count > 0).any():
            return
        alone = (count == 1) & ~_differs(band[..., : page.encoding.channels], page.encoding.white)
        for column, name in enumerate(names):
            if (where := alone & (tints[..., column] > 0)).any():
                result[where] = self._alone[name](tints[..., column][where][:, None], encoding.dtype)
        if (where := inked & ~alone).any():
            rows = np.hstack([result[where], tints[where]])
            starts = np.append(True, _differs(rows[1:], rows[:-1]))  # Flat colour is worked out once for each run.
            under, over = np.hsplit(rows[starts], [encoding.channels])
            mixes = np.hstack([encoding.decode(under), over / page.encoding.top])
            result[where] = self._overprinted(mixes, names, encoding)[np.cumsum(starts) - 1]

    def _overprinted(self, mixes: Floats, names: tuple[str, ...], encoding: Encoding) -> Pixels:
        with self._lock:
            self._from_lab = self._from_lab or Transform("Lab", self._medium.space, None, self._medium.inverse())
            if names not in self._overprints:
                self._overprints[names] = Overprints([self._on_paper[name] for name in names], self._darkest)

        values, tints = np.hsplit(mixes, [encoding.channels])
        lab = absolute_to_relative(self._overprints[names].lab(self._medium.lab(values), tints), self._medium.paper)
        return self._from_lab(lab.clip([0, -128, -128], [100, 127, 127]), encoding.dtype)


def _differs(first: Pixels, second: Pixels) -> Flags:
    """For each pixel, whether any of its channels differs. This is several times as fast as `any` on a short axis."""
    return np.einsum("...i->...", first != second, dtype=np.uint8) > 0
