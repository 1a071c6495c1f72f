"""The results of the commands that read scans, as lines and tables."""

from collections.abc import Iterator

from colortx.reports.sections import Facts, Section, tabulated
from colortx.reports.summary import Lines
from colortx.reports.verdict import qualified

# Key: (name, a column's heading, format).
_METRICS = {
    "colour_graininess": ("Colour graininess", "Graininess", "{:.3f}"),
    "atd_graininess": ("The same in ATD", "ATD", "{:.3f}"),
    "dooley_shaw": ("Dooley-Shaw", "Dooley-Shaw", "{:.5f}"),
    "rms_granularity": ("RMS granularity", "RMS", "{:.4f}"),
    "selwyn_granularity": ("Selwyn granularity", "Selwyn", "{:.2f}"),
    "background": ("Background", "Background", "{:.0f}"),
    "fractal_dimension": ("Fractal dimension", "Fractal", "{:.3f}"),
    "eye_weighted_dimension": ("Eye-weighted dimension", "Eye-weighted", "{:.3f}"),
    "iso_graininess": ("ISO graininess", "ISO", "{:.3f}"),
    "mura": ("Mean mura", "Mura", "{:.2f}"),
    "mottle": ("ISO mottle", "Mottle", "{:.3f}"),
    "width_um": ("Width (um)", "Width (um)", "{:.1f}"),
    "density": ("Density", "Density", "{:.2f}"),
    "sid": ("Integrated density", "SID", "{:.3f}"),
    "darkness": ("Darkness", "Darkness", "{:.1f}"),
    "raggedness_um": ("Raggedness (um)", "Raggedness (um)", "{:.1f}"),
    "blur": ("Blur", "Blur", "{:.1f}"),
}
_LONGEST = 100  # rows that a terminal shows


def scan_lines(facts: Facts) -> Lines:
    """For grain, mura and lines."""
    yield "Scan", "{scan}, {dpi:g} dpi, {colour}".format_map(facts)
    if "lines" in facts:
        yield "Lines", f"{len(facts['lines'])} {facts['direction']}, leaning {facts['angle']:z.2f} degrees"
    else:
        yield "Patches", str(len(facts["patches"]))
        from colortx.quality.scores import left_out  # It loads NumPy, which --help must not.

        yield from left_out(facts["patches"], facts["dpi"])
    if facts.get("verdict"):
        worst = "{mura:.2f}: {verdict}, from {distance:g} mm".format_map(facts)
        worst += f" (patch {facts['worst']})" * (len(facts["patches"]) > 1)
        yield "Mura", worst if facts["visible"] else qualified(worst, facts["reservations"])
    reasons = {key: why for record in facts.get("patches", [facts]) for key, why in record["absent"].items()}
    for key, value in facts["mean"].items():
        name, _, form = _METRICS[key]
        if value is not None or key in reasons:
            yield name, f"absent: {reasons[key]}" if value is None else form.format(value)
    if facts.get("correlation") is not None:
        weights = ",".join(f"{weight:.4g}" for weight in facts["weights"])
        yield "Refitted", f"--weights {weights} follow the scores with a correlation of {facts['correlation']:.3f}"


def scan_sections(facts: Facts) -> Iterator[Section]:
    shown = [key for key, value in facts["mean"].items() if value is not None]
    columns = {_METRICS[key][1]: _METRICS[key][2].replace("{", "{" + key) for key in shown}
    if len(facts.get("patches", ())) > 1:
        first = {"Patch": "{number}", "L*": "{lab[0]:.1f}"}
        long = len(facts["patches"]) > _LONGEST
        yield tabulated("Patches", "Numbered row by row.", facts["patches"], first | columns, long=long)
    if facts.get("lines"):
        numbered = [dict(line, number=number) for number, line in enumerate(facts["lines"], 1)]
        yield tabulated("Lines", "", numbered, {"Line": "{number}", "At (mm)": "{position_mm:.2f}"} | columns)
    if facts.get("contrast_spectrum"):
        columns = {"Cycles/mm": "{cycles_per_mm:.2f}", "Bars": "{bars}", "Contrast": "{contrast:.3f}"}
        yield tabulated("Contrast spectrum", "", facts["contrast_spectrum"], columns, labels=0)


def wavelength_section(facts: Facts) -> Section:
    columns = {"Ink": "{ink}", "Wavelength (nm)": "{nm:.0f}"}
    columns |= {"Transmittance": "{transmittance:.2f}", "Gain": "{gain:.2f}"}
    note = "Each ink's unevenness shows best at this wavelength. A gain of 2 means twice the contrast of white light."
    return tabulated("Inspection light", note, facts["inks"], columns)


def comparison_lines(facts: Facts) -> Lines:
    overall, limits = facts["overall"], facts["tolerances"]
    failed = f"FAIL: {', '.join(overall['failed'])}"
    yield "Verdict", qualified("pass", facts["reservations"]) if facts["passed"] else failed
    yield "Patches", f"{len(facts['patches'])}, of which {sum(not each['passed'] for each in facts['patches'])} fail"
    for side in ("proof", "print"):
        yield side.capitalize(), "{scan}, {dpi:g} dpi, {colour}".format_map(facts[side])
        from colortx.quality.scores import left_out  # It loads NumPy, which --help must not.

        for label, text in left_out([patch[side] for patch in facts["patches"]], facts[side]["dpi"]):
            yield label, f"{side}: {text}"
    yield "Colour", f"mean {overall['de00']:.2f}, max {overall['max_de00']:.2f} dE00; tolerance {limits['de00']:g}"
    for key, unit in (("graininess", "%"), ("mura", "")):
        proof, printed = overall["proof"][key], overall["print"][key]
        text = "absent" if proof is None else f"proof {proof:.2f}, print {printed:.2f}; tolerance {limits[key]:g}{unit}"
        yield key.capitalize(), text
    yield "Rougher", overall["rougher"] or "unknown"


def comparison_section(facts: Facts) -> Section:
    records = [
        dict(patch, result=", ".join(patch["failed"]) or "-", rougher=patch["rougher"] or "-")
        for patch in facts["patches"]
    ]
    columns = {"Patch": "{number}", "Over tolerance": "{result}", "Rougher": "{rougher}", "dE00": "{de00:.2f}"}
    for key, name in (("graininess", "grain"), ("mura", "mura")):
        columns |= {f"{side.capitalize()} {name}": f"{{{side}[{key}]:.2f}}" for side in ("proof", "print")}
    return tabulated("Patches", "Numbered row by row.", records, columns, labels=3, long=len(records) > _LONGEST)
