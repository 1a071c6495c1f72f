import json
import os
import threading

import pytest
from PIL import Image

import colortx
from colortx import ColortxError
from colortx.api import convert_all
from colortx.cli.main import run
from colortx.images import tables


@pytest.fixture(autouse=True)
def photos(folder):
    (folder / "in").mkdir()
    for name in ("a.tif", "b.JPG", "d.png"):
        Image.new("RGB", (8, 8), "grey").save(folder / "in" / name)


def test_a_folder_is_converted_with_one_table_and_past_a_bad_file(profiles, folder, capsys, monkeypatch):
    for name in ("c.tif", "._a.tif", "job.pdf"):
        (folder / "in" / name).write_text("no image")
    made, make = [], tables.profile_table
    monkeypatch.setattr(tables, "profile_table", lambda *ends: made.append(ends) or make(*ends))
    assert run(["convert", "in", "-o", "out", "--to", str(profiles[2]), "--json"]) == 2
    out, err = capsys.readouterr()
    assert sorted(os.listdir("out")) == ["a.tif", "b.JPG", "d.tif"]
    assert [done["space"] for done in json.loads(out)["converted"]] == ["CMYK"] * 3
    assert [failed["input"] for failed in json.loads(out)["failed"]] == [os.path.join("in", "c.tif")]
    for line in ("job.pdf", "Converting 4 of 4", "c.tif: this is not a TIFF, JPEG, PNG or PDF"):
        assert line in err
    assert len(made) == 1


def test_no_result_replaces_an_input_or_another_result(folder):
    Image.new("RGB", (8, 8)).save("in/a.png")
    before = (folder / "in" / "a.tif").read_bytes()
    beside = colortx.convert_all("in", "in", source="srgb", to="lab")
    assert [os.path.basename(done.output) for done in beside.converted] == ["b.tif", "d.tif"]
    assert ["would replace an input" in error for error in beside.failed.values()] == [True, True]
    assert (folder / "in" / "a.tif").read_bytes() == before

    (error,) = colortx.convert_all(
        ["in/a.png", "in/a.tif"], "out", source="srgb", to="srgb", format="jpeg"
    ).failed.values()
    assert "is already the result of" in error
    assert os.listdir("out") == ["a.jpg"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"folder": "one.tif"}, "need a folder"),
        ({"folder": "in/a.tif/out"}, "not a folder"),
        ({"images": []}, "no TIFF, JPEG or PNG"),
        ({"format": "png"}, "PNG cannot hold Lab"),
        ({"format": "gif"}, "unknown format"),
        ({"to": "missing.icc"}, "no such file"),
    ],
)
def test_a_fault_that_concerns_every_file_is_raised_once(options, cause):
    with pytest.raises(ColortxError, match=cause):
        colortx.convert_all(**{"images": "in", "folder": "out", "to": "lab"} | options)
    assert os.listdir() == ["in"]


def test_files_are_converted_side_by_side_and_reported_in_their_order(monkeypatch):
    meeting, convert = threading.Barrier(3, timeout=30), convert_all.converted
    monkeypatch.setattr(os, "cpu_count", lambda: 3)
    monkeypatch.setattr(convert_all, "converted", lambda *given, **more: (meeting.wait(), convert(*given, **more))[1])
    with pytest.warns(colortx.ColortxWarning):
        batch = colortx.convert_all("in", "out", to="grey")
    names = [os.path.join("in", name) for name in ("a.tif", "b.JPG", "d.png")]
    assert [done.input for done in batch.converted] == [text.partition(":")[0] for text in batch.warnings] == names
