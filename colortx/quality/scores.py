"""The scores of every patch on a scanned sheet, as plain values. A metric that cannot be had is noted as absent."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass

import numpy as np

from colortx.arrays import Floats
from colortx.errors import ColortxError, listed, warn
from colortx.models.model import Facts
from colortx.progress import starting
from colortx.quality import faults, graininess, mura, wavelet
from colortx.quality.fractal import fractal_dimensions
from colortx.quality.lines import Ruling
from colortx.quality.scan import INCH, Box, Patch, Plane, Scan, UnmeasurableError
from colortx.quality.tint import Tint
from colortx.threads import in_parallel

_SPECTRAL = ("colour_graininess", "atd_graininess", "dooley_shaw", "background")
_FRACTAL = ("fractal_dimension", "eye_weighted_dimension")
_GRAIN = (*_SPECTRAL, "rms_granularity", "selwyn_granularity", *_FRACTAL, "iso_graininess")
_VERDICTS = ("not visible", "visible to some", "visible to nearly all")
_NAMED = 8


@dataclass(frozen=True, eq=False)
class Sheet:
    """A scan, the tints of its patches, and the facts that every result of it starts with."""

    scan: Scan
    tints: list[Tint]
    facts: Facts
    has_blocks: bool = False
    """Whether it shows the blocks of JPEG compression."""

    @property
    def boxes(self) -> list[Box]:
        """The part of each patch that is measured."""
        return [tint.box for tint in self.tints]


def grain_scores(sheet: Sheet, descreen: bool, weights: Sequence[float] | None, panel: Floats | None) -> Facts:
    """Colour graininess is weighed by the paper's weights, by `weights`, or by those that fit a `panel`'s scores."""

    def scored(numbered: tuple[int, Tint]) -> tuple[Facts, Floats | None]:
        return _grain_of(numbered[1].patch(sheet.scan), patch_facts(*numbered), descreen)

    if panel is not None and len(panel) != len(sheet.boxes):
        raise ColortxError(
            f"there are {len(panel)} scores for {len(sheet.boxes)} patches. Give one for each, in order."
        )
    starting(f"Scoring {listing(range(len(sheet.boxes)), len(sheet.boxes))}")
    found = in_parallel(scored, enumerate(sheet.tints, 1))
    measured = [(facts, terms) for facts, terms in found if terms is not None]
    chosen, correlation = [*(graininess.WEIGHTS if weights is None else weights), 0.0][:4], None
    if panel is not None:
        terms = np.array([terms for _, terms in measured])
        chosen, correlation = graininess.refitted(terms, [panel[facts["number"] - 1] for facts, _ in measured])
    for facts, terms in measured:
        facts["parts"] = (terms * chosen[:3]).tolist()
        facts["colour_graininess"] = sum(facts["parts"]) + chosen[3]
    patches = [facts for facts, _ in found]
    warn_of_absent(sheet.scan.name, patches)
    curve = sorted([patch["lab"][0], patch["colour_graininess"]] for patch, _ in measured)
    result = sheet.facts | {"weights": chosen, "correlation": correlation, "mean": means(patches, _GRAIN)}
    return result | {"patches": patches, "against_lightness": curve}


def joined(sheets: list[Facts]) -> Facts:
    """The results of `grain_scores` for several sheets, as one. Patches keep their numbers on their own sheets."""
    patches = [patch for sheet in sheets for patch in sheet["patches"]]
    curve = sorted(pair for sheet in sheets for pair in sheet["against_lightness"])
    names = ", ".join(sheet["scan"] for sheet in sheets)
    return sheets[0] | {"scan": names, "mean": means(patches, _GRAIN), "patches": patches, "against_lightness": curve}


def _grain_of(patch: Patch, facts: Facts, descreen: bool) -> tuple[Facts, Floats | None]:
    """One patch's scores, and the terms of its colour graininess, which the caller weighs."""
    facts |= {"lab": patch.mean.tolist()} | dict.fromkeys(_GRAIN)
    facts |= dict.fromkeys(("parts", "atd_parts", "screen_lpi", "wiener"))
    facts |= dict.fromkeys(("local_dimensions", "eye_weighted_dimensions"))
    terms = None
    with measuring(facts, *_SPECTRAL):
        noise = graininess.Noise.of(patch, descreen)
        terms, spectrum = noise.lab_terms, noise.spectrum
        facts |= {"atd_graininess": float(noise.atd_parts.sum()), "atd_parts": noise.atd_parts.tolist()}
        facts |= {"dooley_shaw": noise.dooley_shaw(), "background": noise.background()}
        facts |= {"screen_lpi": spectrum.screen and spectrum.screen * INCH, "wiener": wiener_facts(noise)}
    with measuring(facts, "rms_granularity", "selwyn_granularity"):
        facts["rms_granularity"], facts["selwyn_granularity"] = graininess.granularity(patch)
    with measuring(facts, *_FRACTAL):
        found = fractal_dimensions(patch)
        facts |= {"fractal_dimension": found.overall, "eye_weighted_dimension": float(found.eye_weighted.mean())}
        facts |= {"local_dimensions": found.local.tolist(), "eye_weighted_dimensions": found.eye_weighted.tolist()}
    with measuring(facts, "iso_graininess"):
        facts["iso_graininess"] = wavelet.iso_graininess(patch)
    return facts, terms


