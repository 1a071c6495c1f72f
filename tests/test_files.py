import errno
import os

import pytest

from colortx import ColortxError
from colortx.files import check_output, open_output, write_bytes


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
        check_output(tmp_path / "other.txt", [tmp_path / "chart.txt"])


def test_an_input_is_recognised_behind_a_folder_that_is_not_there(tmp_path):
    (tmp_path / "chart.txt").write_text("measured")
    with pytest.raises(ColortxError, match="would replace an input"):
        check_output(tmp_path / "new" / ".." / "chart.txt", [tmp_path / "chart.txt"])


def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (tmp_path / "press.icc").touch(0o600)
    write_bytes(tmp_path / "press.icc", b"new")
    assert (tmp_path / "press.icc").stat().st_mode & 0o777 == 0o600


def test_a_device_is_never_replaced():
    with pytest.raises(ColortxError, match="not a regular file"):
        check_output(os.devnull)
