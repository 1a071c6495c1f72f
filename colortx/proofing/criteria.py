"""The colour criteria for a contract proof, after ISO 12647-7:2016."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from colortx.arrays import Flags, Floats
from colortx.colorimetry.difference import de00
from colortx.errors import ColortxError, listed
from colortx.measurements.chart import Chart
from colortx.measurements.header import ESTIMATED_CONDITION, is_predicted, unmeasured_in
from colortx.proofing.strips import STRIP_GREYS, matching, outer_gamut, strip_greys

LARGEST_STRIP = 200  # different mixes: control strips have under 100, and the full charts over 900
_SMALLEST_STRIP = 5
_SMALLEST_PLAIN_STRIP = 20  # for a strip with no paper, solid or grey
_LIGHTEST_TEST = 0.2  # an ink that never prints this much has not been tested
_WORST_ON_STRIP, SPOT_SOLID_LIMIT = 5.0, 2.5  # dE00
_COPIED = 0.0051  # in L*, a* and b*: a copy may have been rounded to two decimals
_GREY = 6.0  # chroma, from neutral or from the paper's own cast


@dataclass(frozen=True)
class Criterion:
    """One of the standard's limits, and how a proof does against it.

    Attributes:
        value, passed: Both are None if the proof has no patch for this criterion.
        patches: How many different mixes were judged.
        missing: The patches that the proof lacks for it, in words.
    """

    name: str
    measure: str
    value: float | None
    limit: float
    passed: bool | None
    patches: int
    missing: str | None


def judge(ink: Floats, reference: Floats, measured: Floats, paper: Floats | None) -> list[Criterion]:
    """Judge a proof by every criterion. The arrays have one row for each reading. `paper` is the reference's Lab.

    A mix that was read several times counts once, by its worst reading. Repeats can then neither cancel each other
    nor thin out a mean.
    """
    mixes, first, mix = np.unique(ink, axis=0, return_index=True, return_inverse=True)

    def worst(errors: Floats) -> Floats:
        highest = np.zeros(len(mixes))
        np.maximum.at(highest, mix.ravel(), errors)
        return highest

    shift = np.linalg.norm((measured - reference)[:, 1:], axis=1)
    chroma_shift = np.linalg.norm(measured[:, 1:], axis=1) - np.linalg.norm(reference[:, 1:], axis=1)
    difference, chromatic = worst(de00(reference, measured)), worst(shift)
    hue = worst(np.sqrt(np.maximum(shift**2 - chroma_shift**2, 0)))

    solids = matching(mixes, np.eye(4))
    greys, no_greys = _greys(mixes, reference[first], paper)
    outer, no_outer = _outer_gamut(mixes)
    strip = np.full(len(mixes), _SMALLEST_STRIP <= len(mixes) <= LARGEST_STRIP)
    chart = np.full(len(mixes), len(mixes) > LARGEST_STRIP)
    bare = ~mixes.any(axis=1)
    no_strip = None if strip.any() else "a control strip by itself"
    no_chart = None if chart.any() else f"a chart of over {LARGEST_STRIP} mixes"

    def no_solid(inks: str) -> str | None:
        names = [name for name, there in zip(inks, solids.T, strict=False) if not there.any()]
        return f"solid {', '.join(names)}" if names else None

    return [
        _criterion("Paper", "dE00", np.max, difference[bare], 3.0, None if bare.any() else "bare paper"),
        _criterion("Solids", "max dE00", np.max, difference[solids.any(axis=1)], 3.0, no_solid("CMYK")),
        _criterion("CMY solids", "max dH", np.max, hue[solids[:, :3].any(axis=1)], 2.5, no_solid("CMY")),
        _criterion("CMY greys", "mean dCh", np.mean, chromatic[greys], 2.0, no_greys),
        _criterion("CMY greys", "max dCh", np.max, chromatic[greys], 3.5, no_greys),
        _criterion("Control strip", "mean dE00", np.mean, difference[strip], 2.5, no_strip),
        _criterion("Control strip", "max dE00", np.max, difference[strip], _WORST_ON_STRIP, no_strip),
        _criterion("Full chart", "mean dE00", np.mean, difference[chart], 2.5, no_chart),
        _criterion("Full chart", "95th percentile dE00", _percentile_95, difference[chart], 5.0, no_chart),
        _criterion("Outer gamut", "mean dE00", np.mean, difference[outer], 2.5, no_outer),
    ]


def judge_spots(printed: Sequence[tuple[str, float]], errors: Floats) -> list[Criterion]:
    """Judge a strip's spot patches, each given as its name and tint, by their worst dE00. NaN is one not measured.

    The standard limits solids alone, so tints get the limit of any patch on a strip.
    """
    solid, read = np.array([tint == 1 for _, tint in printed]), ~np.isnan(errors)

    def criterion(name: str, rows: Flags, limit: float) -> Criterion:
        missing = listed([printed[row][0] for row in np.flatnonzero(rows & ~read).tolist()], 3)
        return _criterion(name, "max dE00", np.max, errors[rows & read], limit, missing or None)

    return [criterion("Spot solids", solid, SPOT_SOLID_LIMIT), criterion("Spot tints", ~solid, _WORST_ON_STRIP)]


def require_no_copy(proof: Chart, reference: Chart) -> None:
    """Refuse readings whose every colour is one of the reference's own. No instrument repeats itself so."""
    from scipy.spatial import KDTree

    if KDTree(reference.lab).query(proof.lab, p=np.inf)[0].max() <= _COPIED and not is_predicted(proof.keywords):
        raise ColortxError("its values are a copy of the reference's, and no readings of a proof. Measure the proof.")


