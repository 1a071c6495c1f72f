"""A simulated shop for test_combinations.py: presses of every kind, their files, and their true colours.

The colours are worked out at every nanometre with colour-science, and with none of colortx's models.
"""

import functools
import itertools
from dataclasses import dataclass, replace

import numpy as np

import colortx
from colortx.colorimetry.science import colour_science
from colortx.measurements.chart import row_numbers
from colortx.measurements.inks import InkSet
from colortx.measurements.writing import format_as_named

import glowing
import ink_sets
from glowing import BANDS, NM
from support import cgats, tool

INKS = {"one ink": "K", "two inks": "KO", "four inks": "CMYK", "seven inks": "CMYKOGV", "RGB": "RGB"}
INKS |= {"another maker's": "CMYK", "updated": "CMYK", "source": "CMYK"}
"""The inks of each kind of printer. The source is the press that the others are made to match."""
LIGHT = "FL11"
_D50 = np.array([0.9642, 1, 0.8249])
_DENSITIES = {name: np.interp(NM, ink_sets.NM, density) for name, density in ink_sets.DENSITIES.items()}
_DENSITIES["K"] *= 1 + 0.15 * np.cos((NM - 435) / 11.5)  # This black changes with the light, as a dye's does.
_TINTS = np.linspace(0, 1, 11)


def curve(ink):
    """The shop's calibration curve, for every ink."""
    return ink - 0.4 * ink * (1 - ink)


@dataclass(frozen=True)
class World:
    """How a printer prints and is seen.

    Attributes:
        glows: Whether its paper has brighteners that the light excites.
        drift: The dot gain that it has taken on since its chart was printed.
    """

    kind: str
    curves: bool = False
    light: str = "D50"
    glows: bool = False
    drift: float = 0.0

    @property
    def inks(self):
        return InkSet(INKS[self.kind])

    def spectra(self, ink):
        """The radiance factor of some mixes at every nanometre. Light passes the ink twice."""
        ink, names = curve(np.clip(ink, 0, 1)) if self.curves else np.clip(ink, 0, 1), self.inks
        if names.is_rgb:
            ink, names = np.column_stack([0.9 * ink, ink.prod(axis=1) ** 2]), "CMYK"
        densities = np.array([_DENSITIES[name] for name in names])
        if self.kind == "source":  # Its colours are weaker, and other pigments than the printers'.
            densities[:3] *= 0.7 + 0.12 * np.cos((NM - 470) / 11.5)
        area = (ink + (0.35 + self.drift) * ink * (1 - ink))[..., None]
        passed = np.prod(1 - area + area * 10 ** (-densities / 2), axis=1)
        power = glowing.lamp("D50")
        excited = 0.013 * self.glows * (passed * power) @ glowing.ABSORBED
        return 0.005 + glowing.PAPER * passed**2 + excited[:, None] * glowing.EMITTED * passed / np.maximum(power, 1)

    def lab(self, ink):
        """Lab relative to the light's white."""
        return seen(self.spectra(ink), self.light)

    def look(self, ink):
        """Lab adapted to D50, as profiles hold it."""
        return seen(self.spectra(ink), self.light, adapted=True)


def seen(spectra, light, *, adapted=False):
    colour, visible = colour_science(), NM >= 380
    weights = glowing.lamp(light)[visible, None] * colour.MSDS_CMFS[glowing.CMFS][NM[visible]]
    xyz, white = spectra[:, visible] @ weights / weights[:, 1].sum(), weights.sum(axis=0) / weights[:, 1].sum()
    if adapted:
        xyz, white = colour.adaptation.chromatic_adaptation_VonKries(xyz, white, _D50, "Bradford"), _D50
    return colour.XYZ_to_Lab(xyz, colour.XYZ_to_xy(white))


