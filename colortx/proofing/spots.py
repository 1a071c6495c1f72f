"""Spot colours on the press's paper under a light, alone and over other inks."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colortx.arrays import Floats, in_chunks
from colortx.colorimetry.light import Light
from colortx.colorimetry.spaces import relative_to_absolute
from colortx.colorimetry.spectra import resampled, spectra_to_lab
from colortx.errors import listed, warn
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.measurements.inks import CMYK
from colortx.measurements.spots import Spot
from colortx.models.brighteners import Glow
from colortx.models.printer import Printer, own_ink
from colortx.proofing.overprint import Film, colour_of, likely_spectra
from colortx.proofing.viewing import Lights, adapted, to_adapted

TINTS = np.linspace(0, 1, 256)
_CHUNK = 1 << 13  # pixels


@dataclass(frozen=True, eq=False)
class SpotInk:
    """A spot as the press prints it. Its Lab is absolute, and adapted to D50.

    Attributes:
        spot: What the library or the job says of it.
        ramp: Its Lab at `TINTS`, which starts at the paper's.
    """

    spot: Spot
    ramp: Floats

    def on_paper(self, paper: Floats) -> Self:
        """The ink with the same solid, and its tints fading to another paper."""
        return replace(self, ramp=_from_paper(TINTS, self.ramp, paper))

    def lab(self, tints: Floats) -> Floats:
        """The colours of some tints on bare paper."""
        return _interpolated(tints, TINTS, self.ramp)


def spot_inks(spots: Iterable[Spot], press: Printer, lights: Lights) -> list[SpotInk]:
    """The spots on a press that knows its colours under the lights. Under several, a colour is their weighted mean."""
    spots, seen, standard = list(spots), adapted(press, lights), all(light.is_standard for light in lights)
    if mixed := [spot.name for spot in spots if spot.space == "CMYK"]:
        warn(
            f"these spots are known only as CMYK, and are shown as that mix: {listed(mixed)}. The real ink may be far "
            "from it. Give its Lab or its spectrum with --spots."
        )
    if not standard and (held := [spot.name for spot in spots if spot.spectra is None and spot.space != "CMYK"]):
        warn(f"these spots have no spectrum, so they keep their D50 colour: {listed(held)}. Give one with --spots.")
    glow, paper = press.paper_glow() if spots and not standard else None, seen.paper

    def known(spot: Spot) -> Floats:
        if spot.spectra is None:
            return _stated(spot, seen)
        return np.sum([weight * _measured(spot, glow, light) for light, weight in lights.items()], axis=0)

    return [SpotInk(spot, _from_paper(spot.tints, known(spot), paper)) for spot in spots]


class Overprints:
    """Predicts the colour of spot inks over process colour and over each other.

    The order of printing is unknown. Process colour is taken to come first, and then the spots from dark to light.

    Args:
        inks: The spots, on one paper.
        darkest: The Lab of the darkest process colour.
    """

    def __init__(self, inks: Sequence[SpotInk], darkest: Floats) -> None:
        self._inks, self._darkest = inks, darkest

    @functools.cached_property
    def _films(self) -> list[tuple[int, Film]]:
        order = sorted(enumerate(self._inks), key=lambda pair: pair[1].ramp[-1, 0])
        return [(column, Film.of(ink.ramp, self._darkest, ink.spot.on_black)) for column, ink in order]

    def lab(self, background: Floats, tints: Floats) -> Floats:
        """Rows of Lab, for rows of the background's Lab and of each spot's tint."""
        return in_chunks(self._lab, np.hstack([background, tints]), _CHUNK)

    def _lab(self, rows: Floats) -> Floats:
        background, tints = np.hsplit(rows, [3])
        before = likely_spectra(background)
        after = before.copy()
        for column, film in self._films:
            inked = tints[:, column] > 0
            after[inked] = film.over(after[inked], tints[inked, column])
        return background + colour_of(after) - colour_of(before)


def _measured(spot: Spot, glow: Glow | None, light: Light) -> Floats:
    """Its measured tints under one light. Their glow is taken to be that of the press's paper."""
    spectra, nm = spot.spectra, spot.wavelengths
    assert spectra is not None
    assert nm is not None
    if glow and glow.changes(light) and spot.condition != "M3":
        glow = replace(glow, read_under=spot.condition or glow.read_under, black=None, correction=None)
        bare, readings = np.zeros((len(spectra), 1)), resampled(spectra, nm, glow.nm)
        spectra = spectra + resampled(glow.under(light, bare, readings) - readings, glow.nm, nm)
    lab = spectra_to_lab(spectra, nm, light)
    return lab if light.is_standard else to_adapted(lab, light)


def _stated(spot: Spot, press: Printer) -> Floats:
    """The Lab of its tints. Device values have the press's paper as their white."""
    values = spot.values
    if spot.space == "Lab":
        return values
    if spot.profile is None and spot.space != "RGB":
        ink = values if spot.space == "CMYK" else (1 - values) * CMYK.darkest_text
        return press.lab(own_ink(press, ink, CMYK))
    profile = Profile.parse(spot.profile, f"the profile of {spot.name}") if spot.profile else lcms.srgb_profile()
    return relative_to_absolute(lcms.transform(values, profile, lcms.lab_profile(), "relative"), press.paper)


def _from_paper(tints: Floats, lab: Floats, paper: Floats) -> Floats:
    """A whole ramp through the known tints. Where none is known, it takes even steps in Lab, much as ISO 20654 does.

    A ramp that starts from another white is moved to the paper, by less and less towards the solid.
    """
    if tints[0] > 0:
        return _interpolated(TINTS, np.append(0, tints), np.vstack([paper, lab]))
    ramp, span = _interpolated(TINTS, tints, lab), lab[-1] - lab[0]
    covered = np.clip((ramp - lab[0]) @ span / (span @ span), 0, 1) if span @ span > 1 else TINTS
    return ramp + np.outer(1 - covered, paper - lab[0])


def _interpolated(wanted: Floats, tints: Floats, lab: Floats) -> Floats:
    return np.stack([np.interp(wanted, tints, channel) for channel in lab.T], axis=-1)
