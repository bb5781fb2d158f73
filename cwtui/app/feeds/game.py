"""An episode that the user dispatches, scored against policies that ran the same trips."""

from bisect import bisect_right
from dataclasses import replace
from typing import Any

from cwenv.support.errors import InputError
from cwtui.app.feeds.desk_source import Source
from cwtui.app.feeds.live import Live
from cwtui.app.feeds.messages import Choice, Job, Question

RIVALS = {"fifo": "FIFO", "hindsight": "Hindsight"}


class Game(Live):
    """The job's policy gives the hints. `question` is None while the worker is busy."""

    mode = "play"

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.question: Question | None = None
        self.hint: int | None = None
        self.selected = 0
        self.rivals: dict[str, Live] = {}
        self.forecast = Source()
        self._forecasts_due = 0
        self._busy = True

    @property
    def over(self) -> bool:
        return self.replay is not None and self.replay.whole and not self._busy

    def choose(self, choice: Choice) -> None:
        self._leave_question("step", choice.action)

    def ask_for_hint(self) -> None:
        if self.question and self.hint is None and not self.notice:
            self.notice = f"asking {self.job.policy}"
            self.send("hint")

    def ask_for_desk(self, t: int) -> None:
        """The caller's desk at that time comes to `forecast`."""
        self.forecast = Source()
        self.forecast.activity = "forecasting"
        self._forecasts_due += 1
        self.send("desk", t)

    def undo(self) -> None:
        if len(self._batches) > 1 and not self._busy:
            self._leave_question("undo")

    def hand_over(self) -> None:
        if self.question:
            self._leave_question("finish")
            self.notice = f"{self.job.policy} is finishing"

    def _leave_question(self, kind: str, value: object = None) -> None:
        self.question = None
        self.hint = None
        self._busy = True
        self.send(kind, value)

    def uncovered_by(self, rival: str, trips: int) -> int | None:
        """How many of the first trips a rival left uncovered, once it has got that far."""
        replay = self.rivals[rival].replay if rival in self.rivals else None
        if replay is None or len(replay.dispatches) < trips:
            return None
        return bisect_right(replay.uncovered, replay.dispatches[trips - 1]) if trips else 0

    def progress(self) -> object:
        """A value that changes whenever the choices would look different."""
        return self.question, self.hint, [len(r.replay or ()) for r in self.rivals.values()]

    def poll(self) -> None:
        super().poll()
        for rival in self.rivals.values():
            try:
                rival.poll()
            except InputError as error:  # the game goes on, and the score shows a gap
                self.warnings.append(f"There will be no score for {rival.job.policy}. {error}")

    def receive(self, kind: str, value: Any) -> None:
        super().receive(kind, value)
        if kind == "settled":
            self.rivals = {name: Live(replace(value, policy=name)) for name in RIVALS}
        elif kind == "question":
            self.question = value
            self.hint = None
            self.selected = 0
            self.notice = ""
            self._busy = False
        elif kind == "hint":
            self.notice = ""
            actions = [choice.action for choice in self.question.choices] if self.question else []
            if value in actions:
                self.hint = self.selected = actions.index(value)
        elif kind == "compiling" and self.forecast.activity:
            self.forecast.activity = value or "forecasting"
        elif kind == "desk":
            self._forecasts_due -= 1
            if not self._forecasts_due:  # an earlier one is of another moment
                self.forecast.activity = ""
                if isinstance(value, str):
                    self.forecast.fault = value
                else:
                    self.forecast.desk = value
        elif kind == "rewind":
            self.drop_last_batch()

    def close(self) -> None:
        super().close()
        self.question = None
        for rival in self.rivals.values():
            rival.close()
