"""Every option, declared once. The functions' keywords and help, the flags and the recipe keys all come from here.

The small classes are groups that several commands share, and each command's class joins the groups that it takes.
This module loads no NumPy, so that `--help` is quick.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypedDict

from colortx.files import FilePath
from colortx.inputs.declaring import Option
from colortx.progress import Progress
from colortx.separation.settings import LARGEST_MIN_DOT, Black, Curve, InkMax, Tables, parse_ink_max

if TYPE_CHECKING:
    from colortx.inputs.sources import Source

Illuminants = FilePath | Iterable[FilePath] | Mapping[str, float] | None
"""One light or several. A name may end in a weight, as in F11:2."""
Intent = Literal["perceptual", "relative", "saturation", "absolute"]
Condition = Literal["M0", "M1", "M2", "M3"]
Compression = Literal["none", "lzw", "zip", "packbits", "zstd", "lzma", "jpeg"]
_INKS = "Give letters such as CMYKOGV, or names such as 'Black,Warm Red'."
_INTENTS = "The rendering intent: perceptual, relative, saturation or absolute."


def _numbers(help: str, metavar: str, example: str, kind: type = int, default: object = None) -> Option:
    def parse(text: str) -> list[float]:
        return [kind(part) for part in re.split("[,xX]", text)]

    return Option(help, metavar, default, parse=parse, form=f"like {example}")


def _region(where: str) -> Option:
    return _numbers(f"Where to measure in {where}: x, y, width and height in pixels.", "X,Y,W,H", "10,20,300,200")


def _percent(help: str, otherwise: str = "", limits: tuple[float, float] = (0, 1), **more: Any) -> Option:
    return Option(help, "PERCENT", otherwise=otherwise, percent=True, limits=limits, **more)


def _file(help: str, metavar: str, otherwise: str = "", **more: Any) -> Option:
    return Option(help, metavar, otherwise=otherwise, is_file=True, **more)


def _points(curve: str) -> Curve:
    return [(float(tone) / 100, float(black) / 100) for tone, black in (part.split(":") for part in curve.split(","))]


class ProgressOptions(TypedDict, total=False):
    progress: Annotated[Progress | None, Option("A function to call with a few words as each step starts.")]


class CacheOptions(TypedDict, total=False):
    cache: Annotated[bool, Option("Reuse the models, profiles and links of earlier runs, and keep new ones.", "", True)]


class ReportOptions(TypedDict, total=False):
    report: Annotated[FilePath | None, Option("Also write an HTML page with plots.", "FILE.html")]


class ConditionOptions(TypedDict, total=False):
    condition: Annotated[
        Condition | None,
        Option(
            "The measurement condition that stands for D50. One that a chart lacks is estimated. "
            "A chart that states none is taken as measured so.",
            "M0|M1|M2|M3",
            otherwise="M1, or else M0",
            label="measurement condition",
        ),
    ]


class ReadingOptions(ConditionOptions, total=False):
    reference: Annotated["Source | None", _file("The file with the chart's ink values, to join by sample ID.", "FILE")]
    inks: Annotated[
        str | Sequence[str] | None,
        Option(
            f"The names of the chart's inks, in the order of its columns. {_INKS}",
            "NAMES",
            otherwise="the file's own, or else by their colours",
            toml=str | list[str],
        ),
    ]


class ModelOptions(ConditionOptions, total=False):
    model: Annotated[
        str | None,
        Option(
            "The model to fit to the measurements: hybrid, core-fringe, neugebauer, yule-nielsen, spectral-neugebauer "
            "or plane. The papers' unrefined fits are core-fringe-plain, plane-plain and plane-1, plane-2, plane-3.",
            "NAME",
            otherwise="a model file's or recipe's own, or hybrid for a chart",
        ),
    ]


class OlderCurveOptions(TypedDict, total=False):
    printed_through: Annotated[FilePath | None, _file("The curves that the chart was printed through.", "CURVES")]


class CurveOptions(OlderCurveOptions, total=False):
    curves: Annotated[
        FilePath | None, _file("Describe the press as it will print through these curves, from calibrate.", "CURVES")
    ]


class InkOptions(TypedDict, total=False):
    ink_limit: Annotated[
        float | None,
        _percent(
            "The total ink limit (TAC), from 100% to 400%.",
            "the recipe's, profile's or chart's own, or 300%",
            limits=(1, 4),
        ),
    ]
    black: Annotated[
        Black | None,
        Option(
            "Black generation (GCR): none, ucr, light, medium, heavy or max.",
            "NAME",
            otherwise="medium",
            label="black generation",
        ),
    ]
    black_start: Annotated[
        float | None, _percent("Where on the grey scale black begins, from 0% at paper to 95%.", limits=(0, 0.95))
    ]
    black_limit: Annotated[float | None, _percent("The highest amount of black.", "100%")]
    black_width: Annotated[float | None, _percent("How far black reaches into saturated colours.", "50%")]
    black_curve: Annotated[
        Curve | None,
        Option(
            "Your own black along the greys, as pairs of darkness and black.",
            "30:0,60:20,100:90",
            percent=True,
            parse=_points,
            form="pairs of darkness and black, such as 30:0,100:90, or in a recipe [[30, 0], [100, 90]]",
            toml=list[tuple[float, float]],
        ),
    ]
    neutral_black: Annotated[bool | None, Option("Allow black no colour cast, however much lighter that makes it.")]
    min_dot: Annotated[
        float | None,
        _percent(
            "The smallest dot that prints, up to 25%. No ink gets a lighter tint.",
            limits=(0, LARGEST_MIN_DOT),
            label="minimum dot",
        ),
    ]
    ink_max: Annotated[
        InkMax | None,
        Option(
            "The highest amount of single inks, by their letters or names.",
            "C=95,K=90",
            percent=True,
            parse=parse_ink_max,
            form="inks and their limits, such as { C = 95, K = 90 }",
            repeats=True,
            toml=dict[str, float],
        ),
    ]
    grain: Annotated[
        FilePath | None, _file("Choose the black by the printer's graininess, from `grain --chart`.", "GRAIN.txt")
    ]
    grain_margin: Annotated[
        float | None,
        _percent("How much rougher than its smoothest mix a colour may be, to take more black.", "10%", limits=(0, 5)),
    ]


class TableOptions(TypedDict, total=False):
    tables: Annotated[
        Tables | None,
        Option(
            "How fine the tables are. A draft is quicker to make, and is for trying settings, not for printing.",
            "draft|normal",
            otherwise="COLORTX_TABLES, or normal",
            label="table resolution",
        ),
    ]


class LightOptions(TypedDict, total=False):
    illuminant: Annotated[
        Illuminants,
        _file(
            "The viewing light: a CIE name such as D65, A, F11 or LED-B3, a temperature such as 3000K, or a lamp's "
            "file. link, proof, simulate and metamerism take several. In link and proof, F11:2 gives one a weight.",
            "LIGHT",
            otherwise="the recipe's, or D50",
            repeats=True,
            toml=str | list[str],
        ),
    ]
    observer: Annotated[Literal[2, 10] | None, Option("The standard observer, in degrees.", "2|10", otherwise="2")]
    spectra_from: Annotated[
        "Source | None", _file("A similar printer, from which to estimate spectra for one that has none.", "PRINTER")
    ]
    uv: Annotated[
        float | None,
        _percent(
            "The light's ultraviolet, with D50's as 100%.", "from its spectrum", limits=(0, 10), label="ultraviolet"
        ),
    ]
    brighteners: Annotated[
        bool | None,
        Option("Let the paper's brighteners glow by the light's ultraviolet, and not as measured.", otherwise="on"),
    ]


class ProfileOptions(TableOptions, total=False):
    icc_version: Annotated[
        Literal[2, 4] | None, Option("The ICC version. Old RIPs reject 4.", "2|4", otherwise="2", label="ICC version")
    ]
    description: Annotated[
        str | None, Option("The name that programs show.", "TEXT", otherwise="the printer's name and the settings")
    ]


class KeepOptions(TypedDict, total=False):
    bpc: Annotated[
        bool,
        Option("Black point compensation, which keeps shadow detail under relative.", "", False, flag="--bpc/--no-bpc"),
    ]
    keep_black: Annotated[
        bool | None,
        Option(
            "Black alone stays so, and elsewhere black follows the source's. From RGB, greys become black alone. "
            "To grey, solid black stays solid.",
            otherwise="only from a printer to itself",
        ),
    ]
    keep_primaries: Annotated[bool, Option("Keep pure cyan, magenta and yellow free of other inks.", "", False)]
    keep_secondaries: Annotated[bool, Option("Keep two-ink overprints free of other inks too.", "", False)]
    expand: Annotated[
        bool,
        Option("From CMYK to more inks: use them all, and under perceptual make vivid colours more so.", "", False),
    ]


class RefineOptions(TypedDict, total=False):
    refine: Annotated[
        "Source | None", _file("A measured proof, with the press's ink values, to correct the link by.", "MEASURED")
    ]
    printed_with: Annotated[
        FilePath | None, _file("The link that printed that proof.", "LINK.icc", otherwise="this one, before refining")
    ]
    source_grain: Annotated[
        FilePath | None, _file("The press's graininess, to compare with that of --grain.", "GRAIN.txt")
    ]


class PageOptions(TypedDict, total=False):
    dpi: Annotated[
        float | None,
        Option("The resolution to draw a PDF at.", "N", otherwise="300", limits=(1, 9600), label="resolution"),
    ]
    pages: Annotated[
        str | int | Sequence[int] | None, Option("The pages of a PDF or a TIFF to take.", "1,3-5", otherwise="all")
    ]
    time_limit: Annotated[
        float | None,
        Option(
            "The longest that drawing a PDF's page may take.",
            "SECONDS",
            otherwise="60, and 1 for each megapixel",
            limits=(0.001, 1_000_000),
        ),
    ]
    max_megapixels: Annotated[
        float | None,
        Option(
            "The largest image to accept.",
            "N",
            otherwise="4000; 1000 for PDF; 500 for JPEG and PNG",
            limits=(1e-6, 1e9),
            label="limit in megapixels",
        ),
    ]
    omit: Annotated[
        str | Sequence[str] | None,
        Option("Leave this spot's plate out.", "SPOT", otherwise="cut lines, varnish and white", repeats=True),
    ]
    print_spot: Annotated[
        str | Sequence[str] | None,
        Option("Print this spot, though it is taken for a cut line, varnish or white.", "SPOT", repeats=True),
    ]


class SpotOptions(TypedDict, total=False):
    spots: Annotated[
        FilePath | Sequence[FilePath] | None,
        _file(
            "A library of spot colours: CxF3, CxF/X-4, CGATS or Adobe ASE. Of several, the first with a name counts.",
            "LIBRARY",
            otherwise="the job's own colours",
            repeats=True,
        ),
    ]


class ImageOptions(PageOptions, SpotOptions, CacheOptions, ProgressOptions, total=False):
    source: Annotated[
        "Source | None", _file("The image's profile, or a printer.", "PROFILE", "the embedded one", flag="--from")
    ]
    inverted: Annotated[
        bool | None, Option("Whether a CMYK JPEG's ink is stored inverted.", otherwise="if it has Adobe's marker")
    ]


class PixelOptions(TypedDict, total=False):
    depth: Annotated[Literal[8, 16] | None, Option("Bits per channel.", "8|16", otherwise="the input's")]
    embed: Annotated[bool, Option("Embed the output profile, which can add 4 MB to each file.", "", True)]


class ScanOptions(ReportOptions, ProgressOptions, total=False):
    region: Annotated[Sequence[int] | None, _region("the scan")]
    calibration: Annotated[
        FilePath | None, _file("Each patch's measured colour, row by row, to calibrate the scanner by.", "MEASURED")
    ]
    calibration_scan: Annotated[FilePath | None, _file("The scan of those patches, if it is another.", "SCAN")]


class OneScanOptions(ScanOptions, total=False):
    dpi: Annotated[float | None, Option("The resolution that it was scanned at.", "N", otherwise="the file's")]
    overlay: Annotated[FilePath | None, Option("Also draw what was measured on the scan.", "FILE.png")]


class GridOptions(TypedDict, total=False):
    grid: Annotated[
        Sequence[int] | None,
        _numbers("The rows and columns of patches. Without this or a region, patches are found.", "3x24", "3x24"),
    ]


class DescreenOptions(TypedDict, total=False):
    descreen: Annotated[bool, Option("Leave a halftone screen's peaks out of the noise spectra.", "", False)]


class DistanceOptions(TypedDict, total=False):
    distance: Annotated[
        float,
        Option("The viewing distance for mura, in mm.", "MM", 500.0, limits=(50, 20000), label="viewing distance"),
    ]


class RecipeOptions(ModelOptions, ReadingOptions, CurveOptions, InkOptions, LightOptions, ProfileOptions, total=False):
    source_gamut: Annotated[
        FilePath | None,
        _file("The pictures' profile, whose gamut the perceptual intent compresses.", "PROFILE", otherwise="srgb"),
    ]
    compact: Annotated[bool | None, Option("Keep the profile under 1 MB, for embedding and for old RIPs.")]


class TargetOptions(TypedDict, total=False):
    ink_limit: Annotated[
        float | None, _percent("The most ink in any patch (TAC), from 100% to 400%.", "300%", limits=(1, 4))
    ]
    inks: Annotated[str | Sequence[str] | None, Option(f"The printer's inks. {_INKS}", "NAMES", otherwise="CMYK")]
    rgb: Annotated[bool, Option("Make it for a printer that takes RGB from its driver.", "", False)]
    paper: Annotated[Literal["A4", "A3", "Letter"], Option("The sheet's size: A4, A3 or Letter.", "SIZE", "A4")]
    patch_size: Annotated[float, Option("A patch's side, from 6 to 30 mm.", "MM", 10.0, limits=(6, 30))]


class BuildOptions(RecipeOptions, ReportOptions, CacheOptions, ProgressOptions, total=False):
    export: Annotated[FilePath | None, Option("Also write the tables as .npz, CGATS and .cube.", "FOLDER")]


class LinkOptions(
    ModelOptions,
    KeepOptions,
    InkOptions,
    LightOptions,
    RefineOptions,
    ProfileOptions,
    CacheOptions,
    ProgressOptions,
    total=False,
):
    intent: Annotated[
        Intent | None,
        Option(_INTENTS, "NAME", otherwise="perceptual; relative to itself; absolute under a named light"),
    ]


class TransformOptions(KeepOptions, InkOptions, CacheOptions, ProgressOptions, total=False):
    link: Annotated[FilePath | None, _file("A device link to convert through.", "LINK.icc")]
    intent: Annotated[Intent | None, Option(_INTENTS, "NAME", otherwise="perceptual")]


class ConvertOptions(ImageOptions, TransformOptions, PixelOptions, total=False):
    to: Annotated[
        "Source | None",
        _file("An ICC profile, srgb, grey, lab, or a printer. With a link, it is only embedded.", "PROFILE"),
    ]
    curves: Annotated[
        FilePath | None, _file("Pass the inks through these curves last. Without --to, do that alone.", "CURVES")
    ]
    dither: Annotated[bool, Option("Round to 8 bits with noise, so that blends do not band.", "", False)]
    flatten: Annotated[bool, Option("Lay transparent pixels over paper, as a JPEG always does.", "", False)]
    compression: Annotated[
        Compression | None,
        Option("A TIFF's: none, lzw, zip, packbits, zstd, lzma or jpeg.", "NAME", otherwise="the input's, or zip"),
    ]
    quality: Annotated[int | None, Option("The quality of JPEG compression.", "1-100", otherwise="95", limits=(1, 100))]


class ConvertAllOptions(ConvertOptions, total=False):
    format: Annotated[
        Literal["tiff", "jpeg", "png", "pdf"] | None,
        Option("In an output folder: tiff, jpeg, png or pdf.", "NAME", otherwise="the input's, or tiff for a PDF"),
    ]


class ProofCommandOptions(
    ImageOptions,
    ModelOptions,
    LightOptions,
    KeepOptions,
    InkOptions,
    TableOptions,
    RefineOptions,
    PixelOptions,
    total=False,
):
    intent: Annotated[
        Intent, Option(f"{_INTENTS} Absolute prints the colour of the press's paper.", "NAME", "absolute")
    ]
    strip: Annotated[bool, Option("Add a control strip and a label, and write the strip's reference file.", "", False)]


class ProofOptions(ProofCommandOptions, ProfileOptions):
    """In Python the result holds the link, so its file's options apply too."""


