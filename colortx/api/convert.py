"""convert: an image file from one profile to another."""

from dataclasses import replace
from typing import Unpack

from colortx.api.arguments import Options, opening_of, route_of
from colortx.api.public import public
from colortx.files import FilePath
from colortx.images.output import ImageOutput
from colortx.inputs.declaring import settings_from
from colortx.inputs.options import ConvertOptions
from colortx.pipeline import stages
from colortx.pipeline.opening import Opening, opened
from colortx.pipeline.routes import Route
from colortx.pipeline.work import run
from colortx.pipeline.writing import Files
from colortx.reports.results import Converted


@public
def convert(image: FilePath, output: FilePath, **options: Unpack[ConvertOptions]) -> Converted:
    """Convert an image, and embed the output profile.

    With any option for ink or black, the image is separated anew, and not by the profile's table.

    Args:
        image: A TIFF, JPEG or PNG, or the bundled picture "portrait". Or a PDF, whose pages are drawn as images.
        output: The file to write. Its ending decides the format: .tif, .jpg, .png or .pdf. With {page} in
            its name, each page gets a file, and with {ink} each ink does.

    Returns:
        What was written.

    Example:
        >>> import colortx
        >>> colortx.convert("portrait", "grey.png", to="grey").space
        'GRAY'
    """
    return converted(image, output, *conversion_of(options))


def conversion_of(options: Options) -> tuple[Route, Opening, ImageOutput]:
    """What the options of `convert` ask for."""
    route = route_of(options["to"], options["source"], options)
    stored = settings_from(ImageOutput, options)
    opening = opening_of(options)
    return route, replace(opening, prints_channels=bool(opening.libraries)), stored


def converted(image: FilePath, output: FilePath, route: Route, opening: Opening, stored: ImageOutput) -> Converted:
    files = Files(output, route, stored, one_of_many=opening.one_of_many)
    with opened(image, opening, route) as work:
        finish = stages.finish(route, files.settings, files.kind)
        return files.write(run(work, files.check, stages.separate(route), stages.print_spots_on(route), finish))
