"""Every pair of printer kind, feature and command, on simulated presses.

A cell either gives colours that the press's closed form confirms, or is refused with the true cause. Its result must
also be wrong for the same press without each of its features, so an option that is ignored fails.
"""

import itertools
import json
from dataclasses import dataclass, replace
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile

import colortx
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import D50, lab_to_xyz
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.measurements import cgats as cgats_files
from colortx.measurements.fields import LAB
from colortx.targets.strip import process_patches

import support
from combinations import LIGHT, NM, Shop, World, curve, seen, write_readings
from jobs import cells, centres, lab_spot, write_pdf

KINDS = ("one ink", "two inks", "four inks", "seven inks", "RGB", "another maker's", "updated")
FEATURES = {"c": "curves", "l": "light", "b": "brighteners", "s": "spots", "g": "grain", "r": "refine"}

# A column is a kind, in the order of KINDS. An entry has its features' letters, - for none, or x if it is refused.
TABLE = """
fit         c    c    c       -    -    c    c
predict     clb  l    b       cl   lb   cl   clb
check       c    lb   cl      b    l    b    c
separate    cs   lb   clbg    sg   s    clg  lsg
calibrate   c    -    c       c    x    c    c
inspect     -    c    c       -    -    -    c
verify      x    x    c       l    x    b    c
metamerism  l    b    c       l    b    l    l
build       l    cb   cg      l    b    cl   cb
link        r    cr   lbg     r    lr   c    cr
convert     c    s    lbs     -    s    cs   g
proof       s    c    clbsgr  -    b    sr   l
simulate    b    l    cs      -    l    c    b
"""
ROWS = {line.split()[0]: line.split()[1:] for line in TABLE.strip().splitlines()}

FLAGS = {"light": "--illuminant", "brighteners": "--uv", "spots": "--spots", "grain": "--grain", "refine": "--refine"}
_MAKE_TABLES = ("build", "link", "convert", "proof", "simulate")
_TAKEN_BY = {
    "light": ROWS.keys() - {"fit", "calibrate", "inspect"},
    "brighteners": ROWS.keys() - {"fit", "calibrate", "inspect"},
    "spots": {"separate", "convert", "proof", "simulate"},
    "grain": {"separate", "build", "link", "convert", "proof"},
    "refine": {"link", "proof"},
}
REFUSED = {
    ("RGB", "curves"): "not for RGB",
    ("RGB", "grain"): "its driver decides on black",
    ("one ink", "grain"): "no black can be chosen",
    ("two inks", "grain"): "no black can be chosen",
    ("RGB", "calibrate"): "its driver holds the curves",
    ("one ink", "verify"): "cannot predict C",
    ("two inks", "verify"): "cannot predict C",
    ("RGB", "verify"): "takes RGB",
} | {
    (feature, command): f"No such option: {FLAGS[feature]}"
    for feature, commands in _TAKEN_BY.items()
    for command in ROWS
    if command not in commands
}
"""The pairs that make no sense, each with the cause that its message must give."""

TOLERANCE = 1.0  # the mean dE00 that `build` allows a model, or points of tone value
_DRIFT = 0.25  # This is about 6 points of dot gain.
_LITTLE_BLACK = 0.1
_MIXES = np.array([[0.3, 0.25, 0.25, 0.4], [0.15, 0.5, 0.6, 0.1], [0.6, 0.2, 0.15, 0.1], [0.2, 0.15, 0.15, 0.05]])
_ALTERNATE = (70, 10, -10)  # the Lab that the job itself gives for its spot


@dataclass(frozen=True)
class Cell:
    kind: str
    command: str
    features: tuple[str, ...] = ()

    def __str__(self):
        return "-".join([self.command, self.kind.split()[0], *self.features])

    @property
    def pairs(self):
        return set(itertools.combinations([self.kind, *self.features, self.command], 2))

    @property
    def refused(self):
        """The pairs for which it must be refused."""
        return self.pairs & REFUSED.keys()

    @property
    def is_slow(self):
        is_quick = self.kind in ("one ink", "two inks", "four inks") and self.command not in _MAKE_TABLES
        return not (self.refused or (is_quick and "grain" not in self.features))


def _refused_cell(first, second):
    if first not in KINDS:
        return Cell("four inks", second, (first,))
    return Cell(first, second) if second in ROWS else Cell(first, "separate", (second,))


CELLS = [
    Cell(kind, command, tuple(FEATURES[letter] for letter in entry.strip("-")))
    for command, entries in ROWS.items()
    for kind, entry in zip(KINDS, entries, strict=True)
    if entry != "x"
] + [_refused_cell(*pair) for pair in REFUSED]


