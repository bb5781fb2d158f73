"""The desk's one entry point."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from cwenv.board.logged_start import warn_of_start
from cwenv.board.policy import Bound, Policy
from cwenv.board.state.known import FIRST_ENGINEER
from cwenv.config.values import as_minute
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, duration
from cwenv.support.errors import InputError, first_few, warn
from solvers.desk import chances
from solvers.desk.answer import AT_RISK, Call, Desk
from solvers.desk.calls import Scene, call_of, one_run
from solvers.desk.candidates import candidates
from solvers.desk.futures import draw_futures
from solvers.desk.playing import Played, Player
from solvers.desk.situation import FEWEST_TO_LEARN_FROM, REACH, Situation
from solvers.desk.steps import best_steps, effect
from solvers.dispatchers.registry import load_policy
from solvers.support.wording import counted

FUTURES = 200
MOST_FUTURES = 5_000
MOST_TRAINS_HELPED = 6
_MOST_WEIGHED = 6  # calls that pass someone over
_STALE = 12 * HOUR
_MOST_BEFORE_THE_TRAINS = 3 * DAY

AnyPolicy = str | os.PathLike[str] | Policy | Callable[..., Any]
Progress = Callable[[float, str], object]


def forecast_desk(
    district: District,
    roster: Roster,
    policy: AnyPolicy = "fifo",
    *,
    now: str | datetime | int | None = None,
    futures: int = FUTURES,
    seed: int = 0,
    to_plan: bool = False,
    progress: Progress = lambda share, words: None,
) -> Desk:
    """Whom to call, which trains are at risk, and when each engineer will be called.

    district: with its `log`, and its `trips` as the line-up. Load it with `disruption="recorded"`
        for their actual times to be read. Whatever was not known at `now` changes nothing.
    policy: takes the decisions in each future, as for `load_policy`.
    now: a local time. By default it is the district's `now`, or else the clock's.
    futures: how many to draw.
    seed: draws them, and the trips of a district that has none of its own.
    to_plan: expect no lateness, cancellation, extra or sickness.
    progress: is told the share done, and a few words.
    """
    policy = real_policy(policy)
    futures = limits.whole("futures", futures, 1, MOST_FUTURES)
    seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
    known = Situation(district, roster, present(district, now), seed, to_plan)
    _warn_of_the_log(known)
    drawn = draw_futures(known, futures, seed)
    player = Player(known, drawn, policy)
    endings = player.play(range(futures), lambda share: progress(share / 4, "playing the futures"))
    base = Played(known, drawn, endings)
    scenes, run = one_run(known, policy)
    trains = chances.trains(known, base)
    risky = [number for number, train in trains.items() if train.uncovered_chance >= AT_RISK]
    tried = {trip: candidates(known, scenes, trip) for trip in risky[:MOST_TRAINS_HELPED]}
    steps = best_steps(
        known, drawn, policy, base, tried, lambda share: progress(0.4 + share * 0.6, "trying steps")
    )
    return Desk(
        district=district.name,
        now=known.now,
        policy=policy.name,
        futures=futures,
        seed=seed,
        lateness=known.source,
        basis=tuple(_basis(known)),
        prices=asdict(district.prices),
        run_around_pay=district.pay.run_around if district.pay else 0,
        calls=tuple(
            sorted(_calls(known, scenes, run, player, base), key=lambda call: call.call_at)
        ),
        trains=tuple(train._replace(steps=steps.get(number)) for number, train in trains.items()),
        engineers=tuple(chances.engineers(known, drawn, base)),
        clock=district.clock,
    )


def real_policy(policy: AnyPolicy) -> Policy:
    found = load_policy(policy)
    if isinstance(found, Bound):
        raise InputError(f"{found.name} sees the future, so the desk cannot use it. Try lookahead.")
    return found


def present(district: District, now: str | datetime | int | None) -> int:
    """The minute to forecast from, which must be in the days of the trains."""
    clock = district.clock
    if now is None:
        now = district.now
    if now is None:
        now = datetime.now(UTC if clock.zone else None)
    minute = as_minute("now", now, clock)
    horizon = district.horizon
    if not horizon.start - _MOST_BEFORE_THE_TRAINS <= minute < horizon.end:
        fault = "has run out" if minute >= horizon.end else "has not begun"
        raise InputError(
            f"The line-up {fault}: it is {clock.iso(minute)}, and the trains run from "
            f"{clock.iso(horizon.start)} to {clock.iso(horizon.end)}. Give --trips of today, "
            "or a --now in those days."
        )
    return minute


def _warn_of_the_log(known: Situation) -> None:
    iso = known.district.clock.iso
    now = iso(known.now)
    source = known.log.source
    if known.later:
        last = max(row.start for row in known.later)
        warn(
            f"{source} goes on past {now}, to a duty that starts at {iso(last)}. The desk reads "
            f"it as it stood then, without {counted(len(known.later), 'row')}. If those calls "
            "have been made, give a later --now, or a column of call times."
        )
    if not known.log.rows:
        warn(
            f"There is no duty in the log before {now}, so everyone is taken to be at home and "
            "long rested. Give --log with the last weeks' duties."
        )
    elif (quiet := known.now - max(row.end or row.start for row in known.log.rows)) > _STALE:
        warn(
            f"{source} ends {duration(quiet)} before {now}. If anyone has worked since, they are "
            "not as rested as they seem here. Export it again, or give an earlier --now."
        )
    known.episodes.progress["gone"] = 0  # only those that have yet to leave are the caller's affair
    warn_of_start(known.district, known.everyone, known.episodes)
    if known.gone:
        warn(
            f"The log has no call for {first_few(known.gone, 6)}, due out within "
            f"{duration(known.notice)}. The extra board is taken to have "
            f"{'it' if len(known.gone) == 1 else f'those {len(known.gone)}'}."
        )


def _basis(known: Situation) -> Iterator[str]:
    yield {
        "learned": f"Lateness is learned from the line-up's {len(known.past):,} past trains.",
        "typical": "Lateness is typical of freight trains"
        + (
            "."
            if known.given.disruption or known.given.trips is None
            else f": to learn yours takes {FEWEST_TO_LEARN_FROM} past trains with actual times."
        ),
        "stated": "Lateness is as the district states it.",
        "none": "Trains are taken to run to plan.",
    }[known.source]
    if known.plan_ends >= known.now + REACH:
        yield "Trains past the line-up come from the plan in the file."
    else:
        source = "the district's demand" if known.given.trips is None else "the file's own days"
        ends = known.district.clock.iso(known.plan_ends - 1).replace("T", " ")
        yield f"Trains after {ends} are drawn from {source}."


def _calls(
    known: Situation, scenes: Sequence[Scene], run: Played, player: Player, base: Played
) -> Iterator[Call]:
    passing = [scene for scene in scenes if scene.passes_over][:_MOST_WEIGHED]
    actions = [(scene.occasion, FIRST_ENGINEER + next(iter(scene.options))) for scene in passing]
    branches = player.branch(base, actions, known.edge)
    in_turn = {action[0]: played for action, played in zip(actions, branches, strict=True)}
    for scene in scenes:
        call = call_of(known, scene, run)
        if call and (other := in_turn.get(scene.occasion)):
            uncovered = effect(base.uncovered, other.uncovered)
            call = call._replace(uncovered=uncovered, cost=effect(base.cost, other.cost))
        if call:
            yield call
