"""A CMYK profile as a Printer."""

import contextlib
from pathlib import Path

from colortx.arrays import Floats
from colortx.errors import ColortxError
from colortx.icc import lcms
from colortx.icc.container import Profile
from colortx.measurements.chart import CMYK, Chart
from colortx.measurements.patches import parse_chart
from colortx.models.printer import Printer


def embedded_chart(profile: Profile) -> Chart:
    """The measurements in a profile's `targ` tag."""
    text = profile.text("targ")
    if not text:
        raise ColortxError("this profile has no measurements embedded. Give the measurement file.")
    return parse_chart(text, Path(profile.name).stem)


class ProfilePrinter(Printer):
    """Answers from the profile's colorimetric table, as any other program would."""

    def __init__(self, profile: Profile) -> None:
        if profile.space != "CMYK":
            raise ColortxError(f"{profile.name}: this profile is for {profile.space}, and a printer needs a CMYK one.")
        lcms.require_device(profile)
        if "A2B1" not in profile.tags:  # Little CMS would answer from the perceptual table instead
            raise ColortxError(f"{profile.name}: this profile has no colorimetric table (A2B1). Give one that has.")
        self.profile, self.name, self.inks = profile, Path(profile.name).stem, CMYK
        with contextlib.suppress(ColortxError):  # the tables serve without measurements that we can read
            self.chart = embedded_chart(profile)

    def _lab(self, ink: Floats) -> Floats:
        return lcms.transform(ink, self.profile, lcms.lab_profile(), "absolute")
