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
from colortx.measurements.chart import PLACE, Chart
from colortx.measurements.header import backing_in, geometry_in, lowest_ink_limit, unmeasured_in
from colortx.measurements.patches import Patches
from colortx.measurements.table import number

# These limits are in dE00 between readings of one chart. Sheets of one run differ by a mean of about 0.5.
_WARNED_MEAN, _REFUSED_MEAN, _OUTLIER = 1.0, 6.0, 2.0


def conditions_of(tables: Sequence[Patches]) -> list[str]:
    return sorted({table.condition for table in tables if table.is_measured and table.condition})


def merged(tables: Sequence[Patches], reference: Sequence[Patches] = (), condition: str | None = None) -> Patches:
    """Every reading under one condition, with its ink values. Readings of one mix are averaged later, by the fit.

    The ink values come from `reference`, even if that has measurements, or else from tables of ink values alone.
    """
    measured = _under_condition([table for table in tables if table.is_measured], condition)
    unmeasured = [table for table in tables if not table.is_measured]
    if not measured:
        if any(table.is_measured for table in reference):
            raise ColortxError(f"it holds no measurements, and its reference {reference[0].name} does. Swap the two.")
        return _pooled(unmeasured)
    if len(measured) > 1 and any("ESTIMATED" in table.keywords for table in measured):
        raise ColortxError(
            "an updated model's estimates cannot be averaged with readings. Give it with `fit --update`."
        )
    for table in reference:
        if table.ink is None:
            raise ColortxError(f"its reference {table.name} has no CMYK or RGB columns. Give one that has.")
    left_out = sum(unmeasured_in(table.keywords) for table in measured)
    if lists := reference or unmeasured:
        known = ink_list(lists)
        measured = [_with_inks_from(table, known) if reference or table.ink is None else table for table in measured]
        read = {id_key(name) for table in measured for name in table.ids}
        names = zip(known.ids, known.places or known.ids, strict=True)
        missing = {name for name, place in names if not {id_key(name), id_key(place)} & read}
        if missing and not any(table.numbered for table in (*measured, known)):
            warn(f"{len(missing)} of the {len(known.ids)} patches of {known.name} have no measurement.")
            left_out = max(left_out, len(missing))  # The reference lists the empty rows too.
    if 0 < (bare := sum(table.ink is None for table in measured)) < len(measured):
        warn(f"{bare} of its {len(measured)} tables of measurements have no ink values. Remove any that is a summary.")
    whole = _pooled(measured)
    added = {"UNMEASURED": str(left_out)} if left_out else {}
    if backings := _warn_of_setups(measured, "They are averaged all the same."):
        added["SAMPLE_BACKING"] = backings
    if len(measured) > 1 and whole.ink is not None and whole.lab is not None:
        added |= _agreement([table.chart() for table in measured])
    return replace(whole, keywords=whole.keywords | added)


def ink_list(tables: Sequence[Patches]) -> Patches:
    """The ink values of all the tables, without measurements. A table that repeats another is taken once."""
    pages = {(table.ids, table.ink.tobytes()): table for table in tables if table.ink is not None}
    if not pages:
        raise ColortxError("it has no ink values (CMYK or RGB columns). Export the file with them.")
    return _pooled([replace(page, lab=None, spectra=None, wavelengths=None, unusable=None) for page in pages.values()])


def averaged_readings(chart: Chart) -> Chart:
    """One row per mix. Readings that lie far apart stay separate, so that a fit can tell which of them is wrong."""
    means, mix = chart.averaged(), chart.mixes
    disputed = np.isin(mix, mix[de00(chart.lab, means.lab[mix]) > _OUTLIER])
    kept = disputed | np.isin(np.arange(len(chart)), np.unique(mix, return_index=True)[1])
    spectra = chart.spectra
    if spectra is not None and means.spectra is not None:
        spectra = np.where(disputed[:, None], spectra, means.spectra[mix])
    return replace(chart, lab=np.where(disputed[:, None], chart.lab, means.lab[mix]), spectra=spectra).rows(kept)


def warn_of_conditions(*charts: Chart | None, backing: bool = True, relit: bool = False) -> None:
    """Warn if charts that are compared or matched were not measured alike.

    Without `backing`, the backing is not compared, as for charts that are each taken relative to their paper. With
    `relit`, their brighteners are corrected for one light, so that only a polariser still sets them apart.
    """
    stated = {chart.condition: chart.name for chart in charts if chart is not None and chart.condition}
    if len(stated) > 1 and (not relit or "M3" in stated):
        each = " and ".join(f"{name} under {condition}" for condition, name in stated.items())
        warn(f"the measurement conditions differ: {each}. On paper with brighteners, that alone changes the colours.")
    if backing:
        _warn_of_setups([chart for chart in charts if chart is not None], "Measure both alike.")


