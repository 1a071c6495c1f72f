"""Each check of a finished profile can fail, and then says why."""

import json
from dataclasses import replace

import numpy as np
import pytest

from colortx import ColortxWarning, build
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
    assert "rounded to 0 or to the --min-dot of 20%" in failed(SimulatedPress(), min_dot=0.2)


def test_a_low_ink_limit_is_named_as_the_cause_even_in_a_compact_profile(fogra39):
    assert "the ink limit of 150% cuts into the gamut" in failed(fogra39, ink_limit=1.5, compact=True)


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
