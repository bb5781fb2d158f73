"""What `post` tells the planner. None of it goes on the notice board."""

from collections.abc import Iterator, Sequence

from cwenv.tables.changes import HEADER, change_row
from cwenv.tables.writing import csv_text
from solvers.evaluation.estimates import estimate
from solvers.experiments.posting.checks import Fault
from solvers.experiments.posting.cover import Cover
from solvers.experiments.posting.days import Posting
from solvers.experiments.posting.record import Difference
from solvers.reports.blocks import TEXT, Block, Cell, Notes, Report, Table, Verbatim
from solvers.reports.posting.words import date_words, title, window_words
from solvers.reports.sample import Sample
from solvers.reports.settings import setting
from solvers.support.wording import counted

_STAGES = {
    "roster": "The roster alone",
    "with_absences": "With the absences",
    "with_changes": "With the changes too",
}


def posting_report(
    posting: Posting,
    faults: Sequence[Fault],
    since: str | None,
    changed: Sequence[Difference],
    cover: Cover | None,
) -> Report:
    """`changed` is against the posting that `since` names."""
    found = (
        f"Its changes have {counted(len(faults), 'fault')}." if faults else "No change has a fault."
    )
    answer = [f"{title(posting)}, for {counted(len(posting.lines), 'engineer')}. {found}"]
    if since:
        people = counted(len({row.engineer for row in changed}), "engineer")
        news = f"{counted(len(changed), 'day')} changed, for {people}" if changed else "no change"
        answer.append(f"Since {since}: {news}.")
    answer += _cover_words(cover) if cover else ["To see the effect on cover, give --trips."]
    rows = [
        (row.engineer, date_words(row.date), window_words(row.was), window_words(row.now))
        for row in changed
    ]
    blocks = [
        Table("What changed", ["Engineer", "Date", "Was", "Now"], rows, most={TEXT: 200}),
        *(_cover_blocks(cover) if cover else ()),
    ]

    def as_json() -> object:
        return {
            "first_day": str(posting.first_day),
            "days": posting.days,
            "engineers": len(posting.lines),
            "faults": [fault._asdict() | {"date": str(fault.date)} for fault in faults],
            "changed": since and [row._asdict() | {"date": str(row.date)} for row in changed],
            "cover": cover and _cover_json(cover),
        }

    made_from = setting(cover.district, planned=False) if cover else ""
    return Report("The posting", made_from, answer, blocks, json=as_json)


def _trains(cover: Cover, stage: int) -> str:
    return f"{cover.uncovered[stage].mean():,.{0 if cover.district.trips else 2}f}"


def _cover_words(cover: Cover) -> Iterator[str]:
    trains = "trains of your file" if cover.district.trips else "drawn trains, on average,"
    yield (
        f"As posted, {_trains(cover, 2)} of {cover.trains:,.0f} {trains} go uncovered. "
        f"Without the changes and absences, {_trains(cover, 0)} would."
    )
    if cover.mends:
        yield f"With the {counted(len(cover.mends), 'mend')} offered, {_trains(cover, -1)} would."
    elif cover.has_gap:
        yield "No other window at the same home was found to mend the gap that absence opens."


def _cover_blocks(cover: Cover) -> Iterator[Block]:
    sample = Sample(len(cover.uncovered[0]), cover.district.horizon.days)
    labels = [*_STAGES.values(), *(f"Mend: {mend.changes[0].engineer}" for mend in cover.mends)]
    rows = []
    for stage, label in enumerate(labels):
        step = estimate(cover.uncovered[stage] - cover.uncovered[stage - 1])
        effect = sample.cell(step, 0 if cover.district.trips else 2, "+") if stage else ""
        rows.append((label, _trains(cover, stage), effect))
    yield Table("Cover, calling first in, first out", ["", "Uncovered", "Change"], rows)
    if cover.district.trips is None:
        yield Notes([f"The trains of these dates are not known. {sample.interval_note()}"])
    if cover.mends:
        yield Notes(["The mends, as rows for the changes table:"])
        table = csv_text(HEADER, (change_row(row) for mend in cover.mends for row in mend.changes))
        yield Verbatim([[Cell(line)] for line in table.splitlines()])
        faults = [(m.changes[0].engineer, " and ".join(m.faults)) for m in cover.mends if m.faults]
        yield Notes([f"The mend for {name} {words}." for name, words in faults])


def _cover_json(cover: Cover) -> dict[str, object]:
    means = [float(uncovered.mean()) for uncovered in cover.uncovered]
    mends = [
        {
            "changes": [dict(zip(HEADER, change_row(row), strict=True)) for row in mend.changes],
            "faults": mend.faults,
            "uncovered": uncovered,
        }
        for mend, uncovered in zip(cover.mends, means[len(_STAGES) :], strict=True)
    ]
    return {
        "own_trips": cover.district.trips is not None,
        "episodes": len(cover.uncovered[0]),
        "trips": cover.trains,
        "uncovered": dict(zip(_STAGES, means, strict=False)),
        "mends": mends,
    }
