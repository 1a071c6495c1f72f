"""The results of `metamerism` and `verify`, as tables and as pages."""

from collections.abc import Sequence

from colortx.reports import plots
from colortx.reports.pages import page
from colortx.reports.sections import Facts, Section, mix_text, tabulated
from colortx.reports.summary import Lines
from colortx.reports.verdict import Verdict, qualified

_ESTIMATE = "Estimate", "spectra are borrowed from another printer, and not measured"


def metamerism_lines(facts: Facts) -> Lines:
    yield "Press", facts["press"]
    yield "Proofer", facts["proofer"]
    yield (
        "Colours",
        f"{facts['patches']}" + f", and {facts['left_out']} out of gamut left out" * bool(facts["left_out"]),
    )
    yield from [_ESTIMATE] * facts["estimated"]


def metamerism_section(facts: Facts) -> Section:
    columns = {"Light": "{light}", "Median": "{drift[median]:.2f}", "Mean": "{drift[mean]:.2f}"}
    columns |= {"95th percentile": "{drift[p95]:.2f}", "Max": "{drift[max]:.2f}"}
    columns |= {"Papers": "{papers[mean]:.2f}", "Inks": "{inks[mean]:.2f}"}
    parts = (
        " Papers is the mean difference that the papers' brighteners would cause by themselves."
        " Inks is the mean difference that would be left without that cause. The two do not add up."
    )
    if facts["lights"][0]["rematched"] is None:
        note = (
            "How far the proof differs from the print under each light, in dE00."
            " The index counts only what the light adds to their difference under D50."
        )
        return tabulated("Difference", note + parts, facts["lights"], columns | {"Mean index": "{index[mean]:.2f}"})
    note = (
        "How far a proof made for D50 differs from the print under each light, in dE00."
        " Rematched is the mean for a proof made for that light, and Recovered is how much of the drift it removes."
    )
    columns |= {"Rematched": "{rematched[mean]:.2f}", "Recovered": "{recovered:.0f}%"}
    return tabulated("Drift of a D50 proof", note + parts, facts["lights"], columns)


def metamerism_page(facts: Facts) -> str:
    lights = facts["lights"]
    errors = ([light["drift"][key] for light in lights] for key in ("mean", "p95"))
    plot = plots.ranking_plot([light["light"] for light in lights], *errors, label="dE00")
    sections = [(metamerism_section(facts), plot)]
    sections += [_swatches(f"The worst colours under {each['light']}", each["worst"], "press") for each in lights[1:]]
    return page(f"Metamerism of {facts['proofer']} against {facts['press']}", metamerism_lines(facts), sections)


def _reservations(facts: Facts) -> list[str]:
    """What a pass does not vouch for."""
    left_out = {"not judged": facts["not_covered"], "judged only in part": facts["partly_covered"]}
    found = [f"{how}: {', '.join(names)}" for how, names in left_out.items() if names]
    return found + facts["doubts"] + ["the reference is an estimate"] * facts["estimated"]


def verification_lines(facts: Facts) -> Lines:
    failed = f"FAIL: {', '.join(_failed(facts))}"
    yield "Verdict", qualified("pass", _reservations(facts)) if facts["passed"] else failed
    yield "Reference", facts["reference"]
    repeats = f" in {facts['readings']} readings" * (facts["readings"] > facts["patches"])
    yield "Proof", f"{facts['measured']}, {facts['patches']} different patches{repeats}"
    yield "Light", facts["light"] + " (the standard's limits are meant for D50)" * (facts["light"] != "D50")
    yield from [_ESTIMATE] * facts["estimated"]
    yield "Worst patch", "{id}, {de00:.2f} dE00".format_map(facts["worst"][0])


def _failed(facts: Facts) -> list[str]:
    return list(dict.fromkeys(each["name"] for each in facts["criteria"] if each["passed"] is False))


def criteria_section(facts: Facts) -> Section:
    results = {True: "pass", False: "FAIL", None: "not covered"}
    records = [
        criterion
        | {"result": results[criterion["passed"]] + f" (needs {criterion['missing']})" * bool(criterion["missing"])}
        for criterion in facts["criteria"]
    ]
    columns = {"Criterion": "{name}", "Measure": "{measure}", "Result": "{result}"}
    columns |= {"Value": "{value:.2f}", "Limit": "{limit:.1f}", "Patches": "{patches}"}
    return tabulated("Criteria, after ISO 12647-7", "This is no certification.", records, columns, labels=3)


def verification_verdict(facts: Facts) -> Verdict:
    over = [each for each in facts["criteria"] if each["passed"] is False]
    failed = ["{name}: {measure} is {value:.2f}, over {limit}.".format_map(each) for each in over]
    headline = "The proof fails" if failed else qualified("The proof passes", _reservations(facts))
    return Verdict(not failed, headline, failed)


def verification_page(facts: Facts) -> str:
    sections = [(criteria_section(facts), None), _swatches("The worst patches", facts["worst"], "reference")]
    return page(f"Proof of {facts['reference']}", verification_lines(facts), sections, verification_verdict(facts))


def _swatches(title: str, worst: Sequence[Facts], aim: str) -> tuple[Section, str]:
    figure = plots.new_figure(2.5, 0.6)
    axes = figure.subplots()
    axes.imshow([[patch["srgb"][side] for patch in worst] for side in (0, 1)], interpolation="none", aspect="auto")
    axes.set(yticks=[0, 1], yticklabels=[aim, "proof"], xticks=range(len(worst)), xticklabels=range(1, len(worst) + 1))
    records = [dict(patch, rank=rank, mix=mix_text(map(round, patch["ink"]))) for rank, patch in enumerate(worst, 1)]
    columns = {"Swatch": "{rank}"} | ({"Patch": "{id}"} if worst[0]["id"] else {})
    columns |= {"Ink (%) or RGB" if len(worst[0]["ink"]) == 3 else "Ink (%)": "{mix}"}
    for side, name in enumerate((aim.capitalize(), "Proof")):
        columns[f"{name} Lab"] = " ".join(f"{{lab[{side}][{channel}]:z.1f}}" for channel in range(3))
    note = "The swatches show each colour as it looks once your eyes are used to the light."
    return tabulated(title, note, records, columns | {"dE00": "{de00:.2f}"}, labels=len(columns)), plots.picture(figure)
