"""What pyproject.toml cannot declare: the C extensions, and the two data folders beside the package."""

import sys

from setuptools import Extension, find_packages, setup

DATA = {"colortx.charts": "charts", "colortx.profiles": "profiles"}
HEADERS = ["colortx/buffers.h", "colortx/lut/simplex.h", "colortx/lut/stages.h", "colortx/lut/stages_avx2.h"]

setup(
    packages=[*find_packages(include=["colortx*"]), *DATA],
    package_dir=DATA,
    package_data={
        "colortx": ["py.typed"],
        "colortx.lut": ["*.pyi"],
        "colortx.separation": ["*.pyi"],
        "colortx.reports": ["*.html"],
        "colortx.charts": ["*.ti3", "README.md", "LICENSE"],
        "colortx.profiles": ["*.toml"],
    },
    include_package_data=False,
    ext_modules=[
        Extension(
            name,
            [name.replace(".", "/") + ".c"],
            depends=HEADERS,
            py_limited_api=True,
            extra_compile_args=[] if sys.platform == "win32" else ["-O3"],
            optional=True,  # without a compiler the NumPy twins take over
        )
        for name in ("colortx.lut._kernel", "colortx.separation._descent")
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
