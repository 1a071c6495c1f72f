"""Curves count exactly once, whichever files they pass through. The presses are simulated."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import colortx
from colortx import ColortxError, ColortxWarning
from colortx.cli.main import run
from colortx.colorimetry.difference import de00
from colortx.inputs.sources import open_curves
from colortx.measurements.writing import format_as_named

from ink_sets import Press
from support import ABSOLUTE, cgats, lcms, tool

pytestmark = pytest.mark.usefixtures("folder")
PRESS, TINTS = Press("CK"), np.linspace(0, 1, 51)
GRID = np.stack(np.meshgrid(*[np.linspace(0, 1, 6)] * 2), axis=-1).reshape(-1, 2)
UNSEEN = np.random.default_rng(0).random((50, 2))


def bent(ink, amount=-0.3, solid=1.0):
    return solid * (ink + amount * ink * (1 - ink))


def cal(inks="CK", **shape):
    rows = np.column_stack([TINTS, *[bent(TINTS, **shape)] * len(inks)])
    header = f'DEVICE_CLASS "OUTPUT"\nCOLOR_REP "{inks}"\nNUMBER_OF_FIELDS {len(inks) + 1}\nNUMBER_OF_SETS {len(rows)}'
    return cgats(" ".join(f"{inks}_{name}" for name in f"I{inks}"), rows, header, "CAL")


def curves(name="curves.cal", **shape):
    Path(name).write_text(cal(**shape))
    return name


def printed(ink=GRID, press=PRESS, **shape):
    return replace(press.measure(bent(ink, **shape)), ink=ink)


def ti3(name="chart.ti3", ink=GRID, press=PRESS, **shape):
    """A chart that was printed through curves, with those in a CAL table as Argyll leaves them."""
    Path(name).write_bytes(format_as_named(name, printed(ink, press, **shape)) + cal(press.name, **shape).encode())
    return name


def miss(printer, **shape):
    return de00(printer.lab(UNSEEN), PRESS.lab(bent(UNSEEN, **shape))).mean()


def test_decimal_commas_are_read():
    Path("comma.txt").write_text(cgats("INPUT CMYK_K", [[0, 0], ["50,0", "56,25"], [100, 100]]))
    assert open_curves("comma.txt").curves(np.array([0.5])) == 0.5625


def test_an_update_keeps_the_old_curves():
    colortx.fit(PRESS.measure(GRID), "old.json", curves=curves())
    assert miss(colortx.fit(printed(), "new.json", update="old.json")) < 0.1
    with pytest.raises(ColortxError, match="already describes"):
        colortx.build("new.json", curves="curves.cal")
    bare = colortx.fit("new.json", printed_through="curves.cal")
    assert miss(bare, amount=0) < 0.1


@pytest.mark.parametrize(
    ("old", "chart", "options", "amount"),
    [
        ({}, 0, {"curves": "curves.cal"}, -0.3),
        ({"curves": "curves.cal"}, 0, {"curves": "curves.cal"}, -0.3),
        ({"curves": "curves.cal"}, -0.3, {"printed_through": "curves.cal"}, 0),
        ({"curves": "curves.cal"}, -0.3, {"printed_through": "curves.cal", "curves": "other.cal"}, 0.3),
    ],
)
def test_an_unchanged_press_has_not_drifted_through_any_curves(old, chart, options, amount):
    curves(), curves("other.cal", amount=0.3)
    earlier = colortx.fit(PRESS.measure(GRID), **old)
    model = colortx.fit(printed(amount=chart), update=earlier, **options)
    assert "a mean of 0.0" in model.chart.keywords["UPDATED"]
    assert miss(model, amount=amount) < 0.1


@pytest.mark.parametrize("inks", ["K", pytest.param("CMYKOGV", marks=pytest.mark.slow)])
def test_any_number_of_inks_is_updated(inks):
    press, ink = Press(inks), np.random.default_rng(0).random((160, len(inks))) ** 2
    ink[0] = 0
    model = colortx.fit(printed(ink[:60], press), update=press)
    assert de00(model.lab(ink[60:]), press.lab(bent(ink[60:]))).mean() < 0.3


@pytest.mark.parametrize("solid", [1.0, 0.8])
def test_a_cal_table_counts_as_the_curves_that_the_chart_was_printed_through(solid):
    found = colortx.calibrate(ti3(solid=solid), "new.txt", aim="iso-b")
    plates = np.array(list(found.curves.values())).T / 100
    assert_allclose(plates[-1], solid)
    luminance = (PRESS.lab(plates[[0, 50, 100]] * [0, 1])[:, 0] + 16) ** 3
    assert (luminance[1] - luminance[0]) / (luminance[2] - luminance[0]) == pytest.approx(0.69, abs=0.003)
    assert de00(colortx.fit("chart.ti3", curves="new.txt").lab([0, 0.5]), PRESS.lab(plates[50] * [0, 1])) < 0.1


def test_the_record_travels_and_conflicts_are_refused():
    assert miss(colortx.fit(ti3(), "model.json")) < 0.1
    colortx.merge("chart.ti3", "merged.txt")
    colortx.predict("model.json", GRID, "predicted.txt")
    bare = colortx.fit("merged.txt", printed_through="chart.ti3")
    assert "without the curves" in bare.notes["curves"][0]
    other = curves("other.cal", amount=0.3)
    for work, cause in [
        (lambda: colortx.calibrate("merged.txt", aim="linear"), "already describes"),
        (lambda: colortx.fit("predicted.txt", curves=other), "already describes"),
        (lambda: colortx.fit("chart.ti3", printed_through=other), "already describes"),
        (lambda: colortx.fit(bare, printed_through="chart.ti3"), "taken out already"),
        (lambda: colortx.fit(["chart.ti3", ti3("later.ti3", amount=-0.25)]), "different curves"),
        (lambda: colortx.fit(ti3("today.ti3", amount=0.3), update="model.json"), "other curves"),
    ]:
        with pytest.raises(ColortxError, match=cause):
            work()
    with pytest.warns(ColortxWarning, match="printed through curves"):
        colortx.check(bare, "chart.ti3")


@pytest.mark.filterwarnings("ignore:.*no patch prints")
def test_curves_serve_a_chart_with_idle_columns():
    chart = replace(PRESS.measure(GRID), ink=GRID @ np.eye(4)[[0, 3]], inks=tuple("CMYK"))
    assert miss(colortx.fit(chart, curves=curves())) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("model", [None, "yule-nielsen"])
def test_ramps_alone_serve_to_calibrate(model, capsys):
    press, ink = Press("CMY"), np.unique((TINTS[::5, None, None] * np.eye(3)).reshape(-1, 3), axis=0)
    colortx.merge(press.measure(ink), "ramps.txt")
    found, true = colortx.calibrate("ramps.txt", aim="iso-a", model=model), colortx.calibrate(press, aim="iso-a")
    assert_allclose(list(found.curves.values()), list(true.curves.values()), atol=0.3)
    assert (found.grey, set(found.limits.values())) == (None, {100})
    assert run(["calibrate", "ramps.txt", "--aim", "iso-a", "-o", "curves.txt"]) == 0
    assert "and a predicted" in capsys.readouterr().out
    with pytest.raises(ColortxError, match="overprint"):
        colortx.calibrate("ramps.txt", aim="grey")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*no overprints")
def test_a_solid_that_ends_its_ramp_is_not_misread(fogra39):
    ink = np.unique((np.linspace(0, 1, 21)[:, None, None] * np.eye(4)).reshape(-1, 4), axis=0)
    chart = colortx.Chart("ramps", tuple(map(str, range(len(ink)))), ink, fogra39.lab(ink))
    assert colortx.fit(chart, model="yule-nielsen").misread == ()
    with pytest.warns(ColortxWarning, match="misses the measured tone values of M"):
        colortx.calibrate(chart, aim="iso-a", model="yule-nielsen")


@pytest.mark.usefixtures("coarse")
def test_a_profile_with_its_curves_taken_out_says_so():
    built = colortx.build(printed(), printed_through=curves())
    assert built.description.endswith("without curves, draft tables")
    assert "Print with no curves" in built.notes["curves"][0]


@pytest.mark.slow
@pytest.mark.usefixtures("coarse")
@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_argylls_profile_has_its_curves_until_they_are_applied(folder):
    press, ink = Press("CMYK"), np.vstack([np.zeros(4), np.eye(4), np.random.default_rng(0).random((300, 4))])
    ti3(ink=ink, press=press)
    Path("curves.cal").write_text(cal("CMYK"))
    tool("colprof", "-ql", "-bn", "-O", "through.icc", "chart")
    tool("applycal", "curves.cal", "through.icc", "applied.icc")
    true = colortx.calibrate(press, aim="iso-a").curves["K"][50]
    for name in ("through.icc", "applied.icc"):
        assert colortx.calibrate(name, aim="iso-a").curves["K"][50] == pytest.approx(true, abs=1)


@pytest.mark.slow
@pytest.mark.usefixtures("coarse")
@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_a_profile_through_curves_keeps_its_light_and_its_limits(folder):
    press = Press("CMYK")
    colortx.build(press, "lit.icc", illuminant="A", ink_limit=2.6, ink_max={"K": 0.8})
    Path("curves.cal").write_text(cal("CMYK"))
    built = colortx.build("lit.icc", "curved.icc", curves="curves.cal")
    assert "chad" in colortx.inspect("curved.icc")["tags"]
    assert built.ink_limit == pytest.approx(2.6)
    black = lcms([[0, 0, 0]], "lab", folder / "curved.icc", ABSOLUTE)[0, 3]
    assert bent(black) == pytest.approx(0.8, abs=0.01)
