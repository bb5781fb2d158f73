"""The railroad: districts, trips, rosters, rules, the Board and its Gymnasium environments.

The names in `__all__` are the public interface. Each loads on first use, so that reading a replay
never waits for numba. `cwenv.audit` is public too.
"""

from typing import TYPE_CHECKING

import gymnasium

from cwenv.support.lazy import loader

if TYPE_CHECKING:
    from cwenv.board.board import Board
    from cwenv.board.decision import Decision, Option
    from cwenv.board.legacy.layout import DECISION_FIELDS, ENGINEER_FIELDS, LINEUP_FIELDS
    from cwenv.board.state.known import EXTRA_BOARD, FIRST_ENGINEER, HOLD, VAN, WAIT
    from cwenv.config.loading import load_district
    from cwenv.config.suites import load_suite
    from cwenv.demand.model import Lane
    from cwenv.district import District
    from cwenv.envs.v1.fields import V1_FIELDS
    from cwenv.envs.v1.raw_fields import RAW_FIELDS
    from cwenv.envs.wrappers import KpisEveryStep, MaskInObservation, RecordReplay
    from cwenv.model.bars import Bar
    from cwenv.model.costs import Costs
    from cwenv.model.duties import Duty
    from cwenv.model.log import DutyLog
    from cwenv.model.roster import Change, Engineer, Roster
    from cwenv.model.rules import PAPER, STATUTE, RuleSet
    from cwenv.model.trips import Trip, Trips
    from cwenv.support.clock import to_datetime, to_minute
    from cwenv.support.errors import InputError, InputWarning
    from cwenv.tables.duties import read_duties, read_log, write_duties
    from cwenv.tables.rosters import read_roster, write_roster
    from cwenv.tables.trips import write_trips

_MODULES = {
    "model.bars": "Bar",
    "board.board": "Board",
    "board.decision": "Decision Option",
    "board.legacy.layout": "DECISION_FIELDS ENGINEER_FIELDS LINEUP_FIELDS",
    "board.state.known": "EXTRA_BOARD FIRST_ENGINEER HOLD VAN WAIT",
    "support.clock": "to_datetime to_minute",
    "demand.model": "Lane",
    "district": "District",
    "model.duties": "Duty",
    "model.costs": "Costs",
    "config.suites": "load_suite",
    "envs.v1.fields": "V1_FIELDS",
    "envs.v1.raw_fields": "RAW_FIELDS",
    "envs.wrappers": "KpisEveryStep MaskInObservation RecordReplay",
    "support.errors": "InputError InputWarning",
    "tables.duties": "read_duties read_log write_duties",
    "tables.rosters": "read_roster write_roster",
    "tables.trips": "write_trips",
    "config.loading": "load_district",
    "model.roster": "Change Engineer Roster",
    "model.log": "DutyLog",
    "model.rules": "PAPER STATUTE RuleSet",
    "model.trips": "Trip Trips",
}

__all__ = [
    "DECISION_FIELDS",
    "ENGINEER_FIELDS",
    "EXTRA_BOARD",
    "FIRST_ENGINEER",
    "HOLD",
    "LINEUP_FIELDS",
    "PAPER",
    "RAW_FIELDS",
    "STATUTE",
    "V1_FIELDS",
    "VAN",
    "WAIT",
    "Bar",
    "Board",
    "Change",
    "Costs",
    "Decision",
    "District",
    "Duty",
    "DutyLog",
    "Engineer",
    "InputError",
    "InputWarning",
    "KpisEveryStep",
    "Lane",
    "MaskInObservation",
    "Option",
    "RecordReplay",
    "Roster",
    "RuleSet",
    "Trip",
    "Trips",
    "load_district",
    "load_suite",
    "read_duties",
    "read_log",
    "read_roster",
    "to_datetime",
    "to_minute",
    "write_duties",
    "write_roster",
    "write_trips",
]

__getattr__ = loader(globals(), _MODULES)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


gymnasium.register(
    "cwenv/Dispatch-v0",
    entry_point="cwenv.envs.dispatch:DispatchEnv",
    vector_entry_point="cwenv.envs.vector:DispatchVectorEnv",
)
gymnasium.register(
    "cwenv/Dispatch-v1",
    entry_point="cwenv.envs.v1.env:DispatchEnvV1",
    vector_entry_point="cwenv.envs.v1.env:DispatchVectorEnvV1",
)
gymnasium.register("cwenv/Windows-v0", entry_point="cwenv.envs.windows:WindowsEnv")
gymnasium.register("cwenv/Windows-v1", entry_point="cwenv.envs.windows:WindowsEnvV1")
