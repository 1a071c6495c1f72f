"""transform: the table that takes pixels from their profile to the one that a user asked for."""

from typing import Unpack

from colortx.api.arguments import route_of
from colortx.api.public import public
from colortx.errors import ColortxError
from colortx.images.transform import Transform
from colortx.inputs.options import TransformOptions
from colortx.inputs.sources import Source


@public
def transform(source: Source | None = None, to: Source | None = None, **options: Unpack[TransformOptions]) -> Transform:
    """Prepare a conversion for arrays of pixels.

    With any option for ink or black, colours are separated anew, and not by the profile's table.

    Args:
        source: The pixels' profile: an ICC file, "srgb", "grey", "lab", or any printer that `build` takes.
        to: The profile to convert to, given in the same way.

    Returns:
        A function of arrays, which can be pickled and shared between threads.

    Example:
        >>> import colortx
        >>> to_lab = colortx.transform("srgb", "lab", intent="relative")
        >>> to_lab([1.0, 0.0, 0.0]).round().tolist()
        [54.0, 81.0, 70.0]
    """
    if (prepared := route_of(to, source, options).prepare()) is None:
        raise ColortxError("say what to convert from: a profile, a printer, srgb, grey or lab.")
    return prepared
