"""simulate: an image on the screen as it will look printed, under each of some lights."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Unpack

import numpy as np

from colortx.api.arguments import device_if_given, opening_of, viewing_of
from colortx.api.public import public
from colortx.arrays import Flags, Floats
from colortx.colorimetry.difference import Spread, de00
from colortx.colorimetry.light import standard_light
from colortx.errors import ColortxError, naming
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc import lcms
from colortx.images.own_profile import own_profile
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.jobs import press_for
from colortx.inputs.options import SimulateOptions
from colortx.inputs.printers import PrinterInput, open_device
from colortx.inputs.sources import Source
from colortx.measurements.inks import CMYK
from colortx.models.model import Facts
from colortx.models.printer import own_ink
from colortx.pipeline import stages
from colortx.pipeline.opening import opened
from colortx.pipeline.routes import Route, route_to
from colortx.pipeline.work import Work, run
from colortx.progress import starting
from colortx.proofing.appearance import Appearance, beyond_press, beyond_screen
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
    named = open_device(press_for(image, press)).changed(PrinterChoice.of(options))
    route = route_to(named, device_if_given(options["source"]))
    adaptation = options["adaptation"]
    viewing = viewing_of(options, named)
    if options["difference"] and viewing.is_standard:
        raise ColortxError("a difference map compares lights. Give another one with --illuminant.")
    if Path(output).suffix.lower() != ".png":
        raise ColortxError("simulate writes PNG. End the name in .png.", output)
    check_output(output)
    opening = replace(opening_of(options), most_pages=_MOST_PAGES)
    with opened(image, opening, route, named if route.space == "CMYK" else None) as work:
        (printer,) = viewing.for_tables(named.printer)
        work = run(work, stages.shrink(options["size"]))
    plates = plates_of(work, route, named, out_of_gamut=options["out_of_gamut"])
    pages, spots = work.pages, work.spots

    lights = [standard_light()] * (options["difference"] and len(viewing.lights) == 1) + list(viewing.lights)
    rows: list[list[list[panels.Panel | None]]] = [[[], [], []] for _ in pages]
    first: list[Floats] = []
    facts: list[Facts] = []
    for light in lights:
        starting(f"Rendering under {light}", len(facts) / len(lights))
        with naming(work.name, warnings_too=True):
            look = Appearance(printer, spots.values(), light, adaptation, options["paper"])
        seen = [look.lab(ink, tints) for ink, tints, _ in plates]
        first = first or seen
        name = str(light) + ", estimated from borrowed spectra" * (printer.is_estimate and not light.is_standard)
        title = f"{printer.name} under {name}" + f", {adaptation:.0%} adapted" * (
            adaptation < 1 and not light.is_standard
        )
        changes = [de00(*pair) for pair in zip(first, seen, strict=True)]
        for at, (prints, differences, gamuts) in enumerate(rows):
            page = f"Page {work.numbers[at]}: " * (len(pages) > 1)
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


def plates_of(
    work: Work, route: Route, press: PrinterInput, *, out_of_gamut: bool
) -> list[tuple[Floats, Floats, Flags]]:
    """For each small page: the press's inks, the tints of the job's spots, and the colours that the press misses."""
    printer, found = press.printer, []
    for at, page in enumerate(work.pages):
        values, tints = stages.values_of(work, at)
        missed = np.zeros(values.shape[:-1], bool)
        is_untagged = page.profile is None and route.source is None
        if is_untagged and page.encoding.space == printer.ink_set.device.space == "CMYK" != route.space:
            with naming(work.name):  # The press has only some of the process inks.
                values = own_ink(printer, values.reshape(-1, len(CMYK)), CMYK).reshape(*values.shape[:-1], -1)
        elif transform := run(replace(work, pages=[page]), stages.separate(route, press)).transforms[0]:
            if out_of_gamut:
                missed = beyond_press(values, route.source or own_profile(page, quiet=True), route.destination)
            values = printer.ink_set.device_values(transform(values))
        found.append((values, tints, missed))
    return found
