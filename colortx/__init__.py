"""Press models, ICC profiles and image conversion from a measured chart.

    import colortx

    colortx.build("fogra39", "fogra39.icc")
    colortx.convert("photo.tif", "photo-cmyk.tif", to="fogra39.icc")

The names in `__all__` are the public API. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING

from colortx.errors import ColortxError, ColortxWarning
from colortx.version import __version__

if TYPE_CHECKING:
    from colortx.images.transform import Transform
    from colortx.jobs.batches import convert_all
    from colortx.jobs.building import build
    from colortx.jobs.converting import convert
    from colortx.jobs.inspecting import inspect
    from colortx.jobs.judging import metamerism, verify
    from colortx.jobs.linking import link
    from colortx.jobs.modelling import check, fit, merge, predict, separate
    from colortx.jobs.proofs import proof
    from colortx.jobs.ranking import compare_models
    from colortx.jobs.scan_pairs import compare
    from colortx.jobs.scoring import grain, lines, mura
    from colortx.jobs.simulating import simulate
    from colortx.jobs.sources import load_printer, read_chart
    from colortx.jobs.targeting import target
    from colortx.jobs.transforming import transform
    from colortx.jobs.wavelengths import wavelength
    from colortx.measurements.chart import Chart
    from colortx.models.printer import Printer
    from colortx.quality.lines import overall_quality
else:
    # Names load on first use, so that `colortx --help` does not wait for NumPy.
    _HOMES = {
        "images.transform": ["Transform"],
        "jobs.batches": ["convert_all"],
        "jobs.building": ["build"],
        "jobs.ranking": ["compare_models"],
        "jobs.converting": ["convert"],
        "jobs.inspecting": ["inspect"],
        "jobs.wavelengths": ["wavelength"],
        "jobs.judging": ["metamerism", "verify"],
        "jobs.linking": ["link"],
        "jobs.modelling": ["check", "fit", "merge", "predict", "separate"],
        "jobs.proofs": ["proof"],
        "jobs.scan_pairs": ["compare"],
        "jobs.scoring": ["grain", "lines", "mura"],
        "jobs.simulating": ["simulate"],
        "jobs.sources": ["load_printer", "read_chart"],
        "jobs.targeting": ["target"],
        "jobs.transforming": ["transform"],
        "measurements.chart": ["Chart"],
        "models.printer": ["Printer"],
        "quality.lines": ["overall_quality"],
    }

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"colortx.{module}"), name)
        raise AttributeError(f"module 'colortx' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "Chart",
    "ColortxError",
    "ColortxWarning",
    "Printer",
    "Transform",
    "__version__",
    "build",
    "check",
    "compare",
    "compare_models",
    "convert",
    "convert_all",
    "fit",
    "grain",
    "inspect",
    "lines",
    "link",
    "load_printer",
    "merge",
    "metamerism",
    "mura",
    "overall_quality",
    "predict",
    "proof",
    "read_chart",
    "separate",
    "simulate",
    "target",
    "transform",
    "verify",
    "wavelength",
]
