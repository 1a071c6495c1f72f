"""The glow of a paper's brighteners, and a chart as it reads under a light with more or less ultraviolet.

A reading is reflectance plus emission (Hersch 2008). Only the emission depends on the light's ultraviolet.
"""

import itertools
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from colortx.arrays import Floats, in_chunks
from colortx.colorimetry.light import FINE, Light, instrument_light
from colortx.colorimetry.spectra import resampled, spectra_to_lab, tristimulus_weights
from colortx.errors import ColortxError, warn
from colortx.measurements.chart import Chart
from colortx.measurements.fields import CONDITION
from colortx.measurements.header import ESTIMATED_CONDITION, SPECTRA_UNDER
from colortx.measurements.inks import MOST_AT_ONCE
from colortx.models.emission import paper_emission, through_ink, unevenness
from colortx.models.ramps import ramp_rows

ASSUMED_CONDITION = "M0"
"""The condition of a chart that states none. Instruments that predate the conditions have a tungsten lamp."""

BOTH_CHARTS, BOTH_PAPERS, ONE_READING, UNKNOWN = "both charts", "both papers", "one reading", "unknown"
"""The evidence of a glow, from the best: every mix or bare paper with and without ultraviolet, or only with it."""

_LAST_EMISSION = 540, 570  # Between these wavelengths, a difference between two readings stops counting as emission.
_FEWEST_PAIRS = 12
_DEGREE = 4  # of the polynomial in the inks that takes the estimate to what was measured
_RIDGES = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0)
_OUTLIER = 8.0  # A pair of readings that misses by this many medians is left out.
_OTHER_SHEET, _OTHER_PRINT = 0.015, 0.05  # Mean differences in reflectance beyond 600 nm, where nothing glows.
_FAINT = 0.01  # A paper whose emission stays under this reflectance has no brighteners.
_ROUNDS = 3
# `through_ink` gives a grey as much density in the ultraviolet as by reflection. Opaque dots have only half of that.
_SPARED, _USUALLY_SPARED = np.linspace(0, 0.5, 11), 0.25
_USUAL_BLACK = np.array([[0, 0.25, 0.5, 0.75, 1], [0, 0.5, 1.2, 2.1, 3.5]])  # amounts, and their natural densities
_SMOOTH_NM = 15.0


