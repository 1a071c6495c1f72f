"""Telling a strip that was read backwards from patches that were misread one by one."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

import numpy as np

from colortx.arrays import Flags, Floats, Indices
from colortx.colorimetry.difference import de76
from colortx.measurements.chart import PLACE, Chart, number_of

_FEWEST_PAIRS = 2
_MOST_SUSPECTS = 1500  # past this the chart is beyond help, and pairing them all would take long
_LIKENESS = 0.4  # a swapped reading is this much nearer to its partner's colour than to its own

Order = list[tuple[Hashable, int]]
"""For each patch, a line and its position along it."""


def reversed_strips(chart: Chart, suspect: Flags, expected: Floats) -> list[Indices]:
    """The rows of each run in which each reading has the colour expected of the patch that mirrors it."""
    rows = np.flatnonzero(suspect)[:_MOST_SUSPECTS]
    distance = de76(chart.lab[rows, None], expected[rows])
    fits = distance < _LIKENESS * np.diag(distance)[:, None]
    swaps = rows[np.argwhere(np.triu(fits & fits.T))]
    if len(swaps) < _FEWEST_PAIRS:
        return []
    candidates = [run for order in _orders(chart) for run in _mirrored_runs(order, swaps)]
    strips, taken = [], np.zeros(len(chart), bool)
    for run in sorted(candidates, key=lambda run: -suspect[run].sum()):
        own, mirrored = de76(chart.lab[run], expected[run]), de76(chart.lab[run], expected[run[::-1]])
        if not taken[run].any() and mirrored.mean() < _LIKENESS * own.mean() and suspect[run].mean() >= 0.5:
            strips.append(run)
            taken[run] = True
    return strips


def _orders(chart: Chart) -> Iterator[Order]:
    """Each way in which the patches may have passed the instrument: by place, by sample number, or as in the file."""
    for names in (chart.places or (), chart.ids):
        places = [match.groups() for name in names if (match := PLACE.fullmatch(name))]
        if len(places) == len(chart):
            yield [((page, letters), int(number)) for page, letters, number in places]
            yield [((page, number), number_of(letters)) for page, letters, number in places]
    if all(name.isdecimal() and len(name) < 10 for name in chart.ids):
        yield [(None, int(name)) for name in chart.ids]
    yield [(None, row) for row in range(len(chart))]


def _mirrored_runs(order: Order, swaps: Indices) -> Iterator[Indices]:
    """Swaps that share a centre outline a run. It may skip: strips often cross the order of the numbers."""
    by_centre: dict[tuple[Hashable, int], list[int]] = defaultdict(list)
    for first, second in swaps:
        (line, here), (other_line, there) = order[first], order[second]
        if line == other_line and here != there:
            by_centre[line, here + there] += [here, there]
    row_at = {spot: row for row, spot in enumerate(order)}
    for (line, _), positions in by_centre.items():
        positions.sort()
        while len(positions) >= 2 * _FEWEST_PAIRS:
            step = int(np.gcd.reduce(np.diff(positions)))
            if positions[-1] - positions[0] <= 2 * step * len(positions):
                spots = range(positions[0], positions[-1] + 1, step)
                present = [at for at in spots if (line, at) in row_at and (line, spots[0] + spots[-1] - at) in row_at]
                yield np.array([row_at[line, at] for at in present])
            positions = positions[1:-1]  # the outermost pair may share the centre by chance
