"""The reports of grain, mura, lines and compare."""

import base64
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from colortx.arrays import Floats
from colortx.icc import lcms
from colortx.quality.mura import THRESHOLDS
from colortx.quality.scan import Plane
from colortx.quality.scores import Sheet
from colortx.reports import plots
from colortx.reports.overlay import MARKS_KEY, heat, heat_key, region_picture
from colortx.reports.pages import Pictured, page
from colortx.reports.scan_tables import comparison_lines, comparison_section, scan_lines, scan_sections
from colortx.reports.sections import Facts, Section
from colortx.reports.verdict import Verdict, qualified

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN = 8  # pairs of patches
_CROP = 400  # pixels a side, at most


def grain_page(facts: Facts, overlay: bytes) -> str:
    measured, pictures = [patch for patch in facts["patches"] if patch["wiener"]], []
    if measured:
        figure = plots.new_figure(3)
        spectra, curve, fractal = figure.subplots(1, 3)
        for key, name, colour in (("l", "L*", "#222222"), ("a", "a*", "#cc006b"), ("b", "b*", "#d4b000")):
            _spectrum(spectra, [patch["wiener"] for patch in measured], key, name, colour)
        colours = lcms.on_screen(np.array([patch["lab"] for patch in measured]))
        points = np.array([[patch["lab"][0], patch["colour_graininess"]] for patch in measured])
        curve.scatter(*points.T, c=colours, edgecolors="#222222", linewidths=0.5)
        curve.set(xlabel="L*", title="Colour graininess", xlim=(0, 100))
        if rough := [patch for patch in measured if patch["local_dimensions"]]:
            for key, style in (("local_dimensions", "--"), ("eye_weighted_dimensions", "-")):
                fractal.plot(range(2, 32), np.mean([patch[key] for patch in rough], axis=0), style, color="#2b5d87")
            fractal.set(xlabel="scale (0.137 mm)", title="Local dimension; eye-weighted (solid)")
        else:
            fractal.remove()
        pictures.append((Section("Noise", "Each curve is the mean of all the patches."), plots.picture(figure)))
    return _page("Graininess", facts, overlay, pictures)


def mura_page(facts: Facts, overlay: bytes) -> str:
    return _page("Mura", facts, overlay, [])


def lines_page(facts: Facts, overlay: bytes, profile: Floats) -> str:
    figure, bars = plots.new_figure(3), facts["contrast_spectrum"]
    across, *contrast = figure.subplots(1, 1 + bool(bars), squeeze=False)[0]
    across.plot(*profile.T, color="#2b5d87")
    across.set(xlabel="mm", title="Reflectance across the lines", ylim=(0, 1))
    for axes in contrast:
        axes.plot([each["cycles_per_mm"] for each in bars], [each["contrast"] for each in bars], "o-", color="#2b5d87")
        axes.set(xlabel="cycles/mm", title="Contrast", ylim=(0, 1))
    return _page(
        "Lines",
        facts,
        overlay,
        [(Section("Profile", "The reflectance across the lines, averaged along their length."), plots.picture(figure))],
    )


def comparison_page(facts: Facts, sheets: Sequence[Sheet], perceived: Sequence[Sequence[Plane | None]]) -> str:
    def gap(patch: Facts) -> tuple[int, float]:
        return len(patch["failed"]), abs((patch["proof"]["graininess"] or 0) - (patch["print"]["graininess"] or 0))

    sections: list[Pictured] = []
    for patch in sorted(facts["patches"], key=gap, reverse=True)[:_SHOWN]:
        figure = plots.new_figure(3.2, 0.8)
        spectra, *panels = figure.subplots(1, 5, width_ratios=[1.5, 1, 1, 1, 1])
        for at, (side, colour) in enumerate((("proof", "#2b5d87"), ("print", "#b3541e"))):
            tint = next(tint for tint in sheets[at].tints if tint.facts.items() <= patch[side].items())
            seen = perceived[patch["number"] - 1][at]
            panels[at].imshow(region_picture(sheets[at].scan, tint, _CROP))
            panels[at].set_title(side)
            if seen is not None:
                step = 1 + max(seen.shape) // _CROP
                panels[2 + at].imshow(heat(seen[::step, ::step], THRESHOLDS[1]))
                panels[2 + at].set_title(f"{side}: mura {patch[side]['mura']:.2f}")
            if patch[side]["wiener"]:
                _spectrum(spectra, [patch[side]["wiener"]], "l", f"{side} L*", colour)
        for axes in panels:
            axes.set_axis_off()
        note = f"The patches that differ most come first. {MARKS_KEY} {heat_key(THRESHOLDS[1])}" * (not sections)
        sections.append((Section(f"Patch {patch['number']}: {patch['de00']:.1f} dE00", note), plots.picture(figure)))
    sections.append((comparison_section(facts), None))
    return page("Proof against print", comparison_lines(facts), sections, comparison_verdict(facts))


def comparison_verdict(facts: Facts) -> Verdict:
    advice = [f"It differs too much in {', '.join(facts['overall']['failed'])}."] * (not facts["passed"])
    matches = qualified("The proof matches the print", facts["reservations"])
    return Verdict(facts["passed"], matches if facts["passed"] else "The proof does not match the print", advice)


def _spectrum(axes: "Axes", spectra: Sequence[Facts], key: str, label: str, colour: str) -> None:
    frequencies = max((spectrum["cycles_per_mm"] for spectrum in spectra), key=len)
    power = np.mean([np.interp(frequencies, spectrum["cycles_per_mm"], spectrum[key]) for spectrum in spectra], axis=0)
    axes.semilogy(frequencies, np.maximum(power, 0.01), label=label, color=colour)
    axes.set(xlabel="cycles/mm", title="Wiener spectrum (um$^2$)")


def _page(title: str, facts: Facts, overlay: bytes, pictures: Sequence[Pictured]) -> str:
    picture = "data:image/png;base64," + base64.b64encode(overlay).decode()
    shown = Section("What was measured", "The measured areas are marked in green."), picture
    tables = [(section, None) for section in scan_sections(facts)]
    return page(f"{title} of {facts['scan']}", scan_lines(facts), [shown, *pictures, *tables])
