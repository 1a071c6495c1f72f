"""Small print jobs and libraries of spot colours, written after the formats' own descriptions."""

import struct

import numpy as np
import pikepdf
import tifffile
from pikepdf import Array, Dictionary, Name

from colortx.images.image import Reading, whole
from colortx.inputs.jobs import open_job

CELL = 20  # points
CMYK, LAB = Name.DeviceCMYK, [Name.Lab, {"/WhitePoint": [0.9642, 1, 0.8249], "/Range": [-128, 127, -128, 127]}]


def ramp(start, end):
    return Dictionary(FunctionType=2, Domain=[0, 1], C0=list(map(float, start)), C1=list(map(float, end)), N=1)


def lab_spot(name, lab):
    return [Name.Separation, Name(f"/{name}"), LAB, ramp([100, 0, 0], lab)]


def cmyk_spot(name, ink):
    return [Name.Separation, Name(f"/{name}"), CMYK, ramp([0] * 4, ink)]


def cells(*fills):
    """A row of squares. Each is a list of colours to paint in turn, such as "0 1 0 0 k" or "/Over gs /A cs 1 scn"."""
    layers = [(at, fill) for at, each in enumerate(fills) for fill in ([each] if isinstance(each, str) else each)]
    return "\n".join(f"q {fill} {CELL * at} 0 {CELL} {CELL} re f Q" for at, fill in layers)


def write_pdf(path, *contents, spaces=None, intent=None, change=None, **saving):
    """A page for each content, as wide as its cells. `intent` is a profile's file, or an identifier alone."""
    with pikepdf.new() as pdf:
        states = {"/Over": {"/OP": True, "/op": True, "/OPM": 1}, "/Half": {"/ca": 0.5}}
        named = {f"/{key}": Array(space) for key, space in (spaces(pdf) if callable(spaces) else spaces or {}).items()}
        for content in contents:
            lefts = [int(line.split()[-7]) for line in content.splitlines() if line.endswith("re f Q")]
            page = pdf.add_blank_page(page_size=(max(lefts, default=0) + CELL, CELL))
            page.Resources = Dictionary({"/ExtGState": states, "/ColorSpace": named})
            page.Contents = pdf.make_stream(content.encode())
        if intent:
            stated = Dictionary(S=Name.GTS_PDFX, OutputConditionIdentifier=str(intent))
            if not isinstance(intent, str):
                stated.DestOutputProfile = pdf.make_stream(intent.read_bytes(), N=4)
            pdf.Root.OutputIntents = [stated]
        if change:
            change(pdf)
        pdf.save(path, **saving)
    return path


def centres(path, count, page=0):
    """The values, 0-1, in the middle of a TIFF's first cells."""
    with tifffile.TiffFile(path) as tiff:
        pixels, per_point = tiff.pages[page].asarray(), tiff.pages[page].resolution[0] / 72
    columns = (per_point * CELL * (np.arange(count) + 0.5)).astype(int)
    return pixels[int(per_point * CELL / 2), columns] / np.iinfo(pixels.dtype).max


def form(pdf, content, resources=None, **entries):
    """A form as large as any test's page."""
    box = [0, 0, 100 * CELL, 100 * CELL]
    return pdf.make_stream(content.encode(), Subtype=Name.Form, BBox=box, Resources=resources or {}, **entries)


def plates_of(path, dpi=72, **reading):
    """A PDF's first page as it is drawn: its inks, 0-1, with CMYK first, and the names of its spots."""
    with open_job(path, Reading(dpi=dpi, **reading)) as job:
        page = job.pages(job.press.profile, spots=True)[0]
        return whole(page) / 255, [spot.name for spot in page.spots]


def ase(*swatches):
    """Adobe's swatch file, in one group. Each swatch is a name, a model and its values."""

    def text(name):
        return struct.pack(">H", len(name) + 1) + f"{name}\0".encode("utf-16-be")

    colours = [text(name) + model + struct.pack(f">{len(values)}fH", *values, 1) for name, model, values in swatches]
    blocks = [(0xC001, text("Brand")), *((1, colour) for colour in colours), (0xC002, b"")]
    body = b"".join(struct.pack(">HI", kind, len(block)) + block for kind, block in blocks)
    return b"ASEF" + struct.pack(">HHI", 1, 0, len(blocks)) + body


def cxf_x4(name, backgrounds):
    """CxF/X-4 for one ink. Each background has its spectra, from 400 nm in steps of 20, by their tints in percent."""
    objects, sets = "", ""
    for ground, spectra in backgrounds.items():
        for tint, spectrum in spectra.items():
            objects += (
                f'<cc:Object Id="{ground}{tint}" Name="patch" ObjectType="Standard"><cc:ColorValues>'
                f'<cc:ReflectanceSpectrum ColorSpecification="s" StartWL="400">{" ".join(map(str, spectrum))}'
                "</cc:ReflectanceSpectrum></cc:ColorValues></cc:Object>"
            )
        tints = "".join(f'<sic:Measurement TintLevel="{tint}" ObjectRef="{ground}{tint}"/>' for tint in spectra)
        sets += f'<sic:MeasurementSet Background="{ground}">{tints}</sic:MeasurementSet>'
    return (
        '<cc:CxF xmlns:cc="http://colorexchangeformat.com/CxF3-core" '
        'xmlns:sic="http://colorexchangeformat.com/CxF3-SpotInkCharacterisation"><cc:Resources>'
        f"<cc:ObjectCollection>{objects}</cc:ObjectCollection><cc:ColorSpecificationCollection>"
        '<cc:ColorSpecification Id="s"><cc:MeasurementSpec><cc:WavelengthRange StartWL="400" Increment="20"/>'
        "</cc:MeasurementSpec></cc:ColorSpecification></cc:ColorSpecificationCollection></cc:Resources>"
        f'<cc:CustomResources><sic:SpotInkCharacterisation SpotInkName="{name}">{sets}</sic:SpotInkCharacterisation>'
        "</cc:CustomResources></cc:CxF>"
    )


def photoshop_channels(*channels):
    """The tag that names extra channels. Each is a name, Photoshop's colour model, four numbers, and the kind."""
    names = b"".join(struct.pack(">I", len(name) + 1) + f"{name}\0".encode("utf-16-be") for name, *_ in channels)
    displays = b"".join(struct.pack(">H4hHB", model, *numbers, 0, kind) for _, model, numbers, kind in channels)
    resources = {0x415: names, 0x435: struct.pack(">I", 1) + displays}
    data = b"".join(
        b"8BIM" + struct.pack(">HHI", code, 0, len(body)) + body + bytes(len(body) % 2)
        for code, body in resources.items()
    )
    return 34377, 1, len(data), data, True
