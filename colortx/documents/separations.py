"""The spot colours that a PDF's pages declare, and their alternate colours."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from colortx.arrays import Flags
from colortx.documents.functions import evaluate
from colortx.errors import ColortxError
from colortx.files import decode_text
from colortx.icc.container import Profile
from colortx.icc.lcms import CHANNELS
from colortx.measurements.spots import Spot

PROCESS = ("Cyan", "Magenta", "Yellow", "Black")
_NO_SPOTS = {*PROCESS, "All", "None"}
_TINTS = np.linspace(0, 1, 21)
_SPACES = {"/DeviceCMYK": "CMYK", "/DeviceRGB": "RGB", "/CalRGB": "RGB", "/DeviceGray": "GRAY", "/CalGray": "GRAY"}
_SPACES |= {"/Lab": "Lab"}
# These keys lead to other pages, or to much that is never drawn.
_NOT_DRAWN = {"/Parent", "/P", "/B", "/A", "/AA", "/Dest", "/PieceInfo", "/Thumb", "/Widths", "/DescendantFonts"}
_DAMAGE = ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError, pikepdf.PdfError


@dataclass(frozen=True, eq=False)
class Separation:
    """One place where a spot is named: a Separation colour space, or one colorant of a DeviceN."""

    name: str
    space: Any
    position: int | None = None

    def alternate(self) -> Spot | None:
        """The colours of its tints for a device that lacks the ink, or None if those cannot be read."""
        try:
            inputs = np.outer(_TINTS, [1] if self.position is None else np.eye(len(self.space[1]))[self.position])
            with np.errstate(all="raise", under="ignore"):
                values = evaluate(self.space[3], inputs)
                # Photoshop passes a duotone's colour to the function in components named None. It then tells no ink's.
                if not np.allclose(values, evaluate(self.space[3], inputs + 0.5 * self._unnamed()), atol=1e-3):
                    return None
            family = self.space[2] if isinstance(self.space[2], Name) else self.space[2][0]
            profile = Profile.parse(self.space[2][1].read_bytes(), "") if family == "/ICCBased" else None
            space = profile.space if profile else _SPACES[str(family)]
            if values.shape != (len(_TINTS), CHANNELS[space]) or not np.all(np.abs(values) < 1e3):
                return None
        except _DAMAGE:
            return None
        if space == "Lab":
            return Spot(self.name, "the PDF's Lab", space, _TINTS, values.clip([0, -200, -200], [100, 200, 200]))
        origin = f"the PDF's {space.replace('GRAY', 'grey')}"
        return Spot(self.name, origin, space, _TINTS, values.clip(0, 1), profile.data if profile else None)

    def _unnamed(self) -> Flags:
        """For each input of the space, whether it is one that prints nothing."""
        return np.array([False] if self.position is None else [name == "/None" for name in self.space[1]])


def parts_of(page: Any) -> list[Any]:
    """The entries of a page that lead to what it draws."""
    return [page.get(key) for key in ("/Resources", "/Annots", "/Group", "/Contents")]


def drawn_objects(roots: Iterable[Any]) -> Iterator[Any]:
    """Every array, dictionary and stream that some objects may draw with, once each. They are included."""
    waiting, seen = list(roots)[::-1], set()
    while waiting:
        if not isinstance(found := waiting.pop(), Array | Dictionary | Stream):
            continue
        if found.is_indirect:
            if found.objgen in seen:
                continue
            seen.add(found.objgen)
        if isinstance(found, Array):
            waiting += list(found)[::-1]
        elif found.get("/Type") != "/Page":
            # A resource may have any name, even one of the keys that are passed over.
            kept = (value for key, value in sorted(found.items(), key=_key) if key not in _NOT_DRAWN or _is_art(value))
            waiting += list(kept)[::-1]
        yield found


def _key(item: tuple[str, Any]) -> str:
    return item[0]


def _is_art(value: Any) -> bool:
    if isinstance(value, Array):
        return len(value) > 1 and value[0] in ("/Separation", "/DeviceN", "/Indexed", "/Pattern", "/ICCBased")
    return isinstance(value, Dictionary | Stream) and any(
        key in value for key in ("/BBox", "/ColorSpace", "/Shading", "/CharProcs", "/SMask")
    )


def separations_in(objects: Iterable[Any]) -> list[Separation]:
    found = []
    for space in (each for each in objects if isinstance(each, Array) and len(each) >= 4):
        if space[0] == "/Separation" and isinstance(space[1], Name | pikepdf.String):
            found.append(Separation(_text(space[1]), space))
        elif _is_device_n(space):
            process = _process_inks(space)
            names = enumerate(map(_text, space[1]))
            found += [Separation(name, space, position) for position, name in names if name not in process]
    return [separation for separation in found if separation.name not in _NO_SPOTS]


def best_alternate(separations: Iterable[Separation]) -> Spot | None:
    """The best of a job's descriptions of one spot: Lab first, and a space of its own before a shared one."""
    once = {each.space.unparse(): each for each in sorted(separations, key=lambda each: each.position is not None)}
    found = [spot for each in list(once.values())[:20] if (spot := each.alternate())]
    return min(found, key=lambda spot: ("Lab", "RGB", "CMYK", "GRAY").index(spot.space), default=None)


