"""Roster changes, put into words."""

from collections.abc import Iterator
from datetime import timedelta

from cwenv.district import District
from cwenv.model.roster import Engineer
from cwenv.support.clock import DAY, time_of_day
from solvers.experiments.review.advice import Advice, Suggestion
from solvers.experiments.review.changes import Change
from solvers.reports.common import Table, cell, day_words
from solvers.reports.pages import Cell
from solvers.reports.run.text import Review
from solvers.reports.sides import cost_words
from solvers.support.wording import counted

TITLE = "Changes that would have helped"


def change_words(district: District, change: Change) -> str:
    """What to do, with the roster's own cells where they change."""
    before = change.before
    after = change.after
    start = time_of_day(after.window_start)
    if before is None:
        days = f"days {after.days} counted from {after.first_day}"
        return f"Add an engineer at {after.home}, starting at {start}, with {days}."
    who = f"{after.name} ({after.home})"
    days = f" (change {before.days} to {after.days})" if after.days != before.days else ""
    if change.kind == "start":
        return f"Start {who} at {start}, not {time_of_day(before.window_start)}{days}."
    if change.kind == "turn":
        by = f"{counted(abs(change.by), 'day')} {'later' if change.by > 0 else 'earlier'}"
        return f"Give {who} their days off {by}{days}."
    if change.kind == "swap":
        changed = [day for day, letter in enumerate(after.days) if letter != before.days[day]]
        dated = {after.days[day]: _first_date(district, after, day) for day in changed}
        again = f"and so every {len(after.days)} days"
        return f"Give {who} {dated['O']} off in place of {dated['W']}, {again}{days}."
    return f"Qualify {who} to drive to {after.qualified[-1]}."


def _first_date(district: District, engineer: Engineer, day: int) -> str:
    """The date on which the window of a day of the pattern first opens in the horizon."""
    served = max(0, (district.horizon.first_day - engineer.first_day) // timedelta(1))
    day = served + (day - served) % len(engineer.days)
    return day_words(engineer.first_opening(district.rules.day_start_hour) + day * DAY)


def verdict(suggestion: Suggestion) -> Cell:
    change = suggestion.held_out
    if change.margin is None or abs(change.mean) <= change.margin:
        return Cell("no clear change")
    return Cell("helps", tone="good") if change.mean < 0 else Cell("hurts", tone="bad")


def on_these_trips(review: Review, suggestion: Suggestion) -> str:
    now = review.episode.kpis
    then = suggestion.kpis
    words = f"{now['uncovered']:,} → {then['uncovered']:,} uncovered"
    if review.advice and review.advice.by_cost:
        return f"{words}, cost {cost_words(now['cost'])} → {cost_words(then['cost'])}"
    return words


def unit(advice: Advice) -> str:
    return "cost" if advice.by_cost else "points uncovered"


def suggestion_table(review: Review, advice: Advice) -> Table:
    header = ["Change", "On these trips", "On held-out trips", f"Held-out, {unit(advice)}"]
    rows = [
        [
            Cell(change_words(review.district, suggestion.change)),
            Cell(on_these_trips(review, suggestion)),
            verdict(suggestion),
            cell(suggestion.held_out, sign="+"),
        ]
        for suggestion in advice.suggestions
    ]
    return Table(TITLE, header, rows, names=3)


def summary(review: Review, advice: Advice) -> Iterator[str]:
    """The changes as sentences, and then the notes on them."""
    if advice.suggestions:
        yield f"{TITLE}:"
    for number, one in enumerate(advice.suggestions, 1):
        change = change_words(review.district, one.change)
        yield f"{number}. {change} {on_these_trips(review, one)}. Held-out: {verdict(one).value}."
    yield from notes(review, advice)


def notes(review: Review, advice: Advice) -> Iterator[str]:
    if not advice.tried:
        yield "No small change within the planning rules brings a miss into a window."
        return
    tried = counted(advice.tried, "change")
    if not advice.suggestions:
        yield f"Of {tried} tried on the Board, none would have helped."
        return
    if review.policy == "fifo":
        yield f"These are the best of {tried}, each tried alone on the Board."
    else:
        yield (
            f"Of {tried} tried on the Board under fifo, these were the best, and each was run "
            f"again alone under {review.policy}."
        )
    yield (
        "A gain on these trips may be luck. Go by the held-out figure: the paired change over "
        f"{counted(advice.episodes, 'new episode')} under {advice.held_out_policy}, with its 95% "
        "interval. Gains do not add up: make one change, and run again."
    )
    if review.district.trips is not None:
        yield "Those episodes are look-alikes drawn from your trips, so real ones may gain less."
