import pytest

import colortx
from colortx import ColortxError
from colortx.inputs import bundled
from colortx.inputs.choices import PrinterChoice
from colortx.inputs.recipe import VERSION, Readings, Recipe, recipe_for
from colortx.separation.settings import Separation

from support import ROOT, SAMPLES

BUNDLED = {
    "chemical-proof": (2376, 3.0),
    "fogra29": (1485, 3.0),
    "fogra39": (1617, 3.0),
    "gracol": (1617, 3.2),
    "newsprint": (928, 2.4),
    "swop3": (1617, 3.0),
    "swop5": (1617, 3.0),
}


@pytest.mark.parametrize("name", bundled.chart_names())
@pytest.mark.slow
def test_each_bundled_chart_has_a_recipe_and_a_credit_and_fits(name):
    model = colortx.fit(name.upper())
    assert (len(model.chart), recipe_for(name).separation.ink_limit) == BUNDLED[name]
    assert colortx.check(model, name).de00.mean < 0.5
    assert f"`{name}`" in (ROOT / "charts" / "README.md").read_text()


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_saved_recipe_of_each_version_opens_whole_from_any_folder(version, folder):
    separation = Separation(ink_limit=2.8, black="heavy", black_start=0.125, black_limit=0.9)
    expected = Recipe(
        Readings((SAMPLES / "model-v1-spectra.json",)),
        model="hybrid",
        description="Simulated press",
        icc_version=4,
        separation=separation,
    )
    assert recipe_for(SAMPLES / f"recipe-v{version}.toml") == expected


def test_options_win_over_the_recipe_and_leave_the_rest():
    assert recipe_for("newsprint").changed(
        PrinterChoice.of({"ink_limit": 2.2, "black": None})
    ).separation == Separation(2.2, "heavy")


def test_a_recipe_starts_from_its_bundled_charts_and_black_none_drops_its_start(folder):
    (folder / "press.toml").write_text('chart = "newsprint"\nblack-start = 20')
    assert recipe_for("press.toml").separation == Separation(2.4, "heavy", 0.2)
    assert recipe_for("press.toml").changed(PrinterChoice.of({"black": "none"})).separation == Separation(2.4, "none")


def test_a_file_wins_over_a_bundled_name_and_a_folder_does_not(folder):
    (folder / "gracol").write_bytes(bundled.chart_path("newsprint").read_bytes())
    (folder / "swop3").mkdir()
    assert (len(colortx.read_chart("gracol")), len(colortx.read_chart("swop3"))) == (928, 1617)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("chart = fogra39", "not valid TOML.*line 1"),
        ("ink-limit = 300", "names no chart"),
        ('chart = "nowhere.txt"', "neither a file"),
        ('chart = "fogra39"\nink_limit = 300', "Did you mean ink-limit"),
        ('chart = "fogra39"\nink-limit = "300%"', "must be a number"),
        ('chart = "fogra39"\nink-limit = 3', "from 100% to 400%"),
        ('chart = "fogra39"\nblack-limit = 0.95', "looks like a fraction"),
        ('chart = "press.toml"', "another recipe"),
        ('chart = "fogra39"\nicc-version = 3', "unknown ICC version"),
        ('chart = "fogra39"\nilluminant = 3000', "illuminant is 3000"),
        ('version = "1"', "whole number"),
        ('chart = "Müller.txt"', "line 1: the text is not UTF-8"),
        ('version = 99\nchart = "fogra39"\nnew-key = 1', "Upgrade colortx"),
    ],
)
def test_a_bad_recipe_is_refused(folder, text, cause):
    (folder / "press.toml").write_text(text, encoding="cp1252")
    with pytest.raises(ColortxError, match=f"press.toml: .*{cause}"):
        colortx.build("press.toml")


def test_a_recipe_names_a_light_beside_it_and_an_option_wins(folder):
    model, ink = SAMPLES / "model-v1-spectra.json", [[0.5, 0.4, 0.4, 0]]
    (folder / "shop").mkdir()
    (folder / "shop" / "lamp.csv").write_text("\n".join(f"{nm},{nm - 300}" for nm in range(380, 781, 5)))
    (folder / "shop" / "a.toml").write_text(f"chart = '{model}'\nilluminant = 'lamp.csv'\nobserver = 10")
    (folder / "b.toml").write_text(f"chart = '{model}'\nilluminant = 'A'")

    def lab(printer, **options):
        return colortx.predict(printer, ink, **options).lab.tolist()

    assert lab("shop/a.toml") == lab(model, illuminant="shop/lamp.csv", observer=10) != lab(model)
    assert lab("shop/a.toml", illuminant="A") == lab(model, illuminant="A", observer=10)
    assert lab("shop/a.toml", illuminant="D50", observer=2) == lab(model)
    with pytest.raises(ColortxError, match="different lights"):
        colortx.link("shop/a.toml", "b.toml")
    with pytest.raises(ColortxError, match="input"):
        colortx.build("shop/a.toml", "shop/lamp.csv")
