"""The page on which an engineer finds their name, and the band of their next call."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from pathlib import Path

from cwenv.support.clock import HOUR, time_of_day
from solvers.desk.answer import FURTHEST_CALL, Desk, Engineer, Train
from solvers.reports.blocks import Heading, Html, Notes, Report
from solvers.reports.desk import words
from solvers.reports.desk.words import percent, when
from solvers.reports.writers.markup import Markup, tag

_TICK = 12 * HOUR
_MOST_UNFOLDED = 60  # names. With more, each home's are folded away.


def phone_page(desk: Desk, report: Report) -> Report:
    """It is passed around, so it has no prices, and does not say who is absent.

    `report` gives the files that it was made from, and their warnings.
    """
    made = datetime.now().astimezone()
    risky = [_train_card(desk, train) for train in desk.trains if train.at_risk]
    style = Path(__file__).with_name("phone.css").read_text("utf-8")
    return Report(
        "When will I be called?",
        f"{desk.district}. Page made {made:%a} {made.day} {made:%b %Y, %H:%M %Z}.",
        [f"As of {words.as_of(desk)}", words.NO_PROMISE],
        [
            Html(Markup("\n".join(_engineers(desk))), style),
            Heading("Trains at risk"),
            Html(tag("div", *risky, class_="cards")) if risky else Notes(["None."]),
            Heading("Next calls, if the line-up runs as shown"),
            Notes([f"{when(desk, call.call_at)}: {words.call_words(call)}" for call in desk.calls]),
            Heading("What this was made from"),
            Notes([*report.made_from, *desk.basis, *report.warnings]),
        ],
    )


def _engineers(desk: Desk) -> Iterator[Markup]:
    """With no scripts, the names are links to the cards."""
    ordered = sorted(
        desk.engineers, key=lambda engineer: (engineer.home, _natural(engineer.engineer))
    )
    index = []
    cards = []
    for home, group in groupby(enumerate(ordered), key=lambda pair: pair[1].home):
        own = list(group)
        links = (tag("a", engineer.engineer, href=f"#e{number}") for number, engineer in own)
        unfolded = "open" if len(ordered) <= _MOST_UNFOLDED else ""
        index.append(tag("details", tag("summary", f"Home: {home}"), *links, open=unfolded))
        cards.append(tag("h3", f"Home: {home}"))
        cards.append(tag("div", *(_card(desk, *pair) for pair in own), class_="cards"))
    yield tag("h2", "Find your name", id="names")
    yield tag("nav", *index)
    yield tag("h2", "Your next call from home")
    yield tag(
        "p", "About eight calls in ten come within the blue band. The mark is the middle of them."
    )
    yield from cards


def _train_card(desk: Desk, train: Train) -> Markup:
    steps = (f"{step.words}: then {percent(step.uncovered_chance)}." for step in train.steps or ())
    return tag(
        "article",
        tag("h4", train.trip, tag("small", f" {words.lane(train)}")),
        tag("p", f"To be called {when(desk, train.call_at)}"),
        tag(
            "p",
            words.risk_words(train).capitalize(),
            class_="bad" if train.uncovered_chance >= 0.5 else "strong",
        ),
        *(tag("p", tag("small", step)) for step in steps),
    )


def _natural(name: str) -> list[str]:
    """So that E2 comes before E10."""
    return [
        part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())
    ]


def _card(desk: Desk, number: int, engineer: Engineer) -> Markup:
    place = words.place_words(engineer)
    rested = words.rest_words(desk, engineer).replace("≥", "no sooner than")
    status = f"{place[0].upper()}{place[1:]}. Rested {rested}."
    if engineer.place != engineer.home:
        status += f" A call at {engineer.place}, to drive home, is not shown here."
    middle, spread = words.band_words(desk, engineer)
    extra = tag("small", " extra board") if engineer.board == "extra" else ""
    return tag(
        "article",
        tag("a", "names ↑", href="#names"),
        tag("h4", engineer.engineer, extra),
        tag("p", tag("small", status)),
        tag("p", "Next call: ", tag("b", middle), " ", tag("span", spread, class_="flag")),
        tag("div", *_band(desk, engineer), class_="band", aria_hidden="true"),
        tag("p", "Chance of a call within 12 h: ", tag("b", percent(engineer.chance_12h))),
        id=f"e{number}",
    )


def _band(desk: Desk, engineer: Engineer) -> Iterator[Markup]:
    def across(minute: int | None) -> float:
        return 100 if minute is None else min(100 * (minute - desk.now) / FURTHEST_CALL, 100)

    if engineer.call_p10 is not None:
        left = across(engineer.call_p10)
        width = across(engineer.call_p90) - left
        open_ended = "open" if engineer.call_p90 is None else ""
        yield tag("i", style=f"left:{left:.1f}%;width:{width:.1f}%", class_=open_ended)
    if engineer.call_p50 is not None:
        yield tag("b", style=f"left:{across(engineer.call_p50):.1f}%")
    first = desk.now + -desk.clock.to_wall(desk.now) % _TICK
    for tick in range(first, desk.now + FURTHEST_CALL - 4 * HOUR, _TICK):
        noon = time_of_day(desk.clock.to_wall(tick + HOUR)) > "06"
        label = "noon" if noon else when(desk, tick + HOUR)[:3]
        yield tag("span", label, style=f"left:{across(tick):.1f}%")
