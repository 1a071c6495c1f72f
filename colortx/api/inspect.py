"""inspect: what a chart, model file, profile, recipe, light or PDF holds."""

import contextlib
import os
from pathlib import Path
from typing import Unpack

from colortx.api.arguments import printer_of
from colortx.api.inspect_pdf import inspect_pdf
from colortx.api.public import public
from colortx.errors import ColortxError, naming
from colortx.files import check_output, write_bytes
from colortx.icc.container import Profile
from colortx.icc.printer import ProfilePrinter
from colortx.inputs.declaring import declared, scaled
from colortx.inputs.jobs import is_pdf
from colortx.inputs.lights import light_in, note_ultraviolet
from colortx.inputs.options import InkOptions, InspectOptions, PreflightOptions
from colortx.inputs.printers import PrinterInput, open_printer
from colortx.inputs.recipe import is_recipe
from colortx.inputs.sources import Source, name_of
from colortx.measurements.chart import Chart
from colortx.measurements.conditions import main_condition, stated_as
from colortx.measurements.merging import conditions_of, merged
from colortx.measurements.patches import Patches
from colortx.models.model import Model
from colortx.reports import inspection
from colortx.reports.pages import inspection_page
from colortx.reports.results import Inspection


@public
def inspect(file: Source, **options: Unpack[InspectOptions]) -> Inspection:
    """Describe a chart, a model, a profile, a recipe, a light or a PDF.

    With `model`, describe that model of its measurements. A PDF's pages are drawn, to find their total ink.

    Args:
        file: Any printer that `build` takes, a light's name or file, or a PDF.

    Returns:
        Plain JSON values, with ink in percent as in the files.

    Example:
        >>> import colortx
        >>> lamp = colortx.inspect("F11")
        >>> lamp.kind, round(lamp["rendering_index"])
        ('light', 83)
    """
    path = file if isinstance(file, str | os.PathLike) else ""
    if path and is_pdf(path):
        return inspect_pdf(path, options)
    if unused := [name for name in PreflightOptions.__annotations__ if options.get(name) is not None]:
        raise ColortxError(f"--{unused[0].replace('_', '-')} is for a PDF, and this is none. Leave it out.")
    as_it_is = all(options.get(name) is None for name in ("model", "reference", "condition"))
    if light := light_in(path) if path and as_it_is else None:
        check_output(options["report"])
        note_ultraviolet(light)
        name, result = "", Inspection(kind="light", **inspection.light_facts(light))
    else:
        source = printer_of(file, options)
        check_output(options["report"])
        name = source.name
        result = _recipe(source) if as_it_is and is_recipe(path) else _content(source, options["model"] is not None)
    if options["report"] is not None:
        write_bytes(options["report"], inspection_page(Path(path).name or name, result).encode())
    return result


def _content(source: PrinterInput, fitted: bool) -> Inspection:
    opened = source.printer if fitted else source.measurements.opened
    if isinstance(opened, list | Chart) or (source.readings.selects and not fitted):
        return _chart(source)
    if isinstance(opened, Profile | ProfilePrinter):
        profile = opened.profile if isinstance(opened, ProfilePrinter) else opened
        return Inspection(kind="profile", **inspection.profile_facts(profile))
    if isinstance(opened, Model):
        return Inspection(kind="model", **inspection.model_facts(opened))
    result = Inspection(kind="printer", name=opened.name, inks=list(opened.inks), paper_lab=opened.paper.tolist())
    return Inspection(result | inspection.printer_facts(opened))


def _chart(source: PrinterInput) -> Inspection:
    """Unlike `source.chart`, this also describes measurements that lack something, such as their ink values."""
    wanted = source.readings.condition
    tables = source.measurements.tables
    conditions = conditions_of(tables)
    references = source.measurements.references
    if conditions and wanted not in (None, *conditions):
        facts = inspection.chart_facts(Patches.of(source.chart))
    else:
        with naming(source.name, warnings_too=True):
            facts = inspection.chart_facts(
                merged(stated_as(tables, wanted), references, main_condition(tables, wanted))
            )
    facts["brighteners"] = None
    with contextlib.suppress(ColortxError):
        facts["brighteners"] = inspection.brightener_facts(source.chart)
    return Inspection(kind="chart", **facts, conditions=conditions)


def _recipe(source: PrinterInput) -> Inspection:
    recipe = source.recipe
    lights = recipe.lights
    result = Inspection(kind="recipe", chart=source.name, reference=name_of(*recipe.readings.references) or None)
    result |= {"condition": recipe.readings.condition, "description": recipe.description, "model": recipe.model}
    result["icc_version"] = recipe.icc_version
    for name, option in declared(InkOptions).items():
        value = getattr(recipe.separation, name)
        result[name] = scaled(value, lambda fraction: 100 * fraction) if option.percent and value is not None else value
    result["grain"] = recipe.separation.grain and str(recipe.separation.grain)
    result |= {name: (path := getattr(recipe.readings, name)) and str(path) for name in ("curves", "printed_through")}
    result |= {"min_dot": result["min_dot"] or None, "ink_max": result["ink_max"] or None}
    result |= {"source_gamut": str(recipe.source_gamut), "compact": recipe.compact, "tables": recipe.separation.tables}
    result |= {name: getattr(lights, name) for name in ("illuminant", "observer", "brighteners")}
    result["uv"] = None if lights.uv is None else 100 * lights.uv
    result["spectra_from"] = lights.spectra_from and open_printer(lights.spectra_from).name
    return result
