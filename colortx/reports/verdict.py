"""Whether a profile is fit to print with, judged as other programs will read it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de00
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.models.printer import Printer
from colortx.reports.sections import Facts, Section

UNMEASURED_MARGIN = 0.1
"""Total ink past the chart's highest that still counts as measured."""


@dataclass(frozen=True)
class Check:
    name: str
    value: float
    highest: float
    form: str
    remedy: str

    @property
    def passed(self) -> bool:
        return self.value <= self.highest


@dataclass(frozen=True)
class Verdict:
    passed: bool
    headline: str
    advice: list[str]


def checks(profile: Profile, printer: Printer, facts: Facts) -> Iterator[Check]:
    """`facts` are those of `build`. A difference of 1 dE00 is just visible side by side, and 3 is plain."""
    if error := facts["cross_validated"] or facts["fit"]:
        patches = "unseen patches" if facts["cross_validated"] else "the chart's patches"
        remedy = "The model misses the chart. Measure it again, average several sheets, or print more patches."
        yield Check(f"Mean error on {patches}", error["de00"]["mean"], 1.0, "{:.2f} dE00", remedy)
        yield Check(f"Error on 95% of {patches}", error["de00"]["p95"], 3.0, "{:.2f} dE00", remedy)
    if printer.chart is not None:
        remedy = "Some patches look misread, and were left out. Measure them again."
        yield Check("Misread patches", len(facts["misread"]), 0, "{:.0f}", remedy)
    if printer.chart is not None and facts["ink_limit"] is not None:
        measured = 100 * (printer.chart.ink.sum(axis=1).max() + UNMEASURED_MARGIN)
        remedy = "The profile uses more ink than any patch of the chart had. Lower the ink limit to the press's own."
        yield Check("Total ink, against the chart's", facts["ink_reached"], min(measured, 400), "{:.0f}%", remedy)

    black = printed(profile, lcms.transform(np.zeros(3), lcms.srgb_profile(), profile, "perceptual"))[0]  # neutral
    greys = np.linspace([100, 0, 0], [min(black + 5, 100), 0, 0], 256)
    remedy = "Greys miss their aim. Check the chart's near-neutral patches."
    yield Check("Worst grey", _round_trip(profile, greys).max(), 1.0, "{:.2f} dE00", remedy)
    ink = np.random.default_rng(0).uniform(0, 1, (5000, len(printer.inks)))
    if profile.space == "CMYK":
        ink[:, 3] = ink[:, 3] ** 2 * facts["black_limit"] / 100
        ink *= np.minimum(facts["ink_limit"] / 100 / ink.sum(axis=1, keepdims=True), 1)
    remedy = "Printable colours do not separate cleanly. Check the chart for uneven printing."
    miss = np.percentile(_round_trip(profile, printed(profile, ink)), 95)
    yield Check("Separation error on 95% of printable colours", float(miss), 1.0, "{:.2f} dE00", remedy)


def verdict_of(found: list[Check], measured: bool) -> Verdict:
    advice = list(dict.fromkeys(check.remedy for check in found if not check.passed))
    if advice:
        return Verdict(False, "Check this profile before you print with it", advice)
    scope = "the chart's measurements" if measured else "the profile that it was made from, which has no measurements"
    return Verdict(True, "Ready to use", [f"It passes every check below against {scope}."])


def checks_section(found: list[Check]) -> Section:
    rows = [
        [check.name, "pass" if check.passed else "CHECK", *map(check.form.format, (check.value, check.highest))]
        for check in found
    ]
    note = "A colour difference of 1 dE00 is just visible side by side, and 3 is plain."
    return Section("Checks", note, ["Check", "Result", "Found", "At most"], rows, labels=2)


def separated(profile: Profile, lab: Floats) -> Floats:
    return lcms.transform(lab, lcms.lab_profile(), profile, "relative")


def printed(profile: Profile, ink: Floats) -> Floats:
    return lcms.transform(ink, profile, lcms.lab_profile(), "relative")


def _round_trip(profile: Profile, lab: Floats) -> Floats:
    return de00(lab, printed(profile, separated(profile, lab)))
