"""A result's facts as titled tables, which the terminal and the HTML page both show."""

import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

Facts = Mapping[str, Any]
Curves = Mapping[str, Mapping[str, Sequence[float]]]
"""For each ink or other subject, lists of one length. The others run along the first."""

_SHOWN_TINTS = (10, 20, 30, 40, 50, 60, 70, 80, 90)
_SAME_TINT = 0.5  # percent: a chart in steps of 1/255, or in whole percent, rounds a tint by up to this
_ESTIMATE = "~"
_MOST_NAMED_COLOURS = 60  # A longer list is left to the output file.
_NAMES = {"lightness": "L*", "tint": "tint (%)", "nm": "wavelength (nm)"}


@dataclass(frozen=True)
class Section:
    title: str
    note: str
    """How to read it."""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    labels: int = 1
    """How many of the first columns are text."""
    curves: Curves = field(default_factory=dict)
    """What a page plots."""
    long: bool = False
    """Whether a page folds the table away, and a terminal leaves it out."""


def name_of(key: str) -> str:
    return _NAMES.get(key, key.replace("_", " "))


def tabulated(title: str, note: str, records: Sequence[Facts], columns: Mapping[str, str], **more: Any) -> Section:
    """A row for each record. `columns` maps each heading to a format for the record's keys."""

    def cell(form: str, record: Facts) -> str:
        try:
            return form.format_map(record)
        except TypeError:  # the value is null
            return "-"

    rows = [[cell(form, record) for form in columns.values()] for record in records]
    return Section(title, note, list(columns), rows, **more)


def along_tints(title: str, note: str, curves: Curves, subject: str = "Ink", axis: str = "Tint") -> Section:
    """A row for each curve, at every tenth of the tint. A tint that a curve lacks is interpolated, and marked."""
    rows = [
        [name, name_of(key), *(_at(tint, lists["tint"], values) for tint in _SHOWN_TINTS)]
        for key in list(next(iter(curves.values())))[1:]
        for name, lists in curves.items()
        for values in [lists[key]]
    ]
    if any(cell.startswith(_ESTIMATE) for row in rows for cell in row[2:]):
        note += f" A {_ESTIMATE} marks a tint that was not measured, and is estimated by a straight line."
    return Section(title, note, [subject, axis, *(f"{tint}%" for tint in _SHOWN_TINTS)], rows, 2, curves)


def _at(tint: float, tints: Sequence[float], values: Sequence[float]) -> str:
    after = bisect.bisect_left(tints, tint - 1e-6)
    if after < len(tints) and tints[after] - tint < 1e-6:
        return f"{values[after]:z.1f}"
    if not 0 < after < len(tints):
        return "-"
    share = (tint - tints[after - 1]) / (tints[after] - tints[after - 1])
    mark = _ESTIMATE if min(tint - tints[after - 1], tints[after] - tint) > _SAME_TINT else ""
    return f"{mark}{values[after - 1] + share * (values[after] - values[after - 1]):z.1f}"


def inspection_sections(facts: Facts) -> Iterator[Section]:
    if facts.get("spectrum"):
        yield _spectrum_section(facts["name"], facts["spectrum"])
    if facts.get("misread"):
        columns = {"Patch": "{label}", "Values": "{mix}", "dE00 off": "{de00:.1f}"}
        records = [
            patch | {"label": f"{patch['id']} {patch['place'] or ''}".strip(), "mix": mix_text(patch["ink"])}
            for patch in facts["misread"]
        ]
        yield tabulated("Misread patches", "Left out of the fit. Measure them again.", records, columns, labels=2)
    if facts.get("tone"):
        note = "Dot gain (TVI) is how much larger a tint prints than the file says. Tone value follows ISO 20654."
        yield along_tints("Tone", note, facts["tone"])
    if facts.get("grey_balance"):
        note = (
            "The magenta and yellow that make a grey with each tint of cyan."
            " An absolute grey is fully neutral, and a relative grey has the paper's own cast."
        )
        greys = along_tints("Grey balance", note, facts["grey_balance"], "Grey", "Cyan")
        yield replace(greys, rows=sorted(greys.rows, key=lambda row: row[0]))
    yield from _plane_sections(facts.get("learned") or {})
    yield from _halftone_sections(facts.get("learned") or {})
    if facts.get("three_component"):
        if facts["three_component"]["paths"]:
            note = "Percent of the light that passes the ink twice, not at all, or once after scattering in the paper."
            yield along_tints("Three-component model", note, facts["three_component"]["paths"])
        note = (
            "Arney's w says how much light scatters sideways in the paper, from 0 for none to 1 for all."
            " A dash means that the ink's ramp cannot show it."
        )
        columns = {"Ink": "{ink}", "w": "{w:.2f}", "Ramp's mean dE76": "{de76:.2f}"}
        yield tabulated("Scattering", note, facts["three_component"]["scattering"], columns)