@dataclass(frozen=True, eq=False)
class Glow:
    """What a paper emits under each ink mix, from the best evidence that its chart has.

    Attributes:
        evidence: BOTH_CHARTS, BOTH_PAPERS, ONE_READING or UNKNOWN.
        excited: The condition, M0 or M1, whose lamp the emission is for.
        read_under: The condition of the chart's main readings, or None if that is only assumed.
        nm: The wavelengths.
        paper, emission: Bare paper's reflectance without its glow, and its glow as a reflectance factor.
        black: For a printer with black ink: amounts of it, and the ultraviolet density that each is `spared`.
        correction: With both charts, the coefficients that take the estimate through ink to what was measured.
        black_ink: The channel of the black ink.
    """

    evidence: str
    excited: str
    read_under: str | None
    nm: Floats
    paper: Floats
    emission: Floats
    black: Floats | None = None
    correction: Floats | None = None
    black_ink: int = -1

    @classmethod
    def of(cls, chart: Chart) -> Self | None:
        """The glow of a chart's paper, or None if it lacks spectra or bare paper, or is already for some light."""
        if chart.wavelengths is None or (paper := _paper_of(chart, chart.wavelengths)) is None:
            return None
        if SPECTRA_UNDER in chart.keywords:
            return None
        nm, main = chart.wavelengths, chart.condition or ASSUMED_CONDITION
        readings = {other.condition: other for other in chart.others if _paper_of(other, nm) is not None}
        if ESTIMATED_CONDITION not in chart.keywords or not readings:
            readings[main] = chart
        excited = next((name for name in (main, "M1", "M0") if name in readings and name in ("M0", "M1")), None)
        if excited is None or main == "M3":
            return cls(UNKNOWN, "M1", main, nm, paper, np.zeros(len(nm)))
        glowing = _paper_of(readings[excited], nm)
        assert glowing is not None
        if "M2" not in readings:
            emission = paper_emission(glowing, nm)
            return cls(ONE_READING, excited, chart.condition, nm, glowing - emission, emission)._with_black(
                readings[excited]
            )
        return cls(BOTH_PAPERS, excited, main, nm, glowing, np.zeros(len(nm)))._measured(
            readings[excited], readings["M2"]
        )

    @property
    def is_visible(self) -> bool:
        """Whether the paper has brighteners to speak of."""
        return bool(self.emission.max() > _FAINT)

    def changes(self, light: Light) -> bool:
        """Whether spectra under this light differ from the chart's readings."""
        return light.sets_glow and bool(self.emission.any())

    def emitted(self, ink: Floats, readings: Floats) -> Floats:
        """The emission under `excited`, for rows of ink and their spectra under the chart's main condition."""
        held = self._as_read(self.read_under or ASSUMED_CONDITION)
        return self._emitted(ink, readings, held)

    def shift(self, light: Light) -> Floats:
        """The matrix from `emitted` to what must be added to the readings, to get the spectra under a light."""
        return self._seen_under(light) - self._as_read(self.read_under or ASSUMED_CONDITION)

    def under(self, light: Light, ink: Floats, readings: Floats) -> Floats:
        """The spectra that an instrument with this light as its lamp would read."""
        return readings + self.emitted(ink, readings) @ self.shift(light) if self.changes(light) else readings

    def _emitted(self, ink: Floats, readings: Floats, held: Floats) -> Floats:
        """`held` is the matrix from the emission to the part of it that is in the readings."""

        def rows_of(rows: Floats) -> Floats:
            mixes, spectra = np.hsplit(rows, [ink.shape[1]])
            left = self._left(mixes, spectra, held)
            return self.emission * left + (0 if self.correction is None else self._terms(mixes, left) @ self.correction)

        return in_chunks(rows_of, np.hstack([ink, readings]))

    def _left(self, ink: Floats, readings: Floats, held: Floats) -> Floats:
        """`through_ink` for readings that hold some glow, which is taken out in a few rounds."""
        left = np.clip(readings / (self.paper + self.emission @ held), 0, 1) ** 1.5
        spared = np.zeros(len(ink)) if self.black is None else np.interp(ink[:, self.black_ink], *self.black)
        for _ in range(_ROUNDS):
            left = through_ink(readings - (self.emission * left) @ held, self.paper, self.nm, spared)
        return left

    def _with_black(self, glowing: Chart) -> Self:
        """This glow, with as much ultraviolet passing black ink as leaves the spectra of the black ramp even."""
        if (at := glowing.ink_set.black) is None:
            return self
        ramp, glow = glowing.rows(ramp_rows(glowing.ink, at)).averaged(), replace(self, black_ink=at)
        spectra = resampled(np.asarray(ramp.spectra), np.asarray(ramp.wavelengths), self.nm)
        green = spectra[:, np.abs(self.nm - 550).argmin()].clip(1e-3)
        black, tints = np.array([ramp.ink[:, at], np.log(green[0] / green)]), np.abs(green / green[0] - 0.5) < 0.35
        if not tints.any() or not self.is_visible:
            return replace(glow, black=_USUAL_BLACK * [[1], [_USUALLY_SPARED]])

        def badness(glow: Self) -> float:
            emitted = glow._emitted(ramp.ink[tints], spectra[tints], np.eye(len(self.nm)))
            return unevenness(spectra[tints] - emitted, self.paper, self.nm)

        return min((replace(glow, black=black * [[1], [share]]) for share in _SPARED), key=badness)

    def _terms(self, ink: Floats, left: Floats) -> Floats:
        """Products of the inks, scaled by the estimated glow. So they are 0 on bare paper, and small in the shadows."""
        inks = range(ink.shape[1])
        degree = _DEGREE if len(inks) <= MOST_AT_ONCE else _DEGREE - 1  # More inks have far more products.
        powers = [chosen for n in range(degree) for chosen in itertools.combinations_with_replacement(inks, n + 1)]
        products = np.column_stack([ink[:, chosen].prod(axis=1) for chosen in map(list, powers)])
        return products * np.sqrt(left[:, [np.abs(self.nm - 440).argmin()]])

    def _measured(self, glowing: Chart, plain: Chart) -> Self:
        """This glow, with the emission that the difference between the readings with and without ultraviolet shows."""
        ink, first, second = _pairs(glowing, plain, self.nm)
        red = float(np.abs(first - second)[:, self.nm >= 600].mean())
        both = f"the {self.excited} and M2 readings of {glowing.name}"
        if red > _OTHER_PRINT:
            raise ColortxError(f"{both} differ in the red, where nothing glows. Give two readings of one print.")
        if red > _OTHER_SHEET:
            warn(f"{both} differ a little in the red, where nothing glows. Read the same sheet under both conditions.")
        difference = (first - second) * np.interp(self.nm, _LAST_EMISSION, (1, 0))
        if np.interp(440, self.nm, difference[0]) < -2 * _FAINT:
            raise ColortxError(f"{both} show the paper bluer without ultraviolet. Check that they are not swapped.")
        glow = replace(self, paper=first[0] - difference[0], emission=difference[0])._with_black(glowing)
        if len(ink) < _FEWEST_PAIRS:
            return glow
        # The correction is fitted to the estimate that it will later be added to, which is from the main readings.
        left = glow._left(ink, second if self.read_under == "M2" else first, glow._as_read(str(self.read_under)))
        terms, errors, kept = glow._terms(ink, left), difference - glow.emission * left, np.ones(len(ink), bool)
        for _ in range(2):
            correction = _ridge_fit(terms[kept], errors[kept])
            misses = np.linalg.norm(errors - terms @ correction, axis=1)
            kept = misses <= max(_OUTLIER * np.median(misses), 2 * _FAINT)
        return replace(glow, evidence=BOTH_CHARTS, correction=correction)

    def _as_read(self, condition: str) -> Floats:
        if condition == self.excited:
            return np.eye(len(self.nm))
        return self._seen_under(instrument_light(condition))

    def _seen_under(self, light: Light) -> Floats:
        """The matrix from the emission under `excited` to the reflectance factor that it adds under a light.

        The glow keeps its colour, and grows with the ultraviolet. As a reflectance factor it is divided by the light's
        own spectrum, which is smoothed for that. A last small term makes the colour exact for a light with lines.
        """
        lamp, bands = replace(instrument_light(self.excited), observer=light.observer), tuple(self.nm)
        smoothing = np.exp(-0.5 * ((FINE[:, None] - self.nm) / _SMOOTH_NM) ** 2)
        theirs, ours = (each.per_luminance @ smoothing for each in (lamp, light))
        scaling = np.diag(theirs / np.maximum(ours, 0.02 * ours.max()))
        wanted, seen, smooth = (tristimulus_weights(bands, each) for each in (lamp, light, None))
        exact = scaling + (wanted - scaling @ seen) @ np.linalg.solve(smooth.T @ seen, smooth.T)
        return exact * light.ultraviolet / lamp.ultraviolet


