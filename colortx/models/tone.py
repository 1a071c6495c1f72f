"""Tone reproduction of each ink: dot gain, tone value, and light scattering in the paper."""

from collections.abc import Mapping

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de76
from colortx.colorimetry.spaces import D50, compress, lab_to_xyz
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.measurements.chart import Chart
from colortx.models.model import Facts
from colortx.models.printer import Printer
from colortx.models.ramps import TINTS, Ramp, curves, measured_ramps
from colortx.models.thesis.three_component import ThreeComponent, can_tell_paths

_X, _Y, _Z = np.eye(3)
_RED = _X - 0.55 * _Z  # X without its blue lobe, which cyan lets through, is close to a densitometer's red.
_ABSORBED = {"C": _RED, "Lc": _RED, "G": _X, "Y": _Z, "O": _Z}
"""The shares of X, Y and Z that each ink absorbs most. Any other ink uses Y."""
_FAINTEST_SOLID = 2.0  # dE76 from paper


def apparent_area(lab: Floats, ink: str) -> Floats:
    """Return each tint's Murray-Davies area, from the part of XYZ that the ink absorbs most (after Azuma, eq. 4.31).

    `lab` is a ramp from paper to solid, and `ink` is the ink's name.
    """
    values = lab_to_xyz(lab, D50) @ _ABSORBED.get(ink, _Y)
    return (values - values[0]) / ((values[-1] - values[0]) or np.inf)


def tone_value(lab: Floats) -> Floats:
    """Return the ISO 20654 tone values of a ramp's Lab: 0 at the paper and 1 at the solid, in visually even steps."""
    values = compress(lab_to_xyz(lab, D50) / D50)
    distance = np.linalg.norm(values - values[0], axis=1)
    return distance / distance[-1]


def tone_facts(ramps: Mapping[str, Ramp]) -> Facts | None:
    """Return each ink's dot gain (eq. 4.32) and tone value, or None if no ink's solid differs visibly from paper."""
    return {
        name: curves(ramp.tints, dot_gain=apparent_area(ramp.lab, name) - ramp.tints, tone_value=tone_value(ramp.lab))
        for name, ramp in ramps.items()
        if de76(ramp.lab[0], ramp.lab[-1]) > _FAINTEST_SOLID
    } or None


def scattering_facts(chart: Chart) -> Facts | None:
    """Return the three-component model's fit to each measured ramp, or None if there are no ramps with spectra.

    Arney's `w` is None for an ink to which the model does not apply.
    """
    paths, scattering = {}, []
    for name, ramp in measured_ramps(chart).items():
        if ramp.spectra is None or chart.wavelengths is None:
            return None
        found: Facts = {"ink": name, "w": None, "de76": None}
        if can_tell_paths(ramp.spectra):
            model = ThreeComponent.fit(ramp.spectra)
            ink, paper, scattered = model.fractions.T
            paths[name] = curves(ramp.tints, ink_path=ink, paper_path=paper, scattered_path=scattered)
            error = de76(spectra_to_lab(model.spectra, chart.wavelengths), ramp.lab)[1:-1]
            found |= {"w": model.w, "de76": float(error.mean())}
        scattering.append(found)
    return {"scattering": scattering, "paths": paths} if scattering else None


def predicted_ramps(printer: Printer) -> dict[str, Ramp]:
    """Return, by ink name, the ramps that a printer predicts at `TINTS`."""
    inks = TINTS[:, None] * np.eye(len(printer.inks))[:, None]
    return {name: Ramp(TINTS, lab) for name, lab in zip(printer.inks, printer.lab(inks), strict=True)}
