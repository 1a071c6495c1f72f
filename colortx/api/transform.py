"""transform: the table that takes pixels from their profile to the one that a user asked for."""

import functools
import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from colortx.api.public import public
from colortx.cache.results import step
from colortx.calibration.curves import are_alike
from colortx.errors import ColortxError, naming, warn
from colortx.icc import lcms
from colortx.icc.built_in import lab_space_profile, one_intent_profile
from colortx.icc.container import Profile
from colortx.icc.printer import OutputIntent, ProfilePrinter, calibration_of, is_printer
from colortx.icc.sampling import own_ink_limit
from colortx.images import tables
from colortx.images.own_profile import are_one_press
from colortx.images.spots import Medium
from colortx.images.transform import Transform
from colortx.inputs.declaring import given_for, settings_from
from colortx.inputs.options import TransformOptions
from colortx.inputs.printers import PrinterInput, shared
from colortx.inputs.recipe import Source
from colortx.inputs.sources import device_profile, open_curves, open_link
from colortx.inputs.viewing import Viewing
from colortx.lut.curves import Curves
from colortx.lut.table import Table
from colortx.measurements.inks import NO_INKS, InkSet
from colortx.models.printer import Printer
from colortx.progress import starting
from colortx.proofing.links import Link, LinkSettings
from colortx.proofing.viewing import Lights, on_paper
from colortx.separation.separator import Separator
from colortx.separation.settings import Separation
from colortx.threads import serial_algebra

_KEPT_TABLES = 8


@public
def transform(source: Source | None = None, to: Source | None = None, **options: Unpack[TransformOptions]) -> Transform:
    """Prepare a conversion for arrays of pixels.

    With any option for ink or black, colours are separated anew, and not by the profile's table.

    Args:
        source: The pixels' profile: an ICC file, "srgb", "grey", "lab", or any printer that `build` takes.
        to: The profile to convert to, given in the same way.

    Returns:
        A function of arrays, which can be pickled and shared between threads.

    Example:
        >>> import colortx
        >>> to_lab = colortx.transform("srgb", "lab", intent="relative")
        >>> to_lab([1.0, 0.0, 0.0]).round().tolist()
        [54.0, 81.0, 70.0]
    """
    if (prepared := Route(source, to, options).prepare()) is None:
        raise ColortxError("say what to convert from: a profile, a printer, srgb, grey or lab.")
    return prepared


