"""A comparison as tables and sentences, for the terminal, Markdown and HTML alike."""

from collections.abc import Iterator

from cwenv.demand.model import History
from cwenv.model.roster import has_days_off
from cwenv.support.errors import first_few
from solvers.evaluation.estimates import estimate
from solvers.experiments.comparison.results import (
    COST,
    EVENNESS,
    MEASURES,
    UNCOVERED,
    Comparison,
    Entry,
)
from solvers.reports.common import DRAWN_DISRUPTION, LOOK_ALIKES, Table, amount, cell, learned_words
from solvers.reports.pages import Cell
from solvers.reports.settings import run_flags, setting
from solvers.reports.sides import (
    ENGINEERS,
    RAILROAD,
    START_SHIFT,
    both_sides,
    figure_cells,
)
from solvers.support.wording import counted

TITLE = "Rosters and policies compared"

_NOTHING = Cell("–")
_MOST_SIZES = 6


def how(comparison: Comparison) -> dict[str, object]:
    """The options that are not the district's."""
    design = comparison.design
    return {
        "plan_days": design.plan_days or None,
        "effort": design.effort,
        "episodes": design.episodes,
        "seed": design.seed,
    }


def subtitle(comparison: Comparison) -> str:
    planned = any(crew.planner for crew in comparison.crews)
    return f"{setting(comparison.design.district, planned=planned)} {run_flags(**how(comparison))}"


def answer(comparison: Comparison) -> Iterator[str]:
    """The first sentence is the answer itself."""
    best, *others = comparison.usable()
    result = _result(comparison, best)
    if not others:
        yield f"{best.name}: {result}."
    else:
        yield f"{'Cheapest' if comparison.rank_by == COST else 'Best'}: {best.name}, at {result}."
        yield _lead(comparison, best, others[0], "the next best")
        if comparison.baseline in others[1:]:
            yield _lead(comparison, best, comparison.baseline, "the baseline")
    yield from _on_the_sizes(comparison)
    yield from both_sides(best.means(), comparison.crew(best).roster)
    with_days_off = [one for one in (best, *others) if has_days_off(comparison.crew(one).roster)]
    if with_days_off and with_days_off[0] is not best:
        entry = with_days_off[0]
        yield f"The best with days off is {entry.name}, at {_result(comparison, entry)}."


def _on_the_sizes(comparison: Comparison) -> Iterator[str]:
    """A lead may come from more people, and not from a better roster."""
    sizes = {entry.roster: len(comparison.crew(entry).roster) for entry in comparison.ranked()}
    if len(set(sizes.values())) > 1:
        listed = first_few([f"{size:,} in {name}" for name, size in sizes.items()], _MOST_SIZES)
        yield f"The numbers of engineers differ: {listed}."


def _result(comparison: Comparison, entry: Entry) -> str:
    uncovered = f"{entry.kpi().percent()} of trips uncovered"
    if comparison.rank_by == COST:
        return f"{amount(entry.kpi(COST))} an episode, with {uncovered}"
    return uncovered


def _lead(comparison: Comparison, best: Entry, other: Entry, role: str) -> str:
    key = comparison.rank_by
    lead = estimate(other.episodes[key] - best.episodes[key])
    if lead.mean < 1e-9:
        return f"It ties with {other.name}."
    by = f"costs {amount(lead)} less" if key == COST else f"covers {amount(lead)} points more"
    if lead.margin is None:
        more = int(other.episodes["uncovered"].sum() - best.episodes["uncovered"].sum())
        by = by if key == COST else f"covers {counted(more, 'more trip')}"
        return f"It {by} than {role}, {other.name}. In one episode, a small lead may be luck."
    unsure = lead.mean <= lead.margin
    return f"It {by} than {role}, {other.name}{', which may be luck' if unsure else ''}."


def ranking(comparison: Comparison) -> Table:
    by_cost = comparison.rank_by == COST
    gaps = any(comparison.gap_closed(entry) for entry in comparison.entries)
    header = ["Roster", "Policy", "Cost" if by_cost else "Uncovered, %", "Against the baseline"]
    if gaps:
        header.append("Gap closed, %")
    header.append("Time a decision")
    decimals = _decimals(comparison, comparison.rank_by)
    rows = []
    for entry in comparison.ranked():
        score = cell(entry.kpi(comparison.rank_by), decimals)._replace(tone="strong")
        row = [Cell(entry.roster), Cell(entry.policy), score]
        row.append(_against_baseline(comparison, entry, decimals))
        if gaps:
            row.append(cell(gap, 0) if (gap := comparison.gap_closed(entry)) else _NOTHING)
        rows.append([*row, Cell(_duration(entry.seconds_per_decision))])
    return Table("Cost, cheapest first" if by_cost else "Coverage, best first", header, rows, 2)


