"""The desk's lists. Each row has its details, which show while it is selected."""

from collections.abc import Iterator
from typing import NamedTuple

from cwenv.support.errors import printable
from cwtui.app.drawing.table import Column, Table
from cwtui.app.drawing.text import Line, Span, crop, fit, widest, wrap
from solvers.desk.answer import (
    AT_RISK,
    FURTHEST_CALL,
    RECREW_RISK,
    Call,
    Desk,
    Engineer,
    Step,
    Train,
)
from solvers.reports.desk import words
from solvers.reports.desk.words import percent, when

_CALL_INKS = {"unfilled": "uncovered solid bold", "extra_board": "uncovered", "call": ""}
_BAR = 12


class Row(NamedTuple):
    line: Line
    about: Train | tuple[Train, Step] | Call | Engineer


def said(text: str, width: int, ink: str = "") -> list[Line]:
    return [[Span(row, ink)] for row in wrap(printable(text), width)]


def _span(text: str, ink: str = "") -> Span:
    return Span(printable(text), ink)


def _risk(chance: float, least: float = AT_RISK, worst: str = "uncovered bold") -> Span:
    return Span(
        percent(chance), "muted" if chance < least else worst if chance >= 0.5 else "delayed"
    )


def trains(desk: Desk, width: int) -> tuple[Line, list[Row]]:
    """Those that may have nobody come first, each with its steps."""
    names = widest((f"{train.trip} {words.lane(train)}" for train in desk.trains), 16, 60)
    columns = [
        Column("Call", 9),
        Column("Train, and what would help", 26, grows=max(names, 52) - 26),
        Column("Extra bd", 8, right=True),
        Column("No crew", 7, right=True, spare=1),
        Column("Recrew", 6, right=True, spare=2),
    ]
    finite = any(engineer.board == "extra" for engineer in desk.engineers)
    finite = finite or any(train.unfilled_chance for train in desk.trains)
    table = Table(columns if finite else [*columns[:3], columns[4]], width)
    rows = []
    for train in sorted(
        desk.trains, key=lambda train: (not train.may_lack_crew, not train.at_risk)
    ):
        ink = "bold" if train.at_risk else ""
        name = [_span(f"{train.trip} ", ink), _span(words.lane(train), "muted")]
        risks = [_risk(train.uncovered_chance), _risk(train.relief_chance, RECREW_RISK, "delayed")]
        if finite:
            risks.insert(1, _risk(train.unfilled_chance, worst="uncovered solid bold"))
        rows.append(Row(table.row(Span(when(desk, train.call_at)), name, *risks), train))
        for step in train.steps or ():
            after = Span(f"→ {percent(step.uncovered_chance)}", "on-call")
            line = table.row([], _span(f"↳ {step.words}", "accent"), after, [], [])
            rows.append(Row(line, (train, step)))
    return table.heading(), rows


def calls(desk: Desk, width: int) -> tuple[Line, list[Row]]:
    rows = []
    for call in desk.calls:
        line = [
            Span(f"{when(desk, call.call_at)}  "),
            _span(words.call_words(call), _CALL_INKS.get(call.action, "muted")),
        ]
        if call.first_out not in (None, call.engineer):
            line.append(_span(f"  passes over {call.first_out}", "delayed"))
        rows.append(Row(line, call))
    return [Span("If the line-up runs as shown", "muted")], rows


def engineers(desk: Desk, width: int) -> tuple[Line, list[Row]]:
    names = widest((engineer.engineer for engineer in desk.engineers), 8, 30)
    columns = [
        Column("Engineer", min(names, 16), grows=max(names - 16, 0)),
        Column("Where", 18, grows=10, spare=1),
        Column("Rested", 11, spare=2),
        Column("12 h", 4, right=True),
        Column("Next call", 9),
        Column("", 16, grows=32),
    ]
    table = Table(columns, width)
    cells = table.widths[len(columns) - 1]
    rows = [
        Row(
            table.row(
                _span(engineer.engineer, "bold"),
                _span(words.place_words(engineer)),
                Span(words.rest_words(desk, engineer), "resting" * (engineer.rested_at > desk.now)),
                Span(percent(engineer.chance_12h), "" if engineer.chance_12h >= 0.1 else "muted"),
                Span(when(desk, engineer.call_p50)),
                _band(desk, engineer, cells),
            ),
            engineer,
        )
        for engineer in words.by_next_call(desk)
    ]
    return table.heading([Span(f"now{'24 h':^{cells - 7}}48 h", "muted")]), rows


def _band(desk: Desk, engineer: Engineer, cells: int) -> Line:
    early, middle, late = (
        cells if minute is None else min((minute - desk.now) * cells // FURTHEST_CALL, cells - 1)
        for minute in (engineer.call_p10, engineer.call_p50, engineer.call_p90)
    )
    return [
        Span("●" if x == middle else "━", "accent") if early <= x <= late else Span("·", "frame")
        for x in range(cells)
    ]


def details(desk: Desk, row: Row, width: int) -> Iterator[Line]:
    about = row.about
    if isinstance(about, Train):
        yield from _of_a_train(desk, about, width)
    elif isinstance(about, Call):
        yield from said(
            f"{words.call_words(about)}. {words.turn_words(desk, about)}", width, "bold"
        )
        yield from said(words.barred_words(about, len(about.barred)), width, "muted")
    elif isinstance(about, Engineer):
        band = " ".join(words.band_words(desk, about)).strip()
        rested = words.rest_words(desk, about).replace("≥", "no sooner than")
        yield from said(
            f"{about.engineer}, of {about.home}, is {words.place_words(about)}. Rested {rested}.",
            width,
            "bold",
        )
        yield from said(f"Next call from home: {band}.", width)
        yield from said(words.NO_PROMISE, width, "muted")
    else:
        yield from _of_a_step(desk, *about, width)


def _of_a_train(desk: Desk, train: Train, width: int) -> Iterator[Line]:
    yield from said(
        f"{train.trip} ({words.lane(train)}) leaves {when(desk, train.departs_at)}.", width, "bold"
    )
    likeliest = f"{train.engineer or 'the extra board'}, at {percent(train.engineer_chance)}"
    yield from said(f"The likeliest to take it is {likeliest}.", width)
    if train.steps:
        yield from said("Move down to see what each step would do.", width, "accent")
    elif train.at_risk:
        yield from said(words.no_step_words(train), width)
    for call in desk.calls:
        if (call.kind, call.trip) == ("dispatch", train.trip):
            yield from said(words.barred_words(call), width, "muted")


def _of_a_step(desk: Desk, own: Train, step: Step, width: int) -> Iterator[Line]:
    yield from said(f"{step.words}, by {when(desk, step.decide_at)}.", width, "bold")
    yield from said(words.gain_words(own, step), width)
    moved = [train for train in desk.trains if train.trip in step.chances]
    names = widest((train.trip for train in moved), 4, max(width - 2 * _BAR - 16, 4))
    for train in sorted(moved, key=lambda train: train is not own):
        after = step.chances[train.trip]
        ink = "on-call" if after < train.uncovered_chance else "uncovered"
        name = fit(crop([_span(train.trip)], names), names + 1)
        yield [*name, *_bar(train.uncovered_chance, "muted"), Span(" →"), *_bar(after, ink)]


def _bar(chance: float, ink: str) -> Line:
    full = round(chance * _BAR)
    return [Span(f"{percent(chance):>5} {'━' * full}", ink), Span("·" * (_BAR - full), "frame")]
