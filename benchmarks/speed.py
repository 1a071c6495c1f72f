"""Time whole processes beside their peers, and print the ratios.

usage: python benchmarks/speed.py
Needs colortx, Argyll (colprof, cctiff), Little CMS (tificc) and GNU time on PATH. Takes about three minutes.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import tifffile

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


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(chart_path("fogra39"), folder / "chart.ti3")
        shutil.copy(ARGYLL_SRGB, folder / "srgb.icc")
        compare("colortx build chart.ti3 -o ours.icc", ["colprof -qm -kr -l300 -S srgb.icc chart"], folder, runs=1)

        tifffile.imwrite(folder / "in.tif", simulated_photograph(4000, 6000), photometric="rgb", rowsperstrip=16)
        peers = ["cctiff -N -ip srgb.icc -ip ours.icc in.tif out.tif", "tificc -isrgb.icc -oours.icc in.tif out.tif"]
        compare("colortx convert in.tif -o out.tif --from srgb.icc --to ours.icc", peers, folder, runs=3)


if __name__ == "__main__":
    main()
