"""What the public functions return. Each has `warnings`, the text of every warning that its call gave, and `notes`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from colortx.arrays import Floats
from colortx.colorimetry.difference import Spread
from colortx.errors import CarriesWarnings, ColortxError
from colortx.models.model import Facts
from colortx.models.printer import Accuracy, Printer
from colortx.proofing.criteria import SPOT_SOLID_LIMIT
from colortx.reports.verdict import Check


@dataclass(frozen=True, eq=False)
class Target(CarriesWarnings):
    """A chart from `target`: its patches in the order of reading, and the files that were written.

    Attributes:
        ink: A row for each patch, 0-1. Row 0 has the sample ID 1.
        inks: The inks' names.
        places: Each patch's place on the sheet, such as B7.
        ink_limit: The most ink that a patch may have, with 300% as 3. None for RGB.
        strips: How many rows of patches there are to scan.
        sheets: The name of each sheet's TIFF.
        pdf, reference, ti1, ti2: The names of the other files.

    Example:
        >>> import colortx
        >>> colortx.target("chart.tif", 40).ink.shape
        (40, 4)
    """

    ink: Floats
    inks: tuple[str, ...]
    places: tuple[str, ...]
    ink_limit: float | None
    strips: int
    sheets: tuple[str, ...]
    pdf: str
    reference: str
    ti1: str
    ti2: str

    def as_file(self, parameter: str) -> str:
        """What it stands for where a function takes a file."""
        return self.sheets[0] if parameter in ("image", "scan") else self.reference


@dataclass(frozen=True, eq=False)
class ProfileFigures:
    """The first fields of `Built`, which describes them."""

    data: bytes = field(repr=False)
    description: str
    fit: Accuracy | None
    paper: Floats
    black: Floats
    black_ink: Floats
    ink_limit: float | None
    ink_reached: float | None


@dataclass(frozen=True, eq=False)
class Built(ProfileFigures, CarriesWarnings):
    """A profile from `build`, and the figures to judge it by. Lab is absolute, and adapted to D50.

    Attributes:
        data: The profile's file.
        description: The name that programs show.
        fit: The printer against its own chart, if it has one.
        paper: The paper's Lab.
        black: The Lab that black prints as, under the perceptual intent.
        black_ink: The inks of that black, 0-1.
        ink_limit, ink_reached: The limit on total ink, and the most in any of its tables, with 300% as 3. None for
            an RGB-driven printer.
        printer: What the profile was built from.
        checks: The tests of the chart and of the finished tables.
        unchecked: Why those cannot tell whether its colours are right.

    Example:
        >>> import colortx
        >>> colortx.build("fogra39").ready
        True
    """

    printer: Printer = field(repr=False)
    checks: tuple[Check, ...] = field(default=(), repr=False)
    unchecked: tuple[str, ...] = ()

    @property
    def ready(self) -> bool:
        """Whether it passes every check, and the checks had evidence to go on."""
        return all(check.passed for check in self.checks) and not self.unchecked

    def as_file(self, parameter: str) -> tuple[str, bytes]:
        """What it stands for where a function takes a file."""
        return f"{self.description}.icc", self.data


@dataclass(frozen=True, eq=False)
class Linked(CarriesWarnings):
    """A device link from `link`, and what it does to evenly spread source values. Shares are 0-1.

    Attributes:
        data: The link's file.
        description: The name that programs show.
        intent: The rendering intent that it was made with.
        keep_black: Whether it keeps black.
        ink_limit, ink_reached: The limit on total ink, and the most in its table, with 300% as 3. None for an RGB-
            driven destination.
        changed: The share of the values that it changes. The next two figures are for those.
        de00: The difference from the source's colour to the one that is printed.
        ink_saving: The share of a CMYK source's ink that it saves.
        out_of_gamut: The share of a CMYK source's gamut that the destination misses by more than 1 dE00.
        lights: For each light that was named, the dE00 from press to proof.
        grain: Given both printers' grain files, the mean graininess of `press` and `proof` in each `area` of colours,
            and how the proof `looks`: smoother, alike or rougher.

    Example:
        >>> import colortx
        >>> colortx.link("srgb", "fogra39").intent
        'perceptual'
    """

    data: bytes = field(repr=False)
    description: str
    intent: str
    keep_black: bool
    ink_limit: float | None
    ink_reached: float | None
    changed: float
    de00: Spread
    ink_saving: float | None
    out_of_gamut: float | None
    lights: dict[str, Spread]
    grain: tuple[Facts, ...] = ()

    def as_file(self, parameter: str) -> tuple[str, bytes]:
        """What it stands for where a function takes a file."""
        return f"{self.description}.icc", self.data


@dataclass(frozen=True)
class CacheContents(CarriesWarnings):
    """What `manage_cache` found.

    Attributes:
        folder: Where the cache is.
        size, limit: The bytes that it takes, and the most that it may take.
        models, profiles, links: How many of each it holds.

    Example:
        >>> import colortx
        >>> press = colortx.fit("fogra39")
        >>> colortx.manage_cache().models > 0
        True
    """

    folder: str
    size: int
    limit: int
    models: int
    profiles: int
    links: int


@dataclass(frozen=True)
class SpotMatch:
    """One of a job's spot colours, and how near the output comes to its solid.

    Attributes:
        name: Its name in the job.
        source: Where its colour came from: a library's file, or the job itself.
        spectral: Whether that was a measured spectrum.
        lab: The absolute Lab of its solid under the light, adapted to D50.
        values: The output's values for it: ink, RGB or grey as 0-1, or Lab.
        de00: How far those are from it.

    Example:
        >>> import colortx
        >>> colortx.SpotMatch("Signal Red", "brand.cxf", True, (48, 72, 45), (0, 1, 0.9, 0), 3.1).in_reach
        False
    """

    name: str
    source: str
    spectral: bool
    lab: tuple[float, ...]
    values: tuple[float, ...]
    de00: float

    @property
    def in_reach(self) -> bool:
        """Whether the solid is within the 2.5 dE00 that a contract proof allows."""
        return self.de00 <= SPOT_SOLID_LIMIT


@dataclass(frozen=True)
class Converted(CarriesWarnings):
    """An image that `convert` wrote. The size and the depth are its first page's.

    Attributes:
        input, output: The names of both files.
        width, height: The size in pixels.
        pages: How many pages it has.
        space: RGB, GRAY, CMYK or Lab.
        depth: Bits per channel.
        profile: The embedded profile's description.
        ink_reached: The most ink in any CMYK pixel, with 300% as 3.
        flattened: Whether transparency was laid over paper.
        spots: The spot colours that were printed into it.

    Example:
        >>> import colortx
        >>> colortx.convert("portrait", "lab.tif", to="lab").width
        512
    """

    input: str
    output: str
    width: int
    height: int
    pages: int
    space: str
    depth: int
    profile: str | None
    ink_reached: float | None
    flattened: bool = False
    spots: tuple[SpotMatch, ...] = ()

    def as_file(self, parameter: str) -> str:
        """What it stands for where a function takes a file."""
        return self.output


@dataclass(frozen=True)
class Batch(CarriesWarnings):
    """The outcome of `convert_all`.

    Attributes:
        converted: Each image that was written.
        failed: The error of each input that could not be converted, by its name.

    Example:
        >>> import colortx
        >>> len(colortx.convert_all("portrait", "greys", to="grey").converted)
        1
    """

    converted: list[Converted]
    failed: dict[str, str]


@dataclass(frozen=True)
class Proofed(CarriesWarnings):
    """The outcome of `proof`.

    Attributes:
        image: The image that was written.
        link: The link from the press to the proofer that made it.
        strip: The name of the control strip's reference file, if there is a strip.

    Example:
        >>> import colortx
        >>> colortx.proof("portrait", "proof.tif", press="fogra39", proofer="fogra39").image.space
        'CMYK'
    """

    image: Converted
    link: Linked
    strip: str | None = None

    def as_file(self, parameter: str) -> str:
        """What it stands for where a function takes a file."""
        return self.strip if self.strip and parameter == "reference" else self.image.output


class Record(dict[str, Any]):
    """A result that is its command's JSON, so with ink in percent. Each key can be read as an attribute too."""

    warnings: list[str]
    notes: dict[str, list[str]]
    if TYPE_CHECKING:
        saved: tuple[str, bytes]  # the name and the content of the file that it stands for, if it has one

    def as_file(self, parameter: str) -> str | tuple[str, bytes]:
        """What it stands for where a function takes a file."""
        if found := getattr(self, "saved", None) or self.get("output"):
            return found
        raise ColortxError(f"a {type(self).__name__} cannot stand for the {parameter}. Give a file.", option=parameter)

    if not TYPE_CHECKING:  # Hidden from a type checker, which would otherwise accept a misspelt attribute.

        def __getattr__(self, key: str) -> Any:
            return self[key] if key in self else object.__getattribute__(self, key)


