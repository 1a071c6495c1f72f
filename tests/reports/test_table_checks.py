"""Each check of a finished profile can fail, and then says why."""

import json
from dataclasses import replace

import numpy as np
import pytest

from colortx import ColortxError, ColortxWarning, build
from colortx.cli.main import run
from colortx.separation import intents
from colortx.separation.grid import grey_axis

from awkward import AwkwardPrinter
from support import SAMPLES, SimulatedPress


def failed(printer, **settings):
    with pytest.warns(ColortxWarning) as caught:
        built = build(printer, **settings)
    assert not built.ready
    return " ".join(str(warning.message) for warning in caught)


def spoil(monkeypatch, intent, change):
    sound = getattr(intents, intent)

    def spoiled(*arguments):
        table = sound(*arguments)
        return replace(table, values=change(table.points, table.values))

    monkeypatch.setattr(intents, intent, spoiled)


def test_colours_that_do_not_come_back_are_found(monkeypatch):
    spoil(monkeypatch, "colorimetric", lambda lab, tones: np.where(lab[..., 1:2] < -25, grey_axis(tones), tones))
    assert "Separation error on the worst printable colour" in failed(SimulatedPress())


def test_a_blend_that_turns_back_is_named(monkeypatch):
    def darker_tints_of_yellow(lab, tones):
        return np.where((lab[..., :1] > 95) & (np.abs(lab[..., 2:] - 50) < 15), [0, 0, 0.5, 0.2], tones)

    spoil(monkeypatch, "perceptual", darker_tints_of_yellow)
    assert "A blend from yellow to white turns darker" in failed(SimulatedPress())


def test_a_weak_black_is_found(monkeypatch):
    spoil(monkeypatch, "perceptual", lambda lab, tones: np.minimum(tones, [1, 1, 1, 0.8]))
    assert "Black's distance from the darkest" in failed(SimulatedPress())


def test_a_large_smallest_dot_is_named_as_the_cause():
    assert "rounded to 0 or to the minimum dot of 20%" in failed(SimulatedPress(), min_dot=0.2)


@pytest.mark.slow
def test_a_low_ink_limit_is_named_as_the_cause_even_in_a_compact_profile(fogra39):
    assert "the ink limit of 150% cuts into the gamut" in failed(fogra39, ink_limit=1.5, compact=True)


@pytest.mark.slow
def test_a_printer_that_no_table_can_follow_is_found():
    class Stepped(AwkwardPrinter):
        def _lab(self, ink):
            return super()._lab(ink) - np.outer(ink[:, 0] > ink[:, 1], [8, 0, 0])

    assert "changes too abruptly" in failed(Stepped("stepped"))


def test_the_console_and_the_json_carry_the_verdict(folder, capsys):
    assert run(["build", str(SAMPLES / "model-v2-hybrid.json"), "-o", "press.icc", "--json"]) == 0
    out, err = capsys.readouterr()
    facts = json.loads(out)
    assert not facts["ready"]
    assert [check["name"] for check in facts["checks"] if not check["passed"]] == ["Misread patches"]
    assert "warning: simulated: Misread patches: 1" in err


def test_a_draft_says_so_is_checked_and_is_never_ready(folder, capsys):
    assert run(["build", "fogra39", "-o", "draft.icc", "--tables", "draft", "--description", "Mine"]) == 0
    shown = capsys.readouterr().out
    assert "Mine, draft tables" in shown
    assert "not for printing" in shown
    draft, normal = build("fogra39", tables="draft"), build("fogra39")
    assert [check.name for check in draft.checks if check.passed] == [check.name for check in normal.checks]
    assert (draft.ready, normal.ready) == (False, True)
    assert len(draft.data) < len(normal.data)


def test_the_environment_sets_the_tables_unless_a_recipe_or_an_option_does(folder, monkeypatch):
    (folder / "press.toml").write_text('chart = "fogra39"\ntables = "normal"\n')
    monkeypatch.setenv("COLORTX_TABLES", "draft")
    assert build("fogra39").description.endswith("medium black, draft tables")
    assert build("press.toml").ready
    assert not build("press.toml", tables="draft").ready
    monkeypatch.setenv("COLORTX_TABLES", "fine")
    with pytest.raises(ColortxError, match="COLORTX_TABLES 'fine'"):
        build("fogra39")


@pytest.mark.filterwarnings("error")
def test_a_miss_that_a_drafts_tables_explain_is_reported_without_a_warning():
    (missed,) = [check for check in build(SimulatedPress(), tables="draft").checks if not check.passed]
    assert "coarse tables of a draft" in missed.cause


def test_a_draft_still_warns_of_a_larger_miss(monkeypatch):
    spoil(monkeypatch, "colorimetric", lambda lab, tones: np.where(lab[..., 1:2] < -25, grey_axis(tones), tones))
    assert "Separation error on the worst printable colour" in failed(SimulatedPress(), tables="draft")
