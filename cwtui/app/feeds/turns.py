"""The worker's side of a game: it keeps the Board, and asks the user each real decision."""

import warnings
from dataclasses import replace

from cwenv.board.board import Board, as_action, known_state, step_by_events
from cwenv.board.decision import Decision, calling_order, survey, view_of
from cwenv.board.policy import FIFO, CompiledPolicy, Policy, dispatcher_for
from cwenv.board.state.known import DISPATCH, EXTRA_BOARD, FIRST_ENGINEER, HOLD, VAN, WAIT
from cwenv.model.log import DutyLog
from cwenv.replay.recording import Event, Recorder
from cwenv.support.errors import InputError
from cwenv.support.small_jobs import large_job
from cwtui.app.feeds.messages import Choice, Job, Question, Send
from solvers.desk.answer import Desk


class Turns:
    """Each turn sends one batch of events, so to take back a turn is to drop a batch."""

    def __init__(self, job: Job, board: Board, policy: Policy, send: Send) -> None:
        self._job = job
        self._start = board
        self._policy = policy
        self._send = send
        self._turns: list[list[int]] = []
        self._replay_the_turns()
        send("header", self._recorder.header)
        self._turn([])

    def answer(self, request: str, action: int) -> None:
        if request == "step":
            self._turn([action])
        elif request == "undo":
            self._turns.pop()
            self._replay_the_turns()
            self._send("rewind", None)
            self._ask()
        elif request == "hint":
            self._send("hint", next(iter(self._advice(to_the_end=False)), None))
        elif request == "desk":
            self._send("desk", self._desk(action))
        elif request == "finish" and (actions := self._advice(to_the_end=True)):
            self._turn(actions)
        else:
            self._ask()

    def _replay_the_turns(self) -> None:
        job = self._job
        self._board = self._start.copy()
        self._recorder = Recorder(
            self._board, planner=job.planner, policy="you", seed=job.seed, in_sample=job.in_sample
        )
        for turn in self._turns:
            for action in turn:
                self._take(action)

    def _take(self, action: int) -> list[Event]:
        self._board.step(action)
        return self._recorder.record(action)

    def _turn(self, actions: list[int]) -> None:
        """Take the actions, and then every decision that leaves no choice."""
        events = self._recorder.ending()
        for action in actions:
            events += self._take(action)
        while not self._board.done and len(choices := _choices(self._board.decision())) == 1:
            actions.append(choices[0].action)
            events += self._take(actions[-1])
        self._turns.append(actions)
        self._send("events", events)
        self._ask()

    def _ask(self) -> None:
        self._send("question", None if self._board.done else _question(self._board))

    def _desk(self, t: int) -> Desk | str:
        """The caller's desk at a moment of the game so far, or why there is none."""
        from solvers.desk.forecast import forecast_desk

        board = self._board
        district = board.district
        log = DutyLog.of(board.duties(), district.clock)
        # The desk keeps only what was known then, of the log and of the trips as they run.
        own = None if district.trips is None else board.trips
        compiled = isinstance(self._policy, CompiledPolicy)  # another would take minutes
        try:
            with warnings.catch_warnings(action="ignore"), large_job():
                return forecast_desk(
                    replace(district, log=log, trips=own),
                    board.roster,
                    self._policy if compiled else FIFO,
                    now=district.horizon.start + t,
                    seed=self._job.seed,
                    to_plan=not district.disrupted,
                )
        except InputError:
            return "There is no train left to call."

    def _advice(self, *, to_the_end: bool) -> list[int]:
        """What the policy would do from here. Its failure must not cost the user their game."""
        board = self._board.copy()
        actions: list[int] = []
        try:
            decide = dispatcher_for(self._policy, board, self._job.seed)
            while not board.done and (to_the_end or not actions):
                actions.append(as_action(decide(board.decision())))
                board.step(actions[-1])
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            self._send("warning", f"The policy {self._policy.name} failed: {cause}")
            return []
        return actions


def _choices(decision: Decision) -> list[Choice]:
    if decision.kind == "return":
        engineer = int(view_of(decision).board.returning)
        ways = [way for way in (VAN, HOLD) if decision.mask[way]]
        return [Choice(way, engineer, hold=way == HOLD) for way in ways]
    engineers = [
        Choice(option.action, option.action - FIRST_ENGINEER, option.delay)
        for option in decision.options
    ]
    if decision.kind == "position":
        return [Choice(WAIT, None), *engineers]
    return [*engineers, Choice(EXTRA_BOARD, None)]


def _question(board: Board) -> Question:
    decision = board.decision()
    view = known_state(board)
    question = Question(decision.kind, int(view.board.now), _choices(decision))
    if decision.kind == "return":
        engineer = int(view.board.returning)
        trip = int(view.crew[engineer].trip)
        return question._replace(trip=trip, hold_until=_hold_ends(board, engineer))
    trip = int(view.lineup[view.board.at_hand].number)
    view.board.kind = DISPATCH  # on our copy, to ask who could drive the trip with no van
    return question._replace(trip=trip, could_drive=len(calling_order(survey(view))))


def _hold_ends(board: Board, engineer: int) -> int:
    """The Board tries the hold on a copy, and goes no further."""
    trial = board.copy()
    next(step_by_events(trial, HOLD))
    return int(known_state(trial).crew[engineer].held_until)
