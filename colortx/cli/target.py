"""colortx target."""

from typing import Annotated

from typer import Option

import colortx
from colortx.cli import options, printing


def target(
    output: Annotated[
        str, Option("--output", "-o", metavar="NAME.tif", help="The first sheet. The other files go beside it.")
    ],
    patches: Annotated[int, Option(metavar="N", help="40-10000. 100 make a usable profile, and 400 a fine one.")] = 200,
    ink_limit: Annotated[
        float | None, Option(metavar="PERCENT", help="The highest total of ink, 100-400.", show_default="300")
    ] = None,
    rgb: Annotated[bool, Option("--rgb", help="For a printer that takes RGB from its driver.")] = False,
    paper: Annotated[str, Option(metavar="A4|A3|Letter", help="The sheet's size.")] = "A4",
    patch_size: Annotated[float, Option(metavar="MM", help="A patch's side, 6-30.")] = 10.0,
    as_json: options.Json = False,
) -> None:
    """Make a chart to print, and the reference files to measure it by.

    Example: colortx target -o chart.tif --patches 200 --ink-limit 320
    """
    limit = None if ink_limit is None else ink_limit / 100
    made = colortx.target(output, patches, ink_limit=limit, rgb=rgb, paper=paper, patch_size=patch_size)
    facts = {"output": output, "patches": len(made.ink), "inks": made.inks}
    facts |= {"ink_limit": made.ink_limit and 100 * made.ink_limit}
    facts |= {key: getattr(made, key) for key in ("strips", "sheets", "pdf", "reference", "ti1", "ti2")}
    within = "" if made.ink_limit is None else f", up to {100 * made.ink_limit:g}% ink"
    rows = [
        ("Chart", f"{patches} {''.join(made.inks)} patches in {made.strips} strips{within}"),
        ("Print", f"{made.pdf}, or else {' and '.join(made.sheets)}, at 100% size with colour management off"),
        ("Measure", f"with {made.reference}, or in Argyll's chartread with {made.ti2}"),
        ("Then", f"colortx build MEASURED --reference {made.reference} -o press.icc"),
    ]
    printing.show(as_json, facts, rows)