class Route:
    """The way from any image's colours to one destination.

    It checks the options of `transform` at once, and makes each profile and table when that is first needed.

    Attributes:
        link: The device link to convert through, if one is given.
        curves: The calibration curves that a file's inks pass through last, if any.
        only_curves: Whether they are all that is asked for. The link then changes nothing.
        space: The colour space of the results.
        inks: Their inks' names, or none for RGB, grey and Lab.
        has_destination: Whether their profile is known. A link alone names none.
        is_absolute: Whether the intent is absolute.
        inputs: The files that no output may replace.
    """

    def __init__(self, source: Source | None, to: Source | None, options: Mapping[str, Any]) -> None:
        link, self._inks = options.get("link"), given_for(Separation, options)
        self._settings = settings = settings_from(LinkSettings, options)
        curves = None if options.get("curves") is None else open_curves(options["curves"])
        if to is None and link is None and curves is None:
            raise ColortxError(
                "say what to convert to with --to (a profile, a printer, srgb or lab), or give a --link."
            )
        self.link = None if link is None else open_link(link)
        self.only_curves = to is None and link is None
        if self.only_curves and curves:
            self.link = replace(lcms.identity_link(curves.inks.space), name=str(options["curves"]))
        if self.link and (
            self._inks
            or replace(settings, keep_black=settings.keep_black or None) != LinkSettings()
            or source is not None
        ):
            raise ColortxError("a link has its source, intent and black built in. Leave out those options, or --link.")
        self._to = "lab" if to is None else shared(to)
        self._source = None if source is None else self._to if source == to else shared(source)
        self._made: dict[bytes, Transform] = {}
        self._making = threading.RLock()
        self.inputs: list[object] = [link, source, to, options.get("curves"), options.get("grain")]
        self.inputs += [file for end in (self._source, self._to) for file in getattr(end, "inputs", ())]

        given = device_profile(self._to)
        self.space: str = given.space if given else PrinterInput(self._to).inks.space
        inks = given.inks if given else PrinterInput(self._to).inks
        if self.link and (to is None or not self.link.output_inks.is_numbered):
            if (
                to is not None
                and self.link.connection_space == self.space
                and not inks.is_numbered
                and inks != self.link.output_inks
                and self.space != "GRAY"
            ):
                raise ColortxError(
                    f"{self.link.name} leads to {self.link.output_inks.label}, but --to prints {inks.label}."
                )
            inks = self.link.output_inks
        if self.link and to is None:
            self.space = self.link.connection_space
        inks = curves.inks if curves and self.only_curves else inks
        self.inks = inks if self.space in lcms.INK_SPACES else NO_INKS
        self.curves: Curves | None = None
        if curves:
            is_single = self.space == "GRAY" and len(curves.inks) == 1
            with naming(options["curves"]):
                self.curves = curves.for_inks(
                    curves.inks if is_single else InkSet("K") if self.space == "GRAY" else self.inks
                )
        if self.link and self.link.connection_space != self.space:
            raise ColortxError(f"{self.link.name} converts to {self.link.connection_space}, but --to is {self.space}.")
        self.has_destination, self.is_absolute = to is not None or self.space == "Lab", settings.intent == "absolute"
        self._black_to_grey = bool(settings.keep_black) and self.space == "GRAY"
        if self._black_to_grey and settings.intent == "absolute":
            raise ColortxError("keeping black in grey contradicts the absolute intent. Leave one of them out.")
        keeps_inks = bool((settings.keep_black and not self._black_to_grey) or settings.pure_inks or settings.expand)
        self._anew = bool(self._inks) or keeps_inks
        suits_driver = set(self._inks) == {"neutral_black"} and not keeps_inks
        if self._anew and not ((given is None or is_printer(given)) and (self.space != "RGB" or suits_driver)):
            raise ColortxError(f"the options for ink and black need a printer of inks, but --to is {self.space}.")
        if self._anew:
            settings.check(PrinterInput(self._to, self._inks).recipe.separation)

    @functools.cached_property
    def source(self) -> Profile | None:
        if self._source is None:
            return None
        return self.destination if self._source is self._to else _profile(self._source, {})

    @step
    def destination(self) -> Profile:
        return _profile(self._to, self._inks)

    @functools.cached_property
    def through_link(self) -> Transform:
        assert self.link is not None
        profile = self._embedded() if self.has_destination else None
        table = tables.identity_table(self.space) if self.only_curves else tables.sampled_link(self.link)
        return Transform(self.link.space, self.space, profile, table, inks=self.inks)

    def check_curves(self) -> None:
        """Make sure that the destination describes the press as it prints through the curves, or else say so."""
        if self.curves is None or not self.has_destination:
            return
        own, name = calibration_of(self.destination), self.destination.name
        if own is None:
            warn(
                f"{name} was not built with these curves, so the colours are right only if they bring the press to "
                "that condition. For the press's own profile, use `build --curves`."
            )
        elif not are_alike(own, self.curves):
            raise ColortxError(f"{name} was built with other curves. Give those, or build it again with these.")

    def prepare(self) -> Transform | None:
        """Make now what every image needs, so that a fault in it shows once. The table too, if the source is given."""
        if self.link:
            return self.through_link
        destination = self.destination
        if not self._anew:
            lcms.transform(np.zeros(3), lcms.lab_profile(), destination, "relative")
        return self.starting_at(self.source) if self.source else None

    def starting_at(self, origin: Profile) -> Transform:
        """The conversion for pixels in this profile."""
        with self._making:  # Several images may be converted at once.
            if origin.data not in self._made:
                if len(self._made) == _KEPT_TABLES:
                    del self._made[next(iter(self._made))]
                # Going through Lab would separate CMYK anew, and turn black text into four inks.
                same = origin.same_as(self.destination) and not self._inks
                table = tables.identity_table(origin.space) if same else self._table(origin)
                self._made[origin.data] = Transform(origin.space, self.space, self._embedded(), table, same, self.inks)
            return self._made[origin.data]

    def separation_for(self, press: Profile) -> Profile | None:
        """The profile that separates a PDF's RGB, Lab and grey for the press that it is drawn for, as a picture's are.

        It is None where each object's own intent counts: if no option asks otherwise, or if the options are for the
        way from that press to another. Black that is to be kept on that way must be black alone from the start.
        """
        asked = self._settings
        if self.link or press.space != "CMYK" or not (asked.intent or asked.bpc or asked.keep_black):
            return None
        if self.space == "CMYK" and are_one_press(ProfilePrinter(press), ProfilePrinter(self.destination)):
            options = {"intent": asked.intent, "bpc": asked.bpc, "keep_black": asked.keep_black}
        elif asked.keep_black:
            options = {"intent": "relative", "bpc": True, "keep_black": True}
        else:
            return None
        lab = lcms.lab_profile()
        inverse = Route(None, OutputIntent(press), options).starting_at(lab).table
        return one_intent_profile(press.name, tables.profile_table(press, lab, "relative", False), inverse)

    def lit(self, profile: Profile) -> tuple[Printer, Lights]:
        """The printer that the source's or the destination's profile describes, and the lights that it is for."""
        end = self._source if profile is self.source else self._to if profile is self.destination else None
        if profile.adaptation is not None and end is not None and not device_profile(end):
            viewing = Viewing.of({}, press := PrinterInput(end))
            return viewing.for_tables(press.printer)[0], viewing.lights
        if profile.adaptation is not None:
            warn(f"{profile.name} is for another light, and the spots keep their D50 colour. Give its recipe instead.")
        return ProfilePrinter(profile), Viewing.of({}).lights

    @functools.cached_property
    def ink_limit(self) -> float | None:
        """What a CMYK destination allows, if it says. One table may stay well below it."""
        return None if self.link else self._inks.get("ink_limit") or own_ink_limit(self.destination)

    @functools.cached_property
    def medium(self) -> Medium:
        """The destination, for printing spot colours on it."""
        if not self._anew:
            return Medium.of_profile(self.destination)
        with serial_algebra():
            return Medium.of_separator(self._separator)

    def _table(self, origin: Profile) -> Table:
        intent, bpc = self._settings.intent or "perceptual", self._settings.bpc
        if self._black_to_grey:
            return tables.black_kept_in_grey(origin, self.destination)
        if not self._anew:
            return tables.profile_table(origin, self.destination, intent, bpc)
        if origin.space in ("RGB", "Lab", "CMYK"):
            return self._separated(origin)
        if origin.space != "GRAY" and (self._settings.keep_black or self._settings.pure_inks or self._settings.expand):
            raise ColortxError(f"{origin.name} prints {origin.inks.label}, and only CMYK can be kept or expanded.")
        colours = tables.profile_table(origin, lcms.lab_profile(), intent, bpc)
        return colours.then(self.starting_at(lcms.lab_profile()).table)

    def _separated(self, origin: Profile) -> Table:
        """The table of a link from this profile, which never exists as a file."""
        starting(f"Separating anew from {origin.text('desc') or origin.name}")
        with serial_algebra():
            press = PrinterInput(ProfilePrinter(origin)) if origin.space == "CMYK" else None
            start = Separator(press.printer, press.separation) if press else origin
            # As by the profile's own table, colours are converted. Only `link` passes CMYK on to more inks unasked.
            more = press is not None and len(self.inks) > len(press.inks)
            settings = replace(self._settings, intent=self._settings.intent or "perceptual") if more else self._settings
            return Link(start, self._separator, settings).table

    @functools.cached_property
    def _separator(self) -> Separator:
        """Of the printer itself, unless the profile was built for another light, which only its tables then know."""
        press = PrinterInput(self._to, self._inks)
        relit = self.destination.adaptation is not None
        return Separator(ProfilePrinter(self.destination) if relit else on_paper(press.printer), press.separation)

    def _embedded(self) -> bytes:
        return (lab_space_profile() if self.destination is lcms.lab_profile() else self.destination).data


def _profile(end: Source, options: dict[str, Any]) -> Profile:
    """The profile that one end is, or else one that is built for it."""
    if profile := device_profile(end):
        return profile
    from colortx.api.made_profile import made_profile  # A plain conversion need not load all that builds a profile.

    press = PrinterInput(end, options)
    made = made_profile(press, Viewing.of({}, press))
    return Profile.parse(made.data, made.description)
