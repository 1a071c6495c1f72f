"""What a comparison needs before the proof may pass, and the refusal that says what is lacking."""

from collections.abc import Iterator, Sequence

import numpy as np

from colortx.errors import ColortxError
from colortx.models.model import Facts
from colortx.quality import faults
from colortx.quality.scan import Box, Scan
from colortx.quality.scores import Sheet, listing
from colortx.quality.tint import Tint

UNEVEN = "not one even tint"
TOO_SMALL = "too small to tell its difference from chance"

_REMEDIES = {
    UNEVEN: "Give a --region or --grid of even tints.",
    "clipped": "Scan with no automatic adjustment, or give a --region without it.",
    "speckled": "Clean the glass and the sheet, and scan again.",
    "blotted": "Give a --region or --grid that avoids the blot.",
    "patchy": "Give a --region or --grid of even tints.",
}
_LARGER = "Give larger patches, or scan more finely."
_SHARED = 0.5  # Two regions of one scan are one sample if they share more than this of the smaller.


def doubts(scan: Scan, tint: Tint) -> Iterator[str]:
    """Why a patch's likeness to another would prove little."""
    if faults.is_clipped(scan, tint.box):
        yield "clipped"
    if tint.uneven:
        yield UNEVEN
    if tint.doubt:
        yield tint.doubt


def lacking(sheets: Sequence[Sheet], pairs: Sequence[tuple[Tint, Tint]], patches: Sequence[Facts]) -> bool:
    """Whether some pair proves too little for the proof to pass.

    A vivid solid clips one channel in most scans, and the others still show its grain. Such pairs are allowed, so long
    as some pair is free of doubt.
    """
    if all(patch["doubts"] for patch in patches):
        return True
    if any(patch["absent"] or set(patch["doubts"]) - {"clipped"} for patch in patches):
        return True
    sides = (side for tints in pairs for side in zip(sheets, tints, strict=True))
    return any(faults.is_wholly_clipped(sheet.scan, tint.box) for sheet, tint in sides)


def are_one_sample(sheets: Sequence[Sheet], pairs: Sequence[tuple[Tint, Tint]]) -> bool:
    """Whether one scan is given as both, even as a copy. Different parts of one scan are two samples."""
    proof, printed = (sheet.scan for sheet in sheets)
    return all(_shared(one.box, other.box) > _SHARED for one, other in pairs) and _same_pixels(proof, printed)


def _shared(one: Box, other: Box) -> float:
    """The share of the smaller box that lies in both."""
    width = min(one.x + one.width, other.x + other.width) - max(one.x, other.x)
    height = min(one.y + one.height, other.y + other.height) - max(one.y, other.y)
    return max(width, 0) * max(height, 0) / min(one.width * one.height, other.width * other.height)


def _same_pixels(one: Scan, other: Scan) -> bool:
    """Rows are compared in turn, so that two large scans are told apart at once."""
    return one.samples.shape == other.samples.shape and all(map(np.array_equal, one.samples, other.samples))


def refusal(sheets: Sequence[Sheet], pairs: Sequence[tuple[Tint, Tint]], patches: Sequence[Facts]) -> ColortxError:
    """The error for patches of which some are in doubt or could not be scored. It names each cause and its scan."""
    names = " and ".join(sheet.scan.name for sheet in sheets)
    found: dict[tuple[str, str], list[int]] = {}
    for tints, patch in zip(pairs, patches, strict=True):
        for lack in _causes(sheets, tints, patch):
            found.setdefault(lack, []).append(patch["number"])
    causes = []
    for (cause, _), numbers in found.items():
        if len(numbers) == len(patches):
            causes.append(f"every patch is {cause}")
        else:
            causes.append(f"{listing(numbers, len(patches))} {'is' if len(numbers) == 1 else 'are'} {cause}")
    remedies = " ".join(dict.fromkeys(remedy for _, remedy in found))
    return ColortxError(f"there is too little to judge, since {', and '.join(causes)}. {remedies}", names)


def _causes(sheets: Sequence[Sheet], tints: Sequence[Tint], patch: Facts) -> Iterator[tuple[str, str]]:
    """What one pair of patches lacks, each with its remedy."""
    for doubt in patch["doubts"]:
        places = [
            f"{tint.uneven} in {sheet.scan.name}" if doubt == UNEVEN else f"in {sheet.scan.name}"
            for sheet, tint in zip(sheets, tints, strict=True)
            if doubt in doubts(sheet.scan, tint)
        ]
        yield f"{doubt} ({', '.join(places)})" if places else doubt, _REMEDIES.get(doubt, _LARGER)
    for metric, reason in patch["absent"].items():
        yield f"not scored for {metric}, which {reason}", _LARGER
