"""Draw the manual's pictures from bundled charts and simulated presses: python docs/pictures.py"""

import itertools
import tempfile
from pathlib import Path

import numpy as np
import tifffile
from matplotlib.figure import Figure
from PIL import Image

import colortx

HERE = Path(__file__).parent
COLOURS = {"C": "#0093d3", "M": "#cc006b", "Y": "#d4b000", "K": "#222222", "O": "#f07800", "G": "#2a9a47"}
COLOURS["V"] = "#6a3fb5"
BANDS = np.arange(400, 701, 20)
# Each simulated ink absorbs around one or two wavelengths. These are the centres and the widths, in nm.
ABSORPTION = {
    "C": [(640, 85)],
    "M": [(540, 50)],
    "Y": [(430, 55)],
    "K": [(550, 10_000)],
    "O": [(440, 50), (510, 40)],
    "G": [(420, 45), (640, 55)],
    "V": [(540, 45), (600, 45)],
}


def panels(rows, columns, height, **shared):
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **shared)


def save(figure, name):
    for axes in figure.axes:
        if axes.lines:
            axes.grid(color="#e4e4e4")
    figure.savefig(HERE / name, dpi=100)


def gcr():
    """The inks along FOGRA39's greys, at four strengths of GCR."""
    figure, row = panels(1, 4, 2.9, sharey=True)
    lightness = np.linspace(100, 10, 91)
    for axes, black in zip(row, ("ucr", "medium", "heavy", "max"), strict=True):
        to_ink = colortx.transform("lab", colortx.build("fogra39", black=black), intent="relative")
        for name, ink in zip("CMYK", to_ink(np.outer(lightness, [1, 0, 0])).T, strict=True):
            axes.plot(lightness, 100 * ink, color=COLOURS[name], label=name)
        axes.set(title=f"--black {black}", xlabel="L* of the grey", xlim=(100, 10))
    row[0].set_ylabel("ink (%)")
    row[0].legend()
    save(figure, "gcr.png")


def calibration():
    """The curves that bring the chemical proof to ISO 12647-2's curve A, and its dot gain before and after."""
    result = colortx.calibrate("chemical-proof", aim="iso-a")
    figure, (before, curves, after) = panels(1, 3, 3.1)
    after.sharey(before)
    for name, plate in result.curves.items():
        curves.plot(result.tints, plate, color=COLOURS[name], label=name)
    for axes, when in ((before, "before"), (after, "after")):
        for name, tone in result.tone.items():
            axes.plot(tone["tint"], np.subtract(tone[when], tone["tint"]), color=COLOURS[name])
        axes.plot(tone["tint"], np.subtract(tone["aim"], tone["tint"]), "--", color="#999999", label="aim")
        axes.set(xlabel="tint in the file (%)", ylabel="TVI (%)")
        axes.legend()
    before.set_title("Dot gain before")
    after.set_title("Dot gain after, as predicted")
    curves.set(title="The curves for the RIP", xlabel="tint in the file (%)", ylabel="tint on the plate (%)")
    curves.legend()
    save(figure, "calibration.png")


def ink_sets(folder):
    """The inks that print a circle of vivid hues on a simulated press of seven inks."""
    ink = colortx.target(folder / "chart.tif", 600, inks="CMYKOGV").ink
    densities = [
        sum(1.3 * np.exp(-(((BANDS - centre) / width) ** 2)) for centre, width in peaks)
        for peaks in ABSORPTION.values()
    ]
    area = (ink + 0.4 * ink * (1 - ink))[..., None]
    spectra = 0.01 + 0.85 * np.prod(1 - area + area * 10 ** (-np.array(densities) / 2), axis=1) ** 2
    ids = [str(row + 1) for row in range(len(ink))]
    chart = colortx.Chart("simulated", ids, ink, spectra=spectra, wavelengths=BANDS, inks=tuple(ABSORPTION))
    corners = [(1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 1), (1, 0, 0)]
    hues = 0.15 + 0.7 * np.vstack([np.linspace(*pair, 60, endpoint=False) for pair in itertools.pairwise(corners)])
    plates = colortx.transform("srgb", colortx.build(chart))(hues)
    figure, (colours, axes) = panels(2, 1, 3.2, sharex=True, height_ratios=[1, 7])
    colours.imshow(hues[None], aspect="auto")
    colours.set_axis_off()
    for name, plate in zip(ABSORPTION, plates.T, strict=True):
        axes.plot(100 * plate, color=COLOURS[name], label=name)
    axes.set_xticks(range(0, 360, 60), ["red", "yellow", "green", "cyan", "blue", "magenta"])
    axes.set_ylabel("ink (%)")
    figure.legend(loc="outside right center")
    save(figure, "ink-sets.png")


def strip(folder):
    """The control strip and the label under a proof of a small blank page."""
    page, proof = folder / "job.tif", folder / "proof.tif"
    tifffile.imwrite(page, np.zeros((2, 600, 4), np.uint8), photometric="separated", resolution=(150, 150))
    colortx.proof(page, proof, press="fogra39", proofer="chemical-proof", strip=True)
    colortx.convert(proof, folder / "strip.png", to="srgb", intent="relative")
    Image.open(folder / "strip.png").save(HERE / "strip.png", optimize=True)


def lights(folder):
    """The portrait under three lights. It is a photograph, so it is kept as a JPEG."""
    shown = folder / "lights.png"
    colortx.simulate(
        "portrait", shown, press="chemical-proof", illuminant=["D50", "F11", "A"], difference=True, size=256
    )
    Image.open(shown).convert("RGB").save(HERE / "lights.jpg", quality=85, subsampling=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        gcr()
        calibration()
        strip(Path(name))
        lights(Path(name))
        ink_sets(Path(name))
