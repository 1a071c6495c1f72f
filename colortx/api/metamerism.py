"""metamerism: how far a proof that matches under D50 drifts under other lights."""

from typing import Unpack

from colortx.api.arguments import viewing_of
from colortx.api.public import public
from colortx.colorimetry.light import standard_light
from colortx.errors import ColortxError
from colortx.files import check_output, write_bytes
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.options import MetamerismOptions
from colortx.inputs.printers import open_devices
from colortx.inputs.sources import Source
from colortx.measurements.merging import warn_of_conditions
from colortx.models.brighteners import Glow
from colortx.proofing.drift import measured_drift, predicted_drift
from colortx.proofing.metamerism import paired
from colortx.reports.proof_pages import metamerism_page
from colortx.reports.results import Metamerism
from colortx.separation.separator import Separator
from colortx.threads import serial_algebra

_USUAL_LIGHTS = ("A", "F11", "LED-B3")


@public
def metamerism(press: Source, proofer: Source, **options: Unpack[MetamerismOptions]) -> Metamerism:
    """Predict how far a D50 proof drifts under other lights, and what a proof made for each would leave.

    With no light named, the lights are A, F11 and LED-B3.

    Args:
        press: Any printer that `build` takes, with spectra.
        proofer: Likewise. With `direct`, both are spectral readings of one chart: a print and its proof.

    Returns:
        The drift in dE00 under D50 and under each light.

    Example:
        >>> import colortx
        >>> drift = colortx.metamerism("chemical-proof", "chemical-proof", illuminant="A", direct=True)
        >>> drift.lights[1]["drift"]["max"]
        0.0
    """
    first, second = open_devices([press, proofer], PrinterChoice.of(options))
    viewing = viewing_of(options, first, second, usual=_USUAL_LIGHTS)
    check_output(options["report"])
    lights = list(dict.fromkeys([standard_light(), *viewing.lights]))
    if options["direct"]:
        if options["spectra_from"] is not None or options["model"] is not None:
            raise ColortxError("a direct comparison uses measured spectra alone. Leave out --spectra-from and --model.")
        warn_of_conditions(first.chart, second.chart)
        for chart in (first.chart, second.chart):
            viewing.tell_of_glow(chart.name, Glow.of(chart))
        result = Metamerism(press=first.chart.name, proofer=second.chart.name, estimated=False)
        result |= measured_drift(*paired(first.chart, second.chart), lights)
    else:
        ends = viewing.for_tables(first.printer, second.printer)
        result = Metamerism(press=ends[0].name, proofer=ends[1].name, estimated=any(end.is_estimate for end in ends))
        with serial_algebra():
            separator = Separator(ends[1], second.separation)
            result |= predicted_drift(ends[0], first.separation.ink_limit, separator, lights)
    if options["report"] is not None:
        write_bytes(options["report"], metamerism_page(result).encode())
    return result