class SimulateOptions(ImageOptions, ModelOptions, LightOptions, total=False):
    adaptation: Annotated[float, _percent("How far the eye has adapted to each light, coming from D50.", default=1.0)]
    paper: Annotated[bool, Option("Show the paper's colour, in place of the screen's white.", "", True)]
    difference: Annotated[bool, Option("Add maps of dE00 from the first light, or with one from D50.", "", False)]
    out_of_gamut: Annotated[bool, Option("Add maps of what the press cannot print, or sRGB cannot show.", "", False)]
    size: Annotated[int, Option("The longest side of a panel, at most, in pixels.", "PIXELS", 800, limits=(16, 4000))]


class MetamerismOptions(ModelOptions, LightOptions, ReportOptions, CacheOptions, ProgressOptions, total=False):
    direct: Annotated[bool, Option("Compare two spectral readings of one chart, patch by patch.", "", False)]


class VerifyOptions(ConditionOptions, LightOptions, ReportOptions, CacheOptions): ...


class GrainOptions(OneScanOptions, GridOptions, DescreenOptions, total=False):
    chart: Annotated[
        FilePath | None, _file("The reference file of a chart from target, whose sheets were scanned.", "REFERENCE")
    ]
    weights: Annotated[
        Sequence[float] | None,
        _numbers("Your own weights of L*, a* and b*, and optionally a constant.", "L,A,B[,C]", "1.4,1.1,0.5", float),
    ]
    scores: Annotated[
        FilePath | Sequence[float] | None,
        _file("A panel's score for each patch, higher for rougher, to refit the weights to.", "FILE"),
    ]


