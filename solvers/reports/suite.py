"""Policies scored on a suite of districts, as a report, JSON and a table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from cwenv.config.options import settings_of
from cwenv.model.kpis import LABELS
from solvers.experiments.comparison.results import COST, UNCOVERED
from solvers.experiments.suite import SuiteScores
from solvers.reports.blocks import WORKBOOK, Block, Cell, Heading, Notes, Only, Report, Table
from solvers.reports.comparison.records import estimate_columns
from solvers.reports.plots import Bars, Plots, Series
from solvers.reports.sample import Sample
from solvers.reports.settings import setting
from solvers.reports.sides import TERMS, both_sides, prices_words, sides_table
from solvers.support.wording import counted

FORMAT = "callwindow-suite"
VERSION = 1

_WHOLE = "whole suite"
_OWN_PRICES = "Cost is at the prices of each district, which are among its options below."


@dataclass(frozen=True)
class SuiteReport:
    scores: SuiteScores
    rank_by: str = UNCOVERED

    @property
    def baseline(self) -> str:
        return "fifo" if "fifo" in self.scores.policies else self.scores.policies[0]

    def ranked(self) -> list[str]:
        return sorted(
            self.scores.policies, key=lambda policy: self._mean(policy, None, self.rank_by)
        )

    def _mean(self, policy: str, district: int | None, key: str) -> float:
        return self.scores.mean(policy, district, key).mean

    def _means(self, policy: str, district: int | None = None) -> dict[str, float]:
        return {key: self._mean(policy, district, key) for key in LABELS}

    def _places(self) -> list[tuple[str, int | None]]:
        names = (district.name for district in self.scores.districts)
        return [*((name, place) for place, name in enumerate(names)), (_WHOLE, None)]

    @property
    def _sample(self) -> Sample:
        days = {district.horizon.days for district in self.scores.districts}
        return Sample(self.scores.episodes, days.pop() if len(days) == 1 else 0)

    def report(self) -> Report:
        scores = self.scores
        stated = (
            f"Suite {scores.suite}: {counted(len(scores.districts), 'district')}, each with its "
            f"own options. --planner {scores.planner} --episodes {scores.episodes} "
            f"--seed {scores.seed}"
        )
        blocks = list(self._blocks())
        report = Report("Policies compared on a suite", stated, list(self._answer()), blocks)
        return replace(report, front_sheet="Answer", json=self._json, records=self._records)

    def _answer(self) -> Iterator[str]:
        scores = self.scores
        runs = self._sample
        key = self.rank_by
        best = next((policy for policy in self.ranked() if policy != "hindsight"), "hindsight")
        cost = scores.mean(best, None, COST) if key == COST else None
        result = runs.result(scores.mean(best), cost)
        yield f"Best: {best}, at {result}." if len(scores.policies) > 1 else f"{best}: {result}."
        if best != self.baseline and (fewer := scores.fewer_pct(best, self.baseline, None, key)):
            places = range(len(scores.districts))
            wins = sum(self._mean(best, n, key) < self._mean(self.baseline, n, key) for n in places)
            yield (
                f"That is {runs.percent(fewer)} less than {self.baseline}. It is ahead in {wins} "
                f"of {counted(len(places), 'district')}."
            )
        yield from both_sides(self._means(best))
        prices = {prices_words(district) for district in scores.districts}
        yield prices.pop() if len(prices) == 1 else _OWN_PRICES

    def _blocks(self) -> Iterator[Block]:
        scores = self.scores
        key = self.rank_by
        ranked = self.ranked()
        places = self._places()
        header = ["District", *(Cell(f"{policy}: {LABELS[key]}", text=policy) for policy in ranked)]
        rows = [
            [name, *(self._sample.cell(scores.mean(policy, place, key)) for policy in ranked)]
            for name, place in places
        ]
        yield Table(LABELS[key], header, rows)
        yield self._sides()
        yield Notes(list(self._notes()))
        names = [name for name, _ in places]
        series = [
            Series(policy, names, [self._mean(policy, place, key) for _, place in places])
            for policy in ranked
        ]
        yield Plots([Bars("By district", series, LABELS[key])])
        yield Heading("The districts")
        yield Notes([setting(district) for district in scores.districts])
        means = [
            [name, policy, *self._means(policy, place).values()]
            for name, place in places
            for policy in ranked
        ]
        table = Table("", ["District", "Policy", *LABELS.values()], means, names=2, sheet="Means")
        yield Only([WORKBOOK], lambda: [table])

    def _sides(self) -> Table:
        results = []
        for policy in self.ranked():
            fewer = self.scores.fewer_pct(policy, self.baseline, None, self.rank_by)
            gain = "baseline" if policy == self.baseline else fewer and self._sample.cell(fewer, 0)
            results.append(([policy, gain], self._means(policy), None))
        return sides_table("Over the whole suite", ["Policy", f"Below {self.baseline}, %"], results)

    def _notes(self) -> Iterator[str]:
        yield "Each policy runs the same trips, which no planner saw. Districts weigh the same."
        yield self._sample.interval_note(", for these very districts and rosters")
        if self.scores.suite != "test":
            yield "Policies may be trained or tuned on these districts. Judge on --suite test."
        yield TERMS

    def _json(self) -> dict[str, Any]:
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

    def _records(self) -> list[dict[str, object]]:
        """For scripts: a row for each district and policy, under the keys of the KPIs."""
        rows = []
        for name, place in self._places():
            for policy in self.ranked():
                row: dict[str, object] = {"district": name, "policy": policy}
                for key in LABELS:
                    row |= estimate_columns(key, self.scores.mean(policy, place, key))
                rows.append(row)
        return rows
