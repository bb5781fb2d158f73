"""The search, in three parts.

1. Rounds: fit the forecast to the Board's results so far, anneal a roster against the forecast,
   and run that roster on the Board. Some shaken copies are run too, to keep the forecast honest.
2. Races: change one engineer of the best roster, and keep the change if the Board bears it out.
3. The choice: run the finalists on validation episodes, which the search has not seen.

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
from solvers.planners.request import Plan, Request
from solvers.planners.robust.forecast import Floats, Forecast
from solvers.planners.robust.trials import Trials

_ROUNDS = 24
_SWEEPS = 24
_HEAT = 0.005  # as a share of the most trips that the engineer could cover
_TRIPS_A_TRIAL = 200_000
_RACE_TRIALS = 90
_FINALISTS = 5
_LONGEST_EPISODE = 56  # days; the roster repeats, so more would teach nothing new
_SLOWDOWN_IN_PYTHON = 100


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
    shifts = sorted(search.best, key=lambda shift: (shift.home, shift.hour))
    in_sample = request.district.trips is not None
    return Plan(request.staffing.roster(shifts), "robust", in_sample, stopped=stopped)


def _dispatcher(request: Request) -> Policy:
    if request.policy in ("mip", "hindsight"):
        warn(f"{request.policy} is too slow to plan with, so lookahead stands in for it.")
        return load_policy("lookahead")
    return load_policy(request.policy)


class _Search:
    def __init__(self, request: Request, threads: Executor) -> None:
        self._request, self._threads, self._policy = request, threads, _dispatcher(request)
        staffing, district = request.staffing, request.district
        self._places = staffing.free_places() if district.free_homes else staffing.all_places()
        self._carry = {one.name: one.carry for one in self._places + staffing.all_places()}
        self._district = district.moved(
            district.horizon.first_day, min(district.horizon.days, _LONGEST_EPISODE)
        )
        self._random = np.random.default_rng(request.seed)
        self._forecast = Forecast(staffing)
        self._finalists: list[tuple[float, list[Shift]]] = []
        self._score = math.inf
        self.best = staggered(staffing)
        # Less effort means fewer rounds, shorter trials and fewer races alike.
        self._scale = math.sqrt(request.effort)
        trips = _TRIPS_A_TRIAL * self._scale
        if not isinstance(self._policy, CompiledPolicy):
            trips /= _SLOWDOWN_IN_PYTHON
        expected = max(20, self._district.expected_trips)
        self._trial = max(4, round(min(trips, 5 * _TRIPS_A_TRIAL) / expected))

    def run(self) -> None:
        if not self._places:
            return
        training = self._trials("training")
        self._rounds(training)
        self._races(training)
        self._choose(self._trials("validation"))

    def _trials(self, purpose: Purpose) -> Trials:
        request = self._request
        seeds = episode_seeds(purpose, request.seed, 6 * self._trial)
        self._check_time()
        return Trials(
            request.staffing, self._district, self._policy, seeds, self._threads, request.jobs
        )

    def _rounds(self, training: Trials) -> None:
        self._try(training, self.best)
        shifts = [self._any_shift(place.home, place.name) for place in self._places]
        for _ in range(4):
            self._shake(training, shifts, 1)
        rounds = max(2, round(_ROUNDS * self._scale))
        for done in range(rounds):
            self._report(0.5 * done / rounds)
            if done < 4 or done % 2 == 0:
                self._forecast.fit()
            shifts = self._anneal(shifts, max(3, round(_SWEEPS * min(1, self._scale**0.5))))
            self._try(training, shifts)
            self._shake(training, shifts, 0.2)

    def _try(self, training: Trials, shifts: list[Shift]) -> None:
        score = training.percent(training.uncovered(shifts, 0, self._trial))
        self._forecast.note(
            shifts, training.by_hour(0, self._trial, self._forecast.hours), self._trial
        )
        self._finalists = sorted([*self._finalists, (score, shifts)], key=lambda pair: pair[0])
        del self._finalists[_FINALISTS:]
        self._score, self.best = self._finalists[0]

    def _shake(self, training: Trials, shifts: list[Shift], share: float) -> None:
        self._check_time()
        count = max(1, round(share * len(shifts)))
        shaken = list(shifts)
        for index in self._random.choice(len(shifts), count, replace=False):
            shaken[index] = self._any_shift(shifts[index].home, shifts[index].name)
        length = math.ceil(self._trial / 4)
        first = int(self._random.integers(training.size - length))
        training.uncovered(shaken, first, first + length)
        self._forecast.note(shaken, training.by_hour(first, first + length, self._forecast.hours))

    def _any_shift(self, home: int, name: str) -> Shift:
        hour = int(self._random.integers(24))
        patterns = self._request.staffing.fullest(hour, self._carry[name])
        return Shift(home, hour, patterns[self._random.integers(len(patterns))], name)

    def _anneal(self, shifts: list[Shift], sweeps: int) -> list[Shift]:
        forecast, shifts = self._forecast, list(shifts)
        effects = [forecast.effect(shift) for shift in shifts]
        log_odds = forecast.log_odds(shifts)
        for sweep in range(sweeps):
            heat = _HEAT * max(0, 1 - sweep / (sweeps - 2))
            for index in self._random.permutation(len(shifts)):
                self._check_time()
                log_odds = log_odds - effects[index]
                shifts[index] = self._placed(shifts[index], log_odds, heat)
                effects[index] = forecast.effect(shifts[index])
                log_odds += effects[index]
        return shifts

    def _placed(self, was: Shift, others: Floats, heat: float) -> Shift:
        """A good shift for one engineer beside the others: with no heat, the best."""
        district = self._request.district
        free = district.free_homes and not was.name
        found = [
            (home, *entry)
            for home in (range(len(district.cities)) if free else (was.home,))
            for entry in self._forecast.gains(others, home, self._carry[was.name])
        ]
        gains = np.concatenate([entry[3].ravel() for entry in found])
        pick, top = int(gains.argmax()), float(gains.max())
        if heat and top > 0:
            odds = np.exp(np.maximum((gains - top) / (heat * top), -40)).cumsum(dtype=float)
            pick = int(odds.searchsorted(self._random.random() * odds[-1]))
        for home, patterns, hours, part in found:
            if pick < part.size:
                pattern, hour = divmod(pick, len(hours))
                return Shift(home, hours[hour], patterns[pattern], was.name)
            pick -= part.size
        raise AssertionError("The pick lies past the last choice.")

    def _races(self, training: Trials) -> None:
        size = training.size
        entries = [shifts for _, shifts in self._finalists]
        scores = [training.uncovered(shifts, 0, size) for shifts in entries]
        leader = int(np.argmin([score.sum() for score in scores]))
        self.best, record = entries[leader], scores[leader]
        spent, budget = training.spent, max(1, _RACE_TRIALS * self._scale * self._trial)
        while (done := (training.spent - spent) / budget) < 1 and record.any():
            self._score = training.percent(record)
            self._report(0.5 + 0.45 * done)
            rival = self._rival()
            found = np.zeros(0, np.int64)
            for end, lead in ((size // 24, -0.3), (size // 8, 0.2), (size // 3, 0.7), (size, 1.3)):
                found = np.append(found, training.uncovered(rival, len(found), max(end, 1)))
                saved = record[: len(found)] - found
                if saved.mean() <= lead * saved.std() / math.sqrt(len(found)):
                    break
            else:
                self.best, record = rival, found
        self._finalists.append((self._score, self.best))

    def _rival(self) -> list[Shift]:
        rival, index = list(self.best), int(self._random.integers(len(self.best)))
        others = self._forecast.log_odds(rival[:index] + rival[index + 1 :])
        heat, was = _HEAT, rival[index]
        for _ in range(12):
            rival[index] = shift = self._placed(was, others, heat)
            if shift[:2] != was[:2] or (shift.days != was.days).any():
                break
            heat *= 2
        return rival

    def _choose(self, validation: Trials) -> None:
        scores = []
        for _, shifts in self._finalists:
            self._report(0.95)
            scores.append(validation.uncovered(shifts, 0, validation.size).sum())
        self.best = self._finalists[int(np.argmin(scores))][1]

    def _report(self, share: float) -> None:
        self._check_time()
        self._request.progress(share, f"{self._score:.2f}% uncovered in training")

    def _check_time(self) -> None:
        if self._request.seconds_left() <= 0:
            raise _OutOfTime
