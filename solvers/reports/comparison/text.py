"""A comparison in sentences."""

from collections.abc import Iterator

from cwenv.demand.model import History
from cwenv.model.roster import Roster, has_days_off
from cwenv.support.errors import first_few
from solvers.evaluation.estimates import estimate, share_pct
from solvers.experiments.comparison.results import COST, UNFILLED, Comparison, Entry
from solvers.reports.common import DRAWN_DISRUPTION, LOOK_ALIKES, learned_words
from solvers.reports.sample import Sample
from solvers.reports.settings import setting
from solvers.reports.sides import TERMS, outcome
from solvers.support.wording import counted

_MOST_SIZES = 6


def how(comparison: Comparison) -> dict[str, object]:
    """The options that are not the district's."""
    design = comparison.design
    return {
        "plan_days": design.plan_days or None,
        "effort": design.effort,
        "episodes": design.episodes,
        "seed": design.seed,
    }


def stated(comparison: Comparison) -> str:
    planned = any(crew.planner for crew in comparison.crews)
    return setting(comparison.design.district, how(comparison), planned=planned)


def sample(comparison: Comparison) -> Sample:
    design = comparison.design
    days = round(design.district.counted_days) - design.plan_days
    stretches = 1 if design.district.trips is None else design.episodes
    return Sample(design.episodes, days // stretches)


def roster_of(comparison: Comparison, entry: Entry) -> Roster:
    return comparison.district(entry).posted(comparison.crew(entry).roster)


def answer(comparison: Comparison) -> Iterator[str]:
    """The first sentence is the answer itself."""
    best, *others = comparison.usable()
    result = _result(comparison, best)
    if not others:
        yield f"{best.name}: {result}."
    else:
        yield f"{'Cheapest' if comparison.rank_by == COST else 'Best'}: {best.name}, at {result}."
        yield _lead(comparison, best, others[0], "the next best")
        if comparison.baseline in others[1:]:
            yield _lead(comparison, best, comparison.baseline, "the baseline")
    yield from _on_the_sizes(comparison)
    yield from outcome(comparison.district(best), best.means(), comparison.crew(best).roster)
    with_days_off = [
        entry for entry in (best, *others) if has_days_off(roster_of(comparison, entry))
    ]
    if with_days_off and with_days_off[0] is not best:
        entry = with_days_off[0]
        yield f"The best with days off is {entry.name}, at {_result(comparison, entry)}."


def _on_the_sizes(comparison: Comparison) -> Iterator[str]:
    """A lead may come from more people, and not from a better roster."""
    sizes = {entry.roster: len(comparison.crew(entry).roster) for entry in comparison.ranked()}
    if len(set(sizes.values())) > 1:
        listed = first_few([f"{size:,} in {name}" for name, size in sizes.items()], _MOST_SIZES)
        yield f"The numbers of engineers differ: {listed}."


def _result(comparison: Comparison, entry: Entry) -> str:
    if comparison.rank_by == UNFILLED:
        return sample(comparison).result(entry.kpi(UNFILLED), None, "unfilled")
    cost = entry.kpi(COST) if comparison.rank_by == COST else None
    return sample(comparison).result(entry.kpi(), cost)


def _lead(comparison: Comparison, best: Entry, other: Entry, role: str) -> str:
    runs = sample(comparison)
    key = comparison.rank_by
    lead = estimate(other.episodes[key] - best.episodes[key])
    if lead.mean < 1e-9:
        return f"It ties with {other.name}."
    more = int(other.episodes["uncovered"].sum() - best.episodes["uncovered"].sum())
    if key == COST:
        by = f"costs {runs.amount(lead)} less"
    elif key == UNFILLED:
        fewer = share_pct(other.episodes[key] - best.episodes[key], other.episodes[key])
        by = f"leaves {runs.percent(fewer or lead)} fewer jobs unfilled"
    elif runs.episodes == 1:
        by = f"covers {counted(more, 'more trip')}"
    else:
        by = f"covers {runs.amount(lead)} percentage points more"
    sentence = f"It {by} than {role}, {other.name}"
    if not runs.enough:
        return f"{sentence}. In only {runs.words}, a small lead may be luck."
    return f"{sentence}." if runs.is_clear(lead) else f"{sentence}, which may be luck."


def notes(comparison: Comparison) -> Iterator[str]:
    noun = sample(comparison).noun
    yield from _on_the_trips(comparison)
    for crew in comparison.crews:
        if crew.district:
            options = setting(crew.district, {"planner": crew.planner, "policy": crew.policies[0]})
            yield f"The side {crew.name} has its own options: {options.partition('. Options: ')[2]}"
    if len(comparison.entries) > 1:
        unit = "cost" if comparison.rank_by == COST else "percentage points"
        yield (
            f"The baseline is {comparison.baseline.name}. Differences from it are in {unit}, "
            f"paired {noun} by {noun}."
        )
    if any(comparison.gap_closed(entry) for entry in comparison.entries):
        yield "The gap runs from fifo to hindsight, which sees the future, on the same roster."
    elif not any(entry.policy == "hindsight" for entry in comparison.entries):
        yield "With both fifo and hindsight, the report shows how much of their gap is closed."
    for entry in comparison.entries:
        if bound := entry.bound():
            yield _on_the_bound(entry, noun, f"leave under {bound.mean:.2f}% uncovered")
        if bound := entry.cost_bound():
            yield _on_the_bound(entry, noun, f"cost under {bound.mean:,.2f} a {noun}")
        if entry.illegal_actions:
            chosen = counted(entry.illegal_actions, "illegal action")
            yield f"{entry.name} chose {chosen}, which became the extra board, the van or a wait."
    yield TERMS


def _on_the_bound(entry: Entry, noun: str, impossible: str) -> str:
    proof = f"On these trips, no dispatch of {entry.roster} can {impossible}."
    if above := entry.above_bound():
        return (
            f"{proof} The plan of {entry.policy} is above that proven bound in "
            f"{counted(above, noun)}, so the true best lies between the two."
        )
    return f"{proof} The plan of {entry.policy} meets that proven bound in every {noun}."


def _on_the_trips(comparison: Comparison) -> Iterator[str]:
    design = comparison.design
    real = design.scored.trips
    ran = int(comparison.baseline.episodes["trips"].sum())
    unknown = [entry for entry in comparison.entries if comparison.in_sample(entry) is None]
    if len(unknown) < len(comparison.entries):
        if real is None:
            yield f"No planner saw these {counted(ran, 'trip')}."
        elif not design.plan_days:
            yield "Planners saw these very trips, so expect worse of their rosters on new ones."
        else:
            yield (
                f"Planners saw the first {design.plan_days} days, and are scored on the "
                f"{counted(len(real), 'real trip')} that follow, from "
                f"{design.scored.horizon.first_day}."
            )
    if real is not None and design.district.disruption:
        yield DRAWN_DISRUPTION
    if real is not None and ran != len(real):
        since = "" if design.district.now is None else " from the start on"
        yield f"Without the cancelled trains and with the extras, {ran:,} ran{since}."
    if own := [crew.name for crew in comparison.crews if not crew.planner]:
        yield f"Whether {' or '.join(own)} was planned on these trips is unknown."
    if trained := [entry.name for entry in unknown if entry.roster not in own]:
        yield f"Whether the weights of {' or '.join(trained)} saw these trips is unknown."
    if real is None and isinstance(design.district.demand, History):
        yield LOOK_ALIKES
    yield from _on_the_records(comparison)
    runs = sample(comparison)
    if real is None or not runs.enough:
        yield runs.interval_note(", for these very rosters")
    else:
        yield (
            "± gives a 95% interval that takes the stretches of real trips as independent. "
            "A season or a trend makes it too narrow."
        )


def _on_the_records(comparison: Comparison) -> Iterator[str]:
    design = comparison.design
    if not design.district.recorded or not any(crew.planner for crew in comparison.crews):
        return
    if design.plan_days:
        yield learned_words(design.seen)
    else:
        yield "Every run has the recorded absences, whose rates the planners knew."
