"""A PDF's plates and total ink, as facts, as a table and as pictures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from colortx.errors import listed
from colortx.images.image import Page, regrouped
from colortx.measurements.finishing import ASKED
from colortx.reports import plots
from colortx.reports.pages import page as html_page
from colortx.reports.sections import Facts, Section, tabulated
from colortx.reports.summary import Lines

PICTURED_PAGES = 24
_PROCESS = ("Cyan", "Magenta", "Yellow", "Black")
_SIDE = 480  # pixels
_ROUNDING = 2  # Four plates of 8 bits may round up by this many codes in all.
_OVER = (1, 0, 0.25)


@dataclass(frozen=True, eq=False)
class Coverage:
    """One page's ink.

    Attributes:
        inks: The names of its plates: the process inks, and then the spots that it prints.
        highest, highest_process: The most ink in a pixel of its bleed box, with and without spots, where 1 is 100%.
            Registration marks, which print in every ink, lie outside that.
        share_over: The share of that box that is over the limit.
        plates: (plates, rows, columns), a small copy of each plate, 0-255.
        over: For each pixel of those, whether any part of it is over the limit.
    """

    inks: list[str]
    highest: float
    highest_process: float
    share_over: float
    plates: NDArray[np.uint8]
    over: NDArray[np.bool_]

    @classmethod
    def of(cls, page: Page, limit: float) -> Self:
        factor = math.ceil(max(page.width, page.height) / _SIDE)
        starts, names = np.arange(0, page.width, factor), [*_PROCESS, *(spot.name for spot in page.spots)]
        widths, used = np.diff(starts, append=page.width)[:, None], np.arange(len(names)) < len(_PROCESS)
        highest = process = count = 0
        small, over = [], []
        rows, columns = _within_bleed(page)
        for number, band in enumerate(regrouped(page.bands, factor)):
            counted = np.outer(rows[number * factor :][: len(band)], columns)
            total = np.einsum("...i->...", band, dtype=np.uint16) * counted
            sums = band.sum(axis=0, dtype=np.uint32)
            highest, beyond = max(highest, int(total.max())), total > 255 * limit + _ROUNDING
            process = max(process, int((np.einsum("...i->...", band[..., :4], dtype=np.uint16) * counted).max()))
            count, used = count + int(np.count_nonzero(beyond)), used | sums.any(axis=0)
            small.append(np.rint(np.add.reduceat(sums, starts) / (widths * len(band))).astype(np.uint8))
            over.append(np.logical_or.reduceat(beyond.any(axis=0), starts))
        inks, plates = (
            [name for name, there in zip(names, used, strict=True) if there],
            np.moveaxis(np.array(small), -1, 0)[used],
        )
        return cls(inks, highest / 255, process / 255, count / int(rows.sum() * columns.sum()), plates, np.array(over))

    def picture(self) -> str:
        """Each plate in grey, and last the map of the ink over the limit."""
        shape, columns = self.over.shape, min(len(self.inks) + 1, 4 if len(self.inks) > 4 else 5)
        rows, size = math.ceil((len(self.inks) + 1) / columns), 2.7 / columns
        figure = plots.new_figure(2.7, rows * (size * 1.2 * min(shape[0] / shape[1], 2) + 0.15))
        total = 1 - 0.6 * np.dstack([self.plates.sum(axis=0) / (255 * max(self.highest, 1))] * 3).clip(max=1)
        total[self.over] = _OVER
        shown = [*zip(self.inks, 255 - self.plates, strict=True), ("Over the limit, in red", total)]
        for at, (name, pixels) in enumerate(shown):
            axes = figure.add_subplot(rows, columns, at + 1, xticks=[], yticks=[])
            axes.imshow(pixels, cmap="gray", vmin=0, vmax=255, interpolation="none")
            axes.set_title(f"Plate {at + 1}" if 4 <= at < len(self.inks) else name, fontsize=9)
        return plots.picture(figure)


def _within_bleed(page: Page) -> list[NDArray[np.bool_]]:
    """Which rows, and which columns, lie wholly within the page's bleed box. With none, all of them do."""
    within = [np.ones(count, bool) for count in (page.height, page.width)]
    if (box := page.boxes.get("BleedBox")) and page.metadata.dpi:
        for flags, edges in zip(within, ([box.top, box.height], [box.left, box.width]), strict=True):
            start, end = np.cumsum(edges) * page.metadata.dpi[0] / 72
            first = min(math.ceil(start - 1e-6), len(flags) - 1)
            flags[:first] = flags[max(math.floor(end + 1e-6), first + 1) :] = False
    return within


def preflight_lines(facts: Facts) -> Lines:
    intent, over = facts["output_intent"], [str(page["page"]) for page in facts["pages"] if page["over_limit"]]
    yield "Kind", "PDF"
    yield (
        "Pages",
        f"{facts['page_count']}"
        + f", of which {len(facts['pages'])} are chosen" * (len(facts["pages"]) < facts["page_count"]),
    )
    yield "Output intent", intent["name"] + ", without its profile" * (not intent["embedded"]) if intent else "none"
    yield "Press", facts["press"] or "unknown"
    for spot in facts["spots"]:
        colour = f"with {spot['alternate']} as its alternate colour" if spot["alternate"] else "with no readable colour"
        if spot["omitted"]:
            yield "Spot", f"{spot['name']}, left out {'' if spot['omitted'] == ASKED else 'as '}{spot['omitted']}"
        else:
            yield "Spot", f"{spot['name']}, {colour}" + ", not printed" * (not spot["pages"])
    exceeded = f"exceeded on page {listed(over)}" if over else f"not exceeded at {facts['dpi']:g} dpi"
    yield "Ink limit", f"{facts['ink_limit']:g}%, {exceeded}"


def pages_section(facts: Facts) -> Section:
    def size(mm: Sequence[float] | None) -> str:
        return "-" if mm is None else "{:.1f} x {:.1f}".format(*mm)

    records = [page | {"size": size(page["size_mm"]), "trim": size(page["trim_mm"])} for page in facts["pages"]]
    columns = {"Page": "{page}", "Size (mm)": "{size}", "Trimmed": "{trim}", "Highest ink": "{highest_total_ink:.0f}%"}
    columns |= {"CMYK alone": "{highest_process_ink:.0f}%", "Area over the limit": "{over_limit:.3g}%"}
    return tabulated(
        "Pages",
        "Only ink inside the bleed box counts. Highest ink includes the spots that print.",
        records,
        columns,
        labels=3,
    )


def preflight_page(name: str, facts: Facts, pictured: Sequence[Coverage]) -> str:
    sections: list[tuple[Section, str | None]] = [(pages_section(facts), None)]
    for page, coverage in zip(facts["pages"], pictured, strict=False):
        spots = [f"Plate {at} is {spot}." for at, spot in enumerate(coverage.inks[4:], 5)]
        note = " ".join([f"The highest total ink is {coverage.highest:.0%}.", *spots])
        sections.append((Section(f"The plates of page {page['page']}", note), coverage.picture()))
    if len(pictured) < len(facts["pages"]):
        sections.append((Section("Further pages", "Choose them with --pages to see their plates."), None))
    return html_page(name, preflight_lines(facts), sections)
