"""A sizing as sentences and tables, for the terminal and the page alike."""

from collections.abc import Iterator
from dataclasses import replace

from cwenv.demand.model import History
from cwenv.district import District
from cwenv.support.errors import first_few
from solvers.evaluation.estimates import Estimate
from solvers.experiments.sizing.candidates import FRESH_EPISODES
from solvers.experiments.sizing.results import Point, Sizing, call_name
from solvers.reports.common import LOOK_ALIKES, Table, amount, cell, crew_words, homes_words
from solvers.reports.pages import Cell
from solvers.reports.settings import run_flags, setting
from solvers.reports.sides import ENGINEERS, RAILROAD, both_sides, figure_cells
from solvers.support.json_forms import by_home
from solvers.support.wording import counted

_MOST_HOMES = 5  # with more, a table gives only their number


def title(sizing: Sizing) -> str:
    coverage = f" for {sizing.target:g}% coverage" if sizing.target else ""
    return f"{'The cheapest crew' if sizing.cheapest else 'Engineers'}{coverage}"


def sized_district(sizing: Sizing) -> District:
    """The district without the caps that it came with, which sizing does not use."""
    return replace(sizing.district, engineers=None, beta=District.beta)


def subtitle(sizing: Sizing) -> str:
    how = run_flags(
        planner=sizing.planner,
        effort=sizing.effort,
        policy=sizing.policy,
        episodes=sizing.episodes,
        seed=sizing.seed,
    )
    return f"{setting(sized_district(sizing))} {how}"


def curve_title(sizing: Sizing) -> str:
    return "Held-out cost" if sizing.cheapest else "Held-out trips covered, %"


def curve_value(sizing: Sizing, point: Point) -> Estimate:
    return point.held_out_cost if sizing.cheapest else point.held_out


def answer(sizing: Sizing) -> Iterator[str]:
    """The first sentence is the answer itself."""
    chosen = sizing.chosen
    if chosen is None:
        yield from _out_of_reach(sizing)
        return
    crew = f"with {call_name(sizing.window)}: {crew_words(sizing.district, chosen.roster)}."
    covers = f"covers {chosen.held_out.percent()} of held-out trips"
    if sizing.cheapest:
        yield f"Cheapest for {sizing.target:g}% {crew}" if sizing.target else f"Cheapest {crew}"
        days = counted(sizing.district.horizon.days, "day")
        yield f"That roster costs {amount(chosen.held_out_cost)} in {days}, and {covers}."
    else:
        yield f"For {sizing.target:g}% {crew}"
        yield f"That roster {covers}."
    if sizing.target and chosen.held_out.mean < sizing.target:
        yield "It met the target on validation episodes but misses it here: add --episodes."
    yield from _on_its_neighbours(sizing, chosen)
    yield from _on_the_crew_list(sizing.district, chosen)
    yield from both_sides(chosen.kpis)


def _on_its_neighbours(sizing: Sizing, chosen: Point) -> Iterator[str]:
    points = sizing.points(sizing.window)
    fewer = [one for one in points if len(one.roster) < len(chosen.roster)][-1:]
    more = [one for one in points if len(one.roster) > len(chosen.roster)][:1]
    if fewer and sizing.target and not fewer[0].reaches(sizing.target):
        point = fewer.pop()
        near = point.held_out.mean >= sizing.target
        yield _covers(point) + (", too close to the target to count on." if near else ".")
    if not sizing.cheapest:
        return
    for point in fewer + more:
        cost = point.held_out_cost
        alike = cost.mean - chosen.held_out_cost.mean <= (cost.margin or 0)
        words = f"about the same, {amount(cost)}" if alike else amount(cost)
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
    if new := [one for one in chosen.roster if one.name not in listed]:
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
        yield f"{_covers(largest)}. Try a longer --window or a higher --max-engineers."
    else:
        yield f"Not even round-the-clock call does. {_covers(sizing.points(None)[-1])} that way."
        longest = sizing.district.rules.max_trip_hours
        yield f"Lower --target or raise --max-engineers. Trips over {longest:g} h stay uncovered."


def _covers(point: Point) -> str:
    return f"The best roster found for {len(point.roster):,} covers {point.held_out.percent()}"


def summary(sizing: Sizing) -> Table:
    cities = sizing.district.cities
    few_homes = len(cities) <= _MOST_HOMES
    rows = []
    for window in sizing.curves:
        name = Cell(call_name(window))
        if point := sizing.best(window):
            counts = by_home(sizing.district, point.roster).values()
            homes = ", ".join(map(str, counts)) if few_homes else sum(map(bool, counts))
            size = Cell(len(point.roster), tone="strong" if point is sizing.chosen else "")
            cost = cell(point.held_out_cost, 1 if point.held_out_cost.mean < 10_000 else 0)
            rows.append([name, size, Cell(homes), cell(point.held_out), cost])
        else:
            rows.append([name, Cell("out of reach"), Cell("–"), Cell("–"), Cell("–")])
    homes_heading = f"At {', '.join(cities)}" if few_homes else "Homes"
    header = ["Call", "Engineers", homes_heading, "Covered, %", "Cost"]
    heading = title(sizing) if sizing.cheapest else f"The fewest engineers for {sizing.target:g}%"
    return Table(heading, header, rows)


def sides(sizing: Sizing) -> Table:
    figures = (*ENGINEERS[:3], *RAILROAD[2:4])
    rows = [
        [Cell(call_name(point.window)), *figure_cells(figures, point.kpis, point.roster)]
        for point in map(sizing.best, sizing.curves)
        if point
    ]
    return Table("What each means for the engineers", ["Call", *(f.heading for f in figures)], rows)


def notes(sizing: Sizing) -> Iterator[str]:
    district = sizing.district
    kept = f"{counted(sizing.episodes, 'episode')} kept for validation"
    if sizing.target and district.disrupted:
        fresh = counted(min(sizing.episodes, FRESH_EPISODES), "new episode")
        yield (
            f"A crew passes when, on {kept}, it clears the target by enough that {fresh} should "
            "meet it too."
        )
    elif sizing.target:
        yield f"A crew passes when the low end of its 95% interval meets the target on {kept}."
    if sizing.cheapest:
        yield f"The cheapest is that with the lowest mean cost on {kept}."
    yield (
        "The figures shown, with ± for the 95% interval, are from as many held-out episodes, which "
        "no choice saw."
    )
    if sizing.finalists and len(sizing.curves) > 2:
        own = call_name(sizing.window)
        yield f"Only {own} got the longer search, so other lengths may do a little better."
    if cycle := district.planning.cycle:
        yield f"Round-the-clock call keeps the days off of the {cycle} cycle."
    else:
        yield "Round-the-clock call has no days off."
    if isinstance(district.demand, History):
        yield LOOK_ALIKES