class Simulated(Record):
    """The outcome of `simulate`.

    Attributes:
        output: The picture's file.
        lights: Each `light`, with the `de00` of the print from how it looks under the first.
        out_of_gamut: The percentage of pixels that the press cannot print, if that map was asked for.
        spots: Each spot's `name`, the `source` of its colour, and whether that is `spectral`.

    Example:
        >>> import colortx
        >>> colortx.simulate("portrait", "print.png", press="fogra39", size=64)["output"]
        'print.png'
    """

    output: str
    lights: list[Facts]
    out_of_gamut: float | None
    spots: list[Facts]


class Metamerism(Record):
    """The outcome of `metamerism`.

    Attributes:
        press, proofer: The printers' names.
        estimated: Whether either has borrowed its spectra.
        patches, left_out: How many colours were compared, and how many the proofer cannot reach.
        lights: For D50 and each `light`, the `drift` in dE00, its parts from the `papers` and the `inks`, what is
            left once `rematched`, and the `worst` colours.

    Example:
        >>> import colortx
        >>> len(colortx.metamerism("chemical-proof", "chemical-proof", direct=True).lights)
        4
    """

    press: str
    proofer: str
    estimated: bool
    patches: int
    left_out: int
    lights: list[Facts]


class Verification(Record):
    """The verdict of `verify`.

    Attributes:
        reference, measured, light: The names of the reference, the proof and the light.
        estimated: Whether the reference has borrowed its spectra.
        patches, readings: How many different mixes were judged, and in how many readings.
        passed: Whether no criterion fails.
        criteria: Each one's `name`, `measure`, `value`, `limit`, `passed`, `patches`, and what is `missing`.
        not_covered, partly_covered: The criteria for which the proof lacks all the patches, or some.
        doubts: Why a pass may not speak for the whole proof as it was printed.
        worst: The patches that differ most.

    Example:
        >>> import colortx
        >>> colortx.verify("fogra39", "fogra29").not_covered
        ['Control strip']
    """

    reference: str
    measured: str
    light: str
    estimated: bool
    patches: int
    readings: int
    passed: bool
    criteria: list[Facts]
    not_covered: list[str]
    partly_covered: list[str]
    doubts: list[str]
    worst: list[Facts]


