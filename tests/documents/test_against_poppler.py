"""Seeded pages of everything that meets in a job, drawn by us and by poppler, which shares no code with Ghostscript."""

import numpy as np
import pytest
import tifffile
from pikepdf import Array, Dictionary, Name

from jobs import CELL, CMYK, cmyk_spot, form, plates_of, ramp, write_pdf
from support import needs, tool

pytestmark = [pytest.mark.usefixtures("folder"), needs("gs"), pytest.mark.filterwarnings("ignore:.*blends in")]
CELLS, SPOTS = 40, 14
TOLERANCE = 4 / 255  # Each program rounds to 8 bits at each of up to four layers.


class Artist:
    """Makes up a page's content and its resources."""

    def __init__(self, pdf, seed):
        self.pdf, self.rng = pdf, np.random.default_rng(seed)
        self.resources = pdf.make_indirect(Dictionary())
        self.layers = [pdf.make_indirect(Dictionary(Type=Name.OCG, Name=f"L{number}")) for number in range(4)]
        pdf.Root.OCProperties = Dictionary(OCGs=self.layers, D={"/OFF": self.layers[:2]})
        self.alternates = self.rng.uniform(0, 0.5, (SPOTS, 4)).round(2)
        self.spots = [self.add("/ColorSpace", cmyk_spot(f"Ink {at}", ink)) for at, ink in enumerate(self.alternates)]

    def add(self, kind, value):
        named = self.resources.get(kind, Dictionary())
        named[name := f"/R{len(named)}"] = value
        self.resources[kind] = named
        return name

    def choice(self, *options):
        return options[self.rng.integers(len(options))]

    def ink(self):
        return (self.rng.uniform(0, 1, 4) * (self.rng.uniform(size=4) < 0.7)).round(2).tolist()

    def colour(self):
        return "{} {} {} {} k".format(*self.ink())

    def condition(self):
        first, second, third = (self.choice(*self.layers) for _ in range(3))
        policy = Name(self.choice("/AllOn", "/AnyOn", "/AnyOff", "/AllOff"))
        expression = [Name(self.choice("/And", "/Or")), first, [Name.Not, second], third]
        memberships = {"/OCGs": [first, second], "/P": policy}, {"/VE": expression}
        dictionaries = (Dictionary({**each, "/Type": Name.OCMD}) for each in memberships)
        return self.choice(first, *map(self.pdf.make_indirect, dictionaries))

    def shape(self, box):
        """One way to cover a cell in one colour."""
        ink = self.ink()
        flat = Dictionary(
            ShadingType=2, ColorSpace=CMYK, Coords=[0, 0, 1, 0], Extend=[True] * 2, Function=ramp(ink, ink)
        )
        image = self.pdf.make_stream(bytes(round(255 * value) for value in ink), Subtype=Name.Image, ColorSpace=CMYK)
        image.Width, image.Height, image.BitsPerComponent = 1, 1, 8
        placed = "{2} 0 0 {3} {0} {1} cm".format(*box.split())
        group = {"Group": Dictionary(S=Name.Transparency, I=self.choice(True, False))}
        inheriting = form(self.pdf, f"{box} re f", **self.choice(group, {}))
        return self.choice(
            f"{self.colour()} {box} re f",
            f"{box} re W n {self.add('/Shading', flat)} sh",
            f"{placed} {self.add('/XObject', image)} Do",
            f"{self.colour()} {self.add('/XObject', inheriting)} Do",
        )

    def state(self):
        grey = round(self.rng.uniform(), 2)
        space, paint = self.choice((Name.DeviceGray, f"{grey} g"), (Name.DeviceRGB, f"{grey} {grey} {grey} rg"))
        mask = form(
            self.pdf, f"{paint} 0 0 {CELL * CELLS} {CELL} re f", Group=Dictionary(S=Name.Transparency, CS=space)
        )
        blend = Name(self.choice("/Multiply", "/Darken", "/Screen"))
        states = {}, {"/ca": grey}, {"/BM": blend}, {"/SMask": Dictionary(S=Name.Luminosity, G=mask)}
        return f"{self.add('/ExtGState', Dictionary(self.choice(*states)))} gs"

    def layered(self, content):
        """The content as it is, or on a layer as marked content or as a form."""
        on_layer = form(self.pdf, content, self.resources, OC=self.condition())
        marked = f"/OC {self.add('/Properties', self.condition())} BDC {content} EMC"
        return self.choice(content, marked, f"{self.add('/XObject', on_layer)} Do")

    def cell(self, at):
        box = f"{CELL * at} 0 {CELL} {CELL}"
        if at < SPOTS:
            return f"q {self.spots[at]} cs {self.rng.uniform(0.2, 1):.2f} scn {box} re f Q"
        over = [self.layered(f"q {self.state()} {self.shape(box)} Q") for _ in range(self.rng.integers(1, 4))]
        if self.rng.uniform() < 0.2:
            overprint = self.add("/ExtGState", Dictionary(OP=True, op=True, OPM=1))
            over.append(f"q {overprint} gs {self.colour()} {box} re f Q")
        return " ".join([f"q {self.colour()} {box} re f Q", *over])


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in [0, *range(2, 20)])])
def test_a_made_up_page_has_the_inks_that_poppler_gives_it(profiles, seed):
    alternates = {}

    def paint(pdf):
        artist, page = Artist(pdf, seed), pdf.pages[0]
        page.Contents = pdf.make_stream("\n".join(map(artist.cell, range(CELLS))).encode())
        page.MediaBox, page.Resources = Array([0, 0, CELL * CELLS, CELL]), artist.resources
        alternates.update({f"Ink {at}": ink for at, ink in enumerate(artist.alternates)})

    write_pdf("job.pdf", "", intent=profiles[2], change=paint)
    write_pdf("plain.pdf", "", change=paint)  # Poppler would convert the inks for an output intent.
    plates, spots = plates_of("job.pdf", dpi=72 if seed % 2 else 1200)
    middles = ((np.arange(CELLS) + 0.5) / CELLS * plates.shape[1]).astype(int)
    ours = plates[len(plates) // 2, middles]
    ours = ours[:, :4] + ours[:, 4:] @ np.array([alternates[name] for name in spots])

    tool("pdftoppm", "-overprint", "-tiff", "-r", 72, "-singlefile", "plain.pdf", "poppler")
    theirs = tifffile.imread("poppler.tif")[CELL // 2, CELL // 2 :: CELL] / 255
    assert theirs.std() > 0.15
    assert np.flatnonzero(np.abs(ours - theirs).max(axis=1) > TOLERANCE).tolist() == []
