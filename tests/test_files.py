import contextlib
import errno
import itertools
import os
import warnings

import pytest

import colortx
from colortx import ColortxError
from colortx.files import check_output, open_output, write_bytes
from colortx.icc.lcms import identity_link

from jobs import cells, write_pdf
from support import SAMPLES, cgats


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(OSError(errno.ENOSPC, "No space left on device"), ColortxError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure, seen):
    def fail_halfway():
        with open_output(tmp_path / "press.icc") as file:
            file.write(b"half")
            raise failure

    write_bytes(tmp_path / "press.icc", b"old")
    with pytest.raises(seen):
        fail_halfway()
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"press.icc": b"old"}


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_recognised_under_another_name(tmp_path, link):
    (tmp_path / "chart.txt").write_text("measured")
    link(tmp_path / "chart.txt", tmp_path / "other.txt")
    with pytest.raises(ColortxError, match="would replace an input"):
        colortx.merge(tmp_path / "chart.txt", tmp_path / "other.txt")


def test_an_input_is_recognised_behind_a_folder_that_is_not_there(tmp_path):
    (tmp_path / "chart.txt").write_text("measured")
    with pytest.raises(ColortxError, match="would replace an input"):
        colortx.merge(tmp_path / "chart.txt", tmp_path / "new" / ".." / "chart.txt")


def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (tmp_path / "press.icc").touch(0o600)
    write_bytes(tmp_path / "press.icc", b"new")
    assert (tmp_path / "press.icc").stat().st_mode & 0o777 == 0o600


def test_a_device_is_never_replaced():
    with pytest.raises(ColortxError, match="not a regular file"):
        check_output(os.devnull)


@pytest.fixture(scope="module")
def work(tmp_path_factory, small_model, profiles):
    """A file of each kind, as the product writes it, by its name."""
    folder = tmp_path_factory.mktemp("work")
    colortx.merge(small_model, folder / "readings.txt")
    colortx.predict(small_model, folder / "readings.txt", folder / "predicted.txt")
    colortx.fit(small_model, folder / "model.json")
    colortx.inspect("F11", report=folder / "report.html")
    with warnings.catch_warnings(action="ignore", category=colortx.ColortxWarning):
        for ending in ("tif", "png", "jpg", "pdf"):
            colortx.convert("portrait", folder / f"picture.{ending}", to="grey")
    write_pdf(folder / "artwork.pdf", cells("0 g"))
    (folder / "notes").write_text("Ring the customer.")
    (folder / "recipe").write_text('chart = "fogra39"')
    (folder / "reference").write_text(cgats("SAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K", [[1, 0, 0, 0, 0]]))
    (folder / "link").write_bytes(identity_link("CMYK").data)
    samples = [SAMPLES / f"{kind}-v1.txt" for kind in ("strip", "curves", "grain")]
    return {path.name: path.read_bytes() for path in [*folder.iterdir(), profiles[2], *samples]}


def test_an_output_replaces_its_own_kind_and_no_other(work, tmp_path):
    path = tmp_path / "file"
    for (old, kept), (new, content) in itertools.product(work.items(), repeat=2):
        if new in ("notes", "recipe"):
            continue
        path.write_bytes(kept)
        with contextlib.nullcontext() if old == new else pytest.raises(ColortxError, match="Choose another name"):
            write_bytes(path, content)
        assert path.read_bytes() == kept


def test_no_file_of_a_set_is_written_if_one_would_replace_other_work(work, folder, small_model):
    (folder / "out").mkdir()
    (folder / "out" / "forward.txt").write_bytes(work["readings.txt"])
    (folder / "picture.tif").write_bytes(work["artwork.pdf"])
    with pytest.raises(ColortxError, match=r"forward\.txt: this file may hold measurements"):
        colortx.build(small_model, "press.icc", export="out", report="press.html")
    with pytest.raises(ColortxError, match="holds a PDF, and the output is a TIFF image"):
        colortx.convert("portrait", "picture.tif", to="grey")
    assert sorted(path.name for path in folder.rglob("*")) == ["forward.txt", "out", "picture.tif"]
