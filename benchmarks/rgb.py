"""Compare profiles of an RGB-driven printer with Argyll's, through Little CMS, and print a Markdown table.

usage: python benchmarks/rgb.py CHART
"""

import sys
import time

import numpy as np

import colortx
from colortx.arrays import spread_rows
from colortx.colorimetry.difference import de00
from colortx.icc.container import Profile
from colortx.icc.lcms import srgb_profile, transform
from colortx.icc.printer import ProfilePrinter
from colortx.models.validation import folds
from colortx.reports.table_checks import printed, separated

from argyll import argyll_printer
from separations import HEADER, figures
from timing import ARGYLL_SRGB


def measured(chart: colortx.Chart, forward, whole) -> dict[str, float]:
    held = [de00(chart.lab[mask], forward(chart.rows(~mask)).lab(chart.ink[mask])) for mask in folds(chart)]
    few = np.isin(np.arange(len(chart)), spread_rows(chart.ink, 100))
    start = time.perf_counter()
    profile = whole(chart).profile
    seconds = time.perf_counter() - start
    lab = printed(profile, np.random.default_rng(0).random((20000, 3)))
    trip = de00(lab, printed(profile, separated(profile, lab)))
    return {
        "Unseen patches, 5-fold, mean": np.concatenate(held).mean(),
        "Unseen patches, 5-fold, 95th percentile": np.percentile(np.concatenate(held), 95),
        "Unseen patches, from 100, mean": colortx.check(forward(chart.rows(few)), chart.rows(~few)).de00.mean,
        "Round trip, mean": trip.mean(),
        "Round trip, max": trip.max(),
        "Black, L*": printed(profile, transform(np.zeros(3), srgb_profile(), profile, "perceptual"))[0],
        **dict(zip(HEADER[1:], figures(profile), strict=True)),
        "Seconds": seconds,
    }


def main(source: str) -> None:
    chart = colortx.read_chart(source).averaged()
    ours = measured(chart, colortx.fit, lambda seen: ProfilePrinter(Profile.parse(colortx.build(seen).data, "ours")))
    theirs = measured(chart, argyll_printer, lambda seen: argyll_printer(seen, f"-qm -S {ARGYLL_SRGB} -cmt -dpp"))
    print("| Figure | colortx | Argyll |\n|---|---|---|")
    for name, value in ours.items():
        print(f"| {name} | {value:.2f} | {theirs[name]:.2f} |")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
