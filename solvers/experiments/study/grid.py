"""The cases of a study, and the settings that they share."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from cwenv.config import builtin
from cwenv.config import options as declared
from cwenv.config.loading import load_district
from cwenv.district import District
from cwenv.model.costs import DEFAULT_COSTS
from cwenv.model.disruption import TYPICAL
from cwenv.support import limits
from cwenv.support.errors import InputError, suggest

MAX_CASES = 200_000
INSTANCES = 25
HELD_OUT_EPISODES = 20

# The paper's levels of each factor, in the order of its tables.
LEVELS: dict[str, tuple[Any, ...]] = {
    "district": tuple(builtin.PAPER_DISTRICTS),
    "planner": ("setcover", "direct"),
    "beta": (1.0, 1.2),
    "window": (6, 10, 12, 24),
    "max_delay": (0, 1, 2),
    "van_home": (True, False),
}


# Options that a row's `settings` need not name: each is a factor, has a word of its own there, or
# can be set only in a district file, whose checksum is there. Any other is named if in use.
_TOLD_OTHERWISE = {
    *("beta", "window", "max_delay", "van_home", "engineers"),
    *("rules", "van_hours", "whole_days_off"),
    *("name", "cities", "weekly_load", "max_days_in_a_row", "min_days_off", "uncovered_weight"),
}
_LONGEST_WORD = 40


class Case(NamedTuple):
    district: str
    planner: str
    beta: float
    window: float
    max_delay: int
    van_home: bool
    instance: int


@dataclass(frozen=True)
class Setting:
    """What every case of one district shares. `text` says it all, and is stored in each row."""

    district: District
    seed: int
    held_out_episodes: int
    whole_days_off: bool | None
    text: str
    as_in_paper: bool

    def district_of(self, case: Case) -> District:
        # The paper's Direct Algorithm knows no whole days off.
        whole = case.planner != "direct" if self.whole_days_off is None else self.whole_days_off
        return replace(
            self.district,
            beta=case.beta,
            engineers=None,
            crew=(),
            max_delay=case.max_delay,
            van_home=case.van_home,
            planning=replace(
                self.district.planning, window_hours=case.window, whole_days_off=whole
            ),
        )


@dataclass(frozen=True)
class Grid:
    """The levels of each field of `Case`, and the setting of each district."""

    levels: Mapping[str, Sequence[Any]]
    settings: Mapping[str, Setting]

    def __iter__(self) -> Iterator[Case]:
        return map(Case._make, product(*self.levels.values()))

    def __len__(self) -> int:
        return math.prod(map(len, self.levels.values()))


def make_grid(
    chosen: Mapping[str, Sequence[Any] | None],
    *,
    instances: int | None = None,
    seed: int = 0,
    held_out_episodes: int | None = None,
    whole_days_off: bool | None = None,
    **options: Any,
) -> Grid:
    """The paper's grid, but for the factors in `chosen`. `options` are for `load_district`."""
    given = {factor: chosen.get(factor) or usual for factor, usual in LEVELS.items()}
    for planner in set(given["planner"]) - set(LEVELS["planner"]):
        raise InputError(
            f"The paper has no planner {planner!r}. {suggest(planner, LEVELS['planner'])} "
            "To rank others, use callwindow compare."
        )
    instances = INSTANCES if instances is None else instances
    episodes = HELD_OUT_EPISODES if held_out_episodes is None else held_out_episodes
    episodes = limits.whole("--episodes", episodes, 1, 1000)
    settings: dict[str, Setting] = {}
    for source in dict.fromkeys(given["district"]):
        label = source if source in builtin.DISTRICTS else f"{Path(source).stem}.toml"
        if label in settings:
            raise InputError(f"Two district files are both named {label}. Rename one.")
        settings[label] = _setting(source, seed, episodes, whole_days_off, options)
    delays = (limits.whole("--max-delay", n, 0, limits.MAX_DELAY_HOURS) for n in given["max_delay"])
    levels: dict[str, Sequence[Any]] = {
        "district": sorted(settings, key=lambda name: (name != "two-city", name)),
        "planner": [name for name in LEVELS["planner"] if name in given["planner"]],
        "beta": sorted({limits.number("--beta", beta, 0.05, 20) for beta in given["beta"]}),
        "window": sorted({plain(limits.number("--window", n, 1, 24)) for n in given["window"]}),
        "max_delay": sorted(set(delays)),
        "van_home": [van for van in LEVELS["van_home"] if van in given["van_home"]],
        "instance": range(1, limits.whole("--instances", instances, 1, MAX_CASES) + 1),
    }
    grid = Grid(levels, settings)
    if len(grid) > MAX_CASES:
        raise InputError(
            f"{len(grid):,} cases are over the limit of {MAX_CASES:,}. Use fewer --instances."
        )
    return grid


def plain(number: float) -> float:
    """A whole number as an int, so that it is written without a point."""
    return int(number) if number.is_integer() else number


def _setting(
    source: str, seed: int, episodes: int, whole_days_off: bool | None, options: dict[str, Any]
) -> Setting:
    district = load_district(source, **options)
    if district.recorded:
        raise InputError(
            "The study draws its own trips and crews, so it cannot run your records. Use "
            "--disruption typical, or callwindow compare --disruption recorded."
        )
    words = {
        "seed": seed,
        "episodes": episodes,
        "rules": district.rules.name,
        "days": district.horizon.days,
        "van-minutes": "/".join(map(str, district.network.van_minutes)),
        "whole-days-off": {None: "setcover", True: "both", False: "neither"}[whole_days_off],
    }
    if source not in builtin.DISTRICTS:
        digest = hashlib.sha256(Path(source).read_bytes())
        if own := district.trips:
            for column in (own.origin, own.destination, own.departure, own.arrival):
                digest.update(column.astype("<i8").tobytes())
        words["file"] = digest.hexdigest()[:12]
        words["rules-option"] = options.get("rules") or "none"
    words |= _options_in_use(district)
    text = " ".join(f"{name}={value}" for name, value in words.items())
    papers = source in builtin.PAPER_DISTRICTS and whole_days_off is None
    as_in_paper = papers and district == load_district(source)
    return Setting(district, seed, episodes, whole_days_off, text, as_in_paper)


def _options_in_use(district: District) -> dict[str, str]:
    """One at its default is left out, so that rows from before it existed still match."""
    settings = declared.settings_of(district)
    return {
        option.name.replace("_", "-"): _word(settings[option.name])
        for option in declared.OPTIONS
        if option.name not in _TOLD_OTHERWISE
        and settings.get(option.name, option.default) != option.default
    }


def _word(value: object) -> str:
    """A value with no space in it, or its checksum if it is long."""
    if isinstance(value, Mapping):
        for name, usual in (("typical", TYPICAL), ("usual", DEFAULT_COSTS)):
            known = asdict(usual)
            if value.keys() <= known.keys():
                changes = [f"{key}:{_word(one)}" for key, one in value.items() if one != known[key]]
                return ",".join([name, *changes])
    if isinstance(value, float):
        value = plain(value)
    text = json.dumps(value, separators=(",", ":")).strip('"')
    if len(text) > _LONGEST_WORD or " " in text:
        return hashlib.sha256(text.encode()).hexdigest()[:12]
    return text
