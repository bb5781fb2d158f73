"""Training the planner by evolution strategies (Salimans and others, 2017)."""

from dataclasses import dataclass

import numpy as np

from cwenv.board.scoring import Scorer
from cwenv.config import builtin
from cwenv.config.loading import load_district
from cwenv.config.suites import load_suite, varied_district
from cwenv.config.variety import Dice, timetable
from cwenv.demand.model import Lane
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.staffing import Staffing
from cwenv.support.seeds import Purpose, episode_seeds
from solvers.planners.learned import prices
from solvers.planners.registry import plan_roster
from solvers.support.network import Floats, adam_step
from solvers.training.request import Request, Score


@dataclass(frozen=True)
class _Tuning:
    pairs: int = 12  # of opposite nudges, each pair on the same district and trips
    trips_a_roster: int = 25_000
    nudge: float = 0.08
    rate: float = 0.03  # it falls to 0
    most_change: float = 0.08  # the share of its cost for which one pair may speak
    floor_pct: float = 0.5  # of trips, added to each cost so that easy districts say little


_TUNING = _Tuning()


class WindowsTrainer:
    VERSION = prices.VERSION
    ROUNDS = 160
    BASELINES: tuple[str, ...] = ("staggered",)
    KEEPS_LAST = False

    def __init__(self, request: Request) -> None:
        self._request = request
        self._policy = request.policy

    def untrained(self) -> Floats:
        return prices.untrained(self._request.random())

    def new_moments(self) -> Floats:
        return np.zeros((3, *prices.SHAPE), np.float32)

    def train(self, number: int, weights: Floats, moments: Floats) -> None:
        request = self._request
        random = request.random(1, number)
        gradient = np.zeros_like(weights)
        for pair in range(_TUNING.pairs):
            district = request.district or _district(pair, int(random.integers(10**9)))
            episodes = max(1, round(_TUNING.trips_a_roster / max(50, district.expected_trips)))
            seeds = episode_seeds("training", int(random.integers(2**60)), episodes)
            scorer = Scorer(district, self._policy, seeds)
            nudge = random.normal(size=weights.shape).astype(np.float32)
            up = _cost(scorer, weights + _TUNING.nudge * nudge)
            down = _cost(scorer, weights - _TUNING.nudge * nudge)
            change = (down - up) / ((down + up) or 1)
            gradient += nudge * np.clip(change, -_TUNING.most_change, _TUNING.most_change)
        left = 1 - number / request.rounds
        adam_step(weights, gradient, moments, _TUNING.rate * min(1, 1.5 * left))

    def score(self, weights: Floats | str, purpose: Purpose) -> Score:
        request = self._request
        districts = [request.district] if request.district else load_suite("validation")
        settings = []
        for district in districts:
            if isinstance(weights, str):
                roster = plan_roster(district, weights).roster
            else:
                roster = _roster(district, weights)
            settings.append((district, roster))
        return request.score(settings, self._policy, purpose)


def _roster(district: District, weights: Floats) -> Roster:
    staffing = Staffing(district)
    return staffing.roster(prices.shifts(staffing, weights))


def _cost(scorer: Scorer, weights: Floats) -> float:
    district = scorer.district
    runs = scorer.run(_roster(district, weights))
    floor = scorer.counts.sum() * _TUNING.floor_pct / 100
    if district.costs:
        return float(runs.cost.sum() + district.costs.uncovered * floor)
    return float(runs.uncovered.sum() + floor)


def _district(turn: int, number: int) -> District:
    """By turns: a built-in line, a small timetabled line, and a made-up district of any kind."""
    if turn % 3 == 0:
        return load_district(builtin.PAPER_DISTRICTS[number % 2], practice=number % 3 == 0)
    return _small_timetable(Dice(number)) if turn % 3 == 1 else varied_district(number)


def _small_timetable(dice: Dice) -> District:
    """A few trains a day at fixed times, where one window more or less decides a train."""
    lanes = []
    for one, other in (("A", "B"), ("B", "C"))[: dice.one_of((1, 2, 2))]:
        weekly = dice.between(5, 22)
        hours = dice.between(2.5, 9)
        lanes += [Lane(one, other, weekly, hours), Lane(other, one, weekly, hours)]
    district = load_district(
        trips=timetable(lanes, dice),
        beta=dice.between(0.7, 1.3),
        window=dice.one_of((8, 10, 12, 12, 12)),
        van_hours=dice.between(1.5, 3.5),
    )
    return district.moved(district.horizon.first_day, dice.one_of((14, 28)))
