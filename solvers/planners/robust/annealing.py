"""Placing engineers against the forecast, one at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from cwenv.rostering.staffing import Place, Shift, Staffing
from solvers.planners.robust.forecast import Choices, Forecast
from solvers.planners.robust.regression import Floats

TEMPERATURE = 0.005  # as a share of the most that the engineer could save
_OTHER_HOMES = 2  # that an engineer who may live anywhere looks at in one move

# What each of some choices is worth to the named engineer, in the units of their gains.
Bonus = Callable[[str, Choices], Floats]


class Annealer:
    def __init__(
        self,
        staffing: Staffing,
        forecast: Forecast,
        random: np.random.Generator,
        check_time: Callable[[], None],
    ) -> None:
        self._staffing = staffing
        self._forecast = forecast
        self._random = random
        self._check_time = check_time
        # The most that one more engineer would save at each home, when it was last looked at.
        self._promise = np.full(len(staffing.district.cities), np.inf)

    def any_shift(self, place: Place) -> Shift:
        hours = self._staffing.hours(place.carry)
        hour = hours[self._random.integers(len(hours))]
        patterns = self._staffing.fullest(hour, place.carry)
        return Shift(place.home, hour, patterns[self._random.integers(len(patterns))], place.name)

    def shaken(self, shifts: Sequence[Shift], share: float) -> list[Shift]:
        """The shifts, with a share of them drawn afresh."""
        shaken = list(shifts)
        count = max(1, round(share * len(shifts)))
        for index in self._random.choice(len(shifts), count, replace=False):
            place = self._staffing.place_of(shifts[index])
            # So that the forecast learns what an engineer would do where nobody lives.
            if self._may_move(place) and self._many_homes() and self._random.random() < 0.5:
                place = Place(int(self._random.integers(len(self._promise))))
            shaken[index] = self.any_shift(place)
        return shaken

    def anneal(
        self, shifts: Sequence[Shift], temperatures: Sequence[float], bonus: Bonus | None = None
    ) -> list[Shift]:
        """Place every engineer again beside the others, once at each temperature."""
        forecast = self._forecast
        shifts = list(shifts)
        effects = [forecast.effect(shift) for shift in shifts]
        log_odds = forecast.log_odds(effects)
        for temperature in temperatures:
            if self._staffing.district.free_homes and self._many_homes():
                for home in range(len(self._promise)):
                    self._promise[home] = _top(forecast.choices(log_odds, Place(home)))
            for index in self._random.permutation(len(shifts)):
                self._check_time()
                log_odds[effects[index].rows] -= effects[index].added
                shifts[index] = self._placed(shifts[index], log_odds, temperature, bonus)
                effects[index] = forecast.effect(shifts[index])
                log_odds[effects[index].rows] += effects[index].added
        return shifts

    def rival(self, shifts: Sequence[Shift]) -> list[Shift]:
        """The shifts, with one changed for another that the forecast thinks well of."""
        rival = list(shifts)
        index = int(self._random.integers(len(rival)))
        was = rival.pop(index)
        others = self._forecast.log_odds([self._forecast.effect(shift) for shift in rival])
        temperature = TEMPERATURE
        for _ in range(12):
            shift = self._placed(was, others, temperature)
            if shift[:2] != was[:2] or (shift.days != was.days).any():
                break
            temperature *= 2
        rival.insert(index, shift)
        return rival

    def _placed(
        self, was: Shift, others: Floats, temperature: float, bonus: Bonus | None = None
    ) -> Shift:
        """A good shift for one engineer beside the others: at a temperature of 0, the best."""
        found = self._choices(self._staffing.place_of(was), others)
        worth = [one.gains + bonus(was.name, one) if bonus else one.gains for one in found]
        gains = np.concatenate([part.ravel() for part in worth])
        pick = int(gains.argmax())
        top = float(gains[pick])
        if temperature and top > 0:
            odds = np.exp(np.maximum((gains - top) / (temperature * top), -40)).cumsum(dtype=float)
            pick = int(odds.searchsorted(self._random.random() * odds[-1]))
        for home, patterns, hours, part in found:
            if pick < part.size:
                pattern, hour = divmod(pick, len(hours))
                return Shift(home, hours[hour], patterns[pattern], was.name)
            pick -= part.size
        raise AssertionError("The pick lies past the last choice.")

    def _choices(self, place: Place, others: Floats) -> list[Choices]:
        if not self._may_move(place):
            return self._forecast.choices(others, place)
        promising = np.argsort(-self._promise, kind="stable")
        elsewhere = promising[promising != place.home][:_OTHER_HOMES].tolist()
        found = []
        for home in sorted([place.home, *elsewhere]):
            there = self._forecast.choices(others, Place(home))
            if home != place.home:
                self._promise[home] = _top(there)
            found += there
        return found

    def _may_move(self, place: Place) -> bool:
        return self._staffing.district.free_homes and not place.name

    def _many_homes(self) -> bool:
        """Whether there are too many to look at in each move."""
        return len(self._promise) > 1 + _OTHER_HOMES


def _top(found: Sequence[Choices]) -> float:
    return max(float(one.gains.max()) for one in found)
