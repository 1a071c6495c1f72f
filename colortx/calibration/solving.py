"""Solving a press's model for the curves that bring it to an aim."""

from collections.abc import Callable

import numpy as np

from colortx.arrays import Floats
from colortx.calibration import aims
from colortx.colorimetry.difference import de76
from colortx.errors import ColortxError
from colortx.lut.curves import Curves
from colortx.measurements.inks import CMY, CMYK
from colortx.models.printer import Printer

TINTS = np.linspace(0, 1, 101)
"""The tints at which curves are solved and written."""

Aim = str | Printer
"""One of `aims.NAMES`, or a printer whose tone values are to be matched."""

_STIFFNESS = 6.0  # The weight of a curve's bends against its misses. It smooths over about 2% of the scale.
_CORNER = 0.01  # A sharper bend is no noise, and is left alone. It follows an ink that starts late or saturates.
_LEAST_SLOPE = 0.02  # No two tints print alike, so a curve can be undone.
_ROUNDS, _NUDGE, _LONGEST_STEP = 30, 5e-3, 0.1
_LAB_RANGE = 70.0  # A miss of this much Lab counts like one of the whole tone scale.
_FAINTEST_SOLID = 2.0  # dE76 from paper


def follows_aim(printer: Printer, ink: str, aim: Aim) -> bool:
    """Whether the aim says anything of an ink. If not, the ink is made linear."""
    return ink in aim.inks if isinstance(aim, Printer) else aim == aims.LINEAR or ink in CMYK


def is_visual(printer: Printer, ink: str, aim: Aim) -> bool:
    """Whether an ink's tone values are ISO 20654's under this aim."""
    return aim == aims.LINEAR or ink not in CMYK or not follows_aim(printer, ink, aim)


def aimed_tones(printer: Printer, ink: str, aim: Aim) -> Floats | None:
    """Return the tone values that the aim asks of an ink at `TINTS`, or None if it asks for greys instead."""
    if aim == aims.LINEAR or not follows_aim(printer, ink, aim):
        return TINTS
    if isinstance(aim, Printer):
        return np.maximum.accumulate(aims.tones_of(aim, ink, TINTS)).clip(0, 1)
    return None if aim == aims.GREY else aims.iso_tone(aim, TINTS)


def curves_for(printer: Printer, aim: Aim) -> Curves:
    """Return the curves that bring a printer to an aim which `require_aim` accepts.

    They are smooth, always rise, and keep paper and solids.
    """
    found = _grey_curves(printer) if aim == aims.GREY else {}
    for ink in printer.inks:
        if (wanted := aimed_tones(printer, ink, aim)) is not None:
            found[ink] = _tone_curve(printer, ink, wanted, is_visual(printer, ink, aim))
    return Curves.even(np.array([found[ink] for ink in printer.inks]))


def require_aim(printer: Printer, aim: Aim) -> None:
    """Refuse a printer that has no tone values, or an aim that says nothing of its inks."""
    inks = printer.ink_set
    for each in (printer, aim) if isinstance(aim, Printer) else (printer,):
        if each.ink_set.is_rgb:
            raise ColortxError(
                f"{each.name} takes RGB, so its driver holds the curves of its inks. Profile it as it is."
            )
        for name, solid in zip(each.ink_set.full_names, each.lab(np.eye(len(each.inks))), strict=True):
            if de76(solid, each.paper) < _FAINTEST_SOLID:
                raise ColortxError(f"{name} looks like the paper, so it has no tone values. Leave it out.", each.name)
    if aim == aims.GREY and not (set(CMY) <= set(inks) or inks == ("K",)):
        raise ColortxError(f"{printer.name} prints {inks.label}, and greys need C, M and Y. Choose another aim.")
    if not any(follows_aim(printer, ink, aim) for ink in inks):
        raise ColortxError(f"{printer.name} prints {inks.label}, and the aim has none of those inks. Use --aim linear.")


def _tone_curve(printer: Printer, ink: str, wanted: Floats, visual: bool) -> Floats:
    def misses(plate: Floats) -> Floats:
        return (aims.tones_of(printer, ink, plate[:, 0], visual=visual) - wanted)[:, None]

    start = np.interp(wanted, np.maximum.accumulate(aims.tones_of(printer, ink, TINTS, visual=visual)), TINTS)
    return _solved(misses, start[:, None])[:, 0]


def _grey_curves(printer: Printer) -> dict[str, Floats]:
    """Solve for the C, M and Y that print each grey, as Azuma does (section 2.7.2), and for black's tone scale."""
    found, paper = {}, printer.paper
    if "K" in printer.inks:
        black = np.equal(printer.inks, "K")
        lightness = aims.black_aim(TINTS, paper, printer.lab(black))[:, None]
        found["K"] = _solved(
            lambda plate: (printer.lab(plate * black)[:, :1] - lightness) / _LAB_RANGE, TINTS[:, None]
        )[:, 0]
    if set(CMY) <= set(printer.inks):
        places, mixes = np.equal.outer(CMY, printer.inks), aims.grey_mixes(TINTS)
        greys = aims.grey_aim(TINTS, paper, printer.lab(places.sum(axis=0)))
        plates = _solved(lambda plate: (printer.lab(plate @ places) - greys) / _LAB_RANGE, mixes)
        found |= {ink: np.interp(TINTS, mixes[:, at], plates[:, at]) for at, ink in enumerate(CMY)}
    return found


def _solved(misses: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Return the rising curves, shaped (tints, inks), with the least squared misses and bends, by Gauss-Newton.

    Each row of `misses` depends on that row of the curves alone.
    """
    from scipy.linalg import block_diag
    from scipy.optimize import isotonic_regression

    plate, inks = start.copy(), start.shape[1]
    plate[0], plate[-1] = 0, 1
    bends = np.kron(np.diff(np.eye(len(TINTS)), 2, axis=0), np.eye(inks))
    inner = slice(inks, -inks)
    for _ in range(_ROUNDS):
        stiffness = _STIFFNESS * bends.T / (1 + (bends @ plate.ravel() / _CORNER) ** 2) @ bends
        errors, nudges = misses(plate), np.where(plate < 0.5, _NUDGE, -_NUDGE)
        slopes = np.stack([misses(plate + nudges * own) - errors for own in np.eye(inks)], axis=-1) / nudges[:, None]
        jacobian = block_diag(*slopes)
        gradient = jacobian.T @ errors.ravel() + stiffness @ plate.ravel()
        step = np.linalg.solve((jacobian.T @ jacobian + stiffness)[inner, inner], -gradient[inner]).reshape(-1, inks)
        plate[1:-1] += 0.5 * step.clip(-_LONGEST_STEP, _LONGEST_STEP)  # Half steps settle on a kinked ramp too.
        least = _LEAST_SLOPE * TINTS[:, None]
        plate = least + np.column_stack([isotonic_regression(own).x for own in (plate - least).T]).clip(
            0, 1 - _LEAST_SLOPE
        )
        plate[0], plate[-1] = 0, 1
    return plate
