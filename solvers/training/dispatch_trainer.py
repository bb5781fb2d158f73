"""Training the dispatcher by natural policy gradient, with twins in place of a critic."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from cwenv.config import builtin
from cwenv.config.loading import load_district
from cwenv.config.suites import load_suite
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.seeds import Purpose, episode_seeds
from solvers.dispatchers.learned.policy import SHAPE, SIZES, LearnedPolicy
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import expected_trips
from solvers.support.network import Floats, Network
from solvers.training.dispatch_settings import drawn_roster, training_district
from solvers.training.natural_gradient import moments_size, natural_step
from solvers.training.request import Request, Score
from solvers.training.rollouts import Played, play_twins

Setting = tuple[District, Roster]


@dataclass(frozen=True)
class Tuning:
    """Every hyperparameter of `train dispatch`. docs/results.md has what they gave."""

    rounds: int = 2400  # on varied districts. A round is one step of the weights.
    settings_a_round: int = 4  # a setting is a district with a roster
    trips_a_setting: int = 3000  # in a round, twins included
    twins: int = 6  # episodes on the same trips
    # A choice answers for what is spent in each of these spans after it, in equal parts.
    spans_hours: tuple[float, ...] = (16, 28, 40, 60)
    step: float = 0.08  # by how much a round moves the scores at first. It falls to 0.
    entropy: float = 0.05  # its bonus, in units of the advantages' spread. It falls to 0.
    memory: float = 0.9  # the share of the curvature that is kept from one round to the next
    damping: float = 0.1  # added to the curvature, as a share of its mean
    varied_settings: int = 384  # how many there are, with no district given
    rosters: int = 24  # how many are drawn for a given district
    longest_days: int = 28  # of an episode
    most_trips: int = 2000  # an episode with more is cut to fewer weeks


TUNING = Tuning()


class DispatchTrainer:
    VERSION = 3
    ROUNDS = TUNING.rounds
    BASELINES: tuple[str, ...] = ("fifo", "lookahead")
    KEEPS_LAST = True  # the last rounds gain less than validation can tell

    def __init__(self, request: Request) -> None:
        self._request = request
        self._settings: dict[int, Setting] = {}
        self._judged: list[Setting] = []

    def untrained(self) -> Floats:
        random = self._request.random()
        networks = [Network.untrained(SIZES, random) for _ in range(SHAPE[0])]
        for network in networks:
            # Behind a faint last layer, a natural step would scramble the others.
            network.layers[-1] *= 10
        return np.stack([network.weights for network in networks])

    def new_moments(self) -> Floats:
        return np.zeros((SHAPE[0], moments_size(SIZES)), np.float32)

    def train(self, number: int, weights: Floats, moments: Floats) -> None:
        parts = self._play_round(number, weights)
        left = 1 - number / self._request.rounds
        for kind, own in enumerate(weights):
            options, rows, advantages = _of_kind(parts, kind)
            if not advantages.any():
                continue
            chance = options["chance"]
            slopes = advantages * (options["taken"] - chance)
            slopes -= TUNING.entropy * left * chance * options["lead"]
            doubts = chance * (1 - chance)
            step = natural_step(
                Network(SIZES, own),
                rows,
                (slopes * options["weight"]).astype(np.float32),
                (doubts * options["weight"]).astype(np.float32),
                moments[kind],
                TUNING.memory,
                TUNING.damping,
            )
            own += TUNING.step * left * step

    def score(self, weights: Floats | str, purpose: Purpose) -> Score:
        policy = load_policy(weights) if isinstance(weights, str) else LearnedPolicy("", weights)
        self._judged = self._judged or self._judged_settings()
        return self._request.score(self._judged, policy, purpose)

    def _play_round(self, number: int, weights: Floats) -> list[Played]:
        turns = range(number * TUNING.settings_a_round, (number + 1) * TUNING.settings_a_round)
        settings = [self._setting(turn) for turn in turns]
        randoms = [self._request.random(1, turn) for turn in turns]
        if self._request.jobs == 1:
            return list(map(_play, settings, repeat(weights), randoms))
        with ThreadPoolExecutor(self._request.jobs) as threads:  # the kernel frees the GIL
            return list(threads.map(_play, settings, repeat(weights), randoms))

    def _setting(self, turn: int) -> Setting:
        request = self._request
        number = turn % (TUNING.rosters if request.district else TUNING.varied_settings)
        if number not in self._settings:
            random = request.random(2, number)
            district = request.district or training_district(number, random)
            district = district.moved(district.horizon.first_day, _episode_days(district))
            self._settings[number] = district, self._roster(district, random)
        return self._settings[number]

    def _judged_settings(self) -> list[Setting]:
        """On rosters that training never meets, unless it was given one."""
        request = self._request
        if request.district:
            districts = [request.district]
        else:
            districts = list(load_suite("validation"))
            for name in builtin.PAPER_DISTRICTS:
                districts += [load_district(name), load_district(name, practice=True)]
        random = request.random(3)
        return [(district, self._roster(district, random)) for district in districts]

    def _roster(self, district: District, random: np.random.Generator) -> Roster:
        given = self._request.roster
        return drawn_roster(district, random) if given is None else given


def _play(setting: Setting, weights: Floats, random: np.random.Generator) -> Played:
    district, roster = setting
    episodes = round(TUNING.trips_a_setting / TUNING.twins / expected_trips(district))
    seeds = episode_seeds("training", int(random.integers(2**60)), min(max(episodes, 1), 64))
    return play_twins(district, roster, weights, seeds, TUNING.twins, TUNING.spans_hours, random)


def _episode_days(district: District) -> int:
    weeks = int(TUNING.most_trips * district.horizon.weeks / expected_trips(district))
    return min(district.horizon.days, TUNING.longest_days, 7 * max(weeks, 1))


def _of_kind(parts: list[Played], kind: int) -> Played:
    """The options of one kind of decision."""
    picked = []
    for part in parts:
        own = np.flatnonzero(part.options["kind"] == kind)
        picked.append([column.take(own, axis=0) for column in part])
    return Played(*map(np.concatenate, zip(*picked, strict=True)))
