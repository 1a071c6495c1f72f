"""What of a PDF prints: its layers and its spots, by the file's own settings and the user's choice."""

from collections.abc import Iterable
from typing import Any

from colortx.documents.content import Painted
from colortx.documents.layers import Layers, key_of, layers_in, name_of, processing_step
from colortx.errors import listed, note, warn
from colortx.measurements.finishing import SpotChoice


class Visibility:
    """Settles what some pages print, and tells the user what is left out.

    Args:
        properties: The catalogue's /OCProperties, if it has any.
        pages: The pages' dictionaries.
        declared: The names of the spots in their resources.
        choice: What the user said of those.

    Attributes:
        hidden: The spots that lie only on ordinary layers which do not print.
        omitted: For each spot that is left out though it is not hidden, the reason in words.
        steps: The names of the layers that are processing steps.
        printed_steps: Those layers that the user asked for.
    """

    def __init__(self, properties: Any, pages: list[Any], declared: Iterable[str], choice: SpotChoice) -> None:
        painted = Painted(pages if properties is not None else [])
        used = {key_of(layer): layer for each in painted.conditions.values() for layer in layers_in(each)}
        steps = {key: layer for key, layer in used.items() if processing_step(layer)}
        spots_on: dict[bytes, set[str]] = {key: set() for key in steps}
        for use in painted.uses:
            for layer in (layer for key in use.conditions for layer in layers_in(painted.conditions[key])):
                if use.spot is not None and key_of(layer) in steps:
                    spots_on[key_of(layer)].add(use.spot)
        asked = [key for key, layer in steps.items() if any(map(choice.prints, [name_of(layer), *spots_on[key]]))]
        self._layers = layers = Layers(properties, asked)
        self.printed_steps = [steps[key] for key in asked]
        self.steps = [name_of(layer) for layer in steps.values()]

        unseen = {use.spot for use in painted.uses} - painted.shown(painted.uses, layers)
        of_steps = {spot: processing_step(steps[key]) for key, spots in spots_on.items() for spot in spots & unseen}
        self.hidden = {spot for spot in unseen - of_steps.keys() if spot is not None}
        reasons = {spot: of_steps.get(spot) or choice.reason_to_omit(spot) for spot in declared}
        self.omitted = {spot: reason for spot, reason in reasons.items() if reason and spot not in self.hidden}

        if off := [name_of(layer) for key, layer in used.items() if key not in steps and not layers.shows(layer)]:
            note("layers", f"these are set not to print, and are left out: {listed(off)}")
        if left := [name_of(layer) for key, layer in steps.items() if key not in asked]:
            warn(f"these layers are processing steps, and are left out: {listed(left)}. --print-spot prints one.")
        for layer in layers.disputed(used.values()):
            state = "prints" if layers.shows(layer) else "is left out"
            warn(
                f"the layer {name_of(layer)} {state}, as on screen, since the file never applies its setting for "
                "printing. Some RIPs do apply it. Delete the layer, or merge it."
            )

    def painted_on(self, page: Any) -> set[str | None]:
        """The spots that a page certainly paints."""
        painted = Painted([page])
        return painted.shown(painted.certain, self._layers)
