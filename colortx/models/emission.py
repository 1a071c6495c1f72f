"""What brighteners emit from bare paper and through ink, where nobody has measured it. See docs/methods.md."""

import numpy as np

from colortx.arrays import Floats

_DARKEST = 1e-3

# Without its glow, white paper grows darker towards the violet: by this share at 385 nm, fading over this many nm.
_YELLOWING, _YELLOWING_NM = 0.17, 38.0
# Below 440 nm the reading cannot be split. Emission's share of it there, relative to its share at 440 nm, by nm.
_VIOLET_SHARE = (380, 400, 420, 440), (0, 0.4, 1.15, 1)
_TAIL = 0.04  # This share of the emission at 440 nm remains at 510 nm.
_FAINTEST, _PLAIN = 0.005, 0.035  # By this reflectance blue exceeds blue-green on the faintest and on a plain glow.
_DULLEST, _WHITE = 0.7, 0.8  # A blue peak under the first reflectance is a tinted stock's own, and no glow.

# An ink's density in the ultraviolet, as shares of its densities at these wavelengths. A chart has no readings below
# 380 nm, but cyan and magenta pigments that absorb more red and green also absorb more ultraviolet.
_ULTRAVIOLET_DENSITY = (410, 540, 620), (0.55, 0.15, 0.3)


def paper_emission(paper: Floats, nm: Floats) -> Floats:
    """Estimate how much of bare paper's reading under M0 or M1 is emission. It is 0 without a hump in the blue."""

    def at(wavelength: float) -> float:
        return float(np.interp(wavelength, nm, paper))

    peak = max(map(at, range(420, 451, 5)))
    certainty = np.interp(peak - at(500), (_FAINTEST, _PLAIN), (0, 1)) * np.interp(peak, (_DULLEST, _WHITE), (0, 1))
    # A blue shading dye absorbs around 570 nm, so the paper's own reflectance goes on rising a little below 510 nm.
    dye = max(at(510) - at(540), 0) / 2 * np.clip((510 - nm) / 30, 0, 1)
    plateau = at(510) - _TAIL * max(peak - at(510), 0) + dye
    own = plateau * (1 - _YELLOWING * np.exp(-np.maximum(nm - 385, 0) / _YELLOWING_NM))
    excess = np.maximum(paper - own, 0) * np.interp(nm, (510, 530), (1, 0))
    violet = paper * np.interp(nm, *_VIOLET_SHARE) * np.interp(440, nm, excess) / max(at(440), _DARKEST)
    emission: Floats = certainty * np.where(nm < 440, violet, excess)
    return emission


def through_ink(reflectance: Floats, paper: Floats, nm: Floats, spared: Floats) -> Floats:
    """The share of bare paper's emission that is left under ink, band by band, for rows of reflectance without glow.

    Ultraviolet passes the ink on its way in, and the emitted light on its way out. Reflected light passes it twice,
    so one pass is the square root of the reflectance over the paper's. `spared` is each row's ultraviolet density
    that its black ink turns out not to have.
    """
    density = -np.log(np.clip(reflectance / np.maximum(paper, _DARKEST), _DARKEST, 1))
    wavelengths, shares = _ULTRAVIOLET_DENSITY
    to_ultraviolet = np.array([np.interp(wavelengths, nm, band) for band in np.eye(len(nm))]) @ shares
    ultraviolet = density @ to_ultraviolet
    left: Floats = np.exp(-np.maximum(ultraviolet - spared, ultraviolet / 2)[:, None] - density / 2)
    return left


def unevenness(reflectance: Floats, paper: Floats, nm: Floats) -> float:
    """How far the densities of some tints depart from straight lines, over the bands where white paper is white.

    Black ink is nearly as dark at every wavelength. A hump or a dip in the blue is glow that was wrongly taken out.
    """
    bands = (nm >= 430) & (nm <= 600) & (paper > 0.85 * np.interp(550, nm, paper))
    density = np.log(np.maximum(reflectance[:, bands], _DARKEST) / paper[bands]).T
    line = np.vander(nm[bands] - 500, 2)
    return float(np.linalg.norm(density - line @ np.linalg.lstsq(line, density)[0]))
