"""A seeded family of simulated printers with the faults of real ones. Each has a closed form."""

import itertools
from dataclasses import dataclass

import numpy as np

from colortx import Chart, Printer
from colortx.colorimetry.spaces import BRADFORD, D50, lab_to_xyz, xyz_to_lab

CORNERS = np.array(list(itertools.product((0, 1), repeat=4)))
TO_BANDS = BRADFORD / (BRADFORD @ D50)[:, None]
# Round figures for coated offset, in the order of CORNERS.
OVERPRINTS = [
    *([95, 0, -2], [16, 0, 0], [89, -5, 93], [15, -3, 12], [48, 74, -3], [11, 14, 2], [47, 68, 48], [12, 9, 7]),
    *([55, -37, -50], [11, -8, -10], [50, -65, 27], [11, -12, 4], [24, 22, -46], [8, 5, -6], [23, 0, 0], [9, 0, 2]),
]
RAMP = [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98]


def bands(lab):
    return lab_to_xyz(np.array(lab, float), D50) @ TO_BANDS.T


@dataclass(eq=False)
class AwkwardPrinter(Printer):
    """Yule-Nielsen mixing of OVERPRINTS. Tone curves pass through `knots`, which are pairs of ink and area."""

    name: str
    knots: tuple = ((0, 0), (1, 1))
    stock: tuple = (95, 0, -2)
    """The paper's Lab."""
    veil: tuple = (0, 0, 0)
    """The Lab of what a matte surface reflects, whatever the ink."""
    toner: tuple | None = None
    """The Lab of an opaque black, which other toners beneath it only lighten."""
    noise: float = 0.1
    inks: tuple = ("C", "M", "Y", "K")
    seed: int = 0

    def __post_init__(self):
        random = np.random.default_rng(self.seed)
        self.gain, self.skew = random.uniform(0.1, 0.4, 4), random.uniform(0.9, 1.1, 4)
        overprints = bands(OVERPRINTS)
        if self.toner:
            overprints[1::2] = bands(self.toner) + 0.02 * (1 - overprints[::2] / overprints[0]) * overprints[::2].mean(
                0
            )
        clear = overprints / overprints[0] * (bands(self.stock) - bands(self.veil))
        self.roots = np.sqrt(clear)

    def _lab(self, ink):
        area = np.interp(ink ** self.skew[: ink.shape[1]], *np.transpose(self.knots))
        if len(self.inks) == 3:  # the driver adds black to the darkest mixes
            area = np.column_stack([area * [1, 0.9, 0.95], area.prod(axis=1) ** 2])
        area = (area + self.gain * area * (1 - area))[:, None]
        shares = np.where(CORNERS, area, 1 - area).prod(axis=-1)
        return xyz_to_lab(((shares @ self.roots) ** 2 + bands(self.veil)) @ np.linalg.inv(TO_BANDS).T, D50)

    def measured(self, scattered=300):
        """Solids, ramps and random mixes, with noise."""
        random, inks = np.random.default_rng(self.seed), len(self.inks)
        ramps = (np.array(RAMP)[:, None, None] * np.eye(inks)).reshape(-1, inks)
        mixes = (random.uniform(-0.15, 1.05, (scattered, inks)).clip(0, 1) ** 1.3).round(2)
        ink = np.vstack([list(itertools.product((0.0, 1.0), repeat=inks)), ramps, mixes])
        lab = self.lab(ink) + random.normal(0, self.noise, (len(ink), 3))
        return Chart(self.name, tuple(map(str, range(1, len(ink) + 1))), ink, lab, inks=self.inks)


RGB = ("R", "G", "B")
DROPOUT = ((0, 0), (0.08, 0), (1, 1))
JUMP = ((0, 0), (0.015, 0.16), (1, 1))
SATURATION = ((0, 0), (0.8, 1), (1, 1))
FAULTS = {
    "dropout": {"knots": DROPOUT},
    "dropout and jump": {"knots": ((0, 0), (0.06, 0), (0.07, 0.1), (1, 1))},
    "flexo": {"knots": JUMP, "veil": (12, 0, 1), "noise": 0.2},
    "early saturation": {"knots": SATURATION},
    "reversal": {"knots": ((0, 0), (0.85, 1), (1, 0.92))},
    "warm toner": {"toner": (18, 5, 3), "noise": 0.3},
    "laser": {"toner": (17, 3, -4), "knots": ((0, 0), (0.05, 0), (0.92, 1), (1, 1)), "noise": 0.5},
    "kraft": {"stock": (60, 9, 24), "veil": (11, 1, 2)},
    "yellow paper": {"stock": (88, -3, 55), "veil": (14, 0, 2), "noise": 0.2},
    "noisy matte": {"veil": (22, 2, 4), "noise": 0.6},
    "matte RGB": {"inks": RGB, "veil": (15, 2, 6), "noise": 0.2},
    "clipping RGB": {"inks": RGB, "knots": ((0, 0), (0.05, 0), (0.88, 1), (1, 1)), "noise": 0.2},
}


def awkward(name, seed=None):
    return AwkwardPrinter(name, seed=list(FAULTS).index(name) if seed is None else seed, **FAULTS[name])
