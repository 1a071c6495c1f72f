"""spectra_to_lab and de00, for arrays of any leading shape."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from colortx.api.public import public
from colortx.arrays import Floats, as_channels
from colortx.colorimetry import difference
from colortx.colorimetry import spectra as spectral
from colortx.errors import ColortxError
from colortx.files import FilePath
from colortx.inputs.choices import LightChoice
from colortx.inputs.viewing import Viewing


@public
def spectra_to_lab(
    spectra: ArrayLike, wavelengths: ArrayLike, illuminant: FilePath | None = None, observer: Literal[2, 10] = 2
) -> Floats:
    """Work out the colours of reflectance spectra, after ASTM E308.

    Args:
        spectra: Reflectance from 0 to 1, with the bands on the last axis. The glow of brighteners is left as it is.
        wavelengths: Those of the bands, in nm.
        illuminant: A light's name, a lamp's file, or rows of nm and power. Default: D50.
        observer: The standard observer, in degrees.

    Returns:
        Lab, relative to the light's own white.

    Example:
        >>> import colortx
        >>> round(float(colortx.spectra_to_lab([0.1842] * 31, range(400, 701, 10))[0]))
        50
    """
    spectral.check_wavelengths(bands := np.asarray(wavelengths, float))
    light = Viewing.of(LightChoice(illuminant, observer)).light
    spectral.check_reflectance(reflectance := as_channels(spectra, len(bands), "spectra"))
    return spectral.spectra_to_lab(reflectance, bands, light)


def de00(first: ArrayLike, second: ArrayLike) -> Floats:
    """Work out the colour difference CIEDE2000.

    Args:
        first, second: Lab, in arrays whose shapes broadcast together.

    Returns:
        The dE00 of each pair.

    Example:
        >>> import colortx
        >>> round(float(colortx.de00([50, 2.6772, -79.7751], [50, 0, -82.7485])), 4)
        2.0425
    """
    pair = [as_channels(lab, 3, "Lab") for lab in (first, second)]
    try:
        np.broadcast_shapes(*(lab.shape for lab in pair))
    except ValueError:
        raise ColortxError(f"Lab of the shapes {pair[0].shape} and {pair[1].shape} cannot be paired.") from None
    return difference.de00(*pair)
