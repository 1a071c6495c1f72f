"""compare-models: every model on one chart, judged by the patches that it was not shown."""

from dataclasses import asdict, dataclass

import numpy as np

from colortx.arrays import Flags, spread_rows
from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath, check_output, write_bytes
from colortx.jobs.recipe import Source, recipe_for
from colortx.jobs.sources import chart_of, name_of
from colortx.measurements.chart import Chart
from colortx.models.coverage import FEWEST_PATCHES
from colortx.models.fitting import examine, printed_inks, require
from colortx.models.model import Facts, Model
from colortx.models.overprints import is_mixed_tint
from colortx.models.registry import MODELS
from colortx.models.validation import FOLDS, folds, held_out_error
from colortx.progress import Progress, silent
from colortx.reports.pages import ranking_page
from colortx.threads import in_parallel, serial_algebra


@dataclass(frozen=True, eq=False)
class _Trial:
    description: str
    masks: list[Flags]
    """The patches that are held out, in each round."""


def compare_models(
    chart: Source, *, train: int | str | None = None, report: FilePath | None = None, progress: Progress = silent
) -> Facts:
    """Fit every model to part of a chart, and test it on the rest. Returns plain JSON values: see docs/commands.md.

    Args:
        chart: The measurements. Misread patches are neither fitted nor tested.
        train: What to fit: a number of evenly spread patches, or "ramps" for the solids and single-ink tints.
            Default: four fifths of the chart, five times over.
        report: An HTML file to write.
        progress: Is called with a few words as each step starts.
    """
    recipe = recipe_for(chart)
    check_output(report, recipe.inputs)
    name, measured = name_of(recipe), chart_of(recipe).measured
    with naming(name):
        measured = printed_inks(measured)

    def judged(model_class: type[Model]) -> Facts:
        progress(f"Testing the {model_class.kind} model")
        try:
            require(model_class, patches.rows(~trial.masks[0]) if train is not None else patches)
            accuracy = held_out_error(model_class, patches, trial.masks)
        except ColortxError as error:
            return {"model": model_class.kind, "de00": None, "de76": None, "skipped": str(error)}
        return {
            "model": model_class.kind,
            "de00": asdict(accuracy.de00),
            "de76": asdict(accuracy.de76),
            "skipped": None,
        }

    with naming(name), serial_algebra():
        screening, remarks = examine(measured)
        patches = measured.rows(screening.believed).averaged()
        trial = _trial(patches, train)
        results = in_parallel(judged, MODELS.values())
    for remark in remarks:
        warn(f"{name}: {remark}")
    facts = {
        "name": measured.name,
        "trained_on": trial.description,
        "tested": int(np.sum(trial.masks)),
        "models": sorted(results, key=lambda result: result["de00"]["mean"] if result["de00"] else np.inf),
    }
    if report is not None:
        write_bytes(report, ranking_page(facts).encode())
    return facts


def _trial(patches: Chart, train: int | str | None) -> _Trial:
    if train is None:
        return _Trial(f"the solids and all but one of {FOLDS} parts of the other patches, in turn", folds(patches))
    if train == "ramps":
        shown = ~is_mixed_tint(patches.ink)
        if shown.all():
            raise ColortxError("it has only solids and ramps, so no patch is left to test on. Leave out --train.")
        return _Trial(f"{shown.sum()} solids and single-ink tints", [~shown])
    if not (str(train).isdecimal() and len(str(train)) < 10 and FEWEST_PATCHES <= int(train) < len(patches)):
        raise ColortxError(
            f"cannot train on {train!r}. Give ramps, or a number of patches that is at least {FEWEST_PATCHES} "
            f"and leaves some of the chart's {len(patches)} to test on."
        )
    held = np.ones(len(patches), bool)
    held[spread_rows(patches.ink, int(train))] = False
    return _Trial(f"{int(train)} evenly spread patches", [held])
