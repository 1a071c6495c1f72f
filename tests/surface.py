"""What colortx offers to callers and scripts. Run on a release, it writes the record that test_release.py holds us to.

usage: python tests/surface.py > tests/releases/COMMIT.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import os
import tempfile
from pathlib import Path

import imagecodecs
import numpy as np
import tifffile
import typer

import colortx
from colortx.cli.main import app, run

from jobs import cells, lab_spot, write_pdf
from scans import millimetres, wedge, write_grey, write_reflectance
from support import BANDS, cgats, simulated_chart

RUNS = """target -o chart.tif --patches 40
merge press.txt -o merged.txt
fit press.txt -o press.json
build press.json -o press.icc
link press.json press.json -o link.icc --illuminant A
convert photo.tif -o out.tif --to press.icc
convert photo.tif missing.tif -o many/ --to press.icc
proof photo.tif -o proof.tif --press press.icc --proofer press.icc
simulate photo.tif -o lights.png --press press.icc
metamerism press.txt press.txt --direct
metamerism press.json press.json --illuminant A
verify press.json press.txt
predict press.json press.txt -o colours.txt
separate press.json press.txt -o inks.txt
check press.json press.txt
inspect press.txt
inspect press.json
inspect press.txt --model plane
inspect press.txt --model core-fringe
inspect press.icc
inspect press.toml
inspect F11
compare-models press.txt --train 60
grain wedge.tif
mura wedge.tif
lines rules.tif
compare wedge.tif wedge.tif
wavelength press.json
calibrate press.json -o curves.txt --aim iso-a
fit press.txt -o updated.json --update press.json
inspect job.pdf --press press.icc
convert job.pdf -o job.tif --to press.icc --dpi 50
proof job.pdf -o job-proof.tif --press press.icc --proofer press.icc --strip --dpi 50
simulate job.pdf -o job.png --press press.icc --dpi 50
separate press.json brand.csv -o brand.txt
cache""".splitlines()


def write_inputs():
    chart = simulated_chart()
    fields = "CMYK_C CMYK_M CMYK_Y CMYK_K " + " ".join(f"SPECTRAL_NM{nm:g}" for nm in BANDS)
    Path("press.txt").write_text(cgats(fields, np.hstack([100 * chart.ink, chart.spectra])))
    Path("press.toml").write_text('chart = "press.txt"')
    tifffile.imwrite("photo.tif", np.full((2, 2, 3), 90, np.uint8), iccprofile=imagecodecs.cms_profile("srgb"))
    write_pdf("job.pdf", cells("/A cs 1 scn"), spaces={"A": lab_spot("Teal", [55, -30, -10])}, intent="FOGRA39")
    Path("brand.csv").write_text("Name,L,a,b\nTeal,55,-30,-10\n")
    write_grey("wedge.tif", wedge(200, np.array([[[90.0] * 3, [150.0] * 3]]), 3), 200)
    write_reflectance("rules.tif", np.where(millimetres(8, 3, 1200)[0] % 4 // 0.4 == 5, 0.05, 0.85), 1200)


def key_paths(value, path=""):
    """Such as fit.de00.mean. The items of a list share its path."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    return {found for key, item in value.items() for found in (path + key, *key_paths(item, f"{path}{key}."))}


def json_results():
    """Of each run, in the working folder."""
    write_inputs()
    results = {}
    for line in RUNS:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
            run([*line.split(), "--json"])
        results[line] = json.loads(out.getvalue())
    return results


def parameters(function):
    """Positional ones with their place, and each with its default where that is a plain value."""
    found = []
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = f"={each.default!r}" if isinstance(each.default, int | float | str | tuple) else ""
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            found.append(f"{place}:{each.name}{default}")
        elif each.kind is each.KEYWORD_ONLY:
            found.append(each.name + default)
    return found


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return sorted(name for name in {*vars(kind), *fields} if not name.startswith("_"))


def python_surface():
    found = {"names": sorted(colortx.__all__)}
    for name in colortx.__all__:
        value = getattr(colortx, name)
        if inspect.isfunction(value):
            found[f"{name}()"] = parameters(value)
            if dataclasses.is_dataclass(result := inspect.signature(value).return_annotation):
                found[f"{name}()."] = members(result)
        elif inspect.isclass(value):
            found[f"{name}."] = members(value)
    return found


def flags():
    commands = typer.main.get_command(app).commands
    options = {name: [each for each in command.params if each.opts[0][0] == "-"] for name, command in commands.items()}
    return {
        name: sorted(flag for each in own for flag in each.opts + each.secondary_opts) for name, own in options.items()
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        keys = {line: sorted(key_paths(result)) for line, result in json_results().items()}
    parts = {"python": python_surface(), "flags": flags(), "json": keys}
    print(
        json.dumps(
            {
                part: {name: " ".join(word.replace(" ", "") for word in words) for name, words in found.items()}
                for part, found in parts.items()
            },
            indent=1,
        )
    )
