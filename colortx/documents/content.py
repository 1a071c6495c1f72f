"""A page's content streams: their operators, and which spots they paint on which layers."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import pikepdf
from pikepdf import ContentStreamInstruction, Dictionary, Name, Operator, Stream

from colortx.documents.layers import Layers, items_of
from colortx.documents.separations import drawn_objects, separations_in

FILLS, STROKES = {"f", "F", "f*", "B", "B*", "b", "b*"}, {"S", "s", "B", "B*", "b", "b*"}
SHOWS_TEXT = {"Tj", "TJ", "'", '"'}
INLINE_IMAGE = "INLINE IMAGE"  # pikepdf's name for all from BI to EI
_SETS_FILL, _SETS_STROKE = {"cs", "scn", "g", "rg", "k"}, {"CS", "SCN", "G", "RG", "K"}
_READ = " ".join([*FILLS, *STROKES, *SHOWS_TEXT, *_SETS_FILL, *_SETS_STROKE, "q Q Tf Do sh BMC BDC EMC BI ID EI"])
_HIDDEN_FLAG, _PRINT_FLAG = 2, 4


def instructions(content: Any, operators: str = "") -> Iterator[tuple[str, Any]]:
    """Each instruction of a page or a stream, with its operator's name. `operators` lists the only ones to read."""
    with warnings.catch_warnings(action="ignore"):  # Operands with no operator, at the end, draw nothing.
        parsed = pikepdf.parse_content_stream(content, operators)
    return ((each.operator.unparse().decode("latin-1"), each) for each in parsed)


def instruction(operator: str, *operands: Any) -> ContentStreamInstruction:
    return ContentStreamInstruction(list(operands), Operator(operator))


def content_streams(page: Any, objects: Iterable[Any]) -> Iterator[tuple[Stream, Any]]:
    """The streams of a page, and of the forms, patterns and glyphs among its objects, each with its resources."""
    usual = page.get("/Resources")
    yield from ((part, usual) for part in items_of(page.get("/Contents")) if isinstance(part, Stream))
    for each in objects:
        if isinstance(each, Stream) and "/BBox" in each and "/ShadingType" not in each:
            yield each, each.get("/Resources", usual)
        elif isinstance(each, Dictionary) and isinstance(each.get("/CharProcs"), Dictionary):
            glyphs = (glyph for _, glyph in each.CharProcs.items() if isinstance(glyph, Stream))
            yield from ((glyph, each.get("/Resources", usual)) for glyph in glyphs)


def resource(resources: Any, kind: str, name: Any) -> Any:
    """A resource by its kind, such as /XObject, and its name. It is None if there is none."""
    named = resources.get(kind) if isinstance(resources, Dictionary) else None
    return named.get(name) if isinstance(named, Dictionary) and isinstance(name, Name) else None


def condition_of(given: Any, resources: Any) -> Any:
    """The layer or the membership dictionary that a BDC or BMC starts, if any."""
    operands = list(given.operands)
    if len(operands) != 2 or operands[0] != Name.OC:
        return None
    return operands[1] if isinstance(operands[1], Dictionary) else resource(resources, "/Properties", operands[1])


def printed_annotations(page: Any) -> list[Any]:
    """Those whose flags let them print. Their layers may still hide them."""
    annotations = (each for each in items_of(page.get("/Annots")) if isinstance(each, Dictionary))
    return [each for each in annotations if int(each.get("/F", 0)) & (_HIDDEN_FLAG | _PRINT_FLAG) == _PRINT_FLAG]


@dataclass(frozen=True)
class Use:
    """A spot that is painted, and the keys in `Painted.conditions` that must all hold for it to show.

    The spot is None for any other colour.
    """

    spot: str | None
    conditions: frozenset[bytes]


@dataclass(frozen=True)
class _Brushes:
    """The spots in the present fill colour, stroke colour and font, and in the patterns chosen so far."""

    fill: frozenset[str] = frozenset()
    stroke: frozenset[str] = frozenset()
    font: frozenset[str] = frozenset()
    patterns: frozenset[str] = frozenset()


