"""Whether a region is one tint. Mura comes and goes across a tint, while a gradient or a second tint does not."""

import numpy as np

from colortx.quality.cells import Cells, lengths
from colortx.quality.scan import Plane

_FINE, _COARSE = 1.0, 2.0  # mm: the cells on which the shape is judged, and those on which the range is
# Two tints differ by this dE76, which is over the usual tolerance for colour. They explain this share of the variance,
# where halving a gradient explains 0.75 and halving a wave 0.81, and the smaller fills this share of the region.
_APART, _TWO_LEVELS, _SMALLER = 3.5, 0.85, 0.08
_JOINED = 0.9  # the share of a tint that lies in one piece. Bands lie in several
# A gradient runs through this dE76, twice the usual tolerance for colour, and explains this share of the variance.
_RUN, _SLOPING = 6.0, 0.7
# A tenth of a picture departs from its mean by this dE76. From the second, the mura is ten times what all can see.
_PICTURE, _DOUBTFUL = 20.0, 8.0
# Close-set text spans this much of L*, a* or b* from its 5th to its 95th percentile. A quarter of it is background,
# within this share of that span, where normal noise needs 0.19.
_INKED, _BACKGROUND = 25.0, 0.11
_LETTERS, _LEGIBLE = (0.4, 1.5), 1.5  # Between blurs of these mm it varies by this much, and a screen does not.
_SAMPLED = 250  # cells a side that are searched for it
_FEWEST = 3  # cells a side


def unevenness(cells: Cells) -> str | None:
    """Return what the region holds in place of one tint, or None if it is one."""
    lab = cells.averaged(_FINE).astype(float)
    lab -= lab.mean(axis=(0, 1))
    if min(lab.shape[:2]) >= _FEWEST and lengths(lab).max() > _APART / 2:
        if _has_two_tints(lab):
            return "two tints"
        if _has_gradient(lab):
            return "a gradient"
    return "several colours" if _range(cells) > _PICTURE else None


def is_patchy(cells: Cells) -> bool:
    """Return whether the colour varies so widely that it would hide a difference in grain or mura."""
    return _range(cells) > _DOUBTFUL


def is_full_of_text(cells: Cells) -> bool:
    """Return whether text is set so closely that no letter stands out as a mark. The cells must not be blurred."""
    from scipy.ndimage import gaussian_filter

    top, left = (max(side - _SAMPLED, 0) // 2 for side in cells.lab.shape[:2])
    lab = cells.lab[top : top + _SAMPLED, left : left + _SAMPLED]
    plane = lab[..., lab.std(axis=(0, 1)).argmax()]
    twentieths = np.percentile(plane, np.arange(5, 100, 5))
    span = twentieths[-1] - twentieths[0]
    if span < _INKED or (twentieths[5:] - twentieths[:-5]).min() > _BACKGROUND * span:
        return False
    fine, coarse = (gaussian_filter(plane, mm / cells.pitch) for mm in _LETTERS)
    return bool(np.median(np.abs(fine - coarse)) > _LEGIBLE) and cells.runs_on()


def _range(cells: Cells) -> float:
    lab = cells.averaged(_COARSE).reshape(-1, 3).astype(float)
    return float(np.percentile(lengths(lab - lab.mean(axis=0)), 90))


def _has_two_tints(lab: Plane) -> bool:
    """Split the colours in two along their main axis, by Otsu's method. `lab` has a mean of zero."""
    from scipy.ndimage import label

    colours = lab.reshape(-1, 3)
    values = lab @ np.linalg.eigh(colours.T @ colours)[1][:, -1]
    ranked = np.sort(values, axis=None)
    below = np.arange(1, values.size)
    gaps = -np.cumsum(ranked)[:-1] * values.size / (below * (values.size - below))
    explained = gaps**2 * below * (values.size - below) / values.size
    best = explained.argmax()
    lower = values <= ranked[best]
    if gaps[best] < _APART or explained[best] < _TWO_LEVELS * (ranked**2).sum():
        return False
    for part in (lower, ~lower):
        reaches_side = part.sum() > part[1:-1, 1:-1].sum()
        if part.mean() < _SMALLER or not reaches_side or np.bincount(label(part)[0][part]).max() < _JOINED * part.sum():
            return False
    return True


def _has_gradient(lab: Plane) -> bool:
    """Fit a plane to the colours. `lab` has a mean of zero."""
    down, across = ((np.arange(side) + 0.5) / side - 0.5 for side in lab.shape[:2])
    fall = down @ lab.mean(axis=1) / (down @ down)
    rise = across @ lab.mean(axis=0) / (across @ across)
    explained = fall @ fall * down.var() + rise @ rise * across.var()
    run = max(np.linalg.norm(fall + rise), np.linalg.norm(fall - rise))
    return bool(run > _RUN and explained > _SLOPING * (lengths(lab) ** 2).mean())
