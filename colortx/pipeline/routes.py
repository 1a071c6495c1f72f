"""The three ways from any image's colours to one destination: a device link, two profiles, or a new separation."""

import functools
import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from colortx.cache.results import step
from colortx.calibration.curves import InkCurves, are_alike, marked_curves
from colortx.errors import ColortxError, naming, warn
from colortx.files import FilePath
from colortx.icc import lcms
from colortx.icc.built_in import lab_space_profile, one_intent_profile
from colortx.icc.container import Profile
from colortx.icc.printer import OutputIntent, ProfilePrinter, curves_mark_in, is_printer
from colortx.icc.sampling import own_ink_limit
from colortx.images import tables
from colortx.images.image import Page
from colortx.images.own_profile import are_one_press, own_profile, require_same_inks
from colortx.images.spots import Medium
from colortx.images.transform import Transform
from colortx.inputs.choices import InkChoice, LightChoice, PrinterChoice
from colortx.inputs.printers import PrinterInput, open_device, open_printer
from colortx.inputs.viewing import Viewing
from colortx.lut.curves import Curves
from colortx.lut.table import Table
from colortx.measurements.inks import CMYK, NO_INKS, InkSet
from colortx.models.printer import Printer
from colortx.progress import starting
from colortx.proofing.links import LinkSettings, SolvedLink
from colortx.proofing.viewing import Lights
from colortx.separation.separator import Separator
from colortx.threads import serial_algebra

_KEPT_TABLES = 8


@dataclass(frozen=True)
class RouteSettings:
    """The options that choose a route.

    Attributes:
        link: A device link to go through.
        curves, curves_file: Calibration curves to pass through last, and their file.
        linking: The intent, and what is to be kept pure.
        inks: The settings for ink and black that were given.
    """

    link: Profile | None = None
    curves: InkCurves | None = None
    curves_file: FilePath | None = None
    linking: LinkSettings = field(default_factory=LinkSettings)
    inks: InkChoice = field(default_factory=InkChoice)


def route_to(
    to: PrinterInput | None, source: PrinterInput | None = None, settings: RouteSettings | None = None
) -> "Route":
    """The route that the settings ask for. They are checked at once, and each table is made when it is first needed."""
    settings = settings or RouteSettings()
    if settings.link or (to is None and settings.curves):
        return LinkRoute(to, source, settings)
    if to is None:
        raise ColortxError("say what to convert to with --to (a profile, a printer, srgb or lab), or give a --link.")
    asked = settings.linking
    keeps_black = asked.keep_black and to.space != "GRAY"
    is_anew = settings.inks.given or keeps_black or asked.pure_inks or asked.expand
    return (SeparatingRoute if is_anew else ProfileRoute)(to, source, settings)


def _profile(end: PrinterInput) -> Profile:
    """The profile that one end is, or else one that is built for it."""
    if end.profile:
        return end.profile
    from colortx.pipeline.profiles import made_profile  # A plain conversion need not load all that builds a profile.

    made = made_profile(end, Viewing.of(LightChoice(), end))
    return Profile.parse(made.data, made.description)


