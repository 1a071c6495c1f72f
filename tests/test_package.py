"""The package as a whole: its public names, its layers, and its wheel."""

import ast
import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig

import pytest
import setuptools
import tifffile

import colortx

from support import ROOT

LAYERS = [
    "cache",
    "colorimetry",
    "measurements",
    "models",
    "lut",
    "calibration",
    "separation",
    "icc",
    "proofing",
    "images",
]
LAYERS += ["documents", "targets", "quality", "reports", "inputs", "pipeline", "api", "web", "cli"]


def test_every_public_name_loads_and_is_in_the_reference():
    reference = (ROOT / "docs" / "python.md").read_text()
    for name in colortx.__all__:
        assert getattr(colortx, name).__doc__
        assert re.search(rf"`{name}[`(]", reference), name


def test_no_layer_imports_a_later_one():
    package = ROOT / "colortx"
    assert {path.parent.name for path in package.glob("*/__init__.py")} == set(LAYERS)
    for path in package.rglob("[!_]*.py"):
        rank = LAYERS.index(path.relative_to(package).parts[0]) if path.parent != package else -1
        imports = [n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.Import | ast.ImportFrom)]
        names = [f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for node in imports for alias in node.names]
        assert not {name.split(".")[1] for name in names if name.startswith("colortx.")} & set(LAYERS[rank + 1 :]), path


@pytest.mark.parametrize("free_threaded", [False, True])
def test_only_a_python_that_has_the_stable_interface_builds_for_it(free_threaded, monkeypatch):
    asked = {}
    monkeypatch.setattr(setuptools, "setup", asked.update)
    monkeypatch.setattr(sysconfig, "get_config_var", {"Py_GIL_DISABLED": int(free_threaded)}.get)
    runpy.run_path(str(ROOT / "setup.py"))
    for module in asked["ext_modules"]:
        assert bool(module.define_macros) == module.py_limited_api == bool(asked["options"]) != free_threaded


@pytest.mark.slow
def test_a_wheel_made_from_the_source_archive_does_the_main_job_elsewhere(tmp_path):
    def python(*arguments, cwd, **environment):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=cwd, env=os.environ | environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done

    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "*.icc"))
    python("-c", "from setuptools.build_meta import build_sdist; build_sdist('..')", cwd=source)
    shutil.unpack_archive(next(tmp_path.glob("*.tar.gz")), tmp_path / "unpacked", filter="data")
    unpacked = next((tmp_path / "unpacked").iterdir())
    python("-c", "from setuptools.build_meta import build_wheel; build_wheel('../..')", cwd=unpacked)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")

    elsewhere = {"cwd": tmp_path, "PYTHONPATH": str(tmp_path / "site")}
    where = python("-c", "import colortx.lut._kernel as kernel; print(kernel.__file__)", **elsewhere).stdout
    assert where.startswith(str(tmp_path / "site"))
    assert (tmp_path / "site" / "colortx" / "charts" / "LICENSE").exists()
    python("-m", "colortx", "build", "fogra39", "-o", "profiles/fogra39.icc", **elsewhere)
    python("-m", "colortx", "convert", "portrait", "-o", "cmyk.tif", "--to", "profiles/fogra39.icc", **elsewhere)
    python("-m", "colortx", "inspect", "profiles/fogra39.icc", "--report", "press.html", **elsewhere)
    assert tifffile.imread(tmp_path / "cmyk.tif").shape == (512, 512, 4)
