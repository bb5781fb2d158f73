"""One episode as a report."""

from collections import Counter
from collections.abc import Iterator
from datetime import time

from cwenv.board.board import Board, duty_rows
from cwenv.model.duties import RELIEF, TRAIN
from cwenv.model.kpis import LABELS
from cwenv.model.trips import CANCELLED, PLANNED, STATUS_WORDS
from cwenv.support.clock import HOUR, time_of_day
from cwenv.support.errors import first_few
from solvers.reports.blocks import (
    PAGE,
    TEXT,
    WORKBOOK,
    Block,
    Cell,
    Heading,
    Headlines,
    Notes,
    Only,
    Report,
    Table,
)
from solvers.reports.common import day_words, moment
from solvers.reports.plots import Bars, Plots, Series
from solvers.reports.run import text
from solvers.reports.run.fairness import fairness
from solvers.reports.run.month_sheet import month_sheet
from solvers.reports.run.months import months, pictured
from solvers.reports.run.pictures import month_pictures
from solvers.reports.run.suggestions import suggested_changes
from solvers.reports.run.text import Review
from solvers.reports.settings import setting, settings_sheet
from solvers.reports.sides import TERMS, headlines, spoken

_FEW_MISSES = 30  # more are folded away
_WORST_CITIES = 10


def run_report(review: Review) -> Report:
    district = review.district
    board = review.episode.board
    kpis = review.episode.kpis
    how: dict[str, object] = {"planner": review.roster, "effort": review.effort}
    if review.in_sample is None:
        how = {"roster": review.roster}
    how |= {"policy": review.policy, "seed": review.seed}
    every_kpi = [[spoken(label), kpis[key]] for key, label in LABELS.items()]
    blocks = [
        Headlines(headlines(district, kpis, board.roster)),
        *_causes(review),
        _misses(review),
        _repeats(review),
        *suggested_changes(review),
        Only([WORKBOOK], lambda: _sheets(review)),
        settings_sheet(district, how),
        *fairness(board),
        Only([PAGE], lambda: month_pictures(board)),
        Table("Every KPI", ["KPI", "Value"], every_kpi),
        Notes([TERMS]),
    ]
    stated = setting(district, how, planned=review.in_sample is not None)
    return Report("How the roster ran", stated, list(text.answer(review)), blocks)


def _causes(review: Review) -> Iterator[Block]:
    if not review.misses:
        return
    causes = text.cause_counts(review.misses)
    origins = Counter(miss.origin for miss in review.misses)
    worst = origins.most_common(_WORST_CITIES)
    where = "By city" if len(worst) == len(origins) else f"The {len(worst)} cities with most"
    plots = [_bars("By cause", causes, "Trains"), _bars(where, worst, "Trains leaving it")]
    table = Table(
        "By cause", ["Cause", "Uncovered trains"], causes, line="{Uncovered trains}\t{Cause}"
    )
    yield Only([PAGE], lambda: [Heading("What went uncovered"), Plots(plots)])
    yield Only([TEXT, WORKBOOK], lambda: [table])


def _bars(title: str, counts: list[tuple[str, int]], label: str) -> Bars:
    names, sizes = zip(*counts, strict=True)
    return Bars(title, [Series("", names, sizes)], label)


def _misses(review: Review) -> Table:
    district = review.district
    rows = [
        [
            # In a sentence, a bare number would read as a count.
            Cell(miss.id, text=f"train {miss.id}" if miss.id[:1].isdigit() else None),
            miss.origin,
            miss.destination,
            moment(district, miss.planned),
            moment(district, miss.departure),
            miss.cause,
            miss.why,
        ]
        for miss in review.misses
    ]
    return Table(
        "Uncovered trains",
        ["Train", "From", "To", "Planned departure", "Actual departure", "Cause", "Why"],
        rows,
        sheet="Uncovered",
        sheet_only=["Actual departure", "Cause"],
        most={TEXT: 25, PAGE: 2000},
        folded=len(rows) > _FEW_MISSES,
        line="{Planned departure}\t{Train} {From} → {To}: {Why}",
    )


def _repeats(review: Review) -> Table:
    rows = []
    for repeat in review.repeats:
        first = repeat.misses[0]
        dates = list(dict.fromkeys(day_words(miss.planned) for miss in repeat.misses))
        causes = (f"{cause} ({count:,})" for cause, count in text.cause_counts(repeat.misses))
        rows.append(
            [
                first.origin,
                first.destination,
                Cell(_time(repeat.earliest), text=text.clock(repeat)),
                _time(repeat.latest),
                len(repeat.misses),
                repeat.ran,
                ", ".join(causes),
                Cell(first_few(dates, 100), text=first_few(dates, 8)),
            ]
        )
    planned = Cell("Earliest", text="Planned for")
    return Table(
        "Misses that repeat",
        ["From", "To", planned, "Latest", "Missed", "Trains that ran", "Causes", "Dates"],
        rows,
        sheet="Repeats",
        sheet_only=["Latest"],
        most={TEXT: 5, PAGE: 10},
        line="{Missed} of {Trains that ran}\t{From} → {To} at {Earliest}: {Causes}",
    )


def _sheets(review: Review) -> Iterator[Block]:
    board = review.episode.board
    everyone = list(months(board))
    header = ["Engineer", "Home", "Window opens", "Trains", "Driving, h", "Van, h", "Held away, h"]
    rows = [
        [
            month.engineer.name,
            month.engineer.home,
            _time(month.engineer.window_start),
            month.trains,
            month.driving_minutes / HOUR,
            month.van_minutes / HOUR,
            month.held_minutes / HOUR,
        ]
        for month in everyone
    ]
    yield Table("", header, rows, sheet="Engineers")
    yield month_sheet(everyone, pictured(board))
    header = ["Train", "From", "To", "Planned departure", "Planned arrival"]
    header += ["Ready to leave", "Status", "Engineer", "Delay for the engineer, min"]
    yield Table(
        "", header, list(_trains(board, {miss.trip for miss in review.misses})), sheet="Trains"
    )


def _trains(board: Board, missed: set[int]) -> Iterator[list[object]]:
    trips = board.trips
    duties = duty_rows(board)
    driven = duties[duties["kind"] == TRAIN][["trip", "engineer", "delay"]].tolist()
    drivers = {trip: (board.roster[engineer].name, delay) for trip, engineer, delay in driven}
    relieved = set(duties["trip"][duties["kind"] == RELIEF].tolist())
    for number in range(len(trips)):
        trip = trips[number]
        status = int(trips.actuals.status[number]) if trips.actuals else PLANNED
        ready = int(trips.actuals.departure[number]) if trips.actuals else trip.departure
        words = [STATUS_WORDS[status]]
        if status != CANCELLED:
            otherwise = "uncovered" if number in missed else "before the start"
            words.append("covered" if number in drivers else otherwise)
            words.append("relieved" if number in relieved else "")
        yield [
            trip.id,
            trip.origin,
            trip.destination,
            moment(board.district, trip.departure),
            moment(board.district, trip.arrival),
            None if status == CANCELLED else moment(board.district, ready),
            ", ".join(filter(None, words)),
            *drivers.get(number, (None, None)),
        ]


def _time(minute: int) -> time:
    return time.fromisoformat(time_of_day(minute))
