"""Rewriting, with the same meaning, what Ghostscript draws wrongly and mostly in silence."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from colortx.documents.content import content_streams, instruction, instructions, resource
from colortx.errors import warn

_TRANSPARENCY_MENDED_IN = (10, 4)  # the version
# In a function, "not" is always true. Before 10.04, "greater" and "less" also hold for equal numbers, and "ln" fails.
_NEGATED = re.compile(rb"\b(eq|ne|gt|ge|lt|le|true|false)\s+not\b")
_CALCULATOR = {b"gt": b"le true xor", b"lt": b"ge true xor", b"ln": b"log 2.302585093 mul"}
_EMPTY = Name("/ColortxEmpty")
_STARTS_COLOUR, _SETS_VALUES = {"cs", "g", "rg", "k"}, {"sc", "scn"}  # These fill. In capitals they stroke.

_Colour = tuple[tuple[str, tuple[Any, ...]], ...]
"""The operators that set a colour, with their operands. A colour space stands there itself, in place of its name."""


def work_around(pdf: pikepdf.Pdf, page: Any, objects: list[Any], version: tuple[int, int]) -> None:
    """Change a page in place, for that version of Ghostscript. `objects` are all that it draws with."""
    for each in (each for each in objects if isinstance(each, Dictionary | Stream)):
        # Before 10.04 such a shading is left out. Chromium writes one for a gradient that fades.
        if each.get("/ShadingType") == 1 and "/Matrix" not in each:
            each.Matrix = Array([1, 0, 0, 1, 0, 0])
        if each.get("/FunctionType") == 4 and isinstance(each, Stream):
            program = _NEGATED.sub(rb"\1 true xor", each.read_bytes())
            each.write(re.sub(rb"[a-z]+", lambda word: _CALCULATOR.get(word[0], word[0]), program))
    is_transparent = any(_sets_mask(each) or (isinstance(each, Stream) and "/Group" in each) for each in objects)
    if is_transparent and version < _TRANSPARENCY_MENDED_IN:
        _Rewriter(pdf).rewrite(list(content_streams(page, objects)))


def _sets_mask(state: Any) -> bool:
    return isinstance(state, Dictionary) and isinstance(state.get("/SMask"), Dictionary)


@dataclass(frozen=True)
class _Colours:
    fill: _Colour = ()
    stroke: _Colour = ()

    def after(self, operator: str, operands: list[Any], resources: Any) -> "_Colours":
        """The colours once that operator has run."""
        if operator.lower() == "cs" and operands:
            operands = [resource(resources, "/ColorSpace", operands[0]) or operands[0]]
        side = "fill" if operator.islower() else "stroke"
        earlier = getattr(self, side)[:1] if operator.lower() in _SETS_VALUES else ()
        return replace(self, **{side: (*earlier, (operator, tuple(operands)))})


class _Rewriter:
    """Mends two faults in transparency.

    A group forgets the colours that it inherits, on which LibreOffice relies. So each use of a form gets a copy that
    sets them itself. A soft mask gets the wrong values if a path is the first thing drawn through it. So an empty
    group is drawn first.
    """

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._pdf = pdf
        self._copies: dict[tuple[tuple[int, int], str], Name] = {}
        self._forms: dict[Name, Stream] = {}
        self._waiting: list[tuple[Stream, Any]] = []
        group = Dictionary(S=Name.Transparency)
        self._empty = pdf.make_stream(b"", Subtype=Name.Form, BBox=[0, 0, 1, 1], Group=group)

    def rewrite(self, streams: list[tuple[Stream, Any]]) -> None:
        """Rewrite these streams, each with its resources. They change last, since the copies are made from them."""
        self._waiting, done = streams, []
        while self._waiting:
            stream, resources = self._waiting.pop()
            if isinstance(resources, Dictionary) and re.search(rb"(?:Do|gs)\b", stream.read_bytes()):
                done.append((stream, pikepdf.unparse_content_stream(list(self._mended(stream, resources)))))
        for stream, data in done:
            stream.write(data)

    def _mended(self, stream: Stream, resources: Any) -> Iterator[Any]:
        stack, in_text = [_Colours()], False
        for operator, given in instructions(stream):
            if operator == "Do" and given.operands and stack[-1] != _Colours():
                form = resource(resources, "/XObject", given.operands[-1])
                if isinstance(form, Stream) and form.get("/Subtype") == "/Form":
                    given = instruction("Do", self._coloured(form, stack[-1], resources))
            yield given
            if operator == "q":
                stack.append(stack[-1])
            elif operator == "Q":
                stack = stack[:-1] or stack
            elif operator in ("BT", "ET"):
                in_text = operator == "BT"
            elif operator.lower() in _STARTS_COLOUR or operator.lower() in _SETS_VALUES:
                stack[-1] = stack[-1].after(operator, list(given.operands), resources)
            elif operator == "gs" and given.operands and not in_text:
                state = resource(resources, "/ExtGState", given.operands[-1])
                if _sets_mask(state):
                    _add(resources, "/XObject", _EMPTY, self._empty)
                    yield instruction("Do", _EMPTY)

    def _coloured(self, form: Stream, colours: _Colours, resources: Any) -> Name:
        """The name, in `resources`, of a copy of the form that starts by setting these colours."""
        steps = [step for colour in (colours.fill, colours.stroke) if not _is_pattern(colour) for step in colour]
        text = repr([(operator, Array(operands).unparse()) for operator, operands in steps])
        if (form.objgen, text) not in self._copies:
            name = self._copies[form.objgen, text] = Name(f"/ColortxForm{len(self._copies)}")
            own, start = form.get("/Resources", resources), []
            for operator, operands in steps:
                if operator.lower() == "cs" and isinstance(operands[0], Array):
                    _add(own, "/ColorSpace", space := Name(f"{name}{operator}"), operands[0])
                    operands = (space,)
                start.append(instruction(operator, *operands))
            entries = {key: value for key, value in form.items() if key not in ("/Length", "/Filter", "/DecodeParms")}
            data = pikepdf.unparse_content_stream(start) + b"\n" + form.read_bytes()
            self._forms[name] = self._pdf.make_stream(data, Dictionary({**entries, "/Resources": own}))
            self._waiting.append((self._forms[name], self._forms[name].Resources))
        if _is_pattern(colours.fill) and "/Group" in form and _fills_before_colouring(form):
            warn("a group inherits a pattern, which this Ghostscript draws black. Install version 10.04 or later.")
        name = self._copies[form.objgen, text]
        _add(resources, "/XObject", name, self._forms[name])
        return name


def _is_pattern(colour: _Colour) -> bool:
    """A pattern lies in the coordinates of the stream that names it, so a form cannot set it in its caller's place."""
    operands = [operand for _, operands in colour for operand in operands]
    spaces = (operand[0] if isinstance(operand, Array) and len(operand) else operand for operand in operands)
    return any(isinstance(space, Name) and space == "/Pattern" for space in spaces)


def _fills_before_colouring(form: Stream) -> bool:
    first = next(instructions(form, " ".join([*_STARTS_COLOUR, "f f* B B* b b* Tj TJ"])), None)
    return first is not None and first[0] not in _STARTS_COLOUR


def _add(resources: Any, kind: str, name: Name, value: Any) -> None:
    if not isinstance(resources.get(kind), Dictionary):
        resources[kind] = Dictionary()
    resources[kind][name] = value
