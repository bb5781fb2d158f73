"""The search, in four parts.

1. Rounds: fit the forecast to the Board's results so far, anneal a roster against the forecast,
   and run that roster on the Board. Some shaken copies are run too, to keep the forecast honest.
2. Races: change one engineer of the best roster, and keep the change if the Board bears it out.
3. The choice: run the finalists on validation episodes, which the search has not seen.
4. Wishes: with a crew list, give up a little of that roster's score to meet more of them.

Work is counted in episodes and not in seconds, so that a seed always gives the same roster.
"""

import math
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from cwenv.board.policy import CompiledPolicy, Policy
from cwenv.rostering.even import staggered
from cwenv.rostering.staffing import Shift
from cwenv.support.errors import warn
from cwenv.support.seeds import Purpose, episode_seeds
from solvers.dispatchers.registry import load_policy
from solvers.planners.request import Plan, Request, WishTrade
from solvers.planners.robust.annealing import TEMPERATURE, Annealer
from solvers.planners.robust.forecast import Forecast
from solvers.planners.robust.sections import Sections
from solvers.planners.robust.trials import Trials
from solvers.planners.robust.wishes import Wishes

_ROUNDS = 24
_SWEEPS = 24
# A larger crew gets fewer sweeps, races and finalists. Its moves soon even out, and any one
# engineer matters little.
_SMALL_CREW = 40
_TRIPS_A_TRIAL = 200_000
_TRIALS_OF_EPISODES = 6  # the episodes drawn, in trials
_RACE_TRIALS = 90
# A race's stages: one part in so many of the episodes, and the lead in standard errors to go on.
_RACE_STAGES = ((24, -0.3), (8, 0.2), (3, 0.7), (1, 1.3))
_FINALISTS = 5
_LONGEST_EPISODE = 56  # days; the roster repeats, so more would teach nothing new
_SLOWDOWN_IN_PYTHON = 100
_SLOWDOWN_IF_LEARNED = 16


class _OutOfTime(Exception):
    pass


def plan(request: Request) -> Plan:
    stopped = None
    # BLAS threads would only crowd ours, and their number could change the last digits.
    with ThreadPoolExecutor(request.jobs) as threads, threadpool_limits(1, "blas"):
        search = _Search(request, threads)
        try:
            search.run()
        except KeyboardInterrupt:
            stopped = "interrupted"
        except _OutOfTime:
            stopped = "time limit"
    roster = request.staffing.roster(_in_order(search.best))
    in_sample = request.district.trips is not None
    return Plan(roster, "robust", in_sample, stopped=stopped, wishes=search.wish_trade)


def _in_order(shifts: list[Shift]) -> list[Shift]:
    return sorted(shifts, key=lambda shift: (shift.home, shift.hour))


def _dispatcher(request: Request) -> Policy:
    if request.policy in ("mip", "hindsight"):
        warn(f"{request.policy} is too slow to plan with, so lookahead stands in for it.")
        return load_policy("lookahead")
    return load_policy(request.policy)


