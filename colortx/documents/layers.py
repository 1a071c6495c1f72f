"""Which of a PDF's layers print (ISO 32000-1, 8.11), and which are processing steps (ISO 19593-1)."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

from pikepdf import Array, Dictionary

_POLICIES: dict[str, Callable[[list[bool]], bool]] = {
    "/AnyOn": any,
    "/AllOn": all,
    "/AnyOff": lambda states: not all(states),
    "/AllOff": lambda states: not any(states),
}
_OPERATORS = {"/And": _POLICIES["/AllOn"], "/Or": _POLICIES["/AnyOn"], "/Not": _POLICIES["/AllOff"]}
_STEPS = {"/Structural": "a cut line", "/Varnish": "varnish", "/White": "white underbase"}

LayerKey = bytes
"""What tells one layer from another within a file."""


def items_of(value: Any) -> list[Any]:
    """An array's items. Anything else that is there stands for an array of itself."""
    return list(value) if isinstance(value, Array) else [] if value is None else [value]


def key_of(layer: Any) -> LayerKey:
    return layer.unparse()


def name_of(layer: Any) -> str:
    return str(layer.get("/Name", "unnamed"))[:100]


def processing_step(layer: Any) -> str | None:
    """What a layer is for, if it says that it is a processing step."""
    metadata = layer.get("/GTS_Metadata")
    group = (metadata if isinstance(metadata, Dictionary) else layer).get("/GTS_ProcStepsGroup")
    return None if group is None else _STEPS.get(f"/{str(group).lstrip('/')}", "a processing step")


def layers_in(condition: Any) -> list[Any]:
    """The layers that an object's /OC entry depends on: a layer itself, or those of a membership dictionary."""
    if isinstance(condition, Array):
        return [layer for part in condition for layer in layers_in(part)]
    if not isinstance(condition, Dictionary):
        return []
    if _is_membership(condition):
        return layers_in(condition.get("/VE")) or layers_in(condition.get("/OCGs"))
    return [condition]


class Layers:
    """The state of each layer when the file is printed. Processing steps are off.

    Args:
        properties: The catalogue's /OCProperties, if it has any.
        printed_steps: The processing steps that are on all the same.
    """

    def __init__(self, properties: Any, printed_steps: Collection[LayerKey] = ()) -> None:
        self._printed_steps = printed_steps
        properties = properties if isinstance(properties, Dictionary) else Dictionary()
        settings = properties.D if isinstance(properties.get("/D"), Dictionary) else Dictionary()
        intents = _intents(settings)
        self._states: dict[LayerKey, bool] = {}
        if settings.get("/BaseState") == "/OFF":
            self._set(properties.get("/OCGs"), lambda layer: False)
        self._set(settings.get("/ON"), lambda layer: True)
        self._set(settings.get("/OFF"), lambda layer: False)
        for rule in items_of(settings.get("/AS")):
            if isinstance(rule, Dictionary) and rule.get("/Event") == "/Print":
                self._follow(rule)
        if "/All" not in intents:  # A layer for another purpose, such as a designer's, hides nothing.
            self._set(properties.get("/OCGs"), lambda layer: None if _intents(layer) & {*intents, "/All"} else True)

    def shows(self, condition: Any) -> bool:
        """Whether content prints that has this /OC entry, which may be None."""
        if not layers_in(condition):
            return True
        if not _is_membership(condition):
            return self._is_on(condition)
        if layers_in(condition.get("/VE")):
            return self._holds(condition.VE)
        policy = _POLICIES.get(str(condition.get("/P")), any)
        return policy([self._is_on(layer) for layer in layers_in(condition.OCGs)])

    def disputed(self, layers: Iterable[Any]) -> list[Any]:
        """Those whose own print state the file never puts into effect. Programs differ on them."""
        return [
            layer
            for layer in layers
            if not processing_step(layer) and _usage(layer, "/Print") not in (None, self._is_on(layer))
        ]

    def _is_on(self, layer: Any) -> bool:
        if processing_step(layer):
            return key_of(layer) in self._printed_steps
        return self._states.get(key_of(layer), True)

    def _holds(self, expression: Any) -> bool:
        if not isinstance(expression, Array):
            return self.shows(expression)
        operator, *operands = expression
        return _OPERATORS[str(operator)]([self._holds(operand) for operand in operands if operand is not None])

    def _set(self, layers: Any, state_of: Callable[[Any], bool | None]) -> None:
        for layer in layers_in(layers):
            if (state := state_of(layer)) is not None:
                self._states[key_of(layer)] = state

    def _follow(self, rule: Any) -> None:
        """Apply a rule that takes the layers' states from their usage when the file is printed."""

        def state_of(layer: Any) -> bool | None:
            usages = (_usage(layer, str(category)) for category in items_of(rule.get("/Category")))
            stated = [state for state in usages if state is not None]
            return all(stated) if stated else None

        self._set(rule.get("/OCGs"), state_of)


def _is_membership(condition: Any) -> bool:
    return condition.get("/Type") == "/OCMD" or "/VE" in condition or "/OCGs" in condition


def _intents(subject: Any) -> set[str]:
    return {str(intent) for intent in items_of(subject.get("/Intent", "/View"))}


def _usage(layer: Any, category: str) -> bool | None:
    """The state that a layer recommends for /Print, /View or /Export."""
    usage = layer.get("/Usage")
    entry = usage.get(category) if isinstance(usage, Dictionary) else None
    state = entry.get(f"{category}State") if isinstance(entry, Dictionary) else None
    return None if state is None else bool(state != "/OFF")
