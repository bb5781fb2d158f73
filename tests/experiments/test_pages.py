import math
from xml.etree import ElementTree

import pytest

from solvers.reports.pages import Cell, Page, Series, bars, lines, scatter

HOSTILE = '</title><script>alert("x")</script>&'


def drawn(plot):
    return ElementTree.fromstring(plot.figure).find("svg")


def test_text_stays_text_everywhere():
    page = Page(HOSTILE, HOSTILE)
    page.heading(HOSTILE)
    page.prose(HOSTILE)
    page.bullets([HOSTILE])
    page.headlines((HOSTILE, HOSTILE))
    page.table([HOSTILE], [[HOSTILE], [Cell(HOSTILE, HOSTILE)]], HOSTILE)
    two = [Series(HOSTILE, [1], [2])] * 2
    page.plot(lines(HOSTILE, two, HOSTILE, HOSTILE, level=(1, HOSTILE)))
    page.plot(bars(HOSTILE, [Series(HOSTILE, [HOSTILE], [1])], HOSTILE))
    html = page.html()
    body = ElementTree.fromstring(html[html.index("<body>") : html.index("</html>")])
    assert "<script" not in html
    assert body.find(".//h1").text == body.find(".//td").text == HOSTILE
    assert body.find(".//svg").get("aria-label") == HOSTILE


def test_a_page_needs_nothing_else_and_has_a_dark_side():
    html = Page("Coverage").html()
    assert not any(mark in html for mark in ("http:", "https:", "src=", "href=", "url(", "@import"))
    assert "prefers-color-scheme: dark" in html


def test_points_sit_at_their_ticks():
    svg = drawn(scatter("", [Series("", [0, 10, 30], [100, 400, 600])], "", ""))
    ticks = {text.text: text for text in svg.iter("text")}
    middle = list(svg.iter("circle"))[1]
    assert middle.get("cx") == ticks["10"].get("x")
    assert float(middle.get("cy")) == pytest.approx(float(ticks["400"].get("y")), abs=5)
    assert float(ticks["600"].get("y")) < float(ticks["100"].get("y"))


def test_bars_are_in_proportion_and_start_from_zero():
    svg = drawn(bars("", [Series("", "abc", [2, 6, -2])], ""))
    (x1, w1), (x2, w2), (x3, w3) = (
        (float(bar.get("x")), float(bar.get("width"))) for bar in svg.iter("rect")
    )
    assert (x2, x3 + w3, w2 / 3, w3) == pytest.approx((x1, x1, w1, w1), abs=0.2)


@pytest.mark.parametrize(
    ("values", "dots"), [([], 0), ([0], 1), ([5, 5], 2), ([None, math.nan, math.inf, 1e-9], 1)]
)
def test_thin_data_still_draws(values, dots):
    svg = drawn(lines("", [Series("", range(len(values)), values)], "", ""))
    assert len(list(svg.iter("circle"))) == dots
    assert b"nan" not in ElementTree.tostring(svg)
