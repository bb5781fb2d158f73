"""Every option of a district, declared once.

The command line's flags, a district file's keys, Python's keywords and stored settings all follow
from `OPTIONS`.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Literal

from cwenv.config import values
from cwenv.district import District
from cwenv.model.costs import COST_NAMES, PAY_NAMES
from cwenv.model.extra_board import USUAL_CYCLE
from cwenv.model.planning import PlanningRules, parse_cycle
from cwenv.support import limits
from cwenv.support.clock import HOUR

TRAINS = "district and trains"
CREW = "crew and rules"
PRACTICE = "the railroad as it runs"
OPERATIONS = "a working day"

# What `practice` stands for.
PRACTICE_OPTIONS = {"cycle": "5-2", "van_out": True, "disruption": "typical"}

# How a value is written on the command line. A `file` in a district file is found beside it.
Kind = Literal["text", "file", "whole", "number", "switch", "repeated"]


@dataclass(frozen=True)
class Option:
    name: str
    kind: Kind
    help: str
    metavar: str | None = None
    group: str | None = None  # its heading in --help. With none, it has no flag.
    default: object = None
    # With a check, the checked value goes straight to the field of that name in `District`.
    check: Callable[[str, object], object] | None = None
    # Its value in a district, as JSON. That of an option with a check is the field itself.
    stored: Callable[[District], object] | None = None
    flag_name: str | None = None  # where it is not the name
    any_district: bool = False  # whether it still makes sense for other cities and trains

    @property
    def flag(self) -> str:
        return self.flag_name or "--" + self.name.replace("_", "-")


def _planning(name: str, kind: Kind, help: str, group: str | None = None) -> Option:
    return Option(
        name,
        kind,
        help,
        group=group,
        default=getattr(PlanningRules, name),
        stored=lambda district: getattr(district.planning, name),
        any_district=True,
    )


def _switch(name: str, help: str, group: str) -> Option:
    return Option(
        name, "switch", help, group=group, default=False, check=values.flag, any_district=True
    )


def _stored_links(district: District) -> object:
    network = district.network
    named = [[network.cities[one], network.cities[other]] for one, other in network.links]
    return None if network.is_line else named


def _stored_disruption(district: District) -> object:
    if district.recorded:
        return "recorded"
    return district.disruption and asdict(district.disruption)


def _stored_costs(district: District) -> object:
    """Prices that came later are left out at 0, so that results stay comparable with older ones."""
    prices = asdict(district.costs).items() if district.costs else ()
    return {name: price for name, price in prices if price or name in COST_NAMES[:6]} or None


OPTIONS = (
    Option("name", "text", "what reports call the district", stored=lambda one: one.name),
    Option("district", "text", "the built-in district that a district file starts from"),
    Option("trips", "file", "your own trains: CSV, TSV or xlsx", "FILE", TRAINS),
    Option(
        "cities",
        "text",
        "a line of cities, in order (default: from the trips)",
        "A,B,C",
        TRAINS,
        stored=lambda district: district.cities,
    ),
    Option(
        "links",
        "text",
        "a network, or a table of its links, in place of --cities (default: from the trips)",
        "A:B,B:C",
        TRAINS,
        stored=_stored_links,
    ),
    Option(
        "columns",
        "repeated",
        "the header that holds a field, if it is unusual; repeatable",
        "FIELD=HEADER",
        TRAINS,
        flag_name="--column",
    ),
    Option("date_order", "text", "for dates like 1/2/26", "{dmy,mdy,ymd}", TRAINS),
    Option("encoding", "text", "of a text file, such as cp1250", "NAME", TRAINS),
    Option("skip_bad_rows", "switch", "leave out faulty rows, and count them", group=TRAINS),
    Option(
        "layout",
        "repeated",
        "how to read a table, as `inspect --save` wrote it; repeatable",
        "FILE",
        TRAINS,
    ),
    Option(
        "time_zone",
        "text",
        "of times that carry none, such as America/Chicago",
        "ZONE",
        TRAINS,
        stored=lambda district: district.clock.zone,
    ),
    Option("start", "text", "the horizon's first day, as 2026-01-05", "DATE", TRAINS),
    Option("days", "whole", "the horizon's length", "N", TRAINS, any_district=True),
    Option("lanes", "text", "stated demand, lane by lane"),
    Option(
        "max_delay",
        "number",
        "whole, from 0 to 8 (default: 2)",
        "HOURS",
        CREW,
        default=2,
        check=lambda name, value: limits.whole(name, value, 0, limits.MAX_DELAY_HOURS),
        any_district=True,
    ),
    _switch("van_home", "always go home by van", CREW),
    Option(
        "engineers",
        "text",
        "a cap for each city, or one total (default: from beta)",
        "9,9",
        CREW,
        stored=lambda district: district.engineers,
    ),
    Option("crew", "file", "the people to plan for, in place of --engineers", "FILE", CREW),
    Option(
        "beta",
        "number",
        "the staffing buffer (default: 1.2)",
        group=CREW,
        default=1.2,
        check=lambda name, value: limits.number(name, value, 0.05, 20),
        any_district=True,
    ),
    Option(
        "weekly_load",
        "number",
        "the trips that an engineer drives in a week, for the caps",
        check=lambda name, value: limits.number(name, value, 0.1, 50),
    ),
    _planning(
        "whole_days_off",
        "switch",
        "keep windows from running into days off (on unless turned off)",
        CREW,
    ),
    _planning("max_days_in_a_row", "whole", "in a planned fortnight"),
    _planning("min_days_off", "whole", "in each week of a planned fortnight"),
    _planning("uncovered_weight", "number", "the engineers that an uncovered trip is worth"),
    Option(
        "window",
        "number",
        "its length (default: 12)",
        "HOURS",
        CREW,
        default=12,
        stored=lambda district: district.planning.window_hours,
        any_district=True,
    ),
    Option(
        "van_hours",
        "text",
        "one value, one for each link, or a table of links (default: 3)",
        "HOURS",
        CREW,
        default=3,
        stored=lambda district: [minutes / HOUR for minutes in district.network.van_minutes],
    ),
    Option(
        "rules",
        "text",
        "paper (default) or statute",
        "NAME",
        CREW,
        default="paper",
        stored=lambda district: asdict(district.rules),
        any_district=True,
    ),
    Option(
        "practice",
        "switch",
        "short for --cycle 5-2 --van-out --disruption typical; options beside it win",
        group=PRACTICE,
        any_district=True,
    ),
    Option(
        "cycle",
        "text",
        "days on and days off, such as 5-2, 6-3 or 11-4 (default: none, the paper's fortnight)",
        "ON-OFF",
        PRACTICE,
        stored=lambda district: district.planning.cycle and str(district.planning.cycle),
        any_district=True,
    ),
    _switch("keep_days_off", "let no tour touch a break (on with --cycle)", PRACTICE),
    _switch("van_out", "let a van take an engineer out, to drive a train home", PRACTICE),
    Option(
        "disruption",
        "text",
        "none (default), typical, or recorded in your files",
        "KIND",
        PRACTICE,
        stored=_stored_disruption,
        any_district=True,
    ),
    Option("absences", "file", "leave and sickness, for --disruption recorded", "FILE", PRACTICE),
    Option(
        "costs",
        "repeated",
        f"the price of one of: {', '.join(COST_NAMES)}; repeatable",
        "NAME=PRICE",
        PRACTICE,
        check=values.costs,
        stored=_stored_costs,
        flag_name="--cost",
        any_district=True,
    ),
    Option("changes", "file", "dated changes to the roster", "FILE", OPERATIONS),
    Option("log", "file", "the duty log so far, to start from", "FILE", OPERATIONS),
    Option(
        "now",
        "text",
        "the local time to start from, as 2026-01-12T14:30 (default: the horizon's start)",
        "TIME",
        OPERATIONS,
        stored=lambda district: district.now and district.clock.iso(district.now),
    ),
    Option(
        "extra_board",
        "text",
        "extra engineers for each city, or one total (default: endless)",
        "2,2",
        OPERATIONS,
        stored=lambda district: district.extra_board,
    ),
    Option(
        "extra_cycle",
        "text",
        f"their days on and days off (default: {USUAL_CYCLE})",
        "ON-OFF",
        OPERATIONS,
        default=str(USUAL_CYCLE),
        check=lambda name, value: parse_cycle(value, name),
        stored=lambda district: str(district.extra_cycle),
        any_district=True,
    ),
    Option(
        "relief_hours",
        "number",
        "on duty, for the extra engineer who recrews a train (default: 4)",
        "HOURS",
        OPERATIONS,
        default=4,
        check=lambda name, value: limits.number(name, value, 0.25, 12),
        any_district=True,
    ),
    _switch("in_turn", "offer each call only to the first out", OPERATIONS),
    Option(
        "pay",
        "repeated",
        f"the rate of one of: {', '.join(PAY_NAMES)}; repeatable",
        "NAME=RATE",
        OPERATIONS,
        check=values.pay,
        stored=lambda district: district.pay and asdict(district.pay),
        any_district=True,
    ),
)

# These keys of a district file say how to run, not what the district is.
RUN_KEYS = ("seed", "jobs", "scheduler", "json", "roster", "planner", "policy")
# Other spellings that district files take.
ALIASES = {"column": "columns", "lane": "lanes", "cost": "costs"}


def option_names() -> tuple[str, ...]:
    return tuple(option.name for option in OPTIONS)


def settings_of(district: District) -> dict[str, object]:
    """The options that make this district, as JSON values. Its trains and people are apart."""
    settings = {}
    for option in OPTIONS:
        if option.stored:
            settings[option.name] = option.stored(district)
        elif option.check:
            settings[option.name] = getattr(district, option.name)
    return settings
