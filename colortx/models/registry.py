"""Every model, by the name that `--model` and the model file use."""

from colortx.errors import require_choice
from colortx.models.hybrid import Hybrid
from colortx.models.model import Model

MODELS: dict[str, type[Model]] = {model.kind: model for model in (Hybrid,)}
DEFAULT_MODEL = Hybrid.kind


def model_named(kind: str) -> type[Model]:
    require_choice("model", kind, MODELS)
    return MODELS[kind]
