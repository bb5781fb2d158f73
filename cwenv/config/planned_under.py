"""The options that a roster was planned under, which its table keeps in a column of their own."""

import os
import warnings
from contextlib import suppress

from cwenv.config.own_files import USUAL_VAN_HOURS
from cwenv.district import District
from cwenv.support.atomic import StrPath
from cwenv.support.clock import HOUR
from cwenv.support.errors import InputError, warn
from cwenv.support.limits import MAX_ENGINEERS
from cwenv.tables.infer.headers import Kind
from cwenv.tables.reading import read_table

COLUMN = "planned_under"

_KIND = Kind(COLUMN, "engineers", {COLUMN: "", "engineer": ""}, [[COLUMN]], MAX_ENGINEERS)


def options_in_force(district: District) -> list[str]:
    """Such as 'cycle 5-2': those that change what a roster covers, and are not at their default.

    Prices and pay are not among them, since the table is passed around.
    """
    vans = [f"{minutes / HOUR:.4g}" for minutes in district.network.van_minutes]
    cycle = district.planning.cycle
    options = {
        f"cycle {cycle}": cycle,
        "keep-days-off": district.keep_days_off and not cycle,
        "no-keep-days-off": cycle and not district.keep_days_off,
        "van-out": district.van_out,
        "van-home": district.van_home,
        f"van-hours {','.join(vans if len(set(vans)) > 1 else vans[:1])}": (
            set(district.network.van_minutes) != {USUAL_VAN_HOURS * HOUR}
        ),
        f"max-delay {district.max_delay}": district.max_delay != District.max_delay,
        f"rules {district.rules.name}": district.rules.name != District.rules.name,
        "disruption": district.disrupted,  # a look back on the records is as good as `typical`
        "extra-board": district.has_extra_board,
        "in-turn": district.in_turn,
        f"time-zone {district.clock.zone}": district.clock.zone,
    }
    return [words for words, is_set in options.items() if is_set]


def read_planned_under(path: StrPath, encoding: str | None = None) -> list[str]:
    """Nothing, if the table has no such column. Its faults are left to the roster's reader."""
    cells = []
    if os.path.isfile(path):  # a pipe cannot be read twice
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            cells = read_table(path, _KIND, lambda table: table.cells[COLUMN], encoding=encoding)
    options = (option.strip() for cell in cells for option in cell.split(";"))
    return list(dict.fromkeys(filter(None, options)))


def warn_of_missing_options(district: District, path: StrPath, planned: list[str]) -> None:
    in_force = options_in_force(district)
    if missing := [f"--{option}" for option in planned if option not in in_force]:
        warn(
            f"{path} was planned under {' '.join(missing)}, which this command lacks, so its "
            "results will differ. Give the same options, or the same --district file."
        )
