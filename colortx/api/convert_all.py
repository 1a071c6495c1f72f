"""convert_all: many images into one folder."""

import itertools
import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from colortx.api.convert import conversion_of, converted
from colortx.api.public import public
from colortx.errors import ColortxError, in_silence, listed, recording, tell, warn
from colortx.files import FilePath, check_output
from colortx.images.formats import FORMATS, PDF, TIFF, format_named
from colortx.images.output import ImageOutput
from colortx.inputs.bundled import picture_path
from colortx.inputs.options import ConvertAllOptions
from colortx.messages import Message
from colortx.progress import starting
from colortx.reports.results import Batch, Converted
from colortx.threads import in_order

_SMALL = 4 << 20  # bytes


@public
def convert_all(images: FilePath | Iterable[FilePath], folder: FilePath, **options: Unpack[ConvertAllOptions]) -> Batch:
    """Convert many images, as `convert` does. A bad file is listed, and stops no other.

    Args:
        images: Files, or folders whose images are taken. A PDF must be named itself.
        folder: Where the results go, under the inputs' names. One becomes a TIFF if its format cannot hold it.

    Returns:
        What was written, and the error of each input that failed.

    Example:
        >>> import colortx
        >>> batch = colortx.convert_all(["missing.tif"], "previews", to="srgb", format="jpeg")
        >>> list(batch.failed)
        ['missing.tif']
    """
    route, opening, stored = conversion_of(options)
    opening = replace(opening, one_of_many=True)
    if (format := options["format"]) is not None:
        stored.require_format(FORMATS[format], route.space)
    if not os.fspath(folder) or os.path.isfile(folder) or (format_named(folder) and not os.path.isdir(folder)):
        raise ColortxError("several images need a folder as their output, and this names a file.", folder)
    check_output(Path(folder, ".colortx"))
    paths = list(dict.fromkeys(_files_in([images] if isinstance(images, str | os.PathLike) else images)))
    if not paths:
        raise ColortxError("there is no TIFF, JPEG or PNG to convert. Give files, or the folder that they lie in.")
    route.prepare()

    batch, inputs = Batch([], {}), {_identity(path) for path in paths}
    outputs = {path: Path(folder, _output_name(path, format, stored, route.space)) for path in paths}
    written: dict[object, Path] = {}

    def attempt(path: Path) -> tuple[Converted | str, list[Message]]:
        """A file's result or error. Its warnings are held back, so that they come in the files' order."""
        with in_silence(), recording() as remarks:
            try:
                if _identity(output := outputs[path]) in inputs:
                    raise ColortxError(f"{output} would replace an input. Choose another folder.", path)
                if earlier := written.get(_identity(output)):
                    raise ColortxError(f"{output} is already the result of {earlier}. Rename one of them.", path)
                return converted(path, output, route, opening, stored), remarks
            except ColortxError as error:
                return str(error if str(error).startswith(str(path)) else ColortxError(error.message, path)), remarks
            except MemoryError:
                return f"{path}: the image is too large for this machine's memory.", remarks

    for group in _groups(outputs):
        results = in_order(attempt, group) if len(group) > 1 else map(attempt, group)
        for path in group:
            number = len(batch.converted) + len(batch.failed)
            starting(f"Converting {number + 1} of {len(paths)}: {path}", number / len(paths))
            result, remarks = next(results)
            tell(*remarks)
            if isinstance(result, str):
                batch.failed[str(path)] = result
            else:
                batch.converted.append(result)
                written[_identity(outputs[path])] = path
    return batch


def _groups(outputs: dict[Path, Path]) -> Iterator[list[Path]]:
    """The inputs in their order, in groups that can be converted side by side.

    A large file has every core to itself. So does one whose output may be another's, in another case or by a link.
    """
    names = Counter(unicodedata.normalize("NFD", os.path.realpath(name)).casefold() for name in outputs.values())

    def is_small(path: Path) -> bool:
        is_own = names[unicodedata.normalize("NFD", os.path.realpath(outputs[path])).casefold()] == 1
        return is_own and format_named(path) is not PDF and os.path.isfile(path) and os.path.getsize(path) < _SMALL

    for small, group in itertools.groupby(outputs, is_small):
        paths = list(group)
        yield from [paths] if small else ([path] for path in paths)


def _files_in(images: Iterable[FilePath]) -> Iterator[Path]:
    for path in (Path(picture_path(image)) for image in images):
        if not path.is_dir():
            yield path
            continue
        try:
            entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith("."))
        except OSError as error:
            raise ColortxError(f"cannot be read: {error.strerror}.", path) from error
        found = [entry for entry in entries if format_named(entry) not in (None, PDF) and not entry.is_dir()]
        others = [entry.name for entry in sorted(set(entries) - set(found))]
        if others:
            names = listed(others, 5)
            warn(f"passing over folders, and files that are not named as TIFF, JPEG or PNG: {names}.", path)
        yield from found


def _output_name(path: Path, format: str | None, stored: ImageOutput, space: str) -> str:
    own = format_named(path)
    stays = own if own and own is not PDF and stored.suits(own, space) else TIFF
    kind = FORMATS[format] if format else stays
    return path.name if kind is own else path.stem + kind.suffixes[0]


def _identity(path: Path) -> object:
    """A value that is the same for every name of one file."""
    try:
        status = path.stat()
    except OSError:
        return object()
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
