"""Measure how cleanly profiles separate, through Little CMS, and print a Markdown table.

usage: python benchmarks/separations.py [PRINTER[:BLACK]...]     (default: four bundled charts)
An .icc file without a BLACK is measured as it is; anything else is built first.
"""

import sys
from pathlib import Path

import numpy as np

import colortx
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import lab_to_hue_linear
from colortx.icc.container import Profile
from colortx.icc.lcms import lab_profile, srgb_profile, transform
from colortx.reports.table_checks import printed, separated

HEADER = ["Printer", "Grey error", "Ink kink", "Colour kink", "Reversal", "Blue shift", "Perceptual shift"]


def figures(profile: Profile) -> list[float]:
    def from_srgb(rgb: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        ink = transform(rgb, srgb_profile(), profile, "perceptual")
        return transform(rgb, srgb_profile(), lab_profile(), "relative"), 100 * ink, printed(profile, ink)

    greys = np.linspace([100, 0, 0], [printed(profile, separated(profile, np.zeros(3)))[0] + 5, 0, 0], 256)
    hues = np.clip(np.abs((np.arange(12)[:, None] / 2 + [0, 4, 2]) % 6 - 3) - 1, 0, 1)
    _, ink, lab = from_srgb(np.array([np.linspace(hues, end, 65, axis=1) for end in (0, 0.5, 1)]))
    lighter = np.concatenate([lab[0, :, ::-1, 0], lab[2, :, :, 0]])
    blues = [lab_to_hue_linear(side) for side in from_srgb(np.linspace([0, 0, 1], [0.6, 0.6, 1], 13))[::2]]
    return [
        de00(greys, printed(profile, separated(profile, greys))).max(),
        np.percentile(np.abs(np.diff(ink, 2, axis=2)).max(axis=-1), 99),
        np.percentile(np.linalg.norm(np.diff(lab, 2, axis=2), axis=-1), 99),
        (np.maximum.accumulate(lighter, axis=1) - lighter).max(),
        np.ptp([np.degrees(np.arctan2(side[:, 2], side[:, 1])) for side in blues], axis=0).max(),
        de00(*from_srgb(np.random.default_rng(0).random((20000, 3)))[::2]).mean(),
    ]


def main() -> None:
    print(f"| {' | '.join(HEADER)} |\n" + "|---" * len(HEADER) + "|")
    for argument in sys.argv[1:] or ["fogra39", "fogra29", "newsprint", "chemical-proof"]:
        source, _, black = argument.partition(":")
        as_it_is = source.endswith(".icc") and not black
        data = Path(source).read_bytes() if as_it_is else colortx.build(source, black=black or None).data
        cells = [f"{figure:.2f}" for figure in figures(Profile.parse(data, source))]
        print(f"| `{Path(argument).name}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
