"""Opening whatever a user gives as a printer or a chart. Files are told apart by their content."""

import os
from pathlib import Path

from colortx.errors import ColortxError, naming, suggestion, warn
from colortx.files import FilePath, decode_text, read_bytes
from colortx.icc import lcms
from colortx.icc.built_in import grey_profile
from colortx.icc.container import Profile, is_profile
from colortx.icc.printer import ProfilePrinter, embedded_chart
from colortx.jobs.recipe import Recipe, Source, recipe_for
from colortx.measurements.chart import Chart
from colortx.measurements.patches import parse_chart
from colortx.models.fitting import fit_believed, printed_inks, require
from colortx.models.model import Model
from colortx.models.model_file import parse_model
from colortx.models.printer import Printer
from colortx.models.registry import DEFAULT_MODEL, model_named
from colortx.progress import Progress, silent

_BUILT_IN = {"srgb": lcms.srgb_profile, "lab": lcms.lab_profile, "grey": grey_profile, "gray": grey_profile}


def read_chart(source: Source) -> Chart:
    """Read measurements: from a CGATS or .ti3 file, a bundled chart, or those kept in a model file or profile."""
    found = recipe_for(source).printer
    return _chart_of(open_file(found) if isinstance(found, Path) else found, found)


def load_printer(source: Source, *, model: str | None = None) -> Printer:
    """Open a printer: a model file, a CMYK profile, or a chart, which is fitted.

    With `model`, that model is fitted to the source's measurements, whatever the source is.
    """
    return printer_of(recipe_for(source).changed(model=model))


def printer_of(recipe: Recipe, progress: Progress = silent) -> Printer:
    source = recipe.printer
    opened = open_file(source) if isinstance(source, Path) else source
    if isinstance(opened, Chart) or recipe.model is not None:
        return fit_model(_chart_of(opened, source), recipe.model, source, progress)
    return ProfilePrinter(opened) if isinstance(opened, Profile) else opened


def open_file(path: Path) -> Chart | Model | Profile:
    data = read_bytes(path)
    with naming(path):
        if is_profile(data):
            return Profile.parse(data, str(path))
        text = decode_text(data)
        return parse_model(text) if text.lstrip().startswith("{") else parse_chart(text, path.stem)


def device_profile(source: Source) -> Profile | None:
    """The profile that a source is: `srgb`, `grey`, `lab` or an ICC file. None for any other source."""
    if not isinstance(source, str | os.PathLike):
        return None
    if isinstance(source, str) and not os.path.isfile(source):
        if source.lower() in _BUILT_IN:
            return _BUILT_IN[source.lower()]()
        if hint := suggestion(source, _BUILT_IN):
            raise ColortxError(f"{source}: no such file.{hint}")
    if not os.path.isfile(source) or not is_profile(data := read_bytes(source)):
        return None
    with naming(source):
        profile = Profile.parse(data, os.fspath(source))
    lcms.require_device(profile)
    return profile


def open_link(path: FilePath, space: str | None = None) -> Profile:
    """A device link; with `space`, one that starts and ends there."""
    data = read_bytes(path)
    with naming(path):
        link = Profile.parse(data, str(path))
    lcms.require_link(link)
    if space is not None and {link.space, link.connection_space} != {space}:
        raise ColortxError(f"{path}: this links {link.space} to {link.connection_space}. Give a {space} link.")
    return link


def gamut_profile(source: FilePath) -> Profile:
    """The profile of the pictures that a perceptual table is made for."""
    profile = device_profile(source)
    if profile is None or profile.space not in ("RGB", "CMYK"):
        cause = "this is not an RGB or CMYK profile" if profile or os.path.exists(source) else "no such file"
        raise ColortxError(f"{source}: {cause}. Give the source gamut as an ICC profile, or as srgb.")
    return profile


def fit_model(chart: Chart, kind: str | None, source: Path | Chart | Printer, progress: Progress = silent) -> Model:
    """Fit, and speak up if the result shows that the chart was misread. `source` is for messages."""
    name = name_of(source)
    with naming(name):
        model_class = model_named(kind or DEFAULT_MODEL)
        chart = printed_inks(chart)
        require(model_class, chart)
        progress(f"Fitting the {model_class.kind} model to {len(chart)} patches")
        model, doubts = fit_believed(model_class, chart)
    for doubt in doubts:
        warn(f"{name}: {doubt}")
    return model


def _chart_of(opened: Chart | Printer | Profile, source: Path | Chart | Printer) -> Chart:
    with naming(name_of(source)):
        if isinstance(opened, Profile):
            return embedded_chart(opened)
        chart = opened if isinstance(opened, Chart) else opened.chart
        if chart is None:
            raise ColortxError("this printer has no measurements.")
        return chart


def name_of(source: Path | Chart | Printer) -> str:
    return str(source) if isinstance(source, Path) else source.name
