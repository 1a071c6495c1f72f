"""A scan of a proof against a scan of the print: pairing their patches, and judging each pair."""

import math
from collections.abc import Iterator
from dataclasses import astuple, dataclass

import numpy as np

from colortx.colorimetry.difference import de00
from colortx.errors import ColortxError, warn
from colortx.models.model import Facts
from colortx.progress import starting
from colortx.quality import evidence, graininess, mura
from colortx.quality.scan import INCH, Plane
from colortx.quality.scores import Sheet, listing, means, measuring, warn_of_absent, wiener_facts
from colortx.quality.tint import Tint

_SIDES = ("proof", "print")
_SMOOTH = 0.1  # of graininess: a smaller difference passes, whatever its share
_EQUAL_GRAIN = 0.05  # a difference under this share names no side as rougher
# Two samples of one simulated grain of 0.2 mm give scores whose log ratio has a standard deviation of 0.65 over the
# patch's side in mm. This is about four of those.
_CHANCE = 2.5
_BLIND = 2.0  # A pair so small that chance explains this ratio of scores proves nothing by passing on chance.
_PAPER_LIGHTNESS, _PAPER_CHROMA = 88.0, 10.0  # White paper is lighter than this L*, and has less than this chroma.


@dataclass(frozen=True)
class ComparisonSettings:
    """How two scans are judged. The fields are the options of those names."""

    descreen: bool
    distance: float
    max_de00: float
    max_grain: float
    max_mura: float


def compared(sheets: list[Sheet], settings: ComparisonSettings) -> tuple[Facts, list[list[Plane | None]]]:
    """The verdict on a proof's sheet and a print's, and each pair of patches as the eye perceives them.

    One pair of even tints can fail the proof, but it passes only if every pair is sound evidence.
    """
    finest = min(sheet.scan.dpi for sheet in sheets) / INCH / 2
    tolerances = {"de00": settings.max_de00, "graininess": 100 * settings.max_grain, "mura": settings.max_mura}
    names = " and ".join(sheet.scan.name for sheet in sheets)

    patches: list[Facts] = []
    pictures = []
    pairs = _paired(*sheets)
    starting(f"Comparing {len(pairs)} pairs of patches")
    for number, tints in enumerate(pairs, 1):
        facts: Facts = {"number": number, "absent": {}}
        both = list(zip(sheets, tints, strict=True))
        sides = [_side(*side, facts, settings, finest) for side in both]
        facts |= {name: side for name, (side, _) in zip(_SIDES, sides, strict=True)}
        facts["de00"] = float(de00(*(np.array(side["lab"]) for side, _ in sides)))
        shortest = min(min(tint.box.width, tint.box.height) * INCH / sheet.scan.dpi for sheet, tint in both)
        chance = math.exp(_CHANCE / shortest)
        judged = _judged(facts, tolerances, chance)
        doubts = {doubt for sheet, tint in both for doubt in evidence.doubts(sheet.scan, tint)}
        if chance >= _BLIND and judged["failed"] != _judged(facts, tolerances)["failed"]:
            doubts.add(evidence.TOO_SMALL)
        patches.append(judged | {"doubts": sorted(doubts)})
        pictures.append([image for _, image in sides])
    warn_of_absent(names, patches)
    even = [patch for patch in patches if evidence.UNEVEN not in patch["doubts"]]
    if not even:
        raise evidence.refusal(sheets, pairs, patches)
    if all("graininess" in patch["absent"] for patch in even):
        raise ColortxError(
            f"no pair of patches is large and fine enough to compare for graininess, "
            f"which {even[0]['absent']['graininess']}.",
            names,
        )
    unpaired = {
        name: [list(astuple(tint.box)) for tint in sheet.tints if tint not in tints]
        for name, sheet, tints in zip(_SIDES, sheets, zip(*pairs, strict=True), strict=True)
    }

    overall: Facts = {"de00": float(np.mean([patch["de00"] for patch in even]))}
    for side in _SIDES:
        overall[side] = means([patch[side] for patch in even if "graininess" not in patch["absent"]], ["graininess"])
        overall[side] |= means([patch[side] for patch in even if "mura" not in patch["absent"]], ["mura"])
    overall = _judged(overall | {"max_de00": max(patch["de00"] for patch in even)}, tolerances)
    failed = {name for judged in (overall, *even) for name in judged["failed"]}
    overall["failed"] = sorted(failed) + ["unpaired patches"] * any(unpaired.values())
    overall["passed"] = not overall["failed"]
    if overall["passed"] and evidence.lacking(sheets, pairs, patches):
        raise evidence.refusal(sheets, pairs, patches)
    result: Facts = {name: sheet.facts for name, sheet in zip(_SIDES, sheets, strict=True)}
    result |= {"unpaired": unpaired, "reservations": list(_reservations(patches, sheets, settings.max_de00))}
    if evidence.are_one_sample(sheets, pairs):
        result["reservations"].append("both are the same scan")
    result |= {"tolerances": tolerances, "passed": overall["passed"], "overall": overall, "patches": patches}
    return result, pictures