def wiener_facts(noise: graininess.Noise) -> Facts:
    """A patch's Wiener spectra of L*, a*, b* and density, in squared units times square micrometres."""
    power = (1e6 * noise.spectrum.power[:, [0, 1, 2, -1]].T).tolist()
    spectra = dict(zip(("l", "a", "b", "density"), power, strict=True))
    return {"cycles_per_mm": noise.spectrum.frequencies.tolist()} | spectra


def mura_scores(
    sheet: Sheet, distance: float, thresholds: Sequence[float], flat: Scan | None
) -> tuple[Facts, dict[Box, Plane]]:
    """The scores, and each patch as the eye perceives it. `flat` is the scan of an even sheet."""
    starting(f"Scoring {listing(range(len(sheet.boxes)), len(sheet.boxes))}")
    images = {}

    def scored(numbered: tuple[int, Tint]) -> Facts:
        number, tint = numbered
        box, patch = tint.box, tint.patch(sheet.scan)
        facts = patch_facts(number, tint) | {"lab": patch.mean.tolist()}
        facts |= dict.fromkeys(("mura", "visible", "verdict", "mottle"))
        patch = patch if flat is None else mura.evenly_lit(patch, flat.patch(box))
        with measuring(facts, "mura"):
            seen = mura.perceive(patch, distance)
            level, images[box] = sum(seen.mura >= threshold for threshold in thresholds), seen.image
            facts |= {"mura": seen.mura, "visible": level > 0, "verdict": _VERDICTS[level]}
        with measuring(facts, "mottle"):
            facts["mottle"] = wavelet.iso_mottle(patch)
        return facts

    patches = in_parallel(scored, enumerate(sheet.tints, 1))
    warn_of_absent(sheet.scan.name, patches)
    worst = max(patches, key=lambda patch: -1 if patch["mura"] is None else patch["mura"])
    result = sheet.facts | {"distance": distance, "thresholds": list(thresholds), "worst": worst["number"]}
    result |= {key: worst[key] for key in ("mura", "visible", "verdict")}
    unjudged: dict[str, list[int]] = {
        "too small or too coarse": [number for number, patch in enumerate(patches, 1) if patch["mura"] is None],
        "clipped": [number for number, box in enumerate(sheet.boxes, 1) if faults.is_clipped(sheet.scan, box)],
        "not one even tint": [patch["number"] for patch in patches if patch["uneven"]],
    }
    result["reservations"] = [f"{why}: {listing(which, len(patches))}" for why, which in unjudged.items() if which]
    result |= {"mean": means(patches, ("mura", "mottle")), "patches": patches}
    return result, {box: images[box] for box in sheet.boxes if box in images}