def _warn_of_setups(sources: Sequence[Chart | Patches], advice: str) -> str | None:
    """Warn of readings on different backings or with different geometries. Return the backings if they differ."""
    differing = {}
    for what, stated_in in (("backings", backing_in), ("geometries", geometry_in)):
        stated = {found: source.name for source in sources if (found := stated_in(source.keywords))}
        if len(stated) > 1:
            each = ", ".join(f"{found} for {name}" for found, name in stated.items())
            warn(f"the {what} differ: {each}. That alone changes the colours. {advice}")
            differing[what] = " and ".join(stated)
    return differing.get("backings")


def _under_condition(tables: list[Patches], condition: str | None) -> list[Patches]:
    found = conditions_of(tables)
    if condition is not None:
        if unknown := sum(len(table.ids) for table in tables if not table.condition):
            warn(f"{unknown} readings state no condition, and are left out.")
        return [table for table in tables if table.condition == condition]
    if len(found) > 1:
        raise ColortxError(
            f"it holds measurements under {' and '.join(found)}, which must not be mixed. "
            "Take one out with `colortx merge --condition`."
        )
    if found and not all(table.condition for table in tables):
        warn(f"some readings are {found[0]}, and the others state no condition. Check that they are {found[0]} too.")
    return tables


def id_key(name: str) -> object:
    """A sample ID in a form for comparing, since a spreadsheet turns 007 into 7 or 7.0."""
    return value if math.isfinite(value := number(name)) else name.strip().upper()


def _with_inks_from(table: Patches, known: Patches) -> Patches:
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
        rows = _rows_by_name(table, known)
    ink = known.ink[rows]
    other_inks = table.ink_set != known.ink_set and not (table.ink_set.is_numbered or known.ink_set.is_numbered)
    if table.ink is not None and (other_inks or table.ink.shape != ink.shape or np.abs(table.ink - ink).max() > 0.005):
        warn(f"its own ink values differ from those of {known.name}, which are used.")
    if table.lab is not None and not _colours_follow_ink(table.lab, ink):
        warn(f"its colours do not follow the ink values of {known.name}. Check that this is the chart's own reference.")
    places = table.places or (known.places and tuple(known.places[row] for row in rows))
    keywords = table.keywords | lowest_ink_limit(table.keywords, known.keywords)
    return replace(table, ink_set=known.ink_set, renamed=known.renamed, ink=ink, places=places, keywords=keywords)


def _rows_by_name(table: Patches, known: Patches) -> list[int]:
    """The row in `known` of each of the table's patches, by its sample ID or else by its place."""
    assert known.ink is not None
    ink = known.ink

    def first_rows(names: Sequence[str]) -> dict[object, int]:
        return {id_key(name): row for row, name in reversed(list(enumerate(names)))}

    def ambiguous(names: Sequence[str]) -> list[str]:
        rows = first_rows(names)
        return [name for row, name in enumerate(names) if np.any(ink[rows[id_key(name)]] != ink[row])]

    wanted, names = table.ids, known.ids
    if known.places and all(map(PLACE.fullmatch, wanted)) and not set(wanted) & set(names):
        names = known.places  # Some programs name a patch by its place alone.
    elif known.places and table.places and ambiguous(names) and not ambiguous(known.places):
        wanted, names = table.places, known.places
    if repeated := ambiguous(names):
        raise ColortxError(f"its reference {known.name} has two mixes with the ID {repeated[0][:40]}. Correct one.")
    row_of = first_rows(names)
    if unlisted := [name[:40] for name in wanted if id_key(name) not in row_of]:
        blanks = ", or remove them if they are blank patches at a strip's end" * (4 * len(unlisted) < len(row_of))
        raise ColortxError(
            f"{len(unlisted)} of its sample IDs, such as {unlisted[0]}, are not in {known.name}. "
            f"Give the reference file of the chart that was measured{blanks}."
        )
    return [row_of[id_key(name)] for name in wanted]


def _colours_follow_ink(lab: Floats, ink: Floats) -> bool:
    """Whether a linear fit from ink to Lab explains half the variance, as on any printer. A very small chart passes."""
    terms = np.column_stack([ink, np.ones(len(ink))])
    if len(ink) < 4 * terms.shape[1]:
        return True
    left = lab - terms @ np.linalg.lstsq(terms, lab)[0]
    return bool(left.var(axis=0).sum() <= lab.var(axis=0).sum() / 2 + 1)


