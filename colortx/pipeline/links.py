"""Making a device link from RGB or a press to a printer, for `link` and `proof`."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from colortx.cache.results import cached, in_advance, step
from colortx.colorimetry.difference import Spread
from colortx.errors import ColortxError, naming, warn
from colortx.icc import lcms
from colortx.icc.container import Profile, creation_time, stated_time
from colortx.icc.link import colorants_of, link_profile
from colortx.icc.printer import is_printer
from colortx.inputs.declaring import settings_from
from colortx.inputs.printers import PrinterInput, with_model
from colortx.inputs.recipe import Source
from colortx.inputs.sources import device_profile, open_link, without_strip_spots
from colortx.inputs.viewing import Viewing
from colortx.measurements.chart import Chart
from colortx.measurements.inks import CMYK
from colortx.models.printer import Printer
from colortx.progress import starting
from colortx.proofing.grain import compared
from colortx.proofing.links import Link, LinkSettings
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


class LinkJob:
    """The work of `link`. It checks the options, all of which must be there, at once, and solves when it is asked."""

    meanwhile: Sequence[Callable[[], object]] = ()
    """Uses of steps that the caller will need next. They are done while the link is solved."""

    def __init__(self, source: Source, destination: Source, options: Mapping[str, Any]) -> None:
        settings = settings_from(LinkSettings, options)
        if (end := device_profile(destination)) and not is_printer(end):
            raise ColortxError(
                f"this {end.device_class} profile is for {end.space}, and a link's destination must be a printer.",
                end.name,
            )
        source, destination = with_model(options, source, destination)
        self._to = to = PrinterInput(destination, {**options, "model": None, "condition": None})
        settings.check(to.recipe.separation)
        self._rgb = rgb = _rgb_profile(source)
        self._start = start = to if rgb else PrinterInput(source, sharing=to)
        self.viewing = viewing = Viewing.of(options, start, to)
        refine, printed_with = options["refine"], options["printed_with"]
        if refine is None and printed_with is not None:
            raise ColortxError(
                "the link that printed a proof serves only to refine. Give the measured proof with --refine."
            )
        if rgb:
            _check_rgb(rgb, settings, viewing, refines=refine is not None)
        elif viewing.given and settings.intent is None:
            settings = replace(settings, intent="absolute")
        strip = None if refine is None else PrinterInput(refine)
        self._measured = without_strip_spots(strip.chart) if strip else None
        self._earlier = None if printed_with is None else open_link(printed_with)
        given = options["source_grain"]
        self._source_grain = Path(given) if given is not None else None if rgb else start.recipe.separation.grain
        if given is not None and (rgb or to.recipe.separation.grain is None):
            raise ColortxError("comparing graininess needs a press as the source, and the other's file as --grain.")
        self._settings, self._description, self.version = settings, options["description"], to.recipe.icc_version

    @functools.cached_property
    def linked(self) -> Linked:
        ends = self._rgb or self._start, self._to, self.viewing, self._measured, self._earlier, self._source_grain
        return cached("link", (ends, self._settings, self._description, stated_time()), Linked, self._linked)

    @step
    def ends(self) -> LinkEnds:
        to, start, measured, lights = self._to, self._start, self._measured, self.viewing.lights
        with in_advance(*[lambda: start.printer] * (start.readings != to.readings)):
            to.require_covered()
        _check_ends(to, None if self._rgb else start.printer, self._settings, self._earlier, measured)
        press, unrefined = self.viewing.for_tables(start.printer, to.printer)
        proofer = unrefined
        starting("Sampling the printers", 0.4)
        with serial_algebra():
            origin = self._rgb or start.separator(adapted(press, lights))
            if measured is not None:
                if self._earlier:
                    sent = proofer.ink_set.device_values(lcms.through_link(measured.ink, self._earlier))
                else:
                    first = to.separator(adapted(proofer, lights))
                    sent = Link(origin, first, self._settings).ink(measured.ink)
                with naming(measured.name):
                    proofer = refined(proofer, replace(measured, ink=sent.clip(0, 1), inks=proofer.inks))
            return LinkEnds(press, proofer, unrefined, origin, to.separator(adapted(proofer, lights)))

    def _linked(self) -> Linked:
        ends, to, start, rgb, viewing = self.ends, self._to, self._start, self._rgb, self.viewing
        press, proofer = ends.press, ends.proofer
        with serial_algebra(), in_advance(*self.meanwhile):
            made = Link(ends.origin, ends.destination, self._settings)
            if not rgb and made.how.intent == "absolute" and (white := made.white_error()) > VISIBLE:
                warn(
                    f"the white of {press.name} is out of reach of {proofer.name}, which misses it by {white:.1f} dE00 "
                    f"under {viewing}. Ink cannot make paper lighter or give it a glow: choose a brighter paper."
                )
            missed, lights, grain = None, {}, []
            if isinstance(origin := ends.origin, Separator):
                missed = out_of_gamut(made.lab, origin, made.destination)
                if self._source_grain and (own := to.separation.graininess):
                    grain = compared(origin, start.graininess(self._source_grain), lambda ink: own(made.ink(ink)))
                mixes = press_mixes(origin.channels.subsets, origin.settings.ink_limit)
                for light in viewing.lights if viewing.given else ():
                    lights[str(light)] = Spread.of(mismatch(press, mixes, proofer, made.ink(mixes), light))

        first = (rgb.text("desc") or Path(rgb.name).stem) if rgb else start.recipe.description or press.name
        names = first, to.recipe.description or proofer.name
        description = self._description or ", ".join([" to ".join(names), *_settings_text(to, made), *self._remarks()])
        devices = [colorants_of(end) for end in (ends.origin, ends.destination)]
        data = link_profile(made.table, description, names, devices, made.how.intent, self.version, creation_time())
        limit, inks = to.separation.ink_limit, proofer.ink_set
        reached = inks.limited(min(float(inks.device_values(made.table.results).sum(axis=-1).max()), limit))
        how = made.how.intent, made.how.keep_black
        changed, de00, saving = made.effect()
        return Linked(
            data, description, *how, inks.limited(limit), reached, changed, de00, saving, missed, lights, tuple(grain)
        )

    def _remarks(self) -> list[str]:
        """For a default name: the models, the lights, the refining and the version, where they are not the usual."""
        printers = [self._to] if self._rgb else [self._start, self._to]
        remarks = [remark for end in printers for remark in end.recipe.remarks(end.printer)]
        remarks += [self.viewing.remark(self.ends.press, self.ends.unrefined)] * self.viewing.given
        remarks += [f"refined by {self._measured.name}"] if self._measured else []
        return remarks + ["v4"] * (self.version == 4)


def _rgb_profile(source: Source) -> Profile | None:
    """The source, if it is an RGB profile and not a printer of inks."""
    profile = device_profile(source)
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


def _check_ends(
    to: PrinterInput, source: Printer | None, settings: LinkSettings, earlier: Profile | None, proof: Chart | None
) -> None:
    """`source` is None for an RGB profile."""
    inks, name = to.printer.ink_set, to.printer.name
    if source is not None and source.ink_set.is_rgb:
        raise ColortxError(f"{source.name} takes RGB, and a link from RGB needs a profile. Build one, and give that.")
    if source is not None and proof is not None and source.inks != CMYK:
        raise ColortxError(f"{source.name} prints {source.ink_set.label}, and refining is for a CMYK press.")
    if inks.is_rgb and (settings.keep_black or settings.pure_inks):
        raise ColortxError(f"{name} takes RGB, so no ink can be kept pure. Leave that option out.")
    if earlier and (earlier.space, earlier.connection_space) != ("CMYK", inks.space):
        spaces = f"{earlier.space} to {earlier.connection_space}"
        raise ColortxError(f"this links {spaces}. Give a CMYK to {inks.space} link.", earlier.name)
    if proof is not None and proof.inks != CMYK:
        raise ColortxError("refining needs the press's CMYK. Join it to that with `colortx merge`.", proof.name)


def _settings_text(to: PrinterInput, made: Link) -> list[str]:
    """For a default name. Where black follows the source's, the usual black generation goes without saying."""
    how, text = made.how, to.separation_text
    follows = (how.keep_black or made.has_shifts) and made.is_from_cmyk and not how.adds_black
    if follows and to.separation.black_start is None and to.separation.black_limit == 1:
        text = text.replace(f", {Separation.black} black", "")
    pure = [f"{'primaries' if how.pure_inks == 1 else 'secondaries'} kept"] * bool(how.pure_inks)
    if made.passes:
        return ["CMYK kept", text]
    kind = how.intent + " with BPC" * how.bpc + ", expanded" * how.expands
    return [kind, text, *["black kept"] * how.keep_black, *pure]
