"""proof: a job in the proofer's inks, matching the press under the customer's light (Azuma 2012, section 6.2)."""

from dataclasses import replace
from typing import Unpack

from colortx.api.arguments import device_if_given, opening_of
from colortx.api.link import link_choice
from colortx.api.public import public
from colortx.errors import ColortxError
from colortx.files import FilePath
from colortx.images.output import ImageOutput
from colortx.inputs.choices import LightChoice, PrinterChoice
from colortx.inputs.declaring import settings_from
from colortx.inputs.jobs import press_for
from colortx.inputs.options import ProofOptions
from colortx.inputs.printers import open_devices
from colortx.inputs.sources import Source
from colortx.pipeline import stages
from colortx.pipeline.matching import Match
from colortx.pipeline.opening import opened
from colortx.pipeline.strip import ProofStrip
from colortx.pipeline.work import run
from colortx.pipeline.writing import Files
from colortx.reports.results import Proofed


@public
def proof(
    image: FilePath, output: FilePath, *, press: Source | None = None, proofer: Source, **options: Unpack[ProofOptions]
) -> Proofed:
    """Convert an image or a PDF so that the proofer prints what the press would, spot colours included.

    The options for ink, black and the light are those of the link from the press to the proofer.

    Args:
        image: A PDF, TIFF, JPEG or PNG, or "portrait". The press's own inks stay as they are, unless `source` is given.
            Anything else is first separated for the press, as `convert` does.
        output: The image or image-only PDF to write. It carries the proofer's profile, and transparency is laid over
            the press's paper. A strip's reference files go beside it, as NAME-strip.txt and NAME-strip.ti2.
        press: Any printer of inks that `build` takes. Default: a PDF's output intent.
        proofer: Any printer.

    Returns:
        The image that was written, the link that made it, and the strip's reference file.

    Example:
        >>> import colortx
        >>> colortx.proof("portrait", "proof.tif", press="fogra39", proofer="chemical-proof").link.intent
        'absolute'
    """
    start, end = open_devices([press_for(image, press), proofer], PrinterChoice.of(options))
    match = Match(
        start, end, device_if_given(options["source"]), settings_from(LightChoice, options), link_choice(options)
    )
    if options["strip"] and (space := match.to_press.space) != "CMYK":
        raise ColortxError(f"a control strip is for a CMYK press, and --press is {space}. Leave out --strip.")
    strip = ProofStrip(output, match) if options["strip"] else None
    files = Files(output, match.to_proofer, replace(settings_from(ImageOutput, options), flatten=True))
    with opened(image, opening_of(options), match.to_press, match.press) as work:
        separate = stages.separate(match.to_press, match.press)
        finish = stages.finish(match.to_proofer, files.settings, files.kind, shows_paper=True)
        done = files.write(run(work, files.check, separate, *match.onward, finish, strip.add if strip else None))
    return Proofed(done, match.link.linked, strip.reference if strip else None)
