"""The engineers' side of a result, beside the railroad's, in the railroad's words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from cwenv.district import District
from cwenv.model.kpis import LABELS
from cwenv.model.roster import Roster, has_days_off
from cwenv.model.wording import KPI_NAMES, price_words
from solvers.reports.blocks import Cell, Table
from solvers.reports.common import moment
from solvers.support.wording import counted

Means: TypeAlias = Mapping[str, float]  # the KPIs of an episode, or their means over several

# Workbooks keep the names on the left, which scripts may read.
_SPOKEN = {
    LABELS[key]: KPI_NAMES[key] for key in ("van_rides", "vans_out", "reliefs", "extra_reliefs")
}
_DAYS_OFF_KEPT = "days_off_kept_pct"

TERMS = (
    "An uncovered train goes to the extra board. A deadhead is a van ride. A recrew, or relief, "
    "takes over a train whose engineer has run out of hours. Start shift is how far, round the "
    "clock, an engineer's start moves from one tour of duty to the next."
)


def spoken(label: str) -> Cell:
    return Cell(label, text=_SPOKEN.get(label))


class Figure(NamedTuple):
    """A KPI as a column of a report."""

    key: str
    label: str
    decimals: int

    @property
    def heading(self) -> Cell:
        return spoken(self.label)

    def cell(self, kpis: Means, roster: Roster | None) -> Cell:
        if not applies(self.key, roster):
            return Cell("none given")
        value = kpis[self.key]
        words = cost_words(value) if self.key == "cost" else f"{value:,.{self.decimals}f}"
        return Cell(value, text=words)


RAILROAD = (
    Figure("undercoverage_pct", "Uncovered, %", 2),
    Figure("cost", "Cost", 1),
    Figure("van_rides", "Van rides", 1),
    Figure("reliefs", "Reliefs", 1),
    Figure("delay_hours_per_trip", "Delay, h a trip", 2),
)
ENGINEERS = (
    Figure(_DAYS_OFF_KEPT, "Days off kept, %", 1),
    Figure("start_shift_hours", "Start shift, h", 2),
    Figure("on_call_hours_per_engineer_week", "On call, h a week", 1),
    Figure("held_away_hours", "Hours held away", 0),
)
BOTH_SIDES = (*RAILROAD[:3], *ENGINEERS[:3])
UNFILLED = Figure("unfilled_pct", "Unfilled, %", 2)
PAY = Figure("pay", "Pay", 0)
WHOLE_BILL = (ENGINEERS[2], ENGINEERS[0], Figure("run_arounds", "Run-arounds", 1))


def _days_off(kpis: Means, roster: Roster | None) -> tuple[str, str]:
    if applies(_DAYS_OFF_KEPT, roster):
        return f"{kpis[_DAYS_OFF_KEPT]:.1f}%", "of days off kept"
    return "no", "days off"


def applies(key: str, roster: Roster | None) -> bool:
    return key != _DAYS_OFF_KEPT or roster is None or has_days_off(roster)


def sides_table(
    title: str,
    names: Sequence[str],
    results: Iterable[tuple[Sequence[object], Means, Roster | None]],
    figures: Sequence[Figure] = BOTH_SIDES,
) -> Table:
    """A row for each result: its cells under `names`, and then the means of the figures."""
    rows = [
        [*cells, *(figure.cell(kpis, roster) for figure in figures)]
        for cells, kpis, roster in results
    ]
    return Table(title, [*names, *(figure.heading for figure in figures)], rows, len(names))


def headlines(district: District, kpis: Means, roster: Roster) -> list[tuple[str, str]]:
    return [
        (f"{100 - kpis['undercoverage_pct']:.1f}%", "of trips covered"),
        (
            cost_words(kpis["cost"]),
            "cost, at your prices" if district.costs else "cost, as a score",
        ),
        _days_off(kpis, district.posted(roster)),
        (f"{kpis['start_shift_hours']:.1f} h", "start shift"),
        (f"{kpis['on_call_hours_per_engineer_week']:.0f} h", "on call a week"),
    ]


def outcome(district: District, kpis: Means, roster: Roster) -> Iterator[str]:
    """What every answer says of a roster, and what those figures rest on."""
    if district.log is not None or district.now is not None:
        now = moment(district, district.now or district.horizon.start).words
        state = "everyone rested at home"
        if district.log is not None:
            state = f"the Board as a log of {counted(len(district.log.rows), 'row')} leaves it"
        yield f"It starts at {now}, with {state}. Every figure counts from then."
    yield from both_sides(kpis, district.posted(roster))
    if district.has_extra_board:
        yield (
            f"The extra board of {kpis['extra_engineers']:,.0f} got jobs for "
            f"{kpis['extra_jobs_pct']:.1f}% of trips, recrews included. Unfilled, so that a train "
            f"stood with no crew: {_mean_count(kpis['unfilled'], 'job')} "
            f"({kpis['unfilled_pct']:.2f}% of trips)."
        )
    if district.pay:
        passed = _mean_count(kpis["run_arounds"], "run-around")
        yield f"Pay comes to {kpis['pay']:,.0f} at the rates of --pay, with {passed}."
    yield prices_words(district)


def both_sides(kpis: Means, roster: Roster | None = None) -> Iterator[str]:
    """A sentence for the railroad and one for its engineers."""
    railroad = [
        f"{100 - kpis['undercoverage_pct']:.2f}% of trips covered",
        _mean_count(kpis["van_rides"], "deadhead"),
    ]
    if kpis["reliefs"]:
        railroad.append(_mean_count(kpis["reliefs"], "recrew"))
    yield f"For the railroad: {', '.join(railroad)}, cost {cost_words(kpis['cost'])}."
    yield (
        f"For the engineers: {' '.join(_days_off(kpis, roster))}, "
        f"start shift {kpis['start_shift_hours']:.1f} h, "
        f"{kpis['on_call_hours_per_engineer_week']:.0f} h a week on call."
    )


def prices_words(district: District) -> str:
    return price_words(district.prices) + (
        "" if district.costs else " Set your own prices with --cost."
    )


def cost_words(cost: float) -> str:
    """With a decimal only while it is small."""
    return f"{cost:,.1f}" if cost < 10_000 else f"{cost:,.0f}"


def _mean_count(mean: float, noun: str) -> str:
    figure = f"{mean:,.1f}".removesuffix(".0")
    return f"{figure} {noun}" if figure == "1" else f"{figure} {noun}s"
