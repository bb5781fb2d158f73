"""What `callwindow plan` prints: the roster as a calendar, and what to expect of it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from rich.cells import cell_len
from rich.text import Text

from cwenv.config.options import settings_of
from cwenv.demand.model import History
from cwenv.district import District
from cwenv.model.planning import FORTNIGHT
from cwenv.model.roster import Roster
from cwenv.rostering.bidding import Bids
from cwenv.rostering.staffing import Staffing
from cwenv.support.clock import DAY, HOUR, WEEKDAYS, Horizon, duration, time_of_day
from cwenv.support.errors import printable
from cwenv.tables.roster_sheet import posted_windows
from cwtui.cli.figures import print_notes, print_table
from cwtui.cli.output import out, plain, print_json
from cwtui.cli.plan_wishes import wishes_json, wishes_notes, wishes_table
from solvers.evaluation.estimates import Estimate
from solvers.planners.request import Plan
from solvers.reports.common import LOOK_ALIKES, crew_words
from solvers.reports.settings import setting
from solvers.reports.sides import both_sides
from solvers.support.json_forms import by_home, roster_json
from solvers.support.wording import counted

_LONGEST_NAME = 20
_COLUMN = 3  # the width of a day


class Outlook(NamedTuple):
    """`seen` holds the KPIs on one Board of the trips that the planner saw, if it saw any."""

    policy: str
    episodes: int
    held_out: Estimate  # per cent uncovered
    means: dict[str, float]  # of every KPI, on the same episodes
    seen: dict[str, Any] | None


def print_plan(
    district: District, plan: Plan, outlook: Outlook | None, how: str, as_json: bool
) -> None:
    outcomes = Bids(Staffing(district)).outcomes(plan.roster)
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
                "held_out_kpis": outlook and outlook.means,
                "settings": settings_of(district),
                "wishes": wishes_json(outcomes),
                "wish_trade": plan.wishes and plan.wishes._asdict(),
                "roster": roster_json(plan.roster),
            }
        )
        return
    out.print(plain(f"{setting(district)} {how}", "bold"))
    out.print(plain(f"Roster by {plan.planner}: {crew_words(district, plan.roster)}\n"))
    for line in _calendar(district, plan.roster):
        out.print(line, soft_wrap=True)
    if plan.roster:
        print_notes([_legend(district, plan.roster)])
    print_table(wishes_table(outcomes))
    if notes := list(wishes_notes(district, outcomes, plan.wishes)):
        print_notes(notes)
    print_notes(_notes(district, plan, outlook))


def _calendar(district: District, roster: Roster) -> Iterator[Text]:
    """A window that opens before the day's start is shown on its true date, the next one."""
    shown = Horizon(district.horizon.start, max(district.planning.pattern_days, FORTNIGHT))
    hour = district.rules.day_start_hour
    midnight = shown.start // DAY
    opening = {
        one.name: {
            opens // DAY - midnight for opens, _ in posted_windows(one, shown, hour).values()
        }
        for one in roster
    }
    spills = any(shown.days in days for days in opening.values())
    dates = [shown.first_day + timedelta(day) for day in range(shown.days + spills)]
    width = min(max((cell_len(printable(name)) for name in opening), default=0), _LONGEST_NAME)
    margin = " " * (width + 15)
    yield Text(_months(dates, len(margin)), "bold")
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
            first = int(one.window_start < hour * HOUR)
            # The dates on either side belong to days that are not shown, and need not be off.
            line.append(" " * _COLUMN * first)
            for day in range(first, min(first + shown.days, len(dates))):
                line.append(" ")
                if day in opening[one.name]:
                    line.append(f"{one.window_start // HOUR:02d}", "black on cyan")
                else:
                    line.append(" .", "dim")
            yield line


def _months(dates: Sequence[date], margin: int) -> str:
    """Each month's name over its first column. One with a single column reaches into the margin."""
    columns = [list(days) for _, days in groupby(dates, lambda day: day.month)]
    names = "".join(f"{days[0]:%b} ".ljust(_COLUMN * len(days)) for days in columns)
    return " " * (margin - (len(columns[0]) == 1)) + names.rstrip()


def _legend(district: District, roster: Roster) -> str:
    words = f"Figures are the hour at which a {duration(roster[0].window_minutes)} window opens."
    if cycle := district.planning.cycle:
        return f"{words} Everyone keeps to {counted(cycle.on, 'day')} on and {cycle.off} off."
    return f"{words} Then it repeats." if district.horizon.days > FORTNIGHT else words


def _notes(district: District, plan: Plan, outlook: Outlook | None) -> Iterator[str]:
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
        planned = ", with trains as planned" if district.disrupted else ""
        yield f"Layered: {layered:.2f}% uncovered, counted in rounds as in the paper{planned}."
    if outlook:
        interval = "95% interval" if outlook.episodes > 1 else "no interval"
        yield (
            f"Held-out: {outlook.held_out.percent()} uncovered with {outlook.policy} "
            f"({interval}, {counted(outlook.episodes, 'episode')})."
        )
        yield from both_sides(outlook.means, plan.roster)
        if isinstance(district.demand, History):
            yield LOOK_ALIKES
