"""CxF3 (ISO 17972), and i1Profiler's .mxf and .pxf, as tables.

An object holds ink values, measurements or both. i1Profiler keeps them apart, with one measurement of each patch
for each condition, and tags both with their place on the sheet.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from colortx.errors import ColortxError
from colortx.measurements import fields, limits
from colortx.measurements.chart import letters_of
from colortx.measurements.header import condition_in, lowest_ink_limit
from colortx.measurements.inks import CMYK, RGB, InkSet
from colortx.measurements.markup import parse_xml
from colortx.measurements.table import TextTable, number, require_room

Cells = dict[str, str]
Position = tuple[int, ...]
"""A patch's page, column and row on the printed chart."""

_COLOURS = {"ColorCIELab": ("LAB", fields.LAB), "ColorCIELCh": ("LCH", fields.LCH), "ColorCIEXYZ": ("XYZ", fields.XYZ)}
_CREDITS = {"Creator": "ORIGINATOR", "Description": "DESCRIPTOR", "CreationDate": "CREATED"}
_DEFAULT_STEP = 10.0  # Spectra step by this many nm where a file states no increment.


class _Tint(NamedTuple):
    """What an object's measurement is of. `spectrum` names that measurement, where the object holds several."""

    ink: str
    percent: str = "100"
    background: str = ""
    spectrum: str = ""


def parse(text: str) -> list[TextTable]:
    root = parse_xml(text)
    objects = root.findall("Resources/ObjectCollection/Object")
    if root.tag != "CxF" or not objects:
        raise ColortxError("this XML is not CxF3 with patches in it. Export the measurements as CxF3 or CGATS.")
    specs = {spec.get("Id", ""): _specification(spec) for spec in root.iter("ColorSpecification")}
    credits = {key: value.strip() for tag, key in _CREDITS.items() if (value := root.findtext(f"*/{tag}"))}
    # i1Profiler saves the limit that the chart was made for, and the one that was set for its profile.
    stated = [part.get("InkLimit") or part.findtext("InkLimit") for part in root.iterfind("CustomResources//*")]
    credits |= lowest_ink_limit(*({"TOTAL_INK_LIMIT": limit} for limit in stated if limit))
    if (plus := root.find(".//ColorCMYKPlusN")) is not None:
        names = (spot.findtext("Name", "") for spot in plus.findall("SpotColor"))
        credits |= InkSet.named([*CMYK, *names]).keywords

    tints = _spot_tints(root)
    uses = (
        (at, patch, tint)
        for at, patch in enumerate(objects, 1)
        for tint in tints.get(patch.get("Id", ""), [_Tint(patch.get("Name", ""))])
    )
    groups: dict[tuple[object, ...], list[tuple[int, Element, _Tint, Cells, Cells]]] = defaultdict(list)
    for at, patch, tint in uses:
        ink = _ink(patch)
        for header, colour in list(_measurements(patch, specs, tint.spectrum)) or [({}, {})] * bool(ink):
            key: tuple[object, ...] = (_chart_of(patch), *header.items(), *ink, *colour)
            groups[key].append((at, patch, tint, ink | colour, header))
            require_room(len(groups[key]), len(ink) + len(colour))
            limits.require_within(len(groups), limits.TABLES, "kinds of object")

    every_target = [patch for patch in objects if _ink(patch) and patch.find("ColorValues/*") is None]
    tables = []
    for key, group in groups.items():
        lines, patches, named, cells, headers = zip(*group, strict=True)
        ids, positions = _ids(list(patches)), [_position(patch) for patch in patches]
        if every_target and not _ink(patches[0]):
            targets = [target for target in every_target if _chart_of(target) == key[0]]
            target_ids = _ids(targets)
            by_position = dict(zip(map(_position, targets), target_ids, strict=True))
            if len(by_position) == len(targets) and None not in by_position and set(positions) <= set(by_position):
                ids = [by_position[position] for position in positions]
            elif len(patches) == len(targets):
                ids = ids if set(ids) == set(target_ids) else target_ids
            else:
                raise ColortxError(
                    f"it has {len(targets)} patches but {len(patches)} measurements, and does not say which belong "
                    "together. Measure the whole chart, and export it again."
                )
        spot_fields = [fields.SPOT_NAME, *[fields.TINT, fields.BACKGROUND] * bool(tints)]
        rows = [
            [*names, *spot[: len(spot_fields)], *row.values()]
            for *names, spot, row in zip(ids, _places(positions), named, cells, strict=True)
        ]
        columns = ["SAMPLE_ID", "SAMPLE_LOC", *spot_fields, *cells[0]]
        keywords = credits | headers[0] | {fields.FULL_SCALE: patches[-1].findtext("*/ColorRGB/MaxRange", "")}
        tables.append(TextTable("CXF", keywords, columns, rows, lines, "object"))
    return tables


def _spot_tints(root: Element) -> dict[str, list[_Tint]]:
    """From CxF/X-4 (ISO 17972-4): the uses of each object, by its Id. Several inks may share their paper's."""
    found = defaultdict(list)
    for ink in root.iter("SpotInkCharacterisation"):
        for ramp in ink.iter("MeasurementSet"):
            for tint in ramp.iter("Measurement"):
                level, spectrum = tint.get("TintLevel", ""), tint.get("ReflectanceSpectrumNameRef", "")
                use = _Tint(ink.get("SpotInkName", ""), level, ramp.get("Background", ""), spectrum)
                found[tint.get("ObjectRef", "")].append(use)
    return found


