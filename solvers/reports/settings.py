"""The district and the options that a report was made under, as users would type them."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

from cwenv.config.options import OPTIONS, Option, settings_of
from cwenv.demand.model import History
from cwenv.district import District
from cwenv.model.costs import DEFAULT_COSTS, NO_PAY
from cwenv.model.disruption import TYPICAL
from cwenv.model.rules import PAPER, STATUTE
from cwenv.support.errors import first_few
from solvers.reports.blocks import WORKBOOK, Only, Table
from solvers.support.wording import counted

# These move results most and are easily forgotten, so they are stated even at their defaults.
_ALWAYS = ("max_delay", "window", "van_hours", "rules")
# These say where the district is, which `_place` tells.
_PLACE = ("name", "cities", "links")
# These bear only on a planner.
_PLANNING = (
    *("engineers", "beta", "weekly_load", "window", "cycle", "whole_days_off"),
    *("max_days_in_a_row", "min_days_off", "uncovered_weight"),
)
_LONGEST_LIST = 6


def setting(district: District, how: Mapping[str, object] = {}, *, planned: bool = True) -> str:
    """The district and its options, in two sentences however large it is.

    `how` holds the options that are not the district's. One that is None was not used. Unless a
    roster is `planned`, the options that only planners read are left out.
    """
    flags = [
        f"--{name.replace('_', '-')} {_text(value)}"
        for name, value in how.items()
        if value is not None
    ]
    return " ".join([f"{_place(district)}. Options:", *_options(district, planned), *flags])


def settings_sheet(district: District, how: Mapping[str, object]) -> Only:
    def sheet() -> Iterator[Table]:
        rows = [*_setting_rows(district), *(row for row in how.items() if row[1] is not None)]
        yield Table("", ["Setting", "Value"], rows, sheet="Settings", rounded=False)

    return Only([WORKBOOK], sheet)


def _place(district: District) -> str:
    """'two-city: 28 days from 2026-01-05, on the line A, B'."""
    network = district.network
    horizon = district.horizon
    if len(network.links) <= _LONGEST_LIST:
        where = network.words()
    else:
        where = f"{len(network.cities)} cities and {len(network.links):,} links"
    return f"{district.name}: {counted(horizon.days, 'day')} from {horizon.first_day}, on {where}"


def _options(district: District, planned: bool) -> list[str]:
    """The usual options, and every other one that is not at its default."""
    settings = settings_of(district)
    words = []
    for option in OPTIONS:
        if option.name in _PLACE or (option.name in _PLANNING and not planned):
            continue
        value = settings.get(option.name)
        default = option.default
        if option.name == "keep_days_off":
            default = None if district.planning.cycle else False
        if value is not None and (value != default or option.name in _ALWAYS):
            words.append(_typed(option, value))
    for name, held in _tables(district):
        if planned or name != "crew":
            words.append(f"--{name} ({held})")
    return words


def _tables(district: District) -> Iterator[tuple[str, str]]:
    """What each of the user's tables held, since a district does not keep their names."""
    if district.trips is not None:
        yield "trips", counted(len(district.trips), "train")
    elif isinstance(history := district.model, History):
        trains = counted(len(history.trips), "train")
        yield "trips", f"{trains} from {history.horizon.first_day}, as history"
    if district.crew:
        yield "crew", counted(len(district.crew), "engineer")
    if district.absences:
        yield "absences", counted(len(district.absences), "row")
    if district.changes:
        yield "changes", counted(len(district.changes), "row")
    if district.log is not None:
        yield "log", counted(len(district.log.rows), "row")


def _setting_rows(district: District) -> Iterator[tuple[str, object]]:
    """Every setting in full, under its key in a district file, for a workbook."""
    yield "start", district.horizon.first_day
    yield "days", district.horizon.days
    for name, value in settings_of(district).items():
        if name == "links" and value:
            yield name, ", ".join(district.network.link_names())
        elif isinstance(value, Mapping):
            yield from ((f"{name}.{key}", _cell(part)) for key, part in value.items())
        else:
            yield name, _cell(value)
    yield from _tables(district)


def _cell(value: object) -> object:
    """A number stays one, and an option that is not set is blank."""
    if value is None or type(value) in (int, float):
        return value
    return _text(value)


def _typed(option: Option, value: object) -> str:
    if not option.group:  # only a district file can set it
        return f"{option.name}={_text(value)}"
    if isinstance(value, bool):
        return option.flag if value else option.flag.replace("--", "--no-", 1)
    if isinstance(value, Mapping):
        return _typed_table(option, value)
    if isinstance(value, list | tuple):
        return f"{option.flag} {_numbers(value, alike=option.name == 'van_hours')}"
    return f"{option.flag} {_text(value)}"


def _typed_table(option: Option, table: Mapping[str, object]) -> str:
    """A table of values, as its changes from the one that has a name."""
    if option.name == "costs":
        prices = _changes(table, asdict(DEFAULT_COSTS)) or [f"van={_text(table['van'])}"]
        return " ".join(f"{option.flag} {price}" for price in prices)
    if option.name == "pay":
        rates = _changes(table, asdict(NO_PAY)) or ["trip=0"]
        return " ".join(f"{option.flag} {rate}" for rate in rates)
    if option.name == "rules":
        named = STATUTE if table["name"] == STATUTE.name else PAPER
        name = named.name
        usual = asdict(named)
    elif option.name == "disruption":
        name = "typical"
        usual = asdict(TYPICAL)
    else:
        return f"{option.flag} {' '.join(_changes(table, {}))}"
    changes = _changes(table, usual)
    return f"{option.flag} {name}" + (f" (but {first_few(changes, 8)})" if changes else "")


def _changes(table: Mapping[str, object], usual: Mapping[str, object]) -> list[str]:
    return [f"{key}={_text(value)}" for key, value in table.items() if value != usual.get(key)]


def _numbers(numbers: list[float] | tuple[float, ...], alike: bool) -> str:
    """With `alike`, one number stands for a list of equal ones."""
    if alike and len(set(numbers)) == 1:
        return _text(numbers[0])
    if len(numbers) <= _LONGEST_LIST:
        return _text(numbers)
    return f"({len(numbers):,} values from {_text(min(numbers))} to {_text(max(numbers))})"


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_text, value))
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return f"{round(value, 4):.12g}" if isinstance(value, float) else str(value)
