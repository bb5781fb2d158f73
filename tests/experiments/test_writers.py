"""The four forms of a report."""

import math
import re
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest

from cwtui.cli.printing import print_report
from solvers.evaluation.estimates import Estimate
from solvers.reports.blocks import (
    PAGE,
    TEXT,
    WORKBOOK,
    Cell,
    Heading,
    Headlines,
    Html,
    Notes,
    Only,
    Report,
    Section,
    Table,
    Verbatim,
)
from solvers.reports.plots import Bars, Lines, Picture, Plots, Series
from solvers.reports.writers import write_report
from solvers.reports.writers.markdown import markdown
from solvers.reports.writers.page import page

HOSTILE = '=1+1</title><script>alert("x")</script>&{0}[/'


def report_of(*blocks, **more):
    return Report("Title", "Setting", ["Answer."], blocks, **more)


def body_of(report):
    html = page(report)
    return ElementTree.fromstring(html[html.index("<body>") : html.index("</html>")])


def drawn(plot):
    return body_of(report_of(Plots([plot]))).find(".//svg")


@pytest.fixture
def book_of(tmp_path):
    def written(report):
        write_report(tmp_path / "r.xlsx", report)
        return openpyxl.load_workbook(tmp_path / "r.xlsx")

    return written


@pytest.fixture
def forms_of(book_of, capsys):
    """The words of a report in each form."""

    def read(report):
        print_report(report)
        cells = [cell for sheet in book_of(report) for row in sheet.values for cell in row]
        return {
            "text": " ".join(capsys.readouterr().out.split()),
            "markdown": re.sub(r"\\(.)", r"\1", markdown(report)),
            "page": " ".join(body_of(report).itertext()),
            "workbook": " ".join(str(cell) for cell in cells if cell is not None),
        }

    return read


def test_text_stays_text_everywhere(book_of, forms_of):
    two = [Series(HOSTILE, [1], [2])] * 2
    rows = [[HOSTILE], [Cell(HOSTILE, HOSTILE)]]
    plots = [
        Lines(HOSTILE, two, HOSTILE, HOSTILE, level=(1, HOSTILE), span=(0, 3)),
        Bars(HOSTILE, [Series(HOSTILE, [HOSTILE], [1])], HOSTILE),
        Picture(HOSTILE, [HOSTILE], 10, 10, HOSTILE),
    ]
    blocks = [
        Heading(HOSTILE),
        Notes([HOSTILE]),
        Section(HOSTILE, [Notes([HOSTILE, "\x1b[2J"])]),
        Headlines([(HOSTILE, HOSTILE)]),
        Table(HOSTILE, [HOSTILE], rows),
        Table(HOSTILE, ["Name"], rows, sheet="Names", line="{#}\t{Name}"),
        Html(HOSTILE, "b { color: red }"),
        Verbatim([[Cell(HOSTILE)]]),
        Plots(plots, key={"off": HOSTILE}),
    ]
    report = Report(HOSTILE, HOSTILE, [HOSTILE], blocks, "S", {"trips": HOSTILE}, [HOSTILE])
    body = body_of(report)
    assert "<script" not in page(report)
    assert body.find(".//h1").text == body.find(".//td").text == HOSTILE
    assert body.find(".//svg").get("aria-label") == HOSTILE
    assert "<script>" not in markdown(report)
    assert all(cell.data_type != "f" for sheet in book_of(report) for row in sheet for cell in row)
    for words in forms_of(report).values():
        assert HOSTILE in words
        assert "\x1b" not in words


def test_every_form_has_the_words_and_says_what_they_were_made_from(forms_of):
    blocks = [
        Heading("Crews"),
        Table("Sizes", ["Home", "Engineers"], [["Alma", 17]]),
        Notes(["N."]),
    ]
    found = forms_of(report_of(*blocks, files={"trips": "t.csv"}, warnings=["Left out 3 rows."]))
    for form, words in found.items():
        for said in ("Answer.", "Setting", "t.csv (trips)", "Crews", "Sizes", "Alma", "17", "N."):
            assert said in words
        assert ("1 warning" if form == "text" else "Left out 3 rows.") in words


def test_each_form_gets_only_the_rows_and_blocks_that_are_for_it(forms_of):
    rows = [[f"T{number}", "private"] for number in range(1, 5)]
    most = {TEXT: 1, PAGE: 3}
    table = Table("Trains", ["Train", "More"], rows, sheet="All", sheet_only=["More"], most=most)
    found = forms_of(report_of(table, Only([PAGE, WORKBOOK], lambda: [Notes(["Extra."])])))
    assert [len(re.findall(r"T\d", words)) for words in found.values()] == [1, 4, 3, 4]
    assert "the first 3 of 4" in found["page"]
    assert [form for form in found if "private" in found[form]] == ["workbook"]
    assert [form for form in found if "Extra." in found[form]] == ["page", "workbook"]


def test_a_workbook_holds_the_values_that_other_forms_put_into_words(book_of, forms_of):
    noon = datetime(2026, 1, 5, 12)
    row = [Cell(noon, text="Monday noon"), Cell(Estimate(1.2345, 0.5), "± 0.5", text="1.2")]
    report = report_of(Table("", [Cell("When", text="Day"), "Share"], [row], sheet="List"))
    assert list(book_of(report)["List"].values) == [("When", "Share", "±"), (noon, 1.2345, 0.5)]
    assert "| Day | Share |\n| --- | ---: |\n| Monday noon | 1.2 ± 0.5 |" in markdown(report)


def test_a_wide_sheet_for_scripts_comes_first_and_prints_on_one_page(book_of):
    header = [f"column_{number}" for number in range(100)]
    book = book_of(report_of(Table("", header, [[0.5] * 100], sheet="Table", for_scripts=True)))
    assert (book.sheetnames, book.active.title) == (["Table", "Summary"], "Summary")
    assert book["Table"].print_area.endswith("$A$1:$N$2")
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth == 1


def test_a_page_needs_nothing_else_and_has_a_dark_side():
    html = page(report_of())
    assert not any(mark in html for mark in ("http:", "https:", "src=", "href=", "url(", "@import"))
    assert "prefers-color-scheme: dark" in html


def test_points_sit_at_their_ticks():
    svg = drawn(Lines("", [Series("", [0, 10, 30], [100, 400, 600])], "", ""))
    ticks = {text.text: text for text in svg.iter("text")}
    middle = list(svg.iter("circle"))[1]
    assert middle.get("cx") == ticks["10"].get("x")
    assert float(middle.get("cy")) == pytest.approx(float(ticks["400"].get("y")), abs=5)
    assert float(ticks["600"].get("y")) < float(ticks["100"].get("y"))


def test_bars_are_in_proportion_and_start_from_zero():
    svg = drawn(Bars("", [Series("", "abc", [2, 6, -2])], ""))
    (x1, w1), (x2, w2), (x3, w3) = (
        (float(bar.get("x")), float(bar.get("width"))) for bar in svg.iter("rect")
    )
    assert (x2, x3 + w3, w2 / 3, w3) == pytest.approx((x1, x1, w1, w1), abs=0.2)


@pytest.mark.parametrize(
    ("values", "dots"), [([], 0), ([0], 1), ([5, 5], 2), ([None, math.nan, math.inf, 1e-9], 1)]
)
def test_thin_data_still_draws(values, dots):
    svg = drawn(Lines("", [Series("", range(len(values)), values)], "", ""))
    assert len(list(svg.iter("circle"))) == dots
    assert b"nan" not in ElementTree.tostring(svg)
