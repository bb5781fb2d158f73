"""A sizing in sentences."""

from collections.abc import Iterator
from dataclasses import replace

from cwenv.demand.model import History
from cwenv.district import District
from cwenv.support.errors import first_few
from solvers.experiments.sizing.candidates import FRESH_EPISODES
from solvers.experiments.sizing.results import Point, Sizing, call_name
from solvers.reports.common import LOOK_ALIKES, crew_words, homes_words
from solvers.reports.sample import Sample
from solvers.reports.sides import TERMS, outcome
from solvers.support.wording import counted


def sized_district(sizing: Sizing) -> District:
    """The district without the caps that it came with, which sizing does not use."""
    return replace(sizing.district, engineers=None, beta=District.beta)


def sample(sizing: Sizing) -> Sample:
    return Sample(sizing.episodes, sizing.district.horizon.days)


def answer(sizing: Sizing) -> Iterator[str]:
    """The first sentence is the answer itself."""
    chosen = sizing.chosen
    if chosen is None:
        yield from _out_of_reach(sizing)
        return
    crew = f"with {call_name(sizing.window)}: {crew_words(sizing.district, chosen.roster)}."
    runs = sample(sizing)
    covers = f"covers {runs.percent(chosen.held_out)} of trips that it was not planned on"
    if sizing.cheapest:
        yield f"Cheapest for {sizing.target:g}% {crew}" if sizing.target else f"Cheapest {crew}"
        days = counted(sizing.district.horizon.days, "day")
        yield f"That roster costs {runs.amount(chosen.held_out_cost)} in {days}, and {covers}."
    else:
        yield f"For {sizing.target:g}% {crew}"
        yield f"That roster {covers}."
    if sizing.target and chosen.held_out.mean < sizing.target:
        yield "It met the target on the trips that it was chosen on, but not here: add --episodes."
    yield from _on_its_neighbours(sizing, chosen)
    yield from _on_the_crew_list(sizing.district, chosen)
    yield from outcome(sizing.district, chosen.kpis, chosen.roster)


def _on_its_neighbours(sizing: Sizing, chosen: Point) -> Iterator[str]:
    points = sizing.points(sizing.window)
    fewer = [point for point in points if len(point.roster) < len(chosen.roster)][-1:]
    more = [point for point in points if len(point.roster) > len(chosen.roster)][:1]
    if fewer and sizing.target and not fewer[0].reaches(sizing.target):
        point = fewer.pop()
        near = point.held_out.mean >= sizing.target
        yield _covers(sizing, point) + (", too close to the target to count on." if near else ".")
    if not sizing.cheapest:
        return
    for point in fewer + more:
        cost = sample(sizing).shown(point.held_out_cost)
        alike = cost.mean - chosen.held_out_cost.mean <= (cost.margin or 0)
        words = f"{'about the same, ' if alike else ''}{sample(sizing).amount(cost)}"
        yield f"With {len(point.roster):,} it costs {words}, and covers {point.held_out.mean:.2f}%."
    if chosen.cap == sizing.max_engineers:
        yield "More engineers may be cheaper still: raise --max-engineers."
    if len(chosen.roster) <= 1:
        yield "At these prices an engineer saves about nothing. Check the price of uncovered."


def _on_the_crew_list(district: District, chosen: Point) -> Iterator[str]:
    listed = [person.name for person in district.crew]
    if not listed:
        return
    rostered = {engineer.name for engineer in chosen.roster}
    if new := [engineer for engineer in chosen.roster if engineer.name not in listed]:
        homes = homes_words(district, new)
        yield f"Beside your crew list, that is {len(new):,} new, qualified on every link ({homes})."
    if spare := [name for name in listed if name not in rostered]:
        yield f"Of your crew list, it does without {len(spare):,}: {first_few(spare, 8)}."


def _out_of_reach(sizing: Sizing) -> Iterator[str]:
    most = counted(sizing.max_engineers, "engineer")
    call = call_name(sizing.window)
    yield f"Out of reach: no crew of up to {most} covers {sizing.target:g}% with {call}."
    if sizing.fewest(None):
        largest = sizing.points(sizing.window)[-1]
        yield f"{_covers(sizing, largest)}. Try a longer --window or a higher --max-engineers."
    else:
        largest = sizing.points(None)[-1]
        yield f"Not even round-the-clock call does. {_covers(sizing, largest)} that way."
        longest = sizing.district.rules.max_trip_hours
        yield f"Lower --target or raise --max-engineers. Trips over {longest:g} h stay uncovered."


def _covers(sizing: Sizing, point: Point) -> str:
    share = sample(sizing).percent(point.held_out)
    return f"The best roster found for {len(point.roster):,} covers {share}"


def notes(sizing: Sizing) -> Iterator[str]:
    district = sizing.district
    runs = sample(sizing)
    kept = f"{runs.words} set aside for choosing"
    if sizing.target and district.disrupted:
        fresh = counted(min(sizing.episodes, FRESH_EPISODES), f"new {runs.noun}")
        yield (
            f"A crew passes when, on {kept}, it clears the target by enough that {fresh} should "
            "meet it too."
        )
    elif sizing.target:
        yield f"A crew passes when the low end of its 95% interval meets the target on {kept}."
    if sizing.cheapest:
        yield f"The cheapest is that with the lowest mean cost on {kept}."
    yield f"The figures shown are from as many other {runs.noun}s, which no choice saw."
    yield runs.interval_note()
    if sizing.finalists and len(sizing.curves) > 2:
        own = call_name(sizing.window)
        yield f"Only {own} got the longer search, so other lengths may do a little better."
    if cycle := district.planning.cycle:
        yield f"Round-the-clock call keeps the days off of the {cycle} cycle."
    else:
        yield "Round-the-clock call has no days off."
    if isinstance(district.demand, History):
        yield LOOK_ALIKES
    yield TERMS
