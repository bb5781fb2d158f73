"""What became of a crew list's wishes."""

from collections.abc import Iterator, Sequence

from cwenv.district import District
from cwenv.rostering.bidding import NEAR_ENOUGH_MINUTES, Outcome
from cwenv.support.clock import WEEKDAYS, duration, time_of_day
from solvers.planners.request import WishTrade
from solvers.reports.blocks import Cell, Table

_HEADER = ("Engineer", "Home", "Seniority", "Wants off", "Is off", "Wants start", "Starts")


def with_wishes(outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [
        outcome
        for outcome in outcomes
        if outcome.got_days is not None or outcome.got_start is not None
    ]


def wishes_table(outcomes: Sequence[Outcome]) -> Table:
    rows = []
    for outcome in with_wishes(outcomes):
        person = outcome.person
        wanted_start = "" if person.prefers_start is None else time_of_day(person.prefers_start)
        days = "yes" if outcome.got_days else f"no: {outcome.days_off} of {outcome.days_asked}"
        start = f"{'yes' if outcome.got_start else 'no'}: {time_of_day(outcome.line.window_start)}"
        who = [person.name, person.home, str(person.seniority or "")]
        off = [" ".join(_weekdays(outcome)), _verdict(days, outcome.got_days)]
        rows.append([*who, *off, wanted_start, _verdict(start, outcome.got_start)])
    return Table("Who got what they asked for, by seniority", _HEADER, rows, names=2)


def wishes_notes(
    district: District, outcomes: Sequence[Outcome], trade: WishTrade | None
) -> Iterator[str]:
    wishes = [
        got
        for outcome in outcomes
        for got in (outcome.got_days, outcome.got_start)
        if got is not None
    ]
    if not wishes:
        return
    yield (
        f"Wishes met: {sum(wishes)} of {len(wishes)}. "
        f"A start within {duration(NEAR_ENOUGH_MINUTES)} of the one asked for counts."
    )
    if trade is None:
        return
    if trade.met == trade.met_before:
        if trade.met < trade.asked:
            yield "No roster was found that scores about as well and meets more of them."
        return
    price = trade.score - trade.score_before
    if district.costs:
        scores = f"a cost of {trade.score:,.2f} against {trade.score_before:,.2f} ({price:+z,.2f})"
    else:
        scores = (
            f"{trade.score:.2f}% uncovered against {trade.score_before:.2f}% ({price:+z.2f} points)"
        )
    yield (
        f"The best roster found without regard to wishes met {trade.met_before}. The price of "
        f"meeting {trade.met - trade.met_before} more: {scores}, on trips kept for choosing."
    )


def wishes_json(outcomes: Sequence[Outcome]) -> list[dict[str, object]]:
    return [
        {
            "engineer": outcome.person.name,
            "seniority": outcome.person.seniority,
            "prefers_off": _weekdays(outcome),
            "preferred_days": outcome.days_asked,
            "preferred_days_off": outcome.days_off,
            "got_days_off": outcome.got_days,
            "prefers_start": None if start is None else time_of_day(start),
            "window_start": time_of_day(outcome.line.window_start),
            "got_start": outcome.got_start,
        }
        for outcome in with_wishes(outcomes)
        for start in [outcome.person.prefers_start]
    ]


def _weekdays(outcome: Outcome) -> list[str]:
    return [WEEKDAYS[day][:3] for day in outcome.person.prefers_off]


def _verdict(words: str, got: bool | None) -> Cell:
    return Cell("") if got is None else Cell(words, "", "good" if got else "bad")