class Painted:
    """What some pages paint.

    Attributes:
        uses: Each spot under each set of layers. A pattern, a font or an annotation counts with all that it declares.
        certain: Those uses in which the spot is the colour of a shape, an image or a gradient itself.
        conditions: The /OC entries that those name.
    """

    def __init__(self, pages: list[Any]) -> None:
        self.uses: set[Use] = set()
        self.certain: set[Use] = set()
        self.conditions: dict[bytes, Any] = {}
        self._spots: dict[bytes, frozenset[str]] = {}
        self._seen: set[object] = set()
        for page in pages:
            self._read(pikepdf.Page(page), page.get("/Resources"), _Brushes(), frozenset())
            for annotation in printed_annotations(page):
                self._paint(self._spots_in(annotation.get("/AP")), self._under(frozenset(), annotation.get("/OC")))

    def _read(self, content: Any, resources: Any, brushes: _Brushes, outer: frozenset[bytes]) -> None:
        saved, marked = [], [outer]
        for operator, given in instructions(content, _READ):
            if operator in FILLS or operator in STROKES:
                self._paint(brushes.fill if operator in FILLS else frozenset(), marked[-1], certain=True)
                self._paint(brushes.stroke if operator in STROKES else frozenset(), marked[-1], certain=True)
                self._paint(brushes.patterns, marked[-1])
            elif operator in SHOWS_TEXT:
                self._paint(brushes.fill | brushes.stroke | brushes.font | brushes.patterns, marked[-1])
            elif operator == "q":
                saved.append(brushes)
            elif operator == "Q":
                brushes = saved.pop() if saved else brushes
            elif operator in ("BMC", "BDC"):
                marked.append(self._under(marked[-1], condition_of(given, resources)))
            elif operator == "EMC":
                marked = marked[:-1] or marked
            elif operator == INLINE_IMAGE:
                space = given.iimage.obj.get("/ColorSpace")
                space = resource(resources, "/ColorSpace", space) if isinstance(space, Name) else space
                self._paint(brushes.fill | self._spots_in(space), marked[-1])
            else:
                brushes = self._use_resource(operator, list(given.operands), resources, brushes, marked[-1])

    def _use_resource(
        self, operator: str, operands: list[Any], resources: Any, brushes: _Brushes, under: frozenset[bytes]
    ) -> _Brushes:
        def spots(kind: str, at: int = -1) -> frozenset[str]:
            return self._spots_in(resource(resources, kind, operands[at])) if operands else frozenset()

        if operator == "Tf":
            return replace(brushes, font=spots("/Font", 0))
        if operator.lower() == "scn":
            return replace(brushes, patterns=brushes.patterns | spots("/Pattern"))
        if operator in _SETS_FILL:
            return replace(brushes, fill=spots("/ColorSpace"))
        if operator in _SETS_STROKE:
            return replace(brushes, stroke=spots("/ColorSpace"))
        if operator == "sh":
            self._paint(spots("/Shading"), under, certain=True)
        elif operands and isinstance(drawn := resource(resources, "/XObject", operands[-1]), Stream):
            under = self._under(under, drawn.get("/OC"))
            if drawn.get("/Subtype") != "/Form":
                self._paint(brushes.fill | brushes.patterns if drawn.get("/ImageMask") else frozenset(), under)
                self._paint(self._spots_in(drawn.get("/ColorSpace")), under, certain=True)
            elif (visit := (drawn.objgen, brushes, under)) not in self._seen:
                self._seen.add(visit)
                self._read(drawn, drawn.get("/Resources", resources), brushes, under)
        return brushes

    def _paint(self, spots: frozenset[str], under: frozenset[bytes], *, certain: bool = False) -> None:
        uses = [Use(spot, under) for spot in (None, *spots)]
        self.uses.update(uses)
        if certain:
            self.certain.update(uses)

    def shown(self, uses: Iterable[Use], layers: Layers) -> set[str | None]:
        """The spots of those uses that print."""
        prints = {key: layers.shows(condition) for key, condition in self.conditions.items()}
        return {use.spot for use in uses if all(prints[key] for key in use.conditions)}

    def _under(self, outer: frozenset[bytes], condition: Any) -> frozenset[bytes]:
        if not isinstance(condition, Dictionary):
            return outer
        self.conditions[key := condition.unparse()] = condition
        return outer | {key}

    def _spots_in(self, used: Any) -> frozenset[str]:
        """All that a colour space, a pattern, a shading, an image or a font may paint with."""
        if not isinstance(used, pikepdf.Object):
            return frozenset()
        key = repr(used.objgen).encode() if used.is_indirect else used.unparse()
        if key not in self._spots:
            self._spots[key] = frozenset(each.name for each in separations_in(drawn_objects([used])))
        return self._spots[key]
