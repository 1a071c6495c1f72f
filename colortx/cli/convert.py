"""colortx convert."""

from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

import colortx
from colortx.cli import options, printing


def convert(
    image: Annotated[str, Argument(metavar="IMAGE", help="An RGB, CMYK or Lab TIFF.")],
    output: options.Output,
    to: Annotated[
        str, Option("--to", metavar="PROFILE", help="An ICC profile, srgb, lab, or any printer that build takes.")
    ],
    source: Annotated[
        str | None,
        Option(
            "--from", metavar="PROFILE", help="The image's profile, given like --to.", show_default="the embedded one"
        ),
    ] = None,
    intent: Annotated[str, Option(metavar="NAME", help=options.INTENTS)] = "perceptual",
    bpc: options.Bpc = False,
    depth: Annotated[int | None, Option(metavar="8|16", help="Bits per channel.", show_default="the input's")] = None,
    as_json: options.Json = False,
) -> None:
    """Convert an image between RGB, Lab and CMYK.

    Example: colortx convert photo.tif -o photo-cmyk.tif --to fogra39.icc
    """
    with printing.progress() as progress:
        done = colortx.convert(
            image, output, to=to, source=source, intent=intent, bpc=bpc, depth=depth, progress=progress
        )
    summary = f"{output}: {done.width} x {done.height}, {done.depth}-bit {done.space}, {done.profile}"
    printing.show(as_json, {"output": output} | asdict(done), [("Converted", summary)])
