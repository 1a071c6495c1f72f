"""The section of a profile's report on a black that graininess has chosen."""

from colortx.icc.container import Profile
from colortx.proofing.grain import areas
from colortx.reports import plots
from colortx.reports.pages import Pictured
from colortx.reports.sections import Section
from colortx.reports.table_checks import separated
from colortx.separation import intents
from colortx.separation.device import for_device
from colortx.separation.separator import Separator

_CHOSEN = "this profile"
_COLOURS = {_CHOSEN: "#222222", "ucr": "#0093d3", "medium": "#2a9a47", "max": "#cc006b"}


def grain_section(profile: Profile, separator: Separator) -> Pictured:
    """Map the graininess of greys, skin and sky, under the profile and under the fixed black generations."""
    graininess, blends = separator.settings.graininess, areas(separator)
    assert graininess is not None
    inks = {_CHOSEN: [separated(profile, lab) for lab in blends.values()]}
    for black in list(_COLOURS)[1:]:
        fixed = separator.under(separator.settings.changed(black=black))
        table = for_device(fixed, intents.colorimetric(fixed))
        inks[black] = [table(lab) for lab in blends.values()]
    figure = plots.new_figure(3, 1.7)
    for at, (panels, (name, lab)) in enumerate(
        zip(figure.subplots(2, 3, sharex="col", sharey="row").T, blends.items(), strict=True)
    ):
        for black, ink in inks.items():
            style = {"color": _COLOURS[black], "label": black, "linewidth": 2.5 if black == _CHOSEN else 1}
            panels[0].plot(lab[:, 0], graininess(ink[at]), **style)
            panels[1].plot(lab[:, 0], 100 * ink[at][:, separator.channels.subsets.black], **style)
        panels[0].set(title=name.capitalize(), ylabel="" if at else "graininess", xlim=lab[[0, -1], 0])
        panels[1].set(xlabel="L*", ylabel="" if at else "black (%)")
        for axes in panels:
            axes.grid(color="#e4e4e4")
    totals, rows = {black: sum(part.sum() for part in ink) for black, ink in inks.items()}, []
    for black, ink in inks.items():
        saved = "" if black == _CHOSEN else f"{1 - totals[_CHOSEN] / totals[black]:z.0%}"
        rows.append([black, *(f"{graininess(part).mean():.2f}" for part in ink), saved])
    note = (
        "How grainy greys, skin and sky should print with each kind of black, going by your scan. Lower is smoother."
        " A negative saving means that this profile uses more ink."
    )
    header = ["Black", *map(str.capitalize, blends), "Ink that this profile saves"]
    return Section("Graininess and black", note, header, rows), plots.picture(figure)
