"""Time grain and mura on simulated A4 scans of 600 dpi and 16 bits, beside reading the file and one Fourier transform.

usage: python benchmarks/scans.py [tint] [chart]     (default: both)
"""

import sys
from pathlib import Path

import numpy as np
import tifffile

from timing import compare, run_jobs

HEIGHT, WIDTH = 7016, 4961
PEER = "import numpy, tifffile; numpy.fft.rfft2(tifffile.imread('scan.tif')[..., 1])"


def race(folder: Path, colours: np.ndarray) -> None:
    grain = np.random.default_rng(0).integers(0, 3000, (HEIGHT, WIDTH, 1), np.uint16)
    tifffile.imwrite(folder / "scan.tif", colours + grain, photometric="rgb", resolution=(600, 600))
    (folder / "peer.py").write_text(PEER)
    for command in ("grain", "mura"):
        compare(f"colortx {command} scan.tif --json", [f"{sys.executable} peer.py"], folder, runs=2)


def tint(folder: Path) -> None:
    race(folder, np.array([30000, 34000, 40000], np.uint16))


def chart(folder: Path) -> None:
    """140 patches of 18 mm."""
    patches = np.random.default_rng(1).integers(10000, 50000, (14, 1, 10, 1, 3), np.uint16)
    cells = np.full((14, 480, 10, 480, 3), 60000, np.uint16)
    cells[:, 55:, :, 55:] = patches
    race(folder, np.pad(cells.reshape(6720, 4800, 3), [(100, 196), (50, 111), (0, 0)], constant_values=60000))


if __name__ == "__main__":
    run_jobs([tint, chart], sys.argv[1:], __doc__)
