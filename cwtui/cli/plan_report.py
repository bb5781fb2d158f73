"""What `callwindow plan` prints: the fortnight as a calendar, and what to expect of it."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby
from typing import Any, NamedTuple

from rich.cells import cell_len
from rich.text import Text

from cwenv.demand.model import History
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.patterns import ROSTER_DAYS
from cwenv.support.clock import DAY, HOUR, WEEKDAYS, Horizon, duration, time_of_day
from cwenv.support.errors import printable
from cwenv.tables.roster_sheet import posted_windows
from cwtui.cli.figures import print_notes
from cwtui.cli.output import out, plain, print_json
from solvers.evaluation.estimates import Estimate
from solvers.planners.request import Plan
from solvers.reports.common import LOOK_ALIKES, crew_words
from solvers.reports.settings import setting
from solvers.support.json_forms import by_home, roster_json
from solvers.support.wording import counted

_LONGEST_NAME = 20


class Outlook(NamedTuple):
    """`seen` holds the KPIs on one Board of the trips that the planner saw, if it saw any."""

    policy: str
    episodes: int
    held_out: Estimate
    seen: dict[str, Any] | None


def print_plan(district: District, plan: Plan, outlook: Outlook | None, as_json: bool) -> None:
    if as_json:
        print_json(
            {
                "planner": plan.planner,
                "engineers": len(plan.roster),
                "by_home": by_home(district, plan.roster),
                "stopped": plan.stopped,
                "in_sample": plan.in_sample,
                "layered_kpis": plan.layered_kpis,
                "in_sample_kpis": outlook and outlook.seen,
                "policy": outlook and outlook.policy,
                "held_out_episodes": outlook and outlook.episodes,
                "held_out_undercoverage_pct": outlook and outlook.held_out.as_json(),
                "roster": roster_json(plan.roster),
            }
        )
        return
    out.print(plain(setting(district), "bold"))
    out.print(plain(f"Roster by {plan.planner}: {crew_words(district, plan.roster)}\n"))
    for line in _calendar(district, plan.roster):
        out.print(line, soft_wrap=True)
    print_notes(_notes(district, plan, outlook))


def _calendar(district: District, roster: Roster) -> Iterator[Text]:
    """A window that opens before the day's start is shown on its true date, the next one."""
    fortnight = Horizon(district.horizon.start, ROSTER_DAYS)
    hour, midnight = district.rules.day_start_hour, fortnight.start // DAY
    opening = {
        one.name: {
            opens // DAY - midnight for opens, _ in posted_windows(one, fortnight, hour).values()
        }
        for one in roster
    }
    spills = any(ROSTER_DAYS in days for days in opening.values())
    dates = [fortnight.first_day + timedelta(day) for day in range(ROSTER_DAYS + spills)]
    width = min(max((cell_len(printable(name)) for name in opening), default=0), _LONGEST_NAME)
    margin = " " * (width + 15)
    months = ((month, len(list(days))) for month, days in groupby(dates, lambda day: f"{day:%b}"))
    yield Text(
        margin + "".join(f"{month[: 3 * days - 1]:<{3 * days}}" for month, days in months).rstrip(),
        "bold",
    )
    yield Text(margin + " ".join(WEEKDAYS[day.weekday()][:2] for day in dates), "dim")
    yield Text(margin + " ".join(f"{day.day:>2}" for day in dates), "bold")
    for city in district.cities:
        crew = [one for one in roster if one.home == city]
        if crew:
            yield plain(f"At {city}", "bold")
        for one in sorted(crew, key=lambda one: one.first_opening(hour)):
            name = printable(one.name)
            if cell_len(name) > width:
                yield Text(f" {name}")
                name = ""
            times = map(time_of_day, (one.window_start, one.window_start + one.window_minutes))
            line = Text(f" {name}{' ' * (width - cell_len(name))}  {'-'.join(times)}")
            on, off = (f"{one.window_start // HOUR:02d}", "black on cyan"), (" .", "dim")
            for day in range(len(dates)):
                line.append(" ").append(*on if day in opening[one.name] else off)
            yield line


def _notes(district: District, plan: Plan, outlook: Outlook | None) -> Iterator[str]:
    if plan.roster:
        length = duration(plan.roster[0].window_minutes)
        repeats = " Then it repeats." if district.horizon.days > ROSTER_DAYS else ""
        yield f"Figures are the hour at which a {length} window opens.{repeats}\n"
    if not plan.in_sample:
        yield "Not in-sample: the roster was not fitted to one set of trips."
    elif outlook and outlook.seen:
        yield (
            f"In-sample: {outlook.seen['undercoverage_pct']:.2f}% uncovered on one Board, of the "
            f"{counted(outlook.seen['trips'], 'trip')} that the planner saw."
        )
    else:
        yield "In-sample: the planner saw the trips."
    if plan.layered_kpis:
        layered = plan.layered_kpis["undercoverage_pct"]
        yield f"Layered: {layered:.2f}% uncovered, counted in rounds as in the paper."
    if outlook:
        interval = "95% interval" if outlook.episodes > 1 else "no interval"
        yield (
            f"Held-out: {outlook.held_out.percent()} uncovered with {outlook.policy} "
            f"({interval}, {counted(outlook.episodes, 'episode')})."
        )
        if isinstance(district.demand, History):
            yield LOOK_ALIKES
