"""Graininess and mottle after ISO/IEC 24790, as secondary sources describe it. Both are in percent of reflectance."""

import warnings

import numpy as np

from colortx.quality.scan import INCH, Patch, resampled

_DPI = 1200
_TILES = 9
_MOST_SQUARES = 2  # along each side


def iso_graininess(patch: Patch) -> float:
    """0.369-1.476 cycles/mm."""
    patch.require(12.7, 300)
    return _band_score(patch, side=600, levels=6, kept=2)


def iso_mottle(patch: Patch) -> float:
    """0.046-0.369 cycles/mm."""
    patch.require(25.4, 100)
    return _band_score(patch, side=1200, levels=9, kept=3)


def _band_score(patch: Patch, side: int, levels: int, kept: int) -> float:
    """The root of the tiles' mean variance, in the `kept` coarsest levels of detail of a square of `side` pixels."""
    import pywt

    variances, margin = [], side // 20
    own_side = min(round(side * INCH / _DPI / patch.pitch), *patch.codes.shape[:2])
    for square in patch.squares(own_side, _MOST_SQUARES):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the standard asks for more levels than PyWavelets advises
            mean, *details = pywt.wavedec2(100 * resampled(square.reflectance(), side, side), "db16", level=levels)
        finer = [tuple(map(np.zeros_like, level)) for level in details[kept:]]
        band = pywt.waverec2([0 * mean, *details[:kept], *finer], "db16")[
            margin : side - margin, margin : side - margin
        ]
        variances.append(band.reshape(_TILES, 2 * margin, _TILES, 2 * margin).var(axis=(1, 3), ddof=1).mean())
    return float(np.sqrt(np.mean(variances)))
