"""The desk as a report, for the caller."""

from collections.abc import Iterator

from solvers.desk.answer import RECREW_RISK, Desk
from solvers.reports.blocks import TEXT, Block, Cell, Notes, Report, Table
from solvers.reports.desk import words
from solvers.reports.desk.words import percent, when

_NEXT_CALLS = 8
_MOST_AT_RISK = 12


def desk_report(desk: Desk) -> Report:
    return Report(
        "The caller's desk",
        words.setting(desk),
        list(words.headlines(desk)),
        list(_blocks(desk)),
        json=desk.as_json,
        records=lambda: desk.as_json()["engineers"],
    )


def _blocks(desk: Desk) -> Iterator[Block]:
    yield Table(
        "Trains at risk",
        ["When", "What"],
        list(_risks(desk)),
        line="{When}\t{What}",
    )
    yield Table(
        "Next calls, if the line-up runs as shown",
        ["When", "Call", "Why"],
        [
            [
                when(desk, call.call_at),
                words.call_words(call),
                f"{words.turn_words(desk, call)} {words.barred_words(call, 2)}".strip(),
            ]
            for call in desk.calls
        ],
        most={TEXT: _NEXT_CALLS},
        line="{When}\t{Call}. {Why}",
    )
    yield Table(
        "Each engineer's next call from home",
        ["Engineer", "Where", "Rested", "In 12 h", "10% by", "50% by", "90% by"],
        [
            [
                engineer.engineer,
                words.place_words(engineer),
                words.rest_words(desk, engineer),
                Cell(engineer.chance_12h, text=percent(engineer.chance_12h)),
                *(when(desk, minute) for minute in engineer[-3:]),
            ]
            for engineer in words.by_next_call(desk)
        ],
    )
    yield Notes([words.NO_PROMISE, "“Later” is past 48 h.", *desk.basis, words.cost_words(desk)])


def _risks(desk: Desk) -> Iterator[list[str]]:
    """Those that may have nobody come with their steps. Recrews take a line between them."""
    risky = [train for train in desk.trains if train.may_lack_crew]
    for train in risky[:_MOST_AT_RISK]:
        what = f"{train.trip} ({words.lane(train)}): {words.risk_words(train)}."
        yield [
            when(desk, train.call_at),
            what if train.steps else f"{what} {words.no_step_words(train)}",
        ]
        for step in train.steps or ():
            by = when(desk, step.decide_at)
            yield ["        ↳", f"{step.words}, by {by}. {words.gain_words(train, step)}"]
    if later := risky[_MOST_AT_RISK:]:
        yield [
            "Later",
            ", ".join(f"{train.trip} {percent(train.uncovered_chance)}" for train in later),
        ]
    running = [(engineer.trip, engineer.relief_chance) for engineer in desk.engineers]
    coming = [(train.trip, train.relief_chance) for train in desk.trains]
    recrews = [
        f"{trip} {percent(chance)}" for trip, chance in running + coming if chance >= RECREW_RISK
    ]
    if recrews:
        yield ["Recrews", f"May outlaw: {', '.join(recrews)}."]
