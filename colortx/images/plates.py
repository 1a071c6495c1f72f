"""A page of inks as one grey page for each ink."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from colortx.errors import ColortxError
from colortx.images.encoding import Encoding
from colortx.images.image import Page
from colortx.lut.pixels import Pixels


class Plates:
    """The plates of a page, in which full ink is black. Files are written one by one, so the pixels wait on disk."""

    def __init__(self, page: Page, stack: ExitStack) -> None:
        if page.extras:
            raise ColortxError("it has spot channels, which get no plates. Print them in with --spots.")
        self._page, self._stack = page, stack
        self._bands: list[tuple[int, int]] = []
        """Where each band starts in the file, and its rows. A band holds its plates one after another."""

    def page(self, ink: int) -> Page:
        grey, metadata = Encoding("GRAY", self._page.encoding.depth), self._page.metadata.recoloured(False)
        return replace(self._page, encoding=grey, bands=self._plate(ink), profile=None, metadata=metadata)

    def _plate(self, ink: int) -> Iterator[Pixels]:
        page = self._page
        if not self._bands:
            self._file = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            for band in page.bands:
                self._bands.append((self._file.tell(), len(band)))
                self._file.write(np.moveaxis(~band, -1, 0).tobytes())
        for start, rows in self._bands:
            size = rows * page.width * page.encoding.dtype.itemsize
            self._file.seek(start + ink * size)
            yield np.frombuffer(self._file.read(size), page.encoding.dtype).reshape(rows, page.width, 1)
