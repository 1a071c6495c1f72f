"""Making a device link from RGB or a press to a printer, for `link` and `proof`."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from colortx.cache.results import cached, in_advance, step
from colortx.colorimetry.difference import Spread
from colortx.errors import ColortxError, naming, warn
from colortx.icc import lcms
from colortx.icc.container import Profile, creation_time, stated_time
from colortx.icc.link import colorants_of, link_profile
from colortx.icc.printer import is_printer
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.printers import PrinterInput
from colortx.inputs.viewing import Viewing
from colortx.measurements.chart import Chart
from colortx.measurements.inks import CMYK
from colortx.models.printer import Printer
from colortx.progress import starting
from colortx.proofing.grain import compared
from colortx.proofing.links import LinkSettings, SolvedLink
from colortx.proofing.metamerism import VISIBLE, mismatch, out_of_gamut, press_mixes
from colortx.proofing.refining import refined
from colortx.proofing.viewing import adapted
from colortx.reports.results import Linked
from colortx.separation.separator import Separator
from colortx.separation.settings import Separation
from colortx.threads import serial_algebra


@dataclass(frozen=True, eq=False)
class LinkEnds:
    """What a link is solved from, which a proof's spots and strip need too.

    Attributes:
        press, proofer: The source and the destination, able to tell their colours under the lights.
        unrefined: The destination before a measured proof corrected it.
        origin, destination: The separators of both ends, under the lights. An RGB source is its profile.
    """

    press: Printer
    proofer: Printer
    unrefined: Printer
    origin: Profile | Separator
    destination: Separator


@dataclass(frozen=True, eq=False)
class LinkChoice:
    """What a user asked of a device link.

    Attributes:
        settings: The intent, and what is to be kept pure.
        destination: The settings for ink and black, and the ICC version.
        measured: A measured proof to correct the link by.
        printed_with: The link that printed that proof.
        source_grain: The press's grain file.
        description: The link's name.
    """

    settings: LinkSettings = field(default_factory=LinkSettings)
    destination: PrinterChoice = field(default_factory=PrinterChoice)
    measured: Chart | None = None
    printed_with: Profile | None = None
    source_grain: Path | None = None
    description: str | None = None


class DeviceLink:
    """An ICC device link. What is asked of it is checked at once, and it is solved when it is first needed."""

    meanwhile: Sequence[Callable[[], object]] = ()
    """Work that the caller will need next, which another thread does while the link is solved."""

    def __init__(self, source: PrinterInput, destination: PrinterInput, viewing: Viewing, choice: LinkChoice) -> None:
        if (end := destination.profile) and not is_printer(end):
            cause = f"this {end.device_class} profile is for {end.space}, and a link's destination must be a printer."
            raise ColortxError(cause, end.name)
        self._to = to = destination.changed(choice.destination)
        settings = choice.settings
        settings.check(to.recipe.separation)
        self._rgb = rgb = _rgb_profile(source.profile)
        self._start = to if rgb else source.sharing(to)
        if rgb:
            _check_rgb(rgb, settings, viewing, refines=choice.measured is not None)
        elif viewing.given and settings.intent is None:
            settings = replace(settings, intent="absolute")
        if choice.source_grain and (rgb or to.recipe.separation.grain is None):
            raise ColortxError("comparing graininess needs a press as the source, and the other's file as --grain.")
        source_grain = choice.source_grain or source.recipe.separation.grain
        self._choice = replace(choice, settings=settings, destination=PrinterChoice(), source_grain=source_grain)
        self.viewing = viewing
        self.version = to.recipe.icc_version

    @functools.cached_property
    def linked(self) -> Linked:
        inputs = self._rgb or self._start, self._to, self.viewing, self._choice, stated_time()
        return cached("link", inputs, Linked, self._linked)

    @step
    def ends(self) -> LinkEnds:
        to = self._to
        start = self._start
        measured = self._choice.measured
        lights = self.viewing.lights
        with in_advance(lambda: start.readings == to.readings or start.printer):
            to.require_covered()
        _check_ends(to, None if self._rgb else start.printer, self._choice)
        press, unrefined = self.viewing.for_tables(start.printer, to.printer)
        proofer = unrefined
        starting("Sampling the printers", 0.4)
        with serial_algebra():
            origin = self._rgb or start.separator(adapted(press, lights))
            if measured is not None:
                if self._choice.printed_with:
                    sent = proofer.ink_set.device_values(lcms.through_link(measured.ink, self._choice.printed_with))
                else:
                    first = to.separator(adapted(proofer, lights))
                    sent = SolvedLink(origin, first, self._choice.settings).ink(measured.ink)
                with naming(measured.name):
                    proofer = refined(proofer, replace(measured, ink=sent.clip(0, 1), inks=proofer.inks))
            return LinkEnds(press, proofer, unrefined, origin, to.separator(adapted(proofer, lights)))

    def _linked(self) -> Linked:
        ends = self.ends
        with serial_algebra(), in_advance(*self.meanwhile):
            made = SolvedLink(ends.origin, ends.destination, self._choice.settings)
            match = self._match(made, ends.origin) if isinstance(ends.origin, Separator) else (None, {}, ())

        rgb = self._rgb
        first = (rgb.text("desc") or Path(rgb.name).stem) if rgb else self._start.recipe.description or ends.press.name
        names = first, self._to.recipe.description or ends.proofer.name
        usual_name = [" to ".join(names), *_settings_text(self._to, made), *self._remarks()]
        description = self._choice.description or ", ".join(usual_name)
        devices = [colorants_of(end) for end in (ends.origin, ends.destination)]
        data = link_profile(made.table, description, names, devices, made.how.intent, self.version, creation_time())
        inks = ends.proofer.ink_set
        limit = self._to.separation.ink_limit
        reached = min(float(inks.device_values(made.table.results).sum(axis=-1).max()), limit)
        how = made.how.intent, made.how.keep_black
        limits = inks.limited(limit), inks.limited(reached)
        changed, de00, saving = made.effect()
        return Linked(data, description, *how, *limits, changed, de00, saving, *match)

    def _match(self, made: SolvedLink, origin: Separator) -> tuple[float, dict[str, Spread], tuple[Any, ...]]:
        """How well a press is matched: its share out of gamut, the errors under each light, and the graininess."""
        press = self.ends.press
        proofer = self.ends.proofer
        if made.how.intent == "absolute" and (white := made.white_error()) > VISIBLE:
            warn(
                f"the white of {press.name} is out of reach of {proofer.name}, which misses it by {white:.1f} dE00 "
                f"under {self.viewing}. Ink cannot make paper lighter or give it a glow: choose a brighter paper."
            )
        missed = out_of_gamut(made.lab, origin, made.destination)
        grain = []
        if (file := self._choice.source_grain) and (own := self._to.separation.graininess):
            grain = compared(origin, self._start.graininess(file), lambda ink: own(made.ink(ink)))
        mixes = press_mixes(origin.channels.subsets, origin.settings.ink_limit)
        lights = self.viewing.lights if self.viewing.given else ()
        errors = {str(light): Spread.of(mismatch(press, mixes, proofer, made.ink(mixes), light)) for light in lights}
        return missed, errors, tuple(grain)

    def _remarks(self) -> list[str]:
        """For a default name: the models, the lights, the refining and the version, where they are not the usual."""
        printers = [self._to] if self._rgb else [self._start, self._to]
        remarks = [remark for end in printers for remark in end.recipe.remarks(end.printer)]
        if self.viewing.given:
            remarks.append(self.viewing.remark(self.ends.press, self.ends.unrefined))
        if self._choice.measured:
            remarks.append(f"refined by {self._choice.measured.name}")
        return [*remarks, "v4"] if self.version == 4 else remarks


def _rgb_profile(profile: Profile | None) -> Profile | None:
    """The source's profile, if it is for RGB and not for a printer of inks."""
    if profile and profile.space != "RGB" and not is_printer(profile):
        raise ColortxError(f"this is for {profile.space}, and a link starts from RGB or a printer.", profile.name)
    return profile if profile and profile.space == "RGB" else None


