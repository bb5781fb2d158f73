"""Policies scored on a suite of districts, as sentences, tables, JSON and a page."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cwenv.config.options import settings_of
from cwenv.model.kpis import LABELS
from cwenv.support.atomic import StrPath, write_text
from cwenv.tables.workbooks import new_workbook
from cwenv.tables.writing import write_table
from solvers.experiments.comparison.results import COST, UNCOVERED
from solvers.experiments.suite import SuiteScores
from solvers.reports.common import Table, amount, cell, suffix_of
from solvers.reports.comparison.writing import SUFFIXES, estimate_columns
from solvers.reports.markdown import markdown
from solvers.reports.pages import Cell, Page, Series, bars
from solvers.reports.settings import setting
from solvers.reports.sides import ENGINEERS, RAILROAD, both_sides
from solvers.reports.workbook import FrontSheet, add_list
from solvers.support.json_forms import json_text
from solvers.support.wording import counted

FORMAT = "callwindow-suite"
VERSION = 1
TITLE = "Policies compared on a suite"

_WHOLE = "whole suite"


@dataclass(frozen=True)
class SuiteReport:
    scores: SuiteScores
    rank_by: str = UNCOVERED

    @property
    def baseline(self) -> str:
        return "fifo" if "fifo" in self.scores.policies else self.scores.policies[0]

    def ranked(self) -> list[str]:
        return sorted(self.scores.policies, key=lambda one: self._mean(one, None, self.rank_by))

    def _mean(self, policy: str, district: int | None, key: str) -> float:
        return self.scores.mean(policy, district, key).mean

    def _places(self) -> list[tuple[str, int | None]]:
        names = (district.name for district in self.scores.districts)
        return [*((name, place) for place, name in enumerate(names)), (_WHOLE, None)]

    def subtitle(self) -> str:
        scores = self.scores
        return (
            f"Suite {scores.suite}: {counted(len(scores.districts), 'district')}, each with its "
            f"own options. --planner {scores.planner} --episodes {scores.episodes} "
            f"--seed {scores.seed}"
        )

    def answer(self) -> Iterator[str]:
        scores = self.scores
        key = self.rank_by
        best = next((one for one in self.ranked() if one != "hindsight"), "hindsight")
        result = f"{scores.mean(best).percent()} of trips uncovered"
        if key == COST:
            result = f"{amount(scores.mean(best, None, COST))} an episode, with {result}"
        yield f"Best: {best}, at {result}." if len(scores.policies) > 1 else f"{best}: {result}."
        if best != self.baseline and (fewer := scores.fewer_pct(best, self.baseline, None, key)):
            places = range(len(scores.districts))
            wins = sum(self._mean(best, n, key) < self._mean(self.baseline, n, key) for n in places)
            yield (
                f"That is {fewer.percent()} less than {self.baseline}. It is ahead in {wins} of "
                f"{counted(len(places), 'district')}."
            )
        yield from both_sides({name: self._mean(best, None, name) for name in LABELS})

    def tables(self) -> list[Table]:
        scores = self.scores
        key = self.rank_by
        ranked = self.ranked()
        by_district = [
            [Cell(name), *(cell(scores.mean(policy, place, key)) for policy in ranked)]
            for name, place in self._places()
        ]
        figures = (*RAILROAD[:3], *ENGINEERS[:3])
        sides = [
            [Cell(policy), self._gain(policy)]
            + [Cell(one.text(self._mean(policy, None, one.key))) for one in figures]
            for policy in ranked
        ]
        header = ["Policy", f"Below {self.baseline}, %", *(one.heading for one in figures)]
        return [
            Table(LABELS[key], ["District", *ranked], by_district),
            Table("Over the whole suite", header, sides),
        ]

    def _gain(self, policy: str) -> Cell:
        if policy == self.baseline:
            return Cell("baseline")
        fewer = self.scores.fewer_pct(policy, self.baseline, None, self.rank_by)
        return cell(fewer, 0) if fewer else Cell("–")

    def notes(self) -> Iterator[str]:
        yield "Held-out episodes, the same for every policy. Each district weighs the same."
        yield "± gives the 95% interval over episodes, for these very districts and rosters."
        if self.scores.suite != "test":
            yield "Policies may be trained or tuned on these districts. Judge on --suite test."

    def settings(self) -> list[str]:
        return [setting(district) for district in self.scores.districts]

    def as_json(self) -> dict[str, Any]:
        scores = self.scores

        def results(place: int | None) -> dict[str, Any]:
            return {
                policy: {key: scores.mean(policy, place, key).as_json() for key in LABELS}
                for policy in scores.policies
            }

        return {
            "format": FORMAT,
            "version": VERSION,
            "suite": scores.suite,
            "planner": scores.planner,
            "seed": scores.seed,
            "episodes": scores.episodes,
            "rank_by": self.rank_by,
            "ranking": self.ranked(),
            "kpis": results(None),
            "districts": [
                {"name": district.name, "settings": settings_of(district), "kpis": results(place)}
                for place, district in enumerate(scores.districts)
            ],
        }

    def write(self, path: StrPath) -> None:
        suffix = suffix_of(path, SUFFIXES)
        if suffix == ".json":
            write_text(path, json_text(self.as_json()) + "\n")
        elif suffix == ".md":
            notes = [*self.notes(), *self.settings()]
            write_text(path, markdown(TITLE, self.answer(), self.subtitle(), self.tables(), notes))
        elif suffix == ".html":
            self._page().write(path)
        elif suffix == ".xlsx":
            self._write_workbook(path)
        else:
            write_table(path, *self._table())

    def _write_workbook(self, path: StrPath) -> None:
        header = ["District"]
        for policy in self.ranked():
            header += [f"{policy}: {LABELS[self.rank_by]}", "±"]
        scores = []
        means = []
        for name, place in self._places():
            row: list[object] = [name]
            for policy in self.ranked():
                row += self.scores.mean(policy, place, self.rank_by)
                means.append([name, policy, *(self._mean(policy, place, key) for key in LABELS)])
            scores.append(row)
        with new_workbook(path) as book:
            sheet = FrontSheet(book, "Answer", TITLE, self.subtitle())
            sheet.lines(self.answer())
            sheet.table(header, scores)
            sheet.lines(self.notes())
            sheet.lines(self.settings())
            add_list(book, "Means", ["District", "Policy", *LABELS.values()], means)

    def _table(self) -> tuple[list[str], list[list[object]]]:
        """For scripts: a row for each district and policy, under the keys of the KPIs."""
        rows = []
        for name, place in self._places():
            for policy in self.ranked():
                row: dict[str, object] = {"district": name, "policy": policy}
                for key in LABELS:
                    row |= estimate_columns(key, self.scores.mean(policy, place, key))
                rows.append(row)
        return list(rows[0]), [list(row.values()) for row in rows]

    def _page(self) -> Page:
        page = Page(TITLE, self.subtitle())
        page.answer(*self.answer())
        for table in self.tables():
            page.table(table.header, table.rows, table.title)
        page.bullets(self.notes())
        names = [name for name, _ in self._places()]
        series = [
            Series(policy, names, [self._mean(policy, n, self.rank_by) for _, n in self._places()])
            for policy in self.ranked()
        ]
        page.plot(bars("By district", series, LABELS[self.rank_by]))
        page.heading("The districts")
        page.bullets(self.settings())
        return page
