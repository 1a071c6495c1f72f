"""Measure how cleanly profiles separate, through Little CMS, and print two Markdown tables.

usage: python benchmarks/separations.py [PRINTER[:BLACK]...]     (default: four bundled charts)
An .icc file without a BLACK is measured as it is; anything else is built first.
"""

import sys
from pathlib import Path

import numpy as np

import colortx
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import D50, lab_to_hue_linear, xyz_to_lab
from colortx.icc.container import Profile
from colortx.icc.lcms import lab_profile, srgb_profile, transform
from colortx.icc.sampling import own_ink_limit
from colortx.reports.table_checks import printed, separated
from colortx.separation.blends import PROPHOTO, blends, hue_circle

HEADER = ["Printer", "Grey error", "Ink kink", "Colour kink", "Reversal", "Blue shift", "Perceptual shift"]
HARD = ["Printer", "Reach, 99%", "Reach, worst", "Black", "ProPhoto reversal", "Deep blue turn", "Vivid chroma"]
HARD += ["Grey ink", "Merged"]


def figures(profile: Profile) -> list[float]:
    def from_srgb(rgb: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        ink = transform(rgb, srgb_profile(), profile, "perceptual")
        return transform(rgb, srgb_profile(), lab_profile(), "relative"), 100 * ink, printed(profile, ink)

    greys = np.linspace([100, 0, 0], [printed(profile, separated(profile, np.zeros(3)))[0] + 5, 0, 0], 256)
    hues = hue_circle(12)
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


def hard_figures(profile: Profile) -> list[float]:
    def as_printed(lab: np.ndarray, intent: str = "perceptual") -> np.ndarray:
        return printed(profile, separated(profile, lab, intent))

    def lab_of(rgb: np.ndarray) -> np.ndarray:
        return transform(rgb, srgb_profile(), lab_profile(), "relative")

    random = np.random.default_rng(0)
    ink = random.random((20000, 4)) ** random.integers(1, 3, (20000, 1))
    printable = printed(profile, ink[ink.sum(axis=1) <= own_ink_limit(profile)])
    reach = de00(printable, as_printed(printable, "relative"))
    lightness = as_printed(blends(PROPHOTO, 12, 64))[..., 0]
    deep = xyz_to_lab(np.array([[0, 0, 1], [0.1, 0.1, 0.8], [0.08, 0.08, 0.5]]) ** 1.8 @ PROPHOTO, D50)
    blues = as_printed(np.vstack([lab_of(np.array([0.0, 0, 1])), deep]))
    hues = np.degrees(np.arctan2(blues[:, 2], blues[:, 1])) % 360
    vivid, rgb = separated(profile, lab_of(hue_circle(72)), "perceptual"), random.random((20000, 3))
    steps = lab_of(np.array([rgb, np.clip(rgb + random.normal(0, 0.03, rgb.shape), 0, 1)]))
    return [
        np.percentile(reach, 99),
        reach.max(),
        as_printed(np.zeros(3))[0],
        (np.maximum.accumulate(lightness, axis=1) - lightness).max(),
        np.abs(hues - hues[0]).max(),
        np.linalg.norm(printed(profile, vivid)[:, 1:], axis=1).mean(),
        100 * (vivid[:, :3].min(axis=1) + vivid[:, 3]).mean(),
        100 * np.mean(4 * de00(*as_printed(steps)) < de00(*steps)),
    ]


def main() -> None:
    profiles = {}
    for argument in sys.argv[1:] or ["fogra39", "fogra29", "newsprint", "chemical-proof"]:
        source, _, black = argument.partition(":")
        as_it_is = source.endswith(".icc") and not black
        data = Path(source).read_bytes() if as_it_is else colortx.build(source, black=black or None).data
        profiles[Path(argument).name] = Profile.parse(data, source)
    for header, measure in ((HEADER, figures), (HARD, hard_figures)):
        print(f"\n| {' | '.join(header)} |\n" + "|---" * len(header) + "|")
        for name, profile in profiles.items():
            print(f"| `{name}` | {' | '.join(f'{figure:.2f}' for figure in measure(profile))} |", flush=True)


if __name__ == "__main__":
    main()
