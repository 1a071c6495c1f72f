import base64
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import colortx
from colortx import ColortxError
from colortx.measurements.writing import format_chart
from colortx.reports.sections import along_tints

from support import SAMPLES, simulated_chart, solids_and_ramps

MARKUP = "<script>alert(1)</script> & <b>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def chart_file(folder):
    chart = replace(simulated_chart(solids_and_ramps()), keywords={"DESCRIPTOR": MARKUP})
    (folder / "chart.txt").write_text(format_chart(chart))
    return folder / "chart.txt"


def test_a_page_stands_alone_and_a_charts_text_stays_text(chart_file, folder):
    colortx.inspect(chart_file, report="page.html")
    page = Page((folder / "page.html").read_text())
    assert MARKUP in page.text
    assert not page.tags & {"script", "b", "link"}
    assert len(page.links) == 2
    for link in page.links:
        svg = base64.b64decode(re.fullmatch("data:image/svg\\+xml;base64,(.*)", link)[1])
        assert ElementTree.fromstring(svg).tag.endswith("svg")


def test_a_profiles_report_starts_with_its_verdict_and_names_what_to_do(folder):
    with pytest.warns(colortx.ColortxWarning, match="look misread"):
        colortx.build(SAMPLES / "model-v2-hybrid.json", description=MARKUP, report="page.html")
    page = Page((folder / "page.html").read_text())
    order = [MARKUP, "Check this profile", "look misread", "Fit error and", "D5", "Gamut", "grey axis", "Tone value"]
    assert re.search(".*".join(map(re.escape, [*order, "gradients"])), page.text, re.DOTALL)
    assert not page.tags & {"script", "b", "link"}
    assert [link[:11] for link in page.links] == ["data:image/"] * 5


def test_a_sound_profile_is_ready_to_use(fogra39, folder):
    colortx.build(fogra39, report="page.html")
    text = Page((folder / "page.html").read_text()).text
    assert "Ready to use" in text
    assert "CHECK" not in text


def test_a_report_never_replaces_its_input(chart_file):
    for job in (colortx.inspect, colortx.compare_models):
        with pytest.raises(ColortxError, match="would replace an input"):
            job(chart_file, report=chart_file)


def test_a_table_interpolates_within_a_curve_and_not_beyond():
    (row,) = along_tints("", "", {"C": {"tint": [15, 30, 50], "area": [0, 3, 7]}}).rows
    assert row == ["C", "area", "-", "~1.0", "3.0", "~5.0", "7.0", "-", "-", "-", "-"]
