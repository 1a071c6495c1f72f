"""Signs, in a fitted model, that its chart was misread."""

from collections.abc import Iterator

import numpy as np

from colortx.colorimetry.difference import de00
from colortx.errors import ColortxError
from colortx.measurements.chart import CMYK, Chart
from colortx.models.model import Model
from colortx.models.printer import compare

# dE00. On their own charts, sound models stay under a mean of 0.5 and a maximum of 2.5.
_SUSPECT_PATCH, _SUSPECT_MEAN, _HOPELESS_MEAN = 4.0, 1.5, 8.0
_SUSPECT_REPEAT = 3.0


def doubts_about(model: Model) -> Iterator[str]:
    """A sentence for each sign. Raises if the measurements cannot belong to the inks."""
    accuracy = compare(model, model.chart)
    if accuracy.de00.mean > _HOPELESS_MEAN:
        raise ColortxError(
            f"the measurements do not follow the ink values: the best fit is off by {accuracy.de00.mean:.1f} dE00 "
            "on average. Check that the chart was read in order, and with its own reference file."
        )
    yield from _disagreeing_repeats(model.chart)
    if accuracy.de00.max > _SUSPECT_PATCH or accuracy.de00.mean > _SUSPECT_MEAN:
        worst = ", ".join(f"{patch} ({error:.1f})" for patch, error in accuracy.worst)
        yield f"some patches may be misread, which spoils the fit. Measure these again (dE00): {worst}."
    if model.inks == CMYK:
        _, a, b = model.lab(np.eye(4)).T
        if (b.argmin(), a.argmax(), b.argmax()) != (0, 1, 2):
            yield "its C, M and Y do not print cyan, magenta and yellow. Check the order of the ink columns."


def _disagreeing_repeats(chart: Chart) -> Iterator[str]:
    """Averaging hides these from the fit's error, and a misread paper patch shifts every colour."""
    _, first, group = np.unique(chart.ink, axis=0, return_index=True, return_inverse=True)
    earlier = first[group.ravel()]
    gaps = de00(chart.lab[earlier], chart.lab)
    rows = [row for row in np.argsort(-gaps, kind="stable")[:5] if gaps[row] > _SUSPECT_REPEAT]
    if rows:
        pairs = ", ".join(f"{chart.ids[earlier[row]]} and {chart.ids[row]} ({gaps[row]:.1f})" for row in rows)
        yield f"readings of the same ink mix disagree, and were averaged. Measure these again (dE00): {pairs}."
