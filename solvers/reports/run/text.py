"""One episode in sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cwenv.district import District
from cwenv.model.trips import EXTRA, PLANNED
from cwenv.replay.causes import Uncovered
from cwenv.support.clock import time_of_day
from solvers.evaluation.episodes import Episode
from solvers.experiments.review.advice import Advice
from solvers.experiments.review.repeats import Repeat, repeats
from solvers.reports.common import DRAWN_DISRUPTION
from solvers.reports.sides import outcome
from solvers.support.wording import counted

_LATE_MINUTES = 30
_SAMPLE_NOTES = {
    True: "The roster was planned on these very trips, so expect worse on new ones.",
    False: "The roster was not planned on these trips.",
    None: "Whether the roster was planned on these trips is unknown.",
}


@dataclass(frozen=True)
class Review:
    """A finished episode, and all that is reported of it."""

    episode: Episode
    roster: str  # its planner, or its file
    policy: str
    seed: int
    in_sample: bool | None  # None for a roster from a file
    misses: list[Uncovered]
    effort: float | None = None  # the planner's, if it was given
    advice: Advice | None = None

    @property
    def district(self) -> District:
        return self.episode.board.district

    @cached_property
    def repeats(self) -> list[Repeat]:
        trips = self.episode.board.trips
        first_miss = min((miss.planned for miss in self.misses), default=0)
        since = min(self.district.now or 0, first_miss)
        return repeats(self.misses, trips.select(trips.departure >= since), self.district.clock)


def answer(review: Review) -> Iterator[str]:
    """The first sentence is the answer itself."""
    kpis = review.episode.kpis
    trains = counted(kpis["trips"], "train")
    if kpis["uncovered"]:
        share = kpis["undercoverage_pct"]
        yield f"{kpis['uncovered']:,} of {trains} went uncovered ({share:.2f}%)."
    else:
        yield f"None of {trains} went uncovered."
    if review.repeats:
        worst = review.repeats[0]
        lane = f"{worst.misses[0].origin} → {worst.misses[0].destination}"
        yield f"{len(worst.misses):,} of them left {lane} at {clock(worst)}."
    yield from outcome(review.district, kpis, review.episode.board.roster)
    if review.district.disrupted:
        yield _as_it_ran(review.episode)
    if review.district.disruption and review.district.trips is not None:
        yield DRAWN_DISRUPTION
    yield _SAMPLE_NOTES[review.in_sample]
    if review.episode.bound == kpis["uncovered"]:
        yield f"Proven: no dispatch leaves fewer than {kpis['uncovered']} uncovered."
    if review.episode.cost_bound == kpis["cost"]:
        yield f"Proven: no dispatch costs less than {kpis['cost']:,.2f}."


def _as_it_ran(episode: Episode) -> str:
    trips = episode.board.trips
    kpis = episode.kpis
    late = 0
    extra = 0
    if actual := trips.actuals:
        status = np.where(actual.departure < (episode.board.district.now or 0), -1, actual.status)
        lateness = (actual.departure - trips.departure)[status == PLANNED]
        late = int((lateness > _LATE_MINUTES).sum())
        extra = int((status == EXTRA).sum())
    return (
        f"As it ran: {counted(late, 'train')} over {_LATE_MINUTES} min late, "
        f"{kpis['cancelled']:,} cancelled, {extra:,} extra and {kpis['reliefs']:,} recrewed; "
        f"{counted(kpis['absent_days'], 'day')} lost to leave or sickness."
    )


def clock(repeat: Repeat) -> str:
    return "–".join(dict.fromkeys(map(time_of_day, (repeat.earliest, repeat.latest))))


def cause_counts(misses: Iterable[Uncovered]) -> list[tuple[str, int]]:
    return Counter(miss.cause for miss in misses).most_common()
