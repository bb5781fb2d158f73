"""The Board against the audit: two readings of the rules that share no code.

Each seed makes a district with its options mixed, a roster and trips. A failure names its seed.
"""

import random
from collections import Counter
from dataclasses import replace

from benchmarks.lawful import law_breaches
from benchmarks.mixed import mixed_board
from cwenv import FIRST_ENGINEER, HOLD, PAPER, STATUTE, VAN, Board, Duty
from cwenv.audit import assumed_start, audit, audit_board
from cwenv.model.log import DutyLog

HOUR = 60


def random_action(rng, decision, wildness):
    if rng.random() < wildness:
        return rng.randrange(len(decision.mask))
    if decision.kind == "return":
        return rng.choice([VAN, HOLD, HOLD])
    legal = decision.mask.nonzero()[0].tolist()
    return rng.choice(legal[1:] if decision.kind == "dispatch" and legal[1:] else legal)


def test_whatever_the_actions_the_audit_finds_no_breach():
    seen = Counter()
    for seed in range(70):
        rng = random.Random(seed)
        board = mixed_board(seed, 30)
        wildness = rng.choice([0, 0, 0.1, 0.6])
        while not board.done:
            decision = board.decision()
            action = random_action(rng, decision, wildness)
            legal = bool(decision.mask[action])
            assert board.step(action) == legal, f"seed {seed}"
            seen["illegal"] += not legal
        assert audit_board(board) == [], f"seed {seed}"
        duties = board.duties()
        # With nothing but the roster, not even the horizon's start if the log shows its day.
        log = DutyLog.of(duties, board.district.clock)
        rules = board.district.rules
        start = board.district.horizon.start
        if duties and duties[0].start < start + 24 * HOUR:
            start = assumed_start(log, rules, board.roster)
        assert audit(log, rules, roster=board.everyone, start=start) == [], f"seed {seed}"
        last = {duty.engineer: duty.destination for duty in duties}
        assert all(last.get(one.name, one.home) == one.home for one in board.roster), f"seed {seed}"
        seen.update(duty.kind for duty in duties)
        seen["van out"] += board.kpis()["vans_out"]
    assert min(seen["train"], seen["van"], seen["illegal"], seen["van out"]) > 500
    assert seen["relief"] > 100 and seen["recrew"] > 20


def remade(board, **changes):
    return Board(replace(board.district, **changes), board.roster, board.trips)


def played(seed, rules):
    rng = random.Random(seed)
    board = remade(mixed_board(seed, 45, own_rules=False), rules=rules)
    while not board.done:
        board.step(random_action(rng, board.decision(), 0))
    return board


def test_under_the_statute_the_board_keeps_the_law_and_under_the_papers_rules_it_does_not():
    for seed in range(200, 220):
        assert law_breaches(played(seed, STATUTE)) == [], f"seed {seed}"
    boards = (played(seed, PAPER) for seed in range(200, 220))
    assert any(breach.rule == "call_in_rest" for board in boards for breach in law_breaches(board))