def line_scores(sheet: Sheet, ruling: Ruling) -> Facts:
    """The measured lines and bars, with a warning of those that could not be measured well."""
    scan = sheet.scan.name
    if ruling.passed_over:
        warn(f"{ruling.passed_over} of its lines lie too near the region's edge, or are too short, to measure.", scan)
    found = [asdict(line) for line in ruling.lines]
    absent = {"blur": "needs 400 dpi or more, along the line"} if any(line["blur"] is None for line in found) else {}
    if any(line["width_um"] < 3000 * INCH / sheet.scan.dpi for line in found):
        warn("some lines are under 3 pixels wide, so they measure too wide and too light. Scan more finely.", scan)
    result = sheet.facts | {"direction": "vertical" if ruling.vertical else "horizontal", "angle": ruling.angle}
    result["mean"] = means(found, ("width_um", "density", "sid", "darkness", "raggedness_um", "blur"))
    bars = sorted(map(asdict, ruling.bars), key=lambda bars: bars["cycles_per_mm"])
    return result | {"lines": found, "contrast_spectrum": bars, "absent": absent}


def patch_facts(number: int, tint: Tint) -> Facts:
    return {"number": number} | tint.facts | {"absent": {}}


def left_out(patches: Sequence[Facts], dpi: float) -> Iterator[tuple[str, str]]:
    """What was trimmed from one scan's patches, which had specks, and which are not one tint, each with a label."""

    def which(chosen: list[int]) -> str:
        return listing([patches[at].get("number", at + 1) for at in chosen], len(patches))

    if cut := [at for at, patch in enumerate(patches) if patch["trimmed_from"]]:
        given, kept = (np.array([patches[at][key] for at in cut]) for key in ("trimmed_from", "region"))
        starts = kept[:, :2] - given[:, :2]
        depths = np.hstack([starts, given[:, 2:] - kept[:, 2:] - starts]).max(axis=0) * INCH / dpi
        sides = zip(("left", "top", "right", "bottom"), depths, strict=True)
        amounts = ", ".join(f"{depth:.1f} mm at the {side}" for side, depth in sides if depth)
        yield "Trimmed", f"{which(cut)}, by {'up to ' if len(cut) > 1 else ''}{amounts}"
    if dusty := [at for at, patch in enumerate(patches) if patch["specks"]]:
        count = sum(len(patch["specks"]) for patch in patches)
        yield "Left out", f"{count} {'speck or hair' if count == 1 else 'specks or hairs'} in {which(dusty)}"
    for cause in dict.fromkeys(patch["uneven"] for patch in patches if patch["uneven"]):
        yield "Uneven", f"{cause} in {which([at for at, patch in enumerate(patches) if patch['uneven'] == cause])}"


@contextmanager
def measuring(facts: Facts, *metrics: str) -> Iterator[None]:
    """Note why these metrics are absent, if they cannot be measured."""
    try:
        yield
    except UnmeasurableError as reason:
        facts["absent"] |= dict.fromkeys(metrics, str(reason))


def warn_of_absent(name: str, patches: list[Facts]) -> None:
    """Warn once for each reason why some metrics could not be measured, and name the patches."""
    lacking: dict[tuple[str, str], list[int]] = {}
    for patch in patches:
        for reason in dict.fromkeys(patch["absent"].values()):
            metrics = ", ".join(metric for metric, why in patch["absent"].items() if why == reason)
            lacking.setdefault((metrics, reason), []).append(patch["number"])
    for (metrics, reason), numbers in lacking.items():
        warn(f"no {metrics} for {listing(numbers, len(patches))}: that {reason}.", name)


def listing(numbers: Sequence[int], total: int) -> str:
    """Some patches' numbers, for a message."""
    if len(numbers) == total:
        return "all patches" if total > 1 else "the patch"
    return f"patch{'es' * (len(numbers) > 1)} {listed([str(number) for number in numbers], _NAMED)}"


def means(records: list[Facts], keys: Sequence[str]) -> Facts:
    """The mean of each score over the records that have it, or None if none has."""
    known = {key: [record[key] for record in records if record[key] is not None] for key in keys}
    return {key: float(np.mean(values)) if values else None for key, values in known.items()}
