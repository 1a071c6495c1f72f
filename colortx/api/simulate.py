"""simulate: an image on the screen as it will look printed, under each of some lights."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from colortx.api.convert import Converter
from colortx.api.public import public
from colortx.api.transform import Route
from colortx.arrays import Flags, Floats
from colortx.colorimetry.difference import Spread, de00
from colortx.colorimetry.light import standard_light
from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc import lcms
from colortx.images.image import Page, Reading
from colortx.images.own_profile import another_press_warning, own_profile, require_same_inks
from colortx.images.preview import preview
from colortx.inputs.bundled import picture_path
from colortx.inputs.declaring import settings_from
from colortx.inputs.jobs import Job, library_files, open_job, open_library, press_for, spots_of
from colortx.inputs.options import SimulateOptions
from colortx.inputs.printers import PrinterInput, shared
from colortx.inputs.recipe import Source
from colortx.inputs.viewing import Viewing
from colortx.measurements.inks import CMYK
from colortx.measurements.spots import Spot
from colortx.models.model import Facts
from colortx.models.printer import own_ink
from colortx.progress import starting
from colortx.proofing.appearance import Appearance, beyond_press, beyond_screen
from colortx.proofing.viewing import is_estimate
from colortx.reports import panels
from colortx.reports.results import Simulated

_MOST_PAGES = 16


@public
def simulate(
    image: FilePath, output: FilePath, *, press: Source | None = None, **options: Unpack[SimulateOptions]
) -> Simulated:
    """Show an image or a PDF as it will look printed, with a labelled panel for each light.

    Args:
        image: A PDF, TIFF, JPEG or PNG, or "portrait". CMYK is taken as the press's inks, unless `source` is given.
            Anything else is first separated for the press, as `convert` does.
        output: The sRGB .png to write.
        press: Any printer that `build` takes. Default: a PDF's output intent.

    Returns:
        How far the print's colours move from the first light to each other one.

    Example:
        >>> import colortx
        >>> shown = colortx.simulate("portrait", "lights.png", press="chemical-proof", illuminant=["D50", "F11"])
        >>> [light["light"] for light in shown.lights]
        ['D50', 'F11']
    """
    chosen = {name: options[name] for name in ("model", "condition") if options[name] is not None}
    press = press_for(image, press)
    press = PrinterInput(press, chosen) if chosen else shared(press)
    route, named, adaptation = Route(options["source"], press, {}), PrinterInput(press), options["adaptation"]
    viewing = Viewing.of(options, named)
    if not 0 <= adaptation <= 1:
        raise ColortxError(f"the adaptation is {100 * adaptation:g}%, and must be from 0% to 100%.")
    if options["size"] not in range(16, 4001):
        raise ColortxError(f"the size is {options['size']!r}, and must be from 16 to 4000 pixels.")
    if options["difference"] and viewing.is_standard:
        raise ColortxError("a difference map compares lights. Give another one with --illuminant.")
    if Path(output).suffix.lower() != ".png":
        raise ColortxError(f"{output}: simulate writes PNG. End the name in .png.")
    check_output(output, [picture_path(image), *route.inputs, *viewing.inputs, *library_files(options["spots"])])
    libraries, reading = (
        [open_library(path) for path in library_files(options["spots"])],
        settings_from(Reading, options),
    )
    with open_job(image, reading) as job:
        pages, spots = pages_of(job, image, route, named, libraries, chosen=options["pages"] is not None)
        (printer,) = viewing.for_tables(named.printer)
        plates = [plates_of(page, list(spots), image, route, named, options) for page in pages]

    lights = [standard_light()] * (options["difference"] and len(viewing.lights) == 1) + list(viewing.lights)
    rows: list[list[list[panels.Panel | None]]] = [[[], [], []] for _ in pages]
    first: list[Floats] = []
    facts: list[Facts] = []
    for light in lights:
        starting(f"Rendering under {light}", len(facts) / len(lights))
        with naming(image, warnings_too=True):
            look = Appearance(printer, spots.values(), light, adaptation, options["paper"])
        seen = [look.lab(ink, tints) for ink, tints, _ in plates]
        first = first or seen
        name = str(light) + ", estimated from borrowed spectra" * (is_estimate(printer) and not light.is_standard)
        title = f"{printer.name} under {name}" + f", {adaptation:.0%} adapted" * (
            adaptation < 1 and not light.is_standard
        )
        changes = [de00(*pair) for pair in zip(first, seen, strict=True)]
        for at, (prints, differences, gamuts) in enumerate(rows):
            page = f"Page {job.numbers[at]}: " * (len(pages) > 1)
            prints.append(panels.Panel(page + title, lcms.on_screen(seen[at])))
            if options["difference"]:
                differences.append(
                    panels.difference_panel(f"{light} against {lights[0]}", changes[at]) if facts else None
                )
            if options["out_of_gamut"]:
                beyond = plates[at][2], beyond_screen(seen[at])
                gamuts.append(panels.gamut_panel(f"Out of gamut under {light}", seen[at][..., 0], *beyond))
        facts.append({"light": name, "de00": asdict(Spread.of(np.concatenate(changes, axis=None)))})
    write_bytes(output, panels.sheet([row for own in rows for row in own if row]))
    missed = np.concatenate([unprintable for _, _, unprintable in plates], axis=None)
    share = 100 * float(missed.mean()) if options["out_of_gamut"] else None
    listed = [
        {"name": name, "source": spot.origin, "spectral": spot.spectra is not None} for name, spot in spots.items()
    ]
    return Simulated(output=str(output), lights=facts, out_of_gamut=share, spots=listed)


def pages_of(
    job: Job, image: FilePath, route: Route, press: PrinterInput, libraries: list[list[Spot]], *, chosen: bool
) -> tuple[list[Page], dict[str, Spot]]:
    """The pages to show, and their spots. Of an image, only the first is shown unless the user has chosen some."""
    drawn_for = None
    if job.document and route.space == "CMYK" and route.source is None:
        printer = press.printer
        with naming(image, warnings_too=True):
            own = job.own_profile_for(printer)
        drawn_for = own or route.destination
    elif job.document:
        drawn_for = Converter(route, {}).drawn_for(job, image)
    source = route.source
    with naming(image, warnings_too=True):
        job.take_extra_inks(source, route.inks)
        pages, most = job.pages(drawn_for, spots=True), _MOST_PAGES if job.document or chosen else 1
        if len(pages) > most:
            warn(f"only its {f'first {most} pages are' if most > 1 else 'first page is'} shown. Choose with --pages.")
        return pages[:most], spots_of(pages[:most], libraries)


def plates_of(
    page: Page, spots: list[str], image: FilePath, route: Route, press: PrinterInput, options: Mapping[str, Any]
) -> tuple[Floats, Floats, Flags]:
    """For a small copy of a page: the press's inks, the tints of the job's spots, and the colours that it misses."""
    printer, source = press.printer, route.source
    with naming(image, warnings_too=True):
        values, own = preview(page, options["size"])
        tints = (own @ np.equal.outer([spot.name for spot in page.spots], spots)).clip(0, 1) if spots else own
        missed = np.zeros(values.shape[:-1], bool)
        if page.encoding.space == route.space and route.inks and source is None:
            require_same_inks(page, printer.ink_set, printer.name)
            if warning := another_press_warning(page, printer):
                warn(warning)
            return values, tints, missed
        if page.encoding.space == printer.ink_set.device.space == "CMYK" and source is None and page.profile is None:
            ink = own_ink(printer, values.reshape(-1, len(CMYK)), CMYK)  # The press has only some of the process inks.
            return ink.reshape(*values.shape[:-1], -1), tints, missed
        source = source or own_profile(page)
    ink = printer.ink_set.device_values(Converter(route, {}).transform_for(page, image)(values))
    return ink, tints, beyond_press(values, source, route.destination) if options["out_of_gamut"] else missed