class Inspection(Record):
    """What `inspect` found. docs/json.md lists the further keys of each kind.

    Attributes:
        kind: chart, model, profile, printer, recipe, light or pdf.

    Example:
        >>> import colortx
        >>> colortx.inspect("fogra39")["unique_patches"]
        1588
    """

    kind: str


class Ranking(Record):
    """The outcome of `compare_models`.

    Attributes:
        name: The chart's name.
        trained_on: The patches that were fitted, in words.
        tested: How many were held out to test on.
        models: Each `model` with its `de00` and `de76`, or why it was `skipped`. The best is first.

    Example:
        >>> import colortx
        >>> colortx.compare_models("newsprint", train=40).trained_on
        '40 evenly spread patches'
    """

    name: str
    trained_on: str
    tested: int
    models: list[Facts]


class ScanRecord(Record):
    """What the results for one scan share: its name, its resolution, where its colour came from, and mean scores."""

    scan: str
    dpi: float
    colour: str
    mean: dict[str, float | None]


class Calibration(Record):
    """The outcome of `calibrate`. Tints and tone values are in percent, as in its files.

    Attributes:
        name, aim: The press, and what it is calibrated to.
        tints: The tints in a file, from 0 to 100.
        curves: For each ink, the plate's tint for each of those.
        tone: For each ink, its tone values `before` and `after`, and those of the `aim` if that sets any.
        grey: The Lab of CMY greys `before` and `after`, and TR015's `aim`, for each `cyan`. None without those inks.
        limits: For each ink, the tint on the plate past which it gains no colour.

    Example:
        >>> import colortx
        >>> round(colortx.calibrate("fogra39", aim="fogra39").curves["K"][40])
        40
    """

    name: str
    aim: str
    tints: list[float]
    curves: dict[str, list[float]]
    tone: Facts
    grey: Facts | None
    limits: dict[str, float]


