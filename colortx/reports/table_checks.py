"""Tests of a finished profile's tables, through Little CMS, each with the cause of a failure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.difference import de00
from colortx.colorimetry.spaces import absolute_to_relative
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.reports.verdict import Check
from colortx.separation import blends
from colortx.separation.black_point import cast_of, is_modest
from colortx.separation.channels import CHANNELS
from colortx.separation.separator import Separator
from colortx.separation.settings import NODES
from colortx.threads import together

_MIXES, _MODELLED_MIXES = 6000, 400
_HUES = ("red", "orange", "yellow", "lime", "green", "sea green", "cyan", "azure", "blue", "violet", "magenta", "rose")
_STEPS = 64
_BLENDS = (("sRGB", blends.SRGB, 0.5), ("ProPhoto RGB", blends.PROPHOTO, 1.0))  # Each has its limit in L*.
_AT_LIMIT = 0.1  # of ink
_DE00, _LIGHTNESS = "{:.2f} dE00", "{:.2f} L*"
_COARSE = " The coarser tables of --compact may add to it."
_DRAFT = "The coarse tables of a draft can miss by this much. Build it with normal tables to judge the printer."
_DRAFT_ALLOWANCE = (NODES["normal"].exact - 1) / (NODES["draft"].exact - 1)
"""A draft's nodes lie this many times as far apart, so it may miss by as many times the limit."""


def separated(profile: Profile, lab: Floats, intent: str = "relative") -> Floats:
    return lcms.transform(lab, lcms.lab_profile(), profile, intent)


def printed(profile: Profile, device: Floats) -> Floats:
    return lcms.transform(device, profile, lcms.lab_profile(), "relative")


