"""wavelength: the light under which an ink's uneven film shows best."""

import os
from pathlib import Path

import numpy as np

from colortx.api.public import public
from colortx.errors import ColortxError, naming
from colortx.files import is_file, read_bytes
from colortx.inputs.fitting import with_own_spectra
from colortx.inputs.lights import holds_spectrum
from colortx.inputs.printers import open_printer
from colortx.inputs.sources import Source
from colortx.measurements.lamps import lamp_text, read_spectrum
from colortx.quality.mura import inspection_light
from colortx.reports.results import Wavelengths

_PERCENT = 2.5  # a transmittance above this is in percent


@public
def wavelength(source: Source) -> Wavelengths:
    """Find the wavelength at which each ink's uneven film shows best.

    Args:
        source: A printer with spectra, whose solids are taken against its paper; or a file of nm and transmittance.

    Returns:
        For each ink, that wavelength in nm, and its gain in contrast over white light.

    Example:
        >>> import colortx
        >>> [ink["ink"] for ink in colortx.wavelength("chemical-proof").inks]
        ['C', 'M', 'Y', 'K']
    """
    if isinstance(source, str | os.PathLike) and is_file(source) and holds_spectrum(source):
        with naming(source, warnings_too=True):
            bands, film = read_spectrum(lamp_text(read_bytes(source)))
            found = inspection_light(bands, film / 100 if film.max() > _PERCENT else film)
        return Wavelengths(inks=[{"ink": Path(source).stem} | found])
    printer = open_printer(source).printer
    if printer.ink_set.is_rgb:
        raise ColortxError(f"{printer.name} takes RGB, so no ink is printed alone. Give an ink's transmittance.")
    printer = with_own_spectra(printer) or printer
    if printer.wavelengths is None:
        raise ColortxError(f"{printer.name} has no spectra. Give a chart that was measured with them.")
    paper, *solids = printer.spectra(np.eye(len(printer.inks) + 1, len(printer.inks), -1))
    films = dict(zip(printer.inks, np.array(solids) / np.maximum(paper, 1e-4), strict=True))
    return Wavelengths(inks=[{"ink": ink} | inspection_light(printer.wavelengths, film) for ink, film in films.items()])
