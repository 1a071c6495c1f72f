"""Compare an update with fits from nothing, on the rest of the new chart, and print a Markdown table.

usage: python benchmarks/updates.py OLD NEW
"""

import sys

import numpy as np

import colortx
from colortx.arrays import spread_rows

SEEDS = 5


def main(old_source: str, new_source: str) -> None:
    old, chart = colortx.fit(old_source), colortx.read_chart(new_source).averaged()

    def error(rows: np.ndarray, update: colortx.Printer | None) -> float:
        seen = np.isin(np.arange(len(chart)), rows)
        return colortx.check(colortx.fit(chart.rows(seen), update=update), chart.rows(~seen)).de00.mean

    print(f"The old model, unchanged: {colortx.check(old, chart).de00.mean:.2f}\n")
    print(f"| Fit | Patches | Evenly spread | Paper and random, mean of {SEEDS} |\n|---|---|---|---|")
    for update, count in ((old, 25), (old, 50), (old, 100), (None, 50), (None, 200)):
        drawn = [np.random.default_rng(seed).permutation(len(chart) - 1)[: count - 1] + 1 for seed in range(SEEDS)]
        random = np.mean([error(np.append(rows, 0), update) for rows in drawn])
        even = error(spread_rows(chart.ink, count), update)
        print(f"| {'Update' if update else 'From nothing'} | {count} | {even:.2f} | {random:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