def _pooled(tables: Sequence[Patches]) -> Patches:
    """Join the tables end to end."""
    first = tables[0]
    if len(tables) == 1:
        return first
    limits.require_within(sum(len(table.ids) for table in tables), limits.PATCHES, "patches")
    sets = [table.ink_set for table in tables if table.ink_set]
    named = next((inks for inks in sets if not inks.is_numbered and not inks.is_rgb), first.ink_set)
    sets = [named if inks.is_numbered and len(inks) == len(named) else inks for inks in sets]
    if len(kinds := {inks.label for inks in sets}) > 1:
        raise ColortxError(f"it holds charts of {' and of '.join(sorted(kinds))}. Give those of one printer.")
    spectra, wavelengths = _pooled_spectra(tables)
    keywords = {key: value for table in reversed(tables) for key, value in table.keywords.items()}
    keywords |= lowest_ink_limit(*(table.keywords for table in tables))
    places = [place for table in tables for place in table.places or ()]
    ids = tuple(name for table in tables for name in table.ids)
    return replace(
        first,
        ink_set=sets[0] if first.ink_set else first.ink_set,
        ids=ids,
        places=tuple(places) if len(places) == len(ids) else None,
        keywords=keywords,
        numbered=any(table.numbered for table in tables),
        ink=_stacked([table.ink for table in tables]),
        lab=_stacked([table.lab for table in tables]),
        spectra=spectra,
        wavelengths=wavelengths,
        unusable=next((table.unusable for table in tables if table.unusable), None),
    )


def _stacked(parts: Sequence[Floats | None]) -> Floats | None:
    there = [part for part in parts if part is not None]
    return np.vstack(there) if len(there) == len(parts) else None


def _pooled_spectra(tables: Sequence[Patches]) -> tuple[Floats | None, Floats | None]:
    """All spectra on the first table's wavelengths, and those wavelengths. Both are None if a table has none."""
    own = [(one.spectra, one.wavelengths) for one in tables if one.spectra is not None and one.wavelengths is not None]
    if len(own) < len(tables):
        if own:
            warn("only some of the readings have spectra, so the colours alone are used.")
        return None, None
    shared = own[0][1]
    return np.vstack([part if np.array_equal(nm, shared) else resampled(part, nm, shared) for part, nm in own]), shared


def _agreement(charts: list[Chart]) -> dict[str, str]:
    """Compare each reading with earlier ones of the same mixes, warn where they differ, and return READINGS."""
    earlier: dict[bytes, Floats] = {}
    every: list[float] = []
    for count, chart in enumerate(map(Chart.averaged, charts), 1):
        keys = [mix.tobytes() for mix in chart.ink]
        rows = [row for row, key in enumerate(keys) if key in earlier]
        if rows:
            errors = de00(np.array([earlier[keys[row]] for row in rows]), chart.lab[rows])
            every += errors.tolist()
            _check_agreement(f"reading {count} ({chart.name})", errors, [chart.label(row) for row in rows])
        earlier = dict(zip(keys, chart.lab, strict=True)) | earlier
    if not every:
        return {}
    spread = f"a mean of {np.mean(every):.2f} dE00, at most {max(every):.2f}"
    return {"READINGS": f"{len(charts)}, which differ by {spread}, on {len(every)} pairs of patches"}


def _check_agreement(which: str, errors: Floats, labels: list[str]) -> None:
    if errors.mean() > _REFUSED_MEAN:
        raise ColortxError(
            f"{which} lies a mean of {errors.mean():.1f} dE00 from the earlier ones, so it is of another print or "
            "was misread. Leave it out, or if it is a further page, give it the IDs that the reference has for it."
        )
    if len(errors) > 10 and errors.max() < 1e-9:
        warn(f"{which} is a copy of an earlier one, and adds nothing.")
    if errors.mean() > _WARNED_MEAN:
        warn(f"{which} disagrees with the earlier ones by a mean of {errors.mean():.1f} dE00. They are averaged.")
    worst = [row for row in np.argsort(-errors, kind="stable") if errors[row] > max(_OUTLIER, 4 * np.median(errors))]
    if worst:
        named = listed([f"{labels[row]} ({errors[row]:.1f})" for row in worst])
        warn(f"{which} disagrees with the earlier ones on these patches (dE00): {named}. Check them.")
