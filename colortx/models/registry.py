"""Every model, by the name that `--model` and the model file use."""

from colortx.errors import require_choice
from colortx.models.hybrid.model import Hybrid
from colortx.models.model import Model
from colortx.models.thesis.core_fringe import CoreFringe, PlainCoreFringe
from colortx.models.thesis.neugebauer import Neugebauer, SpectralNeugebauer, YuleNielsen
from colortx.models.thesis.plane import PlainPlane, Plane, Plane1, Plane2, Plane3

_ALL: list[type[Model]] = [Hybrid, CoreFringe, PlainCoreFringe, Neugebauer, YuleNielsen, SpectralNeugebauer]
_ALL += Plane, PlainPlane, Plane1, Plane2, Plane3
MODELS: dict[str, type[Model]] = {model.kind: model for model in _ALL}
DEFAULT_MODEL = Hybrid.kind


def model_named(kind: str) -> type[Model]:
    """Return the model class of this name, or raise a ColortxError that lists the choices."""
    require_choice("model", kind, MODELS, "model")
    return MODELS[kind]
