"""The manual's examples run as they are written."""

import re
import shlex

import imagecodecs
import numpy as np
import pytest
import tifffile

import colortx
from colortx.cli.main import run

from support import ROOT


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


@pytest.fixture(autouse=True)
def photo(folder):
    pixels = np.full((4, 5, 3), 90, np.uint8)
    tifffile.imwrite("photo.tif", pixels, photometric="rgb", iccprofile=imagecodecs.cms_profile("srgb"))


def test_the_commands(folder):
    (folder / "inks.txt").write_text(
        next(block for block in blocks("commands.md", "text") if block.startswith("CGATS"))
    )
    for line in "".join(blocks("commands.md", "sh")).splitlines():
        assert run(shlex.split(line)[1:]) == 0, line
    assert len(colortx.read_chart("new-inks.txt")) == 2


def test_the_python_example():
    exec(blocks("python.md", "python")[0], {})
    assert tifffile.imread("photo-cmyk.tif").shape == (4, 5, 4)


def test_the_recipe(folder):
    (folder / "press.toml").write_text(blocks("formats.md", "toml")[0])
    assert colortx.inspect("press.toml")["ink_limit"] == pytest.approx(280)
