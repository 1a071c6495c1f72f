"""link: an ICC device link from RGB or a press to a printer."""

from typing import Unpack

from colortx.api.public import public
from colortx.files import FilePath, check_output, write_bytes
from colortx.icc.tags import warn_if_unreadable
from colortx.inputs.options import LinkOptions
from colortx.inputs.recipe import Source
from colortx.pipeline.links import LinkJob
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
    job = LinkJob(source, destination, options)
    check_output(output)
    linked = job.linked
    if output is not None:
        warn_if_unreadable(linked.description, job.version)
        write_bytes(output, linked.data)
    return linked
