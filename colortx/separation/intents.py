"""The rendering intents, as tables from media-relative Lab to tones.

Each intent maps the colours into the gamut, solves for their inks, and then smooths the inks across neighbouring nodes.
The tuning values were set by trial, as in gamut.py. A name in brackets is a column of benchmarks/separations.py.
"""

import numpy as np

from colortx.arrays import Floats, mesh, smoothstep
from colortx.colorimetry.spaces import hue_linear_to_lab, lab_to_hue_linear
from colortx.lut.table import Table
from colortx.separation import gamut
from colortx.separation.blends import ordering, worst_fall
from colortx.separation.grid import blurred, grey_axis, lab_axes, off_grey
from colortx.separation.separator import Separator
from colortx.separation.steadying import Smoothing, smooth_exact, smoothed

_KEPT_LIGHTNESS = 0.2  # This fraction of the knee's darkening is taken back, so that vivid colours keep their shading.
_LEAST_SHELL = 0.13  # The knee spans at least this fraction of the printer's chroma (Merged, Perceptual shift).
_SHELL = 0.75  # If it is more, it spans this times the fraction of the source's chroma that the printer lacks.
_SHIFT_REACH = 2.4  # The shifts into the gamut are blurred over this L* (Colour kink).
# Blurring pulls the curved gamut boundary inwards, so colours on the source's edge aim outside it (Vivid chroma).
_NEAR_OVERSHOOT = 0.12  # A colour that hardly moved aims further out by this fraction of its chroma.
_OVERSHOOT = 0.21  # One that moved far aims further out by this fraction.
_FAR_MOVE = 10.0  # A move of this many Lab units is far.
_RISE = 3  # The overshoot fades towards the core with this power, or it would undo the knee.
_FAR_SMOOTHING = 0.45  # Far colours take this fraction of their own blur. More turns blue purple (Blue shift).
_ABOVE_CUSP = 0.7  # Saturated hues are lifted to this L* above the printer's cusp (Grey ink).
_MOST_LIFT = 4.0  # No hue is lifted by more L* than this.
_CONE = 0.16  # A shadow must be lighter than black by this L* for each unit of chroma (Reversal).
_VISIBLE_FALL = 0.25  # A blend that turns back by this L* calls for a round of repair (Reversal).
_REPAIRS = 3

_PERCEPTUAL = Smoothing(firmness=90, reach=3.3, passes=2, weights=(6.0, 1.0, 2.0))
_SATURATION = Smoothing(firmness=15, reach=2.5, passes=1, weights=(7.0, 1.0, 2.5))


def colorimetric(separator: Separator, nodes: int | None = None) -> Table:
    """Return the colorimetric table, which matches printable colours and clips others to the nearest of their hue."""
    axes = lab_axes(nodes := nodes or separator.settings.nodes.exact)
    if nodes in separator.colorimetric:
        return separator.colorimetric[nodes]
    lab = mesh(*axes)
    tones = separator.tones(separator.clipped(lab), gamut.NEAREST)
    tones = smooth_exact(separator, lab_to_hue_linear(lab), tones) if separator.has_greys else tones
    return separator.colorimetric.setdefault(nodes, Table(axes, tones))


def perceptual(separator: Separator, source: gamut.SourceGamut, nodes: int | None = None) -> Table:
    """Return the perceptual table, which compresses the source gamut so that its colours stay distinct."""
    if not separator.has_greys:  # Without a gamut around the greys, there is nothing to compress into.
        return saturation(separator, source.black, nodes)
    axes = lab_axes(nodes or separator.settings.nodes.smooth, source.black)
    lab = mesh(*axes)
    colours = separator.scaled(lab, source.black)
    mapped, outwards = compressed(separator, colours, source)
    max_gcr = separator.max_gcr(mapped, gamut.PERCEPTUAL_CLIP)
    aims = colours + off_grey(lab) * _rounded_shift(colours, separator.colours(max_gcr), outwards)
    lifts = _lifts(separator, Table(axes, aims)(source.vivid))
    unmapped = Table(axes, colours[..., :1])
    aims[..., 0] += ordering(Table(axes, aims[..., :1]), unmapped, source.vivid, lifts)
    tones = separator.solve(separator.goal_from(max_gcr, aims, gamut.PERCEPTUAL_SOLVE), max_gcr)
    table = _finished(separator, Table(axes, tones), aims, _PERCEPTUAL)
    # A concave gamut, as under a low ink limit, can miss the aims. They are then corrected by the L* that is printed.
    for _ in range(_REPAIRS):
        printed = Table(axes, separator.colours(table.values)[..., :1])
        if worst_fall(printed) < _VISIBLE_FALL:
            break
        aims[..., 0] += ordering(printed, unmapped, source.vivid, np.zeros_like(lifts))
        table = _finished(separator, Table(axes, tones), aims, _PERCEPTUAL)
    return table


