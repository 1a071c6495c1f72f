"""Whether a profile is fit to print with."""

from collections.abc import Sequence
from dataclasses import dataclass

from colortx.reports.sections import Facts, Section

READY = "Ready to use"
NOT_READY = "Check this profile before you print with it"
DRAFT = "its tables are a draft"
"""This is among a draft's reasons for being unproven, so that no draft is ever ready."""


@dataclass(frozen=True)
class Check:
    """One test behind the verdict of `build`.

    Attributes:
        name: What is tested.
        value: What was found.
        highest: The most that passes.
        form: The format that shows both with their unit.
        cause: What is wrong if it fails, and what to do.
        excused: Whether it fails by no more than the coarse tables of a draft explain.

    Example:
        >>> import colortx
        >>> [check.name for check in colortx.build("fogra39").checks if not check.passed]
        []
    """

    name: str
    value: float
    highest: float
    form: str
    cause: str
    excused: bool = False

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


def qualified(verdict: str, reservations: Sequence[str]) -> str:
    """A pass, followed on the same line by whatever it leaves open."""
    return f"{verdict}, with reservations ({'; '.join(reservations)})" if reservations else verdict


def failures(found: Sequence[Check]) -> list[str]:
    """For each cause, the checks that it makes fail, and the cause. Excused checks are left out."""
    by_cause: dict[str, list[str]] = {}
    for check in found:
        if not check.passed and not check.excused:
            value, highest = map(check.form.format, (check.value, check.highest))
            by_cause.setdefault(check.cause, []).append(f"{check.name}: {value}, over the limit of {highest}.")
    return [" ".join([*figures, cause]) for cause, figures in by_cause.items()]


def headline(found: Sequence[Check], unchecked: Sequence[str]) -> str:
    if failures(found):
        return NOT_READY
    if DRAFT in unchecked:
        return f"For trying settings, and not for printing: {'; '.join(unchecked)}"
    return f"The tables are sound, but the colour is unproven: {'; '.join(unchecked)}" if unchecked else READY


def verdict_of(found: Sequence[Check], unchecked: Sequence[str]) -> Verdict:
    if advice := failures(found):
        advice += [f"Its colour is unproven: {reason}." for reason in unchecked]
    elif DRAFT in unchecked:
        advice = ["Build it again with normal tables before you print with it."]
    elif unchecked:
        advice = ["Print a chart through it, and compare the readings with `colortx check`."]
    passes = ["It passes every check against the chart's measurements."]
    return Verdict(not advice, headline(found, unchecked), advice or passes)


def checks_section(found: Sequence[Check]) -> Section:
    rows = [
        [check.name, "pass" if check.passed else "CHECK", *map(check.form.format, (check.value, check.highest))]
        for check in found
    ]
    note = "A colour difference of 1 dE00 is just visible side by side, and 3 is plain."
    return Section("Checks", note, ["Check", "Result", "Found", "Passes up to"], rows, labels=2)