class MuraOptions(OneScanOptions, GridOptions, DistanceOptions, total=False):
    thresholds: Annotated[
        Sequence[float],
        _numbers(
            "The scores at which mura is first seen, and seen by nearly all.", "N,N", "0.6,0.8", float, (0.6, 0.8)
        ),
    ]
    flat_field: Annotated[FilePath | None, _file("An even sheet's scan, to take out the scanner's own mura.", "SCAN")]


class LinesOptions(OneScanOptions, total=False):
    threshold_curve: Annotated[
        FilePath | Sequence[Sequence[float]] | None,
        _file("Rows of cycles/mm and micrometres, under which an edge's wobble is not seen.", "FILE"),
    ]
    exponent: Annotated[
        float, Option("The exponent of the sum that gives raggedness, from 2 to 3.", "N", 2.0, limits=(2, 3))
    ]


class CompareOptions(ScanOptions, GridOptions, DescreenOptions, DistanceOptions, total=False):
    dpi: Annotated[float | tuple[float | None, float | None] | None, Option("The resolution of both scans.", "N")]
    proof_dpi: Annotated[float | None, Option("The resolution of the proof's scan.", "N", otherwise="the file's")]
    print_dpi: Annotated[float | None, Option("The resolution of the print's scan.", "N", otherwise="the file's")]
    proof_region: Annotated[Sequence[int] | None, _region("the proof's scan")]
    print_region: Annotated[Sequence[int] | None, _region("the print's scan")]
    max_de00: Annotated[
        float,
        Option("The colour difference that no patch may pass, in dE00.", "N", 3.0, limits=(0, 1000), label="tolerance"),
    ]
    max_grain: Annotated[
        float,
        _percent(
            "How far graininess may differ, as a share of the rougher.",
            default=0.25,
            limits=(0, 1000),
            label="tolerance",
        ),
    ]
    max_mura: Annotated[
        float, Option("How far mura may differ, in grey levels.", "N", 0.3, limits=(0, 1000), label="tolerance")
    ]


