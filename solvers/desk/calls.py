"""The coming decisions, as the policy would take them if the line-up ran as shown."""

from collections.abc import Iterator
from typing import NamedTuple

from cwenv.board.decision import calling_order, survey, view_of
from cwenv.board.kernels import Standing
from cwenv.board.policy import Policy
from cwenv.board.state.known import DISPATCH, FIRST_ENGINEER, HELD, HOLD, NOBODY, RETURN, View
from cwenv.demand.timetable import NO_TRIP
from cwenv.model.bars import REASONS, Bar
from cwenv.model.duties import TRAIN
from cwenv.support.clock import duration
from cwenv.support.records import Rows, new_rows
from solvers.desk.answer import Call
from solvers.desk.futures import as_shown
from solvers.desk.playing import KINDS, Occasion, Played, Player
from solvers.desk.situation import Situation

_NOT_THERE = (Bar.NONE, Bar.ELSEWHERE, Bar.EXTRA, Bar.OUT_OF_TURN)


class Scene(NamedTuple):
    """A decision of the one run."""

    occasion: Occasion
    view: View
    action: int
    may_hold: bool
    options: dict[int, int]  # the delay of each engineer who may go, in turn
    standings: Rows[Standing]  # empty at a Return

    @property
    def chosen(self) -> int:
        chosen = self.action - FIRST_ENGINEER
        return chosen if chosen in self.options else NOBODY

    @property
    def passes_over(self) -> bool:
        waits = self.occasion.kind != DISPATCH and self.chosen == NOBODY
        return bool(self.options) and not waits and self.chosen != next(iter(self.options))


def one_run(known: Situation, policy: Policy) -> tuple[list[Scene], Played]:
    """The decisions for the trains of the line-up, and how the run ends."""
    futures = as_shown(known)
    player = Player(known, futures, policy)
    player.begin(0)
    scenes = []
    for occasion in player.occasions(known.edge - known.notice - 1):
        decision = player.decision()
        view = view_of(decision)
        action = player.choice()
        if occasion.kind == RETURN:
            scene = Scene(
                occasion, view, action, bool(decision.mask[HOLD]), {}, new_rows(Standing, 0)
            )
        else:
            standings = survey(view)
            scene = Scene(occasion, view, action, False, dict(calling_order(standings)), standings)
        scenes.append(scene)
        player.step(action)
    return scenes, Played(known, futures, [player.finish()])


def call_of(known: Situation, scene: Scene, run: Played) -> Call | None:
    """None where the policy only waits."""
    board, crew, lineup, _ = scene.view
    kind, number, returning = scene.occasion
    cities = known.district.cities
    everyone = known.everyone
    now = known.zero + int(board.now)
    name = "" if number == NO_TRIP else known.names[number]
    if kind == RETURN:
        engineer = everyone[returning]
        lane = cities[crew[returning].city], engineer.home
        holds = scene.action == HOLD and scene.may_hold
        return Call("return", now, now, name, *lane, "hold" if holds else "van_home", engineer.name)
    chosen = scene.chosen
    if chosen == NOBODY and kind != DISPATCH:
        return None
    trip = lineup[board.at_hand]
    in_turn = [everyone[other].name for other in scene.options]
    call = Call(
        KINDS[kind],
        now,
        now,
        name,
        cities[trip.origin],
        cities[trip.destination],
        "call" if kind == DISPATCH else "van_out",
        None,
        first_out=in_turn[0] if in_turn else None,
        barred=dict(_barred(known, scene)),
    )
    delay = scene.options.get(chosen, 0)
    if chosen == NOBODY:
        chosen = int(run.driver[0, number])
        if chosen == NOBODY:
            finite = known.district.has_extra_board
            return call._replace(action="unfilled" if finite else "extra_board")
        own = run.duties[(run.duties["engineer"] == chosen) & (run.duties["kind"] == TRAIN)]
        delay = int(own["delay"][own["trip"] == trip.number][0])
        call = call._replace(action="extra_board")
    held_longer = int(board.notice - board.away_notice) if crew[chosen].place == HELD else 0
    return call._replace(
        call_at=now + delay + held_longer,
        engineer=everyone[chosen].name,
        delay_minutes=delay,
        next_out=tuple(other for other in in_turn[1:] if other != everyone[chosen].name),
    )


def _barred(known: Situation, scene: Scene) -> Iterator[tuple[str, str]]:
    """The nearest miss first. It does not say why someone is absent."""
    rows = enumerate(scene.standings[["bar", "minutes"]].tolist())
    there = [(not short, short, bar, who) for who, (bar, short) in rows if bar not in _NOT_THERE]
    for _, short, bar, who in sorted(there):
        by = f" (by {duration(short)})" if short else ""
        yield known.everyone[who].name, REASONS[Bar(bar)] + by