def _side(
    sheet: Sheet, tint: Tint, facts: Facts, settings: ComparisonSettings, finest: float
) -> tuple[Facts, Plane | None]:
    patch, image = tint.patch(sheet.scan), None
    side = tint.facts | {"lab": patch.mean.tolist(), "graininess": None, "mura": None, "wiener": None}
    with measuring(facts, "graininess"):
        noise = graininess.Noise.of(patch, settings.descreen, finest)
        side |= {"graininess": float(noise.lab_terms @ graininess.WEIGHTS[:3]), "wiener": wiener_facts(noise)}
    with measuring(facts, "mura"):
        seen = mura.perceive(patch, settings.distance, finest)
        side["mura"], image = seen.mura, seen.image
    return side, image


def _reservations(patches: list[Facts], sheets: list[Sheet], max_de00: float) -> Iterator[str]:
    """What a pass does not vouch for."""
    borders = [sheet.scan.border() for sheet in sheets]
    tints = [np.array(patches[0][side]["lab"]) for side in _SIDES]
    is_cropped = len(patches) == 1 and de00(np.array(borders), np.array(tints)).min() < max_de00
    if not is_cropped and (paper := de00(*borders)) > max_de00:
        yield f"the paper around the patches differs by {paper:.1f} dE00"
    colours = np.array([patch["print"]["lab"] for patch in patches])
    if colours[:, 0].min() > _PAPER_LIGHTNESS and np.hypot(*colours[:, 1:].T).max() < _PAPER_CHROMA:
        yield "every patch looks like bare paper"
    for metric in ("graininess", "mura"):
        if numbers := [patch["number"] for patch in patches if metric in patch["absent"]]:
            yield f"{metric} not judged in {listing(numbers, len(patches))}"
    for doubt in sorted({doubt for patch in patches for doubt in patch["doubts"]}):
        yield f"{doubt}: {listing([patch['number'] for patch in patches if doubt in patch['doubts']], len(patches))}"
    for side, sheet in zip(_SIDES, sheets, strict=True):
        if numbers := [patch["number"] for patch in patches if patch[side]["specks"]]:
            yield f"specks left out of the {side}: {listing(numbers, len(patches))}"
        if sheet.has_blocks:
            yield f"JPEG compression has removed fine grain from the {side}"


def _judged(facts: Facts, tolerances: Facts, chance: float = 1.0) -> Facts:
    """One pair of patches, or the means of all. Scores whose ratio is under `chance` count as alike."""
    failed, rougher = ["colour"] * (facts.get("max_de00", facts["de00"]) > tolerances["de00"]), None
    grain, uneven = ([facts[side][key] for side in _SIDES] for key in ("graininess", "mura"))
    if None not in grain:
        gap = max(grain) - min(grain)
        rougher = _SIDES[grain[1] > grain[0]] if gap > _EQUAL_GRAIN * max(grain) else "neither"
        allowed = max(tolerances["graininess"] / 100 * max(grain), (chance - 1) * min(grain), _SMOOTH)
        failed += ["graininess"] * (gap > allowed)
    if None not in uneven:
        failed += ["mura"] * (max(uneven) - min(uneven) > max(tolerances["mura"], (chance - 1) * min(uneven)))
    return facts | {"rougher": rougher, "passed": not failed, "failed": failed}


def _paired(proof: Sheet, printed: Sheet) -> list[tuple[Tint, Tint]]:
    """In reading order; or if their numbers differ, those that lie at the same place in mm, after the best shift."""
    if len(proof.boxes) == len(printed.boxes):
        return list(zip(proof.tints, printed.tints, strict=True))
    from scipy.spatial import KDTree

    ours, theirs = (np.array([box.centre for box in sheet.boxes]) * INCH / sheet.scan.dpi for sheet in (proof, printed))
    colours = [
        np.array([sheet.scan.reduced(min(box.width, box.height), box).mean(axis=(0, 1)) for box in sheet.boxes])
        for sheet in (proof, printed)
    ]
    reach = np.median([min(box.width, box.height) for box in proof.boxes]) * INCH / proof.scan.dpi / 2
    tree = KDTree(theirs)

    def matches(shift: np.ndarray) -> list[tuple[int, int]]:
        distances, nearest = tree.query(ours + shift)
        return [(int(row), int(nearest[row])) for row in np.flatnonzero(distances < reach)]

    def merit(pairs: list[tuple[int, int]]) -> float:
        return sum(1 / (1 + float(np.linalg.norm(colours[0][one] - colours[1][other])) / 10) for one, other in pairs)

    anchors = np.unique(np.linspace(0, len(ours) - 1, 5).astype(int))
    alike = [np.linalg.norm(colours[1] - colours[0][anchor], axis=1).argsort()[:5] for anchor in anchors]
    shifts = [theirs[other] - ours[anchor] for anchor, others in zip(anchors, alike, strict=True) for other in others]
    pairs = max(map(matches, shifts), key=merit)
    counts = f"the proof shows {len(ours)} patches and the print {len(theirs)}"
    if len(pairs) < 0.6 * max(len(ours), len(theirs)):
        raise ColortxError(f"{counts}, which do not pair up. Give --grid, with --proof-region and --print-region.")
    warn(f"{counts}. The {len(pairs)} that lie at the same places are compared.")
    return [(proof.tints[one], printed.tints[other]) for one, other in pairs]
