"""How converted images are to be stored, and whether a file format can do that."""

from dataclasses import dataclass

from colortx.errors import ColortxError
from colortx.icc.lcms import INK_SPACES
from colortx.images.formats import JPEG, TIFF, Format


@dataclass(frozen=True)
class ImageOutput:
    """How converted images are stored. Each field is the option of that name, and None keeps what the input has."""

    depth: int | None = None
    dither: bool = False
    flatten: bool = False
    embed: bool = True
    compression: str | None = None
    quality: int | None = None

    def __post_init__(self) -> None:
        if self.dither and self.depth == 16:
            raise ColortxError(
                "dither is for 8 bits, and contradicts a depth of 16. Leave one of them out.", option="dither"
            )

    def is_lossy(self, kind: Format) -> bool:
        return kind is JPEG or (kind is TIFF and self.compression == "jpeg")

    def suits(self, kind: Format, space: str) -> bool:
        """Whether the format can hold this colour space and depth."""
        return space in kind.spaces and not (kind is JPEG and self.depth == 16)

    def require_format(self, kind: Format, space: str) -> None:
        """Refuse a format that cannot follow the settings."""
        if space not in kind.spaces:
            raise ColortxError(f"{kind.name.upper()} cannot hold {space}. Write a TIFF.")
        if self.is_lossy(kind) and space in INK_SPACES and space != "CMYK":
            raise ColortxError(f"JPEG compression cannot hold {space}. Write a lossless TIFF.")
        if self.is_lossy(kind) and self.depth == 16:
            raise ColortxError("JPEG compression holds 8 bits, and contradicts a depth of 16. Write a lossless TIFF.")

    def refuse_unused(self, kind: Format) -> None:
        """Refuse settings that mean nothing to the format."""
        if self.compression is not None and kind is not TIFF:
            raise ColortxError(
                "only a TIFF has a choice of compression. Leave that out, or write a TIFF.", option="compression"
            )
        if self.quality is not None and not self.is_lossy(kind):
            raise ColortxError(
                "a quality is for JPEG compression, and this output is lossless. Leave it out.", option="quality"
            )