class Route(ABC):
    """A way to one destination.

    Attributes:
        space: The colour space of the results.
        inks: Their inks' names, or none for RGB, grey and Lab.
        curves: The calibration curves that a file's inks pass through last, if any.
        has_destination: Whether the results' profile is known. A link alone names none.
        is_absolute: Whether the intent is absolute.
    """

    has_destination = True
    _source: PrinterInput | None = None
    _remedy = "Give the right profile with --from."

    def __init__(self, to: PrinterInput, space: str, inks: InkSet, settings: RouteSettings) -> None:
        self._to = to
        self._settings = settings
        self.space = space
        self.inks = inks if self.space in lcms.INK_SPACES else NO_INKS
        self.is_absolute = settings.linking.intent == "absolute"
        self.curves: Curves | None = None
        if curves := settings.curves:
            grey = curves.inks if len(curves.inks) == 1 else InkSet("K")
            with naming(settings.curves_file):
                self.curves = curves.for_inks(grey if self.space == "GRAY" else self.inks)

    @property
    def source(self) -> Profile | None:
        """The profile that the user says the images are in."""
        return None

    @property
    def origin(self) -> Profile | None:
        """That profile, or the link that they are to enter."""
        return self.source

    @step
    def destination(self) -> Profile:
        return _profile(self._to)

    @property
    def ink_limit(self) -> float | None:
        """What a CMYK destination allows, if it says. One table may stay well below it."""
        return None

    @functools.cached_property
    def medium(self) -> Medium:
        """The destination, for printing spot colours on it."""
        return Medium.of_profile(self.destination)

    def lit(self, profile: Profile) -> tuple[Printer, Lights]:
        """The printer that the source's or the destination's profile describes, and the lights that it is for."""
        end = self._source if profile is self.source else self._to if profile is self.destination else None
        if profile.adaptation is not None and end and not end.profile:
            viewing = Viewing.of(LightChoice(), end)
            return viewing.for_tables(end.printer)[0], viewing.lights
        if profile.adaptation is not None:
            warn(f"{profile.name} is for another light, and the spots keep their D50 colour. Give its recipe instead.")
        return ProfilePrinter(profile), Viewing.of(LightChoice()).lights

    @abstractmethod
    def starting_at(self, origin: Profile) -> Transform:
        """The conversion for pixels in this profile."""

    def prepare(self) -> Transform | None:
        """Make now what every image needs, so that a fault in it shows once. The table too, if the origin is given."""
        return self.starting_at(self.origin) if self.origin else None

    def separation_for(self, press: Profile) -> Profile | None:
        """The profile that separates a PDF's RGB, Lab and grey for the press that it is drawn for, as a picture's are.

        It is None where each object's own intent counts.
        """
        return None

    def for_page(self, page: Page, name: str, *, mixed: bool = False) -> Transform:
        """A page's conversion. Among `mixed` images, the user's source profile serves only those of its space."""
        given = self.origin
        space = page.encoding.space
        serves = given and (given.space == space or (given.space, space) == ("RGB", "GRAY"))
        if given is None or (mixed and not serves and given is self.source):
            with naming(name, warnings_too=True):
                given = own_profile(page)
            return self.starting_at(given)
        with naming(name):
            if not serves:
                is_short = space == "CMYK" and len(given.inks) > len(CMYK)
                own = f"{space} with {len(page.extras) or 'no'} extra channels" if is_short else space
                raise ColortxError(f"the image is {own}, but {given.name} is for {given.space}. {self._remedy}")
            require_same_inks(page, given.inks, given.name)
        found = self.starting_at(given)
        if given.space == space:
            return found
        return Transform("GRAY", found.destination, found.profile, tables.diagonal(found.table), inks=found.inks)

    def check_curves(self) -> None:
        """Make sure that the destination describes the press as it prints through the curves, or else say so."""
        if self.curves is None or not self.has_destination:
            return
        name = self.destination.name
        with naming(name):
            own = marked_curves(curves_mark_in(self.destination), self.destination.inks)
        if own is None:
            warn(
                f"{name} was not built with these curves, so the colours are right only if they bring the press to "
                "that condition. For the press's own profile, use `build --curves`."
            )
        elif not are_alike(own, self.curves):
            raise ColortxError(f"{name} was built with other curves. Give those, or build it again with these.")

    def _embedded(self) -> bytes:
        return (lab_space_profile() if self.destination is lcms.lab_profile() else self.destination).data


class LinkRoute(Route):
    """Through a device link. With curves alone, the link is one that changes nothing. `to` is only embedded."""

    def __init__(self, to: PrinterInput | None, source: PrinterInput | None, settings: RouteSettings) -> None:
        if link := settings.link:
            inks = link.output_inks
            self._remedy = "Give a link from that."
        else:
            assert settings.curves is not None
            inks = settings.curves.inks
            link = replace(lcms.identity_link(inks.space), name=str(settings.curves_file))
            self._remedy = "Separate it with --to as well."
        asked = replace(settings.linking, keep_black=settings.linking.keep_black or None)
        if settings.inks.given or asked != LinkSettings() or source is not None:
            raise ColortxError("a link has its source, intent and black built in. Leave out those options, or --link.")
        self._link = link
        self.has_destination = to is not None or link.connection_space == "Lab"
        if to is not None:
            own = to.inks
            if to.space != link.connection_space:
                raise ColortxError(f"{link.name} converts to {link.connection_space}, but --to is {to.space}.")
            if to.space != "GRAY" and not (inks.is_numbered or own.is_numbered) and own != inks:
                raise ColortxError(f"{link.name} leads to {inks.label}, but --to prints {own.label}.")
            inks = own if inks.is_numbered else inks
        super().__init__(to or open_device("lab"), link.connection_space, inks, settings)

    @property
    def origin(self) -> Profile:
        return self._link

    def starting_at(self, origin: Profile) -> Transform:
        return self._transform

    @functools.cached_property
    def _transform(self) -> Transform:
        profile = self._embedded() if self.has_destination else None
        table = tables.identity_table(self.space) if self._settings.link is None else tables.sampled_link(self._link)
        return Transform(self._link.space, self.space, profile, table, inks=self.inks)


