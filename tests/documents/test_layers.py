"""What prints of a PDF: its layers (ISO 32000-1, 8.11), its processing steps (ISO 19593-1) and its finishing spots."""

import json

import numpy as np
import pikepdf
import pytest
import tifffile
from numpy.testing import assert_allclose
from pikepdf import Dictionary, Name

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.measurements.finishing import finishing_kind

from jobs import CELL, cells, centres, cmyk_spot, form, lab_spot, photoshop_channels, plates_of, write_pdf
from support import needs

pytestmark = [pytest.mark.usefixtures("folder"), needs("gs")]
ART = [0.2, 0.4, 0.5, 0]


@pytest.fixture
def press(profiles):
    return profiles[2]


def layer(pdf, name="Layer", **entries):
    return pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name, **entries))


def prints(state):
    return {"/Print": {"/PrintState": Name(state)}}


def blacks(count):
    return plates_of("job.pdf")[0][CELL // 2, CELL // 2 :: CELL, 3][:count].tolist()


def write_layered(press, make):
    """A black cell under each of the conditions that `make` returns, with the file's settings for its layers."""
    count = []

    def change(pdf):
        conditions, layers, settings = make(pdf)
        pdf.Root.OCProperties = Dictionary(OCGs=layers, D=settings)
        page = pdf.pages[0]
        page.Resources.Properties = Dictionary({f"/L{at}": each for at, each in enumerate(conditions)})
        marked = (f"/OC /L{at} BDC {CELL * at} 0 {CELL} {CELL} re f EMC" for at in range(len(conditions)))
        page.Contents, page.MediaBox = pdf.make_stream(" ".join(marked).encode()), [0, 0, CELL * len(conditions), CELL]
        count.append(len(conditions))

    write_pdf("job.pdf", "", intent=press, change=change)
    return blacks(*count)


def test_a_layer_follows_its_print_state_and_not_the_screens(press):
    def make(pdf):
        layers = [layer(pdf, Usage=prints("/OFF")), layer(pdf, Usage=prints("/ON")), layer(pdf), layer(pdf)]
        rule = Dictionary(Event=Name.Print, Category=[Name.Print], OCGs=layers)
        return layers, layers, {"/OFF": layers[1:3], "/AS": [rule]}

    assert write_layered(press, make) == [0, 1, 0, 1]


def test_a_print_state_that_the_file_never_applies_is_warned_of(press):
    def make(pdf):
        layers = [layer(pdf, "Guides", Usage=prints("/OFF"))]
        return layers, layers, {}

    with pytest.warns(ColortxWarning, match="the layer Guides prints, as on screen"):
        assert write_layered(press, make) == [1]


def test_the_base_state_a_designers_layer_and_an_empty_membership(press):
    def make(pdf):
        layers = [layer(pdf), layer(pdf), layer(pdf, Intent=Name.Design)]
        return [*layers, Dictionary(Type=Name.OCMD)], layers, {"/BaseState": Name.OFF, "/ON": layers[1:2]}

    assert write_layered(press, make) == [0, 1, 1, 1]


def test_hidden_content_still_sets_the_colour_and_the_place(press):
    def change(pdf):
        off = layer(pdf)
        pdf.Root.OCProperties = Dictionary(OCGs=[off], D={"/OFF": [off]})
        square = pdf.make_stream(b"1 0 0 0 1 1 d1 0 0 1 1 re f")
        font = Dictionary(Type=Name.Font, Subtype=Name.Type3, FontBBox=[0, 0, 1, 1], FontMatrix=[1, 0, 0, 1, 0, 0])
        font.CharProcs, font.Encoding = {"/a": square}, {"/Differences": [97, Name("/a")]}
        font.FirstChar, font.LastChar, font.Widths = 97, 97, [1]
        page = pdf.pages[0]
        page.Resources.Font, page.Resources.Properties = Dictionary(F=font), Dictionary(L=off)
        inline = "q 80 0 0 20 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID \0 EI Q"
        parts = (
            f"BT /F {CELL} Tf (a) Tj /OC /L BDC 0.6 g {CELL} 0 Td (a) Tj",
            f"EMC {CELL} 0 Td (a) Tj ET /OC /L BDC {inline} EMC",
        )
        page.Contents, page.MediaBox = [pdf.make_stream(part.encode()) for part in parts], [0, 0, 4 * CELL, CELL]

    write_pdf("job.pdf", "", intent=press, change=change)
    assert_allclose(blacks(4), [1, 0, 0.4, 0])


def test_an_annotation_prints_by_its_flag_and_its_layer(press):
    def change(pdf):
        off = layer(pdf)
        pdf.Root.OCProperties = Dictionary(OCGs=[off], D={"/OFF": [off]})
        look = Dictionary(N=form(pdf, f"0 0 {100 * CELL} {100 * CELL} re f"))
        pdf.pages[0].Annots = [
            Dictionary(Subtype=Name.Stamp, Rect=[CELL * at, 0, CELL * at + CELL, CELL], AP=look, **entries)
            for at, entries in enumerate([{"F": 4}, {"F": 4, "OC": off}, {"F": 0}, {"F": 6}, {"F": 36}])
        ]

    write_pdf("job.pdf", cells(*["1 g"] * 5), intent=press, change=change)
    assert blacks(5) == [1, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("a cut line", ["CutContour", "PerfCutContour", "Thru-cut", "Kiss Cut 2", "DIELINE", "Stanzkontur", "Découpe"]),
        ("varnish", ["Varnish", "Spot UV", "UV-Lack", "RDG_GLOSS", "Vernis sélectif", "Clear", "Matte Varnish"]),
        ("white underbase", ["White", "Spot_White", "RDG_WHITE", "Deckweiß", "White Ink", "Underbase", "HPI-White"]),
        (None, ["Bright White", "Off-White", "PANTONE 11-0601", "Gloss Red", "Cutter Blue", "Gold", "Spot 1", "Black"]),
    ],
)
def test_finishing_spots_are_known_by_their_names(kind, names):
    assert {name: finishing_kind(name) for name in names} == dict.fromkeys(names, kind)