def _check_rgb(rgb: Profile, settings: LinkSettings, viewing: Viewing, *, refines: bool) -> None:
    if settings.pure_inks:
        raise ColortxError(f"{rgb.name} is RGB, and has no pure inks to keep. Leave that option out.")
    if refines or len(viewing.lights) > 1:
        raise ColortxError(f"{rgb.name} is RGB, and refining or several lights need a press as the source.")
    if is_printer(rgb) and not viewing.is_standard and rgb.adaptation is None:
        warn(f"{rgb.name} gives its colours under D50. To match that printer under {viewing}, build it for that light.")


def _check_ends(to: PrinterInput, source: Printer | None, choice: LinkChoice) -> None:
    """`source` is None for an RGB profile."""
    inks = to.printer.ink_set
    earlier = choice.printed_with
    proof = choice.measured
    if source is not None and source.ink_set.is_rgb:
        raise ColortxError(f"{source.name} takes RGB, and a link from RGB needs a profile. Build one, and give that.")
    if source is not None and proof is not None and source.inks != CMYK:
        raise ColortxError(f"{source.name} prints {source.ink_set.label}, and refining is for a CMYK press.")
    if inks.is_rgb and (choice.settings.keep_black or choice.settings.pure_inks):
        raise ColortxError(f"{to.printer.name} takes RGB, so no ink can be kept pure. Leave that option out.")
    if earlier and (earlier.space, earlier.connection_space) != ("CMYK", inks.space):
        spaces = f"{earlier.space} to {earlier.connection_space}"
        raise ColortxError(f"this links {spaces}. Give a CMYK to {inks.space} link.", earlier.name)
    if proof is not None and proof.inks != CMYK:
        raise ColortxError("refining needs the press's CMYK. Join it to that with `colortx merge`.", proof.name)


def _settings_text(to: PrinterInput, made: SolvedLink) -> list[str]:
    """For a default name. Where black follows the source's, the usual black generation goes without saying."""
    how = made.how
    text = to.separation_text
    follows = (how.keep_black or made.has_shifts) and made.is_from_cmyk and not how.adds_black
    if follows and to.separation.black_start is None and to.separation.black_limit == 1:
        text = text.replace(f", {Separation.black} black", "")
    if made.passes:
        return ["CMYK kept", text]
    parts = [f"{how.intent} with BPC" if how.bpc else how.intent]
    if how.expands:
        parts.append("expanded")
    parts.append(text)
    if how.keep_black:
        parts.append("black kept")
    if how.pure_inks:
        parts.append("primaries kept" if how.pure_inks == 1 else "secondaries kept")
    return parts
