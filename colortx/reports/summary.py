"""A result's facts as the labelled lines that head it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from colortx.reports.sections import Facts

if TYPE_CHECKING:
    from colortx.reports.results import Converted, Linked

Lines = Iterator[tuple[str, str]]

_percent = "{:g}%".format
_IN_SECTIONS: tuple[str, ...] = ("tone", "grey_balance", "three_component", "areas", "spectral_areas", "fringes")
_IN_SECTIONS += ("coefficients", "replacement", "planes", "models", "spectrum", "warnings", "notes")


def lab_text(lab: Iterable[float]) -> str:
    return "L* {:z.1f}  a* {:z.1f}  b* {:z.1f}".format(*lab)


def spread_text(spread: Mapping[str, float]) -> str:
    return "mean {mean:.2f}, 95th percentile {p95:.2f}, max {max:.2f}".format_map(spread)


def limit_text(facts: Facts) -> str:
    if facts["ink_limit"] is None:
        return "set by the printer's driver"
    return "{ink_limit:g}%, reached {ink_reached:.1f}%".format_map(facts)


def match_lines(facts: Facts) -> Lines:
    if facts["out_of_gamut"] is not None:
        yield "Out of gamut", f"{facts['out_of_gamut']:.1f}% of the source's colours cannot be reached"
    for light in facts["lights"]:
        yield f"Under {light['light']}", f"{spread_text(light['de00'])} dE00 from press to proof"
    for looks in ("smoother", "rougher", "alike"):
        if found := [area["area"] for area in facts.get("grain", ()) if area["looks"] == looks]:
            yield f"Grain {looks}", f"{'as in' if looks == 'alike' else 'than in'} the print: {', '.join(found)}"


def build_lines(facts: Facts) -> Lines:
    if facts["fit"]:
        yield from summary_lines({key: facts[key] for key in ("readings", "cross_validated", "fit", "misread")})
    else:
        yield "Fit error", "unknown: the printer has no measurements to compare with"
    yield "Paper white", lab_text(facts["paper_lab"])
    inks = " ".join(f"{name} {amount:.0f}" for name, amount in zip(facts["inks"], facts["black_ink"], strict=True))
    yield "Darkest black", f"{lab_text(facts['black_lab'])}, from {inks}"
    yield "Ink limit", limit_text(facts)


def _yes_or_no(chosen: bool) -> str:
    return "yes" if chosen else "no"


def _brighteners_text(found: Facts | bool) -> str:
    """The fact is a chart's amount of brightener, or a recipe's choice of whether to correct for it."""
    if isinstance(found, bool):
        return _yes_or_no(found)
    if found["brightness"] is None:
        return "unknown, since it was not measured with ultraviolet"
    amount = "{amount}: under D50 they add {brightness:z.1f} points of brightness, and move b* by {b:z.1f}".format_map(
        found
    )
    return ("none" if found["amount"] == "none" else amount) + " (estimated)" * (found["evidence"] == "one reading")


def _error(whose: str) -> Callable[[Facts], str]:
    return lambda error: f"{spread_text(error['de00'])} dE00, on {whose.format(error['patches'])}"


# Key: (label, formatter), for the facts that need more than their name and `str`.
_LINES: dict[str, tuple[str, Callable[[Any], str]]] = {
    "inks": ("Inks", lambda inks: "".join(inks) if inks[0].isalpha() else str(len(inks))),
    "conditions": ("Conditions in the file", ", ".join),
    "lacks": ("Cannot be built", str),
    "spectra": ("Spectra", "{first_nm:g}-{last_nm:g} nm in {bands} bands".format_map),
    "paper_lab": ("Paper white", lab_text),
    "darkest_lab": ("Darkest patch", lab_text),
    "highest_total_ink": ("Highest total ink", "{:.0f}%".format),
    "cross_validated": ("Cross-validated", _error("{} unseen patches")),
    "fit": ("Fit error", _error("its own {} patches")),
    "misread": ("Misread patches", lambda patches: f"{len(patches)}, left out of the fit"),
    "n": ("Yule-Nielsen n", "{:.3g}".format),
    "estimated_overprints": ("Estimated overprints", ", ".join),
    "icc_version": ("ICC version", str),
    "tags": ("Tags", " ".join),
    "ink_limit": ("Ink limit", _percent),
    "black_start": ("Black start", _percent),
    "black_limit": ("Black limit", _percent),
    "black_width": ("Black width", _percent),
    "black_curve": ("Black curve", lambda points: ",".join(f"{tone:g}:{black:g}" for tone, black in points)),
    "neutral_black": ("Neutral black", _yes_or_no),
    "min_dot": ("Minimum dot", _percent),
    "ink_max": ("Ink maxima", lambda inks: ",".join(f"{name}={amount:g}" for name, amount in inks.items())),
    "compact": ("Compact", _yes_or_no),
    "illuminant": ("Light", " + ".join),
    "temperature": ("Colour temperature", "{:.0f} K".format),
    "duv": ("Duv", "{:z.4f}".format),
    "rendering_index": ("Rendering index", "Ra {:.0f}".format),
    "white_xy": ("White", lambda xy: "x {:.4f}  y {:.4f}".format(*xy)),
    "uv": ("Ultraviolet", "{:.0f}% of D50's".format),
    "brighteners": ("Brighteners", _brighteners_text),
    "tested": ("Tested on", "{} patches".format),
}


def summary_lines(facts: Facts) -> Lines:
    """A line for each fact that is known, and that no section shows."""
    for key, value in facts.items():
        label, text = _LINES.get(key, (key.replace("_", " ").capitalize(), str))
        if key in _IN_SECTIONS or value in (None, "", []) or (key == "conditions" and len(value) == 1):
            continue
        if key in ("keywords", "learned"):
            yield from summary_lines(value)
        elif key == "chart" and isinstance(value, Mapping):
            yield "Measurements", f"{value['patches']} patches, with {'spectra' if value['spectra'] else 'Lab'}"
        else:
            yield label, text(value)


def match_facts(linked: "Linked") -> dict[str, Any]:
    """How well a link matches, as the JSON of `link` and `proof` has it."""
    lights = [{"light": light, "de00": asdict(spread)} for light, spread in linked.lights.items()]
    return {
        "out_of_gamut": linked.out_of_gamut and 100 * linked.out_of_gamut,
        "lights": lights,
        "grain": list(linked.grain),
    }


def converted_facts(done: "Converted") -> dict[str, Any]:
    scale = {"RGB": 255, "GRAY": 255, "Lab": 1}.get(done.space, 100)
    spots = [asdict(spot) | {"values": [scale * value for value in spot.values]} for spot in done.spots]
    return asdict(done) | {"ink_reached": done.ink_reached and 100 * done.ink_reached, "spots": spots}


def spot_lines(spots: Iterable[Facts]) -> Lines:
    for spot in spots:
        source = f"the spectrum in {spot['source']}" if spot["spectral"] else spot["source"]
        reach = f", reached within {spot['de00']:.1f} dE00" if "de00" in spot else ""
        yield "Spot", f"{spot['name']}: from {source}{reach}"


def converted_rows(done: "Converted") -> list[tuple[str, str]]:
    parts = [
        f"{done.pages} pages" if done.pages > 1 else f"{done.width} x {done.height}",
        f"{done.depth}-bit {done.space.replace('GRAY', 'grey')}",
        None if done.ink_reached is None else f"highest ink {done.ink_reached:.1%}",
        "flattened" * done.flattened,
        done.profile,
    ]
    return [("Converted", f"{done.output}: {', '.join(filter(None, parts))}"), *spot_lines(map(asdict, done.spots))]
