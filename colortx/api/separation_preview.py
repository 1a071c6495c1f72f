"""What the page in the browser shows of a separation while its settings change. Only that much is solved."""

import itertools

import numpy as np

from colortx.arrays import Floats
from colortx.colorimetry.spaces import relative_to_absolute
from colortx.icc import lcms, sampling
from colortx.images.image import Reading, whole
from colortx.images.preview import shrunk
from colortx.inputs.choices import InkChoice, LightChoice, PrinterChoice
from colortx.inputs.jobs import open_job
from colortx.inputs.printers import open_printer
from colortx.inputs.sources import Source, gamut_profile
from colortx.inputs.viewing import Viewing
from colortx.models.model import Facts
from colortx.pipeline.profiles import printer_for
from colortx.proofing.viewing import adapted
from colortx.reports.panels import tagged_png
from colortx.separation import gamut, intents
from colortx.separation.blends import hue_circle
from colortx.separation.separator import Separator
from colortx.threads import serial_algebra, together

_NODES, _SIDE = 17, 256  # of the preview's tables, and of its photograph in pixels
_HUES, _STEPS = 48, 8  # of a gamut's surface
_GREYS = np.linspace(100, 0, 51)


class SeparationPreview:
    """A printer that has been fitted and sampled once."""

    def __init__(self, printer: Source, reference: Source | None = None) -> None:
        self._press = press = open_printer(printer, PrinterChoice(reference=reference, offers_reference=True))
        viewing = Viewing.of(LightChoice(), press)
        press.require_covered()
        with serial_algebra():
            (seen,) = viewing.for_tables(printer_for(press, viewing))
            self._separator = press.separator(adapted(seen, viewing.lights))
        with open_job("portrait", Reading()) as job:
            small = shrunk(job.pages(None, spots=False)[0], _SIDE)
        rgb = small.encoding.decode(whole(small))
        self._photograph = lcms.transform(rgb, lcms.srgb_profile(), lcms.lab_profile(), "relative")
        self._pictures = sampling.source_gamut(gamut_profile(press.recipe.source_gamut)).above(0)

    def facts(self) -> Facts:
        """The printer's name, its inks, its own settings, and its chart's patches with their colours on a screen."""
        printer, separator = self._press.printer, self._separator
        inks, chart, patches = printer.ink_set, printer.chart, []
        if chart is not None:
            misread = set(printer.misread)
            patches = [
                {"label": chart.label(row), "ink": inks.mix_name(chart.ink[row]), "lab": lab.round(1).tolist()}
                | {"colour": colour, "misread": row in misread}
                for row, (lab, colour) in enumerate(zip(chart.lab, _hex(chart.lab), strict=True))
                if chart.inks == inks
            ]
        has_black = separator.has_greys and separator.channels.subsets.black is not None
        settings = {"ink_limit": inks.limited(100 * separator.settings.ink_limit), "black": separator.settings.black}
        return {"name": printer.name, "inks": list(inks), "has_black": has_black, "patches": patches} | settings

    def under(self, choice: InkChoice) -> Facts:
        """The greys' inks in percent, the photograph as PNGs of its print and its plates, and the gamut."""
        with serial_algebra():
            separator = self._separator.under(self._press.changed(PrinterChoice(separation=choice)).separation, _NODES)
            inks, pictures = separator.inks, self._pictures
            greys, table = together(
                lambda: separator.tones(separator.clipped(np.outer(_GREYS, [1, 0, 0])), gamut.NEAREST),
                lambda: intents.perceptual(separator, pictures, _NODES),
            )
            tones = separator.limits.impose(separator.channels.apart(table(self._photograph)))
            ink, grey = (separator.channels.to_printer(separator.to_dots(each)) for each in (tones, greys))
        printed, plates = together(
            lambda: tagged_png(lcms.on_screen(relative_to_absolute(separator.forward(tones), separator.paper))),
            lambda: [tagged_png(1 - ink[..., at]) for at in range(len(inks))],
        )
        return {
            "greys": {"lightness": _GREYS.tolist(), "ink": (100 * grey.T).round(1).tolist()},
            "highest_total": inks.limited(100 * float(ink.sum(axis=-1).max())),
            "printed": printed,
            "plates": plates,
            "gamut": surface_of(separator),
        }

    def own_gamut(self) -> Facts | None:
        return surface_of(self._separator)


def surface_of(separator: Separator) -> Facts | None:
    """A gamut's surface in media-relative Lab, as rings of hues from paper to black. None if it has no volume."""
    if not separator.has_greys:
        return None
    ring, highest = separator.channels.hue_circle(_HUES), separator.limits.highest
    dark = ring + np.eye(len(highest))[-1]
    corners = [0 * ring, ring * highest, dark * highest, 0 * ring + separator.black.tones]
    return _rings(separator.forward(separator.limits.impose(_between(corners))))


def srgb_surface() -> Facts:
    ring = hue_circle(_HUES)
    rgb = _between([0 * ring + 1, ring, 0.5 * ring, 0 * ring])
    return _rings(lcms.transform(rgb, lcms.srgb_profile(), lcms.lab_profile(), "relative"))


def _between(corners: list[Floats]) -> Floats:
    legs = [np.linspace(start, end, _STEPS, endpoint=False) for start, end in itertools.pairwise(corners)]
    return np.concatenate([*legs, corners[-1][None]])


def _rings(lab: Floats) -> Facts:
    return {"lab": lab.round(1).tolist(), "colours": [_hex(ring) for ring in lab]}


def _hex(lab: Floats) -> list[str]:
    return ["#" + colour.tobytes().hex() for colour in np.rint(255 * lcms.on_screen(lab)).astype(np.uint8)]
