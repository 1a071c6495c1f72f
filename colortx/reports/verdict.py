"""Whether a profile is fit to print with."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from colortx.models.printer import Printer
from colortx.reports.sections import Facts, Section

READY, NOT_READY = "Ready to use", "Check this profile before you print with it"

_UNMEASURED_MARGIN = 0.1  # total ink past the chart's highest that still counts as measured


@dataclass(frozen=True)
class Check:
    name: str
    value: float
    highest: float
    form: str
    cause: str
    """What is wrong if it fails, and what to do."""

    @property
    def passed(self) -> bool:
        return bool(self.value <= self.highest)

    def facts(self) -> Facts:
        figures = {"value": float(self.value), "limit": float(self.highest), "passed": self.passed}
        return {"name": self.name, **figures, "cause": None if self.passed else self.cause}


@dataclass(frozen=True)
class Verdict:
    passed: bool
    headline: str
    advice: list[str]


def chart_checks(printer: Printer, fit: Facts, ink_reached: float | None) -> Iterator[Check]:
    """`fit` holds the printer's errors and misread patches, as `build` shows them."""
    if error := fit["cross_validated"] or fit["fit"]:
        patches = "unseen patches" if fit["cross_validated"] else "the chart's patches"
        cause = "The model misses the chart. Measure it again, average several sheets, or print more patches."
        yield Check(f"Mean error on {patches}", error["de00"]["mean"], 1.0, "{:.2f} dE00", cause)
        yield Check(f"Error on 95% of {patches}", error["de00"]["p95"], 3.0, "{:.2f} dE00", cause)
    if printer.chart is not None:
        cause = "Some patches look misread, and were left out. Measure them again."
        yield Check("Misread patches", len(fit["misread"]), 0, "{:.0f}", cause)
    if printer.chart is not None and ink_reached is not None:
        measured = printer.chart.ink.sum(axis=1).max()
        cause = (
            f"The profile uses up to {ink_reached:.0%} ink, but no patch of the chart has more than {measured:.0%}. "
            "If that is the press's limit, lower the ink limit to match."
        )
        yield Check("Total ink", 100 * ink_reached, min(100 * (measured + _UNMEASURED_MARGIN), 400), "{:.0f}%", cause)


def failures(found: Sequence[Check]) -> list[str]:
    """For each cause, the checks that it makes fail, and the cause."""
    by_cause: dict[str, list[str]] = {}
    for check in found:
        if not check.passed:
            value, highest = map(check.form.format, (check.value, check.highest))
            by_cause.setdefault(check.cause, []).append(f"{check.name}: {value}, over the limit of {highest}.")
    return [" ".join([*figures, cause]) for cause, figures in by_cause.items()]


def verdict_of(found: Sequence[Check], measured: bool) -> Verdict:
    if advice := failures(found):
        return Verdict(False, NOT_READY, advice)
    scope = "the chart's measurements" if measured else "the profile that it was made from, which has no measurements"
    return Verdict(True, READY, [f"It passes every check below against {scope}."])


def checks_section(found: Sequence[Check]) -> Section:
    rows = [
        [check.name, "pass" if check.passed else "CHECK", *map(check.form.format, (check.value, check.highest))]
        for check in found
    ]
    note = "A colour difference of 1 dE00 is just visible side by side, and 3 is plain."
    return Section("Checks", note, ["Check", "Result", "Found", "At most"], rows, labels=2)
