"""Reading inputs and writing outputs so that nothing is lost."""

import codecs
import io
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from colortx.calls import calling, present_call
from colortx.errors import ColortxError
from colortx.file_kinds import HEAD, MEASUREMENTS, UNKNOWN, kind_of

FilePath = str | os.PathLike[str]
LARGEST_FILE = 128 << 20
_NEVER_CGATS = (".xlsx", ".xls", ".cxf", ".mxf")
# A few bytes under the name of a profile or an image are what some program left of one, and nobody's work.
_STUB, _BINARY_OUTPUTS = 16, (".icc", ".icm", ".tif", ".tiff", ".jpg", ".jpeg", ".png", ".pdf")
_MEASUREMENTS = (".txt", ".cgats", ".ti3", ".cie", ".csv", ".tsv", ".sp", *_NEVER_CGATS)


def is_file(path: FilePath) -> bool:
    """Whether there is a file of this name, on disk or among those that the call holds in memory."""
    return os.fspath(path) in present_call().in_memory or os.path.isfile(path)


def protect(path: FilePath) -> None:
    """Take a file as an input of the present call, so that no output may replace it."""
    if (inputs := present_call().inputs) is not None:
        inputs.add(os.path.realpath(path))


def open_input(path: FilePath) -> BinaryIO:
    """Open a file that exists and is not empty, or say why not. That protects it."""
    if (data := present_call().in_memory.get(os.fspath(path))) is not None:
        return io.BytesIO(data)
    if os.path.isdir(path):
        raise ColortxError("this is a folder. Give a file.", path)
    try:
        if os.path.isfile(path) and os.path.getsize(path) == 0:
            raise ColortxError("the file is empty. Export or copy it again.", path)
        protect(path)
        return open(path, "rb")
    except FileNotFoundError:
        raise ColortxError("no such file. Check the name and the folder.", path) from None
    except OSError as error:
        raise ColortxError(f"cannot be read: {error.strerror}.", path) from error


def read_bytes(path: FilePath) -> bytes:
    """All of a file that is no image."""
    with open_input(path) as file:
        data = b"" if os.path.isfile(path) and os.path.getsize(path) > LARGEST_FILE else file.read(LARGEST_FILE + 1)
        if file.read(1) or len(data) > LARGEST_FILE:
            raise ColortxError(
                f"it is larger than {LARGEST_FILE >> 20} MB, which is the limit for all but images. "
                "Check that it is the right file.",
                path,
            )
    return data


def require_unpacked_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise ColortxError(
            f"it unpacks to more than {LARGEST_FILE >> 20} MB, which is the limit. Check that it is the right file."
        )


def decode_text(data: bytes, *, guess: bool = True) -> str:
    """Follow a byte-order mark; without one try UTF-16 and UTF-8, then `guess` the Windows code page.

    In a chart a wrong guess can only spoil a name or a comment: keywords and numbers are ASCII.
    """
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", errors="replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    even, odd = (data[start:400:2].count(0) / max(len(data[start:400:2]), 1) for start in (0, 1))
    if abs(even - odd) > 0.7 and len(data) > 8:  # UTF-16 with no mark: every second byte of ASCII is zero
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8-sig").replace("\ufeff", "")  # files that were joined have a mark each
    except UnicodeDecodeError as error:
        if not guess:
            line = data.count(b"\n", 0, error.start) + 1
            raise ColortxError(f"line {line}: the text is not UTF-8. Save the file as UTF-8.") from error
        return data.decode("cp1252", errors="replace")


def check_output(path: FilePath | None, *, cgats: bool = False) -> None:
    """Refuse, before any work, an output that cannot be written or would replace an input.

    None stands for no output. An input that is opened later is protected when the output is written. An existing
    .txt, .csv or the like may hold measurements, which cannot be made again. So it is replaced only if `cgats` says
    that the output is a CGATS file too.
    """
    if path is None:
        return
    _check_target(path)
    ending = Path(path).suffix.lower()
    if cgats and ending in _NEVER_CGATS:
        raise ColortxError(f"the output is CGATS text, and no {ending} file. End the name in .txt.", path)
    if not cgats and _is_table(path) and os.path.exists(path):
        raise ColortxError("this file may hold measurements, and the output does not. Choose another name.", path)
    if not cgats and ending == ".ti3":
        raise ColortxError("a .ti3 holds measurements, and the output does not. Choose another ending.", path)


