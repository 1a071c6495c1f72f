import os

# As on the command line. Idle threads of BLAS would spin on the cores of the other workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

import colortx
from colortx.cli.main import reuse_freed_memory

from support import simulated_chart

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
reuse_freed_memory()  # as the command line does, which shortens the run


@pytest.fixture(scope="session", autouse=True)
def run_folder(tmp_path_factory):
    """One folder for all the workers of a test run. It holds their cache, which starts empty."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    os.environ["COLORTX_CACHE_DIR"] = str(shared / "cache")
    os.environ.pop("COLORTX_TABLES", None)
    return shared


@pytest.fixture
def monkeypatch(tmp_path_factory):
    """A test that patches any code gets a cache of its own, since no key tells of the patch."""

    class Patch(pytest.MonkeyPatch):
        def setattr(self, *arguments, **keywords):
            self.setenv("COLORTX_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
            super().setattr(*arguments, **keywords)

    with Patch.context() as patch:
        yield patch


@pytest.fixture(scope="session")
def fogra39():
    return colortx.fit("fogra39")


@pytest.fixture(scope="session")
def proof():
    return colortx.fit("chemical-proof")


@pytest.fixture(scope="session")
def small_model():
    return colortx.fit(simulated_chart())


@pytest.fixture(scope="session")
def profiles(fogra39, tmp_path_factory):
    """FOGRA39 profiles with the default settings, by ICC version."""
    paths = {version: tmp_path_factory.mktemp("profiles") / f"v{version}.icc" for version in (2, 4)}
    for version, path in paths.items():
        colortx.build(fogra39, path, icc_version=version)
    return paths


@pytest.fixture
def coarse(monkeypatch):
    """Draft tables, for tests that do not judge their colour."""
    monkeypatch.setenv("COLORTX_TABLES", "draft")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