class _Search:
    """`best` always holds a legal roster, so that the search may be stopped at any moment."""

    def __init__(self, request: Request, threads: Executor) -> None:
        district = request.district
        self._request = request
        self._threads = threads
        self._policy = _dispatcher(request)
        days = min(district.horizon.days, _LONGEST_EPISODE)
        self._district = district.moved(district.horizon.first_day, days)
        self._random = np.random.default_rng(request.seed)
        self._finalists: list[tuple[float, list[Shift]]] = []
        self._score = math.inf
        self.best = staggered(request.staffing)
        self.wish_trade: WishTrade | None = None
        # Less effort means fewer rounds, shorter trials and fewer races alike.
        self._scale = math.sqrt(request.effort)
        self._detail = min(1, _SMALL_CREW / max(len(self.best), 1))
        trips = _TRIPS_A_TRIAL * self._scale
        if not isinstance(self._policy, CompiledPolicy):
            trips /= _SLOWDOWN_IN_PYTHON
        expected = max(20, self._district.expected_trips)
        self._trial = max(4, round(min(trips, 5 * _TRIPS_A_TRIAL) / expected))  # episodes

    def run(self) -> None:
        if not self.best:
            return
        staffing = self._request.staffing
        # Jobs take many episodes to tell apart. So a slow policy only races and chooses.
        slow = self._district.has_extra_board and self._policy.name not in ("fifo", "lookahead")
        slow &= isinstance(self._policy, CompiledPolicy)
        self._training = self._trials("training", load_policy("fifo") if slow else self._policy)
        self._sections = Sections(staffing, self._training.trips)
        self._forecast = Forecast(staffing, self._sections, self._training.weights())
        self._annealer = Annealer(staffing, self._forecast, self._random, self._check_time)
        self._rounds()
        if slow:
            self._trial = max(4, self._trial // _SLOWDOWN_IF_LEARNED)
            self._training = self._trials("training", self._policy)
        self._races()
        validation = self._trials("validation", self._policy)
        self._choose(validation)
        if wishes := Wishes(staffing, self._annealer):
            self.best, self.wish_trade = wishes.trade(self.best, self._training, validation)

    def _trials(self, purpose: Purpose, policy: Policy) -> Trials:
        request = self._request
        seeds = episode_seeds(purpose, request.seed, _TRIALS_OF_EPISODES * self._trial)
        self._check_time()
        return Trials(request.staffing, self._district, policy, seeds, self._threads, request.jobs)

    def _rounds(self) -> None:
        staffing = self._request.staffing
        self._try(self.best)
        places = staffing.free_places() if self._district.free_homes else staffing.all_places()
        shifts = [self._annealer.any_shift(place) for place in places]
        for _ in range(4):
            self._shake(shifts, 1)
        rounds = max(2, round(_ROUNDS * self._scale))
        sweeps = max(3, round(_SWEEPS * self._detail * min(1, self._scale**0.5)))
        temperatures = [TEMPERATURE * max(0, 1 - sweep / (sweeps - 2)) for sweep in range(sweeps)]
        for done in range(rounds):
            self._report(0.5 * done / rounds)
            if done < 4 or done % 2 == 0:
                self._forecast.fit(self._threads)
            shifts = self._annealer.anneal(shifts, temperatures)
            self._try(shifts)
            self._shake(shifts, 0.2)

    def _try(self, shifts: list[Shift]) -> None:
        training = self._training
        score = training.score(training.losses(shifts, 0, self._trial))
        part = slice(0, self._trial)
        missed, trips = training.by_hour(shifts, part, self._sections, self._forecast.hours)
        self._forecast.note(shifts, missed, trips)
        self._forecast.expect(trips / np.float32(self._trial))
        self._finalists = sorted([*self._finalists, (score, shifts)], key=lambda pair: pair[0])
        del self._finalists[max(2, round(_FINALISTS * self._detail)) :]
        self._score, self.best = self._finalists[0]

    def _shake(self, shifts: list[Shift], share: float) -> None:
        self._check_time()
        training = self._training
        shaken = self._annealer.shaken(shifts, share)
        length = math.ceil(self._trial / 4)
        first = int(self._random.integers(training.size - length))
        training.losses(shaken, first, first + length)
        part = slice(first, first + length)
        missed, trips = training.by_hour(shaken, part, self._sections, self._forecast.hours)
        self._forecast.note(shaken, missed, trips)

    def _races(self) -> None:
        training = self._training
        entries = [shifts for _, shifts in self._finalists]
        losses = [training.losses(shifts, 0, training.size) for shifts in entries]
        leader = int(np.argmin([one.sum() for one in losses]))
        self.best = entries[leader]
        record = losses[leader]
        spent = training.spent
        budget = max(1, _RACE_TRIALS * self._detail * self._scale * self._trial)
        while (done := (training.spent - spent) / budget) < 1 and record.any():
            self._score = training.score(record)
            self._report(0.5 + 0.45 * done)
            rival = self._annealer.rival(self.best)
            found = np.zeros(0)
            for parts, lead in _RACE_STAGES:
                end = max(training.size // parts, 1)
                found = np.append(found, training.losses(rival, len(found), end))
                saved = record[:end] - found
                if saved.mean() <= lead * saved.std() / math.sqrt(end):
                    break
            else:
                self.best = rival
                record = found
        self._finalists.append((self._score, self.best))

    def _choose(self, validation: Trials) -> None:
        losses = []
        for _, shifts in self._finalists:
            self._report(0.95)
            losses.append(validation.losses(shifts, 0, validation.size).sum())
        self.best = self._finalists[int(np.argmin(losses))][1]

    def _report(self, share: float) -> None:
        self._check_time()
        score = self._score
        words = f"cost {score:,.2f}" if self._district.costs else f"{score:.2f}% uncovered"
        if self._district.has_extra_board and not self._district.costs:
            words = f"{score:.1f} weighted jobs in 100 trips"
        self._request.progress(share, f"{words} in training")

    def _check_time(self) -> None:
        if self._request.seconds_left() <= 0:
            raise _OutOfTime
