"""An output profile as a Printer."""

import functools
import re
from pathlib import Path

from colortx.arrays import Floats
from colortx.calibration.curves import mark_of, marked, relabelled
from colortx.calibration.formats import carried_curves, carries_curves
from colortx.errors import ColortxError, in_silence
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.icc.embedded import embedded_patches
from colortx.measurements.chart import Chart
from colortx.measurements.conditions import chart_of
from colortx.measurements.header import CALIBRATED, MAIN_CONDITION
from colortx.models.printer import Printer, compare
from colortx.models.registry import MODELS

MODEL_KEYWORD = "COLORTX_MODEL"
"""The keyword, in the header of a profile's measurements, that names the kind of model fitted to them."""

CURVES_TAG = "ctxc"


def curves_mark_in(profile: Profile) -> str | None:
    """A profile's record of its calibration curves: our own tag, or else that of the measurements which it carries."""
    if CURVES_TAG in profile.tags:
        return profile.text(CURVES_TAG)
    chart = ProfilePrinter(profile).chart if is_printer(profile) and carries_curves(profile.text("targ")) else None
    return chart.keywords.get(CALIBRATED) if chart else None


def is_printer(profile: Profile) -> bool:
    return profile.space in lcms.INK_SPACES or (profile.space != "Lab" and profile.device_class == "output")


class ProfilePrinter(Printer):
    """A printer that predicts colour from a profile's colorimetric table, as any other program would."""

    is_profile = True

    def __init__(self, profile: Profile) -> None:
        if not is_printer(profile):
            raise ColortxError(
                f"this {profile.device_class} profile is for {profile.space}, and a printer needs an output profile.",
                profile.name,
            )
        lcms.require_device(profile)
        # Without that table, Little CMS would silently use the perceptual one.
        if "A2B1" not in profile.tags and ("A2B0" in profile.tags or "kTRC" not in profile.tags):
            raise ColortxError("this profile has no colorimetric table (A2B1). Give one that has.", profile.name)
        self.profile = profile
        self.name = Path(profile.name).stem
        self.inks = profile.inks

    @functools.cached_property
    def adaptation(self) -> Floats | None:  # type: ignore[override]
        return self.profile.adaptation

    @functools.cached_property
    def model_kind(self) -> str | None:  # type: ignore[override]
        named = re.search(rf'\n{MODEL_KEYWORD}\t"(.*)"', self.profile.text("targ"))
        return named[1] if named and named[1] in MODELS else None

    @property
    def curves_mark(self) -> str | None:
        return curves_mark_in(self.profile)

    @functools.cached_property
    def chart(self) -> Chart | None:  # type: ignore[override]
        """The embedded measurements, or None if they are unreadable. The tables work without them, so nothing warns.

        Where they can be taken in several ways, this is the one that the tables follow best.
        """
        try:
            with in_silence():
                charts = [chart for chart in self._charts() if chart.inks == self.inks]
        except ColortxError:
            return None
        if len(charts) < 2:
            return next(iter(charts), None)
        return min(charts, key=lambda chart: compare(self, chart).de00.mean)

    def _charts(self) -> list[Chart]:
        """The measurements under each condition that covers the chart, with and without any curves that they carry.

        Argyll's applycal puts the curves into the tables, and leaves the measurements as they were.
        """
        tables = embedded_patches(self.profile)
        charts = [usual := chart_of(tables)]
        if self.profile.adaptation is None and not any(MAIN_CONDITION in table.keywords for table in tables):
            full = [other.condition for other in usual.others if 2 * len(other) >= len(usual)]
            charts += [chart_of(tables, wanted=condition) for condition in full]
        if (curves := carried_curves(self.profile.text("targ"), usual.ink_set)) is None:
            return charts
        return [way for chart in charts for way in (marked(chart, mark_of(curves)), relabelled(chart, curves, None))]

    def _lab(self, ink: Floats) -> Floats:
        return lcms.transform(self.ink_set.device_values(ink), self.profile, lcms.lab_profile(), "absolute")


class OutputIntent(ProfilePrinter):
    """The profile in a PDF. Wherever a printer is taken, it counts as that profile's file would."""

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self.name = profile.name
