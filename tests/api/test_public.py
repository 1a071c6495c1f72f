"""What all public functions have in common: their keywords, their results, and their conduct in threads."""

import inspect
import json
import pickle
import sys
import threading
import typing
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl

import colortx
from colortx.arrays import Floats
from colortx.cli.main import run

from scans import write_grey
from support import simulated_chart

FUNCTIONS = [name for name in colortx.__all__ if inspect.isfunction(getattr(colortx, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_misspelt_keyword_names_the_function_that_was_called(name):
    with pytest.raises(TypeError, match=rf"^{name}\(\) got an unexpected keyword argument 'colour'"):
        getattr(colortx, name)(colour=1)


def test_a_misspelt_keyword_gets_a_suggestion():
    with pytest.raises(TypeError, match=r"convert\(\) .* Did you mean ink_limit\?"):
        colortx.convert("a.tif", "b.tif", to="srgb", inklimit=3)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_keyword_that_the_signature_lacks_is_refused_by_the_call_itself(name):
    function = getattr(colortx, name)
    required = {
        each.name: None for each in inspect.signature(function).parameters.values() if each.default is each.empty
    }
    with pytest.raises(TypeError, match="unexpected keyword argument 'unheard_of'"):
        function(**required, unheard_of=1)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_of_each_result_is_exported(name):
    result = inspect.signature(getattr(colortx, name)).return_annotation
    assert result in (float, str, Floats) or getattr(colortx, result.__name__) is result


def test_a_type_checker_sees_keywords_and_results(tmp_path):
    mypy = pytest.importorskip("mypy.api")
    lines = [
        "import colortx",
        "colortx.convert('a.tif', 'b.tif', to='srgb', ink_limit=2.8, black='heavy').width + 1",
        "colortx.convert('a.tif', 'b.tif', to='srgb', inklimit=2.8)",
        "colortx.build('fogra39', ink_limit='280')",
        "colortx.verify('a', 'b').pased",
        "colortx.verify('a', 'b')['passed'], colortx.verify('a', 'b').warnings[0].upper()",
    ]
    (tmp_path / "use.py").write_text("\n".join(lines))
    said = mypy.run([str(tmp_path / "use.py")])[0]
    assert sorted({line.split(":")[1] for line in said.splitlines() if ": error" in line}) == ["3", "4", "5"], said


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
def test_results_that_are_dicts_have_the_keys_that_their_types_declare(folder, small_model, coarse):
    write_grey("tint.tif", np.random.default_rng(0).normal(128, 3, (360, 360)), 300)
    write_grey("rule.tif", np.where(np.abs(np.arange(200) - 100) < 12, 30, 240) * np.ones((200, 1)), 1200)
    chart = simulated_chart()
    results = [
        colortx.simulate("portrait", "a.png", press=small_model, size=16),
        colortx.metamerism(chart, chart, direct=True),
        colortx.verify(small_model, chart),
        colortx.compare_models(chart, train=40),
        colortx.grain("tint.tif"),
        colortx.mura("tint.tif"),
        colortx.lines("rule.tif"),
        colortx.compare("tint.tif", "tint.tif"),
        colortx.wavelength(small_model),
    ]
    for result in results:
        assert set(result) == set(typing.get_type_hints(type(result))), type(result)
        assert all(getattr(result, key) is result[key] for key in result)
        assert json.loads(json.dumps(result)).keys() == pickle.loads(pickle.dumps(result)).keys() == result.keys()


def test_a_result_carries_the_warnings_that_were_issued(folder, capsys):
    write_grey("untagged.tif", np.full((360, 360), 128), 300, tagged=False)
    for call in (lambda: colortx.mura("untagged.tif"), lambda: colortx.convert("untagged.tif", "lab.tif", to="lab")):
        with pytest.warns(colortx.ColortxWarning, match="taken as sRGB") as issued:
            result = call()
        assert list(result.warnings) == [str(warning.message) for warning in issued]
        assert {warning.filename for warning in issued} == {__file__}
    assert run(["convert", "untagged.tif", "-o", "lab.tif", "--to", "lab", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["warnings"] == [result.warnings[0].replace("source=", "--from")]


def test_the_callers_own_printer_does_not_collect_warnings(small_model):
    with pytest.warns(colortx.ColortxWarning, match="CMYK_K|K never exceeds"):
        partial = colortx.fit(small_model.chart.rows(small_model.chart.ink[:, 3] < 0.8))
    before = partial.warnings
    assert before
    assert colortx.load_printer(partial).warnings == ()
    assert partial.warnings == before


def process_state():
    threads = {library["filepath"]: library["num_threads"] for library in threadpoolctl.threadpool_info()}
    return list(warnings.filters), {path: count for path, count in threads.items() if "blas" in path}, np.geterr()


@pytest.mark.filterwarnings("ignore::colortx.ColortxWarning")
@pytest.mark.slow
def test_calls_in_threads_keep_their_own_warnings_and_leave_the_process_as_it_was(folder, small_model):
    for number in range(4):
        write_grey(f"{number}.tif", np.full((40, 40), 128), 300, tagged=False)
    colortx.inspect("F2"), colortx.separate(small_model, [50, 0, 0])  # The libraries load, and add their own filters.
    threadpoolctl.threadpool_limits(2, user_api="blas")
    before = process_state()
    together = threading.Barrier(4)

    def work(number):
        together.wait()
        light = colortx.inspect(f"{3000 + 1000 * number}K")
        colortx.separate(small_model, [50, 0, 0])
        return light["temperature"], colortx.convert(f"{number}.tif", f"{number}-lab.tif", to="lab").warnings

    with ThreadPoolExecutor(4) as pool:
        for number, (temperature, warned) in enumerate(pool.map(work, range(4))):
            assert temperature == pytest.approx(3000 + 1000 * number, abs=10)
            assert [text.split(":")[0] for text in warned] == [f"{number}.tif"]
    assert process_state() == before
    assert sys.modules["colour.plotting"].__file__
