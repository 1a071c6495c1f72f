"""to_json: any result as JSON."""

import dataclasses
import json
import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from colortx.errors import CarriesWarnings
from colortx.models.model import Model
from colortx.models.printer import Printer


def to_json(result: object) -> str:
    """Turn the result of any of colortx's functions into JSON.

    Args:
        result: What a function returned.

    Returns:
        An object with the result's attributes, in their own units, and its `warnings` and `notes`. A printer appears as
        its name and inks, and a fitted model adds how well it fits. The bytes of a profile, and lookup tables, are left
        out.

    Example:
        >>> import colortx, json
        >>> json.loads(colortx.to_json(colortx.separate("fogra39", [60, 0, 0], black="none")))["ink"][3]
        0.0
    """
    facts = _plain(result)
    if isinstance(result, Model):
        facts |= _plain({name: getattr(result, name) for name in ("kind", "cross_validated", "misread")})
    if isinstance(result, CarriesWarnings):
        facts |= {"warnings": list(result.warnings), "notes": dict(result.notes)}
    return json.dumps(facts, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, Printer):
        return {"name": value.name, "inks": list(value.inks)}
    if dataclasses.is_dataclass(value):
        shown = (field.name for field in dataclasses.fields(value) if field.repr)
        value = {name: getattr(value, name) for name in shown if not isinstance(getattr(value, name), bytes)}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