class FitOptions(ModelOptions, ReadingOptions, CurveOptions, CacheOptions, ProgressOptions, total=False):
    update: Annotated[
        "Source | None", _file("The press's earlier model, profile or chart. About 50 new patches then do.", "OLD")
    ]


class CalibrateOptions(
    ModelOptions, ReadingOptions, OlderCurveOptions, ReportOptions, CacheOptions, ProgressOptions, total=False
):
    aim: Annotated[
        "Source | None",
        _file(
            "iso-a to iso-e for ISO 12647-2's tone value increase, linear for ISO 20654's tone value, grey for neutral "
            "greys after CGATS TR015, or a printer whose tone values are to be matched.",
            "AIM",
        ),
    ]


class LoadOptions(ModelOptions, CacheOptions): ...


class PredictOptions(ModelOptions, LightOptions, CacheOptions): ...


class SeparateOptions(ModelOptions, InkOptions, LightOptions, CacheOptions): ...


class CheckOptions(ModelOptions, ReadingOptions, LightOptions, CacheOptions): ...


class PreflightOptions(PageOptions, total=False):
    press: Annotated["Source | None", _file("For a PDF: its press.", "PRINTER", otherwise="its output intent")]
    ink_limit: Annotated[
        float | None, _percent("For a PDF: the total ink limit (TAC).", "the press's own, or 300%", limits=(1, 4))
    ]


class InspectOptions(ModelOptions, ReadingOptions, PreflightOptions, ReportOptions, CacheOptions, ProgressOptions): ...


class CompareModelsOptions(ReportOptions, ProgressOptions, total=False):
    train: Annotated[
        str | int | None,
        Option(
            "Fit this many evenly spread patches, or with ramps the solids and single-ink tints, and test on the rest.",
            "N|ramps",
            otherwise="5-fold cross-validation",
        ),
    ]
