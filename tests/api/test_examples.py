"""Every public function and class is documented, and its example runs as written."""

import doctest
import inspect
import re

import pytest

import colortx

NAMES = [name for name in colortx.__all__ if name != "__version__"]
FUNCTIONS = [name for name in NAMES if inspect.isfunction(getattr(colortx, name))]


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_the_example_runs(name, folder, coarse, monkeypatch):
    if name in ("build", "Built"):  # These show a profile's name and its verdict.
        monkeypatch.delenv("COLORTX_TABLES")
    example = doctest.DocTestParser().get_doctest(getattr(colortx, name).__doc__, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted >= 2
    assert outcome.failed == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_help_explains_every_parameter_and_the_result(name):
    function = getattr(colortx, name)
    labels = re.findall(r"^    ([\w, ]+): \S", inspect.getdoc(function), re.MULTILINE)
    assert {*inspect.signature(function).parameters} <= {word for label in labels for word in label.split(", ")}
    assert "\nReturns:\n" in inspect.getdoc(function)