def write_finished(press):
    """Artwork under a cut line, a spot on a layer for varnish, a spot on a hidden layer, and a true spot."""

    def change(pdf):
        varnish = layer(pdf, "Finish", GTS_Metadata={"/GTS_ProcStepsGroup": Name.Varnish})
        off = layer(pdf, "Old logo")
        pdf.Root.OCProperties = Dictionary(OCGs=[varnish, off], D={"/OFF": [off]})
        pdf.pages[0].Resources.Properties = Dictionary(V=varnish, H=off)

    names = {"A": "CutContour", "B": "Shine", "C": "Retired", "D": "Teal"}
    spaces = {key: lab_spot(name, [55, -30, -10]) for key, name in names.items()}
    art, (cut, shine, retired, teal) = (
        "0.2 0.4 0.5 0 k",
        cells(*(f"/Over gs /{key} cs 1 scn" for key in names)).split("\n"),
    )
    content = f"{cells(*[art] * 4)}\n{cut}\n/OC /V BDC\n{shine}\nEMC /OC /H BDC\n{retired}\nEMC\n{teal}"
    write_pdf("job.pdf", content, spaces=spaces, intent=press, change=change)


@pytest.mark.filterwarnings("ignore:.*processing steps")
def test_finishing_is_left_out_of_the_picture_and_of_the_ink(press, capsys):
    write_finished(press)
    with pytest.warns(ColortxWarning, match=r"left out: CutContour \(a cut line\), Shine \(varnish\)"):
        done = colortx.convert("job.pdf", "out.tif", to=press, dpi=72)
    assert_allclose(centres("out.tif", 3), [ART] * 3, atol=1 / 255)
    assert ([spot.name for spot in done.spots], done.notes["layers"][0][-8:]) == (["Teal"], "Old logo")
    assert run(["inspect", "job.pdf", "--omit", "teal", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert facts["pages"][0]["highest_total_ink"] == pytest.approx(110, abs=0.5)
    omitted = {spot["name"]: spot["omitted"] for spot in facts["spots"]}
    assert omitted == {"CutContour": "a cut line", "Shine": "varnish", "Teal": "by --omit"}


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize(("asked", "cell"), [("cut contour", 0), ("Shine", 1), ("Finish", 1)])
def test_print_spot_prints_one_by_its_name_or_its_layers(press, asked, cell):
    write_finished(press)
    plates, spots = plates_of("job.pdf", print_spot=asked, omit="Teal")
    assert spots == [["CutContour", "Shine"][cell]]
    assert plates[CELL // 2, CELL // 2 :: CELL, 4].tolist() == np.eye(4)[cell].tolist()


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"omit": "Teel"}, "omit= names Teel.*Its spots are CutContour, Shine, Teal"),
        ({"print_spot": "Retired"}, "no layer that prints has such a spot"),
        ({"omit": "Teal", "print_spot": "teal"}, "both omit= and print_spot="),
    ],
)
def test_a_choice_of_spots_that_cannot_be_honoured_is_refused(press, options, cause):
    write_finished(press)
    for call in (colortx.inspect, lambda job, **given: colortx.simulate(job, "out.png", **given)):
        with pytest.raises(ColortxError, match=cause):
            call("job.pdf", **options)


