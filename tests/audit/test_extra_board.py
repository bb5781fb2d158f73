"""Extra engineers and their recrews."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from cwenv import Roster
from cwenv.model.crew import Person
from cwtui.cli.main import main
from tests.audit.logs import MINUTE, ann, both, broken, relieved, tour, train

STOPPED = relieved(0)  # Ann's train from A to B, at hour 12


def recrew(start, home="B", who="Xan"):
    return train(start, 4, home * 2, who)._replace(kind="recrew", trip=STOPPED[0].trip)


@both
class TestRecrew:
    def test_it_is_called_when_the_train_stops(self, rules):
        assert broken([*STOPPED, recrew(15)], rules, links=[("A", "B")]) == []
        assert broken([*STOPPED, recrew(15 - MINUTE)], rules) == ["relief"]

    def test_it_takes_a_stopped_train_once(self, rules):
        assert broken([recrew(15)], rules) == ["relief"]
        assert broken([*STOPPED, recrew(15), recrew(16, who="Yan")], rules) == ["relief"]

    def test_it_comes_from_an_end_of_the_link_with_the_qualification(self, rules):
        assert broken([*STOPPED, recrew(15, "C")], rules) == ["route"]
        crew = [Person("Ann", "A"), Person("Xan", "B", qualified=("C",))]
        assert broken([*STOPPED, recrew(15)], rules, crew=crew) == ["qualified"]

    def test_it_owes_the_usual_rest(self, rules):
        assert broken([*STOPPED, recrew(15), train(32, 4, "BA", "Xan")], rules) == []
        assert broken([*STOPPED, recrew(15), train(32 - MINUTE, 4, "BA", "Xan")], rules) == ["rest"]


def test_an_extra_engineer_always_keeps_a_break():
    roster = Roster([replace(ann()[0], days="WWOOWWW", first_day=date(2026, 1, 5))])
    extra = [Person("Ann", "A", board="extra")]
    assert broken(tour(41), roster=roster, crew=extra) == []
    assert broken(tour(41 + MINUTE), roster=roster, crew=extra) == ["break"]
    assert broken(tour(41 + MINUTE), roster=roster) == []


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("", 0),
        ("--extra-board 2,2", 0),
        ("--extra-board 2,2 --district two-city", 0),
        ("--extra-board 2,2 --extra-cycle 2-7", 1),
    ],
)
def test_a_log_from_run_is_clean_under_its_own_extra_board(cli, options, status):
    district = "--engineers 4,4 --disruption typical --rules statute"
    assert cli(f"plan {district} --planner staggered --out roster.csv").status == 0
    assert cli(f"run {district} --extra-board 2,2 --roster roster.csv --duties log.csv").status == 0
    assert ",recrew," in Path("log.csv").read_text()
    audit = f"audit log.csv --roster roster.csv --rules statute {options}"
    assert main(audit.split()) == status
