"""A comparison as tables and sentences, for the terminal, Markdown and HTML alike."""

from collections.abc import Iterator

from cwenv.demand.model import History
from solvers.experiments.comparison.results import EVENNESS, MEASURES, Comparison, Entry
from solvers.reports.common import LOOK_ALIKES, Table, cell
from solvers.reports.pages import Cell
from solvers.reports.settings import setting
from solvers.support.wording import counted

# Each with its heading and its decimals.
COSTS = {
    "delay_hours_per_trip": ("Delay, h a trip", 2),
    "van_rides": ("Van rides", 1),
    "held_away_hours": ("Hours held away", 0),
    EVENNESS: ("Uneven work, Gini", 3),
}

_NOTHING = Cell("–")


def subtitle(comparison: Comparison) -> str:
    contest = comparison.contest
    episodes = counted(contest.episodes, "episode")
    return f"{setting(contest.scored)}. {episodes}, seed {contest.seed}."


def ranking(comparison: Comparison) -> Table:
    gaps = any(comparison.gap_closed(entry) for entry in comparison.entries)
    header = ["Roster", "Policy", "Uncovered, %", "Against the baseline"]
    rows = []
    for entry in comparison.ranked():
        row = [Cell(entry.roster), Cell(entry.policy), cell(entry.kpi())._replace(tone="strong")]
        row.append(_against_baseline(comparison, entry))
        if gaps:
            row.append(cell(gap, 0) if (gap := comparison.gap_closed(entry)) else _NOTHING)
        rows.append([*row, Cell(_duration(entry.seconds_per_decision))])
    header += ["Gap closed, %"] * gaps + ["Time a decision"]
    return Table("Coverage, best first", header, rows, names=2)


def costs(comparison: Comparison) -> Table:
    header = ["Roster", "Policy", *(heading for heading, _ in COSTS.values())]
    rows = [
        [Cell(entry.roster), Cell(entry.policy)]
        + [cell(entry.kpi(key), decimals) for key, (_, decimals) in COSTS.items()]
        for entry in comparison.ranked()
    ]
    return Table("Costs", header, rows, names=2)


def every_kpi(comparison: Comparison) -> Table:
    ranked, rows = comparison.ranked(), []
    for key, label in MEASURES.items():
        found = [entry.kpi(key) for entry in ranked]
        largest = max(one.mean for one in found)
        decimals = 3 if key == EVENNESS else 2 if largest < 100 else 1
        rows.append([Cell(label), *(cell(one, decimals) for one in found)])
    return Table("Every KPI", ["Mean of an episode", *(entry.name for entry in ranked)], rows)


def notes(comparison: Comparison) -> Iterator[str]:
    yield from _on_the_trips(comparison)
    if len(comparison.entries) > 1:
        yield (
            f"The baseline is {comparison.baseline.name}. Differences from it are in percentage "
            "points, paired episode by episode."
        )
    if any(comparison.gap_closed(entry) for entry in comparison.entries):
        yield "The gap runs from fifo to hindsight, which sees the future, on the same roster."
    elif not any(entry.policy == "hindsight" for entry in comparison.entries):
        yield "With both fifo and hindsight, the report shows how much of their gap is closed."
    for entry in comparison.entries:
        if bound := entry.bound():
            yield _on_the_bound(entry, bound.mean)
        if entry.illegal_actions:
            chosen = counted(entry.illegal_actions, "illegal action")
            yield f"{entry.name} chose {chosen}, which became the extra board or the van."


def _on_the_bound(entry: Entry, bound: float) -> str:
    proof = f"On these trips, no dispatch of {entry.roster} can leave under {bound:.2f}% uncovered."
    if above := entry.above_bound():
        return (
            f"{proof} The plan of {entry.policy} is above that proven bound in "
            f"{counted(above, 'episode')}, so the true best lies between the two."
        )
    return f"{proof} The plan of {entry.policy} meets that proven bound in every episode."


def _on_the_trips(comparison: Comparison) -> Iterator[str]:
    contest = comparison.contest
    real = contest.scored.trips
    unknown = [entry for entry in comparison.entries if comparison.in_sample(entry) is None]
    if len(unknown) < len(comparison.entries):
        if real is None:
            yield "Held-out: no planner saw these trips."
        else:
            yield (
                f"Held-out: planners saw the first {contest.plan_days} days, and are scored on the "
                f"{counted(len(real), 'real trip')} that follow."
            )
    if own := [crew.name for crew in comparison.crews if not crew.planner]:
        yield f"Whether {' or '.join(own)} saw these trips is unknown."
    if trained := [entry.name for entry in unknown if entry.roster not in own]:
        yield f"Whether the weights of {' or '.join(trained)} saw these trips is unknown."
    if real is None and isinstance(contest.district.demand, History):
        yield LOOK_ALIKES
    if contest.episodes == 1:
        yield "One episode gives no interval: a difference of a few trips may be luck."
    elif real is None:
        yield "± gives the 95% interval of the mean over episodes, for these very rosters."
    else:
        yield (
            "± gives a 95% interval that takes the stretches of real trips as independent. "
            "A season or a trend makes it too narrow."
        )


def _against_baseline(comparison: Comparison, entry: Entry) -> Cell:
    if entry is comparison.baseline:
        return Cell("baseline")
    difference = comparison.difference(entry)
    shown = cell(difference, sign="+")
    if difference.margin is None or abs(difference.mean) <= difference.margin:
        return shown
    return shown._replace(tone="good" if difference.mean < 0 else "bad")


def _duration(seconds: float) -> str:
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next((one for one in units if seconds >= one[0]), units[-1])
    return f"{seconds / size:,.{2 if seconds < 10 * size else 0}f} {unit}"
