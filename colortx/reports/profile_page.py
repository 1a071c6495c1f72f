"""The report of `build`. Its separations are read back from the finished profile."""

from collections.abc import Iterator, Sequence

import numpy as np

from colortx.arrays import mesh
from colortx.colorimetry.difference import de00, de76
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.measurements.chart import Chart
from colortx.measurements.inks import InkSet
from colortx.models.ink_subsets import InkSubsets
from colortx.models.printer import Printer
from colortx.models.tone import predicted_ramps, tone_facts
from colortx.reports import plots
from colortx.reports.gamuts import set_gamuts
from colortx.reports.pages import Pictured, page
from colortx.reports.sections import Facts, Section, along_tints, inspection_sections, mix_text, tabulated
from colortx.reports.summary import build_lines
from colortx.reports.table_checks import printed, separated
from colortx.reports.verdict import Check, checks_section, verdict_of

_WORST = 8
_IN_GAMUT = 1.0  # dE76
_HUES = {
    "Red": (1, 0, 0),
    "Yellow": (1, 1, 0),
    "Green": (0, 1, 0),
    "Cyan": (0, 1, 1),
    "Blue": (0, 0, 1),
    "Magenta": (1, 0, 1),
    "Skin": (0.85, 0.6, 0.48),
    "Sky": (0.35, 0.6, 0.9),
    "Grey": (0.5, 0.5, 0.5),
}


def profile_page(
    profile: Profile,
    printer: Printer,
    inliers: Chart | None,
    facts: Facts,
    found: Sequence[Check],
    more: Sequence[Pictured] = (),
) -> str:
    """`inliers` are the patches that the printer was made from, and `facts` those of `build`."""
    sections = [
        (checks_section(found), None),
        *_fit(printer, inliers, facts),
        *_gamut(profile, printer),
        _greys(profile),
    ]
    sections += [*more, *_extra_inks(profile, printer, facts), *_tone(printer), _gradients(profile)]
    return page(facts["description"], build_lines(facts), sections, verdict_of(found, facts["unchecked"]))


def _fit(printer: Printer, inliers: Chart | None, facts: Facts) -> Iterator[Pictured]:
    if inliers is None:
        return
    chart = inliers.averaged()
    predicted = printer.lab(chart.ink)
    error = de00(chart.lab, predicted)
    worst = np.argsort(-error, kind="stable")[:_WORST]
    figure = plots.new_figure(3)
    spread, swatches = figure.subplots(1, 2)
    spread.hist(error, 40, color="#2b5d87")
    spread.set(xlabel="dE00", ylabel="patches", title="All patches")
    swatches.imshow(lcms.on_screen(np.array([chart.lab[worst], predicted[worst]])), interpolation="none")
    swatches.set(title="The worst patches", yticks=[0, 1], yticklabels=["measured", "predicted"])
    swatches.set_xticks(range(len(worst)), [str(rank + 1) for rank in range(len(worst))])
    records = [
        {
            "rank": rank + 1,
            "id": chart.ids[row],
            "mix": mix_text(chart.ink_set.stated_values(chart.ink[row])),
            "de00": error[row],
        }
        for rank, row in enumerate(worst)
    ]
    note = (
        "How far each reading is from the predicted colour. A patch far worse than the rest may be smudged or misread."
    )
    columns = {"No.": "{rank}", "Patch": "{id}", _unit(chart.ink_set): "{mix}", "dE00": "{de00:.2f}"}
    yield tabulated("Fit error and suspect patches", note, records, columns, labels=3), plots.picture(figure)
    yield from ((section, None) for section in inspection_sections({"misread": facts["misread"]}))


def _unit(inks: InkSet) -> str:
    return "RGB" if inks.is_rgb else "Ink (%)"


def _gamut(profile: Profile, printer: Printer) -> Iterator[Pictured]:
    if not InkSubsets.of_printer(
        printer
    ).has_greys:  # Its colours are a line or a surface, or else lie off to one side.
        return
    figure, steps = plots.new_figure(3, 2), np.linspace(-110, 110, 147)
    black = printed(profile, separated(profile, np.zeros(3)))[0]
    levels = np.round(black + (100 - black) * np.linspace(0.12, 0.88, 6))
    for axes, lightness in zip(figure.subplots(2, 3, sharex=True, sharey=True).flat, levels, strict=True):
        lab = mesh(np.array([lightness]), steps, steps)[0].swapaxes(0, 1)
        screen = lcms.on_screen(lab)
        press = de76(lab, printed(profile, separated(profile, lab)))
        srgb = de76(lab, lcms.transform(screen, lcms.srgb_profile(), lcms.lab_profile(), "relative"))
        shown = np.dstack([screen, np.clip(1.5 - press / _IN_GAMUT, 0, 1)])
        axes.imshow(shown, origin="lower", extent=(-110, 110, -110, 110), interpolation="bilinear")
        for name, miss, style in (("press", press, "-"), ("sRGB", srgb, "--")):
            if miss.min() < _IN_GAMUT:
                axes.contour(steps, steps, miss, [_IN_GAMUT], colors="#222222", linewidths=1, linestyles=style)
            axes.plot([], [], style, color="#222222", linewidth=1, label=name)
        axes.set(title=f"L* {lightness:.0f}", xlabel="a*", ylabel="b*")
        axes.label_outer()
    note = "The colours that the press reaches within the ink limit, from dark to light, with the paper taken as white."
    yield Section("Gamut against sRGB", note), plots.picture(figure)