def test_a_spot_that_knocks_out_leaves_paper_when_it_is_left_out(press):
    write_pdf(
        "job.pdf", cells(["1 0 0 0 k", "/A cs 1 scn"]), spaces={"A": cmyk_spot("White", [0, 1, 0, 0])}, intent=press
    )
    with pytest.warns(ColortxWarning, match="white underbase"):
        assert not plates_of("job.pdf")[0].any()


def test_a_tiffs_finishing_channels_are_left_out_too(press, folder):
    pixels = np.zeros((2, 9, 6), np.uint8)
    pixels[..., :4], pixels[1, :, 5] = np.rint(255 * np.array(ART)), 255  # In a spot channel, 0 is solid.
    tag = photoshop_channels(("White", 7, (5000, 0, 0, 0), 2), ("Teal", 7, (5500, -3000, -1000, 0), 2))
    tifffile.imwrite(
        "in.tif", pixels, photometric="separated", planarconfig="contig", extrasamples=[0, 0], extratags=[tag]
    )
    (folder / "spots.csv").write_text("Name,L,a,b\nTeal,55,-30,-10\n")
    settings = {"source": press, "to": press, "spots": "spots.csv"}
    with pytest.warns(ColortxWarning, match=r"White \(white underbase\)"):
        assert [spot.name for spot in colortx.convert("in.tif", "out.tif", **settings).spots] == ["Teal"]
    printed = tifffile.imread("out.tif")
    assert (printed[1, 0].tolist(), printed[0, 0, 0] > 150) == (pixels[0, 0, :4].tolist(), True)
    with pytest.raises(ColortxError, match="for an image needs spots="):
        colortx.convert("in.tif", "out.tif", source=press, to=press, omit="White")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.slow
def test_ink_counts_within_the_bleed_and_our_pdf_keeps_both_boxes(press, turn):
    def change(pdf):
        page = pdf.pages[0]
        page.BleedBox, page.TrimBox, page.Rotate = [20, 0, 60, 18], [24, 2, 58, 12], turn

    spaces = {"A": cmyk_spot("All", [1] * 4)}
    write_pdf("job.pdf", cells("/A cs 1 scn", "0.5 0.4 0.4 0.2 k", "0 g"), spaces=spaces, intent=press, change=change)
    (page,) = colortx.inspect("job.pdf")["pages"]
    assert (page["highest_total_ink"], page["over_limit"]) == (pytest.approx(150, abs=0.5), 0)
    with pytest.warns(ColortxWarning, match="400% ink"):
        colortx.convert("job.pdf", "out.pdf", to=press, dpi=72)
    trims = {0: [24, 2, 58, 12], 90: [2, 2, 12, 36], 180: [2, 8, 36, 18], 270: [8, 24, 18, 58]}
    with pikepdf.open("out.pdf") as pdf:
        assert [float(side) for side in pdf.pages[0].TrimBox] == trims[turn]
    assert colortx.inspect("out.pdf")["pages"][0]["highest_total_ink"] == pytest.approx(150, abs=0.5)