class Refusal(Exception):
    """A command has exited with status 2."""


class Trial:
    """One cell at work. Each command's method runs it, and returns the error of its result in any world."""

    def __init__(self, cell, shop, capsys):
        self.cell, self.shop, self.capsys = cell, shop, capsys
        self.has = cell.features.__contains__
        self.world = self.world_with(cell.features)
        self.inks = self.world.inks
        # A printer of one or two inks can match the source's black alone.
        self.mixes = _MIXES if len(self.inks) > 2 else np.outer([0.5, 0.3, 0.7, 0.15], [0, 0, 0, 1])
        self.own_mixes = np.pad(_MIXES, [(0, 0), (0, 3)])[:, : len(self.inks)]
        self.file = shop.printer(cell.kind, self.has("brighteners"))
        self.source = shop.printer("source", False)
        self.spot = World("source").spectra(self.mixes[:1])

    def world_with(self, features):
        """With `brighteners` the paper has some, and the light has no ultraviolet to excite them."""
        light = LIGHT if "light" in features else "D50"
        glows = self.has("brighteners") and "brighteners" not in features
        return World(self.cell.kind, "curves" in features, light, glows, _DRIFT * ("refine" in features))

    def flags(self, *left_out):
        values = {"light": LIGHT, "brighteners": 0, "refine": "strip.txt"}
        values |= {"spots": self.shop.library(self.spot[0]), "grain": self.shop.grain(self.inks)}
        chosen = [feature for feature in FLAGS if self.has(feature) and feature not in left_out]
        return [part for feature in chosen for part in (FLAGS[feature], values[feature])]

    @property
    def curve_flags(self):
        return ["--curves", self.shop.curves(self.inks)] if self.has("curves") else []

    def recipe(self, *, lit=False, of_source=False):
        """The printer for a command that has no flag for its curves, or with `lit` none for its light."""
        keys = {"curves": str(self.shop.curves(self.inks))} if self.has("curves") and not of_source else {}
        keys |= {"illuminant": LIGHT} if lit and self.has("light") else {}
        keys |= {"uv": 0} if lit and self.has("brighteners") else {}
        file, path = (self.source, Path("source.toml")) if of_source else (self.file, Path("printer.toml"))
        path.write_text(
            "".join(f"{key} = {json.dumps(value)}\n" for key, value in {"chart": str(file), **keys}.items())
        )
        return path if keys else file

    def run(self, *arguments):
        status = run([*map(str, arguments), "--json"])
        shown = self.capsys.readouterr()
        if status == 2:
            raise Refusal(shown.err.splitlines()[-1])
        return json.loads(shown.out)

    def printed(self, ink, wanted):
        """The error of inks that are to print the colours that `wanted` gives for a world."""
        if self.has("grain"):
            assert ink[:, self.inks.black].max() < _LITTLE_BLACK
        elif self.cell.kind in ("four inks", "updated") and not self.has("spots"):
            assert ink[:, self.inks.black].max() > _LITTLE_BLACK
        return lambda world: de00(world.look(ink), wanted(world)).mean()

    def of_source(self, world):
        """The colours of the job on the source press: those of its mixes, or its spot's and then the first mix's."""
        colours = World("source", light=world.light).look(self.mixes)
        return colours[[0, 0]] if self.has("spots") else colours

    def other_readings(self, ink, inks=None):
        """Save readings of a print in other pigments on plain paper, and return their mean dE00 in any world."""
        own = np.pad(ink, [(0, 0), (0, len(self.inks) - ink.shape[1])]) if len(self.inks) >= ink.shape[1] else None
        press = self.world.spectra(own) if own is not None else World("source").spectra(ink)
        spectra = press * (0.94 + 0.1 * np.cos((NM - 435) / 11.5))
        write_readings(Path("readings.txt"), inks or self.inks, ink, spectra)
        return lambda world: de00(world.lab(own), seen(spectra, world.light)).mean()

    def fit(self):
        today, old = self.shop.update(False) if self.cell.kind == "updated" else (self.file, None)
        self.run("fit", today, "-o", "m.json", *(["--update", old] if old else []), *self.curve_flags, *self.flags())
        lab = colortx.load_printer("m.json").lab(self.own_mixes)
        return lambda world: de00(lab, world.lab(self.own_mixes)).mean()

    def predict(self):
        write_readings(Path("inks.txt"), self.inks, self.own_mixes, self.world.spectra(self.own_mixes))
        self.run("predict", self.recipe(), "inks.txt", "-o", "lab.txt", *self.flags())
        lab = table_of("lab.txt").unchecked(LAB)
        return lambda world: de00(lab, world.lab(self.own_mixes)).mean()

    def check(self):
        true = self.other_readings(np.vstack([np.zeros(len(self.inks)), self.own_mixes]))
        found = self.run("check", self.recipe(), "readings.txt", *self.flags())["de00"]["mean"]
        return lambda world: abs(found - true(world))

    def verify(self):
        true = self.other_readings(process_patches(), "CMYK")
        criteria = self.run("verify", self.recipe(), "readings.txt", *self.flags())["criteria"]
        found = next(
            each["value"] for each in criteria if (each["name"], each["measure"]) == ("Control strip", "mean dE00")
        )
        return lambda world: abs(found - true(world))

    def metamerism(self):
        ink = colortx.read_chart(self.recipe()).measured.ink
        true = self.other_readings(ink[ink.sum(axis=1) < 1])
        light = [] if self.has("light") else ["--illuminant", "D50"]
        lights = self.run("metamerism", self.recipe(), "readings.txt", "--direct", *light, *self.flags())["lights"]
        return lambda world: abs(lights[-1]["drift"]["mean"] - true(world))

    def separate(self):
        wanted = self.world.look(self.own_mixes)
        Path("lab.txt").write_text(support.cgats(" ".join(LAB), wanted))
        colours = self.shop.library(self.spot[0]) if self.has("spots") else "lab.txt"
        self.run("separate", self.recipe(), colours, "-o", "inks.txt", *self.flags("spots"))
        stated = table_of("inks.txt").unchecked(self.inks.device.columns)
        ink = 1 - stated / 255 if self.inks.is_rgb else stated / 100 @ np.equal.outer(self.inks.device, self.inks)
        return self.printed(ink, lambda world: self.of_source(world)[:1] if self.has("spots") else wanted)

    def calibrate(self):
        """With curves, the chart was printed through them, and the new ones must hold them."""
        file, older = self.file, []
        if self.has("curves"):
            self.run("fit", self.file, "-o", file := "m.json", *self.curve_flags)
            older = ["--printed-through", self.shop.curves(self.inks)]
        found = self.run("calibrate", file, "-o", "new.txt", "--aim", "linear", *older, *self.flags())
        tints, plates = np.array(found["tints"]), np.array(list(found["curves"].values())) / 100

        def error(world):
            own = plates if world.curves or not older else curve(plates)
            ramps = (World(world.kind).lab(np.outer(*pair)) for pair in zip(own, np.eye(len(own)), strict=True))
            return np.mean([np.abs(tone_values(lab) - tints) for lab in ramps])

        return error

    def inspect(self):
        found = self.run(
            "inspect", self.recipe(), *(["--model", "hybrid"] if self.has("curves") else []), *self.flags()
        )

        def error(world):
            paper = de00(np.array(found["paper_lab"]), world.lab(np.zeros((1, len(self.inks))))[0])
            if self.inks.is_rgb:
                return paper
            black = found["tone"]["K"]
            ramp = world.lab(np.outer(black["tint"], np.equal(self.inks, "K")) / 100)
            return max(paper, np.abs(tone_values(ramp) - black["tone_value"]).mean())

        return error

    def build(self):
        self.run("build", self.file, "-o", "p.icc", *self.curve_flags, *self.flags())
        profile, wanted = Profile.parse(Path("p.icc").read_bytes(), "p"), self.world.look(self.own_mixes)
        lab = lcms.transform(self.inks.device_values(self.own_mixes), profile, lcms.lab_profile(), "absolute")
        assert de00(lab, wanted).mean() < TOLERANCE
        ink = self.inks.device_values(lcms.transform(wanted, lcms.lab_profile(), profile, "absolute"))
        return self.printed(ink, lambda world: wanted)

    def _link(self, mixes, *left_out):
        options = ["--intent", "absolute", *self.flags(*left_out)]
        self.run("link", self.source, self.recipe(), "-o", "link.icc", *options)
        return self.inks.device_values(lcms.through_link(mixes, Profile.parse(Path("link.icc").read_bytes(), "link")))

    def _print_strip(self):
        """Print a strip through the unrefined link, on the printer that has drifted, and measure it."""
        if self.has("refine") and not self.cell.refused:
            ink = self._link(process_patches(), "refine", "spots")
            with_uv = replace(self.world, glows=self.has("brighteners")).spectra(ink)
            write_readings(Path("strip.txt"), "CMYK", process_patches(), with_uv, self.world.spectra(ink))

    def link(self):
        self._print_strip()
        return self.printed(self._link(self.mixes), self.of_source)

    def _job(self):
        """An image of the source's mixes. With spots it is a PDF of the spot, and of the mix that has its colour."""
        if self.has("spots") and not self.cell.refused:
            content = cells("/Brand cs 1 scn", " ".join(map(str, self.mixes[0])) + " k")
            return [write_pdf("job.pdf", content, spaces={"Brand": lab_spot("Brand", _ALTERNATE)}), "--dpi", 72]
        tifffile.imwrite("job.tif", np.rint(65535 * self.mixes[None]).astype(np.uint16), photometric="separated")
        return ["job.tif"]

    def _written(self):
        values = centres("out.tif", 2) if self.has("spots") else tifffile.imread("out.tif") / 65535
        return self.inks.device_values(values.reshape(-1, len(self.inks)))

    def convert(self):
        """With curves the image holds the plates' tints, which the press prints with no further curves."""
        ends = ["--from", self.recipe(lit=True, of_source=True), "--to", self.recipe(lit=True), "--intent", "absolute"]
        self.run(
            "convert", *self._job(), "-o", "out.tif", *ends, *self.curve_flags, *self.flags("light", "brighteners")
        )
        error = self.printed(self._written(), self.of_source)
        return lambda world: error(replace(world, curves=self.has("curves") and not world.curves))

    def proof(self):
        self._print_strip()
        ends = ["--press", self.source, "--proofer", self.recipe()]
        self.run("proof", *self._job(), "-o", "out.tif", *ends, *self.flags())
        return self.printed(self._written(), self.of_source)

    def simulate(self):
        """The job is one mix of the printer's own inks, with the spot beside it if there is one."""
        if self.has("spots"):
            job, ink = self._job(), self.mixes[:1]
        elif self.cell.refused:
            job = self._job()
        else:
            tifffile.imwrite("flat.tif", np.full((40, 40, 3), (175, 160, 150), np.uint8), photometric="rgb")
            self.run("convert", "flat.tif", "-o", "job.tif", "--to", self.recipe(), "--depth", 16)
            job, ink = (
                ["job.tif"],
                self.inks.device_values(np.reshape(tifffile.imread("job.tif")[0, 0] / 65535, (1, -1))),
            )
        self.run("simulate", *job, "-o", "out.png", "--press", self.recipe(), *self.flags())
        pixels = imagecodecs.imread("out.png")[..., :3].reshape(-1, 3)
        colours, counts = np.unique(pixels, axis=0, return_counts=True)
        shown = support.lcms(colours[counts >= 200] / 255, "srgb", "lab")

        def error(world):
            wanted = np.vstack([world.look(ink), self.of_source(world)[: self.has("spots")]])
            return de00(shown[:, None], wanted).min(axis=0).max()

        return error