def _extra_inks(profile: Profile, printer: Printer, facts: Facts) -> Iterator[Pictured]:
    subsets, inks = InkSubsets.of_printer(printer), printer.ink_set
    if not subsets.extras:
        return
    gamuts = set_gamuts(subsets, lambda ink: printed(profile, ink), facts["ink_limit"] / 100)
    figure = plots.new_figure(2, 1.6)
    axes, records, before = figure.subplots(), [], 0.0
    for gamut, extra in zip(gamuts, (None, *subsets.extras), strict=True):
        name = "".join(inks[ink] for ink in subsets.sets[0]) if extra is None else f"with {inks.full_names[extra]}"
        colour = "#222222" if extra is None else plots.INK_COLOURS.get(inks[extra])
        axes.plot(*gamut.outline[:, 1:].T, color=colour, label=name, linewidth=1.5)
        added = "" if extra is None else f"+{100 * (gamut.volume - before) / gamuts[0].volume:.0f}%"
        records.append({"name": name, "volume": gamut.volume / 1000, "added": added})
        before = gamut.volume
    axes.set(xlabel="a*", ylabel="b*", aspect="equal", title="The most vivid colours")
    axes.grid(color="#e4e4e4")
    note = "Each row adds one ink. Added is how much gamut that ink brings, as a percentage of the first row's gamut."
    columns = {"Inks": "{name}", "Volume (thousand Lab units)": "{volume:.0f}", "Added": "{added}"}
    yield tabulated("What each extra ink adds", note, records, columns), plots.picture(figure)


def _greys(profile: Profile) -> Pictured:
    lightness = np.linspace(100, 0, 201)
    inks = profile.inks
    ink = inks.device_values(separated(profile, np.outer(lightness, [1, 0, 0])))
    curves = dict(zip(inks, inks.stated_values(ink).T, strict=True))
    titles = ["RGB"] if inks.is_rgb else ["Each ink (%)", "Total ink (%)"]
    figure = plots.new_figure(3)
    panels = figure.subplots(1, len(titles), sharex=True, squeeze=False)[0]
    for name, amounts in curves.items():
        panels[0].plot(lightness, amounts, color=plots.INK_COLOURS.get(name), label=name)
    if not inks.is_rgb:
        curves["Total"] = sum(curves.values())
        panels[1].plot(lightness, curves["Total"], color="#2b5d87")
    for axes, title in zip(panels, titles, strict=True):
        axes.set(xlabel="L*", title=title, xlim=(100, 0))
        axes.grid(color="#e4e4e4")
    shown = slice(20, -20, 20)
    rows = [[name, *(f"{amount:.0f}" for amount in amounts[shown])] for name, amounts in curves.items()]
    note = "The inks for neutral greys, under the relative intent. The curves level off at the darkest black."
    header = [_unit(inks), *(f"L* {value:.0f}" for value in lightness[shown])]
    return Section("Ink along the grey axis", note, header, rows), plots.picture(figure)


def _tone(printer: Printer) -> Iterator[Pictured]:
    tone = tone_facts(predicted_ramps(printer)) or {}
    curves = {name: {"tint": lists["tint"], "tone_value_increase": lists["dot_gain"]} for name, lists in tone.items()}
    if curves and not printer.ink_set.is_rgb:
        note = (
            "How much larger each tint prints than the file says."
            " This is worked out from colour, so a densitometer may read differently."
        )
        yield along_tints("Tone value increase", note, curves), plots.curves_plot(curves)


def _gradients(profile: Profile) -> Pictured:
    blends = np.array(
        [np.vstack([np.linspace(np.ones(3), hue, 128), np.linspace(hue, np.zeros(3), 128)]) for hue in _HUES.values()]
    )
    ink = lcms.transform(blends, lcms.srgb_profile(), profile, "perceptual")
    names = profile.inks
    kind, lights = "channel" if names.is_rgb else "plate", 1 - names.device_values(ink)
    plates = {f"{name} {kind}": np.dstack([lights[..., at]] * 3) for at, name in enumerate(names)}
    images = {"sRGB": blends, "As printed": lcms.on_screen(printed(profile, ink))} | plates
    rows = (len(images) + 1) // 2
    figure = plots.new_figure(3, 2 * rows / 3)
    panels = figure.subplots(rows, 2, sharey=True).flat
    panels[-1].set_visible(len(images) == len(figure.axes))
    for axes, (title, image) in zip(panels, images.items(), strict=False):
        axes.imshow(np.clip(image, 0, 1), aspect="auto", interpolation="none")
        axes.set(title=title, xticks=[], yticks=range(len(_HUES)), yticklabels=list(_HUES))
    note = (
        "Each gradient runs from white through a colour to black, under the perceptual intent."
        " A sudden step in a plate would print as a band."
    )
    return Section("Separated gradients", note), plots.picture(figure)
