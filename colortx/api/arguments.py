"""A call's options as typed values, with what they name opened. No dict of options goes further in."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from colortx.images.image import Reading
from colortx.inputs.choices import InkChoice, LightChoice, PrinterChoice
from colortx.inputs.declaring import settings_from
from colortx.inputs.jobs import library_files, open_library
from colortx.inputs.printers import PrinterInput, open_device, open_printer
from colortx.inputs.sources import Source, open_curves, open_link
from colortx.inputs.viewing import Viewing
from colortx.pipeline.opening import Opening
from colortx.pipeline.routes import Route, RouteSettings, route_to
from colortx.proofing.links import LinkSettings

Options = Mapping[str, Any]


def printer_of(source: Source, options: Options) -> PrinterInput:
    return open_printer(source, PrinterChoice.of(options))


def viewing_of(options: Options, *printers: PrinterInput, usual: Sequence[str] = ()) -> Viewing:
    return Viewing.of(settings_from(LightChoice, options), *printers, usual=usual)


def device_if_given(source: Source | None) -> PrinterInput | None:
    return None if source is None else open_device(source)


def link_settings(options: Options) -> LinkSettings:
    return replace(settings_from(LinkSettings, options), adds_black=settings_from(InkChoice, options).chooses_black)


def route_of(to: Source | None, source: Source | None, options: Options) -> Route:
    """The route of `convert` and `transform`."""
    curves_file = options.get("curves")
    settings = RouteSettings(
        linking=link_settings(options),
        inks=settings_from(InkChoice, options),
        curves=None if curves_file is None else open_curves(curves_file),
        curves_file=curves_file,
        link=None if options["link"] is None else open_link(options["link"]),
    )
    destination = device_if_given(to)
    return route_to(destination, destination if source == to else device_if_given(source), settings)


def opening_of(options: Options) -> Opening:
    libraries = [open_library(path) for path in library_files(options["spots"])]
    return Opening(settings_from(Reading, options), libraries)
