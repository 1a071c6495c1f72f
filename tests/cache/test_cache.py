import os
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import colortx
from colortx.cache import keys
from colortx.cache.results import cached
from colortx.cache.store import Store
from colortx.calls import calling
from colortx.cli.main import run
from colortx.errors import note, recording, warn
from colortx.measurements.writing import format_chart

from support import simulated_chart

NAMES = [f"{digit * 64}.model" for digit in "0123"]


@pytest.fixture(autouse=True)
def empty_cache(folder, monkeypatch):
    monkeypatch.setenv("COLORTX_CACHE_DIR", str(folder / "cache"))


def runs(*inputs):
    """For each of the inputs in turn, whether the work had to be done."""
    done = []
    for each in inputs:
        done.append(False)
        cached("model", each, int, lambda: done.__setitem__(-1, True) or 1)
    return done


def test_a_file_counts_by_its_content_and_not_by_its_folder_or_date():
    first, second = Path("a/press.txt"), Path("b/press.txt")
    for path in (first, second):
        path.parent.mkdir()
        path.write_text("1")
    assert runs(first, second) == [True, False]
    before = first.stat()
    first.write_text("2")
    os.utime(first, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert runs(first, second) == [True, False]


def test_inputs_that_differ_at_all_have_different_keys():
    chart = simulated_chart()
    near = replace(chart, lab=chart.lab + 1e-12)
    inputs = [1, 1.0, "1", True, None, ("a", "b"), ("ab",), (("a",), "b"), np.zeros(2), np.zeros((1, 2)), chart, near]
    assert all(runs(*inputs))
    assert not any(runs(*inputs))


def test_other_code_does_not_share_results(monkeypatch, folder):
    assert runs(1) == [True]
    monkeypatch.setattr(keys, "_code_version", lambda: b"next")
    monkeypatch.setenv("COLORTX_CACHE_DIR", str(folder / "cache"))
    assert runs(1, 1) == [True, False]


def test_a_printer_of_the_callers_own_is_never_kept():
    class Own(colortx.Printer):
        def _lab(self, ink):
            return ink[:, :3]

    assert runs(Own(), Own()) == [True, True]


def test_warnings_and_notes_come_again_with_the_path_that_was_given():
    def work(path):
        warn(f"{path} is odd")
        note("assumed", "a guess")
        return 1

    for path in map(Path, ["a/press.txt", "a/press.txt", "b/press.txt"]):
        path.parent.mkdir(exist_ok=True)
        path.write_text("1")
        with pytest.warns(colortx.ColortxWarning) as given, recording() as notes:
            cached("model", path, int, lambda path=path: work(path))
        assert ([str(each.message) for each in given], notes[1].text) == ([f"{path} is odd"], "a guess")


def test_a_file_that_changes_during_the_work_is_not_kept():
    (path := Path("press.txt")).write_text("1")
    cached("model", path, int, lambda: path.write_text("2"))
    assert not Store.usual().entries()


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-1], lambda data: data[:-1] + b"\x07"])
def test_a_damaged_entry_is_made_again(damage):
    runs(1)
    (entry,) = Store.usual().entries()
    entry.path.write_bytes(damage(entry.path.read_bytes()))
    assert runs(1, 1) == [True, False]


def test_a_cache_that_cannot_be_written_is_a_miss():
    Path("cache").write_text("a file in its place")
    assert runs(1, 1) == [True, True]


def test_turned_off_it_is_neither_read_nor_written():
    runs(1)
    with calling(caches=False):
        assert runs(1, 2) == [True, True]
    assert len(Store.usual().entries()) == 1


def test_the_longest_unused_go_first_and_so_does_what_a_killed_process_left(folder):
    store = Store(folder, 3 * 132)
    left, other = folder / f"{NAMES[0]}.abc.tmp", folder / "letter.txt"
    for age, name in enumerate(NAMES[:3]):
        store.write(name, bytes(100))
        os.utime(folder / name, (age, age))
    for path in (left, other):
        path.write_text("x")
        os.utime(path, (0, 0))
    store.read(NAMES[0])
    store.write(NAMES[3], bytes(100))
    assert sorted(os.listdir(folder)) == [NAMES[0], NAMES[2], NAMES[3], "letter.txt"]
    store.clear()
    assert os.listdir(folder) == ["letter.txt"]


def test_a_reader_among_writers_gets_a_whole_entry(folder):
    store, contents = Store(folder, 10**7), [bytes([value]) * 10**5 for value in range(40)]

    def write_and_read(data):
        store.write(NAMES[0], data)
        return store.read(NAMES[0])

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(write_and_read, contents)) <= set(contents)


def test_a_second_proof_does_no_work_and_gives_the_same_bytes_and_warnings(coarse, monkeypatch, folder):
    monkeypatch.setenv("COLORTX_CACHE_DIR", str(folder / "cache"))
    chart = simulated_chart()
    lab = chart.lab.copy()
    lab[len(lab) // 2] += [25, 25, 0]
    Path("press.txt").write_text(format_chart(replace(chart, lab=lab, spectra=None, wavelengths=None)))
    results, steps = [], []
    with warnings.catch_warnings(action="ignore", category=colortx.ColortxWarning):
        for name in ("first.tif", "second.tif"):
            steps.append([])
            ends = {"press": "press.txt", "proofer": "press.txt"}
            results.append(colortx.proof("portrait", name, **ends, progress=steps[-1].append))
        # The proof had read the chart before it made the link, and a link alone must still give the chart's warnings.
        linked = colortx.link("press.txt", "press.txt", intent="absolute", illuminant="D50", progress=steps[-1].append)
    assert "Separating" in steps[0]
    assert steps[1] == []
    assert Path("first.tif").read_bytes() == Path("second.tif").read_bytes()
    assert results[0].warnings == results[1].warnings
    assert any("misread" in text for text in linked.warnings)


def test_the_command_shows_and_clears_it(capsys, monkeypatch):
    Path("press.txt").write_text(format_chart(simulated_chart()))
    assert run(["fit", "press.txt", "-o", "anew.json", "--no-cache"]) == 0
    assert colortx.manage_cache().size == 0
    for name in ("first.json", "second.json"):
        assert run(["fit", "press.txt", "-o", name]) == 0
        assert Path(name).read_bytes() == Path("anew.json").read_bytes()
    capsys.readouterr()
    assert run(["cache", "--json"]) == 0
    assert '"models": 1' in capsys.readouterr().out
    assert run(["cache", "--clear"]) == 0
    assert colortx.manage_cache().size == 0
    monkeypatch.setenv("COLORTX_CACHE_MB", "much")
    assert run(["cache"]) == 2
    assert "whole megabytes" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="XDG is Linux's convention")
def test_the_usual_folder_follows_xdg(monkeypatch, folder):
    monkeypatch.delenv("COLORTX_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder))
    assert colortx.manage_cache().folder == str(folder / "colortx")
