"""Time whole processes beside their peers, and print the ratios.

usage: python benchmarks/speed.py [fit] [build] [convert]     (default: all)
Needs colortx, Argyll (colprof, cctiff), Little CMS (tificc) and GNU time on PATH. Takes about five minutes.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import tifffile

import colortx
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.jobs.bundled import chart_path

ARGYLL_SRGB = "/usr/share/color/argyll/ref/sRGB.icm"  # where Debian puts it; Argyll cannot read a version 4 sRGB


def measure(command: str, folder: Path, runs: int) -> tuple[float, float]:
    """Seconds and peak megabytes of the fastest run."""
    results = []
    for _ in range(runs):
        timed = ["time", "-f", "%e %M", "-o", "usage.txt", *command.split()]
        subprocess.run(timed, cwd=folder, check=True, capture_output=True)
        seconds, kilobytes = map(float, (folder / "usage.txt").read_text().split())
        results.append((seconds, kilobytes / 1024))
    return min(results)


def compare(ours: str, peers: list[str], folder: Path, runs: int) -> None:
    seconds, megabytes = measure(ours, folder, runs)
    print(f"{ours}: {seconds:.2f} s, {megabytes:.0f} MB")
    for peer in peers:
        their_seconds, their_megabytes = measure(peer, folder, runs)
        print(f"  {peer}: {their_seconds / seconds:.2f} times our time, {their_megabytes / megabytes:.2f} our memory")


def simulated_photograph(height: int, width: int) -> np.ndarray:
    """Slow waves of colour, with grain."""
    y, x = np.ogrid[:height, :width]
    waves = [
        128 + 60 * np.sin(x / across) + 50 * np.cos(y / down) for across, down in ((310, 470), (530, 290), (410, 670))
    ]
    return np.dstack(waves).astype(np.uint8) + np.random.default_rng(0).integers(0, 12, (height, width, 3), np.uint8)


def write_simulated_chart(path: Path, ink: np.ndarray) -> None:
    """The chemical proof's model at these mixes, with noise, as a spectral .ti3."""
    press = colortx.fit("chemical-proof")
    spectra = press.spectra(ink) * np.random.default_rng(0).normal(1, 0.01, (len(ink), 1))
    bands = press.wavelengths
    fields = "SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K LAB_L LAB_A LAB_B " + " ".join(f"SPEC_{nm:.0f}" for nm in bands)
    head = (
        f'CTI3\nDEVICE_CLASS "OUTPUT"\nCOLOR_REP "CMYK_LAB"\nNUMBER_OF_FIELDS {8 + len(bands)}\n'
        f"BEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nNUMBER_OF_SETS {len(ink)}\nBEGIN_DATA"
    )
    rows = np.column_stack([np.arange(len(ink)) + 1, 100 * ink, spectra_to_lab(spectra, bands), 100 * spectra])
    np.savetxt(path, rows, ["%d"] + ["%.4f"] * (7 + len(bands)), header=head, footer="END_DATA", comments="")


def fit(folder: Path) -> None:
    scattered = np.vstack([np.zeros(4), np.random.default_rng(0).uniform(-0.2, 1.1, (15999, 4)).clip(0, 1)])
    for name, ink, runs in (("usual", colortx.read_chart("fogra39").ink, 3), ("huge", scattered, 1)):
        write_simulated_chart(folder / f"{name}.ti3", ink)
        compare(f"colortx fit {name}.ti3 -o model.json", [f"colprof -qm -bn {name}"], folder, runs)


def build(folder: Path) -> None:
    shutil.copy(chart_path("fogra39"), folder / "chart.ti3")
    compare("colortx build chart.ti3 -o ours.icc", ["colprof -qm -kr -l300 -S srgb.icc chart"], folder, runs=1)


def convert(folder: Path) -> None:
    colortx.build("fogra39", folder / "ours.icc")
    tifffile.imwrite(folder / "in.tif", simulated_photograph(4000, 6000), photometric="rgb", rowsperstrip=16)
    peers = ["cctiff -N -ip srgb.icc -ip ours.icc in.tif out.tif", "tificc -isrgb.icc -oours.icc in.tif out.tif"]
    compare("colortx convert in.tif -o out.tif --from srgb.icc --to ours.icc", peers, folder, runs=3)


def main() -> None:
    jobs = {job.__name__: job for job in (fit, build, convert)}
    if not set(sys.argv[1:]) <= set(jobs):
        raise SystemExit(__doc__)
    for name in sys.argv[1:] or jobs:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(ARGYLL_SRGB, Path(folder, "srgb.icc"))
            jobs[name](Path(folder))


if __name__ == "__main__":
    main()
