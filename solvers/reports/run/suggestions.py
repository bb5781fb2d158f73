"""Roster changes, put into words."""

from collections.abc import Iterator
from datetime import timedelta

from cwenv.district import District
from cwenv.model.roster import Engineer
from cwenv.support.clock import DAY, time_of_day
from solvers.experiments.review.advice import Advice, Suggestion
from solvers.experiments.review.changes import Change
from solvers.reports.blocks import WORKBOOK, Block, Cell, Heading, Notes, Only, Table
from solvers.reports.common import day_words, learned_notes
from solvers.reports.run.text import Review
from solvers.reports.sample import Sample
from solvers.reports.sides import cost_words
from solvers.support.wording import counted


def suggested_changes(review: Review) -> Iterator[Block]:
    if not (advice := review.advice):
        return
    sample = Sample(advice.episodes, review.district.horizon.days)
    unit = "cost" if advice.by_cost else "points uncovered"
    held_out = f"Held-out, {unit}"
    header = [
        "Change",
        Cell("Uncovered with it", text="On these trips"),
        "Cost with it",
        Cell("On held-out trips", text="On new trips"),
        Cell(held_out, text=f"Change in {unit}"),
    ]
    rows = [
        [
            _change_words(review.district, suggestion.change),
            Cell(suggestion.kpis["uncovered"], text=_on_these_trips(review, advice, suggestion)),
            suggestion.kpis["cost"],
            _verdict(sample, suggestion),
            sample.cell(suggestion.held_out, sign="+"),
        ]
        for suggestion in advice.suggestions
    ]
    line = (
        "{#}\t{Change} On these trips: {Uncovered with it}. "
        f"On new trips: {{On held-out trips}} ({{{held_out}}} {unit})."
    )
    title = "Changes that would have helped"
    table = Table(title, header, rows, sheet="Changes", sheet_only=["Cost with it"], line=line)
    yield table
    if listed := [". ".join(row) for row in table.lines(WORKBOOK)]:
        yield Only([WORKBOOK], lambda: [Heading(title), Notes(listed)])
    yield Notes(list(_notes(review, advice, sample)))
    yield learned_notes(review.district)


def _change_words(district: District, change: Change) -> str:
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


def _verdict(sample: Sample, suggestion: Suggestion) -> Cell:
    if not sample.is_clear(suggestion.held_out):
        return Cell("no clear change")
    return Cell("helps", tone="good") if suggestion.held_out.mean < 0 else Cell("hurts", tone="bad")


def _on_these_trips(review: Review, advice: Advice, suggestion: Suggestion) -> str:
    now = review.episode.kpis
    then = suggestion.kpis
    words = f"{now['uncovered']:,} → {then['uncovered']:,} uncovered"
    if advice.by_cost:
        return f"{words}, cost {cost_words(now['cost'])} → {cost_words(then['cost'])}"
    return words


def _notes(review: Review, advice: Advice, sample: Sample) -> Iterator[str]:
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
        "A gain on these trips may be luck. Go by new trips: each change is run beside the roster "
        f"as it is, under {advice.held_out_policy}. {sample.interval_note()} Gains do not add up: "
        "make one change, and run again."
    )
    if review.district.trips is not None:
        yield "The new trips are look-alikes drawn from yours, so real ones may gain less."