def rename(objects: Sequence[Any], names: Mapping[str, str]) -> None:
    """Give the spots other names, and process inks their usual ones, in place."""
    for separation in separations_in(objects):
        space, name = separation.space, Name(f"/{names[separation.name]}")
        if separation.position is None:
            space[1] = name
        else:
            # Several spaces may share one list of names, so each gets a new list.
            space[1] = Array([name if at == separation.position else own for at, own in enumerate(space[1])])
    for space in filter(_is_device_n, objects):
        if process := _process_inks(space):
            space[1] = Array([Name(f"/{process[_text(own)]}") if _text(own) in process else own for own in space[1]])
            space[4].Process = Dictionary(ColorSpace=Name.DeviceCMYK, Components=[Name(f"/{ink}") for ink in PROCESS])
        if listed := [own for _, own in _attribute(space, "/Colorants").items() if isinstance(own, Array)]:
            space[4].Colorants = Dictionary({f"/{_text(own[1])}": own for own in listed if len(own) > 1})


def entries_of(dictionary: Any) -> list[tuple[str, Any]]:
    """A dictionary's values, each with its key as text."""
    return [(decode_text(key[1:].encode(errors="surrogateescape")), value) for key, value in dictionary.items()]


def _is_device_n(space: Any) -> bool:
    return isinstance(space, Array) and len(space) >= 4 and space[0] == "/DeviceN" and isinstance(space[1], Array)


def _process_inks(space: Any) -> dict[str, str]:
    """The usual name of each process ink of a DeviceN, by the name that it has there (ISO 32000-1, table 72)."""
    own = [_text(name) for name in _attribute(space, "/Process").get("/Components", [])]
    if len(own) == len(PROCESS):
        return dict(zip(own, PROCESS, strict=True))
    if (set(own) - _NO_SPOTS) & set(map(_text, space[1])):
        raise ColortxError(
            "one of its colour spaces (NChannel) has RGB, grey or Lab as its process colour, which cannot be drawn as "
            "plates. Export it with CMYK and spots."
        )
    return {}


def _attribute(space: Any, key: str) -> Any:
    found = space[4].get(key) if len(space) > 4 and isinstance(space[4], Dictionary) else None
    return found if isinstance(found, Dictionary) else Dictionary()


def _text(name: Any) -> str:
    """A name as text. Its bytes should be UTF-8, but older programs wrote their own code page."""
    if not isinstance(name, Name):
        return str(name)
    return decode_text(re.sub(rb"#([0-9A-Fa-f]{2})", lambda code: bytes.fromhex(code[1].decode()), name.unparse()[1:]))
