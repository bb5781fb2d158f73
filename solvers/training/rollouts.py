"""Playing episodes with choices at random, and judging each choice against its twins'.

Twins are episodes with the same trips, lateness and absences. What they spend on average from a
trip on is a baseline with the luck of the traffic taken out, so no critic is needed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.clock import HOUR
from cwenv.support.records import Array
from solvers.dispatchers.learned.policy import LearnedPolicy
from solvers.dispatchers.learned.sampling import new_trace
from solvers.support.network import Floats

_OPTIONS_A_TRIP = 40  # room in the trace. Past that, choices go unrecorded.
_LEAST_SPREAD = 0.05  # in uncovered trips, so that an easy district's noise is not blown up


class Played(NamedTuple):
    """A row for each option of each traced decision."""

    options: Array  # of `TracedOption`
    rows: Floats  # the features
    advantages: Array  # of the decision, in units of their spread


def play_twins(
    district: District,
    roster: Roster,
    weights: Floats,
    seeds: Sequence[int],
    twins: int,
    spans_hours: Sequence[float],
    random: np.random.Generator,
) -> Played:
    """Play each seed's episode `twins` times."""
    policy = LearnedPolicy("", weights)
    scorer = Scorer(district, policy, [seed for seed in seeds for _ in range(twins)])
    trips = int(scorer.counts.sum())
    luck = random.random(6 * trips + 1)
    policy.trace = new_trace(luck, _OPTIONS_A_TRIP * trips, *scorer.episodes.shape)
    scorer.run(roster)

    trace = policy.trace
    used = trace.tally[0].rows
    options = np.asarray(trace.options[:used])
    saved = savings(trace.spent, trace.minutes, twins, spans_hours)
    spread = np.sqrt((saved**2).sum() / max(trips, 1)) + _LEAST_SPREAD
    advantages = saved[options["episode"], options["decided"]] / spread
    return Played(options, trace.rows[:used], advantages)


def savings(spent: Array, minutes: Array, twins: int, spans_hours: Sequence[float]) -> Array:
    """For each episode and trip, how much less than its twins it went on to spend.

    The arrays are those of a `Trace`. The result is the mean over the spans of time.
    """
    spent = np.maximum.accumulate(spent, axis=1)  # past the last trip, nothing more is spent
    saved = np.zeros_like(spent)
    for first in range(0, len(spent), twins):
        group = slice(first, first + twins)
        ahead = spent[group].mean(0) - spent[group]
        for hours in spans_hours:
            ends = np.searchsorted(minutes[first], minutes[first] + hours * HOUR)
            saved[group] += (ahead[:, ends] - ahead) / len(spans_hours)
    return saved