def sides(comparison: Comparison) -> Table:
    """Means alone, so that both sides fit one line. `every_kpi` has their intervals."""
    figures = (*RAILROAD[:3], *ENGINEERS[:3])
    rows = []
    for entry in comparison.ranked():
        cells = figure_cells(figures, entry.means(), comparison.crew(entry).roster)
        rows.append([Cell(entry.roster), Cell(entry.policy), *cells])
    header = ["Roster", "Policy", *(figure.heading for figure in figures)]
    return Table("The railroad and its engineers", header, rows, names=2)


def _decimals(comparison: Comparison, key: str) -> int:
    largest = max(entry.episodes[key].mean() for entry in comparison.entries)
    if key == EVENNESS:
        return 3
    if key == UNCOVERED or largest < 100:
        return 2
    return 1 if largest < 10_000 else 0


def every_kpi(comparison: Comparison) -> Table:
    ranked = comparison.ranked()
    rows = []
    for key, label in MEASURES.items():
        decimals = _decimals(comparison, key)
        rows.append([Cell(label), *(cell(entry.kpi(key), decimals) for entry in ranked)])
    return Table("Every KPI", ["Mean of an episode", *(entry.name for entry in ranked)], rows)


def notes(comparison: Comparison) -> Iterator[str]:
    yield from _on_the_trips(comparison)
    if len(comparison.entries) > 1:
        unit = "cost" if comparison.rank_by == COST else "percentage points"
        yield (
            f"The baseline is {comparison.baseline.name}. Differences from it are in {unit}, "
            "paired episode by episode."
        )
    yield START_SHIFT
    if any(comparison.gap_closed(entry) for entry in comparison.entries):
        yield "The gap runs from fifo to hindsight, which sees the future, on the same roster."
    elif not any(entry.policy == "hindsight" for entry in comparison.entries):
        yield "With both fifo and hindsight, the report shows how much of their gap is closed."
    for entry in comparison.entries:
        if bound := entry.bound():
            yield _on_the_bound(entry, f"leave under {bound.mean:.2f}% uncovered")
        if bound := entry.cost_bound():
            yield _on_the_bound(entry, f"cost under {bound.mean:,.2f} an episode")
        if entry.illegal_actions:
            chosen = counted(entry.illegal_actions, "illegal action")
            yield f"{entry.name} chose {chosen}, which became the extra board, the van or a wait."


def _on_the_bound(entry: Entry, impossible: str) -> str:
    proof = f"On these trips, no dispatch of {entry.roster} can {impossible}."
    if above := entry.above_bound():
        return (
            f"{proof} The plan of {entry.policy} is above that proven bound in "
            f"{counted(above, 'episode')}, so the true best lies between the two."
        )
    return f"{proof} The plan of {entry.policy} meets that proven bound in every episode."


def _on_the_trips(comparison: Comparison) -> Iterator[str]:
    design = comparison.design
    real = design.scored.trips
    unknown = [entry for entry in comparison.entries if comparison.in_sample(entry) is None]
    if len(unknown) < len(comparison.entries):
        if real is None:
            yield "Held-out: no planner saw these trips."
        else:
            yield (
                f"Held-out: planners saw the first {design.plan_days} days, and are scored on the "
                f"{counted(len(real), 'real trip')} that follow, from "
                f"{design.scored.horizon.first_day}."
            )
    if real is not None and design.district.disruption:
        yield DRAWN_DISRUPTION
    if real is not None and (ran := int(comparison.baseline.episodes["trips"].sum())) != len(real):
        yield f"Without the cancelled trains and with the extras, {ran:,} ran."
    if own := [crew.name for crew in comparison.crews if not crew.planner]:
        yield f"Whether {' or '.join(own)} saw these trips is unknown."
    if trained := [entry.name for entry in unknown if entry.roster not in own]:
        yield f"Whether the weights of {' or '.join(trained)} saw these trips is unknown."
    if real is None and isinstance(design.district.demand, History):
        yield LOOK_ALIKES
    yield from _on_the_records(comparison)
    if design.episodes == 1:
        yield "One episode gives no interval: a difference of a few trips may be luck."
    elif real is None:
        yield "± gives the 95% interval of the mean over episodes, for these very rosters."
    else:
        yield (
            "± gives a 95% interval that takes the stretches of real trips as independent. "
            "A season or a trend makes it too narrow."
        )


def _on_the_records(comparison: Comparison) -> Iterator[str]:
    design = comparison.design
    if not design.district.recorded or not any(crew.planner for crew in comparison.crews):
        return
    if design.plan_days:
        yield learned_words(design.seen)
    else:
        yield "Every episode has the recorded absences, whose rates the planners knew."


def _against_baseline(comparison: Comparison, entry: Entry, decimals: int) -> Cell:
    if entry is comparison.baseline:
        return Cell("baseline")
    difference = comparison.difference(entry, comparison.rank_by)
    shown = cell(difference, decimals, sign="+")
    if difference.margin is None or abs(difference.mean) <= difference.margin:
        return shown
    return shown._replace(tone="good" if difference.mean < 0 else "bad")


def _duration(seconds: float) -> str:
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next((one for one in units if seconds >= one[0]), units[-1])
    return f"{seconds / size:,.{2 if seconds < 10 * size else 0}f} {unit}"