class GrainScores(ScanRecord):
    """The outcome of `grain`. Beside these it has `scan`, `dpi`, `colour`, and the `mean` of each metric.

    Attributes:
        patches: Each one's `region`, `lab` and scores, and why any score is `absent`.
        weights: Those of L*, a* and b* in colour graininess, and its constant.
        correlation: With a panel's scores, how well the refitted weights follow them.
        against_lightness: Each patch's L* and colour graininess, from dark to light.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> Image.new("L", (360, 360), 128).save("tint.png", dpi=(300, 300))
        >>> colortx.grain("tint.png").patches[0]["colour_graininess"]
        0.0
    """

    patches: list[Facts]
    weights: list[float]
    correlation: float | None
    against_lightness: list[list[float]]


class MuraScores(ScanRecord):
    """The outcome of `mura`. Beside these it has `scan`, `dpi`, `colour`, and the `mean` of each metric.

    Attributes:
        patches: Each one's `region`, `lab`, `mura` and `mottle`.
        worst: The number of the most uneven patch, from 1. The next three are for that patch.
        mura: Its score, in 8-bit grey levels.
        visible: Whether that reaches the lower threshold.
        verdict: The same in words.
        reservations: The patches that were clipped, are not one even tint, or could not be scored.
        distance: The viewing distance in mm.
        thresholds: The scores at which mura is first seen, and seen by nearly all.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> Image.new("L", (360, 360), 128).save("tint.png", dpi=(300, 300))
        >>> colortx.mura("tint.png").visible
        False
    """

    patches: list[Facts]
    worst: int
    mura: float | None
    visible: bool | None
    verdict: str | None
    reservations: list[str]
    distance: float
    thresholds: list[float]


class LineScores(ScanRecord):
    """The outcome of `lines`. Beside these it has `scan`, `dpi`, `colour`, and the `mean` of each metric.

    Attributes:
        direction: vertical or horizontal.
        angle: How far the lines lean from that, in degrees.
        lines: Each one's place, width, darkness, raggedness and blur.
        contrast_spectrum: The `contrast` of each bar pattern, 0-1, at its `cycles_per_mm`.
        absent: Why a metric could not be measured.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> page = Image.new("L", (200, 200), 240)
        >>> page.paste(30, (0, 90, 200, 114))
        >>> page.save("rule.png", dpi=(1200, 1200))
        >>> colortx.lines("rule.png").direction
        'horizontal'
    """

    direction: str
    angle: float
    lines: list[Facts]
    contrast_spectrum: list[Facts]
    absent: dict[str, str]


class Comparison(Record):
    """The verdict of `compare`.

    Attributes:
        proof, print: Each scan's name, `dpi` and source of `colour`.
        passed: Whether the proof is within every tolerance.
        reservations: What a pass does not vouch for.
        tolerances: The limits on `de00`, on `graininess` in percent, and on `mura`.
        overall: The means of both sides, which is `rougher`, and what `failed`.
        patches: The same for each pair of patches.
        unpaired: The regions that only one scan shows.

    Example:
        >>> import colortx
        >>> from PIL import Image
        >>> Image.new("L", (360, 360), 128).save("tint.png", dpi=(300, 300))
        >>> "both are the same scan" in colortx.compare("tint.png", "tint.png").reservations
        True
    """

    proof: Facts
    print: Facts
    passed: bool
    reservations: list[str]
    tolerances: dict[str, float]
    overall: Facts
    patches: list[Facts]
    unpaired: Facts


class Wavelengths(Record):
    """The outcome of `wavelength`.

    Attributes:
        inks: Each `ink` with its best wavelength in `nm`, its `transmittance` there, and the `gain` in contrast.

    Example:
        >>> import colortx
        >>> 400 <= colortx.wavelength("chemical-proof").inks[0]["nm"] <= 700
        True
    """

    inks: list[Facts]
