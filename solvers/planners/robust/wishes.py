"""Among rosters that score about equally, finding the one that meets the most wishes."""

from functools import partial

import numpy as np

from cwenv.rostering.bidding import Bids
from cwenv.rostering.staffing import Shift, Staffing
from solvers.planners.request import WishTrade
from solvers.planners.robust.annealing import Annealer
from solvers.planners.robust.forecast import Choices
from solvers.planners.robust.regression import Floats
from solvers.planners.robust.trials import Trials

# A roster scores about as well as another if it loses no more than this share again,
_TOLERANCE = 0.05
# or leaves no more than this share of the trips uncovered besides.
_LEAST_TOLERANCE = 0.001
# What a wish is taken to be worth in each attempt, in tolerances shared among all wishes.
_WORTHS = (0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 32, 128)


class Wishes:
    """It is false if nobody has one."""

    def __init__(self, staffing: Staffing, annealer: Annealer) -> None:
        self._staffing = staffing
        self._annealer = annealer
        self._bids = Bids(staffing)

    def __bool__(self) -> bool:
        return self._bids.asked > 0

    def trade(
        self, shifts: list[Shift], training: Trials, validation: Trials
    ) -> tuple[list[Shift], WishTrade]:
        """Anneal with wishes worth ever more, and keep the best roster that the Board allows."""
        district = self._staffing.district
        episodes = training.size // 2
        loss = training.losses(shifts, 0, episodes).mean()
        a_trip = district.costs.uncovered if district.costs else 1
        trips = len(training.trips) / training.size
        allowed = max(_TOLERANCE * (loss - training.fixed_loss), _LEAST_TOLERANCE * trips * a_trip)

        best = attempt = shifts
        met_before = self._met(shifts)
        record = (met_before, -loss)
        for worth in _WORTHS:
            if record[0] == self._bids.asked:
                break
            bonus = partial(self._bonus, worth * allowed / self._bids.asked)
            attempt = self._annealer.anneal(attempt, (0, 0), bonus)
            lost = training.losses(attempt, 0, episodes).mean()
            if lost <= loss + allowed and (self._met(attempt), -lost) > record:
                best = attempt
                record = (self._met(attempt), -lost)
            if lost > loss + 3 * allowed:
                break

        before, after = (
            validation.score(validation.losses(one, 0, validation.size)) for one in (shifts, best)
        )
        return best, WishTrade(self._bids.asked, met_before, record[0], before, after)

    def _met(self, shifts: list[Shift]) -> int:
        """Once the lines are awarded, which may not be to those whom they were made for."""
        return self._bids.met(self._bids.award(self._staffing.roster(shifts)))

    def _bonus(self, worth: float, name: str, choices: Choices) -> Floats:
        granted = self._bids.granted(name, choices.patterns, choices.hours)
        return np.asarray(worth * granted, np.float32)
