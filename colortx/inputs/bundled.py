"""The charts, recipes and picture that ship with colortx."""

import os
from pathlib import Path

from colortx.errors import ColortxError, suggestion
from colortx.files import FilePath, protect


def _folder(name: str) -> Path:
    """A wheel holds the data folders inside the package; a checkout holds them beside it."""
    package = Path(__file__).parent.parent
    return package / name if (package / name).is_dir() else package.parent / name


def chart_names() -> list[str]:
    return sorted(path.stem for path in _folder("charts").glob("*.ti3"))


def is_bundled(source: FilePath) -> bool:
    """Whether this is a bundled chart's name. A file of that name comes first."""
    return not os.path.isfile(source) and os.fspath(source).lower() in chart_names()


def chart_path(name: FilePath) -> Path:
    return _folder("charts") / f"{os.fspath(name).lower()}.ti3"


def holds(source: object) -> bool:
    """Whether a source is the file of a bundled chart."""
    return isinstance(source, Path) and source.parent == _folder("charts")


def recipe_path(name: FilePath) -> Path:
    return _folder("profiles") / f"{os.fspath(name).lower()}.toml"


def picture_path(image: FilePath) -> FilePath:
    """The file that an image's path, or the bundled picture's name, stands for. A file of that name comes first."""
    return _folder("pictures") / "portrait.jpg" if image == "portrait" and not os.path.exists(image) else image


def locate(source: FilePath) -> Path:
    """The file that a path or a bundled chart's name stands for."""
    name = os.fspath(source)
    if is_bundled(name):
        return chart_path(name)
    if not os.path.exists(name) and not os.path.dirname(name) and "." not in name:
        names = chart_names()
        raise ColortxError(
            f"no such file or bundled chart.{suggestion(name, names)} Bundled: {', '.join(names)}.", name
        )
    protect(name)
    return Path(name)