def _spectrum_section(name: str, spectrum: Mapping[str, Sequence[float]]) -> Section:
    starts = [spectrum["nm"].index(nm) for nm in range(380, 740, 10)]
    means = [sum(spectrum["power"][start - 5 : start + 5]) / 10 for start in starts]
    bars = ["#" * round(50 * mean / max(means)) for mean in means]
    rows = [[f"{spectrum['nm'][at]:.0f}", bar] for at, bar in zip(starts, bars, strict=True)]
    return Section("Spectrum", "Relative power.", ["nm", "Mean over 10 nm"], rows, 2, {name: spectrum})


def _plane_sections(learned: Facts) -> Iterator[Section]:
    if "coefficients" not in learned:
        return
    note = "At area A of an ink, L* = alpha a* + beta b* + gamma, and each term is p A^2 + q A + r."
    columns = {"Ink": "{ink}", "Term": "{term}", "p": "{p:z.4f}", "q": "{q:z.4f}", "r": "{r:z.4f}"}
    yield tabulated("Plane coefficients", note, learned["coefficients"], columns, labels=2, curves=_terms(learned))
    note = "With black B, an ink's area A counts as A + k1 B - k2 A B. R2 says how well its planes fit the chart."
    columns = {"Ink": "{ink}", "k1": "{k1:.3f}", "k2": "{k2:.3f}", "R2": "{r2:.4f}"}
    yield tabulated("Area replacement", note, learned["replacement"], columns)
    columns = {"Ink": "{ink}", "Tint": "{tint:g}", "Black": "{black:g}", "alpha": "{alpha:z.4f}", "beta": "{beta:z.4f}"}
    columns |= {"gamma": "{gamma:z.2f}", "R2": "{r2:.4f}", "Patches": "{patches}"}
    for title, black in (("Planes without black", False), ("Planes with black", True)):
        planes = [plane for plane in learned["planes"] if (plane["black"] > 0) == black]
        if planes:
            yield tabulated(title, "Each is fitted to the patches that share that tint.", planes, columns, long=black)


def _terms(learned: Facts) -> Curves:
    tints = [5.0 * step for step in range(21)]
    curves: dict[str, dict[str, Sequence[float]]] = {}
    for row in learned["coefficients"]:
        values = [row["p"] * (tint / 100) ** 2 + row["q"] * tint / 100 + row["r"] for tint in tints]
        curves.setdefault(row["ink"], {"tint": tints})[row["term"]] = values
    return curves


def _halftone_sections(learned: Facts) -> Iterator[Section]:
    if "fringes" in learned:
        note = (
            "rho is the fringe's thickness against the core's. The pitch is no measurement of the screen: it comes "
            "from the peak, by a rule for three magenta prints, and inks of one print can differ severalfold."
        )
        columns = {"Ink": "{ink}", "rho": "{rho:.2f}", "Peak fringe (%)": "{peak:.1f}", "Pitch (um)": "{pitch_um:.0f}"}
        yield tabulated("Fringes", note, learned["fringes"], columns)
        yield along_tints("Core and fringe", "Percent of the paper that each covers.", learned["areas"])
    elif "areas" in learned:
        yield along_tints("Effective areas", "Percent of the paper that each ink covers when alone.", learned["areas"])
    if "spectral_areas" in learned:
        note = "The dot area that the 50% tint appears to have at each wavelength."
        yield Section("Spectral areas", note, curves=learned["spectral_areas"], long=True)


def ranking_sections(facts: Facts) -> Iterator[Section]:
    columns = {"Model": "{model}"}
    for formula, label in (("de00", "dE00"), ("de76", "dE76")):
        columns |= {f"{label} mean": f"{{{formula}[mean]:.2f}}"}
        columns |= {f"{label} {key}": f"{{{formula}[{key}]:.2f}}" for key in ("p95", "max")}
    fitted = [result for result in facts["models"] if not result["skipped"]]
    yield tabulated("Error on unseen patches", "The best model is first.", fitted, columns)
    skipped = [result for result in facts["models"] if result["skipped"]]
    if skipped:
        yield tabulated("Not fitted", "", skipped, {"Model": "{model}", "Reason": "{skipped}"}, labels=2)


def named_colours_section(colours: Sequence[Facts], inks: str) -> Section:
    records = [
        colour | {"mix": " ".join(f"{amount:5.1f}" for amount in colour["ink"])} for colour in map(dict, colours)
    ]
    columns = {"Colour": "{name}", inks: "{mix}", "dE00": "{de00:.1f}"}
    return tabulated("The best inks", "", records, columns, long=len(records) > _MOST_NAMED_COLOURS)


def mix_text(ink: Iterable[float]) -> str:
    return " ".join(f"{amount:.3g}" for amount in ink)
