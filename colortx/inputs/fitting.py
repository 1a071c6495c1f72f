"""Fitting a model to a user's chart, through the cache, with its warnings."""

from colortx.cache.results import cached
from colortx.errors import naming, warn
from colortx.measurements.chart import Chart
from colortx.models.fitting import fit_without_outliers, printed_inks, require
from colortx.models.model import Model
from colortx.models.model_file import format_model, parse_model
from colortx.models.printer import Printer
from colortx.models.registry import DEFAULT_MODEL, model_named
from colortx.progress import starting


def fit_model(chart: Chart, kind: str | None, name: str) -> Model:
    """Fit a model, and warn if the result shows that the chart was misread. `name` is for messages."""
    with naming(name, warnings_too=True):
        model_class = model_named(kind or DEFAULT_MODEL)
        chart = printed_inks(chart)
    with naming(name):
        require(model_class, chart)

        def fitted() -> tuple[str, list[str]]:
            starting(f"Fitting the {model_class.kind} model to {len(chart)} patches", 0.05)
            model, remarks = fit_without_outliers(model_class, chart)
            return format_model(model), remarks

        text, remarks = cached("model", (model_class.kind, chart), tuple[str, list[str]], fitted)
        model = parse_model(text)
    for remark in remarks:
        warn(remark, name)
    return model


def refitted(printer: Printer) -> Printer:
    """In place of a profile that carries measured spectra, the model that it was built from. Tables know one light."""
    if not printer.is_profile or printer.chart is None or printer.chart.spectra is None:
        return printer
    if (kind := printer.model_kind) is None:
        warn(
            f"{printer.name} does not say which model it was built from, so the {DEFAULT_MODEL} model is fitted to "
            "its spectra. To choose another, save one with `colortx fit --model`."
        )
    return fit_model(printer.chart, kind, printer.name)


def with_own_spectra(printer: Printer) -> Printer | None:
    """Where spectra themselves are needed: the printer, or else a model of its chart's. None if neither has any."""
    if printer.wavelengths is not None:
        return printer
    has_spectra = printer.chart is not None and printer.chart.spectra is not None
    return fit_model(printer.chart, None, printer.name) if printer.chart and has_spectra else None
