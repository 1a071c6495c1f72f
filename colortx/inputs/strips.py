"""Knowing the reference file of a proof's strip, however it was saved or named, and the light that it is for."""

import os
from dataclasses import replace
from pathlib import Path

from colortx.errors import ColortxError, in_silence, naming
from colortx.files import read_bytes
from colortx.inputs.choices import LightChoice
from colortx.inputs.printers import PrinterInput
from colortx.inputs.viewing import Viewing
from colortx.measurements.formats import tables_in
from colortx.targets.strip_file import StripFile


def open_strip(source: PrinterInput) -> StripFile | None:
    """The strip's reference that a source is, or that its recipe names. It is None for any other source."""
    for path in (each for each in source.readings.sources if isinstance(each, Path)):
        data = read_bytes(path)
        try:
            with in_silence():  # A file's own reader gives its warnings and errors.
                tables = tables_in(data)
        except ColortxError:
            continue
        with naming(path):
            if (strip := StripFile.among(tables, path.stem)) and len(source.readings.sources) > 1:
                raise ColortxError("this is a strip's reference, and cannot be joined to other files. Give it alone.")
        if strip:
            return strip
    return None


def strip_viewing(strip: StripFile, source: PrinterInput, choice: LightChoice) -> Viewing:
    """The light that a strip's aims are for. The call, or the recipe that names the strip, may only repeat it."""
    choice = choice.over(source.recipe.lights)
    wanted = LightChoice(**strip.light_options(vars(choice)))
    with naming(source.name):
        if choice.illuminant is None and (lamp := strip.lamp):
            viewing = Viewing.of(replace(wanted, illuminant=None))
            light = replace(lamp, observer=viewing.light.observer, uv=wanted.uv, brighteners=bool(wanted.brighteners))
            viewing = replace(viewing, lights={light: 1.0}, given=True)
        else:
            if choice.illuminant is None and wanted.illuminant:  # Older files name the lamp's file alone.
                wanted = replace(wanted, illuminant=_beside(str(wanted.illuminant), Path(source.name)))
            viewing = Viewing.of(wanted)
        strip.require_light(viewing.light)
    return viewing


def _beside(name: str, strip: Path) -> str:
    """A lamp's file that was named from the folder where the proof was made, which is often above the strip's."""
    places = (folder / ending for folder in strip.resolve().parents for ending in (name, Path(name).name))
    is_file = bool(Path(name).suffix) and not os.path.isfile(name)
    return str(next(filter(os.path.isfile, places), name)) if is_file else name