def _specification(spec: Element) -> Cells:
    device = " ".join(text for tag in ("DeviceIllumination", "DeviceFilter") if (text := spec.findtext(f".//{tag}")))
    device = "M3" if spec.findtext(".//DevicePolarization", "").strip() in ("true", "1") else device
    bands = spec.find(".//WavelengthRange")
    found = {
        "ILLUMINANT": (spec.findtext(".//Illuminant") or "").strip(),
        "OBSERVER": (spec.findtext(".//Observer") or "").strip().replace("_", " "),
        fields.CONDITION: condition_in({"FILTER": device.replace("Filter_", "")}),
        "SAMPLE_BACKING": re.sub(r"^CxF_", "", (spec.findtext(".//Backing") or "").strip()),
        "MEASUREMENT_GEOMETRY": "sphere" * (spec.find(".//SphereGeometry") is not None),
        "DEVICE_CLASS": "DISPLAY" * ("Emissive" in spec.findtext(".//MeasurementType", "")),
    }
    return {key: value for key, value in found.items() if value} | ({} if bands is None else bands.attrib)


def _ink(patch: Element) -> Cells:
    for values in patch.findall("DeviceColorValues/*"):
        if values.tag in ("ColorCMYK", "ColorCMYKPlusN"):
            cells = [values.findtext(name, "") for name in ("Cyan", "Magenta", "Yellow", "Black")]
            cells += [spot.findtext("Percentage", "") for spot in values.findall("SpotColor")]
            inks = CMYK if len(cells) == len(CMYK) else InkSet.numbered(len(cells))
            return dict(zip(inks.columns, cells, strict=True))
    if (rgb := patch.find("DeviceColorValues/ColorRGB")) is not None:
        return {field: rgb.findtext(name, "") for field, name in zip(RGB.columns, RGB, strict=True)}
    return {}


def _measurements(patch: Element, specs: dict[str, Cells], name: str) -> Iterator[tuple[Cells, Cells]]:
    """Yield a header and cells for each measurement condition. Spectra are preferred, then a D50, 2 degree colour."""
    best: dict[str | None, tuple[int, Cells, Cells]] = {}
    for values in _named_values(patch, name):
        spec = specs.get(values.get("ColorSpecification", ""), {})
        header = {key: spec[key] for key in spec if key.isupper()}
        if (stated := re.search(r"M[0-3]", patch.get("ObjectType", ""))) and header.get(fields.CONDITION) != "M3":
            header[fields.CONDITION] = stated[0]
        if values.tag == "ReflectanceSpectrum":
            rank, cells = 2, _spectrum(values, spec | values.attrib)
        elif values.tag in _COLOURS:
            rank = header.get("ILLUMINANT", "D50") == "D50" and "10" not in header.get("OBSERVER", "")
            cells = {field: values.findtext(name, "") for name, field in zip(*_COLOURS[values.tag], strict=True)}
        else:
            continue
        if rank > best.get(condition := header.get(fields.CONDITION), (-1,))[0]:
            best[condition] = rank, header, cells
    if len(best) > 1:
        best.pop(None, None)  # A colour without a condition was computed from one of the measurements.
    yield from ((header, cells) for _, header, cells in best.values())


def _named_values(patch: Element, name: str) -> list[Element]:
    """An object's measurements. Of spectra under one specification, only that which has this name is taken."""
    every = patch.findall("ColorValues/*")
    kinds = [values.get("ColorSpecification") for values in every if values.tag == "ReflectanceSpectrum"]
    if not name or len(set(kinds)) == len(kinds):
        return every
    if not (named := [values for values in every if values.get("Name") == name]):
        raise ColortxError(f"the object {patch.get('Id')} has no spectrum named {name[:40]}. Export the file again.")
    return named


def _spectrum(values: Element, stated: Cells) -> Cells:
    cells = (values.text or "").split(maxsplit=limits.COLUMNS)
    start, step = number(stated.get("StartWL", "")), number(stated.get("Increment", str(_DEFAULT_STEP)))
    end = start + step * (len(cells) - 1)
    if not 200 <= start < end < 1200 or ("Increment" not in stated and not 700 <= end <= 780):
        raise ColortxError("a spectrum is empty, or does not state its wavelengths. Export the file again.")
    return {f"{fields.BAND}{start + step * band:g}": cell for band, cell in enumerate(cells)}


def _tags(patch: Element) -> Cells:
    return {tag.get("Name", ""): tag.get("Value", "") for tag in patch.findall("TagCollection/Tag")}


def _chart_of(patch: Element) -> str:
    """The chart that an object belongs to: "Opt" for i1Profiler's optimisation chart, and "" for the main one."""
    found = re.fullmatch(r"(\w*?)_?(?:Target|Measurement)", re.sub(r"M\d_?", "", patch.get("ObjectType", "")))
    return found[1] if found else ""


def _ids(patches: list[Element]) -> list[str]:
    """Unique sample IDs for the patches: their SampleID tags, or else their names, or else their row numbers."""
    names = [re.sub(r"^\w*(Target|Measurement)(?=\d+$)", "", patch.get("Name", "")) for patch in patches]
    choices = [_tags(patch).get("SampleID", "") for patch in patches], names, [str(n + 1) for n in range(len(patches))]
    ids = next(ids for ids in choices if all(ids) and len(set(ids)) == len(ids))
    return [_chart_of(patch) + name for patch, name in zip(patches, ids, strict=True)]


def _position(patch: Element) -> Position | None:
    cells = [_tags(patch).get(name, "") for name in ("Page", "Column", "Row")]
    return tuple(map(int, cells)) if all(re.fullmatch(r"[0-9]{1,3}", cell) for cell in cells) else None


def _places(positions: list[Position | None]) -> list[str]:
    pages = len({position[0] for position in positions if position})
    return [f"{at[0] if pages > 1 else ''}{letters_of(at[1] + 1)}{at[2] + 1}" if at else "" for at in positions]
