import re
from pathlib import Path

import pytest

FILES = "--roster ex/roster.csv --log ex/log.csv --trips ex/lineup.csv"
NOW = "--now 2026-01-23T14:00"
NAME = "<b>=1+1 [/ \x1b[31m"


@pytest.fixture
def exports(cli):
    return cli("desk --example ex --futures 40")


def test_the_example_leads_to_the_same_desk_from_files(cli, exports):
    assert exports.status == 0 and "made-up example" in exports.out
    assert re.match(r"T\d+ \(. → .\) is to be called .* at risk", exports.out)
    line = re.search(r"Try: callwindow (.*)", exports.err)[1]
    ran = cli(f"{line} --json --futures 40")
    assert "warning" not in ran.err
    assert ran.json == cli(f"{line} --json --futures 40").json
    assert ran.json != cli(f"{line} --json --futures 40 --seed 1").json
    assert ran.json["lateness"] == "learned"
    assert {"trip", "call_at", "engineer", "uncovered_chance"} <= ran.json["trains"][0].keys()
    assert len(ran.json["engineers"]) == 35
    for engineer in ran.json["engineers"]:
        times = [engineer[key] for key in ("rested_at", "call_p10", "call_p50", "call_p90")]
        known = [time for time in times if time]
        assert known == sorted(known) == times[: len(known)]
        assert engineer["place"] in "ABC" and 0 <= engineer["chance_12h"] <= 1


def test_names_stay_text_and_the_page_stands_alone(cli, exports):
    for path in Path("ex").iterdir():
        path.write_text(path.read_text().replace("E10,", f"{NAME},"))
    ran = cli(f"desk {FILES} {NOW} --practice --futures 20 --out d.html --out d.xlsx")
    assert ran.status == 0 and "<b>=1+1 [/" in ran.out and "\x1b" not in ran.out
    page = Path("d.html").read_text()
    assert "<h4>&lt;b&gt;=1+1 [/" in page and "<b>=1" not in page
    assert not re.search(r"<script|src=|https?:|in cost|is absent", page)
    assert all(words in page for words in ("no promise of rest", "Page made", "log.csv"))
    links = re.findall(r'href="#(e\d+)"', page)
    assert len(links) == 35 and links == re.findall(r'<article id="(e\d+)"', page)


def test_bad_input_gets_a_plain_message(cli, exports):
    Path("empty.csv").write_text("engineer,kind,trip,origin,destination,start,end\n")
    for line, status, message in (
        (FILES, 2, "The line-up has run out"),  # by the clock
        (f"--trips ex/lineup.csv {NOW}", 2, "needs the --roster"),
        (f"{FILES} {NOW} --log empty.csv", 0, "no duty in the log"),
        (f"{FILES} --now 2026-01-20T14:00", 0, "ex/log.csv goes on past"),
        (f"{FILES} {NOW} --out ex/log.csv", 2, "already an input"),
        ("--example ex", 2, "the example would replace it"),
        (f"{FILES} {NOW} --watch", 2, "needs a terminal"),
    ):
        ran = cli(f"desk --futures 2 {line}")
        assert (ran.status, message in ran.words) == (status, True), ran.words


def test_the_check_has_a_calibration_plot(cli):
    ran = cli("desk --check --days 8 --planner always --futures 20 --out check.html --json")
    assert sum(part["forecasts"] for part in ran.json["called_12h"]["calibration"]) == (
        18 * ran.json["moments"]
    )
    assert re.search("Calibration.*<svg", Path("check.html").read_text(), re.S)
