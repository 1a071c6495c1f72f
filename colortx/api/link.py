"""link: an ICC device link from RGB or a press to a printer."""

from pathlib import Path
from typing import Unpack

from colortx.api.arguments import Options, link_settings, viewing_of
from colortx.api.public import public
from colortx.errors import ColortxError
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc.tags import warn_if_unreadable
from colortx.inputs.choices import InkChoice, PrinterChoice
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import LinkOptions
from colortx.inputs.printers import open_devices, open_printer
from colortx.inputs.sources import Source, open_link, without_strip_spots
from colortx.pipeline.links import DeviceLink, LinkChoice
from colortx.reports.results import Linked


@public
def link(source: Source, destination: Source, output: FilePath | None = None, **options: Unpack[LinkOptions]) -> Linked:
    """Build a device link by inverting the destination.

    The options for ink and black apply to the destination. `model` applies to both ends; for a model of its own, give
    an end as a model file or a recipe.

    Args:
        source: An RGB profile, "srgb", or any printer that `build` takes.
        destination: Any printer.
        output: The .icc file to write, if any.

    Returns:
        The link's bytes, and what it does to ink and colour.

    Example:
        >>> import colortx
        >>> linked = colortx.link("fogra39", "fogra39", "less-ink.icc", ink_limit=2.6)
        >>> linked.keep_black, round(linked.ink_reached, 2)
        (True, 2.6)
    """
    start, end = open_devices([source, destination], PrinterChoice.of(options))
    device_link = DeviceLink(start, end, viewing_of(options, start, end), link_choice(options))
    check_output(output)
    linked = device_link.linked
    if output is not None:
        warn_if_unreadable(linked.description, device_link.version)
        write_bytes(output, linked.data)
    return linked


def link_choice(options: Options) -> LinkChoice:
    """What the options of `link` or `proof` ask of the link."""
    refine = options["refine"]
    printed_with = options["printed_with"]
    if refine is None and printed_with is not None:
        raise ColortxError(
            "the link that printed a proof serves only to refine. Give the measured proof with --refine."
        )
    return LinkChoice(
        link_settings(options),
        PrinterChoice(icc_version=options["icc_version"], separation=settings_from(InkChoice, options)),
        None if refine is None else without_strip_spots(open_printer(refine).chart),
        None if printed_with is None else open_link(printed_with),
        None if options["source_grain"] is None else Path(options["source_grain"]),
        options["description"],
    )
