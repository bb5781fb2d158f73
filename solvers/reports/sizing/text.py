"""A sizing as sentences, tables, JSON and an HTML page."""

from collections.abc import Iterator
from typing import Any

from cwenv.demand.model import History
from solvers.experiments.sizing.results import Point, Sizing, call_name
from solvers.reports.common import LOOK_ALIKES, Table, cell, crew_words
from solvers.reports.pages import Cell, Page, Series, lines
from solvers.reports.settings import setting
from solvers.support.json_forms import by_home, roster_json
from solvers.support.wording import counted

FORMAT = "callwindow-sizing"
VERSION = 1


def subtitle(sizing: Sizing) -> str:
    return f"{setting(sizing.district)}. Planner {sizing.planner}, policy {sizing.policy}."


def answer(sizing: Sizing) -> Iterator[str]:
    """The first sentence is the answer itself."""
    window, goal = sizing.district.planning.window_hours, f"{sizing.target:g}%"
    chosen, points = sizing.chosen, sizing.points(window)
    if chosen:
        crew = crew_words(sizing.district, chosen.roster)
        yield f"For {goal} with {call_name(window)}: {crew}."
        yield f"That roster covers {chosen.held_out.percent()} of held-out trips."
        if chosen.held_out.mean < sizing.target:
            yield "It met the target on validation episodes but misses it here: add --episodes."
        if fewer := [one for one in points if len(one.roster) < len(chosen.roster)]:
            near = fewer[-1].held_out.mean >= sizing.target
            yield _covers(fewer[-1]) + (", too close to the target to count on." if near else ".")
        return
    most = counted(sizing.max_engineers, "engineer")
    yield f"Out of reach: no crew of up to {most} covers {goal} with {call_name(window)}."
    if sizing.fewest(None):
        yield f"{_covers(points[-1])}. Try a longer --window or a higher --max-engineers."
    else:
        yield f"Not even round-the-clock call does. {_covers(sizing.points(None)[-1])} that way."
        longest = sizing.district.rules.max_trip_hours
        yield f"Lower --target or raise --max-engineers. Trips over {longest:g} h stay uncovered."


def _covers(point: Point) -> str:
    return f"The best roster found for {len(point.roster):,} covers {point.held_out.percent()}"


def summary(sizing: Sizing) -> Table:
    rows = []
    for window in sizing.curves:
        if point := sizing.fewest(window):
            homes = ", ".join(map(str, by_home(sizing.district, point.roster).values()))
            count = Cell(len(point.roster), tone="strong" if point is sizing.chosen else "")
            rows.append([Cell(call_name(window)), count, Cell(homes), cell(point.held_out)])
        else:
            rows.append([Cell(call_name(window)), Cell("out of reach"), Cell("–"), Cell("–")])
    header = ["Call", "Engineers", f"At {', '.join(sizing.district.cities)}", "Covered, %"]
    return Table(f"The fewest engineers for {sizing.target:g}%", header, rows)


def notes(sizing: Sizing) -> Iterator[str]:
    episodes = counted(sizing.episodes, "episode")
    yield (
        f"A crew passes when the low end of its 95% interval meets the target on {episodes} kept "
        "for validation. The figures shown, with ± for that interval, are from as many held-out "
        "ones, which no choice saw."
    )
    if sizing.finalists and len(sizing.curves) > 2:
        own = call_name(sizing.district.planning.window_hours)
        yield f"Only {own} got the longer search, so other lengths may manage with fewer."
    if isinstance(sizing.district.demand, History):
        yield LOOK_ALIKES


def sizing_json(sizing: Sizing) -> dict[str, Any]:
    def described(point: Point) -> dict[str, Any]:
        return {
            "engineers": len(point.roster),
            "by_home": by_home(sizing.district, point.roster),
            "coverage_pct": point.held_out.as_json(),
            "validation_coverage_pct": point.validation.as_json(),
        }

    chosen = sizing.chosen
    nothing = dict.fromkeys(described(sizing.points(None)[0]))
    return {
        "format": FORMAT,
        "version": VERSION,
        "district": sizing.district.name,
        "target_pct": sizing.target,
        "window": sizing.district.planning.window_hours,
        "reached": chosen is not None,
        **(described(chosen) if chosen else nothing),
        "in_sample": False,
        **{key: getattr(sizing, key) for key in ("planner", "policy", "seed", "episodes")},
        "max_engineers": sizing.max_engineers,
        "curves": [
            {
                "window": window,
                "fewest": len(fewest.roster) if (fewest := sizing.fewest(window)) else None,
                "points": [described(point) for point in sizing.points(window)],
            }
            for window in sizing.curves
        ],
        "roster": chosen and roster_json(chosen.roster),
    }


def sizing_page(sizing: Sizing) -> Page:
    page = Page(f"Engineers for {sizing.target:g}% coverage", subtitle(sizing))
    chosen, always = sizing.chosen, sizing.fewest(None)
    if chosen:
        page.headlines(
            (f"{len(chosen.roster):,}", f"engineers with {call_name(chosen.window)}"),
            (f"{chosen.held_out.mean:.2f}%", "of held-out trips covered"),
            *([(f"{len(always.roster):,}", "if on call round the clock")] if always else []),
        )
    page.prose(" ".join(answer(sizing)))
    series = [_series(window, sizing.points(window)) for window in sizing.curves]
    level = (sizing.target, f"target {sizing.target:g}%")
    page.plot(lines("Coverage against engineers", series, "Engineers", "Covered, %", level=level))
    table = summary(sizing)
    page.table(table.header, table.rows, table.title)
    page.bullets(notes(sizing))
    if chosen:
        page.heading("The chosen roster")
        header = ["Engineer", "Home", "First day", "Window opens", "Hours", "Days: W on, O off"]
        page.table(header, [list(row.values()) for row in roster_json(chosen.roster)])
    page.heading("Every crew tried")
    found = [
        {len(one.roster): cell(one.held_out) for one in sizing.points(window)}
        for window in sizing.curves
    ]
    rows = [[size, *(curve.get(size) for curve in found)] for size in sorted(set().union(*found))]
    page.table(["Engineers", *map(call_name, sizing.curves)], rows, "Held-out trips covered, %")
    return page


def _series(window: float | None, points: list[Point]) -> Series:
    return Series(
        call_name(window),
        [len(point.roster) for point in points],
        [point.held_out.mean for point in points],
        [point.held_out.low for point in points],
        [point.held_out.high for point in points],
        dashed=window is None,
        colour=None if window else 7,
    )