class Trial:
    """What the audit alone says of the next duties of one engineer."""

    def __init__(self, board, engineer):
        self.board = board
        self.district = board.district
        self.engineer = engineer
        self.own = [duty for duty in board.duties() if duty.engineer == engineer.name]
        self.absences = [one for one in board.absences() if one.engineer == engineer.name]

    def broken(self, more, keep_days_off=True):
        found = audit(
            DutyLog.of(self.own + more, self.district.clock),
            self.district.rules,
            roster=self.board.roster,
            start=self.district.horizon.start,
            keep_days_off=keep_days_off and self.district.keep_days_off,
            disrupted=self.district.disrupted,
            absences=self.absences,
            trips=self.board.trips,
        )
        return {breach.rule for breach in found}

    def van(self, origin, destination, leaves):
        ends = map(self.district.cities.index, (origin, destination))
        length = int(self.district.network.van_between(*ends))
        return Duty(self.engineer.name, "van", "", origin, destination, leaves, leaves + length)

    def may_be_held(self):
        """Whether the van could leave after the shortest wait that is a rest."""
        rules = self.district.rules
        arrival = [duty for duty in self.own if duty.start < self.board.now][-1]
        leaves = arrival.end + round(min(rules.rest_hours, rules.max_hold_hours) * HOUR)
        return not self.broken([self.van(arrival.destination, self.engineer.home, leaves)])

    def faults(self, trip, delay, by_van):
        """Those of the tour as planned, and of each way in which it could go wrong."""
        home = self.engineer.home
        away = trip.origin if trip.destination == home else trip.destination
        times = trip.departure + delay, trip.arrival + delay
        train = Duty(self.engineer.name, "train", trip.id, trip.origin, trip.destination, *times)
        van = self.van(away, home, 0).end
        out = [self.van(home, away, train.start - van)] if by_van else []
        back = [self.van(away, home, train.end)] if trip.origin == home else []
        found = self.broken([*out, train, *back])
        if by_van:  # the train may go to someone else
            found |= self.broken([*out, self.van(away, home, train.start)])
        if self.district.disrupted and not found:
            before = (self.own + out)[-1:]
            sent = before and before[0].kind == "van" and before[0].origin == home
            combined = sent and train.start - before[0].end < 10 * HOUR
            on_duty = before[0].start if combined else train.start
            stops = on_duty + round(self.district.rules.max_trip_hours * HOUR)
            relief = self.van(away, home, stops)._replace(kind="relief")
            found |= self.broken([*out, train._replace(end=stops), relief], keep_days_off=False)
        return found

    def smallest_delay(self, trip, by_van):
        """And with none, the rules that stood in the way."""
        home = self.engineer.home
        last = self.own[-1] if self.own else None
        at_home = last is None or last.destination == home
        needed = home if by_van else trip.origin
        if (
            (home if at_home else last.destination) != needed
            or home not in (trip.origin, trip.destination)
            or (by_van and home != trip.destination)
            or (last and last.kind == "train" and last.end > self.board.now and not at_home)
        ):
            return None, set()
        # Whoever has no train when their van out arrives is held, and needs a rest and a call.
        held = not at_home and last.end <= self.board.now
        in_the_way = set()
        for delay in range(0, self.district.max_delay * HOUR + 1, HOUR):
            found = self.faults(trip, delay, by_van)
            if held and trip.departure + delay - last.end < 11.5 * HOUR:
                found.add("short_hold")
            if not found:
                return delay, set()
            in_the_way |= found
        return None, in_the_way


def test_the_board_offers_exactly_what_the_audit_allows():
    """The converse: a Board that barred everyone would pass the test above."""
    sole_reasons = set()
    offers = Counter()
    for seed in range(100, 130):
        rng = random.Random(seed)
        board = remade(mixed_board(seed, 12, own_rules=False), in_turn=False)
        passed_over = []
        while not board.done:
            decision = board.decision()
            if decision.kind == "return":
                allowed = Trial(board, decision.engineer).may_be_held()
                assert decision.mask[HOLD] == allowed, f"seed {seed}"
            else:
                trip = decision.trip
                ends = (trip.origin, trip.destination)
                near = [one for one in board.roster if one.home in ends] or board.roster.engineers
                engineer = rng.choice(near)
                trial = Trial(board, engineer)
                delay, reasons = trial.smallest_delay(trip, decision.kind == "position")
                offered = {option.engineer: option.delay for option in decision.options}
                if delay is not None and engineer not in offered:
                    passed_over.append((engineer.name, board.now))
                    delay = None
                assert offered.get(engineer) == delay, f"seed {seed}, {trip}, {engineer}, {reasons}"
                action = FIRST_ENGINEER + board.roster.engineers.index(engineer)
                assert decision.mask[action] == (delay is not None)
                offers[decision.kind] += delay is not None
                sole_reasons |= reasons if len(reasons) == 1 else set()
            board.step(random_action(rng, decision, 0))
        # Only someone whose train was overdue, which the duties did not yet show.
        trains = [duty for duty in board.duties() if duty.kind == "train"]
        for name, now in passed_over:
            own = (duty for duty in trains if duty.engineer == name)
            assert any(duty.start <= now < duty.end for duty in own), f"seed {seed}, {name}"
    limits = "trip_length rest short_hold limbo long_rest window break absent qualified"
    assert sole_reasons >= set(limits.split())
    assert min(offers.values()) > 50
