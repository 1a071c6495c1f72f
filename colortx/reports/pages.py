"""Reports: HTML pages that need no other file, and run no script."""

from collections.abc import Iterable
from dataclasses import replace

from colortx.errors import note_lines
from colortx.reports import plots
from colortx.reports.sections import Facts, Section, inspection_sections, ranking_sections
from colortx.reports.summary import Lines, summary_lines
from colortx.reports.verdict import Verdict
from colortx.version import __version__

Pictured = tuple[Section, str | None]
"""A section, and its picture if it has one."""


def inspection_page(name: str, facts: Facts) -> str:
    def plot(section: Section) -> str | None:
        if not section.curves:
            return None
        return (plots.grey_plot if section.curves is facts.get("grey_balance") else plots.curves_plot)(section.curves)

    def shown(section: Section) -> Section:
        return replace(section, rows=()) if facts["kind"] == "light" else section  # its rows only sketch the plot

    return page(name, summary_lines(facts), [(shown(section), plot(section)) for section in inspection_sections(facts)])


def ranking_page(facts: Facts) -> str:
    fitted = [result for result in facts["models"] if not result["skipped"]]
    errors = ([result["de00"][key] for result in fitted] for key in ("mean", "p95"))
    ranking, *others = ranking_sections(facts)
    sections = [(ranking, plots.ranking_plot([result["model"] for result in fitted], *errors))]
    return page(f"Models of {facts['name']}", summary_lines(facts), [*sections, *((other, None) for other in others)])


def page(title: str, summary: Lines, sections: Iterable[Pictured], verdict: Verdict | None = None) -> str:
    """Each section comes with its picture, if it has one. All text is escaped, since much of it is from files."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    templates = Environment(
        loader=PackageLoader("colortx.reports", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    html = templates.get_template("page.html").render(
        title=title, summary=[*summary, *note_lines()], sections=sections, verdict=verdict, version=__version__
    )
    return html.encode(errors="replace").decode()  # a file's name can hold bytes that are no text