def require_most_read(proof: Chart) -> None:
    if (unread := unmeasured_in(proof.keywords)) > len(proof.averaged()):
        raise ColortxError(
            f"there is too little to judge: {unread} of the strip's patches have no reading, which is most of them. "
            "Measure the whole control strip."
        )


def require_own_strip_read(found: Sequence[Criterion], spots: int) -> None:
    """Refuse to pass one of our strips, which has patches for every criterion of a strip, if one went unread."""
    if any(criterion.passed is False for criterion in found):
        return
    for each in found:
        fewest = {"Spot solids": spots / 2, "Spot tints": 0, "Full chart": 0, "Outer gamut": 0}.get(each.name, 1)
        if each.patches < fewest:
            raise ColortxError(f"there is too little to judge: {each.missing} went unread. Measure the whole strip.")


def require_evidence(ink: Floats, found: Sequence[Criterion]) -> None:
    """Refuse to pass a proof on too little. One criterion that fails is evidence enough for a fail."""
    if any(criterion.passed is False for criterion in found):
        return
    count, judged = len(np.unique(ink, axis=0)), {criterion.name for criterion in found if criterion.passed}
    untested = [name for name, amounts in zip("CMY", ink.T, strict=False) if not np.any(amounts >= _LIGHTEST_TEST)]
    if count < _SMALLEST_STRIP:
        cause = f"a verdict needs {_SMALLEST_STRIP} different ink mixes, and it has {count}"
    elif untested:
        cause = f"no patch has {_LIGHTEST_TEST:.0%} of {' or '.join(untested)}"
    elif judged == {"Control strip"} and count < _SMALLEST_PLAIN_STRIP:
        cause = f"its {count} ink mixes hold no bare paper, solid or grey"
    else:
        return
    raise ColortxError(f"there is too little to judge: {cause}. Measure a whole control strip.")


def doubts_about(proof: Chart, reference: Floats) -> Iterator[str]:
    """Why a pass may not speak for the whole proof as it was printed. `reference` is the Lab that it aims at."""
    if unmeasured := unmeasured_in(proof.keywords):
        yield f"{unmeasured} of its patches were not measured"
    if estimate := proof.keywords.get(ESTIMATED_CONDITION):
        yield f"the proof's values are {estimate}"
    if far := int(np.sum(de00(reference, proof.lab) > _WORST_ON_STRIP)):
        yield f"{far} of its readings are over {_WORST_ON_STRIP:g} dE00, the limit on a control strip"
    if is_predicted(proof.keywords):
        yield "the proof's values are predicted, and not measured"
    elif np.allclose(proof.lab, reference, atol=1e-3):
        yield "the proof's values are those that the reference predicts"
    if "READINGS" in proof.keywords and len(proof.averaged()) > len(proof) / 2:
        yield "the proof's values are averages of several readings"


def _greys(mixes: Floats, reference: Floats, paper: Floats | None) -> tuple[Flags, str | None]:
    """Flag the greys to judge, and say which are missing.

    A known strip is judged by its own greys. On any other strip, every neutral mix of C, M and Y counts as well.
    """
    found = {name: matching(mixes, strip_greys(name)) for name in STRIP_GREYS}
    if whole := [rows.any(axis=1) for rows in found.values() if rows.any(axis=0).all()]:
        return np.any(whole, axis=0), None

    cast = np.linalg.norm(reference[:, 1:], axis=1)
    if paper is not None:
        cast = np.minimum(cast, np.linalg.norm(reference[:, 1:] - paper[1:], axis=1))
    cyan, magenta, yellow, black = mixes.T
    least = mixes[:, :3].min(axis=1)
    neutral = (np.abs(magenta - yellow) < 0.06) & (least > 0) & (least < 1) & (black == 0) & (cast < _GREY)
    greys = np.any([rows.any(axis=1) for rows in found.values()], axis=0) | (neutral & (cyan > magenta))
    if not greys.any():  # equal amounts are overprints on most strips, and count only where there is no other grey
        greys = neutral & (cyan == magenta)

    name = max(found, key=lambda name: found[name].any(axis=0).mean())
    absent = ~found[name].any(axis=0)
    if absent.mean() > 0.5:
        return greys, None if greys.any() else "greys of C, M and Y"
    named = ("{:g}/{:g}/{:g}".format(*100 * grey[:3]) for grey in strip_greys(name)[absent])
    return greys, f"the {name} grey {', '.join(named)}"


def _outer_gamut(mixes: Floats) -> tuple[Flags, str | None]:
    """Flag the outer-gamut patches, if at least half are there. The few on a control strip would say little."""
    found = matching(mixes, outer_gamut())
    there, wanted = int(found.any(axis=0).sum()), found.shape[1]
    if 2 * there < wanted:
        return np.zeros(len(mixes), bool), f"the {wanted} outer patches of IT8.7/4"
    return found.sum(axis=1) > 0, f"{wanted - there} more of its {wanted} patches" if there < wanted else None


def _percentile_95(values: Floats) -> np.floating:
    return np.percentile(values, 95)


def _criterion(
    name: str, measure: str, summary: Callable[[Floats], np.floating], values: Floats, limit: float, missing: str | None
) -> Criterion:
    if not len(values):
        return Criterion(name, measure, None, limit, None, 0, missing)
    value = float(summary(values))
    return Criterion(name, measure, value, limit, value <= limit, len(values), missing)
