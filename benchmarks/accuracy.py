"""Measure profiles as Little CMS sees them, and print mean and maximum dE00 as a Markdown table.

usage: python benchmarks/accuracy.py [CHART...]     (default: every bundled chart)
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import tifffile

import colortx
from colortx.colorimetry.difference import de00
from colortx.icc.container import Profile
from colortx.icc.lcms import lab_profile, srgb_profile, transform
from colortx.jobs.bundled import chart_names


def errors(source: str, folder: Path) -> list[np.ndarray]:
    chart, built = colortx.read_chart(source), colortx.build(source, folder / "press.icc")
    profile, rng = Profile.parse(built.data, source), np.random.default_rng(0)

    def printed(ink: np.ndarray, intent: str = "relative") -> np.ndarray:
        return transform(ink, profile, lab_profile(), intent)

    ink = rng.uniform(0, 1, (20000, 4)) ** [1, 1, 1, 2]
    lab = printed(ink[ink.sum(axis=1) <= built.ink_limit])
    rgb = rng.integers(0, 256, (300, 300, 3), np.uint8)
    tifffile.imwrite(folder / "rgb.tif", rgb, photometric="rgb")
    colortx.convert(folder / "rgb.tif", folder / "cmyk.tif", source="srgb", to=folder / "press.icc")
    exact = transform(rgb / 255, srgb_profile(), profile, "perceptual")
    return [
        de00(printed(chart.ink, "absolute"), chart.lab),
        de00(lab, printed(transform(lab, lab_profile(), profile, "relative"))),
        de00(printed(tifffile.imread(folder / "cmyk.tif") / 255), printed(exact)),
    ]


def main() -> None:
    print("| Chart | Own chart | Round trip | Image |\n" + "|---" * 4 + "|")
    for source in sys.argv[1:] or chart_names():
        with tempfile.TemporaryDirectory() as folder:
            cells = [f"{error.mean():.2f} / {error.max():.1f}" for error in errors(source, Path(folder))]
        print(f"| `{Path(source).name}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