def table_of(path):
    return cgats_files.parse(Path(path).read_text())[0]


def tone_values(lab):
    """ISO 20654's tone values of a ramp, in percent."""
    roots = np.cbrt(lab_to_xyz(lab, D50) / D50)
    distance = np.linalg.norm(roots - roots[0], axis=1)
    return 100 * distance / distance[-1]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    return Shop(tmp_path_factory.mktemp("shop"))


def test_the_table_covers_every_pair():
    """A refused cell counts only for the pair that it is refused for."""
    features = FEATURES.values()
    wanted = {*itertools.product(KINDS, [*features, *ROWS]), *itertools.product(features, ROWS)}
    wanted |= set(itertools.combinations(features, 2))
    assert all(len(cell.refused) <= 1 for cell in CELLS)
    assert {pair for cell in CELLS for pair in cell.refused or cell.pairs} == wanted


@pytest.mark.usefixtures("coarse", "folder")
@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
@pytest.mark.parametrize(
    "cell", [pytest.param(cell, marks=pytest.mark.slow if cell.is_slow else (), id=str(cell)) for cell in CELLS]
)
def test_a_combination_gives_the_true_colour_or_the_true_cause(cell, shop, capsys):
    trial = Trial(cell, shop, capsys)
    if cell.refused:
        with pytest.raises(Refusal, match=REFUSED[min(cell.refused)]):
            getattr(trial, cell.command)()
        return
    error = getattr(trial, cell.command)()
    assert error(trial.world) < TOLERANCE
    # The job's own colour for its spot is far from the library's, and `printed` has judged the grain's black.
    for feature in set(cell.features) - {"spots", "grain"}:
        without = error(trial.world_with(set(cell.features) - {feature}))
        assert without > TOLERANCE, f"the result would pass without {feature}"