def write_readings(path, inks, ink, with_uv, without_uv=None):
    """Save spectra as an instrument reads them, under M1 and under M2."""

    def chart(spectra, condition):
        measured = seen(spectra, "D50"), spectra[:, np.isin(NM, BANDS)], BANDS
        return colortx.Chart(
            path.stem, row_numbers(len(ink)), ink, *measured, {"MEASUREMENT_CONDITION": condition}, inks
        )

    other = chart(with_uv if without_uv is None else without_uv, "M2")
    path.write_bytes(format_as_named(path, replace(chart(with_uv, "M1"), others=(other,))))
    return path


def chart_mixes(inks, count):
    """Ramps, solids, and random mixes of the inks that print together."""
    sets = ("CMYK", "MYKO", "CYKG", "CMKV") if len(inks) > 4 else (inks,)
    members = np.array([[name in own for name in inks] for own in sets])
    solids = np.array(list(itertools.product((0.0, 1.0), repeat=len(inks))))
    mixes = np.random.default_rng(0).random((count, len(inks))).round(2) * np.resize(members, (count, len(inks)))
    ramps = (_TINTS[:, None, None] * np.eye(len(inks))).reshape(-1, len(inks))
    return np.unique(np.vstack([ramps, *(solids * own for own in members), mixes]), axis=0)


class Shop:
    """The files that the cells share, each made when it is first needed."""

    def __init__(self, folder):
        self._folder = folder
        self.printer = functools.cache(self._printer)
        self.update = functools.cache(self._update)

    def _chart(self, world, name, ink):
        spectra = world.spectra(ink), replace(world, glows=False).spectra(ink)
        return write_readings(self._folder / name, world.inks, ink, *spectra)

    def _printer(self, kind, glows):
        world, name = World(kind, glows=glows), f"{kind.split()[0]}-{'bright' if glows else 'plain'}"
        ink = chart_mixes(world.inks, 20 * len(world.inks))
        if kind == "updated":
            today, old = self.update(glows)
            colortx.fit(today, path := self._folder / f"{name}.json", update=old)
            return path
        if kind == "another maker's":
            self._chart(world, f"{name}.ti3", chart_mixes(world.inks, 250))
            tool("colprof", "-ql", "-l300", "-r0.1", self._folder / name)
            return next(self._folder.glob(f"{name}.ic[cm]"))
        return self._chart(world, f"{name}.txt", ink)

    def _update(self, glows):
        """Today's small chart, and the full one of a day with less dot gain."""
        world, ink = World("updated", glows=glows), chart_mixes("CMYK", 80)
        today = self._chart(world, f"today-{glows}.txt", ink[::3])
        return today, self._chart(replace(world, drift=-0.2), f"old-{glows}.txt", ink)

    def _table(self, name, inks, fields, rows):
        header = "\n".join(f'{key} "{value}"' for key, value in inks.keywords.items())
        (path := self._folder / f"{name}-{''.join(inks)}.txt").write_text(cgats(" ".join(fields), rows, header))
        return path

    def curves(self, inks):
        inks, tints = InkSet("CMYK") if inks.is_rgb else inks, np.linspace(0, 1, 101)
        rows = (100 * np.column_stack([tints, *[curve(tints)] * len(inks)])).round(6)
        return self._table("curves", inks, ["INPUT", *inks.columns], rows)

    def grain(self, inks):
        """A grain file in which black is far the roughest ink."""
        ink = chart_mixes(inks, 20 * len(inks))
        roughness = (
            0.2 + np.sqrt(ink * (1 - ink)) @ np.where(np.equal(inks, "K"), 10, 0.3) + 5 * ink @ np.equal(inks, "K")
        )
        rows = np.column_stack([inks.stated_values(ink), roughness])
        return self._table("grain", inks, [*inks.columns, "GRAININESS"], rows)

    def library(self, spectrum):
        """A library with the spot Brand, whose solid has this spectrum."""
        fields = ["SPOT_NAME", "TINT", *(f"SPECTRAL_NM{nm:g}" for nm in BANDS)]
        return self._table("spots", InkSet("CMYK"), fields, [["Brand", 100, *spectrum[np.isin(NM, BANDS)]]])
