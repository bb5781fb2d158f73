"""`cwenv/Windows-v0` and `cwenv/Windows-v1`."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from cwenv.board.board import as_action
from cwenv.board.policy import FIFO, FunctionPolicy, Policy
from cwenv.board.scoring import Scorer
from cwenv.config.own_files import reading_options
from cwenv.config.own_roster import roster_file
from cwenv.district import District
from cwenv.envs.builder import Builder
from cwenv.envs.seeding import opening_seed
from cwenv.envs.setting import Form, check_render_mode, refuse_later_options, resolve
from cwenv.envs.windows_observation import FullOutline, Outline
from cwenv.model.roster import Roster
from cwenv.rostering.bidding import Bids
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.clock import time_of_day
from cwenv.support.errors import InputError, printable, suggest
from cwenv.support.plugins import plugin
from cwenv.tables.rosters import read_roster

_MOST_TRIPS = 20_000_000  # in the episodes that score one roster
_REWARDS = ("cost", "gain")


class WindowsEnv(gymnasium.Env[Any, Any]):
    """Build a roster, engineer by engineer. No action can break a planning rule.

    Actions: 0 stops, 1 + h starts the window h hours into the day, 25 + w is a week whose day d
    is on if bit d of w is set, and 153 + c is the home c. An engineer takes a home, an hour and
    two weeks. The mask is at `info["action_mask"]` and `action_masks()`. An illegal action becomes
    the first legal one and sets `info["illegal_action"]`, or raises ValueError with `strict=True`.

    Observations: the stage, the room left, and each city's calls and cover in each hour of the
    fortnight, from 0 to 1. docs/windows-env.md has every field and keyword.

    Rewards: they add up to minus (engineers + 5 × uncovered trips), where the trips are the mean
    over `episodes` samples run on the Board under `policy`. With `reward="gain"`, each engineer
    earns what their line saves over that of `staggered`, which is far easier to learn from.

    Episode end: terminated at a stop or when every place is filled, with the mean KPIs at
    `info["kpis"]` and the roster at `info["roster"]`. It is never truncated.
    """

    _LATER_OPTIONS = False

    metadata = {"render_modes": ["ansi"], "render_fps": 4}  # noqa: RUF012

    def __init__(
        self,
        district: District | StrPath = "two-city",
        *,
        policy: Any = None,
        episodes: int = 16,
        after: Roster | StrPath | None = None,
        look_alike: bool = True,
        dense: bool = False,
        reward: str = "cost",
        strict: bool = False,
        observation: str = "flat",
        seed: int | None = None,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        self.render_mode = check_render_mode(render_mode)
        self.district, stored = resolve(district, options)
        if after is not None and not isinstance(after, Roster):
            reading = reading_options(stored, options)
            after = read_roster(roster_file("after", after), cities=self.district.cities, **reading)
        if not self._LATER_OPTIONS:
            refuse_later_options("Windows", self.district, after)
        self._builder = Builder(self.district, after, near_old_start=self._LATER_OPTIONS)
        self._outline = (FullOutline if self._LATER_OPTIONS else Outline)(self._builder)
        self._priced = self._LATER_OPTIONS and self.district.costs is not None
        if self._builder.done:
            raise InputError("The district has no room for an engineer. Set engineers.")
        self._policy = _find_policy(stored.get("policy", "fifo") if policy is None else policy)
        most = _MOST_TRIPS // max(200, round(self.district.expected_trips))
        self._episodes = limits.whole("episodes", episodes, 1, max(1, most))
        self._own_trips = self.district.trips is not None and not look_alike
        if reward not in _REWARDS:
            raise InputError(f"Unknown reward {reward!r}. {suggest(reward, _REWARDS)}")
        self._gain = reward == "gain"
        self._dense = dense or self._gain
        self._strict = strict
        self._first_seed = stored.get("seed") if seed is None else seed
        self._form = Form(observation, self._outline.shapes, 0)
        self.observation_space = self._form.space
        self.action_space = spaces.Discrete(self._builder.actions)
        self._scorer: Scorer | None = None
        self._cost = 0.0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        if seed is None and self._scorer is None:
            seed = opening_seed(self, self._first_seed)
        super().reset(seed=None if seed is None else limits.whole("seed", seed, 0, limits.MAX_SEED))
        seeds = self.np_random.integers(2**60, size=self._episodes).tolist()
        self._scorer = Scorer(self.district, self._policy, None if self._own_trips else seeds)
        self._builder.clear()
        self._cost = self._cost_so_far(self._scorer) if self._gain else 0.0
        info = {"action_mask": self.action_masks(), "illegal_action": False}
        return self._form(self._outline.flat()), info

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        builder = self._builder
        action = as_action(action)
        if self._scorer is None or builder.done:
            raise ResetNeeded("There is no episode under way. Call reset().")
        mask = builder.mask()
        legal = bool(0 <= action < len(mask) and mask[action])
        if self._strict and not legal:
            raise ValueError(f"That action is illegal. The legal ones are {mask.nonzero()[0]}.")
        hired = len(builder.shifts)
        builder.step(action if legal else int(mask.argmax()))
        info: dict[str, Any] = {"action_mask": builder.mask(), "illegal_action": not legal}
        before = self._cost
        if builder.done:
            roster = Bids(builder.staffing).award(builder.roster())
            kpis = self._scorer.kpis(roster)
            info |= {"roster": roster, "kpis": kpis}
            self._cost = self._objective(len(roster), kpis["uncovered"], kpis["cost"])
        elif len(builder.shifts) > hired:
            self._cost = self._cost_so_far(self._scorer)
        return self._form(self._outline.flat()), before - self._cost, builder.done, False, info

    def _objective(self, engineers: int, uncovered: float, cost: float) -> float:
        """Without prices it is the paper's: engineers, and a weight for each uncovered trip."""
        weight = self.district.planning.uncovered_weight
        return float(cost if self._priced else engineers + weight * uncovered)

    def _cost_so_far(self, scorer: Scorer) -> float:
        """Of the engineers hired, and with `dense` also of the trips that they leave."""
        builder = self._builder
        if self._dense:
            roster = builder.filled_evenly() if self._gain else builder.roster()
            runs = scorer.run(roster)
            return self._objective(len(roster), runs.uncovered.mean(), runs.cost.mean())
        weeks = len(builder.shifts) * self.district.horizon.weeks
        return self._objective(len(builder.shifts), 0, self.district.prices.engineer_week * weeks)

    def action_masks(self) -> NDArray[np.int8]:
        return self._builder.mask()

    def render(self) -> Any:
        if not self.render_mode:
            return None
        rows = [
            f"{one.name:<6} {one.home:<10} {time_of_day(one.window_start)}  {one.days}"
            for one in self._builder.roster()
        ]
        return "".join(printable(row) + "\n" for row in [f"{len(rows)} engineers", *rows])


class WindowsEnvV1(WindowsEnv):
    """Build a roster under any option: cycles, networks, crew lists, disruption and prices.

    Actions: as in `Windows-v0`. With a cycle, an engineer takes a home, an hour and one turn:
    25 + n is the turn whose break begins on day n.

    Observations: those of `Windows-v0` over the roster's own length, and then the options, each
    lane's traffic, and where the engineer at hand may drive.

    Rewards: as in `Windows-v0`. With `costs`, they add up to minus the `cost` KPI.

    Episode end: as in `Windows-v0`. With a crew list, the lines are awarded by seniority.
    """

    _LATER_OPTIONS = True


def _find_policy(policy: Any) -> Policy:
    if isinstance(policy, Policy):
        return policy
    if callable(policy):
        return FunctionPolicy(getattr(policy, "__name__", "policy"), policy)
    if policy == "fifo":
        return FIFO
    return plugin("load_policy")(policy)
