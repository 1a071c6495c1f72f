"""What calibration changes, as facts, as lines and tables, and as a page."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from colortx.calibration import aims
from colortx.calibration.solving import TINTS, Aim, aimed_tones, is_visual
from colortx.measurements.inks import CMY
from colortx.models.printer import Printer
from colortx.models.ramps import curves
from colortx.reports import plots
from colortx.reports.pages import Pictured, page
from colortx.reports.sections import Facts, Section, along_tints
from colortx.reports.summary import Lines

_STYLES = {"before": ":", "aim": "--", "after": "-"}


def tone_facts(before: Printer, after: Printer, aim: Aim) -> dict[str, Any]:
    """For each ink, its tone values in percent before and after, and those of the aim if it sets any."""
    facts = {}
    for ink in before.inks:
        tones = [aims.tones_of(each, ink, TINTS, visual=is_visual(before, ink, aim)) for each in (before, after)]
        wanted = aimed_tones(before, ink, aim)
        facts[ink] = curves(TINTS, before=tones[0], after=tones[1], **{} if wanted is None else {"aim": wanted})
    return facts


def grey_facts(before: Printer, after: Printer) -> dict[str, Any] | None:
    """The Lab of TR015's greys before and after, and its aim for them. None without C, M and Y."""
    if not set(CMY) <= set(before.inks):
        return None
    ink = aims.grey_mixes(TINTS) @ np.equal.outer(CMY, before.inks)
    lab = {"before": before.lab(ink), "after": after.lab(ink)}
    lab["aim"] = aims.grey_aim(TINTS, before.paper, lab["after"][-1])
    return {"cyan": (100 * TINTS).tolist()} | {name: values.tolist() for name, values in lab.items()}


def largest_miss(lists: Facts, when: str) -> float:
    """The largest difference of one ink's tone values from its aim, `before` or `after`."""
    return float(np.abs(np.subtract(lists[when], lists["aim"])).max())


def grey_misses(grey: Facts, when: str) -> tuple[float, float]:
    """The greys' largest cast, and their largest miss in L*, against TR015's aim.

    As there, shadows count for less: their weight falls from 1 at 50% to a quarter at the solid.
    """
    miss = np.subtract(grey[when], grey["aim"]) * np.interp(np.c_[grey["cyan"]], [50, 100], [1, 0.25])
    return float(np.hypot(miss[:, 1], miss[:, 2]).max()), float(np.abs(miss[:, 0]).max())


def calibration_lines(facts: Facts) -> Lines:
    yield "Aim", facts["aim"]
    if aimed := [lists for lists in facts["tone"].values() if "aim" in lists]:
        before, after = (max(largest_miss(lists, when) for lists in aimed) for when in ("before", "after"))
        yield "Tone value", f"up to {before:.1f}% from the aim before, and a predicted {after:.1f}% after"
    if grey := facts["grey"]:
        (cast, lightness), (new_cast, new_lightness) = (grey_misses(grey, when) for when in ("before", "after"))
        yield "Grey balance", f"a cast of up to {cast:.1f} dCh before, and a predicted {new_cast:.1f} after"
        if facts["aim"] == aims.GREY:
            predicted = f"a predicted {new_lightness:.1f} after"
            yield "Grey scale", f"up to {lightness:.1f} L* from the aim before, and {predicted}"
    limits = ", ".join(f"{ink} at {limit:.0f}%" for ink, limit in facts["limits"].items() if limit < 100)
    yield (
        "Ink limits",
        f"no more colour comes after {limits}. Set those limits in the RIP"
        if limits
        else "every ink gains colour up to its solid",
    )


def curves_section(facts: Facts) -> Section:
    lists = {ink: {"tint": facts["tints"], "plate": plate} for ink, plate in facts["curves"].items()}
    return along_tints("Curves", "The tint to put on the plate for each tint in the file, in percent.", lists)


def calibration_page(facts: Facts) -> str:
    section = curves_section(facts)
    sections = [(section, plots.curves_plot(section.curves)), _tones(facts["tone"]), *_greys(facts["grey"])]
    return page(f"Calibration of {facts['name']}", calibration_lines(facts), sections)


def _tones(tone: Facts) -> Pictured:
    rows = -(-len(tone) // 4)
    figure = plots.new_figure(3, rows)
    panels = figure.subplots(rows, min(len(tone), 4), sharey=True, squeeze=False).ravel()
    for axes, (ink, lists) in zip(panels, tone.items(), strict=False):
        for when in [when for when in _STYLES if when in lists]:
            colour = "#888888" if when == "aim" else plots.INK_COLOURS.get(ink, "#2b5d87")
            axes.plot(lists["tint"], np.subtract(lists[when], lists["tint"]), _STYLES[when], color=colour, label=when)
        axes.set(xlabel="tint (%)", title=ink)
        axes.grid(color="#e4e4e4")
    for axes in panels[len(tone) :]:
        axes.set_visible(False)
    panels[0].set_ylabel("tone value increase (%)")
    shown = {ink: {key: lists[key] for key in ("tint", "before", "after")} for ink, lists in tone.items()}
    note = (
        "The plots show how much larger each tint prints than the file says. The table shows the size that it prints "
        "at, as a dot area worked out from colour. With --aim linear, and for extra inks, it shows ISO 20654's tone "
        "value instead. The figures after calibration are predicted."
    )
    return along_tints("Tone value before and after", note, shown), plots.picture(figure)


def _greys(grey: Facts | None) -> Iterator[Pictured]:
    if grey is None:
        return
    figure = plots.new_figure(3)
    for channel, (axes, title) in enumerate(zip(figure.subplots(1, 3), ("L*", "a*", "b*"), strict=True)):
        for when, style in _STYLES.items():
            colour = "#888888" if when == "aim" else "#2b5d87"
            axes.plot(grey["cyan"], np.array(grey[when])[:, channel], style, color=colour, label=when)
        axes.set(xlabel="cyan (%)", title=title)
        axes.grid(color="#e4e4e4")
    note = "The colour of CMY greys, such as C 50 M 40 Y 40, beside the aim of CGATS TR015."
    note += " Only --aim grey brings them to that aim. The figures after calibration are predicted."
    yield Section("Grey balance before and after", note), plots.picture(figure)
