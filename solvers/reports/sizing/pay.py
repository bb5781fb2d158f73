"""A sizing by pay as a report."""

from collections.abc import Iterator
from dataclasses import replace

from cwenv.demand.model import History
from cwenv.district import District
from solvers.experiments.sizing.pay import PaySizing, Staffing, Way
from solvers.reports.blocks import Block, Notes, Report, Table
from solvers.reports.common import LOOK_ALIKES, homes_words
from solvers.reports.plots import Lines, Plots, Series
from solvers.reports.sample import Sample
from solvers.reports.settings import setting
from solvers.reports.sides import PAY, TERMS, UNFILLED, WHOLE_BILL, sides_table
from solvers.support.wording import counted


def pay_sizing_report(sizing: PaySizing) -> Report:
    asked = sizing.asked
    sample = Sample(asked.episodes, asked.district.horizon.days)
    ways = (sizing.windows, sizing.today)
    chosen = [(way, best) for way in ways if (best := way.best(sizing.target))]
    results = (
        ([way.name, len(crew.roster), crew.extra], crew.kpis, crew.roster) for way, crew in chosen
    )
    curves = [(way, list(way.curve())) for way in ways]
    series = [_series(way, curve, sample, dashed=way is sizing.today) for way, curve in curves]
    worst = max((share for line in series for share in line.y if share), default=0)
    level = (sizing.target, f"target {sizing.target:g}%")
    span = [0, max(min(worst, 4 * sizing.target + 1), sizing.target)]
    rows = [
        [
            way.name,
            len(crew.roster),
            crew.extra,
            sample.cell(crew.unfilled),
            sample.cell(crew.pay, 0),
        ]
        for way, curve in curves
        for crew in curve
    ]
    names = ["Call", "Pool", "Extra"]
    blocks: list[Block] = [
        sides_table("What each gives", names, results, [UNFILLED, PAY, *WHOLE_BILL]),
        Plots([Lines("Unfilled jobs against pay", series, "Pay", "% of trips", level, span)]),
        Table("Each crew that more pay makes better", [*names, UNFILLED.label, "Pay"], rows),
        Notes(list(_notes(sizing, sample))),
    ]
    how = {"max_unfilled": sizing.target, "planner": asked.planner, "policy": sizing.windows.policy}
    stated = setting(
        _unstaffed(asked.district), how | {"episodes": asked.episodes, "seed": asked.seed}
    )
    title = f"The least pay for at most {sizing.target:g}% unfilled"
    return Report(title, stated, list(_answer(sizing, sample)), blocks, json=sizing.as_json)


def _unstaffed(district: District) -> District:
    return replace(district, engineers=None, beta=District.beta, extra_board=None)


def _series(way: Way, curve: list[Staffing], sample: Sample, dashed: bool) -> Series:
    curve = sorted(curve, key=lambda crew: crew.pay.mean)
    shown = [sample.shown(crew.unfilled) for crew in curve]
    pays = [crew.pay.mean for crew in curve]
    lows = [max(found.low or 0, 0) if found.margin else None for found in shown]
    return Series(
        way.name,
        pays,
        [found.mean for found in shown],
        lows,
        [found.high for found in shown],
        dashed,
    )


def _answer(sizing: PaySizing, sample: Sample) -> Iterator[str]:
    for way in (sizing.windows, sizing.today):
        if not (crew := way.best(sizing.target)):
            yield (
                f"With {way.name}, no crew that was tried keeps unfilled jobs to "
                f"{sizing.target:g}%. Raise --max-unfilled, --max-extra or --max-engineers."
            )
            continue
        extra = homes_words(crew.district, crew.district.extra_roster(crew.roster))
        pool = f"a pool of {len(crew.roster):,} ({homes_words(crew.district, crew.roster)})"
        yield f"With {way.name}: {pool} and {counted(crew.extra, 'extra engineer')} ({extra})."
        yield (
            f"That pays {sample.amount(crew.pay)} in {counted(sample.days, 'day')}, and leaves "
            f"{sample.percent(crew.unfilled)} of trips unfilled."
        )
    windows = sizing.windows.best(sizing.target)
    today = sizing.today.best(sizing.target)
    if windows and today:
        more = 100 * (windows.pay.mean / today.pay.mean - 1)
        by = f"{abs(more):.1f}% {'more' if more > 0 else 'less'}"
        yield f"Windows pay {by} than {sizing.today.name}."


def _notes(sizing: PaySizing, sample: Sample) -> Iterator[str]:
    yield (
        "A job is unfilled when no extra engineer can take it, so that a train stands. A crew "
        f"passes if it clears the target, allowing for luck, on {sample.words} set aside for "
        f"choosing. The figures shown are from as many others. {sample.interval_note()}"
    )
    yield (
        f"The extra board is at most {sizing.extra_pct:g}% of the pool (--max-extra), and its "
        "homes go by departures. Both ways of calling have the same freedom in the pool's homes."
    )
    options = setting(_unstaffed(sizing.today.tried[0].district), {"policy": sizing.today.policy})
    yield f"The options of {sizing.today.name}: {options.partition('. Options: ')[2]}"
    if isinstance(sizing.asked.district.demand, History):
        yield LOOK_ALIKES
    yield TERMS
