"""convert: an image from one profile to another."""

from dataclasses import dataclass
from pathlib import Path

from colortx.errors import ColortxError, naming, require_choice, warn
from colortx.files import FilePath, check_output, open_input, open_output
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.icc.lab_space import lab_space_profile
from colortx.images import tiff
from colortx.images.encoding import Encoding, change_depth
from colortx.images.image import Image
from colortx.images.transform import pixel_table
from colortx.jobs.building import build
from colortx.jobs.recipe import Source, recipe_for
from colortx.jobs.sources import device_profile
from colortx.progress import Progress, silent


@dataclass(frozen=True)
class Converted:
    """What was written."""

    width: int
    height: int
    space: str
    """RGB, CMYK or Lab."""
    depth: int
    profile: str
    """The embedded profile's description."""


def convert(
    image: FilePath,
    output: FilePath,
    *,
    to: Source,
    source: Source | None = None,
    intent: str = "perceptual",
    bpc: bool = False,
    depth: int | None = None,
    progress: Progress = silent,
) -> Converted:
    """Convert an RGB, CMYK or Lab TIFF, and embed the output profile.

    Args:
        image: The TIFF to read.
        output: The TIFF to write.
        to: An ICC profile, "srgb", "lab", or anything that `build` takes, from which a profile is built first.
        source: The image's profile, given like `to`. Default: the embedded one, or sRGB for untagged RGB.
        intent: perceptual, relative, saturation or absolute.
        bpc: Black point compensation, which keeps shadow detail under the relative intent.
        depth: 8 or 16 bits. Default: the input's.
        progress: As in `build`.
    """
    require_choice("intent", intent, lcms.INTENTS)
    if bpc and intent == "absolute":
        raise ColortxError("black point compensation contradicts the absolute intent. Leave it off, or use relative.")
    if depth is not None:
        require_choice("depth", depth, (8, 16))
    if to is None:
        raise ColortxError("say what to convert to: a profile, a printer, srgb or lab.")
    ends = [end for end in (to, source) if end is not None]
    check_output(output, [image, *ends, *(recipe_for(end).printer for end in ends if not device_profile(end))])
    if Path(output).suffix.lower() not in tiff.SUFFIXES:
        raise ColortxError(f"{output}: convert writes TIFF. Give the output a name that ends in .tif.")

    with open_input(image) as file, naming(image):
        before = tiff.read_tiff(file)
    origin = _own_profile(before, image) if source is None else _profile(source, progress)
    if origin.space != before.encoding.space:
        raise ColortxError(
            f"{image}: the image is {before.encoding.space}, but {origin.name} is for {origin.space}. "
            "Give the right profile with --from."
        )
    destination = origin if to == source else _profile(to, progress)  # a printer's profile takes seconds to build

    encoding = Encoding(destination.space, depth or before.encoding.depth)
    table = pixel_table(origin, destination, (before.encoding, encoding), intent, bpc)
    embedded = lab_space_profile() if destination is lcms.lab_profile() else destination.data
    after = Image(
        table.apply(before.pixels), change_depth(before.extra, encoding.dtype), encoding, embedded, before.metadata
    )
    with open_output(output) as file:
        tiff.write_tiff(file, after)
    height, width, _ = after.pixels.shape
    return Converted(width, height, encoding.space, encoding.depth, Profile.parse(embedded, "").text("desc"))


def _profile(source: Source, progress: Progress) -> Profile:
    if profile := device_profile(source):
        return profile
    built = build(source, progress=progress)
    return Profile.parse(built.data, built.description)


def _own_profile(image: Image, path: FilePath) -> Profile:
    """The profile that an image carries or implies."""
    if image.encoding.space == "Lab":
        return lcms.lab_profile()
    if image.profile is not None:
        try:
            profile = Profile.parse(image.profile, "its embedded profile")
            lcms.require_device(profile)
        except ColortxError as error:
            raise ColortxError(
                f"{path}: its embedded profile is damaged or unsuitable. Give another with --from."
            ) from error
        return profile
    if image.encoding.space == "CMYK":
        raise ColortxError(f"{path}: this CMYK image has no embedded profile. Name its printing condition with --from.")
    warn(f"{path} has no embedded profile, so it is taken as sRGB. Use --from if it is not.")
    return lcms.srgb_profile()
