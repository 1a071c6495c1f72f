"""Several tables as one chart: choosing a condition, joining ink values, and pooling readings."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spectra import resampled
from colortx.errors import ColortxError, listed, warn
from colortx.measurements import limits
from colortx.measurements.chart import Chart, inks_text
from colortx.measurements.patches import Patches
from colortx.measurements.table import number

# Between readings, in dE00. Sheets of one run differ by a mean of about 0.5.
_UNEVEN, _UNRELATED, _SUSPECT = 1.0, 6.0, 2.0


def conditions_of(tables: Sequence[Patches]) -> list[str]:
    return sorted({table.condition for table in tables if table.is_measured and table.condition})


def merged(tables: Sequence[Patches], reference: Sequence[Patches] = (), condition: str | None = None) -> Patches:
    """Every reading under one condition, with its ink values. Readings of one mix are averaged later, by the fit.

    A `reference` gives the ink values, whatever else it holds. So does any table that has nothing else.
    """
    measured = _chosen([table for table in tables if table.is_measured], condition)
    unmeasured = [table for table in tables if not table.is_measured]
    if not measured:
        return _pooled(unmeasured)
    for table in reference:
        if table.ink is None:
            raise ColortxError(f"its reference {table.name} has no CMYK or RGB columns. Give one that has.")
    if lists := reference or unmeasured:
        known = _pooled([replace(table, lab=None, spectra=None, wavelengths=None, unusable=None) for table in lists])
        measured = [_joined(table, known) if reference or table.ink is None else table for table in measured]
        if missing := len(set(map(_key, known.ids)) - {_key(name) for table in measured for name in table.ids}):
            warn(f"{missing} of the {len(known.ids)} patches of {known.name} have no measurement.")
    whole = _pooled(measured)
    if len(measured) > 1 and whole.ink is not None and whole.lab is not None:
        whole = replace(whole, keywords=whole.keywords | _agreement([table.chart() for table in measured]))
    return whole


def warn_of_conditions(*charts: Chart | None) -> None:
    """For charts that are compared or matched."""
    stated = {chart.condition: chart.name for chart in charts if chart is not None and chart.condition}
    if len(stated) > 1:
        each = " and ".join(f"{name} under {condition}" for condition, name in stated.items())
        warn(f"the measurement conditions differ: {each}. On paper with brighteners, that alone changes the colours.")


def _chosen(tables: list[Patches], condition: str | None) -> list[Patches]:
    found = conditions_of(tables)
    if condition is not None:
        if condition not in found:
            there = f"only {' and '.join(found)}" if found else "it states no condition"
            raise ColortxError(f"it has no {condition} measurements: {there}. Change or leave out --condition.")
        return [table for table in tables if table.condition == condition]
    if len(found) > 1:
        raise ColortxError(
            f"it holds measurements under {' and '.join(found)}, which must not be mixed. "
            "Choose one with --condition, in build, fit or merge."
        )
    if found and not all(table.condition for table in tables):
        warn(f"some readings are {found[0]}, and the others state no condition. Check that they are {found[0]} too.")
    return tables


def _key(name: str) -> object:
    """A spreadsheet turns 007 into 7, or 7.0."""
    return value if math.isfinite(value := number(name)) else name.strip().upper()


def _joined(table: Patches, known: Patches) -> Patches:
    assert known.ink is not None
    if table.numbered or known.numbered:
        if len(table.ids) != len(known.ids):
            raise ColortxError(
                f"it has {len(table.ids)} patches and its reference {len(known.ids)}, with no sample IDs to join them "
                "by. Export both with their IDs."
            )
        warn("there are no sample IDs to join the ink values by, so they are taken in the order of the rows.")
        rows = list(range(len(table.ids)))
    else:
        # Some programs name a patch by its place alone.
        by_place = known.places and table.ids == table.places and not set(table.ids) & set(known.ids)
        row_of: dict[object, int] = {}
        for row, name in enumerate(known.places if by_place and known.places else known.ids):
            if np.any(known.ink[row_of.setdefault(_key(name), row)] != known.ink[row]):
                raise ColortxError(f"its reference {known.name} has two mixes with the ID {name[:40]}. Correct one.")
        if strangers := [name[:40] for name in table.ids if _key(name) not in row_of]:
            raise ColortxError(
                f"{len(strangers)} of its sample IDs, such as {strangers[0]}, are not in {known.name}. "
                "Give the reference file of the chart that was measured."
            )
        rows = [row_of[_key(name)] for name in table.ids]
    ink = known.ink[rows]
    if table.ink is not None and (table.inks != known.inks or np.abs(table.ink - ink).max() > 0.005):
        warn(f"its own ink values differ from those of {known.name}, which are used.")
    places = table.places or (known.places and tuple(known.places[row] for row in rows))
    return replace(table, inks=known.inks, ink=ink, places=places)


def _pooled(tables: Sequence[Patches]) -> Patches:
    """One table after the other."""
    first = tables[0]
    if len(tables) == 1:
        return first
    limits.require_within(sum(len(table.ids) for table in tables), limits.PATCHES, "patches")
    if len(kinds := {inks_text(table.inks) for table in tables if table.inks}) > 1:
        raise ColortxError(f"it holds charts of {' and of '.join(sorted(kinds))}. Give those of one printer.")
    same_bands = all(np.array_equal(table.wavelengths, first.wavelengths) for table in tables)  # type: ignore[arg-type]
    spectra, wavelengths = [table.spectra for table in tables], first.wavelengths
    if not same_bands:
        spectra, wavelengths = _on_shared_bands(tables)
    keywords = {key: value for table in reversed(tables) for key, value in table.keywords.items()}
    places = [place for table in tables for place in table.places or ()]
    ids = tuple(name for table in tables for name in table.ids)
    return Patches(
        first.name,
        ids,
        tuple(places) if len(places) == len(ids) else None,
        keywords,
        any(table.numbered for table in tables),
        first.inks,
        _stacked([table.ink for table in tables]),
        _stacked([table.lab for table in tables]),
        _stacked(spectra),
        wavelengths,
        next((table.unusable for table in tables if table.unusable), None),
    )


def _stacked(parts: Sequence[Floats | None]) -> Floats | None:
    there = [part for part in parts if part is not None]
    return np.vstack(there) if len(there) == len(parts) else None


def _on_shared_bands(tables: Sequence[Patches]) -> tuple[list[Floats | None], Floats | None]:
    """Those of the first, if all have spectra."""
    own = [(one.spectra, one.wavelengths) for one in tables if one.spectra is not None and one.wavelengths is not None]
    if len(own) < len(tables):
        warn("only some of the readings have spectra, so the colours alone are used.")
        return [None], None
    return [resampled(spectra, bands, own[0][1]) for spectra, bands in own], own[0][1]


def _agreement(charts: list[Chart]) -> dict[str, str]:
    """Compare each reading with the earlier ones of the same mixes, and warn where they differ."""
    earlier: dict[bytes, Floats] = {}
    every: list[float] = []
    for count, chart in enumerate(map(Chart.averaged, charts), 1):
        keys = [mix.tobytes() for mix in chart.ink]
        rows = [row for row, key in enumerate(keys) if key in earlier]
        if rows:
            errors = de00(np.array([earlier[keys[row]] for row in rows]), chart.lab[rows])
            every += errors.tolist()
            _judge(f"reading {count} ({chart.name})", errors, [chart.label(row) for row in rows])
        earlier = dict(zip(keys, chart.lab, strict=True)) | earlier
    if not every:
        return {}
    return {"READINGS": f"{len(charts)}, which differ by a mean of {np.mean(every):.2f} dE00, at most {max(every):.2f}"}


def _judge(which: str, errors: Floats, labels: list[str]) -> None:
    if errors.mean() > _UNRELATED:
        raise ColortxError(
            f"{which} lies a mean of {errors.mean():.1f} dE00 from the earlier ones, so it is of another print or "
            "was misread. Leave it out."
        )
    if errors.mean() > _UNEVEN:
        warn(f"{which} disagrees with the earlier ones by a mean of {errors.mean():.1f} dE00. They are averaged.")
    worst = [row for row in np.argsort(-errors, kind="stable") if errors[row] > max(_SUSPECT, 4 * np.median(errors))]
    if worst:
        named = listed([f"{labels[row]} ({errors[row]:.1f})" for row in worst])
        warn(f"{which} disagrees with the earlier ones on these patches (dE00): {named}.")