class TableChecks:
    """The tests of a finished profile, which iterating runs. The separator is the one that it was made from."""

    def __init__(self, profile: Profile, separator: Separator, *, compact: bool) -> None:
        self._profile, self._separator, self._compact = profile, separator, compact
        self._inks, self._settings = separator.inks, separator.settings
        self._black = printed(profile, lcms.transform(np.zeros(3), lcms.srgb_profile(), profile, "perceptual"))
        # A step of one smallest dot is what --min-dot asks for, so blends and greys may show that much.
        dots = self._printed(self._settings.min_dot * np.eye(len(self._inks)))
        self._dot_lightness = max(100 - float(dots[:, 0].min()), 0)
        self._dot_colour = float(de00(dots, np.array([100.0, 0, 0])).max()) if self._settings.min_dot else 0

    def __iter__(self) -> Iterator[Check]:
        ink = np.random.default_rng(0).uniform(0, 1, (_MIXES, CHANNELS))
        sets = len(self._separator.channels.sets)
        ink[np.arange(_MIXES) // sets % 2 == 0] **= 2  # light tints are where inks drop out or jump
        ink = self._allowed(ink)
        for checks in together(
            lambda: [self._follows_printer(ink[:_MODELLED_MIXES]), *map(self._excusing, self._reach(ink))],
            lambda: [self._excusing(self._greys()), self._depth()] if self._separator.has_greys else [],
            lambda: [self._excusing(self._order(*blend)) for blend in _BLENDS],
        ):
            yield from checks

    def _follows_printer(self, ink: Floats) -> Check:
        own = absolute_to_relative(self._separator.printer.lab(ink), self._separator.paper)
        error = de00(own, self._printed(ink))
        cause = (
            f"The printer's colour changes too abruptly near {self._named(ink[error.argmax()])} for a table to follow. "
            "Check the chart's patches there."
        )
        return Check("Table against the model, worst mix", error.max(), 2.0, _DE00, cause + _COARSE * self._compact)

    def _reach(self, ink: Floats) -> Iterator[Check]:
        lab = self._printed(ink)
        error = self._round_trip(lab)
        cause = (
            f"Near {self._named(ink[error.argmax()])}, very different mixes print almost alike, and a table cannot "
            "blend between them."
        ) + " A lower ink limit may keep clear of them." * (not self._inks.is_rgb)
        cause = self._with_settings(cause, error.max())
        yield Check("Separation error on 99% of printable colours", np.percentile(error, 99), 2.0, _DE00, cause)
        yield Check("Separation error on the worst printable colour", error.max(), 4.0, _DE00, cause)

    def _greys(self) -> Check:
        darkest = max(self._black[0], self._separator.black.darkest_neutral) + 5
        greys = np.linspace([100, 0, 0], [min(darkest, 100), 0, 0], 256)
        error = self._round_trip(greys)
        cause = f"The inks blend unevenly into a grey of L* {greys[error.argmax(), 0]:.0f}. Check the chart's greys."
        cause = self._with_settings(cause, error.max())
        return Check("Worst grey", error.max(), 1.0 + self._dot_colour, _DE00, cause)

    def _depth(self) -> Check:
        steps = [np.linspace(0, 1, 1 if ink is None else 11) for ink in self._separator.base.channels.own]
        ink = self._allowed(mesh(*steps).reshape(-1, CHANNELS), self._separator.base)
        lab = self._printed(ink)
        lightness = np.where(is_modest(cast_of(lab, self._separator.paper)), lab[:, 0], np.inf)
        best = np.where(lightness < lightness.min() + 0.1, ink.sum(axis=1), np.inf).argmin()  # the plainest, to name
        if self._settings.neutral_black:
            cause = f"--neutral-black rules out {self._named(ink[best])}, which is darker with a modest cast."
        else:
            cause = f"Black misses {self._named(ink[best])}, which is darker. Check the chart's darkest patches."
        lighter = max(self._black[0] - lightness.min(), 0)
        return Check("Black's distance from the darkest", lighter, 2.0, _LIGHTNESS, cause)

    def _order(self, space: str, primaries: Floats, limit: float) -> Check:
        device = separated(self._profile, blends.blends(primaries, len(_HUES), _STEPS), "perceptual")
        lightness = printed(self._profile, device)[..., 0]
        fall = np.maximum.accumulate(lightness, axis=1) - lightness
        hue, step = np.unravel_index(fall.argmax(), fall.shape)
        blend = f"black to {_HUES[hue]}" if step <= _STEPS else f"{_HUES[hue]} to white"
        ink = self._inks.device_values(device[hue, step])
        more = self._printed(np.clip(ink + 0.1 * np.vstack([np.zeros(len(ink)), np.eye(len(ink))]), 0, 1))[:, 0]
        if not self._inks.is_rgb and ink.sum() > self._settings.ink_limit - _AT_LIMIT:
            why = f"the ink limit of {self._settings.ink_limit:.0%} cuts into the gamut"
        else:
            why = "more ink prints lighter" if more.max() > more[0] + 0.1 else "the gamut's edge turns too sharply"
        cause = f"A blend from {blend} turns darker near {self._named(ink)}, where {why}. Check that blend on a proof."
        cause = self._with_settings(cause, np.inf, fall.max())
        return Check(f"Reversal in {space} blends", fall.max(), limit + self._dot_lightness, _LIGHTNESS, cause)

    def _excusing(self, check: Check) -> Check:
        """The check of a table from colour to ink, excused if a draft's few nodes are enough to explain its miss."""
        if self._settings.is_draft and check.highest < check.value <= _DRAFT_ALLOWANCE * check.highest:
            return replace(check, cause=_DRAFT, excused=True)
        return check

    def _with_settings(self, cause: str, colour: float, lightness: float = np.inf) -> str:
        """Each ink is rounded by up to half a dot, so the dot explains errors of up to twice its own size."""
        if colour < 2 * self._dot_colour or lightness < 2 * self._dot_lightness:
            dot = 100 * self._settings.min_dot
            return f"Light tints are rounded to 0 or to the minimum dot of {dot:g}%. Lower that if the press allows."
        return cause + _COARSE * self._compact

    def _allowed(self, mixes: Floats, separator: Separator | None = None) -> Floats:
        """The printer's nearest mixes that the settings allow, for rows of four amounts. The sets take them in turn."""
        separator = separator or self._separator
        channels = separator.channels
        ink = np.zeros((len(mixes), len(channels)))
        for number in range(step := len(channels.sets)):
            ink[number::step] = channels.widened(mixes[number::step], number)
        ink = separator.to_ink(separator.allowed.impose(separator.to_tone(ink)))
        return channels.to_printer(np.where(ink < self._settings.min_dot, 0, ink))

    def _printed(self, ink: Floats) -> Floats:
        return printed(self._profile, self._inks.device_values(ink))

    def _round_trip(self, lab: Floats) -> Floats:
        return de00(lab, printed(self._profile, separated(self._profile, lab)))

    def _named(self, ink: Floats) -> str:
        return self._inks.mix_name(ink)
