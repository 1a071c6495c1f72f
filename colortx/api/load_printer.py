"""load_printer: any printer as a Printer."""

from typing import Unpack

from colortx.api.arguments import printer_of
from colortx.api.public import public
from colortx.inputs.options import LoadOptions
from colortx.inputs.sources import Source
from colortx.models.printer import Printer


@public
def load_printer(source: Source, **options: Unpack[LoadOptions]) -> Printer:
    """Open a printer. A chart is fitted, and with `model` so are the measurements in a model file or a profile.

    Args:
        source: Any printer that `build` takes.

    Returns:
        An object that says what colour an ink mix makes.

    Example:
        >>> import colortx
        >>> colortx.load_printer("fogra39").lab([1, 0, 0, 0]).round().tolist()
        [55.0, -37.0, -50.0]
    """
    return printer_of(source, options).printer