def _check_target(path: FilePath) -> None:
    if not os.path.basename(path):
        raise ColortxError(f"the output {os.fspath(path)!r} has no file name. Give the name of a file to write.")
    target = Path(os.path.realpath(path))  # `new/../chart.txt` is chart.txt, even while `new` is missing
    if os.path.exists(target):
        if not target.is_file():
            kind = "a folder" if target.is_dir() else "not a regular file"
            raise ColortxError(f"this is {kind}. Give the name of a file to write.", path)
        if any(os.path.exists(source) and target.samefile(source) for source in [*(present_call().inputs or ())]):
            raise ColortxError("the output would replace an input. Choose another name.", path)
        if not os.access(target, os.W_OK):
            raise ColortxError("the file is write-protected. Choose another name.", path)
    folder = next(parent for parent in target.parents if os.path.exists(parent))
    if not folder.is_dir():
        raise ColortxError(f"cannot be written, because {folder} is not a folder.", path)
    if not os.access(folder, os.W_OK):
        raise ColortxError(f"cannot be written, because {folder} is read-only. Choose another folder.", path)


def check_outputs(paths: Iterable[FilePath | None], beside: Collection[FilePath] = ()) -> None:
    """`check_output` for several outputs, no two of which may be one file.

    `beside` lists further outputs whose names the command derives itself. Those may replace an older .txt.
    """
    taken = set()
    for path in [*paths, *beside]:
        check_output(path, cgats=path in beside)
        if path is not None:
            if (target := os.path.realpath(path)) in taken:
                raise ColortxError("two outputs have this name. Give each its own.", path)
            taken.add(target)


def head_of(path: FilePath) -> bytes:
    """The start of any file that an output would replace. Reading that does not make it an input."""
    if not os.path.isfile(path) or not os.path.getsize(path):
        return b""
    with calling(inputs=None), open_input(path) as file:
        return file.read(HEAD)


def require_same_kind(path: FilePath, start: bytes) -> None:
    """Refuse to replace a file of another kind than the output, which starts with these bytes."""
    heads = head_of(path), start[:HEAD]
    old, new = (kind_of(head, decode_text(head)) for head in heads)
    is_stub = old == UNKNOWN and len(heads[0]) <= _STUB and Path(path).suffix.lower() in _BINARY_OUTPUTS
    if old != new and heads[0].strip() and not is_stub:
        held = "may hold measurements" if old in (MEASUREMENTS, UNKNOWN) and _is_table(path) else f"holds {old}"
        raise ColortxError(f"this file {held}, and the output is {new}. Choose another name.", path)


def _is_table(path: FilePath) -> bool:
    return Path(path).suffix.lower() in _MEASUREMENTS


@contextmanager
def open_output(path: FilePath, start: bytes = b"") -> Iterator[BinaryIO]:
    """Write under a temporary name, and rename once the file is whole. Missing folders are made.

    `start` is the content, or enough of its beginning to tell its kind. No file of another kind is replaced.
    """
    _check_target(path)
    require_same_kind(path, start)
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".colortx-{os.urandom(6).hex()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(temporary, "xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise ColortxError(f"cannot be written: {error.strerror or error}.", path) from error


def write_all(contents: Mapping[FilePath, bytes]) -> None:
    """Files that belong together. None gets its name until all are written."""
    with ExitStack() as stack:
        for path, data in contents.items():
            file = stack.enter_context(open_output(path, data))
            file.write(data)
            file.flush()


def write_bytes(path: FilePath, data: bytes) -> None:
    with open_output(path, data) as file:
        file.write(data)
