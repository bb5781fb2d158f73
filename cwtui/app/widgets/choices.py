"""The decision at hand in `callwindow play`."""

from cwenv.model.trips import CANCELLED
from cwenv.support.clock import duration, minutes
from cwenv.support.errors import printable
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours
from cwtui.app.drawing.table import chosen
from cwtui.app.drawing.text import Line, Span, crop, fit, spread, width_of, wrap
from cwtui.app.feeds.game import RIVALS, Game
from cwtui.app.feeds.messages import Choice, Question
from cwtui.app.playback.moment import State
from cwtui.app.playback.stories import change, comes_next, ready_at
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Panel

_TITLES = {"dispatch": "Dispatch", "position": "Position", "return": "Return"}


class Choices(Panel, can_focus=True):
    heading = "Your call"
    game: Game | None = None

    def move(self, rows: int) -> None:
        if (game := self.game) and game.question:
            game.selected = clamped(game.selected + rows, len(game.question.choices))

    def choose(self, place: int | None) -> None:
        if (game := self.game) and game.question:
            choices = game.question.choices
            game.choose(choices[clamped(game.selected if place is None else place, len(choices))])

    def body(self, width: int, height: int) -> list[Line]:
        if (game := self.game) is None:
            return []
        lines = self._ask(game, width, height)
        self.title += [Span(" "), *self.note] if self.note else []
        self.note = [signs.UNCOVERED, Span(f" You {self.now.uncovered()}", "bold", "score")]
        for rival, name in RIVALS.items():
            count = game.uncovered_by(rival, self.now.decided)
            self.note.append(Span(f" · {name} {'…' if count is None else count}", "", "score"))
        return lines

    def _ask(self, game: Game, width: int, height: int) -> list[Line]:
        if game.over:
            return _said("That was the last call.", "c shows the score.", width)
        if not self.view.player.at_end:
            return _said("This is the past.", "Enter returns to your call.", width)
        if (question := game.question) is None:
            return []
        self.title.append(Span(f": {_TITLES[question.kind]}", "bold"))
        asking = self._at_a_return if question.kind == "return" else self._for_a_trip
        lines = _said(*asking(question), width)
        for place in self.around(game.selected, len(question.choices), height - len(lines)):
            hinter = game.job.policy if place == game.hint else ""
            row = self._row(question, question.choices[place], hinter, width - 1)
            lines.append(chosen(row, width, place == game.selected, f"choose({place})"))
        return lines

    def _for_a_trip(self, question: Question) -> tuple[str, str]:
        episode = self.episode
        trip = question.trip
        shown = episode.trains.shown(trip, question.t)
        train = f"{episode.train(trip)}, {episode.lane(trip)}"
        remark = f" ({change(shown)})" if change(shown) else ""
        length = hours(episode.trips.length(trip))
        facts = f"It leaves {self.now.soon(shown.departure)}{remark} and takes {length}."
        if question.kind == "dispatch":
            return f"Who drives {train}?", facts
        facts += f" As things stand, {question.could_drive or 'nobody'} could drive it."
        return f"Deadhead out for {train}?", facts

    def _at_a_return(self, question: Question) -> tuple[str, str]:
        now = self.now
        episode = self.episode
        engineer = question.choices[0].engineer or 0
        here = now.status(engineer).city
        first = ready_at(episode, question.t)
        last = question.hold_until
        trains = sum(
            episode.ends(shown.trip) == (here, episode.header.homes[engineer])
            for shown in now.lineup
            if first <= shown.departure <= last and shown.status != CANCELLED
        )
        count = {0: "No train", 1: "1 train"}.get(trains, f"{trains} trains")
        facts = f"{count} home between {now.soon(first)} and {now.soon(last)}. "
        if last < first:
            facts = "The hold would end before any call. "
        headline = f"{episode.names[engineer]} has arrived in {episode.cities[here]}."
        return headline, facts + self._window(engineer, first, last)

    def _window(self, engineer: int, first: int, last: int) -> str:
        now = self.now
        notice = minutes(self.episode.rules.away_notice_hours)
        windows = self.episode.header.windows(engineer, first - notice, last - notice + 1, now.t)
        for opens, closes in windows:
            return f"Their window is {now.soon(opens)} to {now.soon(closes)}."
        return "No window of theirs is open then."

    def _row(self, question: Question, choice: Choice, hinter: str, width: int) -> Line:
        """Where room is short the hint's label shrinks, and the delay is the last to be cut."""
        line = self._choice(question, choice)
        delay = [Span(f", delay {duration(choice.delay)}", "delayed")] if choice.delay else []
        hint: Line = []
        for label in (f" {printable(hinter)} ", " hint ", "h") if hinter else ():
            hint = [Span(label, "accent solid")]
            if width_of(line + delay + hint) < width:
                break
        room = width - width_of(delay + hint) - bool(hint)
        return spread(crop(line, room) + delay, hint, width)

    def _choice(self, question: Question, choice: Choice) -> Line:
        episode = self.episode
        if choice.engineer is None and question.kind == "position":
            return signs.captioned(signs.STATES[State.OFF], "Send nobody")
        if choice.engineer is None:
            return signs.captioned(signs.UNCOVERED, "The extra board")
        if choice.hold:
            until = self.now.soon(question.hold_until)
            return signs.captioned(signs.STATES[State.HELD], f"Hold, until {until} at most")
        if question.kind == "return":
            return signs.captioned(signs.STATES[State.VAN_HOME], "Deadhead home now")
        status = self.now.status(choice.engineer)
        sign = signs.STATES[status.state]
        name_width = episode.names.width(4, 14)
        name = episode.names.within(name_width)[choice.engineer]
        line = fit([sign, Span(f" {name}")], name_width + 3)
        if status.state in (State.ON_CALL, State.HELD):
            waited = hours(question.t - status.since)
            return [*line, Span(status.state.value, sign.ink), Span(f" {waited}", "muted")]
        return [*line, Span(comes_next(self.now, status), sign.ink)]


def _said(headline: str, facts: str, width: int) -> list[Line]:
    lines = [[Span(row, "bold")] for row in wrap(headline, width)]
    return lines + [[Span(row, "muted")] for row in wrap(facts, width)]