def chart_under(chart: Chart, light: Light, glow: Glow | None = None) -> Chart:
    """The chart as an instrument with that light as its lamp reads it. `glow` is its paper's, if known otherwise."""
    if light.is_standard:
        return chart
    if chart.spectra is None or chart.wavelengths is None:
        raise ColortxError(f"{chart.name} has no spectra, so its colours under {light} are unknown. Measure spectra.")
    spectra, nm, keywords = chart.spectra, chart.wavelengths, {**chart.keywords}
    if light.sets_glow and (glow := glow or Glow.of(chart)) and glow.changes(light):
        readings, keywords[SPECTRA_UNDER] = resampled(spectra, nm, glow.nm), str(light)
        spectra = spectra + resampled(glow.under(light, chart.ink, readings) - readings, glow.nm, nm)
    return replace(chart, lab=spectra_to_lab(spectra, nm, light), spectra=spectra, keywords=keywords)


def as_if_measured(chart: Chart, condition: str) -> Chart:
    """An estimate of the chart under a condition that it was not read under. It keeps the readings as its `others`."""
    glow, there = Glow.of(chart), " and ".join(sorted(str(each.condition) for each in (chart, *chart.others)))
    if glow is None or glow.evidence == UNKNOWN or condition == "M3" or chart.spectra is None:
        why = "That takes spectra of the chart and its bare paper, under M0 or M1"
        why = "A polariser's effect cannot be estimated" if condition == "M3" else why
        raise ColortxError(f"it has no {condition} measurements: only {there}. {why}. Change or leave out --condition.")
    spectra = chart.spectra + glow.emitted(chart.ink, chart.spectra) @ glow.shift(instrument_light(condition))
    keywords = {**chart.keywords, CONDITION: condition, ESTIMATED_CONDITION: f"{condition}, estimated from {there}"}
    keywords = {key: text for key, text in keywords.items() if key not in ("FILTER", "MEASUREMENT_SOURCE")}
    others = (replace(chart, others=()), *chart.others)
    return replace(chart, spectra=spectra, lab=spectra_to_lab(spectra, glow.nm), keywords=keywords, others=others)


def _ridge_fit(terms: Floats, values: Floats) -> Floats:
    """Least squares, held towards 0 as firmly as best predicts each row from the others."""

    def fitted(ridge: float) -> tuple[float, Floats]:
        solver = np.linalg.solve(terms.T @ terms + ridge * np.eye(terms.shape[1]), terms.T)
        misses = np.linalg.norm(values - terms @ (solver @ values), axis=1) / (1 - (terms * solver.T).sum(axis=1))
        return float(misses.mean()), solver @ values

    return min(map(fitted, _RIDGES), key=lambda found: found[0])[1]


def _paper_of(chart: Chart, nm: Floats) -> Floats | None:
    """The median spectrum of a chart's bare paper at these wavelengths, or None if it has none."""
    bare = ~chart.ink.any(axis=1)
    if chart.spectra is None or chart.wavelengths is None or not np.any(bare):
        return None
    return resampled(np.median(chart.spectra[bare], axis=0), chart.wavelengths, nm)


def _pairs(first: Chart, second: Chart, nm: Floats) -> tuple[Floats, Floats, Floats]:
    """The mixes that two charts share, with bare paper first, and each chart's mean spectra of them."""
    charts = [chart.measured.averaged() for chart in (first, second)]
    rows = [{tuple(mix): row for row, mix in enumerate(chart.ink.round(3).tolist())} for chart in charts]
    shared = sorted(mix for mix in rows[0].keys() & rows[1].keys() if any(mix))

    def spectra(whole: Chart, chart: Chart, row_of: dict[tuple[float, ...], int]) -> Floats:
        inked = resampled(np.asarray(chart.spectra)[[row_of[mix] for mix in shared]], np.asarray(chart.wavelengths), nm)
        return np.vstack([np.array(_paper_of(whole, nm)), inked])

    ink = np.array([(0.0,) * len(first.inks), *shared])
    return ink, spectra(first, charts[0], rows[0]), spectra(second, charts[1], rows[1])