def saturation(separator: Separator, black: float, nodes: int | None = None) -> Table:
    """Return the saturation table, which gives up lightness and some hue to keep chroma.

    `black` is the L* of the source's black point.
    """
    axes = lab_axes(nodes or separator.settings.nodes.smooth, black)
    tones = separator.tones(separator.scaled(mesh(*axes), black), gamut.VIVID)
    if not separator.has_greys:
        return Table(axes, tones)
    return _finished(separator, Table(axes, tones), separator.colours(tones), _SATURATION)


def undone(separator: Separator, table: Table, lab: Floats) -> Floats:
    """Return the source Lab that a perceptual `table` prints as `lab`, ignoring its soft knee.

    This undoes the black point compensation, and the bend of the greys towards the cast of the printer's black.
    """
    greys, black = separator.colours(grey_axis(table.values)[:, 0, 0]), float(table.axes[0][0])
    # Only the darker half of the greys bends.
    casts = separator.has_greys * greys * smoothstep(10 * (separator.darkness(greys) - 0.5))[:, None]
    straight = lab.copy()
    bent = separator.darkness(lab) > 0.5
    colours = lab_to_hue_linear(lab[bent])
    for axis in (1, 2):
        colours[:, axis] -= np.interp(colours[:, 0], greys[:, 0], casts[:, axis])
    straight[bent] = hue_linear_to_lab(colours)
    return gamut.stretch_black(straight, black, separator.black_lightness)


def compressed(separator: Separator, colours: Floats, source: gamut.SourceGamut) -> tuple[Floats, Floats]:
    """Apply the perceptual intent's soft knee to hue-linear colours whose black point is already the printer's.

    The more chroma the source has beyond the printer's, the deeper the knee reaches into the gamut. Like
    `gamut.soft_knee`, this returns the compressed colours and how far out each lay.
    """
    rings = cusps_of(separator), lab_to_hue_linear(separator.real(source.vivid))
    own, theirs = (np.hypot(ring[:, 1], ring[:, 2]).mean() for ring in rings)
    core = 1 - max(_LEAST_SHELL, _SHELL * (1 - own / max(theirs, own)))
    surface = separator.scaled(source.colours, source.black)
    mapped, outwards = gamut.soft_knee(colours, lambda outer: separator.nearest(outer, gamut.KNEE), surface, core)
    mapped[..., 0] += _KEPT_LIGHTNESS * np.maximum((colours - mapped)[..., 0], 0)
    return mapped, outwards


def _rounded_shift(colours: Floats, printable: Floats, outwards: Floats) -> Floats:
    """Return the smoothed shift from `colours` to `printable`.

    Smoothing the shift, and not the colours, rounds the gamut's corners and leaves alone the colours that did not move.
    """
    far = smoothstep(np.linalg.norm(printable - colours, axis=-1, keepdims=True) / _FAR_MOVE)
    overshoot = (_NEAR_OVERSHOOT + (_OVERSHOOT - _NEAR_OVERSHOOT) * far) * np.minimum(outwards, 1) ** _RISE
    shift = printable * (1 + overshoot * [0, 1, 1]) - colours
    # Far outside the gamut the source colours are smoothed too, since their own kinks would show as ripples.
    return blurred(shift, _SHIFT_REACH) + _FAR_SMOOTHING * far * (blurred(colours, _SHIFT_REACH) - colours)


def cusps_of(separator: Separator) -> Floats:
    """Return the printer's most saturated colours around the hue circle: one solid ink with a tint of a second."""
    hues = separator.channels.hue_circle(120) * separator.limits.highest
    return separator.colours(separator.limits.impose(hues))


def _lifts(separator: Separator, vivid: Floats) -> Floats:
    """Return the L* to add to the source's saturated hues, to bring them up to the printer's cusps.

    A hue that is darker than the printer's cusp would need black or a third ink.
    """
    cusps = cusps_of(separator)
    theirs, own = (np.arctan2(ring[:, 2], ring[:, 1]) for ring in (vivid, cusps))
    lifts = np.interp(theirs, own, cusps[:, 0], period=2 * np.pi) + _ABOVE_CUSP - vivid[:, 0]
    headroom = (cusps[:, 0].max() - vivid[:, 0]) / 2  # Above solid yellow there is only paler yellow.
    return np.clip(np.minimum(lifts, headroom), 0, _MOST_LIFT)


def _finished(separator: Separator, table: Table, aims: Floats, how: Smoothing) -> Table:
    """Return the table with its inks smoothed, after raising any aim that is darker than the printer's black."""
    # Navy can be darker than black, and a blend from black to blue would then dip.
    cast = np.linalg.norm((aims - grey_axis(aims))[..., 1:], axis=-1)
    aims = np.maximum(aims, np.where([1, 0, 0], separator.black_lightness + _CONE * cast[..., None], -np.inf))
    return Table(table.axes, smoothed(separator, table.points, aims, table.values, how))
