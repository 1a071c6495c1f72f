"""A printer sampled into tables that the solver can search. Nothing here depends on a separation's settings."""

import itertools
from collections.abc import Sequence

import numpy as np

from colortx.arrays import Floats, mesh
from colortx.colorimetry.spaces import absolute_to_relative, lab_to_hue_linear
from colortx.lut.table import Table
from colortx.models.printer import Printer
from colortx.separation.channels import CHANNELS, Channels
from colortx.separation.solver import Solver
from colortx.separation.subset_solver import SubsetSolver, SubsetTables
from colortx.separation.tone_curves import measure_tones
from colortx.threads import in_parallel

_NODES = 21  # Each ink has a node at every 5% of its tone.


class SampledPrinter:
    """A printer's colours, as tables from the tones of its channels (see tone_curves.py) to media-relative Lab.

    Attributes:
        inks: The printer's ink set.
        channels: The inks that are separated into.
        has_greys: Whether the inks can print a scale of neutral greys and the colours all round it.
        to_tone, to_ink: The curves between amounts of ink and tones.
        useful: The amount of each ink at which it stops printing new colours.
        tables: For each set of inks, the table from its four tones to Lab. The first is `base_table`, if that is given.
        forward: The function from the tones of all channels to Lab.
        solver: The search of those tables.
    """

    def __init__(self, printer: Printer, channels: Channels, base_table: Table | None = None) -> None:
        self.printer = printer
        self.inks = printer.ink_set
        self.paper = printer.paper
        self.channels = channels
        self.has_greys = channels.subsets.has_greys
        self.to_tone, self.useful = measure_tones(printer, channels, _NODES)
        self.to_ink = self.to_tone.inverse
        self.tables = [base_table or self._sampled_set(0), *map(self._sampled_set, range(1, len(channels.sets)))]
        solvers = [
            Solver(Table(table.axes, lab_to_hue_linear(table.values)), self.to_tone(self.useful)[list(own)])
            for table, own in zip(self.tables, channels.sets, strict=True)
        ]
        self.forward = self.tables[0] if len(solvers) == 1 else SubsetTables(channels, self.tables)
        self.solver = solvers[0] if len(solvers) == 1 else SubsetSolver(channels, solvers)

    def sampled(self, amounts: Sequence[Floats], inks: Sequence[int]) -> Floats:
        """Return the grid of Lab for every combination of the amounts of some inks, which are in rising order."""
        lead = max(len(amounts) - CHANNELS, 0) + 1  # Each task takes one mix of this many inks.

        def part(first: tuple[float, ...]) -> Floats:
            mixes = self.channels.subsets.placed(mesh(*np.reshape(first, (-1, 1)), *amounts[lead:]), tuple(inks))
            return absolute_to_relative(self.printer.lab(mixes), self.paper)

        return np.reshape(in_parallel(part, itertools.product(*amounts[:lead])), (*map(len, amounts), 3))

    def lab(self, ink: Floats) -> Floats:
        """Return the absolute Lab of amounts of ink (not tones), from the printer itself and not the sampled table."""
        return self.printer.lab(self.channels.to_printer(ink))

    def colours(self, tones: Floats) -> Floats:
        """Return the hue-linear colours that tones print, from the sampled table."""
        return self.solver.colours(tones)

    def _sampled_set(self, number: int) -> Table:
        """Return the table from one set's four tones to Lab. It is level along a channel that the printer lacks."""
        own = self.channels.only(number).own
        steps = np.linspace(0, 1, _NODES)
        inks = sorted(ink for ink in own if ink is not None)
        curves = self.to_ink.only([self.channels.own.index(ink) for ink in inks])
        # The grid is in the printer's own order of inks, in which a model predicts a grid fastest.
        lab = self.sampled([curves.channel(at, steps) for at in range(len(inks))], inks)
        lab = lab.reshape(*lab.shape[:-1], *[1] * own.count(None), 3)
        lacking = iter(range(len(inks), CHANNELS))
        lab = lab.transpose(*(next(lacking) if ink is None else inks.index(ink) for ink in own), CHANNELS)
        return Table((steps,) * CHANNELS, np.ascontiguousarray(np.broadcast_to(lab, (*[_NODES] * CHANNELS, 3))))