class ProfileRoute(Route):
    """By the tables of the two profiles."""

    def __init__(self, to: PrinterInput, source: PrinterInput | None, settings: RouteSettings) -> None:
        super().__init__(to, to.space, to.inks, settings)
        self._source = source
        self._asked = settings.linking
        self._made: dict[bytes, Transform] = {}
        self._making = threading.RLock()
        if self._asked.keep_black and self.space == "GRAY" and self.is_absolute:
            raise ColortxError("keeping black in grey contradicts the absolute intent. Leave one of them out.")

    @functools.cached_property
    def source(self) -> Profile | None:
        if self._source is None:
            return None
        return self.destination if self._source is self._to else _profile(self._source)

    @functools.cached_property
    def ink_limit(self) -> float | None:
        return self._settings.inks.ink_limit or own_ink_limit(self.destination)

    def prepare(self) -> Transform | None:
        lcms.transform(np.zeros(3), lcms.lab_profile(), self.destination, "relative")
        return super().prepare()

    def starting_at(self, origin: Profile) -> Transform:
        with self._making:  # Several images may be converted at once.
            if origin.data not in self._made:
                if len(self._made) == _KEPT_TABLES:
                    del self._made[next(iter(self._made))]
                # Going through Lab would separate CMYK anew, and turn black text into four inks.
                same = origin.same_as(self.destination) and not self._settings.inks.given
                table = tables.identity_table(origin.space) if same else self._table(origin)
                self._made[origin.data] = Transform(origin.space, self.space, self._embedded(), table, same, self.inks)
            return self._made[origin.data]

    def separation_for(self, press: Profile) -> Profile | None:
        """On the way from that press to another, the options are for that way. Black to be kept must start as black."""
        asked = LinkSettings(self._asked.intent, self._asked.bpc, self._asked.keep_black or None)
        if press.space != "CMYK" or asked == LinkSettings():
            return None
        if self.space != "CMYK" or not are_one_press(ProfilePrinter(press), ProfilePrinter(self.destination)):
            if not asked.keep_black:
                return None
            asked = LinkSettings("relative", bpc=True, keep_black=True)
        lab = lcms.lab_profile()
        inverse = route_to(open_device(OutputIntent(press)), None, RouteSettings(linking=asked)).starting_at(lab).table
        return one_intent_profile(press.name, tables.profile_table(press, lab, "relative", False), inverse)

    def _table(self, origin: Profile) -> Table:
        if self._asked.keep_black and self.space == "GRAY":
            return tables.black_kept_in_grey(origin, self.destination)
        return tables.profile_table(origin, self.destination, self._asked.intent or "perceptual", self._asked.bpc)


class SeparatingRoute(ProfileRoute):
    """By a new separation for the destination, which follows the options for ink and black."""

    def __init__(self, to: PrinterInput, source: PrinterInput | None, settings: RouteSettings) -> None:
        super().__init__(to, source, settings)
        self._keeps_inks = bool(self._asked.keep_black or self._asked.pure_inks or self._asked.expand)
        suits_driver = set(settings.inks.given) == {"neutral_black"} and not self._keeps_inks
        if (to.profile and not is_printer(to.profile)) or (self.space == "RGB" and not suits_driver):
            raise ColortxError(f"the options for ink and black need a printer of inks, but --to is {self.space}.")
        self._to = to.changed(PrinterChoice(separation=settings.inks))
        self._source = self._to if source is to else source
        self._asked.check(self._to.recipe.separation)

    def prepare(self) -> Transform | None:
        return self.starting_at(self.source) if self.destination and self.source else None

    @functools.cached_property
    def medium(self) -> Medium:
        with serial_algebra():
            return Medium.of_separator(self._separator)

    def _table(self, origin: Profile) -> Table:
        if self._asked.keep_black and self.space == "GRAY":
            return super()._table(origin)
        if origin.space in ("RGB", "Lab", "CMYK"):
            return self._separated(origin)
        if origin.space != "GRAY" and self._keeps_inks:
            raise ColortxError(f"{origin.name} prints {origin.inks.label}, and only CMYK can be kept or expanded.")
        colours = tables.profile_table(origin, lcms.lab_profile(), self._asked.intent or "perceptual", self._asked.bpc)
        return colours.then(self.starting_at(lcms.lab_profile()).table)

    def _separated(self, origin: Profile) -> Table:
        """The table of a link from this profile, which never exists as a file."""
        starting(f"Separating anew from {origin.text('desc') or origin.name}")
        with serial_algebra():
            press = open_printer(ProfilePrinter(origin)) if origin.space == "CMYK" else None
            start = Separator(press.printer, press.separation) if press else origin
            # As by the profile's own table, colours are converted. Only `link` passes CMYK on to more inks unasked.
            more = press is not None and len(self.inks) > len(press.inks)
            settings = replace(self._asked, intent=self._asked.intent or "perceptual") if more else self._asked
            return SolvedLink(start, self._separator, settings).table

    @functools.cached_property
    def _separator(self) -> Separator:
        """Of the printer itself, unless the profile was built for another light, which only its tables then know."""
        relit = self.destination.adaptation is not None
        printer = ProfilePrinter(self.destination) if relit else self._to.printer.on_paper()
        return Separator(printer, self._to.separation)
