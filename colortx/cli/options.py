"""Arguments and options that several commands share. The library checks their values."""

from typing import Annotated

from typer import Argument, Option

Printer = Annotated[
    str,
    Argument(
        metavar="PRINTER",
        help="A measurement file, a bundled chart such as fogra39, a model file, a CMYK profile or a recipe.",
    ),
]
Chart = Annotated[
    str, Argument(metavar="CHART", help="A CGATS or .ti3 file, a bundled chart, or a profile with its measurements.")
]
Output = Annotated[str, Option("--output", "-o", metavar="FILE", help="The file to write.")]
Model = Annotated[
    str | None,
    Option(
        "--model",
        metavar="NAME",
        help="The model to fit: hybrid, core-fringe, neugebauer, yule-nielsen, spectral-neugebauer or plane. "
        "The thesis's own fits of plane are plane-plain, plane-1, plane-2 and plane-3.",
        show_default="hybrid",
    ),
]
InkLimit = Annotated[
    float | None,
    Option(
        "--ink-limit", metavar="PERCENT", help="The highest total of ink, 100-400.", show_default="the recipe's, or 300"
    ),
]
Black = Annotated[
    str | None,
    Option(
        "--black",
        metavar="NAME",
        help="Black generation: none, ucr, light, medium, heavy or max.",
        show_default="the recipe's, or medium",
    ),
]
BlackStart = Annotated[
    float | None,
    Option("--black-start", metavar="PERCENT", help="Where on the grey scale black begins, from 0 at paper to 95."),
]
BlackLimit = Annotated[
    float | None, Option("--black-limit", metavar="PERCENT", help="The highest amount of black.", show_default="100")
]
Report = Annotated[str | None, Option("--report", metavar="FILE.html", help="Also write a page with plots.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]


def fraction(percent: float | None) -> float | None:
    return None if percent is None else percent / 100
