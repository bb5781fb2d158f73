"""What absences and changes do to cover under FIFO."""

from dataclasses import replace
from typing import NamedTuple

from cwenv.board.policy import FIFO
from cwenv.board.scoring import Scorer
from cwenv.district import District
from cwenv.model.roster import Change, Roster
from cwenv.support.clock import DAY, to_datetime
from cwenv.support.records import Array
from cwenv.support.seeds import episode_seeds
from cwenv.support.small_jobs import job_is_large
from solvers.evaluation.coverage import expected_trips
from solvers.experiments.posting.checks import Notice
from solvers.experiments.posting.days import absent_dates
from solvers.experiments.posting.mends import Mend, best_mends, with_changes
from solvers.support.progress import Progress, quiet

_TRIPS_TO_SCORE_ON = 60_000


class Cover(NamedTuple):
    district: District  # on the days that were scored. With no trips, they are look-alikes.
    trains: float
    # The trains left uncovered in each episode: by the roster alone, with the absences, with the
    # changes too, and then after each mend in turn.
    uncovered: list[Array]
    mends: list[Mend]
    has_gap: bool


def cover_of(
    history: District,
    district: District,
    roster: Roster,
    seed: int,
    notice: Notice | None,
    progress: Progress = quiet,
) -> Cover:
    """`district` is on the dates to post. `history` may have the trains of those days."""
    scored = _scored(history, district)
    count = min(max(round(_TRIPS_TO_SCORE_ON / expected_trips(scored)), 20), 400)
    is_drawn = scored.trips is None
    if is_drawn:
        job_is_large()
    judge = Scorer(scored, FIFO, episode_seeds("evaluation", seed, count) if is_drawn else None)

    # To the Board, a day of absence that is known is a day off.
    everyone = district.everyone(roster)
    absent = absent_dates(district, everyone, district.horizon.days)
    days_off = [
        Change(name, to_datetime(number * DAY).date())
        for name, numbers in absent.items()
        for number in sorted(numbers)
    ]
    changed = with_changes(roster, everyone.changes)
    stages = [roster, with_changes(roster, days_off), with_changes(changed, days_off)]
    mends: list[Mend] = []
    has_gap = bool(judge.uncovered(stages[-1]).sum() > judge.uncovered(changed).sum())
    if has_gap:
        job_is_large()
        # Mends are chosen on other look-alikes than those that give their figures.
        chooser = (
            Scorer(scored, FIFO, episode_seeds("validation", seed, count)) if is_drawn else judge
        )
        mends = best_mends(chooser, changed, stages[-1], absent, notice, progress)
    for mend in mends:
        stages.append(with_changes(stages[-1], mend.changes))
    uncovered = [judge.uncovered(stage) for stage in stages]
    return Cover(scored, float(judge.counts.mean()), uncovered, mends, has_gap)


def _scored(history: District, district: District) -> District:
    """The user's own trains if they have half of the days, or else look-alikes."""
    wanted = district.horizon
    first = max(wanted.start, history.horizon.start)
    days = (min(wanted.end, history.horizon.end) - first) // DAY
    if history.trips is not None and 2 * days >= wanted.days:
        # One draw of lateness would only add luck.
        scored = replace(
            history.part((first - history.horizon.start) // DAY, days), disruption=None
        )
    elif district.disruption and district.absences:  # booked leave takes the place of drawn leave
        scored = replace(district, disruption=replace(district.disruption, leave=0))
    else:
        scored = district
    return replace(scored, changes=(), absences=())
