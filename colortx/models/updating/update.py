"""Updating a printer, with an ordinary model as the result, which can be saved, built and updated like any other.

The drifted printer is sampled densely, and the hybrid model is fitted to those estimates. They stay in the model's
chart, marked as such, because a profile's embedded chart must be enough to fit the printer again.
"""

from dataclasses import replace

import numpy as np

from colortx.arrays import Flags, Floats, mesh
from colortx.colorimetry.difference import de00
from colortx.errors import ColortxError
from colortx.measurements.chart import ESTIMATE, Chart
from colortx.measurements.header import lowest_ink_limit
from colortx.measurements.inks import MOST_AT_ONCE
from colortx.models.chart_warnings import about_misreads
from colortx.models.coverage import SPARSE, why_sparse
from colortx.models.fitting import fit_without_outliers
from colortx.models.hybrid.model import Hybrid
from colortx.models.ink_subsets import InkSubsets
from colortx.models.model import Model
from colortx.models.printer import Accuracy, Printer, compare, own_ink
from colortx.models.ramps import TINTS
from colortx.models.updating.drift import Drifted
from colortx.threads import serial_algebra

FEWEST_PATCHES, MOST_PATCHES = 16, 2000
_VISIBLE, _SURPRISING = 4.0, 7.0  # An outlier's residual exceeds both this dE00 and this many medians.
_HOPELESS = 4.0  # median dE00
_MOST_MISREAD = 0.15
_FEWEST_PER_INK = 8  # One ink needs no more than its ramp.
_LEVELS = {1: np.linspace(0, 1, 51), 2: np.linspace(0, 1, 21), 3: np.linspace(0, 1, 11)}
_LEVELS[4] = np.array([0, 0.1, 0.25, 0.45, 0.7, 1])
"""The tints of the grid of estimates, by the number of inks. Four inks then get about 1,300 mixes."""
_LEVELS_OF_SETS = np.array([0, 0.2, 0.55, 1])  # More inks get this coarser grid for each set that prints together,
_SCATTERED = 600  # and this many random mixes, half of them within those sets.


@serial_algebra()
def updated(old: Printer, chart: Chart) -> tuple[Model, list[str]]:
    """Return a hybrid model of the old printer as a small new chart shows it now, and warnings for the user."""
    chart = for_printer(chart.measured, old)
    patches, fewest = chart.averaged(), min(FEWEST_PATCHES, _FEWEST_PER_INK * len(old.inks))
    if not fewest <= len(patches) <= MOST_PATCHES:
        remedy = "Measure more; 50 work well." if len(patches) < fewest else "Fit it without --update."
        raise ColortxError(
            f"an update takes {fewest} to {MOST_PATCHES} different mixes, and it has {len(patches)}. {remedy}"
        )
    drifted, trusted = _screened(old, patches)
    mix = chart.mixes
    remarks = [*about_misreads(chart, ~trusted[mix], de00(chart.lab, drifted.held_out[mix]))]
    remarks += _gaps(old, patches.rows(trusted))

    model = fit_without_outliers(Hybrid, _with_estimates(chart, drifted, old))[0]
    model.misread = tuple(np.flatnonzero(~trusted[mix]).tolist())
    model.cross_validated = Accuracy.of(patches.rows(trusted), drifted.held_out[trusted])
    return model, remarks


def for_printer(chart: Chart, printer: Printer) -> Chart:
    """Return the chart with the printer's inks as its columns."""
    others = tuple(for_printer(other, printer) for other in chart.others)
    return replace(chart, ink=own_ink(printer, chart.ink, chart.ink_set), inks=printer.inks, others=others)


def _screened(old: Printer, patches: Chart) -> tuple[Drifted, Flags]:
    """Return the drifted printer and which patches are sound, dropping the worst until none looks misread.

    The paper is fitted exactly only after that, so that a misread paper patch can be found too.
    """
    trusted = np.ones(len(patches), bool)
    while True:
        drifted = Drifted(old, patches, trusted)
        errors = de00(patches.lab, drifted.held_out) * trusted
        usual = float(np.median(errors[trusted]))
        if errors.max() < max(_VISIBLE, _SURPRISING * usual) and usual < _HOPELESS:
            return Drifted(old, patches, trusted, exact_paper=True), trusted
        if np.mean(~trusted) > _MOST_MISREAD:
            raise ColortxError(
                f"its measurements do not follow from {old.name} and their ink values. "
                "Check that the chart was read in order, and that both are of one printer."
            )
        trusted[errors >= (0.8 if len(patches) > 100 else 1) * errors.max()] = False


