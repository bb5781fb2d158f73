"""The desk's sentences, which the text, the page and the app share."""

from collections.abc import Iterator

from cwenv.model.costs import Costs
from cwenv.model.wording import price_words
from cwenv.support.clock import WEEKDAYS, duration, time_of_day, to_datetime
from solvers.desk.answer import AT_RISK, RECREW_RISK, Call, Desk, Effect, Engineer, Step, Train
from solvers.support.wording import counted

NO_PROMISE = "This is a forecast, and no promise of rest. A call can come sooner than it shows."
_MOST_NAMED = 3


def when(desk: Desk, minute: int | None) -> str:
    """'Tue 14:30'. A call that is too far off to forecast is 'later'."""
    if minute is None:
        return "later"
    wall = desk.clock.to_wall(minute)
    return f"{WEEKDAYS[to_datetime(wall).weekday()]} {time_of_day(wall)}"


def as_of(desk: Desk) -> str:
    moment = to_datetime(desk.clock.to_wall(desk.now))
    return f"{moment:%a} {moment.day} {moment:%b %Y, %H:%M} {desk.clock.zone or ''}".strip()


def percent(chance: float) -> str:
    """What no future showed may still happen, so nothing is given as certain."""
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{chance:.0%}"


def lane(train: Train | Call) -> str:
    return f"{train.origin} → {train.destination}"


def headlines(desk: Desk) -> Iterator[str]:
    """The most urgent thing first."""
    risky = [train for train in desk.trains if train.may_lack_crew]
    if risky:
        likely = (train for train in risky if train.uncovered_chance >= 0.5)
        train = next(likely, max(risky, key=lambda train: train.uncovered_chance))
        step = train.steps[0] if train.steps else None
        mend = f" {step.words}: then {percent(step.uncovered_chance)}." if step else ""
        yield (
            f"{train.trip} ({lane(train)}) is to be called {when(desk, train.call_at)}, and is at "
            f"risk: {risk_words(train)}.{mend}"
        )
    if desk.calls:
        yield f"Next, {when(desk, desk.calls[0].call_at)}: {call_words(desk.calls[0])}."
    trains = counted(len(desk.trains), "train")
    if risky:
        yield f"Of the line-up's {trains}, {len(risky)} may have nobody from the pool."
    else:
        yield f"The pool is likely to cover the line-up's {trains}."


def risk_words(train: Train) -> str:
    risks = (
        (train.unfilled_chance, AT_RISK / 2, "no crew at all"),
        (train.uncovered_chance, AT_RISK, "extra board"),
        (train.relief_chance, RECREW_RISK, "recrew"),
    )
    return ", ".join(
        f"{name} {percent(chance)}" for chance, least, name in risks if chance >= least
    )


def call_words(call: Call) -> str:
    train = f"{call.trip} ({lane(call)})"
    late = f", {duration(call.delay_minutes)} late" if call.delay_minutes else ""
    extra = f"{call.engineer} of the extra board" if call.engineer else "the extra board"
    return {
        "call": f"Call {call.engineer} for {train}{late}",
        "extra_board": f"Call {extra} for {train}{late}",
        "unfilled": f"NO CREW for {train}",
        "van_out": f"Deadhead {call.engineer} to {call.origin} for {call.trip}{late}",
        "hold": f"Hold {call.engineer} at {call.origin}",
        "van_home": f"Deadhead {call.engineer} home from {call.origin}",
    }[call.action]


def turn_words(desk: Desk, call: Call) -> str:
    """Who is first out, and what passing them over does."""
    if call.kind == "return":
        return ""
    if call.first_out is None:
        return "Nobody in the pool can go."
    if call.first_out == call.engineer:
        others = ", ".join(call.next_out[:_MOST_NAMED])
        return f"First out, ahead of {others}." if others else "First out, with nobody behind."
    owed = f" and {desk.run_around_pay:,g} in pay" if desk.run_around_pay else ""
    passed = f"Passes over {call.first_out}, which costs a run-around{owed}."
    if call.uncovered is None or call.cost is None:
        return passed
    if call.cost.is_gain():
        return f"{passed} It saves {_saving(call.uncovered, call.cost)}."
    if Effect(-call.cost.mean, call.cost.error).is_gain():
        return f"{passed} Calling in turn would cost {call.cost.mean:,.2f} less."
    return f"{passed} What it saves is within the noise."


def barred_words(call: Call, most: int = _MOST_NAMED) -> str:
    named = [f"{name} {reason}" for name, reason in call.barred.items()]
    more = [f"{len(named) - most} more cannot go"] * (len(named) > most)
    return "; ".join([*named[:most], *more]) + "." * bool(named)


def _saving(uncovered: Effect, cost: Effect) -> str:
    trains = f"{-uncovered.mean:.2f} uncovered trains and " if uncovered.is_gain() else ""
    return f"{trains}{-cost.mean:,.2f} ± {2 * cost.error:,.2f} in cost"


def gain_words(train: Train, step: Step) -> str:
    chances = f"{percent(train.uncovered_chance)} → {percent(step.uncovered_chance)}"
    return f"Extra board {chances}. In all it saves {_saving(step.uncovered, step.cost)}."


def no_step_words(train: Train) -> str:
    if not train.may_lack_crew:
        return "It may outlaw: its run is close to the longest tour of duty."
    if train.steps is None:
        return "No steps were tried for it yet."
    return "No step that was tried helps by more than the noise."


def cost_words(desk: Desk) -> str:
    return price_words(Costs(**desk.prices))


def place_words(engineer: Engineer) -> str:
    place = engineer.place
    return {
        "rested": "at home",
        "resting": "resting",
        "called": f"called for {engineer.trip or 'duty'}",
        "train": f"on {engineer.trip or 'a train'} to {place}",
        "van": f"in a van to {place}",
        "duty": f"on duty at {place}",
        "held": f"held at {place}",
    }[engineer.status]


def rest_words(desk: Desk, engineer: Engineer) -> str:
    if engineer.rested_at <= desk.now:
        return "now"
    return ("≥ " if engineer.trip is not None else "") + when(desk, engineer.rested_at)


def band_words(desk: Desk, engineer: Engineer) -> tuple[str, str]:
    """The middle of the next call's band, and its ends."""
    early, middle, late = (when(desk, minute) for minute in engineer[-3:])
    if engineer.call_p10 is None:
        return "unlikely within 48 h", f"({percent(engineer.chance_48h)})"
    if engineer.call_p50 is None:
        return "probably not within 48 h", f"(but perhaps from {early})"
    if engineer.call_p90 is None:
        return f"about {middle}", f"({early} to past 48 h)"
    return f"about {middle}", f"({early} to {late})" if early != late else ""


def by_next_call(desk: Desk) -> list[Engineer]:
    def soonest(engineer: Engineer) -> tuple[float, float]:
        return engineer.call_p50 or float("inf"), -engineer.chance_48h

    return sorted(desk.engineers, key=soonest)


def setting(desk: Desk) -> str:
    futures = counted(desk.futures, "future")
    return f"{desk.district}, as of {as_of(desk)}. {futures} under {desk.policy}."
