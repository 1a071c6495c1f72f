"""How each ink's tints print: dot gain, tone value, and the paths that light takes."""

from collections.abc import Mapping

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.difference import de76
from colortx.colorimetry.spaces import D50, compress, lab_to_xyz
from colortx.colorimetry.spectra import spectra_to_lab
from colortx.measurements.chart import Chart
from colortx.models.model import Facts
from colortx.models.ramps import Ramp, curves, measured_ramps
from colortx.models.thesis.three_component import ThreeComponent, can_tell_paths

_ABSORBED = {"C": 0, "M": 1, "Y": 2}  # of X, Y and Z; black and any other ink take Y
_FAINTEST_SOLID = 2.0  # dE76 from paper


def apparent_area(lab: Floats, ink: str) -> Floats:
    """Along a ramp, from the tristimulus value that the ink absorbs most (Azuma, eq. 4.31)."""
    values = lab_to_xyz(lab, D50)[:, _ABSORBED.get(ink, 1)]
    return (values - values[0]) / ((values[-1] - values[0]) or np.inf)


def tone_value(lab: Floats) -> Floats:
    """Along a ramp, after ISO 20654: 0 at the paper and 1 at the solid, in even steps of appearance."""
    values = compress(lab_to_xyz(lab, D50) / D50)
    distance = np.linalg.norm(values - values[0], axis=1)
    return distance / distance[-1]


def tone_facts(ramps: Mapping[str, Ramp]) -> Facts | None:
    """Each ink's dot gain (eq. 4.32) and tone value."""
    return {
        name: curves(ramp.tints, dot_gain=apparent_area(ramp.lab, name) - ramp.tints, tone_value=tone_value(ramp.lab))
        for name, ramp in ramps.items()
        if de76(ramp.lab[0], ramp.lab[-1]) > _FAINTEST_SOLID
    } or None


def scattering_facts(chart: Chart) -> Facts | None:
    """The three-component model of each ramp that was measured with spectra. `w` is None where it does not apply."""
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