def _gaps(old: Printer, patches: Chart) -> list[str]:
    """Return warnings about what the new patches do not cover, or how they disagree with the old printer."""
    untested = [name for name, amounts in zip(patches.inks, patches.ink.T, strict=True) if amounts.max() < 0.5]
    found = [f"no patch has 50% of {name}, so a change in that ink goes unseen." for name in untested]
    if patches.ink[0].any():
        found.append("it has no sound patch of bare paper, so paper white is an estimate. Measure it before printing.")
    elif (jump := de00(old.paper, patches.lab[0])) > _VISIBLE:
        found.append(
            f"its paper lies {jump:.1f} dE00 from that of {old.name}. If the paper is the same, measure again."
        )
    if old.chart is not None and len(patches) > 4 * len(old.chart) and not old.chart.estimated.any():
        found.append(f"it is far larger than {old.name}. Check that the earlier state is the one after --update.")
    if (old.wavelengths is None) != (patches.wavelengths is None):
        found.append(f"{old.name if old.wavelengths is None else 'it'} has no spectra, so the new model has none.")
    return found


def _with_estimates(chart: Chart, drifted: Drifted, old: Printer) -> Chart:
    """Return the chart with the drifted printer's predictions appended as estimated patches."""
    ink = _mixes(old, chart)
    spectral = drifted.wavelengths is not None and chart.spectra is not None
    spectra = np.vstack([chart.spectra, drifted.spectra(ink)]) if spectral else None  # type: ignore[list-item]
    note = f"Rows {ESTIMATE}1 to {ESTIMATE}{len(ink)} are not measured, but estimated from the others and {old.name}"
    moved = f"from {old.name}, which misses the new patches by a mean of {compare(old, chart).de00.mean:.2f} dE00"
    limit = lowest_ink_limit(chart.keywords, old.chart.keywords if old.chart else {})
    return Chart(
        chart.name,
        (*chart.ids, *(f"{ESTIMATE}{row + 1}" for row in range(len(ink)))),
        np.vstack([chart.ink, ink]),
        np.vstack([chart.lab, drifted.lab(ink)]),
        spectra,
        drifted.wavelengths,
        {**chart.keywords, **limit, **_sparseness(chart, old), "UPDATED": moved, "ESTIMATED": note},
        chart.inks,
        others=chart.others,
    )


def _sparseness(chart: Chart, old: Printer) -> dict[str, str]:
    """Return the keyword that tells of too sparse an old chart, which the estimates would otherwise hide."""
    if old.chart is None:
        return {}
    highest = old.chart.ink.max(axis=0).tolist()
    reason = old.chart.keywords.get(SPARSE) or why_sparse(old.chart, highest)
    return {SPARSE: reason} if reason and why_sparse(chart, highest) else {}


def _mixes(old: Printer, chart: Chart) -> Floats:
    """Return the mixes to estimate: a grid and ramps, with no more total ink than the old or the new chart has."""
    inks = len(old.inks)
    ramps = (TINTS[:, None, None] * np.eye(inks)).reshape(-1, inks)
    ink = np.vstack([_grid(_LEVELS[inks], inks) if inks in _LEVELS else _mixes_of_sets(old), ramps])
    most = inks if old.chart is None else max(side.ink.sum(axis=1).max() for side in (old.chart, chart))
    ink *= np.minimum(max(most, 1) / np.maximum(ink.sum(axis=1, keepdims=True), 1), 1)
    return np.unique(ink.round(4), axis=0)


def _grid(levels: Floats, inks: int) -> Floats:
    return mesh(*[levels] * inks).reshape(-1, inks)


def _mixes_of_sets(printer: Printer) -> Floats:
    """Return mixes for a printer of more than four inks, of which a whole grid would be too large to fit."""
    subsets, random = InkSubsets.of_printer(printer), np.random.default_rng(0)
    grids = [subsets.placed(_grid(_LEVELS_OF_SETS, len(inks)), inks) for inks in subsets.sets]
    within = subsets.shared_out(random.random((_SCATTERED // 2, MOST_AT_ONCE)))
    anywhere = random.random((_SCATTERED // 2, len(printer.inks))) ** 2
    return np.vstack([*grids, within, anywhere])
