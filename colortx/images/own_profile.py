"""The profile that an image's pixels are in, where the user names none."""

import contextlib
import functools
from collections.abc import Callable

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.difference import de76
from colortx.errors import ColortxError, warn
from colortx.icc import lcms
from colortx.icc.built_in import grey_profile
from colortx.icc.container import Profile
from colortx.images.image import Page
from colortx.images.signalling import named_profile
from colortx.measurements.inks import CMYK, InkSet
from colortx.models.ink_subsets import InkSubsets
from colortx.models.printer import Printer

_SAME_PRESS_DE76 = 2.0  # A profile that differs by a greater mean describes another press.
_OWN_CHART_DE76 = 1.0  # A profile lies closer than this to the chart that it was built from.


def stated_profile(page: Page) -> Profile | None:
    """The profile that an image carries, or that its metadata names."""
    space = page.encoding.space
    if space == "Lab":
        return lcms.lab_profile()
    if page.profile is not None:
        profile = _embedded_profile(page.profile, space)
        require_same_inks(page, profile.inks, "its embedded profile")
        return profile
    return named_profile(page.metadata) if space == "RGB" else None


def own_profile(page: Page, *, quiet: bool = False) -> Profile:
    """The profile that an image carries or names. Without one, RGB and grey are taken as sRGB and CMYK is refused."""
    if profile := stated_profile(page):
        return profile
    if (space := page.encoding.space) in lcms.INK_SPACES:
        raise ColortxError(f"this {space} image has no embedded profile. Name its printing condition with --from.")
    if not quiet:
        warn("it has no embedded profile, so it is taken as sRGB. Use --from if it is not.")
    return lcms.srgb_profile() if page.encoding.space == "RGB" else grey_profile()


def require_same_inks(page: Page, inks: InkSet, whose: str) -> None:
    """Refuse an image whose inks have other names than a profile's or a printer's, or another order."""
    if page.inks and not page.inks.is_numbered and not inks.is_numbered and page.inks != inks:
        raise ColortxError(
            f"its inks are {page.inks.label}, and those of {whose} are {inks.label}. Choose the profile with --from."
        )


def another_press_warning(page: Page, press: Printer) -> str:
    """A warning if ink that goes to the press unconverted carries another condition's profile, or else nothing."""
    with contextlib.suppress(ColortxError):  # Damage to a profile that is not used does no harm.
        own = own_profile(page)
        gap = gap_between(lambda ink: lcms.transform(ink, own, lcms.lab_profile(), "absolute"), press, own.inks)
        if gap > _SAME_PRESS_DE76:
            return (
                f"its profile, {own.text('desc')}, lies a mean of {gap:.0f} dE76 from {press.name}. Its ink values are "
                "sent to that press as they are. To keep its colours instead, convert it first."
            )
    return ""


def are_one_press(first: Printer, second: Printer) -> bool:
    """Whether two CMYK printers are as alike as a profile and the chart that it was built from."""
    return gap_between(first.lab, second) <= _OWN_CHART_DE76


def gap_between(colours: Callable[[Floats], Floats], press: Printer, inks: InkSet = CMYK) -> float:
    """The mean dE76 between a press, and a function that gives another's Lab for mixes of `inks`."""
    ink = InkSubsets.of_printer(press).shared_out(mesh(*[np.linspace(0, 0.75, 4)] * 4).reshape(-1, 4))
    names = press.inks if inks.is_numbered else inks
    ink = ink * np.isin(press.inks, names)
    return float(de76(colours(ink @ np.equal.outer(press.inks, names)), press.lab(ink)).mean())


@functools.lru_cache(maxsize=2)  # The pages of a file often share one profile.
def _embedded_profile(data: bytes, space: str) -> Profile:
    try:
        profile = Profile.parse(data, "the embedded profile")
        lcms.require_device(profile)
        lcms.transform(np.ones(lcms.CHANNELS[profile.space]), profile, lcms.lab_profile(), "relative")
    except ColortxError as error:
        raise ColortxError("its embedded profile is damaged or unsuitable. Give another with --from.") from error
    if profile.space != space:
        raise ColortxError(
            f"the image is {space}, but its embedded profile is for {profile.space}. Give the right one with --from."
        )
    return profile
