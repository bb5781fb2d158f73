"""One episode as sentences and tables, for the terminal, the page and the workbook alike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from cwenv.district import District
from cwenv.model.trips import EXTRA, PLANNED
from cwenv.replay.causes import Uncovered
from cwenv.support.clock import time_of_day
from cwenv.support.errors import first_few
from solvers.evaluation.episodes import Episode
from solvers.experiments.review.advice import Advice
from solvers.experiments.review.repeats import Repeat, repeats
from solvers.reports.common import DRAWN_DISRUPTION, Table, day_words
from solvers.reports.pages import Cell
from solvers.reports.settings import run_flags, setting
from solvers.reports.sides import both_sides
from solvers.support.wording import counted

TITLE = "How the roster ran"

_LATE_MINUTES = 30
_SAMPLE_NOTES = {
    True: "In-sample: the roster was planned on these trips, so expect worse on new ones.",
    False: "Held-out: the roster never saw these trips.",
    None: "Whether the roster saw these trips is unknown.",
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
        return repeats(self.misses, self.episode.board.trips)


def how(review: Review) -> dict[str, object]:
    """The options that are not the district's."""
    source: dict[str, object] = {"planner": review.roster, "effort": review.effort}
    if review.in_sample is None:
        source = {"roster": review.roster}
    return source | {"policy": review.policy, "seed": review.seed}


def subtitle(review: Review) -> str:
    planned = review.in_sample is not None
    return f"{setting(review.district, planned=planned)} {run_flags(**how(review))}"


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
        yield f"{len(worst.misses):,} of them left {lane(worst.misses[0])} at {clock(worst)}."
    yield from both_sides(kpis, review.episode.board.roster)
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
        lateness = (actual.departure - trips.departure)[actual.status == PLANNED]
        late = int((lateness > _LATE_MINUTES).sum())
        extra = int((actual.status == EXTRA).sum())
    return (
        f"As it ran: {counted(late, 'train')} over {_LATE_MINUTES} min late, "
        f"{kpis['cancelled']:,} cancelled, {extra:,} extra and {kpis['reliefs']:,} relieved; "
        f"{counted(kpis['absent_days'], 'day')} lost to leave or sickness."
    )


def lane(miss: Uncovered) -> str:
    return f"{miss.origin} → {miss.destination}"


def clock(repeat: Repeat) -> str:
    return "–".join(dict.fromkeys(map(time_of_day, (repeat.earliest, repeat.latest))))


def cause_counts(misses: Iterable[Uncovered]) -> list[tuple[str, int]]:
    return Counter(miss.cause for miss in misses).most_common()


def cause_words(misses: Iterable[Uncovered]) -> str:
    return ", ".join(f"{cause} ({count:,})" for cause, count in cause_counts(misses))


def dates(repeat: Repeat, most: int = 8) -> str:
    return first_few([day_words(miss.planned) for miss in repeat.misses], most)


def repeat_table(found: Iterable[Repeat]) -> Table:
    header = ["Lane", "Planned for", "Missed", "Causes", "Dates"]
    rows = []
    for repeat in found:
        missed = f"{len(repeat.misses):,} of {repeat.ran:,}"
        row = [lane(repeat.misses[0]), clock(repeat), missed, cause_words(repeat.misses)]
        rows.append([Cell(words) for words in [*row, dates(repeat)]])
    return Table("Misses that repeat", header, rows, names=len(header))


def miss_table(misses: Iterable[Uncovered]) -> Table:
    rows = []
    for miss in misses:
        planned = f"{day_words(miss.planned)} {time_of_day(miss.planned)}"
        row = (planned, miss.id, lane(miss), miss.why)
        rows.append([Cell(words) for words in row])
    return Table("Uncovered trains", ["Planned for", "Train", "Lane", "Why"], rows, names=4)
