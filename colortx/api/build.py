"""build: from a printer to an ICC output profile."""

from pathlib import Path
from typing import Unpack

from colortx.api.arguments import printer_of, viewing_of
from colortx.api.public import public
from colortx.files import FilePath, check_outputs, write_all
from colortx.icc.container import Profile
from colortx.icc.tags import warn_if_unreadable
from colortx.inputs.options import BuildOptions
from colortx.inputs.sources import Source
from colortx.pipeline.profiles import made_profile, printer_for
from colortx.progress import starting
from colortx.proofing.viewing import adapted
from colortx.reports.exports import export_paths, exported_tables
from colortx.reports.fit_facts import built_facts, own_patches
from colortx.reports.grain_black import grain_section
from colortx.reports.profile_page import profile_page
from colortx.reports.results import Built
from colortx.threads import serial_algebra


@public
def build(printer: Source, output: FilePath | None = None, **options: Unpack[BuildOptions]) -> Built:
    """Build an output profile.

    An option that is left out comes from the recipe, if `printer` is a recipe or a bundled chart.

    Args:
        printer: A measurement file, a bundled chart's name, a model file, a profile or a recipe; a Chart or a Printer;
            or a list of several readings of one chart.
        output: The .icc file to write, if any.

    Returns:
        The profile's bytes, and the figures to judge it by.

    Example:
        >>> import colortx
        >>> built = colortx.build("fogra39", "press.icc", ink_limit=2.8, black="heavy")
        >>> built.description
        'FOGRA39 coated, 280% ink, heavy black'
    """
    press = printer_of(printer, options)
    viewing = viewing_of(options, press)
    report = options["report"]
    exports = export_paths(options["export"])
    light = viewing.light
    check_outputs([output, report], exports)
    made = made_profile(press, viewing, options["description"])
    built = Built(**vars(made), printer=printer_for(press, viewing))
    profile = Profile.parse(built.data, built.description)
    files = dict(zip(exports, exported_tables(profile, light), strict=True)) if exports else {}
    if report is not None:
        starting("Drawing the report", 0.9)
        more = []
        if press.recipe.separation.grain is not None:
            with serial_algebra():
                seen = adapted(viewing.for_tables(built.printer)[0], viewing.lights)
                more.append(grain_section(profile, press.separator(seen)))
        page = profile_page(profile, built.printer, own_patches(built.printer), built_facts(built), built.checks, more)
        files[Path(report)] = page.encode()
    if output is not None:
        warn_if_unreadable(built.description, press.recipe.icc_version)
    write_all(files | ({} if output is None else {Path(output): built.data}))
    return built
